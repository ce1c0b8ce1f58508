/* Runs a program with a pseudo-terminal for all three streams, as a user would sit at it. It is the
 * controlling terminal, so Ctrl-C and Ctrl-Z work. */
#pragma once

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
    bool was_left_echoing; /* set by seat_finish() */
};

/* `arguments` starts with the program. With `is_humble`, it runs without root's powers. */
struct seat seat_start(const char *const *arguments, bool is_humble);
struct seat seat_start_after(program_setup *setup, const char *const *arguments);
/* Waits for `part`. False if the program ends first. */
bool seat_shows(struct seat *seat, const char *part);
void seat_await(struct seat *seat, const char *part);
/* So that seat_await() looks only at what comes next. */
void seat_forget(struct seat *seat);
void seat_type(const struct seat *seat, const char *keys);
bool seat_echoes(const struct seat *seat);
/* Both streams are in `out`. */
struct run seat_finish(struct seat *seat);
