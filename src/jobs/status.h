/* What the status panel shows, as JSON. */
#ifndef JOBS_STATUS_H
#define JOBS_STATUS_H

#include "jobs/json.h"

/* The fields of `status --json`. */
json_t *status_json(const struct state *state);

#endif
