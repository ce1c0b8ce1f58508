/* Finds what needs care in any run of bytes, well formed or not: secrets and dangerous requests. */
#ifndef MODEL_GUARD_H
#define MODEL_GUARD_H

#include "model/model.h"

/* Overwrites each secret with WIRE_MASK, in place. True if there was one. */
bool guard_mask(const struct model *model, uint8_t *bytes, size_t size);
/* The dangerous control that `bytes` could set off, or NULL. */
const struct control *guard_danger(const struct model *model, struct span bytes);
/* Whether `bytes` is nothing but whole reads that the model knows. */
bool guard_only_reads(const struct model *model, struct span bytes);

#endif
