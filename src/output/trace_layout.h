/* Lays a record out in aligned columns, for the screen and for standard output alike. */
#pragma once

#include "base/buffer.h"
#include "protocol/record.h"

enum column {
    COLUMN_TIME,
    COLUMN_DIRECTION,
    COLUMN_HEX,
    COLUMN_TEXT,
    COLUMN_MEANING,
    COLUMN_WARNING,
};

/* How the bytes of a frame are shown. */
enum byte_view {
    VIEW_BOTH,
    VIEW_TEXT,
    VIEW_HEX,
    VIEW_COUNT,
};

struct layout {
    size_t width;     /* 0 for one line a record, however long */
    bool is_ascii;    /* > and < for the arrows */
    bool is_relative; /* times count from `origin` */
    usec origin;
    enum byte_view view; /* needs a width */
};

/* "both", "text" or "hex". */
const char *layout_view_name(enum byte_view view);

/* A piece of text and its place. It holds no control characters, and is valid during the call. */
typedef void layout_writer(void *context, size_t row, size_t x, enum column column,
                           const char *text);

/* Gives the pieces row by row, left to right, and returns the rows. `writer` may be NULL. */
size_t layout_record(const struct layout *layout, const struct record *record,
                     layout_writer *writer, void *context);
/* Appends the rows, each with its newline. */
void layout_print(struct buffer *out, const struct layout *layout, const struct record *record);

/* Hex in which a masked record's hidden bytes are `**`. */
void layout_hex(struct buffer *out, struct span bytes, bool is_masked);
/* How many bytes of `text` fill a line of `width` characters, broken at a space if there is one. */
size_t layout_wrap(const char *text, size_t width);
