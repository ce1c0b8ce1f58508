/* Turns a host's name into addresses, at once or in the background. */
#pragma once

#include <stdatomic.h>
#include <sys/socket.h>

#include "base/wakeup.h"
#include "link/address.h"

struct endpoint {
    struct sockaddr_storage address;
    socklen_t size;
};

struct endpoints {
    struct endpoint items[8];
    size_t count;
    int status; /* getaddrinfo()'s, which says why `count` is 0 */
};

/* With AI_NUMERICHOST among the `flags` it is instant; without, it may block. */
void lookup_now(struct endpoints *endpoints, const struct address *address, int flags);

/* A look-up in a thread of its own, which nobody waits for. */
struct lookup {
    struct address address;
    struct endpoints endpoints; /* the thread's own until `answered` */
    atomic_bool answered;
    struct wakeup wakeup; /* signalled with the answer */
    atomic_int owners;
};

struct lookup *lookup_start(const struct address *address);
/* Returns at once, answered or not. */
void lookup_release(struct lookup *lookup);
