/* The parts of a hand-over report. Its facts are gathered as one JSON document, and the page is
 * drawn from that alone, so the two cannot disagree. doc/commissioning.md lists the fields. */
#ifndef COMMANDS_COMMISSIONING_REPORT_H
#define COMMANDS_COMMISSIONING_REPORT_H

#include "commands/commissioning/read_settings.h"
#include "commands/commissioning/snapshot_file.h"

#define NOT_CHECKED "not checked"

/* From a survey that has read all it can. `expected` may be NULL. Returns a new reference. */
json_t *report_facts(struct survey *survey, const struct snapshot *expected);
/* `advice` may be empty. */
void report_add_fault(json_t *facts, const char *text, const char *advice);
/* Selects each input in turn, and adds what it found. False if the first was not put back. */
bool report_check_inputs(json_t *facts, struct survey *survey);
void report_page(struct buffer *out, const json_t *facts);

#endif
