#include "sim/start_values.h"

#include <stdlib.h>

#include "base/escape.h"
#include "base/text.h"
#include "model/condition.h"
#include "model/json_code.h"
#include "model/value_code.h"

/* Where `control` reads the unit's own name for a choice, such as an input: that choice's label. */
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

static void add_every_choice(struct buffer *code, const struct control *list)
{
    const struct control *control = list->list_of;
    for (size_t i = 0; i < control->choice_count; i++) {
        struct value value;
        value_from_choice(&value, &control->choices[i]);
        buffer_add_text(code, i > 0 ? " " : "");
        value_code_encode(code, control, WIRE_REPLY, &value);
        if (list->lists_names)
            buffer_add_item(code, " ", value.text);
    }
}

/* For a control whose file gives no `sim`. */
static void put_plain_value(struct value_store *store, const struct control *control)
{
    LOCAL_BUFFER(code);
    const struct choice *first = value_store_next_choice(store, control, NULL);
    if (control->type == TYPE_NUMBER) {
        bool spans_zero = control->min < 0 && control->max >= 0;
        long middle = control->min + (control->max - control->min + 1) / 2;
        value_store_put_number(store, control, spans_zero ? 0 : (double)middle);
    } else if (control->type == TYPE_CHOICE && first) {
        value_store_put_choice(store, control, first);
    } else if (control->type == TYPE_TEXT && control->kind != KIND_SECRET) {
        add_plain_text(&code, store->model, control);
    } else if (control->type == TYPE_RESOLUTION) {
        buffer_add_text(&code, "1024x768");
    } else if (control->type == TYPE_LIST) {
        add_every_choice(&code, control);
    }
    if (code.size > 0)
        value_store_put_code(store, control, buffer_span(&code));
}

static void put_start_value(struct value_store *store, const struct control *control)
{
    const struct value *start = control->sim_value;
    if (start && start->code_size > 0)
        value_store_put_code(store, control, value_code(start));
    else if (start)
        value_store_put(store, control, start);
    else if (!control->sim_has_no_value)
        put_plain_value(store, control);
}

void start_values_fill(struct value_store *store)
{
    const struct model *model = store->model;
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

void start_values_reset_settings(struct value_store *store)
{
    const struct model *model = store->model;
    for (size_t i = 0; i < model->control_count; i++) {
        if (model->controls[i].is_saved && &model->controls[i] != model->input)
            put_start_value(store, &model->controls[i]);
    }
}

/* A reply stops at {may-end} unless all the fields up to the next one have values. So presetting
 * lamp-2-hours also has to give a value to the fields before it and to its "lit" flag. */
static void complete_frame(struct value_store *store, const struct control *control)
{
    const struct pattern *shape = control_reply_shape(control);
    bool has_passed = false;
    for (size_t i = 0; shape && i < shape->count; i++) {
        const struct token *token = &shape->tokens[i];
        if (has_passed && token->kind == TOKEN_MAY_END)
            break;
        has_passed |= token->control == control;
        if (token->control && token->control != control && !value_store_get(store, token->control))
            put_plain_value(store, token->control);
    }
}

static bool put_typed(struct value_store *store, const struct control *control, const char *text)
{
    struct value value;
    struct error ignored;
    const struct choice *choice = control_choice(control, text);
    long number = 0;
    if (choice && choice->reads.count > 0 && !choice->reads.items[0].is_glob)
        value_from_choice(&value, choice);
    else if (control->type == TYPE_NUMBER && text_to_long(text, &number) &&
             (control->has_range ? number >= control->min && number <= control->max
                                 : number >= 0 && number <= MAX_NUMBER))
        value_from_number(&value, control, (double)number);
    else if (control->kind == KIND_STEP || !value_parse(&value, control, text, &ignored))
        return false;
    value_store_put(store, control, &value);
    return true;
}

bool start_values_preset(struct value_store *store, const struct control *control, const char *text,
                         struct error *error)
{
    struct stored_value *stored = &store->held[control->index];
    if (text_alike(text, "none")) {
        *stored = (struct stored_value){0};
        return true;
    }
    LOCAL_BUFFER(code);
    if (!unescape(&code, text, error))
        return false;
    /* "1200" is a number of hours, though it could be two bytes in hex too. */
    bool prefers_value = control->kind != KIND_READING || control->is_binary;
    if (!(prefers_value && put_typed(store, control, text)) &&
        !value_store_put_code(store, control, buffer_span(&code)) &&
        !put_typed(store, control, text))
        return error_set(error,
                         "'%s' is neither a value of %s nor a code that the unit could send for it",
                         text, control->name);
    stored->is_pinned = control->kind == KIND_READING;
    complete_frame(store, control);
    /* A shorter list may no longer offer the choice that is held. */
    const struct value *held = control->list_of ? value_store_get(store, control->list_of) : NULL;
    if (held && held->choice && !value_store_can_select(store, control->list_of, held->choice))
        put_plain_value(store, control->list_of);
    return true;
}

/* In `glob`, a ? keeps the byte that is there. */
static void overlay_code(struct value_store *store, const struct control *control, const char *glob)
{
    LOCAL_BUFFER(old);
    LOCAL_BUFFER(code);
    value_code_encode(&old, control, WIRE_REPLY, value_store_get(store, control));
    for (const char *at = glob; *at; at++) {
        if (*at == '?')
            buffer_add_byte(&code, code.size < old.size ? old.data[code.size] : '0');
        else if (*at != '*')
            buffer_add_byte(&code, (uint8_t)*at);
    }
    value_store_put_code(store, control, buffer_span(&code));
}

static void put_other_value(struct value_store *store, const struct clause *clause)
{
    const struct control *control = clause->control;
    struct values values = value_store_values(store);
    for (size_t i = 0; i <= control->choice_count + clause->word_count; i++) {
        const struct value *value = values_find(&values, control);
        if (value && clause_holds(clause, value))
            return;
        if (i < control->choice_count)
            value_store_put_choice(store, control, &control->choices[i]);
        else
            value_store_put_number(store, control,
                                   (double)control->min + (double)(i - control->choice_count));
    }
}

void start_values_make_true(struct value_store *store, const struct clause *clause)
{
    const struct control *control = clause->control;
    const struct value *held = value_store_get(store, control);
    const char *word = clause->words[0];
    if (clause->test == TEST_READS) {
        overlay_code(store, control, word);
    } else if (clause->test == TEST_IS_NOT) {
        put_other_value(store, clause);
    } else if (clause->test == TEST_HAS && control->type == TYPE_NUMBER) {
        unsigned long bits = held && held->number > 0 ? (unsigned long)held->number : 0;
        value_store_put_number(store, control, (double)(bits | strtoul(word, NULL, 16)));
    } else if (json_code_is_list(control) && held &&
               !value_is(control->healthy_value, held->text)) {
        LOCAL_TEXT(longer) = xasprintf("%s %s", held->text, word);
        value_store_put_code(store, control, span_of(longer));
    } else if (!put_typed(store, control, word)) {
        value_store_put_code(store, control, span_of(word));
    }
}
