/* What a user can ask of the engine, and how it ends. */
#ifndef ENGINE_ORDER_H
#define ENGINE_ORDER_H

#include "model/value.h"

enum order_kind {
    ORDER_READ,
    ORDER_WRITE, /* sets a value, or presses a key or an action */
    ORDER_RAW,
};

struct order {
    enum order_kind kind;
    const struct control *control;
    struct value value;
    struct frame raw;
    bool is_agreed; /* the user said yes to a dangerous request */
    /* Waits out a warm-up. Otherwise a key that cannot go out soon is dropped, not sent late. */
    bool waits_for_warm_up;
    bool is_routine; /* one of many reads, which the trace hides as it hides polls */
    /* A read, or a write that shares its frame, takes an answer to any question asked from this
     * moment on. 0 asks anew. */
    usec fresh_since;
    /* What the next order will read with the same `fresh_since`, or NULL. Unless polls want the
     * line, it is asked for at once after a good read, while the caller is still waking up. */
    const struct control *read_next;
};

struct order order_read(const struct control *control);
/* `value` is NULL for a key or an action. */
struct order order_write(const struct control *control, const struct value *value);
struct order order_raw(struct span bytes);

enum outcome {
    OUTCOME_CONFIRMED, /* for a read: here is the value */
    OUTCOME_SENT,      /* there is nothing to read back; for raw bytes: they were answered */
    OUTCOME_NOT_APPLIED,
    OUTCOME_REFUSED,
    OUTCOME_NO_ANSWER,
    OUTCOME_NO_VALUE,        /* a read was answered, but with no value */
    OUTCOME_NOT_SENT,        /* no link, or cancelled first */
    OUTCOME_FORBIDDEN,       /* by --read-only */
    OUTCOME_NEEDS_AGREEMENT, /* ask about `control`, then order it again with `is_agreed` */
    OUTCOME_REPLACED,        /* by a later value for the same control */
};

struct order_result {
    uint64_t id;
    enum order_kind kind;
    const struct control *control; /* NULL for raw bytes that need no agreement */
    enum outcome outcome;
    bool has_value; /* what the control reads now, also when that is not what was asked for */
    struct value value;
    char reason[600];            /* may be empty */
    const struct advice *advice; /* may be NULL */
};

/* "confirmed", "not applied". */
const char *outcome_name(enum outcome outcome);
bool outcome_is_success(enum outcome outcome);
/* Appends "brightness 12: confirmed" or "input: not applied: the projector is in standby". */
void result_describe(struct buffer *out, const struct order_result *result);

#endif
