#include "base/buffer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void grow(struct buffer *buffer, size_t needed)
{
    struct buffer grown = {.size = buffer->size, .capacity = needed < 32 ? 64 : needed * 2};
    grown.data = xreallocarray(NULL, grown.capacity, 1);
    memcpy(grown.data, buffer_text(buffer), buffer->size + 1);
    buffer_wipe(buffer);
    *buffer = grown;
}

static inline void reserve(struct buffer *buffer, size_t extra)
{
    if (!buffer->data || buffer->size + extra >= buffer->capacity)
        grow(buffer, buffer->size + extra + 1);
}

void buffer_add(struct buffer *buffer, struct span bytes)
{
    reserve(buffer, bytes.size);
    if (bytes.size > 0)
        memcpy(buffer->data + buffer->size, bytes.data, bytes.size);
    buffer->size += bytes.size;
    buffer->data[buffer->size] = 0;
}

void buffer_add_byte(struct buffer *buffer, uint8_t byte)
{
    reserve(buffer, 1);
    buffer->data[buffer->size++] = byte;
    buffer->data[buffer->size] = 0;
}

void buffer_add_text(struct buffer *buffer, const char *text)
{
    buffer_add(buffer, span_of(text));
}

void buffer_add_item(struct buffer *buffer, const char *separator, const char *text)
{
    if (buffer->size > 0)
        buffer_add_text(buffer, separator);
    buffer_add_text(buffer, text);
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

void buffer_vprintf(struct buffer *buffer, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    reserve(buffer, 0);
    size_t room = buffer->capacity - buffer->size;
    int length = vsnprintf((char *)buffer->data + buffer->size, room, format, arguments);
    size_t size = length < 0 ? 0 : (size_t)length;
    if (size >= room) {
        reserve(buffer, size);
        vsnprintf((char *)buffer->data + buffer->size, size + 1, format, again);
    }
    va_end(again);
    buffer->size += size;
    buffer->data[buffer->size] = 0;
}

struct span buffer_span(const struct buffer *buffer)
{
    return (struct span){(const uint8_t *)buffer_text(buffer), buffer->size};
}

const char *buffer_text(const struct buffer *buffer)
{
    return buffer->data ? (const char *)buffer->data : "";
}

void buffer_drop_front(struct buffer *buffer, size_t size)
{
    struct span kept = span_after(buffer_span(buffer), size);
    if (kept.size > 0 && buffer->data)
        memmove(buffer->data, kept.data, kept.size);
    buffer_truncate(buffer, kept.size);
}

void buffer_truncate(struct buffer *buffer, size_t size)
{
    if (size < buffer->size && buffer->data) {
        buffer->size = size;
        buffer->data[size] = 0;
    }
}

void buffer_clear(struct buffer *buffer)
{
    buffer_truncate(buffer, 0);
}

char *buffer_release(struct buffer *buffer)
{
    char *text = buffer->data ? (char *)buffer->data : xstrdup("");
    *buffer = (struct buffer){0};
    return text;
}

void buffer_free(struct buffer *buffer)
{
    free(buffer->data);
    *buffer = (struct buffer){0};
}

void buffer_wipe(struct buffer *buffer)
{
    memory_wipe(buffer->data, buffer->capacity);
    buffer_free(buffer);
}
