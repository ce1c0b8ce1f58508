/* projcon's values as JSON. Each function returns a new reference. */
#pragma once

#include <jansson.h>

#include "engine/order.h"
#include "protocol/record.h"
#include "protocol/state.h"

/* Any text, made valid and printable. NULL and "" give null. */
json_t *json_of_text(const char *text);
/* A number, a word, an array for a list or the errors, or null for NULL. */
json_t *json_of_value(const struct value *value, const struct control *control);
/* If `value` has a mismatch, puts its code under the document's "unknown". It may be NULL. */
void json_add_unknown(json_t *document, const struct control *control, const struct value *value);
void json_add_unknown_of_result(json_t *document, const struct order_result *result);
/* `record` is in wall time. */
json_t *json_of_record(const struct record *record);
/* name, outcome, value, reason and advice. */
json_t *json_of_result(const struct order_result *result);
/* The fields of `status --json`. */
json_t *json_of_status(const struct state *state);
