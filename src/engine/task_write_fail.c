/* A write that was not confirmed: read the unit's state, and then try again, or end with the cause
 * and the model's advice. */
#include "engine/task_internal.h"

#define RETRY_PAUSE (150 * MILLISECOND)
#define BUSY_RETRY_PAUSE SECOND
#define WARM_UP_RETRY_PAUSE (2 * SECOND)
#define MAX_LOCKOUT_PAUSE (5 * SECOND)

enum {
    MAX_STATE_READS = 6
};

/* Whether the advice is about a control that makes `needs` false. */
static bool is_about_blocker(const struct advice *advice, const struct condition *needs,
                             const struct knowledge *known)
{
    for (size_t i = 0; i < needs->count; i++) {
        struct clause clause = needs->clauses[i];
        clause.follows_or = false;
        if (knowledge_judge(known, &(struct condition){&clause, 1}) != TRUTH_NO)
            continue;
        for (size_t j = 0; j < advice->when.count; j++) {
            if (advice->when.clauses[j].control == clause.control)
                return true;
        }
    }
    return false;
}

static const struct advice *find_advice(const struct task *task, bool is_blocked)
{
    const struct model *model = task->known->model;
    const struct control *control = task->order.control;
    /* Any other refusal names its own cause. */
    bool is_vague = model->busy_refusal && model->busy_refusal == model->unknown_refusal;
    if (!is_blocked && ((task->result.outcome == OUTCOME_REFUSED && !is_vague) ||
                        task->result.outcome == OUTCOME_SENT))
        return NULL;
    for (size_t i = 0; i < model->advice_count; i++) {
        const struct advice *advice = &model->advice[i];
        if (knowledge_judge(task->known, &advice->when) == TRUTH_YES &&
            (advice->remedy != control || control->kind == KIND_SECRET) &&
            (!is_blocked || is_about_blocker(advice, &control->needs, task->known)))
            return advice;
    }
    return NULL;
}

/* The likeliest reason why the value that was read back is another one. */
static enum order_cause_kind guess_mismatch(struct task *task)
{
    const struct model *model = task->known->model;
    const struct control *control = task->order.control;
    bool to_on = task_write_is_power_on(task);
    usec lockout = to_on ? model->timing.on_lockout : model->timing.off_lockout;
    task->result.cause.control = task_write_readback_control(task);
    if (control->kind == KIND_STEP || control->is_stepped)
        return BECAUSE_AT_LIMIT;
    if (control->is_saved && control != model->input)
        return BECAUSE_MODE_MAY_FORBID;
    bool is_past_lockout = task->sent_at >= task->submitted_at + lockout;
    if (!task_write_is_power(task) || is_past_lockout ||
        power_of(&task->result.value) == POWER_FAULT)
        return BECAUSE_OTHER_VALUE;
    task->result.cause.lockout = (struct lockout){LOCKOUT_TIMED, to_on, lockout};
    return BECAUSE_MAY_BE_LOCKED_OUT;
}

static enum order_cause_kind find_cause(struct task *task, bool is_blocked)
{
    enum outcome outcome = task->result.outcome;
    task->result.cause = (struct order_cause){
        .refusal = outcome == OUTCOME_REFUSED ? task->reply.refusal : NULL,
        .condition = is_blocked ? &task->order.control->needs : NULL,
        .lockout = task_write_lockout(task),
        .tries = task->sends,
    };
    if (task->result.cause.lockout.kind != LOCKOUT_NONE)
        return BECAUSE_LOCKED_OUT;
    if (is_blocked)
        return BECAUSE_BLOCKED;
    if (outcome == OUTCOME_REFUSED) {
        task->result.cause.control = task->order.control;
        return task->result.has_value ? BECAUSE_OTHER_VALUE : BECAUSE_NONE;
    }
    if (task->result.value.mismatch && task_write_was_received(task)) {
        task->result.cause.control = task_write_readback_control(task);
        return BECAUSE_UNLISTED;
    }
    if (outcome == OUTCOME_SENT)
        return BECAUSE_NO_READ_BACK;
    if (outcome == OUTCOME_NO_ANSWER && task->known->state->health != HEALTH_OK)
        return BECAUSE_LINK_HEALTH;
    if (outcome == OUTCOME_NO_ANSWER && !task_write_was_received(task))
        return BECAUSE_UNACKNOWLEDGED;
    if (task->order.control->kind == KIND_SECRET)
        return BECAUSE_WRONG_PASSWORD;
    return task->was_read_back ? guess_mismatch(task) : BECAUSE_UNPROVEN;
}

static void fail(struct task *task, bool is_blocked)
{
    const struct state *state = task->known->state;
    const struct control *power = state->model->power;
    /* With no value from either read, the acknowledgement may have been our own echo. */
    if (task->result.outcome == OUTCOME_SENT && power &&
        state_reading(state, power)->tried_at > task->sent_at && !state_value(state, power) &&
        !state_unlisted(state, power) && !state_is_unknown_to_unit(state, power))
        task->result.outcome = OUTCOME_NO_ANSWER;
    enum outcome outcome = task->result.outcome;
    enum order_cause_kind cause = find_cause(task, is_blocked);
    task->result.advice = cause == BECAUSE_LOCKED_OUT ? NULL : find_advice(task, is_blocked);
    bool was_ignored = is_blocked && task_write_was_received(task) && outcome != OUTCOME_REFUSED;
    task_finish(task, was_ignored ? OUTCOME_NOT_APPLIED : outcome, cause);
}

