#include "ui/shell/report_form.h"

#include "base/inifile.h"
#include "base/paths.h"
#include "commands/common/words.h"
#include "ui/shell/shell.h"
#include "ui/shell/visit.h"

#define MEMORY_FILE "report.ini"

enum {
    ROOM_FIELD = 1
};

static const struct {
    enum option_id option;
    const char *label;
} fields[] = {{OPTION_SITE, "Site"}, {OPTION_ROOM, "Room"}, {OPTION_TECHNICIAN, "Technician"}};

/* Which projector the remembered answers were given for. */
static const char *place_of(const struct shell *shell)
{
    const struct selection *selection = shell->view->source.selection;
    return selection->profile ? selection->profile : "";
}

static void remember(const struct dialog *form)
{
    struct shell *shell = form->context;
    LOCAL_TEXT(path) = paths_state(MEMORY_FILE);
    LOCAL_BUFFER(text);
    struct error error;
    buffer_add_text(&text, "[report]\n");
    ini_write_entry(&text, "profile", place_of(shell));
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        ini_write_entry(&text, option_infos[fields[i].option].name, dialog_answer(form, i));
    if (path && !(paths_make_parents(path, &error) &&
                  paths_write_atomically(path, buffer_span(&text), &error)))
        trace_print(shell_pane(shell, PANE_TRACE), ENTRY_COMPLAINT, error.message);
}

/* Outlives the form, and goes with the list of files. */
struct heading {
    struct shell *shell;
    const char *command;
};

static void write_report(void *context, const char *path)
{
    const struct heading *heading = context;
    visit_run(heading->shell, heading->command, path);
}

static void on_form(const struct dialog *form)
{
    static const struct file_request request = {"Write the report to", ".html", "replace",
                                                write_report};
    struct shell *shell = form->context;
    if (!form->is_accepted)
        return;
    remember(form);
    LOCAL_BUFFER(command);
    buffer_add_text(&command, "report");
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        enum option_id option = fields[i].option;
        /* An empty answer has to override the profile's. */
        if (*dialog_answer(form, i) ||
            options_has(&shell->view->source.selection->options, option)) {
            buffer_printf(&command, " --%s", option_infos[option].name);
            words_add_quoted(&command, dialog_answer(form, i));
        }
    }
    struct heading *heading = xcalloc(1, sizeof *heading);
    struct dialog *list = file_list_open(shell, &request, heading, dialog_answer(form, ROOM_FIELD));
    arena_adopt(&list->arena, heading);
    *heading = (struct heading){shell, arena_text(&list->arena, buffer_text(&command))};
}

/* A profile's own values come before answers that were given for another projector. */
void report_form_open(struct shell *shell)
{
    const struct options *options = &shell->view->source.selection->options;
    struct dialog *form =
        dialog_open(shell, DIALOG_FORM, "Hand-over report",
                    "For its heading. They are offered again next time.", on_form, shell);
    LOCAL_TEXT(path) = paths_state(MEMORY_FILE);
    struct inifile file = {0};
    struct error ignored;
    const struct ini_section *last =
        path && inifile_read(&file, path, &ignored) ? inifile_section(&file, "report") : NULL;
    const struct ini_entry *place = ini_find(last, "profile");
    bool is_same_place = place && strcmp(place->value, place_of(shell)) == 0;
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        const char *given = options_text(options, fields[i].option);
        const struct ini_entry *answer = ini_find(last, option_infos[fields[i].option].name);
        dialog_add_field(form, fields[i].label,
                         answer && (is_same_place || !given) ? answer->value
                         : given                             ? given
                                                             : "");
    }
    inifile_free(&file);
}
