#include "output/trace_layout.h"

#include <string.h>
#include <sys/param.h>

#include "base/escape.h"
#include "base/utf8.h"
#include "model/value_code.h"

enum {
    DIRECTION_X = 13,
    CONTENT_X = 15,
    TIME_WIDTH = 12,
    TEXT_VIEW_X = 2, /* the text view has only the direction before the text */
    NARROWEST = 48,
    GUTTER = 2,
    TAB_WIDTH = 8,
    HEX_GROUP = 8,
    BINARY_MEANING_X = CONTENT_X + 13 * 3 + 1, /* most binary requests have at most 13 bytes */
    HEX_TAIL = 2,        /* bytes that stay when hex is shortened: the terminator */
    MAX_CUT_ROWS = 2,    /* text that would take more rows in its column gets the whole width */
    FIRST_WIDE = 0x1100, /* no character below this takes two columns */
};

struct layout_columns {
    size_t bytes_per_row;
    size_t text_x;
    size_t text_width;
    size_t meaning_x;
    size_t meaning_width;
    size_t content_width;
    size_t width;
};

struct layout_cursor {
    layout_writer *writer;
    void *context;
    size_t row;
    struct buffer piece;
};

const char *layout_view_name(enum byte_view view)
{
    static const char *const names[] = {
        [VIEW_BOTH] = "both", [VIEW_TEXT] = "text", [VIEW_HEX] = "hex"};
    return names[view];
}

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
        .width = usable,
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
    /* printf() here would take a tenth of the time of decoding a capture. */
    int digits = ((local.tm_hour * 100 + local.tm_min) * 100 + local.tm_sec) * 1000 +
                 (int)(usec_max(time, 0) % SECOND / MILLISECOND);
    char text[] = "00:00:00.000";
    for (char *at = text + strlen(text) - 1; digits > 0; at--) {
        if (*at == '0') {
            *at = (char)('0' + digits % 10);
            digits /= 10;
        }
    }
    buffer_add_text(out, text);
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

/* Appends the first character of `bytes`, to stand in column `x`, and returns its size in bytes.
 * `is_plain` is for reading: it keeps UTF-8 and tabs, which are otherwise escaped. */
static size_t add_character(struct buffer *out, struct span bytes, bool is_plain, size_t *x)
{
    uint32_t character = 0;
    uint8_t named = 0;
    size_t start = out->size;
    size_t size = is_plain ? utf8_printable_size(bytes) : 0;
    if (size > 0) {
        utf8_decode(bytes, &character);
        buffer_add(out, span_head(bytes, size));
        *x += character < FIRST_WIDE ? 1 : 2;
        return size;
    }
    if (is_plain && bytes.data[0] == '\t')
        buffer_printf(out, "%*s", (int)(TAB_WIDTH - *x % TAB_WIDTH), "");
    else if (unescape_name(bytes, &named))
        buffer_printf(out, "\\x%02X", bytes.data[0]);
    else
        escape_bytes(out, span_head(bytes, 1));
    *x += out->size - start;
    return 1;
}

/* Puts the bytes as text between `x` and `right`, broken after a space where there is one.
 * Returns the column after the last row's end. */
static size_t put_wide_text(struct layout_cursor *cursor, struct span bytes, bool is_plain,
                            size_t x, size_t right)
{
    size_t used = 0;
    struct span after_space = bytes;
    size_t size_at_space = 0;
    while (bytes.size > 0) {
        size_t size_before = cursor->piece.size;
        size_t taken = add_character(&cursor->piece, bytes, is_plain, &used);
        if (x + used > right) {
            buffer_truncate(&cursor->piece, size_at_space ? size_at_space : size_before);
            bytes = size_at_space ? after_space : bytes;
            put(cursor, x, COLUMN_TEXT);
            cursor->row++;
            used = size_at_space = 0;
            continue;
        }
        if (bytes.data[0] == ' ') {
            after_space = span_after(bytes, 1);
            size_at_space = cursor->piece.size;
        }
        bytes = span_after(bytes, taken);
    }
    put(cursor, x, COLUMN_TEXT);
    return x + used;
}

