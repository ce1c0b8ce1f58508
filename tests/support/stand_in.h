/* A projector made of literal bytes, like a mock, for tests of the link itself: it has a baud rate
 * and an input buffer, or a TCP port, a greeting and a way with connections. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <termios.h>

#include "base/clock.h"
#include "support/mock.h"

#define RULES(...) ((const struct mock_rule[]){__VA_ARGS__, {0}})
/* At the end of a reply or a greeting, ends the connection. */
#define HANG_UP "\x04"

enum stand_in_habit {
    STAYS_OPEN,
    CLOSES_AFTER_ONE,
    GOES_DEAF_AFTER_ONE,
    CLOSES_WHEN_IDLE, /* after 200 ms */
};

/* It borrows everything. */
struct stand_in_plan {
    const struct mock_rule *rules; /* may be NULL */
    const char *otherwise;         /* the reply to any other line; NULL for silence */
    unsigned delay_ms;             /* before each reply */
    unsigned byte_gap_ms;          /* between the bytes of a reply */
    bool echoes;

    speed_t speed;         /* at any other, each byte reaches it as '#'; 0 for every speed */
    const char *half_line; /* in its buffer at the start */

    const char *host; /* a loopback address; NULL for a pseudo-terminal */
    uint16_t port;    /* 0 for a free one */
    const char *greeting;
    enum stand_in_habit habit;
};

#define STAND_IN(...) stand_in_start(&(const struct stand_in_plan){__VA_ARGS__})

struct stand_in;

/* Skips the test where an IPv6 address cannot be bound. */
struct stand_in *stand_in_start(const struct stand_in_plan *plan);
/* As -p takes it. */
const char *stand_in_port(const struct stand_in *unit);
/* When it last began a reply. */
usec stand_in_replied_at(const struct stand_in *unit);
/* Ends it, and returns all that it received, with '|' for each new connection. The text stays
 * valid until exit. */
const char *stand_in_stop(struct stand_in *unit);
