#include "output/trace_layout.h"

#include <string.h>

#include "base/escape.h"
#include "base/utf8.h"
#include "model/value_code.h"

enum {
    DIRECTION_X = 13,
    CONTENT_X = 15,
    NARROWEST = 48,
    GUTTER = 2,
};

struct layout_columns {
    size_t bytes_per_row;
    size_t text_x;
    size_t text_width;
    size_t meaning_x;
    size_t meaning_width;
    size_t content_width;
};

struct layout_cursor {
    layout_writer *writer;
    void *context;
    size_t row;
    struct buffer piece;
};

static struct layout_columns columns_for(size_t width)
{
    enum {
        UNBROKEN_BYTES = 12
    };
    size_t usable = width < NARROWEST ? NARROWEST : width;
    size_t bytes = usable >= 140   ? 20
                   : usable >= 110 ? 16
                   : usable >= 96  ? 12
                   : usable >= 70  ? 8
                                   : 4;
    bytes = width == 0 ? UNBROKEN_BYTES : bytes;
    struct layout_columns columns = {
        .bytes_per_row = bytes,
        .text_x = CONTENT_X + bytes * 3 - 1 + GUTTER,
        .text_width = bytes + bytes / 8 + 1,
        .content_width = usable - CONTENT_X,
    };
    columns.meaning_x = columns.text_x + columns.text_width + GUTTER;
    columns.meaning_width = usable - columns.meaning_x;
    if (width == 0)
        columns.bytes_per_row = columns.text_width = columns.meaning_width = columns.content_width =
            SIZE_MAX;
    return columns;
}

static void put(struct layout_cursor *cursor, size_t x, enum column column)
{
    if (cursor->writer && cursor->piece.size > 0)
        cursor->writer(cursor->context, cursor->row, x, column, buffer_text(&cursor->piece));
    buffer_clear(&cursor->piece);
}

size_t layout_wrap(const char *text, size_t width)
{
    size_t last_space = 0;
    size_t size = 0;
    for (size_t used = 0; text[size]; size++) {
        /* Never break "19 ms". */
        last_space = text[size] == ' ' && strcmp(text + size, " ms") != 0 ? size : last_space;
        if (utf8_starts_character(text[size]) && used++ == (width ? width : 1))
            return last_space ? last_space : size;
    }
    return size;
}

/* Puts one line of `text`, and returns the rest. */
static const char *put_line(struct layout_cursor *cursor, const char *text, size_t x, size_t width,
                            enum column column)
{
    size_t size = layout_wrap(text, width);
    buffer_add(&cursor->piece, span_head(span_of(text), size));
    put(cursor, x, column);
    return text + size + strspn(text + size, " ");
}

static void add_time(struct buffer *out, const struct layout *layout, usec time)
{
    if (layout->is_relative) {
        buffer_printf(out, "%+12.3f", (double)(time - layout->origin) / (double)SECOND);
        return;
    }
    struct tm local = clock_local(time);
    buffer_printf(out, "%02d:%02d:%02d.%03d", local.tm_hour, local.tm_min, local.tm_sec,
                  (int)(usec_max(time, 0) % SECOND / MILLISECOND));
}

static const char *direction(const struct layout *layout, const struct record *record)
{
    if (record->bytes.size == 0)
        return record->kind == RECORD_NOTE ? "#" : *record->meaning ? "-" : "!";
    if (record_is_sent(record))
        return layout->is_ascii ? ">" : "\u2192";
    return layout->is_ascii ? "<" : "\u2190";
}

void layout_hex(struct buffer *out, struct span bytes, bool is_masked)
{
    size_t start = out->size;
    escape_hex(out, bytes);
    for (size_t i = 0; is_masked && i < bytes.size; i++) {
        if (bytes.data[i] == WIRE_MASK)
            memset(out->data + start + i * 3, WIRE_MASK, 2);
    }
}

/* Such a frame gets dots in its text column: "\x02" for each byte would take many more rows. */
static bool is_binary(const struct layout_columns *columns, struct span bytes)
{
    size_t unprintable = 0;
    for (size_t i = 0; i < bytes.size; i++)
        unprintable += !byte_is_printable(bytes.data[i]);
    return columns->text_width != SIZE_MAX && unprintable > 2 && unprintable * 2 > bytes.size;
}

