#include "link/login/client.h"

#include "base/text.h"
#include "model/secret.h"

enum {
    /* Fewer characters of a digest than this may as well be data, and give nothing away. */
    MIN_MASKED_DIGEST = 6
};

static const struct login_scheme *scheme_of(const struct login_client *login)
{
    return login_scheme(login->config->login);
}

static struct span held(const struct login_client *login)
{
    return buffer_span(&login->held);
}

const char *login_client_password(const struct login_client *login)
{
    return login->config->has_password ? login->config->password : "";
}

bool login_client_has_credentials(const struct login_client *login)
{
    const struct link_config *config = login->config;
    if (link_config_lacks_user(config))
        return false;
    return scheme_of(login)->locks_out ? *login_client_password(login) != '\0'
                                       : config->has_password || config->tries_empty_password;
}

bool login_client_may_be_bridge(const struct login_client *login)
{
    return login->config->address.port != login->config->own_port &&
           login->peer_asks != LOGIN_ASKS_ALWAYS;
}

void login_client_await_optional(struct login_client *login, usec timeout)
{
    if (login->peer_asks == LOGIN_ASKS_NEVER)
        login_client_open(login, false);
    else if (login->peer_asks == LOGIN_ASKS_UNKNOWN)
        login_client_enter(login, LOGIN_AWAITS_CHALLENGE, timeout);
}

void login_client_open_unasked(struct login_client *login)
{
    login->peer_asks = LOGIN_ASKS_UNKNOWN;
    login_client_open(login, false);
}

void login_client_say(struct login_client *login, struct span words, struct span shown,
                      const char *text)
{
    buffer_add(login->wire, words);
    events_add(login->events, LINK_SETUP_SENT, shown, text);
}

void login_client_enter(struct login_client *login, enum login_stage stage, usec timeout)
{
    login->stage = stage;
    login->deadline = timeout == NEVER ? NEVER : login->events->now + timeout;
}

void login_client_open(struct login_client *login, bool expects_line_end)
{
    login_client_enter(login, LOGIN_OPEN, NEVER);
    login->has_told_up = true;
    login->inside_line = false;
    login->expects_line_end = expects_line_end;
    events_tell(login->events, LINK_UP, "");
}

void login_client_fail(struct login_client *login)
{
    login_client_enter(
        login, *login_client_password(login) ? LOGIN_WRONG_PASSWORD : LOGIN_NEEDS_PASSWORD, NEVER);
}

void login_client_fail_because(struct login_client *login, const char *reason)
{
    text_copy(login->reason, sizeof login->reason, reason);
    login_client_fail(login);
}

void login_client_take_refusal(struct login_client *login)
{
    login_client_consume_line(login, scheme_of(login)->refusal.size, "login: refused");
    login_client_fail(login);
}

void login_client_consume(struct login_client *login, size_t size, const char *text)
{
    /* A password can be echoed only just after it was sent. Later, "1234" may be the lamp hours. */
    const char *sent =
        scheme_of(login)->digest_size > 0 ? login->digest.text : login_client_password(login);
    const char *secret = login->stage == LOGIN_AWAITS_VERDICT ? sent : "";
    LOCAL_BUFFER(shown);
    secret_replace_echoes(&shown, span_head(held(login), size), span_of(secret), LOGIN_MASK);
    if (size > 0)
        events_add(login->events, LINK_SETUP_RECEIVED, buffer_span(&shown), text);
    buffer_drop_front(&login->held, size);
}

void login_client_consume_line(struct login_client *login, size_t size, const char *text)
{
    while (!scheme_of(login)->is_binary && size < login->held.size &&
           login_is_line_end(login->held.data[size]))
        size++;
    login_client_consume(login, size, text);
}

void login_client_consume_unexpected(struct login_client *login, size_t size)
{
    size_t index = login->events->count;
    login_client_consume_line(login, size, "login: not understood");
    if (index < login->events->count)
        login->events->items[index].is_unexpected = true;
}

size_t login_client_find_after(struct span bytes, const char *word)
{
    size_t at = span_find(bytes, span_of(word), true);
    return at == SPAN_NOT_FOUND ? 0 : at + span_of(word).size;
}

/* The refusal that could start at the next byte; empty in the middle of a line. */
static struct span possible_refusal(const struct login_client *login)
{
    return login->inside_line ? span_of("") : scheme_of(login)->refusal;
}

static size_t digest_echo_size(const struct login_client *login, struct span bytes)
{
    if (scheme_of(login)->is_binary && login->inside_line)
        return 0;
    return secret_echo_size(bytes, span_of(login->digest.text));
}

static void pass_on(struct login_client *login, size_t size)
{
    struct span data = span_head(held(login), size);
    if (size > 0 && login->has_sent && login->peer_asks == LOGIN_ASKS_UNKNOWN)
        login->peer_asks = LOGIN_ASKS_NEVER;
    if (scheme_of(login)->note_data)
        scheme_of(login)->note_data(login, data);
    events_data(login->events, data);
    buffer_drop_front(&login->held, size);
}

static void drop_echoed_digest(struct login_client *login, size_t size)
{
    events_add(login->events, LINK_SETUP_RECEIVED, span_of(LOGIN_MASK),
               "login: the digest, echoed");
    buffer_drop_front(&login->held, size);
}

