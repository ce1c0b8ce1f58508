/* The controls and choices of a model that this unit has refused as unsupported. They leave the
 * panes, but can still be asked for, and come back when the unit takes them. */
#pragma once

#include "model/reply.h"
#include "protocol/state.h"

/* Learns from an answer, before it goes into the state. `request` is the command's payload. */
void unsupported_note(struct state *state, const struct command *command, struct span request,
                      const struct reply *reply);
/* With NULL for `choice`, it asks about the control as a whole. */
bool unsupported_has(const struct state *state, const struct control *control,
                     const struct choice *choice);
