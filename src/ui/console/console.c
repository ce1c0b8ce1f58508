#include "ui/console/console.h"

#include <string.h>

#include "base/escape.h"
#include "model/request.h"
#include "ui/console/commands.h"
#include "ui/console/editor.h"
#include "ui/console/hold_back.h"
#include "ui/console/mask_input.h"
#include "ui/shell/connect.h"
#include "ui/shell/quit.h"
#include "ui/shell/shell.h"

static struct console *console_of(const struct shell *shell)
{
    return shell_pane(shell, PANE_CONSOLE)->own;
}

/* Without a model there is no telling what is secret, so only a command's name is shown. */
static char *masked(const struct shell *shell, const char *line)
{
    if (shell->projector->state)
        return mask_input(shell->projector->state->model, line);
    size_t kept = *line == ':' ? strcspn(line, " =0123456789") : 0;
    return xasprintf("%.*s%s", (int)kept, line, line[kept] ? " ..." : "");
}

bool console_frame_of(struct frame *frame, const struct shell *shell, const char *text,
                      struct error *error)
{
    return connect_require_link(shell, error) &&
           request_from_line(frame, shell->projector->state->model, text, error);
}

bool console_send(struct shell *shell, const char *text, bool is_hex, struct error *error)
{
    struct frame frame;
    bool ok = is_hex ? connect_require_link(shell, error) &&
                           request_from_hex(&frame, shell->projector->state->model, text, error)
                     : console_frame_of(&frame, shell, text, error);
    if (ok)
        orders_submit(shell->projector, order_raw(frame_span(&frame)), ORIGIN_CONSOLE);
    memory_wipe(&frame, sizeof frame);
    return ok;
}

void console_run_now(struct shell *shell, const char *line)
{
    struct error error;
    LOCAL_TEXT(shown) = masked(shell, line);
    bool has_secret = shell->projector->state && strcmp(shown, line) != 0;
    trace_follow_newest(shell_pane(shell, PANE_TRACE));
    if (*line == ':')
        trace_print(shell_pane(shell, PANE_TRACE), ENTRY_COMMAND, shown);
    if (has_secret && commands_keeps_line(line))
        error_set(&error, "not run: a password is never kept or repeated");
    else if (*line == ':' ? commands_run(shell, line, &error)
                          : console_send(shell, line, false, &error))
        return;
    else if (has_secret) /* The error may quote it. */
        error_set(&error, "not sent: the line has a mistake, and holds a password");
    trace_print(shell_pane(shell, PANE_TRACE), ENTRY_COMPLAINT, error.message);
    shell_drop_waiting_lines(shell);
}

void shell_run_line(struct shell *shell, const char *line)
{
    struct buffer *queue = &console_of(shell)->queue;
    enum line_turn turn = commands_turn(line);
    shell_dismiss_message(shell);
    if ((turn >= TURN_AFTER_LINES && queue->size > 0) ||
        (turn >= TURN_AFTER_JOB && shell->job_thread) ||
        (turn == TURN_WHEN_IDLE && shell->projector->orders.open))
        buffer_printf(queue, "%s\n", line);
    else
        console_run_now(shell, line);
}

/* Enter on the line that was just held back sends it. */
static bool hold_back(struct shell *shell, const char *line)
{
    struct buffer *held = &console_of(shell)->held;
    LOCAL_BUFFER(advice);
    struct frame frame;
    if (held->size > 0) {
        buffer_wipe(held);
    } else if (hold_back_checksum(&advice, held, shell, line)) {
        shell_complain(shell, "Not sent: %s", buffer_text(&advice));
    } else if (hold_back_advice(&advice, shell, line)) {
        buffer_add_text(held, line);
        shell_complain(shell, "Not sent%s %s", buffer_text(&advice),
                       console_frame_of(&frame, shell, line, &(struct error){0})
                           ? "Enter again sends it as it is."
                           : "Tab finds a frame by its meaning.");
        memory_wipe(&frame, sizeof frame);
    }
    return held->size > 0;
}

static void forget_held_line(struct console *console)
{
    if (console->held.size > 0)
        editor_clear();
    buffer_wipe(&console->held);
}

void console_leave(struct shell *shell)
{
    if (console_of(shell)->held.size > 0)
        shell_dismiss_complaint(shell);
    forget_held_line(console_of(shell));
}

static void on_line(void *context, const char *line)
{
    struct shell *shell = context;
    shell->screen.is_zoomed_for_output = false;
    trace_follow_newest(shell_pane(shell, PANE_TRACE));
    if (!line)
        quit_request(shell);
    if (!line || !*line || hold_back(shell, line))
        return;
    LOCAL_TEXT(shown) = masked(shell, line);
    if (shell->projector->state && strcmp(shown, line) == 0)
        editor_remember(line);
    shell_run_line(shell, line);
    LOCAL_BUFFER(advice);
    console_of(shell)->has_typed_command |= *line == ':';
    if (!console_of(shell)->has_typed_command && hold_back_raw_advice(&advice, shell, line))
        shell_say(shell, "A line without a colon is for the device%s", buffer_text(&advice));
}

void console_open(struct shell *shell)
{
    editor_open(on_line, shell);
    complete_install(shell, &console_of(shell)->matches);
}

void console_advance(struct shell *shell)
{
    struct buffer *queue = &console_of(shell)->queue;
    while (queue->size > 0 && !shell->job_thread && !shell->projector->orders.open &&
           !shell->dialogs) {
        size_t length = strcspn(buffer_text(queue), "\n");
        LOCAL_BUFFER(line);
        buffer_add(&line, span_head(buffer_span(queue), length));
        buffer_drop_front(queue, length + 1);
        memory_wipe(queue->data + queue->size, length + 1);
        console_run_now(shell, buffer_text(&line));
    }
}

