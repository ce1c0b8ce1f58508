/* A read: first its prerequisites, then the value itself. */
#include "engine/task_internal.h"

#include "model/unit_errors.h"

#define BUSY_PAUSE (500 * MILLISECOND)

/* Whether the last fetch failed only because the unit is starting or changing its signal. */
static bool is_busy(const struct task *task)
{
    const struct knowledge *known = task->known;
    const struct state *state = known->state;
    const struct control *control = task->fetch.control;
    if (!fetch_was_answered(&task->fetch))
        return state->health == HEALTH_WAITING && known->now < state->deaf_until;
    return state_refuses_for_a_moment(state, state_reading(state, control)->refusal, known->now) &&
           knowledge_judge(known, &control->read_needs) != TRUTH_NO;
}

static void finish_unless_busy(struct task *task)
{
    if (!task_may_wait(task) || task->order.is_tried_once || !is_busy(task)) {
        task_finish_unread(task);
        return;
    }
    task->try_began_at = task->known->now + BUSY_PAUSE;
    task_enter_later(task, PHASE_READ_PREREQUISITES, BUSY_PAUSE);
}

static bool link_has_failed(const struct task *task)
{
    return task->fetches > 0 && !fetch_was_answered(&task->fetch) &&
           task->known->state->health != HEALTH_OK;
}

/* Without the unit's list of inputs, a report would ask for the name of each one that the protocol
 * allows, and PJLink allows 210. */
static bool is_needless_guess(const struct task *task)
{
    const struct control *control = task->order.control;
    return task->order.is_routine && control->is_hidden &&
           knowledge_judge(task->known, &control->only_if) == TRUTH_UNKNOWN;
}

static void read_prerequisites(struct task *task, usec since)
{
    const struct control *missing = knowledge_prerequisite(task->known, task->order.control, since);
    if (link_has_failed(task))
        finish_unless_busy(task);
    else if (missing && task->fetches < MAX_PREREQUISITES)
        task_fetch(task, missing, since, FETCH_RETRYING);
    else if (is_needless_guess(task))
        task_finish(task, OUTCOME_NO_VALUE, BECAUSE_NONE);
    else if (!task_finish_if_lacking(task, OUTCOME_NO_VALUE))
        task_enter(task, PHASE_READ_VALUES);
}

static void read_value(struct task *task, usec since)
{
    if (task->fetches == 0)
        task_fetch(task, task->order.control, since, FETCH_RETRYING);
    else if (fetch_value(&task->fetch))
        task_finish_with_value(task, fetch_value(&task->fetch));
    else
        finish_unless_busy(task);
}

/* The power's read may report a fault, as a state or as "%1POWR=ERR4", that no [error] section
 * tests for. So it is read before saying "none", and again if its refusal may be what hides the
 * errors. */
static bool must_read_power(const struct task *task)
{
    const struct model *model = task->known->model;
    const struct value *errors = state_value(task->known->state, model->errors);
    if (task->fetches != model->error_sources.count || !model->power ||
        model->power->reads.count == 0)
        return false;
    if (errors)
        return errors->number == 0;
    return state_refuses_for_now(task->known->state, model->power);
}

/* One that has not been asked since `since`, and that the unit can answer for now. Else NULL. */
static const struct control *unread_sensor(const struct knowledge *known, usec since)
{
    for (size_t i = 0; i < known->model->control_count; i++) {
        const struct control *control = &known->model->controls[i];
        if (unit_errors_is_sensor(control) &&
            state_reading(known->state, control)->tried_at < since &&
            knowledge_judge(known, &control->only_if) != TRUTH_NO &&
            knowledge_judge(known, &control->read_needs) != TRUTH_NO)
            return control;
    }
    return NULL;
}

/* The list of errors has no request of its own. The state derives it from several controls. */
static void read_errors(struct task *task, usec since)
{
    const struct knowledge *known = task->known;
    const struct control_list *sources = &known->model->error_sources;
    const struct value *errors = state_value(known->state, task->order.control);
    const struct control *sensor = errors ? unread_sensor(known, since) : NULL;
    if (task->fetches < sources->count && !link_has_failed(task)) {
        if (sources->items[task->fetches]->reads.count > 0)
            task_fetch(task, sources->items[task->fetches], since, FETCH_RETRYING);
        else if (known->model->probe) /* what is only announced may come ahead of any reply */
            task_fetch(task, known->model->probe->control, since, FETCH_RETRYING);
        else
            task_finish(task, OUTCOME_NO_VALUE, BECAUSE_NONE);
    } else if (must_read_power(task)) {
        task_fetch(task, known->model->power, since, FETCH_ONE_TRY);
    } else if (sensor && task->fetches <= sources->count + MAX_PREREQUISITES) {
        task_fetch(task, sensor, since, FETCH_ONE_TRY);
    } else if (errors && (state_reading(known->state, task->order.control)->asked_at >= since ||
                          known->state->announced_errors.count > 0)) {
        task_finish_with_value(task, errors);
    } else {
        /* Point the fetch at a source that gave no value, so that the cause is that source's. */
        for (size_t i = 0; i < sources->count && fetch_value(&task->fetch); i++) {
            if (sources->items[i]->reads.count == 0) {
                task_finish(task, OUTCOME_NO_VALUE, BECAUSE_ONLY_ANNOUNCED);
                return;
            }
            task->fetch.control = sources->items[i];
        }
        finish_unless_busy(task);
    }
}

void task_read_advance(struct task *task)
{
    usec since = task->order.fresh_since ? task->order.fresh_since : task->submitted_at;
    since = usec_max(since, task->try_began_at);
    if (task->phase == PHASE_READ_PREREQUISITES)
        read_prerequisites(task, since);
    else if (task->order.control->type == TYPE_ERRORS)
        read_errors(task, since);
    else
        read_value(task, since);
}
