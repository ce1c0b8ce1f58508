/* A whole capture in memory, for the console to browse: its records, and the state after each. */
#pragma once

#include "model/overrides.h"
#include "protocol/record.h"
#include "protocol/state.h"

struct replay;

/* `model`, which may be NULL, and the overrides win over the headers. NULL on failure. */
struct replay *replay_open(const struct model *model, const struct overrides *overrides,
                           const char *path, struct error *error);
void replay_close(struct replay *replay);

/* The one that replay_state() follows: that of the first header. */
const struct model *replay_model(const struct replay *replay);
size_t replay_count(const struct replay *replay);
/* In wall time, with `is_routine` the same for all records of an exchange. */
const struct record *replay_record(const struct replay *replay, size_t index);
/* As it was just after that record, on the wall clock. Valid until the next call. */
const struct state *replay_state(struct replay *replay, size_t index);
