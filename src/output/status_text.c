#include "output/status_text.h"

#include <string.h>

#include "base/text.h"

static struct cell cell_of(enum tone tone, const char *text)
{
    struct cell cell = {.tone = tone};
    text_copy(cell.text, sizeof cell.text, text);
    return cell;
}

static struct cell unlisted_cell(const struct state *state, const struct control *control, usec now)
{
    struct cell cell = cell_of(TONE_BUSY, state_reading(state, control)->value.text);
    cell.is_stale = state_looks_stale(state, control, now);
    return cell;
}

/* An unlisted code in a source of the errors may be an error, or not. */
static struct cell unlisted_errors_cell(const struct state *state)
{
    const struct control_list *sources = &state->model->error_sources;
    struct cell cell = cell_of(TONE_BUSY, "unknown");
    for (size_t i = 0; i < sources->count; i++) {
        const struct value *code = state_unlisted(state, sources->items[i]);
        if (code)
            text_format(cell.text, sizeof cell.text, "unknown (%s %.*s)", sources->items[i]->name,
                        (int)code->code_size, (const char *)code->code);
    }
    return cell;
}

static struct cell absent_cell(const struct reading *reading)
{
    static const char *const reasons[] = {
        [READING_UNREAD] = "not read yet", [READING_GOOD] = "not read yet",
        [READING_NO_VALUE] = "no value",   [READING_REFUSED] = "refused",
        [READING_SILENT] = "no answer",    [READING_CORRUPT] = "corrupt reply",
    };

    struct cell cell = cell_of(TONE_ABSENT, reasons[reading->status]);
    if (reading->status == READING_REFUSED && reading->refusal)
        text_format(cell.text, sizeof cell.text, "refused: %s", reading->refusal);
    return cell;
}

struct cell panel_control(const struct state *state, const struct control *control, usec now)
{
    if (!control || !control_is_readable(control))
        return cell_of(TONE_ABSENT, "not reported");
    const struct reading *reading = state_reading(state, control);
    struct values values = state_values(state);
    const struct condition *needs = control->type == TYPE_ERRORS
                                        ? &state->model->error_sources.items[0]->read_needs
                                        : &control->read_needs;
    if (!state_value(state, control) && condition_judge(needs, &values) == TRUTH_NO) {
        const struct clause *clause = condition_false_clause(needs, &values);
        const struct value *value = values_find(&values, clause->control);
        LOCAL_BUFFER(reason);
        reason_add_clause(&reason, clause, value);
        struct cell cell = cell_of(TONE_ABSENT, buffer_text(&reason));
        cell.brief = reason_clause_phrase(clause, value);
        return cell;
    }
    if (state_is_unknown_to_unit(state, control) ||
        (control->type == TYPE_ERRORS && reading->status == READING_NO_VALUE &&
         state->model->announcement_count > 0))
        return cell_of(TONE_ABSENT, "not reported");
    if (reading->status == READING_UNLISTED)
        return control->type == TYPE_ERRORS ? unlisted_errors_cell(state)
                                            : unlisted_cell(state, control, now);
    if (!reading->has_value || reading_was_denied(reading))
        return absent_cell(reading);
    struct values last = state_last_values(state);
    const struct choice *choice = reading->value.choice;
    struct cell cell =
        cell_of(TONE_PLAIN, choice && choice->unit_label ? choice_label(choice, &last)
                                                         : VALUE_DISPLAY(&reading->value, control));
    if (control->type == TYPE_ERRORS)
        cell.tone = reading->value.number > 0 ? TONE_BAD : TONE_GOOD;
    cell.is_stale = state_looks_stale(state, control, now);
    return cell;
}

static void add_clock(struct cell *cell, const char *before, usec duration, const char *after)
{
    long seconds = usec_to_seconds(duration);
    size_t used = strlen(cell->text);
    text_format(cell->text + used, sizeof cell->text - used, "%s%ld:%02ld%s", before, seconds / 60,
                seconds % 60, after);
    cell->has_clock = true;
}

