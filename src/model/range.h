/* A slider's range on one unit, which may tell its own in the reply to a read. */
#pragma once

#include "model/value.h"

struct range {
    long min;
    long max;
    bool is_told; /* by the unit; else it is the model's */
};

/* The hidden reading that brings the unit's range, or NULL if the model's holds for every unit. */
const struct control *range_source(const struct control *control);
struct range range_of(const struct control *control, const struct values *values);
bool range_holds(struct range range, double number);
/* As value_describe_allowed(), with the unit's own range where that is known. */
void range_describe(struct buffer *out, const struct control *control, struct range range);
