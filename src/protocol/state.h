/* What is known of the projector and of the link, and how sure that is. The tracker keeps it. */
#pragma once

#include "link/link.h"
#include "model/condition.h"
#include "model/power.h"
#include "model/range.h"
#include "model/unit_errors.h"
#include "protocol/evidence.h"

/* How the latest attempt to read a control went. */
enum reading_status {
    READING_UNREAD,
    READING_GOOD,
    READING_NO_VALUE,
    READING_UNLISTED, /* no value either, and `value` says what came: see enum mismatch */
    READING_REFUSED,
    READING_SILENT,
    READING_CORRUPT,
};

struct reading {
    enum reading_status status;
    bool has_value;
    bool is_stale; /* it may have changed since */
    struct value value;
    const char *refusal;
    /* The start of an unlisted code that has not come twice yet, and how many such came in a row.
     */
    char doubted_code[32];
    unsigned doubts;
    usec asked_at;     /* when the latest read that was answered went out */
    usec announced_at; /* when the unit last told it unasked */
    usec tried_at;     /* when the latest attempt ended; LONG_AGO once a new one is wanted */
    /* What the unit has called unsupported: see unsupported.h. */
    bool lacks_read;
    bool lacks_write;
    uint64_t lacked_choices; /* a bit for each of the first 64 */
};

/* The unit answered, but with a refusal, with no value or with an unlisted one. */
bool reading_was_denied(const struct reading *reading);

enum health {
    HEALTH_CONNECTING,
    HEALTH_DOWN,
    HEALTH_UNTRIED, /* open, but nothing has answered or failed to yet */
    HEALTH_OK,
    HEALTH_WAITING, /* silent, as expected after power on or an input change */
    HEALTH_SILENT,
    HEALTH_GARBAGE, /* bytes come, but no answer; `miss` tells what they are */
    HEALTH_LOOPBACK,
};

struct tally {
    size_t requests;
    size_t answers; /* refusals included */
    size_t refusals;
    size_t timeouts;
    size_t expected_timeouts; /* those of them that are no fault of the link */
    size_t corrupt;
    size_t unasked;
    size_t warnings;
    usec total_round_trip;
    usec worst_round_trip;
};

/* Its times are on the tracker's clock: clock_now() when live, wall time for a capture. */
struct state {
    const struct model *model;
    uint64_t version; /* grows with every change */
    uint64_t epoch;   /* grows when the power or the input changes */

    enum health health;
    enum link_problem problem; /* with HEALTH_DOWN */
    char problem_text[512];
    char link_warning[512]; /* the latest, such as that the peer speaks telnet; may be empty */
    bool is_network;
    char address[288]; /* where the link goes now; empty if nobody said */
    usec round_trip;   /* the latest */
    struct tally tally;
    const char *refusal; /* what the latest answer means, if it was one */

    struct evidence miss;   /* of the latest request that got no answer */
    struct evidence damage; /* the most telling of the replies that count as corrupt */
    struct evidence late;   /* the latest reply that overran its time-out */
    usec extra_wait;        /* added to each time-out since then */

    bool is_starting; /* it took a power on, and has not said since that it is on */
    usec switched_on_at;
    usec switched_off_at;
    usec deaf_until;          /* it ignores requests till then, as after an input change */
    bool is_deafness_guessed; /* no request of ours explains it: the signal may have changed */

    /* A write whose reply is overdue for any other request, but may take this long. */
    struct slow_write {
        const struct control *control; /* NULL for none */
        usec sent_at;
        usec deadline;
    } slow_write;

    /* By control index. A value has room for a long reply, so each is made at its first use. */
    struct reading **readings;
    size_t reading_count;
    /* They outlast the values that raised them, since no read may be there to confirm them. Last,
     * since its items are not zeroed. */
    struct unit_errors announced_errors;
};

enum lockout_kind {
    LOCKOUT_NONE,
    LOCKOUT_TIMED,    /* the model's wait after the opposite request has not passed */
    LOCKOUT_CHANGING, /* it is still cooling down, or warming up */
};

/* Why the projector would ignore a power request. */
struct lockout {
    enum lockout_kind kind;
    bool to_on;
    usec left; /* with LOCKOUT_CHANGING an upper limit, or 0 if the model gives none */
};

struct state *state_new(const struct model *model);
void state_free(struct state *state);
/* Both must be of the same model. */
void state_copy(struct state *to, const struct state *from);

const struct reading *state_reading(const struct state *state, const struct control *control);
/* The same, to write to. An earlier state_reading() of an unread control does not follow it. */
struct reading *state_edit_reading(struct state *state, const struct control *control);
/* Where one refusal means both "unknown" and "not now", a unit that is on and gives it even for its
 * input refuses nearly everything for now, as some do while their menu is open. */
bool state_refuses_all(const struct state *state);
/* The unit refused the read as unknown, as one without a lamp refuses the lamp hours. */
bool state_is_unknown_to_unit(const struct state *state, const struct control *control);
/* It refused the read in any other way. */
bool state_refuses_for_now(const struct state *state, const struct control *control);
/* NULL unless it is known and not stale. `control` may be NULL. */
const struct value *state_value(const struct state *state, const struct control *control);
/* What the unit gave in place of a value, if that was unlisted and is not stale. Else NULL. */
const struct value *state_unlisted(const struct state *state, const struct control *control);
/* Whichever of those two there is. */
const struct value *state_answer(const struct state *state, const struct control *control);
/* For conditions: the values that state_value() gives, or those and the stale ones. */
struct values state_values(const struct state *state);
struct values state_last_values(const struct state *state);
/* A slider's range, as the unit last gave it or else as the model has it. */
struct range state_range(const struct state *state, const struct control *control);
/* Stale, or so old that it should look stale. */
bool state_looks_stale(const struct state *state, const struct control *control, usec now);
/* False for a control that this unit lacks, or is not yet known to have. */
bool state_has_control(const struct state *state, const struct control *control);

enum power state_power(const struct state *state);
/* Reported as warming, or gone quiet after taking a power on. */
bool state_is_warming(const struct state *state);
bool state_expects_silence(const struct state *state, usec now);
/* Until then it may be busy with starting, even if it says that it is on. */
usec state_start_ends_at(const struct state *state);
/* There is no connection, but the unit is starting and is expected back. */
bool state_awaits_restart(const struct state *state);
/* Whether `refusal`, which may be NULL, only means that the unit is starting or changing input. */
bool state_refuses_for_a_moment(const struct state *state, const char *refusal, usec now);
/* How much longer it will ignore being switched that way; 0 if it will not. */
usec state_lockout_left(const struct state *state, bool to_on, usec now);
struct lockout state_find_lockout(const struct state *state, bool to_on, usec now);
/* How long the unit may go on reporting a control's old value after a write. */
usec state_settle_time(const struct state *state, const struct control *control);
