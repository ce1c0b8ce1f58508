/* What the engine knows when it decides, and what it must find out before it can use a control. */
#pragma once

#include "protocol/tracker.h"

/* The exchanges that brought no answer while a value was being read. */
struct misses {
    unsigned count;
    usec waited;
    usec last_at;
};

struct knowledge {
    const struct model *model;
    const struct state *state;
    const struct tracker *tracker;
    bool has_synced;       /* a sync query has been answered since the link came up: see sync.h */
    struct misses *misses; /* by command index, from the latest fetch of that read */
    bool *is_unknown;      /* by command index: the unit has refused it as unknown */
    /* A request that the unit has asked for again, and not yet twice in a row. Or NULL. */
    const struct command *to_resend;
    usec unreachable_at; /* when the unit was last silent, or the link down */
    usec now;
};

/* Judges by the values that are not stale. */
enum truth knowledge_judge(const struct knowledge *known, const struct condition *condition);
/* Of a control's reads or writes, the one that fits this unit. */
const struct command *knowledge_command(const struct knowledge *known,
                                        const struct variants *variants);
const struct command *knowledge_read_command(const struct knowledge *known,
                                             const struct control *control);
/* Learns from a refusal which of two commands the unit has. */
void knowledge_observe(struct knowledge *known, const struct exchange *exchange);
/* Whether the fall-back of `variants` has taken the place of `command`. */
bool knowledge_has_replaced(const struct knowledge *known, const struct variants *variants,
                            const struct command *command);

/* Both give a control to read, which has no value and was not tried since `since`, or NULL. */

/* One without which `condition` cannot be judged. */
const struct control *knowledge_missing_for(const struct knowledge *known,
                                            const struct condition *condition, usec since);
/* One that tells whether the unit has `control`, or which of its requests the unit takes. */
const struct control *knowledge_prerequisite(const struct knowledge *known,
                                             const struct control *control, usec since);
