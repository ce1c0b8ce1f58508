/* What is said on one network connection, from the client's side: telnet if the address asks for
 * it, and inside that the login. It does no I/O: the caller sends and clears `wire`. */
#pragma once

#include "link/login/client.h"
#include "link/network/telnet.h"

struct peer_stream {
    struct buffer wire;
    struct login_client login;
    struct buffer from_login;
    struct telnet telnet;
    bool is_negotiating; /* the login has not started */
    usec negotiation_deadline;
    uint8_t first_bytes[2];
    size_t first_count;
    bool has_warned;
};

/* Borrows both. Its clock is `events->now`. */
void peer_stream_init(struct peer_stream *peer, const struct link_config *config,
                      struct events *events);
/* On each new connection. */
void peer_stream_start(struct peer_stream *peer);
/* Also does what is due at peer_stream_deadline(), so `bytes` may be empty. */
void peer_stream_receive(struct peer_stream *peer, struct span bytes);
void peer_stream_send(struct peer_stream *peer, struct span bytes);
/* The peer has closed. */
void peer_stream_end(struct peer_stream *peer);
enum login_stage peer_stream_stage(const struct peer_stream *peer);
usec peer_stream_deadline(const struct peer_stream *peer);
void peer_stream_free(struct peer_stream *peer);
