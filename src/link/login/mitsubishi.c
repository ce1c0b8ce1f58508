/* Mitsubishi's login. The client sends "$AK" and gets "$AK12345678". The digest then goes before
 * every request. A client with no password skips all of it. */
#include "link/login/challenge.h"

#define CHALLENGE "$AK"
#define REFUSAL "PRV=ERRA"

static void start(struct login_client *login)
{
    if (!login->config->has_password) {
        login_client_open(login, false);
        return;
    }
    login_client_say(login, span_of(CHALLENGE "\r"), span_of(CHALLENGE "\r"),
                     "login: asking for a challenge");
}

static void take_challenge(struct login_client *login)
{
    struct span nonce = challenge_find_nonce(login, CHALLENGE);
    if (nonce.size > 0)
        challenge_answer_with_md5(login, nonce);
}

static void serve(struct login_server *login, struct span line)
{
    if (span_equal(line, span_of(CHALLENGE))) {
        events_add(login->events, LINK_SETUP_RECEIVED, span_of(CHALLENGE "\r"),
                   "login: the peer asks for a challenge");
        challenge_send(login, CHALLENGE, "\r");
    } else {
        challenge_refuse(login, line, span_of(REFUSAL "\r"));
    }
}

static const struct login_phrase phrases[] = {
    {WIRE_REQUEST, CHALLENGE, .meaning = "login: asking for a challenge"},
    {WIRE_REPLY, CHALLENGE, "login: challenge", .demand = LOGIN_DEMANDS_DIGESTS},
    {WIRE_REPLY, REFUSAL, "login: refused", .is_refusal = true},
    {0},
};

const struct login_scheme login_scheme_mitsubishi = {
    .digest_size = HASH_MD5,
    .start = start,
    .take_challenge = take_challenge,
    .skips_banner = true,
    .refusal = LOGIN_BYTES(REFUSAL),
    .take_refusal = login_client_take_refusal,
    .advice_if_unanswered = "if this projector needs no password, give none",
    .greet = challenge_expect_md5,
    .serve = serve,
    .phrases = phrases,
};
