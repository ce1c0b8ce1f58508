/* Learns how a network peer treats connections, so that no request is written into one that is
 * about to close. Start with {0}. */
#ifndef ENGINE_HABITS_H
#define ENGINE_HABITS_H

#include "trace/watcher.h"

struct habits {
    unsigned answers; /* on this connection */
    usec answered_at;
    bool closes_after_each;
    bool goes_deaf_after_one;
};

void habits_connected(struct habits *habits);
void habits_closed(struct habits *habits, usec now);
/* True when the connection should be replaced now. */
bool habits_observe(struct habits *habits, const struct model *model,
                    const struct exchange *exchange);
/* Until when to hold a request back. One that cannot be repeated is worth a longer wait. */
usec habits_ready_at(const struct habits *habits, bool is_repeatable);

#endif
