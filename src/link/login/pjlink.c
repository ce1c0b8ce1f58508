/* PJLink's login. The projector greets with "PJLINK 0" if it needs no password, or with
 * "PJLINK 1 498e4a67". The digest then goes before the connection's first request. */
#include "link/login/md5_challenge.h"

#define NO_PASSWORD "PJLINK 0"
#define CHALLENGE "PJLINK 1 "
#define REFUSAL "PJLINK ERRA"

static void take_challenge(struct login_client *login)
{
    size_t welcome_end = login_client_find_after(buffer_span(&login->held), NO_PASSWORD);
    size_t refusal_end = login_client_find_after(buffer_span(&login->held), REFUSAL);
    if (welcome_end) {
        login_client_consume_line(login, welcome_end, "login: the projector needs no password");
        login_client_open(login, true);
    } else if (refusal_end && !login_client_find_after(buffer_span(&login->held), CHALLENGE)) {
        login_client_consume_line(login, refusal_end, "login: refused");
        login_client_enter(login, LOGIN_TURNED_AWAY, NEVER);
    } else {
        md5_challenge_take(login, CHALLENGE);
    }
}

/* Some units refuse in the middle of a good connection. So a password that has worked is tried on
 * one more connection before it is called wrong. Some want the digest before every request, and
 * others refuse just that, so the next connection tries the other way. */
static void take_refusal(struct login_client *login)
{
    login_client_consume_line(login, span_of(REFUSAL).size, "login: refused");
    bool was_challenged = login->digest.text[0] != '\0';
    if (login->password_has_worked || !was_challenged)
        login_client_enter(login, LOGIN_LAPSED, NEVER);
    else
        login_client_fail(login);
    login->password_has_worked = login->has_reply;
    if (was_challenged && login->has_reply)
        login->repeats_digest = !login->repeats_digest;
}

/* The reply "%1POWR=1" proves the password. The echo "%1POWR ?" does not. */
static void note_data(struct login_client *login, struct span data)
{
    if (span_has(data, '='))
        login->has_reply = login->password_has_worked = true;
}

static void greet(struct login_server *login)
{
    if (!login->config->has_password) {
        login_server_say(login, NO_PASSWORD "\r", "login: no password is needed");
        return;
    }
    login->digest = md5_challenge_digest(span_of(login->nonce), login->config->password);
    md5_challenge_send(login, CHALLENGE);
}

static void serve(struct login_server *login, struct span line)
{
    md5_challenge_refuse(login, line, REFUSAL "\r");
}

static const struct login_phrase phrases[] = {
    {WIRE_REPLY, NO_PASSWORD, .meaning = "greeting: no password needed"},
    {WIRE_REPLY, CHALLENGE, "login: challenge", .demand = LOGIN_DEMANDS_DIGEST_NEXT},
    {WIRE_REPLY, REFUSAL, "login: refused", .is_refusal = true},
    {0},
};

const struct login_scheme login_scheme_pjlink = {
    .digest_size = MD5_CHALLENGE_DIGEST_SIZE,
    .digest_goes_once = true,
    .take_challenge = take_challenge,
    .refusal = REFUSAL,
    .take_refusal = take_refusal,
    .note_data = note_data,
    .greet = greet,
    .serve = serve,
    .has_stray_refusals = true,
    .phrases = phrases,
    .request_start = '%',
};
