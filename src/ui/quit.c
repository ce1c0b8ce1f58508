#include "ui/quit.h"

#include <stdio.h>
#include <string.h>

#include "base/escape.h"
#include "ui/app.h"
#include "ui/restore.h"

/* Appends nothing when quitting would cut nothing short. */
static void describe_unfinished(struct buffer *out, struct app *app)
{
    const char *job = worker_writing_job(app);
    size_t writes = orders_count_writes(app);
    size_t lines = console_queue_length(app);
    if (job)
        buffer_printf(out, ":%s is still writing to the projector.\n", job);
    if (writes > 0)
        buffer_printf(out, "%zu write%s not finished.\n", writes, writes == 1 ? " is" : "s are");
    if (lines > 0)
        buffer_printf(out, "%zu line%s waiting to be run.\n", lines, lines == 1 ? " is" : "s are");
    if (out->size > 0)
        buffer_printf(out, "Stop now and quit?%s",
                      lines > 0 ? "" : " If you wait, projcon quits when that is done.");
}

static void on_answer(struct app *app, const struct dialog *question, bool is_accepted)
{
    (void)question;
    app->is_quitting = is_accepted;
    if (!is_accepted)
        buffer_clear(&app->quit.last_words);
}

static struct dialog *find_question(const struct app *app)
{
    struct dialog *dialog = app->dialogs;
    while (dialog && dialog->done != on_answer)
        dialog = dialog->next;
    return dialog;
}

bool quit_is_asking(const struct app *app)
{
    return find_question(app) != NULL;
}

void quit_request(struct app *app)
{
    struct dialog *question = find_question(app);
    dialog_bring_to_front(app, question ? question : dialog_question(app, "Quit", "", on_answer));
    quit_check(app);
}

void quit_check(struct app *app)
{
    struct dialog *question = find_question(app);
    struct buffer text = {0};
    if (!question)
        return;
    describe_unfinished(&text, app);
    if (text.size == 0) {
        app->is_quitting = true;
    } else if (strcmp(question->text, buffer_text(&text)) != 0) {
        question->text = arena_text(&question->arena, buffer_text(&text));
        app->needs_draw = true;
    }
    buffer_free(&text);
}

void quit_keep_words(struct app *app, const char *lines)
{
    if (!app->is_quitting && !quit_is_asking(app))
        return;
    while (*lines) {
        size_t length = strcspn(lines, "\n");
        escape_unprintable(&app->quit.last_words, span_head(span_of(lines), length));
        buffer_add_byte(&app->quit.last_words, '\n');
        lines += length + (lines[length] != '\0');
    }
}

void quit_keep_undo(struct app *app, const char *path)
{
    struct buffer command = {0};
    restore_command_for_shell(&command, path, app->selection, app->state);
    buffer_clear(&app->quit.undo_command);
    escape_unprintable(&app->quit.undo_command, buffer_span(&command));
    buffer_free(&command);
}

void quit_print(struct quit *quit)
{
    fputs(buffer_text(&quit->last_words), stdout);
    if (quit->undo_command.size > 0)
        printf("To restore the values from before the last apply:\n  %s\n",
               buffer_text(&quit->undo_command));
    fflush(stdout);
    buffer_free(&quit->last_words);
    buffer_free(&quit->undo_command);
}
