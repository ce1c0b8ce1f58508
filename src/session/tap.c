#include "session/tap.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/wakeup.h"
#include "link/parity.h"
#include "session/tap_login.h"

/* A control system that never reads must not hold up the projector's side for good. */
#define READER_TIMEOUT (2 * SECOND)
#define WRITE_RETRY (10 * MILLISECOND)

enum far_side {
    FAR_CONNECTING,
    FAR_UP,
    FAR_DOWN,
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
    enum far_side far_side;
    /* Both sides are connections, so each of the control system's gets one of its own. */
    bool is_paired;
    struct buffer waiting;   /* for a projector that is being dialled, or is slow to take bytes */
    struct buffer returning; /* for a control system that is slow to take bytes */
    usec returning_since;
    struct buffer parity_errors[2]; /* in `waiting` and `returning`, by enum wire_side */
    bool is_losing[2];              /* by enum wire_side; said once for each run of losses */
};

static void tell_tracker(struct tap *tap, enum link_event_kind kind, const char *text)
{
    tracker_link_event(tap->tracker,
                       &(struct link_event){.kind = kind, .time = clock_now(), .text = text});
}

static struct buffer *backlog_of(struct tap *tap, enum wire_side side)
{
    return side == WIRE_REQUEST ? &tap->waiting : &tap->returning;
}

static void add_to_backlog(struct tap *tap, enum wire_side side, const struct link_event *data)
{
    if (data->has_parity_error)
        parity_note_error(&tap->parity_errors[side], backlog_of(tap, side)->size);
    buffer_add(backlog_of(tap, side), data->bytes);
}

/* Shows the side's backlog in the trace, and empties it. */
static void observe(struct tap *tap, enum wire_side side, usec time, bool was_forwarded)
{
    struct buffer *backlog = backlog_of(tap, side);
    struct buffer *errors = &tap->parity_errors[side];
    for (size_t offset = 0; offset < backlog->size;) {
        struct span run = parity_run(errors, buffer_span(backlog), offset);
        if (parity_has_error(errors, offset) && login_filter_release(tap->filter, side))
            tracker_parity_error(tap->tracker, side);
        login_filter_bytes(tap->filter, side, run, time);
        offset += run.size;
    }
    buffer_wipe(backlog);
    buffer_free(errors);
    if (!was_forwarded && !tap->is_losing[side])
        tell_tracker(tap, LINK_WARNING,
                     side == WIRE_REQUEST ? "not forwarded: the link to the projector is down"
                                          : "not forwarded: the control system is not reading");
    tap->is_losing[side] = !was_forwarded;
}

/* Nothing waits for a link that is down: a stale command must not reach the projector later. */
static void forward_waiting(struct tap *tap, usec time)
{
    struct span bytes = buffer_span(&tap->waiting);
    if (bytes.size == 0)
        return;
    bool was_forwarded = tap->far_side == FAR_UP && link_write(tap->projector, bytes);
    if (!was_forwarded && tap->far_side != FAR_DOWN)
        return;
    observe(tap, WIRE_REQUEST, time, was_forwarded);
}

static void forward_returning(struct tap *tap, usec time)
{
    struct span bytes = buffer_span(&tap->returning);
    if (bytes.size == 0)
        return;
    bool was_forwarded = !tap->has_control || link_write(tap->control, bytes);
    if (!was_forwarded && !tap->is_losing[WIRE_REPLY] &&
        time < tap->returning_since + READER_TIMEOUT)
        return;
    observe(tap, WIRE_REPLY, time, was_forwarded);
}

static void hang_up(struct tap *tap)
{
    link_close(tap->projector);
    tap->projector = NULL;
    login_filter_reset(tap->filter);
    if (tap->far_side == FAR_UP)
        tell_tracker(tap, LINK_CLOSED, "hung up, as the control system did");
    tap->far_side = FAR_DOWN;
}

static void dial(struct tap *tap)
{
    hang_up(tap);
    tap->projector = link_open(&tap->config);
    tap->far_side = FAR_CONNECTING;
}

static void tell_of_control(struct tap *tap, const char *text, usec time)
{
    struct record record = record_event(RECORD_NOTICE, time, text, "");
    feed_post_record(tap->feed, &record);
}

