#include "sim/state.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "model/other_codes.h"
#include "model/range.h"
#include "model/unit_errors.h"
#include "sim/start_values.h"
#include "sim/unlisted_values.h"

#define USUAL_INPUT_DEAFNESS (10 * SECOND)
#define POWER_REPORT_DELAY (12 * SECOND)
#define UNLIKE_MODEL_SLOWNESS 1.5

struct projector *projector_new(const struct model *model, enum power start, double speed, usec now)
{
    struct projector *projector = xcalloc(1, sizeof *projector);
    *projector = (struct projector){
        .model = model,
        .store = {.model = model},
        .cycle = {.timing = &model->timing, .speed = speed > 0 ? speed : 1},
        .has_lock = start == POWER_LOCKED,
        .input_changed_at = LONG_AGO,
        .told_power = POWER_UNKNOWN,
    };
    projector->speed = projector->cycle.speed;
    framer_init(&projector->framer, &model->framing, WIRE_REQUEST);
    struct value_store *store = &projector->store;
    store->held = arena_array(&projector->arena, model->control_count, sizeof *store->held);
    store->reported = arena_array(&projector->arena, model->control_count, sizeof *store->reported);
    start_values_fill(store);
    if (model->input)
        projector->input_settings =
            arena_array(&projector->arena, model->input->choice_count, sizeof(void *));
    power_cycle_enter(&projector->cycle, model->power ? start : POWER_ON, now);
    for (size_t i = 0; i < model->secrets.count && !*projector->password; i++) {
        const struct value *secret = model->secrets.items[i]->sim_value;
        text_copy(projector->password, sizeof projector->password, secret ? secret->text : "");
    }
    LOCAL_BUFFER(old_news);
    projector_announce(projector, false, now, &old_news);
    return projector;
}

void projector_free(struct projector *projector)
{
    if (!projector)
        return;
    announcer_free(&projector->announcer);
    arena_free(&projector->arena);
    memory_wipe(projector->password, sizeof projector->password);
    free(projector);
}

void projector_set_faults(struct projector *projector, struct faults faults)
{
    bool is_unlike = faults.has[FAULT_UNLIKE_MODEL];
    projector->faults = faults;
    projector->cycle.speed = projector->speed / (is_unlike ? UNLIKE_MODEL_SLOWNESS : 1);
    if (is_unlike)
        unlisted_values_put(&projector->store);
}

static enum power state_of_code(const struct control *power, const char *code)
{
    struct value value;
    return value_code_decode(&value, power, WIRE_REPLY, span_of(code), false) == WIRE_VALUE
               ? power_of(&value)
               : POWER_UNKNOWN;
}

/* The code by which `power` reports the raised error in that power state, or NULL. */
static const char *error_code(const struct projector *projector, enum power state)
{
    for (size_t i = 0; projector->power_error && i < projector->power_error->word_count; i++) {
        if (state_of_code(projector->model->power, projector->power_error->words[i]) == state)
            return projector->power_error->words[i];
    }
    return NULL;
}

static void show_power(struct projector *projector, enum power state)
{
    const struct control *power = projector->model->power;
    const char *code = error_code(projector, state);
    const struct choice *choice = control_choice(power, power_word(state));
    if (code && value_store_put_code(&projector->store, power, span_of(code)))
        return;
    if (!choice)
        choice = control_choice(power, power_is_up(state) ? "on" : "standby");
    struct value value;
    if (choice)
        value_from_choice(&value, choice);
    else
        value_from_text(&value, power_word(state));
    if (projector->faults.has[FAULT_UNLIKE_MODEL] && power_of(&value) == POWER_ON)
        unlisted_values_recode(&value, power);
    value_store_put(&projector->store, power, &value);
}

static void tell_power(struct projector *projector, enum power state)
{
    const struct model *model = projector->model;
    for (size_t i = 0; state != projector->told_power && i < model->announcement_count; i++) {
        const struct control *control = model->announcements[i].control;
        const struct choice *choice = control_choice(control, power_word(state));
        if (control->tells_power && choice)
            value_store_put_choice(&projector->store, control, choice);
    }
    projector->told_power = state;
}

