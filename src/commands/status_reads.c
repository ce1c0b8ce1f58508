/* Each read is first tried once, the most wanted first, so that the ignored ones delay the others
 * as little as they can. The time that is left goes to retries. The time limit holds only from the
 * first miss on: a slow unit that answers everything is waited for. */
#include "commands/status_reads.h"

#include "output/picture_text.h"

/* With the program's start and end, this is within 10 s. */
#define MAX_DURATION (9400 * MILLISECOND)
/* What a long detection must leave of it. */
#define MIN_DURATION (7 * SECOND)
#define PICTURE_READ_TIMEOUT SECOND

struct status_reads {
    struct job *job;
    usec began_at;
    usec deadline;
    struct order_result *misses; /* one for each request that has got no answer so far */
    size_t miss_count;
};

/* Not if the unit has refused the read that tells whether it has the control. */
static bool may_have(const struct state *state, const struct control *control)
{
    const struct condition *only_if = &control->only_if;
    struct values values = state_values(state);
    enum truth truth = condition_judge(only_if, &values);
    for (size_t i = 0; truth == TRUTH_UNKNOWN && i < only_if->count; i++) {
        if (state_reading(state, only_if->clauses[i].control)->status == READING_UNREAD)
            return true;
    }
    return truth == TRUTH_YES;
}

static bool can_read(const struct state *state, const struct control *control)
{
    struct values values = state_values(state);
    return control->reads.count > 0 && may_have(state, control) &&
           condition_judge(&control->read_needs, &values) != TRUTH_NO;
}

static bool is_worth_reading(const struct state *state, const struct control *control)
{
    return control->poll != POLL_NEVER && can_read(state, control);
}

/* The rest, such as the unit's list of inputs and their names, only improves a label. */
static bool is_shown(const struct model *model, const struct control *control)
{
    for (size_t i = 0; i < model->panel_count; i++) {
        for (size_t j = 0; j < model->panel[i].form_count; j++) {
            if (control_list_has(&model->panel[i].forms[j], control))
                return true;
        }
    }
    return control->role != ROLE_NONE || control_list_has(&model->error_sources, control);
}

static struct order_result *find_miss(const struct status_reads *reads,
                                      const struct control *control)
{
    for (size_t i = 0; i < reads->miss_count; i++) {
        if (control_first_read(reads->misses[i].control) == control_first_read(control))
            return &reads->misses[i];
    }
    return NULL;
}

static bool is_out_of_time(const struct status_reads *reads)
{
    return reads->miss_count > 0 && clock_now() >= reads->deadline;
}

/* Some units answer little else in these states, and each silence takes seconds. */
static bool has_gone_quiet(const struct status_reads *reads)
{
    enum power power = state_power(job_state(reads->job));
    return reads->miss_count > 0 && (power == POWER_LOCKED || power == POWER_WARMING);
}

static void ask(const struct status_reads *reads, const struct control *control, bool is_tried_once,
                struct order_result *result)
{
    struct order order = order_read(control);
    order.fresh_since = reads->began_at;
    order.is_tried_once = is_tried_once;
    order.deadline = reads->miss_count > 0 ? reads->deadline : 0;
    job_call(reads->job, order, result);
}

/* False when the link has failed, which the user is then told. */
static bool read_one(struct status_reads *reads, const struct control *control, bool is_retry)
{
    struct job *job = reads->job;
    struct order_result *miss = find_miss(reads, control);
    bool is_due = miss ? is_retry && miss->control == control : !has_gone_quiet(reads);
    if (!is_due || !is_worth_reading(job_state(job), control) || is_out_of_time(reads))
        return true;
    bool is_power = control == job->connection->model->power;
    bool is_tried_once = !is_retry && !is_power;
    struct order_result result;
    ask(reads, control, is_tried_once, &result);
    if (!miss && status_of(result.outcome) != STATUS_NO_LINK)
        return true;
    if (!miss)
        miss = ARENA_PUSH(&job->arena, reads->misses, reads->miss_count);
    /* Whether the link has failed is not left to one try. */
    if (is_tried_once && job_should_stop(job, &result) && !is_out_of_time(reads))
        ask(reads, control, false, &result);
    /* A retry that was cut short tells less than the first try. */
    if (!miss->control || result.cause.kind != BECAUSE_DEADLINE)
        *miss = result;
    if (!is_power && !job_should_stop(job, &result))
        return true;
    job_report_failure(job, &result);
    return false;
}

static void report_gaps(const struct status_reads *reads)
{
    const struct model *model = reads->job->connection->model;
    for (size_t i = 0; i < reads->miss_count; i++) {
        if (status_of(reads->misses[i].outcome) == STATUS_NO_LINK)
            job_report_failure(reads->job, &reads->misses[i]);
    }
    const struct state *state = job_state(reads->job);
    LOCAL_BUFFER(unasked);
    for (size_t i = 0; i < model->control_count && is_out_of_time(reads); i++) {
        const struct control *control = &model->controls[i];
        if (is_worth_reading(state, control) && is_shown(model, control) &&
            control_first_read(control)->control == control && !find_miss(reads, control) &&
            state_reading(state, control)->tried_at < reads->began_at)
            buffer_add_item(&unasked, ", ", control->name);
    }
    if (unasked.size > 0)
        job_warn(reads->job, "no time was left for %s; 'get' waits longer", buffer_text(&unasked));
}

/* One reason is enough. Some of these reads are guesses, so a miss ends them unreported. */
static void read_picture(const struct status_reads *reads)
{
    struct job *job = reads->job;
    const struct model *model = job->connection->model;
    struct order_result result = {.outcome = OUTCOME_CONFIRMED};
    for (size_t i = 0; i < model->control_count && status_of(result.outcome) != STATUS_NO_LINK;
         i++) {
        const struct control *control = &model->controls[i];
        if (*picture_reasons(job_state(job), reads->began_at).text)
            return;
        if (!picture_depends_on(control) || !can_read(job_state(job), control))
            continue;
        struct order order = order_read(control);
        order.fresh_since = reads->began_at;
        order.is_tried_once = true;
        order.deadline = clock_now() + PICTURE_READ_TIMEOUT;
        job_call(job, order, &result);
    }
}

enum status status_reads_run(struct job *job, usec called_at)
{
    static const struct {
        bool is_shown;
        bool is_retry;
    } rounds[] = {{true, false}, {false, false}, {true, true}, {false, true}};
    const struct model *model = job->connection->model;
    struct status_reads reads = {.job = job, .began_at = clock_now()};
    /* A long --timeout must not use up all the time with one miss. */
    usec least = usec_max(MIN_DURATION, model_timeout(model, NULL) * 3 / 2);
    reads.deadline = usec_max(called_at + MAX_DURATION, reads.began_at + least);
    for (size_t round = 0; round < COUNT_OF(rounds); round++) {
        if (rounds[round].is_retry && reads.miss_count == 0)
            break;
        for (size_t i = 0; i < model->control_count; i++) {
            const struct control *control = &model->controls[i];
            if (is_shown(model, control) == rounds[round].is_shown &&
                !read_one(&reads, control, rounds[round].is_retry))
                return STATUS_NO_LINK;
        }
    }
    report_gaps(&reads);
    /* The JSON has no field for it. */
    if (reads.miss_count == 0 && !options_has(job->options, OPTION_JSON))
        read_picture(&reads);
    return STATUS_DONE;
}
