/* One order being carried out. A task plans one step at a time and is told how it went. */
#ifndef ENGINE_TASK_H
#define ENGINE_TASK_H

#include "engine/fetch.h"
#include "engine/order.h"

enum step_kind {
    STEP_SEND,
    STEP_WAIT, /* other orders and polls may use the line until `not_before` */
    STEP_DONE,
};

enum phase {
    PHASE_START,
    PHASE_SYNC,
    PHASE_WARM_UP,
    PHASE_LEARN,
    PHASE_READ,
    PHASE_SEND,
    PHASE_AWAIT,
    PHASE_VERIFY,
    PHASE_JUDGE,
    PHASE_CHECK_STATE,
    PHASE_CONCLUDE,
    PHASE_DONE,
};

struct task {
    struct task *next;
    struct order order;
    struct order_result result;
    usec submitted_at;
    usec round_began_at; /* of this pass from PHASE_START */
    usec not_before;

    enum phase phase;
    bool is_fetching;
    struct fetch fetch;
    size_t fetches; /* begun in this phase */

    /* The step to send. */
    const struct command *command;
    struct frame frame;
    bool is_aside; /* a read that the user did not ask for and need not see */

    /* Of a write. */
    const struct command *write;
    unsigned sends;
    unsigned verifications; /* since the last send */
    usec sent_at;
    struct exchange reply;
    bool was_read_back;
    bool had_value;
    struct value before;
    bool was_confirmed_before;
    bool was_blocked;
    bool has_seen_warm_up;
    usec may_be_deaf_until;     /* if a power on arrived whose acknowledgement did not */
    const struct choice *input; /* at the first send, if the write depends on it; may be NULL */
};

/* Wipes it too, since its order and its frame may hold a secret. */
void task_free(struct task *task);
/* A key or a step that has not gone out, and is dropped rather than sent late. */
bool task_expires_if_delayed(const struct task *task);

/* Planning again without task_observe() in between gives the same step. */
enum step_kind task_plan(struct task *task, const struct line_view *line);
void task_observe(struct task *task, const struct line_view *line, const struct exchange *exchange);
/* Ends it early: "not sent" if nothing went out, else `once_sent`. */
void task_abandon(struct task *task, enum outcome once_sent, const char *reason);

/* For the files that hold the phases. */
void task_enter(struct task *task, enum phase phase);
void task_fetch(struct task *task, const struct control *control, usec since,
                enum fetch_effort effort);
void task_finish(struct task *task, enum outcome outcome, const char *reason);
/* For a fetch that brought no value: the outcome that says so, and why. */
enum outcome task_explain_fetch(const struct task *task, const struct line_view *line,
                                struct buffer *reason);
/* True if the unit is known to lack the control, which ends the task as `outcome`. */
bool task_finish_if_lacking(struct task *task, const struct line_view *line, enum outcome outcome);
void task_advance_write(struct task *task, const struct line_view *line);
void task_advance_verdict(struct task *task, const struct line_view *line);
/* Ends a failed write with its reason and advice. `is_blocked`: the control's needs are not met. */
void task_finish_explained(struct task *task, const struct line_view *line, bool is_blocked);

#endif
