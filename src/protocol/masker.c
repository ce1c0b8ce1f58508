#include "protocol/masker.h"

#include <string.h>

#include "model/request.h"
#include "model/secret.h"

enum {
    MIN_SEARCHED_SECRET = 4,
    MAX_VERDICT = 2,
};

/* Only an echo can hold a mistyped secret. Any other reply may be a value that looks like one. */
static bool hide(const struct masker *masker, const struct model *model, enum wire_side side,
                 uint8_t *bytes, size_t size)
{
    bool is_echo =
        masker->lead.size > 0 &&
        span_find((struct span){bytes, size}, frame_span(&masker->lead), false) != SPAN_NOT_FOUND;
    return side == WIRE_REQUEST || is_echo ? secret_mask(model, bytes, size)
                                           : secret_mask_exact(model, bytes, size);
}

static bool mask_with_context(struct masker *masker, const struct model *model, enum wire_side side,
                              struct frame *frame)
{
    struct frame *unfinished = &masker->unfinished[side];
    uint8_t joined[2 * FRAME_MAX];
    size_t start = unfinished->size;
    size_t size = start + frame->size;
    memcpy(joined, unfinished->data, start);
    memcpy(joined + start, frame->data, frame->size);
    framing_keep_unfinished(&model->framing, side, unfinished, frame_span(frame));
    bool has_secret = hide(masker, model, side, joined, size);
    memcpy(frame->data, joined + start, frame->size);
    return has_secret && span_has(frame_span(frame), WIRE_MASK);
}

static void remember_request(struct masker *masker, const struct model *model, struct span frame,
                             const struct frame *masked)
{
    memory_wipe(masker->secret.data, masker->secret.size);
    memory_wipe(masker->request.data, masker->request.size);
    masker->secret.size = 0;
    for (size_t i = 0; i < frame.size; i++) {
        if (masked->data[i] != WIRE_MASK)
            continue;
        if (masker->secret.size == 0)
            frame_set(&masker->lead, span_head(frame, i));
        masker->secret.data[masker->secret.size++] = frame.data[i];
    }
    frame_set(&masker->request, request_payload(model, frame));
}

/* In the reply "00PASS1234:N" the ":N" is the unit's verdict, not a part of the secret. */
static void uncover_verdict(const struct masker *masker, const struct model *model,
                            struct span frame, struct frame *masked)
{
    struct span request = frame_span(&masker->request);
    size_t start = request.size > 0 ? span_find(frame, request, false) : SPAN_NOT_FOUND;
    if (start == SPAN_NOT_FOUND)
        return;
    struct span rest = span_after(frame, start + request.size);
    if (rest.size <= MAX_VERDICT + framing_unwrap(&model->framing, WIRE_REPLY, rest).trailer.size)
        memcpy(masked->data + start + request.size, rest.data, rest.size);
}

bool masker_apply(struct masker *masker, const struct model *model, enum wire_side side,
                  struct span frame, struct frame *masked)
{
    frame_set(masked, frame);
    if (model->secrets.count == 0)
        return false;
    bool has_secret = mask_with_context(masker, model, side, masked);
    if (side == WIRE_REQUEST) {
        remember_request(masker, model, has_secret ? frame : span_of(""), masked);
    } else if (has_secret) {
        uncover_verdict(masker, model, frame, masked);
    } else if (masker->secret.size >= MIN_SEARCHED_SECRET) {
        /* An echo whose name was garbled. */
        has_secret = secret_mask_copy(masked->data, masked->size, frame_span(&masker->secret)) > 0;
    }
    return has_secret;
}
