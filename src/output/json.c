#include "output/json.h"

#include <math.h>

#include "base/escape.h"
#include "base/text.h"
#include "output/outcome_text.h"
#include "output/trace_layout.h"

json_t *json_of_text(const char *text)
{
    LOCAL_BUFFER(safe);
    if (!text || !*text)
        return json_null();
    escape_unprintable(&safe, span_of(text));
    return json_string(buffer_text(&safe));
}

static json_t *array_of_words(const char *words)
{
    json_t *array = json_array();
    LOCAL_TEXT(copy) = xstrdup(words);
    for (char *rest = *copy ? copy : NULL; rest;)
        json_array_append_new(array, json_string(text_next_item(&rest, ' ')));
    return array;
}

json_t *json_of_value(const struct value *value, const struct control *control)
{
    if (!value || !control || control->kind == KIND_SECRET)
        return json_null();
    if (control->type == TYPE_LIST || control->type == TYPE_ERRORS)
        return array_of_words(value->text);
    if (!value_is_number(value, control))
        return json_of_text(value->text);
    return value->number == floor(value->number) ? json_integer((json_int_t)value->number)
                                                 : json_real(value->number);
}

void json_add_unknown(json_t *document, const struct control *control, const struct value *value)
{
    if (!value || !control || !value->mismatch)
        return;
    if (!json_is_object(json_object_get(document, "unknown")))
        json_object_set_new(document, "unknown", json_object());
    json_object_set_new(json_object_get(document, "unknown"), control->name,
                        json_stringn((const char *)value->code, value->code_size));
}

void json_add_unknown_of_result(json_t *document, const struct order_result *result)
{
    if (result->cause.kind == BECAUSE_UNLISTED)
        json_add_unknown(document, result->cause.control, &result->value);
    else if (result->has_value)
        json_add_unknown(document, result->control, &result->value);
}

json_t *json_of_record(const struct record *record)
{
    LOCAL_BUFFER(hex);
    LOCAL_BUFFER(text);
    layout_hex(&hex, record->bytes, record->is_masked);
    escape_bytes(&text, record->bytes);
    const char *direction = record->bytes.size == 0  ? "event"
                            : record_is_sent(record) ? "sent"
                                                     : "received";
    return json_pack("{s:s, s:s, s:s, s:s, s:o, s:o, s:o}", "time", CLOCK_ISO_TEXT(record->time),
                     "direction", direction, "hex", buffer_text(&hex), "text", buffer_text(&text),
                     "meaning", json_of_text(record->meaning), "warning",
                     json_of_text(record->warning), "round-trip-ms",
                     record->round_trip == NO_ROUND_TRIP
                         ? json_null()
                         : json_real((double)record->round_trip / (double)MILLISECOND));
}

json_t *json_of_result(const struct order_result *result)
{
    json_t *object =
        json_pack("{s:o, s:s, s:o, s:o, s:o}", "name",
                  json_of_text(result->control ? result->control->name : NULL), "outcome",
                  outcome_name(result->outcome), "value",
                  json_of_value(result->has_value ? &result->value : NULL, result->control),
                  "reason", json_of_text(result->reason), "advice",
                  json_of_text(result->advice ? result->advice->text : NULL));
    if (result->cause.kind == BECAUSE_ROUNDED) {
        struct value wanted;
        value_from_number(&wanted, result->control, result->cause.wanted);
        json_object_set_new(object, "rounded-from", json_of_value(&wanted, result->control));
    }
    json_add_unknown_of_result(object, result);
    return object;
}

static void add_field(json_t *object, const struct state *state, const char *name,
                      const struct control *control)
{
    json_object_set_new(object, name, json_of_value(state_value(state, control), control));
}

json_t *json_of_status(const struct state *state)
{
    static const enum role common[] = {ROLE_POWER, ROLE_INPUT, ROLE_LAMP_HOURS, ROLE_ERRORS};
    const struct model *model = state->model;
    json_t *object = json_pack("{s:s}", "model", model->id);
    for (size_t i = 0; i < COUNT_OF(common); i++)
        add_field(object, state, role_name(common[i]), model_role(model, common[i]));
    for (size_t i = 0; i < model->panel_count; i++) {
        for (size_t j = 0; j < model->panel[i].form_count; j++) {
            const struct control_list *form = &model->panel[i].forms[j];
            for (size_t k = 0; k < form->count; k++)
                add_field(object, state, form->items[k]->name, form->items[k]);
        }
    }
    for (size_t i = 0; i < model->control_count; i++)
        json_add_unknown(object, &model->controls[i], state_answer(state, &model->controls[i]));
    return object;
}
