#include "protocol/state_update.h"

#include "base/text.h"
#include "model/other_codes.h"
#include "model/unit_errors.h"

/* A reading such as a temperature may never give the same code twice. */
enum {
    MAX_DOUBTS = 2
};

static void mark_stale(struct state *state, const struct control *control)
{
    struct reading *reading = state_edit_reading(state, control);
    reading->is_stale = true;
    reading->tried_at = LONG_AGO;
}

/* An optional source that the unit refuses is done without, if another one answers. */
static bool is_spared(const struct state *state, const struct control *source)
{
    const struct control_list *sources = &state->model->error_sources;
    bool has_other = false;
    for (size_t i = 0; i < sources->count; i++)
        has_other |= sources->items[i]->reads.count > 0 && state_value(state, sources->items[i]);
    return source->is_optional && has_other && state_is_unknown_to_unit(state, source);
}

/* The first reading that keeps "no errors" from being known, or NULL. That is a source of errors
 * without a value, a sensor that last said failed, or else a power read that last said fault or is
 * refused, as with PJLink's
 * "%1POWR=ERR4" (unit failure). */
static const struct reading *missing_for_errors(const struct state *state)
{
    static const struct reading unreported = {.status = READING_NO_VALUE};
    const struct control_list *sources = &state->model->error_sources;
    struct values values = state_values(state);
    for (size_t i = 0; i < sources->count; i++) {
        const struct control *source = sources->items[i];
        /* An error that is only ever announced may have been announced before we listened. */
        if (source->reads.count == 0)
            return &unreported;
        if (!state_value(state, source) && !is_spared(state, source) &&
            condition_judge(&source->only_if, &values) != TRUTH_NO)
            return state_reading(state, source);
    }
    for (size_t i = 0; i < state->model->control_count; i++) {
        const struct reading *reading = state_reading(state, &state->model->controls[i]);
        if (reading->has_value &&
            unit_errors_is_failed_sensor(&state->model->controls[i], &reading->value))
            return reading;
    }
    if (!state->model->power)
        return NULL;
    const struct reading *power = state_reading(state, state->model->power);
    bool said_fault = power->has_value && power_of(&power->value) == POWER_FAULT;
    return said_fault || state_refuses_for_now(state, state->model->power) ? power : NULL;
}

/* When the oldest of the values that make up `errors` was asked for. */
static usec errors_asked_at(const struct state *state)
{
    const struct model *model = state->model;
    usec asked_at = NEVER;
    for (size_t i = 0; i < model->error_sources.count; i++) {
        const struct control *source = model->error_sources.items[i];
        if (state_value(state, source) && source->reads.count > 0)
            asked_at = usec_min(asked_at, state_reading(state, source)->asked_at);
    }
    return asked_at == NEVER && model->power ? state_reading(state, model->power)->asked_at
                                             : asked_at;
}

/* Works out the reading `errors`, and returns whether it changed. One error can be shown as soon as
 * it is read. */
static bool derive_errors(struct state *state)
{
    const struct model *model = state->model;
    if (!model->errors)
        return false;
    struct values values = state_values(state);
    LOCAL_LARGE(struct unit_errors, found);
    unit_errors_find(found, model, &values);
    unit_errors_merge(found, &state->announced_errors);
    unit_errors_add_power_fault(found, state_value(state, model->power));

    const struct reading *missing = missing_for_errors(state);
    struct reading *errors = state_edit_reading(state, model->errors);
    errors->is_stale = found->count == 0 && missing;
    if (errors->is_stale) {
        errors->status = missing->status;
        errors->refusal = missing->refusal;
        return false;
    }
    struct value value;
    unit_errors_to_value(&value, found);
    bool has_changed = !value_is(&value, errors->has_value ? errors->value.text : "");
    errors->value = value;
    errors->has_value = true;
    errors->status = READING_GOOD;
    errors->refusal = NULL;
    errors->asked_at = errors_asked_at(state);
    return has_changed;
}

/* Keeps the times of the last switch on and off, also when somebody else switched it. */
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

/* The power or the input has changed, so most other values go stale: settings and the signal
 * belong to one input, and many reads work in one power state alone. */
