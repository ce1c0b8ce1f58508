/* How a job carries out one order, and tells the user about one that fails. */
#include "commands/common/job.h"
#include "link/login/scheme.h"
#include "output/link_advice.h"
#include "output/outcome_text.h"
#include "output/status_text.h"

/* A wait shorter than this needs no explaining. */
#define QUIET_WAIT (1500 * MILLISECOND)

struct order_wait {
    struct job *job;
    bool is_power_write;
    usec began_at;
    bool has_shown_progress;
};

static bool keep_waiting(void *context)
{
    struct order_wait *waiting = context;
    const struct state *state = job_state(waiting->job);
    usec now = clock_now();
    bool is_warming = state_is_warming(state) || state->is_starting;
    bool is_held_up =
        state->health == HEALTH_WAITING || (waiting->is_power_write && state->health == HEALTH_OK);
    is_held_up |= state->model->busy_refusal && now < state_start_ends_at(state);
    struct cell slow = panel_slow_write(state, now);
    if (*slow.text) {
        job_progress(waiting->job, slow.text, 0, 0);
        waiting->has_shown_progress = true;
    } else if (is_warming || (is_held_up && now > waiting->began_at + QUIET_WAIT)) {
        struct cell power = panel_power(state, now);
        job_progress(waiting->job,
                     is_warming || state_power(state) == POWER_COOLING
                         ? power.text
                         : "Waiting for the projector",
                     0, 0);
        waiting->has_shown_progress = true;
    }
    return !job_is_cancelled(waiting->job);
}

bool job_ask_credentials(const struct job *job, enum login_kind login)
{
    const struct job_user *user = job->user;
    struct link_config *link = &job->connection->link;
    bool lacks_user = login_scheme(login)->takes_user && !*link->user;
    if (!user->leaves_login_to_job || (link->has_password && !lacks_user))
        return false;
    if (lacks_user && (!user->ask_secret(user->context, SECRET_USER_NAME, "Network user name",
                                         link->user, sizeof link->user) ||
                       !*link->user))
        return false;
    link->has_password =
        link->has_password || user->ask_secret(user->context, SECRET_FOR_LOGIN, "Network password",
                                               link->password, sizeof link->password);
    return link->has_password;
}

static bool ask_for_login(struct job *job)
{
    const struct link_config *link = &job->connection->link;
    if (job_state(job)->problem != LINK_NEEDS_PASSWORD || !job_ask_credentials(job, link->login))
        return false;
    session_set_credentials(job->connection->session, link->user, link->password);
    return true;
}

/* Some units demand a password only once a request has gone out. */
static bool may_repeat(const struct order_result *result)
{
    return result->outcome == OUTCOME_NOT_SENT ||
           (result->outcome == OUTCOME_NO_ANSWER && result->kind == ORDER_READ);
}

void job_call(struct job *job, struct order order, struct order_result *result)
{
    struct order_wait waiting = {
        .job = job,
        .is_power_write =
            order.kind == ORDER_WRITE && order.control == job->connection->model->power,
        .began_at = clock_now(),
    };
    order.waits_for_warm_up = true;
    if (job_is_cancelled(job)) {
        *result = (struct order_result){.kind = order.kind,
                                        .control = order.control,
                                        .outcome = OUTCOME_NOT_SENT,
                                        .reason = "cancelled"};
    } else {
        do
            session_call(job->connection->session, &order, result, keep_waiting, &waiting);
        while (may_repeat(result) && ask_for_login(job));
    }
    job->has_written |= order.kind != ORDER_READ && result->outcome != OUTCOME_NOT_SENT;
    memory_wipe(&order, sizeof order);
    if (waiting.has_shown_progress)
        job_progress(job, NULL, 0, 0);
}

bool job_reads_as(struct job *job, const struct control *control, const struct value *value)
{
    struct order_result result;
    if (!control_is_setting(control) || !control_is_readable(control))
        return false;
    job_call(job, order_read(control), &result);
    return result.has_value && value_equal(&result.value, value);
}

bool job_should_stop(struct job *job, const struct order_result *result)
{
    return job_is_cancelled(job) ||
           (status_of(result->outcome) == STATUS_NO_LINK && job_state(job)->health != HEALTH_OK);
}

enum status job_report_failure(struct job *job, const struct order_result *result)
{
    const struct control *remedy = result->advice ? result->advice->remedy : NULL;
    LOCAL_BUFFER(text);
    LOCAL_BUFFER(advice);
    outcome_describe(&text, result);
    if (result->advice)
        buffer_printf(&text, "\n  %s", result->advice->text);
    if (remedy && remedy->kind == KIND_SECRET)
        buffer_printf(&text, " (set %s=-)", remedy->name);
    else if (remedy)
        buffer_printf(&text, " (%s %s)", control_is_pressed(remedy) ? "press" : "get",
                      remedy->name);
    if (status_of(result->outcome) == STATUS_NO_LINK && !job->is_one_of_many)
        link_advice(&advice, job_state(job), "\n  - ");
    if (advice.size > 0)
        buffer_printf(&text, "\n  - %s", buffer_text(&advice));
    job_fail(job, status_of(result->outcome), "%s", buffer_text(&text));
    if (job->user->show_result)
        job->user->show_result(job->user->context, result);
    return status_of(result->outcome);
}
