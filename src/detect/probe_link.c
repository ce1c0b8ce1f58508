#include "detect/probe_link.h"

#include <stdlib.h>
#include <string.h>

#include "frame/delimited.h"
#include "link/login/scheme.h"
#include "model/request.h"
#include "output/trace_text.h"
#include "protocol/echo.h"

#define MAX_NOISE_WAIT (200 * MILLISECOND)
#define REDIAL_TIMEOUT (4 * SECOND)

enum {
    MAX_RECEIVED = 64 * 1024
};

void probe_link_open(struct probe_link *link, struct detector *detector,
                     const struct link_config *config)
{
    struct link_config complete = *config;
    if (config->has_password)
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
    link->evidence.symptom = SYMPTOM_NONE;
    link->weighed_size = 0;
}

static bool has_failed(const struct probe_link *link)
{
    return link->problem != LINK_PROBLEM_NONE || link->speaks_telnet;
}

bool probe_link_is_over(const struct probe_link *link)
{
    return has_failed(link) || detector_is_cancelled(link->detector);
}

bool probe_link_has_greeting(const struct probe_link *link, const struct model *model)
{
    return model->greeting.size > 0 &&
           span_find(buffer_span(&link->received.bytes), model->greeting, true) != SPAN_NOT_FOUND;
}

const struct candidate *probe_link_greeter(const struct probe_link *link)
{
    struct candidates all = link->detector->candidates;
    for (const struct candidate *each = all.items; each < all.items + all.count; each++) {
        if (probe_link_has_greeting(link, each->model) ||
            login_greeting_fits(each->model->login, buffer_span(&link->received.bytes)))
            return each;
    }
    return NULL;
}

/* Some links drop each NUL. */
static bool has_only_looped(struct span sent, struct span received)
{
    for (size_t i = 0; i < sent.size && received.size > 0; i++) {
        if (sent.data[i] == received.data[0])
            received = span_after(received, 1);
        else if (sent.data[i] != 0)
            return false;
    }
    return received.size == 0;
}

bool probe_link_is_echo(const struct probe_link *link, struct span frame, struct span payload)
{
    struct span sent = buffer_span(&link->sent);
    if (has_only_looped(sent, buffer_span(&link->received.bytes)))
        return true;
    /* One byte, such as that of the reply "4\r", may well stand in a binary probe. */
    return payload.size > 1 ? echo_is_among(sent, payload)
                            : payload.size > 0 && echo_is_among(sent, payload) &&
                                  span_find(sent, frame, false) != SPAN_NOT_FOUND;
}

bool probe_link_leaves_half_line(const struct probe_link *link, const struct model *model)
{
    const struct line_settings *line = &link->config.line;
    return !model->framing.is_binary &&
           (!span_ends(frame_span(&link->last_sent), model->framing.end) ||
            line->baud != link->last_line.baud || !line_is_same_shape(line, &link->last_line));
}

static bool lacks_only_end(const struct probe_link *link, struct span frame)
{
    struct candidates all = link->detector->candidates;
    for (const struct candidate *each = all.items; each < all.items + all.count; each++) {
        struct span request = request_payload(each->model, frame_span(&each->probe));
        if (echo_is_among(buffer_span(&link->sent), request) &&
            evidence_lacks_only_end(each->model, each->model->probe, request, frame))
            return true;
    }
    return false;
}

static enum symptom symptom_of(const struct probe_link *link, struct span frame,
                               struct unwrapped unwrapped)
{
    bool is_echo = probe_link_is_echo(link, frame, unwrapped.payload);
    if (unwrapped.payload.size == 0)
        return !is_echo && (unwrapped.has_noise || frame.data[0] == 0x00) ? SYMPTOM_UNREADABLE
                                                                          : SYMPTOM_NONE;
    if (is_echo)
        return SYMPTOM_ECHO;
    if (!evidence_is_readable(unwrapped.payload))
        return SYMPTOM_UNREADABLE;
    if (link->sent.size == 0)
        return SYMPTOM_GREETING;
    return lacks_only_end(link, frame) ? SYMPTOM_NO_TERMINATOR : SYMPTOM_OTHER_TEXT;
}

