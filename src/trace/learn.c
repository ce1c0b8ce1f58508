#include "trace/learn.h"

static void doubt(struct state *state, const struct control *control)
{
    struct reading *reading = &state->readings[control->index];
    reading->is_stale = true;
    reading->tried_at = LONG_AGO;
}

/* "No errors" needs every source that this unit has. One set bit is news by itself. */
static bool derive_errors(struct state *state)
{
    const struct model *model = state->model;
    if (!model->errors)
        return false;
    size_t known = 0;
    size_t denied = 0;
    usec asked_at = NEVER;
    for (size_t i = 0; i < model->error_sources.count; i++) {
        const struct reading *source = state_reading(state, model->error_sources.items[i]);
        bool is_known = source->has_value && !source->is_stale;
        known += is_known;
        denied += reading_was_denied(source);
        asked_at = is_known ? usec_min(asked_at, source->asked_at) : asked_at;
    }
    struct values values = state_values(state);
    struct buffer names = {0};
    uint32_t bits = 0;
    for (size_t i = 0; i < model->error_bit_count; i++) {
        if (condition_judge(&model->error_bits[i].when, &values) == TRUTH_YES) {
            bits |= (uint32_t)1 << i;
            buffer_add_item(&names, " ", model->error_bits[i].name);
        }
    }
    struct reading *errors = &state->readings[model->errors->index];
    bool has_changed = false;
    errors->is_stale = bits == 0 && (known == 0 || known + denied < model->error_sources.count);
    if (!errors->is_stale) {
        has_changed = bits != (errors->has_value ? (uint32_t)errors->value.number : 0);
        value_from_text(&errors->value, buffer_text(&names));
        errors->value.number = bits;
        errors->has_value = true;
        errors->status = READING_GOOD;
        errors->asked_at = asked_at;
    } else if (known == 0) {
        errors->status = state_reading(state, model->error_sources.items[0])->status;
        errors->refusal = state_reading(state, model->error_sources.items[0])->refusal;
    } else {
        errors->status = READING_UNREAD;
    }
    buffer_free(&names);
    return has_changed;
}

static void follow_power(struct state *state, enum power before, enum power after, usec now)
{
    usec settle = state_settle_time(state, state->model->power);
    if (before != POWER_UNKNOWN && power_is_up(before) != power_is_up(after)) {
        if (power_is_up(after) && !state->is_starting)
            state->switched_on_at = now;
        if (!power_is_up(after) && after != POWER_FAULT && now - state->switched_off_at > settle)
            state->switched_off_at = now;
    }
    if (after == POWER_WARMING) {
        state->is_starting = state->switched_on_at > LONG_AGO;
    } else if (after != POWER_STANDBY || now - state->switched_on_at > settle) {
        state->is_starting = false;
        state->switched_on_at = power_is_up(after) ? state->switched_on_at : LONG_AGO;
    }
    if (power_is_up(after) && now - state->switched_off_at > settle)
        state->switched_off_at = LONG_AGO;
}

/* Settings and the signal belong to one input, and many reads work in one power state alone. */
static void start_epoch(struct state *state, const struct command *read)
{
    const struct model *model = state->model;
    state->epoch++;
    for (size_t i = 0; i < model->control_count; i++) {
        const struct control *control = &model->controls[i];
        bool was_just_read = control->reads.count > 0 && control->reads.items[0].command == read;
        bool is_lasting = control->poll == POLL_ONCE && state->readings[i].has_value;
        if (!was_just_read && !is_lasting && control != model->power && control != model->input &&
            control != model->errors && !control_list_has(&model->error_sources, control))
            doubt(state, control);
    }
}

static bool store(struct reading *reading, const struct field *field, usec asked_at, usec now)
{
    bool has_value = field && field->has_value;
    bool has_changed = reading->has_value
                           ? !has_value || !value_equal(&reading->value, &field->value)
                           : has_value && reading->status == READING_NO_VALUE;
    reading->status = has_value ? READING_GOOD : READING_NO_VALUE;
    reading->has_value = has_value;
    reading->is_stale = false;
    reading->refusal = NULL;
    reading->asked_at = asked_at;
    reading->tried_at = now;
    if (has_value)
        reading->value = field->value;
    return has_changed;
}

