#include "session/tap.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "base/wakeup.h"
#include "link/received.h"
#include "output/trace_text.h"
#include "session/tap_login.h"

/* A control system that never reads must not hold up the projector's side for good. */
#define READER_TIMEOUT (2 * SECOND)
#define WRITE_RETRY (10 * MILLISECOND)

enum projector_link {
    PROJECTOR_CONNECTING,
    PROJECTOR_UP,
    PROJECTOR_DOWN,
};

/* Bytes that cannot be forwarded yet, as their receiver is being dialled or is slow. */
struct backlog {
    struct received data;
    bool is_losing; /* so that a run of losses gets one warning */
};

struct tap {
    struct address address;
    pthread_t thread;
    struct wakeup wakeup;
    atomic_bool is_stopping;

    /* The thread's own. */
    struct feed *feed;
    struct tracker *tracker;
    struct login_filter *filter;
    struct link *control;
    bool has_control;
    struct link_config config;
    struct link *projector; /* NULL while a paired tap has no control system */
    enum projector_link projector_link;
    /* Both sides are TCP: each connection of the control system gets its own to the projector. */
    bool is_paired;
    struct backlog backlogs[2]; /* by enum wire_side */
    usec last_reply_at;
};

static void tell_tracker(struct tap *tap, enum link_event_kind kind, const char *text)
{
    tracker_link_event(tap->tracker,
                       &(struct link_event){.kind = kind, .time = clock_now(), .text = text});
}

static struct span backlog_of(const struct tap *tap, enum wire_side side)
{
    return buffer_span(&tap->backlogs[side].data.bytes);
}

static bool has_backlog(const struct tap *tap, enum wire_side side)
{
    return backlog_of(tap, side).size > 0;
}

/* Shows the side's backlog in the trace, and empties it. */
static void trace_backlog(struct tap *tap, enum wire_side side, usec time, bool was_forwarded)
{
    struct backlog *backlog = &tap->backlogs[side];
    for (size_t offset = 0; offset < backlog->data.bytes.size;) {
        bool has_parity_error = false;
        struct span run = received_run(&backlog->data, offset, &has_parity_error);
        if (has_parity_error && login_filter_release(tap->filter, side))
            tracker_parity_error(tap->tracker, side);
        login_filter_bytes(tap->filter, side, run, time);
        offset += run.size;
    }
    received_wipe(&backlog->data);
    if (!was_forwarded && !backlog->is_losing)
        tell_tracker(tap, LINK_WARNING,
                     side == WIRE_REQUEST ? "not forwarded: the link to the projector is down"
                                          : "not forwarded: the control system is not reading");
    backlog->is_losing = !was_forwarded;
}

/* Nothing waits for a link that is down: a stale command must not reach the projector later. */
static void forward_requests(struct tap *tap, usec time)
{
    struct span bytes = backlog_of(tap, WIRE_REQUEST);
    if (bytes.size == 0)
        return;
    bool was_forwarded = tap->projector_link == PROJECTOR_UP && link_write(tap->projector, bytes);
    if (was_forwarded || tap->projector_link == PROJECTOR_DOWN)
        trace_backlog(tap, WIRE_REQUEST, time, was_forwarded);
}

static void forward_replies(struct tap *tap, usec time)
{
    struct span bytes = backlog_of(tap, WIRE_REPLY);
    if (bytes.size == 0)
        return;
    bool was_forwarded = !tap->has_control || link_write(tap->control, bytes);
    if (was_forwarded || tap->backlogs[WIRE_REPLY].is_losing ||
        time >= tap->last_reply_at + READER_TIMEOUT)
        trace_backlog(tap, WIRE_REPLY, time, was_forwarded);
}

static void hang_up(struct tap *tap)
{
    link_close(tap->projector);
    tap->projector = NULL;
    login_filter_reset(tap->filter);
    if (tap->projector_link == PROJECTOR_UP)
        tell_tracker(tap, LINK_CLOSED, "hung up, as the control system did");
    tap->projector_link = PROJECTOR_DOWN;
}

static void dial(struct tap *tap)
{
    hang_up(tap);
    tap->projector = link_open(&tap->config);
    tap->projector_link = PROJECTOR_CONNECTING;
}

static void post_notice(struct tap *tap, const char *text, usec time)
{
    struct record record = record_event(RECORD_NOTICE, time, text, "");
    feed_post_record(tap->feed, &record);
}

static void on_control_event(void *context, const struct link_event *event)
{
    struct tap *tap = context;
    if (event->kind == LINK_DATA) {
        received_add(&tap->backlogs[WIRE_REQUEST].data, event->bytes, event->has_parity_error);
        forward_requests(tap, event->time);
    } else if (event->kind == LINK_UP) {
        tap->has_control = true;
        if (tap->is_paired)
            dial(tap);
        post_notice(tap, "the control system's side is open", event->time);
    } else if (event->kind == LINK_CLOSED) {
        tap->has_control = false;
        forward_replies(tap, event->time);
        post_notice(tap, "the control system has left", event->time);
    } else if (event->kind == LINK_DOWN || event->kind == LINK_WARNING) {
        struct error warning;
        tap->has_control &= event->kind != LINK_DOWN;
        error_set(&warning, "the control system's side: %s", event->text);
        tell_tracker(tap, LINK_WARNING, warning.message);
    }
}

