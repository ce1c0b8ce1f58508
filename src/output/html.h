/* Writing HTML in which text stays text, and the report's style sheet. */
#ifndef OUTPUT_HTML_H
#define OUTPUT_HTML_H

#include "base/buffer.h"

/* Appends `markup`, with the next argument, escaped, in the place of each %s. NULL is empty. */
void html_add(struct buffer *out, const char *markup, ...);

extern const char html_style[];

#endif
