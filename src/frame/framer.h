/* Cuts a stream of bytes into frames, however the bytes arrive. Its memory is fixed. */
#pragma once

#include "base/clock.h"
#include "frame/framing.h"

struct framer {
    const struct framing *framing;
    enum wire_side side;
    struct frame partial;
    struct frame trusted; /* the same, with each byte that had a parity error replaced */

    /* These four describe `partial`, or while that is empty the frame that was last given. */
    struct frame_length length;
    usec first_byte_at;
    usec last_byte_at;
    size_t parity_error_at; /* the last byte with a parity error, counting from 1; 0 for none */

    bool next_has_parity_error; /* set by the caller, for the next byte that is taken */
    bool expects_tail;          /* this peer sends the optional tail, so frames wait for it */
};

void framer_init(struct framer *framer, const struct framing *framing, enum wire_side side);
/* Takes bytes off `input` until a frame is whole, and then returns true with it in `frame`. */
bool framer_take(struct framer *framer, struct span *input, usec now, struct frame *frame);
/* Gives a partial frame as it is, without waiting for the rest. False when there is none. */
bool framer_flush(struct framer *framer, struct frame *frame);
/* When to flush, if the line stays silent for `quiet`. NEVER with no partial frame. */
usec framer_deadline(const struct framer *framer, usec quiet);
