/* Stops an order that --read-only forbids, or that is dangerous and was not agreed to. */
#ifndef ENGINE_GATE_H
#define ENGINE_GATE_H

#include "engine/order.h"

struct gate {
    const struct model *model;
    bool is_read_only;
    struct frame unfinished; /* sent with no terminator yet, so the unit may still hold them */
};

/* False for an order that must not run; `result` then says why. */
bool gate_admits(const struct gate *gate, const struct order *order, struct order_result *result);
/* Must be told of all bytes that go out. */
void gate_note_sent(struct gate *gate, struct span bytes);

#endif
