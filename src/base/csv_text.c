#include "base/csv_text.h"

#include <csv.h>
#include <string.h>

#include "base/text.h"

struct csv_reading {
    struct arena *arena;
    struct csv_rows rows;
    struct csv_row row; /* the one being read; its line is 0 before it starts */
};

static void on_cell(void *bytes, size_t size, void *context)
{
    struct csv_reading *reading = context;
    char *text = arena_adopt(reading->arena, xstrndup(size > 0 ? bytes : "", size));
    *ARENA_PUSH(reading->arena, reading->row.cells, reading->row.cell_count) = text_trim(text);
}

static void on_row_end(int end, void *context)
{
    (void)end;
    struct csv_reading *reading = context;
    if (reading->row.cell_count > 0)
        *ARENA_PUSH(reading->arena, reading->rows.items, reading->rows.count) = reading->row;
    reading->row = (struct csv_row){0};
}

struct csv_rows csv_text_parse(struct arena *arena, struct span text, char separator)
{
    struct csv_reading reading = {.arena = arena};
    struct csv_parser parser;
    /* Not strict, since a cell that was typed by hand may hold a bare quote, as in: 12" lens. */
    csv_init(&parser, CSV_REPALL_NL);
    csv_set_delim(&parser, (unsigned char)separator);
    /* Line by line, since the library does not count them. */
    for (size_t number = 1; text.size > 0; number++) {
        struct span line = span_head(text, span_find(text, span_of("\n"), false));
        if (reading.row.line == 0)
            reading.row = (struct csv_row){.line = number, .text = line};
        else
            reading.row.text.size += 1 + line.size;
        csv_parse(&parser, line.data, line.size, on_cell, on_row_end, &reading);
        csv_parse(&parser, "\n", 1, on_cell, on_row_end, &reading);
        text = span_after(text, line.size + 1);
    }
    csv_free(&parser);
    reading.rows.unclosed_line = reading.row.line;
    return reading.rows;
}

static bool starts_formula(const char *text)
{
    text += strspn(text, " \"");
    return *text && strchr("=+-@\t\r\n", *text);
}

void csv_text_add_cell(struct buffer *out, const char *text)
{
    LOCAL_BUFFER(safe);
    for (const char *at = text; *at; at++) {
        /* Where the list separator is a semicolon, a spreadsheet starts a cell after each. */
        if ((at == text || at[-1] == ';') && starts_formula(at))
            buffer_add_byte(&safe, '\'');
        buffer_add_byte(&safe, (uint8_t)*at);
    }
    size_t capacity = 2 * safe.size + 2;
    LOCAL_TEXT(quoted) = xcalloc(capacity + 1, 1);
    csv_write(quoted, capacity, buffer_text(&safe), safe.size);
    buffer_add_text(out, strpbrk(text, ",;\"\t\r\n") ? quoted : buffer_text(&safe));
}
