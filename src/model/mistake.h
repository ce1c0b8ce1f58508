/* Names what is wrong with a request, from its bytes alone. */
#ifndef MODEL_MISTAKE_H
#define MODEL_MISTAKE_H

#include "base/buffer.h"
#include "model/model.h"

/* Appends the mistake, or nothing for a good request. `command` is what request_decode() made of
 * the frame. Mask secrets first: the text may quote the frame. */
void mistake_describe(struct buffer *out, const struct model *model, struct span frame,
                      const struct command *command);

#endif
