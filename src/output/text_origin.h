/* Says whose protocol some text is, when the model in use has no pattern for it. */
#pragma once

#include "base/buffer.h"
#include "protocol/evidence.h"

/* Appends "; it fits -m tilde" or the like, or nothing. `own` is the model in use, or NULL. The
 * first call loads every model file. */
void text_origin_add(struct buffer *out, const struct evidence *evidence, const struct model *own);
/* Appends "another make's command: 'set power on' for tilde", if `own` does not know the request
 * and another model does. */
bool text_origin_add_request(struct buffer *out, struct span request, const struct model *own,
                             bool counts_own_family);
