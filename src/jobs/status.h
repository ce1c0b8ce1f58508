/* Reads what the status panel shows. */
#ifndef JOBS_STATUS_H
#define JOBS_STATUS_H

#include "jobs/json.h"

/* Needs a session. A value that cannot be read stays unknown in job_state(); only a lost link
 * fails, and is reported. */
enum status status_read(struct job *job);
/* The fields of `status --json`. */
json_t *status_json(const struct state *state);

#endif
