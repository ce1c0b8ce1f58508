#include "frame/frame.h"

#include <string.h>

struct span frame_span(const struct frame *frame)
{
    return (struct span){frame->data, frame->size};
}

void frame_set(struct frame *frame, struct span bytes)
{
    frame->size = 0;
    frame_add(frame, bytes);
}

void frame_add(struct frame *frame, struct span bytes)
{
    bytes = span_head(bytes, FRAME_MAX - frame->size);
    if (bytes.size > 0)
        memmove(frame->data + frame->size, bytes.data, bytes.size);
    frame->size += bytes.size;
}
