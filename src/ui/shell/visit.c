#include "ui/shell/visit.h"

#include "commands/common/words.h"
#include "ui/shell/report_form.h"
#include "ui/shell/shell.h"

void visit_run(struct shell *shell, const char *command, const char *path)
{
    LOCAL_BUFFER(line);
    buffer_printf(&line, ":%s", command);
    words_add_quoted(&line, path);
    screen_focus(shell, PANE_CONSOLE);
    shell_run_line(shell, buffer_text(&line));
}

static void save_snapshot(void *shell, const char *path)
{
    visit_run(shell, "snapshot", path);
}

static void compare(void *shell, const char *path)
{
    visit_run(shell, "diff", path);
}

static void on_apply(const struct dialog *menu)
{
    if (menu->is_accepted)
        visit_run(menu->context, menu->items[menu->selected].value, menu->saved_text);
}

/* An Enter too many must not write to the projector, so the list opens on the plan. */
static void offer_apply(struct shell *shell, const char *title, const char *text, const char *path)
{
    struct dialog *menu = dialog_open(shell, DIALOG_MENU, title, text, on_apply, shell);
    menu->saved_text = arena_adopt(&menu->arena, xstrdup(path));
    dialog_add_item(menu, "Show what would change", "writes nothing", 0)->value = "apply --dry-run";
    dialog_add_item(menu, "Write to the projector", "the menu can undo it", 0)->value = "apply";
}

static void apply(void *shell, const char *path)
{
    LOCAL_TEXT(text) = xasprintf("The settings in %s", path);
    offer_apply(shell, "Apply", text, path);
}

void visit_undo_apply(struct shell *shell)
{
    const char *path = buffer_text(&shell->exit_report.undo_path);
    if (*path)
        offer_apply(shell, "Undo", "The values from before the last apply", path);
    else
        shell_say(shell, "Nothing has been applied to this projector since you connected.");
}

static const struct asked_file {
    const char *command;
    struct file_request request; /* none for the report, which starts with its form */
} asked_files[] = {
    {"snapshot", {"Save a snapshot", ".ini", "replace", save_snapshot}},
    {"diff", {"Compare the projector with", ".ini", NULL, compare}},
    {"apply", {"Apply a snapshot", ".ini", NULL, apply}},
    {"report", {0}},
};

static const struct asked_file *find_asked(const char *command)
{
    for (size_t i = 0; i < COUNT_OF(asked_files); i++) {
        if (strcmp(asked_files[i].command, command) == 0)
            return &asked_files[i];
    }
    return NULL;
}

bool visit_can_ask_for(const char *command)
{
    return find_asked(command) != NULL;
}

void visit_ask_for(struct shell *shell, const char *command)
{
    const struct file_request *request = &find_asked(command)->request;
    if (request->title)
        file_list_open(shell, request, shell, "");
    else
        report_form_open(shell);
}
