#include <stdlib.h>

#include "output/trace_layout.h"
#include "ui/app.h"
#include "ui/trace/detail.h"

/* Draws the entries that are handed to it, or with a measuring pen only counts their rows. */
struct painter {
    const struct app *app;
    struct pen pen; /* on the entry's first row */
    const struct record *record;
    bool is_selected;
};

static void put_marking_matches(struct pen *pen, enum style style, const char *text,
                                const char *term)
{
    struct span wanted = span_of(term);
    for (size_t at = 0; *term && (at = span_find(span_of(text), wanted, true)) != SPAN_NOT_FOUND;
         text += at + wanted.size) {
        pen_printf(pen, style, "%.*s", (int)at, text);
        pen_printf(pen, STYLE_MATCH, "%.*s", (int)wanted.size, text + at);
    }
    pen_put(pen, style, text);
}

static enum style style_of_piece(const struct record *record, enum column column)
{
    if (column == COLUMN_WARNING || (column == COLUMN_DIRECTION && *record->warning))
        return STYLE_BAD;
    if (column == COLUMN_TIME || column == COLUMN_HEX || record->is_routine)
        return STYLE_FAINT;
    if (record->kind == RECORD_NOTE)
        return STYLE_BUSY;
    if (column == COLUMN_MEANING)
        return STYLE_PLAIN;
    return record_is_sent(record) ? STYLE_KEY : record->bytes.size > 0 ? STYLE_STRONG : STYLE_PLAIN;
}

static void put_piece(void *context, size_t row, size_t x, enum column column, const char *text)
{
    const struct painter *painter = context;
    struct pen pen = painter->pen;
    pen.x = (int)x;
    pen.y += (int)row;
    put_marking_matches(
        &pen, painter->is_selected ? STYLE_SELECTED : style_of_piece(painter->record, column), text,
        painter->app->trace.term.text);
}

static int paint_text(const struct painter *painter, enum entry_kind kind)
{
    enum style style = painter->is_selected      ? STYLE_SELECTED
                       : kind == ENTRY_COMMAND   ? STYLE_KEY
                       : kind == ENTRY_COMPLAINT ? STYLE_BAD
                                                 : STYLE_PLAIN;
    struct pen pen = painter->pen;
    pen_put(&pen, style, kind == ENTRY_COMMAND ? "> " : "");
    pen_wrap(&pen, style, painter->record->meaning);
    return pen.y - painter->pen.y + 1;
}

/* Returns the rows that the entry takes. */
static int paint(const struct app *app, size_t index, struct pen pen, bool is_selected)
{
    struct painter painter = {app, pen, list_record(app, index), is_selected};
    struct layout layout = {(size_t)pen.area.width, !draw_has_unicode(), app->trace.is_relative,
                            app->trace.origin};
    if (list_kind(app, index) != ENTRY_RECORD)
        return paint_text(&painter, list_kind(app, index));
    return (int)layout_record(&layout, painter.record, pen.area.height > 0 ? put_piece : NULL,
                              &painter);
}

static int rows_of(const struct app *app, size_t index, int width)
{
    return paint(app, index, pen_for_measuring(width), false);
}

/* The first entry of a page that ends with `last`. `*excess` is how many of its rows are cut off.
 */
static size_t page_start(const struct app *app, size_t last, struct rect area, int *excess)
{
    int rows = rows_of(app, last, area.width);
    size_t first = last;
    for (size_t before = 0; rows < area.height && (before = list_next(app, first, -1)) != NO_ENTRY;
         first = before)
        rows += rows_of(app, before, area.width);
    *excess = int_max(rows - area.height, 0);
    return first;
}

/* Keeps the selection in view and the page full. */
static size_t choose_top(const struct app *app, size_t selected, struct rect area, int *excess)
{
    size_t lowest = page_start(app, selected, area, excess);
    size_t top = app->trace.is_browsing ? list_locate(app, app->trace.top) : lowest;
    if (top <= lowest && lowest != selected)
        return lowest;
    top = top < selected ? top : selected;
    size_t highest = page_start(app, list_next(app, NO_ENTRY, -1), area, excess);
    if (top > highest)
        return highest;
    *excess = 0;
    return top;
}

