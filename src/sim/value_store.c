#include "sim/value_store.h"

#include <stdlib.h>

#include "model/condition.h"
#include "model/pattern.h"

static const struct command *read_of(const struct control *control)
{
    return control->reads.count > 0 ? control->reads.items[0].command : NULL;
}

/* Whether both decode the same bytes, as PJLink's mute and blank both decode the 31 of "AVMT=31".
 * Two separate fields of one reply do not. */
static bool shares_code(const struct control *a, const struct control *b)
{
    return a == b || (read_of(a) && read_of(a) == read_of(b) &&
                      !pattern_has_field(control_reply_shape(a), b));
}

static bool decode(struct stored_value *stored, const struct control *control, struct span code)
{
    struct value value = {0};
    enum wire_verdict verdict = wire_decode(&value, control, WIRE_REPLY, code, false);
    if (verdict != WIRE_INVALID) {
        stored->has_value = verdict != WIRE_NO_VALUE;
        stored->value = value;
    }
    return verdict != WIRE_INVALID;
}

const struct value *value_store_get(const struct value_store *store, const struct control *control)
{
    const struct stored_value *stored = &store->held[control->index];
    return stored->has_value ? &stored->value : NULL;
}

static const struct value *find_held(const void *context, const struct control *control)
{
    return value_store_get(context, control);
}

const struct stored_value *value_store_reported(const struct value_store *store,
                                                const struct control *control)
{
    const struct sim_rules *rules = &store->model->sim;
    const struct stored_value *held = &store->held[control->index];
    struct stored_value *reported = &store->reported[control->index];
    *reported = *held;
    for (size_t i = 0; held->has_value && !held->is_pinned && i < rules->report_count; i++) {
        const struct sim_report *rule = &rules->reports[i];
        if (shares_code(rule->control, control) &&
            condition_judge(&rule->when, &(struct values){find_held, store}) == TRUTH_YES &&
            decode(reported, control, rule->code))
            break;
    }
    return reported;
}

static const struct value *find_reported(const void *context, const struct control *control)
{
    const struct stored_value *stored = value_store_reported(context, control);
    return stored->has_value ? &stored->value : NULL;
}

struct values value_store_values(const struct value_store *store)
{
    return (struct values){find_reported, store};
}

bool value_store_put_code(struct value_store *store, const struct control *control,
                          struct span code)
{
    if (!decode(&store->held[control->index], control, code))
        return false;
    const struct command *read = read_of(control);
    for (size_t i = 0; read && i < read->answer_count; i++) {
        const struct control *other = read->answers[i].control;
        if (shares_code(control, other))
            decode(&store->held[other->index], other, code);
    }
    return true;
}

/* Such as av-mute, which sets mute and blank and so is expected to change with them. */
static bool is_summary(const struct control *control)
{
    for (size_t i = 0; i < control->effect_count; i++) {
        if (control->effects[i].kind == EFFECT_SAME)
            return true;
    }
    return false;
}

/* How many of the controls that share the code would change with it. */
static size_t count_side_effects(const struct value_store *store, const struct control *control,
                                 struct span code)
{
    const struct command *read = read_of(control);
    size_t count = 0;
    for (size_t i = 0; read && i < read->answer_count; i++) {
        const struct control *other = read->answers[i].control;
        const struct value *held = value_store_get(store, other);
        struct stored_value stored = {0};
        if (other != control && held && shares_code(control, other) && !is_summary(other))
            count += !decode(&stored, other, code) || !value_equal(&stored.value, held);
    }
    return count;
}

void value_store_put(struct value_store *store, const struct control *control,
                     const struct value *value)
{
    struct stored_value *stored = &store->held[control->index];
    const struct choice *choice = value->choice;
    stored->has_value = true;
    stored->value = *value;
    const struct wire_code *best = NULL;
    for (size_t i = 0; choice && value->code_size == 0 && i < choice->reads.count; i++) {
        const struct wire_code *code = &choice->reads.items[i];
        if (!code->is_glob && (!best || count_side_effects(store, control, code->bytes) <
                                            count_side_effects(store, control, best->bytes)))
            best = code;
    }
    if (best)
        value_store_put_code(store, control, best->bytes);
}

bool value_store_can_select(const struct value_store *store, const struct control *control,
                            const struct choice *choice)
{
    return (choice->is_settable || !control_is_writable(control)) &&
           choice_is_offered(control, choice, &(struct values){find_held, store}) != TRUTH_NO;
}

static const struct choice *choice_from(const struct value_store *store,
                                        const struct control *control, size_t start)
{
    for (size_t i = 0; i < control->choice_count; i++) {
        const struct choice *choice = &control->choices[(start + i) % control->choice_count];
        if (value_store_can_select(store, control, choice))
            return choice;
    }
    return NULL;
}

const struct choice *value_store_first_choice(const struct value_store *store,
                                              const struct control *control)
{
    return choice_from(store, control, 0);
}

const struct choice *value_store_next_choice(const struct value_store *store,
                                             const struct control *control)
{
    const struct value *held = value_store_get(store, control);
    bool has_choice = held && held->choice;
    return choice_from(store, control,
                       has_choice ? (size_t)(held->choice - control->choices) + 1 : 0);
}

void value_store_init(struct value_store *store, const struct model *model)
{
    store->model = model;
    store->held = xcalloc(model->control_count + 1, sizeof *store->held);
    store->reported = xcalloc(model->control_count + 1, sizeof *store->reported);
}

void value_store_free(struct value_store *store)
{
    free(store->held);
    free(store->reported);
}
