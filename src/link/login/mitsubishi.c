/* Mitsubishi's login. The client sends "$AK" and gets "$AK12345678". The digest then goes before
 * every request. A client with no password skips all of it. */
#include "link/login/md5_challenge.h"

#define CHALLENGE "$AK"
#define REFUSAL "PRV=ERRA"

static void start(struct login_client *login)
{
    if (!login->config->has_password) {
        login_client_open(login, false);
        return;
    }
    buffer_add_text(login->wire, CHALLENGE "\r");
    events_add(login->events, LINK_SETUP_SENT, span_of(CHALLENGE "\r"),
               "login: asking for a challenge");
}

static void take_challenge(struct login_client *login)
{
    md5_challenge_take(login, CHALLENGE);
}

static void take_refusal(struct login_client *login)
{
    login_client_consume_line(login, span_of(REFUSAL).size, "login: refused");
    login_client_fail(login);
}

static void greet(struct login_server *login)
{
    if (login->config->has_password)
        login->digest = md5_challenge_digest(span_of(login->nonce), login->config->password);
}

static void serve(struct login_server *login, struct span line)
{
    if (span_equal(line, span_of(CHALLENGE))) {
        events_add(login->events, LINK_SETUP_RECEIVED, span_of(CHALLENGE "\r"),
                   "login: the peer asks for a challenge");
        md5_challenge_send(login, CHALLENGE);
    } else {
        md5_challenge_refuse(login, line, REFUSAL "\r");
    }
}

static const struct login_phrase phrases[] = {
    {WIRE_REQUEST, CHALLENGE, .meaning = "login: asking for a challenge"},
    {WIRE_REPLY, CHALLENGE, "login: challenge", .demand = LOGIN_DEMANDS_DIGESTS},
    {WIRE_REPLY, REFUSAL, "login: refused", .is_refusal = true},
    {0},
};

const struct login_scheme login_scheme_mitsubishi = {
    .digest_size = MD5_CHALLENGE_DIGEST_SIZE,
    .start = start,
    .take_challenge = take_challenge,
    .refusal = REFUSAL,
    .take_refusal = take_refusal,
    .advice_if_unanswered = "if this projector needs no password, give none",
    .greet = greet,
    .serve = serve,
    .phrases = phrases,
};
