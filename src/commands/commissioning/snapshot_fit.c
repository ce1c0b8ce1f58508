/* Leaves settings out of a snapshot, and moves one to another model of its family. */
#include "commands/commissioning/snapshot_file.h"

#include "base/text.h"

void snapshot_omit(struct snapshot *snapshot, const struct control *control, const char *reason,
                   bool is_excepted)
{
    struct arena *arena = &snapshot->arena;
    const struct value *value = setting_values_get(snapshot_settings(snapshot), control);
    if (value) {
        struct omission omission = {control->name, arena_text(arena, value->text),
                                    arena_text(arena, reason), is_excepted};
        *ARENA_PUSH(arena, snapshot->omissions, snapshot->omission_count) = omission;
    }
    bool is_in_steps = snapshot_steps_set(snapshot, control);
    for (size_t i = 0; i < snapshot->stage_count; i++) {
        struct setting *setting = setting_values_at(&snapshot->stages[i], control);
        if (!setting->is_required)
            *setting = is_in_steps && setting->has_value
                           ? (struct setting){.is_required = true, .value = setting->value}
                           : (struct setting){0};
    }
}

bool snapshot_check_family(const struct snapshot *snapshot, const struct model *model,
                           struct error *error)
{
    return text_alike(snapshot->model->family, model->family) ||
           error_set(error,
                     "%s is from a %s; its settings do not carry over to a %s, which is of "
                     "another family",
                     snapshot->path, snapshot->model->name, model->name);
}

static void fit_setting(struct snapshot *snapshot, const struct control *control,
                        const struct setting_values *from, const struct setting_values *to)
{
    const struct control *counterpart = model_control(to->model, control->name);
    struct setting setting = *setting_values_at(from, control);
    struct error cause;
    if (!counterpart || !counterpart->is_saved) {
        error_set(&cause, "%s has no such setting", to->model->id);
    } else if (!setting.has_value ||
               snapshot_parse_value(&setting.value, counterpart,
                                    setting_values_get(from, control)->text, &cause)) {
        *setting_values_at(to, counterpart) = setting;
        return;
    } else if (counterpart == to->model->input || snapshot_steps_set(snapshot, control)) {
        *setting_values_at(to, counterpart) =
            (struct setting){.is_required = true, .value = setting_values_at(from, control)->value};
    }
    if (from == snapshot_settings(snapshot))
        snapshot_omit(snapshot, control, cause.message, false);
}

bool snapshot_fit(struct snapshot *snapshot, const struct model *model, struct error *error)
{
    if (!snapshot_check_family(snapshot, model, error))
        return false;
    struct setting_values *fitted =
        arena_array(&snapshot->arena, snapshot->stage_count, sizeof *fitted);
    for (size_t i = 0; i < snapshot->stage_count; i++) {
        fitted[i] = setting_values_new(model, &snapshot->arena);
        for (size_t j = 0; j < snapshot->model->control_count; j++)
            fit_setting(snapshot, &snapshot->model->controls[j], &snapshot->stages[i], &fitted[i]);
    }
    snapshot->stages = fitted;
    snapshot->model = model;
    return true;
}
