/* One value as bytes on the wire. */
#pragma once

#include "model/value.h"

enum wire_verdict {
    WIRE_INVALID,
    WIRE_VALUE,
    WIRE_FREE_TEXT, /* a value, but any text would fit, so it proves nothing about the reply */
    WIRE_NO_VALUE,  /* the unit's way of saying that there is none */
    WIRE_UNLISTED,  /* no value either: see enum mismatch */
};

/* What a secret's characters become in the trace. */
#define WIRE_MASK '*'

enum wire_verdict value_code_decode(struct value *value, const struct control *control,
                                    enum wire_side side, struct span code, bool any_case);
/* For a reply's code that value_code_decode() finds invalid, but that has the form of a valid one:
 * a number outside the range, a list with a further item, "7" where the choices are "0" to "6". */
enum wire_verdict value_code_decode_unlisted(struct value *value, const struct control *control,
                                             struct span code, bool any_case);
/* A looser test, for a reply that is a value and nothing else: digits for a number, a word where
 * the choices are words. Any other text is more likely an unasked message. */
bool value_code_is_plausible(const struct control *control, struct span code);
/* Appends the code. False when the value has none on that side; NULL asks for "no value". */
bool value_code_encode(struct buffer *out, const struct control *control, enum wire_side side,
                       const struct value *value);