/* Counts down while the model's usual time lasts, then up. */
static void add_progress(struct cell *cell, usec began_at, usec usual, usec now)
{
    if (began_at == LONG_AGO)
        return;
    if (now < began_at + usual)
        add_clock(cell, " ", began_at + usual - now, " left");
    else
        add_clock(cell, " for ", now - began_at, "");
}

struct cell panel_slow_write(const struct state *state, usec now)
{
    const struct slow_write *write = &state->slow_write;
    struct cell cell = cell_of(TONE_BUSY, "");
    if (!write->control || now < write->sent_at + SECOND)
        return cell;
    text_format(cell.text, sizeof cell.text, "%s: the projector is working on it",
                write->control->label);
    add_clock(&cell, ", ", now - write->sent_at, "");
    add_clock(&cell, " of at most ", write->deadline - write->sent_at, "");
    return cell;
}

struct cell panel_power(const struct state *state, usec now)
{
    static const struct {
        const char *label;
        enum tone tone;
    } looks[] = {
        [POWER_STANDBY] = {"Standby", TONE_PLAIN},
        [POWER_WARMING] = {"Warming up", TONE_BUSY},
        [POWER_ON] = {"ON", TONE_GOOD},
        [POWER_COOLING] = {"Cooling", TONE_BUSY},
        [POWER_FAULT] = {"FAULT", TONE_BAD},
        [POWER_LOCKED] = {"Locked: password", TONE_BUSY},
    };
    const struct model *model = state->model;
    struct cell plain = panel_control(state, model->power, now);
    if (model->power && state->slow_write.control == model->power &&
        !state_value(state, model->power)) {
        struct cell cell = cell_of(TONE_BUSY, "Switching");
        add_clock(&cell, " for ", now - state->slow_write.sent_at, "");
        return cell;
    }
    struct values last = state_last_values(state);
    bool is_starting = state_is_warming(state) && state->health != HEALTH_DOWN;
    enum power power = is_starting                 ? POWER_WARMING
                       : plain.tone == TONE_ABSENT ? POWER_UNKNOWN
                                                   : power_of(values_find(&last, model->power));
    if (power == POWER_UNKNOWN)
        return plain;
    struct cell cell = cell_of(looks[power].tone, looks[power].label);
    usec lockout = state_lockout_left(state, !power_is_up(power), now);
    if (power == POWER_WARMING)
        add_progress(&cell, state->switched_on_at, model->timing.warm_up, now);
    else if (power == POWER_COOLING)
        add_progress(&cell, state->switched_off_at, model->timing.cooling, now);
    else if (state->is_starting)
        text_format(cell.text, sizeof cell.text, "%s, asked to start", looks[power].label);
    else if (lockout > 0 && (power == POWER_ON || power == POWER_STANDBY))
        add_clock(&cell, power == POWER_ON ? ", must stay on " : ", wait ", lockout, "");
    cell.is_stale = plain.is_stale && !is_starting;
    return cell;
}

static bool shows_value(const struct state *state, const struct control *control, usec now)
{
    struct values values = state_values(state);
    return panel_control(state, control, now).tone != TONE_ABSENT &&
           condition_judge(&control->read_needs, &values) != TRUTH_NO;
}

/* To fit a narrow panel, neighbours share their unit: "31.5  42.0 C". */
static struct cell join_form(const struct state *state, const struct control_list *form, usec now)
{
    LOCAL_BUFFER(text);
    const char *last_unit = "";
    enum tone tone = TONE_PLAIN;
    bool is_stale = false;
    for (size_t i = 0; i < form->count; i++) {
        const struct control *control = form->items[i];
        if (!shows_value(state, control, now))
            continue;
        struct cell cell = panel_control(state, control, now);
        struct span unit = span_of(control->unit);
        /* Whole numbers side by side, such as two lamps' hours, would read as one. */
        bool repeats_unit =
            unit.size > 0 && strchr(cell.text, '.') && span_equal(unit, span_of(last_unit)) &&
            span_ends(buffer_span(&text), unit) && span_ends(span_of(cell.text), unit);
        if (repeats_unit)
            buffer_truncate(&text, text.size - unit.size - 1);
        buffer_add_item(&text, "  ", cell.text);
        last_unit = control->unit;
        is_stale |= cell.is_stale;
        tone = cell.tone == TONE_BUSY ? TONE_BUSY : tone;
    }
    struct cell cell = cell_of(tone, buffer_text(&text));
    cell.is_stale = is_stale;
    return cell;
}

