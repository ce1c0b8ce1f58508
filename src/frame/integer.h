/* Whole numbers as bytes, in either order. */
#pragma once

#include "base/span.h"

enum {
    INTEGER_MAX_SIZE = 4
};

struct integer_shape {
    size_t size;
    bool is_signed;
    bool is_high_first;
};

/* Reads a name such as u8, s16le or u32be. */
bool integer_shape_from_word(struct integer_shape *shape, const char *word);
bool integer_fits(struct integer_shape shape, int64_t number);
/* `bytes` has room for the shape's size. */
int64_t integer_read(struct integer_shape shape, const uint8_t *bytes);
void integer_write(struct integer_shape shape, uint8_t *bytes, int64_t number);
