#include "engine/gate.h"

#include "model/raw_risk.h"

/* A dangerous request may be split over several raw orders. This finds it in the last of them. */
static const struct control *find_danger(const struct gate *gate, const struct model *model,
                                         const struct order *order)
{
    if (order->kind != ORDER_RAW)
        return order->control->is_dangerous ? order->control : NULL;
    LOCAL_BUFFER(joined);
    buffer_add(&joined, frame_span(&gate->unfinished));
    buffer_add(&joined, frame_span(&order->raw));
    return raw_risk_danger(model, buffer_span(&joined));
}

void gate_check(const struct gate *gate, struct task *task)
{
    const struct model *model = task->known->model;
    const struct order *order = &task->order;
    if (order->kind == ORDER_READ)
        return;
    const struct control *danger = find_danger(gate, model, order);
    if (gate->is_read_only &&
        !(order->kind == ORDER_RAW && raw_risk_only_reads(model, frame_span(&order->raw)))) {
        task_finish(task, OUTCOME_FORBIDDEN, BECAUSE_READ_ONLY);
    } else if (danger && !order->is_agreed) {
        task->result.control = danger;
        task_finish(task, OUTCOME_NEEDS_AGREEMENT, BECAUSE_DANGEROUS);
    }
}

bool gate_may_switch_on(const struct order *order, const struct model *model)
{
    return order->kind == ORDER_WRITE &&
           (order->control == model->power ? value_is(&order->value, "on")
                                           : order->control->can_switch_off);
}
