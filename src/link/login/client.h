/* Logs in to a projector, as a filter that does no I/O. Its clock is `events->now`.
 *
 * Bytes for the peer are appended to `wire`. It adds LINK_UP, LINK_DATA and LINK_SETUP_ events, and
 * LINK_CLOSED when an open line is asked for its password after all. What must end the connection
 * shows in `stage`, for the caller to act on. */
#ifndef LINK_LOGIN_CLIENT_H
#define LINK_LOGIN_CLIENT_H

#include "base/buffer.h"
#include "link/events.h"
#include "link/login/words.h"

enum login_stage {
    LOGIN_AWAITS_CHALLENGE,
    LOGIN_AWAITS_VERDICT,
    LOGIN_OPEN,
    /* The rest end the connection. */
    LOGIN_LAPSED, /* a new connection should work */
    LOGIN_UNANSWERED,
    LOGIN_NEEDS_PASSWORD,
    LOGIN_WRONG_PASSWORD,
};

enum prompt_habit {
    PROMPTS_PERHAPS,
    PROMPTS_ALWAYS,
    PROMPTS_NEVER,
};

struct login_client {
    /* Borrowed. The caller sets these three and zeroes the rest. */
    const struct link_config *config;
    struct buffer *wire;
    struct events *events;

    /* Kept from one connection to the next. */
    enum prompt_habit habit;
    bool password_has_worked;

    enum login_stage stage;
    usec deadline;
    struct buffer held; /* received, and perhaps the start of a login's words */
    struct login_digest digest;
    bool was_told_up;
    bool has_sent;
    bool has_reply;
    bool inside_line;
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

#endif
