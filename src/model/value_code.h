/* One value as bytes on the wire. */
#pragma once

#include "model/value.h"

enum wire_verdict {
    WIRE_INVALID,
    WIRE_VALUE,
    WIRE_FREE_TEXT, /* a value, but any text would fit, so it proves nothing about the reply */
    WIRE_NO_VALUE,  /* the unit's way of saying that there is none */
};

/* What a secret's characters become in the trace. */
#define WIRE_MASK '*'

enum wire_verdict value_code_decode(struct value *value, const struct control *control,
                                    enum wire_side side, struct span code, bool any_case);
/* Appends the code. False when the value has none on that side; NULL asks for "no value". */
bool value_code_encode(struct buffer *out, const struct control *control, enum wire_side side,
                       const struct value *value);
