#include "frame/integer.h"

#include "base/text.h"

bool integer_shape_from_word(struct integer_shape *shape, const char *word)
{
    for (size_t i = 0; i < (size_t)INTEGER_MAX_SIZE * 4; i++) {
        struct integer_shape each = {i / 4 + 1, i & 1, i & 2};
        const char *order = each.is_high_first ? "be" : "le";
        char name[8];
        text_format(name, sizeof name, "%c%zu%s", each.is_signed ? 's' : 'u', each.size * 8,
                    each.size > 1 ? order : "");
        if (text_alike(word, name)) {
            *shape = each;
            return true;
        }
    }
    return false;
}

static int64_t value_count(struct integer_shape shape)
{
    return (int64_t)1 << (8 * shape.size);
}

bool integer_fits(struct integer_shape shape, int64_t number)
{
    int64_t lowest = shape.is_signed ? -value_count(shape) / 2 : 0;
    return number >= lowest && number < lowest + value_count(shape);
}

int64_t integer_read(struct integer_shape shape, const uint8_t *bytes)
{
    int64_t number = 0;
    for (size_t i = 0; i < shape.size; i++)
        number = number * 256 + bytes[shape.is_high_first ? i : shape.size - 1 - i];
    return integer_fits(shape, number) ? number : number - value_count(shape);
}

void integer_write(struct integer_shape shape, uint8_t *bytes, int64_t number)
{
    for (size_t i = 0; i < shape.size; i++)
        bytes[shape.is_high_first ? shape.size - 1 - i : i] =
            (uint8_t)((uint64_t)number >> (8 * i));
}