/* The link's evidence, with what has come since the last request. */
static struct evidence evidence_so_far(const struct probe_link *link)
{
    struct framing lines = delimited_with_end((struct framing){.is_text = true}, span_of("\r"));
    struct span unweighed = span_after(buffer_span(&link->received.bytes), link->weighed_size);
    struct evidence best = link->evidence;
    struct evidence heard = {.symptom = SYMPTOM_SILENCE, .request = link->last_sent};
    struct framer framer;
    evidence_weigh(&best, &heard);
    heard.has_parity_errors = link->received.errors.size > 0;
    framer_init(&framer, &lines, WIRE_REPLY);
    while (framer_take(&framer, &unweighed, 0, &heard.reply) ||
           framer_flush(&framer, &heard.reply)) {
        struct span frame = frame_span(&heard.reply);
        heard.symptom = heard.has_parity_errors
                            ? SYMPTOM_UNREADABLE
                            : symptom_of(link, frame, framing_unwrap(&lines, WIRE_REPLY, frame));
        evidence_weigh(&best, &heard);
    }
    return best;
}

static void weigh_received(struct probe_link *link)
{
    link->evidence = evidence_so_far(link);
    link->weighed_size = link->received.bytes.size;
}

/* Text that answers nothing and then a hang-up is a bridge that turns us away. */
static void note_hang_up(struct probe_link *link)
{
    enum symptom symptom = evidence_so_far(link).symptom;
    if (symptom != SYMPTOM_GREETING && symptom != SYMPTOM_OTHER_TEXT)
        return;
    link->evidence.symptom = SYMPTOM_HANG_UP;
    frame_set(&link->evidence.reply, buffer_span(&link->received.bytes));
}

struct detect_failure probe_link_failure(const struct probe_link *link)
{
    static const enum detect_problem by_link[] = {
        [LINK_MISSING] = PROBLEM_MISSING,
        [LINK_DENIED] = PROBLEM_DENIED,
        [LINK_BUSY] = PROBLEM_BUSY,
        [LINK_REFUSED] = PROBLEM_REFUSED,
        [LINK_UNSUPPORTED] = PROBLEM_REFUSED,
        [LINK_UNREACHABLE] = PROBLEM_SILENT,
        [LINK_NEEDS_PASSWORD] = PROBLEM_DENIED,
        [LINK_WRONG_PASSWORD] = PROBLEM_DENIED,
    };
    static const enum detect_problem by_symptom[] = {
        [SYMPTOM_SILENCE] = PROBLEM_SILENT,     [SYMPTOM_GREETING] = PROBLEM_SILENT,
        [SYMPTOM_ECHO] = PROBLEM_LOOPBACK,      [SYMPTOM_OTHER_TEXT] = PROBLEM_UNKNOWN_PROTOCOL,
        [SYMPTOM_UNREADABLE] = PROBLEM_GARBAGE, [SYMPTOM_NO_TERMINATOR] = PROBLEM_UNKNOWN_PROTOCOL,
        [SYMPTOM_STOPPED] = PROBLEM_SILENT,     [SYMPTOM_HANG_UP] = PROBLEM_REFUSED,
    };
    struct detect_failure failure = {
        .is_known = true, .link = link->config, .evidence = evidence_so_far(link)};
    enum symptom symptom = failure.evidence.symptom;
    failure.problem = by_symptom[symptom];
    if (!has_failed(link) || (link->problem == LINK_REFUSED && symptom == SYMPTOM_HANG_UP))
        return failure;
    failure.problem = link->problem == LINK_PROBLEM_NONE ? PROBLEM_GARBAGE : by_link[link->problem];
    failure.cause = link->cause;
    return failure;
}

void probe_link_note_failure(const struct probe_link *link)
{
    struct detect_failure *kept = &link->detector->failure;
    struct detect_failure failure = probe_link_failure(link);
    if (!kept->is_known || failure.problem > kept->problem ||
        (failure.problem == kept->problem && failure.evidence.symptom > kept->evidence.symptom))
        *kept = failure;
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
        if (event->time < link->received_at + MAX_PAUSE_BEFORE_HANG_UP)
            note_hang_up(link);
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
    case LINK_SETUP_RECEIVED:
        link->has_login_reply |= !event->is_unexpected;
        break;
    case LINK_SETUP_SENT:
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
    weigh_received(link);
    frame_set(&link->last_sent, bytes);
    link->sent_at = clock_now();
    link->last_line = link->config.line;
    buffer_add(&link->sent, bytes);
    if (link->tracker)
        tracker_sent(link->tracker, bytes, false, link->sent_at);
    return true;
}