/* Passes on the held bytes up to what is, or may become, an echoed digest or a refusal. */
static void pass_on_plain_data(struct login_client *login)
{
    size_t size = 0;
    for (; size < login->held.size; size++) {
        struct span rest = span_after(held(login), size);
        struct span refusal = span_head(possible_refusal(login), rest.size);
        if (digest_echo_size(login, rest) || (refusal.size > 0 && span_starts(rest, refusal, true)))
            break;
        /* A binary reply lasts until the next request. Text before it is a late challenge. */
        if (scheme_of(login)->is_binary)
            login->inside_line |= !byte_is_printable(rest.data[0]);
        else if (rest.data[0] != ' ')
            login->inside_line = byte_is_printable(rest.data[0]);
    }
    pass_on(login, size);
}

static void read_open_line(struct login_client *login)
{
    if (login->expects_line_end) {
        login_client_consume_line(login, 0, "login: end of line");
        login->expects_line_end = login->held.size == 0;
    }
    while (login->stage == LOGIN_OPEN) {
        pass_on_plain_data(login);
        struct span refusal = possible_refusal(login);
        size_t echo = digest_echo_size(login, held(login));
        if (echo > 0 && login->digest.text[echo] == '\0') {
            drop_echoed_digest(login, echo);
        } else if (refusal.size > 0 && span_starts(held(login), refusal, true)) {
            scheme_of(login)->take_refusal(login);
        } else {
            login_client_enter(login, LOGIN_OPEN,
                               login->held.size > 0 ? LOGIN_REST_TIMEOUT : NEVER);
            return;
        }
    }
}

/* The rest of what was held back did not come. */
static void release_held(struct login_client *login)
{
    if (digest_echo_size(login, held(login)) >= MIN_MASKED_DIGEST)
        drop_echoed_digest(login, login->held.size);
    else
        pass_on(login, login->held.size);
    login->deadline = NEVER;
}

static void give_up_waiting(struct login_client *login)
{
    if (login->stage == LOGIN_AWAITS_CHALLENGE && scheme_of(login)->miss_challenge) {
        scheme_of(login)->miss_challenge(login);
        if (login->stage == LOGIN_AWAITS_VERDICT)
            return;
    }
    if (login->stage == LOGIN_OPEN) {
        read_open_line(login);
        return;
    }
    login_client_consume_unexpected(login, login->held.size);
    login_client_enter(login, LOGIN_UNANSWERED, NEVER);
}

void login_client_start(struct login_client *login)
{
    buffer_wipe(&login->held);
    login->digest = (struct login_digest){""};
    login->reason[0] = '\0';
    login->has_told_up = login->has_sent = login->has_reply = false;
    login_client_enter(login, LOGIN_AWAITS_CHALLENGE, LOGIN_ANSWER_TIMEOUT);
    if (login->config->login == LOGIN_NONE)
        login_client_open(login, false);
    else if (scheme_of(login)->start)
        scheme_of(login)->start(login);
}

static void read_challenge(struct login_client *login)
{
    for (;;) {
        scheme_of(login)->take_challenge(login);
        size_t end = login_find_line_end(held(login), 0);
        if (login->stage != LOGIN_AWAITS_CHALLENGE || !scheme_of(login)->skips_banner ||
            end == login->held.size)
            return;
        login_client_consume_unexpected(login, end);
    }
}

void login_client_receive(struct login_client *login, struct span bytes)
{
    if (bytes.size == 0 || login->stage > LOGIN_OPEN)
        return;
    buffer_add(&login->held, bytes);
    if (login->stage == LOGIN_AWAITS_CHALLENGE)
        read_challenge(login);
    if (login->stage == LOGIN_AWAITS_VERDICT)
        scheme_of(login)->take_verdict(login, false);
    if (login->stage == LOGIN_OPEN)
        read_open_line(login);
    if (login->stage < LOGIN_OPEN && login->held.size > LOGIN_MAX_LINE)
        give_up_waiting(login);
}

void login_client_tick(struct login_client *login)
{
    if (login->events->now < login->deadline)
        return;
    if (login->stage == LOGIN_AWAITS_VERDICT)
        scheme_of(login)->take_verdict(login, true);
    if (login->stage == LOGIN_OPEN)
        release_held(login);
    else if (login->stage < LOGIN_OPEN)
        give_up_waiting(login);
}

void login_client_send(struct login_client *login, struct span request)
{
    if (login->digest.text[0] &&
        (!login->has_sent || !scheme_of(login)->digest_goes_once || login->repeats_digest))
        login_client_say(login, span_of(login->digest.text), span_of(LOGIN_MASK),
                         "login: the password's digest");
    if (scheme_of(login)->is_binary)
        login->inside_line = false;
    buffer_add(login->wire, request);
    login->has_sent = true;
}

void login_client_end(struct login_client *login)
{
    if (login->stage == LOGIN_AWAITS_VERDICT)
        scheme_of(login)->take_verdict(login, true);
    if (login->stage == LOGIN_OPEN) {
        release_held(login);
        if (scheme_of(login)->note_close)
            scheme_of(login)->note_close(login);
    } else if (login->stage == LOGIN_AWAITS_VERDICT) {
        login_client_consume(login, login->held.size, "login: refused");
        login_client_fail(login);
    } else if (login->stage == LOGIN_AWAITS_CHALLENGE) {
        login_client_consume_unexpected(login, login->held.size);
    }
}

void login_client_free(struct login_client *login)
{
    buffer_wipe(&login->held);
}
