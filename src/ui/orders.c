#include "ui/orders.h"

#include <stdlib.h>

#include "commands/job.h"
#include "model/depends.h"
#include "model/request.h"
#include "ui/app.h"

/* A tick says that a change took effect, not that the value still holds. */
#define TICK_LIFE (5 * SECOND)
/* Presses this far apart are a held key: a finger is slower, and a program faster. */
#define FASTEST_REPEAT (12 * MILLISECOND)
#define SLOWEST_REPEAT (75 * MILLISECOND)

enum {
    MAX_REPEATS_OPEN = 2
};

struct open_order {
    struct open_order *next;
    uint64_t id;
    struct order order;
    enum origin origin;
};

void orders_open(struct app *app)
{
    app->orders.write_statuses =
        xcalloc(app->state->model->control_count, sizeof(struct write_status));
    app->orders.power_written_at = LONG_AGO;
}

/* Its value or its raw bytes may be a password. */
static void free_open_order(struct open_order *open)
{
    memory_wipe(open, sizeof *open);
    free(open);
}

void orders_close(struct app *app)
{
    struct orders *orders = &app->orders;
    for (struct open_order *next = NULL; orders->open; orders->open = next) {
        next = orders->open->next;
        free_open_order(orders->open);
    }
    for (size_t i = 0; orders->write_statuses && i < app->state->model->control_count; i++)
        free(orders->write_statuses[i].outcome_text);
    free(orders->write_statuses);
    orders->write_statuses = NULL;
    undo_stack_free(&orders->undo);
}

const struct write_status *orders_write_status(const struct app *app, const struct control *control)
{
    return &app->orders.write_statuses[control->index];
}

size_t orders_count_writes(const struct app *app)
{
    const struct orders *orders = &app->orders;
    size_t count = undo_count_requested(&orders->undo, NULL);
    for (const struct open_order *open = orders->open; open; open = open->next)
        count += open->order.kind != ORDER_READ;
    for (size_t i = 0; orders->write_statuses && i < app->state->model->control_count; i++)
        count += orders->write_statuses[i].steps != 0;
    return count;
}

bool orders_has_open_write(const struct app *app)
{
    const struct open_order *open = app->orders.open;
    while (open && open->order.kind == ORDER_READ)
        open = open->next;
    return open != NULL;
}

bool write_status_is_pending(const struct write_status *status)
{
    return status->open_count > 0 || status->is_reading;
}

bool orders_shows_outcome(struct app *app, const struct write_status *status)
{
    if (!status->outcome_text || write_status_is_pending(status))
        return false;
    if (!outcome_is_success(status->outcome))
        return status->cause.epoch == app->state->epoch && !cause_has_gone(app, &status->cause);
    /* After a change of input, the tick would stand beside another value. */
    if (clock_now() >= status->ended_at + TICK_LIFE || status->cause.epoch != app->state->epoch)
        return false;
    screen_draw_at(app, status->ended_at + TICK_LIFE);
    return true;
}

const struct value *orders_sure_value(const struct app *app, const struct control *control)
{
    const struct state *state = app->state;
    return state_reading(state, control)->status == READING_GOOD &&
                   !state_looks_stale(state, control, app->now)
               ? state_value(state, control)
               : NULL;
}

bool choice_is_open(const struct state *state, const struct control *control,
                    const struct choice *choice)
{
    struct values values = state_last_values(state);
    return choice->is_settable && choice_is_offered(control, choice, &values) == TRUTH_YES;
}

bool write_changes(const struct control *written, const struct control *control)
{
    for (size_t i = 0; written && control && i < written->effect_count; i++) {
        if (written->effects[i].control == control)
            return true;
    }
    return written && written == control;
}

bool control_is_switch(const struct control *control)
{
    size_t settable = 0;
    for (size_t i = 0; i < control->choice_count; i++)
        settable += control->choices[i].is_settable;
    const struct choice *off = control_choice(control, "off");
    /* The power is set to off too, but then reads as standby. */
    return control->kind == KIND_CHOICE && settable <= 2 && control_choice(control, "on") && off &&
           (off->reads.count > 0 || control->choice_count == 2);
}

