/* The messages that the simulated projector sends unasked: one whenever a value in it changes. */
#pragma once

#include "sim/value_store.h"

/* Start with {0}. */
struct announcer {
    struct frame *last;   /* by the model's announcement: its payload as it was last sent */
    struct buffer raised; /* those that told of the errors that it was started with */
};

/* Appends each message that has changed since the last call, with its end and prompt. */
void announcer_take(struct announcer *announcer, const struct value_store *store,
                    struct buffer *out);
void announcer_free(struct announcer *announcer);
