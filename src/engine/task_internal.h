/* What the task_*.c files share. task.h has the overview. */
#pragma once

#include "engine/task.h"

enum {
    MAX_PREREQUISITES = 8
};

/* Its order waits out a warm-up or a cooling, and has not yet waited too long. */
bool task_may_wait(const struct task *task);
void task_enter(struct task *task, enum task_phase phase);
void task_enter_later(struct task *task, enum task_phase phase, usec delay);
void task_fetch(struct task *task, const struct control *control, usec since,
                enum fetch_effort effort);
void task_finish_with_value(struct task *task, const struct value *value);
/* Ends a power off that was received and cannot be read back. */
void task_finish_switched_off(struct task *task, enum order_cause_kind cause);
/* Ends it with the reason why the last fetch brought no value. */
void task_finish_unread(struct task *task);
/* True if the unit is known to lack the control, which ends the task as `outcome`. */
bool task_finish_if_lacking(struct task *task, enum outcome outcome);

/* Each runs the current phase once. */
void task_read_advance(struct task *task);
void task_write_prepare(struct task *task);
void task_write_check_reply(struct task *task);
void task_write_judge_read_back(struct task *task);
void task_write_read_state(struct task *task);

/* For a stepped slider: what to do at the value that it has at first, and after each step. */
void task_write_begin_steps(struct task *task, const struct value *value);
void task_write_judge_step(struct task *task, const struct value *value);
/* Hands over to task_write_fail.c, which may still change the outcome or try again. A write that
 * was refused stays so, whatever `outcome` is. */
void task_write_end_unconfirmed(struct task *task, enum outcome outcome);

/* Acknowledged, or of a kind that never is. */
bool task_write_was_received(const struct task *task);
bool task_write_is_power(const struct task *task);
bool task_write_is_power_on(const struct task *task);
/* It is a power off that the unit has received, and nothing known keeps the unit from obeying. */
bool task_write_took_power_off(const struct task *task);
/* The control whose value tells whether the write worked, or NULL. */
const struct control *task_write_readback_control(const struct task *task);
/* LOCKOUT_NONE for any write but that of the power. */
struct lockout task_write_lockout(const struct task *task);
/* Whether to send it again although the unit answers and has kept another value. */
bool task_write_may_repeat_ignored(const struct task *task);