/* Every press goes out, except those of a held key that would only pile up. */
static bool would_pile_up(struct write_status *status, const struct control *control)
{
    usec interval = clock_now() - status->pressed_at;
    status->pressed_at += interval;
    return (control->kind == KIND_KEY || control->kind == KIND_STEP) &&
           status->open_count >= MAX_REPEATS_OPEN && interval > FASTEST_REPEAT &&
           interval < SLOWEST_REPEAT;
}

/* Whether an open write, as of the input or of a mode, may give `control` another value. */
static bool is_about_to_change(const struct app *app, const struct control *control)
{
    for (const struct open_order *open = app->orders.open; open; open = open->next) {
        if (open->order.kind == ORDER_RAW ||
            (open->order.kind == ORDER_WRITE &&
             write_depends_on(app->state->model, control, open->order.control)))
            return true;
    }
    return false;
}

/* A unit may go on reporting standby for some seconds after it was told to start. */
static bool is_surely_in_standby(const struct app *app)
{
    const struct state *state = app->state;
    const struct control *power = state->model->power;
    return power && power_of(orders_sure_value(app, power)) == POWER_STANDBY &&
           !state->is_starting && !app->worker && !orders_has_open_write(app) &&
           clock_now() > app->orders.power_written_at + state_settle_time(state, power);
}

/* NULL for a write that cannot switch the projector off. */
static const char *switch_off_question(const struct app *app, const struct order *order)
{
    const struct control *control = order->control;
    if (control == app->state->model->power)
        return value_is(&order->value, "on") ? NULL : "Switch the projector off?";
    if (!control->can_switch_off || is_surely_in_standby(app))
        return NULL;
    return control->kind == KIND_KEY ? "This key can switch the projector off. Press it?"
                                     : "This can switch the projector off. Send it?";
}

/* False for a write that is not to be submitted now. */
static bool begin_write(struct app *app, const struct order *order, enum origin origin)
{
    const struct control *control = order->control;
    struct write_status *status = &app->orders.write_statuses[control->index];
    const char *question = order->is_agreed ? NULL : switch_off_question(app, order);
    if (question)
        orders_ask(app, *order, origin, question);
    if (question || would_pile_up(status, control))
        return false;
    const struct value *sure = orders_sure_value(app, control);
    if (status->open_count++ == 0 && (status->has_before = sure != NULL))
        status->before = *sure;
    status->has_before &= !is_about_to_change(app, control);
    if (control->kind != KIND_SECRET)
        status->wanted = order->value;
    status->steps = 0;
    return true;
}

void orders_submit(struct app *app, struct order order, enum origin origin)
{
    if (order.kind == ORDER_WRITE && !begin_write(app, &order, origin))
        return;
    /* It has no row or button to show that it is pending. */
    if (origin == ORIGIN_REMEDY)
        alert_say(app, "%s: waiting for the projector.", order.control->label);
    struct open_order *open = xcalloc(1, sizeof *open);
    *open = (struct open_order){app->orders.open, session_submit(app->connection->session, &order),
                                order, origin};
    app->orders.open = open;
    if (order.kind == ORDER_WRITE && origin == ORIGIN_SETTINGS) {
        const struct write_status *status = orders_write_status(app, order.control);
        undo_remember(app, &order, open->id, status->has_before ? &status->before : NULL);
    }
    memory_wipe(&order, sizeof order);
}

static void on_secret(struct app *app, const struct dialog *dialog, bool is_accepted)
{
    struct order order = dialog->order;
    struct error error;
    if (is_accepted && value_parse(&order.value, order.control, dialog->field.text, &error))
        orders_submit(app, order, (enum origin)dialog->tag);
    else if (is_accepted)
        alert_complain(app, "not sent: %s", error.message);
    memory_wipe(&order, sizeof order);
}

static void ask_secret(struct app *app, struct order order, enum origin origin)
{
    struct buffer text = {0};
    buffer_add_text(&text, "The password has ");
    value_describe_allowed(&text, order.control);
    buffer_add_text(&text, ".");
    struct dialog *dialog = dialog_prompt(app, order.control->label, buffer_text(&text), on_secret);
    dialog->is_hidden = true;
    dialog->order = order;
    dialog->tag = (int)origin;
    buffer_free(&text);
}

