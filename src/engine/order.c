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

const char *outcome_name(enum outcome outcome)
{
    static const char *const names[] = {
        [OUTCOME_CONFIRMED] = "confirmed",      [OUTCOME_SENT] = "sent",
        [OUTCOME_NOT_APPLIED] = "not applied",  [OUTCOME_REFUSED] = "refused",
        [OUTCOME_NO_ANSWER] = "no answer",      [OUTCOME_NO_VALUE] = "no value",
        [OUTCOME_NOT_SENT] = "not sent",        [OUTCOME_FORBIDDEN] = "not sent",
        [OUTCOME_NEEDS_AGREEMENT] = "not sent", [OUTCOME_REPLACED] = "replaced",
    };
    return names[outcome];
}

bool outcome_is_success(enum outcome outcome)
{
    return outcome == OUTCOME_CONFIRMED || outcome == OUTCOME_SENT;
}

void result_describe(struct buffer *out, const struct order_result *result)
{
    if (result->control) {
        buffer_add_text(out, result->control->name);
        if (result->outcome == OUTCOME_CONFIRMED && result->has_value)
            buffer_printf(out, " %s", result->value.text);
        buffer_add_text(out, ": ");
    }
    buffer_add_text(out, outcome_name(result->outcome));
    if (*result->reason)
        buffer_printf(out, ": %s", result->reason);
}
