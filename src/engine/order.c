#include "engine/order.h"

struct order order_read(const struct control *control)
{
    return (struct order){.kind = ORDER_READ, .control = control};
}

struct order order_write(const struct control *control, const struct value *value)
{
    struct order order = {.kind = ORDER_WRITE, .control = control};
    if (value)
        order.value = *value;
    return order;
}

struct order order_raw(struct span bytes)
{
    struct order order = {.kind = ORDER_RAW};
    frame_set(&order.raw, bytes);
    return order;
}

bool outcome_is_success(enum outcome outcome)
{
    return outcome == OUTCOME_CONFIRMED || outcome == OUTCOME_SENT;
}