void projector_advance(struct projector *projector, usec now)
{
    struct power_cycle *cycle = &projector->cycle;
    power_cycle_advance(cycle, now);
    bool is_late = projector->faults.has[FAULT_SLOW_POWER] &&
                   power_cycle_within(cycle, cycle->switched_on_at, POWER_REPORT_DELAY, now);
    if (projector->model->power)
        show_power(projector, is_late ? POWER_STANDBY : cycle->state);
    tell_power(projector, cycle->state);
}

void projector_announce(struct projector *projector, bool is_new_peer, usec now, struct buffer *out)
{
    if (projector->model->announcement_count == 0)
        return;
    LOCAL_BUFFER(unheard);
    projector_advance(projector, now);
    announcer_take(&projector->announcer, &projector->store, is_new_peer ? &unheard : out);
    if (is_new_peer)
        buffer_add(out, buffer_span(&projector->announcer.raised));
}

usec projector_next_change(const struct projector *projector)
{
    return power_cycle_next_change(&projector->cycle);
}

static bool meets(const struct projector *projector, const struct condition *condition)
{
    struct values values = value_store_values(&projector->store);
    return condition_judge(condition, &values) == TRUTH_YES;
}

bool projector_hears(const struct projector *projector, const struct command *command, usec now)
{
    const struct model *model = projector->model;
    const struct power_cycle *cycle = &projector->cycle;
    usec input_deafness =
        model->input && model->input->deaf > 0 ? model->input->deaf : USUAL_INPUT_DEAFNESS;
    if (power_cycle_within(cycle, cycle->switched_on_at, model->timing.deaf, now) ||
        (projector->faults.has[FAULT_DEAF_AFTER_INPUT] &&
         power_cycle_within(cycle, projector->input_changed_at, input_deafness, now)))
        return false;
    if (command && (command->control == model->power || command->control->kind == KIND_SECRET))
        return true;
    return model->sim.deaf_when.count == 0 || !meets(projector, &model->sim.deaf_when);
}

bool projector_has_command(const struct projector *projector, const struct command *command)
{
    const struct control *control = command->control;
    const struct variants *variants =
        command->kind == COMMAND_READ ? &control->reads : &control->writes;
    for (size_t i = 0; i < variants->count; i++) {
        if (variants->items[i].command == command && meets(projector, &variants->items[i].when))
            return meets(projector, &control->only_if);
    }
    return command == variants->fallback && meets(projector, &control->only_if);
}

bool projector_can_read(const struct projector *projector, const struct control *control)
{
    if (projector->faults.has[FAULT_STANDBY_REFUSAL] && control != projector->model->power &&
        !power_is_up(projector->cycle.state))
        return false;
    return meets(projector, &control->read_needs);
}

const struct value *projector_value(struct projector *projector, const struct control *control,
                                    usec now)
{
    struct values values = value_store_values(&projector->store);
    projector_advance(projector, now);
    if (control->type == TYPE_ERRORS) {
        struct unit_errors errors;
        unit_errors_find(&errors, projector->model, &values);
        unit_errors_to_value(&projector->errors, &errors);
        return &projector->errors;
    }
    if (!meets(projector, &control->only_if) || !projector_can_read(projector, control))
        return NULL;
    return values_find(&values, control);
}

/* An input that is selected for the first time has the model's starting values. */
static void swap_settings(struct projector *projector, const struct choice *from,
                          const struct choice *to)
{
    const struct model *model = projector->model;
    struct stored_value **left = &projector->input_settings[from - model->input->choices];
    const struct stored_value *entered = projector->input_settings[to - model->input->choices];
    if (!*left)
        *left = arena_array(&projector->arena, model->control_count, sizeof **left);
    memcpy(*left, projector->store.held, model->control_count * sizeof **left);
    start_values_reset_settings(&projector->store);
    for (size_t i = 0; entered && i < model->control_count; i++) {
        if (model->controls[i].is_saved && &model->controls[i] != model->input)
            projector->store.held[i] = entered[i];
    }
}

