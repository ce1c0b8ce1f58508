#include "ui/projector/orders.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#include "commands/common/capabilities.h"
#include "commands/common/job.h"
#include "model/depends.h"
#include "model/request.h"
#include "output/outcome_text.h"
#include "ui/projector/projector.h"
#include "ui/shell/services.h"

/* The tick after a write goes away, or it would be taken to mean that the value still holds. */
#define TICK_DURATION (5 * SECOND)
/* A wait shorter than this is not announced, or the strip would flicker. */
#define QUIET_WAIT (300 * MILLISECOND)
/* An interval between these limits is keyboard auto-repeat; people are slower, scripts faster. */
#define FASTEST_REPEAT (12 * MILLISECOND)
#define SLOWEST_REPEAT (75 * MILLISECOND)

enum {
    MAX_REPEATS_OPEN = 2,
    MAX_STEPS_AHEAD = 3,
};

/* One that the engine has, and whose result has not come yet. */
struct open_order {
    struct open_order *next;
    uint64_t id;
    struct order order;
    enum order_origin origin;
    usec submitted_at;
};

static dialog_done on_answer;

void orders_open(struct ui_projector *projector)
{
    projector->orders.write_statuses =
        xcalloc(projector->state->model->control_count, sizeof(struct write_status));
    projector->orders.power_written_at = LONG_AGO;
}

/* Its value or its raw bytes may be a password. */
static void free_open_order(struct open_order *open)
{
    memory_wipe(open, sizeof *open);
    free(open);
}

void orders_close(struct ui_projector *projector)
{
    struct user_orders *orders = &projector->orders;
    for (struct open_order *next = NULL; orders->open; orders->open = next) {
        next = orders->open->next;
        free_open_order(orders->open);
    }
    for (size_t i = 0; orders->write_statuses && i < projector->state->model->control_count; i++)
        free(orders->write_statuses[i].outcome_text);
    free(orders->write_statuses);
    orders->write_statuses = NULL;
}

struct write_status *orders_write_status(const struct ui_projector *projector,
                                         const struct control *control)
{
    return &projector->orders.write_statuses[control->index];
}

size_t orders_count_writes(const struct ui_projector *projector)
{
    const struct user_orders *orders = &projector->orders;
    size_t count = undo_count_requested(&projector->undo, NULL);
    for (const struct open_order *open = orders->open; open; open = open->next)
        count += open->order.kind != ORDER_READ;
    for (size_t i = 0; orders->write_statuses && i < projector->state->model->control_count; i++)
        count += orders->write_statuses[i].steps != 0;
    return count;
}

bool orders_has_open_write(const struct ui_projector *projector)
{
    const struct open_order *open = projector->orders.open;
    while (open && open->order.kind == ORDER_READ)
        open = open->next;
    return open != NULL;
}

bool write_status_is_pending(const struct write_status *status)
{
    return status->open_count > 0 || status->is_reading;
}

bool orders_shows_outcome(struct ui_projector *projector, const struct write_status *status)
{
    /* After a change of input, the mark would stand beside another value. */
    if (!status->outcome_text || write_status_is_pending(status) ||
        status->cause.epoch != projector->state->epoch)
        return false;
    if (!outcome_is_success(status->outcome))
        return !message_expiry_has_passed(projector, &status->cause);
    if (clock_now() >= status->ended_at + TICK_DURATION)
        return false;
    shell_redraw_at(projector->shell, status->ended_at + TICK_DURATION);
    return true;
}

const struct value *orders_sure_value(const struct ui_projector *projector,
                                      const struct control *control)
{
    const struct state *state = projector->state;
    return state_reading(state, control)->status == READING_GOOD &&
                   !state_looks_stale(state, control, projector->now)
               ? state_value(state, control)
               : NULL;
}

const struct value *orders_expected_value(const struct ui_projector *projector,
                                          const struct control *control)
{
    const struct write_status *status = orders_write_status(projector, control);
    return status->open_count > 0 ? &status->wanted : orders_sure_value(projector, control);
}

bool orders_is_switch(const struct control *control)
{
    size_t settable = 0;
    for (size_t i = 0; i < control->choice_count; i++)
        settable += control->choices[i].is_settable;
    const struct choice *off = control_choice(control, "off");
    /* This leaves out the power, which is set to "off" but then reads as "standby". */
    return control->kind == KIND_CHOICE && settable <= 2 && control_choice(control, "on") && off &&
           (off->reads.count > 0 || control->choice_count == 2);
}

