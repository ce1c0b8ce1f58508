#include "ui/panes/status.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "ui/app.h"

enum {
    MIN_LABEL_WIDTH = 6,
    MAX_LABEL_WIDTH = 12,
};

struct sheet {
    const struct state *state;
    usec now;
    struct pen pen;
    int label_width;
    bool has_stale;
};

bool status_exists(const struct model *model)
{
    return model->power || model->input || model->errors || model->panel_count > 0;
}

void status_put_reason(struct pen *pen, enum style style, const struct cell *cell, int width)
{
    char brief[sizeof cell->text];
    const char *rest = text_after_word(cell->text, "the projector is");
    text_copy(brief, sizeof brief, rest ? rest : cell->text);
    /* A whole first clause says more than a cut second one. */
    if (text_width(brief) > width)
        brief[strcspn(brief, ",")] = '\0';
    pen_fit(pen, style, brief, width);
}

static void put_row(struct sheet *sheet, const char *label, struct cell cell)
{
    struct pen *pen = &sheet->pen;
    pen_fit(pen, STYLE_PLAIN, label, sheet->label_width);
    pen_put(pen, STYLE_BUSY, cell.is_stale ? " ?" : "  ");
    /* A reason may be cut, so that the rows below stay where they are. */
    if (cell.tone == TONE_ABSENT)
        status_put_reason(pen, STYLE_FAINT, &cell, pen->area.width - pen->x);
    else
        pen_wrap(pen, style_of_cell(&cell), cell.text);
    pen_next_row(pen);
    sheet->has_stale |= cell.is_stale;
}

static int bit_width(const struct model *model, size_t column, size_t columns)
{
    int width = 0;
    for (size_t i = column; i < model->error_bit_count; i += columns)
        width = int_max(width, text_width(model->error_bits[i].label) + 2);
    return width;
}

static void put_errors(struct sheet *sheet)
{
    const struct model *model = sheet->state->model;
    struct pen *pen = &sheet->pen;
    struct cell cell = panel_control(sheet->state, model->errors, sheet->now);
    struct unit_errors errors;
    panel_errors(&errors, sheet->state);
    if (errors.count > 0) {
        cell.is_stale |= cell.tone == TONE_ABSENT;
        cell.tone = TONE_BAD;
        text_format(cell.text, sizeof cell.text, "%zu set", errors.count);
    }
    put_row(sheet, "Errors", cell);
    /* Those that the model lacks come first, since the last rows may be out of view. */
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
        enum truth truth = panel_error_bit(sheet->state, &model->error_bits[i]);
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

static struct sheet fill(const struct app *app, struct pen pen)
{
    const struct state *state = app->state;
    const struct model *model = state->model;
    struct sheet sheet = {state, app->now, pen, MIN_LABEL_WIDTH, false};
    for (size_t i = 0; i < model->panel_count; i++)
        sheet.label_width =
            int_clamp(text_width(model->panel[i].label), sheet.label_width, MAX_LABEL_WIDTH);
    put_row(&sheet, "Power", panel_power(state, app->now));
    put_row(&sheet, "Input", panel_control(state, model->input, app->now));
    for (size_t i = 0; i < model->panel_count; i++) {
        if (panel_has_row(state, &model->panel[i]))
            put_row(&sheet, model->panel[i].label, panel_row(state, &model->panel[i], app->now));
    }
    put_errors(&sheet);
    return sheet;
}

int status_height(const struct app *app, int width)
{
    return fill(app, pen_for_measuring(width - 3)).pen.y + 2;
}

void status_add_problem(struct buffer *out, const struct state *state)
{
    size_t start = out->size;
    panel_link_problem(out, state);
    if (out->size == start)
        return;
    /* The link's own text may start with a name, whose case matters. */
    if (state->health != HEALTH_DOWN)
        out->data[start] = (uint8_t)toupper(out->data[start]);
    if (!span_ends(buffer_span(out), span_of(".")))
        buffer_add_byte(out, '.');
}

static void add_link_advice(struct buffer *page, const struct state *state)
{
    struct buffer text = {0};
    buffer_printf(page, PAGE_HEADING "Link: %s\n", panel_health(state).text);
    status_add_problem(page, state);
    buffer_add_byte(page, '\n');
    panel_link_advice(&text, state, "\n");
    char *rest = text.size > 0 ? (char *)text.data : NULL;
    for (int number = 1; rest; number++)
        buffer_printf(page, "%d. " PAGE_HANG "%s\n", number, text_next_item(&rest, '\n'));
    buffer_free(&text);
}

void status_add_advice(struct buffer *page, const struct state *state)
{
    if (panel_health(state).tone == TONE_BAD || state->health == HEALTH_WAITING)
        add_link_advice(page, state);
    struct unit_errors errors;
    panel_errors(&errors, state);
    for (size_t i = 0; i < errors.count; i++)
        buffer_printf(page, "%s" PAGE_HEADING "Error: %s\n%s\n", page->size ? "\n" : "",
                      errors.items[i].label, errors.items[i].advice);
}

void status_draw(struct app *app, struct rect box)
{
    struct buffer advice = {0};
    struct pen pen = pen_in((struct rect){box.x + 2, box.y + 1, box.width - 3, box.height - 2});
    int rows = status_height(app, box.width) - 2;
    /* Advice that is cut after its heading says nothing; the strip has it then. */
    if (app->screen.focus == PANE_STATUS || app->status_scroll > 0 || rows + 3 < pen.area.height)
        status_add_advice(&advice, app->state);
    rows += advice.size > 0 ? 1 + page_height(buffer_text(&advice), pen.area.width) : 0;
    app->status_scroll = int_clamp(app->status_scroll, 0, rows - pen.area.height);
    pen.y = -app->status_scroll;
    struct sheet sheet = fill(app, pen);
    pen_next_row(&sheet.pen);
    pen_page(&sheet.pen, buffer_text(&advice));
    draw_scrollbar(box, (size_t)app->status_scroll, (size_t)pen.area.height, (size_t)rows);
    if (sheet.has_stale) {
        pen = pen_on_top(box);
        pen.x = pen.area.width - (int)strlen(" ? = stale ");
        pen_put(&pen, STYLE_BUSY, " ? = stale ");
    }
    buffer_free(&advice);
}

void status_draw_summary(const struct app *app, struct pen *pen)
{
    const struct model *model = app->state->model;
    struct cell cells[] = {panel_power(app->state, app->now),
                           panel_control(app->state, model->input, app->now)};
    for (size_t i = 0; i < COUNT_OF(cells); i++) {
        if (cells[i].tone != TONE_ABSENT)
            pen_printf(pen, style_of_cell(&cells[i]), " %s%s ", cells[i].is_stale ? "?" : "",
                       cells[i].text);
    }
}

void status_scroll(struct app *app, int argument)
{
    app->status_scroll = int_max(app->status_scroll + argument, 0);
}
