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

bool framer_take(struct framer *framer, struct span *input, usec now, struct frame *frame)
{
    struct frame *partial = &framer->partial;
    size_t old_size = partial->size;
    if (input->size == 0)
        return false;
    if (old_size == 0) {
        framer->first_byte_at = now;
        framer->parity_error_at = 0;
        framer->expects_tail |= span_equal(span_head(*input, 1), framer->length.optional_tail);
    }
    frame_add(partial, *input);
    framer->trusted.size = old_size;
    frame_add(&framer->trusted, *input);
    if (framer->next_has_parity_error)
        framer->trusted.data[old_size] = UNTRUSTED_BYTE;
    framer->length =
        framer->framing->kind->measure(framer->framing, framer->side, frame_span(&framer->trusted));
    bool is_whole =
        framer->length.size > 0 && !(framer->length.optional_tail.size > 0 && framer->expects_tail);
    if (is_whole)
        partial->size = framer->length.size;
    if (partial->size > old_size) {
        framer->last_byte_at = now;
        if (framer->next_has_parity_error)
            framer->parity_error_at = old_size + 1;
        framer->next_has_parity_error = false;
    }
    *input = span_after(*input, partial->size - old_size);
    return (is_whole || partial->size == FRAME_MAX) && framer_flush(framer, frame);
}

bool framer_flush(struct framer *framer, struct frame *frame)
{
    if (framer->partial.size == 0)
        return false;
    frame_set(frame, frame_span(&framer->partial));
    /* It may have held a password. `trusted` also counts bytes that were copied beyond its end. */
    memory_wipe(framer->partial.data, framer->trusted.size);
    memory_wipe(framer->trusted.data, framer->trusted.size);
    framer->partial.size = 0;
    return true;
}

usec framer_deadline(const struct framer *framer, usec quiet)
{
    if (framer->partial.size == 0)
        return NEVER;
    bool is_nearly_whole = framer->length.size > 0 || framer->length.seems_over;
    return framer->last_byte_at + (is_nearly_whole ? LINE_BATCH_GAP : quiet);
}
