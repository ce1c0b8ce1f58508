/* Runs one command on many units at once, each as a job on a thread of its own. It starts as many
 * as the descriptors allow, and one at a time on each port. All calls are for one thread. */
#pragma once

#include "commands/common/subcommand.h"
#include "commands/site/site.h"

struct site_order {
    const struct subcommand *subcommand;
    struct texts words; /* its name and its arguments */
    /* With an ending such as ".ini", the argument is a folder, and each unit gets its own file. */
    const char *file_ending;
    bool only_checks; /* see struct job */
    bool is_agreed;   /* the user has been asked all that the job will ask */
    size_t width;     /* of its text; 0 for no limit */
    bool has_unicode;
};

struct site_runner;

/* Borrows all that it is given. Jobs are cancelled once `cancel_fd` is readable. */
struct site_runner *site_runner_new(struct site *site, struct site_order order, int cancel_fd);
/* Waits for the jobs that run, and drops their results. */
void site_runner_free(struct site_runner *runner);

/* Does nothing if that unit is waiting or running already. */
void site_runner_add(struct site_runner *runner, size_t index);
/* Readable when a job has ended. */
int site_runner_descriptor(const struct site_runner *runner);
/* Starts what can be started. If a job has ended, puts its result into the site's row, and gives
 * its index. After a cancel nothing more is started. */
bool site_runner_advance(struct site_runner *runner, size_t *index);

bool site_runner_is_busy(const struct site_runner *runner);
bool site_runner_is_running(const struct site_runner *runner, size_t index);
/* The questions that the checking jobs would have asked, each once, a line each. */
const char *site_runner_questions(const struct site_runner *runner);
