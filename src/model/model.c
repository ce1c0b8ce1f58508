#include "model/model.h"

#include <stdlib.h>

#include "base/text.h"
#include "model/suggest.h"

void model_free(struct model *model)
{
    if (model && model->is_shared)
        return;
    for (struct model *next = NULL; model; model = next) {
        next = model->network;
        arena_free(&model->arena);
        free(model);
    }
}

const struct model *model_for_link(const struct model *model, bool is_own_network_port)
{
    return is_own_network_port && model->network ? model->network : model;
}

usec model_timeout(const struct model *model, const struct command *command)
{
    const struct timing *timing = &model->timing;
    if (timing->has_one_timeout)
        return timing->timeout;
    return usec_max(command ? command->timeout : timing->timeout,
                    timing->is_over_network ? timing->network_timeout : 0);
}

const struct control *model_role(const struct model *model, enum role role)
{
    for (size_t i = 0; i < model->control_count; i++) {
        if (model->controls[i].role == role)
            return &model->controls[i];
    }
    return NULL;
}

const struct control *model_control(const struct model *model, const char *name)
{
    uint32_t hash = text_alike_hash(name);
    for (size_t i = 0; i < model->control_count; i++) {
        if (model->controls[i].name_hash == hash && text_alike(model->controls[i].name, name))
            return &model->controls[i];
    }
    return NULL;
}

const struct control *model_require(const struct model *model, const char *name,
                                    struct error *error)
{
    const struct control *control = model_control(model, name);
    if (control)
        return control;
    LOCAL_BUFFER(hint);
    suggest_names(&hint, model, name);
    error_set(error, "%s has no control named '%s'%s", model->id, name, buffer_text(&hint));
    return NULL;
}

const struct control *model_require_key(const struct model *model, const char *name,
                                        struct error *error)
{
    const struct control *control = model_control(model, name);
    if (control && control_is_pressed(control))
        return control;
    LOCAL_TEXT(key_name) = xasprintf("%s-key", name);
    const struct control *key = model_control(model, key_name);
    if (key && control_is_pressed(key))
        return key;
    LOCAL_BUFFER(hint);
    if (control)
        error_set(error, "%s is a %s, not a key or an action; use '%s'", control->name,
                  control_kind_names[control->kind], control_is_writable(control) ? "set" : "get");
    else if (suggest_commands(&hint, model, name, ""))
        error_set(error, "%s has no key named '%s'%s", model->id, name, buffer_text(&hint));
    else
        model_require(model, name, error);
    return NULL;
}

bool refusal_list_has(const struct refusal_list *list, const char *meaning)
{
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i]->meaning == meaning)
            return true;
    }
    return false;
}
