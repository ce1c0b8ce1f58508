/* The figures at the end of a decoded capture. Its memory is fixed. */
#ifndef CAPTURE_SUMMARY_H
#define CAPTURE_SUMMARY_H

#include "output/json.h"

struct summary;

/* Free it with free(). */
struct summary *summary_new(void);
/* A new tracker takes over, with counts of its own. */
void summary_begin(struct summary *summary, const struct model *model);
/* `state` is the tracker's, just after `record`. */
void summary_add(struct summary *summary, const struct record *record, const struct state *state);

void summary_print(const struct summary *summary, const struct job *job);
json_t *json_of_summary(const struct summary *summary);

#endif
