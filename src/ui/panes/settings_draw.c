#include <math.h>
#include <string.h>

#include "base/text.h"
#include "ui/panes/settings.h"

enum {
    MAX_LABEL_WIDTH = 22,
    LIMIT_WIDTH = 4,
    VALUE_WIDTH = 4,
    MARK_WIDTH = 3,
    MIN_TRACK = 7,
    MAX_TRACK = 41,
};

/* One setting as it is to be shown. */
struct setting_row {
    const struct control *control;
    int index;
    struct cell cell;
    const struct write_status *status;
    const struct value *value; /* NULL when there is none to show */
    bool is_pending;
    enum style style; /* of the value */
};

static struct setting_row row_of(const struct pane *pane, size_t index)
{
    const struct settings_pane *settings = pane->own;
    const struct control *control = settings->controls[index];
    const struct write_status *status = orders_write_status(pane->projector, control);
    struct ui_projector *projector = pane->projector;
    struct setting_row row = {.control = control, .index = (int)index, .status = status};
    row.cell = panel_control(projector->state, control, projector->now);
    row.value = &state_reading(projector->state, control)->value;
    row.is_pending =
        write_status_is_pending(status) || undo_count_requested(&projector->undo, control) > 0;
    if (status->open_count > 0 && control->kind <= KIND_CHOICE) {
        row.value = &status->wanted;
        row.cell = (struct cell){.tone = TONE_BUSY};
        value_display(row.value, control, row.cell.text, sizeof row.cell.text);
    }
    row.value = row.cell.tone == TONE_ABSENT ? NULL : row.value;
    row.style = style_of_cell(&row.cell);
    return row;
}

static int number_under(const struct pane *pane, int x)
{
    const struct settings_pane *settings = pane->own;
    struct range range = state_range(pane->projector->state, settings->dragged);
    int last = settings->dragged_track.width - 1;
    double share = (double)int_clamp(x - settings->dragged_track.x, 0, last) / last;
    return (int)(range.min + lround(share * (double)(range.max - range.min)));
}

static void drag_to(struct pane *pane, int number)
{
    struct settings_pane *settings = pane->own;
    struct value value;
    settings->dragged_to = number;
    value_from_number(&value, settings->dragged, number);
    orders_submit(pane->projector, order_write(settings->dragged, &value), ORIGIN_SETTINGS);
    shell_redraw(pane->shell);
}

static void on_drag(struct pane *pane, int x)
{
    const struct settings_pane *settings = pane->own;
    if (settings->count > 0 && settings->dragged == settings->controls[settings->selected] &&
        number_under(pane, x) != settings->dragged_to)
        drag_to(pane, number_under(pane, x));
}

static void on_track(struct pane *pane, int argument)
{
    struct settings_pane *settings = pane->own;
    settings_select(pane, argument);
    settings->dragged = settings->controls[settings->selected];
    drag_to(pane, number_under(pane, shell_follow_drag(pane, on_drag, &settings->dragged_track)));
}

static void on_previous(struct pane *pane, int argument)
{
    settings_select(pane, argument);
    settings_step(pane, -1);
}

static void on_next(struct pane *pane, int argument)
{
    settings_select(pane, argument);
    settings_step(pane, 1);
}

static void on_value(struct pane *pane, int argument)
{
    settings_select(pane, argument);
    settings_activate(pane);
}

static void put_clickable(struct pane *pane, struct pen *pen, enum style style, const char *text,
                          pane_action *action, int argument)
{
    int x = pen->x;
    pen_put(pen, style, text);
    shell_add_hotspot(pane, pen_written_since(pen, x), action, argument);
}

static void draw_slider(struct pane *pane, struct pen *pen, const struct setting_row *row,
                        int width)
{
    struct range range = state_range(pane->projector->state, row->control);
    /* Odd, so that it has a middle. */
    int length = int_clamp((width - 2 * LIMIT_WIDTH - VALUE_WIDTH - 1) | 1, MIN_TRACK, MAX_TRACK);
    double span = (double)(range.max - range.min);
    double share = span > 0 ? (row->value->number - (double)range.min) / span : 0;
    int knob = int_clamp((int)lround(share * (length - 1)), 0, length - 1);
    enum style filled = row->style == STYLE_STRONG ? STYLE_ACCENT : row->style;
    char text[32];
    text_format(text, sizeof text, "%*ld ", LIMIT_WIDTH - 1, range.min);
    put_clickable(pane, pen, STYLE_FAINT, text, on_previous, row->index);
    int x = pen->x;
    pen_repeat(pen, filled, glyph(GLYPH_FILLED), knob);
    pen_put(pen, row->style, glyph(GLYPH_KNOB));
    pen_repeat(pen, STYLE_FAINT, glyph(GLYPH_ACROSS), length - knob - 1);
    shell_add_hotspot(pane, pen_written_since(pen, x), on_track, row->index);
    text_format(text, sizeof text, " %-*ld", LIMIT_WIDTH - 1, range.max);
    put_clickable(pane, pen, STYLE_FAINT, text, on_next, row->index);
    pen_printf(pen, row->style, "%*s", VALUE_WIDTH, row->cell.text);
}

