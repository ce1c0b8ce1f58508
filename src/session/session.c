#include "session/session.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/mailbox.h"
#include "base/text.h"
#include "base/wakeup.h"
#include "engine/engine.h"
#include "output/outcome_text.h"
#include "output/trace_text.h"

#define WAIT_CHECK_INTERVAL (200 * MILLISECOND)
#define MODEM_INTERVAL (250 * MILLISECOND)
/* Lamps that strike together can trip a breaker. */
#define POWER_ON_INTERVAL SECOND
/* The id of the order that session_call() waits for. */
#define CALL_ID UINT64_MAX

enum session_message_kind {
    SESSION_ORDER,
    SESSION_CANCEL,
    SESSION_POLLING,
    SESSION_WATCH,
    SESSION_PASSWORD,
    SESSION_LINE,
    SESSION_MODEM_LINES,
    SESSION_QUIT,
};

struct session_message {
    enum session_message_kind kind;
    uint64_t id;
    struct order order;
    bool is_on;
    char user[LINK_MAX_USER];
    char password[LINK_MAX_PASSWORD];
    const struct control **controls; /* the session's thread frees them */
    size_t control_count;
    const struct line_change *change;
};

struct session {
    struct feed *feed;
    pthread_t thread;
    struct mailbox *inbox; /* NULL for a session without a thread, which has no `call_result` */
    struct order_result *awaited; /* such a session's place for the result, until that has come */
    atomic_ulong last_id;
    pthread_mutex_t call_lock; /* held throughout session_call() */
    struct mailbox *call_result;
    atomic_int modem_lines;

    /* The thread's own. */
    struct link *link;
    struct tracker *tracker;
    struct engine *engine;
    bool is_quitting;
    bool watches_modem_lines;
    usec modem_lines_due_at;
    usec power_on_at; /* its own last turn */
};

/* Of any session: those of a site may all be behind one breaker. */
static _Atomic(usec) last_power_on_at = LONG_AGO;

static bool write_to_link(void *context, struct span bytes)
{
    const struct session *session = context;
    return link_write(session->link, bytes);
}

static void redial(void *context)
{
    const struct session *session = context;
    link_redial(session->link);
}

static void release(void *context)
{
    const struct session *session = context;
    link_release(session->link);
}

/* It counts for each try, since units that cool down together become ready together. */
static usec take_power_turn(void *context, usec now)
{
    struct session *session = context;
    usec last = last_power_on_at;
    usec taken_at = clock_now();
    if ((last != session->power_on_at && now < last + POWER_ON_INTERVAL) ||
        !atomic_compare_exchange_strong(&last_power_on_at, &last, taken_at))
        return last + POWER_ON_INTERVAL;
    session->power_on_at = taken_at;
    return now;
}

static void post_state(const struct session *session)
{
    if (session->inbox)
        feed_post_state(session->feed, tracker_state(session->tracker));
}

static void deliver_result(void *context, const struct order_result *result,
                           const struct state *final_state)
{
    struct session *session = context;
    struct order_result worded = *result;
    outcome_word_cause(&worded, final_state);
    post_state(session);
    if (result->id != CALL_ID) {
        feed_post_result(session->feed, &worded);
    } else if (session->inbox) {
        mailbox_post(session->call_result, &worded);
    } else {
        *session->awaited = worded;
        session->awaited = NULL;
    }
}

static void on_link_event(void *context, const struct link_event *event)
{
    struct session *session = context;
    if (event->kind == LINK_UP)
        tracker_set_address(session->tracker, link_address(session->link));
    if (event->kind == LINK_UP || event->kind == LINK_DOWN)
        session->modem_lines_due_at = LONG_AGO;
    engine_link_event(session->engine, event);
}

static void post_modem_lines(const struct session *session, int raised)
{
    LOCAL_BUFFER(text);
    for (enum modem_line line = 0; line < MODEM_LINE_COUNT; line++)
        buffer_printf(&text, "%s%s %s", line > 0 ? ", " : "", modem_line_name(line),
                      raised & 1 << line ? "on" : "off");
    feed_post_text(session->feed, RECORD_NOTICE, buffer_text(&text));
}

/* Returns when to look again. A port without them is asked once each time that it opens. */
static usec check_modem_lines(struct session *session)
{
    if (!session->watches_modem_lines)
        return NEVER;
    if (clock_now() >= session->modem_lines_due_at) {
        int raised = link_modem_lines(session->link);
        if (atomic_exchange(&session->modem_lines, raised) != raised && raised != NO_MODEM_LINES)
            post_modem_lines(session, raised);
        session->modem_lines_due_at =
            raised == NO_MODEM_LINES ? NEVER : clock_now() + MODEM_INTERVAL;
    }
    return session->modem_lines_due_at;
}

