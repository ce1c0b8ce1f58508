/* The user's orders to the engine: what is on its way, and how each ended. */
#pragma once

#include "engine/order.h"
#include "protocol/record.h"
#include "ui/projector/message_expiry.h"

/* Where on the screen an order came from. */
enum order_origin {
    ORIGIN_KEYPAD,
    ORIGIN_SETTINGS,
    ORIGIN_UNDO,
    ORIGIN_CONSOLE,
    ORIGIN_REMEDY, /* the alert strip's offer */
};

/* The progress of the user's writes to one control, and the outcome of the last. */
struct write_status {
    unsigned open_count;
    struct value wanted; /* by the latest write, while any is open */
    bool has_before;
    struct value before; /* the value before the first open write */
    bool is_reading;     /* the value is being read, and then `steps` are added to it */
    long steps;
    enum order_origin steps_origin;
    usec pressed_at;
    char *outcome_text; /* of the last write that ended; NULL before that */
    enum outcome outcome;
    usec ended_at;
    struct message_expiry cause;
};

struct user_orders {
    struct open_order *open;
    struct write_status *write_statuses; /* by control index */
    usec power_written_at;               /* by a pane, a typed line or a command */
};

/* Call both while `projector->state` is set. */
void orders_open(struct ui_projector *projector);
void orders_close(struct ui_projector *projector);

/* Asks first if it can switch the projector off. A setting waits out a warm-up. */
void orders_submit(struct ui_projector *projector, struct order order, enum order_origin origin);
/* Sends a remote's key or an action. For a password, prompts first. */
void orders_press(struct ui_projector *projector, const struct control *control,
                  enum order_origin origin);
/* Moves a slider, a choice or a step. An on/off choice flips. A stale value is read first. */
void orders_step(struct ui_projector *projector, const struct control *control, long steps,
                 enum order_origin origin);
/* Forgets the steps that still wait for such a read. Returns their control, or NULL. */
const struct control *orders_drop_steps(struct ui_projector *projector, enum order_origin origin);
/* Appends the writes that wait for the end of a warm-up, such as "Input Video". */
void orders_describe_waiting(struct buffer *out, struct ui_projector *projector);
/* Cancels those writes, and not the power on. False if there are none. */
bool orders_cancel_waiting(struct ui_projector *projector);
/* Stops waiting for the reply to a slow write. False if none is out. */
bool orders_cancel_slow(struct ui_projector *projector);
/* As outcome_describe(), but a key goes by its label: "AV mute: sent". */
void orders_describe_outcome(struct buffer *out, const struct order_result *result);
/* For every record of the trace, since commands and raw lines write too. */
void orders_take_record(struct ui_projector *projector, const struct record *record);
void orders_take_result(struct ui_projector *projector, const struct order_result *result);

struct write_status *orders_write_status(const struct ui_projector *projector,
                                         const struct control *control);
/* The unfinished writes, with raw lines, requested undos and steps that wait for a read. */
size_t orders_count_writes(const struct ui_projector *projector);
/* Whether the engine has a write or a raw line of ours. */
bool orders_has_open_write(const struct ui_projector *projector);
bool write_status_is_pending(const struct write_status *status);
/* Whether its last outcome should still be shown. Asks for a redraw for when that ends. */
bool orders_shows_outcome(struct ui_projector *projector, const struct write_status *status);
/* NULL unless it is known and fresh. */
const struct value *orders_sure_value(const struct ui_projector *projector,
                                      const struct control *control);
/* The value that the latest open write wants, else the same as orders_sure_value(). */
const struct value *orders_expected_value(const struct ui_projector *projector,
                                          const struct control *control);
/* It is set to on or off, though it may also read as something in between. */
bool orders_is_switch(const struct control *control);
