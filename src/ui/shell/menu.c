#include "ui/shell/menu.h"

#include <ctype.h>

#include "ui/console/commands.h"
#include "ui/console/console.h"
#include "ui/console/editor.h"
#include "ui/console/favourites_pane.h"
#include "ui/console/line_dialogs.h"
#include "ui/panes/settings.h"
#include "ui/shell/bindings.h"
#include "ui/shell/shell.h"
#include "ui/shell/visit.h"

enum {
    KEY_WIDTH = 6
};

/* An item's tag is the index of its row, or one of these. Its value is then a name. */
enum {
    TAG_SETTING = -1,
    TAG_FAVOURITE = -2,
};

#define VISIT "Visit"

/* It runs `command` if it has one, and else `action`. The key that is shown is the action's. */
struct row {
    const char *group;
    const char *label;
    const char *command; /* without its colon */
    const char *words;   /* that people may search for; may be NULL */
    struct action action;
    void (*ask)(struct shell *shell); /* for the command's text, and runs it; may be NULL */
    bool needs_text; /* the command is put on the console's line, to be finished there */
};

struct rows {
    struct row *items;
    size_t count;
};

/* These come first, and in plainer words. One whose command or key is not there is left out. */
/* clang-format off */
static const struct row first_rows[] = {
    {"Projector", "Connect to another projector", "connect", .words = "open port address network switch next"},
    {"Projector", "Detect the model and the baud rate", "detect", .words = "find scan"},
    {"Projector", "Remember this one as a profile", "save-profile", .words = "bookmark"},
    {"Projector", "Keypad: power on, power off, input, mute", NULL, "remote buttons keys switch turn", .action = ON_SHELL_WITH(screen_focus, PANE_KEYPAD)},
    {"Projector", "Change the settings", NULL, "adjust", .action = ON_SHELL_WITH(screen_focus, PANE_SETTINGS)},
    {"Projector", "Undo the last change of a setting", NULL, "revert back", .action = ON_PANE(PANE_SETTINGS, settings_undo)},
    {VISIT, "Save a snapshot of the settings", "snapshot", .words = "backup export file"},
    {VISIT, "Compare with a snapshot", "diff", .words = "differences changed"},
    {VISIT, "Apply a snapshot", "apply", .words = "load restore import copy clone"},
    {VISIT, "Undo the last apply", NULL, "revert back", .action = ON_SHELL(visit_undo_apply)},
    {VISIT, "Write the hand-over report", "report", .words = "client html handover site room technician"},
    {VISIT, "Audit: try every read, and list the surprises", "audit", .words = "check test"},
    {"Line", "Capture to a file, or stop", "capture", "log record start", .action = ON_VIEW(recording_toggle)},
    {"Line", "Favourites: run one", "run", .words = "favorites macros"},
    {"Line", "Favourites: add one", "favourite", "favorites macros", .ask = line_dialog_favourite},
    {"Line", "Test the cable: repeat a line", "repeat", "ping loop", .ask = line_dialog_repeat},
    {"Line", "Show advice on the link and the errors", "advice", .words = "help problem silent trouble"},
    {"Line", "Change the baud rate", "baud", "speed serial", .ask = line_dialog_baud},
    {"Line", "Change the data bits, parity and stop bits", "line", "serial 8N1", .ask = line_dialog_shape},
    {"Line", "Change the terminator", "eol", "line end cr lf crlf silence", .ask = line_dialog_eol},
    {"Line", "Append a checksum to each frame", "checksum", "crc sum xor binary", .ask = line_dialog_checksum},
    {"Line", "Show bytes as text, as hex or as both", "view", .action = ON_PANE(PANE_TRACE, trace_next_view)},
    {"Line", "Mark this moment with a note", "note", .action = ON_VIEW(recording_ask_note)},
    {"More", "Help: every key and command", "help", "manual", .action = ON_SHELL(bindings_show_help)},
};
/* clang-format on */

static const struct console_command *find_own(const char *name)
{
    const struct console_command *command = console_commands;
    while (command->name && strcmp(command->name, name) != 0)
        command++;
    return command->name ? command : NULL;
}

