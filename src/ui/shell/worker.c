#include "ui/shell/worker.h"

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

struct worker {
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
    struct worker_progress progress;

    /* The main thread's own. */
    usec started_at;
    bool is_cancelled;
    bool is_asking;    /* the command waits for an answer */
    bool is_abandoned; /* the screen has closed */
    int output_rows;
    struct buffer complaints;
};

static void post(struct worker *worker, enum worker_message_kind kind, const char *text)
{
    mailbox_post(worker->messages, &(struct worker_message){kind, xstrdup(text), NULL});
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
    struct worker *worker = context;
    struct order_result *copy = xcalloc(1, sizeof *copy);
    *copy = *result;
    mailbox_post(worker->messages, &(struct worker_message){MESSAGE_RESULT, NULL, copy});
}

static void show_undo(void *context, const char *path)
{
    post(context, MESSAGE_UNDO, path);
}

static void will_write(void *context)
{
    struct worker *worker = context;
    worker->is_writing = true;
}

static void show_progress(void *context, const char *text, size_t done, size_t total)
{
    struct worker *worker = context;
    pthread_mutex_lock(&worker->lock);
    worker->progress = (struct worker_progress){.done = done, .total = total};
    text_copy(worker->progress.text, sizeof worker->progress.text, text ? text : "");
    pthread_mutex_unlock(&worker->lock);
    mailbox_wake(worker->messages);
}

static void ask(struct worker *worker, enum worker_message_kind kind, const char *text,
                struct worker_answer *answer)
{
    post(worker, kind, text);
    while (!mailbox_take(worker->answers, answer))
        poll(&(struct pollfd){mailbox_descriptor(worker->answers), POLLIN, 0}, 1, -1);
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
    return int_max(shell->screen.window.width - TRACE_MARGINS, MIN_TEXT_WIDTH);
}

static void *run(void *context)
{
    struct worker *worker = context;
    struct job job = job_begin(&worker->job.options, worker->selection, &worker->user);
    worker->status = subcommand_run(worker->job.subcommand, &job);
    job_end(&job);
    mailbox_post(worker->messages, &(struct worker_message){.kind = MESSAGE_END});
    return NULL;
}

void worker_start(struct shell *shell, struct worker_job job)
{
    struct worker *worker = shell->worker = xcalloc(1, sizeof *worker);
    worker->job = job;
    worker->selection = shell->view->source.selection;
    worker->started_at = clock_now();
    worker->messages = mailbox_new(sizeof(struct worker_message), MAX_WAITING);
    worker->answers = mailbox_new(sizeof(struct worker_answer), MAILBOX_UNLIMITED);
    wakeup_open(&worker->cancel);
    pthread_mutex_init(&worker->lock, NULL);
    worker->user = (struct job_user){
        .print = print,
        .complain = complain,
        .progress = show_progress,
        .confirm = confirm,
        .ask_secret = ask_secret,
        .show_result = show_result,
        .will_write = will_write,
        .show_undo = show_undo,
        .context = worker,
        .width = (size_t)output_width(shell),
        .has_unicode = draw_has_unicode(),
        .cancel_fd = worker->cancel.read_fd,
    };
    worker->thread = thread_start(run, worker);
    shell->needs_draw = true;
}

int worker_descriptor(const struct shell *shell)
{
    return shell->worker ? mailbox_descriptor(shell->worker->messages) : -1;
}

static void send_answer(struct worker *worker, bool is_accepted, const struct text_field *secret)
{
    struct worker_answer answer = {is_accepted, *secret};
    worker->is_asking = false;
    mailbox_post(worker->answers, &answer);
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
    shell->worker->output_rows += page_height(lines, output_width(shell));
    /* Output that does not fit gets the whole window. The border and the prompt take three rows. */
    if (screen->focus == PANE_CONSOLE &&
        shell->worker->output_rows > screen->boxes[PANE_TRACE].height - 3)
        screen->is_zoomed_for_output = true;
}