static void on_click(struct app *app, int argument)
{
    bool was_selected = argument == 0 && app->screen.focus == PANE_TRACE;
    screen_focus(app, PANE_TRACE);
    if (was_selected)
        detail_show(app, 0);
    else
        trace_move(app, argument);
}

static void draw_entries(struct app *app, struct rect box, struct rect area)
{
    size_t selected = trace_selected(app);
    if (selected == NO_ENTRY)
        return;
    int excess = 0;
    size_t top = choose_top(app, selected, area, &excess);
    int distance = 0;
    for (size_t index = top; index != selected; index = list_next(app, index, 1))
        distance--;
    bool has_focus = app->screen.focus == PANE_TRACE;
    struct pen pen = pen_in(area);
    size_t index = top;
    app->trace.top = list_id(app, top);
    app->trace.page = 0;
    for (pen.y = -excess; index != NO_ENTRY && pen.y < area.height;
         index = list_next(app, index, 1), app->trace.page++) {
        int rows = rows_of(app, index, area.width);
        struct pen gutter = {{area.x - 1, area.y, area.width + 1, area.height}, 0, pen.y};
        for (; gutter.y < pen.y + rows; pen_next_row(&gutter)) {
            if (index == selected && has_focus)
                pen_fit(&gutter, STYLE_SELECTED, gutter.y == pen.y ? glyph(GLYPH_POINTER) : "",
                        gutter.area.width);
            gutter.x = gutter.area.width;
            screen_add_hotspot(app, pen_trail(&gutter, 0), on_click, distance + app->trace.page);
        }
        pen.y += paint(app, index, pen, index == selected && has_focus);
    }
    size_t before = list_next(app, top, -1) == NO_ENTRY ? 0 : top;
    size_t after = index == NO_ENTRY ? 0 : list_count(app) - index;
    if (app->trace.is_browsing)
        draw_scrollbar(box, before, (size_t)app->trace.page,
                       before + (size_t)app->trace.page + after);
}

static void draw_filters(struct app *app, struct rect box)
{
    const struct trace_view *trace = &app->trace;
    struct buffer text = {0};
    size_t selected = app->replay ? trace_selected(app) : NO_ENTRY;
    if (selected != NO_ENTRY)
        buffer_printf(&text, "%zu of %zu", selected + 1, list_count(app));
    if (trace->is_browsing && !app->replay)
        buffer_add_text(&text, "scrolled back");
    if (app->screen.is_grown || app->screen.is_zoomed)
        buffer_add_item(&text, ", ", "zoomed");
    if (trace->shows_warnings_only)
        buffer_add_item(&text, ", ", "warnings only");
    else if (app->state && app->state->model->probe)
        buffer_add_item(&text, ", ", trace->shows_polls ? "polls shown" : "polls hidden");
    struct pen pen = pen_on_top(box);
    pen.x = pen.area.width - text_width(buffer_text(&text)) - 2;
    if (text.size > 0)
        pen_printf(&pen, trace->is_browsing && !app->replay ? STYLE_BUSY : STYLE_FAINT, " %s ",
                   buffer_text(&text));
    buffer_free(&text);
}

void trace_draw(struct app *app, struct rect box)
{
    struct rect area = {box.x + 2, box.y + 1, box.width - 3, box.height - 2};
    area.height -= app->mode != MODE_REPLAY;
    draw_filters(app, box);
    draw_entries(app, box, area);
    if (app->mode == MODE_TAP) {
        struct pen pen = pen_in((struct rect){area.x, area.y + area.height, area.width, 1});
        pen_put(&pen, STYLE_ACCENT, "Connect the control system to ");
        pen_put(&pen, STYLE_STRONG, app->source);
    }
}
