/* One order being carried out. The engine asks a task what to send (task_plan), sends it, and
 * tells the task what came back (task_observe), until the task has its result.
 *
 * Raw bytes are sent once. A read (task_read.c) learns its prerequisites and then its value.
 * A write goes through three files:
 *
 *   task_write_prepare.c   waits until the write can work, reads what it needs, builds the frame
 *   task_write_verify.c    looks at the reply and reads the value back; a success ends here
 *   task_write_fail.c      reads the unit's state, then tries again or names the cause
 *
 * For a stepped slider, task_write_step.c leads back to the encoding until the number is reached.
 * In any phase a task may start a fetch (fetch.h). The phase runs again when the fetch is over. */
#pragma once

#include "engine/fetch.h"
#include "engine/order.h"

/* In the order in which a write passes through them. */
enum task_phase {
    PHASE_START, /* each new try of a write begins here */
    PHASE_SYNC,
    PHASE_WAIT_FOR_WARM_UP,
    PHASE_READ_PREREQUISITES, /* whether the unit has the control, and which request it takes */
    PHASE_READ_VALUES,        /* for a write: the old value, or the values that share its frame */
    PHASE_ENCODE,
    PHASE_SEND, /* lasts until the reply has come or has timed out */
    PHASE_CHECK_REPLY,
    PHASE_READ_BACK,
    PHASE_READ_STATE, /* it failed: find out whether the unit's state is why */
    PHASE_DONE,
};

struct task {
    struct task *next;
    const struct knowledge *known;
    struct order order;
    struct order_result result;
    struct state *final_state; /* a copy from when it ended with a cause, else NULL */
    usec submitted_at;
    usec not_before;
    usec try_began_at;

    enum task_phase phase;
    bool is_fetching;
    struct fetch fetch; /* the current one, or else the last */
    size_t fetches;     /* begun in this phase */

    /* What to send next: a fetch's request, or the order's own. */
    const struct command *command; /* NULL for raw bytes */
    struct frame frame;
    bool is_routine; /* a read that the user did not ask for and need not see */

    /* The order's own request. */
    unsigned sends;
    usec sent_at;
    struct exchange reply;

    /* Only for a write. */
    const struct command *write;
    size_t code_place; /* which of its choice's codes is being tried: see other_codes_pick() */
    bool has_old_value;
    struct value old_value;
    bool was_line_good;         /* when it was encoded */
    bool was_locked_out;        /* likewise */
    bool was_blocked;           /* when it was encoded, the control's `needs` were false */
    bool was_confirmed_before;  /* `confirmed_by` was already true or unknown, so cannot confirm */
    const struct choice *input; /* the input that it is meant for; NULL if any, or not known */
    unsigned read_backs;        /* begun since the last send */
    bool was_read_back;
    bool has_seen_warm_up;
    usec may_be_deaf_until; /* a unit that took this write may not answer until then */

    /* Only for a stepped slider, whose `old_value` is the one before the last step. */
    unsigned lost_steps; /* in a row */
    bool is_superseded;  /* a later value waits, and takes over once this step is read back */
};

struct task *task_new(const struct knowledge *known, uint64_t id, const struct order *order,
                      usec now);
/* Wipes it too, since its order and its frame may hold a secret. */
void task_free(struct task *task);
/* A key or a step that has not gone out, and is dropped rather than sent late. */
bool task_expires_if_delayed(const struct task *task);

/* True if `frame` is to be sent, however often it is asked before task_observe(). Else the task is
 * done, or it leaves the line to others until `not_before`. */
bool task_plan(struct task *task);
/* Holds back a write that is ready to be sent. The delay does not count against its time limits. */
void task_postpone(struct task *task, usec delay);
void task_observe(struct task *task, const struct exchange *exchange);
/* The caller sets the details that this kind of cause has in `result.cause`. */
void task_finish(struct task *task, enum outcome outcome, enum order_cause_kind cause);
/* Ends it unless it has ended: as "no answer" if its request went out, else as "not sent". */
void task_abandon(struct task *task, enum order_cause_kind cause);
