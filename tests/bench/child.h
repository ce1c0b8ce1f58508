/* Runs programs, and asks Linux what they used. */
#pragma once

#include <sys/types.h>

#include "bench/harness.h"

#define PROJCON (TOP_BUILDDIR "/projcon")
#define COMMAND(...) ((const char *const[]){__VA_ARGS__, NULL})
#define OUTPUT_FILE "output"

/* Its standard input is `in`, which becomes its controlling terminal if it is one. */
pid_t child_start(const char *const *command, int in, int out);
/* Sends both of its output streams to OUTPUT_FILE. */
pid_t child_start_aside(const char *const *command);
/* Gives up unless it succeeds. Returns its peak resident size in KiB. */
long child_wait(pid_t child);
/* Runs it aside, from fork to exit. */
usec child_time(const char *const *command);
void child_stop(pid_t child);
/* For a benchmark that gives up. */
void child_end_all(void);

/* User and system time of all its threads, so far. */
usec child_processor_time(pid_t child);
/* Its peak resident size so far, in KiB. */
long child_peak_memory(pid_t child);

/* A child whose first line of output is the address that it listens on. */
struct server {
    pid_t pid;
    int output; /* the rest of it */
    char address[64];
};

struct server server_start(const char *const *command);
/* A paced simulator on a pseudo-terminal, switched on. */
struct server server_simulate(const char *model);
void server_stop(const struct server *server);
