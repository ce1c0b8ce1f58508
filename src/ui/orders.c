#include "ui/orders.h"

#include <stdlib.h>
#include <string.h>

#include "jobs/job.h"
#include "ui/app.h"

/* Changes of one control that follow each other this closely are undone together. */
#define ONE_MOVE (1500 * MILLISECOND)
/* A tick says that a change took effect, not that the value still holds. */
#define TICK_LIFE (5 * SECOND)
/* Presses this far apart are a held key: a finger is slower, and a program faster. */
#define FASTEST_REPEAT (12 * MILLISECOND)
#define SLOWEST_REPEAT (75 * MILLISECOND)

enum {
    MOST_REPEATS_OPEN = 2
};

struct open_order {
    struct open_order *next;
    uint64_t id;
    struct order order;
    enum origin origin;
};

void orders_open(struct app *app)
{
    app->orders.courses = xcalloc(app->state->model->control_count, sizeof(struct course));
}

void orders_close(struct app *app)
{
    struct orders *orders = &app->orders;
    for (struct open_order *next = NULL; orders->open; orders->open = next) {
        next = orders->open->next;
        free(orders->open);
    }
    for (size_t i = 0; orders->courses && i < app->state->model->control_count; i++)
        free(orders->courses[i].outcome_text);
    free(orders->courses);
    orders->courses = NULL;
    orders->undo_count = 0;
}

const struct course *orders_course(const struct app *app, const struct control *control)
{
    return &app->orders.courses[control->index];
}

size_t orders_count_writes(const struct app *app)
{
    const struct orders *orders = &app->orders;
    size_t count = 0;
    for (const struct open_order *open = orders->open; open; open = open->next)
        count += open->order.kind != ORDER_READ;
    for (size_t i = 0; orders->courses && i < app->state->model->control_count; i++)
        count += orders->courses[i].steps != 0;
    return count;
}

bool course_is_pending(const struct course *course)
{
    return course->open_count > 0 || course->is_reading;
}

