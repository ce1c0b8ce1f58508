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

enum {
    LOGIN_RANDOM_SIZE = 16
};

enum login_stage {
    LOGIN_AWAITS_CHALLENGE,
    LOGIN_AWAITS_VERDICT,
    LOGIN_OPEN,
    /* The rest end the connection. */
    LOGIN_LAPSED, /* a new connection should work */
    LOGIN_UNANSWERED,
    LOGIN_TURNED_AWAY, /* refused, whatever the password */
    LOGIN_LOCKED_OUT,  /* after wrong passwords, for `locked_for` */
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

    uint8_t random[LOGIN_RANDOM_SIZE]; /* the caller draws it anew for each connection */

    /* Kept from one connection to the next. */
    enum login_asks peer_asks;
    bool password_has_worked;
    bool repeats_digest; /* although the scheme has `digest_goes_once` */
    bool lacks_sha256;
    bool has_retried; /* a refusal that came before any challenge */

    enum login_stage stage;
    usec deadline;
    char reason[160]; /* for a stage that ends the connection, if the scheme knows more */
    usec locked_for;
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
/* Whether it has all that a challenge can be answered with. */
bool login_client_has_credentials(const struct login_client *login);
/* Whether the peer may be a serial bridge, which has no login, and not the projector's own port. */
bool login_client_may_be_bridge(const struct login_client *login);
/* For the start of a login that the peer may not use. Until that is known, it is given `timeout`.
 */
void login_client_await_optional(struct login_client *login, usec timeout);
/* That time is over. */
void login_client_open_unasked(struct login_client *login);
/* Sends a part of the login. The trace gets `shown`, which has any secret masked. */
void login_client_say(struct login_client *login, struct span words, struct span shown,
                      const char *text);
/* `timeout` counts from now, and may be NEVER. */
void login_client_enter(struct login_client *login, enum login_stage stage, usec timeout);
void login_client_open(struct login_client *login, bool expects_line_end);
/* The password is wrong, or there is none. */
void login_client_fail(struct login_client *login);
/* The same, where the peer has not said so. `reason` follows its address in a sentence. */
void login_client_fail_because(struct login_client *login, const char *reason);
/* Consumes the scheme's refusal and fails. */
void login_client_take_refusal(struct login_client *login);
/* Reports the first `size` held bytes as a part of the login, and drops them. */
void login_client_consume(struct login_client *login, size_t size, const char *text);
/* The same, with the line ends that follow them. */
void login_client_consume_line(struct login_client *login, size_t size, const char *text);
/* The same for a line that is no part of this login, such as a bridge's banner. */
void login_client_consume_unexpected(struct login_client *login, size_t size);
/* The offset just after `word`, in any case, or 0 when it is not there. */
size_t login_client_find_after(struct span bytes, const char *word);
