#include "model/value_code.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "base/utf8.h"
#include "model/binary_number.h"
#include "model/other_codes.h"

#define DIGITS "0123456789"

enum {
    MAX_DIGITS = 9
};

static struct span skip_spaces(struct span bytes)
{
    while (bytes.size > 0 && bytes.data[0] == ' ')
        bytes = span_after(bytes, 1);
    return bytes;
}

static bool take_byte(struct span *rest, uint8_t byte)
{
    if (rest->size == 0 || byte_lower(rest->data[0]) != byte)
        return false;
    *rest = span_after(*rest, 1);
    return true;
}

/* Takes exactly `count` digits, or with 0 as many as there are. */
static bool take_digits(struct span *rest, size_t count, int base, double *number)
{
    size_t taken = 0;
    *number = 0;
    for (; taken < rest->size && taken < (count ? count : MAX_DIGITS); taken++) {
        int digit = byte_hex_value(rest->data[taken]);
        if (digit < 0 || digit >= base)
            break;
        *number = *number * base + digit;
    }
    *rest = span_after(*rest, taken);
    return count ? taken == count : taken > 0;
}

static bool read_number(struct span code, const struct number_shape *shape, bool may_be_negative,
                        double *number)
{
    if (shape->binary.size > 0)
        return binary_number_read(code, shape, number);
    struct span rest = shape->digits ? code : skip_spaces(code);
    bool is_negative = (shape->has_sign || may_be_negative) && take_byte(&rest, '-');
    if (shape->has_sign && !is_negative && !take_byte(&rest, '+'))
        return false;
    if (!take_digits(&rest, shape->digits, shape->is_hex ? 16 : 10, number))
        return false;
    double part = 0;
    if (shape->has_minutes) {
        if (!take_digits(&rest, 2, 10, &part) || part >= 60)
            return false;
        *number += part / 60;
    } else if (shape->decimals > 0) {
        if (!take_byte(&rest, '.') || !take_digits(&rest, shape->decimals, 10, &part))
            return false;
        *number += part / pow(10, (double)shape->decimals);
    }
    *number = is_negative ? -*number : *number;
    return rest.size == 0;
}

static bool decode_number(struct value *value, const struct control *control, enum wire_side side,
                          struct span code)
{
    const struct number_shapes *shapes =
        side == WIRE_REPLY ? &control->read_as : &control->written_as;
    for (size_t i = 0; i < shapes->count; i++) {
        double number = 0;
        if (!read_number(code, &shapes->items[i], control->min < 0 || control->range_varies,
                         &number))
            continue;
        /* A reply may lead with spaces or have a negative zero. A projector need not take them. */
        if (side == WIRE_REQUEST && (code.data[0] == ' ' || (code.data[0] == '-' && number == 0)))
            return false;
        if (control->has_range && !control->range_varies &&
            (number < (double)control->min || number > (double)control->max))
            return false;
        value_from_number(value, control, number);
        return true;
    }
    return false;
}

static bool codes_have(const struct wire_codes *codes, struct span code, bool any_case)
{
    for (size_t i = 0; i < codes->count; i++) {
        const struct wire_code *known = &codes->items[i];
        if (known->is_glob
                ? utf8_is_printable(code) && text_glob(known->bytes, skip_spaces(code), any_case)
                : span_same(known->bytes, code, any_case))
            return true;
    }
    return false;
}

static const struct choice *find_choice(const struct control *control, enum wire_side side,
                                        struct span code, bool any_case)
{
    for (size_t i = 0; i < control->choice_count; i++) {
        const struct choice *choice = &control->choices[i];
        if (side == WIRE_REPLY ? codes_have(&choice->reads, code, any_case)
                               : choice->is_settable && span_same(choice->set_code, code, any_case))
            return choice;
    }
    return NULL;
}

static void copy_text(struct value *value, struct span code)
{
    char text[VALUE_CODE_MAX + 1];
    text_format(text, sizeof text, "%.*s", (int)code.size, (const char *)code.data);
    value_from_text(value, text_trim(text));
}

static enum wire_verdict decode_resolution(struct value *value, struct span code)
{
    double width = 0;
    double height = 0;
    struct span rest = skip_spaces(code);
    if (!take_digits(&rest, 0, 10, &width) || !take_byte(&rest, 'x'))
        return WIRE_INVALID;
    rest = skip_spaces(rest);
    if (!take_digits(&rest, 0, 10, &height) || rest.size > 0)
        return WIRE_INVALID;
    value_from_text(value, "");
    text_format(value->text, sizeof value->text, "%.0fx%.0f", width, height);
    return width > 0 && height > 0 ? WIRE_VALUE : WIRE_NO_VALUE;
}

static bool is_word(struct span code)
{
    for (size_t i = 0; i < code.size; i++) {
        uint8_t byte = code.data[i];
        if (!byte_is_letter(byte) &&
            (i == 0 || (!byte_is_digit(byte) && !span_has(span_of(" -+/"), byte))))
            return false;
    }
    return code.size >= 2;
}

