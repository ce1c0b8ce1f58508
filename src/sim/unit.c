#include "sim/unit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "model/condition.h"
#include "sim/start_values.h"

#define USUAL_INPUT_DEAFNESS (10 * SECOND)
#define POWER_REPORT_DELAY (12 * SECOND)

void unit_init(struct unit *unit, const struct model *model, enum power start, double speed,
               usec now)
{
    *unit = (struct unit){
        .model = model,
        .cycle = {.timing = &model->timing, .speed = speed > 0 ? speed : 1},
        .has_lock = start == POWER_LOCKED,
        .input_changed_at = LONG_AGO,
    };
    store_init(&unit->store, model);
    start_fill(&unit->store);
    if (model->input)
        unit->input_settings = xcalloc(model->input->choice_count + 1, sizeof(struct slot *));
    cycle_enter(&unit->cycle, model->power ? start : POWER_ON, now);
    for (size_t i = 0; i < model->secrets.count && !*unit->password; i++) {
        const struct value *secret = model->secrets.items[i]->sim_value;
        text_copy(unit->password, sizeof unit->password, secret ? secret->text : "");
    }
}

void unit_free(struct unit *unit)
{
    for (size_t i = 0; unit->input_settings && i < unit->model->input->choice_count; i++)
        free(unit->input_settings[i]);
    free(unit->input_settings);
    store_free(&unit->store);
    memory_wipe(unit->password, sizeof unit->password);
}

static enum power state_of_code(const struct control *power, const char *code)
{
    struct value value;
    return wire_decode(&value, power, WIRE_REPLY, span_of(code), false) == WIRE_VALUE
               ? power_of(&value)
               : POWER_UNKNOWN;
}

/* The raised error's code for `state`, or NULL. */
static const char *error_code(const struct unit *unit, enum power state)
{
    for (size_t i = 0; unit->power_error && i < unit->power_error->word_count; i++) {
        if (state_of_code(unit->model->power, unit->power_error->words[i]) == state)
            return unit->power_error->words[i];
    }
    return NULL;
}

static void show_power(struct unit *unit, enum power state)
{
    const struct control *power = unit->model->power;
    const char *code = error_code(unit, state);
    const struct choice *choice = control_choice(power, power_word(state));
    if (code && store_put_code(&unit->store, power, span_of(code)))
        return;
    if (!choice)
        choice = control_choice(power, power_is_up(state) ? "on" : "standby");
    struct value value;
    if (choice)
        value_from_choice(&value, choice);
    else
        value_from_text(&value, power_word(state));
    store_put(&unit->store, power, &value);
}

void unit_advance(struct unit *unit, usec now)
{
    struct cycle *cycle = &unit->cycle;
    cycle_advance(cycle, now);
    bool is_late = unit->quirks.reports_power_late &&
                   cycle_within(cycle, cycle->switched_on_at, POWER_REPORT_DELAY, now);
    if (unit->model->power)
        show_power(unit, is_late ? POWER_STANDBY : cycle->state);
}

bool unit_holds(const struct unit *unit, const struct condition *condition)
{
    struct values values = store_values(&unit->store);
    return condition_judge(condition, &values) == TRUTH_YES;
}

bool unit_hears(const struct unit *unit, const struct command *command, usec now)
{
    const struct model *model = unit->model;
    const struct cycle *cycle = &unit->cycle;
    usec input_deafness =
        model->input && model->input->deaf > 0 ? model->input->deaf : USUAL_INPUT_DEAFNESS;
    if (cycle_within(cycle, cycle->switched_on_at, model->timing.deaf, now) ||
        (unit->quirks.is_deaf_after_input &&
         cycle_within(cycle, unit->input_changed_at, input_deafness, now)))
        return false;
    if (command && (command->control == model->power || command->control->kind == KIND_SECRET))
        return true;
    return model->sim.deaf_when.count == 0 || !unit_holds(unit, &model->sim.deaf_when);
}

