#include "ui/shell/job_thread.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "base/mailbox.h"
#include "base/text.h"
#include "base/wakeup.h"
#include "commands/commissioning/undo_command.h"
#include "model/secret.h"
#include "ui/shell/shell.h"

/* Progress is shown only after this long, or quick commands would make the strip flicker. */
#define PROGRESS_DELAY (300 * MILLISECOND)

enum {
    MAX_WAITING = 256, /* messages; a command with more to say waits for the screen */
    MAX_COMPLAINT_BYTES = 4096,
    TRACE_MARGINS = 4, /* the box, the pointer and a space */
    MIN_TEXT_WIDTH = 40,
};

enum worker_message_kind {
    MESSAGE_OUTPUT,
    MESSAGE_COMPLAINT,
    MESSAGE_RESULT,
    MESSAGE_UNDO,
    MESSAGE_QUESTION,
    MESSAGE_SECRET,
    MESSAGE_END,
};

struct worker_message {
    enum worker_message_kind kind;
    char *text;
    struct order_result *result;
};

struct worker_answer {
    bool is_accepted;
    struct text_field secret;
};

struct job_thread {
    struct worker_job job;
    struct selection *selection;
    struct job_user user;
    pthread_t thread;
    struct mailbox *messages; /* from the command */
    struct mailbox *answers;  /* to its questions */
    struct wakeup cancel;
    enum status status;

    atomic_bool is_writing;
    pthread_mutex_t lock; /* for `progress` */
    struct job_thread_progress progress;

    /* The main thread's own. */
    usec started_at;
    bool is_cancelled;
    bool is_asking;    /* the command waits for an answer */
    bool is_abandoned; /* the screen has closed */
    int output_rows;
    struct buffer complaints;
};

static void post(struct job_thread *job_thread, enum worker_message_kind kind, const char *text)
{
    mailbox_post(job_thread->messages, &(struct worker_message){kind, xstrdup(text), NULL});
}

static void print(void *context, const char *lines)
{
    post(context, MESSAGE_OUTPUT, lines);
}

static void complain(void *context, const char *lines)
{
    post(context, MESSAGE_COMPLAINT, lines);
}

static void show_result(void *context, const struct order_result *result)
{
    struct job_thread *job_thread = context;
    struct order_result *copy = xcalloc(1, sizeof *copy);
    *copy = *result;
    mailbox_post(job_thread->messages, &(struct worker_message){MESSAGE_RESULT, NULL, copy});
}

static void show_undo(void *context, const char *path)
{
    post(context, MESSAGE_UNDO, path);
}

static void will_write(void *context)
{
    struct job_thread *job_thread = context;
    job_thread->is_writing = true;
}

static void show_progress(void *context, const char *text, size_t done, size_t total)
{
    struct job_thread *job_thread = context;
    pthread_mutex_lock(&job_thread->lock);
    job_thread->progress = (struct job_thread_progress){.done = done, .total = total};
    text_copy(job_thread->progress.text, sizeof job_thread->progress.text, text ? text : "");
    pthread_mutex_unlock(&job_thread->lock);
    mailbox_wake(job_thread->messages);
}

static void ask(struct job_thread *job_thread, enum worker_message_kind kind, const char *text,
                struct worker_answer *answer)
{
    post(job_thread, kind, text);
    while (!mailbox_take(job_thread->answers, answer))
        poll(&(struct pollfd){mailbox_descriptor(job_thread->answers), POLLIN, 0}, 1, -1);
}

static enum reply_from_user confirm(void *context, const char *question)
{
    struct worker_answer answer;
    ask(context, MESSAGE_QUESTION, question, &answer);
    return answer.is_accepted ? USER_AGREES : USER_DECLINES;
}

static bool ask_secret(void *context, enum secret_use use, const char *prompt, char *secret,
                       size_t capacity)
{
    (void)use;
    struct worker_answer answer;
    ask(context, MESSAGE_SECRET, prompt, &answer);
    text_copy(secret, capacity, answer.is_accepted ? answer.secret.text : "");
    memory_wipe(&answer.secret, sizeof answer.secret);
    return answer.is_accepted;
}

