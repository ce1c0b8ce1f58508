/* The other end of a link, for a test to play by hand: pseudo-terminals and loopback sockets. */
#pragma once

#include <sys/types.h>

#include "base/clock.h"
#include "base/span.h"

/* How long a test waits for something that must come. */
#define TEST_TIMEOUT (20 * SECOND)

struct pty {
    int master;
    char path[64];
};

struct pty pty_make(void);

/* Binds a free port of 127.0.0.1, which refuses connections until listen() is called on it. */
int loopback_bind(uint16_t *port);
int loopback_connect(uint16_t port);

void peer_send(int fd, struct span bytes);
/* Fails unless these are the next bytes to arrive. */
void peer_expect(int fd, struct span expected);
/* Fails unless the connection ends with no further byte. */
void peer_expect_end(int fd);
/* Whether one of `events`, or a hang-up, comes within `wait`. */
bool peer_is_ready(int fd, short events, usec wait);

/* Ends a child process and waits for it. */
void child_end(pid_t child);
