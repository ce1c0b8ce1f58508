/* The user's orders to the engine: what is on its way, and how each ended. */
#ifndef UI_ORDERS_H
#define UI_ORDERS_H

#include "engine/order.h"
#include "protocol/record.h"
#include "ui/cause.h"
#include "ui/screen.h"
#include "ui/undo.h"

enum origin {
    ORIGIN_KEYPAD,
    ORIGIN_SETTINGS,
    ORIGIN_UNDO,
    ORIGIN_CONSOLE,
    ORIGIN_REMEDY,
};

/* How the writes of one control are going. */
struct write_status {
    unsigned open_count;
    struct value wanted; /* by the latest, while any is open */
    bool has_before;
    struct value before; /* the first of those */
    bool is_reading;     /* so that `steps` can start from a true value */
    long steps;
    enum origin steps_origin;
    usec pressed_at;
    char *outcome_text; /* of the last to end; NULL before that */
    enum outcome outcome;
    usec ended_at;
    struct cause cause;
};

struct orders {
    struct open_order *open;
    struct write_status *write_statuses; /* by control index */
    struct undo_stack undo;
    usec power_written_at; /* by anyone on this link */
};

/* For the model of the app's state, while it has one. */
void orders_open(struct app *app);
void orders_close(struct app *app);

/* Asks first if it can switch the projector off. */
void orders_submit(struct app *app, struct order order, enum origin origin);
/* A key, an action, or a secret, which is asked for. */
void orders_press(struct app *app, const struct control *control, enum origin origin);
/* Moves a slider, a choice or a step. An on/off choice flips. A doubtful value is read first. */
void orders_step(struct app *app, const struct control *control, long steps, enum origin origin);
/* Forgets the steps that still wait for such a read. Returns their control, or NULL. */
const struct control *orders_drop_steps(struct app *app, enum origin origin);
/* Sends it once the user has said yes to `question`. */
void orders_ask(struct app *app, struct order order, enum origin origin, const char *question);
/* For every record of the trace, since commands and raw lines write too. */
void orders_take_record(struct app *app, const struct record *record);
void orders_take_result(struct app *app, const struct order_result *result);

const struct write_status *orders_write_status(const struct app *app,
                                               const struct control *control);
/* Those that are on their way or wait their turn, raw lines and steps behind a read included. */
size_t orders_count_writes(const struct app *app);
/* Whether the engine has any of them. */
bool orders_has_open_write(const struct app *app);
bool write_status_is_pending(const struct write_status *status);
/* Whether its last outcome is still news. Asks for a frame at the time when it no longer is. */
bool orders_shows_outcome(struct app *app, const struct write_status *status);
/* NULL unless it is known and fresh. */
const struct value *orders_sure_value(const struct app *app, const struct control *control);
/* Whether this unit can be set to it. */
bool choice_is_open(const struct state *state, const struct control *control,
                    const struct choice *choice);
/* Whether a write of `written` is one of `control` or has an effect on it. Either may be NULL. */
bool write_changes(const struct control *written, const struct control *control);
/* It is set to on or off, though it may also read as something in between. */
bool control_is_switch(const struct control *control);
/* One column wide. */
const char *outcome_mark(enum outcome outcome);
enum style outcome_style(enum outcome outcome);

#endif
