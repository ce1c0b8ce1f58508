/* Reads a text file however it was saved: UTF-8 or UTF-16 with or without a byte-order mark, or
 * Windows-1252, with any line ends. The result is UTF-8 with LF. The file may hold a password, so
 * no other copy stays in memory. */
#pragma once

#include "base/buffer.h"
#include "base/error.h"

enum {
    TEXTFILE_LIMIT = 1024 * 1024
};

bool textfile_read(struct buffer *text, const char *path, struct error *error);
/* `path` only names the bytes in an error. */
bool textfile_decode(struct buffer *text, struct span bytes, const char *path, struct error *error);
/* Adds UTF-8 lines to the file, which may be new, in its own encoding and with its own line ends.
 * An empty line stands before them. What the file held stays byte for byte, also on failure. */
bool textfile_append(const char *path, const char *lines, struct error *error);
