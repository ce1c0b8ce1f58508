#include "ui/console/commands.h"

#include <string.h>

#include "base/text.h"
#include "commands/common/subcommand.h"
#include "commands/common/words.h"
#include "model/suggest.h"
#include "ui/console/console.h"
#include "ui/console/favourites_pane.h"
#include "ui/console/line_commands.h"
#include "ui/console/mask_input.h"
#include "ui/shell/bindings.h"
#include "ui/shell/connect.h"
#include "ui/shell/menu.h"
#include "ui/shell/quit.h"
#include "ui/shell/save_profile.h"
#include "ui/shell/shell.h"
#include "ui/shell/visit.h"

enum {
    USAGE_WIDTH = 22
};

static bool run_hex(struct shell *shell, const char *text, struct error *error)
{
    return console_send(shell, text, true, error);
}

static bool run_note(struct shell *shell, const char *text, struct error *error)
{
    if (!*text)
        return error_set(error, "usage: :note TEXT");
    if (!connect_require_link(shell, error))
        return false;
    feed_post_text(shell->projector->connection->feed, RECORD_NOTE, text);
    return true;
}

static bool run_capture(struct shell *shell, const char *text, struct error *error)
{
    if (!connect_require_link(shell, error))
        return false;
    if (text_alike(text, "off") || text_alike(text, "stop"))
        recording_stop(shell->view);
    else if (*text)
        recording_start(shell->view, text);
    else
        recording_toggle(shell->view);
    return true;
}

static bool run_view(struct shell *shell, const char *text, struct error *error)
{
    struct pane *pane = shell_pane(shell, PANE_TRACE);
    enum byte_view view = 0;
    while (view < VIEW_COUNT && !text_alike(text, layout_view_name(view)))
        view++;
    if (!*text)
        trace_next_view(pane);
    else if (view == VIEW_COUNT)
        return error_set(error, "usage: :view hex|text|both");
    else
        ((struct trace_pane *)pane->own)->view = view;
    return true;
}

static bool run_model(struct shell *shell, const char *text, struct error *error)
{
    if (*text)
        return connect_use_model(shell, text, error);
    connect_offer_models(shell, "");
    return true;
}

static void show_subcommand_help(struct shell *shell, const struct subcommand *subcommand)
{
    LOCAL_TEXT(page) = xasprintf(
        PAGE_HEADING ":%s %s\n%s\n%s%s", subcommand->name, subcommand->usage, subcommand->summary,
        subcommand->details ? "\n" : "", subcommand->details ? subcommand->details : "");
    dialog_page(shell, "Help", page);
}

static bool run_help(struct shell *shell, const char *text, struct error *error)
{
    (void)error;
    const struct subcommand *subcommand = subcommand_find(text + (*text == ':'));
    if (subcommand && !subcommand->is_shell_only)
        show_subcommand_help(shell, subcommand);
    else
        bindings_show_help(shell);
    return true;
}

