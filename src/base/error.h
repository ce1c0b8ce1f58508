/* Why something failed, as a sentence for the user. The text is safe to write to a terminal. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>

#include "base/alloc.h"

struct error {
    char message[1024];
    bool has_place; /* the message starts with FILE:LINE: */
};

/* Each returns false, so that a failing function can end with `return error_set(...)`. */
bool error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2);
bool error_vset(struct error *error, const char *format, va_list arguments) VPRINTF_LIKE(2);
/* Puts "FILE:LINE: " before the message that `error` holds. */
bool error_locate(struct error *error, const char *path, size_t line);
/* error_set(), then error_locate(). */
#define error_at(error, path, line, ...) \
    (error_set(error, __VA_ARGS__), error_locate(error, path, line))
