/* Runs the built program, with a home of its own in the scratch folder and no terminal. */
#pragma once

#include <jansson.h>
#include <sys/types.h>

#include "base/span.h"

#define PROGRAM TOP_BUILDDIR "/projcon"
#define ARGS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Points HOME and the XDG folders at the scratch folder: "config/projcon/...", "state/projcon/...".
 * Starting a program does it too. */
void program_isolate(void);

struct process {
    pid_t pid;
    const char *out_path;
    const char *err_path;
};

/* The texts stay valid until exit. A process that a signal ended has the status 128 + N. */
struct run {
    int status;
    const char *out;
    const char *err;
};

/* `input` is its standard input. It is killed at exit if it still runs. */
struct process program_start(const char *const *arguments, const char *input);
/* With `output` for its standard output. */
struct process program_start_into(const char *const *arguments, int output);
/* Runs in the new process just before the program does: to close a stream, or to set a limit. */
typedef void program_setup(void);
struct process program_start_after(program_setup *setup, const char *const *arguments);
/* Waits until its output holds `part`, and returns all of it. */
const char *program_await(const struct process *process, const char *part);
/* Waits for its first line, and returns that without the newline. */
const char *program_address(const struct process *process);
struct run program_wait(const struct process *process);
struct run program_signal(const struct process *process, int signal_number);

/* For any child process. It is not reaped. */
bool process_has_ended(pid_t pid);
/* Waits until it catches that signal, or has ended. */
void process_await_handler(pid_t pid, int signal_number);

struct run program_run(const char *const *arguments, const char *input);
#define RUN(...) program_run(ARGS(__VA_ARGS__), "")
/* Runs a build of the program in which some function is replaced. */
struct run program_run_variant(const char *program, const char *const *arguments);

/* Shows both streams when the status is another. Returns `run`. */
struct run assert_status(struct run run, int status);
/* Fails unless the output is one JSON document. It stays valid until exit. */
json_t *run_json(struct run run);
/* `expected` is JSON text. */
void assert_json(const json_t *actual, const char *expected);
