#include "base/span.h"

#include <string.h>

struct span span_of(const char *text)
{
    return (struct span){(const uint8_t *)text, strlen(text)};
}

struct span span_head(struct span bytes, size_t size)
{
    return (struct span){bytes.data, size < bytes.size ? size : bytes.size};
}

struct span span_after(struct span bytes, size_t offset)
{
    size_t skipped = offset < bytes.size ? offset : bytes.size;
    return skipped ? (struct span){bytes.data + skipped, bytes.size - skipped} : bytes;
}

bool span_equal(struct span a, struct span b)
{
    return span_same(a, b, false);
}

bool span_same(struct span a, struct span b, bool any_case)
{
    return a.size == b.size && span_starts(a, b, any_case);
}

bool span_starts(struct span bytes, struct span start, bool any_case)
{
    if (start.size > bytes.size)
        return false;
    for (size_t i = 0; i < start.size; i++) {
        if (bytes.data[i] != start.data[i] &&
            !(any_case && byte_lower(bytes.data[i]) == byte_lower(start.data[i])))
            return false;
    }
    return true;
}

bool span_ends(struct span bytes, struct span end)
{
    return end.size <= bytes.size && span_equal(span_after(bytes, bytes.size - end.size), end);
}

bool span_has(struct span bytes, uint8_t byte)
{
    return bytes.size > 0 && memchr(bytes.data, byte, bytes.size) != NULL;
}

size_t span_find(struct span bytes, struct span wanted, bool any_case)
{
    for (size_t at = 0; at + wanted.size <= bytes.size; at++) {
        if (span_starts(span_after(bytes, at), wanted, any_case))
            return at;
    }
    return SPAN_NOT_FOUND;
}

bool byte_is_digit(uint8_t byte)
{
    return byte >= '0' && byte <= '9';
}

bool byte_is_letter(uint8_t byte)
{
    return byte_lower(byte) >= 'a' && byte_lower(byte) <= 'z';
}

bool byte_is_printable(uint8_t byte)
{
    return byte >= ' ' && byte <= '~';
}

uint8_t byte_lower(uint8_t byte)
{
    return byte >= 'A' && byte <= 'Z' ? (uint8_t)(byte - 'A' + 'a') : byte;
}

int byte_hex_value(uint8_t byte)
{
    if (byte_is_digit(byte))
        return byte - '0';
    uint8_t lower = byte_lower(byte);
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}