const struct console_command console_commands[] = {
    {"menu", "", "all that can be done, searchable", .action = ON_SHELL(menu_open)},
    {"connect", "[PORT | PROFILE]", "go to another projector", .run = connect_to,
     .turn = TURN_AFTER_JOB},
    {"save-profile", "[NAME]", "add this projector to the profiles", .run = save_profile_run,
     .turn = TURN_AFTER_JOB},
    {"hex", "BYTES", "send exactly these bytes", .run = run_hex, .turn = TURN_AFTER_LINES},
    {"view", "[hex|text|both]", "how the trace shows bytes", .run = run_view},
    {"baud", "[N]", "change the baud rate", .run = line_command_baud, .turn = TURN_WHEN_IDLE},
    {"line", "[8N1]", "change the data bits, parity and stop bits", .run = line_command_shape,
     .turn = TURN_WHEN_IDLE},
    {"eol", "[cr|lf|crlf|none]", "change the terminator", .run = line_command_eol,
     .turn = TURN_WHEN_IDLE},
    {"checksum", "[NAME]", "with the model raw, append a checksum to each frame",
     .run = line_command_checksum, .turn = TURN_WHEN_IDLE},
    {"repeat", "MS LINE | off", "test the cable: send a frame at an interval, and sum up",
     .run = line_command_repeat, .turn = TURN_AFTER_LINES, .keeps_line = true},
    {"favourite", "NAME LINE", "keep a line under a name; --forget NAME removes it",
     .run = favourites_command_keep, .keeps_line = true},
    {"run", "[NAME]", "run a favourite", .run = favourites_command_run, .turn = TURN_WHEN_IDLE},
    {"note", "TEXT", "mark this moment in the trace", .run = run_note},
    {"capture", "[FILE | off]", "start or stop a capture", .run = run_capture},
    {"pause", "", "pause or resume polling", .action = ON_VIEW(view_toggle_polling)},
    {"polls", "", "show or hide routine polls", .action = ON_PANE(PANE_TRACE, trace_toggle_polls)},
    {"warnings", "", "show warnings only, or everything",
     .action = ON_PANE(PANE_TRACE, trace_toggle_warnings)},
    {"clear", "", "empty the scroll-back", .action = ON_PANE(PANE_TRACE, trace_clear)},
    {"advice", "", "what to do about a bad link or an error",
     .action = ON_SHELL(alert_show_advice)},
    {"detect", "", "find the model and the baud rate again", .action = ON_SHELL(connect_detect),
     .turn = TURN_AFTER_JOB},
    {"model", "[MODEL]", "pick the model by hand", .run = run_model, .turn = TURN_AFTER_JOB},
    {"help", "[COMMAND]", "the keys and the commands", .run = run_help},
    {"quit", "", "leave projcon", .action = ON_SHELL(quit_request)},
    {0},
};

/* Looks up the line's first word. `*rest` is what follows it, kept in `copy`. */
static const struct console_command *find_own(const char *line, struct buffer *copy, char **rest)
{
    buffer_add_text(copy, line);
    *rest = text_trim((char *)copy->data + 1);
    char *word = text_next_item(rest, ' ');
    *rest = *rest ? text_trim(*rest) : word + strlen(word);
    const char *name = text_alike(word, "q") || text_alike(word, "exit") ? "quit"
                       : text_alike(word, "favorite")                    ? "favourite"
                                                                         : word;
    const struct console_command *command = console_commands;
    while (command->name && !text_alike(command->name, name))
        command++;
    return command->name ? command : NULL;
}

static bool refuse_unknown(const struct shell *shell, const char *name, const char *line,
                           struct error *error)
{
    LOCAL_BUFFER(hint);
    if (shell->projector->state &&
        suggest_commands(&hint, shell->projector->state->model, line + 1, ":"))
        return error_set(error, "unknown command '%.40s'%s", name, buffer_text(&hint));
    struct nearest nearest = {0};
    for (const struct console_command *command = console_commands; command->name; command++)
        nearest_offer(&nearest, name, command->name);
    for (const struct subcommand *const *subcommand = subcommands; *subcommand; subcommand++)
        nearest_offer(&nearest, name, (*subcommand)->name);
    return error_set(error, "unknown command '%.40s'%s", name,
                     nearest.best ? NEAREST_HINT(&nearest)
                                  : "; :help lists them, and \\x3A sends a leading colon");
}

static bool check_subcommand(const struct subcommand *subcommand, const struct options *options,
                             struct error *error)
{
    if (subcommand->is_shell_only)
        return error_set(error, "%s cannot run inside the console; run 'projcon %s' in a shell",
                         subcommand->name, subcommand->name);
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        if ((id == OPTION_BAUD || id == OPTION_LINE || id == OPTION_EOL || id == OPTION_CHECKSUM) &&
            options_has(options, id))
            return error_set(error, "--%s is fixed for a command; :%s changes it",
                             option_infos[id].name, option_infos[id].name);
        if (option_infos[id].scope == SCOPE_LINK && options_has(options, id))
            return error_set(error, "--%s is fixed when projcon starts", option_infos[id].name);
    }
    return subcommand_check(subcommand, options, error);
}

/* On the command line, the user's shell has done this. */
static void expand_tildes(struct texts *paths, size_t first, struct arena *arena)
{
    for (size_t i = first; i < paths->count; i++) {
        if (*paths->items[i] == '~')
            paths->items[i] = arena_adopt(arena, words_expand_home(paths->items[i]));
    }
}

