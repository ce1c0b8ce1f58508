#include "engine/gate.h"

#include "model/guard.h"

/* A dangerous request may be split over several raw orders. The one that completes it is stopped.
 */
static const struct control *danger_in_raw(const struct gate *gate, struct span bytes)
{
    struct buffer joined = {0};
    buffer_add(&joined, frame_span(&gate->unfinished));
    buffer_add(&joined, bytes);
    const struct control *danger = guard_danger(gate->model, buffer_span(&joined));
    buffer_wipe(&joined);
    return danger;
}

bool gate_admits(const struct gate *gate, const struct order *order, struct order_result *result)
{
    bool is_raw = order->kind == ORDER_RAW;
    if (order->kind == ORDER_READ)
        return true;
    if (gate->is_read_only && !(is_raw && guard_only_reads(gate->model, frame_span(&order->raw)))) {
        result->outcome = OUTCOME_FORBIDDEN;
        result->cause.kind = BECAUSE_READ_ONLY;
        return false;
    }
    const struct control *danger = is_raw ? danger_in_raw(gate, frame_span(&order->raw))
                                   : order->control->is_dangerous ? order->control
                                                                  : NULL;
    if (!danger || order->is_agreed)
        return true;
    result->control = danger;
    result->outcome = OUTCOME_NEEDS_AGREEMENT;
    result->cause.kind = BECAUSE_DANGEROUS;
    return false;
}

void gate_note_sent(struct gate *gate, struct span bytes)
{
    framing_keep_unfinished(&gate->model->framing, WIRE_REQUEST, &gate->unfinished, bytes);
}
