/* Text with codes in it, such as `00!\x0D`, `C00 [CR]` and `%251POWR%201%0D`. */
#include "base/notation/parts.h"

#include <string.h>

#include "base/escape.h"
#include "base/text.h"

static bool is_control(uint8_t byte)
{
    return byte < ' ';
}

/* What programming languages have beyond the console's escapes: \" \' \015 \u000D. */
static size_t read_foreign_escape(struct span text, uint8_t *byte)
{
    char digits[8];
    text_format(digits, sizeof digits, "%.*s", (int)span_head(text, 6).size,
                (const char *)text.data);
    if (digits[1] == '"' || digits[1] == '\'') {
        *byte = (uint8_t)digits[1];
        return 2;
    }
    if (strspn(digits + 1, "01234567") >= 3 && digits[1] <= '3') {
        *byte = (uint8_t)((digits[1] - '0') * 64 + (digits[2] - '0') * 8 + (digits[3] - '0'));
        return 4;
    }
    return strncmp(digits, "\\u00", 4) == 0 && unescape_hex_pair(span_after(text, 4), byte) ? 6 : 0;
}

/* 0 for a bad one. */
static size_t read_escape(struct buffer *out, struct span text, struct error *error)
{
    uint8_t byte = 0;
    size_t size = read_foreign_escape(text, &byte);
    if (size > 0) {
        buffer_add_byte(out, byte);
        return size;
    }
    char escape[8];
    size = span_head(text, span_starts(text, span_of("\\x"), true) ? 4 : 2).size;
    text_format(escape, sizeof escape, "%.*s", (int)size, (const char *)text.data);
    return unescape(out, escape, error) ? size : 0;
}

/* [CR], (0Dh), <0D>, {CR}. */
static size_t read_bracketed(struct span text, uint8_t *byte)
{
    static const char opening[] = "[(<{";
    static const char closing[] = "])>}";
    const char *kind = memchr(opening, text.data[0], sizeof opening - 1);
    struct span inside = span_after(text, 1);
    if (!kind)
        return 0;
    size_t size = notation_read_code(inside, byte);
    if (size == 0 && inside.size > 2)
        size = unescape_hex_pair(inside, byte);
    return size > 0 && size < inside.size && inside.data[size] == (uint8_t)closing[kind - opening]
               ? size + 2
               : 0;
}

static size_t read_symbol(struct span text, uint8_t *byte)
{
    static const char *const returns[] = {"^M", "\u2190", "\u21B5", "\u23CE", "\u240D", "<Enter>"};
    for (size_t i = 0; i < COUNT_OF(returns); i++) {
        if (span_starts(text, span_of(returns[i]), true)) {
            *byte = '\r';
            return strlen(returns[i]);
        }
    }
    return 0;
}

/* A control, with the spaces, commas and plus signs that set it off from the text. */
static size_t read_control(struct span text, bool follows_code, uint8_t *byte)
{
    size_t gap = 0;
    while (gap < text.size && span_has(span_of(" ,+"), text.data[gap]))
        gap++;
    struct span rest = span_after(text, gap);
    if (rest.size == 0)
        return 0;
    size_t size = read_bracketed(rest, byte);
    size = size ? size : read_symbol(rest, byte);
    if (size > 0)
        return gap + size;
    size = notation_read_code(rest, byte);
    if (size == 0 || !is_control(*byte))
        return 0;
    /* Letters and digits could be the text's own, so they count only as a line end at the end. */
    bool is_line_end = *byte == '\r' || *byte == '\n';
    if (rest.data[0] == '$' || rest.data[0] == '%' || span_starts(rest, span_of("0x"), true))
        return size >= 3 && rest.data[size - 2] == '0' ? gap + size : 0;
    struct span after = span_after(rest, size);
    bool is_last =
        after.size == 0 || span_find(span_head(after, 5), span_of("LF"), true) != SPAN_NOT_FOUND;
    return is_line_end && is_last && (gap > 0 || follows_code || size == 3) ? gap + size : 0;
}

static size_t read_code(struct span text, enum text_codes codes, bool follows_code, uint8_t *byte)
{
    size_t size = unescape_name(text, byte);
    if (size == 0 && codes == CODES_PERCENT && text.data[0] == '%')
        return notation_read_code(text, byte) == 3 ? 3 : 0;
    return size == 0 && codes == CODES_CONTROLS ? read_control(text, follows_code, byte) : size;
}

bool notation_read_text(struct buffer *out, struct span text, enum text_codes codes,
                        struct error *error)
{
    bool follows_code = false;
    for (size_t size = 0; text.size > 0; text = span_after(text, size)) {
        uint8_t byte = 0;
        if (text.data[0] == '\\') {
            if ((size = read_escape(out, text, error)) == 0)
                return false;
            continue;
        }
        size = read_code(text, codes, follows_code, &byte);
        follows_code = size > 0;
        buffer_add_byte(out, size > 0 ? byte : text.data[0]);
        size = size ? size : 1;
        /* Manuals set a code off on both sides. */
        while (follows_code && codes == CODES_CONTROLS && is_control(byte) && size < text.size &&
               text.data[size] == ' ')
            size++;
    }
    return true;
}
