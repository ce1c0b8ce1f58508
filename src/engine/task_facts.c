#include "engine/task_facts.h"

bool write_was_received(const struct task *task)
{
    return task->reply.result == EXCHANGE_ACK || task->reply.result == EXCHANGE_NO_REPLY_DUE;
}

bool write_is_power(const struct task *task, const struct line_view *line)
{
    return task->order.control == line->model->power;
}

bool write_switches_on(const struct task *task)
{
    return value_is(&task->order.value, "on");
}

const struct control *write_readback_control(const struct task *task)
{
    const struct control *control = task->order.control;
    if (control->confirmed_by.count > 0) {
        const struct control *other = control->confirmed_by.clauses[0].control;
        return other->reads.count > 0 && !task->was_confirmed_before ? other : NULL;
    }
    return control->reads.count > 0 && (control->kind != KIND_STEP || task->had_value) ? control
                                                                                       : NULL;
}

bool write_is_locked_out(struct buffer *reason, const struct task *task,
                         const struct line_view *line)
{
    return write_is_power(task, line) &&
           state_explain_lockout(reason, line->state, write_switches_on(task), line->now);
}
