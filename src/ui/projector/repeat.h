/* Sends one frame again and again, and counts what comes of it: the cable test. Each sending is an
 * order of its own, so it passes the write gate and keeps the model's gap. */
#pragma once

#include "base/buffer.h"
#include "engine/order.h"
#include "protocol/record.h"

struct ui_projector;

/* Start with {0}. */
struct repeat {
    bool is_on;
    bool is_stopping; /* it waits for the last reply */
    struct order order;
    usec interval;
    usec due_at;

    uint64_t open_id;  /* of the order that the engine has, or 0 */
    uint64_t exchange; /* of that order, once its frame has gone out; or 0 */
    usec round_trip;   /* of that exchange, or NO_ROUND_TRIP */
    struct frame reply;
    bool is_suspect; /* the trace warns of that reply */

    size_t sent;
    size_t answered;
    size_t refused; /* of those answered, as are the next two */
    size_t suspect;
    size_t unlike; /* `first_reply`: without a checksum, nothing else shows a flipped bit */
    struct frame first_reply;
    size_t lost;
    size_t garbled;      /* of those lost */
    size_t *round_trips; /* how many took 0 ms, 1 ms and so on */
    size_t round_trip_count;
};

/* Ends the one before, if any. */
void repeat_start(struct ui_projector *projector, struct span frame, usec interval);
/* Sends nothing more, and sums up once the last reply has come or is lost. False if it is off. */
bool repeat_stop(struct ui_projector *projector);
/* Sums up at once, if it is on. `reason` is empty when the user has stopped it. */
void repeat_end(struct ui_projector *projector, const char *reason);

/* Call repeat_advance() by then. */
usec repeat_deadline(const struct repeat *repeat);
void repeat_advance(struct ui_projector *projector);
void repeat_take_record(struct ui_projector *projector, const struct record *record);
/* False for the result of another's order. */
bool repeat_take_result(struct ui_projector *projector, const struct order_result *result);

/* "12 sent, 11 answered, 1 lost". */
void repeat_add_counts(struct buffer *out, const struct repeat *repeat);