/* Puts as many bytes as both columns hold, and returns the rest. */
static struct span put_bytes(struct layout_cursor *cursor, const struct layout_columns *columns,
                             const struct record *record, struct span bytes)
{
    struct span row = span_head(bytes, columns->bytes_per_row);
    bool has_dots = is_binary(columns, record->bytes);
    for (; !has_dots && columns->text_width != SIZE_MAX && row.size > 1; row.size--) {
        escape_bytes(&cursor->piece, row);
        bool fits = cursor->piece.size <= columns->text_width;
        buffer_clear(&cursor->piece);
        if (fits)
            break;
    }
    layout_hex(&cursor->piece, row, record->is_masked);
    put(cursor, CONTENT_X, COLUMN_HEX);
    for (size_t i = 0; has_dots && i < row.size; i++)
        buffer_add_byte(&cursor->piece, byte_is_printable(row.data[i]) ? row.data[i] : '.');
    if (!has_dots)
        escape_bytes(&cursor->piece, row);
    put(cursor, columns->text_x, COLUMN_TEXT);
    return span_after(bytes, row.size);
}

static void put_warning(struct layout_cursor *cursor, const struct layout *layout,
                        const struct layout_columns *columns, const struct record *record)
{
    bool is_alone = record->bytes.size == 0 && !*record->meaning;
    for (const char *rest = record->warning; *rest;) {
        if (rest == record->warning && !is_alone) {
            cursor->row += layout->width > 0;
            buffer_add_text(&cursor->piece, "!");
            put(cursor, DIRECTION_X, COLUMN_WARNING);
        }
        rest = put_line(cursor, rest, CONTENT_X, columns->content_width, COLUMN_WARNING);
        cursor->row += *rest != '\0';
    }
}

size_t layout_record(const struct layout *layout, const struct record *record,
                     layout_writer *writer, void *context)
{
    struct layout_columns columns = columns_for(layout->width);
    struct layout_cursor cursor = {.writer = writer, .context = context};
    add_time(&cursor.piece, layout, record->time);
    put(&cursor, 0, COLUMN_TIME);
    buffer_add_text(&cursor.piece, direction(layout, record));
    put(&cursor, DIRECTION_X, COLUMN_DIRECTION);

    struct buffer meaning = {0};
    buffer_add_text(&meaning, record->meaning);
    if (record->round_trip != NO_ROUND_TRIP)
        buffer_printf(&meaning, "%s%ld ms", meaning.size ? ", " : "",
                      usec_to_ms(record->round_trip));
    bool has_bytes = record->bytes.size > 0;
    struct span bytes = record->bytes;
    for (const char *rest = buffer_text(&meaning); *rest || bytes.size > 0;) {
        if (bytes.size > 0)
            bytes = put_bytes(&cursor, &columns, record, bytes);
        rest = put_line(&cursor, rest, has_bytes ? columns.meaning_x : CONTENT_X,
                        has_bytes ? columns.meaning_width : columns.content_width, COLUMN_MEANING);
        cursor.row += *rest || bytes.size > 0;
    }
    put_warning(&cursor, layout, &columns, record);
    buffer_free(&meaning);
    buffer_free(&cursor.piece);
    return cursor.row + 1;
}

struct layout_printer {
    struct buffer *out;
    size_t row;
    size_t x;
};

static void print_piece(void *context, size_t row, size_t x, enum column column, const char *text)
{
    static const char spaces[] = "                                                                ";
    struct layout_printer *printer = context;
    for (; printer->row < row; printer->row++, printer->x = 0)
        buffer_add_byte(printer->out, '\n');
    /* A piece that overran its column pushes the next one along. */
    if (printer->x > 0 && x <= printer->x)
        x = printer->x +
            (column == COLUMN_WARNING && printer->out->data[printer->out->size - 1] == '!'
                 ? 1
                 : GUTTER);
    while (printer->x < x) {
        struct span padding = span_head(span_of(spaces), x - printer->x);
        buffer_add(printer->out, padding);
        printer->x += padding.size;
    }
    buffer_add_text(printer->out, text);
    printer->x += utf8_length(text);
}

void layout_print(struct buffer *out, const struct layout *layout, const struct record *record)
{
    struct layout_printer printer = {.out = out};
    layout_record(layout, record, print_piece, &printer);
    buffer_add_byte(out, '\n');
}
