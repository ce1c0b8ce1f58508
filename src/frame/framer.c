#include "frame/framer.h"

#include "base/line_settings.h"

enum {
    /* Replaces a byte with a parity error while we look for the end. A damaged digit may arrive as
     * CR, and "6\r1\r" must not become two frames, of which "1" would pass for a value. */
    UNTRUSTED_BYTE = 0x7F
};

void framer_init(struct framer *framer, const struct framing *framing, enum wire_side side)
{
    *framer =
        (struct framer){.framing = framing, .side = side, .expects_tail = framing->expects_tail};
}

static void drop_front(struct frame *frame, size_t count, size_t size)
{
    memmove(frame->data, frame->data + count, size - count);
    /* It may have held a password. */
    memory_wipe(frame->data + size - count, frame->size - (size - count));
    frame->size = size - count;
}

/* Gives the first `count` of the `size` bytes that were taken. */
static void give(struct framer *framer, size_t count, size_t size, struct frame *frame)
{
    frame_set(frame, span_head(frame_span(&framer->partial), count));
    framer->parity_error_at = 0;
    for (size_t i = 0; i < count; i++) {
        if (framer->trusted.data[i] != frame->data[i])
            framer->parity_error_at = i + 1;
    }
    drop_front(&framer->partial, count, size);
    drop_front(&framer->trusted, count, size);
    framer->has_rest = size > count;
}

static size_t last_size(const struct framer *framer)
{
    return framing_last_size(framer->framing, framer->side, frame_span(&framer->trusted));
}

bool framer_take(struct framer *framer, struct span *input, usec now, struct frame *frame)
{
    struct frame *partial = &framer->partial;
    size_t old_size = partial->size;
    if (input->size == 0 && !framer->has_rest)
        return false;
    if (old_size == 0)
        framer->expects_tail |= span_equal(span_head(*input, 1), framer->length.optional_tail);
    if (old_size == 0 || framer->has_rest)
        framer->first_byte_at = old_size == 0 ? now : framer->last_byte_at;
    framer->has_rest = false;
    frame_add(partial, *input);
    frame_add(&framer->trusted, *input);
    if (framer->next_has_parity_error && partial->size > old_size)
        framer->trusted.data[old_size] = UNTRUSTED_BYTE ^ (input->data[0] == UNTRUSTED_BYTE);
    framer->length =
        framer->framing->kind->measure(framer->framing, framer->side, frame_span(&framer->trusted));
    size_t whole =
        framer->length.optional_tail.size > 0 && framer->expects_tail ? 0 : framer->length.size;
    if (whole == 0 && partial->size == FRAME_MAX)
        whole = last_size(framer);
    size_t size = whole == 0 ? partial->size : whole > old_size ? whole : old_size;
    if (size > old_size) {
        framer->last_byte_at = now;
        framer->next_has_parity_error = false;
    }
    *input = span_after(*input, size - old_size);
    if (whole > 0)
        give(framer, whole, size, frame);
    return whole > 0;
}

bool framer_flush(struct framer *framer, struct frame *frame)
{
    if (framer->partial.size == 0)
        return false;
    give(framer, last_size(framer), framer->partial.size, frame);
    return true;
}

usec framer_deadline(const struct framer *framer, usec quiet)
{
    if (framer->partial.size == 0)
        return NEVER;
    bool is_nearly_whole = framer->length.size > 0 || framer->length.seems_over || framer->has_rest;
    return framer->last_byte_at + (is_nearly_whole ? LINE_BATCH_GAP : quiet);
}
