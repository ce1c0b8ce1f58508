/* A write after it was sent: check its reply, then read it back until the value has settled. */
#include "engine/task_internal.h"

#include "model/other_codes.h"

#define SETTLE_POLL (250 * MILLISECOND)
#define SLOW_POLL SECOND
/* No new try begins once the earlier ones have been given this long to settle. */
#define MAX_TOTAL_SETTLE (15 * SECOND)
#define SETTLE_BETWEEN_TRIES SECOND
/* How long a unit that took a power off gets to confirm it. */
#define POWER_OFF_WAIT (2 * SECOND)

bool task_write_was_received(const struct task *task)
{
    return task->reply.result == EXCHANGE_ACK || task->reply.result == EXCHANGE_NO_REPLY_DUE;
}

bool task_write_is_power(const struct task *task)
{
    return task->order.control == task->known->model->power;
}

bool task_write_is_power_on(const struct task *task)
{
    return task_write_is_power(task) && value_is(&task->order.value, "on");
}

bool task_write_took_power_off(const struct task *task)
{
    /* Where no acknowledgement is due, the unit must have been answering just before. */
    bool was_heard = task->reply.result == EXCHANGE_ACK ||
                     (task->reply.result == EXCHANGE_NO_REPLY_DUE && task->was_line_good);
    return was_heard && task->order.kind == ORDER_WRITE && task_write_is_power(task) &&
           !task_write_is_power_on(task) && !task->was_locked_out;
}

const struct control *task_write_readback_control(const struct task *task)
{
    const struct control *control = task->order.control;
    if (control->confirmed_by.count > 0) {
        const struct control *other = control->confirmed_by.clauses[0].control;
        return other->reads.count > 0 && !task->was_confirmed_before ? other : NULL;
    }
    bool can_compare = control->kind != KIND_STEP || task->has_old_value;
    return control->reads.count > 0 && can_compare ? control : NULL;
}

struct lockout task_write_lockout(const struct task *task)
{
    if (!task_write_is_power(task))
        return (struct lockout){.kind = LOCKOUT_NONE};
    return state_find_lockout(task->known->state, task_write_is_power_on(task), task->known->now);
}

static bool state_forbids_write(const struct task *task)
{
    return task_write_lockout(task).kind != LOCKOUT_NONE ||
           state_power(task->known->state) == POWER_FAULT ||
           knowledge_judge(task->known, &task->order.control->needs) == TRUTH_NO;
}

/* Where the state was known to forbid the write, more tries would only delay saying so. */
static bool may_repeat(const struct task *task)
{
    return task->write->is_repeatable && !task->was_blocked &&
           task->sends < task->known->model->timing.tries;
}

/* A unit ignores commands for a moment now and then, as when it adjusts to a signal. But one that
 * began to warm up did take the power on, and its lamp must not be struck again unasked. */
