/* What every test needs: cmocka, a scratch folder, and assertions on text and bytes. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/span.h"

/* A string literal as bytes, NULs included. */
#define BYTES(literal) ((struct span){(const uint8_t *)(literal), sizeof(literal) - 1})

void assert_bytes(struct span actual, struct span expected);
void assert_contains(const char *text, const char *part);
void assert_lacks(const char *text, const char *part);
size_t occurrences(const char *text, const char *part);

/* `name` in a folder that is removed at exit. These results stay valid until then. */
const char *scratch_path(const char *name);
/* Writes the file, and the folders above it, and returns its path. */
const char *scratch_file(const char *name, struct span content);
const char *file_text(const char *path);