static void on_subcommand_done(struct shell *shell, enum status status, const char *complaints)
{
    if (status == STATUS_DONE)
        return;
    shell_drop_waiting_lines(shell);
    if (!screen_shows(shell, PANE_TRACE) && *complaints) {
        shell_complain(shell, "%.*s", (int)strcspn(complaints, "\n"), complaints);
        shell->message.cause = message_expiry_of_status(shell->projector, status);
    }
}

static bool run_subcommand(struct shell *shell, const char *line, struct error *error)
{
    struct options options = {0};
    bool ok = options_parse_line(&options, line + 1, error);
    const char *name = options.words.count > 0 ? options.words.items[0] : "";
    const struct subcommand *subcommand = subcommand_find(name);
    LOCAL_TEXT(copy) = xstrdup(line);
    if (ok && !subcommand) {
        ok = refuse_unknown(shell, name, line, error);
    } else if (ok && options_has(&options, OPTION_HELP)) {
        show_subcommand_help(shell, subcommand);
    } else if (ok && shell->projector->state && visit_can_ask_for(subcommand->name) &&
               !strchr(text_trim(copy), ' ')) {
        visit_ask_for(shell, subcommand->name);
    } else if (ok && (ok = check_subcommand(subcommand, &options, error) &&
                           connect_require_link(shell, error))) {
        if (subcommand->takes == TAKES_FILE)
            expand_tildes(&options.words, 1, &options.arena);
        expand_tildes(&options.given[OPTION_EXPECT], 0, &options.arena);
        struct worker_job job = {subcommand, options, on_subcommand_done, {0}};
        mask_input_secret(&job.secret, shell->projector->connection->model, line);
        job_thread_start(shell, job);
        return true;
    }
    options_free(&options);
    return ok;
}

enum line_turn commands_turn(const char *line)
{
    if (*line != ':')
        return TURN_AFTER_LINES;
    LOCAL_BUFFER(copy);
    char *rest = NULL;
    const struct console_command *command = find_own(line, &copy, &rest);
    /* ":repeat off" must not wait. */
    if (command && command->run == line_command_repeat && !byte_is_digit((uint8_t)*rest))
        return TURN_AT_ONCE;
    return command ? command->turn : TURN_AFTER_JOB;
}

bool commands_knows(const char *line)
{
    LOCAL_BUFFER(copy);
    LOCAL_TEXT(name) = xstrndup(line + 1, strcspn(line + 1, " "));
    char *rest = NULL;
    return find_own(line, &copy, &rest) || subcommand_find(name);
}

bool commands_keeps_line(const char *line)
{
    LOCAL_BUFFER(copy);
    char *rest = NULL;
    const struct console_command *command = *line == ':' ? find_own(line, &copy, &rest) : NULL;
    return command && command->keeps_line;
}

bool commands_run(struct shell *shell, const char *line, struct error *error)
{
    LOCAL_BUFFER(copy);
    char *rest = NULL;
    const struct console_command *command = find_own(line, &copy, &rest);
    if (!command)
        return run_subcommand(shell, line, error);
    if (command->run)
        return command->run(shell, rest, error);
    if (*rest)
        return error_set(error, ":%s takes no arguments", command->name);
    action_run(shell, command->action);
    return true;
}

static void describe(struct buffer *page, const char *name, const char *usage, const char *summary)
{
    int room = USAGE_WIDTH - (int)strlen(name);
    if ((int)strlen(usage) < room)
        buffer_printf(page, "  :%s %-*s" PAGE_HANG "%s\n", name, room, usage, summary);
    else
        buffer_printf(page, "  :%s %s" PAGE_HANG "\n%*s" PAGE_HANG "%s\n", name, usage,
                      USAGE_WIDTH + 4, "", summary);
}

void commands_describe(struct buffer *page)
{
    for (const struct console_command *command = console_commands; command->name; command++)
        describe(page, command->name, command->usage, command->summary);
    for (const struct subcommand *const *subcommand = subcommands; *subcommand; subcommand++) {
        if (!(*subcommand)->is_shell_only)
            describe(page, (*subcommand)->name, (*subcommand)->usage, (*subcommand)->summary);
    }
}
