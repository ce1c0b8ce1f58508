/* A write of a slider that moves only by steps. Each step is read back before the next goes out. */
#include "engine/task_internal.h"

#include <math.h>

#define SETTLE_POLL (100 * MILLISECOND)
/* A value that has stood still for this long after a step has stopped moving. */
#define MIN_SETTLE (300 * MILLISECOND)

static void keep_value(struct task *task, const struct value *value)
{
    task->result.has_value = task->was_read_back = true;
    task->result.value = *value;
}

static void stop(struct task *task, enum order_cause_kind cause)
{
    task->result.cause.control = task->order.control;
    task_finish(task, OUTCOME_NOT_APPLIED, cause);
}

/* `stride` is how far the last step moved the value, and 0 before the first. */
static void go_on_from(struct task *task, const struct value *value, double stride)
{
    double left = task->order.value.number - value->number;
    keep_value(task, value);
    task->old_value = *value;
    task->lost_steps = 0;
    if (value_equal(value, &task->order.value))
        task_finish(task, OUTCOME_CONFIRMED, BECAUSE_NONE);
    else if (task->is_superseded)
        task_finish(task, OUTCOME_REPLACED, BECAUSE_NONE);
    else if (!value_is_number(value, task->order.control))
        stop(task, BECAUSE_OTHER_VALUE);
    else if (left * stride < 0 || 2 * fabs(left) <= fabs(stride))
        stop(task, BECAUSE_BETWEEN_STEPS);
    else
        task_enter(task, PHASE_ENCODE);
}

void task_write_begin_steps(struct task *task, const struct value *value)
{
    go_on_from(task, value, 0);
}

void task_write_judge_step(struct task *task, const struct value *value)
{
    const struct control *control = task->order.control;
    double stride = value->number - task->old_value.number;
    bool was_refused = task->reply.result == EXCHANGE_REFUSED;
    bool was_received = task_write_was_received(task);
    keep_value(task, value);
    if (stride * task->write->step > 0 || !value_is_number(value, control))
        go_on_from(task, value, stride);
    else if (!value_equal(value, &task->old_value))
        stop(task, BECAUSE_OTHER_VALUE); /* it wrapped around, or a remote is in use too */
    else if (!was_refused &&
             task->known->now < task->sent_at + usec_max(control->settle, MIN_SETTLE))
        task_enter_later(task, PHASE_CHECK_REPLY, SETTLE_POLL);
    else if (!was_refused && !was_received && ++task->lost_steps < task->known->model->timing.tries)
        task_enter(task, PHASE_ENCODE); /* the read has shown that the step never arrived */
    else
        task_write_end_unconfirmed(task, was_received ? OUTCOME_NOT_APPLIED : OUTCOME_NO_ANSWER);
}
