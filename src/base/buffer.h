/* A growing run of bytes that is always NUL-terminated, so it also builds text. Start with {0}. */
#pragma once

#include <stdarg.h>

#include "base/alloc.h"
#include "base/span.h"

struct buffer {
    uint8_t *data;
    size_t size;
    size_t capacity;
};

void buffer_add(struct buffer *buffer, struct span bytes);
void buffer_add_byte(struct buffer *buffer, uint8_t byte);
void buffer_add_text(struct buffer *buffer, const char *text);
/* Adds `separator` first, unless the buffer is empty. */
void buffer_add_item(struct buffer *buffer, const char *separator, const char *text);
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2);
void buffer_vprintf(struct buffer *buffer, const char *format, va_list arguments) VPRINTF_LIKE(2);

/* Both are valid until the buffer next changes. */
struct span buffer_span(const struct buffer *buffer);
const char *buffer_text(const struct buffer *buffer);

void buffer_drop_front(struct buffer *buffer, size_t size);
void buffer_truncate(struct buffer *buffer, size_t size);
void buffer_clear(struct buffer *buffer);
/* Hands the text to the caller, who frees it, and leaves the buffer empty. */
char *buffer_release(struct buffer *buffer);
void buffer_free(struct buffer *buffer);
/* Zeroes it first, for one that has held a secret. Growing zeroes the old memory too. */
void buffer_wipe(struct buffer *buffer);

/* Declares an empty buffer that is wiped and freed when its block ends. */
#define LOCAL_BUFFER(name) __attribute__((cleanup(buffer_wipe))) struct buffer name = {0}
