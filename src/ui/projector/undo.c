#include "ui/projector/undo.h"

#include <stdlib.h>

#include "model/depends.h"
#include "ui/projector/projector.h"
#include "ui/shell/services.h"

/* Changes of one control that follow each other this closely are undone together. */
#define MERGE_INTERVAL (1500 * MILLISECOND)
/* An input or a mode that was read this recently is not read again when a change is made. */
#define MAX_CHECK_AGE (1500 * MILLISECOND)

/* The value of a control right after the change. The undo is sent only if it is still the same. */
struct undo_check {
    const struct control *control;
    uint64_t result_id; /* of the order whose result gives the value */
    bool has_value;
    struct value value;
};

struct undo_entry {
    struct undo_entry *earlier;
    const struct control *control;
    bool has_value;
    struct value value; /* the one to send */
    usec made_at;
    bool has_several_writes;
    bool is_requested;
    size_t check_count;
    struct undo_check checks[]; /* the input and the modes; last, the control itself */
};

static struct undo_check *own_check(struct undo_entry *undo)
{
    return &undo->checks[undo->check_count - 1];
}

static void drop(struct undo_stack *stack, struct undo_entry *undo)
{
    struct undo_entry **place = &stack->latest;
    while (*place && *place != undo)
        place = &(*place)->earlier;
    *place = undo->earlier;
    if (undo->is_requested)
        stack->read_id = stack->checked = 0;
    free(undo);
}

void undo_stack_free(struct undo_stack *stack)
{
    while (stack->latest)
        drop(stack, stack->latest);
}

size_t undo_count_requested(const struct undo_stack *stack, const struct control *control)
{
    size_t count = 0;
    for (const struct undo_entry *undo = stack->latest; undo; undo = undo->earlier)
        count += undo->is_requested && (!control || undo->control == control);
    return count;
}

static void cancel_requests(struct undo_stack *stack, const struct control *control)
{
    for (struct undo_entry *undo = stack->latest; undo; undo = undo->earlier)
        undo->is_requested &= control && undo->control != control;
    stack->read_id = stack->checked = 0;
}

static void forget_all(struct ui_projector *projector)
{
    if (undo_count_requested(&projector->undo, NULL) > 0)
        shell_say(projector->shell, "Not undone: the power or the input is no longer the same.");
    undo_stack_free(&projector->undo);
}

static void forget_if_input_changed(struct ui_projector *projector)
{
    if (projector->undo.epoch != projector->state->epoch)
        forget_all(projector);
    projector->undo.epoch = projector->state->epoch;
}

void undo_follow_write(struct ui_projector *projector, const struct control *written)
{
    struct undo_stack *stack = &projector->undo;
    const struct model *model = projector->state->model;
    /* A check would miss this change: a unit goes on reporting the old input for some seconds. */
    if (write_affects(written, model->power) || write_affects(written, model->input))
        forget_all(projector);
    /* It would also miss the change of a mode that cannot be read. */
    for (struct undo_entry *undo = stack->latest; undo; undo = undo->earlier)
        undo->has_value &= !written || written->reads.count > 0 ||
                           !control_belongs_to_mode(undo->control, written);
    stack->read_id = stack->checked = 0;
}

static uint64_t submit_read(struct ui_projector *projector, const struct control *control,
                            usec fresh_since)
{
    struct order order = order_read(control);
    order.is_routine = true;
    order.fresh_since = fresh_since;
    return session_submit(projector->connection->session, &order);
}

static bool must_be_checked(const struct model *model, const struct control *control,
                            const struct control *other)
{
    return other->reads.count > 0 && (other == model->input || other->is_saved) &&
           write_depends_on(model, control, other);
}

static struct undo_entry *undo_new(const struct model *model, const struct control *control)
{
    size_t count = 1;
    for (size_t i = 0; i < model->control_count; i++)
        count += must_be_checked(model, control, &model->controls[i]);
    struct undo_entry *undo = xcalloc(1, sizeof *undo + count * sizeof *undo->checks);
    undo->control = control;
    for (size_t i = 0; i < model->control_count; i++) {
        if (must_be_checked(model, control, &model->controls[i]))
            undo->checks[undo->check_count++].control = &model->controls[i];
    }
    undo->checks[undo->check_count++].control = control;
    return undo;
}

void undo_remember(struct ui_projector *projector, const struct order *order, uint64_t id,
                   const struct value *before)
{
    struct undo_stack *stack = &projector->undo;
    const struct control *control = order->control;
    const struct model *model = projector->state->model;
    if (control == model->power || control == model->input)
        return;
    forget_if_input_changed(projector);
    /* The newer value stands, so an undo that was still waiting must not follow it. */
    cancel_requests(stack, control);
    struct undo_entry *undo = stack->latest;
    if (undo && undo->control == control && control_is_setting(control) &&
        clock_now() < undo->made_at + MERGE_INTERVAL) {
        undo->has_several_writes = true;
    } else {
        struct error error;
        const char *back = before && control_is_setting(control) ? before->text : NULL;
        if (control->kind == KIND_STEP)
            back = value_is(&order->value, "up") ? "down" : "up";
        undo = undo_new(model, control);
        undo->has_value = back && value_parse_saved(&undo->value, control, back, &error);
        undo->earlier = stack->latest;
        stack->latest = undo;
        for (size_t i = 0; undo->has_value && i + 1 < undo->check_count; i++) {
            struct undo_check *check = &undo->checks[i];
            /* A read that the unit ignores would delay the next change by its time-out. */
            if (state_reading(projector->state, check->control)->status != READING_SILENT)
                check->result_id =
                    submit_read(projector, check->control, clock_now() - MAX_CHECK_AGE);
        }
    }
    undo->made_at = clock_now();
    *own_check(undo) = (struct undo_check){.control = control, .result_id = id};
}