struct cell panel_row(const struct state *state, const struct panel_row *row, usec now)
{
    for (size_t i = 0; i < row->form_count; i++) {
        if (shows_value(state, row->forms[i].items[0], now))
            return join_form(state, &row->forms[i], now);
    }
    struct cell cell = panel_control(state, row->forms[row->form_count - 1].items[0], now);
    return cell.tone == TONE_ABSENT ? cell : cell_of(TONE_ABSENT, "no value");
}

bool panel_has_row(const struct state *state, const struct panel_row *row)
{
    for (size_t i = 0; i < row->form_count; i++) {
        if (state_has_control(state, row->forms[i].items[0]))
            return true;
    }
    return false;
}

void panel_errors(struct unit_errors *errors, const struct state *state)
{
    const struct model *model = state->model;
    struct values values =
        state_value(state, model->errors) ? state_values(state) : state_last_values(state);
    unit_errors_find(errors, model, &values);
    unit_errors_merge(errors, &state->announced_errors);
    if (model->errors && model->power)
        unit_errors_add_power_fault(errors, values_find(&values, model->power));
}

/* The last announcement does not rule out an error that an earlier one told of. */
static const struct value *find_if_read(const void *state, const struct control *control)
{
    return control->reads.count > 0 ? state_value(state, control) : NULL;
}

enum truth panel_error_bit(const struct state *state, const struct error_bit *bit)
{
    struct values last = state_last_values(state);
    for (size_t i = 0; i < state->announced_errors.count; i++) {
        if (state->announced_errors.items[i].bit == bit)
            return TRUTH_YES;
    }
    enum truth truth = condition_judge(&bit->when, &(struct values){find_if_read, state});
    bool was_set = !state_value(state, state->model->errors) &&
                   condition_judge(&bit->when, &last) == TRUTH_YES;
    return truth == TRUTH_UNKNOWN && was_set ? TRUTH_YES : truth;
}

struct cell panel_health(const struct state *state)
{
    return panel_health_of(state, state->round_trip);
}

struct cell panel_health_of(const struct state *state, usec round_trip)
{
    static const struct {
        const char *text;
        enum tone tone;
    } looks[] = {
        [HEALTH_CONNECTING] = {"connecting", TONE_BUSY},
        [HEALTH_DOWN] = {"link down", TONE_BAD},
        [HEALTH_UNTRIED] = {"link open", TONE_PLAIN},
        [HEALTH_OK] = {"link ok", TONE_GOOD},
        [HEALTH_WAITING] = {"projector busy", TONE_BUSY},
        [HEALTH_SILENT] = {"no answer", TONE_BAD},
        [HEALTH_GARBAGE] = {"only garbage", TONE_BAD},
        [HEALTH_LOOPBACK] = {"loopback", TONE_BAD},
    };
    static const char *const closer[SYMPTOM_LATE + 1] = {
        [SYMPTOM_OTHER_TEXT] = "other protocol",
        [SYMPTOM_DAMAGED] = "damaged replies",
        [SYMPTOM_NO_TERMINATOR] = "no terminator",
        [SYMPTOM_LATE] = "late replies",
    };
    enum health health = state->health;
    bool has_missed = health == HEALTH_SILENT || health == HEALTH_GARBAGE;
    const char *text = has_missed ? closer[state->miss.symptom] : NULL;
    if (health == HEALTH_WAITING && state->is_deafness_guessed)
        text = "no answer yet";
    struct cell cell = cell_of(looks[health].tone, text ? text : looks[health].text);
    if (health == HEALTH_OK)
        text_format(cell.text, sizeof cell.text, "link ok, %ld ms", usec_to_ms(round_trip));
    return cell;
}
