/* Learns how a network peer treats connections. Some hang up after each answer, and some leave the
 * connection open but answer only its first request. That decides how long a request is held back,
 * and whether a hang-up may have cut a reply in two. Start with {0}. */
#pragma once

#include "protocol/tracker.h"

struct peer_behaviour {
    /* On this connection. Doubted ones count, or a doubted peer could never be trusted again. */
    unsigned replies;
    unsigned silences; /* since the last of them */
    usec replied_at;
    uint64_t replied_exchange;

    /* Waiting costs little, so one hang-up is reason enough. Trust needs several. */
    bool closes_after_each; /* the last connection closed soon after its only reply */
    unsigned hang_ups;      /* right after an only reply, since a connection last carried several */
    bool goes_deaf_after_one;
};

/* For each reply but an echo. `exchange_id` is 0 if more of the reply may be on its way. */
void peer_behaviour_note_reply(struct peer_behaviour *peer, uint64_t exchange_id, usec now);
/* `exchange` has just ended. Sets its `needs_new_connection`. */
void peer_behaviour_note_exchange(struct peer_behaviour *peer, const struct model *model,
                                  struct exchange *exchange);
/* Call it after the connection's last frame. True if this is how the peer usually ends a reply. */
bool peer_behaviour_note_hang_up(struct peer_behaviour *peer, bool is_failure,
                                 uint64_t last_exchange, usec now);

/* Until when to hold a request back. One that cannot be repeated is worth a longer wait. */
usec peer_behaviour_ready_at(const struct peer_behaviour *peer, bool is_repeatable);
