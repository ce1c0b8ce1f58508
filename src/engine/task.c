/* What all tasks have in common, and the whole of a raw order. */
#include "engine/task_internal.h"

#include <stdlib.h>

#include "model/request.h"

struct task *task_new(const struct knowledge *known, uint64_t id, const struct order *order,
                      usec now)
{
    static const enum task_phase first_phases[] = {
        [ORDER_READ] = PHASE_READ_PREREQUISITES,
        [ORDER_WRITE] = PHASE_START,
        [ORDER_RAW] = PHASE_SEND,
    };
    struct task *task = xcalloc(1, sizeof *task);
    task->known = known;
    task->order = *order;
    task->order.deadline = order->deadline ? order->deadline : NEVER;
    task->result = (struct order_result){.id = id, .kind = order->kind, .control = order->control};
    task->submitted_at = now;
    task->not_before = LONG_AGO;
    task->phase = first_phases[order->kind];
    task->frame = order->raw;
    return task;
}

void task_free(struct task *task)
{
    state_free(task->final_state);
    memory_wipe(task, sizeof *task);
    free(task);
}

bool task_expires_if_delayed(const struct task *task)
{
    const struct order *order = &task->order;
    /* A step is not dropped for the time that it took to learn that the unit lacks its read. */
    bool lacks_read = task->fetch.control == order->control && task->fetch.misses.count > 0 &&
                      task->fetch.effort == FETCH_ONE_TRY;
    return order->kind == ORDER_WRITE && !order->waits_for_warm_up && task->sends == 0 &&
           !lacks_read && (order->control->kind == KIND_KEY || order->control->kind == KIND_STEP);
}

bool task_may_wait(const struct task *task)
{
    const struct timing *timing = &task->known->model->timing;
    usec limit = usec_max(timing->longest_warm_up, timing->off_lockout);
    if (task_write_is_power_on(task))
        limit = usec_max(limit, usec_max(2 * timing->cooling, timing->on_lockout));
    return task->order.waits_for_warm_up && task->known->now < task->submitted_at + limit;
}

void task_enter(struct task *task, enum task_phase phase)
{
    task->phase = phase;
    task->fetches = 0;
}

void task_enter_later(struct task *task, enum task_phase phase, usec delay)
{
    task->not_before = task->known->now + delay;
    task_enter(task, phase);
}

void task_postpone(struct task *task, usec delay)
{
    task->submitted_at += delay;
    task_enter_later(task, PHASE_ENCODE, delay);
}

void task_fetch(struct task *task, const struct control *control, usec since,
                enum fetch_effort effort)
{
    task->fetch = fetch_begin(task->known, control, since,
                              task->order.is_tried_once ? FETCH_ONE_TRY : effort);
    task->is_fetching = true;
    task->fetches++;
}

void task_finish(struct task *task, enum outcome outcome, enum order_cause_kind cause)
{
    task->phase = PHASE_DONE;
    task->is_fetching = false;
    task->result.outcome = outcome;
    task->result.cause.kind = cause;
    if (cause == BECAUSE_NONE)
        return;
    /* The next request may go out, and make values stale, before the result is handed over. */
    task->final_state = state_new(task->known->model);
    state_copy(task->final_state, task->known->state);
}

void task_finish_switched_off(struct task *task, enum order_cause_kind cause)
{
    task->result.has_value = false;
    task_finish(task, OUTCOME_SENT, cause);
}

void task_abandon(struct task *task, enum order_cause_kind cause)
{
    if (task->phase == PHASE_DONE)
        return;
    /* Without an acknowledgement, the request may have been lost with the link. */
    if (cause == BECAUSE_LINK_DOWN && task->reply.result == EXCHANGE_ACK &&
        task_write_took_power_off(task))
        task_finish_switched_off(task, BECAUSE_OFF_AND_UNREACHABLE);
    else
        task_finish(task, task->sends > 0 ? OUTCOME_NO_ANSWER : OUTCOME_NOT_SENT, cause);
}

void task_finish_with_value(struct task *task, const struct value *value)
{
    task->result.has_value = true;
    task->result.value = *value;
    task_finish(task, OUTCOME_CONFIRMED, BECAUSE_NONE);
}

