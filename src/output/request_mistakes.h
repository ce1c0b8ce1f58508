/* The words for a mistake in a request. */
#pragma once

#include "base/buffer.h"
#include "protocol/mistake.h"

/* `frame` is the one that the mistake was found in. */
void mistake_add_words(struct buffer *out, const struct model *model, struct span frame,
                       const struct mistake *mistake);
/* mistake_find() and mistake_add_words() in one. */
enum mistake_kind mistake_describe(struct buffer *out, const struct model *model, struct span frame,
                                   const struct command *command);