bool unit_has_command(const struct unit *unit, const struct command *command)
{
    const struct control *control = command->control;
    const struct variants *variants =
        command->kind == COMMAND_READ ? &control->reads : &control->writes;
    for (size_t i = 0; i < variants->count; i++) {
        if (variants->items[i].command == command && unit_holds(unit, &variants->items[i].when))
            return unit_holds(unit, &control->only_if);
    }
    return false;
}

bool unit_can_read(const struct unit *unit, const struct control *control)
{
    if (unit->quirks.refuses_in_standby && control != unit->model->power &&
        !power_is_up(unit->cycle.state))
        return false;
    return unit_holds(unit, &control->read_needs);
}

/* An input that is selected for the first time has the model's starting values. */
static void swap_settings(struct unit *unit, const struct choice *from, const struct choice *to)
{
    const struct model *model = unit->model;
    struct slot **left = &unit->input_settings[from - model->input->choices];
    const struct slot *entered = unit->input_settings[to - model->input->choices];
    if (!*left)
        *left = xcalloc(model->control_count, sizeof **left);
    memcpy(*left, unit->store.held, model->control_count * sizeof **left);
    start_reset_settings(&unit->store);
    for (size_t i = 0; entered && i < model->control_count; i++) {
        if (model->controls[i].is_saved && &model->controls[i] != model->input)
            unit->store.held[i] = entered[i];
    }
}

static bool put(struct unit *unit, const struct control *control, const struct value *value,
                usec now)
{
    if (control == unit->model->power) {
        bool on = value_is(value, "on");
        bool has_switched = cycle_switch(&unit->cycle, on, now);
        if (has_switched && on)
            unit->power_error = NULL;
        return has_switched;
    }
    const struct value *old = store_held(&unit->store, control);
    if (control == unit->model->input && (!old || !value_equal(old, value))) {
        unit->input_changed_at = now;
        if (unit->quirks.keeps_settings_per_input && old && old->choice && value->choice)
            swap_settings(unit, old->choice, value->choice);
    }
    store_put(&unit->store, control, value);
    return true;
}

static bool put_choice(struct unit *unit, const struct control *control,
                       const struct choice *choice, usec now)
{
    struct value value;
    if (choice)
        value_from_choice(&value, choice);
    return choice && put(unit, control, &value, now);
}

static bool put_next(struct unit *unit, const struct control *control, usec now)
{
    return put_choice(unit, control,
                      control == unit->model->power
                          ? control_choice(control, power_is_up(unit->cycle.state) ? "off" : "on")
                          : store_next_choice(&unit->store, control),
                      now);
}

static void put_number(struct unit *unit, const struct control *control, double number)
{
    struct value value;
    if (control->has_range)
        number = fmin(fmax(number, (double)control->min), (double)control->max);
    value_from_number(&value, control, number);
    store_put(&unit->store, control, &value);
}

static void add(struct unit *unit, const struct control *control, long amount)
{
    const struct value *held = store_held(&unit->store, control);
    put_number(unit, control, (held ? held->number : 0) + (double)amount);
}

/* `written` is NULL for a key, an action or a toggle. */
static void apply_effect(struct unit *unit, const struct effect *effect,
                         const struct value *written, usec now)
{
    const struct control *target = effect->control;
    switch (effect->kind) {
    case EFFECT_SET:
        if (!put_choice(unit, target, control_choice(target, effect->word), now) &&
            target->type == TYPE_NUMBER)
            put_number(unit, target, (double)effect->amount);
        break;
    case EFFECT_ADD:
        add(unit, target, value_is(written, "down") ? -effect->amount : effect->amount);
        break;
    case EFFECT_NEXT:
        put_next(unit, target, now);
        break;
    case EFFECT_SAME:
        put_choice(unit, target, written ? control_choice(target, written->text) : NULL, now);
        break;
    case EFFECT_RESET:
        start_reset_settings(&unit->store);
        break;
    }
}

