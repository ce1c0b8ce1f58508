/* The part of a login filter that picks out what has no lines: a scheme's binary packets, and a
 * model's opening bytes. Every other byte is passed on. */
#pragma once

#include "base/clock.h"
#include "link/login/scheme.h"

/* One side's bytes on one connection. Start with {0}, and set `side` and `opening`. */
struct packet_finder {
    enum wire_side side;
    struct span opening; /* may be empty */
    bool is_past_start;  /* where a packet is usual, so that its first bytes are held back */
    struct frame held;
    usec first_at;
    struct login_tail tail;
    const struct login_packet *packet; /* whose start has been seen */
    size_t size;                       /* of that packet so far */
};

struct packet_outputs {
    void (*on_packet)(void *context, enum wire_side side, struct span shown,
                      struct login_finding finding, usec now);
    void (*on_bytes)(void *context, enum wire_side side, struct span bytes, usec now);
    void *context;
};

void packet_finder_take(struct packet_finder *finder, struct span bytes, usec now,
                        const struct packet_outputs *outputs);
/* Passes on what only may be the start of a packet. False inside one. */
bool packet_finder_release(struct packet_finder *finder, const struct packet_outputs *outputs);
/* The connection has ended. */
void packet_finder_end(struct packet_finder *finder, const struct packet_outputs *outputs);
