/* Rows of text, printed in aligned columns. Start with {0}. */
#pragma once

#include "base/arena.h"
#include "base/buffer.h"

struct table {
    struct table_row {
        const char **cells;
        size_t count;
    } * rows;
    size_t row_count;
    struct arena arena;
};

/* Copies `count` cells, or those before a NULL. A row's last cell does not widen its column. */
void table_add(struct table *table, const char *const *cells, size_t count);
#define TABLE_ADD(table, ...) table_add(table, (const char *const[]){__VA_ARGS__, NULL}, SIZE_MAX)
/* Appends the rows, with last cells wrapped to `width`; 0 for no limit. */
void table_format(struct buffer *out, const struct table *table, size_t width);
/* Below this width, some of its lines are too long. */
size_t table_least_width(const struct table *table);
void table_free(struct table *table);
/* Appends a last cell that starts at column `x`, and ends its line. */
void table_wrap(struct buffer *out, const char *text, size_t x, size_t width);
