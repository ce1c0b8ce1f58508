#include "sim/value_store.h"

#include <string.h>

#include "model/binary_pattern.h"
#include "model/condition.h"

/* Whether both decode the same bytes, as PJLink's mute and blank both decode the 31 of "AVMT=31".
 * Two separate fields of one reply do not. */
static bool shares_code(const struct control *a, const struct control *b)
{
    if (a == b || !control_first_read(a) || control_first_read(a) != control_first_read(b))
        return a == b;
    if (a->json_path && b->json_path)
        return strcmp(a->json_path, b->json_path) == 0;
    if (!a->is_binary)
        return !pattern_has_field(control_reply_shape(a), b);
    struct extent of_a = binary_pattern_find(control_reply_shape(a), a, FRAME_MAX);
    struct extent of_b = binary_pattern_find(control_reply_shape(b), b, FRAME_MAX);
    return of_a.at == of_b.at && of_a.size == of_b.size && span_equal(a->mask, b->mask);
}

static bool decode(struct stored_value *stored, const struct control *control, struct span code)
{
    struct value value = {0};
    enum wire_verdict verdict = value_code_decode(&value, control, WIRE_REPLY, code, false);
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
    const struct command *read = control_first_read(control);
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
    const struct command *read = control_first_read(control);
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
    /* A condition may test a binary reading by its bytes, as in "series reads FF15". */
    LOCAL_BUFFER(bytes);
    if (control->is_binary && control->kind == KIND_READING && value_is_number(value, control) &&
        value_code_encode(&bytes, control, WIRE_REPLY, value))
        decode(stored, control, buffer_span(&bytes));
}

void value_store_put_number(struct value_store *store, const struct control *control, double number)
{
    struct value value;
    value_from_number(&value, control, number);
    value_store_put(store, control, &value);
}

void value_store_put_choice(struct value_store *store, const struct control *control,
                            const struct choice *choice)
{
    struct value value;
    value_from_choice(&value, choice);
    value_store_put(store, control, &value);
}

bool value_store_can_select(const struct value_store *store, const struct control *control,
                            const struct choice *choice)
{
    return (choice->is_settable || !control_is_writable(control)) &&
           choice_is_offered(control, choice, &(struct values){find_held, store}) != TRUTH_NO;
}

const struct choice *value_store_next_choice(const struct value_store *store,
                                             const struct control *control,
                                             const struct value *after)
{
    size_t start = after && after->choice ? (size_t)(after->choice - control->choices) + 1 : 0;
    for (size_t i = 0; i < control->choice_count; i++) {
        const struct choice *choice = &control->choices[(start + i) % control->choice_count];
        if (value_store_can_select(store, control, choice))
            return choice;
    }
    return NULL;
}
