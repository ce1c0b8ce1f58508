/* Gets the line in step: makes sure that the next reply belongs to the next request.
 *
 * Many replies do not name their request. If a read of the brightness times out and "012\r" then
 * comes after a read of the contrast, it may be either. A reply to an earlier program may be on
 * its way too. So the engine first sends a sync query, whose reply looks like none that is still
 * due. A unit answers in order, so once that reply is in, no older one can follow. */
#pragma once

#include "engine/knowledge.h"

/* After this many sync queries, a request goes out even out of step. That is safe: the tracker
 * takes no value from a reply that could belong to another request. */
enum {
    MAX_SYNCS_IN_A_ROW = 3
};

/* A sync query has been answered, and no reply is outstanding. */
bool sync_is_in_step(const struct knowledge *known);
/* Whether to get in step before sending `read`. */
bool sync_is_needed(const struct knowledge *known, const struct command *read);
/* The best sync query to send now. The model must have a probe. */
const struct command *sync_command(const struct knowledge *known);
