/* Runs a program with a pseudo-terminal for all three streams, as a user would sit at it. */
#ifndef TESTS_SEAT_H
#define TESTS_SEAT_H

#include "base/buffer.h"
#include "support/program.h"

/* The status of a program that could not be started. */
enum {
    SEAT_NOT_STARTED = 127
};

struct seat {
    pid_t pid;
    int terminal;
    struct buffer shown;
};

/* `arguments` starts with the program. With `is_humble`, root runs it as nobody. */
struct seat seat_start(const char *const *arguments, bool is_humble);
void seat_await(struct seat *seat, const char *part);
/* Both streams are in `out`. */
struct run seat_finish(struct seat *seat);

#endif