/* The newest entry whose `is_requested` equals the argument, or NULL. */
static struct undo_entry *latest(const struct undo_stack *stack, bool is_requested)
{
    struct undo_entry *undo = stack->latest;
    while (undo && undo->is_requested != is_requested)
        undo = undo->earlier;
    return undo;
}

/* Also cancels the undos that wait behind it, since they assume that this one worked. */
static void give_up(struct undo_stack *stack, struct undo_entry *undo)
{
    cancel_requests(stack, NULL);
    drop(stack, undo);
}

void undo_advance(struct ui_projector *projector)
{
    struct undo_stack *stack = &projector->undo;
    forget_if_input_changed(projector);
    struct undo_entry *undo = latest(stack, true);
    if (!undo || stack->read_id || orders_has_open_write(projector))
        return;
    if (shell_runs_command(projector->shell)) {
        shell_say(projector->shell, "Not undone: a command is running.");
        cancel_requests(stack, NULL);
    } else if (!undo->has_value) {
        shell_say(projector->shell, "%s cannot be undone%s.", undo->control->label,
                  control_is_setting(undo->control) ? ": its earlier value is not known" : "");
        give_up(stack, undo);
    } else if (stack->checked < undo->check_count - !own_check(undo)->has_value) {
        stack->read_id = submit_read(projector, undo->checks[stack->checked].control, 0);
    } else {
        struct order order = order_write(undo->control, &undo->value);
        drop(stack, undo);
        orders_submit(projector, order, ORIGIN_UNDO);
    }
    shell_redraw(projector->shell);
}

static void judge_check(struct ui_projector *projector, const struct order_result *now)
{
    struct undo_stack *stack = &projector->undo;
    struct undo_entry *undo = latest(stack, true);
    const struct undo_check *then = &undo->checks[stack->checked];
    const char *label = then->control->label;
    stack->read_id = 0;
    if (then->has_value && !now->has_value) {
        shell_say(projector->shell, "Not undone: %s must be read first, and cannot be.", label);
        cancel_requests(stack, NULL);
    } else if (then->has_value && !value_equal(&then->value, &now->value)) {
        shell_say(projector->shell, "Not undone: %s has changed since, from %s to %s.", label,
                  VALUE_DISPLAY(&then->value, then->control),
                  VALUE_DISPLAY(&now->value, then->control));
        give_up(stack, undo);
    } else if (!then->has_value && now->has_value) {
        shell_say(projector->shell, "Not undone: %s was not known at the time.", label);
        give_up(stack, undo);
    } else {
        /* The same value, or one that could be read neither then nor now. */
        stack->checked++;
    }
}

/* After "no answer", the write may or may not have worked. Sending the old value is harmless
 * either way, but the opposite step is not. */
static bool leaves_nothing_to_undo(const struct undo_entry *undo, const struct order_result *result)
{
    enum outcome outcome = result->outcome;
    if (outcome_is_success(outcome) || outcome == OUTCOME_REPLACED || undo->has_several_writes)
        return false;
    /* Steps may have gone part of the way. */
    if (undo->control->is_stepped && (outcome == OUTCOME_NOT_APPLIED || outcome == OUTCOME_REFUSED))
        return result->has_value && value_equal(&result->value, &undo->value);
    return outcome != OUTCOME_NO_ANSWER || undo->control->kind == KIND_STEP;
}

void undo_take_result(struct ui_projector *projector, const struct order_result *result)
{
    struct undo_stack *stack = &projector->undo;
    forget_if_input_changed(projector);
    if (result->id == stack->read_id)
        judge_check(projector, result);
    for (struct undo_entry *undo = stack->latest, *earlier = NULL; undo; undo = earlier) {
        earlier = undo->earlier;
        for (size_t i = 0; i < undo->check_count; i++) {
            struct undo_check *check = &undo->checks[i];
            if (check->result_id == result->id)
                *check = (struct undo_check){check->control, result->id, result->has_value,
                                             result->value};
        }
        if (own_check(undo)->result_id == result->id && leaves_nothing_to_undo(undo, result))
            drop(stack, undo);
    }
    undo_advance(projector);
}

const struct control *undo_request(struct ui_projector *projector)
{
    struct undo_stack *stack = &projector->undo;
    forget_if_input_changed(projector);
    struct undo_entry *undo = latest(stack, false);
    if (!undo) {
        shell_say(projector->shell, "There is nothing to undo%s.",
                  projector->state->model->input ? " on this input" : "");
        return NULL;
    }
    const struct control *control = undo->control;
    undo->is_requested = true;
    stack->read_id = stack->checked = 0;
    undo_advance(projector);
    return control;
}
