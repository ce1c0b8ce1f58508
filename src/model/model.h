/* One projector model: the table that drives everything else. doc/models.md describes its file.
 *
 * A model owns all that it points to. Once in use it never changes, so threads may share it. */
#pragma once

#include "base/arena.h"
#include "base/error.h"
#include "base/line_settings.h"
#include "frame/framing.h"
#include "model/control.h"
#include "model/login_kind.h"

enum {
    MAX_ERROR_BITS = 64
};

/* An [error NAME] section: the projector has this error while `when` holds. */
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

/* A row of the status panel. "resolution, vertical-frequency | signal" has two forms, and the row
 * shows the first one whose first control has a value. */
struct panel_row {
    const char *label;
    struct control_list *forms;
    size_t form_count;
};

/* A request as someone would type it, for completion and for recognising mistyped ones. One that
 * takes a number or a secret stops before the value. */
struct example {
    struct span bytes;
    const char *text; /* the bytes, escaped */
    bool is_whole;
    const struct command *command;
    const struct choice *choice; /* may be NULL */
};

/* What all payloads of a model have in common. */
struct grammar {
    struct span prefix;
    struct span suffix;
    struct span reply_prefix; /* the patterns of replies hold it, except those of `refusals` */
    struct span prompt;
    struct span padding; /* may stand alone or before a reply, and means nothing */
    bool echoes;         /* the unit repeats each request before it answers */
    bool echo_answers;   /* the request again is the whole answer, as in the demo of a raw device */
    bool any_case;
};

/* An address that a request may carry. */
struct unit_id {
    const char *name; /* as --unit-id takes it */
    struct span code; /* empty for requests that leave the address out */
};

/* unit_id.h uses these. A protocol without addresses has none. */
struct unit_ids {
    struct unit_id *items; /* the first reaches any unit, and is the one that the patterns hold */
    size_t count;
    size_t at;                /* where it stands in a request */
    struct span short_prefix; /* replaces the prefix where the address is left out */
    size_t chosen;            /* set for one link, not by the file */
};

struct timing {
    usec timeout;
    bool has_one_timeout; /* for every command, whatever its own is */
    usec gap;             /* the maker demands it after each reply, of every controller */
    usec courtesy_gap;    /* projcon's own pause, which no other controller has to keep */
    usec network_timeout; /* the least that a reply may take over TCP */
    bool is_over_network; /* set for one link, not by the file */
    unsigned tries;       /* for a write that is safe to repeat */
    usec warm_up;
    usec longest_warm_up;
    usec deaf;          /* the usual silence after power on */
    usec signal_change; /* how long it may fall silent unasked while it is on */
    usec power_only;    /* after it was silent or unreachable, only the probe is polled this long */
    usec cooling;
    usec off_quiet;   /* after power off, nothing but the power is polled for this long */
    usec off_lockout; /* power off is ignored for this long after power on */
    usec on_lockout;  /* power on is ignored for this long after power off */
};

/* A code that the simulator reports in place of the usual one. */
struct sim_report {
    const struct control *control;
    struct span code;
    struct condition when;
};

/* The [sim] section. */
struct sim_rules {
    const struct refusal *bad_value;    /* NULL to acknowledge and do nothing */
    const struct refusal *blocked_read; /* for a control without `sim_blocked`; may be NULL */
    struct condition deaf_when;         /* none for never; power and secrets are still answered */
    struct sim_report *reports;
    size_t report_count;
    struct span requests;      /* a glob; any other line is ignored. Empty for every line */
    bool announces_on_network; /* and not on a serial line */
    struct span ready;         /* is sent for a line end that opens a request or stands alone */
    struct span echo_end;      /* each request is echoed, and then these bytes; empty for no echo */
    bool uses_capitals;        /* in values and acknowledgements */
    usec forgets_after;        /* an unfinished request is dropped; 0 for never */
    usec idle_close;           /* a network peer is dropped; 0 for never */
};

/* The [detect] section. */
struct detect_rules {
    bool goes_first;    /* is probed before all others, and again last */
    bool is_probe_only; /* is confirmed by its probe alone */
    const char *after;  /* the family that is preferred on a host with both; may be empty */
    struct refusal_list common_errors; /* other devices, or junk, give these too */
};

struct model {
    const char *id;
    const char *name;
    const char *family;
    const char *path;
    const char **aliases;
    size_t alias_count;
    struct error *warnings; /* lines of its file that hardly do what was meant */
    size_t warning_count;

    struct line_settings line;
    unsigned *bauds; /* every documented rate, the default first */
    size_t baud_count;
    bool is_network_only;
    uint16_t tcp_port; /* 0 for none */
    enum login_kind login;
    struct span opening;       /* what LOGIN_OPENING sends */
    struct span opening_reply; /* may be empty */
    struct span greeting;      /* the first bytes that it sends over TCP; may be empty */
    bool redials;              /* a connection that stops answering is replaced */
    usec hang_up_after; /* the console lets go of a connection that is this idle; 0 for never */
    struct silence_advice *silence_advice; /* most likely first */
    size_t silence_advice_count;

    /* The whole model again, as its own network port has it. NULL where that is no different. */
    struct model *network;
    bool is_network_form;

    struct unit_ids unit_ids;
    struct framing framing;
    struct grammar grammar;
    struct timing timing;
    struct sim_rules sim;
    struct detect_rules detect;

    struct control *controls; /* by group, in the order of the file */
    size_t control_count;
    struct command **commands;
    size_t command_count;
    struct answer *announcements; /* what it says unasked */
    size_t announcement_count;
    struct refusal *refusals;
    size_t refusal_count;
    const struct refusal *unknown_refusal; /* to a command that the unit lacks; NULL for silence */
    struct refusal_list unsupported;       /* mean the same, to a request without a value */
    const struct refusal *resend_refusal;  /* means "that did not arrive whole"; may be NULL */
    const struct refusal *busy_refusal;    /* means "ask again in a moment"; may be NULL */
    struct refusal_list doubted_at_first;  /* may be for earlier bytes, or from a unit that wakes */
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

    struct control_list error_sources; /* those that the conditions of `error_bits` test */
    struct control_list secrets;
    struct control_list sync; /* those whose reads have `is_sync` */

    struct arena arena;
    bool is_shared; /* see shared.h */
};

void model_free(struct model *model);
/* Its network form, if it has one and that is wanted. A bridge to the serial port is no own port.
 */
const struct model *model_for_link(const struct model *model, bool is_own_network_port);
/* How long to wait for the reply. `command` is NULL for a request that the model does not know. */
usec model_timeout(const struct model *model, const struct command *command);

/* `meaning` is one of the model's own texts, or NULL. */
bool refusal_list_has(const struct refusal_list *list, const char *meaning);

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
