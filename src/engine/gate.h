/* Stops an order that --read-only forbids, or that is dangerous and was not agreed to. */
#ifndef ENGINE_GATE_H
#define ENGINE_GATE_H

#include "engine/order.h"

struct gate {
    const struct model *model;
    bool is_read_only;
    struct frame unfinished; /* raw bytes that the unit may still hold, for want of a terminator */
};

/* False for an order that must not run; `result` then says why. */
bool gate_admits(const struct gate *gate, const struct order *order, struct order_result *result);
/* Every run of bytes that goes out. */
void gate_passed(struct gate *gate, struct span bytes);

#endif
