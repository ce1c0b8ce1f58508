/* A capture, opened for browsing. */
#ifndef JOBS_DEBUG_REPLAY_H
#define JOBS_DEBUG_REPLAY_H

#include "jobs/connection.h"

struct replay;

/* Gives `connection` the capture's model unless it has one. Opens no port. NULL on failure. */
struct replay *replay_open(struct connection *connection, const char *path, struct error *error);
void replay_close(struct replay *replay);

size_t replay_count(const struct replay *replay);
/* In wall time, with `is_routine` already settled for its whole exchange. */
const struct record *replay_record(const struct replay *replay, size_t index);
/* As it was just after that record, on the wall clock. Valid until the next call. */
const struct state *replay_state(struct replay *replay, size_t index);

#endif