bool learn_values(struct state *state, const struct command *read, const struct fields *fields,
                  usec asked_at, usec now)
{
    const struct model *model = state->model;
    bool has_changed = false;
    bool starts_epoch = false;
    for (size_t i = 0; i < read->answer_count; i++) {
        const struct control *control = read->answers[i].control;
        struct reading *reading = &state->readings[control->index];
        enum power before = power_of(reading->has_value ? &reading->value : NULL);
        bool is_new = store(reading, fields_find(fields, control), asked_at, now);
        if (control == model->power && reading->has_value)
            follow_power(state, before, power_of(&reading->value), now);
        has_changed |= is_new;
        starts_epoch |= is_new && (control == model->power || control == model->input);
    }
    if (starts_epoch)
        start_epoch(state, read);
    return derive_errors(state) || has_changed;
}

void learn_denial(struct state *state, const struct command *read, const char *refusal,
                  usec asked_at, usec now)
{
    for (size_t i = 0; i < read->answer_count; i++) {
        struct reading *reading = &state->readings[read->answers[i].control->index];
        reading->refusal = refusal;
        reading->asked_at = asked_at;
    }
    learn_failure(state, read, refusal ? READING_REFUSED : READING_NO_VALUE, now);
}

void learn_failure(struct state *state, const struct command *read, enum reading_status status,
                   usec now)
{
    for (size_t i = 0; i < read->answer_count; i++) {
        struct reading *reading = &state->readings[read->answers[i].control->index];
        reading->status = status;
        reading->is_stale = true;
        reading->tried_at = now;
    }
    derive_errors(state);
}

static void doubt_with_siblings(struct state *state, const struct control *control)
{
    for (size_t i = 0; i < control->reads.count; i++) {
        const struct command *read = control->reads.items[i].command;
        for (size_t j = 0; j < read->answer_count; j++)
            doubt(state, read->answers[j].control);
    }
}

void learn_write_sent(struct state *state, const struct command *write)
{
    const struct model *model = state->model;
    const struct control *written = write ? write->control : NULL;
    /* Through the menu a key can change any setting, and a mode brings its own values. */
    bool reaches_all = !written || control_is_pressed(written) ||
                       (written->kind == KIND_CHOICE && written->is_saved);
    for (size_t i = 0; reaches_all && i < model->control_count; i++) {
        const struct control *control = &model->controls[i];
        if (control->kind != KIND_READING && control->poll == POLL_NEVER)
            doubt(state, control);
    }
    if (!written)
        return;
    doubt_with_siblings(state, written);
    for (size_t i = 0; i < written->effect_count; i++) {
        if (written->effects[i].control)
            doubt_with_siblings(state, written->effects[i].control);
    }
    derive_errors(state);
}

void learn_write_received(struct state *state, const struct command *write, bool switches_on,
                          usec now)
{
    const struct model *model = state->model;
    if (write->control->deaf > 0)
        state->deaf_until = now + write->control->deaf;
    if (write->control != model->power || state_lockout(state, switches_on, now) > 0)
        return;
    struct values last = state_last_values(state);
    enum power power = power_of(values_find(&last, model->power));
    bool is_up = state->is_starting || (power_is_up(power) && state->switched_off_at == LONG_AGO);
    if (switches_on && !is_up && power != POWER_COOLING) {
        state->is_starting = true;
        state->switched_on_at = now;
        state->switched_off_at = LONG_AGO;
    } else if (!switches_on && (is_up || power == POWER_UNKNOWN)) {
        state->is_starting = false;
        state->switched_off_at = now;
    }
}

void learn_doubt(struct state *state)
{
    for (size_t i = 0; i < state->model->control_count; i++)
        doubt(state, &state->model->controls[i]);
}
