/* Reads what `status` shows, in a limited time even if the unit ignores many of the reads. */
#pragma once

#include "commands/common/job.h"

/* Leaves the values in the job's state. One that cannot be read stays unknown, and gets a message;
 * only a lost link fails. `called_at` is when the command began, before any detection. */
enum status status_reads_run(struct job *job, usec called_at);
