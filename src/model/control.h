/* One thing that can be read, set or pressed on a projector: a [control NAME] section of its
 * model file. doc/models.md explains the keys that the members are named after. */
#pragma once

#include "frame/integer.h"
#include "frame/layout.h"
#include "model/command.h"
#include "model/role.h"

struct value;

enum {
    /* The largest that a model file or a user may give, so that sums cannot overflow. */
    MAX_NUMBER = 999999999
};

/* Bytes on the wire that stand for a value. */
struct wire_code {
    struct span bytes;
    bool is_glob; /* * stands for any run of bytes, and ? for one */
};

struct wire_codes {
    struct wire_code *items;
    size_t count;
};

struct choice {
    const char *word;        /* "computer1" */
    const char *label;       /* "Computer 1" */
    struct wire_codes reads; /* the codes that mean this choice in a reply */
    bool is_settable;
    struct span set_code;
    const struct control *unit_label; /* reads the unit's own name for it, or NULL */
};

/* A further code of a choice: a fall-back, or one that it has on some units. */
struct other_code {
    const struct choice *choice;
    enum wire_side side;
    struct span bytes;
    struct condition when; /* none for a fall-back */
};

/* How a number is spelled on the wire: "000", "+00", "n.0" or "hex 00" in a model file. */
struct number_shape {
    size_t digits; /* 0 for as many as it takes */
    size_t decimals;
    bool has_sign;
    bool is_hex;
    bool has_minutes; /* hours, then two digits of minutes */

    struct integer_shape binary; /* of size 0 in a text model */
    double divisor;
};

struct number_shapes {
    struct number_shape *items;
    size_t count;
};

enum effect_kind {
    EFFECT_SET,   /* to `word` */
    EFFECT_ADD,   /* `amount`; the opposite for a step down */
    EFFECT_NEXT,  /* the next choice */
    EFFECT_SAME,  /* the value that was written */
    EFFECT_RESET, /* every saved setting; `control` is NULL */
};

/* What a write does to other controls. */
struct effect {
    enum effect_kind kind;
    const struct control *control;
    const char *word;
    long amount;
};

enum control_kind {
    KIND_RANGE,
    KIND_CHOICE,
    KIND_STEP,
    KIND_KEY,
    KIND_ACTION,
    KIND_READING,
    KIND_SECRET,
};

enum value_type {
    TYPE_NONE,
    TYPE_NUMBER,
    TYPE_CHOICE,
    TYPE_TEXT,
    TYPE_RESOLUTION,
    TYPE_LIST,
    TYPE_ERRORS, /* derived from the model's error bits; `number` counts them */
};

/* Where our knowledge of a command comes from, the most trustworthy first. */
enum standing {
    STANDING_MODEL,   /* this model's manual */
    STANDING_RELATED, /* the manual of a related model */
    STANDING_DRIVER,  /* a public driver */
    STANDING_GUESS,
};

/* What the simulator does with a secret. */
enum sim_password {
    SIM_PASSWORD_ENTER,         /* checks it, and leaves the locked state */
    SIM_PASSWORD_LOCK,          /* keeps it */
    SIM_PASSWORD_LOCK_AT_START, /* keeps it, and asks for it after each power on */
    SIM_PASSWORD_UNLOCK,        /* checks it, and forgets the lock */
};

#define POLL_NEVER ((usec)0)
#define POLL_ONCE NEVER

/* No text is NULL; what the file leaves out is empty. */
struct control {
    size_t index;
    const char *name;
    uint32_t name_hash;     /* from text_alike_hash() */
    const char *short_name; /* "freeze" for "freeze-key", which `press` takes too */
    const char *label;
    const char *other_names; /* what people also call it, with commas between */
    const char *group;
    const char *note;
    enum control_kind kind;
    enum role role;
    enum standing standing;
    enum standing read_standing;
    bool is_dangerous;
    bool can_switch_off; /* a key or an action that may put the unit in standby */
    bool is_hidden;      /* only other controls use it, so it is not listed */
    bool is_saved;       /* belongs in a snapshot */

