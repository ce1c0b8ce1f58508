#include "fuzz/checks.h"

#include <string.h>

#include "base/escape.h"
#include "base/text.h"
#include "base/utf8.h"
#include "output/link_advice.h"
#include "output/status_text.h"
#include "output/trace_layout.h"

void check_printable(const char *text)
{
    if (utf8_is_printable(span_of(text)))
        return;
    struct buffer escaped = {0};
    escape_bytes(&escaped, span_of(text));
    fail_msg("not printable: %s", buffer_text(&escaped));
}

void check_error(const struct error *error)
{
    assert_true(*error->message);
    check_printable(error->message);
}

static void check_piece(void *context, size_t row, size_t x, enum column column, const char *text)
{
    const struct layout *layout = context;
    (void)row;
    (void)column;
    check_printable(text);
    assert_in_range(x + utf8_length(text), 0, layout->width);
}

void check_record(void *context, const struct record *record)
{
    struct layout layout = {.width = 78, .is_relative = true, .origin = record->time};
    (void)context;
    check_printable(record->meaning);
    check_printable(record->warning);
    assert_true(record->round_trip >= 0 || record->round_trip == NO_ROUND_TRIP);
    assert_true(layout_record(&layout, record, check_piece, &layout) > 0);
}

static void check_cell(struct cell cell)
{
    check_printable(cell.text);
}

static void check_control(const struct state *state, const struct control *control, usec now)
{
    const struct value *value = state_value(state, control);
    check_cell(panel_control(state, control, now));
    if (!value)
        return;
    check_printable(value->text);
    if (control->kind == KIND_RANGE && control->has_range && !control->range_varies &&
        value_is_number(value, control))
        assert_true(value->number >= (double)control->min && value->number <= (double)control->max);
}

void check_state(const struct state *state, usec now)
{
    const struct model *model = state->model;
    for (size_t i = 0; i < model->control_count; i++)
        check_control(state, &model->controls[i], now);
    for (size_t i = 0; i < model->panel_count; i++)
        check_cell(panel_row(state, &model->panel[i], now));
    check_cell(panel_power(state, now));
    check_cell(panel_health(state));

    struct buffer advice = {0};
    link_advice_problem(&advice, state);
    link_advice(&advice, state, "; ");
    check_printable(buffer_text(&advice));
    buffer_free(&advice);
}

bool names_a_path(struct span content)
{
    struct inifile file;
    struct error error;
    bool has_path = false;
    bool ok = inifile_parse(&file, content, "input", &error);
    for (size_t i = 0; ok && i < file.section_count; i++) {
        const struct ini_entry *parent = ini_find(&file.sections[i], "extends");
        const struct ini_entry *model = ini_find(&file.sections[i], "model");
        has_path |= (parent && strchr(parent->value, '/')) || (model && strchr(model->value, '/'));
    }
    inifile_free(&file);
    return has_path;
}
