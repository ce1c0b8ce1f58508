#include "base/notation/notation.h"

#include "base/escape.h"

/* The letters <CR> would be read back as the byte. */
static bool starts_plainly(struct span bytes, const char *special)
{
    return byte_is_printable(bytes.data[0]) && !span_has(span_of(special), bytes.data[0]) &&
           unescape_name(bytes, &(uint8_t){0}) == 0;
}

/* `special` are the characters that the notation itself gives a meaning. */
static void write_string(struct buffer *out, struct span bytes, bool is_binary, const char *lead,
                         const char *special)
{
    for (size_t i = 0; i < bytes.size; i++) {
        uint8_t byte = bytes.data[i];
        bool is_outer_space = byte == ' ' && (i == 0 || i + 1 == bytes.size);
        if (!is_binary && starts_plainly(span_after(bytes, i), special) && !is_outer_space)
            buffer_add_byte(out, byte);
        else
            buffer_printf(out, "%s%02X", lead, byte);
    }
}

static void write_netlinx(struct buffer *out, struct span bytes, bool is_binary)
{
    bool is_quoting = false;
    buffer_add_byte(out, '"');
    for (size_t i = 0; i < bytes.size; i++) {
        uint8_t byte = bytes.data[i];
        bool is_plain = !is_binary && starts_plainly(span_after(bytes, i), "'\"\\");
        if (!is_plain || !is_quoting)
            buffer_printf(out, "%s%s%s", is_quoting ? "'" : "", i ? "," : "", is_plain ? "'" : "");
        buffer_printf(out, is_plain ? "%c" : "$%02X", byte);
        is_quoting = is_plain;
    }
    buffer_add_text(out, is_quoting ? "'\"" : "\"");
}

void notation_write(struct buffer *out, enum notation notation, struct span bytes, bool is_binary)
{
    switch (notation) {
    case NOTATION_HEX:
        escape_hex(out, bytes);
        break;
    case NOTATION_BACKSLASH:
        write_string(out, bytes, is_binary, "\\x", "\\\"'");
        break;
    case NOTATION_NETLINX:
        write_netlinx(out, bytes, is_binary);
        break;
    case NOTATION_PERCENT:
        write_string(out, bytes, is_binary, "%", " \"#%&'+,/:;<=>?@[\\]^`{|}~$");
        break;
    case NOTATION_ARRAY:
        for (size_t i = 0; i < bytes.size; i++)
            buffer_printf(out, "%s0x%02X", i ? ", " : "", bytes.data[i]);
        break;
    }
}
