/* Sony's ADCP login. The projector greets with the line "NOKEY" if it needs no password, or with a
 * line of eight hex digits. The client answers with a line that holds the SHA-256 of those and the
 * password, and gets "OK" or "err_auth". */
#include "link/login/challenge.h"

#define NO_PASSWORD "NOKEY"
#define WELCOME "OK"
#define REFUSAL "err_auth"
#define END "\r\n"
#define SIMULATOR_LOCK_OUT (15 * SECOND)

/* A request that crossed a slow challenge would count as a wrong password, so even what may be a
 * bridge gets the full time. */
static void start(struct login_client *login)
{
    login_client_await_optional(login, LOGIN_ANSWER_TIMEOUT);
}

static void miss_challenge(struct login_client *login)
{
    if (login_client_may_be_bridge(login) && login->held.size == 0)
        login_client_open_unasked(login);
}

static void take_challenge(struct login_client *login)
{
    struct span held = buffer_span(&login->held);
    size_t end = login_find_line_end(held, 0);
    if (challenge_take_waiver(login, NO_PASSWORD) || end == held.size || end != LOGIN_NONCE_SIZE ||
        login_count_hex(held) != end)
        return;
    struct span nonce = span_head(held, end);
    login->digest = challenge_digest(HASH_SHA256, nonce, span_of(login_client_password(login)));
    if (!challenge_accept(login, nonce))
        return;
    LOCAL_BUFFER(line);
    buffer_printf(&line, "%s" END, login->digest.text);
    login_client_say(login, buffer_span(&line), span_of(LOGIN_MASK END),
                     "login: the password's digest");
    login_client_enter(login, LOGIN_AWAITS_VERDICT, LOGIN_ANSWER_TIMEOUT);
}

/* Anything but the welcome may have counted as a wrong password, so it is not tried again. */
static void take_verdict(struct login_client *login, bool is_last_call)
{
    if (span_starts(buffer_span(&login->held), span_of(login->digest.text), true))
        login_client_consume(login, HASH_SHA256, "login: the digest, echoed");
    login_client_consume_line(login, 0, "login: end of line");
    struct span held = buffer_span(&login->held);
    size_t end = login_find_line_end(held, 0);
    if (end == held.size && !is_last_call)
        return;
    if (span_same(span_head(held, end), span_of(WELCOME), true)) {
        login_client_consume_line(login, end, "login: accepted");
        login->digest = (struct login_digest){""};
        login->password_has_worked = true;
        login_client_open(login, true);
    } else if (span_starts(held, span_of(REFUSAL), true)) {
        login_client_take_refusal(login);
    } else if (login->password_has_worked) {
        login_client_consume_unexpected(login, end);
        login_client_enter(login, LOGIN_UNANSWERED, NEVER);
    } else {
        login_client_consume_unexpected(login, end);
        login_client_fail_because(login, "did not confirm the password, so it may be wrong");
    }
}

static void greet(struct login_server *login)
{
    if (login->config->has_password)
        challenge_send(login, "", END);
    else
        login_server_say(login, span_of(NO_PASSWORD END), "login: no password is needed");
}

/* After a failure the connection stays open, and all that comes on it is refused. */
static void serve(struct login_server *login, struct span line)
{
    struct login_digest digest =
        challenge_digest(HASH_SHA256, span_of(login->nonce), span_of(login->config->password));
    login_server_report_secret(login, "login: a digest");
    if (span_same(line, span_of(digest.text), true) && login->failures == 0 &&
        !login_server_is_locked(login)) {
        login_server_say(login, span_of(WELCOME END), "login: accepted");
        login_server_let_in(login);
        return;
    }
    if (login->failures++ == 0)
        login_server_count_failure(login, SIMULATOR_LOCK_OUT);
    login_server_say(login, span_of(REFUSAL END), "login: refused");
}

static const struct login_phrase phrases[] = {
    {WIRE_REPLY, NO_PASSWORD, .meaning = "greeting: no password needed"},
    {WIRE_REPLY, "########\r", "login: challenge", .demand = LOGIN_DEMANDS_DIGEST_NEXT},
    {WIRE_REPLY, WELCOME, "login: accepted", .needs_prompt = true},
    {WIRE_REPLY, REFUSAL, "login: refused", .is_refusal = true, .needs_prompt = true},
    {0},
};

const struct login_scheme login_scheme_sony = {
    .digest_size = HASH_SHA256,
    .locks_out = true,
    .start = start,
    .take_challenge = take_challenge,
    .skips_banner = true,
    .miss_challenge = miss_challenge,
    .take_verdict = take_verdict,
    .refusal = LOGIN_BYTES(REFUSAL),
    .take_refusal = login_client_take_refusal,
    .advice_if_refused =
        "use the password of its web page, whose factory setting is in its manual; "
        "after several wrong ones it refuses even the right one for a while",
    .greet = greet,
    .serve = serve,
    .phrases = phrases,
};