static void start_epoch(struct state *state, const struct command *read)
{
    const struct model *model = state->model;
    struct values values = state_values(state);
    state->epoch++;
    /* No poll would correct an input that cannot be read in this state. */
    if (model->input && condition_judge(&model->input->read_needs, &values) == TRUTH_NO)
        mark_stale(state, model->input);
    for (size_t i = 0; i < model->control_count; i++) {
        const struct control *control = &model->controls[i];
        if (!state->readings[i])
            continue;
        bool is_lasting = control->poll == POLL_ONCE && state_reading(state, control)->has_value;
        /* A write that was refused may have its use on another input. */
        if (control != model->input) {
            state_edit_reading(state, control)->lacks_write = false;
            state_edit_reading(state, control)->lacked_choices = 0;
        }
        bool was_just_read = read && control_first_read(control) == read;
        if (!was_just_read && !is_lasting && control != model->power && control != model->input &&
            control != model->errors && !control_list_has(&model->error_sources, control))
            mark_stale(state, control);
    }
}

/* The bracket tells an empty code from none. */
static void quote_code(char *out, size_t size, const struct value *value)
{
    struct span code = value->mismatch ? value_code(value) : span_of(value->text);
    text_format(out, size, "(%.*s", (int)code.size, (const char *)code.data);
}

bool state_update_is_last_code(const struct reading *reading, const struct value *value)
{
    char code[sizeof reading->doubted_code];
    quote_code(code, sizeof code, value);
    return strcmp(code, reading->doubted_code) == 0;
}

/* A byte that the line has changed into another printable one looks like a code that the model
 * lacks, and any unasked message looks like free text without a tag. So these are believed only
 * when they come again; until then the old value is stale. */
static bool doubt(struct reading *reading, const struct command *read, const struct field *field)
{
    char code[sizeof reading->doubted_code] = "";
    bool is_unlisted =
        field && (field->value.mismatch || (field->is_free_text && !read->is_tagged));
    if (is_unlisted)
        quote_code(code, sizeof code, &field->value);
    bool is_doubted =
        is_unlisted && strcmp(code, reading->doubted_code) != 0 && reading->doubts < MAX_DOUBTS;
    text_copy(reading->doubted_code, sizeof reading->doubted_code, code);
    reading->doubts = is_doubted ? reading->doubts + 1 : 0;
    if (is_doubted) {
        reading->is_stale = true;
        reading->tried_at = LONG_AGO;
    }
    return is_doubted;
}

/* True if the value has changed. */
static bool store(struct reading *reading, const struct field *field, usec asked_at, usec now)
{
    bool has_value = field && field->has_value;
    bool has_text = has_value || (field && field->value.mismatch);
    bool has_changed = reading->has_value || reading->value.mismatch
                           ? !has_text || !value_equal(&reading->value, &field->value)
                           : has_text && reading->status == READING_NO_VALUE;
    reading->status = has_value ? READING_GOOD : has_text ? READING_UNLISTED : READING_NO_VALUE;
    reading->has_value = has_value;
    reading->is_stale = false;
    reading->refusal = NULL;
    reading->asked_at = asked_at;
    reading->tried_at = now;
    reading->value.mismatch = MISMATCH_NONE;
    if (has_text)
        reading->value = field->value;
    return has_changed;
}

/* The same, with what follows from a new power state. */
static bool store_for(struct state *state, const struct control *control, const struct field *field,
                      usec asked_at, usec now)
{
    struct reading *reading = state_edit_reading(state, control);
    enum power before = power_of(reading->has_value ? &reading->value : NULL);
    bool is_new = store(reading, field, asked_at, now);
    if (control == state->model->power && reading->has_value)
        follow_power(state, before, power_of(&reading->value), now);
    /* The code may not mean "warming", so nothing waits for it to end. */
    else if (control == state->model->power && reading->value.mismatch)
        state->is_starting = false;
    return is_new;
}

/* With NULL, all of them. */
static void drop_announced_errors(struct state *state, const struct control *announcer)
{
    struct unit_errors *errors = &state->announced_errors;
    size_t kept = 0;
    for (size_t i = 0; announcer && i < errors->count; i++) {
        if (errors->items[i].announcer != announcer)
            errors->items[kept++] = errors->items[i];
    }
    errors->count = kept;
}

/* A unit whose read knows only on and off may announce that it is warming or cooling. That holds
 * for the model's usual time, or until a warming unit reads as on. */
