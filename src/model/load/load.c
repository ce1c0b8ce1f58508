#include "model/load/load.h"

#include "base/text.h"
#include "model/load/steps.h"

/* Each may have a twin such as [frames network], whose keys replace its own on the network. */
static const char *const sections_by_link[][2] = {
    {"frames", "frames network"}, {"timing", "timing network"}, {"sim", "sim network"}};

static void check_section_name(struct loader *loader, const struct ini_section *section)
{
    static const char *const single[] = {"model",    "link",  "silence", "timing", "frames",
                                         "defaults", "panel", "sim",     "detect"};
    static const char *const named[] = {"control", "group", "error", "advice"};
    for (size_t i = 0; i < COUNT_OF(named); i++) {
        if (text_after_word(section->name, named[i]))
            return;
    }
    for (size_t i = 0; i < COUNT_OF(single); i++) {
        if (text_alike(section->name, single[i]))
            return;
    }
    for (size_t i = 0; i < COUNT_OF(sections_by_link); i++) {
        if (text_alike(section->name, sections_by_link[i][1]))
            return;
    }
    struct nearest nearest = {0};
    char *first_word = loader_copy(loader, section->name);
    const char *kind = text_next_item(&first_word, ' ');
    for (size_t i = 0; i < COUNT_OF(single) + COUNT_OF(named); i++)
        nearest_offer(&nearest, kind,
                      i < COUNT_OF(single) ? single[i] : named[i - COUNT_OF(single)]);
    loader_fail(loader, &(struct ini_entry){"", "", section->path, .line = section->line},
                "unknown section [%s]%s", section->name,
                nearest.best && !text_alike(nearest.best, kind)
                    ? NEAREST_HINT(&nearest)
                    : "; a control's section is written [control NAME]");
}

/* A name and its aliases belong to one model, so they are not inherited. */
static void load_identity(struct loader *loader, const struct inifile *top)
{
    static const char *const keys[] = {"format",  "name", "aliases", "family",
                                       "extends", "base", NULL};
    struct model *model = loader->model;
    struct reader own = reader_of(loader, inifile_section(top, "model"), NULL);
    struct reader merged = reader_of(loader, inifile_section(loader->file, "model"), keys);
    if (reader_bool(&own, "base", false))
        loader_fail(loader, reader_find(&own, "base"),
                    "this file is only a base for others to extend");
    model->name = reader_text(&own, "name", model->id);
    model->family = reader_text(&merged, "family", model->id);
    const struct ini_entry *aliases = reader_find(&own, "aliases");
    struct list_items list = loader_split(loader, aliases, ',');
    for (size_t i = 0; i < list.count; i++) {
        if (!list.items[i].has_quotes)
            *ARENA_PUSH(&model->arena, model->aliases, model->alias_count) =
                loader_text(loader, aliases, list.items[i].text);
    }
}

static void load_detect_rules(struct loader *loader)
{
    static const char *const keys[] = {"first", "probe-only", "common-errors", "after", NULL};
    struct reader reader = reader_of(loader, inifile_section(loader->file, "detect"), keys);
    loader->model->detect = (struct detect_rules){
        .goes_first = reader_bool(&reader, "first", false),
        .is_probe_only = reader_bool(&reader, "probe-only", false),
        .common_errors = reader_refusals(&reader, "common-errors"),
        .after = reader_text(&reader, "after", ""),
    };
}

static struct model *load_form(const char *id, const struct inifile *top,
                               const struct inifile *merged, struct error *error)
{
    struct model *model = xcalloc(1, sizeof *model);
    struct loader loader = {.model = model, .file = merged, .error = error};
    model->id = loader_text(&loader, &(struct ini_entry){"", "", top->path, .line = 1}, id);
    model->path = arena_text(&model->arena, top->path);
    for (size_t i = 0; i < merged->section_count; i++)
        check_section_name(&loader, &merged->sections[i]);
    load_identity(&loader, top);
    const struct reader *readers = load_controls(&loader);
    load_link(&loader);
    if (!loader.has_failed)
        load_refusals(&loader);
    if (!loader.has_failed)
        load_commands(&loader, readers);
    if (!loader.has_failed)
        load_unit_ids(&loader);
    if (!loader.has_failed)
        load_status(&loader);
    if (!loader.has_failed)
        load_sim_rules(&loader);
    if (!loader.has_failed)
        load_detect_rules(&loader);
    if (!loader.has_failed)
        load_derived(&loader, readers);
    if (!loader.has_failed)
        load_warnings(&loader);
    arena_free(&loader.scratch);
    if (!loader.has_failed)
        return model;
    model_free(model);
    return NULL;
}

struct model *model_from_ini(const char *id, const struct inifile *top, struct inifile *merged,
                             struct error *error)
{
    struct model *model = load_form(id, top, merged, error);
    bool differs = false;
    for (size_t i = 0; model && i < COUNT_OF(sections_by_link); i++) {
        const struct ini_section *own = inifile_section(merged, sections_by_link[i][1]);
        if (!own)
            continue;
        struct ini_section renamed = *own;
        renamed.name = sections_by_link[i][0];
        inifile_overlay(merged, &(struct inifile){.sections = &renamed, .section_count = 1});
        differs = true;
    }
    if (!differs)
        return model;
    model->network = load_form(id, top, merged, error);
    if (!model->network) {
        model_free(model);
        return NULL;
    }
    model->network->is_network_form = true;
    return model;
}
