#include "output/table.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/utf8.h"
#include "output/trace_layout.h"

enum {
    GUTTER = 2,
    NARROWEST_WRAP = 16,
};

void table_add(struct table *table, const char *const *cells, size_t count)
{
    struct table_row row = {0};
    for (size_t i = 0; i < count && cells[i]; i++)
        *ARENA_PUSH(&table->arena, row.cells, row.count) = arena_text(&table->arena, cells[i]);
    *ARENA_PUSH(&table->arena, table->rows, table->row_count) = row;
}

static bool is_last(const struct table_row *row, size_t column)
{
    return column + 1 >= row->count;
}

void table_wrap(struct buffer *out, const char *text, size_t x, size_t width)
{
    size_t room = width >= x + NARROWEST_WRAP ? width - x : SIZE_MAX;
    while (*text) {
        size_t size = layout_wrap(text, room);
        buffer_add(out, span_head(span_of(text), size));
        text += size + strspn(text + size, " ");
        if (*text)
            buffer_printf(out, "\n%*s", (int)x, "");
    }
    while (span_ends(buffer_span(out), span_of(" ")))
        buffer_truncate(out, out->size - 1);
    buffer_add_byte(out, '\n');
}

/* With their gutters. The caller frees them. */
static size_t *measure_columns(const struct table *table)
{
    size_t column_count = 1;
    for (size_t i = 0; i < table->row_count; i++)
        column_count = table->rows[i].count > column_count ? table->rows[i].count : column_count;
    size_t *widths = xcalloc(column_count, sizeof *widths);
    for (size_t i = 0; i < table->row_count; i++) {
        for (size_t column = 0; !is_last(&table->rows[i], column); column++) {
            size_t needed = utf8_columns(table->rows[i].cells[column]) + GUTTER;
            widths[column] = needed > widths[column] ? needed : widths[column];
        }
    }
    return widths;
}

size_t table_least_width(const struct table *table)
{
    size_t *widths = measure_columns(table);
    size_t least = 0;
    for (size_t i = 0; i < table->row_count; i++) {
        const struct table_row *row = &table->rows[i];
        size_t x = 0;
        size_t column = 0;
        while (!is_last(row, column))
            x += widths[column++];
        size_t last = utf8_columns(row->cells[column]);
        least = MAX(least, x + MIN(last, NARROWEST_WRAP));
    }
    free(widths);
    return least;
}

void table_format(struct buffer *out, const struct table *table, size_t width)
{
    size_t *widths = measure_columns(table);
    for (size_t i = 0; i < table->row_count; i++) {
        const struct table_row *row = &table->rows[i];
        size_t x = 0;
        size_t column = 0;
        for (; !is_last(row, column); x += widths[column++])
            buffer_printf(out, "%s%*s", row->cells[column],
                          (int)(widths[column] - utf8_columns(row->cells[column])), "");
        table_wrap(out, row->cells[column], x, width);
    }
    free(widths);
}

void table_free(struct table *table)
{
    arena_free(&table->arena);
    *table = (struct table){0};
}
