/* Logs in to a projector, as a filter that does no I/O. Its clock is `events->now`.
 *
 * Bytes for the peer are appended to `wire`. It adds LINK_UP, LINK_DATA and LINK_SETUP_ events, and
 * LINK_CLOSED when an open line is asked for its password after all. What must end the connection
 * shows in `stage`, for the caller to act on. */
#pragma once

#include "base/buffer.h"
#include "link/events.h"
#include "link/login/scheme.h"

#define LOGIN_ANSWER_TIMEOUT (3 * SECOND)
/* For the rest of a word or a line whose start has arrived. */
#define LOGIN_REST_TIMEOUT (200 * MILLISECOND)

enum login_stage {
    LOGIN_AWAITS_CHALLENGE,
    LOGIN_AWAITS_VERDICT,
    LOGIN_OPEN,
    /* The rest end the connection. */
    LOGIN_LAPSED, /* a new connection should work */
    LOGIN_UNANSWERED,
    LOGIN_TURNED_AWAY, /* refused before any password was asked for */
    LOGIN_NEEDS_PASSWORD,
    LOGIN_WRONG_PASSWORD,
};

/* For a scheme that the peer may not use at all. */
enum login_asks {
    LOGIN_ASKS_UNKNOWN,
    LOGIN_ASKS_ALWAYS,
    LOGIN_ASKS_NEVER,
};

struct login_client {
    /* Borrowed. The caller sets these three and zeroes the rest. */
    const struct link_config *config;
    struct buffer *wire;
    struct events *events;

    /* Kept from one connection to the next. */
    enum login_asks peer_asks;
    bool password_has_worked;
    bool repeats_digest; /* although the scheme has `digest_goes_once` */

    enum login_stage stage;
    usec deadline;
    struct buffer held; /* received, and perhaps the start of a login's words */
    struct login_digest digest;
    bool has_told_up; /* LINK_UP */
    bool has_sent;    /* a request */
    bool has_reply;
    bool inside_line;      /* where the words of a refusal are data, as in "%1NAME=PJLINK ERRA" */
    bool expects_line_end; /* of the login's last line, which is no reply */
};

/* On each new connection. */
void login_client_start(struct login_client *login);
void login_client_receive(struct login_client *login, struct span bytes);
/* Does what is due at `deadline`. */
void login_client_tick(struct login_client *login);
/* Only while the stage is LOGIN_OPEN. */
void login_client_send(struct login_client *login, struct span request);
/* The peer has closed: hands on what was held back. */
void login_client_end(struct login_client *login);
void login_client_free(struct login_client *login);

/* For the schemes. */

/* Empty when there is none. */
const char *login_client_password(const struct login_client *login);
/* `timeout` counts from now, and may be NEVER. */
void login_client_enter(struct login_client *login, enum login_stage stage, usec timeout);
void login_client_open(struct login_client *login, bool expects_line_end);
/* The password is wrong, or there is none. */
void login_client_fail(struct login_client *login);
/* Reports the first `size` held bytes as a part of the login, and drops them. */
void login_client_consume(struct login_client *login, size_t size, const char *text);
/* The same, with the line ends that follow them. */
void login_client_consume_line(struct login_client *login, size_t size, const char *text);
/* The same for a line that is no part of this login, such as a bridge's banner. */
void login_client_consume_unexpected(struct login_client *login, size_t size);
/* The offset just after `word`, in any case, or 0 when it is not there. */
size_t login_client_find_after(struct span bytes, const char *word);