static bool put(struct projector *projector, const struct control *control,
                const struct value *value, usec now)
{
    if (control == projector->model->power) {
        bool on = value_is(value, "on");
        bool has_switched = power_cycle_switch(&projector->cycle, on, now);
        if (has_switched && on) {
            projector->power_error = NULL;
            buffer_clear(&projector->announcer.raised);
        }
        return has_switched;
    }
    const struct value *old = value_store_get(&projector->store, control);
    if (control == projector->model->input && (!old || !value_equal(old, value))) {
        projector->input_changed_at = now;
        if (projector->faults.has[FAULT_PER_INPUT] && old && old->choice && value->choice)
            swap_settings(projector, old->choice, value->choice);
    }
    value_store_put(&projector->store, control, value);
    return true;
}

static bool put_choice(struct projector *projector, const struct control *control,
                       const struct choice *choice, usec now)
{
    struct value value;
    if (choice)
        value_from_choice(&value, choice);
    return choice && put(projector, control, &value, now);
}

static bool put_next(struct projector *projector, const struct control *control, usec now)
{
    const struct choice *next =
        control == projector->model->power
            ? control_choice(control, power_is_up(projector->cycle.state) ? "off" : "on")
            : value_store_next_choice(&projector->store, control,
                                      value_store_get(&projector->store, control));
    return put_choice(projector, control, next, now);
}

static void put_number(struct projector *projector, const struct control *control, double number)
{
    struct values values = value_store_values(&projector->store);
    struct range range = range_of(control, &values);
    if (control->has_range)
        number = fmin(fmax(number, (double)range.min), (double)range.max);
    /* Its steps count from the bottom of the range, and the last must not pass the top. */
    double step = (double)control->rounding;
    if (step > 0)
        number =
            (double)control->min + step * fmin(round((number - (double)control->min) / step),
                                               floor((double)(control->max - control->min) / step));
    value_store_put_number(&projector->store, control, number);
}

static void add(struct projector *projector, const struct control *control, long amount)
{
    const struct value *held = value_store_get(&projector->store, control);
    put_number(projector, control, (held ? held->number : 0) + (double)amount);
}

/* `written` is NULL for a key, an action or a toggle. */
static void apply_effect(struct projector *projector, const struct effect *effect,
                         const struct value *written, usec now)
{
    const struct control *target = effect->control;
    switch (effect->kind) {
    case EFFECT_SET:
        if (!put_choice(projector, target, control_choice(target, effect->word), now) &&
            target->type == TYPE_NUMBER)
            put_number(projector, target, (double)effect->amount);
        break;
    case EFFECT_ADD:
        add(projector, target, value_is(written, "down") ? -effect->amount : effect->amount);
        break;
    case EFFECT_NEXT:
        put_next(projector, target, now);
        break;
    case EFFECT_SAME:
        put_choice(projector, target, written ? control_choice(target, written->text) : NULL, now);
        break;
    case EFFECT_RESET:
        start_values_reset_settings(&projector->store);
        break;
    }
}

static bool take_secret(struct projector *projector, const struct control *control,
                        const char *secret)
{
    bool is_right = strcmp(secret, projector->password) == 0;
    switch (control->sim_password) {
    case SIM_PASSWORD_ENTER:
        if (is_right && projector->cycle.state == POWER_LOCKED)
            projector->cycle.state = POWER_ON;
        return is_right;
    case SIM_PASSWORD_UNLOCK:
        if (is_right)
            projector->has_lock = projector->cycle.asks_password = false;
        return is_right;
    case SIM_PASSWORD_LOCK:
    case SIM_PASSWORD_LOCK_AT_START:
        break;
    }
    if (projector->has_lock && !is_right)
        return false;
    text_copy(projector->password, sizeof projector->password, secret);
    projector->has_lock = true;
    projector->cycle.asks_password = control->sim_password == SIM_PASSWORD_LOCK_AT_START;
    return true;
}

static bool is_acceptable(const struct projector *projector, const struct field *field)
{
    struct values values = value_store_values(&projector->store);
    struct value parsed;
    struct error ignored;
    /* The decoder takes "****" for a secret, since captures hold that. A projector would not. */
    if (field->control->kind == KIND_SECRET)
        return value_parse(&parsed, field->control, field->value.text, &ignored);
    /* It also takes any number where the range varies. This unit has the range of the file. */
    if (field->control->kind == KIND_RANGE && !field->value.choice)
        return projector->faults.has[FAULT_UNLIKE_MODEL] ||
               (value_parse(&parsed, field->control, field->value.text, &ignored) &&
                range_holds(range_of(field->control, &values), parsed.number));
    return !field->value.choice ||
           choice_is_offered(field->control, field->value.choice, &values) != TRUTH_NO;
}

