/* Gets one control's current value into the state, through retries and getting back in step. */
#ifndef ENGINE_FETCH_H
#define ENGINE_FETCH_H

#include "engine/sync.h"

enum fetch_effort {
    FETCH_ONE_TRY,
    FETCH_RETRYING, /* but a silent line is given up within about four seconds */
};

struct fetch {
    const struct control *control;
    usec since; /* the answer must be to a question from then on */
    enum fetch_effort effort;
    unsigned exchanges;
    unsigned misses;
    unsigned cut_offs;
    unsigned syncs_in_a_row;
};

struct fetch fetch_begin(const struct control *control, usec since, enum fetch_effort effort);
/* The next read to send, or NULL when it is over, one way or the other. */
const struct command *fetch_next(const struct fetch *fetch, const struct line_view *line);
void fetch_observe(struct fetch *fetch, const struct line_view *line,
                   const struct exchange *exchange);

/* The unit answered, if only with a refusal. */
bool fetch_was_answered(const struct fetch *fetch, const struct line_view *line);
/* NULL unless it answered with a value. */
const struct value *fetch_value(const struct fetch *fetch, const struct line_view *line);

#endif
