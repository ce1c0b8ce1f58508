/* A real ser2net on loopback, in front of a pseudo-terminal. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

struct ser2net {
    pid_t pid;
    uint16_t port;
};

/* Returns once it listens, or skips the test where ser2net is not installed. */
struct ser2net ser2net_start(const char *device, unsigned baud, bool speaks_telnet);
/* Does nothing to one that is zeroed or has been stopped. */
void ser2net_stop(struct ser2net *bridge);
