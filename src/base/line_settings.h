/* A serial line's speed, data bits, parity and stop bits. */
#pragma once

#include "base/clock.h"
#include "base/error.h"

enum parity {
    PARITY_NONE,
    PARITY_EVEN,
    PARITY_ODD,
};

struct line_settings {
    unsigned baud;
    unsigned data_bits;
    enum parity parity;
    unsigned stop_bits;
};

#define LINE_DEFAULT ((struct line_settings){9600, 8, PARITY_NONE, 1})

/* The longest pause that an adapter puts between bytes which followed each other on the wire. An
 * FTDI passes them on every 16 ms, and this allows for one late batch. */
#define LINE_BATCH_GAP (40 * MILLISECOND)

bool line_parse_baud(unsigned *baud, const char *text, struct error *error);
/* Reads "8N1" and leaves the speed as it is. */
bool line_parse_shape(struct line_settings *line, const char *text, struct error *error);
/* Whether they differ in speed at most. */
bool line_is_same_shape(const struct line_settings *a, const struct line_settings *b);
/* "9600 8N1". Returns `out`. */
const char *line_describe(const struct line_settings *line, char *out, size_t capacity);
#define LINE_TEXT(line) line_describe(line, (char[24]){0}, 24)
/* How long the wire takes to carry `size` bytes. */
usec line_duration(const struct line_settings *line, size_t size);
