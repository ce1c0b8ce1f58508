/* Loads the [sim] section. */
#include "model/load/steps.h"

#include "base/text.h"
#include "model/load/syntax.h"
#include "model/value_code.h"

/* "report power 5 = av-mute is on". */
static void add_sim_report(struct loader *loader, const struct ini_entry *entry, const char *words)
{
    struct model *model = loader->model;
    char *code = loader_copy(loader, words);
    struct sim_report report = {
        .control = loader_control(loader, entry, text_next_item(&code, ' ')),
        .when = syntax_condition(loader, entry, entry->value),
    };
    if (report.control)
        report.code = load_code(loader, entry, report.control, code ? text_trim(code) : "");
    struct value value;
    if (report.control &&
        value_code_decode(&value, report.control, WIRE_REPLY, report.code, false) == WIRE_INVALID)
        loader_fail(loader, entry, "after %s must stand one of its codes", report.control->name);
    *ARENA_PUSH(&model->arena, model->sim.reports, model->sim.report_count) = report;
}

void load_sim_rules(struct loader *loader)
{
    static const char *const keys[] = {"unknown",    "bad-value",    "deaf-when", "forgets-after",
                                       "idle-close", "blocked-read", "requests",  "report ",
                                       "announces",  "ready",        "echo-end",  "capitals",
                                       NULL};
    static const char *const links[] = {"always", "network", NULL};
    struct sim_rules *sim = &loader->model->sim;
    const struct ini_section *section = inifile_section(loader->file, "sim");
    struct reader reader = reader_of(loader, section, keys);
    loader->model->unknown_refusal = reader_refusal(&reader, "unknown");
    sim->bad_value = reader_refusal(&reader, "bad-value");
    sim->blocked_read = reader_refusal(&reader, "blocked-read");
    sim->deaf_when = reader_condition(&reader, "deaf-when");
    sim->requests = reader_bytes(&reader, "requests");
    sim->announces_on_network = reader_word(&reader, "announces", links, 0) > 0;
    sim->ready = reader_bytes(&reader, "ready");
    sim->echo_end = reader_bytes(&reader, "echo-end");
    sim->uses_capitals = reader_bool(&reader, "capitals", false);
    sim->forgets_after = reader_duration(&reader, "forgets-after", 0);
    sim->idle_close = reader_duration(&reader, "idle-close", 0);
    for (size_t i = 0; section && i < section->entry_count; i++) {
        const char *words = text_after_word(section->entries[i].key, "report");
        if (words && !text_alike(section->entries[i].value, "none"))
            add_sim_report(loader, &section->entries[i], words);
    }
}
