/* How a protocol marks where its frames end. A frame is a payload inside such marks, and the
 * layers above look at payloads only. Each kind of framing is one file with one table. */
#pragma once

#include "base/buffer.h"
#include "frame/layout.h"

struct framing;

/* Where the first frame of some bytes ends. */
struct frame_length {
    size_t size; /* 0 while it is incomplete */
    /* A byte that would still belong to the frame if it came next, as LF does after CR. */
    struct span optional_tail;
    bool seems_over; /* incomplete, but its sender has probably finished */
};

enum frame_state {
    FRAME_SOUND,
    FRAME_CUT,      /* its end is missing or wrong */
    FRAME_UNMARKED, /* this framing marks no ends, so a cut frame looks like a whole one */
    FRAME_BAD_CHECKSUM,
    FRAME_JUNK, /* no frame starts so */
};

/* Both spans point into the frame. A binary frame is its own payload: see framing_plain(). */
struct unwrapped {
    enum frame_state state;
    struct span payload;
    struct span trailer; /* what closes the frame */
    bool has_noise;      /* it holds stray bytes, such as FF from a cable being plugged in */

    struct checksum found; /* both with FRAME_BAD_CHECKSUM */
    struct checksum expected;
};

struct framing_kind {
    struct frame_length (*measure)(const struct framing *framing, enum wire_side side,
                                   struct span bytes);
    struct unwrapped (*unwrap)(const struct framing *framing, enum wire_side side,
                               struct span frame);
    /* Turns the payload in `bytes` into a whole frame. */
    void (*wrap)(const struct framing *framing, enum wire_side side, struct buffer *bytes);
    /* Whether `rest` starts with what a sender may have meant as the end of a request. */
    bool (*is_boundary)(const struct framing *framing, struct span rest);
    /* Appends what is wrong with a request's framing. False if nothing is. */
    bool (*explain)(struct buffer *out, const struct framing *framing, struct span request);
};

/* One model's framing. It borrows all its bytes. */
struct framing {
    const struct framing_kind *kind;
    bool expects_tail; /* wait for an optional tail before the peer has been seen to send one */

    bool is_binary;
    const struct frame_layout *layouts; /* of the binary kind, by enum wire_side */

    /* Of the delimited kind. */
    struct span end;               /* of a request, and of a reply unless those are listed */
    const struct span *reply_ends; /* the usual one first */
    size_t reply_end_count;
    bool may_lack_reply_end; /* some units send none */
    struct span opening;     /* how every request starts, which may be with a terminator */
    struct span closing;     /* how every request closes, where `end` need not follow that */
    struct span prompt;      /* a whole reply, though it has no terminator */
    /* For an unknown device: added to each typed request. Silence alone then ends a frame. */
    const struct checksum_kind *appended;
    bool is_text; /* false for an unknown device, whose bytes may be binary */
};

struct unwrapped framing_unwrap(const struct framing *framing, enum wire_side side,
                                struct span frame);
struct frame framing_wrap(const struct framing *framing, enum wire_side side, struct span payload);
/* The request that the sender probably meant, where its end or checksum is missing or wrong. */
struct frame framing_repair(const struct framing *framing, struct span request);
/* A reply as it is, but with the usual end if it has none and need not have one. */
struct frame framing_complete(const struct framing *framing, struct span reply);
/* False where only silence ends a frame. */
bool framing_marks_ends(const struct framing *framing, enum wire_side side);
/* Whether `bytes` is just the optional tail of a request: the LF of a CR LF that came apart. */
bool framing_is_tail(const struct framing *framing, struct span bytes);
/* The line ends that open each request, as in "\r*pow=?#\r". They only clear the unit's input, so a
 * controller may send them apart, or not at all. */
struct span framing_opening_ends(const struct framing *framing);
/* Adds `bytes` to `unfinished`, and keeps only what follows the last frame's end: the bytes that
 * the receiver still holds. Of too many, it keeps the latest. */
void framing_keep_unfinished(const struct framing *framing, enum wire_side side,
                             struct frame *unfinished, struct span bytes);

/* Appends bytes as people read them in this protocol: as hex, or as text with escapes. */
void framing_add_bytes(struct buffer *out, const struct framing *framing, struct span bytes);

/* The rest matters to binary frames alone, and is in binary.c. */

/* The size of the first frame of `bytes`, when no more will come. */
size_t framing_last_size(const struct framing *framing, enum wire_side side, struct span bytes);
/* A payload as patterns see it: without a checksum, and with each ignored bit 0. */
struct frame framing_plain(const struct framing *framing, enum wire_side side, struct span payload);
/* Whether framing_wrap() would make a sound frame of `bytes` by adding the checksum alone. */
bool framing_lacks_checksum(const struct framing *framing, enum wire_side side, struct span bytes);
/* Appends "checksum is 22, should be A9". */
void framing_add_checksum_fault(struct buffer *out, const struct unwrapped *frame);
/* Appends that, or whatever else is wrong with a binary frame. False if nothing is. */
bool framing_add_fault(struct buffer *out, const struct framing *framing, enum wire_side side,
                       struct span frame);
