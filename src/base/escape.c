#include "base/escape.h"

#include <string.h>

#include "base/text.h"
#include "base/utf8.h"

static const char *const control_names[] = {
    "<NUL>", "<SOH>", "<STX>", "<ETX>", "<EOT>", "<ENQ>", "<ACK>", "<BEL>",
    "<BS>",  "<TAB>", "<LF>",  "<VT>",  "<FF>",  "<CR>",  "<SO>",  "<SI>",
    "<DLE>", "<DC1>", "<DC2>", "<DC3>", "<DC4>", "<NAK>", "<SYN>", "<ETB>",
    "<CAN>", "<EM>",  "<SUB>", "<ESC>", "<FS>",  "<GS>",  "<RS>",  "<US>",
};

static void add_hex_pair(struct buffer *out, uint8_t byte)
{
    static const uint8_t digits[] = "0123456789ABCDEF";
    const uint8_t pair[] = {digits[byte >> 4], digits[byte & 15]};
    buffer_add(out, (struct span){pair, sizeof pair});
}

static void add_escape(struct buffer *out, uint8_t byte)
{
    if (byte == '\r' || byte == '\n' || byte == '\\') {
        buffer_add_text(out, byte == '\r' ? "\\r" : byte == '\n' ? "\\n" : "\\\\");
        return;
    }
    buffer_add_text(out, "\\x");
    add_hex_pair(out, byte);
}

void escape_bytes(struct buffer *out, struct span bytes)
{
    for (size_t i = 0; i < bytes.size; i++) {
        uint8_t byte = bytes.data[i];
        uint8_t named = 0;
        /* The letters <CR> on the wire must not look like the byte. */
        if (!byte_is_printable(byte) || byte == '\\' || unescape_name(span_after(bytes, i), &named))
            add_escape(out, byte);
        else
            buffer_add_byte(out, byte);
    }
}

void escape_hex(struct buffer *out, struct span bytes)
{
    for (size_t i = 0; i < bytes.size; i++) {
        if (i > 0)
            buffer_add_byte(out, ' ');
        add_hex_pair(out, bytes.data[i]);
    }
}

void escape_unprintable(struct buffer *out, struct span text)
{
    while (text.size > 0) {
        size_t size = utf8_printable_size(text);
        if (size > 0)
            buffer_add(out, span_head(text, size));
        else
            add_escape(out, text.data[0]);
        text = span_after(text, size ? size : 1);
    }
}

void escape_copy(char *out, size_t capacity, const char *text)
{
    LOCAL_BUFFER(safe);
    escape_unprintable(&safe, span_of(text ? text : ""));
    text_copy(out, capacity, buffer_text(&safe));
}

size_t unescape_name(struct span text, uint8_t *byte)
{
    if (text.size == 0 || text.data[0] != '<')
        return 0;
    for (size_t code = 0; code < COUNT_OF(control_names); code++) {
        struct span name = span_of(control_names[code]);
        if (span_starts(text, name, true)) {
            *byte = (uint8_t)code;
            return name.size;
        }
    }
    return 0;
}

size_t unescape_hex_pair(struct span text, uint8_t *byte)
{
    if (text.size < 2 || byte_hex_value(text.data[0]) < 0 || byte_hex_value(text.data[1]) < 0)
        return 0;
    *byte = (uint8_t)(byte_hex_value(text.data[0]) * 16 + byte_hex_value(text.data[1]));
    return 2;
}

/* The length of the backslash escape that `text` starts with, or 0 for a bad one. */
static size_t read_escape(struct span text, uint8_t *byte)
{
    static const char letters[] = "rnte0\\";
    static const uint8_t meanings[] = {'\r', '\n', '\t', 0x1B, 0, '\\'};
    if (text.size < 2)
        return 0;
    if (byte_lower(text.data[1]) == 'x')
        return unescape_hex_pair(span_after(text, 2), byte) ? 4 : 0;
    const char *letter = strchr(letters, text.data[1]);
    if (!letter)
        return 0;
    *byte = meanings[letter - letters];
    return 2;
}

bool unescape(struct buffer *out, const char *text, struct error *error)
{
    for (struct span rest = span_of(text); rest.size > 0;) {
        uint8_t byte = rest.data[0];
        bool is_escape = byte == '\\';
        size_t size = is_escape ? read_escape(rest, &byte) : unescape_name(rest, &byte);
        if (is_escape && size == 0)
            return error_set(error,
                             "bad escape at '%.4s': use \\r, \\n, \\t, \\xHH with two hex digits, "
                             "or \\\\ for a backslash",
                             (const char *)rest.data);
        buffer_add_byte(out, byte);
        rest = span_after(rest, size ? size : 1);
    }
    return true;
}

static size_t hex_mark_size(struct span text)
{
    static const char *const marks[] = {"0x", "\\x", "$", "%"};
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (span_starts(text, span_of(marks[i]), true))
            return strlen(marks[i]);
    }
    return 0;
}

bool unescape_hex(struct buffer *out, const char *text, struct error *error)
{
    for (struct span rest = span_of(text); rest.size > 0;) {
        if (span_has(span_of(" \t,"), rest.data[0])) {
            rest = span_after(rest, 1);
            continue;
        }
        struct span digits = span_after(rest, hex_mark_size(rest));
        uint8_t byte = 0;
        if (!unescape_hex_pair(digits, &byte))
            return error_set(error, "bad hex at '%.8s': write each byte as two digits, as in 7E 0D",
                             (const char *)rest.data);
        buffer_add_byte(out, byte);
        rest = span_after(digits, 2 + span_starts(span_after(digits, 2), span_of("h"), true));
    }
    return true;
}