bool task_write_may_repeat_ignored(const struct task *task)
{
    return may_repeat(task) && !state_forbids_write(task) && !task->has_seen_warm_up &&
           task->sends * task->order.control->settle < MAX_TOTAL_SETTLE;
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

void task_write_end_unconfirmed(struct task *task, enum outcome outcome)
{
    task->result.outcome = task->reply.result == EXCHANGE_REFUSED ? OUTCOME_REFUSED : outcome;
    /* The refusal may have had another cause, so a later try starts with the usual code. */
    if (task->result.outcome == OUTCOME_REFUSED)
        task->code_place = 0;
    task_enter(task, PHASE_READ_STATE);
}

static void begin_read_back(struct task *task)
{
    const struct knowledge *known = task->known;
    const struct control *control = task_write_readback_control(task);
    /* With no acknowledgement due, only a later answer shows that anyone is listening. */
    if (!control && task->reply.result == EXCHANGE_NO_REPLY_DUE && known->model->probe)
        control = known->model->probe->control;
    bool expects_answer =
        task_write_was_received(task) || known->state->health == HEALTH_OK || task->read_backs > 0;
    task_enter(task, PHASE_READ_BACK);
    if (control)
        task_fetch(task, control, task->read_backs++ ? known->now : task->sent_at,
                   expects_answer ? FETCH_RETRYING : FETCH_ONE_TRY);
}

/* Only a read can tell whether a refusal meant "it is so already", or where the steps ended. */
static bool reads_back_refusal(const struct task *task)
{
    const struct control *control = task->order.control;
    return control->is_stepped || refusal_list_has(&control->already_so, task->reply.refusal);
}

/* Whether a refused choice has a further code, which the unit may know it by. */
static bool has_further_code(const struct task *task)
{
    struct value value = task->order.value;
    struct values unit = state_last_values(task->known->state);
    return task->order.control->other_code_count > 0 && value.choice && !task->was_blocked &&
           other_codes_pick(&value, task->order.control, task->code_place + 1, &unit);
}

/* A write that is still settling comes back here for each further read-back. */
void task_write_check_reply(struct task *task)
{
    enum exchange_result reply = task->reply.result;
    const struct knowledge *known = task->known;
    enum health health = known->state->health;
    bool may_resend = !task_write_was_received(task) && may_repeat(task) && task->read_backs == 0;
    task->result.has_value = task->was_read_back = false;
    task->result.value.mismatch = MISMATCH_NONE;
    if (reply == EXCHANGE_REFUSED &&
        (knowledge_has_replaced(known, &task->order.control->writes, task->write) ||
         (task->write == known->to_resend && !task->order.control->is_dangerous))) {
        task_enter(task, PHASE_START);
    } else if (reply == EXCHANGE_REFUSED && has_further_code(task)) {
        task->code_place++;
        task_enter(task, PHASE_START);
    } else if (reply == EXCHANGE_REFUSED) {
        if (reads_back_refusal(task))
            begin_read_back(task);
        else
            task_write_end_unconfirmed(task, OUTCOME_REFUSED);
    } else if (reply == EXCHANGE_EMPTY) {
        task_write_end_unconfirmed(task, OUTCOME_NOT_APPLIED);
    } else if (may_resend && health == HEALTH_WAITING && known->now < known->state->deaf_until) {
        task_enter_later(task, PHASE_START, SLOW_POLL);
    } else if (may_resend && health != HEALTH_WAITING && health != HEALTH_LOOPBACK) {
        /* Sending made the values that share its frame stale, so those are read again first. */
        bool can_resend = reply == EXCHANGE_SILENT && !has_shared_fields(task);
        task_enter(task, can_resend ? PHASE_ENCODE : PHASE_START);
    } else if (reply == EXCHANGE_ACK && task->order.control->ack_confirms) {
        task_finish(task, OUTCOME_CONFIRMED, BECAUSE_NONE);
    } else {
        begin_read_back(task);
    }
}

static bool has_worked(const struct task *task, const struct value *value)
{
    const struct control *control = task->order.control;
    enum power power = power_of(value);
    if (control->confirmed_by.count > 0)
        return knowledge_judge(task->known, &control->confirmed_by) == TRUTH_YES;
    if (task_write_is_power(task))
        return task_write_is_power_on(task) ? power == POWER_ON || power == POWER_LOCKED
                                            : power == POWER_STANDBY || power == POWER_COOLING;
    if (control->kind == KIND_STEP)
        return value_is(&task->order.value, "up") ? value->number > task->old_value.number
                                                  : value->number < task->old_value.number;
    return value_equal(value, &task->order.value);
}

static bool may_still_settle(const struct task *task)
{
    const struct control *control = task_write_readback_control(task);
    usec settle = state_settle_time(task->known->state, control);
    /* Only the first try and the last get the full time, or ten tries would take too long. */
    if (task->sends > 1 && task_write_may_repeat_ignored(task))
        settle = usec_min(settle, usec_max(control->settle, SETTLE_BETWEEN_TRIES));
    return !state_forbids_write(task) && task_write_was_received(task) &&
           task->known->now < task->sent_at + settle;
}

/* A setting that reads as an unlisted code does not have the value that was written. But a power
 * state that the model lacks may be a kind of on, or a new one a kind of cooling. */
static bool proves_nothing(const struct task *task, const struct value *value)
{
    if (!value->mismatch || !task_write_is_power(task))
        return value->mismatch && !control_is_setting(task->order.control);
    return task_write_is_power_on(task) || !value_equal(value, &task->old_value);
}

/* `value` may be an unlisted one. */
static void judge_value(struct task *task, const struct value *value)
{
    const struct knowledge *known = task->known;
    bool is_warming = task_write_is_power_on(task) && power_of(value) == POWER_WARMING;
    task->result.has_value =
        !value->mismatch && task_write_readback_control(task) == task->order.control;
    task->result.value = *value;
    task->was_read_back = true;
    task->has_seen_warm_up |= is_warming;
    bool is_near = value_may_round_to(&task->order.value, value, task->order.control) &&
                   !task->was_blocked && task_write_was_received(task);
    task->result.cause.wanted = task->order.value.number;
    if (!value->mismatch && has_worked(task, value))
        task_finish(task, OUTCOME_CONFIRMED,
                    power_of(value) == POWER_LOCKED ? BECAUSE_NOW_LOCKED : BECAUSE_NONE);
    else if (is_near && task->has_old_value && !value_equal(value, &task->old_value))
        task_finish(task, OUTCOME_CONFIRMED, BECAUSE_ROUNDED);
    else if (is_warming && known->now < task->sent_at + known->model->timing.longest_warm_up)
        task_enter_later(task, PHASE_CHECK_REPLY, SLOW_POLL);
    else if (may_still_settle(task))
        task_enter_later(task, PHASE_CHECK_REPLY,
                         (task_write_is_power(task) ? 2 : 1) * SETTLE_POLL);
    else if (is_near)
        task_finish(task, OUTCOME_SENT, BECAUSE_MAY_BE_ROUNDED);
    else if (!task_write_was_received(task))
        task_write_end_unconfirmed(task, OUTCOME_NO_ANSWER);
    else
        task_write_end_unconfirmed(task, proves_nothing(task, value) ? OUTCOME_SENT
                                                                     : OUTCOME_NOT_APPLIED);
}

/* The unit has never given this value, and either the manual does not promise the read or the unit
 * refuses it as an unknown command. */
static bool unit_may_lack_read(const struct task *task, bool was_answered)
{
    const struct state *state = task->known->state;
    const struct control *control = task->fetch.control;
    const struct reading *reading = state_reading(state, control);
    bool is_unpromised = control->read_standing != STANDING_MODEL && control != state->model->power;
    return (is_unpromised || (was_answered && state_is_unknown_to_unit(state, control))) &&
           !reading->has_value && reading->status != READING_CORRUPT && !control->is_stepped;
}

/* Many units stop answering in standby, or refuse every read there. */
static void judge_unread_power_off(struct task *task)
{
    const struct knowledge *known = task->known;
    if (known->now < task->sent_at + POWER_OFF_WAIT)
        task_enter_later(task, PHASE_CHECK_REPLY, SLOW_POLL);
    else
        task_finish_switched_off(task, fetch_was_answered(&task->fetch) ? BECAUSE_OFF_AND_REFUSING
                                                                        : BECAUSE_OFF_AND_SILENT);
}

/* The power could not be read back, and the line itself is not to blame. */
static bool is_unread_power_off(const struct task *task)
{
    const struct state *state = task->known->state;
    return task_write_took_power_off(task) && state->health != HEALTH_LOOPBACK &&
           (state_refuses_for_now(state, task->fetch.control) ||
            state_reading(state, task->fetch.control)->status == READING_SILENT);
}

static void judge_missing_value(struct task *task)
{
    const struct knowledge *known = task->known;
    usec settle = task->fetch.control->settle;
    bool was_answered = fetch_was_answered(&task->fetch);
    bool was_received = task_write_was_received(task);
    /* The expected silence may have ended just after the read that was missed in it. */
    bool is_busy = state_expects_silence(known->state, known->now) ||
                   known->state->health == HEALTH_WAITING ||
                   (known->now < task->sent_at + settle && !task->was_blocked);
    bool may_be_starting = !was_answered && task->fetch.since < task->may_be_deaf_until;
    if (may_be_starting || (was_received && is_busy && (!was_answered || settle > 0)))
        task_enter_later(task, PHASE_CHECK_REPLY, SLOW_POLL);
    else if (!was_received || (!was_answered && known->state->health != HEALTH_OK))
        task_write_end_unconfirmed(task, OUTCOME_NO_ANSWER);
    else if (unit_may_lack_read(task, was_answered))
        task_write_end_unconfirmed(task, OUTCOME_SENT);
    else
        task_write_end_unconfirmed(task, was_answered ? OUTCOME_NOT_APPLIED : OUTCOME_NO_ANSWER);
}

/* For a write with nothing to read back, such as a key. Any fetch was only of the probe. */
static void judge_by_reply(struct task *task)
{
    bool is_listening = task->fetches == 0 || fetch_was_answered(&task->fetch) ||
                        task->known->state->health == HEALTH_WAITING;
    if (!task_write_was_received(task) || !is_listening)
        task_write_end_unconfirmed(task, OUTCOME_NO_ANSWER);
    else if (task->was_blocked)
        task_write_end_unconfirmed(task, OUTCOME_NOT_APPLIED);
    else
        task_finish(task, OUTCOME_SENT, BECAUSE_NONE);
}

void task_write_judge_read_back(struct task *task)
{
    if (!task_write_readback_control(task))
        judge_by_reply(task);
    else if (fetch_value(&task->fetch) && task->order.control->is_stepped)
        task_write_judge_step(task, fetch_value(&task->fetch));
    else if (fetch_value(&task->fetch))
        judge_value(task, fetch_value(&task->fetch));
    else if (fetch_unlisted(&task->fetch))
        judge_value(task, fetch_unlisted(&task->fetch));
    else if (is_unread_power_off(task))
        judge_unread_power_off(task);
    else
        judge_missing_value(task);
}