static void on_agreement(struct app *app, const struct dialog *dialog, bool is_accepted)
{
    struct order order = dialog->order;
    order.is_agreed = true;
    if (!is_accepted) {
        alert_say(app, "Nothing was sent.");
        console_drop_queue(app);
    } else if (order.kind == ORDER_WRITE && order.control->kind == KIND_SECRET) {
        ask_secret(app, order, (enum origin)dialog->tag);
    } else {
        orders_submit(app, order, (enum origin)dialog->tag);
    }
    memory_wipe(&order, sizeof order);
}

void orders_ask(struct app *app, struct order order, enum origin origin, const char *question)
{
    struct dialog *dialog = dialog_question(app, "Are you sure?", question, on_agreement);
    dialog->order = order;
    dialog->tag = (int)origin;
    memory_wipe(&order, sizeof order);
}

static void ask_about(struct app *app, const struct control *danger, struct order order,
                      enum origin origin)
{
    struct buffer question = {0};
    danger_question(&question, danger);
    orders_ask(app, order, origin, buffer_text(&question));
    buffer_free(&question);
    memory_wipe(&order, sizeof order);
}

void orders_press(struct app *app, const struct control *control, enum origin origin)
{
    struct order order = order_write(control, NULL);
    /* Asking at once keeps a held key from raising the question several times. */
    if (control->is_dangerous)
        ask_about(app, control, order, origin);
    else if (control->kind == KIND_SECRET)
        ask_secret(app, order, origin);
    else
        orders_submit(app, order, origin);
}

static const struct choice *stepped_choice(const struct state *state, const struct control *control,
                                           const struct choice *from, long steps)
{
    const struct choice *reached = from;
    long direction = steps < 0 ? -1 : 1;
    if (control_is_switch(control) && from)
        return control_choice(
            control, (from == control_choice(control, "off")) == (steps % 2 != 0) ? "on" : "off");
    for (long i = from ? from - control->choices + direction : 0;
         steps != 0 && i >= 0 && i < (long)control->choice_count; i += direction) {
        if (choice_is_open(state, control, &control->choices[i])) {
            reached = &control->choices[i];
            steps -= direction;
        }
    }
    return reached;
}

static void step_from(struct app *app, const struct control *control, const struct value *from,
                      long steps, enum origin origin)
{
    struct value to = *from;
    if (control->kind == KIND_RANGE && value_is_number(from, control)) {
        long number = (long)from->number + steps;
        number = number < control->min ? control->min : number;
        value_from_number(&to, control, (double)(number > control->max ? control->max : number));
    } else if (control->kind == KIND_CHOICE) {
        const struct choice *choice = stepped_choice(app->state, control, from->choice, steps);
        if (choice)
            value_from_choice(&to, choice);
    }
    if (!value_equal(&to, from))
        orders_submit(app, order_write(control, &to), origin);
}

void orders_step(struct app *app, const struct control *control, long steps, enum origin origin)
{
    struct write_status *status = &app->orders.write_statuses[control->index];
    const struct value *from =
        status->open_count > 0 ? &status->wanted : orders_sure_value(app, control);
    struct value direction;
    struct error error;
    if (control->kind == KIND_STEP) {
        if (value_parse(&direction, control, steps > 0 ? "up" : "down", &error))
            orders_submit(app, order_write(control, &direction), origin);
    } else if (from && !status->is_reading && !is_about_to_change(app, control)) {
        step_from(app, control, from, steps, origin);
    } else {
        if (!status->is_reading)
            orders_submit(app, order_read(control), origin);
        status->is_reading = true;
        status->steps += steps;
        status->steps_origin = origin;
    }
}

const struct control *orders_drop_steps(struct app *app, enum origin origin)
{
    for (const struct open_order *open = app->orders.open; open; open = open->next) {
        if (open->order.kind != ORDER_READ)
            continue;
        struct write_status *status = &app->orders.write_statuses[open->order.control->index];
        if (status->steps != 0 && status->steps_origin == origin) {
            status->steps = 0;
            return open->order.control;
        }
    }
    return NULL;
}

