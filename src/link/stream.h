/* Non-blocking reads and writes on one open terminal or socket. Its opener closes `fd`. */
#pragma once

#include <poll.h>

#include "base/buffer.h"
#include "base/clock.h"

struct stream {
    int fd; /* -1 while there is none */
    bool is_socket;
    int error; /* the errno that broke it, or 0 */
    struct buffer unsent;
    uint8_t received[4096];
    size_t received_size;
};

void stream_attach(struct stream *stream, int fd, bool is_socket);
/* Forgets the descriptor and what was not sent. */
void stream_detach(struct stream *stream);
bool stream_is_open(const struct stream *stream);

/* Fills in what to poll for, and returns 1, or 0 while the stream is not open. */
size_t stream_descriptor(const struct stream *stream, struct pollfd *descriptor);
/* False at the stream's end. `bytes` may be empty, and is valid until the next read. */
bool stream_read(struct stream *stream, struct span *bytes);
/* Takes all of `bytes` or none. What the system cannot take yet waits for stream_flush(). */
bool stream_write(struct stream *stream, struct span bytes);
void stream_flush(struct stream *stream);
/* Flushes, and waits for the system to take the rest, until `deadline` at most. */
void stream_drain(struct stream *stream, usec deadline);

/* Which of `wanted`, POLLHUP and POLLERR hold for `fd` now. */
int stream_poll_now(int fd, short wanted);
