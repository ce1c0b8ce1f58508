/* Runs one command at a time on a thread of its own, and brings its output, progress and questions
 * to the screen. */
#pragma once

#include "commands/common/subcommand.h"
#include "ui/shell/action.h"

struct job_thread;

struct job_thread_progress {
    char text[160];
    size_t done;
    size_t total; /* 0 when it is not known */
};

struct worker_job {
    const struct subcommand *subcommand;
    struct options options; /* the job thread takes them over */
    /* On the main thread, afterwards. `complaints` is the start of what it wrote as errors. */
    void (*done)(struct shell *shell, enum status status, const char *complaints);
    struct buffer secret; /* from its line, to be masked in its output; taken over too */
};

/* No other may be running. */
void job_thread_start(struct shell *shell, struct worker_job job);
/* Readable when job_thread_service() has something to do. -1 with no command. */
int job_thread_descriptor(const struct shell *shell);
void job_thread_service(struct shell *shell);
/* False while there is no progress to show. */
bool job_thread_progress(struct shell *shell, struct job_thread_progress *progress);
/* The name of the running command if it writes to the projector, else NULL. */
const char *job_thread_writing_command(const struct shell *shell);
void job_thread_cancel(struct shell *shell);
/* Waits for a cancelled command and takes what it still has to say, but declines its questions and
 * does not call `done`. */
void job_thread_finish(struct shell *shell);
