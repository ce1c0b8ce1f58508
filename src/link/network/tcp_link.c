/* A link to a network host: when to dial, and what the end of a connection means. */
#include <errno.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

#include "link/network/dial.h"
#include "link/network/peer_stream.h"
#include "link/network/socket.h"

#define FIRST_TIMEOUT (3500 * MILLISECOND)
/* The kernel resends a lost SYN only after a second or more, so dialling again sooner notices a
 * returning host earlier. */
#define RETRY_TIMEOUT (900 * MILLISECOND)
#define MIN_DIAL_INTERVAL (10 * MILLISECOND)
/* A connection that lasts this long was not turned away, even if nothing was said on it. */
#define MIN_ACCEPTED_TIME (500 * MILLISECOND)
#define REFUSAL_CHECK_TIME (200 * MILLISECOND)
/* A peer that blocks logins for a time is left in peace meanwhile. */
#define TURNED_AWAY_INTERVAL (5 * SECOND)
/* After we have let go of a peer, how long another controller may keep it without an alarm. */
#define OTHERS_TURN (3 * SECOND)

enum {
    MAX_UNUSED_CLOSES = 3,
    MAX_REPEATS = 3,
    ANSWER_SAMPLE_SIZE = 64,
};

enum tcp_link_phase {
    WAITING,
    DIALLING,
    CHECKING, /* connected, but silent for now, to see whether the peer hangs up unasked */
    TALKING,
    RELEASED, /* until the next redial */
};

struct tcp_link {
    struct link link;
    struct dial dial;
    struct peer_stream peer;
    enum tcp_link_phase phase; /* WAITING and CHECKING end at `link.due` */
    usec since;                /* the start of the last dial, then of the conversation */
    usec unreported_until;     /* a failure that may pass is only tried again */

    /* To recognise a peer that refuses us by accepting and then hanging up. */
    bool has_written;
    struct buffer answer; /* the start of what came after the first write */
    struct buffer last_answer;
    unsigned repeats;       /* connections in a row that brought the same answer */
    unsigned unused_closes; /* short connections in a row that brought none */
};

static void wait_until(struct tcp_link *self, usec due)
{
    socket_hang_up(&self->link.stream);
    self->phase = WAITING;
    self->link.due = due;
}

static void fail(struct tcp_link *self, const struct link_failure *failure, usec retry_at)
{
    wait_until(self, retry_at);
    if (usec_max(retry_at, self->link.events.now) >= self->unreported_until)
        link_report(&self->link, failure);
}

static bool send_wire(struct tcp_link *self)
{
    bool taken = stream_write(&self->link.stream, buffer_span(&self->peer.wire));
    buffer_wipe(&self->peer.wire);
    return taken;
}

static void start_talking(struct tcp_link *self)
{
    self->phase = TALKING;
    self->since = self->link.events.now;
    self->has_written = false;
    buffer_clear(&self->answer);
    uint8_t *random = self->peer.login.random;
    if (getentropy(random, LOGIN_RANDOM_SIZE) != 0)
        memcpy(random, &self->since, sizeof self->since);
    peer_stream_start(&self->peer);
    send_wire(self);
}

static void hang_up_and_redial(struct tcp_link *self, const char *reason)
{
    if (!self->peer.is_negotiating && self->peer.login.has_told_up)
        events_tell(&self->link.events, LINK_CLOSED, reason);
    wait_until(self, self->since + MIN_DIAL_INTERVAL);
}

static void take_as_refusal(struct tcp_link *self)
{
    struct link_failure failure;
    link_fail(&failure, LINK_REFUSED,
              "%s keeps closing the connection; it may serve only one controller at a time, and "
              "have one already",
              ADDRESS_TEXT(&self->link.config.address));
    fail(self, &failure, self->link.events.now + LINK_RETRY_INTERVAL);
}

static void take_normal_close(struct tcp_link *self, const char *reason)
{
    /* Time spent waiting for a login that never came does not show that we were accepted. */
    bool has_lasted = peer_stream_stage(&self->peer) >= LOGIN_OPEN &&
                      self->link.events.now - self->since >= MIN_ACCEPTED_TIME;
    struct span answer = buffer_span(&self->answer);
    bool is_repeat = !has_lasted && span_equal(answer, buffer_span(&self->last_answer));
    self->repeats = is_repeat ? self->repeats + 1 : 0;
    self->unused_closes = has_lasted || answer.size > 0 ? 0 : self->unused_closes + 1;
    buffer_clear(&self->last_answer);
    buffer_add(&self->last_answer, answer);
    if (self->unused_closes < MAX_UNUSED_CLOSES)
        hang_up_and_redial(self, reason);
    else
        take_as_refusal(self);
}