void orders_take_record(struct app *app, const struct record *record)
{
    const struct model *model = app->state->model;
    if (record->kind != RECORD_SENT || record->is_routine)
        return;
    const struct command *command = request_decode(model, record->bytes, NULL);
    if (command && command->kind == COMMAND_READ)
        return;
    const struct control *written = command ? command->control : NULL;
    if (write_changes(written, model->power))
        app->orders.power_written_at = clock_now();
    undo_follow_write(app, written);
}

static void note_outcome(struct app *app, struct write_status *status,
                         const struct order_result *result)
{
    struct buffer text = {0};
    result_describe(&text, result);
    free(status->outcome_text);
    status->outcome_text = buffer_release(&text);
    status->outcome = result->outcome;
    status->ended_at = clock_now();
    status->cause = cause_of_result(app, result);
}

static void end_read(struct app *app, const struct open_order *open,
                     const struct order_result *result)
{
    const struct control *control = open->order.control;
    struct write_status *status = &app->orders.write_statuses[control->index];
    long steps = status->steps;
    bool is_known = result->outcome == OUTCOME_CONFIRMED && result->has_value;
    status->is_reading = false;
    status->steps = 0;
    if (!is_known)
        note_outcome(app, status, result);
    else if (open->origin == ORIGIN_REMEDY)
        alert_say(app, "%s: %s", control->label, VALUE_DISPLAY(&result->value, control));
    else if (steps != 0 && is_about_to_change(app, control))
        alert_say(app, "%s was not changed: a switch of input or mode is still pending.",
                  control->label);
    else if (steps != 0)
        step_from(app, control, &result->value, steps, status->steps_origin);
}

static void end_write(struct app *app, const struct open_order *open,
                      const struct order_result *result)
{
    struct write_status *status = &app->orders.write_statuses[open->order.control->index];
    status->open_count--;
    if (result->outcome == OUTCOME_REPLACED || result->outcome == OUTCOME_NEEDS_AGREEMENT)
        return;
    note_outcome(app, status, result);
    if (!outcome_is_success(result->outcome)) {
        feed_post_text(app->connection->feed, RECORD_NOTICE, status->outcome_text);
        return;
    }
    if (open->origin == ORIGIN_REMEDY)
        alert_say(app, "%s.%s", status->outcome_text,
                  open->order.control->kind == KIND_SECRET ? "" : " Now try again.");
    else if (app->alert.tone == TONE_BAD)
        alert_dismiss(app);
}

void orders_take_result(struct app *app, const struct order_result *result)
{
    struct open_order **place = &app->orders.open;
    while (*place && (*place)->id != result->id)
        place = &(*place)->next;
    struct open_order *open = *place;
    if (!open)
        return;
    *place = open->next;
    app->needs_draw = true;
    if (open->order.kind == ORDER_READ)
        end_read(app, open, result);
    else if (open->order.kind == ORDER_WRITE)
        end_write(app, open, result);

    bool is_raw = open->order.kind == ORDER_RAW;
    bool went_out = result->outcome != OUTCOME_NOT_SENT && result->outcome != OUTCOME_FORBIDDEN;
    /* What became of raw bytes that went out is in the trace already. */
    bool needs_telling = !is_raw || !went_out || result->advice;
    if (result->outcome == OUTCOME_NEEDS_AGREEMENT)
        ask_about(app, result->control, open->order, open->origin);
    else if (!outcome_is_success(result->outcome) && result->outcome != OUTCOME_REPLACED &&
             needs_telling)
        alert_failure(app, result);
    if (is_raw && !went_out)
        console_drop_queue(app);
    free_open_order(open);
}

enum style outcome_style(enum outcome outcome)
{
    return outcome_is_success(outcome) ? STYLE_GOOD : STYLE_BAD;
}

const char *outcome_mark(enum outcome outcome)
{
    return outcome == OUTCOME_CONFIRMED ? glyph(GLYPH_TICK)
           : outcome == OUTCOME_SENT    ? glyph(GLYPH_SENT)
                                        : "!";
}
