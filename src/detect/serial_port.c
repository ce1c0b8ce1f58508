/* Detection on a serial port: the models' usual baud rates, their other rates, then common ones. */
#include <stdlib.h>

#include "detect/probe_round.h"

/* Beyond the usual rates, none is begun that a dead line would not be through by then. */
#define MAX_DURATION (31 * SECOND)
#define MAX_PATIENT_ROUND (12 * SECOND)

static const unsigned common_bauds[] = {9600, 19200, 38400, 115200, 57600, 4800, 2400, 1200};

/* One line setting, and the candidates to probe at it. */
struct line_attempt {
    struct line_settings line;
    struct candidates candidates;
    size_t usual_count;      /* of those, how many have it as their default */
    size_t documented_count; /* likewise, among their rates */
};

struct line_attempts {
    struct line_attempt *items;
    size_t count;
};

static bool documents_baud(const struct model *model, unsigned baud)
{
    for (size_t i = 0; i < model->baud_count; i++) {
        if (model->bauds[i] == baud)
            return true;
    }
    return false;
}

static bool fits_line(const struct model *model, const struct line_settings *line)
{
    return !model->is_network_only && line_is_same_shape(&model->line, line);
}

/* Lines of text cost little. A binary probe is a risk to other units, so it needs a reason. */
static bool is_tried_at_any_rate(const struct detector *detector, const struct model *model)
{
    return !model->framing.is_binary || model->detect.goes_first || detector->baud ||
           detector->candidates.count == 1;
}

/* Adds an attempt at `baud` with the model's data bits, parity and stop bits, unless it is listed.
 * The candidates that document the rate come first. */
static void add_attempt(struct line_attempts *attempts, struct detector *detector,
                        const struct model *model, unsigned baud)
{
    struct candidates all = detector->candidates;
    struct line_attempt attempt = {.line = model->line};
    attempt.line.baud = baud;
    for (size_t i = 0; i < attempts->count; i++) {
        if (attempts->items[i].line.baud == baud && fits_line(model, &attempts->items[i].line))
            return;
    }
    for (const struct candidate *each = all.items; each < all.items + all.count; each++) {
        if (!fits_line(each->model, &attempt.line) || !documents_baud(each->model, baud))
            continue;
        candidates_add(&detector->arena, &attempt.candidates, each);
        attempt.documented_count++;
        attempt.usual_count += each->model->bauds[0] == baud;
    }
    for (const struct candidate *each = all.items; each < all.items + all.count; each++) {
        if (fits_line(each->model, &attempt.line) && !documents_baud(each->model, baud) &&
            is_tried_at_any_rate(detector, each->model))
            candidates_add(&detector->arena, &attempt.candidates, each);
    }
    if (!model->is_network_only && attempt.candidates.count > 0)
        *ARENA_PUSH(&detector->arena, attempts->items, attempts->count) = attempt;
}

static int most_first(size_t a, size_t b)
{
    return (a < b) - (a > b);
}

static size_t commonness(unsigned baud)
{
    size_t i = 0;
    while (i < COUNT_OF(common_bauds) && common_bauds[i] != baud)
        i++;
    return COUNT_OF(common_bauds) - i;
}

static int by_likelihood(const void *left, const void *right)
{
    const struct line_attempt *a = left;
    const struct line_attempt *b = right;
    int order = most_first(a->usual_count, b->usual_count);
    order = order ? order : most_first(a->documented_count, b->documented_count);
    order = order ? order : most_first(a->candidates.count, b->candidates.count);
    order = order ? order : most_first(commonness(a->line.baud), commonness(b->line.baud));
    return order ? order : most_first(b->line.baud, a->line.baud);
}

static struct line_attempts list_attempts(struct detector *detector)
{
    struct line_attempts attempts = {0};
    for (size_t i = 0; i < detector->candidates.count; i++) {
        const struct model *model = detector->candidates.items[i].model;
        if (detector->baud)
            add_attempt(&attempts, detector, model, detector->baud);
        for (size_t j = 0; !detector->baud && j < model->baud_count; j++)
            add_attempt(&attempts, detector, model, model->bauds[j]);
        for (size_t j = 0; !detector->baud && j < COUNT_OF(common_bauds); j++)
            add_attempt(&attempts, detector, model, common_bauds[j]);
    }
    if (attempts.count > 1)
        qsort(attempts.items, attempts.count, sizeof *attempts.items, by_likelihood);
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

static void try_one(struct probe_link *link, struct line_attempts attempts, size_t index,
                    bool is_patient)
{
    detector_announce(link->detector, LINE_TEXT(&link->config.line), index + 1, attempts.count);
    if (!probe_round_run(link, attempts.items[index].candidates, is_patient))
        probe_link_note_failure(link);
}

static bool is_over(const struct probe_link *link)
{
    return link->detector->finding.model || link->detector->refuser.model ||
           probe_link_is_over(link);
}

static bool has_time_for(struct detector *detector, const struct line_attempt *attempt, usec limit)
{
    if (attempt->usual_count > 0 || detector->baud ||
        clock_now() + probe_round_duration(attempt->candidates, &attempt->line) <= limit)
        return true;
    *ARENA_PUSH(&detector->arena, detector->untried, detector->untried_count) = attempt->line;
    return false;
}

static void try_each(struct probe_link *link, struct line_attempts attempts)
{
    struct detector *detector = link->detector;
    struct detect_failure loopback = {0};
    size_t loops = 0;
    size_t tried = 0;
    size_t previous = 0;
    const struct line_attempt *slow = NULL;
    usec limit = clock_now() + MAX_DURATION;
    for (size_t i = 0; i < attempts.count && !is_over(link); i++) {
        const struct line_attempt *attempt = &attempts.items[i];
        bool was_quiet = tried > 0 && detector->failure.evidence.symptom <= SYMPTOM_ECHO;
        if (has_time_for(detector, attempt, limit) && set_line(link, &attempt->line)) {
            try_one(link, attempts, i, attempts.count == 1);
            struct detect_failure failure = probe_link_failure(link);
            if (failure.problem == PROBLEM_LOOPBACK && loops++ == 0)
                loopback = failure;
            if (was_quiet && failure.evidence.symptom > SYMPTOM_ECHO)
                slow = &attempts.items[previous];
            previous = i;
            tried++;
        }
        /* With the rate given, there is time to wait for a slow unit. */
        if (detector->baud && i > 0 && i + 1 == attempts.count &&
            detector->failure.evidence.symptom <= SYMPTOM_ECHO)
            slow = attempts.items;
        /* The first bytes to come may be a slow unit's answer to the rate before. More often they
         * are junk from a unit at a later one, so the usual rates have their turn first. */
        if (!slow || is_over(link) || (i + 1 < attempts.count && attempt[1].usual_count > 0))
            continue;
        if (clock_now() < limit - MAX_PATIENT_ROUND && set_line(link, &slow->line))
            try_one(link, attempts, (size_t)(slow - attempts.items), true);
        slow = NULL;
    }
    if (attempts.count > 0 && !is_over(link) && set_line(link, &attempts.items[0].line))
        probe_round_end_line(link, attempts.items[0].candidates);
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
    if (link.problem == LINK_UNSUPPORTED && detector->skipped_count > 0)
        link.cause = detector->first_skipped;
    if (link.problem != LINK_PROBLEM_NONE)
        detector->failure = probe_link_failure(&link);
    probe_link_close(&link);
}
