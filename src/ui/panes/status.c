#include "ui/panes/status.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "output/link_advice.h"
#include "output/picture_text.h"
#include "protocol/unsupported.h"
#include "ui/panes/link_chart.h"

enum {
    MIN_LABEL_WIDTH = 6,
    MAX_LISTED_ERRORS = 18,
    MAX_LABEL_WIDTH = 12,
    /* Above what an 80x24 window gives, so that an idle console writes nothing to it. */
    MIN_HEIGHT_FOR_DETAILS = 16,
};

/* Writes the rows, or with a measuring pen only counts them. */
struct status_writer {
    const struct state *state;
    bool *is_shown; /* may be NULL */
    usec now;
    struct pen pen;
    int label_width;
    bool has_stale;
};

static void put_row(struct status_writer *writer, const char *label, struct cell cell)
{
    struct pen *pen = &writer->pen;
    pen_fit(pen, STYLE_PLAIN, label, writer->label_width + 1);
    pen_put(pen, STYLE_BUSY, cell.is_stale ? "?" : " ");
    /* A reason may be cut, so that the rows below stay where they are. */
    if (cell.tone == TONE_ABSENT)
        pane_put_reason(pen, STYLE_FAINT, &cell, pen->area.width - pen->x);
    else
        pen_wrap(pen, style_of_cell(&cell), cell.text);
    pen_next_row(pen);
    writer->has_stale |= cell.is_stale;
}

static void keep_reading(const struct status_writer *writer, const struct control *control)
{
    if (writer->is_shown && writer->pen.area.height > 0)
        writer->is_shown[control->index] = true;
}

