/* Chooses what to read when the user asks for nothing. It only ever reads. */
#pragma once

#include "engine/sync.h"

struct poller;

struct poll {
    const struct command *read; /* NULL when there is nothing to read */
    usec due_at;
};

struct poller *poller_new(const struct model *model);
void poller_free(struct poller *poller);

/* Gives every query a new chance, as when another unit may be on the line. */
void poller_forget(struct poller *poller);
/* Keeps these fresh too, and while there are any, reads the other settings once. */
void poller_watch(struct poller *poller, const struct control *const *controls, size_t count);
struct poll poller_next(const struct poller *poller, const struct knowledge *known);
/* A read of the power, the input or the errors that the user's orders have held up since
 * `busy_since` for too long. Else NULL. */
const struct command *poller_overdue(const struct poller *poller, const struct knowledge *known,
                                     usec busy_since);
/* Must be told of every exchange, the orders' too. */
void poller_observe(struct poller *poller, const struct knowledge *known,
                    const struct exchange *exchange);
