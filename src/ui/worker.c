#include "ui/worker.h"

#include <stdlib.h>

#include "base/text.h"
#include "base/wakeup.h"
#include "ui/app.h"
#include "ui/console/mask_input.h"
#include "ui/restore.h"

/* A job that is over sooner than this would only make the strip flicker. */
#define QUIET_START (300 * MILLISECOND)

enum {
    MAX_WAITING = 256, /* messages; a job with more to say waits for the screen */
    MAX_COMPLAINT_BYTES = 4096,
};

enum message_kind {
    MESSAGE_OUTPUT,
    MESSAGE_COMPLAINT,
    MESSAGE_RESULT,
    MESSAGE_UNDO,
    MESSAGE_QUESTION,
    MESSAGE_SECRET,
    MESSAGE_END,
};

struct message {
    enum message_kind kind;
    char *text;
    struct order_result *result;
};

struct worker {
    struct job_request request;
    struct selection *selection;
    struct job_user user;
    pthread_t thread;
    struct wakeup news;
    struct wakeup cancel;
    enum status status;

    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct message messages[MAX_WAITING];
    size_t message_count;
    struct progress progress;
    bool is_writing;
    bool is_answered;
    bool agrees;
    struct text_field secret;
    bool is_abandoned;

    /* The main thread's own. */
    usec started_at;
    bool is_cancelled;
    int output_rows;
    struct buffer complaints;
};

static void discard(struct message *message)
{
    free(message->text);
    free(message->result);
}

static void post(struct worker *worker, struct message message)
{
    pthread_mutex_lock(&worker->lock);
    while (worker->message_count == MAX_WAITING)
        pthread_cond_wait(&worker->changed, &worker->lock);
    worker->messages[worker->message_count++] = message;
    pthread_mutex_unlock(&worker->lock);
    wakeup_signal(&worker->news);
}

static void print(void *context, const char *lines)
{
    post(context, (struct message){MESSAGE_OUTPUT, xstrdup(lines), NULL});
}

static void complain(void *context, const char *lines)
{
    post(context, (struct message){MESSAGE_COMPLAINT, xstrdup(lines), NULL});
}

static void show_result(void *context, const struct order_result *result)
{
    struct order_result *copy = xcalloc(1, sizeof *copy);
    *copy = *result;
    post(context, (struct message){MESSAGE_RESULT, NULL, copy});
}

static void show_undo(void *context, const char *path)
{
    post(context, (struct message){MESSAGE_UNDO, xstrdup(path), NULL});
}

static void will_write(void *context)
{
    struct worker *worker = context;
    pthread_mutex_lock(&worker->lock);
    worker->is_writing = true;
    pthread_mutex_unlock(&worker->lock);
}

static void show_progress(void *context, const char *text, size_t done, size_t total)
{
    struct worker *worker = context;
    pthread_mutex_lock(&worker->lock);
    worker->progress = (struct progress){.done = done, .total = total};
    text_copy(worker->progress.text, sizeof worker->progress.text, text ? text : "");
    pthread_mutex_unlock(&worker->lock);
    wakeup_signal(&worker->news);
}

static bool ask(struct worker *worker, enum message_kind kind, const char *text)
{
    post(worker, (struct message){kind, xstrdup(text), NULL});
    pthread_mutex_lock(&worker->lock);
    while (!worker->is_answered && !worker->is_abandoned)
        pthread_cond_wait(&worker->changed, &worker->lock);
    bool agrees = worker->is_answered && worker->agrees;
    worker->is_answered = false;
    pthread_mutex_unlock(&worker->lock);
    return agrees;
}

static enum reply_from_user confirm(void *context, const char *question)
{
    return ask(context, MESSAGE_QUESTION, question) ? USER_AGREES : USER_DECLINES;
}

static bool ask_secret(void *context, enum secret_use use, const char *prompt, char *secret,
                       size_t capacity)
{
    (void)use;
    struct worker *worker = context;
    bool is_given = ask(worker, MESSAGE_SECRET, prompt);
    text_copy(secret, capacity, is_given ? worker->secret.text : "");
    memory_wipe(&worker->secret, sizeof worker->secret);
    return is_given;
}

static void *run(void *context)
{
    struct worker *worker = context;
    struct job job = job_begin(&worker->request.options, worker->selection, &worker->user);
    worker->status = subcommand_run(worker->request.subcommand, &job);
    job_end(&job);
    post(worker, (struct message){.kind = MESSAGE_END});
    return NULL;
}

void worker_start(struct app *app, struct job_request request)
{
    struct worker *worker = app->worker = xcalloc(1, sizeof *worker);
    worker->request = request;
    worker->selection = app->selection;
    worker->started_at = clock_now();
    wakeup_open(&worker->news);
    wakeup_open(&worker->cancel);
    pthread_mutex_init(&worker->lock, NULL);
    pthread_cond_init(&worker->changed, NULL);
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
        .width = (size_t)trace_text_width(app),
        .has_unicode = draw_has_unicode(),
        .cancel_fd = worker->cancel.read_fd,
    };
    worker->thread = thread_start(run, worker);
    app->needs_draw = true;
}

int worker_descriptor(const struct app *app)
{
    return app->worker ? app->worker->news.read_fd : -1;
}