/* A unit whose power read has no "warming" still ignores commands for a while after power on. */
static bool should_retry_after_warm_up(const struct task *task, bool is_blocked)
{
    const struct knowledge *known = task->known;
    const struct model *model = known->model;
    bool reports_warming = model->power &&
                           control_choice(model->power, power_word(POWER_WARMING)) &&
                           !state_unlisted(known->state, model->power);
    return state_is_warming(known->state) ||
           (!is_blocked && !reports_warming &&
            known->now < known->state->switched_on_at + model->timing.warm_up);
}

/* A unit whose power read has no "cooling" says standby at once, though an earlier program may have
 * switched it off a moment ago. Or it keeps saying a code that the model lacks. The same goes for
 * "warming" and on. */
static bool may_be_changing_unseen(const struct task *task)
{
    const struct model *model = task->known->model;
    const struct timing *timing = &model->timing;
    bool to_on = task_write_is_power_on(task);
    usec longest = to_on ? usec_max(timing->cooling, timing->on_lockout)
                         : usec_max(timing->warm_up, timing->off_lockout);
    const struct value *unlisted = state_unlisted(task->known->state, model->power);
    bool is_unchanged = unlisted
                            ? value_equal(unlisted, &task->old_value)
                            : state_power(task->known->state) == (to_on ? POWER_STANDBY : POWER_ON);
    return !control_choice(model->power, power_word(to_on ? POWER_COOLING : POWER_WARMING)) &&
           is_unchanged && task->sent_at < task->submitted_at + longest;
}

static bool should_retry_after_lockout(const struct task *task)
{
    return !task->has_seen_warm_up && task->known->state->health == HEALTH_OK &&
           (task->was_locked_out || task_write_lockout(task).kind != LOCKOUT_NONE ||
            may_be_changing_unseen(task));
}

/* The unit may be ready sooner than its model says, so a long lock-out is tested now and then. */
static usec lockout_pause(const struct task *task)
{
    struct lockout lockout = task_write_lockout(task);
    if (lockout.kind == LOCKOUT_TIMED)
        return usec_min(lockout.left, MAX_LOCKOUT_PAUSE);
    return task->reply.refusal && may_be_changing_unseen(task) ? BUSY_RETRY_PAUSE : RETRY_PAUSE;
}

static void retry_or_fail(struct task *task)
{
    bool is_blocked = knowledge_judge(task->known, &task->order.control->needs) == TRUTH_NO;
    bool is_power = task_write_is_power(task);
    bool reads_otherwise = task->result.has_value ||
                           (task->result.value.mismatch && task->result.outcome != OUTCOME_SENT);
    bool may_wait =
        task_may_wait(task) && task->write->is_repeatable &&
        (task->result.outcome != OUTCOME_SENT || (is_power && may_be_changing_unseen(task)));
    bool is_busy =
        task->write->is_repeatable && !is_blocked && !is_power &&
        state_refuses_for_a_moment(task->known->state, task->reply.refusal, task->known->now);
    if (is_busy)
        task_enter_later(task, PHASE_START, BUSY_RETRY_PAUSE);
    else if (may_wait && !is_power && should_retry_after_warm_up(task, is_blocked))
        task_enter_later(task, PHASE_START, WARM_UP_RETRY_PAUSE);
    else if (may_wait && is_power && should_retry_after_lockout(task))
        task_enter_later(task, PHASE_START, lockout_pause(task));
    else if (reads_otherwise && task->result.outcome != OUTCOME_REFUSED &&
             task_write_may_repeat_ignored(task))
        task_enter_later(task, PHASE_START, RETRY_PAUSE);
    else
        fail(task, is_blocked);
}

/* With no acknowledgement, only another read can tell a power code that the model lacks from a
 * reply that comes for everything. */
static bool should_check_input(const struct task *task)
{
    const struct model *model = task->known->model;
    return task->result.outcome == OUTCOME_SENT && task_write_is_power(task) &&
           state_unlisted(task->known->state, model->power) &&
           task->reply.result == EXCHANGE_NO_REPLY_DUE && model->input &&
           model->input->reads.count > 0;
}

void task_write_read_state(struct task *task)
{
    const struct knowledge *known = task->known;
    const struct control *power = known->model->power;
    const struct control *missing =
        knowledge_missing_for(known, &task->order.control->needs, task->sent_at);
    bool is_worth_asking = known->state->health == HEALTH_OK && task->fetches < MAX_STATE_READS;
    if (task->fetches == 0 && power && power->reads.count > 0 &&
        (is_worth_asking || state_reading(known->state, power)->tried_at < task->sent_at))
        task_fetch(task, power, task->sent_at, FETCH_ONE_TRY);
    else if (task->fetches == 1 && should_check_input(task))
        task_fetch(task, known->model->input, task->submitted_at, FETCH_RETRYING);
    else if (missing && is_worth_asking)
        task_fetch(task, missing, task->sent_at, FETCH_ONE_TRY);
    else
        retry_or_fail(task);
}
