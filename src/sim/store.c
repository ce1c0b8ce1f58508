#include "sim/store.h"

#include <stdlib.h>

#include "base/escape.h"
#include "base/text.h"
#include "model/condition.h"
#include "model/pattern.h"

static const struct command *read_of(const struct control *control)
{
    return control->reads.count > 0 ? control->reads.items[0].command : NULL;
}

static const struct pattern *reply_shape(const struct control *control)
{
    const struct command *read = read_of(control);
    for (size_t i = 0; read && i < read->answer_count; i++) {
        if (read->answers[i].control == control)
            return &read->answers[i].shapes.items[0];
    }
    return NULL;
}

/* Two readings of the very same bytes, as against two fields of one frame. */
static bool shares_code(const struct control *a, const struct control *b)
{
    return a == b ||
           (read_of(a) && read_of(a) == read_of(b) && !pattern_has_field(reply_shape(a), b));
}

static bool decode(struct slot *slot, const struct control *control, struct span code)
{
    struct value value = {0};
    enum wire_verdict verdict = wire_decode(&value, control, WIRE_REPLY, code, false);
    if (verdict != WIRE_INVALID) {
        slot->has_value = verdict != WIRE_NO_VALUE;
        slot->value = value;
    }
    return verdict != WIRE_INVALID;
}

const struct value *store_held(const struct store *store, const struct control *control)
{
    const struct slot *slot = &store->held[control->index];
    return slot->has_value ? &slot->value : NULL;
}

static const struct value *find_held(const void *context, const struct control *control)
{
    return store_held(context, control);
}

const struct slot *store_report(const struct store *store, const struct control *control)
{
    const struct sim_rules *rules = &store->model->sim;
    const struct slot *held = &store->held[control->index];
    struct slot *reported = &store->reported[control->index];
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
    const struct slot *slot = store_report(context, control);
    return slot->has_value ? &slot->value : NULL;
}

struct values store_values(const struct store *store)
{
    return (struct values){find_reported, store};
}

bool store_put_code(struct store *store, const struct control *control, struct span code)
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

/* A control that sets others to its own value only sums them up. */
static bool is_summary(const struct control *control)
{
    for (size_t i = 0; i < control->effect_count; i++) {
        if (control->effects[i].kind == EFFECT_SAME)
            return true;
    }
    return false;
}

/* How many of the controls that share the code would change with it. */
static size_t disturbance(const struct store *store, const struct control *control,
                          struct span code)
{
    const struct command *read = read_of(control);
    size_t count = 0;
    for (size_t i = 0; read && i < read->answer_count; i++) {
        const struct control *other = read->answers[i].control;
        const struct value *held = store_held(store, other);
        struct slot slot = {0};
        if (other != control && held && shares_code(control, other) && !is_summary(other))
            count += !decode(&slot, other, code) || !value_equal(&slot.value, held);
    }
    return count;
}

void store_put(struct store *store, const struct control *control, const struct value *value)
{
    struct slot *slot = &store->held[control->index];
    const struct choice *choice = value->choice;
    slot->has_value = true;
    slot->value = *value;
    const struct code *best = NULL;
    for (size_t i = 0; choice && value->code_size == 0 && i < choice->reads.count; i++) {
        const struct code *code = &choice->reads.items[i];
        if (!code->is_glob && (!best || disturbance(store, control, code->bytes) <
                                            disturbance(store, control, best->bytes)))
            best = code;
    }
    if (best)
        store_put_code(store, control, best->bytes);
}

static bool is_selectable(const struct store *store, const struct control *control,
                          const struct choice *choice)
{
    return (choice->is_settable || !control_is_writable(control)) &&
           choice_is_offered(control, choice, &(struct values){find_held, store}) != TRUTH_NO;
}

static const struct choice *choice_from(const struct store *store, const struct control *control,
                                        size_t start)
{
    for (size_t i = 0; i < control->choice_count; i++) {
        const struct choice *choice = &control->choices[(start + i) % control->choice_count];
        if (is_selectable(store, control, choice))
            return choice;
    }
    return NULL;
}

