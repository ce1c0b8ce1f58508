/* A value that stands inside JSON, at its control's `json_path`. In a path, ".name" is a member of
 * an object, and "[]" the items of an array: "[].hours" finds 63 in [{"on":2},{"hours":63}]. */
#pragma once

#include "model/value_code.h"

bool json_path_is_valid(const char *path);
/* The path ends in "[]", so the value is all those items, with spaces between them. */
bool json_code_is_list(const struct control *control);

/* As value_code_decode() for a reply. The value's code is what stood at the path, without quotes.
 */
enum wire_verdict json_code_decode(struct value *value, const struct control *control,
                                   struct span json, bool takes_unlisted);
/* Appends one document with the values of all the controls that share this one's read. */
bool json_code_encode(struct buffer *out, const struct control *control,
                      const struct values *values);
