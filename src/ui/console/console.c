#include "ui/console/console.h"

#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/text.h"
#include "model/request.h"
#include "ui/app.h"
#include "ui/console/commands.h"
#include "ui/console/editor.h"
#include "ui/console/mask_input.h"
#include "ui/input.h"
#include "ui/setup.h"

/* Without a model there is no telling what is secret, so only a command's name is shown. */
static char *masked(const struct app *app, const char *line)
{
    if (app->state)
        return mask_input(app->state->model, line);
    size_t kept = *line == ':' ? strcspn(line, " =0123456789") : 0;
    return xasprintf("%.*s%s", (int)kept, line, line[kept] ? " ..." : "");
}

/* For a line that may hold a password. */
static void free_secret(char *line)
{
    memory_wipe(line, strlen(line));
    free(line);
}

bool console_send(struct app *app, struct span bytes, struct error *error)
{
    if (!setup_require_link(app, error))
        return false;
    orders_submit(app, order_raw(bytes), ORIGIN_CONSOLE);
    return true;
}

static bool send_line(struct app *app, const char *line, struct error *error)
{
    struct frame frame;
    bool ok = setup_require_link(app, error) &&
              request_from_line(&frame, app->state->model, line, error) &&
              console_send(app, frame_span(&frame), error);
    memory_wipe(&frame, sizeof frame);
    return ok;
}

static void run_line(struct app *app, const char *line)
{
    struct error error;
    char *shown = masked(app, line);
    bool has_secret = app->state && strcmp(shown, line) != 0;
    app->trace.is_browsing = false;
    if (*line == ':')
        trace_print(app, ENTRY_COMMAND, shown);
    free(shown);
    if (*line == ':' ? commands_run(app, line, &error) : send_line(app, line, &error))
        return;
    /* An error may quote the line. */
    trace_print(app, ENTRY_COMPLAINT,
                has_secret ? "not sent: the line has a mistake, and holds a password"
                           : error.message);
    console_drop_queue(app);
}

static void on_line(void *context, const char *line)
{
    struct app *app = context;
    app->screen.is_grown = false;
    app->trace.is_browsing = false;
    if (!line)
        input_quit(app, 0);
    if (!line || !*line)
        return;
    char *shown = masked(app, line);
    if (app->state && strcmp(shown, line) == 0)
        editor_remember(line);
    free(shown);
    alert_dismiss(app);
    if (*line == ':' && (app->worker || app->console.queue.size > 0) && commands_needs_worker(line))
        buffer_printf(&app->console.queue, "%s\n", line);
    else
        run_line(app, line);
}

void console_open(struct app *app)
{
    editor_open(on_line, app);
    complete_install((const struct state *const *)&app->state, &app->console.matches);
}

void console_close(struct app *app)
{
    editor_close();
    buffer_wipe(&app->console.queue);
    suggestions_clear(&app->console.matches);
}

void console_advance(struct app *app)
{
    struct buffer *queue = &app->console.queue;
    while (queue->size > 0 && !app->worker && !app->orders.open && !app->dialogs) {
        size_t length = strcspn(buffer_text(queue), "\n");
        char *line = xstrndup(buffer_text(queue), length);
        buffer_drop_front(queue, length + 1);
        memory_wipe(queue->data + queue->size, length + 1);
        run_line(app, line);
        free_secret(line);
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
static void list_lines(struct buffer *out, const struct app *app, const char *lead,
                       const char *lines)
{
    for (; *lines; lines = strchr(lines, '\n') + 1) {
        char *line = xstrndup(lines, strcspn(lines, "\n"));
        char *shown = masked(app, line);
        buffer_printf(out, "%s%s\n", lead, shown);
        free(shown);
        free_secret(line);
    }
}

size_t console_queue_length(const struct app *app)
{
    return count_lines(buffer_text(&app->console.queue));
}

void console_drop_queue(struct app *app)
{
    size_t count = console_queue_length(app);
    struct buffer text = {0};
    if (count == 0)
        return;
    buffer_printf(&text, "%zu waiting line%s not run", count, count == 1 ? " was" : "s were");
    trace_print(app, ENTRY_COMPLAINT, buffer_text(&text));
    buffer_clear(&text);
    list_lines(&text, app, "not sent: ", buffer_text(&app->console.queue));
    quit_keep_words(app, buffer_text(&text));
    buffer_free(&text);
    buffer_wipe(&app->console.queue);
}

static void on_paste_answer(struct app *app, const struct dialog *dialog, bool is_accepted)
{
    if (!is_accepted) {
        alert_say(app, "Nothing was sent.");
        return;
    }
    editor_clear();
    buffer_add_text(&app->console.queue, dialog->payload);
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

static void ask_about_lines(struct app *app, const char *lines)
{
    struct buffer question = {0};
    buffer_printf(&question, PAGE_HEADING "Send these %zu lines, one after the other?\n",
                  count_lines(lines));
    list_lines(&question, app, "  ", lines);
    struct dialog *dialog = dialog_question(app, "Paste", buffer_text(&question), on_paste_answer);
    dialog->payload = arena_adopt(&dialog->arena, xstrdup(lines));
    buffer_free(&question);
}

void console_paste(struct app *app, const char *text)
{
    const char *line = editor_line();
    char *whole = xasprintf("%.*s%s%s", (int)editor_point(), line, text, line + editor_point());
    struct buffer lines = {0};
    add_lines(&lines, whole);
    if (!*text) {
        alert_complain(app, "The paste was empty, or too long to take.");
    } else if (count_lines(buffer_text(&lines)) > 1) {
        ask_about_lines(app, buffer_text(&lines));
    } else {
        buffer_clear(&lines);
        add_lines(&lines, text);
        buffer_truncate(&lines, strcspn(buffer_text(&lines), "\n"));
        editor_insert(buffer_text(&lines));
    }
    buffer_wipe(&lines);
    free_secret(whole);
}

bool console_interrupt(struct app *app)
{
    bool had_text = *editor_line() || strcmp(editor_prompt(), "> ") != 0;
    suggestions_clear(&app->console.matches);
    editor_clear();
    return had_text;
}

bool console_take_key(struct app *app, const struct key *key)
{
    bool had_matches = app->console.matches.count > 0;
    suggestions_clear(&app->console.matches);
    if (key->code == K_PAGE_UP || key->code == K_PAGE_DOWN || key->code == K_PASTE ||
        key_is_function(key->code))
        return false;
    if (key->code == K_ESCAPE && !editor_wants_escape())
        return had_matches;
    app->console.was_used = true;
    editor_feed(key->text);
    return true;
}

void console_start_command(struct app *app, int argument)
{
    (void)argument;
    screen_focus(app, PANE_CONSOLE);
    if (!*editor_line())
        editor_insert(":");
}
