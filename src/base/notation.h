/* Bytes as manuals and control programs write them. */
#ifndef BASE_NOTATION_H
#define BASE_NOTATION_H

#include "base/buffer.h"
#include "base/error.h"

enum notation {
    NOTATION_HEX,       /* 30 30 21 0D */
    NOTATION_BACKSLASH, /* 00!\x0D */
    NOTATION_NETLINX,   /* "'00!',$0D" */
    NOTATION_PERCENT,   /* 00!%0D */
    NOTATION_ARRAY,     /* 0x30, 0x30, 0x21, 0x0D */
};

/* Appends printable ASCII. */
void notation_write(struct buffer *out, enum notation notation, struct span bytes);

#endif
