/* Names what is wrong with a request, from its bytes alone. */
#ifndef OUTPUT_REQUEST_MISTAKES_H
#define OUTPUT_REQUEST_MISTAKES_H

#include "base/buffer.h"
#include "model/model.h"

/* How the text starts when no particular mistake was found. */
#define MISTAKE_UNKNOWN "unknown command"
#define MISTAKE_EMPTY "empty request"

/* Appends the mistake, or nothing for a good request. `command` is what request_decode() made of
 * the frame. Mask secrets first: the text may quote the frame. */
void mistake_describe(struct buffer *out, const struct model *model, struct span frame,
                      const struct command *command);

#endif
