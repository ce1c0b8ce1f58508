/* One request or reply, as it crosses the wire. */
#pragma once

#include "base/span.h"

enum {
    FRAME_MAX = 640 /* a reply of 512 bytes, with its echo and its end */
};

enum wire_side {
    WIRE_REQUEST,
    WIRE_REPLY,
};

struct frame {
    size_t size;
    uint8_t data[FRAME_MAX];
};

struct span frame_span(const struct frame *frame);
/* Both keep what fits. */
void frame_set(struct frame *frame, struct span bytes);
void frame_add(struct frame *frame, struct span bytes);