bool orders_shows_outcome(struct app *app, const struct course *course)
{
    if (!course->outcome_text || course_is_pending(course))
        return false;
    if (!outcome_is_success(course->outcome))
        return course->epoch == app->state->epoch;
    if (clock_now() >= course->ended_at + TICK_LIFE)
        return false;
    screen_draw_at(app, course->ended_at + TICK_LIFE);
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

bool control_is_switch(const struct control *control)
{
    return control->kind == KIND_CHOICE && control->choice_count == 2 &&
           control_choice(control, "on") && control_choice(control, "off");
}

/* Every press goes out, except those of a held key that would only pile up. */
static bool would_pile_up(struct course *course, const struct control *control)
{
    usec interval = clock_now() - course->pressed_at;
    course->pressed_at += interval;
    return (control->kind == KIND_KEY || control->kind == KIND_STEP) &&
           course->open_count >= MOST_REPEATS_OPEN && interval > FASTEST_REPEAT &&
           interval < SLOWEST_REPEAT;
}

void orders_submit(struct app *app, struct order order, enum origin origin)
{
    if (order.kind == ORDER_WRITE) {
        struct course *course = &app->orders.courses[order.control->index];
        const struct value *sure = orders_sure_value(app, order.control);
        if (would_pile_up(course, order.control))
            return;
        if (course->open_count++ == 0 && (course->has_before = sure != NULL))
            course->before = *sure;
        course->wanted = order.value;
        course->steps = 0;
    }
    /* It has no row or button to show that it is pending. */
    if (origin == ORIGIN_REMEDY)
        alert_say(app, "%s: waiting for the projector.", order.control->label);
    struct open_order *open = xcalloc(1, sizeof *open);
    *open = (struct open_order){app->orders.open, session_submit(app->connection->session, &order),
                                order, origin};
    app->orders.open = open;
}

static void on_secret(struct app *app, const struct dialog *dialog, bool is_accepted)
{
    struct order order = dialog->order;
    struct error error;
    if (is_accepted && value_parse(&order.value, order.control, dialog->field.text, &error))
        orders_submit(app, order, (enum origin)dialog->tag);
    else if (is_accepted)
        alert_complain(app, "not sent: %s", error.message);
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
}

void orders_ask(struct app *app, struct order order, enum origin origin, const char *question)
{
    struct dialog *dialog = dialog_question(app, "Are you sure?", question, on_agreement);
    dialog->order = order;
    dialog->tag = (int)origin;
}

static void ask_about(struct app *app, const struct control *danger, struct order order,
                      enum origin origin)
{
    struct buffer question = {0};
    danger_question(&question, danger);
    orders_ask(app, order, origin, buffer_text(&question));
    buffer_free(&question);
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
        return &control->choices[(from - control->choices + labs(steps)) % 2];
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
    struct course *course = &app->orders.courses[control->index];
    const struct value *from =
        course->open_count > 0 ? &course->wanted : orders_sure_value(app, control);
    struct value direction;
    struct error error;
    if (control->kind == KIND_STEP) {
        if (value_parse(&direction, control, steps > 0 ? "up" : "down", &error))
            orders_submit(app, order_write(control, &direction), origin);
    } else if (from && !course->is_reading) {
        step_from(app, control, from, steps, origin);
    } else {
        if (!course->is_reading)
            orders_submit(app, order_read(control), origin);
        course->is_reading = true;
        course->steps += steps;
        course->steps_origin = origin;
    }
}

/* The settings that were changed belong to the input that they were changed on. */
static void forget_old_undos(struct app *app)
{
    if (app->orders.undo_epoch != app->state->epoch)
        app->orders.undo_count = 0;
    app->orders.undo_epoch = app->state->epoch;
}

static void remember(struct app *app, const struct order *order, const struct course *course)
{
    struct orders *orders = &app->orders;
    const struct control *control = order->control;
    const struct model *model = app->state->model;
    struct undo undo = {control, course->before, clock_now()};
    struct error error;
    forget_old_undos(app);
    struct undo *last = orders->undo_count > 0 ? &orders->undos[orders->undo_count - 1] : NULL;
    if (control->kind == KIND_STEP) {
        if (!value_parse(&undo.value, control, value_is(&order->value, "up") ? "down" : "up",
                         &error))
            return;
    } else if (last && last->control == control && undo.made_at < last->made_at + ONE_MOVE) {
        last->made_at = undo.made_at;
        return;
    } else if (!course->has_before || control == model->power || control == model->input ||
               !value_parse(&undo.value, control, course->before.text, &error)) {
        return;
    }
    if (orders->undo_count == MOST_UNDOS)
        memmove(orders->undos, orders->undos + 1, --orders->undo_count * sizeof undo);
    orders->undos[orders->undo_count++] = undo;
}

const struct control *orders_undo(struct app *app)
{
    struct orders *orders = &app->orders;
    forget_old_undos(app);
    /* A change that is still on its way is the latest. */
    for (struct open_order *open = orders->open; open; open = open->next) {
        if (open->origin == ORIGIN_SETTINGS && open->order.kind == ORDER_WRITE) {
            remember(app, &open->order, orders_course(app, open->order.control));
            open->origin = ORIGIN_UNDO;
            break;
        }
    }
    if (orders->undo_count == 0)
        return NULL;
    const struct undo *undo = &orders->undos[--orders->undo_count];
    orders_submit(app, order_write(undo->control, &undo->value), ORIGIN_UNDO);
    return undo->control;
}

static void note_outcome(const struct app *app, struct course *course, const struct result *result)
{
    struct buffer text = {0};
    result_describe(&text, result);
    free(course->outcome_text);
    course->outcome_text = buffer_release(&text);
    course->outcome = result->outcome;
    course->ended_at = clock_now();
    course->epoch = app->state->epoch;
}

static void end_read(struct app *app, const struct open_order *open, const struct result *result)
{
    const struct control *control = open->order.control;
    struct course *course = &app->orders.courses[control->index];
    long steps = course->steps;
    bool is_known = result->outcome == OUTCOME_CONFIRMED && result->has_value;
    course->is_reading = false;
    course->steps = 0;
    if (!is_known)
        note_outcome(app, course, result);
    else if (open->origin == ORIGIN_REMEDY)
        alert_say(app, "%s: %s", control->label, VALUE_DISPLAY(&result->value, control));
    else if (steps != 0)
        step_from(app, control, &result->value, steps, course->steps_origin);
}

static void end_write(struct app *app, const struct open_order *open, const struct result *result)
{
    struct course *course = &app->orders.courses[open->order.control->index];
    course->open_count--;
    if (result->outcome == OUTCOME_REPLACED || result->outcome == OUTCOME_NEEDS_AGREEMENT)
        return;
    note_outcome(app, course, result);
    if (!outcome_is_success(result->outcome)) {
        feed_post_text(app->connection->feed, RECORD_NOTICE, course->outcome_text);
        return;
    }
    if (open->origin == ORIGIN_SETTINGS)
        remember(app, &open->order, course);
    if (open->origin == ORIGIN_REMEDY)
        alert_say(app, "%s.%s", course->outcome_text,
                  open->order.control->kind == KIND_SECRET ? "" : " Now try again.");
    else if (app->alert.tone == TONE_BAD)
        alert_dismiss(app);
}

void orders_take_result(struct app *app, const struct result *result)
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
    free(open);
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
