/* Reads one control's current value into the state: sends the read, repeats it after a miss, and
 * sends sync queries in between where needed. Tasks use one for each value that they need. */
#pragma once

#include "engine/sync.h"

enum fetch_effort {
    FETCH_ONE_TRY,
    FETCH_RETRYING, /* but a silent line is given up within about four seconds */
};

/* Start it with the first four members, and the counts at 0. */
struct fetch {
    const struct knowledge *known;
    const struct control *control;
    usec since; /* an answer counts only if its request went out at this time or later */
    enum fetch_effort effort;
    unsigned exchanges;
    unsigned misses;   /* exchanges without an answer */
    unsigned cut_offs; /* reads that a hang-up ended */
    unsigned syncs_in_a_row;
};

/* The next request to send. NULL once it has its answer or has given up. */
const struct command *fetch_next(const struct fetch *fetch);
void fetch_observe(struct fetch *fetch, const struct exchange *exchange);

/* The unit answered, if only with a refusal. */
bool fetch_was_answered(const struct fetch *fetch);
/* NULL unless it answered with a value. */
const struct value *fetch_value(const struct fetch *fetch);
