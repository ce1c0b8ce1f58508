/* Rows of text, printed in aligned columns. Start with {0}. */
#pragma once

#include "base/arena.h"
#include "base/buffer.h"

enum {
    TABLE_MAX_COLUMNS = 6
};

struct table {
    struct table_row {
        const char *cells[TABLE_MAX_COLUMNS];
    } * rows;
    size_t row_count;
    struct arena arena;
};

/* Copies the cells, which end at the first NULL. A row's last cell does not widen its column. */
void table_add(struct table *table, struct table_row row);
#define TABLE_ADD(table, ...) table_add(table, (struct table_row){{__VA_ARGS__}})
/* Appends the rows, with last cells wrapped to `width`; 0 for no limit. */
void table_format(struct buffer *out, const struct table *table, size_t width);
void table_free(struct table *table);
/* Appends a last cell that starts at column `x`, and ends its line. */
void table_wrap(struct buffer *out, const char *text, size_t x, size_t width);
