/* What the traffic implies of the projector, for judging whether a request can work.
 *
 * The state holds only what was read, and keeps it however old. But a control system seldom reads
 * its writes back, and somebody may use the remote control meanwhile. So a write that was received
 * counts here, and old news does not. None of this is ever shown as a value. */
#pragma once

#include "model/pattern.h"
#include "protocol/state.h"

enum {
    MAX_PRESUMPTIONS = 8
};

/* Start with {0}. */
struct presumed {
    struct presumption {
        const struct control *control; /* NULL for a free place */
        struct value value;
        usec at;
        uint64_t epoch;
        bool awaits_receipt;
    } items[MAX_PRESUMPTIONS];
    size_t next;

    struct power_write {
        bool has_happened;
        bool to_on;
        enum truth did_switch; /* no if the unit was in that state already */
        usec at;
        uint64_t epoch;
    } power_write; /* the last */
};

enum obstacle_kind {
    OBSTACLE_NONE,
    OBSTACLE_VALUE,
    OBSTACLE_OFF, /* in standby or cooling down; the traffic does not say which */
    OBSTACLE_LOCKOUT,
};

/* Why a request will not work. */
struct obstacle {
    enum obstacle_kind kind;
    const struct clause *clause; /* with OBSTACLE_VALUE, and the value that makes it false */
    struct value value;
    struct lockout lockout;
    /* It rests on a write of the power that nothing has shown to be a change. */
    bool assumes_switch;
};

/* Judges a request, and takes note of what it changes. Call it before the state learns of the
 * request. `command` is NULL for one that the model does not know. */
void presumed_judge(struct presumed *presumed, const struct state *state,
                    const struct command *command, const struct fields *fields, usec now,
                    struct obstacle *obstacle);
/* Tells how the last request ended. */
void presumed_note_receipt(struct presumed *presumed, bool was_received);