    enum value_type type;
    bool is_binary;   /* its codes are bytes, kept as hex: see binary_value.h */
    size_t width;     /* of a binary text; 0 where it varies */
    struct span mask; /* the bits of a binary reply's code that are its own; empty for all */
    const char *unit;
    bool has_range; /* for a secret, the range of its length */
    long min;
    long max;
    bool range_varies; /* from unit to unit, so a number outside it is still a value */
    /* Hidden readings with the limits that the unit itself gives, or NULL: see range.h. */
    const struct control *min_reading;
    const struct control *max_reading;
    long rounding; /* the widest of the steps that a unit may round it to; 0 if none does */
    struct number_shapes written_as;
    struct number_shapes read_as;
    struct choice *choices; /* a step's are up and down; a number's are words such as "failed" */
    size_t choice_count;
    struct other_code *other_codes;
    size_t other_code_count;
    const char *json_path;              /* where the value stands in a code that is JSON, or NULL */
    const struct choice *refusal_means; /* its code is this value, though it is an error too */
    bool keeps_other_words;             /* a word that is no choice is kept as text */
    struct wire_codes no_value;         /* replies that mean "there is none" */
    const char *characters;             /* those that a secret may hold */
    const struct control *list_of;      /* whose choices a list holds */
    bool lists_names; /* in that list, the unit's name for each choice follows its code */
    const struct control *offered_by; /* lists the choices that this unit has */

    struct variants reads;
    struct variants writes;
    bool is_announced; /* the unit tells its value unasked */
    bool tells_power;  /* an announced choice that is a power state sets the power */
    bool is_optional;  /* a source of errors that a unit may lack if it has another such */
    unsigned long harmless_bits; /* of such a source: they are no errors */
    /* Raw bytes that hold one of these are this dangerous write. A text model's have no mask. */
    struct masked_bytes *danger_marks;
    size_t danger_mark_count;
    bool is_toggle;                 /* the write flips it, whatever the value */
    bool is_stepped;                /* a range whose two writes only move it: up, then down */
    struct refusal_list already_so; /* may only mean that it has the value that was written */
    bool ack_confirms;              /* the acknowledgement alone proves that a write took effect */
    struct condition confirmed_by;  /* or this does, where there is nothing to read back */
    struct effect *effects;
    size_t effect_count;

    struct condition only_if;         /* the unit has this control */
    struct condition needs;           /* a write takes effect */
    struct condition off_when;        /* the power's: another read shows that the unit is off */
    struct condition read_needs;      /* a read has a value */
    const struct control *depends_on; /* the mode that it belongs to, where the file names one */
    usec poll;                        /* how often to read it */
    usec deaf;                        /* how long the unit may stay silent after a write */
    usec settle;                      /* how long it may go on reporting the old value */

    const char *button; /* on the keypad */
    const char *button_group;
    char shortcut; /* 0 for none */

    const struct value *healthy_value; /* what a unit without faults reads, if the file says */

    const struct value *sim_value; /* where the simulator starts; NULL leaves that to it */
    bool sim_has_no_value;
    enum sim_password sim_password;
    const struct refusal *sim_blocked; /* NULL to acknowledge and do nothing */
};

struct control_list {
    const struct control **items;
    size_t count;
};

/* As model files and JSON spell them, by enum value. Each ends in NULL. */
extern const char *const control_kind_names[];
extern const char *const control_standing_names[];

/* NULL when it has no such choice. */
const struct choice *control_choice(const struct control *control, const char *word);
/* Its first read, and the usual reply to that. NULL when it has none. */
const struct command *control_first_read(const struct control *control);
const struct pattern *control_reply_shape(const struct control *control);
/* The write that moves a stepped slider that way. */
const struct command *control_step(const struct control *control, bool is_up);
bool control_is_readable(const struct control *control);
bool control_is_writable(const struct control *control);
/* A range or a choice: written as the value that it is to have. */
bool control_is_setting(const struct control *control);
/* A key or an action: written without a value. */
bool control_is_pressed(const struct control *control);
bool control_list_has(const struct control_list *list, const struct control *control);
