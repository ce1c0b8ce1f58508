/* Reads a snapshot, and refuses one that is wrong or cut off. */
#include "commands/commissioning/snapshot_file.h"

#include <string.h>

#include "base/inifile.h"
#include "base/text.h"
#include "model/catalog.h"

enum {
    MAX_STEPS = 200
};

#define CUT_OFF                                                                                   \
    "the file is cut off: its closing line is missing. Get a whole copy or, if you shortened it " \
    "yourself, add the line '; " SNAPSHOT_CLOSING "'"

static bool has_comment(const struct inifile *file, const char *text)
{
    for (size_t i = 0; i < file->comment_count; i++) {
        if (text_alike(file->comments[i], text))
            return true;
    }
    return false;
}

/* Whether the file has the first of the settings and none of the later ones. A file that was cut
 * off looks like that, and one that was edited seldom does. */
static bool lacks_only_last_settings(const struct setting_values *settings)
{
    bool has_gap = false;
    for (size_t i = 0; i < settings->model->control_count; i++) {
        if (!settings->model->controls[i].is_saved)
            continue;
        if (has_gap && settings->items[i].is_listed)
            return false;
        has_gap |= !settings->items[i].is_listed;
    }
    return has_gap;
}

static bool find_model(struct snapshot *snapshot, const struct ini_section *heading,
                       const struct model *known, struct error *error)
{
    const struct ini_entry *entry = ini_find(heading, "model");
    if (!entry)
        return error_at(error, heading->path, heading->line,
                        "[snapshot] needs 'model = ID'; 'projcon models' lists them");
    if (known && model_is_called(known, entry->value)) {
        snapshot->model = known;
        return true;
    }
    /* A file from elsewhere must not choose which other files are opened. */
    if (strchr(entry->value, '/') || text_glob(span_of("*.ini"), span_of(entry->value), true))
        return ini_fail(entry, error, "model takes an id, not a path; give the file with -m");
    snapshot->model = snapshot->own_model = catalog_open(entry->value, error);
    return snapshot->model || error_locate(error, entry->path, entry->line);
}

static bool read_heading(struct snapshot *snapshot, const struct inifile *file,
                         const struct model *known, struct error *error)
{
    const struct ini_section *heading = inifile_section(file, "snapshot");
    if (!heading)
        return error_at(error, file->path, 1,
                        "not a snapshot: it needs [snapshot] with format and model");
    if (!ini_check_format(heading, SNAPSHOT_FORMAT, error) ||
        !find_model(snapshot, heading, known, error))
        return false;
    const struct ini_entry *simulated = ini_find(heading, "simulated");
    if (simulated)
        text_to_bool(simulated->value, &snapshot->is_simulated);
    for (size_t i = 0; i < heading->entry_count; i++) {
        const struct control *control = model_control(snapshot->model, heading->entries[i].key);
        if (control && control->is_saved && control != snapshot->model->input)
            return ini_fail(&heading->entries[i], error, "%s belongs under [settings]",
                            control->name);
    }
    return true;
}

static const char *why_unsaved(const struct control *control)
{
    if (control->kind == KIND_SECRET)
        return "is a secret";
    if (control_is_pressed(control))
        return control->kind == KIND_KEY ? "is a key" : "is an action";
    if (control->kind == KIND_READING)
        return "can only be read";
    if (control->kind == KIND_STEP)
        return "only moves in steps";
    if (control->is_dangerous)
        return "is dangerous";
    return control_is_readable(control) ? "is passing state" : "cannot be read back";
}

bool snapshot_parse_value(struct value *value, const struct control *control, const char *text,
                          struct error *error)
{
    const struct choice *choice =
        control->kind == KIND_CHOICE ? control_choice(control, text) : NULL;
    if (choice)
        value_from_choice(value, choice);
    return choice || value_parse_saved(value, control, text, error);
}

static bool read_stage(struct snapshot *snapshot, const struct ini_section *section,
                       struct error *error)
{
    struct setting_values stage = setting_values_new(snapshot->model, &snapshot->arena);
    *ARENA_PUSH(&snapshot->arena, snapshot->stages, snapshot->stage_count) = stage;
    for (size_t i = 0; section && i < section->entry_count; i++) {
        const struct ini_entry *entry = &section->entries[i];
        const struct control *control = model_require(stage.model, entry->key, error);
        struct value value = {0};
        if (control && !control->is_saved)
            return ini_fail(entry, error, "%s %s, so a snapshot cannot hold it; delete this line",
                            control->name, why_unsaved(control));
        if (!control || !snapshot_parse_value(&value, control, entry->value, error))
            return error_locate(error, entry->path, entry->line);
        *setting_values_at(&stage, control) = setting_of(&value);
    }
    return true;
}

