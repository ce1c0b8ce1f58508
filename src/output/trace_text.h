/* Puts what a tracker observes into words: the records of the trace. */
#pragma once

#include "protocol/tracker.h"

/* A tracker that gives `sink` one record for each observation. Free it with tracker_free(). */
struct tracker *trace_tracker_new(const struct model *model, record_sink *sink, void *context);

/* Appends "get power", "set brightness 12" or "press menu", but never a secret.
 * `fields` may be NULL. */
void trace_describe_request(struct buffer *out, const struct command *command,
                            const struct fields *fields);
/* Appends "power on", "error-bits 800 (fan)", "received" or "refused: out of range". */
void trace_describe_reply(struct buffer *out, const struct model *model, const struct reply *reply);
