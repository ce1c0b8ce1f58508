/* Cuts a stream of bytes into frames, however the bytes arrive. Its memory is fixed. */
#pragma once

#include "base/clock.h"
#include "frame/framing.h"

struct framer {
    const struct framing *framing;
    enum wire_side side;
    struct frame partial;
    struct frame trusted; /* the same, with each byte that had a parity error replaced */
    /* Where a frame ends may show only after more has come, as when a byte of it was lost. Then
     * `partial` is what had come behind the frame that was last given. */
    bool has_rest;

    /* These three describe `partial`, or while that is empty the frame that was last given. */
    struct frame_length length;
    usec first_byte_at;
    usec last_byte_at;
    /* In the frame that was last given: the last byte with one, counting from 1; 0 for none. */
    size_t parity_error_at;

    bool next_has_parity_error; /* set by the caller, for the next byte that is taken */
    bool expects_tail;          /* this peer sends the optional tail, so frames wait for it */
};

void framer_init(struct framer *framer, const struct framing *framing, enum wire_side side);
/* Takes bytes off `input` until a frame is whole, and then returns true with it in `frame`. Call it
 * until it is false, though `input` be empty. Junk and a damaged frame are frames too. */
bool framer_take(struct framer *framer, struct span *input, usec now, struct frame *frame);
/* Gives the next frame of what it holds, without waiting for more. False when it is empty. */
bool framer_flush(struct framer *framer, struct frame *frame);
/* When to flush, if the line stays silent for `quiet`. NEVER with no partial frame. */
usec framer_deadline(const struct framer *framer, usec quiet);
