/* Frames that end in a terminator. All that is known of terminators and stray bytes is here. */
#pragma once

#include "frame/framing.h"

/* `framing` with `end` as its terminator in both directions. `end` may be empty. */
struct framing delimited_with_end(struct framing framing, struct span end);
/* Whether the terminator stands in `bytes`, a part of a request, and would cut that in two. Where
 * they start the request, the opening may hold it. */
bool delimited_holds_end(const struct framing *framing, struct span bytes, bool starts_request);
/* cr, lf, crlf or none. */
bool delimited_end_from_word(struct span *end, const char *word);
/* Appends "CR", "CR LF", the bytes in quotes, or nothing for none. */
void delimited_add_end_name(struct buffer *out, struct span end);
