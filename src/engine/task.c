/* The frame of every task, and the whole of the two simple kinds: reads and raw bytes. */
#include "engine/task.h"

#include <stdlib.h>

#include "base/text.h"
#include "model/request.h"
#include "output/status_text.h"

void task_free(struct task *task)
{
    memory_wipe(task, sizeof *task);
    free(task);
}

bool task_expires_if_delayed(const struct task *task)
{
    const struct order *order = &task->order;
    return order->kind == ORDER_WRITE && !order->waits_for_warm_up && task->sends == 0 &&
           (order->control->kind == KIND_KEY || order->control->kind == KIND_STEP);
}

void task_enter(struct task *task, enum phase phase)
{
    task->phase = phase;
    task->fetches = 0;
}

void task_fetch(struct task *task, const struct control *control, usec since,
                enum fetch_effort effort)
{
    task->fetch = fetch_begin(control, since, effort);
    task->is_fetching = true;
    task->fetches++;
}

void task_finish(struct task *task, enum outcome outcome, const char *reason)
{
    task->phase = PHASE_DONE;
    task->is_fetching = false;
    task->not_before = LONG_AGO;
    task->result.outcome = outcome;
    text_copy(task->result.reason, sizeof task->result.reason, reason);
}

void task_abandon(struct task *task, enum outcome once_sent, const char *reason)
{
    if (task->phase != PHASE_DONE)
        task_finish(task,
                    task->sends > 0 || once_sent == OUTCOME_REPLACED ? once_sent : OUTCOME_NOT_SENT,
                    reason);
}

enum outcome task_explain_fetch(const struct task *task, const struct line_view *line,
                                struct buffer *reason)
{
    const struct control *control = task->fetch.control;
    const struct reading *reading = state_reading(line->state, control);
    struct values values = state_values(line->state);
    bool was_answered = fetch_was_answered(&task->fetch, line);
    bool is_blocked = condition_judge(&control->read_needs, &values) == TRUTH_NO;
    if (was_answered && reading->refusal)
        buffer_printf(reason, "%s%s", reading->refusal, is_blocked ? "; " : "");
    if (is_blocked)
        condition_explain(reason, &control->read_needs, &values);
    else if (!was_answered && reading->status == READING_CORRUPT &&
             line->state->health != HEALTH_GARBAGE)
        buffer_add_text(reason, "the reply was corrupt or its value impossible");
    else if (!was_answered && line->state->health == HEALTH_OK)
        buffer_add_text(reason, "the projector answers other questions, but not this one");
    else if (!was_answered)
        panel_link_problem(reason, line->state);
    if (was_answered)
        return reading->refusal ? OUTCOME_REFUSED : OUTCOME_NO_VALUE;
    return is_blocked ? OUTCOME_NO_VALUE : OUTCOME_NO_ANSWER;
}

bool task_finish_if_lacking(struct task *task, const struct line_view *line, enum outcome outcome)
{
    const struct condition *only_if = &task->order.control->only_if;
    struct values values = state_values(line->state);
    if (condition_judge(only_if, &values) != TRUTH_NO)
        return false;
    struct buffer reason = {0};
    buffer_add_text(&reason, "this unit lacks it: ");
    condition_explain(&reason, only_if, &values);
    task_finish(task, outcome, buffer_text(&reason));
    buffer_free(&reason);
    return true;
}

static void finish_unread(struct task *task, const struct line_view *line)
{
    struct buffer reason = {0};
    enum outcome outcome = task_explain_fetch(task, line, &reason);
    task_finish(task, outcome, buffer_text(&reason));
    buffer_free(&reason);
}

static void finish_read(struct task *task, const struct line_view *line, const struct value *value)
{
    if (!value) {
        finish_unread(task, line);
        return;
    }
    task->result.has_value = true;
    task->result.value = *value;
    task_finish(task, OUTCOME_CONFIRMED, "");
}

static bool line_is_lost(const struct task *task, const struct line_view *line)
{
    return task->fetches > 0 && !fetch_was_answered(&task->fetch, line) &&
           line->state->health != HEALTH_OK;
}

/* A fault in the power state is an error too, though no [error] section may test for it. */
static bool must_rule_out_fault(const struct task *task, const struct line_view *line)
{
    const struct model *model = line->model;
    const struct value *errors = state_value(line->state, model->errors);
    return task->fetches == model->error_sources.count && errors && errors->number == 0 &&
           model->power && model->power->reads.count > 0 &&
           control_choice(model->power, power_word(POWER_FAULT));
}

