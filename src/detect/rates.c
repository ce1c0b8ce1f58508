/* The search of a serial port: the documented rates, then the other common ones. */
#include <stdlib.h>

#include "detect/confirm.h"
#include "detect/sweep.h"

/* No further rate is begun after this long, however many models there are. */
#define SEARCH_LIMIT (23 * SECOND)

static const unsigned common_bauds[] = {9600, 19200, 38400, 115200, 57600, 4800, 2400, 1200};

struct attempt {
    struct line_settings line;
    struct lineup lineup;
};

struct plan {
    struct attempt *attempts;
    size_t count;
};

static bool is_same_shape(const struct line_settings *a, const struct line_settings *b)
{
    return a->data_bits == b->data_bits && a->parity == b->parity && a->stop_bits == b->stop_bits;
}

static bool has_shape(const struct candidate *candidate, const void *line)
{
    return !candidate->model->is_network_only && is_same_shape(&candidate->model->line, line);
}

static bool documents(const struct candidate *candidate, const void *context)
{
    const struct line_settings *line = context;
    for (size_t i = 0; i < candidate->model->baud_count; i++) {
        if (candidate->model->bauds[i] == line->baud)
            return has_shape(candidate, line);
    }
    return false;
}

static void plan_add(struct plan *plan, struct search *search, const struct model *model,
                     unsigned baud, candidate_test *takes_part)
{
    struct attempt attempt = {.line = model->line};
    attempt.line.baud = baud;
    attempt.lineup = lineup_filter(&search->arena, search->lineup, takes_part, &attempt.line);
    for (size_t i = 0; i < plan->count; i++) {
        const struct attempt *earlier = &plan->attempts[i];
        if (earlier->line.baud == baud && is_same_shape(&earlier->line, &attempt.line) &&
            earlier->lineup.count == attempt.lineup.count)
            return;
    }
    if (attempt.lineup.count > 0)
        *ARENA_PUSH(&search->arena, plan->attempts, plan->count) = attempt;
}

static void plan_add_for_all(struct plan *plan, struct search *search, unsigned baud)
{
    for (size_t i = 0; i < search->lineup.count; i++)
        plan_add(plan, search, search->lineup.items[i].model, baud, has_shape);
}

/* The more models document a rate, the sooner it is tried. */
static int by_likelihood(const void *left, const void *right)
{
    const struct attempt *a = left;
    const struct attempt *b = right;
    if (a->lineup.count != b->lineup.count)
        return a->lineup.count > b->lineup.count ? -1 : 1;
    return (a->line.baud > b->line.baud) - (a->line.baud < b->line.baud);
}

static struct plan plan_make(struct search *search)
{
    struct plan plan = {0};
    if (search->fixed_baud) {
        plan_add_for_all(&plan, search, search->fixed_baud);
        return plan;
    }
    for (size_t i = 0; i < search->lineup.count; i++) {
        const struct model *model = search->lineup.items[i].model;
        for (size_t j = 0; j < model->baud_count; j++)
            plan_add(&plan, search, model, model->bauds[j], documents);
    }
    if (plan.count > 1)
        qsort(plan.attempts, plan.count, sizeof *plan.attempts, by_likelihood);
    for (size_t i = 0; i < COUNT_OF(common_bauds); i++)
        plan_add_for_all(&plan, search, common_bauds[i]);
    return plan;
}

static void note_skipped(struct search *search, const struct error *reason)
{
    journal_note(&search->journal, reason->message);
    if (search->skipped_count++ == 0)
        search->skipped = *reason;
}

static bool switch_line(struct search *search, struct trial *trial,
                        const struct line_settings *line)
{
    struct error reason;
    trial_forget(trial);
    if (trial->is_up && !link_set_line(trial->link, line, &reason)) {
        note_skipped(search, &reason);
        return false;
    }
    return trial->is_up;
}

/* A unit that listens without answering has taken the other rates for a half-line. No byte ends
 * that at every rate, so it is ended at the likeliest, and other units get time to drop theirs. */
static void end_half_lines(struct search *search, struct trial *trial, const struct attempt *home)
{
    const struct candidate *opener = lineup_order(&search->arena, home->lineup).items;
    journal_note(&search->journal, "Detecting: back to the first rate");
    if (!switch_line(search, trial, &home->line) || !trial_send(trial, frame_span(&opener->probe)))
        return;
    usec deadline = clock_now() + proof_patience(opener->model, opener->model->probe);
    while (trial_wait(trial, deadline))
        continue;
}

/* Changing the rate can itself put a stray byte on a looped line, so the majority decides. */
static void judge(struct search *search, const struct failure *failures, size_t count)
{
    size_t loops = 0;
    for (size_t i = 0; i < count; i++)
        loops += failures[i].problem == PROBLEM_LOOPBACK;
    for (size_t i = 0; i < count; i++) {
        if (loops * 2 <= count || failures[i].problem == PROBLEM_LOOPBACK)
            search_fail(search, &failures[i]);
    }
}

static void follow_plan(struct search *search, struct trial *trial, struct link_config link,
                        const struct plan *plan)
{
    struct failure *failures = arena_array(&search->arena, plan->count, sizeof *failures);
    size_t tried = 0;
    usec limit = clock_now() + SEARCH_LIMIT;
    for (size_t i = 0; i < plan->count && !trial_is_over(trial) && clock_now() < limit; i++) {
        link.line = plan->attempts[i].line;
        if (!switch_line(search, trial, &link.line))
            continue;
        search_announce(search, LINE_TEXT(&link.line), i + 1, plan->count);
        if (sweep(search, trial, &link, plan->attempts[i].lineup))
            return;
        failures[tried++] = failure_of(trial, &link);
    }
    if (tried > 1)
        end_half_lines(search, trial, &plan->attempts[0]);
    judge(search, failures, tried);
}

/* Opens the port with the first attempt that it can be set to, and drops those before that. */
static bool open_port(struct search *search, struct trial *trial, struct link_config *link,
                      struct plan *plan)
{
    for (;; plan->attempts++, plan->count--) {
        link->line = plan->count > 0 ? plan->attempts[0].line : link->line;
        trial_open(trial, &search->journal, link);
        if (trial_await_up(trial, NEVER) || trial->problem != LINK_UNSUPPORTED || plan->count <= 1)
            return trial->is_up;
        note_skipped(search, &trial->trouble);
        trial_close(trial);
    }
}

void search_rates(struct search *search, const struct link_config *port)
{
    struct plan plan = plan_make(search);
    struct link_config link = *port;
    struct trial trial;
    if (open_port(search, &trial, &link, &plan))
        follow_plan(search, &trial, link, &plan);
    if (trial.problem != LINK_PROBLEM_NONE)
        search->failure = failure_of(&trial, &link);
    trial_close(&trial);
}
