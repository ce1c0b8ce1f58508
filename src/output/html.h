/* What the report's pages have in common. */
#pragma once

#include <jansson.h>

#include "base/buffer.h"

/* Appends `markup`, with the next argument, escaped, in the place of each %s. NULL is empty. */
void html_add(struct buffer *out, const char *markup, ...);
/* All up to the start of the body. */
void html_add_head(struct buffer *out, const char *title, const char *subject);
/* One of the fields under the heading, for a date such as "2026-01-31T14:02:11+01:00". */
void html_add_date(struct buffer *out, const char *date);
/* A text among the facts of a report. Empty for what is missing. */
const char *text_at(const json_t *object, const char *key);

extern const char report_style[];
