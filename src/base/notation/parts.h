/* The two grammars behind notation_read(). Each appends to `out`. */
#pragma once

#include "base/notation/notation.h"

/* Which codes stand for a byte amid text. The others take in the first. */
enum text_codes {
    CODES_ESCAPES,  /* \r, \x0D, <CR> */
    CODES_CONTROLS, /* [CR], $0D, 0x0D, %0D and the like, for line ends and other controls */
    CODES_PERCENT,  /* any %HH */
};

bool notation_read_text(struct buffer *out, struct span text, enum text_codes codes,
                        struct error *error);

/* What a list was made of. */
struct list_parts {
    size_t strings;
    size_t marked; /* numbers that say their base, and names */
    size_t bare;
    size_t padded; /* of those: pairs with a leading zero, as in 02 00 */
};

/* Quoted strings, numbers and names. Numbers with no mark are in `base`, 10 or 16. */
bool notation_read_list(struct buffer *out, struct span text, int base, struct list_parts *parts);
/* The size of the one name or marked number that `text` starts with, or 0. */
size_t notation_read_code(struct span text, uint8_t *byte);
