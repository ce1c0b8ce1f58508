/* Names what is wrong with a request, from its bytes alone. */
#ifndef OUTPUT_REQUEST_MISTAKES_H
#define OUTPUT_REQUEST_MISTAKES_H

#include "base/buffer.h"
#include "model/model.h"

/* How the text starts when no particular mistake was found. */
#define MISTAKE_UNKNOWN "unknown command"
#define MISTAKE_EMPTY "empty request"

enum mistake_kind {
    MISTAKE_NONE,
    MISTAKE_EMPTY_REQUEST,
    MISTAKE_UNKNOWN_COMMAND, /* no particular mistake was found */
    MISTAKE_OTHER,
};

/* Appends the mistake, or nothing for a good request. `command` is what request_decode() made of
 * the frame. Mask secrets first: the text may quote the frame. */
enum mistake_kind mistake_describe(struct buffer *out, const struct model *model, struct span frame,
                                   const struct command *command);

#endif
