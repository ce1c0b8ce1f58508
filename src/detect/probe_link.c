#include "detect/probe_link.h"

#include <stdlib.h>
#include <string.h>

#include "output/trace_text.h"

#define MAX_NOISE_WAIT (200 * MILLISECOND)
#define REDIAL_TIMEOUT (4 * SECOND)

enum {
    MAX_RECEIVED = 64 * 1024
};

void probe_link_open(struct probe_link *link, struct detector *detector,
                     const struct link_config *config)
{
    struct link_config complete = *config;
    memcpy(complete.password, detector->password, sizeof complete.password);
    *link = (struct probe_link){
        .detector = detector,
        .config = *config,
        .link = link_open(&complete),
        .first_up_at = NEVER,
        .received_at = LONG_AGO,
    };
    memory_wipe(complete.password, sizeof complete.password);
    if (detector->capture)
        link->tracker = trace_tracker_new(detector->capture_model, detector_record, detector);
}

void probe_link_close(struct probe_link *link)
{
    probe_link_clear(link);
    link_close(link->link);
    tracker_free(link->tracker);
}

void probe_link_clear(struct probe_link *link)
{
    if (link->tracker)
        tracker_flush(link->tracker);
    buffer_free(&link->sent);
    received_wipe(&link->received);
}

static bool has_failed(const struct probe_link *link)
{
    return link->problem != LINK_PROBLEM_NONE || link->speaks_telnet;
}

bool probe_link_is_over(const struct probe_link *link)
{
    return has_failed(link) || detector_is_cancelled(link->detector);
}

bool probe_link_has_sent(const struct probe_link *link, struct span payload)
{
    struct span sent = buffer_span(&link->sent);
    for (size_t at = 0; at < sent.size; at++) {
        bool starts_line = at == 0 || !byte_is_printable(sent.data[at - 1]);
        struct span rest = span_after(sent, at);
        if (starts_line && span_starts(rest, payload, false) &&
            (rest.size == payload.size || !byte_is_printable(rest.data[payload.size])))
            return true;
    }
    return false;
}

const struct candidate *probe_link_greeter(const struct probe_link *link)
{
    struct candidates all = link->detector->candidates;
    for (size_t i = 0; i < all.count; i++) {
        struct span greeting = all.items[i].model->greeting;
        if (greeting.size > 0 &&
            span_find(buffer_span(&link->received.bytes), greeting, true) != SPAN_NOT_FOUND)
            return &all.items[i];
    }
    return NULL;
}

static enum detect_problem problem_of(const struct probe_link *link)
{
    static const enum detect_problem problems[] = {
        [LINK_MISSING] = PROBLEM_MISSING,
        [LINK_DENIED] = PROBLEM_DENIED,
        [LINK_BUSY] = PROBLEM_BUSY,
        [LINK_REFUSED] = PROBLEM_REFUSED,
        [LINK_UNSUPPORTED] = PROBLEM_REFUSED,
        [LINK_UNREACHABLE] = PROBLEM_SILENT,
        [LINK_NEEDS_PASSWORD] = PROBLEM_DENIED,
        [LINK_WRONG_PASSWORD] = PROBLEM_DENIED,
    };
    struct span received = buffer_span(&link->received.bytes);
    if (link->problem != LINK_PROBLEM_NONE)
        return problems[link->problem];
    if (link->speaks_telnet)
        return PROBLEM_GARBAGE;
    if (received.size == 0)
        return PROBLEM_SILENT;
    return span_equal(received, buffer_span(&link->sent)) ? PROBLEM_LOOPBACK : PROBLEM_GARBAGE;
}

struct detect_failure probe_link_failure(const struct probe_link *link)
{
    struct detect_failure failure = {
        .is_known = true, .problem = problem_of(link), .link = link->config, .cause = link->cause};
    failure.has_parity_errors = link->received.errors.size > 0;
    frame_set(&failure.sample, buffer_span(&link->received.bytes));
    return failure;
}

void probe_link_note_failure(const struct probe_link *link)
{
    struct detect_failure *kept = &link->detector->failure;
    if (!kept->is_known || problem_of(link) > kept->problem)
        *kept = probe_link_failure(link);
}

static void take_event(void *context, const struct link_event *event)
{
    struct probe_link *link = context;
    size_t room = MAX_RECEIVED - link->received.bytes.size;
    if (link->tracker)
        tracker_link_event(link->tracker, event);
    switch (event->kind) {
    case LINK_UP:
        link->is_up = true;
        link->first_up_at = usec_min(link->first_up_at, event->time);
        break;
    case LINK_DATA:
        if (room > 0)
            received_add(&link->received, span_head(event->bytes, room), event->has_parity_error);
        link->received_at = event->time;
        break;
    case LINK_CLOSED:
        link->is_up = false;
        link->hang_ups++;
        break;
    case LINK_DOWN:
        link->is_up = false;
        link->problem = event->problem;
        error_set(&link->cause, "%s", event->text);
        break;
    case LINK_WARNING:
        link->speaks_telnet = true;
        error_set(&link->cause, "%s", event->text);
        break;
    case LINK_SETUP_SENT:
    case LINK_SETUP_RECEIVED:
        break;
    }
}

bool probe_link_wait_any(struct probe_link *links, size_t count, usec deadline)
{
    if (clock_now() >= deadline)
        return false;
    struct pollfd *descriptors = xcalloc(count * LINK_MAX_DESCRIPTORS + 1, sizeof *descriptors);
    size_t used = 1;
    descriptors[0] = (struct pollfd){links->detector->cancel_fd, POLLIN, 0};
    for (size_t i = 0; i < count; i++) {
        if (has_failed(&links[i]))
            continue;
        used += link_descriptors(links[i].link, descriptors + used);
        deadline = usec_min(deadline, link_deadline(links[i].link));
    }
    poll(descriptors, used, clock_poll_timeout(deadline));
    free(descriptors);
    for (size_t i = 0; i < count; i++) {
        if (!has_failed(&links[i]))
            link_service(links[i].link, take_event, &links[i]);
    }
    return !detector_is_cancelled(links->detector);
}

bool probe_link_wait(struct probe_link *link, usec deadline)
{
    return !has_failed(link) && probe_link_wait_any(link, 1, deadline);
}

bool probe_link_await_up(struct probe_link *link, usec deadline)
{
    while (!link->is_up && probe_link_wait(link, deadline))
        continue;
    return link->is_up;
}

void probe_link_await_quiet(struct probe_link *link, usec gap)
{
    usec latest = clock_now() + gap + MAX_NOISE_WAIT;
    while (probe_link_wait(link, usec_min(link->received_at + gap, latest)))
        continue;
}

bool probe_link_send(struct probe_link *link, struct span bytes)
{
    usec deadline = clock_now() + REDIAL_TIMEOUT;
    while (!link->is_up || !link_write(link->link, bytes)) {
        if (!probe_link_wait(link, deadline))
            return false;
    }
    buffer_add(&link->sent, bytes);
    if (link->tracker)
        tracker_sent(link->tracker, bytes, false, clock_now());
    return true;
}
