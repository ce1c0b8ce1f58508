/* Detection on a serial port: first the baud rates that the models document, then other common
 * ones. */
#include <stdlib.h>

#include "detect/probe_listener.h"

/* No further rate is begun after this long, however many models there are. */
#define MAX_DURATION (23 * SECOND)

static const unsigned common_bauds[] = {9600, 19200, 38400, 115200, 57600, 4800, 2400, 1200};

/* One line setting, and the candidates to probe at it. */
struct line_attempt {
    struct line_settings line;
    struct candidates candidates;
};

struct line_attempts {
    struct line_attempt *items;
    size_t count;
};

static bool is_same_shape(const struct line_settings *a, const struct line_settings *b)
{
    return a->data_bits == b->data_bits && a->parity == b->parity && a->stop_bits == b->stop_bits;
}

static bool documents_baud(const struct model *model, unsigned baud)
{
    for (size_t i = 0; i < model->baud_count; i++) {
        if (model->bauds[i] == baud)
            return true;
    }
    return false;
}

/* Adds an attempt at `baud` with the model's data bits, parity and stop bits, unless it is already
 * listed with the same candidates. */
static void add_attempt(struct line_attempts *attempts, struct detector *detector,
                        const struct model *model, unsigned baud, bool must_be_documented)
{
    struct line_attempt attempt = {.line = model->line};
    attempt.line.baud = baud;
    for (size_t i = 0; i < detector->candidates.count; i++) {
        const struct model *other = detector->candidates.items[i].model;
        if (!other->is_network_only && is_same_shape(&other->line, &model->line) &&
            (!must_be_documented || documents_baud(other, baud)))
            candidates_add(&detector->arena, &attempt.candidates, &detector->candidates.items[i]);
    }
    for (size_t i = 0; i < attempts->count; i++) {
        const struct line_attempt *earlier = &attempts->items[i];
        if (earlier->line.baud == baud && is_same_shape(&earlier->line, &attempt.line) &&
            earlier->candidates.count == attempt.candidates.count)
            return;
    }
    if (attempt.candidates.count > 0)
        *ARENA_PUSH(&detector->arena, attempts->items, attempts->count) = attempt;
}

static void add_baud_for_all(struct line_attempts *attempts, struct detector *detector,
                             unsigned baud)
{
    for (size_t i = 0; i < detector->candidates.count; i++)
        add_attempt(attempts, detector, detector->candidates.items[i].model, baud, false);
}

/* The more models document a rate, the sooner it is tried. */
static int by_likelihood(const void *left, const void *right)
{
    const struct line_attempt *a = left;
    const struct line_attempt *b = right;
    if (a->candidates.count != b->candidates.count)
        return a->candidates.count > b->candidates.count ? -1 : 1;
    return (a->line.baud > b->line.baud) - (a->line.baud < b->line.baud);
}

static struct line_attempts list_attempts(struct detector *detector)
{
    struct line_attempts attempts = {0};
    if (detector->baud) {
        add_baud_for_all(&attempts, detector, detector->baud);
        return attempts;
    }
    for (size_t i = 0; i < detector->candidates.count; i++) {
        const struct model *model = detector->candidates.items[i].model;
        for (size_t j = 0; j < model->baud_count; j++)
            add_attempt(&attempts, detector, model, model->bauds[j], true);
    }
    if (attempts.count > 1)
        qsort(attempts.items, attempts.count, sizeof *attempts.items, by_likelihood);
    for (size_t i = 0; i < COUNT_OF(common_bauds); i++)
        add_baud_for_all(&attempts, detector, common_bauds[i]);
    return attempts;
}

static void note_skipped(struct detector *detector, const struct error *reason)
{
    detector_note(detector, reason->message);
    if (detector->skipped_count++ == 0)
        detector->first_skipped = *reason;
}

static bool set_line(struct probe_link *link, const struct line_settings *line)
{
    struct error reason;
    probe_link_clear(link);
    link->config.line = *line;
    if (link->is_up && !link_set_line(link->link, line, &reason)) {
        note_skipped(link->detector, &reason);
        return false;
    }
    return link->is_up;
}

/* A unit that listens without answering has received the probes at the other rates as garbage with
 * no terminator, which would spoil the next request that anyone sends it. No byte is a terminator
 * at every rate, so one more probe goes out at the likeliest. The wait lets a unit at another rate
 * drop the garbage by itself. */
static void terminate_garbage(struct probe_link *link, const struct line_attempt *likeliest)
{
    const struct candidate *safest =
        candidates_in_probe_order(&link->detector->arena, likeliest->candidates).items;
    detector_note(link->detector, "Detecting: back to the first rate");
    if (!set_line(link, &likeliest->line) || !probe_link_send(link, frame_span(&safest->probe)))
        return;
    usec deadline =
        clock_now() + probe_listener_timeout(safest->model, safest->model->probe, false);
    while (probe_link_wait(link, deadline))
        continue;
}

static bool try_one(struct probe_link *link, struct line_attempts attempts, size_t index,
                    bool is_patient)
{
    detector_announce(link->detector, LINE_TEXT(&link->config.line), index + 1, attempts.count);
    if (probe_round_run(link, attempts.items[index].candidates, is_patient))
        return true;
    probe_link_note_failure(link);
    return false;
}

static void try_each(struct probe_link *link, struct line_attempts attempts)
{
    struct detector *detector = link->detector;
    struct detect_failure loopback = {0};
    size_t loops = 0;
    size_t tried = 0;
    usec limit = clock_now() + MAX_DURATION;
    for (size_t i = 0; i < attempts.count && !probe_link_is_over(link) && clock_now() < limit;
         i++) {
        const struct detect_finding *refuser = &detector->refuser;
        if ((refuser->model && refuser->link.line.baud != attempts.items[i].line.baud) ||
            !set_line(link, &attempts.items[i].line))
            continue;
        bool was_quiet = tried > 0 && detector->failure.evidence.symptom <= SYMPTOM_ECHO;
        if (try_one(link, attempts, i, attempts.count == 1))
            return;
        tried++;
        struct detect_failure failure = probe_link_failure(link);
        if (failure.problem == PROBLEM_LOOPBACK && loops++ == 0)
            loopback = failure;
        /* The first bytes to come may be a slow unit's answer to the last rate's probes. */
        if (was_quiet && failure.evidence.symptom > SYMPTOM_ECHO && !refuser->model &&
            set_line(link, &attempts.items[i - 1].line) && try_one(link, attempts, i - 1, true))
            return;
    }
    if (tried > 1 && !detector->refuser.model)
        terminate_garbage(link, &attempts.items[0]);
    /* On a looped line, a change of rate can add a stray byte, which looks like garbage. So it is a
     * loopback if most rates say so. */
    if (loops * 2 > tried)
        detector->failure = loopback;
}

void detector_try_serial_port(struct detector *detector, struct link_config config)
{
    struct line_attempts attempts = list_attempts(detector);
    struct probe_link link;
    /* Opens the port with the first setting that it supports, and drops those before that. */
    for (;; attempts.items++, attempts.count--) {
        config.line = attempts.count > 0 ? attempts.items[0].line : config.line;
        probe_link_open(&link, detector, &config);
        if (probe_link_await_up(&link, NEVER) || link.problem != LINK_UNSUPPORTED ||
            attempts.count <= 1)
            break;
        note_skipped(detector, &link.cause);
        probe_link_close(&link);
    }
    if (link.is_up)
        try_each(&link, attempts);
    if (link.problem != LINK_PROBLEM_NONE)
        detector->failure = probe_link_failure(&link);
    probe_link_close(&link);
}