static int output_width(const struct shell *shell)
{
    const struct screen *screen = &shell->screen;
    int width =
        screen_shows(shell, PANE_TRACE) ? screen->boxes[PANE_TRACE].width : screen->window.width;
    return int_max(width - TRACE_MARGINS, MIN_TEXT_WIDTH);
}

static void *run(void *context)
{
    struct job_thread *job_thread = context;
    struct job job = job_begin(&job_thread->job.options, job_thread->selection, &job_thread->user);
    job_thread->status = subcommand_run(job_thread->job.subcommand, &job);
    job_end(&job);
    mailbox_post(job_thread->messages, &(struct worker_message){.kind = MESSAGE_END});
    return NULL;
}

void job_thread_start(struct shell *shell, struct worker_job job)
{
    struct job_thread *job_thread = shell->job_thread = xcalloc(1, sizeof *job_thread);
    job_thread->job = job;
    job_thread->selection = shell->view->source.selection;
    job_thread->started_at = clock_now();
    job_thread->messages = mailbox_new(sizeof(struct worker_message), MAX_WAITING);
    job_thread->answers = mailbox_new(sizeof(struct worker_answer), MAILBOX_UNLIMITED);
    wakeup_open(&job_thread->cancel);
    pthread_mutex_init(&job_thread->lock, NULL);
    job_thread->user = (struct job_user){
        .print = print,
        .complain = complain,
        .progress = show_progress,
        .confirm = confirm,
        .ask_secret = ask_secret,
        .show_result = show_result,
        .will_write = will_write,
        .show_undo = show_undo,
        .context = job_thread,
        .width = (size_t)output_width(shell),
        .has_unicode = draw_has_unicode(),
        .asks_before_power_key = true,
        .cancel_fd = job_thread->cancel.read_fd,
    };
    job_thread->thread = thread_start(run, job_thread);
    shell->needs_draw = true;
}

int job_thread_descriptor(const struct shell *shell)
{
    return shell->job_thread ? mailbox_descriptor(shell->job_thread->messages) : -1;
}

static void send_answer(struct job_thread *job_thread, bool is_accepted,
                        const struct text_field *secret)
{
    struct worker_answer answer = {is_accepted, *secret};
    job_thread->is_asking = false;
    mailbox_post(job_thread->answers, &answer);
    memory_wipe(&answer, sizeof answer);
}

static void on_answer(const struct dialog *dialog)
{
    send_answer(dialog->context, dialog->is_accepted, &dialog->field);
}

static void show_lines(struct shell *shell, enum entry_kind kind, const char *lines)
{
    struct screen *screen = &shell->screen;
    trace_print(shell_pane(shell, PANE_TRACE), kind, lines);
    shell->job_thread->output_rows += page_height(lines, output_width(shell));
    /* Output that does not fit gets the whole window. The border and the prompt take three rows. */
    if (screen->focus == PANE_CONSOLE &&
        shell->job_thread->output_rows > screen->boxes[PANE_TRACE].height - 3)
        screen->is_zoomed_for_output = true;
}

static void show_text(struct shell *shell, const struct worker_message *message)
{
    struct job_thread *job_thread = shell->job_thread;
    bool is_complaint = message->kind == MESSAGE_COMPLAINT;
    secret_mask_quoted(message->text, buffer_text(&job_thread->job.secret));
    if (is_complaint && job_thread->complaints.size < MAX_COMPLAINT_BYTES)
        buffer_add_text(&job_thread->complaints, message->text);
    /* Detection reports what it found on the error stream too, and its failure gets a dialog. */
    enum entry_kind kind = is_complaint && shell->projector->state ? ENTRY_COMPLAINT : ENTRY_OUTPUT;
    show_lines(shell, kind, message->text);
    if (kind == ENTRY_COMPLAINT || job_thread_writing_command(shell))
        shell_keep_for_exit(shell, message->text);
}

