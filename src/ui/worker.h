/* Runs one job at a time on a thread of its own, and brings its output, progress and questions to
 * the screen. */
#ifndef UI_WORKER_H
#define UI_WORKER_H

#include "commands/subcommand.h"
#include "ui/screen.h"

struct worker;

struct progress {
    char text[160];
    size_t done;
    size_t total; /* 0 when it is not known */
};

struct job_request {
    const struct subcommand *subcommand;
    struct options options; /* the worker takes them over */
    /* On the main thread, afterwards. `complaints` has the last of what went wrong. */
    void (*done)(struct app *app, enum status status, const char *complaints);
    struct buffer secret; /* in its line, to be masked where it is quoted; taken over too */
};

/* No other may be running. */
void worker_start(struct app *app, struct job_request request);
/* Readable when worker_service() has something to do. -1 with no job. */
int worker_descriptor(const struct app *app);
void worker_service(struct app *app);
/* False while there is none to show. */
bool worker_progress(struct app *app, struct progress *progress);
/* The name of the running job if it writes to the projector, else NULL. */
const char *worker_writing_job(const struct app *app);
void worker_cancel(struct app *app);
/* Waits for a cancelled job and takes what it still has to say, but declines its questions and
 * does not call `done`. */
void worker_finish(struct app *app);

#endif
