/* What both ends of a TCP connection do with their socket. */
#pragma once

#include "link/network/lookup.h"
#include "link/stream.h"

/* A non-blocking socket that suits `endpoint`, or -1 with errno set. */
int socket_new(const struct endpoint *endpoint);
/* Sets a connected socket up for short frames and for noticing a peer that vanishes. */
void socket_attach(struct stream *stream, int fd);
/* Whether the peer has closed, even if bytes that it sent before are still to be read. */
bool socket_peer_has_closed(const struct stream *stream);
/* Closes the stream's socket, if it has one, and leaves the system to deliver what it has taken. */
void socket_hang_up(struct stream *stream);
