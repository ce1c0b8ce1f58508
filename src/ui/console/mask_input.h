/* Masks a password in a console line, for the screen and the history. */
#pragma once

#include "base/buffer.h"
#include "model/model.h"

/* A copy of the same length, for free(), with everything from a secret's start on masked.
 * `model` may be NULL. */
char *mask_input(const struct model *model, const char *line);
/* Appends what that would mask. */
void mask_input_secret(struct buffer *out, const struct model *model, const char *line);