static void on_control_event(void *context, const struct link_event *event)
{
    struct tap *tap = context;
    if (event->kind == LINK_DATA) {
        add_to_backlog(tap, WIRE_REQUEST, event);
        forward_waiting(tap, event->time);
    } else if (event->kind == LINK_UP) {
        tap->has_control = true;
        if (tap->is_paired)
            dial(tap);
        tell_of_control(tap, "the control system's side is open", event->time);
    } else if (event->kind == LINK_CLOSED) {
        tap->has_control = false;
        forward_returning(tap, event->time);
        tell_of_control(tap, "the control system has left", event->time);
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
        add_to_backlog(tap, WIRE_REPLY, event);
        tap->returning_since = event->time;
        forward_returning(tap, event->time);
        return;
    }
    if (event->kind == LINK_UP) {
        tap->far_side = FAR_UP;
        tracker_set_address(tap->tracker, link_address(tap->projector));
    } else if (event->kind == LINK_CLOSED || event->kind == LINK_DOWN) {
        tap->far_side = event->kind == LINK_DOWN ? FAR_DOWN : FAR_CONNECTING;
        /* Its login ended with the connection, and only it can log in again. */
        if (tap->is_paired && tap->has_control && login_filter_saw_login(tap->filter)) {
            link_redial(tap->control);
            tap->has_control = false;
            tap->far_side = FAR_DOWN;
            forward_waiting(tap, event->time);
        }
        login_filter_reset(tap->filter);
    }
    tracker_link_event(tap->tracker, event);
}

/* The projector may serve one connection alone, but the trace should have the last reply. */
static bool is_projector_idle(const struct tap *tap)
{
    return tap->is_paired && tap->projector && !tap->has_control && tap->waiting.size == 0 &&
           tracker_exchange(tap->tracker)->result != EXCHANGE_PENDING;
}

/* A side is not read while its last bytes wait, so that it waits too and nothing is lost. */
static void serve(struct tap *tap)
{
    if (tap->waiting.size == 0)
        link_service(tap->control, on_control_event, tap);
    if (tap->projector && tap->returning.size == 0)
        link_service(tap->projector, on_projector_event, tap);
    usec now = clock_now();
    forward_waiting(tap, now);
    forward_returning(tap, now);
    login_filter_tick(tap->filter, now);
    tracker_tick(tap->tracker, now);
    if (is_projector_idle(tap))
        hang_up(tap);
    feed_post_state(tap->feed, tracker_state(tap->tracker));
}

static void sleep_until_needed(const struct tap *tap)
{
    struct pollfd descriptors[1 + 2 * LINK_MAX_DESCRIPTORS] = {{tap->wakeup.read_fd, POLLIN, 0}};
    const struct link *links[] = {tap->waiting.size == 0 ? tap->control : NULL,
                                  tap->returning.size == 0 ? tap->projector : NULL};
    usec deadline = usec_min(tracker_deadline(tap->tracker), login_filter_deadline(tap->filter));
    if (tap->returning.size > 0)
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

static bool check_call(const struct job *job, struct address *side, struct error *error)
{
    const struct connection *connection = job->connection;
    const char *from = options_text(job->options, OPTION_FROM);
    if (!from)
        return error_set(error, "tap needs --from SIDE: a device, pty or tcp://ADDRESS:PORT");
    if (connection->target->is_read_only)
        return error_set(error, "a tap forwards every byte, so it cannot be --read-only");
    if (!connection->model)
        return error_set(error, "a tap sends nothing of its own, so it cannot detect the model; "
                                "give -m MODEL, or -m raw for any device");
    if (!address_parse_side(side, from, error))
        return false;
    if (connection->target->has_address && !connection->target->is_demo &&
        strcmp(ADDRESS_TEXT(side), ADDRESS_TEXT(&connection->link.address)) == 0)
        return error_set(error, "--from and --port are both %s; a tap needs two", from);
    return true;
}

static struct tap *tap_new(const struct connection *connection, struct link *control)
{
    struct tap *tap = xcalloc(1, sizeof *tap);
    tap->address = *link_address(control);
    tap->control = control;
    tap->feed = connection->feed;
    tap->config =
        (struct link_config){.address = connection->link.address, .line = connection->link.line};
    tap->is_paired = address_is_network(&tap->address) && address_is_network(&tap->config.address);
    tap->far_side = FAR_DOWN;
    tap->tracker = tracker_new(connection->model, feed_post_record, tap->feed);
    tracker_set_address(tap->tracker, &tap->config.address);
    tap->filter = tap_login_filter_new(tap->tracker);
    wakeup_open(&tap->wakeup);
    tap->thread = thread_start(run, tap);
    return tap;
}

enum status tap_start(struct job *job, struct tap **tap)
{
    struct link_config side = {.line = job->connection->link.line};
    struct error error;
    *tap = NULL;
    if (!check_call(job, &side.address, &error) || !connection_prepare(job->connection, &error))
        return job_fail(job, STATUS_WRONG_CALL, "%s", error.message);
    struct link *control = link_listen(&side, &error);
    if (!control)
        return job_fail(job, STATUS_NO_LINK, "%s", error.message);
    *tap = tap_new(job->connection, control);
    return STATUS_DONE;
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
    for (enum wire_side side = WIRE_REQUEST; side <= WIRE_REPLY; side++) {
        buffer_wipe(backlog_of(tap, side));
        buffer_free(&tap->parity_errors[side]);
    }
    wakeup_close(&tap->wakeup);
    free(tap);
}
