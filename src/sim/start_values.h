/* The values that the simulated projector starts with: from the model file, and from --fault. */
#pragma once

#include "sim/value_store.h"

void start_values_fill(struct value_store *store);
void start_values_reset_settings(struct value_store *store);
/* See projector_preset(). */
bool start_values_preset(struct value_store *store, const struct control *control, const char *text,
                         struct error *error);
/* Changes the clause's control as little as it takes to make the clause hold. */
void start_values_make_true(struct value_store *store, const struct clause *clause);