/* Goes by the codes that this unit has, where the model's conditions give it others. */
static bool put_written(struct projector *projector, const struct field *field, usec now)
{
    struct values unit = value_store_values(&projector->store);
    struct value value = field->value;
    other_codes_apply(&value, field->control, WIRE_REQUEST, &unit);
    const struct other_code *own = other_codes_own(field->control, WIRE_REPLY, value.choice, &unit);
    if (own) {
        memcpy(value.code, own->bytes.data, own->bytes.size);
        value.code_size = own->bytes.size;
    }
    return put(projector, field->control, &value, now);
}

static bool take_field(struct projector *projector, const struct field *field, usec now)
{
    if (field->control->kind == KIND_SECRET)
        return take_secret(projector, field->control, field->value.text);
    if (field->control->rounding > 0 && !field->value.choice) {
        put_number(projector, field->control, field->value.number);
        return true;
    }
    if (field->control->kind != KIND_STEP)
        return put_written(projector, field, now);
    add(projector, field->control, value_is(&field->value, "up") ? 1 : -1);
    return true;
}

enum write_result projector_write(struct projector *projector, const struct command *command,
                                  const struct fields *fields, usec now)
{
    const struct control *control = command->control;
    for (size_t i = 0; i < fields->count; i++) {
        if (!is_acceptable(projector, &fields->items[i]))
            return WRITE_BAD_VALUE;
    }
    if (!meets(projector, &control->needs))
        return WRITE_BLOCKED;
    /* Where nothing can be read back, an acknowledgement would hide this fault from all. */
    if (projector->faults.has[FAULT_IGNORE_WRITES])
        return control->ack_confirms ? WRITE_BLOCKED : WRITE_DONE;
    if (command->step != 0)
        add(projector, control, command->step);
    if (control->is_toggle && !put_next(projector, control, now))
        return WRITE_BLOCKED;
    for (size_t i = 0; i < fields->count; i++) {
        if (!take_field(projector, &fields->items[i], now))
            return WRITE_BLOCKED;
    }
    const struct field *own = fields_find(fields, control);
    for (size_t i = 0; i < control->effect_count; i++)
        apply_effect(projector, &control->effects[i], own ? &own->value : NULL, now);
    return WRITE_DONE;
}

static void raise_in_power(struct projector *projector, const struct clause *clause, usec now)
{
    enum power state = POWER_UNKNOWN;
    if (clause->test == TEST_IS)
        state = power_from_word(clause->words[0]);
    if (clause->test == TEST_READS) {
        projector->power_error = clause;
        if (!error_code(projector, projector->cycle.state))
            state = state_of_code(clause->control, clause->words[0]);
    }
    if (state != POWER_UNKNOWN)
        power_cycle_enter(&projector->cycle, state, now);
}

void projector_raise(struct projector *projector, const struct error_bit *bit, usec now)
{
    const struct condition *when = &bit->when;
    projector_advance(projector, now);
    for (size_t i = 0; i < when->count && !when->clauses[i].follows_or; i++) {
        if (when->clauses[i].control == projector->model->power)
            raise_in_power(projector, &when->clauses[i], now);
        else
            start_values_make_true(&projector->store, &when->clauses[i]);
    }
    projector_announce(projector, false, now, &projector->announcer.raised);
}

bool projector_preset(struct projector *projector, const struct control *control, const char *text,
                      struct error *error)
{
    if (control == projector->model->power)
        return error_set(error, "--state sets %s", control->name);
    if (control->type == TYPE_ERRORS)
        return error_set(error, "give each error by its own name, as in --fault %s",
                         projector->model->error_bits[0].name);
    if (control->type == TYPE_NONE)
        return error_set(error, "%s holds no value", control->name);
    if (control->kind != KIND_SECRET)
        return start_values_preset(&projector->store, control, text, error);
    struct value value;
    if (!value_parse(&value, control, text, error))
        return false;
    text_copy(projector->password, sizeof projector->password, value.text);
    return true;
}