/* A held key repeats faster than the line can send, and the backlog would outlast the press. */
static bool would_pile_up(const struct state *state, struct write_status *status,
                          const struct order *order)
{
    const struct control *control = order->control;
    double ahead = fabs(order->value.number - state_reading(state, control)->value.number);
    bool has_backlog = control->is_stepped
                           ? status->open_count > 0 && ahead > MAX_STEPS_AHEAD
                           : (control->kind == KIND_KEY || control->kind == KIND_STEP) &&
                                 status->open_count >= MAX_REPEATS_OPEN;
    usec interval = clock_now() - status->pressed_at;
    status->pressed_at += interval;
    return has_backlog && interval > FASTEST_REPEAT && interval < SLOWEST_REPEAT;
}

/* Whether an unfinished write, such as a change of input, may give `control` another value. */
static bool is_about_to_change(const struct ui_projector *projector, const struct control *control)
{
    for (const struct open_order *open = projector->orders.open; open; open = open->next) {
        if (open->order.kind == ORDER_RAW ||
            (open->order.kind == ORDER_WRITE &&
             write_depends_on(projector->state->model, control, open->order.control)))
            return true;
    }
    return false;
}

/* A unit may go on reporting standby for some seconds after it was told to start. */
static bool is_surely_in_standby(const struct ui_projector *projector)
{
    const struct state *state = projector->state;
    const struct control *power = state->model->power;
    return power && power_of(orders_sure_value(projector, power)) == POWER_STANDBY &&
           !state->is_starting && !shell_runs_command(projector->shell) &&
           !orders_has_open_write(projector) &&
           clock_now() > projector->orders.power_written_at + state_settle_time(state, power);
}

/* NULL for a write that cannot switch the projector off. */
static const char *switch_off_question(const struct ui_projector *projector,
                                       const struct order *order)
{
    const struct control *control = order->control;
    if (control == projector->state->model->power)
        return value_is(&order->value, "on") ? NULL : "Switch the projector off?";
    if (!control->can_switch_off || is_surely_in_standby(projector))
        return NULL;
    return control->kind == KIND_KEY ? POWER_KEY_QUESTION
                                     : "This can switch the projector off. Send it?";
}

/* Submits the order once the user has said yes, or has typed its password. */
static void ask(struct ui_projector *projector, enum dialog_kind kind, const char *text,
                const struct order *order, enum order_origin origin)
{
    const char *title = kind == DIALOG_PROMPT ? order->control->label : "Are you sure?";
    struct dialog *dialog = dialog_open(projector->shell, kind, title, text, on_answer, projector);
    dialog->is_hidden = true;
    dialog->order = *order;
    dialog->tag = (int)origin;
}

/* False for a write that is not to be submitted now. */
static bool begin_write(struct ui_projector *projector, const struct order *order,
                        enum order_origin origin)
{
    const struct control *control = order->control;
    struct write_status *status = orders_write_status(projector, control);
    const char *question = order->is_agreed ? NULL : switch_off_question(projector, order);
    /* A slider that is dragged must end where it is let go. */
    bool is_far_jump = fabs(order->value.number - status->wanted.number) > 1;
    if (question)
        ask(projector, DIALOG_QUESTION, question, order, origin);
    if (question || (!is_far_jump && would_pile_up(projector->state, status, order)))
        return false;
    const struct value *sure = orders_sure_value(projector, control);
    if (status->open_count++ == 0) {
        status->has_before = sure != NULL;
        status->before = sure ? *sure : (struct value){0};
    }
    status->has_before &= !is_about_to_change(projector, control);
    if (control->kind != KIND_SECRET)
        status->wanted = order->value;
    status->steps = 0;
    return true;
}

/* From the power on until the unit takes other writes. */
static bool is_warming_up(const struct ui_projector *projector)
{
    const struct state *state = projector->state;
    const struct control *power = state->model->power;
    if (!power)
        return false;
    const struct write_status *status = orders_write_status(projector, power);
    /* A unit whose power read has no "warming" reports "on" too early, so go by the clock. */
    return state_is_warming(state) || state->is_starting ||
           (status->open_count > 0 && value_is(&status->wanted, "on")) ||
           (!control_choice(power, power_word(POWER_WARMING)) &&
            clock_now() < state->switched_on_at + state->model->timing.warm_up);
}