static bool read_steps(struct snapshot *snapshot, const struct inifile *file, struct error *error)
{
    for (size_t i = 0; i < file->section_count; i++) {
        const struct ini_section *section = &file->sections[i];
        if (text_alike(section->name, "snapshot") || text_alike(section->name, "settings"))
            continue;
        const char *number = text_after_word(section->name, "step");
        long place = 0;
        if (!number || !text_to_long(number, &place))
            return error_at(error, section->path, section->line,
                            "unknown section [%s]; settings go under [settings]", section->name);
        if (place != (long)snapshot->stage_count + 1 || place > MAX_STEPS)
            return error_at(error, section->path, section->line,
                            "steps count up from 1, to at most %d", MAX_STEPS);
        if (!read_stage(snapshot, section, error))
            return false;
    }
    return true;
}

/* Takes in comments such as "; volume: not read: no answer". */
static void read_not_read_comments(const struct snapshot *snapshot, const struct inifile *file)
{
    const struct setting_values *settings = snapshot_settings(snapshot);
    for (size_t i = 0; i < file->comment_count; i++) {
        const char *comment = file->comments[i];
        size_t length = span_find(span_of(comment), span_of(SNAPSHOT_NOT_READ), true);
        char name[64];
        if (length >= sizeof name)
            continue;
        text_copy(name, length + 1, comment);
        const struct control *control = model_control(settings->model, name);
        if (!control || !control->is_saved || setting_values_at(settings, control)->is_listed)
            continue;
        struct setting *setting = setting_values_at(settings, control);
        *setting = setting_unread(comment + length + strlen(SNAPSHOT_NOT_READ));
        /* If steps change this input or mode and its old value is unknown, it cannot be restored.
         * No unit reads as "(not read)", so the settings that depend on it are then held back. */
        setting->is_required = snapshot_steps_set(snapshot, control);
        value_from_text(&setting->value, "(not read)");
    }
}

static bool interpret(struct snapshot *snapshot, const struct inifile *file,
                      const struct model *known, struct error *error)
{
    const struct ini_section *section = inifile_section(file, "settings");
    bool has_closing = has_comment(file, SNAPSHOT_CLOSING);
    bool lost_closing = has_comment(file, SNAPSHOT_OPENING) && !has_closing;
    size_t last_line = file->line_count > 0 ? file->line_count : 1;
    snapshot->path = arena_text(&snapshot->arena, file->path);
    if (lost_closing && (file->ends_mid_line || !section))
        return error_at(error, file->path, last_line, CUT_OFF);
    if (!read_heading(snapshot, file, known, error) || !read_steps(snapshot, file, error) ||
        !read_stage(snapshot, section, error))
        return false;
    if (!section && (snapshot->stage_count == 1 || !has_closing))
        return error_at(error, file->path, last_line,
                        "there is nothing under [settings]; is the file cut off?");
    read_not_read_comments(snapshot, file);
    if (!lost_closing)
        return true;
    if (lacks_only_last_settings(snapshot_settings(snapshot)))
        return error_at(error, file->path, last_line, CUT_OFF);
    struct error *warning = arena_array(&snapshot->arena, 1, sizeof *warning);
    error_set(warning, "warning: the line '; " SNAPSHOT_CLOSING
                       "' is gone; taking the file as edited, not as cut off");
    error_locate(warning, file->path, last_line);
    snapshot->warning = warning;
    return true;
}

bool snapshot_read(struct snapshot *snapshot, const char *path, const struct model *known,
                   struct error *error)
{
    struct inifile file;
    bool ok = inifile_read(&file, path, error) && interpret(snapshot, &file, known, error);
    inifile_free(&file);
    return ok;
}

bool snapshot_parse(struct snapshot *snapshot, struct span bytes, const char *path,
                    const struct model *known, struct error *error)
{
    struct inifile file;
    bool ok = inifile_parse(&file, bytes, path, error) && interpret(snapshot, &file, known, error);
    inifile_free(&file);
    return ok;
}

void snapshot_free(struct snapshot *snapshot)
{
    model_free(snapshot->own_model);
    arena_free(&snapshot->arena);
    *snapshot = (struct snapshot){0};
}

const struct setting_values *snapshot_settings(const struct snapshot *snapshot)
{
    return &snapshot->stages[snapshot->stage_count - 1];
}

bool snapshot_steps_set(const struct snapshot *snapshot, const struct control *control)
{
    for (size_t i = 0; i + 1 < snapshot->stage_count; i++) {
        if (setting_values_get(&snapshot->stages[i], control))
            return true;
    }
    return false;
}