static bool take_secret(struct unit *unit, const struct control *control, const char *secret)
{
    bool is_right = strcmp(secret, unit->password) == 0;
    switch (control->sim_password) {
    case SIM_PASSWORD_ENTER:
        if (is_right && unit->cycle.state == POWER_LOCKED)
            unit->cycle.state = POWER_ON;
        return is_right;
    case SIM_PASSWORD_UNLOCK:
        if (is_right)
            unit->has_lock = unit->cycle.asks_password = false;
        return is_right;
    case SIM_PASSWORD_LOCK:
    case SIM_PASSWORD_LOCK_AT_START:
        break;
    }
    if (unit->has_lock && !is_right)
        return false;
    text_copy(unit->password, sizeof unit->password, secret);
    unit->has_lock = true;
    unit->cycle.asks_password = control->sim_password == SIM_PASSWORD_LOCK_AT_START;
    return true;
}

static bool is_acceptable(const struct unit *unit, const struct field *field)
{
    struct values values = store_values(&unit->store);
    struct value parsed;
    struct error ignored;
    /* The decoder lets a masked secret pass; a projector would not. */
    if (field->control->kind == KIND_SECRET)
        return value_parse(&parsed, field->control, field->value.text, &ignored);
    return !field->value.choice ||
           choice_is_offered(field->control, field->value.choice, &values) != TRUTH_NO;
}

static bool take_field(struct unit *unit, const struct field *field, usec now)
{
    if (field->control->kind == KIND_SECRET)
        return take_secret(unit, field->control, field->value.text);
    if (field->control->kind != KIND_STEP)
        return put(unit, field->control, &field->value, now);
    add(unit, field->control, value_is(&field->value, "up") ? 1 : -1);
    return true;
}

enum write_result unit_write(struct unit *unit, const struct command *command,
                             const struct fields *fields, usec now)
{
    const struct control *control = command->control;
    for (size_t i = 0; i < fields->count; i++) {
        if (!is_acceptable(unit, &fields->items[i]))
            return WRITE_BAD_VALUE;
    }
    if (!unit_holds(unit, &control->needs))
        return WRITE_BLOCKED;
    /* Where the acknowledgement is the only proof, no client could tell. */
    if (unit->quirks.ignores_writes)
        return control->ack_confirms ? WRITE_BLOCKED : WRITE_DONE;
    if (control->is_toggle && !put_next(unit, control, now))
        return WRITE_BLOCKED;
    for (size_t i = 0; i < fields->count; i++) {
        if (!take_field(unit, &fields->items[i], now))
            return WRITE_BLOCKED;
    }
    const struct field *own = fields_find(fields, control);
    for (size_t i = 0; i < control->effect_count; i++)
        apply_effect(unit, &control->effects[i], own ? &own->value : NULL, now);
    return WRITE_DONE;
}

static void raise_in_power(struct unit *unit, const struct clause *clause, usec now)
{
    enum power state = POWER_UNKNOWN;
    if (clause->test == TEST_IS)
        state = power_from_word(clause->words[0]);
    if (clause->test == TEST_READS) {
        unit->power_error = clause;
        if (!error_code(unit, unit->cycle.state))
            state = state_of_code(clause->control, clause->words[0]);
    }
    if (state != POWER_UNKNOWN)
        cycle_enter(&unit->cycle, state, now);
}

void unit_raise(struct unit *unit, const struct error_bit *bit, usec now)
{
    const struct condition *when = &bit->when;
    for (size_t i = 0; i < when->count && !when->clauses[i].follows_or; i++) {
        if (when->clauses[i].control == unit->model->power)
            raise_in_power(unit, &when->clauses[i], now);
        else
            start_satisfy(&unit->store, &when->clauses[i]);
    }
}

bool unit_preset(struct unit *unit, const struct control *control, const char *text,
                 struct error *error)
{
    if (control == unit->model->power)
        return error_set(error, "--state sets %s", control->name);
    if (control->type == TYPE_ERRORS)
        return error_set(error, "give each error by its own name, as in --fault %s",
                         unit->model->error_bits[0].name);
    if (control->type == TYPE_NONE)
        return error_set(error, "%s holds no value", control->name);
    if (control->kind != KIND_SECRET)
        return start_preset(&unit->store, control, text, error);
    struct value value;
    if (!value_parse(&value, control, text, error))
        return false;
    text_copy(unit->password, sizeof unit->password, value.text);
    return true;
}
