#include "commands/commissioning/undo_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "base/paths.h"
#include "commands/commissioning/snapshot_file.h"
#include "model/depends.h"

static void add_layer(struct undo_file *undo, struct setting_values modes,
                      struct setting_values old)
{
    *ARENA_PUSH(undo->arena, undo->layers, undo->layer_count) = (struct undo_layer){modes, old};
}

void undo_file_init(struct undo_file *undo, const struct setting_values *found, bool is_simulated,
                    struct arena *arena)
{
    const struct control *input = found->model->input;
    *undo = (struct undo_file){.is_simulated = is_simulated, .is_unsaved = true, .arena = arena};
    struct setting_values modes = setting_values_new(found->model, undo->arena);
    if (input)
        *setting_values_at(&modes, input) = *setting_values_at(found, input);
    add_layer(undo, modes, setting_values_copy(found, undo->arena));
}

bool undo_file_depends_on(const struct control *control, const struct control *mode)
{
    return control->is_saved && control_belongs_to_mode(control, mode);
}

static bool is_mode(const struct model *model, const struct control *choice)
{
    for (size_t i = 0; i < model->control_count; i++) {
        if (undo_file_depends_on(&model->controls[i], choice))
            return true;
    }
    return choice == model->input;
}

void undo_file_keep(struct undo_file *undo, const struct control *control,
                    const struct setting *old)
{
    struct setting *kept = setting_values_at(&undo->layers[undo->layer_count - 1].old, control);
    if (kept->has_value || !old->has_value)
        return;
    *kept = *old;
    undo->is_unsaved = true;
}

void undo_file_leave_mode(struct undo_file *undo, const struct control *choice)
{
    const struct undo_layer *layer = &undo->layers[undo->layer_count - 1];
    const struct model *model = layer->old.model;
    const struct value *old = setting_values_get(&layer->old, choice);
    if (!is_mode(model, choice) || (old && old->choice))
        return;
    for (size_t i = 0; i < model->control_count; i++) {
        struct setting *kept = &layer->old.items[i];
        if (!kept->has_value || !model->controls[i].is_saved ||
            !write_depends_on(model, &model->controls[i], choice))
            continue;
        LOCAL_TEXT(reason) =
            xasprintf("it was %s, but under an unknown %s", kept->value.text, choice->name);
        *kept = setting_unread(reason);
        undo->is_unsaved = true;
    }
}

void undo_file_enter_mode(struct undo_file *undo, const struct control *choice,
                          const struct value *value)
{
    const struct setting_values *before = &undo->layers[undo->layer_count - 1].modes;
    const struct model *model = before->model;
    if (!is_mode(model, choice))
        return;
    struct setting_values modes = choice == model->input ? setting_values_new(model, undo->arena)
                                                         : setting_values_copy(before, undo->arena);
    *setting_values_at(&modes, choice) = setting_of(value);
    add_layer(undo, modes, setting_values_new(model, undo->arena));
}

static void compose(struct buffer *out, const struct undo_file *undo)
{
    struct arena arena = {0};
    struct setting_values *stages = arena_array(&arena, undo->layer_count, sizeof *stages);
    size_t count = 0;
    for (size_t i = undo->layer_count - 1; i > 0; i--) {
        const struct setting_values *old = &undo->layers[i].old;
        if (setting_values_count(old) == 0)
            continue;
        stages[count] = setting_values_copy(&undo->layers[i].modes, &arena);
        for (size_t j = 0; j < old->model->control_count; j++) {
            if (old->items[j].has_value)
                stages[count].items[j] = old->items[j];
        }
        count++;
    }
    stages[count++] = undo->layers[0].old;
    LOCAL_TEXT(purpose) =
        xasprintf("The values from before an apply. Apply this file to restore them.\n"
                  "; They are from %s.",
                  undo->place);
    snapshot_compose(out, stages, count, purpose, undo->is_simulated);
    arena_free(&arena);
}

/* Making the file at once keeps two applies from choosing the same name. */
static bool create_unique_file(char **path, struct arena *arena, struct error *error)
{
    const char *date = SNAPSHOT_DATE();
    for (unsigned number = 1;; number++) {
        LOCAL_TEXT(name) =
            xasprintf("undo/%.10s-%.2s%.2s-%u.ini", date, date + 11, date + 14, number);
        *path = arena_adopt(arena, paths_state(name));
        if (!*path)
            return error_set(error, "neither HOME nor XDG_STATE_HOME is set");
        if (!paths_make_parents(*path, error))
            return false;
        int fd = open(*path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (fd >= 0) {
            close(fd);
            return true;
        }
        if (errno != EEXIST)
            return error_set(error, "%s: %s", *path, strerror(errno));
    }
}

bool undo_file_save(struct undo_file *undo, struct error *error)
{
    if (!undo->is_unsaved)
        return true;
    char *path = undo->path;
    if (!path && !create_unique_file(&path, undo->arena, error))
        return false;
    LOCAL_BUFFER(text);
    compose(&text, undo);
    undo->is_unsaved = !paths_write_atomically(path, buffer_span(&text), error);
    if (!undo->is_unsaved)
        undo->path = path;
    else if (!undo->path)
        unlink(path);
    return !undo->is_unsaved;
}