static void on_projector_event(void *context, const struct link_event *event)
{
    struct tap *tap = context;
    if (event->kind == LINK_DATA) {
        received_add(&tap->backlogs[WIRE_REPLY].data, event->bytes, event->has_parity_error);
        tap->last_reply_at = event->time;
        forward_replies(tap, event->time);
        return;
    }
    if (event->kind == LINK_UP) {
        tap->projector_link = PROJECTOR_UP;
        tracker_set_address(tap->tracker, link_address(tap->projector));
    } else if (event->kind == LINK_CLOSED || event->kind == LINK_DOWN) {
        tap->projector_link = event->kind == LINK_DOWN ? PROJECTOR_DOWN : PROJECTOR_CONNECTING;
        /* The control system's login ended with that connection. Hang up, so it logs in again. */
        if (tap->is_paired && tap->has_control && login_filter_saw_login(tap->filter)) {
            link_redial(tap->control);
            tap->has_control = false;
            tap->projector_link = PROJECTOR_DOWN;
            forward_requests(tap, event->time);
        }
        login_filter_reset(tap->filter);
    }
    tracker_link_event(tap->tracker, event);
}

/* Once the control system has left, we hang up too, as a projector may serve only one connection.
 * But first the last request's reply should reach the trace. */
static bool is_projector_idle(const struct tap *tap)
{
    return tap->is_paired && tap->projector && !tap->has_control &&
           !has_backlog(tap, WIRE_REQUEST) &&
           tracker_exchange(tap->tracker)->result != EXCHANGE_PENDING;
}

/* A side with a backlog is not read. That slows the sender down, and nothing is lost. */
static void serve(struct tap *tap)
{
    if (!has_backlog(tap, WIRE_REQUEST))
        link_service(tap->control, on_control_event, tap);
    if (tap->projector && !has_backlog(tap, WIRE_REPLY))
        link_service(tap->projector, on_projector_event, tap);
    usec now = clock_now();
    forward_requests(tap, now);
    forward_replies(tap, now);
    login_filter_tick(tap->filter, now);
    tracker_tick(tap->tracker, now);
    if (is_projector_idle(tap))
        hang_up(tap);
    feed_post_state(tap->feed, tracker_state(tap->tracker));
}

static void sleep_until_needed(const struct tap *tap)
{
    struct pollfd descriptors[1 + 2 * LINK_MAX_DESCRIPTORS] = {{tap->wakeup.read_fd, POLLIN, 0}};
    const struct link *links[] = {!has_backlog(tap, WIRE_REQUEST) ? tap->control : NULL,
                                  !has_backlog(tap, WIRE_REPLY) ? tap->projector : NULL};
    usec deadline = usec_min(tracker_deadline(tap->tracker), login_filter_deadline(tap->filter));
    if (has_backlog(tap, WIRE_REPLY))
        deadline = usec_min(deadline, clock_now() + WRITE_RETRY);
    size_t count = 1;
    for (size_t i = 0; i < COUNT_OF(links); i++) {
        if (!links[i])
            continue;
        count += link_descriptors(links[i], descriptors + count);
        deadline = usec_min(deadline, link_deadline(links[i]));
    }
    poll(descriptors, count, clock_poll_timeout(deadline));
}

static void *run(void *context)
{
    struct tap *tap = context;
    if (!tap->is_paired)
        dial(tap);
    while (!atomic_load(&tap->is_stopping)) {
        serve(tap);
        sleep_until_needed(tap);
    }
    login_filter_reset(tap->filter);
    tracker_flush(tap->tracker);
    return NULL;
}

struct tap *tap_open(const struct connection *connection, const struct address *side,
                     struct error *error)
{
    struct link *control =
        link_listen(&(struct link_config){.address = *side, .line = connection->link.line}, error);
    if (!control)
        return NULL;
    struct tap *tap = xcalloc(1, sizeof *tap);
    tap->address = *link_address(control);
    tap->control = control;
    tap->feed = connection->feed;
    tap->config =
        (struct link_config){.address = connection->link.address, .line = connection->link.line};
    tap->is_paired = address_is_network(&tap->address) && address_is_network(&tap->config.address);
    tap->projector_link = PROJECTOR_DOWN;
    tap->tracker = trace_tracker_new(connection->model, feed_post_record, tap->feed);
    tracker_set_address(tap->tracker, &tap->config.address);
    tap->filter = tap_login_filter_new(tap->tracker);
    wakeup_open(&tap->wakeup);
    tap->thread = thread_start(run, tap);
    return tap;
}

const struct address *tap_address(const struct tap *tap)
{
    return &tap->address;
}

void tap_stop(struct tap *tap)
{
    if (!tap)
        return;
    atomic_store(&tap->is_stopping, true);
    wakeup_signal(&tap->wakeup);
    pthread_join(tap->thread, NULL);
    link_close(tap->projector);
    link_close(tap->control);
    login_filter_free(tap->filter);
    tracker_free(tap->tracker);
    received_wipe(&tap->backlogs[WIRE_REQUEST].data);
    received_wipe(&tap->backlogs[WIRE_REPLY].data);
    wakeup_close(&tap->wakeup);
    free(tap);
}