static bool is_outweighed(const struct state *state, const struct field *field, usec now)
{
    const struct model *model = state->model;
    const struct reading *reading = state_reading(state, model->power);
    enum power announced = power_of(&reading->value);
    usec passed = now - reading->announced_at;
    if (!reading->has_value || reading->value.choice || !field || !field->has_value)
        return false;
    if (announced == POWER_WARMING)
        return passed < model->timing.warm_up && power_of(&field->value) == POWER_STANDBY;
    return announced == POWER_COOLING && passed < model->timing.cooling;
}

/* A code may have been read before the value that tells what it stands for on this unit. */
static void apply_other_codes(struct state *state)
{
    struct values unit = state_last_values(state);
    for (size_t i = 0; i < state->model->control_count; i++) {
        const struct control *control = &state->model->controls[i];
        if (control->other_code_count > 0 && state_reading(state, control)->has_value)
            other_codes_apply(&state_edit_reading(state, control)->value, control, WIRE_REPLY,
                              &unit);
    }
}

/* False where `control` has several reads, and this unit is not known to have `read`, which is
 * another control's. A failure of it then says nothing about `control`. */
static bool relies_on(const struct state *state, const struct control *control,
                      const struct command *read)
{
    struct values values = state_last_values(state);
    return control == read->control || control->reads.count < 2 ||
           read == control->reads.fallback || variants_pick(&control->reads, &values) == read;
}

bool state_update_values(struct state *state, const struct command *read,
                         const struct fields *fields, usec asked_at, usec now)
{
    const struct model *model = state->model;
    bool has_changed = false;
    /* Once it answers again, all that it refused meanwhile is worth asking anew. */
    bool starts_epoch = read->control == model->input && state_refuses_all(state);
    for (size_t i = 0; i < read->answer_count; i++) {
        const struct control *control = read->answers[i].control;
        struct reading *reading = state_edit_reading(state, control);
        const struct field *field = fields_find(fields, control);
        /* Where one reply has the power and the input, the input of a standby means nothing. */
        if (control != read->control &&
            condition_judge(&control->read_needs, &(struct values){fields_value, fields}) ==
                TRUTH_NO)
            field = NULL;
        if (field && field->value.mismatch && !relies_on(state, control, read))
            continue;
        if (doubt(reading, read, field)) {
            has_changed |= field->value.mismatch || reading->has_value;
            continue;
        }
        struct field announced;
        if (control == model->power && is_outweighed(state, field, now)) {
            announced = (struct field){.has_value = true, .value = reading->value};
            field = &announced;
        }
        bool is_new = store_for(state, control, field, asked_at, now);
        if (reading->has_value)
            drop_announced_errors(state, control);
        has_changed |= is_new;
        starts_epoch |= is_new && (control == model->power || control == model->input);
    }
    if (starts_epoch)
        start_epoch(state, read);
    apply_other_codes(state);
    return derive_errors(state) || has_changed;
}

/* Nobody asked for it, so `asked_at` stays and no read counts as answered. */
static void store_announced(struct state *state, const struct field *field, usec now)
{
    const struct model *model = state->model;
    const struct control *control = field->control;
    struct reading *reading = state_edit_reading(state, control);
    reading->announced_at = now;
    if (control == model->power && power_of(&field->value) == POWER_WARMING &&
        !(reading->has_value && power_of(&reading->value) == POWER_WARMING))
        drop_announced_errors(state, NULL);
    if (store_for(state, control, field, reading->asked_at, now) &&
        (control == model->power || control == model->input))
        start_epoch(state, NULL);
}

static void store_told_power(struct state *state, const struct field *teller, usec now)
{
    struct field field = {.control = state->model->power, .has_value = true};
    const struct choice *choice = control_choice(field.control, teller->value.text);
    if (choice)
        value_from_choice(&field.value, choice);
    else
        value_from_text(&field.value, teller->value.text);
    /* A fault without an error is named by its code. */
    memcpy(field.value.code, teller->value.code, teller->value.code_size);
    field.value.code_size = teller->value.code_size;
    store_announced(state, &field, now);
}

