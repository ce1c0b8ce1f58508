#include "base/span.h"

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

int byte_hex_value(uint8_t byte)
{
    if (byte_is_digit(byte))
        return byte - '0';
    uint8_t lower = byte_lower(byte);
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}
