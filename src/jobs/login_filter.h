/* Stands between a tap and its watcher. It picks out a control system's own login, so that no
 * password or digest reaches the trace and the requests behind a digest are understood.
 * It goes by what it sees, so it works under the model `raw` too. */
#ifndef JOBS_LOGIN_FILTER_H
#define JOBS_LOGIN_FILTER_H

#include "trace/watcher.h"

struct login_filter;

struct login_filter *login_filter_new(struct watcher *watcher);
void login_filter_free(struct login_filter *filter);

void login_filter_bytes(struct login_filter *filter, enum wire_side side, struct span bytes,
                        usec now);
/* The start of a line is held back while it could be part of a login. This ends that wait. */
void login_filter_tick(struct login_filter *filter, usec now);
usec login_filter_deadline(const struct login_filter *filter);
/* The connection has ended. */
void login_filter_reset(struct login_filter *filter);
/* Whether this connection had a greeting or a login, which a new one would not share. */
bool login_filter_saw_login(const struct login_filter *filter);

#endif
