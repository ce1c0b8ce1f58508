/* Draws a hand-over report as one HTML page. */
#pragma once

#include <jansson.h>

#include "base/buffer.h"

#define NOT_CHECKED "not checked"

/* `facts` is the document of `report --json`. doc/commissioning.md lists its fields. */
void report_page(struct buffer *out, const json_t *facts);
