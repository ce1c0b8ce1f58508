#include "ui/trace/trace.h"

enum {
    TITLES_WIDTH = 24,
    MODEM_LINES_WIDTH = 30,
};

/* For drawing one entry, or with a measuring pen only counting its rows. */
struct entry_painter {
    const char *term; /* matches are highlighted */
    struct pen pen;   /* on the entry's first row */
    const struct record *record;
    bool is_selected;
    enum byte_view view;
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

static enum style style_of_piece(const struct record *record, enum column column,
                                 enum byte_view view)
{
    if (column == COLUMN_WARNING || (column == COLUMN_DIRECTION && *record->warning))
        return STYLE_BAD;
    if (column == COLUMN_TIME || record->is_routine ||
        (column == COLUMN_HEX && view != VIEW_HEX && !record->is_binary))
        return STYLE_FAINT;
    if (record->kind == RECORD_NOTE)
        return STYLE_BUSY;
    if (column == COLUMN_MEANING)
        return STYLE_PLAIN;
    return record_is_sent(record) ? STYLE_KEY : record->bytes.size > 0 ? STYLE_STRONG : STYLE_PLAIN;
}

static void put_piece(void *context, size_t row, size_t x, enum column column, const char *text)
{
    const struct entry_painter *painter = context;
    struct pen pen = painter->pen;
    pen.x = (int)x;
    pen.y += (int)row;
    put_marking_matches(&pen,
                        painter->is_selected
                            ? STYLE_SELECTED
                            : style_of_piece(painter->record, column, painter->view),
                        text, painter->term);
}

/* Returns the rows that the entry takes. */
static int paint(const struct pane *pane, size_t index, struct pen pen, bool is_selected)
{
    const struct trace_pane *trace = pane->own;
    struct entry_painter painter = {trace->term.text, pen, trace_list_record(&trace->list, index),
                                    is_selected, trace->view};
    struct layout layout = {(size_t)pen.area.width, !draw_has_unicode(), trace->has_relative_times,
                            trace->time_origin, trace->view};
    enum entry_kind kind = trace_list_kind(&trace->list, index);
    if (kind == ENTRY_RECORD)
        return (int)layout_record(&layout, painter.record, pen.area.height > 0 ? put_piece : NULL,
                                  &painter);
    static const enum style text_styles[] = {
        [ENTRY_COMMAND] = STYLE_KEY, [ENTRY_OUTPUT] = STYLE_PLAIN, [ENTRY_COMPLAINT] = STYLE_BAD};
    enum style style = is_selected ? STYLE_SELECTED : text_styles[kind];
    pen_put(&pen, style, kind == ENTRY_COMMAND ? "> " : "");
    pen_wrap(&pen, style, painter.record->meaning);
    return pen.y - painter.pen.y + 1;
}

static int rows_of(const struct pane *pane, size_t index, int width)
{
    return paint(pane, index, pen_for_measuring(width), false);
}

/* The first entry of a page that ends with `last`. `*excess` of its rows are cut off. */
static size_t page_start(const struct pane *pane, size_t last, struct rect area, int *excess)
{
    const struct trace_pane *trace = pane->own;
    int rows = rows_of(pane, last, area.width);
    size_t first = last;
    for (size_t before = 0;
         rows < area.height && (before = trace_list_next(&trace->list, first, -1)) != NO_ENTRY;
         first = before)
        rows += rows_of(pane, before, area.width);
    *excess = int_max(rows - area.height, 0);
    return first;
}

/* Keeps the selection in view and the page full. */
static size_t choose_top(const struct pane *pane, size_t selected, struct rect area, int *excess)
{
    const struct trace_pane *trace = pane->own;
    size_t lowest = page_start(pane, selected, area, excess);
    size_t top = trace->is_browsing ? trace_list_locate(&trace->list, trace->top) : lowest;
    if (top <= lowest && lowest != selected)
        return lowest;
    top = top < selected ? top : selected;
    size_t highest = page_start(pane, trace_list_next(&trace->list, NO_ENTRY, -1), area, excess);
    if (top > highest)
        return highest;
    *excess = 0;
    return top;
}

/* Takes the distance from the selected entry. A click on that entry itself opens it. */
static void on_click(struct pane *pane, int argument)
{
    bool was_selected = argument == 0 && shell_has_focus(pane);
    shell_give_focus(pane);
    if (was_selected)
        detail_show(pane);
    else
        trace_move(pane, argument);
}

static void draw_entries(struct pane *pane, struct rect box, struct rect area)
{
    struct trace_pane *trace = pane->own;
    size_t selected = trace_selected(pane);
    if (selected == NO_ENTRY)
        return;
    int excess = 0;
    size_t top = choose_top(pane, selected, area, &excess);
    int distance = 0;
    for (size_t index = top; index != selected; index = trace_list_next(&trace->list, index, 1))
        distance--;
    bool has_focus = shell_has_focus(pane);
    struct pen pen = pen_in(area);
    size_t index = top;
    trace->top = trace_list_id(&trace->list, top);
    trace->page = 0;
    for (pen.y = -excess; index != NO_ENTRY && pen.y < area.height;
         index = trace_list_next(&trace->list, index, 1), trace->page++) {
        int rows = rows_of(pane, index, area.width);
        struct pen gutter = {{area.x - 1, area.y, area.width + 1, area.height}, 0, pen.y};
        for (; gutter.y < pen.y + rows; pen_next_row(&gutter)) {
            if (index == selected && has_focus)
                pen_fit(&gutter, STYLE_SELECTED, gutter.y == pen.y ? glyph(GLYPH_POINTER) : "",
                        gutter.area.width);
            gutter.x = gutter.area.width;
            shell_add_hotspot(pane, pen_written_since(&gutter, 0), on_click,
                              distance + trace->page);
        }
        pen.y += paint(pane, index, pen, index == selected && has_focus);
    }
    long before = trace_list_next(&trace->list, top, -1) == NO_ENTRY ? 0 : (long)top;
    long after = index == NO_ENTRY ? 0 : (long)(trace_list_count(&trace->list) - index);
    if (trace->is_browsing)
        draw_scrollbar(box, before, trace->page, before + trace->page + after);
}

/* Ends at the pen. A trace right under the header has the status there, if the model has one. */
static void draw_modem_lines(const struct pane *pane, struct pen pen)
{
    const struct state *state = pane->projector->state;
    const struct session *session = state ? pane->projector->connection->session : NULL;
    int raised = session ? session_modem_lines(session) : NO_MODEM_LINES;
    pen.x -= MODEM_LINES_WIDTH + 1;
    if (raised == NO_MODEM_LINES || pen.x < TITLES_WIDTH ||
        (pen.area.y < 2 && state->model->control_count > 0))
        return;
    for (enum modem_line line = 0; line < MODEM_LINE_COUNT; line++) {
        bool is_on = raised & 1 << line;
        pen_printf(&pen, is_on ? STYLE_GOOD : STYLE_FAINT, " %s%s",
                   glyph(is_on ? GLYPH_KNOB : GLYPH_DOT), modem_line_name(line));
    }
    pen_put(&pen, STYLE_FAINT, " ");
}

static void draw_repeat(const struct repeat *repeat, struct pen pen)
{
    static const char hint[] = " Esc stops ";
    LOCAL_BUFFER(text);
    buffer_printf(&text, " Repeating every %ld ms: ", usec_to_ms(repeat->interval));
    repeat_add_counts(&text, repeat);
    pen_fit(&pen, STYLE_BADGE, buffer_text(&text), pen.area.width - text_width(hint));
    pen_put(&pen, STYLE_KEY, hint);
}

static void draw_filters(struct pane *pane, struct rect box)
{
    struct trace_pane *trace = pane->own;
    LOCAL_BUFFER(text);
    size_t selected = trace->list.replay ? trace_selected(pane) : NO_ENTRY;
    if (selected != NO_ENTRY)
        buffer_printf(&text, "%zu of %zu", selected + 1, trace_list_count(&trace->list));
    if (trace->is_browsing && !trace->list.replay)
        buffer_add_text(&text, "scrolled back");
    if (shell_is_zoomed(pane->shell))
        buffer_add_item(&text, ", ", "zoomed");
    if (trace->view != VIEW_BOTH)
        buffer_add_item(&text, ", ", layout_view_name(trace->view));
    if (trace->list.shows_warnings_only)
        buffer_add_item(&text, ", ", "warnings only");
    else if (pane->projector->state && pane->projector->state->model->probe)
        buffer_add_item(&text, ", ", trace->list.shows_polls ? "polls shown" : "polls hidden");
    struct pen pen = pen_on_top(box);
    pen.x = pen.area.width - text_width(buffer_text(&text)) - 2;
    draw_modem_lines(pane, pen);
    if (text.size > 0)
        pen_printf(&pen, trace->is_browsing && !trace->list.replay ? STYLE_BUSY : STYLE_FAINT,
                   " %s ", buffer_text(&text));
}

void trace_draw(struct pane *pane, struct rect box)
{
    const struct trace_pane *trace = pane->own;
    struct rect area = {box.x + 2, box.y + 1, box.width - 3, box.height - 2};
    area.height -= pane->projector->mode != MODE_REPLAY;
    area.height -= pane->projector->repeat.is_on;
    if (pane->projector->repeat.is_on)
        draw_repeat(&pane->projector->repeat,
                    pen_in((struct rect){area.x, area.y + area.height, area.width, 1}));
    draw_filters(pane, box);
    draw_entries(pane, box, area);
    if (pane->projector->mode == MODE_TAP) {
        struct pen pen = pen_in((struct rect){area.x, area.y + area.height, area.width, 1});
        pen_put(&pen, STYLE_ACCENT, "Connect the control system to ");
        pen_put(&pen, STYLE_STRONG, trace->tap_address);
    }
}