static size_t count_lines(const char *text)
{
    size_t count = 0;
    for (; (text = strchr(text, '\n')) != NULL; text++)
        count++;
    return count;
}

/* Appends each of `lines` after `lead`, with any password masked. */
static void list_lines(struct buffer *out, const struct shell *shell, const char *lead,
                       const char *lines)
{
    for (; *lines; lines = strchr(lines, '\n') + 1) {
        LOCAL_BUFFER(line);
        buffer_add(&line, span_head(span_of(lines), strcspn(lines, "\n")));
        LOCAL_TEXT(shown) = masked(shell, buffer_text(&line));
        buffer_printf(out, "%s%s\n", lead, shown);
    }
}

size_t console_queue_length(const struct shell *shell)
{
    return count_lines(buffer_text(&console_of(shell)->queue));
}

void shell_drop_waiting_lines(struct shell *shell)
{
    size_t count = console_queue_length(shell);
    LOCAL_BUFFER(text);
    if (count == 0)
        return;
    buffer_printf(&text, "%zu waiting line%s not run", count, count == 1 ? " was" : "s were");
    trace_print(shell_pane(shell, PANE_TRACE), ENTRY_COMPLAINT, buffer_text(&text));
    buffer_clear(&text);
    list_lines(&text, shell, "not sent: ", buffer_text(&console_of(shell)->queue));
    shell_keep_for_exit(shell, buffer_text(&text));
    buffer_wipe(&console_of(shell)->queue);
}

static void on_paste_answer(const struct dialog *dialog)
{
    struct shell *shell = dialog->context;
    if (!dialog->is_accepted) {
        shell_say(shell, "Nothing was sent.");
        return;
    }
    editor_clear();
    buffer_add_text(&console_of(shell)->queue, dialog->saved_text);
}

/* Each line that is not empty, as it could have been typed. */
static void add_lines(struct buffer *out, const char *text)
{
    while (*(text += strspn(text, "\r\n"))) {
        size_t length = strcspn(text, "\r\n");
        escape_unprintable(out, span_head(span_of(text), length));
        buffer_add_byte(out, '\n');
        text += length;
    }
}

void console_paste(struct shell *shell, const char *text)
{
    forget_held_line(console_of(shell));
    const char *line = editor_line();
    LOCAL_BUFFER(whole);
    buffer_printf(&whole, "%.*s%s%s", (int)editor_point(), line, text, line + editor_point());
    LOCAL_BUFFER(lines);
    add_lines(&lines, buffer_text(&whole));
    size_t count = count_lines(buffer_text(&lines));
    if (!*text) {
        shell_complain(shell, "The paste was empty, or too long to take.");
    } else if (count > 1) {
        LOCAL_BUFFER(question);
        buffer_printf(&question, PAGE_HEADING "Send these %zu lines, one after the other?\n",
                      count);
        list_lines(&question, shell, "  ", buffer_text(&lines));
        struct dialog *dialog = dialog_open(shell, DIALOG_QUESTION, "Paste", buffer_text(&question),
                                            on_paste_answer, shell);
        dialog->saved_text = arena_adopt(&dialog->arena, buffer_release(&lines));
    } else {
        buffer_clear(&lines);
        add_lines(&lines, text);
        buffer_truncate(&lines, strcspn(buffer_text(&lines), "\n"));
        editor_insert(buffer_text(&lines));
    }
}

bool console_interrupt(struct shell *shell)
{
    bool had_text = *editor_line() || strcmp(editor_prompt(), "> ") != 0;
    suggestions_clear(&console_of(shell)->matches);
    buffer_wipe(&console_of(shell)->held);
    editor_clear();
    return had_text;
}

bool console_take_key(struct pane *pane, const struct key *key)
{
    struct console *console = pane->own;
    bool had_matches = console->matches.count > 0;
    suggestions_clear(&console->matches);
    if (key->code == K_PAGE_UP || key->code == K_PAGE_DOWN || key->code == K_PASTE ||
        key_is_function(key->code))
        return false;
    if (key->code == K_ESCAPE)
        forget_held_line(console);
    if (key->code == K_ESCAPE && !editor_wants_escape())
        return had_matches;
    console->was_used = true;
    if (pane->projector->state)
        editor_use_history(pane->projector->state->model->id);
    /* Typing replaces a line that was held back, as it would replace selected text. */
    if (key_is_printable(key->code))
        forget_held_line(console);
    if (key->code != K_ENTER)
        buffer_wipe(&console->held);
    editor_feed(key->text);
    editor_insert(buffer_text(&console->held));
    return true;
}

void console_start_command(struct shell *shell)
{
    screen_focus(shell, PANE_CONSOLE);
    forget_held_line(console_of(shell));
    if (!*editor_line())
        editor_insert(":");
}

static bool exists(const struct pane *pane)
{
    return pane->projector->mode == MODE_LIVE;
}

static void close_pane(struct pane *pane)
{
    struct console *console = pane->own;
    buffer_wipe(&console->queue);
    buffer_wipe(&console->held);
    suggestions_clear(&console->matches);
}

const struct pane_ops console_pane_ops = {
    .title = "Console",
    .own_size = sizeof(struct console),
    .exists = exists,
    .draw = console_draw,
    .take_key = console_take_key,
    .close = close_pane,
};