/* A busy bridge says "in use" and closes, which looks like a projector that answers one request on
 * each connection. Only the bridge also closes when we send nothing, so that is checked. */
static bool may_be_refusing(const struct tcp_link *self)
{
    return self->unused_closes >= MAX_UNUSED_CLOSES || self->repeats >= MAX_REPEATS;
}

static void take_close(struct tcp_link *self)
{
    int cause = self->link.stream.error;
    if (cause == 0 || cause == ECONNRESET || cause == EPIPE) {
        take_normal_close(self, "the peer closed the connection");
        return;
    }
    struct link_failure failure;
    link_fail(&failure, LINK_UNREACHABLE,
              "lost the connection to %s (%s); check the cable and the projector's mains",
              ADDRESS_TEXT(&self->link.config.address), strerror(cause));
    fail(self, &failure, self->link.events.now);
}

static void describe_missing_password(const struct tcp_link *self, struct link_failure *failure)
{
    const struct link_config *config = &self->link.config;
    const char *place = ADDRESS_TEXT(&config->address);
    if (link_config_lacks_user(config))
        link_fail(failure, LINK_NEEDS_PASSWORD, "%s needs a %s", place,
                  *config->password ? "user name; give it with --user"
                                    : "password and a user name; give them with --password-file or "
                                      "PROJCON_PASSWORD, and --user");
    else
        link_fail(failure, LINK_NEEDS_PASSWORD,
                  "%s needs a password; give it with --password-file or PROJCON_PASSWORD%s", place,
                  login_scheme(config->login)->locks_out ? "" : ", even if it is empty");
}

static void take_failed_login(struct tcp_link *self, enum login_stage stage)
{
    const struct login_client *login = &self->peer.login;
    const struct login_scheme *scheme = login_scheme(self->link.config.login);
    const char *place = ADDRESS_TEXT(&self->link.config.address);
    const char *advice = scheme->advice_if_refused;
    struct link_failure failure;
    usec retry_at = NEVER;
    if (stage == LOGIN_NEEDS_PASSWORD) {
        describe_missing_password(self, &failure);
    } else if (stage == LOGIN_WRONG_PASSWORD) {
        link_fail(&failure, LINK_WRONG_PASSWORD, "%s %s", place,
                  *login->reason       ? login->reason
                  : scheme->takes_user ? "says that the user name or the password is wrong"
                                       : "says that the password is wrong");
    } else if (stage == LOGIN_LOCKED_OUT) {
        /* Only a password that has worked is tried again unasked. */
        link_fail(&failure, login->password_has_worked ? LINK_REFUSED : LINK_WRONG_PASSWORD,
                  "%s is locked for %lld s after wrong passwords", place,
                  (long long)(login->locked_for / SECOND));
        advice = "it takes no password until then, not even the right one";
        if (login->password_has_worked)
            retry_at = self->link.events.now + login->locked_for + SECOND;
    } else if (stage == LOGIN_TURNED_AWAY) {
        link_fail(&failure, LINK_REFUSED, "%s refused the login%s", place,
                  *login->reason ? "" : " before it asked for a password");
        advice = *login->reason ? login->reason
                                : "it may be blocked for a while after wrong passwords, or need "
                                  "one set in its network menu";
        retry_at = self->link.events.now + TURNED_AWAY_INTERVAL;
    } else {
        link_fail(&failure, LINK_UNREACHABLE, "%s does not answer the login", place);
        advice = scheme->advice_if_unanswered
                     ? scheme->advice_if_unanswered
                     : "check the port number, the model, and that nothing else is connected";
        retry_at = self->link.events.now + LINK_RETRY_INTERVAL;
    }
    struct error cause = failure.error;
    if (advice)
        error_set(&failure.error, "%s; %s", cause.message, advice);
    fail(self, &failure, retry_at);
}

static void read_peer(struct tcp_link *self)
{
    struct events *events = &self->link.events;
    size_t seen = events->count;
    struct span bytes;
    bool is_open = stream_read(&self->link.stream, &bytes);
    if (is_open) {
        peer_stream_receive(&self->peer, bytes);
        send_wire(self);
    } else {
        peer_stream_end(&self->peer);
    }
    for (; seen < events->count; seen++) {
        if (self->has_written && events->items[seen].kind == LINK_DATA)
            buffer_add(&self->answer, span_head(events->items[seen].bytes,
                                                ANSWER_SAMPLE_SIZE - self->answer.size));
    }

    enum login_stage stage = peer_stream_stage(&self->peer);
    if (stage == LOGIN_LAPSED)
        take_normal_close(self, "the projector asks for a new login");
    else if (stage > LOGIN_LAPSED)
        take_failed_login(self, stage);
    else if (!is_open)
        take_close(self);
}