static void end(struct shell *shell)
{
    struct job_thread *job_thread = shell->job_thread;
    shell->job_thread = NULL;
    pthread_join(job_thread->thread, NULL);
    /* A cancelled command must not pass for a finished one. */
    enum status status = job_thread->is_cancelled
                             ? status_worst(job_thread->status, STATUS_REJECTED)
                             : job_thread->status;
    if (!job_thread->is_abandoned)
        job_thread->job.done(shell, status, buffer_text(&job_thread->complaints));
    options_free(&job_thread->job.options);
    buffer_wipe(&job_thread->job.secret);
    buffer_free(&job_thread->complaints);
    mailbox_free(job_thread->messages);
    mailbox_free(job_thread->answers);
    wakeup_close(&job_thread->cancel);
    pthread_mutex_destroy(&job_thread->lock);
    free(job_thread);
}

static void show(struct shell *shell, const struct worker_message *message)
{
    struct job_thread *job_thread = shell->job_thread;
    job_thread->is_asking |= message->kind == MESSAGE_QUESTION || message->kind == MESSAGE_SECRET;
    if (message->kind == MESSAGE_RESULT) {
        if (message->result->advice && message->result->advice->remedy)
            shell_report_failure(shell, message->result);
    } else if (message->kind == MESSAGE_UNDO) {
        LOCAL_BUFFER(text);
        buffer_add_text(
            &text, "To restore the old values, pick 'Undo the last apply' in the menu, or type\n");
        undo_command(&text, message->text, NULL);
        show_lines(shell, ENTRY_OUTPUT, buffer_text(&text));
        exit_report_set_undo(&shell->exit_report, message->text, job_thread->selection,
                             shell->projector->state);
    } else if (message->kind == MESSAGE_QUESTION) {
        dialog_open(shell, DIALOG_QUESTION, "Are you sure?", message->text, on_answer, job_thread);
    } else if (message->kind == MESSAGE_SECRET) {
        dialog_open(shell, DIALOG_PROMPT, message->text, "", on_answer, job_thread)->is_hidden =
            true;
    } else {
        show_text(shell, message);
    }
}

void job_thread_service(struct shell *shell)
{
    struct worker_message message;
    shell->needs_draw = true;
    for (int i = 0; i < MAX_WAITING && mailbox_take(shell->job_thread->messages, &message); i++) {
        if (message.kind == MESSAGE_END) {
            end(shell);
            return;
        }
        show(shell, &message);
        free(message.text);
        free(message.result);
    }
}

bool job_thread_progress(struct shell *shell, struct job_thread_progress *progress)
{
    struct job_thread *job_thread = shell->job_thread;
    if (!job_thread)
        return false;
    if (shell->projector->state && clock_now() < job_thread->started_at + PROGRESS_DELAY) {
        shell_redraw_at(shell, job_thread->started_at + PROGRESS_DELAY);
        return false;
    }
    pthread_mutex_lock(&job_thread->lock);
    *progress = job_thread->progress;
    pthread_mutex_unlock(&job_thread->lock);
    if (job_thread->is_cancelled || !*progress->text)
        text_format(progress->text, sizeof progress->text, "%s %s",
                    job_thread->is_cancelled ? "Cancelling" : "Running",
                    job_thread->job.subcommand->name);
    return true;
}

const char *job_thread_writing_command(const struct shell *shell)
{
    struct job_thread *job_thread = shell->job_thread;
    return job_thread && job_thread->is_writing ? job_thread->job.subcommand->name : NULL;
}

void job_thread_cancel(struct shell *shell)
{
    if (!shell->job_thread)
        return;
    shell->job_thread->is_cancelled = true;
    wakeup_signal(&shell->job_thread->cancel);
}

void job_thread_finish(struct shell *shell)
{
    while (shell->job_thread) {
        shell->job_thread->is_abandoned = true;
        if (shell->job_thread->is_asking)
            send_answer(shell->job_thread, false, &(struct text_field){0});
        poll(&(struct pollfd){job_thread_descriptor(shell), POLLIN, 0}, 1, -1);
        job_thread_service(shell);
    }
}
