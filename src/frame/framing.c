#include "frame/framing.h"

#include "base/escape.h"

struct unwrapped framing_unwrap(const struct framing *framing, enum wire_side side,
                                struct span frame)
{
    return framing->kind->unwrap(framing, side, frame);
}

struct frame framing_wrap(const struct framing *framing, enum wire_side side, struct span payload)
{
    struct frame frame;
    LOCAL_BUFFER(bytes);
    buffer_add(&bytes, payload);
    framing->kind->wrap(framing, side, &bytes);
    frame_set(&frame, buffer_span(&bytes));
    return frame;
}

struct frame framing_repair(const struct framing *framing, struct span request)
{
    struct unwrapped unwrapped = framing_unwrap(framing, WIRE_REQUEST, request);
    struct span payload = unwrapped.payload;
    if (framing->is_binary && !framing_lacks_checksum(framing, WIRE_REQUEST, request)) {
        struct frame mended;
        frame_set(&mended, request);
        if (unwrapped.state == FRAME_BAD_CHECKSUM)
            layout_put_checksum(&framing->layouts[WIRE_REQUEST], mended.data, mended.size);
        return mended;
    }
    while (payload.size > 0 &&
           framing->kind->is_boundary(framing, span_after(payload, payload.size - 1)))
        payload.size--;
    return framing_wrap(framing, WIRE_REQUEST, payload);
}

struct frame framing_complete(const struct framing *framing, struct span reply)
{
    struct frame frame;
    frame_set(&frame, reply);
    bool lacks_end = framing->may_lack_reply_end &&
                     framing_unwrap(framing, WIRE_REPLY, reply).state == FRAME_CUT;
    return lacks_end ? framing_wrap(framing, WIRE_REPLY, reply) : frame;
}

bool framing_marks_ends(const struct framing *framing, enum wire_side side)
{
    return framing_unwrap(framing, side, span_of("")).state != FRAME_UNMARKED;
}

bool framing_is_tail(const struct framing *framing, struct span bytes)
{
    if (framing->is_binary)
        return framing_unwrap(framing, WIRE_REQUEST, bytes).state == FRAME_JUNK &&
               (span_equal(bytes, span_of("\r")) || span_equal(bytes, span_of("\n")) ||
                span_equal(bytes, span_of("\r\n")));
    if (bytes.size != 1)
        return false;
    struct frame any = framing_wrap(framing, WIRE_REQUEST, span_of("?"));
    return span_equal(
        bytes, framing->kind->measure(framing, WIRE_REQUEST, frame_span(&any)).optional_tail);
}

struct span framing_opening_ends(const struct framing *framing)
{
    size_t size = 0;
    while (!framing->is_binary && size < framing->opening.size &&
           span_has(span_of("\r\n"), framing->opening.data[size]))
        size++;
    return span_head(framing->opening, size);
}

void framing_keep_unfinished(const struct framing *framing, enum wire_side side,
                             struct frame *unfinished, struct span bytes)
{
    /* No terminator ends what a damaged binary frame leaves behind, but the next whole one does. */
    if ((unfinished->size == 0 || framing->is_binary) &&
        framing_unwrap(framing, side, bytes).state == FRAME_SOUND) {
        memory_wipe(unfinished->data, unfinished->size);
        unfinished->size = 0;
        return;
    }
    for (size_t i = 0; i < bytes.size; i++) {
        if (unfinished->size == FRAME_MAX)
            frame_set(unfinished, span_after(frame_span(unfinished), 1));
        unfinished->data[unfinished->size++] = bytes.data[i];
        /* It may have held a password. */
        if (framing_unwrap(framing, side, frame_span(unfinished)).state == FRAME_SOUND)
            memory_wipe(unfinished, sizeof *unfinished);
    }
}

void framing_add_bytes(struct buffer *out, const struct framing *framing, struct span bytes)
{
    (framing->is_binary ? escape_hex : escape_bytes)(out, bytes);
}
