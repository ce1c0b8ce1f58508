/* Lists such as `30 30 21 0D`, `{0x30, 0x30}`, `'00!',$0D` and `"C00" + Chr(13)`. */
#include "base/notation/parts.h"

#include <string.h>

#include "base/escape.h"
#include "base/text.h"

static size_t digit_count(struct span text, int base)
{
    size_t count = 0;
    while (count < text.size && byte_hex_value(text.data[count]) >= 0 &&
           byte_hex_value(text.data[count]) < base)
        count++;
    return count;
}

static bool read_byte(struct span digits, int base, uint8_t *byte)
{
    int number = 0;
    for (size_t i = 0; i < digits.size && number <= UINT8_MAX; i++)
        number = number * base + byte_hex_value(digits.data[i]);
    *byte = (uint8_t)number;
    return digits.size > 0 && number <= UINT8_MAX;
}

static size_t read_marked_number(struct span text, uint8_t *byte)
{
    static const struct {
        const char *before;
        const char *after;
        int base;
        size_t most_digits;
    } marks[] = {
        {"0x", "", 16, 2},     {"$", "", 16, 2},       {"#$", "", 16, 2}, {"&h", "", 16, 2},
        {"\\x", "", 16, 2},    {"%", "", 16, 2},       {"#", "", 10, 3},  {"chr(", ")", 10, 3},
        {"chr$(", ")", 10, 3}, {"chr(0x", ")", 16, 2}, {"", "h", 16, 3},  {"", "(hex)", 16, 2},
    };
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        struct span before = span_of(marks[i].before);
        struct span after = span_of(marks[i].after);
        struct span rest = span_after(text, before.size);
        size_t count = digit_count(span_head(rest, marks[i].most_digits), marks[i].base);
        if (span_starts(text, before, true) && span_starts(span_after(rest, count), after, true) &&
            read_byte(span_head(rest, count), marks[i].base, byte))
            return before.size + count + after.size;
    }
    return 0;
}

static size_t read_name(struct span text, uint8_t *byte)
{
    size_t skipped = span_starts(text, span_of("vb"), true) ? 2 : 0;
    text = span_after(text, skipped);
    for (size_t size = text.size < 3 ? text.size : 3; size >= 2; size--) {
        char name[8];
        text_format(name, sizeof name, "<%.*s>", (int)size, (const char *)text.data);
        /* FF is a number far more often than a form feed. */
        if (digit_count(text, 16) < size && unescape_name(span_of(name), byte) == size + 2)
            return skipped + size;
    }
    return 0;
}

size_t notation_read_code(struct span text, uint8_t *byte)
{
    size_t size = read_marked_number(text, byte);
    return size > 0 ? size : read_name(text, byte);
}

static size_t read_string(struct buffer *out, struct span text)
{
    static const char *const quotes[][2] = {
        {"\"", "\""}, {"'", "'"},           {"b\"", "\""},
        {"b'", "'"},  {"\u201C", "\u201D"}, {"\u2018", "\u2019"},
    };
    size_t i = 0;
    while (i < COUNT_OF(quotes) && !span_starts(text, span_of(quotes[i][0]), false))
        i++;
    if (i == COUNT_OF(quotes))
        return 0;
    struct span close = span_of(quotes[i][1]);
    struct span rest = span_after(text, strlen(quotes[i][0]));
    size_t size = 0;
    while (size < rest.size && !span_starts(span_after(rest, size), close, false))
        size += rest.data[size] == '\\' ? 2 : 1;
    struct error unused;
    if (size >= rest.size ||
        !notation_read_text(out, span_head(rest, size), CODES_ESCAPES, &unused))
        return 0;
    return text.size - rest.size + size + close.size;
}

static bool ends_word(struct span rest)
{
    return rest.size == 0 || !(byte_is_letter(rest.data[0]) || byte_is_digit(rest.data[0]));
}

/* Hex may run on without spaces, in pairs. */
static size_t read_bare(struct buffer *out, struct span text, int base)
{
    size_t count = digit_count(text, base);
    size_t step = base == 16 && count > 1 ? 2 : count;
    uint8_t byte = 0;
    if (count == 0 || count % step != 0 || step > 3 || !ends_word(span_after(text, count)))
        return 0;
    for (size_t at = 0; at < count; at += step) {
        if (!read_byte(span_head(span_after(text, at), step), base, &byte))
            return 0;
        buffer_add_byte(out, byte);
    }
    return count;
}

static size_t read_item(struct buffer *out, struct span text, int base, struct list_parts *parts)
{
    uint8_t byte = 0;
    size_t size = read_string(out, text);
    if (size > 0) {
        parts->strings++;
    } else if (span_starts(text, span_of("0x"), true) &&
               (size = read_bare(out, span_after(text, 2), 16)) > 0) {
        size += 2;
        parts->marked++;
    } else if ((size = notation_read_code(text, &byte)) > 0 &&
               (ends_word(span_after(text, size)) ||
                notation_read_code(span_after(text, size), &(uint8_t){0}) > 0)) {
        buffer_add_byte(out, byte);
        parts->marked++;
    } else if ((size = read_bare(out, text, base)) > 0) {
        parts->bare++;
        parts->padded += size == 2 && text.data[0] == '0';
    }
    return size;
}

static size_t separator_size(struct span text)
{
    if (span_starts(text, span_of("\u00A0"), false))
        return 2;
    return span_has(span_of(" \t\r\n,;:.-+&|()[]{}<>"), text.data[0]);
}

bool notation_read_list(struct buffer *out, struct span text, int base, struct list_parts *parts)
{
    *parts = (struct list_parts){0};
    for (size_t size = 0; text.size > 0; text = span_after(text, size)) {
        size_t before = out->size;
        if ((size = read_item(out, text, base, parts)) > 0)
            continue;
        buffer_truncate(out, before);
        if ((size = separator_size(text)) == 0)
            return false;
    }
    return out->size > 0;
}
