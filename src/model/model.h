/* One projector model: the table that drives everything else. doc/models.md describes its file.
 *
 * A model owns all that it points to. Once in use it never changes, so threads may share it. */
#ifndef MODEL_MODEL_H
#define MODEL_MODEL_H

#include "base/arena.h"
#include "base/line.h"
#include "frame/framing.h"
#include "model/login_kind.h"
#include "model/role.h"

struct control;
struct command;
struct value;

enum {
    /* Of those that a model file or a user gives, so that sums of them cannot overflow. */
    MAX_NUMBER = 999999999
};

/* Bytes on the wire that stand for a value. */
struct code {
    struct span bytes;
    bool is_glob;
};

struct codes {
    struct code *items;
    size_t count;
};

struct choice {
    const char *word;  /* "computer1" */
    const char *label; /* "Computer 1" */
    struct codes reads;
    bool is_settable;
    struct span set_code;
    const struct control *unit_label; /* reads the unit's own name for it, or NULL */
};

struct number_shape {
    size_t digits; /* 0 for as many as it takes */
    size_t decimals;
    bool has_sign;
    bool is_hex;
    bool has_minutes;
};

struct number_shapes {
    struct number_shape *items;
    size_t count;
};

enum token_kind {
    TOKEN_BYTES,
    TOKEN_FIELD,   /* a control's value */
    TOKEN_REQUEST, /* the request that is being answered */
    TOKEN_COMMAND, /* its first word */
    TOKEN_ANY,
    TOKEN_MAY_END,
};

struct token {
    enum token_kind kind;
    struct span bytes;
    const struct control *control;
};

/* The shape of a frame, without its terminator. */
struct pattern {
    struct token *tokens;
    size_t count;
};

struct patterns {
    struct pattern *items;
    size_t count;
};

enum test {
    TEST_IS,
    TEST_IS_NOT,
    TEST_HAS,   /* a bit of a number, or an item of a list */
    TEST_READS, /* the code on the wire */
};

struct clause {
    bool follows_or;
    const struct control *control;
    enum test test;
    const char **words; /* any one of them */
    size_t word_count;
};

/* "and" binds tighter than "or". With no clauses it always holds. */
struct condition {
    struct clause *clauses;
    size_t count;
};

/* The replies that give one control its value. */
struct answer {
    const struct control *control;
    struct patterns shapes;
};

enum command_kind {
    COMMAND_READ,
    COMMAND_WRITE,
};

/* One kind of request. Controls that are read by the same bytes share one command. */
struct command {
    enum command_kind kind;
    size_t index;
    const struct control *control; /* the first that uses it */
    struct pattern request;
    struct answer *answers; /* a read's */
    size_t answer_count;
    struct patterns acks; /* a write's; none when the unit may stay silent */
    struct patterns refusals;
    usec timeout; /* use model_timeout() */
    bool is_repeatable;
    bool is_tagged; /* no other command's reply starts as this one's does */
    bool is_sync;   /* its reply cannot be mistaken, so it gets the line back in step */
};

struct variant {
    struct condition when;
    const struct command *command;
};

/* The first whose condition holds is used. */
struct variants {
    struct variant *items;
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

/* How well a command is proven. */
enum standing {
    STANDING_MODEL,
    STANDING_RELATED,
    STANDING_DRIVER,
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
    const char *label;
    const char *group;
    const char *note;
    enum control_kind kind;
    enum role role;
    enum standing standing;
    enum standing read_standing;
    bool is_dangerous;
    bool can_switch_off; /* a key or an action that may put the unit in standby */
    bool is_hidden;      /* serves other controls, and is not listed */
    bool is_saved;       /* belongs in a snapshot */

    enum value_type type;
    const char *unit;
    bool has_range; /* for a secret, the range of its length */
    long min;
    long max;
    struct number_shapes written_as;
    struct number_shapes read_as;
    struct choice *choices; /* a step's are up and down; a number's are words such as "failed" */
    size_t choice_count;
    bool keeps_other_words;
    struct codes no_value;
    const char *characters;           /* those that a secret may hold */
    const struct control *list_of;    /* whose choices a list holds */
    const struct control *offered_by; /* lists the choices that this unit has */

    struct variants reads;
    struct variants writes;
    bool is_toggle; /* the write flips it, whatever the value */
    bool ack_confirms;
    struct condition confirmed_by;
    struct effect *effects;
    size_t effect_count;

    struct condition only_if; /* the unit has this control */
    struct condition needs;   /* a write takes effect */
    struct condition read_needs;
    usec poll;
    usec deaf;   /* how long the unit may stay silent after a write */
    usec settle; /* how long it may go on reporting the old value */

    const char *button; /* on the keypad */
    char shortcut;      /* 0 for none */

    const struct value *healthy_value; /* what a unit without faults reads, if the file says */