static void change_line(struct session *session, const struct line_change *change)
{
    struct order_result result = {.outcome = OUTCOME_CONFIRMED};
    struct error error;
    bool has_new_line = strcmp(LINE_TEXT(&change->line), LINE_TEXT(&change->model->line)) != 0;
    if (has_new_line && !link_set_line(session->link, &change->line, &error)) {
        result.outcome = OUTCOME_REFUSED;
        text_copy(result.reason, sizeof result.reason, error.message);
    } else {
        tracker_flush(session->tracker);
        change->model->line = change->line;
        change->model->framing = change->framing;
        tracker_line_changed(session->tracker, clock_now());
        feed_start_capture_part(session->feed, change->capture_header);
        feed_post_text(session->feed, RECORD_NOTICE, change->notice);
    }
    mailbox_post(session->call_result, &result);
}

static void obey(struct session *session, struct session_message *message)
{
    switch (message->kind) {
    case SESSION_ORDER:
        engine_submit(session->engine, message->id, &message->order, clock_now());
        break;
    case SESSION_CANCEL:
        engine_cancel(session->engine, message->id);
        break;
    case SESSION_POLLING:
        engine_set_polling(session->engine, message->is_on);
        break;
    case SESSION_WATCH:
        engine_watch(session->engine, message->controls, message->control_count);
        free(message->controls);
        break;
    case SESSION_PASSWORD:
        link_set_user(session->link, message->user);
        link_set_password(session->link, message->password);
        engine_await_link(session->engine);
        break;
    case SESSION_LINE:
        change_line(session, message->change);
        break;
    case SESSION_MODEM_LINES:
        session->watches_modem_lines = true;
        break;
    case SESSION_QUIT:
        session->is_quitting = true;
        break;
    }
    memory_wipe(message, sizeof *message);
}

/* The next program cannot know when the last reply came, so the model's gap is kept here, while the
 * port is still ours. A reply that is due gets a moment to come first. */
static void keep_last_gap(struct session *session)
{
    const struct exchange *last = tracker_exchange(session->tracker);
    usec gap = tracker_state(session->tracker)->model->timing.gap;
    for (;;) {
        usec until =
            last->result == EXCHANGE_PENDING ? last->sent_at + 2 * gap : last->ended_at + gap;
        if (clock_now() >= until)
            return;
        struct pollfd descriptors[LINK_MAX_DESCRIPTORS];
        poll(descriptors, link_descriptors(session->link, descriptors),
             clock_poll_timeout(usec_min(until, link_deadline(session->link))));
        link_service(session->link, on_link_event, session);
    }
}

/* Does what is due, and returns when there will be more. */
static usec work(struct session *session)
{
    link_service(session->link, on_link_event, session);
    usec deadline = engine_run(session->engine, clock_now());
    deadline = usec_min(deadline, check_modem_lines(session));
    post_state(session);
    return usec_min(deadline, link_deadline(session->link));
}

/* True if there is mail. */
static bool sleep_until(const struct session *session, usec deadline)
{
    struct pollfd descriptors[1 + LINK_MAX_DESCRIPTORS] = {
        {session->inbox ? mailbox_descriptor(session->inbox) : -1, POLLIN, 0}};
    size_t count = 1 + link_descriptors(session->link, descriptors + 1);
    poll(descriptors, count, clock_poll_timeout(deadline));
    return descriptors[0].revents != 0;
}

static void *run(void *context)
{
    struct session *session = context;
    struct session_message message;
    while (!session->is_quitting) {
        bool has_mail = sleep_until(session, work(session));
        while (has_mail && mailbox_take(session->inbox, &message))
            obey(session, &message);
    }
    return NULL;
}

struct session *session_open(const struct model *model, const struct link_config *link,
                             struct feed *feed, bool is_read_only, bool has_thread)
{
    struct session *session = xcalloc(1, sizeof *session);
    struct engine_outputs outputs = {write_to_link,  redial,          release,
                                     deliver_result, take_power_turn, session};
    session->feed = feed;
    session->modem_lines = NO_MODEM_LINES;
    pthread_mutex_init(&session->call_lock, NULL);
    session->link = link_open(link);
    session->tracker = trace_tracker_new(model, feed_post_record, feed);
    tracker_set_address(session->tracker, &link->address);
    session->engine = engine_new(session->tracker, &outputs, is_read_only);
    if (has_thread) {
        session->inbox = mailbox_new(sizeof(struct session_message), MAILBOX_UNLIMITED);
        session->call_result = mailbox_new(sizeof(struct order_result), MAILBOX_UNLIMITED);
        session->thread = thread_start(run, session);
    }
    return session;
}