/* Drops the row's command if it cannot run here, and else notes whether it needs more text. */
static void check_command(struct row *row, const struct shell *shell)
{
    bool is_usable = row->command && shell->projector->mode == MODE_LIVE;
    const struct console_command *own = is_usable ? find_own(row->command) : NULL;
    const struct subcommand *subcommand = is_usable ? subcommand_find(row->command) : NULL;
    if (own)
        row->needs_text = *own->usage && *own->usage != '[';
    else if (subcommand && !subcommand->is_shell_only)
        row->needs_text =
            (subcommand->fewest_arguments > 0 || subcommand->takes != TAKES_NOTHING) &&
            !visit_can_ask_for(row->command);
    else
        row->command = NULL;
}

static bool is_repeat(const struct rows *rows, const struct row *row)
{
    for (const struct row *old = rows->items; old < rows->items + rows->count; old++) {
        if ((row->command && old->command && strcmp(old->command, row->command) == 0) ||
            (action_is_set(row->action) && action_equal(old->action, row->action)))
            return true;
    }
    return row->action.on_shell == menu_open;
}

static bool is_about_absent_polls(const struct shell *shell, struct action action)
{
    const struct state *state = shell->projector->state;
    return state && !state->model->probe &&
           (action_equal(action, (struct action)ON_VIEW(view_toggle_polling)) ||
            action_equal(action, (struct action)ON_PANE(PANE_TRACE, trace_toggle_polls)));
}

/* Only raw takes a checksum, and a binary model has no terminator. */
static bool is_fixed_by_model(const struct shell *shell, const struct row *row)
{
    const struct state *state = shell->projector->state;
    return state && row->command &&
           ((state->model->control_count > 0 && strcmp(row->command, "checksum") == 0) ||
            (state->model->framing.is_binary && strcmp(row->command, "eol") == 0));
}

static void add_row(struct dialog *menu, struct row row)
{
    const struct shell *shell = menu->context;
    struct rows *rows = menu->own;
    check_command(&row, shell);
    bool has_key = bindings_find(shell, row.action) != NULL;
    bool is_own_step =
        row.action.on_shell == visit_undo_apply && shell->projector->mode == MODE_LIVE;
    if ((row.command || has_key || is_own_step) && !is_repeat(rows, &row) &&
        !is_about_absent_polls(shell, row.action) && !is_fixed_by_model(shell, &row))
        *ARENA_PUSH(&menu->arena, rows->items, rows->count) = row;
}

static void gather_rows(struct dialog *menu)
{
    const struct shell *shell = menu->context;
    const struct state *state = shell->projector->state;
    for (size_t i = 0; i < COUNT_OF(first_rows); i++) {
        /* With nothing to read, as in raw mode, the line's tools matter more. */
        if ((state && state->model->probe) || strcmp(first_rows[i].group, VISIT) != 0)
            add_row(menu, first_rows[i]);
    }
    for (const struct console_command *command = console_commands; command->name; command++)
        add_row(menu,
                (struct row){"More", command->summary, command->name, .action = command->action});
    for (const struct subcommand *const *subcommand = subcommands; *subcommand; subcommand++)
        add_row(menu, (struct row){"More", (*subcommand)->summary, .command = (*subcommand)->name});
    for (const struct binding *binding = NULL; (binding = bindings_next(shell, binding));) {
        if (binding->hint && (binding->scope >= SCOPE_EVERYWHERE || binding->scope == PANE_TRACE))
            add_row(menu, (struct row){binding->scope == PANE_TRACE ? "Trace" : "Screen",
                                       binding->help, .action = binding->action});
    }
}

static void add_item(struct dialog *menu, const struct row *row, int tag)
{
    const struct shell *shell = menu->context;
    const struct binding *binding = bindings_find(shell, row->action);
    LOCAL_BUFFER(keys);
    if (binding && binding->scope < PANE_COUNT) {
        int pane_key =
            bindings_key_for(shell, (struct action)ON_SHELL_WITH(screen_focus, binding->scope));
        buffer_add_text(&keys, pane_key ? KEY_LABEL(pane_key) : "");
    }
    if (binding)
        buffer_add_item(&keys, " ", KEY_LABEL(binding->keys[0]));
    const char *command = row->command ? row->command : binding ? "" : "apply FILE";
    LOCAL_TEXT(note) =
        xasprintf("%-*s%s%s", KEY_WIDTH, buffer_text(&keys), *command ? ":" : "", command);
    LOCAL_TEXT(label) = xasprintf("%c%s", toupper((uint8_t)*row->label), row->label + 1);
    struct menu_item *item = dialog_add_item(menu, label, note, tag);
    item->group = row->group;
    item->name = row->command;
    item->words = arena_adopt(&menu->arena, xasprintf("%s %s", note, row->words ? row->words : ""));
}

