/* What each byte of a frame is for. */
#pragma once

#include "model/model.h"

enum part {
    PART_UNKNOWN, /* a stray byte, or in a frame that the model does not know */
    PART_ADDRESS,
    PART_FUNCTION,
    PART_DATA,
    PART_END,
    PART_START,
    PART_LENGTH,
    PART_CHECKSUM,
};

/* One for each byte, as far as FRAME_MAX. */
struct parts {
    size_t count;
    enum part items[FRAME_MAX];
    const struct control *controls[FRAME_MAX]; /* in a binary frame: whose value it is, or NULL */
};

void frame_parts_fill(struct parts *parts, struct span frame, enum part part);
void frame_parts_of_request(struct parts *parts, const struct model *model, struct span frame);
/* `request` is the whole frame that it answers, or empty. */
void frame_parts_of_reply(struct parts *parts, const struct model *model, struct span frame,
                          struct span request);
const char *part_name(enum part part);
