/* What every figure needs. A run that goes wrong ends the benchmark, rather than give a figure. */
#pragma once

#include "base/buffer.h"
#include "base/clock.h"

/* How long to wait for something that must come. */
#define PATIENCE (20 * SECOND)

/* Makes the scratch folder, which is removed at exit, and makes it the current one and the home. */
void harness_open(void);
/* Exits with status 2. */
_Noreturn void give_up(const char *format, ...) PRINTF_LIKE(1);

/* A descriptor that no child inherits. */
int must_open(const char *path, int flags);
void must_write(int fd, struct span bytes);
/* Waits for bytes and appends them. False at the end, or when a terminal's peer has left. */
bool read_more(int fd, struct buffer *out);
/* Appends all that is left, and closes `fd`. */
void read_all(int fd, struct buffer *out);

struct terminal {
    int master;
    int slave; /* held open, so that the master reports no hang-up */
    char path[64];
};

/* A new pseudo-terminal of 80x24. */
struct terminal terminal_open(void);
void terminal_close(const struct terminal *terminal);
