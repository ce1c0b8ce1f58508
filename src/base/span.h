/* A borrowed run of bytes, which may hold any of the 256 values. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct span {
    const uint8_t *data;
    size_t size;
};

#define SPAN_NOT_FOUND SIZE_MAX

bool span_has(struct span bytes, uint8_t byte);
size_t span_find(struct span bytes, struct span wanted, bool any_case);

/* -1 for a byte that is no hex digit. */
int byte_hex_value(uint8_t byte);

/* The rest is inline because decoding calls it for every pattern of every frame. */

/* These four know ASCII alone, whatever the locale. */
static inline uint8_t byte_lower(uint8_t byte)
{
    return byte >= 'A' && byte <= 'Z' ? (uint8_t)(byte - 'A' + 'a') : byte;
}

static inline bool byte_is_digit(uint8_t byte)
{
    return byte >= '0' && byte <= '9';
}

static inline bool byte_is_letter(uint8_t byte)
{
    return byte_lower(byte) >= 'a' && byte_lower(byte) <= 'z';
}

static inline bool byte_is_printable(uint8_t byte)
{
    return byte >= ' ' && byte <= '~';
}

static inline struct span span_of(const char *text)
{
    return (struct span){(const uint8_t *)text, strlen(text)};
}

/* This and span_after() stop at the end of `bytes`. */
static inline struct span span_head(struct span bytes, size_t size)
{
    return (struct span){bytes.data, size < bytes.size ? size : bytes.size};
}

static inline struct span span_after(struct span bytes, size_t offset)
{
    size_t skipped = offset < bytes.size ? offset : bytes.size;
    return skipped ? (struct span){bytes.data + skipped, bytes.size - skipped} : bytes;
}

static inline bool span_starts(struct span bytes, struct span start, bool any_case)
{
    if (start.size > bytes.size)
        return false;
    /* From the end, since a model's requests mostly begin alike. */
    for (size_t i = start.size; i-- > 0;) {
        if (bytes.data[i] != start.data[i] &&
            !(any_case && byte_lower(bytes.data[i]) == byte_lower(start.data[i])))
            return false;
    }
    return true;
}

static inline bool span_same(struct span a, struct span b, bool any_case)
{
    return a.size == b.size && span_starts(a, b, any_case);
}

static inline bool span_equal(struct span a, struct span b)
{
    return span_same(a, b, false);
}

static inline bool span_ends(struct span bytes, struct span end)
{
    return end.size <= bytes.size && span_equal(span_after(bytes, bytes.size - end.size), end);
}