static void continue_dialling(struct tcp_link *self)
{
    usec now = self->link.events.now;
    struct link_failure failure;
    enum dial_result result = dial_continue(&self->dial, now, &self->link.stream, &failure);
    if (result == DIAL_FAILED) {
        self->unused_closes = self->repeats = 0;
        fail(self, &failure, self->since + LINK_RETRY_INTERVAL);
    } else if (result == DIAL_CONNECTED) {
        self->phase = CHECKING;
        self->link.due = may_be_refusing(self) ? now + REFUSAL_CHECK_TIME : now;
    }
}

static void end_check(struct tcp_link *self)
{
    if (may_be_refusing(self)) {
        if (socket_peer_has_closed(&self->link.stream)) {
            take_as_refusal(self);
            return;
        }
        self->repeats = 0;
    }
    start_talking(self);
}

static void service(struct link *link)
{
    struct tcp_link *self = (struct tcp_link *)link;
    usec now = link->events.now;
    if (self->phase == TALKING) {
        read_peer(self);
        return;
    }
    if (self->phase == WAITING && now >= self->link.due) {
        self->phase = DIALLING;
        self->since = now;
        dial_start(&self->dial, now,
                   link->reported.problem == LINK_UNREACHABLE ? RETRY_TIMEOUT : FIRST_TIMEOUT);
    }
    if (self->phase == DIALLING)
        continue_dialling(self);
    if (self->phase == CHECKING && now >= self->link.due)
        end_check(self);
}

static size_t descriptors(const struct link *link, struct pollfd *out)
{
    const struct tcp_link *self = (const struct tcp_link *)link;
    if (self->phase == DIALLING)
        return dial_descriptor(&self->dial, out);
    return self->phase == TALKING ? stream_descriptor(&link->stream, out) : 0;
}

static usec deadline(const struct link *link)
{
    const struct tcp_link *self = (const struct tcp_link *)link;
    if (self->phase == DIALLING)
        return self->dial.deadline;
    return self->phase == TALKING ? peer_stream_deadline(&self->peer) : self->link.due;
}

static bool write_bytes(struct link *link, struct span bytes)
{
    struct tcp_link *self = (struct tcp_link *)link;
    if (self->phase != TALKING || peer_stream_stage(&self->peer) != LOGIN_OPEN ||
        socket_peer_has_closed(&link->stream))
        return false;
    self->has_written = true;
    self->unreported_until = LONG_AGO;
    peer_stream_send(&self->peer, bytes);
    return send_wire(self);
}

static void redial(struct link *link)
{
    struct tcp_link *self = (struct tcp_link *)link;
    if (self->phase == TALKING) {
        hang_up_and_redial(self, "hung up to connect again");
    } else if (self->phase == RELEASED) {
        self->unreported_until = link->events.now + OTHERS_TURN;
        wait_until(self, link->events.now);
    }
}

static void release(struct link *link)
{
    struct tcp_link *self = (struct tcp_link *)link;
    if (self->phase != TALKING)
        return;
    wait_until(self, NEVER);
    self->phase = RELEASED;
    self->unused_closes = self->repeats = 0;
}

static void password_changed(struct link *link)
{
    struct tcp_link *self = (struct tcp_link *)link;
    if (link->config.login == LOGIN_NONE)
        return;
    self->peer.login.password_has_worked = false;
    redial(link);
    if (self->phase == WAITING && self->link.due == NEVER) {
        self->link.due = link->events.now;
        link->reported.problem = LINK_PROBLEM_NONE;
    }
}

static void close_link(struct link *link)
{
    struct tcp_link *self = (struct tcp_link *)link;
    stream_drain(&link->stream, clock_now() + LINK_DRAIN_TIME);
    socket_hang_up(&link->stream);
    dial_free(&self->dial);
    peer_stream_free(&self->peer);
    buffer_free(&self->answer);
    buffer_free(&self->last_answer);
}

struct link *tcp_link_open(const struct link_config *config)
{
    static const struct link_driver driver = {
        .descriptors = descriptors,
        .deadline = deadline,
        .service = service,
        .write = write_bytes,
        .close = close_link,
        .redial = redial,
        .release = release,
        .password_changed = password_changed,
    };
    struct tcp_link *self = link_new(sizeof *self, &driver, config);
    dial_init(&self->dial, &self->link.config.address);
    peer_stream_init(&self->peer, &self->link.config, &self->link.events);
    return &self->link;
}