static bool waits_for_warm_up(const struct ui_projector *projector, const struct open_order *open)
{
    return open->order.waits_for_warm_up && is_warming_up(projector);
}

void orders_describe_waiting(struct buffer *out, struct ui_projector *projector)
{
    for (const struct open_order *open = projector->orders.open; open; open = open->next) {
        const struct control *control = open->order.control;
        if (!waits_for_warm_up(projector, open))
            continue;
        if (clock_now() < open->submitted_at + QUIET_WAIT) {
            shell_redraw_at(projector->shell, open->submitted_at + QUIET_WAIT);
            continue;
        }
        struct values values = state_last_values(projector->state);
        const struct value *value = &open->order.value;
        buffer_add_item(out, ", ", control->label);
        buffer_add_item(out, " ",
                        value->choice ? choice_label(value->choice, &values)
                                      : VALUE_DISPLAY(value, control));
    }
}

bool orders_cancel_waiting(struct ui_projector *projector)
{
    bool has_cancelled = false;
    for (struct open_order *open = projector->orders.open; open; open = open->next) {
        if (waits_for_warm_up(projector, open) ||
            (open->order.kind == ORDER_WRITE && open->order.control->is_stepped)) {
            session_cancel(projector->connection->session, open->id);
            open->order.waits_for_warm_up = false;
            has_cancelled = true;
        }
    }
    return has_cancelled;
}

bool orders_cancel_slow(struct ui_projector *projector)
{
    const struct control *slow =
        projector->orders.open ? projector->state->slow_write.control : NULL;
    bool has_cancelled = false;
    for (struct open_order *open = projector->orders.open; slow && open; open = open->next) {
        if (open->order.kind == ORDER_RAW || open->order.control == slow) {
            session_cancel(projector->connection->session, open->id);
            has_cancelled = true;
        }
    }
    return has_cancelled;
}

void orders_submit(struct ui_projector *projector, struct order order, enum order_origin origin)
{
    bool is_write = order.kind == ORDER_WRITE;
    bool is_power = is_write && order.control == projector->state->model->power;
    /* A power off would queue behind those writes, and go out a minute late. */
    if (is_power && order.is_agreed)
        orders_cancel_waiting(projector);
    if (is_write && !begin_write(projector, &order, origin))
        return;
    /* A key is not kept: a minute later it would surprise. */
    order.waits_for_warm_up =
        is_write && !is_power && control_is_setting(order.control) && is_warming_up(projector);
    /* A remedy has no row or button on which to show that it is pending. */
    if (origin == ORIGIN_REMEDY)
        shell_say(projector->shell, "%s: waiting for the projector.", order.control->label);
    struct open_order *open = xcalloc(1, sizeof *open);
    *open = (struct open_order){projector->orders.open,
                                session_submit(projector->connection->session, &order), order,
                                origin, clock_now()};
    projector->orders.open = open;
    if (order.kind == ORDER_WRITE && origin == ORIGIN_SETTINGS) {
        const struct write_status *status = orders_write_status(projector, order.control);
        undo_remember(projector, &order, open->id, status->has_before ? &status->before : NULL);
    }
    memory_wipe(&order, sizeof order);
}

static void ask_secret(struct ui_projector *projector, const struct order *order,
                       enum order_origin origin)
{
    LOCAL_BUFFER(text);
    buffer_add_text(&text, "The password has ");
    value_describe_allowed(&text, order->control);
    buffer_add_text(&text, ".");
    ask(projector, DIALOG_PROMPT, buffer_text(&text), order, origin);
}

static void on_answer(const struct dialog *dialog)
{
    struct ui_projector *projector = dialog->context;
    enum order_origin origin = (enum order_origin)dialog->tag;
    bool is_question = dialog->kind == DIALOG_QUESTION;
    if (!dialog->is_accepted && is_question) {
        shell_say(projector->shell, "Nothing was sent.");
        shell_drop_waiting_lines(projector->shell);
    }
    if (!dialog->is_accepted)
        return;
    struct order order = dialog->order;
    struct error error;
    order.is_agreed |= is_question;
    if (is_question && order.kind == ORDER_WRITE && order.control->kind == KIND_SECRET)
        ask_secret(projector, &order, origin);
    else if (is_question || value_parse(&order.value, order.control, dialog->field.text, &error))
        orders_submit(projector, order, origin);
    else
        shell_complain(projector->shell, "not sent: %s", error.message);
    memory_wipe(&order, sizeof order);
}