static void draw_between_arrows(struct pane *pane, struct pen *pen, const struct setting_row *row,
                                int width)
{
    bool is_step = row->control->kind != KIND_CHOICE;
    const char *text = row->value ? row->cell.text : is_step ? "step" : "choose";
    char side[16];
    text_format(side, sizeof side, "%s ", is_step ? "[-]" : glyph(GLYPH_PREVIOUS));
    put_clickable(pane, pen, STYLE_ACCENT, side, on_previous, row->index);
    int x = pen->x;
    pen_fit(pen, row->style, text, int_min(text_width(text), width - 2 * text_width(side)));
    shell_add_hotspot(pane, pen_written_since(pen, x), on_value, row->index);
    text_format(side, sizeof side, " %s", is_step ? "[+]" : glyph(GLYPH_NEXT));
    put_clickable(pane, pen, STYLE_ACCENT, side, on_next, row->index);
}

static void draw_value(struct pane *pane, struct pen *pen, const struct setting_row *row, int width)
{
    const struct control *control = row->control;

    if (control->kind == KIND_ACTION || control->kind == KIND_SECRET) {
        put_clickable(pane, pen, control->is_dangerous ? STYLE_BUSY : STYLE_ACCENT,
                      control->kind == KIND_SECRET ? "[ Type it ]"
                      : control->is_dangerous      ? "[ Run... ]"
                                                   : "[ Run ]",
                      on_value, row->index);
    } else if (control->kind == KIND_RANGE && row->value && value_is_number(row->value, control)) {
        (control->has_range ? draw_slider : draw_between_arrows)(pane, pen, row, width);
    } else if (control->kind != KIND_RANGE &&
               (row->value || control->kind == KIND_STEP || !control_is_readable(control))) {
        draw_between_arrows(pane, pen, row, width);
    } else {
        pane_put_reason(pen, row->style, &row->cell, width);
    }
}

static void draw_row(struct pane *pane, struct pen *pen, size_t index, int label_width)
{
    const struct settings_pane *settings = pane->own;
    struct setting_row row = row_of(pane, index);
    bool is_selected = index == settings->selected;
    enum style style = !is_selected            ? STYLE_PLAIN
                       : shell_has_focus(pane) ? STYLE_SELECTED
                                               : STYLE_STRONG;
    pen->x = pen->area.width;
    shell_add_hotspot(pane, pen_written_since(pen, 0), settings_select, row.index);
    pen->x = 0;
    pen_fit(pen, style, is_selected ? glyph(GLYPH_POINTER) : "", 2);
    pen_fit(pen, style, row.control->label, label_width);
    pen->x++;
    draw_value(pane, pen, &row, pen->area.width - pen->x - MARK_WIDTH);
    /* A click that brings the focus here only selects, wherever in the row it lands. */
    if (!shell_has_focus(pane))
        shell_add_hotspot(pane, pen_written_since(pen, 0), settings_select, row.index);
    pen->x = int_min(pen->x + 1, pen->area.width - MARK_WIDTH + 1);
    if (row.is_pending)
        pen_put(pen, STYLE_BUSY, glyph(GLYPH_MORE));
    else if (row.cell.is_stale)
        pen_put(pen, STYLE_BUSY, "?");
    if (!row.is_pending && orders_shows_outcome(pane->projector, row.status))
        pen_put(pen, pane_outcome_style(row.status->outcome),
                pane_outcome_mark(row.status->outcome));
}

