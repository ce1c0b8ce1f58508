/* What the engine's tasks and its poller need to know of the line, and how to get it in step. */
#ifndef ENGINE_SYNC_H
#define ENGINE_SYNC_H

#include "protocol/tracker.h"

struct line_view {
    const struct model *model;
    const struct state *state;
    const struct tracker *tracker;
    /* A query that cannot be mistaken has been answered since the link came up. Until then, a
     * reply to some earlier program may be on its way. */
    bool has_synced;
    usec now;
};

/* No reply is owed, and the line has been seen to work. */
bool line_is_in_step(const struct line_view *line);
/* Whether to get in step before sending `read`. */
bool line_needs_sync(const struct line_view *line, const struct command *read);
/* The query that best gets the line in step. The model must have a probe. */
const struct command *line_sync_command(const struct line_view *line);
/* The read that fits this unit. */
const struct command *line_read_command(const struct line_view *line,
                                        const struct control *control);
/* A control to read first, to learn whether the unit has `control` and which request it takes. It
 * has no value and has not been tried since `since`. NULL when there is none. */
const struct control *line_prerequisite(const struct line_view *line, const struct control *control,
                                        usec since);
/* The first readable control of `condition` that is not known and was not tried since `since`. */
const struct control *line_unknown_in(const struct line_view *line,
                                      const struct condition *condition, usec since);

#endif
