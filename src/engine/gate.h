/* The one check that every write passes: --read-only, and agreement to a dangerous request. */
#pragma once

#include "engine/task.h"

struct gate {
    bool is_read_only;
    struct frame unfinished; /* sent with no terminator yet, so the unit may still hold it */
};

bool gate_may_switch_on(const struct order *order, const struct model *model);

/* Ends the task if its order must not be sent. */
void gate_check(const struct gate *gate, struct task *task);