static void describe(struct buffer *out, const struct pane *pane, const struct setting_row *row)
{
    const struct control *control = row->control;
    const struct reading *reading = state_reading(pane->projector->state, control);
    if (row->is_pending && control->is_stepped && reading->has_value) {
        buffer_printf(out, "%s: at %s; Esc stops", control->name, reading->value.text);
    } else if (row->is_pending) {
        buffer_printf(out, "%s: pending", control->name);
    } else if (row->cell.is_stale) {
        buffer_add_text(out, pane->projector->is_paused ? "? stale: polling is paused; r reads it"
                                                        : "? stale: it may have changed");
    } else if (row->value && row->value->mismatch) {
        buffer_add_text(out, "The model does not list this code.");
    } else if (!row->value && control_is_readable(control)) {
        buffer_add_text(out, row->cell.text);
    } else if (*control->note) {
        buffer_add_text(out, control->note);
    } else if (control->kind <= KIND_STEP) {
        buffer_printf(out, "%s: ", control->name);
        range_describe(out, control, state_range(pane->projector->state, control));
    }
}

static void draw_footer(struct pane *pane, struct pen *pen)
{
    struct settings_pane *settings = pane->own;
    struct setting_row row = row_of(pane, settings->selected);
    LOCAL_BUFFER(text);
    enum style style = STYLE_FAINT;
    if (settings->typing == TYPING_SEARCH) {
        pen_put(pen, settings->has_no_match ? STYLE_BAD : STYLE_KEY,
                settings->has_no_match ? "No match: " : "Search: ");
        field_draw(&settings->term, pen, false);
        return;
    }
    if (settings->typing == TYPING_NUMBER && row.control->kind != KIND_RANGE) {
        pen_put(pen, STYLE_BUSY, "This takes no number. Esc goes back.");
        return;
    }
    if (settings->typing == TYPING_NUMBER) {
        range_describe(&text, row.control, state_range(pane->projector->state, row.control));
        pen_printf(pen, STYLE_KEY, "Set to (%s): ", buffer_text(&text));
        field_draw(&settings->number, pen, false);
        return;
    }
    if (!row.is_pending && orders_shows_outcome(pane->projector, row.status)) {
        style = pane_outcome_style(row.status->outcome);
        buffer_add_text(&text, row.status->outcome_text);
    } else {
        describe(&text, pane, &row);
    }
    if (pen->area.height > 1)
        pen_wrap(pen, style, buffer_text(&text));
    else
        pen_fit(pen, style, buffer_text(&text), pen->area.width);
}

bool settings_starts_group(const struct settings_pane *settings, size_t index)
{
    return index == 0 ||
           strcmp(settings->controls[index]->group, settings->controls[index - 1]->group) != 0;
}

/* Keeps a row of context around the selection, and returns how many rows there are. */
static int scroll_to_selection(struct settings_pane *settings, int height)
{
    int rows = 0;
    int selected_row = 0;
    for (size_t i = 0; i < settings->count; i++) {
        rows += settings_starts_group(settings, i);
        selected_row = i == settings->selected ? rows : selected_row;
        rows++;
    }
    settings->top = int_clamp(settings->top, selected_row + 2 - height, selected_row - 1);
    settings->top = int_clamp(settings->top, 0, rows - height);
    return rows;
}

static int label_width_of(const struct settings_pane *settings, int width)
{
    int widest = 0;
    for (size_t i = 0; i < settings->count; i++)
        widest = int_max(widest, text_width(settings->controls[i]->label));
    int room = width - 3 - 2 * LIMIT_WIDTH - MIN_TRACK - VALUE_WIDTH - MARK_WIDTH;
    return int_min(widest, int_min(room, MAX_LABEL_WIDTH));
}

void settings_draw(struct pane *pane, struct rect box)
{
    struct settings_pane *settings = pane->own;
    struct pen pen = pen_in(rect_inset(box, 1, 1));
    int footer_rows = pen.area.height > 16 ? 2 : 1;
    pen.area.height -= footer_rows;
    int rows = scroll_to_selection(settings, pen.area.height);
    int label_width = label_width_of(settings, pen.area.width);
    settings->shown_count = 0;
    pen.y = -settings->top;
    for (size_t i = 0; i < settings->count && pen.y < pen.area.height; i++, pen_next_row(&pen)) {
        if (settings_starts_group(settings, i)) {
            pen_printf(&pen, STYLE_KEY, " %s", settings->controls[i]->group);
            pen_next_row(&pen);
        }
        if (pen.y < 0 || pen.y >= pen.area.height)
            continue;
        settings->shown_count++;
        pane->projector->is_shown[settings->controls[i]->index] = true;
        draw_row(pane, &pen, i, label_width);
    }
    draw_scrollbar(box, settings->top, pen.area.height, rows);
    pen =
        pen_in((struct rect){box.x + 2, pen.area.y + pen.area.height, box.width - 4, footer_rows});
    draw_footer(pane, &pen);
}
