/* A write after it was sent: read it back, try again if that is safe, and check the state. */
#include "engine/task_facts.h"

#define RETRY_PAUSE (150 * MILLISECOND)
#define SETTLE_POLL (250 * MILLISECOND)
#define SLOW_POLL SECOND
/* No new try begins once the earlier ones have been given this long to settle. */
#define MAX_TOTAL_SETTLE (15 * SECOND)
#define SETTLE_BETWEEN_TRIES SECOND

enum {
    MAX_STATE_CHECKS = 6
};

static bool may_repeat(const struct task *task, const struct line_view *line)
{
    /* Where the state is known to forbid it, more tries would only delay saying so. */
    return task->write->is_repeatable && !task->was_blocked &&
           task->sends < line->model->timing.tries;
}

static bool has_shared_fields(const struct task *task)
{
    const struct pattern *request = &task->write->request;
    for (size_t i = 0; i < request->count; i++) {
        if (request->tokens[i].control && request->tokens[i].control != task->order.control)
            return true;
    }
    return false;
}

static void fail(struct task *task, enum outcome outcome)
{
    task->result.outcome = outcome;
    task_enter(task, PHASE_CHECK_STATE);
}

static void come_back(struct task *task, enum phase phase, usec when)
{
    task->not_before = when;
    task_enter(task, phase);
}

static void verify(struct task *task, const struct line_view *line)
{
    const struct control *control = write_readback_control(task);
    bool is_deaf = line->state->health == HEALTH_WAITING;
    task->result.has_value = task->was_read_back = false;
    if (task->reply.result == EXCHANGE_REFUSED) {
        fail(task, OUTCOME_REFUSED);
    } else if (task->reply.result == EXCHANGE_EMPTY) {
        fail(task, OUTCOME_NOT_APPLIED);
    } else if (!write_was_received(task) && may_repeat(task, line) && !is_deaf &&
               line->state->health != HEALTH_LOOPBACK && task->verifications == 0) {
        /* A try puts the values that share its frame in doubt, so those are read again first. */
        bool can_resend = task->reply.result == EXCHANGE_SILENT && !has_shared_fields(task);
        task_enter(task, can_resend ? PHASE_SEND : PHASE_START);
    } else if (task->reply.result == EXCHANGE_ACK && task->order.control->ack_confirms) {
        task_finish(task, OUTCOME_CONFIRMED, "");
    } else {
        /* With no acknowledgement due, only a later answer shows that anyone is listening. */
        if (!control && task->reply.result == EXCHANGE_NO_REPLY_DUE && line->model->probe)
            control = line->model->probe->control;
        bool expects_answer =
            write_was_received(task) || line->state->health == HEALTH_OK || task->verifications > 0;
        task_enter(task, PHASE_JUDGE);
        if (control)
            task_fetch(task, control, task->verifications++ ? line->now : task->sent_at,
                       expects_answer ? FETCH_RETRYING : FETCH_ONE_TRY);
    }
}

static bool has_worked(const struct task *task, const struct line_view *line,
                       const struct value *value)
{
    const struct control *control = task->order.control;
    struct values values = state_values(line->state);
    enum power power = power_of(value);
    if (control->confirmed_by.count > 0)
        return condition_judge(&control->confirmed_by, &values) == TRUTH_YES;
    if (write_is_power(task, line))
        return write_switches_on(task) ? power == POWER_ON || power == POWER_LOCKED
                                       : power == POWER_STANDBY || power == POWER_COOLING;
    if (control->kind == KIND_STEP)
        return value_is(&task->order.value, "up") ? value->number > task->before.number
                                                  : value->number < task->before.number;
    return value_equal(value, &task->order.value);
}

/* The unit's state explains why the write had no effect. */
static bool is_hopeless(const struct task *task, const struct line_view *line)
{
    struct values values = state_values(line->state);
    struct buffer unwanted = {0};
    bool is_locked_out = write_is_locked_out(&unwanted, task, line);
    buffer_free(&unwanted);
    return is_locked_out || state_power(line->state) == POWER_FAULT ||
           condition_judge(&task->order.control->needs, &values) == TRUTH_NO;
}

/* A unit ignores commands for a moment now and then, as when it adjusts to a signal. One that
 * began to warm up did not ignore it, and its lamp must not be struck again unasked. */
static bool may_repeat_ignored(const struct task *task, const struct line_view *line)
{
    return may_repeat(task, line) && !is_hopeless(task, line) && !task->has_seen_warm_up &&
           task->sends * task->order.control->settle < MAX_TOTAL_SETTLE;
}

static bool may_still_settle(const struct task *task, const struct line_view *line)
{
    const struct control *witness = write_readback_control(task);
    usec settle = state_settle_time(line->state, witness);
    /* Of ten tries, the first and the last get the full time. */
    if (task->sends > 1 && may_repeat_ignored(task, line))
        settle = usec_min(settle, usec_max(witness->settle, SETTLE_BETWEEN_TRIES));
    return !is_hopeless(task, line) && write_was_received(task) &&
           line->now < task->sent_at + settle;
}

