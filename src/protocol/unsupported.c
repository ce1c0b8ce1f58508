#include "protocol/unsupported.h"

#include "model/request.h"

/* 0 for no choice, and for one that has no bit. */
static uint64_t bit_of(const struct control *control, const struct choice *choice)
{
    return choice && choice - control->choices < 64 ? UINT64_C(1) << (choice - control->choices)
                                                    : 0;
}

/* Many units know no command but the power's until they are on, or in the wrong mode. */
static bool state_may_be_why(const struct state *state, const struct condition *needs)
{
    struct values values = state_last_values(state);
    enum power power =
        power_of(state->model->power ? values_find(&values, state->model->power) : NULL);
    return state->is_starting || state_refuses_all(state) || state_refuses_all(state) ||
           (power != POWER_ON && power != POWER_UNKNOWN) ||
           condition_judge(needs, &values) == TRUTH_NO;
}

static bool says_unsupported(const struct model *model, const struct command *command,
                             const struct variants *variants, const char *refusal)
{
    const struct refusal *unknown = model->unknown_refusal;
    bool has_value = pattern_has_field(&command->request, command->control);
    if (variants->fallback && command != variants->fallback)
        return false;
    if (unknown && refusal == unknown->meaning)
        return model->unsupported.count == 0 || refusal_list_has(&model->unsupported, refusal);
    return !has_value && command->step == 0 && refusal_list_has(&model->unsupported, refusal);
}

static void note_read(struct state *state, const struct command *read, const struct reply *reply)
{
    for (size_t i = 0; i < read->answer_count; i++) {
        const struct control *control = read->answers[i].control;
        struct reading *reading = state_edit_reading(state, control);
        if (!reply->refusal)
            reading->lacks_read = false;
        /* A request that the line has garbled is unknown too, so a value outlasts one refusal. */
        else if (!state_may_be_why(state, &control->read_needs))
            reading->lacks_read =
                says_unsupported(state->model, read, &control->reads, reply->refusal) &&
                (!reading->has_value || reading->refusal == reply->refusal);
    }
}

static void note_write(struct state *state, const struct command *write, struct span request,
                       const struct reply *reply)
{
    const struct model *model = state->model;
    const struct control *control = write->control;
    struct reading *reading = state_edit_reading(state, control);
    struct fields fields;
    request_identify(model, request, model->grammar.any_case, &fields);
    const struct value *written = fields_value(&fields, control);
    uint64_t bit = bit_of(control, written ? written->choice : NULL);
    if (!reply->refusal) {
        reading->lacks_write = false;
        reading->lacked_choices &= ~bit;
    } else if (says_unsupported(model, write, &control->writes, reply->refusal) &&
               !(model->busy_refusal && reply->refusal == model->busy_refusal->meaning) &&
               !state_may_be_why(state, &control->needs)) {
        reading->lacks_write = control->kind != KIND_CHOICE && !reading->has_value;
        reading->lacked_choices |= control->kind == KIND_CHOICE ? bit : 0;
    }
}

void unsupported_note(struct state *state, const struct command *command, struct span request,
                      const struct reply *reply)
{
    if (command->kind == COMMAND_READ)
        note_read(state, command, reply);
    else if (command->control->kind != KIND_SECRET)
        note_write(state, command, request, reply);
}

static bool lacks_control(const struct state *state, const struct control *control)
{
    const struct reading *reading = state_reading(state, control);
    /* A write may well work without a read that is less sure than it. */
    bool needs_read = !control_is_writable(control) || control->is_stepped || control->is_toggle ||
                      control->read_standing <= control->standing;
    return control != state->model->input && control != state->model->power &&
           (reading->lacks_write || (reading->lacks_read && needs_read));
}

bool unsupported_has(const struct state *state, const struct control *control,
                     const struct choice *choice)
{
    const struct reading *reading = state_reading(state, control);
    bool is_present = reading->has_value && reading->value.choice == choice;
    /* The key "volume +" is the very step of a stepped volume, and goes with it. */
    const struct control *moved = control->effect_count == 1 ? control->effects[0].control : NULL;
    return lacks_control(state, control) ||
           (moved && moved->is_stepped && lacks_control(state, moved)) ||
           (control != state->model->power && !is_present &&
            (reading->lacked_choices & bit_of(control, choice)) != 0);
}
