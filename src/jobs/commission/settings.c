#include "jobs/commission/settings.h"

#include <string.h>

#include "base/text.h"

struct settings settings_new(const struct model *model, struct arena *arena)
{
    return (struct settings){model,
                             arena_array(arena, model->control_count + 1, sizeof(struct setting))};
}

struct settings settings_copy(const struct settings *from, struct arena *arena)
{
    struct settings copy = settings_new(from->model, arena);
    memcpy(copy.items, from->items, from->model->control_count * sizeof(struct setting));
    return copy;
}

struct setting *settings_at(const struct settings *settings, const struct control *control)
{
    return &settings->items[control->index];
}

const struct value *settings_value(const struct settings *settings, const struct control *control)
{
    const struct setting *setting = control ? settings_at(settings, control) : NULL;
    return setting && setting->has_value ? &setting->value : NULL;
}

size_t settings_count(const struct settings *settings)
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

struct setting setting_required(const struct value *value)
{
    return (struct setting){.is_required = true, .value = *value};
}

bool setting_is(const struct setting *setting, const struct value *value)
{
    return setting->has_value && value_equal(&setting->value, value);
}

json_t *setting_json(const struct setting *setting, const struct control *control)
{
    return json_of_value(setting->has_value ? &setting->value : NULL, control);
}