static void ask_about_danger(struct ui_projector *projector, const struct control *danger,
                             const struct order *order, enum order_origin origin)
{
    LOCAL_BUFFER(question);
    job_danger_question(&question, danger);
    ask(projector, DIALOG_QUESTION, buffer_text(&question), order, origin);
}

void orders_press(struct ui_projector *projector, const struct control *control,
                  enum order_origin origin)
{
    struct order order = order_write(control, NULL);
    /* The engine would ask for agreement too, but once for each repeat of a held key. */
    if (control->is_dangerous)
        ask_about_danger(projector, control, &order, origin);
    else if (control->kind == KIND_SECRET)
        ask_secret(projector, &order, origin);
    else
        orders_submit(projector, order, origin);
}

static const struct choice *stepped_choice(const struct state *state, const struct control *control,
                                           const struct choice *from, long steps)
{
    const struct choice *reached = from;
    long direction = steps < 0 ? -1 : 1;
    if (orders_is_switch(control) && from)
        return control_choice(
            control, (from == control_choice(control, "off")) == (steps % 2 != 0) ? "on" : "off");
    for (long i = from ? from - control->choices + direction : 0;
         steps != 0 && i >= 0 && i < (long)control->choice_count; i += direction) {
        if (capabilities_is_listed(state, control, &control->choices[i])) {
            reached = &control->choices[i];
            steps -= direction;
        }
    }
    return reached;
}

static void step_from(struct ui_projector *projector, const struct control *control,
                      const struct value *from, long steps, enum order_origin origin)
{
    struct value to = *from;
    if (control->kind == KIND_RANGE && value_is_number(from, control)) {
        /* Where the range varies, the unit may stand outside it; a step must not become a jump. */
        struct range range = state_range(projector->state, control);
        bool is_open = value_takes_any_number(control) && !range.is_told;
        double lowest = fmin((double)(is_open ? -MAX_NUMBER : range.min), from->number);
        double highest = fmax((double)(is_open ? MAX_NUMBER : range.max), from->number);
        /* A smaller move might be rounded back. */
        if (labs(steps) < control->rounding)
            steps = steps < 0 ? -control->rounding : control->rounding;
        value_from_number(&to, control,
                          fmin(fmax(trunc(from->number) + (double)steps, lowest), highest));
    } else if (control->kind == KIND_CHOICE) {
        const struct choice *choice =
            stepped_choice(projector->state, control, from->choice, steps);
        if (choice)
            value_from_choice(&to, choice);
    }
    if (!value_equal(&to, from))
        orders_submit(projector, order_write(control, &to), origin);
}

void orders_step(struct ui_projector *projector, const struct control *control, long steps,
                 enum order_origin origin)
{
    struct write_status *status = orders_write_status(projector, control);
    const struct value *from = orders_expected_value(projector, control);
    struct value direction;
    struct error error;
    if (control->kind == KIND_STEP) {
        if (value_parse(&direction, control, steps > 0 ? "up" : "down", &error))
            orders_submit(projector, order_write(control, &direction), origin);
    } else if (from && !status->is_reading && !is_about_to_change(projector, control)) {
        step_from(projector, control, from, steps, origin);
    } else {
        if (!status->is_reading)
            orders_submit(projector, order_read(control), origin);
        status->is_reading = true;
        status->steps += steps;
        status->steps_origin = origin;
    }
}

const struct control *orders_drop_steps(struct ui_projector *projector, enum order_origin origin)
{
    for (const struct open_order *open = projector->orders.open; open; open = open->next) {
        if (open->order.kind != ORDER_READ)
            continue;
        struct write_status *status = orders_write_status(projector, open->order.control);
        if (status->steps != 0 && status->steps_origin == origin) {
            status->steps = 0;
            return open->order.control;
        }
    }
    return NULL;
}

