/* Bytes as manuals and control programs write them. */
#pragma once

#include "base/buffer.h"
#include "base/error.h"

enum notation {
    NOTATION_HEX,       /* 30 30 21 0D */
    NOTATION_BACKSLASH, /* 00!\x0D */
    NOTATION_NETLINX,   /* "'00!',$0D" */
    NOTATION_PERCENT,   /* 00!%0D */
    NOTATION_ARRAY,     /* 0x30, 0x30, 0x21, 0x0D */
};

/* Appends printable ASCII. With `is_binary` every byte is a code, also one that has a letter. */
void notation_write(struct buffer *out, enum notation notation, struct span bytes, bool is_binary);

enum {
    MAX_INTERPRETATIONS = 8
};

/* One way to read a pasted text. */
struct interpretation {
    struct buffer bytes;
    const char *how;   /* "hex bytes" */
    bool is_plausible; /* else it counts only if the bytes turn out to mean something */
};

/* Likeliest first, and no two alike. */
struct interpretations {
    struct interpretation items[MAX_INTERPRETATIONS];
    size_t count;
    bool has_odd_hex; /* it looks like hex, but for the number of digits */
};

/* Takes what notation_write() gives, and the mixtures in use. Free the result either way. */
bool notation_read(struct interpretations *all, const char *text, struct error *error);
void interpretations_free(struct interpretations *all);