static void on_answer(struct app *app, const struct dialog *dialog, bool is_accepted)
{
    struct worker *worker = app->worker;
    pthread_mutex_lock(&worker->lock);
    worker->is_answered = true;
    worker->agrees = is_accepted;
    worker->secret = dialog->field;
    pthread_cond_broadcast(&worker->changed);
    pthread_mutex_unlock(&worker->lock);
}

/* Waits for the thread, whose last message has been taken or dropped. */
static struct worker *detach(struct app *app)
{
    struct worker *worker = app->worker;
    app->worker = NULL;
    pthread_join(worker->thread, NULL);
    return worker;
}

static void release(struct worker *worker)
{
    options_free(&worker->request.options);
    buffer_wipe(&worker->request.secret);
    buffer_free(&worker->complaints);
    wakeup_close(&worker->news);
    wakeup_close(&worker->cancel);
    pthread_cond_destroy(&worker->changed);
    pthread_mutex_destroy(&worker->lock);
    free(worker);
}

static void show_lines(struct app *app, enum entry_kind kind, const char *lines)
{
    app->worker->output_rows += trace_print(app, kind, lines);
    trace_make_room(app, app->worker->output_rows);
}

static void tell_how_to_undo(struct app *app, const char *path)
{
    struct buffer text = {0};
    buffer_add_text(&text, "To restore the old values: ");
    restore_command_for_console(&text, path);
    show_lines(app, ENTRY_OUTPUT, buffer_text(&text));
    buffer_free(&text);
    quit_keep_undo(app, path);
}

static void show_text(struct app *app, const struct message *message)
{
    struct worker *worker = app->worker;
    bool is_complaint = message->kind == MESSAGE_COMPLAINT;
    mask_quoted_secret(message->text, buffer_text(&worker->request.secret));
    if (is_complaint && worker->complaints.size < MAX_COMPLAINT_BYTES)
        buffer_add_text(&worker->complaints, message->text);
    /* Detection tells of its find this way too, and a failure gets a dialog. */
    enum entry_kind kind = is_complaint && app->state ? ENTRY_COMPLAINT : ENTRY_OUTPUT;
    show_lines(app, kind, message->text);
    if (kind == ENTRY_COMPLAINT || worker_writing_job(app))
        quit_keep_words(app, message->text);
}

static void show(struct app *app, const struct message *message)
{
    if (message->kind == MESSAGE_RESULT) {
        if (message->result->advice && message->result->advice->remedy)
            alert_failure(app, message->result);
    } else if (message->kind == MESSAGE_UNDO) {
        tell_how_to_undo(app, message->text);
    } else if (message->kind == MESSAGE_QUESTION) {
        dialog_question(app, "Are you sure?", message->text, on_answer);
    } else if (message->kind == MESSAGE_SECRET) {
        dialog_prompt(app, message->text, "", on_answer)->is_hidden = true;
    } else if (message->kind == MESSAGE_END) {
        struct worker *worker = detach(app);
        /* A cancelled job must not pass for a finished one. */
        enum status status =
            worker->is_cancelled ? status_worst(worker->status, STATUS_REJECTED) : worker->status;
        if (!worker->is_abandoned)
            worker->request.done(app, status, buffer_text(&worker->complaints));
        release(worker);
    } else {
        show_text(app, message);
    }
}

void worker_service(struct app *app)
{
    struct worker *worker = app->worker;
    struct message messages[MAX_WAITING];
    wakeup_drain(&worker->news);
    pthread_mutex_lock(&worker->lock);
    size_t count = worker->message_count;
    for (size_t i = 0; i < count; i++)
        messages[i] = worker->messages[i];
    worker->message_count = 0;
    pthread_cond_broadcast(&worker->changed);
    pthread_mutex_unlock(&worker->lock);
    for (size_t i = 0; i < count; i++) {
        show(app, &messages[i]);
        discard(&messages[i]);
    }
    app->needs_draw = true;
}

bool worker_progress(struct app *app, struct progress *progress)
{
    struct worker *worker = app->worker;
    if (!worker)
        return false;
    if (app->state && clock_now() < worker->started_at + QUIET_START) {
        screen_draw_at(app, worker->started_at + QUIET_START);
        return false;
    }
    pthread_mutex_lock(&worker->lock);
    *progress = worker->progress;
    pthread_mutex_unlock(&worker->lock);
    if (worker->is_cancelled || !*progress->text)
        text_format(progress->text, sizeof progress->text, "%s %s",
                    worker->is_cancelled ? "Cancelling" : "Running",
                    worker->request.subcommand->name);
    return true;
}

const char *worker_writing_job(const struct app *app)
{
    struct worker *worker = app->worker;
    if (!worker)
        return NULL;
    pthread_mutex_lock(&worker->lock);
    bool is_writing = worker->is_writing;
    pthread_mutex_unlock(&worker->lock);
    return is_writing ? worker->request.subcommand->name : NULL;
}

void worker_cancel(struct app *app)
{
    if (!app->worker)
        return;
    app->worker->is_cancelled = true;
    wakeup_signal(&app->worker->cancel);
}

void worker_finish(struct app *app)
{
    struct worker *worker = app->worker;
    if (!worker)
        return;
    pthread_mutex_lock(&worker->lock);
    worker->is_abandoned = true;
    pthread_cond_broadcast(&worker->changed);
    pthread_mutex_unlock(&worker->lock);
    while (app->worker) {
        poll(&(struct pollfd){worker_descriptor(app), POLLIN, 0}, 1, -1);
        worker_service(app);
    }
}
