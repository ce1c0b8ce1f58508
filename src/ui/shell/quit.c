#include "ui/shell/quit.h"

#include <string.h>

#include "ui/console/console.h"
#include "ui/shell/shell.h"

static void on_answer(const struct dialog *question)
{
    struct shell *shell = question->context;
    shell->is_quitting = question->is_accepted;
    if (!question->is_accepted)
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
    if (!question)
        return;
    LOCAL_BUFFER(text);
    const char *command = job_thread_writing_command(shell);
    size_t writes = orders_count_writes(shell->projector);
    size_t lines = console_queue_length(shell);
    if (command)
        buffer_printf(&text, ":%s is still writing to the projector.\n", command);
    if (writes > 0)
        buffer_printf(&text, "%zu write%s not finished.\n", writes, writes == 1 ? " is" : "s are");
    if (lines > 0)
        buffer_printf(&text, "%zu line%s waiting to be run.\n", lines,
                      lines == 1 ? " is" : "s are");
    shell->is_quitting |= text.size == 0;
    buffer_printf(&text, "Stop now and %s?", shell->returns_to_site ? "go back" : "quit");
    if (lines == 0)
        buffer_printf(&text, " If you wait, projcon %s when that is done.",
                      shell->returns_to_site ? "goes back" : "quits");
    if (strcmp(question->text, buffer_text(&text)) != 0) {
        question->text = arena_text(&question->arena, buffer_text(&text));
        shell->needs_draw = true;
    }
}