static bool has_only(struct span code, const char *bytes)
{
    for (size_t i = 0; i < code.size; i++) {
        if (!span_has(span_of(bytes), code.data[i]))
            return false;
    }
    return code.size > 0;
}

/* Whether `code` is spelled as a listed one is: as a number of the same width, as a word, or as a
 * ratio such as "16:9". */
static bool is_spelled_like(struct span listed, struct span code)
{
    if (has_only(listed, DIGITS))
        return code.size == listed.size && has_only(code, DIGITS "ABCDEF");
    if (has_only(listed, DIGITS ":."))
        return has_only(code, DIGITS ":.") && !has_only(code, DIGITS);
    return is_word(code) || (listed.size == 1 && code.size == 1 && byte_is_letter(code.data[0]));
}

static bool resembles_a_choice(const struct control *control, struct span code, bool has_same_size)
{
    for (size_t i = 0; i < control->choice_count; i++) {
        const struct wire_codes *reads = &control->choices[i].reads;
        for (size_t j = 0; j < reads->count; j++) {
            struct span listed = reads->items[j].bytes;
            if ((!has_same_size || code.size == listed.size) && is_spelled_like(listed, code))
                return true;
        }
    }
    return false;
}

static struct span next_word(struct span *rest)
{
    struct span word = span_head(*rest, span_find(*rest, span_of(" "), false));
    *rest = skip_spaces(span_after(*rest, word.size));
    return word;
}

/* A name has at least one word, and goes on until one that could be a code: "30 Lectern PC A0". */
static bool take_name(struct buffer *names, struct span *rest, const struct control *of)
{
    *rest = skip_spaces(*rest);
    struct span name = next_word(rest);
    for (struct span after = *rest, word; (word = next_word(&after)).size > 0; *rest = after) {
        if (find_choice(of, WIRE_REPLY, word, false) ||
            (has_only(word, DIGITS "ABCDEF") && resembles_a_choice(of, word, true)))
            break;
        name.size = (size_t)(word.data + word.size - name.data);
    }
    buffer_add(names, name);
    buffer_add_byte(names, '\0');
    return name.size > 0 && utf8_is_printable(name);
}

/* An item that the model lacks becomes "unknown-" and its code, and gives the list a mismatch. */
static bool read_list(struct value *value, const struct control *list, struct span code,
                      bool any_case)
{
    const struct control *of = list->list_of;
    LOCAL_BUFFER(words);
    LOCAL_BUFFER(names);
    enum mismatch mismatch = MISMATCH_NONE;
    for (struct span rest = skip_spaces(code); rest.size > 0; rest = skip_spaces(rest)) {
        /* Some units leave the spaces out, so take the longest code that fits. */
        struct span item = span_head(rest, span_find(rest, span_of(" "), false));
        const struct choice *choice = NULL;
        size_t size = item.size;
        while (size > 0 && !(choice = find_choice(of, WIRE_REPLY, span_head(rest, size), any_case)))
            size--;
        choice = list->lists_names && size < item.size ? NULL : choice;
        if (!choice && !resembles_a_choice(of, item, list->lists_names))
            return false;
        buffer_add_item(&words, " ", choice ? choice->word : "unknown-");
        if (!choice) {
            buffer_add(&words, item);
            mismatch = MISMATCH_UNKNOWN;
        }
        rest = span_after(rest, choice ? size : item.size);
        if (list->lists_names && !take_name(&names, &rest, of))
            return false;
    }
    value_from_text(value, buffer_text(&words));
    value->mismatch = mismatch;
    if (words.size == 0 || words.size + names.size >= VALUE_TEXT_MAX)
        return false;
    if (names.size > 0)
        memcpy(value->text + words.size + 1, buffer_span(&names).data, names.size);
    return true;
}

/* With `characters`, the text has a set length and alphabet. A masked secret passes too. */
static enum wire_verdict decode_text(struct value *value, const struct control *control,
                                     struct span code)
{
    if (!utf8_is_printable(code) ||
        (control->has_range && ((long)code.size < control->min || (long)code.size > control->max)))
        return WIRE_INVALID;
    for (size_t i = 0; *control->characters && i < code.size; i++) {
        if (!strchr(control->characters, code.data[i]) &&
            !(control->kind == KIND_SECRET && code.data[i] == WIRE_MASK))
            return WIRE_INVALID;
    }
    copy_text(value, code);
    if (*value->text == '\0')
        return WIRE_NO_VALUE;
    return *control->characters ? WIRE_VALUE : WIRE_FREE_TEXT;
}

