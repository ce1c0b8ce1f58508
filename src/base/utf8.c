#include "base/utf8.h"

#include <wchar.h>

size_t utf8_decode(struct span bytes, uint32_t *character)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    if (bytes.size == 0)
        return 0;
    uint8_t first = bytes.data[0];
    if (first < 0x80) {
        *character = first;
        return 1;
    }
    size_t size = first >= 0xF0 ? 4 : first >= 0xE0 ? 3 : 2;
    if (first < 0xC0 || first > 0xF4 || size > bytes.size)
        return 0;
    uint32_t code = first & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((bytes.data[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (bytes.data[i] & 0x3FU);
    }
    if (code < smallest[size] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return 0;
    *character = code;
    return size;
}

size_t utf8_printable_size(struct span bytes)
{
    uint32_t code = 0;
    size_t size = utf8_decode(bytes, &code);
    bool is_control = code < 0x20 || (code >= 0x7F && code < 0xA0);
    bool reorders_text = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    return is_control || reorders_text ? 0 : size;
}

bool utf8_starts_character(char byte)
{
    return ((uint8_t)byte & 0xC0) != 0x80;
}

size_t utf8_length(const char *text)
{
    size_t length = 0;
    for (; *text; text++)
        length += utf8_starts_character(*text);
    return length;
}

size_t utf8_valid_size(struct span bytes)
{
    uint32_t character = 0;
    for (size_t at = 0, size = 0; at < bytes.size; at += size) {
        size = bytes.data[at] < 0x80 ? 1 : utf8_decode(span_after(bytes, at), &character);
        if (size == 0)
            return at;
    }
    return bytes.size;
}

bool utf8_is_valid(struct span bytes)
{
    return utf8_valid_size(bytes) == bytes.size;
}

bool utf8_is_printable(struct span bytes)
{
    for (size_t size = 0; (size = utf8_printable_size(bytes)) > 0;)
        bytes = span_after(bytes, size);
    return bytes.size == 0;
}

size_t utf8_columns(const char *text)
{
    size_t columns = 0;
    for (struct span rest = span_of(text); rest.size > 0;) {
        uint32_t character = 0;
        size_t size = utf8_decode(rest, &character);
        int width = size > 1 ? wcwidth((wchar_t)character) : 1;
        columns += width < 0 ? 1 : (size_t)width;
        rest = span_after(rest, size > 0 ? size : 1);
    }
    return columns;
}
