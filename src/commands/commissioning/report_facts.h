/* Gathers the facts of a hand-over report as one JSON document. The page is drawn from that alone,
 * so the two cannot disagree. */
#pragma once

#include "commands/commissioning/readout.h"
#include "commands/commissioning/snapshot_file.h"
#include "output/report_page.h"

/* From a readout that has read all it can. `expected` may be NULL. Returns a new reference. */
json_t *report_facts_gather(struct readout *readout, const struct snapshot *expected);
/* `advice` may be empty. */
void report_facts_add_fault(json_t *facts, const char *text, const char *advice);
/* Selects each input in turn, and adds what it found. False if the input was not restored. */
bool report_facts_check_inputs(json_t *facts, struct readout *readout);