void orders_take_record(struct ui_projector *projector, const struct record *record)
{
    const struct model *model = projector->state->model;
    if (record->kind != RECORD_SENT || record->is_routine)
        return;
    const struct command *command = request_decode(model, record->bytes, NULL);
    if (command && command->kind == COMMAND_READ)
        return;
    const struct control *written = command ? command->control : NULL;
    if (write_affects(written, model->power))
        projector->orders.power_written_at = clock_now();
    undo_follow_write(projector, written);
}

void orders_describe_outcome(struct buffer *out, const struct order_result *result)
{
    struct order_result rest = *result;
    if (result->control && result->control->kind == KIND_KEY) {
        /* In lower case, as the names of other controls are, but "AV mute" stays as it is. */
        size_t start = out->size;
        buffer_printf(out, "%s: ", result->control->label);
        if (islower(out->data[start + 1]))
            out->data[start] = (uint8_t)tolower(out->data[start]);
        rest.control = NULL;
    }
    outcome_describe(out, &rest);
}

static void note_outcome(struct ui_projector *projector, struct write_status *status,
                         const struct order_result *result)
{
    struct buffer text = {0};
    orders_describe_outcome(&text, result);
    free(status->outcome_text);
    status->outcome_text = buffer_release(&text);
    status->outcome = result->outcome;
    status->ended_at = clock_now();
    status->cause = message_expiry_of_result(projector, result);
}

static void end_read(struct ui_projector *projector, const struct open_order *open,
                     const struct order_result *result)
{
    const struct control *control = open->order.control;
    struct write_status *status = orders_write_status(projector, control);
    long steps = status->steps;
    bool is_known = result->outcome == OUTCOME_CONFIRMED && result->has_value;
    status->is_reading = false;
    status->steps = 0;
    if (!is_known)
        note_outcome(projector, status, result);
    else if (open->origin == ORIGIN_REMEDY)
        shell_say(projector->shell, "%s: %s", control->label,
                  VALUE_DISPLAY(&result->value, control));
    else if (steps != 0 && is_about_to_change(projector, control))
        shell_say(projector->shell,
                  "%s was not changed: a switch of input or mode is still pending.",
                  control->label);
    else if (steps != 0)
        step_from(projector, control, &result->value, steps, status->steps_origin);
}

static void end_write(struct ui_projector *projector, const struct open_order *open,
                      const struct order_result *result)
{
    struct write_status *status = orders_write_status(projector, open->order.control);
    status->open_count--;
    if (result->outcome == OUTCOME_REPLACED || result->outcome == OUTCOME_NEEDS_AGREEMENT)
        return;
    note_outcome(projector, status, result);
    if (!outcome_is_success(result->outcome))
        feed_post_text(projector->connection->feed, RECORD_NOTICE, status->outcome_text);
    else if (open->origin == ORIGIN_REMEDY)
        shell_say(projector->shell, "%s.%s", status->outcome_text,
                  open->order.control->kind == KIND_SECRET ? "" : " Now try again.");
    else
        shell_dismiss_complaint(projector->shell);
}

void orders_take_result(struct ui_projector *projector, const struct order_result *result)
{
    struct open_order **place = &projector->orders.open;
    while (*place && (*place)->id != result->id)
        place = &(*place)->next;
    struct open_order *open = *place;
    if (!open)
        return;
    *place = open->next;
    shell_redraw(projector->shell);
    if (open->order.kind == ORDER_READ)
        end_read(projector, open, result);
    else if (open->order.kind == ORDER_WRITE)
        end_write(projector, open, result);

    bool is_raw = open->order.kind == ORDER_RAW;
    bool went_out = result->outcome != OUTCOME_NOT_SENT && result->outcome != OUTCOME_FORBIDDEN;
    /* What became of raw bytes that went out is in the trace already. */
    bool needs_message = !is_raw || !went_out || result->advice;
    if (result->outcome == OUTCOME_NEEDS_AGREEMENT)
        ask_about_danger(projector, result->control, &open->order, open->origin);
    else if (!outcome_is_success(result->outcome) && result->outcome != OUTCOME_REPLACED &&
             needs_message)
        shell_report_failure(projector->shell, result);
    if (is_raw && !went_out)
        shell_drop_waiting_lines(projector->shell);
    free_open_order(open);
}
