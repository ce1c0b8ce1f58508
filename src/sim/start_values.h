/* The values that the simulated projector starts with: the model file's, and the user's. */
#ifndef SIM_START_VALUES_H
#define SIM_START_VALUES_H

#include "sim/store.h"

void start_fill(struct store *store);
void start_reset_settings(struct store *store);
/* See projector_preset(). */
bool start_preset(struct store *store, const struct control *control, const char *text,
                  struct error *error);
/* Changes the clause's control as little as it takes to make the clause hold. */
void start_satisfy(struct store *store, const struct clause *clause);

#endif
