#include "model/depends.h"

#include <string.h>

#include "model/pattern.h"

bool control_belongs_to_mode(const struct control *control, const struct control *mode)
{
    return mode->kind == KIND_CHOICE && mode->is_saved &&
           (control->kind == KIND_RANGE || control->kind == KIND_STEP) &&
           control->index > mode->index && strcmp(control->group, mode->group) == 0;
}

static bool condition_names(const struct condition *condition, const struct control *control)
{
    for (size_t i = 0; i < condition->count; i++) {
        if (condition->clauses[i].control == control)
            return true;
    }
    return false;
}

/* No manual says which settings a projector keeps separately for each input, so we assume all of
 * them, except temporary states such as mute: choices that can be read but are not saved. */
static bool may_be_kept_per_input(const struct control *control)
{
    return control->is_saved || control->kind == KIND_RANGE || control->kind == KIND_STEP ||
           (control->kind == KIND_CHOICE && !control_is_readable(control));
}

static bool relies_on(const struct model *model, const struct control *control,
                      const struct control *other)
{
    if (!other || control == other)
        return false;
    if (other == model->power || other == control->depends_on ||
        condition_names(&control->needs, other) || condition_names(&control->only_if, other))
        return true;
    for (size_t i = 0; i < control->writes.count; i++) {
        if (condition_names(&control->writes.items[i].when, other))
            return true;
    }
    if (control == model->power || control == model->input)
        return false;
    /* An action, such as a reset, may well act on the current input alone. */
    if (other == model->input)
        return may_be_kept_per_input(control) || control->kind == KIND_ACTION;
    return control_belongs_to_mode(control, other);
}

/* A key such as "brightness up" relies on whatever brightness relies on. */
static bool it_or_its_effects_rely_on(const struct model *model, const struct control *control,
                                      const struct control *other)
{
    bool relies = relies_on(model, control, other);
    for (size_t i = 0; !relies && i < control->effect_count; i++)
        relies =
            control->effects[i].control && relies_on(model, control->effects[i].control, other);
    return relies;
}

bool write_depends_on(const struct model *model, const struct control *control,
                      const struct control *earlier)
{
    if (control == earlier)
        return false;
    bool depends = it_or_its_effects_rely_on(model, control, earlier);
    for (size_t i = 0; !depends && i < earlier->effect_count; i++)
        depends = it_or_its_effects_rely_on(model, control, earlier->effects[i].control);
    return depends;
}

bool write_affects(const struct control *written, const struct control *control)
{
    for (size_t i = 0; written && control && i < written->effect_count; i++) {
        if (written->effects[i].control == control)
            return true;
    }
    return written && written == control;
}

static bool affects_or_carries(const struct control *written, const struct control *control)
{
    bool changes = write_affects(written, control);
    for (size_t i = 0; !changes && i < written->writes.count; i++)
        changes = pattern_has_field(&written->writes.items[i].command->request, control);
    return changes;
}

bool writes_overlap(const struct control *a, const struct control *b)
{
    bool overlap = affects_or_carries(a, b) || affects_or_carries(b, a);
    for (size_t i = 0; !overlap && i < a->effect_count; i++)
        overlap = a->effects[i].control && affects_or_carries(b, a->effects[i].control);
    return overlap;
}
