/* --except: settings to leave out, by name, by group, or by the first word of their names. */
#include "commands/commissioning/arguments.h"

#include <string.h>

#include "base/text.h"

/* "keystone" for keystone-v. */
static const char *first_word(struct arena *arena, const struct control *control)
{
    return arena_adopt(arena, xstrndup(control->name, strcspn(control->name, "-")));
}

/* A setting's own name means that one alone: "color" is not color-temp. */
static bool covers(struct arena *arena, const char *word, const struct model *model,
                   const struct control *control)
{
    const struct control *named = model_control(model, word);
    if (named && named->is_saved)
        return control == named;
    return control == named || text_alike(word, control->group) ||
           text_alike(word, first_word(arena, control));
}

static bool is_known(struct arena *arena, const char *word, const struct model *model)
{
    for (size_t i = 0; i < model->control_count; i++) {
        if (covers(arena, word, model, &model->controls[i]))
            return true;
    }
    return false;
}

static bool fail_as_unknown(struct arena *arena, const char *word, const struct model *model,
                            struct error *error)
{
    struct nearest nearest = {0};
    LOCAL_BUFFER(groups);
    const char *group = "";
    for (size_t i = 0; i < model->control_count; i++) {
        const struct control *control = &model->controls[i];
        if (!control->is_saved)
            continue;
        nearest_offer(&nearest, word, control->name);
        nearest_offer(&nearest, word, control->group);
        nearest_offer(&nearest, word, first_word(arena, control));
        if (strcmp(group, control->group) != 0)
            buffer_add_item(&groups, ", ", control->group);
        group = control->group;
    }
    return error_set(error, "--except: no setting or group is named '%s'%s%s", word,
                     nearest.best ? NEAREST_HINT(&nearest) : "; the groups are ",
                     nearest.best ? "" : buffer_text(&groups));
}

bool except_omit(struct snapshot *snapshot, struct texts lists, const struct model *target,
                 struct error *error)
{
    const struct model *model = snapshot->model;
    struct arena *arena = &snapshot->arena;
    LOCAL_BUFFER(words);
    for (size_t i = 0; i < lists.count; i++)
        buffer_add_item(&words, ",", lists.items[i]);
    for (char *rest = (char *)words.data; rest;) {
        const char *word = text_next_item(&rest, ',');
        if (*word && !is_known(arena, word, model) && !is_known(arena, word, target))
            return fail_as_unknown(arena, word, model, error);
        for (size_t i = 0; *word && i < model->control_count; i++) {
            if (covers(arena, word, model, &model->controls[i]))
                snapshot_omit(snapshot, &model->controls[i], "left out by --except", true);
        }
    }
    return true;
}
