#include "output/table.h"

#include <string.h>

#include "base/utf8.h"
#include "output/trace_layout.h"

enum {
    GUTTER = 2,
    NARROWEST_WRAP = 16,
};

void table_add(struct table *table, struct table_row row)
{
    for (size_t i = 0; i < TABLE_MAX_COLUMNS && row.cells[i]; i++)
        row.cells[i] = arena_text(&table->arena, row.cells[i]);
    *ARENA_PUSH(&table->arena, table->rows, table->row_count) = row;
}

static bool is_last(const struct table_row *row, size_t column)
{
    return column + 1 == TABLE_MAX_COLUMNS || !row->cells[column + 1];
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

void table_format(struct buffer *out, const struct table *table, size_t width)
{
    size_t widths[TABLE_MAX_COLUMNS] = {0};
    for (size_t i = 0; i < table->row_count; i++) {
        for (size_t column = 0; !is_last(&table->rows[i], column); column++) {
            size_t needed = utf8_length(table->rows[i].cells[column]) + GUTTER;
            widths[column] = needed > widths[column] ? needed : widths[column];
        }
    }
    for (size_t i = 0; i < table->row_count; i++) {
        const struct table_row *row = &table->rows[i];
        size_t x = 0;
        size_t column = 0;
        for (; !is_last(row, column); x += widths[column++])
            buffer_printf(out, "%s%*s", row->cells[column],
                          (int)(widths[column] - utf8_length(row->cells[column])), "");
        table_wrap(out, row->cells[column], x, width);
    }
}

void table_free(struct table *table)
{
    arena_free(&table->arena);
    *table = (struct table){0};
}