/* Wraps `text` between `x` and `right`, and returns the column after its end. */
static size_t put_lines(struct layout_cursor *cursor, const char *text, size_t x, size_t right,
                        enum column column)
{
    const char *last = text;
    while (*text) {
        last = text;
        text = put_line(cursor, text, x, right - x, column);
        cursor->row += *text != '\0';
    }
    return x + utf8_length(last);
}

/* Goes to the next row unless the meaning fits between `end` and `right`. It stands in `wanted_x`
 * if it can. Returns the column after its end. */
static size_t put_meaning_after(struct layout_cursor *cursor, const char *meaning, size_t end,
                                size_t wanted_x, size_t right)
{
    size_t length = utf8_length(meaning);
    if (length == 0)
        return end;
    size_t x = end + GUTTER > wanted_x ? end + GUTTER : wanted_x;
    if (x + length > right) {
        cursor->row++;
        x = wanted_x;
    }
    return put_lines(cursor, meaning, x, right, COLUMN_MEANING);
}

static size_t put_hex(struct layout_cursor *cursor)
{
    size_t end = CONTENT_X + utf8_length(buffer_text(&cursor->piece));
    put(cursor, CONTENT_X, COLUMN_HEX);
    return end;
}

/* Returns the column after the last row's end. */
static size_t put_hex_rows(struct layout_cursor *cursor, const struct layout_columns *columns,
                           const struct record *record)
{
    size_t per_row = ((columns->content_width - 2) / 3 + 1) / HEX_GROUP * HEX_GROUP;
    size_t end = 0;
    for (struct span rest = record->bytes; rest.size > 0; cursor->row += rest.size > 0) {
        layout_hex(&cursor->piece, span_head(rest, per_row), record->is_masked);
        end = put_hex(cursor);
        rest = span_after(rest, per_row);
    }
    return end;
}

/* The meaning moves left of its column to stay on one row. A long one, such as that of a reply with
 * several values, takes the rest of the row, or the rows below. */
static void put_binary(struct layout_cursor *cursor, const struct layout_columns *columns,
                       const struct record *record, const char *meaning)
{
    size_t x = put_hex_rows(cursor, columns, record) + GUTTER;
    size_t right = columns->content_width == SIZE_MAX ? SIZE_MAX : columns->width;
    size_t length = utf8_length(meaning);
    if (x + length <= right) {
        x = MAX(x, MIN((size_t)BINARY_MEANING_X, right - length));
    } else if (length > 0 && x > CONTENT_X + columns->content_width / 2) {
        cursor->row++;
        x = right - MIN(length, columns->content_width - GUTTER);
    }
    put_lines(cursor, meaning, x, right, COLUMN_MEANING);
}

/* The text across the row, and under it the start and the end of its hex. */
static void put_long_text(struct layout_cursor *cursor, const struct layout *layout,
                          const struct layout_columns *columns, const struct record *record,
                          const char *meaning)
{
    struct span bytes = record->bytes;
    put_wide_text(cursor, bytes, false, CONTENT_X, columns->width);
    cursor->row++;
    layout_hex(&cursor->piece, span_head(bytes, columns->bytes_per_row), record->is_masked);
    buffer_add_text(&cursor->piece, layout->is_ascii ? " .. " : " \u2026 ");
    layout_hex(&cursor->piece, span_after(bytes, bytes.size - HEX_TAIL), record->is_masked);
    put_meaning_after(cursor, meaning, put_hex(cursor), columns->meaning_x, columns->width);
}

static void put_in_columns(struct layout_cursor *cursor, const struct layout_columns *columns,
                           const struct record *record, const char *meaning)
{
    bool has_bytes = record->bytes.size > 0;
    for (struct span bytes = record->bytes; *meaning || bytes.size > 0;) {
        if (bytes.size > 0)
            bytes = put_bytes(cursor, columns, record, bytes);
        meaning =
            put_line(cursor, meaning, has_bytes ? columns->meaning_x : CONTENT_X,
                     has_bytes ? columns->meaning_width : columns->content_width, COLUMN_MEANING);
        cursor->row += *meaning || bytes.size > 0;
    }
}

