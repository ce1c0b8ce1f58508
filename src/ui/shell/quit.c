#include "ui/shell/quit.h"

#include <string.h>

#include "ui/console/console.h"
#include "ui/shell/shell.h"

/* Appends nothing when quitting would cut nothing short. */
static void describe_unfinished(struct buffer *out, struct shell *shell)
{
    const char *command = worker_writing_command(shell);
    size_t writes = orders_count_writes(shell->projector);
    size_t lines = console_queue_length(shell);
    if (command)
        buffer_printf(out, ":%s is still writing to the projector.\n", command);
    if (writes > 0)
        buffer_printf(out, "%zu write%s not finished.\n", writes, writes == 1 ? " is" : "s are");
    if (lines > 0)
        buffer_printf(out, "%zu line%s waiting to be run.\n", lines, lines == 1 ? " is" : "s are");
    if (out->size > 0)
        buffer_printf(out, "Stop now and quit?%s",
                      lines > 0 ? "" : " If you wait, projcon quits when that is done.");
}

static void on_answer(void *context, const struct dialog *question, bool is_accepted)
{
    (void)question;
    struct shell *shell = context;
    shell->is_quitting = is_accepted;
    if (!is_accepted)
        buffer_clear(&shell->exit_report.lines);
}

bool quit_is_asking(const struct shell *shell)
{
    return dialog_find(shell, on_answer) != NULL;
}

void quit_request(struct shell *shell)
{
    struct dialog *question = dialog_find(shell, on_answer);
    dialog_bring_to_front(
        shell,
        question ? question : dialog_open(shell, DIALOG_QUESTION, "Quit", "", on_answer, shell));
    quit_check(shell);
}

void quit_check(struct shell *shell)
{
    struct dialog *question = dialog_find(shell, on_answer);
    LOCAL_BUFFER(text);
    if (!question)
        return;
    describe_unfinished(&text, shell);
    if (text.size == 0) {
        shell->is_quitting = true;
    } else if (strcmp(question->text, buffer_text(&text)) != 0) {
        question->text = arena_text(&question->arena, buffer_text(&text));
        shell->needs_draw = true;
    }
}
