/* One value as the bytes of a binary frame. Its code is those bytes in hex, such as "0106", so all
 * that compares or shows a code serves both kinds of model. Only a text is its own code. */
#pragma once

#include "model/value_code.h"

/* How many bytes the value takes, or 0 where that varies. */
size_t binary_value_size(const struct control *control, enum wire_side side);
/* With `takes_unlisted`, bytes that stand for no value are WIRE_UNLISTED. */
enum wire_verdict binary_value_decode(struct value *value, const struct control *control,
                                      enum wire_side side, struct span bytes, bool takes_unlisted);
void binary_value_from_unlisted(struct value *value, const struct control *control,
                                struct span bytes);
/* Appends the bytes, as value_code_encode() appends the code. `size` is 0 for as many as it has. */
bool binary_value_encode(struct buffer *out, const struct control *control, enum wire_side side,
                         const struct value *value, size_t size);
