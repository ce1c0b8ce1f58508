/* Codes and numbers that the model lacks, for the fault unlike-model. */
#pragma once

#include "sim/value_store.h"

/* Gives the input and every third saved setting such a value, which lasts until it is written. */
void unlisted_values_put(struct value_store *store);
/* Makes the unit report the choice in `value` by a code that the model lacks, if there is one. */
void unlisted_values_recode(struct value *value, const struct control *control);
