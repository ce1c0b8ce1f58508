/* Cuts a stream of bytes into frames, however the bytes arrive. Its memory is fixed. */
#ifndef MODEL_FRAMER_H
#define MODEL_FRAMER_H

#include "model/wire.h"

enum {
    FRAME_MAX = 256
};

struct frame {
    size_t size;
    uint8_t data[FRAME_MAX];
};

struct span frame_span(const struct frame *frame);
/* Keeps what fits. */
void frame_set(struct frame *frame, struct span bytes);

struct framer {
    const struct framing *framing;
    enum wire_side side;
    struct frame partial;
    usec first_byte_at;
    usec last_byte_at;
    /* Like the times, this is of the partial frame, or else of the one just given. */
    size_t parity_error_at;     /* which byte last had one, counting from 1; 0 for none */
    bool next_has_parity_error; /* set by the caller, for the next byte that is taken */
    bool awaits_lf;             /* this peer follows CR with LF */
    bool last_ended_in_cr;
};

void framer_init(struct framer *framer, const struct model *model, enum wire_side side);
/* Takes bytes off `input` until a frame is whole, and then returns true with it in `frame`. */
bool framer_take(struct framer *framer, struct span *input, usec now, struct frame *frame);
/* Gives up on the rest of a partial frame. False when there is none. */
bool framer_flush(struct framer *framer, struct frame *frame);
/* When to flush, if the line stays silent for `quiet`. NEVER with no partial frame. */
usec framer_deadline(const struct framer *framer, usec quiet);

/* The size of the terminator that `frame` ends in, or 0. */
size_t framing_end_size(const struct framing *framing, enum wire_side side, struct span frame);
/* cr, lf, crlf or none. */
bool framing_end_from_word(struct span *end, const char *word);

#endif