void state_update_announced(struct state *state, const struct fields *fields, usec now)
{
    const struct control *announcer = NULL;
    const struct field *end = fields->items + fields->count;
    for (const struct field *field = fields->items; field < end; field++) {
        if (field->control->tells_power && power_of(&field->value) != POWER_UNKNOWN)
            store_told_power(state, field, now);
        announcer = field->control->is_announced ? field->control : announcer;
    }
    for (const struct field *field = fields->items; field < end; field++)
        store_announced(state, field, now);
    /* What can also be read is a whole status, and replaces the last. Else the errors add up. */
    if (announcer && announcer->reads.count > 0)
        drop_announced_errors(state, announcer);
    struct unit_errors raised;
    unit_errors_find(&raised, state->model, &(struct values){fields_value, fields});
    for (size_t i = 0; i < raised.count; i++)
        raised.items[i].announcer = announcer;
    unit_errors_merge(&state->announced_errors, &raised);
    derive_errors(state);
}

void state_update_denied(struct state *state, const struct command *read, const char *refusal,
                         usec asked_at, usec now)
{
    for (size_t i = 0; i < read->answer_count; i++) {
        if (!relies_on(state, read->answers[i].control, read))
            continue;
        struct reading *reading = state_edit_reading(state, read->answers[i].control);
        reading->refusal = refusal;
        reading->asked_at = asked_at;
    }
    state_update_failed(state, read, refusal ? READING_REFUSED : READING_NO_VALUE, now);
}

void state_update_forget_denial(struct state *state, const struct control *control)
{
    struct reading *reading = state_edit_reading(state, control);
    reading->status = reading->has_value ? READING_GOOD : READING_UNREAD;
    reading->refusal = NULL;
    mark_stale(state, control);
    derive_errors(state);
}

void state_update_failed(struct state *state, const struct command *read,
                         enum reading_status status, usec now)
{
    for (size_t i = 0; i < read->answer_count; i++) {
        if (!relies_on(state, read->answers[i].control, read))
            continue;
        struct reading *reading = state_edit_reading(state, read->answers[i].control);
        reading->status = status;
        reading->is_stale = true;
        reading->tried_at = now;
    }
    derive_errors(state);
}

/* Also the other controls that the same replies carry. */
static void mark_read_stale(struct state *state, const struct control *control)
{
    for (size_t i = 0; i < control->reads.count; i++) {
        const struct command *read = control->reads.items[i].command;
        for (size_t j = 0; j < read->answer_count; j++)
            mark_stale(state, read->answers[j].control);
    }
}

void state_update_write_sent(struct state *state, const struct command *write)
{
    const struct model *model = state->model;
    const struct control *written = write ? write->control : NULL;
    /* A key can change any setting through the menu, and so can the choice of a picture mode. */
    bool reaches_all = !written || control_is_pressed(written) ||
                       (written->kind == KIND_CHOICE && written->is_saved);
    for (size_t i = 0; reaches_all && i < model->control_count; i++) {
        const struct control *control = &model->controls[i];
        if (control->kind != KIND_READING && control->poll == POLL_NEVER)
            mark_stale(state, control);
    }
    if (!written)
        return;
    mark_read_stale(state, written);
    for (size_t i = 0; i < written->effect_count; i++) {
        if (written->effects[i].control)
            mark_read_stale(state, written->effects[i].control);
    }
    derive_errors(state);
}

void state_update_write_received(struct state *state, const struct command *write, bool switches_on,
                                 usec now)
{
    const struct model *model = state->model;
    if (write->control->deaf > 0)
        state->deaf_until = now + write->control->deaf;
    if (write->control != model->power || state_lockout_left(state, switches_on, now) > 0)
        return;
    struct values last = state_last_values(state);
    enum power power = power_of(values_find(&last, model->power));
    bool is_up = state->is_starting || (power_is_up(power) && state->switched_off_at == LONG_AGO);
    /* In standby, an earlier power on was ignored, so the warm-up counts from this one. */
    if (switches_on && (!is_up || power == POWER_STANDBY) && power != POWER_COOLING) {
        state->is_starting = true;
        state->switched_on_at = now;
        state->switched_off_at = LONG_AGO;
    } else if (!switches_on && (is_up || power == POWER_UNKNOWN)) {
        state->is_starting = false;
        state->switched_off_at = now;
    }
}

void state_update_all_stale(struct state *state)
{
    for (size_t i = 0; i < state->model->control_count; i++)
        mark_stale(state, &state->model->controls[i]);
}