static void judge_value(struct task *task, const struct line_view *line, const struct value *value)
{
    bool is_warming =
        write_is_power(task, line) && write_switches_on(task) && power_of(value) == POWER_WARMING;
    task->result.has_value = write_readback_control(task) == task->order.control;
    task->result.value = *value;
    task->was_read_back = true;
    task->has_seen_warm_up |= is_warming;
    if (has_worked(task, line, value))
        task_finish(task, OUTCOME_CONFIRMED,
                    power_of(value) == POWER_LOCKED ? "it now wants its password" : "");
    else if (is_warming && line->now < task->sent_at + line->model->timing.longest_warm_up)
        come_back(task, PHASE_VERIFY, line->now + SLOW_POLL);
    else if (may_still_settle(task, line))
        come_back(task, PHASE_VERIFY,
                  line->now + (write_is_power(task, line) ? 2 : 1) * SETTLE_POLL);
    else
        fail(task, write_was_received(task) ? OUTCOME_NOT_APPLIED : OUTCOME_NO_ANSWER);
}

/* Where the manual does not promise a read, a unit without it has nothing to read back. */
static void judge_without_value(struct task *task, const struct line_view *line)
{
    const struct control *control = task->fetch.control;
    bool was_answered = fetch_was_answered(&task->fetch, line);
    bool may_lack_read =
        (control->read_standing != STANDING_MODEL && control != line->model->power) ||
        (was_answered && state_is_unknown_to_unit(line->state, control));
    bool is_optional = may_lack_read && !state_reading(line->state, control)->has_value &&
                       state_reading(line->state, control)->status != READING_CORRUPT;
    bool is_busy = state_expects_silence(line->state, line->now) ||
                   (line->now < task->sent_at + control->settle && !task->was_blocked);
    bool may_be_starting = !was_answered && task->fetch.since < task->may_be_deaf_until;
    if (may_be_starting ||
        (write_was_received(task) && is_busy && (!was_answered || control->settle > 0)))
        come_back(task, PHASE_VERIFY, line->now + SLOW_POLL);
    else if (!write_was_received(task) || (!was_answered && line->state->health != HEALTH_OK))
        fail(task, OUTCOME_NO_ANSWER);
    else
        fail(task, is_optional    ? OUTCOME_SENT
                   : was_answered ? OUTCOME_NOT_APPLIED
                                  : OUTCOME_NO_ANSWER);
}

static void judge(struct task *task, const struct line_view *line)
{
    const struct value *value =
        write_readback_control(task) ? fetch_value(&task->fetch, line) : NULL;
    bool is_heard = task->fetches == 0 || fetch_was_answered(&task->fetch, line) ||
                    line->state->health == HEALTH_WAITING;
    if (value)
        judge_value(task, line, value);
    else if (write_readback_control(task))
        judge_without_value(task, line);
    else if (!write_was_received(task) || !is_heard)
        fail(task, OUTCOME_NO_ANSWER);
    else if (task->was_blocked)
        fail(task, OUTCOME_NOT_APPLIED);
    else
        task_finish(task, OUTCOME_SENT, "");
}

static void check_state(struct task *task, const struct line_view *line)
{
    const struct control *power = line->model->power;
    const struct control *next = line_unknown_in(line, &task->order.control->needs, task->sent_at);
    bool is_worth_asking = line->state->health == HEALTH_OK && task->fetches < MAX_STATE_CHECKS;
    if (task->fetches == 0 && power && power->reads.count > 0 &&
        (is_worth_asking || state_reading(line->state, power)->tried_at < task->sent_at))
        task_fetch(task, power, task->sent_at, FETCH_ONE_TRY);
    else if (next && is_worth_asking)
        task_fetch(task, next, task->sent_at, FETCH_ONE_TRY);
    else
        task_enter(task, PHASE_CONCLUDE);
}

/* A unit that reports no warm-up ignores commands during one all the same. */
static bool should_outwait_warm_up(const struct task *task, const struct line_view *line,
                                   bool is_blocked)
{
    const struct state *state = line->state;
    const struct timing *timing = &line->model->timing;
    if (!task->order.waits_for_warm_up || write_is_power(task, line) ||
        !task->write->is_repeatable || task->result.outcome == OUTCOME_SENT ||
        line->now > task->submitted_at + timing->longest_warm_up)
        return false;
    bool reports_warming = line->model->power && control_choice(line->model->power, "warming");
    return state_is_warming(state) ||
           (!is_blocked && !reports_warming && line->now < state->switched_on_at + timing->warm_up);
}

static void conclude(struct task *task, const struct line_view *line)
{
    const struct control *control = task->order.control;
    struct order_result *result = &task->result;
    struct values values = state_values(line->state);
    bool is_blocked = condition_judge(&control->needs, &values) == TRUTH_NO;
    if (should_outwait_warm_up(task, line, is_blocked)) {
        come_back(task, PHASE_START, line->now + 2 * SLOW_POLL);
        return;
    }
    /* With no read-back, the state check is the only sign that more than an echo is there. */
    if (result->outcome == OUTCOME_SENT && line->model->power &&
        state_reading(line->state, line->model->power)->tried_at > task->sent_at &&
        !state_value(line->state, line->model->power) &&
        !state_is_unknown_to_unit(line->state, line->model->power))
        result->outcome = OUTCOME_NO_ANSWER;
    /* It answers and has another value, so the write was ignored or lost. */
    if (result->has_value && may_repeat_ignored(task, line)) {
        come_back(task, PHASE_START, line->now + RETRY_PAUSE);
        return;
    }
    task_finish_explained(task, line, is_blocked);
}

void task_advance_verdict(struct task *task, const struct line_view *line)
{
    if (task->phase == PHASE_VERIFY)
        verify(task, line);
    else if (task->phase == PHASE_JUDGE)
        judge(task, line);
    else if (task->phase == PHASE_CHECK_STATE)
        check_state(task, line);
    else
        conclude(task, line);
}
