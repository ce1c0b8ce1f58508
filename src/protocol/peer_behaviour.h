/* Learns how a network peer treats connections, so that no request is written into one that is
 * about to close. Start with {0}. */
#ifndef PROTOCOL_PEER_BEHAVIOUR_H
#define PROTOCOL_PEER_BEHAVIOUR_H

#include "protocol/tracker.h"

struct peer_behaviour {
    unsigned answers; /* on this connection */
    usec answered_at;
    bool closes_after_each;
    bool goes_deaf_after_one;
    bool needs_new_connection; /* as of the last exchange that ended */
};

void peer_behaviour_connected(struct peer_behaviour *habits);
void peer_behaviour_closed(struct peer_behaviour *habits, usec now);
/* True when the connection should be replaced now. */
bool peer_behaviour_observe(struct peer_behaviour *habits, const struct model *model,
                            const struct exchange *exchange);
/* Until when to hold a request back. One that cannot be repeated is worth a longer wait. */
usec peer_behaviour_ready_at(const struct peer_behaviour *habits, bool is_repeatable);

#endif
