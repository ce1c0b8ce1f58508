/* Reads one control's current value into the state: sends the read, repeats it after a miss, and
 * sends sync queries in between where needed. Tasks use one for each value that they need.
 *
 * One reply may hold many values. So that an ignored request is not repeated for each of them, a
 * fetch starts with the misses that the same request has had after `since`. */
#pragma once

#include "engine/sync.h"

enum fetch_effort {
    FETCH_ONE_TRY,
    FETCH_RETRYING, /* but a silent line gets no new try after a few seconds */
};

struct fetch {
    const struct knowledge *known;
    const struct control *control;
    usec since; /* an answer counts only if its request went out at this time or later */
    enum fetch_effort effort;
    bool began_on_good_line;
    unsigned exchanges;
    struct misses misses;
    unsigned cut_offs; /* reads that a hang-up ended */
    unsigned syncs_in_a_row;
};

struct fetch fetch_begin(const struct knowledge *known, const struct control *control, usec since,
                         enum fetch_effort effort);
/* The next request to send. NULL once it has its answer or has given up. */
const struct command *fetch_next(const struct fetch *fetch);
void fetch_observe(struct fetch *fetch, const struct exchange *exchange);
/* Leaves its misses in `known`, for later fetches. */
void fetch_share_misses(const struct fetch *fetch, struct knowledge *known);

/* The unit answered, if only with a refusal. */
bool fetch_was_answered(const struct fetch *fetch);
/* NULL unless it answered with a value. */
const struct value *fetch_value(const struct fetch *fetch);
/* NULL unless it answered with a code that the model lacks. */
const struct value *fetch_unlisted(const struct fetch *fetch);
