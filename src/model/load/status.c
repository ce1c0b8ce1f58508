/* Loads how to show the projector's status: [error NAME], [advice NAME] and [panel]. */
#include "model/load/steps.h"

#include "base/text.h"
#include "model/load/syntax.h"

static void add_error_sources(struct loader *loader, const struct ini_entry *entry,
                              const struct condition *when)
{
    struct control_list *sources = &loader->model->error_sources;
    for (size_t i = 0; i < when->count; i++) {
        const struct control *control = when->clauses[i].control;
        if (control->reads.count == 0 && !control->is_announced)
            loader_fail(loader, entry, "%s cannot be read, so it cannot tell of an error",
                        control->name);
        if (!control_list_has(sources, control))
            *ARENA_PUSH(&loader->model->arena, sources->items, sources->count) = control;
    }
}

static void load_error_bits(struct loader *loader)
{
    static const char *const keys[] = {"label", "when", "advice", NULL};
    struct model *model = loader->model;
    const struct ini_section *section = NULL;
    const char *name = NULL;
    for (size_t i = 0; (section = loader_next_section(loader, "error", &i, &name));) {
        struct reader reader = reader_of(loader, section, keys);
        if (model->error_bit_count == MAX_ERROR_BITS)
            loader_fail(loader, &reader.heading, "a model can have %d errors", MAX_ERROR_BITS);
        struct error_bit *bit =
            ARENA_PUSH(&model->arena, model->error_bits, model->error_bit_count);
        bit->name = loader_name(loader, &reader.heading, name);
        bit->label = reader_text(&reader, "label", bit->name);
        bit->advice = reader_text(&reader, "advice", "");
        bit->when = reader_condition(&reader, "when");
        add_error_sources(loader, reader_need(&reader, "when"), &bit->when);
    }
}

static void load_advice(struct loader *loader)
{
    static const char *const keys[] = {"when", "text", "remedy", NULL};
    struct model *model = loader->model;
    const struct ini_section *section = NULL;
    const char *name = NULL;
    for (size_t i = 0; (section = loader_next_section(loader, "advice", &i, &name));) {
        struct reader reader = reader_of(loader, section, keys);
        reader_need(&reader, "text");
        struct advice *advice = ARENA_PUSH(&model->arena, model->advice, model->advice_count);
        advice->when = reader_condition(&reader, "when");
        advice->text = reader_text(&reader, "text", "");
        advice->remedy = reader_control(&reader, "remedy");
        if (advice->remedy && !control_is_pressed(advice->remedy) &&
            advice->remedy->kind != KIND_SECRET && advice->remedy->kind != KIND_READING)
            loader_fail(loader, reader_find(&reader, "remedy"),
                        "a remedy is a key, an action, a secret or a reading");
    }
}

static void add_panel_form(struct loader *loader, const struct ini_entry *entry,
                           struct panel_row *row, char *names)
{
    struct arena *arena = &loader->model->arena;
    struct control_list *form = ARENA_PUSH(arena, row->forms, row->form_count);
    while (names) {
        const struct control *control = loader_control(loader, entry, text_next_item(&names, ','));
        if (control && !control_is_readable(control))
            loader_fail(loader, entry, "%s cannot be read, so the panel cannot show it",
                        control->name);
        *ARENA_PUSH(arena, form->items, form->count) = control;
    }
}

static void load_panel(struct loader *loader)
{
    struct model *model = loader->model;
    const struct ini_section *section = inifile_section(loader->file, "panel");
    const struct ini_entry lamp = {"Lamp", role_name(ROLE_LAMP_HOURS), loader->file->path,
                                   .line = 1};
    const struct ini_entry *entries = section ? section->entries : &lamp;
    size_t count = section ? section->entry_count : model_role(model, ROLE_LAMP_HOURS) != NULL;
    for (size_t i = 0; i < count; i++) {
        if (text_alike(entries[i].value, "none"))
            continue;
        struct panel_row *row = ARENA_PUSH(&model->arena, model->panel, model->panel_count);
        row->label = loader_text(loader, &entries[i], entries[i].key);
        for (char *rest = loader_copy(loader, entries[i].value); rest;)
            add_panel_form(loader, &entries[i], row, text_next_item(&rest, '|'));
    }
}

void load_status(struct loader *loader)
{
    load_error_bits(loader);
    load_advice(loader);
    load_panel(loader);
}
