/* How one binary frame is laid out: its start, its length, its checksum and the bits that mean
 * nothing. A frame without its checksum, and with those bits 0, is "plain". */
#pragma once

#include "frame/checksum.h"
#include "frame/frame.h"
#include "frame/integer.h"

/* Bytes of which only the bits that are set in `mask` count. Both have the same size. */
struct masked_bytes {
    struct span bytes;
    struct span mask;
};

/* Whether `bytes` agrees with `wanted`, as far as both go. */
bool masked_bytes_agree(struct masked_bytes wanted, struct span bytes);

struct ignored_bits {
    long at;
    uint8_t mask;
};

/* Offsets count from 0 in the whole frame, and negative ones from its end: -1 is the last byte. */
struct frame_layout {
    const struct masked_bytes *starts; /* with none, a frame may start with anything */
    size_t start_count;

    const size_t *size_by_first_byte; /* NULL, or 256 sizes; 0 where no frame starts so */
    size_t base_size;                 /* else the size is this, plus the length field */
    struct integer_shape length;      /* of size 0 where there is no such field */
    size_t length_at;
    uint32_t length_mask;

    struct checksum_kind checksum; /* of size 0 where there is none */
    long checksum_at;
    long checked_from;
    long checked_to; /* the last byte that it covers */

    const struct ignored_bits *ignored;
    size_t ignored_count;
};

enum layout_part {
    LAYOUT_DATA,
    LAYOUT_START, /* the same in every frame */
    LAYOUT_LENGTH,
    LAYOUT_CHECKSUM,
    LAYOUT_IGNORED,
    LAYOUT_END, /* behind a checksum that is placed from the end */
};

#define SIZE_UNTOLD SIZE_MAX

/* Whether `bytes` agrees with one of the starts, as far as it goes. */
bool layout_may_start(const struct frame_layout *layout, struct span bytes);
/* The size that the frame at the start of `bytes` gives itself. 0 for one that no frame can have,
 * and SIZE_UNTOLD where the bytes end before they tell. */
size_t layout_size(const struct frame_layout *layout, struct span bytes);
/* How many bytes the checksum of the frame that starts so has. A frame of one byte has none. */
size_t layout_checksum_size(const struct frame_layout *layout, struct span bytes);
/* Makes room for the checksum in a plain frame, and leaves the length as it is. */
void layout_add_blank_checksum(const struct frame_layout *layout, struct buffer *bytes);
/* Turns a plain frame into a whole one: fills in the length field and adds the checksum. */
void layout_complete(const struct frame_layout *layout, struct buffer *bytes);

/* The rest takes a frame that has the size which it gives itself. */
void layout_check(const struct frame_layout *layout, struct span frame, struct checksum *found,
                  struct checksum *expected);
void layout_put_checksum(const struct frame_layout *layout, uint8_t *frame, size_t size);
struct frame layout_plain(const struct frame_layout *layout, struct span frame);
enum layout_part layout_part(const struct frame_layout *layout, struct span frame, size_t at);
