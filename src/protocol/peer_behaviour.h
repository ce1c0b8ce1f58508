/* Learns how a network peer treats connections. Some hang up after each answer, and some leave the
 * connection open but answer only its first request. The tracker keeps it,
 * so that no request is written into a connection that is about to close. Start with {0}. */
#ifndef PROTOCOL_PEER_BEHAVIOUR_H
#define PROTOCOL_PEER_BEHAVIOUR_H

#include "protocol/tracker.h"

struct peer_behaviour {
    unsigned answers; /* on this connection */
    usec answered_at;
    bool closes_after_each; /* going by the last connection, which is enough to wait for */
    bool goes_deaf_after_one;

    /* Trusting a reply takes more evidence than waiting does. It must count the replies that were
     * not trusted too, or a peer that has once been doubted would stay so. */
    unsigned replies; /* on this connection */
    uint64_t last_replied_exchange;
    unsigned hang_ups; /* after a single reply, since a connection last carried several */
};

/* `exchange` has just ended. Sets its `needs_new_connection`. */
void peer_behaviour_note_exchange(struct peer_behaviour *peer, const struct model *model,
                                  struct exchange *exchange);
/* The connection was closed in the normal way. */
void peer_behaviour_closed(struct peer_behaviour *peer, usec now);
/* Counts the end of a connection, after all its frames. True if it is how this peer usually ends a
 * reply. */
bool peer_behaviour_count_hang_up(struct peer_behaviour *peer, bool is_failure,
                                  uint64_t last_exchange);

/* Until when to hold a request back. One that cannot be repeated is worth a longer wait. */
usec peer_behaviour_ready_at(const struct peer_behaviour *peer, bool is_repeatable);

#endif
