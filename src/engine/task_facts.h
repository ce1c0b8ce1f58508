/* Questions about a write that has been sent, for the files that judge and explain it. */
#ifndef ENGINE_TASK_FACTS_H
#define ENGINE_TASK_FACTS_H

#include "engine/task.h"

/* Acknowledged, or of a kind that never is. */
bool write_was_received(const struct task *task);
bool write_is_power(const struct task *task, const struct line_view *line);
bool write_switches_on(const struct task *task);
/* The control whose value tells whether the write worked, or NULL. */
const struct control *write_readback_control(const struct task *task);
/* If so, appends how long to wait. */
bool write_is_locked_out(struct buffer *reason, const struct task *task,
                         const struct line_view *line);

#endif
