/* Puts into words why a write failed, and picks the model's advice for it. */
#include "engine/task_facts.h"

#include "output/status_text.h"

/* Advice about something other than what blocks the write would send the user the wrong way. */
static bool speaks_of_blocker(const struct advice *advice, const struct condition *needs,
                              const struct values *values)
{
    for (size_t i = 0; i < needs->count; i++) {
        struct clause clause = needs->clauses[i];
        clause.follows_or = false;
        if (condition_judge(&(struct condition){&clause, 1}, values) != TRUTH_NO)
            continue;
        for (size_t j = 0; j < advice->when.count; j++) {
            if (advice->when.clauses[j].control == clause.control)
                return true;
        }
    }
    return false;
}

static const struct advice *find_advice(const struct task *task, const struct line_view *line,
                                        bool is_blocked)
{
    const struct model *model = line->model;
    struct values values = state_values(line->state);
    if (!is_blocked &&
        (task->result.outcome == OUTCOME_REFUSED || task->result.outcome == OUTCOME_SENT))
        return NULL;
    for (size_t i = 0; i < model->advice_count; i++) {
        const struct advice *advice = &model->advice[i];
        if (condition_judge(&advice->when, &values) == TRUTH_YES &&
            (advice->remedy != task->order.control || advice->remedy->kind == KIND_SECRET) &&
            (!is_blocked || speaks_of_blocker(advice, &task->order.control->needs, &values)))
            return advice;
    }
    return NULL;
}

static void describe_mismatch(struct buffer *reason, const struct task *task,
                              const struct line_view *line)
{
    const struct control *control = task->order.control;
    const struct value *value = &task->result.value;
    bool to_on = write_switches_on(task);
    usec lockout = to_on ? line->model->timing.on_lockout : line->model->timing.off_lockout;
    buffer_printf(reason, "%s reads %s",
                  write_readback_control(task) == control ? "it"
                                                          : write_readback_control(task)->name,
                  value->text);
    if (control->kind == KIND_STEP)
        buffer_add_text(reason, ", probably its limit");
    else if (control->is_saved && control != line->model->input)
        buffer_add_text(reason, "; this input or mode may not allow it");
    else if (write_is_power(task, line) && lockout > 0 && power_of(value) != POWER_FAULT)
        buffer_printf(reason, "; if it was just switched %s, wait up to %ld s",
                      to_on ? "off" : "on", usec_to_seconds(lockout));
}

static void describe_unexplained(struct buffer *reason, const struct task *task,
                                 const struct line_view *line)
{
    const struct order_result *result = &task->result;
    const struct control *control = task->order.control;
    if (result->outcome == OUTCOME_REFUSED)
        return;
    if (result->outcome == OUTCOME_SENT)
        buffer_add_text(reason, "this unit does not read it back");
    else if (result->outcome == OUTCOME_NO_ANSWER && line->state->health != HEALTH_OK)
        panel_link_problem(reason, line->state);
    else if (result->outcome == OUTCOME_NO_ANSWER && !write_was_received(task) && task->sends > 1)
        buffer_printf(reason, "%u tries got no acknowledgement", task->sends);
    else if (result->outcome == OUTCOME_NO_ANSWER && !write_was_received(task))
        buffer_add_text(reason, "it may have arrived, so it was not sent again");
    else if (control->kind == KIND_SECRET)
        buffer_add_text(reason, "the projector did not take the password");
    else if (task->was_read_back)
        describe_mismatch(reason, task, line);
    else
        buffer_add_text(reason, "it was received, but reading it back gave no proof");
}

void task_finish_explained(struct task *task, const struct line_view *line, bool is_blocked)
{
    const struct control *control = task->order.control;
    struct order_result *result = &task->result;
    struct values values = state_values(line->state);
    struct buffer why = {0};
    bool has_lockout = write_is_locked_out(&why, task, line);
    if (is_blocked)
        condition_explain(&why, &control->needs, &values);
    else if (!has_lockout)
        describe_unexplained(&why, task, line);
    struct buffer reason = {0};
    buffer_add_text(&reason, result->outcome == OUTCOME_REFUSED ? task->reply.refusal : "");
    if (why.size > 0)
        buffer_add_item(&reason, "; ", buffer_text(&why));
    result->advice = has_lockout ? NULL : find_advice(task, line, is_blocked);
    bool is_ignored = is_blocked && write_was_received(task) && result->outcome != OUTCOME_REFUSED;
    task_finish(task, is_ignored ? OUTCOME_NOT_APPLIED : result->outcome, buffer_text(&reason));
    buffer_free(&reason);
    buffer_free(&why);
}