const struct choice *store_next_choice(const struct store *store, const struct control *control)
{
    const struct value *held = store_held(store, control);
    bool has_choice = held && held->choice;
    return choice_from(store, control,
                       has_choice ? (size_t)(held->choice - control->choices) + 1 : 0);
}

/* The name of the choice that `control` reads the unit's own name for. */
static const char *named_choice(const struct model *model, const struct control *control)
{
    for (const struct control *owner = model->controls;
         owner < model->controls + model->control_count; owner++) {
        for (size_t i = 0; i < owner->choice_count; i++) {
            if (owner->choices[i].unit_label == control)
                return owner->choices[i].label;
        }
    }
    return NULL;
}

static void add_plain_text(struct buffer *code, const struct model *model,
                           const struct control *control)
{
    const char *name = named_choice(model, control);
    if (!*control->characters)
        buffer_add_text(code, name ? name : "SIM");
    while (code->size == 0 || (long)code->size < control->min)
        buffer_add_byte(code, *control->characters ? (uint8_t)*control->characters : '0');
    if (control->has_range)
        buffer_truncate(code, (size_t)control->max);
}

static void add_every_choice(struct buffer *code, const struct control *control)
{
    for (size_t i = 0; i < control->choice_count; i++) {
        struct value value;
        value_from_choice(&value, &control->choices[i]);
        buffer_add_text(code, i > 0 ? " " : "");
        wire_encode(code, control, WIRE_REPLY, &value);
    }
}

/* For a control whose file gives no `sim`. */
static void put_plain_value(struct store *store, const struct control *control)
{
    struct value value = {0};
    struct buffer code = {0};
    const struct choice *first = choice_from(store, control, 0);
    if (control->type == TYPE_NUMBER) {
        bool spans_zero = control->min < 0 && control->max >= 0;
        long middle = control->min + (control->max - control->min + 1) / 2;
        value_from_number(&value, control, spans_zero ? 0 : (double)middle);
    } else if (control->type == TYPE_CHOICE && first) {
        value_from_choice(&value, first);
    } else if (control->type == TYPE_TEXT && control->kind != KIND_SECRET) {
        add_plain_text(&code, store->model, control);
    } else if (control->type == TYPE_RESOLUTION) {
        buffer_add_text(&code, "1024x768");
    } else if (control->type == TYPE_LIST) {
        add_every_choice(&code, control->list_of);
    }
    if (*value.text)
        store_put(store, control, &value);
    else if (code.size > 0)
        store_put_code(store, control, buffer_span(&code));
    buffer_free(&code);
}

static void put_start_value(struct store *store, const struct control *control)
{
    const struct value *start = control->sim_value;
    if (start && start->code_size > 0)
        store_put_code(store, control, value_code(start));
    else if (start)
        store_put(store, control, start);
    else if (!control->sim_has_no_value)
        put_plain_value(store, control);
}

void store_init(struct store *store, const struct model *model)
{
    store->model = model;
    store->held = xcalloc(model->control_count + 1, sizeof *store->held);
    store->reported = xcalloc(model->control_count + 1, sizeof *store->reported);
    /* What the file gives comes first: a list may limit another control's choices. */
    for (size_t i = 0; i < model->control_count; i++) {
        if (model->controls[i].sim_value)
            put_start_value(store, &model->controls[i]);
    }
    for (size_t i = 0; i < model->control_count; i++) {
        if (!store->held[i].has_value)
            put_start_value(store, &model->controls[i]);
    }
}

void store_free(struct store *store)
{
    free(store->held);
    free(store->reported);
}

void store_reset_settings(struct store *store)
{
    const struct model *model = store->model;
    for (size_t i = 0; i < model->control_count; i++) {
        if (model->controls[i].is_saved && &model->controls[i] != model->input)
            put_start_value(store, &model->controls[i]);
    }
}

/* A field past a {may-end} is sent only with those before it and beside it. */
static void complete_frame(struct store *store, const struct control *control)
{
    const struct pattern *shape = reply_shape(control);
    bool has_passed = false;
    for (size_t i = 0; shape && i < shape->count; i++) {
        const struct token *token = &shape->tokens[i];
        if (has_passed && token->kind == TOKEN_MAY_END)
            break;
        has_passed |= token->control == control;
        if (token->control && token->control != control && !store_held(store, token->control))
            put_plain_value(store, token->control);
    }
}

