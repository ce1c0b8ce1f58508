/* The projector's side of a login, as a filter that does no I/O.
 *
 * Bytes for the peer are appended to `wire`. It adds LINK_UP when the peer is let in, then
 * LINK_DATA with requests stripped of their digests, and LINK_SETUP_ events. */
#pragma once

#include "base/buffer.h"
#include "link/events.h"
#include "link/login/scheme.h"

struct login_server {
    /* Borrowed. The caller sets these three and zeroes the rest. */
    const struct link_config *config;
    struct buffer *wire;
    struct events *events;

    /* Kept from one peer to the next, for a scheme that locks out. */
    unsigned wrong_in_a_row;
    usec locked_until;

    char nonce[LOGIN_NONCE_SIZE + 1];
    struct login_digest digest; /* empty when none is asked for */
    struct buffer held;         /* received, and not yet known to be a request */
    bool inside_request;
    size_t request_left; /* bytes, in a binary scheme */
    bool uses_sha256;    /* as the peer asked */
    bool after_cr;
    unsigned failures;
    bool is_open;
    bool has_refused; /* the caller hangs up once `wire` has left */
};

/* For each new peer. The challenge is made from `random`. */
void login_server_start(struct login_server *login, uint32_t random);
void login_server_receive(struct login_server *login, struct span bytes);
void login_server_free(struct login_server *login);

/* For the schemes. */

/* Sends `words`, and reports them with `text`. */
void login_server_say(struct login_server *login, struct span words, const char *text);
/* Reports what arrived as masked, even a wrong password: it may be right somewhere else. */
void login_server_report_secret(struct login_server *login, const char *text);
void login_server_let_in(struct login_server *login);
/* `held` is the digest. Reports it behind the requests in `data`, and lets the peer in. */
void login_server_take_digest(struct login_server *login, struct buffer *data);
/* Counts a wrong password. The third in a row starts a lock-out of `duration`. */
void login_server_count_failure(struct login_server *login, usec duration);
bool login_server_is_locked(const struct login_server *login);
