/* What is wrong with a link that is down, silent or garbled, and what to try. */
#pragma once

#include "base/buffer.h"
#include "protocol/state.h"

/* What is wrong, as one sentence. Appends nothing when all is well. */
void link_advice_problem(struct buffer *out, const struct state *state);
/* One thing to do about it, counting from 0 for the most likely cure. NULL after the last. */
const char *link_advice_step(const struct state *state, size_t index);
/* Appends all the steps, with `separator` between them. */
void link_advice(struct buffer *out, const struct state *state, const char *separator);
/* The steps for silence or garbage when detection has found no model. Ends in NULL. */
const char *const *link_advice_for_any_model(const struct state *state);
