/* What the status panel shows, as JSON. */
#ifndef COMMANDS_STATUS_H
#define COMMANDS_STATUS_H

#include "output/json.h"

/* The fields of `status --json`. */
json_t *status_json(const struct state *state);

#endif
