#include "sim/state.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "model/condition.h"
#include "sim/start_values.h"

#define USUAL_INPUT_DEAFNESS (10 * SECOND)
#define POWER_REPORT_DELAY (12 * SECOND)

void sim_state_init(struct sim_state *sim, const struct model *model, enum power start,
                    double speed, usec now)
{
    *sim = (struct sim_state){
        .model = model,
        .cycle = {.timing = &model->timing, .speed = speed > 0 ? speed : 1},
        .has_lock = start == POWER_LOCKED,
        .input_changed_at = LONG_AGO,
    };
    value_store_init(&sim->store, model);
    start_values_fill(&sim->store);
    if (model->input)
        sim->input_settings =
            xcalloc(model->input->choice_count + 1, sizeof(struct stored_value *));
    power_cycle_enter(&sim->cycle, model->power ? start : POWER_ON, now);
    for (size_t i = 0; i < model->secrets.count && !*sim->password; i++) {
        const struct value *secret = model->secrets.items[i]->sim_value;
        text_copy(sim->password, sizeof sim->password, secret ? secret->text : "");
    }
}

void sim_state_free(struct sim_state *sim)
{
    for (size_t i = 0; sim->input_settings && i < sim->model->input->choice_count; i++)
        free(sim->input_settings[i]);
    free(sim->input_settings);
    value_store_free(&sim->store);
    memory_wipe(sim->password, sizeof sim->password);
}

static enum power state_of_code(const struct control *power, const char *code)
{
    struct value value;
    return wire_decode(&value, power, WIRE_REPLY, span_of(code), false) == WIRE_VALUE
               ? power_of(&value)
               : POWER_UNKNOWN;
}

/* The code by which `power` reports the raised error in that power state, or NULL. */
static const char *error_code(const struct sim_state *sim, enum power state)
{
    for (size_t i = 0; sim->power_error && i < sim->power_error->word_count; i++) {
        if (state_of_code(sim->model->power, sim->power_error->words[i]) == state)
            return sim->power_error->words[i];
    }
    return NULL;
}

static void show_power(struct sim_state *sim, enum power state)
{
    const struct control *power = sim->model->power;
    const char *code = error_code(sim, state);
    const struct choice *choice = control_choice(power, power_word(state));
    if (code && value_store_put_code(&sim->store, power, span_of(code)))
        return;
    if (!choice)
        choice = control_choice(power, power_is_up(state) ? "on" : "standby");
    struct value value;
    if (choice)
        value_from_choice(&value, choice);
    else
        value_from_text(&value, power_word(state));
    value_store_put(&sim->store, power, &value);
}

void sim_state_advance(struct sim_state *sim, usec now)
{
    struct power_cycle *cycle = &sim->cycle;
    power_cycle_advance(cycle, now);
    bool is_late = sim->quirks.reports_power_late &&
                   power_cycle_within(cycle, cycle->switched_on_at, POWER_REPORT_DELAY, now);
    if (sim->model->power)
        show_power(sim, is_late ? POWER_STANDBY : cycle->state);
}

bool sim_state_meets(const struct sim_state *sim, const struct condition *condition)
{
    struct values values = value_store_values(&sim->store);
    return condition_judge(condition, &values) == TRUTH_YES;
}

bool sim_state_hears(const struct sim_state *sim, const struct command *command, usec now)
{
    const struct model *model = sim->model;
    const struct power_cycle *cycle = &sim->cycle;
    usec input_deafness =
        model->input && model->input->deaf > 0 ? model->input->deaf : USUAL_INPUT_DEAFNESS;
    if (power_cycle_within(cycle, cycle->switched_on_at, model->timing.deaf, now) ||
        (sim->quirks.is_deaf_after_input &&
         power_cycle_within(cycle, sim->input_changed_at, input_deafness, now)))
        return false;
    if (command && (command->control == model->power || command->control->kind == KIND_SECRET))
        return true;
    return model->sim.deaf_when.count == 0 || !sim_state_meets(sim, &model->sim.deaf_when);
}

