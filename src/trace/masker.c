#include "trace/masker.h"

#include <string.h>

#include "model/guard.h"
#include "model/request.h"

enum {
    SHORTEST_SEARCHED_SECRET = 4,
    LONGEST_VERDICT = 2,
};

static void mask_with_context(struct frame *unfinished, const struct model *model,
                              enum wire_side side, struct frame *frame)
{
    uint8_t joined[2 * FRAME_MAX];
    size_t start = unfinished->size;
    size_t size = start + frame->size;
    memcpy(joined, unfinished->data, start);
    memcpy(joined + start, frame->data, frame->size);
    bool is_finished = framing_end_size(&model->framing, side, frame_span(frame)) > 0;
    frame_set(unfinished,
              span_after((struct span){joined, size},
                         is_finished ? size : size - (size < FRAME_MAX ? size : FRAME_MAX)));
    guard_mask(model, joined, size);
    memcpy(frame->data, joined + start, frame->size);
}

static void remember_request(struct masker *masker, const struct model *model, struct span frame,
                             const struct frame *masked)
{
    masker->secret.size = 0;
    for (size_t i = 0; i < frame.size; i++) {
        if (masked->data[i] == WIRE_MASK)
            masker->secret.data[masker->secret.size++] = frame.data[i];
    }
    frame_set(&masker->request, request_body(model, frame));
}

/* What a unit adds after repeating the request is its verdict, not a part of the secret. */
static void uncover_verdict(const struct masker *masker, const struct model *model,
                            struct span frame, struct frame *masked)
{
    struct span request = frame_span(&masker->request);
    size_t start = request.size > 0 ? span_find(frame, request, false) : SPAN_NOT_FOUND;
    if (start == SPAN_NOT_FOUND)
        return;
    struct span rest = span_after(frame, start + request.size);
    if (rest.size <= LONGEST_VERDICT + framing_end_size(&model->framing, WIRE_REPLY, rest))
        memcpy(masked->data + start + request.size, rest.data, rest.size);
}

bool masker_apply(struct masker *masker, const struct model *model, enum wire_side side,
                  struct span frame, struct frame *masked)
{
    frame_set(masked, frame);
    if (model->secrets.count == 0)
        return false;
    mask_with_context(&masker->unfinished[side], model, side, masked);
    /* A capture holds its secrets already masked. */
    bool has_secret =
        span_has(frame_span(masked), WIRE_MASK) &&
        (!span_equal(frame, frame_span(masked)) || guard_mask(model, masked->data, masked->size));
    if (side == WIRE_REQUEST) {
        remember_request(masker, model, has_secret ? frame : span_of(""), masked);
    } else if (has_secret) {
        uncover_verdict(masker, model, frame, masked);
    } else if (masker->secret.size >= SHORTEST_SEARCHED_SECRET) {
        /* An echo whose name was garbled. */
        size_t at = span_find(frame, frame_span(&masker->secret), false);
        has_secret = at != SPAN_NOT_FOUND;
        if (has_secret)
            memset(masked->data + at, WIRE_MASK, masker->secret.size);
    }
    return has_secret;
}
