/* Tells what any run of bytes, well formed or not, could do to the projector if it were sent. */
#pragma once

#include "model/model.h"

/* The dangerous control that `bytes` could set off, or NULL. */
const struct control *raw_risk_danger(const struct model *model, struct span bytes);
/* One with `dangerous-bytes` whose request `bytes` ends in the middle of, so far into it that the
 * rest alone would look harmless. Or NULL. */
const struct control *raw_risk_begun(const struct model *model, struct span bytes);
/* Whether `bytes` is nothing but whole reads that the model knows. */
bool raw_risk_only_reads(const struct model *model, struct span bytes);
