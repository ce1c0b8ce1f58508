#include "ui/term/draw.h"

#include <string.h>
#include <wchar.h>

#include "base/utf8.h"
#include "output/trace_layout.h"
#include "ui/term/theme.h"

enum {
    DEGREE_SIGN = 0xB0
};

static struct pen cursor; /* hidden while its area has no height */

struct rect draw_begin(void)
{
    erase();
    draw_cursor(NULL);
    return (struct rect){0, 0, COLS, LINES};
}

void draw_cursor(const struct pen *pen)
{
    /* A terminal that cannot hide its cursor shows it in the corner. */
    cursor = pen ? *pen : pen_in((struct rect){COLS - 1, LINES - 1, 1, 0});
}

void draw_end(void)
{
    move(cursor.area.y + cursor.y, cursor.area.x + int_min(cursor.x, cursor.area.width - 1));
    curs_set(cursor.area.height > 0);
    refresh();
}

int int_min(int a, int b)
{
    return a < b ? a : b;
}

int int_max(int a, int b)
{
    return a > b ? a : b;
}

int int_clamp(int value, int low, int high)
{
    return int_max(low, int_min(value, high));
}

bool rect_holds(struct rect rect, int x, int y)
{
    return x >= rect.x && x < rect.x + rect.width && y >= rect.y && y < rect.y + rect.height;
}

struct rect rect_inset(struct rect rect, int sides, int ends)
{
    return (struct rect){rect.x + sides, rect.y + ends, int_max(rect.width - 2 * sides, 0),
                         int_max(rect.height - 2 * ends, 0)};
}

/* Takes one character off `text`, as one that this terminal can show, and returns its width. */
static int take_character(struct span *text, wchar_t *shown)
{
    uint32_t character = 0;
    size_t size = utf8_decode(*text, &character);
    bool is_showable = utf8_printable_size(*text) > 0 && (character < 0x80 || draw_has_unicode());
    int width = is_showable ? wcwidth((wchar_t)character) : -1;
    *text = span_after(*text, size > 0 ? size : 1);
    *shown = width >= 0 ? (wchar_t)character : character == DEGREE_SIGN ? L' ' : L'?';
    return width >= 0 ? width : 1;
}

int text_width(const char *text)
{
    int width = 0;
    wchar_t unused = 0;
    for (struct span rest = span_of(text); rest.size > 0;)
        width += take_character(&rest, &unused);
    return width;
}

struct pen pen_in(struct rect area)
{
    return (struct pen){.area = area};
}

struct pen pen_for_measuring(int width)
{
    return pen_in((struct rect){.width = width});
}

static bool is_on_a_row(const struct pen *pen)
{
    return pen->y >= 0 && pen->y < pen->area.height;
}

struct rect pen_written_since(const struct pen *pen, int x)
{
    return (struct rect){pen->area.x + x, pen->area.y + pen->y,
                         int_min(pen->x, pen->area.width) - x, is_on_a_row(pen)};
}

void pen_next_row(struct pen *pen)
{
    pen->x = 0;
    pen->y++;
}

/* Stops before the character that would pass column `end`. */
static void put_span(struct pen *pen, enum style style, struct span text, int end)
{
    attrset((int)theme_attributes(style));
    while (text.size > 0) {
        wchar_t character = 0;
        int width = take_character(&text, &character);
        if (pen->x + width > end)
            break;
        if (width > 0 && is_on_a_row(pen) && pen->x >= 0 && pen->x + width <= pen->area.width)
            mvaddnwstr(pen->area.y + pen->y, pen->area.x + pen->x, &character, 1);
        pen->x += width;
    }
    attrset(A_NORMAL);
}

void pen_put(struct pen *pen, enum style style, const char *text)
{
    put_span(pen, style, span_of(text), INT16_MAX);
}

void pen_printf(struct pen *pen, enum style style, const char *format, ...)
{
    LOCAL_BUFFER(text);
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    pen_put(pen, style, buffer_text(&text));
}

void pen_repeat(struct pen *pen, enum style style, const char *text, int count)
{
    for (int i = 0; i < count; i++)
        pen_put(pen, style, text);
}

