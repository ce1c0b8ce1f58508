/* How the orders in the queue affect each other, so that each write reaches the input and the
 * mode that it was meant for. The queue is a list of tasks, oldest first. */
#pragma once

#include "engine/task.h"

/* The open task whose value `later` makes needless, or NULL. */
struct task *queue_rules_find_replaced(struct task *queue, const struct task *later);
/* Whether an earlier task has to end before `task` may go on. */
bool queue_rules_must_wait(const struct task *queue, const struct task *task);
/* If the finished task has failed, ends those behind it that relied on it. */
void queue_rules_drop_after(const struct task *finished);
