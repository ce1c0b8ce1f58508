/* CSV as spreadsheets write and read it. */
#pragma once

#include "base/arena.h"
#include "base/buffer.h"

struct csv_row {
    size_t line;        /* on which it starts */
    struct span text;   /* its lines as they stand in the file */
    const char **cells; /* trimmed */
    size_t cell_count;
};

struct csv_rows {
    struct csv_row *items;
    size_t count;
    size_t unclosed_line; /* of a row whose quote is never closed, and which is left out; or 0 */
};

/* `text` has LF line ends. The rows are kept in `arena`. */
struct csv_rows csv_text_parse(struct arena *arena, struct span text, char separator);
/* Appends one cell, which no spreadsheet takes for a formula. */
void csv_text_add_cell(struct buffer *out, const char *text);