static void show_text(struct shell *shell, const struct worker_message *message)
{
    struct worker *worker = shell->worker;
    bool is_complaint = message->kind == MESSAGE_COMPLAINT;
    secret_mask_quoted(message->text, buffer_text(&worker->job.secret));
    if (is_complaint && worker->complaints.size < MAX_COMPLAINT_BYTES)
        buffer_add_text(&worker->complaints, message->text);
    /* Detection reports what it found on the error stream too, and its failure gets a dialog. */
    enum entry_kind kind = is_complaint && shell->projector->state ? ENTRY_COMPLAINT : ENTRY_OUTPUT;
    show_lines(shell, kind, message->text);
    if (kind == ENTRY_COMPLAINT || worker_writing_command(shell))
        shell_keep_for_exit(shell, message->text);
}

static void end(struct shell *shell)
{
    struct worker *worker = shell->worker;
    shell->worker = NULL;
    pthread_join(worker->thread, NULL);
    /* A cancelled command must not pass for a finished one. */
    enum status status =
        worker->is_cancelled ? status_worst(worker->status, STATUS_REJECTED) : worker->status;
    if (!worker->is_abandoned)
        worker->job.done(shell, status, buffer_text(&worker->complaints));
    options_free(&worker->job.options);
    buffer_wipe(&worker->job.secret);
    buffer_free(&worker->complaints);
    mailbox_free(worker->messages);
    mailbox_free(worker->answers);
    wakeup_close(&worker->cancel);
    pthread_mutex_destroy(&worker->lock);
    free(worker);
}

static void show(struct shell *shell, const struct worker_message *message)
{
    struct worker *worker = shell->worker;
    worker->is_asking |= message->kind == MESSAGE_QUESTION || message->kind == MESSAGE_SECRET;
    if (message->kind == MESSAGE_RESULT) {
        if (message->result->advice && message->result->advice->remedy)
            shell_report_failure(shell, message->result);
    } else if (message->kind == MESSAGE_UNDO) {
        LOCAL_BUFFER(text);
        buffer_add_text(&text, "To restore the old values: ");
        undo_command(&text, message->text, NULL);
        show_lines(shell, ENTRY_OUTPUT, buffer_text(&text));
        exit_report_set_undo(&shell->exit_report, message->text, worker->selection,
                             shell->projector->state);
    } else if (message->kind == MESSAGE_QUESTION) {
        dialog_open(shell, DIALOG_QUESTION, "Are you sure?", message->text, on_answer, worker);
    } else if (message->kind == MESSAGE_SECRET) {
        dialog_open(shell, DIALOG_PROMPT, message->text, "", on_answer, worker)->is_hidden = true;
    } else {
        show_text(shell, message);
    }
}

void worker_service(struct shell *shell)
{
    struct worker_message message;
    shell->needs_draw = true;
    for (int i = 0; i < MAX_WAITING && mailbox_take(shell->worker->messages, &message); i++) {
        if (message.kind == MESSAGE_END) {
            end(shell);
            return;
        }
        show(shell, &message);
        free(message.text);
        free(message.result);
    }
}

bool worker_progress(struct shell *shell, struct worker_progress *progress)
{
    struct worker *worker = shell->worker;
    if (!worker)
        return false;
    if (shell->projector->state && clock_now() < worker->started_at + PROGRESS_DELAY) {
        shell_redraw_at(shell, worker->started_at + PROGRESS_DELAY);
        return false;
    }
    pthread_mutex_lock(&worker->lock);
    *progress = worker->progress;
    pthread_mutex_unlock(&worker->lock);
    if (worker->is_cancelled || !*progress->text)
        text_format(progress->text, sizeof progress->text, "%s %s",
                    worker->is_cancelled ? "Cancelling" : "Running", worker->job.subcommand->name);
    return true;
}

const char *worker_writing_command(const struct shell *shell)
{
    struct worker *worker = shell->worker;
    return worker && worker->is_writing ? worker->job.subcommand->name : NULL;
}

void worker_cancel(struct shell *shell)
{
    if (!shell->worker)
        return;
    shell->worker->is_cancelled = true;
    wakeup_signal(&shell->worker->cancel);
}

void worker_finish(struct shell *shell)
{
    while (shell->worker) {
        shell->worker->is_abandoned = true;
        if (shell->worker->is_asking)
            send_answer(shell->worker, false, &(struct text_field){0});
        poll(&(struct pollfd){worker_descriptor(shell), POLLIN, 0}, 1, -1);
        worker_service(shell);
    }
}
