/* The values of a binary model's controls: codes in hex, binary numbers, widths and masks. */
#include "model/load/binary.h"

#include <math.h>
#include <stdlib.h>

#include "base/text.h"
#include "model/binary_number.h"
#include "model/binary_value.h"

struct wire_code binary_code(struct loader *loader, const struct ini_entry *entry, const char *text)
{
    static const char digits[] = "0123456789ABCDEF";
    LOCAL_BUFFER(bytes);
    LOCAL_BUFFER(mask);
    LOCAL_BUFFER(code);
    binary_read_hex(loader, entry, text, &bytes, &mask);
    for (size_t i = 0; i < 2 * bytes.size; i++) {
        int shift = i % 2 ? 0 : 4;
        bool is_given = (mask.data[i / 2] >> shift) & 0xF;
        buffer_add_byte(&code,
                        is_given ? (uint8_t)digits[(bytes.data[i / 2] >> shift) & 0xF] : '?');
    }
    if (code.size == 0 || code.size > VALUE_CODE_MAX)
        loader_fail(loader, entry, "a code has 1 to %d bytes", VALUE_CODE_MAX / 2);
    return (struct wire_code){arena_span(&loader->model->arena, buffer_span(&code)),
                              strchr(text, '?') != NULL};
}

bool binary_read_shape(struct number_shape *shape, char *text)
{
    const char *word = text_next_item(&text, '/');
    const char *after_hex = text_after_word(word, "hex");
    long divisor = 1;
    if (!integer_shape_from_word(&shape->binary, after_hex ? after_hex : word) ||
        (text && !text_to_long(text_trim(text), &divisor)) || divisor < 1 || divisor > MAX_NUMBER)
        return false;
    shape->is_hex = after_hex != NULL;
    shape->digits = 2 * shape->binary.size;
    shape->divisor = (double)divisor;
    for (long power = 10, decimals = 1; decimals <= 4; power *= 10, decimals++)
        shape->decimals = power == divisor ? (size_t)decimals : shape->decimals;
    return true;
}

/* A number counts from the lowest bit of its mask. */
static void shift_down(struct number_shapes *shapes, struct span mask)
{
    for (size_t i = 0; i < shapes->count; i++) {
        struct number_shape *shape = &shapes->items[i];
        int64_t bits = integer_read(shape->binary, mask.data);
        shape->divisor *= (double)(bits & -bits);
    }
}

static void load_mask(const struct reader *reader, struct control *control)
{
    const struct ini_entry *entry = reader_find(reader, "mask");
    if (!entry || reader->loader->has_failed)
        return;
    struct span mask = control->mask = binary_bytes(reader->loader, entry, entry->value);
    bool has_bit = false;
    for (size_t i = 0; i < mask.size; i++)
        has_bit |= mask.data[i] != 0;
    if (!has_bit || control->type == TYPE_TEXT ||
        mask.size != binary_value_size(control, WIRE_REPLY) ||
        (control->type == TYPE_NUMBER && control->read_as.items[0].binary.is_signed)) {
        loader_fail(reader->loader, entry,
                    "a mask picks bits of a choice or an unsigned number, and has as many bytes");
        return;
    }
    shift_down(&control->read_as, mask);
    /* A write is masked only by being shifted into place. */
    shift_down(&control->written_as, mask);
}

static void check_codes(const struct reader *reader, const char *key, const struct control *control,
                        const struct wire_codes *codes)
{
    size_t size = binary_value_size(control, WIRE_REPLY);
    for (size_t i = 0; control->type != TYPE_TEXT && i < codes->count; i++) {
        struct span code = codes->items[i].bytes;
        bool fits = size == 0 || code.size == 2 * size;
        for (size_t j = 0; fits && j < 2 * control->mask.size; j++) {
            int bits = (control->mask.data[j / 2] >> (j % 2 ? 0 : 4)) & 0xF;
            fits = code.data[j] == '?' || (byte_hex_value(code.data[j]) & ~bits) == 0;
        }
        if (!fits)
            loader_fail(reader->loader, reader_find(reader, key),
                        "each code of %s has %zu byte%s%s; %.*s does not", control->name, size,
                        text_plural(size), control->mask.size ? ", within its mask" : "",
                        (int)code.size, (const char *)code.data);
    }
}

static bool holds(const struct control *control, long number)
{
    const struct number_shape *shape = &control->written_as.items[0];
    LOCAL_BUFFER(code);
    return binary_number_write(&code, shape, (double)number) &&
           (control->mask.size == 0 || (double)number * shape->divisor <=
                                           (double)integer_read(shape->binary, control->mask.data));
}

static void check_sizes(const struct reader *reader, const struct control *control)
{
    const struct ini_entry *sets = reader_find(reader, "set-choices");
    check_codes(reader, "no-value", control, &control->no_value);
    for (size_t i = 0; i < control->choice_count; i++) {
        const struct choice *choice = &control->choices[i];
        if (control->kind != KIND_STEP || sets)
            check_codes(reader, "choices", control, &choice->reads);
        if (choice->is_settable &&
            (choice->set_code.size != 2 * binary_value_size(control, WIRE_REQUEST) ||
             span_has(choice->set_code, '?')))
            loader_fail(reader->loader, sets ? sets : reader_find(reader, "choices"),
                        "the codes that set %s must have one size, and no ?", control->name);
    }
    if (control->type == TYPE_NUMBER && control->has_range &&
        !(holds(control, control->min) && holds(control, control->max)))
        loader_fail(reader->loader, reader_find(reader, "range"),
                    "the range of %s does not fit in its number", control->name);
}

void binary_load_values(const struct reader *reader, struct control *control)
{
    struct loader *loader = reader->loader;
    const struct ini_entry *width = reader_find(reader, "width");
    if (!control->is_binary) {
        const struct ini_entry *entry = width ? width : reader_find(reader, "mask");
        if (entry)
            loader_fail(loader, entry, "%s is for a model with a length in [frames]", entry->key);
        return;
    }
    if (control->kind == KIND_SECRET || control->type == TYPE_RESOLUTION ||
        control->type == TYPE_LIST)
        loader_fail(loader, &reader->heading,
                    "a binary model cannot have a secret, a resolution or a list");
    if (width && control->type != TYPE_TEXT)
        loader_fail(loader, width,
                    "width is for a text; other values have the size of their codes");
    control->width = (size_t)reader_number(reader, "width", 0, 1, VALUE_CODE_MAX);
    load_mask(reader, control);
    if (!loader->has_failed)
        check_sizes(reader, control);
}

bool binary_read_sim_value(struct value *value, const struct control *control, const char *text)
{
    const struct choice *choice = control_choice(control, text);
    char *end = NULL;
    double number = strtod(text, &end);
    if (choice)
        value_from_choice(value, choice);
    else if (control->type == TYPE_NUMBER && !*end && fabs(number) <= UINT32_MAX)
        value_from_number(value, control, number);
    else if (control->type == TYPE_TEXT && (!control->width || strlen(text) <= control->width))
        value_from_text(value, text);
    else
        return false;
    LOCAL_BUFFER(code);
    return value_code_encode(&code, control, WIRE_REPLY, value) &&
           value_code_decode(value, control, WIRE_REPLY, buffer_span(&code), false) != WIRE_INVALID;
}