void pen_fit(struct pen *pen, enum style style, const char *text, int width)
{
    int end = pen->x + width;
    bool is_cut = width > 0 && text_width(text) > width;
    put_span(pen, style, span_of(text), end - is_cut);
    pen_put(pen, style, is_cut ? glyph(GLYPH_MORE) : "");
    pen_repeat(pen, style, " ", end - pen->x);
}

void pen_wrap(struct pen *pen, enum style style, const char *text)
{
    int margin = pen->x < pen->area.width * 3 / 4 ? pen->x : 0;
    while (*text) {
        size_t size = layout_wrap(text, (size_t)int_max(pen->area.width - pen->x, 1));
        put_span(pen, style, span_head(span_of(text), size), INT16_MAX);
        text += size + strspn(text + size, " ");
        if (*text) {
            pen->x = margin;
            pen->y++;
        }
    }
}

static void put_page_line(struct pen *pen, char *line)
{
    char *rest = strchr(line, *PAGE_HANG);
    if (rest) {
        *rest++ = '\0';
        pen_put(pen, STYLE_ACCENT, line);
        pen_wrap(pen, STYLE_PLAIN, rest);
    } else if (*line == *PAGE_HEADING) {
        pen_wrap(pen, STYLE_STRONG, line + 1);
    } else {
        /* An indent, and a list's dash, stay clear of wrapped lines. */
        size_t lead = strspn(line, " ");
        lead += strncmp(line + lead, "- ", 2) == 0 ? 2 : 0;
        pen_printf(pen, STYLE_PLAIN, "%.*s", (int)lead, line);
        pen_wrap(pen, STYLE_PLAIN, line + lead);
    }
}

void pen_page(struct pen *pen, const char *text)
{
    while (*text) {
        size_t length = strcspn(text, "\n");
        LOCAL_TEXT(line) = xstrndup(text, length);
        put_page_line(pen, line);
        pen_next_row(pen);
        text += length + (text[length] != '\0');
    }
}

int page_height(const char *text, int width)
{
    struct pen pen = pen_for_measuring(width);
    pen_page(&pen, text);
    return pen.y;
}

void draw_fade(struct rect rect)
{
    for (int y = rect.y; y < rect.y + rect.height; y++)
        mvchgat(y, rect.x, rect.width, theme_attributes(STYLE_FAINT), 0, NULL);
}

void draw_box(struct rect rect, enum style style)
{
    for (struct pen pen = pen_in(rect); pen.y < rect.height; pen_next_row(&pen)) {
        bool is_top = pen.y == 0;
        if (is_top || pen.y == rect.height - 1) {
            pen_put(&pen, style, glyph(is_top ? GLYPH_TOP_LEFT : GLYPH_BOTTOM_LEFT));
            pen_repeat(&pen, style, glyph(GLYPH_ACROSS), rect.width - 2);
            pen_put(&pen, style, glyph(is_top ? GLYPH_TOP_RIGHT : GLYPH_BOTTOM_RIGHT));
            continue;
        }
        pen_put(&pen, style, glyph(GLYPH_UPRIGHT));
        mvhline(rect.y + pen.y, rect.x + 1, ' ', rect.width - 2);
        pen.x = rect.width - 1;
        pen_put(&pen, style, glyph(GLYPH_UPRIGHT));
    }
}

struct pen pen_on_top(struct rect box)
{
    return pen_in((struct rect){box.x + 1, box.y, box.width - 2, 1});
}

struct pen pen_on_bottom(struct rect box)
{
    return pen_in((struct rect){box.x + 1, box.y + box.height - 1, box.width - 2, 1});
}

void draw_scrollbar(struct rect box, long first, long shown, long total)
{
    struct pen pen = pen_in((struct rect){box.x + box.width - 1, box.y + 1, 1, box.height - 2});
    if (total <= shown || pen.area.height < 2)
        return;
    long track = pen.area.height;
    int size = int_max((int)(shown * track / total), 1);
    long last = total - shown;
    pen.y = (int)(((first < last ? first : last) * (track - size) + last / 2) / last);
    for (int i = 0; i < size; i++, pen_next_row(&pen))
        pen_put(&pen, STYLE_PLAIN, glyph(GLYPH_THUMB));
}
