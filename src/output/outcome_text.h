/* Puts the result of an order into words. */
#pragma once

#include "engine/order.h"

/* "confirmed", "not applied". */
const char *outcome_name(enum outcome outcome);
/* Fills in the result's `reason` from its cause and from the state that came with it. */
void outcome_word_cause(struct order_result *result, const struct state *state);
/* Appends "brightness 12: confirmed" or "input: not applied: the projector is in standby". */
void outcome_describe(struct buffer *out, const struct order_result *result);
