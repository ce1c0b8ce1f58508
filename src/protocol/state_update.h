/* How each thing that happens on the line changes the known state. For the tracker alone. */
#pragma once

#include "model/pattern.h"
#include "protocol/state.h"

/* A well-formed reply to `read`. True if a value differs from the one known before. */
bool state_update_values(struct state *state, const struct command *read,
                         const struct fields *fields, usec asked_at, usec now);
/* The fields of a message that the unit sent unasked. */
void state_update_announced(struct state *state, const struct fields *fields, usec now);
/* The unit answered `read`, but with a refusal or with no value. */
void state_update_denied(struct state *state, const struct command *read, const char *refusal,
                         usec asked_at, usec now);
/* As if the read that was just denied had not been made. */
void state_update_forget_denial(struct state *state, const struct control *control);
void state_update_failed(struct state *state, const struct command *read,
                         enum reading_status status, usec now);

/* A write went out, so what it may change goes stale. `write` is NULL for unknown bytes. */
void state_update_write_sent(struct state *state, const struct command *write);
/* The unit received it. `switches_on` matters for the power control alone. */
void state_update_write_received(struct state *state, const struct command *write, bool switches_on,
                                 usec now);
void state_update_all_stale(struct state *state);
/* Whether the last reply for this reading was the same unlisted code, believed yet or not. */
bool state_update_is_last_code(const struct reading *reading, const struct value *value);