static enum wire_verdict decode_by_type(struct value *value, const struct control *control,
                                        enum wire_side side, struct span code, bool any_case)
{
    const struct choice *choice = find_choice(control, side, code, any_case);
    const struct other_code *other =
        choice ? NULL : other_codes_find(control, side, code, any_case);
    if (choice || other) {
        value_from_choice(value, choice ? choice : other->choice);
        if (other && side == WIRE_REQUEST)
            value->set_code = other->bytes;
        return WIRE_VALUE;
    }
    if (side == WIRE_REPLY && codes_have(&control->no_value, code, any_case))
        return WIRE_NO_VALUE;
    if (side == WIRE_REQUEST && control->kind == KIND_STEP)
        return WIRE_INVALID;
    switch (control->type) {
    case TYPE_NUMBER:
        return decode_number(value, control, side, code) ? WIRE_VALUE : WIRE_INVALID;
    case TYPE_CHOICE:
        if (side == WIRE_REQUEST || !control->keeps_other_words || !is_word(code))
            return WIRE_INVALID;
        copy_text(value, code);
        return WIRE_FREE_TEXT;
    case TYPE_TEXT:
        return decode_text(value, control, code);
    case TYPE_RESOLUTION:
        return decode_resolution(value, code);
    case TYPE_LIST:
        return read_list(value, control, code, any_case) && !value->mismatch ? WIRE_VALUE
                                                                             : WIRE_INVALID;
    case TYPE_NONE:
    case TYPE_ERRORS:
        break;
    }
    return WIRE_INVALID;
}

static void keep_code(struct value *value, struct span code)
{
    memcpy(value->code, code.data, code.size);
    value->code_size = code.size;
}

enum wire_verdict value_code_decode(struct value *value, const struct control *control,
                                    enum wire_side side, struct span code, bool any_case)
{
    if (code.size > VALUE_CODE_MAX)
        return WIRE_INVALID;
    value->mismatch = MISMATCH_NONE;
    enum wire_verdict verdict = decode_by_type(value, control, side, code, any_case);
    if (verdict != WIRE_INVALID && side == WIRE_REPLY && code.size > 0)
        keep_code(value, code);
    return verdict;
}

enum wire_verdict value_code_decode_unlisted(struct value *value, const struct control *control,
                                             struct span code, bool any_case)
{
    if (code.size > VALUE_CODE_MAX)
        return WIRE_INVALID;
    if (control->type == TYPE_LIST && read_list(value, control, code, any_case)) {
        keep_code(value, code);
        return WIRE_VALUE;
    }
    bool has_form = control->type == TYPE_CHOICE && resembles_a_choice(control, code, true);
    for (size_t i = 0; !has_form && i < control->read_as.count; i++)
        has_form = read_number(code, &control->read_as.items[i], true, &(double){0});
    if (!has_form)
        return WIRE_INVALID;
    value_from_unlisted(value, control, skip_spaces(code));
    return WIRE_UNLISTED;
}

bool value_code_is_plausible(const struct control *control, struct span code)
{
    if (control->type == TYPE_CHOICE)
        return resembles_a_choice(control, code, false);
    return control->type == TYPE_NUMBER && has_only(code, DIGITS "+-. ") && !has_only(code, "+-. ");
}

static void encode_number(struct buffer *out, const struct number_shape *shape, double number)
{
    double scale = shape->has_minutes ? 60 : pow(10, (double)shape->decimals);
    unsigned long scaled = (unsigned long)lround(fabs(number) * scale);
    unsigned long whole = scaled / (unsigned long)scale;
    unsigned long part = scaled % (unsigned long)scale;
    if (number < 0 || shape->has_sign)
        buffer_add_byte(out, number < 0 ? '-' : '+');
    buffer_printf(out, shape->is_hex ? "%0*lX" : "%0*lu", (int)shape->digits, whole);
    if (shape->has_minutes)
        buffer_printf(out, "%02lu", part);
    else if (shape->decimals > 0)
        buffer_printf(out, ".%0*lu", (int)shape->decimals, part);
}

static bool encode_first(struct buffer *out, const struct wire_codes *codes)
{
    for (size_t i = 0; i < codes->count; i++) {
        if (!codes->items[i].is_glob) {
            buffer_add(out, codes->items[i].bytes);
            return true;
        }
    }
    return false;
}

bool value_code_encode(struct buffer *out, const struct control *control, enum wire_side side,
                       const struct value *value)
{
    if (!value)
        return side == WIRE_REPLY && encode_first(out, &control->no_value);
    if (side == WIRE_REPLY && value->code_size > 0) {
        buffer_add(out, value_code(value));
    } else if (value->choice && side == WIRE_REPLY) {
        return encode_first(out, &value->choice->reads);
    } else if (value->choice) {
        buffer_add(out, value->set_code);
        return value->choice->is_settable;
    } else if (control->type == TYPE_NUMBER && control->is_binary) {
        return binary_number_write(out, &control->written_as.items[0], value->number);
    } else if (control->type == TYPE_NUMBER) {
        encode_number(out, &control->written_as.items[0], value->number);
    } else {
        buffer_add_text(out, value->text);
    }
    return true;
}
