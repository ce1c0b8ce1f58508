#include "model/binary_value.h"

#include "base/escape.h"
#include "base/text.h"
#include "model/binary_number.h"

size_t binary_value_size(const struct control *control, enum wire_side side)
{
    if (control->type == TYPE_TEXT)
        return control->width;
    for (size_t i = 0; i < control->choice_count; i++) {
        const struct choice *choice = &control->choices[i];
        if (side == WIRE_REQUEST && choice->is_settable)
            return choice->set_code.size / 2;
        if (side == WIRE_REPLY && control->type == TYPE_CHOICE && choice->reads.count > 0)
            return choice->reads.items[0].bytes.size / 2;
    }
    const struct number_shapes *shapes =
        side == WIRE_REPLY ? &control->read_as : &control->written_as;
    for (size_t i = 1; i < shapes->count; i++) {
        if (shapes->items[i].binary.size != shapes->items[0].binary.size)
            return 0;
    }
    return shapes->count > 0 ? shapes->items[0].binary.size : 0;
}

static void add_code(struct buffer *code, struct span bytes, struct span mask)
{
    static const char digits[] = "0123456789ABCDEF";
    for (size_t i = 0; i < bytes.size; i++) {
        unsigned byte = bytes.data[i] & (i < mask.size ? mask.data[i] : 0xFFU);
        buffer_add_byte(code, (uint8_t)digits[byte / 16]);
        buffer_add_byte(code, (uint8_t)digits[byte % 16]);
    }
}

/* With `is_own`, the code is this control's and nothing else, so it may be shown as a number too.
 */
static void from_unlisted_code(struct value *value, const struct control *control, struct span code,
                               bool is_own)
{
    LOCAL_BUFFER(shown);
    code = span_head(code, VALUE_CODE_MAX);
    for (size_t i = 0; i < code.size; i += 2)
        buffer_printf(&shown, "%s%.2s", i ? " " : "", (const char *)code.data + i);
    double number = 0;
    for (size_t i = 0; is_own && i < control->read_as.count; i++) {
        if (binary_number_read(code, &control->read_as.items[i], &number)) {
            buffer_printf(&shown, " = %.14g", number);
            break;
        }
    }
    value_from_unlisted(value, control, span_head(buffer_span(&shown), VALUE_CODE_MAX));
    if (code.size > 0)
        memcpy(value->code, code.data, code.size);
    value->code_size = code.size;
}

void binary_value_from_unlisted(struct value *value, const struct control *control,
                                struct span bytes)
{
    LOCAL_BUFFER(code);
    add_code(&code, bytes, span_of(""));
    from_unlisted_code(value, control, buffer_span(&code), false);
}

enum wire_verdict binary_value_decode(struct value *value, const struct control *control,
                                      enum wire_side side, struct span bytes, bool takes_unlisted)
{
    static const uint8_t nul = 0;
    LOCAL_BUFFER(hex);
    add_code(&hex, bytes, side == WIRE_REPLY ? control->mask : span_of(""));
    struct span code = control->type == TYPE_TEXT
                           ? span_head(bytes, span_find(bytes, (struct span){&nul, 1}, false))
                           : buffer_span(&hex);
    enum wire_verdict verdict = value_code_decode(value, control, side, code, false);
    if (verdict == WIRE_INVALID && takes_unlisted) {
        from_unlisted_code(value, control, buffer_span(&hex), true);
        return WIRE_UNLISTED;
    }
    /* No unasked line of text can pass for a sound frame. */
    return verdict == WIRE_FREE_TEXT ? WIRE_VALUE : verdict;
}

bool binary_value_encode(struct buffer *out, const struct control *control, enum wire_side side,
                         const struct value *value, size_t size)
{
    LOCAL_BUFFER(code);
    struct error ignored;
    size_t start = out->size;
    if (!value_code_encode(&code, control, side, value))
        return false;
    if (control->type != TYPE_TEXT)
        return unescape_hex(out, buffer_text(&code), &ignored) &&
               (size == 0 || out->size - start == size);
    buffer_add(out, span_head(buffer_span(&code), size ? size : code.size));
    while (out->size - start < size)
        buffer_add_byte(out, 0);
    return true;
}