static void advance_reading(struct task *task, const struct line_view *line, usec since)
{
    const struct control *control = task->order.control;
    bool is_derived = control->type == TYPE_ERRORS;
    const struct control_list *sources = &line->model->error_sources;
    if (task->fetches < (is_derived ? sources->count : 1) && !line_is_lost(task, line)) {
        task_fetch(task, is_derived ? sources->items[task->fetches] : control, since,
                   FETCH_RETRYING);
        return;
    }
    if (is_derived && must_rule_out_fault(task, line)) {
        task_fetch(task, line->model->power, since, FETCH_ONE_TRY);
        return;
    }
    const struct value *value =
        is_derived ? state_value(line->state, control) : fetch_value(&task->fetch, line);
    if (value && state_reading(line->state, control)->asked_at < since)
        value = NULL;
    /* Blame the source that failed. */
    for (size_t i = 0;
         is_derived && !value && fetch_value(&task->fetch, line) && i < sources->count; i++)
        task->fetch.control = sources->items[i];
    finish_read(task, line, value);
}

static void advance_read(struct task *task, const struct line_view *line)
{
    enum {
        MAX_PREREQUISITES = 8
    };
    usec since = task->order.fresh_since ? task->order.fresh_since : task->submitted_at;
    if (task->phase == PHASE_READ) {
        advance_reading(task, line, since);
        return;
    }
    const struct control *first = line_prerequisite(line, task->order.control, since);
    if (line_is_lost(task, line))
        finish_unread(task, line);
    else if (first && task->fetches < MAX_PREREQUISITES)
        task_fetch(task, first, since, FETCH_RETRYING);
    else if (!task_finish_if_lacking(task, line, OUTCOME_NO_VALUE))
        task_enter(task, PHASE_READ);
}

static void advance_raw(struct task *task, const struct line_view *line)
{
    if (task->sends == 0) {
        task->command = NULL;
        task->frame = task->order.raw;
        task_enter(task, PHASE_AWAIT);
        return;
    }
    struct buffer reason = {0};
    enum exchange_result result = task->reply.result;
    if (result == EXCHANGE_REFUSED) {
        task_finish(task, OUTCOME_REFUSED, task->reply.refusal);
    } else if (result == EXCHANGE_EMPTY) {
        task_finish(task, OUTCOME_NO_VALUE, "it was only echoed");
    } else if (result == EXCHANGE_NO_REPLY_DUE || exchange_was_answered(&task->reply)) {
        task_finish(task, OUTCOME_SENT, "");
    } else {
        panel_link_problem(&reason, line->state);
        task_finish(task, OUTCOME_NO_ANSWER,
                    result == EXCHANGE_CORRUPT ? "the reply was corrupt" : buffer_text(&reason));
    }
    buffer_free(&reason);
}

static bool plan_fetch(struct task *task, const struct line_view *line)
{
    task->command = fetch_next(&task->fetch, line);
    task->is_fetching = task->command != NULL;
    if (!task->command)
        return false;
    task->is_aside = task->order.is_routine ||
                     task->command != line_read_command(line, task->fetch.control) ||
                     (task->phase != PHASE_READ && task->phase != PHASE_JUDGE);
    return request_encode(&task->frame, line->model, task->command, NULL, NULL, NULL);
}

enum step_kind task_plan(struct task *task, const struct line_view *line)
{
    while (task->phase != PHASE_DONE) {
        if (task->not_before > line->now)
            return STEP_WAIT;
        if (task->is_fetching && plan_fetch(task, line))
            return STEP_SEND;
        task->is_fetching = false;
        if (task->phase == PHASE_AWAIT) {
            task->is_aside = false;
            return STEP_SEND;
        }
        if (task->order.kind == ORDER_READ)
            advance_read(task, line);
        else if (task->order.kind == ORDER_RAW)
            advance_raw(task, line);
        else if (task->phase < PHASE_VERIFY)
            task_advance_write(task, line);
        else
            task_advance_verdict(task, line);
    }
    return STEP_DONE;
}

void task_observe(struct task *task, const struct line_view *line, const struct exchange *exchange)
{
    if (task->is_fetching) {
        fetch_observe(&task->fetch, line, exchange);
    } else if (task->phase == PHASE_AWAIT) {
        task->reply = *exchange;
        task_enter(task, PHASE_VERIFY);
    }
}
