#include "ui/panes/status.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "output/link_advice.h"

enum {
    MIN_LABEL_WIDTH = 6,
    MAX_LABEL_WIDTH = 12,
};

/* Writes the rows, or with a measuring pen only counts them. */
struct status_writer {
    const struct state *state;
    usec now;
    struct pen pen;
    int label_width;
    bool has_stale;
};

static void put_row(struct status_writer *writer, const char *label, struct cell cell)
{
    struct pen *pen = &writer->pen;
    pen_fit(pen, STYLE_PLAIN, label, writer->label_width);
    pen_put(pen, STYLE_BUSY, cell.is_stale ? " ?" : "  ");
    /* A reason may be cut, so that the rows below stay where they are. */
    if (cell.tone == TONE_ABSENT)
        pane_put_reason(pen, STYLE_FAINT, &cell, pen->area.width - pen->x);
    else
        pen_wrap(pen, style_of_cell(&cell), cell.text);
    pen_next_row(pen);
    writer->has_stale |= cell.is_stale;
}

static int bit_width(const struct model *model, size_t column, size_t columns)
{
    int width = 0;
    for (size_t i = column; i < model->error_bit_count; i += columns)
        width = int_max(width, text_width(model->error_bits[i].label) + 2);
    return width;
}

static void put_errors(struct status_writer *writer)
{
    const struct model *model = writer->state->model;
    struct pen *pen = &writer->pen;
    struct cell cell = panel_control(writer->state, model->errors, writer->now);
    struct unit_errors errors;
    panel_errors(&errors, writer->state);
    if (errors.count > 0) {
        cell.is_stale |= cell.tone == TONE_ABSENT;
        cell.tone = TONE_BAD;
        text_format(cell.text, sizeof cell.text, "%zu set", errors.count);
    }
    put_row(writer, "Errors", cell);
    /* Errors that the model does not list come first, since the last rows may be out of view. */
    for (size_t i = 0; i < errors.count; i++) {
        if (!errors.items[i].bit) {
            pen_printf(pen, STYLE_BAD, "! %s", errors.items[i].label);
            pen_next_row(pen);
        }
    }

    int first_width = bit_width(model, 0, 2);
    int slack = pen->area.width - first_width - bit_width(model, 1, 2);
    size_t columns = slack > 0 ? 2 : 1;
    for (size_t i = 0; i < model->error_bit_count; i++) {
        enum truth truth = panel_error_bit(writer->state, &model->error_bits[i]);
        pen->x = (slack > 3) + (i % columns ? first_width + int_min(slack, 2) : 0);
        pen_printf(pen, truth == TRUTH_YES ? STYLE_BAD : STYLE_FAINT, "%s %s",
                   truth == TRUTH_YES  ? "!"
                   : truth == TRUTH_NO ? glyph(GLYPH_DOT)
                                       : "?",
                   model->error_bits[i].label);
        if (i % columns == columns - 1 || i + 1 == model->error_bit_count)
            pen_next_row(pen);
    }
}

static struct status_writer put_rows(const struct pane *pane, struct pen pen)
{
    const struct state *state = pane->projector->state;
    const struct model *model = state->model;
    usec now = pane->projector->now;
    struct status_writer writer = {state, now, pen, MIN_LABEL_WIDTH, false};
    for (size_t i = 0; i < model->panel_count; i++)
        writer.label_width =
            int_clamp(text_width(model->panel[i].label), writer.label_width, MAX_LABEL_WIDTH);
    put_row(&writer, "Power", panel_power(state, now));
    put_row(&writer, "Input", panel_control(state, model->input, now));
    for (size_t i = 0; i < model->panel_count; i++) {
        if (panel_has_row(state, &model->panel[i]))
            put_row(&writer, model->panel[i].label, panel_row(state, &model->panel[i], now));
    }
    put_errors(&writer);
    return writer;
}

/* Without the advice. */
static int height(const struct pane *pane, struct rect room)
{
    return put_rows(pane, pen_for_measuring(room.width - 3)).pen.y + 2;
}

void status_pane_add_problem(struct buffer *out, const struct state *state)
{
    size_t start = out->size;
    link_advice_problem(out, state);
    if (out->size == start)
        return;
    /* The link's own text may start with a name, whose case matters. */
    if (state->health != HEALTH_DOWN)
        out->data[start] = (uint8_t)toupper(out->data[start]);
    if (!span_ends(buffer_span(out), span_of(".")))
        buffer_add_byte(out, '.');
}

void status_pane_add_advice(struct buffer *page, const struct state *state)
{
    if (panel_health(state).tone == TONE_BAD || state->health == HEALTH_WAITING) {
        buffer_printf(page, PAGE_HEADING "Link: %s\n", panel_health(state).text);
        status_pane_add_problem(page, state);
        buffer_add_byte(page, '\n');
        const char *step = NULL;
        for (size_t i = 0; (step = link_advice_step(state, i)) != NULL; i++)
            buffer_printf(page, "%zu. " PAGE_HANG "%s\n", i + 1, step);
    }
    struct unit_errors errors;
    panel_errors(&errors, state);
    for (size_t i = 0; i < errors.count; i++)
        buffer_printf(page, "%s" PAGE_HEADING "Error: %s\n%s\n", page->size ? "\n" : "",
                      errors.items[i].label, errors.items[i].advice);
}

static void draw(struct pane *pane, struct rect box)
{
    LOCAL_BUFFER(advice);
    struct pen pen = pen_in((struct rect){box.x + 2, box.y + 1, box.width - 3, box.height - 2});
    int rows = height(pane, box) - 2;
    /* Without room for more than its heading, the advice is left to the alert strip. */
    if (shell_has_focus(pane) || pane->scrolled_rows > 0 || rows + 3 < pen.area.height)
        status_pane_add_advice(&advice, pane->projector->state);
    rows += advice.size > 0 ? 1 + page_height(buffer_text(&advice), pen.area.width) : 0;
    pane->scrolled_rows = int_clamp(pane->scrolled_rows, 0, rows - pen.area.height);
    pen.y = -pane->scrolled_rows;
    struct status_writer writer = put_rows(pane, pen);
    pen_next_row(&writer.pen);
    pen_page(&writer.pen, buffer_text(&advice));
    draw_scrollbar(box, pane->scrolled_rows, pen.area.height, rows);
    if (writer.has_stale) {
        pen = pen_on_top(box);
        pen.x = pen.area.width - (int)strlen(" ? = stale ");
        pen_put(&pen, STYLE_BUSY, " ? = stale ");
    }
}

void status_pane_draw_summary(const struct pane *pane, struct pen *pen)
{
    const struct state *state = pane->projector->state;
    const struct model *model = state->model;
    struct cell cells[] = {panel_power(state, pane->projector->now),
                           panel_control(state, model->input, pane->projector->now)};
    for (size_t i = 0; i < COUNT_OF(cells); i++) {
        if (cells[i].tone != TONE_ABSENT)
            pen_printf(pen, style_of_cell(&cells[i]), " %s%s ", cells[i].is_stale ? "?" : "",
                       cells[i].text);
    }
}

static bool exists(const struct pane *pane)
{
    const struct model *model = pane->projector->state ? pane->projector->state->model : NULL;
    return model && (model->power || model->input || model->errors || model->panel_count > 0);
}

const struct pane_ops status_pane_ops = {
    .title = "Status",
    .exists = exists,
    .draw = draw,
    .height = height,
};