bool sim_state_has_command(const struct sim_state *sim, const struct command *command)
{
    const struct control *control = command->control;
    const struct variants *variants =
        command->kind == COMMAND_READ ? &control->reads : &control->writes;
    for (size_t i = 0; i < variants->count; i++) {
        if (variants->items[i].command == command && sim_state_meets(sim, &variants->items[i].when))
            return sim_state_meets(sim, &control->only_if);
    }
    return false;
}

bool sim_state_can_read(const struct sim_state *sim, const struct control *control)
{
    if (sim->quirks.refuses_in_standby && control != sim->model->power &&
        !power_is_up(sim->cycle.state))
        return false;
    return sim_state_meets(sim, &control->read_needs);
}

/* An input that is selected for the first time has the model's starting values. */
static void swap_settings(struct sim_state *sim, const struct choice *from, const struct choice *to)
{
    const struct model *model = sim->model;
    struct stored_value **left = &sim->input_settings[from - model->input->choices];
    const struct stored_value *entered = sim->input_settings[to - model->input->choices];
    if (!*left)
        *left = xcalloc(model->control_count, sizeof **left);
    memcpy(*left, sim->store.held, model->control_count * sizeof **left);
    start_values_reset_settings(&sim->store);
    for (size_t i = 0; entered && i < model->control_count; i++) {
        if (model->controls[i].is_saved && &model->controls[i] != model->input)
            sim->store.held[i] = entered[i];
    }
}

static bool put(struct sim_state *sim, const struct control *control, const struct value *value,
                usec now)
{
    if (control == sim->model->power) {
        bool on = value_is(value, "on");
        bool has_switched = power_cycle_switch(&sim->cycle, on, now);
        if (has_switched && on)
            sim->power_error = NULL;
        return has_switched;
    }
    const struct value *old = value_store_get(&sim->store, control);
    if (control == sim->model->input && (!old || !value_equal(old, value))) {
        sim->input_changed_at = now;
        if (sim->quirks.keeps_settings_per_input && old && old->choice && value->choice)
            swap_settings(sim, old->choice, value->choice);
    }
    value_store_put(&sim->store, control, value);
    return true;
}

static bool put_choice(struct sim_state *sim, const struct control *control,
                       const struct choice *choice, usec now)
{
    struct value value;
    if (choice)
        value_from_choice(&value, choice);
    return choice && put(sim, control, &value, now);
}

static bool put_next(struct sim_state *sim, const struct control *control, usec now)
{
    return put_choice(sim, control,
                      control == sim->model->power
                          ? control_choice(control, power_is_up(sim->cycle.state) ? "off" : "on")
                          : value_store_next_choice(&sim->store, control),
                      now);
}

static void put_number(struct sim_state *sim, const struct control *control, double number)
{
    struct value value;
    if (control->has_range)
        number = fmin(fmax(number, (double)control->min), (double)control->max);
    value_from_number(&value, control, number);
    value_store_put(&sim->store, control, &value);
}

static void add(struct sim_state *sim, const struct control *control, long amount)
{
    const struct value *held = value_store_get(&sim->store, control);
    put_number(sim, control, (held ? held->number : 0) + (double)amount);
}

/* `written` is NULL for a key, an action or a toggle. */
static void apply_effect(struct sim_state *sim, const struct effect *effect,
                         const struct value *written, usec now)
{
    const struct control *target = effect->control;
    switch (effect->kind) {
    case EFFECT_SET:
        if (!put_choice(sim, target, control_choice(target, effect->word), now) &&
            target->type == TYPE_NUMBER)
            put_number(sim, target, (double)effect->amount);
        break;
    case EFFECT_ADD:
        add(sim, target, value_is(written, "down") ? -effect->amount : effect->amount);
        break;
    case EFFECT_NEXT:
        put_next(sim, target, now);
        break;
    case EFFECT_SAME:
        put_choice(sim, target, written ? control_choice(target, written->text) : NULL, now);
        break;
    case EFFECT_RESET:
        start_values_reset_settings(&sim->store);
        break;
    }
}