static void post(struct session *session, struct session_message *message)
{
    if (session->inbox)
        mailbox_post(session->inbox, message);
    else
        obey(session, message);
    memory_wipe(message, sizeof *message);
}

void session_close(struct session *session)
{
    if (!session)
        return;
    post(session, &(struct session_message){.kind = SESSION_QUIT});
    if (session->inbox)
        pthread_join(session->thread, NULL);
    keep_last_gap(session);
    tracker_flush(session->tracker);
    engine_free(session->engine);
    tracker_free(session->tracker);
    link_close(session->link);
    if (session->inbox) {
        mailbox_free(session->call_result);
        mailbox_free(session->inbox);
    }
    pthread_mutex_destroy(&session->call_lock);
    free(session);
}

uint64_t session_submit(struct session *session, const struct order *order)
{
    uint64_t id = ++session->last_id;
    post(session, &(struct session_message){.kind = SESSION_ORDER, .id = id, .order = *order});
    return id;
}

void session_cancel(struct session *session, uint64_t id)
{
    post(session, &(struct session_message){.kind = SESSION_CANCEL, .id = id});
}

void session_cancel_all(struct session *session)
{
    session_cancel(session, ENGINE_ALL_ORDERS);
}

/* False if it has not come by `deadline`. */
static bool await_result(struct session *session, struct order_result *result, usec deadline)
{
    while (clock_now() < deadline) {
        if (session->inbox) {
            if (mailbox_take(session->call_result, result))
                return true;
            poll(&(struct pollfd){mailbox_descriptor(session->call_result), POLLIN, 0}, 1,
                 clock_poll_timeout(deadline));
        } else {
            usec due = work(session);
            if (!session->awaited)
                return true;
            sleep_until(session, usec_min(due, deadline));
        }
    }
    return false;
}

void session_call(struct session *session, const struct order *order, struct order_result *result,
                  session_wait_check *keeps_waiting, void *context)
{
    pthread_mutex_lock(&session->call_lock);
    session->awaited = result;
    post(session, &(struct session_message){.kind = SESSION_ORDER, .id = CALL_ID, .order = *order});
    while (!await_result(session, result, clock_now() + WAIT_CHECK_INTERVAL)) {
        if (keeps_waiting && !keeps_waiting(context)) {
            session_cancel(session, CALL_ID);
            keeps_waiting = NULL;
        }
    }
    pthread_mutex_unlock(&session->call_lock);
}

const struct state *session_own_state(const struct session *session)
{
    return session && !session->inbox ? tracker_state(session->tracker) : NULL;
}

void session_set_polling(struct session *session, bool is_on)
{
    post(session, &(struct session_message){.kind = SESSION_POLLING, .is_on = is_on});
}

void session_watch(struct session *session, const struct control *const *controls, size_t count)
{
    struct session_message message = {.kind = SESSION_WATCH, .control_count = count};
    if (count > 0) {
        message.controls = xcalloc(count, sizeof(void *));
        memcpy(message.controls, controls, count * sizeof(void *));
    }
    post(session, &message);
}

void session_set_credentials(struct session *session, const char *user, const char *password)
{
    struct session_message message = {.kind = SESSION_PASSWORD};
    text_copy(message.user, sizeof message.user, user);
    text_copy(message.password, sizeof message.password, password);
    post(session, &message);
}

bool session_change_line(struct session *session, const struct line_change *change,
                         struct error *error)
{
    struct order_result result = {.outcome = OUTCOME_NOT_SENT};
    pthread_mutex_lock(&session->call_lock);
    post(session, &(struct session_message){.kind = SESSION_LINE, .change = change});
    await_result(session, &result, NEVER);
    pthread_mutex_unlock(&session->call_lock);
    return outcome_is_success(result.outcome) || error_set(error, "%s", result.reason);
}

void session_watch_modem_lines(struct session *session)
{
    post(session, &(struct session_message){.kind = SESSION_MODEM_LINES});
}

int session_modem_lines(const struct session *session)
{
    return session->modem_lines;
}
