#include "engine/queue_rules.h"

#include "model/depends.h"

static bool is_open_write(const struct task *task)
{
    return task->phase != PHASE_DONE && task->order.kind == ORDER_WRITE;
}

/* A dependency in either direction fixes the order: a retry of the brightness must not follow a
 * later change of input. */
static bool must_keep_order(const struct task *one, const struct task *other)
{
    const struct model *model = one->known->model;
    const struct control *a = one->order.control;
    const struct control *b = other->order.control;
    return is_open_write(one) && is_open_write(other) &&
           (writes_overlap(a, b) || write_depends_on(model, a, b) || write_depends_on(model, b, a));
}

struct task *queue_rules_find_replaced(struct task *queue, const struct task *later)
{
    const struct control *control = later->order.control;
    struct task *last = NULL;
    if (!is_open_write(later) || !control_is_setting(control))
        return NULL;
    for (struct task *task = queue; task; task = task->next) {
        if (must_keep_order(task, later))
            last = task;
    }
    /* A toggle that was pressed must be read back first, to know whether to press it again. */
    bool is_replaced =
        last && last->order.control == control && !(control->is_toggle && last->sends > 0);
    return is_replaced ? last : NULL;
}

bool queue_rules_must_wait(const struct task *queue, const struct task *task)
{
    const struct state *state = task->known->state;
    const struct control *power = state->model->power;
    for (const struct task *earlier = queue; earlier != task; earlier = earlier->next) {
        /* Keys such as Enter work during the warm-up, so they do not wait for it. */
        bool only_warms_up = earlier->order.control == power && task->order.control != power &&
                             earlier->sends > 0 && state_is_warming(state);
        if (!only_warms_up && must_keep_order(earlier, task))
            return true;
    }
    return false;
}

void queue_rules_drop_after(const struct task *finished)
{
    const struct control *control = finished->order.control;
    enum outcome outcome = finished->result.outcome;
    if (finished->order.kind != ORDER_WRITE || outcome_is_success(outcome) ||
        outcome == OUTCOME_REPLACED)
        return;
    /* Keys walk through menus, so after one that went missing the rest would do something else. */
    bool is_lost_key =
        control->kind == KIND_KEY && (outcome == OUTCOME_NO_ANSWER || outcome == OUTCOME_NOT_SENT);
    for (struct task *task = finished->next; task; task = task->next) {
        if (!is_open_write(task))
            continue;
        /* Writes behind a newer value for the same setting depend on that one instead. */
        if (task->order.control == control && control_is_setting(control))
            return;
        if (is_lost_key && task_expires_if_delayed(task)) {
            task_abandon(task, BECAUSE_EARLIER_KEY_LOST);
        } else if (write_depends_on(task->known->model, task->order.control, control)) {
            task->result.cause.control = control;
            task_abandon(task, BECAUSE_EARLIER_WRITE_FAILED);
        }
    }
}
