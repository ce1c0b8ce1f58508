/* The words for why the projector will not do something now. */
#pragma once

#include "protocol/state.h"

/* These complete "the projector is ...". */
const char *reason_power_phrase(enum power power);
/* For HEALTH_WAITING. */
const char *reason_busy_phrase(const struct state *state);
/* NULL unless the clause is about the power, and the value is one of its known states. */
const char *reason_clause_phrase(const struct clause *clause, const struct value *value);

/* Both append why it is false: "the projector is in standby", "av-mute is on". */
void reason_add_clause(struct buffer *out, const struct clause *clause, const struct value *value);
void reason_add_condition(struct buffer *out, const struct condition *condition,
                          const struct values *values);
/* Appends why a power request would be ignored, and how long to wait. */
void reason_add_lockout(struct buffer *out, const struct lockout *lockout);
