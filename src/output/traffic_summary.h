/* Counts requests, failures and round trips, for the end of a decoded capture. Its memory is fixed.
 */
#pragma once

#include <jansson.h>

#include "output/table.h"
#include "protocol/record.h"
#include "protocol/state.h"

struct traffic_summary;

/* Free it with free(). */
struct traffic_summary *traffic_summary_new(void);
/* A new tracker takes over, with counts of its own. */
void traffic_summary_begin(struct traffic_summary *summary, const struct model *model);
/* `state` is the tracker's, just after `record`. */
void traffic_summary_add(struct traffic_summary *summary, const struct record *record,
                         const struct state *state);

/* Adds the rows of the text form to `table`, and returns the JSON form. */
json_t *traffic_summary_describe(const struct traffic_summary *summary, struct table *table);