static void put_warning(struct layout_cursor *cursor, const struct layout *layout,
                        const struct record *record, size_t x, size_t right)
{
    if (*record->warning && (record->bytes.size > 0 || *record->meaning)) {
        cursor->row += layout->width > 0;
        buffer_add_text(&cursor->piece, "!");
        put(cursor, x - GUTTER, COLUMN_WARNING);
    }
    put_lines(cursor, record->warning, x, layout->width > 0 ? right : SIZE_MAX, COLUMN_WARNING);
}

static struct span without_line_end(struct span bytes)
{
    bytes.size -= span_ends(bytes, span_of("\n"));
    bytes.size -= span_ends(bytes, span_of("\r"));
    return bytes;
}

/* As a terminal would show it. The meaning and the time take what room the text leaves. */
static void put_text_view(struct layout_cursor *cursor, const struct layout *layout,
                          const struct layout_columns *columns, const struct record *record,
                          const char *meaning)
{
    size_t right = columns->width;
    size_t time_x = right - TIME_WIDTH;
    size_t end = right;
    buffer_add_text(&cursor->piece, direction(layout, record));
    put(cursor, 0, COLUMN_DIRECTION);
    if (record->bytes.size > 0) {
        size_t room = utf8_length(meaning) + GUTTER;
        bool is_text = !record->is_binary && !is_binary(columns, record->bytes);
        end = put_wide_text(cursor, is_text ? without_line_end(record->bytes) : record->bytes,
                            is_text, TEXT_VIEW_X, right);
        end = put_meaning_after(cursor, meaning, end,
                                room + TEXT_VIEW_X < time_x ? time_x - room : TEXT_VIEW_X, right);
    } else if (*meaning) {
        end = put_lines(cursor, meaning, TEXT_VIEW_X, right, COLUMN_MEANING);
    }
    if (end + GUTTER <= time_x) {
        add_time(&cursor->piece, layout, record->time);
        put(cursor, time_x, COLUMN_TIME);
    }
    put_warning(cursor, layout, record, TEXT_VIEW_X, right);
}

static void put_with_hex(struct layout_cursor *cursor, const struct layout *layout,
                         const struct layout_columns *columns, const struct record *record,
                         const char *meaning)
{
    add_time(&cursor->piece, layout, record->time);
    put(cursor, 0, COLUMN_TIME);
    buffer_add_text(&cursor->piece, direction(layout, record));
    put(cursor, DIRECTION_X, COLUMN_DIRECTION);
    if (record->is_binary)
        put_binary(cursor, columns, record, meaning);
    else if (layout->view == VIEW_HEX && record->bytes.size > 0)
        put_meaning_after(cursor, meaning, put_hex_rows(cursor, columns, record), columns->text_x,
                          columns->width);
    else if (layout->width > 0 && record->bytes.size > MAX_CUT_ROWS * columns->bytes_per_row &&
             !is_binary(columns, record->bytes))
        put_long_text(cursor, layout, columns, record, meaning);
    else
        put_in_columns(cursor, columns, record, meaning);
    put_warning(cursor, layout, record, CONTENT_X, columns->width);
}

size_t layout_record(const struct layout *layout, const struct record *record,
                     layout_writer *writer, void *context)
{
    struct layout_columns columns = columns_for(layout->width);
    struct layout_cursor cursor = {.writer = writer, .context = context};
    struct buffer meaning = {0};
    buffer_add_text(&meaning, record->meaning);
    if (record->round_trip != NO_ROUND_TRIP)
        buffer_printf(&meaning, "%s%ld ms", meaning.size ? ", " : "",
                      usec_to_ms(record->round_trip));
    if (layout->view == VIEW_TEXT)
        put_text_view(&cursor, layout, &columns, record, buffer_text(&meaning));
    else
        put_with_hex(&cursor, layout, &columns, record, buffer_text(&meaning));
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
