/* Puts what a tracker observes into words: the records of the trace. */
#ifndef OUTPUT_TRACE_TEXT_H
#define OUTPUT_TRACE_TEXT_H

#include "protocol/record.h"
#include "protocol/tracker.h"

/* A tracker that gives `sink` one record for each observation. Free it with tracker_free(). */
struct tracker *trace_tracker_new(const struct model *model, record_sink *sink, void *context);

#endif
