#include "session/session.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/wakeup.h"
#include "engine/engine.h"

#define WAIT_CHECK_INTERVAL (200 * MILLISECOND)

enum message_kind {
    MESSAGE_ORDER,
    MESSAGE_CANCEL,
    MESSAGE_CANCEL_ALL,
    MESSAGE_POLLING,
    MESSAGE_WATCH,
    MESSAGE_PASSWORD,
    MESSAGE_QUIT,
};

struct message {
    struct message *next;
    enum message_kind kind;
    uint64_t id;
    struct order order;
    bool is_on;
    char password[LINK_MAX_PASSWORD];
    size_t control_count;
    const struct control *controls[];
};

/* Where a thread waits inside session_call(). The session keeps it for the next call. */
struct caller {
    struct caller *next;
    uint64_t id;
    struct order_result *result; /* NULL while it is free */
    struct wakeup done;
};

struct session {
    struct feed *feed;
    pthread_t thread;
    struct wakeup wakeup;

    pthread_mutex_t lock;
    struct message *inbox;
    struct message **inbox_end;
    struct caller *callers;
    uint64_t last_id;

    /* The thread's own. */
    struct link *link;
    struct tracker *tracker;
    struct engine *engine;
    bool is_quitting;
};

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

static void deliver_result(void *context, const struct order_result *result)
{
    struct session *session = context;
    feed_post_state(session->feed, tracker_state(session->tracker));
    pthread_mutex_lock(&session->lock);
    struct caller *caller = session->callers;
    while (caller && caller->id != result->id)
        caller = caller->next;
    if (caller)
        *caller->result = *result;
    pthread_mutex_unlock(&session->lock);
    if (caller)
        wakeup_signal(&caller->done);
    else
        feed_post_result(session->feed, result);
}

static void on_link_event(void *context, const struct link_event *event)
{
    const struct session *session = context;
    if (event->kind == LINK_UP)
        tracker_set_address(session->tracker, link_address(session->link));
    engine_link_event(session->engine, event);
}

static void obey(struct session *session, const struct message *message)
{
    switch (message->kind) {
    case MESSAGE_ORDER:
        engine_submit(session->engine, message->id, &message->order, clock_now());
        break;
    case MESSAGE_CANCEL:
        engine_cancel(session->engine, message->id);
        break;
    case MESSAGE_CANCEL_ALL:
        engine_cancel_all(session->engine);
        break;
    case MESSAGE_POLLING:
        engine_set_polling(session->engine, message->is_on);
        break;
    case MESSAGE_WATCH:
        engine_watch(session->engine, message->controls, message->control_count);
        break;
    case MESSAGE_PASSWORD:
        link_set_password(session->link, message->password);
        engine_await_link(session->engine);
        break;
    case MESSAGE_QUIT:
        session->is_quitting = true;
        break;
    }
}

static void read_inbox(struct session *session)
{
    wakeup_drain(&session->wakeup);
    pthread_mutex_lock(&session->lock);
    struct message *message = session->inbox;
    session->inbox = NULL;
    session->inbox_end = &session->inbox;
    pthread_mutex_unlock(&session->lock);
    for (struct message *next = NULL; message; message = next) {
        next = message->next;
        obey(session, message);
        memory_wipe(message, sizeof *message);
        free(message);
    }
}

static void *run(void *context)
{
    struct session *session = context;
    while (!session->is_quitting) {
        link_service(session->link, on_link_event, session);
        usec deadline = engine_run(session->engine, clock_now());
        feed_post_state(session->feed, tracker_state(session->tracker));

        struct pollfd descriptors[1 + LINK_MAX_DESCRIPTORS] = {
            {session->wakeup.read_fd, POLLIN, 0}};
        size_t count = 1 + link_descriptors(session->link, descriptors + 1);
        poll(descriptors, count,
             clock_poll_timeout(usec_min(deadline, link_deadline(session->link))));
        if (descriptors[0].revents)
            read_inbox(session);
    }
    tracker_flush(session->tracker);
    return NULL;
}

