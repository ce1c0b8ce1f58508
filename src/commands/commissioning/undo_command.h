/* The command line that applies an undo file. */
#pragma once

#include "base/buffer.h"
#include "commands/common/options.h"

/* Appends the command that applies the file: for a shell with the link's `options`, or for the
 * console with NULL. */
void undo_command(struct buffer *out, const char *path, const struct options *options);