void task_finish_unread(struct task *task)
{
    const struct knowledge *known = task->known;
    const struct control *control = task->fetch.control;
    const struct reading *reading = state_reading(known->state, control);
    enum health health = known->state->health;
    bool was_answered = fetch_was_answered(&task->fetch);
    task->result.cause.refusal = was_answered ? reading->refusal : NULL;
    enum outcome denied = task->result.cause.refusal ? OUTCOME_REFUSED : OUTCOME_NO_VALUE;
    if (fetch_unlisted(&task->fetch)) {
        task->result.cause.control = control;
        task->result.value = reading->value;
        task_finish(task, denied, BECAUSE_UNLISTED);
    } else if (knowledge_judge(known, &control->read_needs) == TRUTH_NO) {
        task->result.cause.condition = &control->read_needs;
        task_finish(task, denied, BECAUSE_BLOCKED);
    } else if (was_answered) {
        task_finish(task, denied, BECAUSE_NONE);
    } else if (reading->status == READING_CORRUPT && health != HEALTH_GARBAGE) {
        task_finish(task, OUTCOME_NO_ANSWER, BECAUSE_CORRUPT_VALUE);
    } else {
        task_finish(task, OUTCOME_NO_ANSWER,
                    health == HEALTH_OK ? BECAUSE_READ_IGNORED : BECAUSE_LINK_HEALTH);
    }
}

bool task_finish_if_lacking(struct task *task, enum outcome outcome)
{
    const struct condition *only_if = &task->order.control->only_if;
    if (knowledge_judge(task->known, only_if) != TRUTH_NO)
        return false;
    task->result.cause.condition = only_if;
    task_finish(task, outcome, BECAUSE_UNIT_LACKS_IT);
    return true;
}

static void finish_raw(struct task *task)
{
    enum exchange_result result = task->reply.result;
    if (result == EXCHANGE_REFUSED) {
        task->result.cause.refusal = task->reply.refusal;
        task_finish(task, OUTCOME_REFUSED, BECAUSE_NONE);
    } else if (result == EXCHANGE_EMPTY) {
        task_finish(task, OUTCOME_NO_VALUE, BECAUSE_ONLY_ECHOED);
    } else if (result == EXCHANGE_NO_REPLY_DUE || exchange_was_answered(&task->reply)) {
        task_finish(task, OUTCOME_SENT, BECAUSE_NONE);
    } else {
        task_finish(task, OUTCOME_NO_ANSWER,
                    result == EXCHANGE_CORRUPT ? BECAUSE_CORRUPT_REPLY : BECAUSE_LINK_HEALTH);
    }
}

static void advance(struct task *task)
{
    if (task->order.kind == ORDER_RAW)
        finish_raw(task);
    else if (task->order.kind == ORDER_READ)
        task_read_advance(task);
    else if (task->phase < PHASE_SEND)
        task_write_prepare(task);
    else if (task->phase == PHASE_CHECK_REPLY)
        task_write_check_reply(task);
    else if (task->phase == PHASE_READ_BACK)
        task_write_judge_read_back(task);
    else
        task_write_read_state(task);
}

/* False when the fetch has nothing more to send. */
static bool plan_fetch(struct task *task)
{
    const struct knowledge *known = task->known;
    task->command = fetch_next(&task->fetch);
    if (!task->command)
        return false;
    task->is_routine = task->order.is_routine ||
                       task->command != knowledge_read_command(known, task->fetch.control) ||
                       (task->phase != PHASE_READ_VALUES && task->phase != PHASE_READ_BACK);
    return request_encode(&task->frame, known->model, task->command, NULL, NULL, NULL);
}

bool task_plan(struct task *task)
{
    while (task->phase != PHASE_DONE && task->not_before <= task->known->now) {
        if (task->is_fetching && plan_fetch(task))
            return true;
        task->is_fetching = task->is_routine = false;
        if (task->phase == PHASE_SEND)
            return true;
        advance(task);
    }
    return false;
}

void task_observe(struct task *task, const struct exchange *exchange)
{
    if (task->is_fetching) {
        fetch_observe(&task->fetch, exchange);
    } else if (task->phase == PHASE_SEND) {
        task->reply = *exchange;
        task_enter(task, PHASE_CHECK_REPLY);
    }
}
