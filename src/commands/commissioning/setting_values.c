#include "commands/commissioning/setting_values.h"

#include <string.h>

#include "base/text.h"

struct setting_values setting_values_new(const struct model *model, struct arena *arena)
{
    return (struct setting_values){
        model, arena_array(arena, model->control_count + 1, sizeof(struct setting))};
}

struct setting_values setting_values_copy(const struct setting_values *from, struct arena *arena)
{
    struct setting_values copy = setting_values_new(from->model, arena);
    memcpy(copy.items, from->items, from->model->control_count * sizeof(struct setting));
    return copy;
}

struct setting *setting_values_at(const struct setting_values *settings,
                                  const struct control *control)
{
    return &settings->items[control->index];
}

const struct value *setting_values_get(const struct setting_values *settings,
                                       const struct control *control)
{
    const struct setting *setting = control ? setting_values_at(settings, control) : NULL;
    return setting && setting->has_value ? &setting->value : NULL;
}

size_t setting_values_count(const struct setting_values *settings)
{
    size_t count = 0;
    for (size_t i = 0; i < settings->model->control_count; i++)
        count += settings->items[i].has_value;
    return count;
}

struct setting setting_of(const struct value *value)
{
    return (struct setting){.is_listed = true, .has_value = true, .value = *value};
}

struct setting setting_unread(const char *reason)
{
    struct setting setting = {.is_listed = true};
    text_copy(setting.reason, sizeof setting.reason, reason);
    return setting;
}

bool setting_is(const struct setting *setting, const struct value *value)
{
    return setting->has_value && value_equal(&setting->value, value);
}

const struct value *setting_reading(const struct setting *setting)
{
    return setting->has_value || setting->value.mismatch ? &setting->value : NULL;
}

void setting_values_add_unknown(json_t *document, const struct setting_values *settings)
{
    for (size_t i = 0; i < settings->model->control_count; i++)
        json_add_unknown(document, &settings->model->controls[i], &settings->items[i].value);
}

json_t *setting_json(const struct setting *setting, const struct control *control)
{
    return json_of_value(setting->has_value ? &setting->value : NULL, control);
}
