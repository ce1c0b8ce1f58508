/* Stands between a tap and its tracker. It picks out a control system's own login, so that no
 * password or digest reaches the trace and the requests behind a digest are understood.
 * It goes by what it sees, so it works under the model `raw` too. */
#pragma once

#include "frame/framer.h"
#include "link/link.h"

struct login_filter;

struct login_filter_outputs {
    link_handler *on_login; /* gets the masked login as a link's own would come */
    void (*on_bytes)(void *context, enum wire_side side, struct span bytes, usec now);
    void *context;
};

/* `usual` has the login to expect, if any. */
struct login_filter *login_filter_new(const struct link_config *usual,
                                      const struct login_filter_outputs *outputs);
void login_filter_free(struct login_filter *filter);

void login_filter_bytes(struct login_filter *filter, enum wire_side side, struct span bytes,
                        usec now);
/* Passes on what it holds back, so that the next byte from that side passes at once. False, and it
 * does not, when that byte belongs to a password or a digest. */
bool login_filter_release(struct login_filter *filter, enum wire_side side);
/* The start of a line is held back while it could be part of a login. This ends that wait. */
void login_filter_tick(struct login_filter *filter, usec now);
usec login_filter_deadline(const struct login_filter *filter);
/* The connection has ended. */
void login_filter_reset(struct login_filter *filter);
/* Whether this connection had a greeting or a login, which a new one would not share. */
bool login_filter_saw_login(const struct login_filter *filter);