struct session *session_open(const struct model *model, const struct link_config *link,
                             struct feed *feed, bool is_read_only)
{
    struct session *session = xcalloc(1, sizeof *session);
    struct engine_outputs outputs = {write_to_link, redial, deliver_result, session};
    session->feed = feed;
    session->inbox_end = &session->inbox;
    wakeup_open(&session->wakeup);
    pthread_mutex_init(&session->lock, NULL);
    session->link = link_open(link);
    session->tracker = tracker_new(model, feed_post_record, feed);
    tracker_set_address(session->tracker, &link->address);
    session->engine = engine_new(session->tracker, &outputs, is_read_only);
    session->thread = thread_start(run, session);
    return session;
}

static struct message *message_new(enum message_kind kind, size_t control_count)
{
    struct message *message = xcalloc(1, sizeof *message + control_count * sizeof(void *));
    message->kind = kind;
    message->control_count = control_count;
    return message;
}

/* Gives an order its id. `caller`, if any, has it before the result can come. */
static uint64_t post(struct session *session, struct message *message, struct caller *caller)
{
    pthread_mutex_lock(&session->lock);
    uint64_t id = message->id = message->kind == MESSAGE_ORDER ? ++session->last_id : message->id;
    *session->inbox_end = message;
    session->inbox_end = &message->next;
    if (caller)
        caller->id = id;
    pthread_mutex_unlock(&session->lock);
    wakeup_signal(&session->wakeup);
    return id;
}

void session_close(struct session *session)
{
    if (!session)
        return;
    post(session, message_new(MESSAGE_QUIT, 0), NULL);
    pthread_join(session->thread, NULL);
    engine_free(session->engine);
    tracker_free(session->tracker);
    link_close(session->link);
    for (struct caller *caller = session->callers, *next = NULL; caller; caller = next) {
        next = caller->next;
        wakeup_close(&caller->done);
        free(caller);
    }
    wakeup_close(&session->wakeup);
    pthread_mutex_destroy(&session->lock);
    free(session);
}

static uint64_t post_order(struct session *session, const struct order *order,
                           struct caller *caller)
{
    struct message *message = message_new(MESSAGE_ORDER, 0);
    message->order = *order;
    return post(session, message, caller);
}

uint64_t session_submit(struct session *session, const struct order *order)
{
    return post_order(session, order, NULL);
}

void session_cancel_all(struct session *session)
{
    post(session, message_new(MESSAGE_CANCEL_ALL, 0), NULL);
}

static struct caller *claim_caller(struct session *session, struct order_result *result)
{
    pthread_mutex_lock(&session->lock);
    struct caller **place = &session->callers;
    while (*place && (*place)->result)
        place = &(*place)->next;
    if (!*place) {
        *place = xcalloc(1, sizeof **place);
        wakeup_open(&(*place)->done);
    }
    struct caller *caller = *place;
    caller->result = result;
    pthread_mutex_unlock(&session->lock);
    return caller;
}

static void release_caller(struct session *session, struct caller *caller)
{
    wakeup_drain(&caller->done);
    pthread_mutex_lock(&session->lock);
    caller->result = NULL;
    pthread_mutex_unlock(&session->lock);
}

void session_call(struct session *session, const struct order *order, struct order_result *result,
                  session_wait_check *keeps_waiting, void *context)
{
    struct caller *caller = claim_caller(session, result);
    uint64_t id = post_order(session, order, caller);
    struct pollfd done = {caller->done.read_fd, POLLIN, 0};
    bool is_cancelled = false;
    while (poll(&done, 1, (int)usec_to_ms(WAIT_CHECK_INTERVAL)) <= 0) {
        if (is_cancelled || !keeps_waiting || keeps_waiting(context))
            continue;
        struct message *message = message_new(MESSAGE_CANCEL, 0);
        message->id = id;
        post(session, message, NULL);
        is_cancelled = true;
    }
    release_caller(session, caller);
}

void session_set_polling(struct session *session, bool is_on)
{
    struct message *message = message_new(MESSAGE_POLLING, 0);
    message->is_on = is_on;
    post(session, message, NULL);
}

void session_watch(struct session *session, const struct control *const *controls, size_t count)
{
    struct message *message = message_new(MESSAGE_WATCH, count);
    if (count > 0)
        memcpy(message->controls, controls, count * sizeof(void *));
    post(session, message, NULL);
}

void session_set_password(struct session *session, const char *password)
{
    struct message *message = message_new(MESSAGE_PASSWORD, 0);
    text_copy(message->password, sizeof message->password, password);
    post(session, message, NULL);
}