    const struct value *sim_value; /* where the simulator starts; NULL leaves that to it */
    bool sim_has_no_value;
    enum sim_password sim_password;
    const struct refusal *sim_blocked; /* NULL to acknowledge and do nothing */
};

/* An error reply that any request can get. */
struct refusal {
    const char *meaning;
    struct patterns shapes;
};

enum {
    MAX_ERROR_BITS = 32
};

struct error_bit {
    const char *name;
    const char *label;
    const char *advice;
    struct condition when;
};

/* What to try when a write has failed. The first whose condition holds is given. */
struct advice {
    struct condition when;
    const char *text;
    const struct control *remedy; /* to press, enter or read; may be NULL */
};

/* Something to check when nothing answers. */
struct silence_advice {
    const char *text;
    bool is_for_serial;
    bool is_for_network;
};

struct control_list {
    const struct control **items;
    size_t count;
};

/* A row of the status panel. It shows the first form whose first control has a value. */
struct panel_row {
    const char *label;
    struct control_list *forms;
    size_t form_count;
};

/* A request as someone would type it: whole, or for a number or secret up to the value. */
struct example {
    struct span bytes;
    const char *text; /* escaped */
    bool is_whole;
    const struct command *command;
    const struct choice *choice; /* may be NULL */
};

/* What all payloads of a model have in common. */
struct grammar {
    struct span prefix;
    struct span suffix;
    struct span prompt;
    struct span padding; /* may stand alone or before a reply, and means nothing */
    bool echoes;
    bool any_case;
};

struct timing {
    usec timeout;
    bool has_one_timeout; /* for every command, whatever its own is */
    usec gap;
    unsigned tries; /* for a write that is safe to repeat */
    usec warm_up;
    usec longest_warm_up;
    usec deaf; /* the usual silence after power on */
    usec cooling;
    usec off_lockout; /* power off is ignored for this long after power on */
    usec on_lockout;  /* and the other way round */
};

/* A code that the simulator reports in place of the usual one. */
struct sim_report {
    const struct control *control;
    struct span code;
    struct condition when;
};

struct sim_rules {

    const struct refusal *bad_value;    /* NULL to acknowledge and do nothing */
    const struct refusal *blocked_read; /* for a control without `sim_blocked`; may be NULL */
    struct condition deaf_when;         /* none for never; power and secrets are still answered */
    struct sim_report *reports;
    size_t report_count;
    usec forgets_after; /* an unfinished request is dropped; 0 for never */
    usec idle_close;    /* a network peer is dropped; 0 for never */
};

struct model {
    const char *id;
    const char *name;
    const char *family;
    const char *path;
    const char **aliases;
    size_t alias_count;

    struct line_settings line;
    unsigned *bauds; /* every documented rate, the default first */
    size_t baud_count;
    bool is_network_only;
    uint16_t tcp_port; /* 0 for none */
    enum login_kind login;
    struct span greeting;                  /* how it starts a network connection; may be empty */
    bool redials;                          /* a connection that stops answering is replaced */
    struct silence_advice *silence_advice; /* most likely first */
    size_t silence_advice_count;

    struct framing framing;
    struct grammar grammar;
    struct timing timing;
    struct sim_rules sim;

    struct control *controls; /* by group, in the order of the file */
    size_t control_count;
    struct command **commands;
    size_t command_count;
    struct refusal *refusals;
    size_t refusal_count;
    const struct refusal *unknown_refusal; /* to a command that the unit lacks; NULL for silence */
    struct error_bit *error_bits;
    size_t error_bit_count;
    struct advice *advice;
    size_t advice_count;
    struct panel_row *panel; /* the rows between the input and the errors */
    size_t panel_count;
    struct example *examples;
    size_t example_count;

    /* Each is NULL in a model that lacks it. */
    const struct control *power;
    const struct control *input;
    const struct control *errors;
    const struct command *probe; /* the read that tells whether the unit is there */
    struct control_list error_sources;
    struct control_list secrets;
    struct control_list sync;

    struct arena arena;
};

void model_free(struct model *model);
/* How long to wait for the reply. `command` is NULL for a request that the model does not know. */
usec model_timeout(const struct model *model, const struct command *command);

/* NULL when the model has no control in that role. */
const struct control *model_role(const struct model *model, enum role role);
/* Matches as text_alike() does. NULL when there is none. */
const struct control *model_control(const struct model *model, const char *name);
/* The same, but the error suggests the nearest name. */
const struct control *model_require(const struct model *model, const char *name,
                                    struct error *error);
/* What `press NAME` means: NAME, or NAME-key where NAME itself is a setting. */
const struct control *model_require_key(const struct model *model, const char *name,
                                        struct error *error);

const struct choice *control_choice(const struct control *control, const char *word);
/* The usual reply to its read. NULL when it has none. */
const struct pattern *control_reply_shape(const struct control *control);
bool control_is_readable(const struct control *control);
bool control_is_writable(const struct control *control);
/* A range or a choice: written as the value that it is to have. */
bool control_is_setting(const struct control *control);
/* A key or an action: written without a value. */
bool control_is_pressed(const struct control *control);
bool control_list_has(const struct control_list *list, const struct control *control);
const char *control_kind_name(enum control_kind kind);
const char *standing_name(enum standing standing);

#endif