static bool put_typed(struct store *store, const struct control *control, const char *text)
{
    struct value value;
    struct error ignored;
    const struct choice *choice = control_choice(control, text);
    long number = 0;
    if (choice && choice->reads.count > 0 && !choice->reads.items[0].is_glob)
        value_from_choice(&value, choice);
    else if (control->type == TYPE_NUMBER && text_to_long(text, &number) &&
             (control->has_range ? number >= control->min && number <= control->max : number >= 0))
        value_from_number(&value, control, (double)number);
    else if (control->kind == KIND_STEP || !value_parse(&value, control, text, &ignored))
        return false;
    store_put(store, control, &value);
    return true;
}

/* A shorter list may no longer offer the choice that is held. */
static void follow_list(struct store *store, const struct control *list)
{
    const struct value *held = list->list_of ? store_held(store, list->list_of) : NULL;
    if (held && held->choice && !is_selectable(store, list->list_of, held->choice))
        put_plain_value(store, list->list_of);
}

bool store_preset(struct store *store, const struct control *control, const char *text,
                  struct error *error)
{
    struct slot *slot = &store->held[control->index];
    if (text_alike(text, "none")) {
        *slot = (struct slot){0};
        return true;
    }
    struct buffer code = {0};
    bool ok =
        unescape(&code, text, error) &&
        ((control->kind != KIND_READING && put_typed(store, control, text)) ||
         store_put_code(store, control, buffer_span(&code)) || put_typed(store, control, text) ||
         error_set(error,
                   "'%s' is neither a value of %s nor a code that the unit could "
                   "send for it",
                   text, control->name));
    buffer_free(&code);
    if (ok) {
        slot->is_pinned = control->kind == KIND_READING;
        complete_frame(store, control);
        follow_list(store, control);
    }
    return ok;
}

/* In `glob`, a ? keeps the byte that is there. */
static void overlay_code(struct store *store, const struct control *control, const char *glob)
{
    struct buffer old = {0};
    struct buffer code = {0};
    wire_encode(&old, control, WIRE_REPLY, store_held(store, control));
    for (const char *at = glob; *at; at++) {
        if (*at == '?')
            buffer_add_byte(&code, code.size < old.size ? old.data[code.size] : '0');
        else if (*at != '*')
            buffer_add_byte(&code, (uint8_t)*at);
    }
    store_put_code(store, control, buffer_span(&code));
    buffer_free(&old);
    buffer_free(&code);
}

static void put_other_value(struct store *store, const struct clause *clause)
{
    const struct control *control = clause->control;
    struct clause alone = *clause;
    alone.follows_or = false;
    for (size_t i = 0; i <= control->choice_count + clause->word_count; i++) {
        if (condition_judge(&(struct condition){&alone, 1}, &(struct values){find_held, store}) ==
            TRUTH_YES)
            return;
        struct value value;
        if (i < control->choice_count)
            value_from_choice(&value, &control->choices[i]);
        else
            value_from_number(&value, control,
                              (double)control->min + (double)(i - control->choice_count));
        store_put(store, control, &value);
    }
}

void store_satisfy(struct store *store, const struct clause *clause)
{
    const struct control *control = clause->control;
    const struct value *held = store_held(store, control);
    const char *word = clause->words[0];
    if (clause->test == TEST_READS) {
        overlay_code(store, control, word);
    } else if (clause->test == TEST_IS_NOT) {
        put_other_value(store, clause);
    } else if (clause->test == TEST_HAS && control->type == TYPE_NUMBER) {
        struct value value;
        unsigned long bits = held && held->number > 0 ? (unsigned long)held->number : 0;
        value_from_number(&value, control, (double)(bits | strtoul(word, NULL, 16)));
        store_put(store, control, &value);
    } else if (!put_typed(store, control, word)) {
        store_put_code(store, control, span_of(word));
    }
}