/* Only while there is a reason to give. */
static void put_picture(struct status_writer *writer)
{
    const struct model *model = writer->state->model;
    for (size_t i = 0; i < model->control_count; i++) {
        if (picture_depends_on(&model->controls[i]))
            keep_reading(writer, &model->controls[i]);
    }
    struct cell cell = picture_reasons(writer->state, writer->now);
    if (*cell.text)
        put_row(writer, "Picture", cell);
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
    /* The last rows may be out of view. So errors that the model does not list come first, and of a
     * long list only those that are set are shown. */
    bool is_long = model->error_bit_count > MAX_LISTED_ERRORS;
    for (size_t i = 0; i < errors.count; i++) {
        if (!errors.items[i].bit || is_long) {
            pen_printf(pen, STYLE_BAD, "! %s", errors.items[i].label);
            pen_next_row(pen);
        }
    }

    int first_width = bit_width(model, 0, 2);
    int slack = pen->area.width - first_width - bit_width(model, 1, 2);
    size_t columns = slack > 0 ? 2 : 1;
    for (size_t i = 0; i < model->error_bit_count && !is_long; i++) {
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

static bool is_unsupported(const struct state *state, const struct panel_row *row)
{
    for (size_t i = 0; i < row->form_count; i++) {
        if (!unsupported_has(state, row->forms[i].items[0], NULL))
            return false;
    }
    return true;
}

static struct status_writer put_rows(const struct pane *pane, struct pen pen)
{
    const struct state *state = pane->projector->state;
    const struct model *model = state->model;
    usec now = pane->projector->now;
    struct status_writer writer = {state, pane->projector->is_shown, now,
                                   pen,   MIN_LABEL_WIDTH,           false};
    for (size_t i = 0; i < model->panel_count; i++)
        writer.label_width =
            int_clamp(text_width(model->panel[i].label), writer.label_width, MAX_LABEL_WIDTH);
    put_row(&writer, "Power", panel_power(state, now));
    put_row(&writer, "Input", panel_control(state, model->input, now));
    put_picture(&writer);
    for (size_t i = 0; i < model->panel_count; i++) {
        if (panel_has_row(state, &model->panel[i]) && !is_unsupported(state, &model->panel[i]))
            put_row(&writer, model->panel[i].label, panel_row(state, &model->panel[i], now));
    }
    put_errors(&writer);
    return writer;
}

static bool is_in_panel(const struct model *model, const struct control *control)
{
    for (const struct panel_row *row = model->panel; row < model->panel + model->panel_count;
         row++) {
        for (size_t i = 0; i < row->form_count; i++) {
            if (control_list_has(&row->forms[i], control))
                return true;
        }
    }
    return false;
}

static void put_identity(struct status_writer *writer)
{
    static const struct {
        const char *label;
        enum role role;
    } rows[] = {{"Model", ROLE_MODEL_NAME},
                {"Serial", ROLE_SERIAL_NUMBER},
                {"Version", ROLE_FIRMWARE},
                {"Temp", ROLE_TEMPERATURE}};
    const struct state *state = writer->state;
    struct cell own_name = {.tone = TONE_PLAIN};
    text_copy(own_name.text, sizeof own_name.text, state->model->name);
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const struct control *control = model_role(state->model, rows[i].role);
        if (control && state_has_control(state, control) &&
            !unsupported_has(state, control, NULL)) {
            keep_reading(writer, control);
            if (!is_in_panel(state->model, control))
                put_row(writer, rows[i].label, panel_control(state, control, writer->now));
        } else if (rows[i].role == ROLE_MODEL_NAME) {
            put_row(writer, rows[i].label, own_name);
        } else if (rows[i].role == ROLE_SERIAL_NUMBER) {
            put_row(writer, rows[i].label, panel_control(state, NULL, writer->now));
        }
    }
}

/* The rows, and in a pane of that height the details that leave `reserved` rows free. */
static struct status_writer put_all(const struct pane *pane, struct pen pen, int height,
                                    int reserved, int max_bar_rows)
{
    struct status_writer writer = put_rows(pane, pen);
    if (height < MIN_HEIGHT_FOR_DETAILS)
        return writer;
    struct status_writer trial = writer;
    trial.pen = pen_for_measuring(pen.area.width);
    put_identity(&trial);
    int spare = height - 2 - (writer.pen.y - pen.y);
    int chart = pane->projector->mode == MODE_REPLAY ? 0 : LINK_CHART_TEXT_ROWS + 1;
    if (spare < chart)
        return writer;
    spare -= chart + reserved;
    /* Blank rows set the parts off, once there is room for them all. */
    int gap = spare >= trial.pen.y + 2;
    if (spare >= trial.pen.y) {
        writer.pen.y += gap;
        put_identity(&writer);
        spare -= trial.pen.y + 2 * gap;
    }
    if (chart > 0) {
        writer.pen.y += gap;
        link_chart_draw(pane, &writer.pen, int_clamp(1 + spare, 1, max_bar_rows));
    }
    return writer;
}

/* Without the advice. */
static int height(const struct pane *pane, struct rect room)
{
    int rows = put_all(pane, pen_for_measuring(room.width - 3), room.height, 0, 1).pen.y + 2;
    return room.height < MIN_HEIGHT_FOR_DETAILS ? rows : int_max(rows, MIN_HEIGHT_FOR_DETAILS);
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
    struct pen ruler = pen_for_measuring(pen.area.width);
    /* Without room for more than its heading, the advice is left to the alert strip. */
    if (shell_has_focus(pane) || pane->scrolled_rows > 0 ||
        put_rows(pane, ruler).pen.y + 3 < pen.area.height)
        status_pane_add_advice(&advice, pane->projector->state);
    int advice_rows = advice.size > 0 ? 1 + page_height(buffer_text(&advice), pen.area.width) : 0;
    int rows =
        put_all(pane, ruler, box.height, advice_rows, LINK_CHART_MAX_BAR_ROWS).pen.y + advice_rows;
    pane->scrolled_rows = int_clamp(pane->scrolled_rows, 0, rows - pen.area.height);
    pen.y = -pane->scrolled_rows;
    struct status_writer writer =
        put_all(pane, pen, box.height, advice_rows, LINK_CHART_MAX_BAR_ROWS);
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
