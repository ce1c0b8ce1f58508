/* How the orders in the queue affect each other, so that each write reaches the input and the
 * mode that it was meant for. The queue is a list of tasks, oldest first. */
#ifndef ENGINE_SEQUENCE_H
#define ENGINE_SEQUENCE_H

#include "engine/task.h"

/* The open task whose value `later` makes needless, or NULL. */
struct task *sequence_find_replaced(struct task *queue, const struct task *later);
/* Whether an earlier task has to end before `task` may go on. */
bool sequence_must_wait(const struct task *queue, const struct task *task);
/* If the finished task has failed, ends those behind it that relied on it. */
void sequence_drop_after(const struct task *finished);

#endif
