/* What a user can ask of the engine, and how it ends. */
#pragma once

#include "protocol/state.h"

/* A key that goes out later than this would surprise whoever pressed it. */
#define MAX_KEY_DELAY (2 * SECOND)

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
    /* Waits out a warm-up, a cooling or a change of signal. Otherwise a key that cannot go out soon
     * is dropped, not sent late. */
    bool waits_for_warm_up;
    bool is_routine;    /* one of many reads, which the trace hides as it hides polls */
    bool is_tried_once; /* a read that is not repeated after a miss */
    usec deadline;      /* a read ends by then, unless the probe is out; 0 for none */
    /* A value that was asked for at this time or later is fresh enough for a read, or for filling
     * in a write's shared fields. Likewise, a request whose tries have failed since then is not
     * sent anew. With 0, it is asked for again. */
    usec fresh_since;
    /* What the next order will read with the same `fresh_since`, or NULL. While polling is off,
     * its request goes out as soon as this read succeeds, so that the line is not left idle. */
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

/* Why an order ended as it did. output/outcome_text.c has the words for each. */
enum order_cause_kind {
    BECAUSE_NONE,
    /* It was stopped. */
    BECAUSE_READ_ONLY,
    BECAUSE_DANGEROUS,
    BECAUSE_CANCELLED,
    BECAUSE_LINE_BUSY,
    BECAUSE_EARLIER_KEY_LOST,
    BECAUSE_EARLIER_WRITE_FAILED, /* that of `control` */
    BECAUSE_INPUT_CHANGED,
    BECAUSE_SHARED_FIELD_UNKNOWN,
    /* No usable reply came. */
    BECAUSE_LINK_DOWN,
    BECAUSE_LINK_HEALTH, /* the state has the evidence */
    BECAUSE_PORT_FULL,
    BECAUSE_ONLY_ECHOED,
    BECAUSE_CORRUPT_REPLY,
    BECAUSE_CORRUPT_VALUE,
    BECAUSE_READ_IGNORED,
    BECAUSE_DEADLINE,
    BECAUSE_UNACKNOWLEDGED, /* after `tries` */
    /* The unit or its state does not allow it. */
    BECAUSE_UNIT_LACKS_IT, /* `condition` is false */
    BECAUSE_BLOCKED,       /* `condition` is false */
    BECAUSE_LOCKED_OUT,    /* by `lockout`; any `condition` is false as well */
    BECAUSE_OUT_OF_RANGE,  /* of the one that the unit gives */
    BECAUSE_CODE_IS_TAKEN, /* on this unit, the choice's code stands for another */
    BECAUSE_ONLY_ANNOUNCED,
    BECAUSE_WRONG_PASSWORD,
    BECAUSE_UNLISTED, /* the result's value is not one, but the unlisted code of `control` */
    /* A write was read back, and `control` has the result's value instead of the one wanted. */
    BECAUSE_OTHER_VALUE,
    BECAUSE_AT_LIMIT,
    BECAUSE_BETWEEN_STEPS,
    BECAUSE_MODE_MAY_FORBID,
    BECAUSE_MAY_BE_LOCKED_OUT, /* for at most `lockout` */
    /* A write arrived, but reading it back gave no value. */
    BECAUSE_NO_READ_BACK,
    BECAUSE_UNPROVEN,
    BECAUSE_OFF_AND_SILENT,
    BECAUSE_OFF_AND_REFUSING,
    BECAUSE_OFF_AND_UNREACHABLE,
    /* A remark on a success. */
    BECAUSE_NOW_LOCKED,
    BECAUSE_ROUNDED,        /* from `wanted` to the result's value */
    BECAUSE_MAY_BE_ROUNDED, /* it has not been seen to move, but is within a step of `wanted` */
};

struct order_cause {
    enum order_cause_kind kind;
    /* These two may come with any kind, and are NULL otherwise. */
    const struct control *unread; /* a write needed its value, and the cause is of that read */
    const char *refusal;          /* what the unit's error reply means */
    /* These are set where the kind names them. */
    const struct control *control;
    const struct condition *condition;
    struct lockout lockout;
    unsigned tries;
    double wanted;
};

struct order_result {
    uint64_t id;
    enum order_kind kind;
    const struct control *control; /* NULL for raw bytes that need no agreement */
    enum outcome outcome;
    bool has_value; /* what the control reads now, also when that is not what was asked for */
    struct value value;
    struct order_cause cause;
    char reason[600];            /* the cause in words, from outcome_word_cause(); may be empty */
    const struct advice *advice; /* may be NULL */
};

bool outcome_is_success(enum outcome outcome);