static void add_settings(struct dialog *menu)
{
    const struct settings_pane *settings = shell_pane(menu->context, PANE_SETTINGS)->own;
    for (size_t i = 0; i < settings->count; i++) {
        const struct control *control = settings->controls[i];
        LOCAL_BUFFER(words);
        buffer_printf(&words, "%s %s", control->name, control->other_names);
        for (size_t j = 0; j < control->choice_count; j++)
            buffer_add_item(&words, " ", control->choices[j].label);
        int key = bindings_key_for(menu->context,
                                   (struct action)ON_SHELL_WITH(screen_focus, PANE_SETTINGS));
        struct menu_item *item = dialog_add_item(menu, control->label, KEY_LABEL(key), TAG_SETTING);
        item->value = control->name;
        item->group = "Setting";
        item->words = arena_text(&menu->arena, buffer_text(&words));
    }
}

static void add_favourites(struct dialog *menu)
{
    const struct favourites *list = console_favourites(menu->context);
    for (size_t i = 0; list && i < list->count; i++) {
        struct menu_item *item = dialog_add_item(menu, list->items[i].name, ":run", TAG_FAVOURITE);
        item->group = "Favourite";
        item->words = "favourites favorites";
    }
}

static void fill(struct dialog *menu)
{
    const struct shell *shell = menu->context;
    const struct rows *rows = menu->own;
    for (size_t i = 0; i < rows->count; i++)
        add_item(menu, &rows->items[i], (int)i);
    /* These would bury the rest, so they come only in a search. */
    if (*menu->field.text && shell->projector->mode == MODE_LIVE) {
        add_settings(menu);
        add_favourites(menu);
    }
}

static void go_to_setting(struct shell *shell, const char *name)
{
    struct pane *pane = shell_pane(shell, PANE_SETTINGS);
    const struct settings_pane *settings = pane->own;
    screen_focus(shell, PANE_SETTINGS);
    for (size_t i = 0; i < settings->count; i++) {
        if (strcmp(settings->controls[i]->name, name) == 0)
            settings_select(pane, (int)i);
    }
}

static void run_row(struct shell *shell, const struct row *row)
{
    if (!row->command) {
        const struct binding *binding = bindings_find(shell, row->action);
        if (binding && binding->scope < PANE_COUNT)
            screen_focus(shell, binding->scope);
        action_run(shell, row->action);
        return;
    }
    if (row->ask && shell->projector->state) {
        row->ask(shell);
        return;
    }
    LOCAL_TEXT(line) = xasprintf(":%s%s", row->command, row->needs_text ? " " : "");
    if (row->needs_text || commands_turn(line) == TURN_AFTER_JOB)
        screen_focus(shell, PANE_CONSOLE);
    if (row->needs_text) {
        const struct console_command *own = find_own(row->command);
        console_interrupt(shell);
        editor_insert(line);
        shell_say(shell, "Finish the line: %s%s", line,
                  own ? own->usage : subcommand_find(row->command)->usage);
    } else if (visit_can_ask_for(row->command) && shell->projector->state) {
        visit_ask_for(shell, row->command);
    } else {
        shell_run_line(shell, line);
    }
}

static void on_pick(const struct dialog *menu)
{
    const struct rows *rows = menu->own;
    if (!menu->is_accepted)
        return;
    const struct menu_item *item = &menu->items[menu->selected];
    if (item->tag == TAG_SETTING) {
        go_to_setting(menu->context, item->value);
    } else if (item->tag == TAG_FAVOURITE) {
        LOCAL_TEXT(line) = xasprintf(":run %s", item->value);
        shell_run_line(menu->context, line);
    } else {
        run_row(menu->context, &rows->items[item->tag]);
    }
}

void menu_open(struct shell *shell)
{
    struct dialog *menu = dialog_open(shell, DIALOG_MENU, "Menu", "", on_pick, shell);
    menu->own = arena_array(&menu->arena, 1, sizeof(struct rows));
    gather_rows(menu);
    dialog_fill_with(menu, fill,
                     screen_has_pane(shell, PANE_SETTINGS) ? "Type to search, also for a setting"
                                                           : "Type to search");
}

bool menu_is_shown(const struct shell *shell)
{
    return shell->dialogs && shell->dialogs->done == on_pick;
}
