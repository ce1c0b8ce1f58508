/* The user's orders to the engine: what is on its way, how each ended, and how to undo it. */
#ifndef UI_ORDERS_H
#define UI_ORDERS_H

#include "engine/order.h"
#include "ui/screen.h"

enum origin {
    ORIGIN_KEYPAD,
    ORIGIN_SETTINGS,
    ORIGIN_UNDO,
    ORIGIN_CONSOLE,
    ORIGIN_REMEDY,
};

/* How the writes of one control are going. */
struct course {
    unsigned open_count;
    struct value wanted; /* by the latest, while any is open */
    bool has_before;
    struct value before;
    bool is_reading; /* so that `steps` can start from a true value */
    long steps;
    enum origin steps_origin;
    usec pressed_at;
    char *outcome_text; /* of the last to end; NULL before that */
    enum outcome outcome;
    usec ended_at;
    uint64_t epoch; /* the state's, then */
};

enum {
    MOST_UNDOS = 64
};

struct orders {
    struct open_order *open;
    struct course *courses; /* by control index */
    struct undo {
        const struct control *control;
        struct value value;
        usec made_at;
    } undos[MOST_UNDOS];
    size_t undo_count;
    uint64_t undo_epoch;
};

/* For the model of the app's state, while it has one. */
void orders_open(struct app *app);
void orders_close(struct app *app);

void orders_submit(struct app *app, struct order order, enum origin origin);
/* A key, an action, or a secret, which is asked for. */
void orders_press(struct app *app, const struct control *control, enum origin origin);
/* Moves a slider, a choice or a step. An on/off choice flips. A doubtful value is read first. */
void orders_step(struct app *app, const struct control *control, long steps, enum origin origin);
/* Sends it once the user has said yes to `question`. */
void orders_ask(struct app *app, struct order order, enum origin origin, const char *question);
/* Returns the control that goes back, or NULL. */
const struct control *orders_undo(struct app *app);
void orders_take_result(struct app *app, const struct result *result);

const struct course *orders_course(const struct app *app, const struct control *control);
/* Those that are on their way or wait their turn, raw lines and steps behind a read included. */
size_t orders_count_writes(const struct app *app);
bool course_is_pending(const struct course *course);
/* Whether its last outcome is still news. Asks for a frame at the time when it no longer is. */
bool orders_shows_outcome(struct app *app, const struct course *course);
/* NULL unless it is known and fresh. */
const struct value *orders_sure_value(const struct app *app, const struct control *control);
/* Whether this unit can be set to it. */
bool choice_is_open(const struct state *state, const struct control *control,
                    const struct choice *choice);
bool control_is_switch(const struct control *control);
/* One column wide. */
const char *outcome_mark(enum outcome outcome);
enum style outcome_style(enum outcome outcome);

#endif