static bool take_secret(struct sim_state *sim, const struct control *control, const char *secret)
{
    bool is_right = strcmp(secret, sim->password) == 0;
    switch (control->sim_password) {
    case SIM_PASSWORD_ENTER:
        if (is_right && sim->cycle.state == POWER_LOCKED)
            sim->cycle.state = POWER_ON;
        return is_right;
    case SIM_PASSWORD_UNLOCK:
        if (is_right)
            sim->has_lock = sim->cycle.asks_password = false;
        return is_right;
    case SIM_PASSWORD_LOCK:
    case SIM_PASSWORD_LOCK_AT_START:
        break;
    }
    if (sim->has_lock && !is_right)
        return false;
    text_copy(sim->password, sizeof sim->password, secret);
    sim->has_lock = true;
    sim->cycle.asks_password = control->sim_password == SIM_PASSWORD_LOCK_AT_START;
    return true;
}

static bool is_acceptable(const struct sim_state *sim, const struct field *field)
{
    struct values values = value_store_values(&sim->store);
    struct value parsed;
    struct error ignored;
    /* The decoder takes "****" for a secret, since captures hold that. A projector would not. */
    if (field->control->kind == KIND_SECRET)
        return value_parse(&parsed, field->control, field->value.text, &ignored);
    return !field->value.choice ||
           choice_is_offered(field->control, field->value.choice, &values) != TRUTH_NO;
}

static bool take_field(struct sim_state *sim, const struct field *field, usec now)
{
    if (field->control->kind == KIND_SECRET)
        return take_secret(sim, field->control, field->value.text);
    if (field->control->kind != KIND_STEP)
        return put(sim, field->control, &field->value, now);
    add(sim, field->control, value_is(&field->value, "up") ? 1 : -1);
    return true;
}

enum write_result sim_state_write(struct sim_state *sim, const struct command *command,
                                  const struct fields *fields, usec now)
{
    const struct control *control = command->control;
    for (size_t i = 0; i < fields->count; i++) {
        if (!is_acceptable(sim, &fields->items[i]))
            return WRITE_BAD_VALUE;
    }
    if (!sim_state_meets(sim, &control->needs))
        return WRITE_BLOCKED;
    /* Where nothing can be read back, an acknowledgement would hide this fault from every client.
     */
    if (sim->quirks.ignores_writes)
        return control->ack_confirms ? WRITE_BLOCKED : WRITE_DONE;
    if (control->is_toggle && !put_next(sim, control, now))
        return WRITE_BLOCKED;
    for (size_t i = 0; i < fields->count; i++) {
        if (!take_field(sim, &fields->items[i], now))
            return WRITE_BLOCKED;
    }
    const struct field *own = fields_find(fields, control);
    for (size_t i = 0; i < control->effect_count; i++)
        apply_effect(sim, &control->effects[i], own ? &own->value : NULL, now);
    return WRITE_DONE;
}

static void raise_in_power(struct sim_state *sim, const struct clause *clause, usec now)
{
    enum power state = POWER_UNKNOWN;
    if (clause->test == TEST_IS)
        state = power_from_word(clause->words[0]);
    if (clause->test == TEST_READS) {
        sim->power_error = clause;
        if (!error_code(sim, sim->cycle.state))
            state = state_of_code(clause->control, clause->words[0]);
    }
    if (state != POWER_UNKNOWN)
        power_cycle_enter(&sim->cycle, state, now);
}

void sim_state_raise_error(struct sim_state *sim, const struct error_bit *bit, usec now)
{
    const struct condition *when = &bit->when;
    for (size_t i = 0; i < when->count && !when->clauses[i].follows_or; i++) {
        if (when->clauses[i].control == sim->model->power)
            raise_in_power(sim, &when->clauses[i], now);
        else
            start_values_make_true(&sim->store, &when->clauses[i]);
    }
}

bool sim_state_preset(struct sim_state *sim, const struct control *control, const char *text,
                      struct error *error)
{
    if (control == sim->model->power)
        return error_set(error, "--state sets %s", control->name);
    if (control->type == TYPE_ERRORS)
        return error_set(error, "give each error by its own name, as in --fault %s",
                         sim->model->error_bits[0].name);
    if (control->type == TYPE_NONE)
        return error_set(error, "%s holds no value", control->name);
    if (control->kind != KIND_SECRET)
        return start_values_preset(&sim->store, control, text, error);
    struct value value;
    if (!value_parse(&value, control, text, error))
        return false;
    text_copy(sim->password, sizeof sim->password, value.text);
    return true;
}
