/* Hitachi's login on port 23, which is off unless someone has set a password. The projector then
 * opens with eight characters and no line end. The MD5 of those and the password goes before the
 * binary request, and a wrong or missing one gets 1F 04 00. */
#include "link/login/challenge.h"

#define REFUSAL "\x1F\x04\x00"
/* Whoever gives a password expects a challenge. */
#define LIKELY_CHALLENGE_TIMEOUT (300 * MILLISECOND)
#define UNLIKELY_CHALLENGE_TIMEOUT (50 * MILLISECOND)

enum {
    REQUEST_START = 0xBE,
    REQUEST_SIZE = 13,
};

static void start(struct login_client *login)
{
    login_client_await_optional(login, login->config->has_password ? LIKELY_CHALLENGE_TIMEOUT
                                                                   : UNLIKELY_CHALLENGE_TIMEOUT);
}

/* Without a password only hex digits count, so that a bridge's banner does not ask for one. */
static void take_challenge(struct login_client *login)
{
    struct span nonce = span_head(buffer_span(&login->held), LOGIN_NONCE_SIZE);
    size_t size = login_count_hex(nonce);
    while (login->config->has_password && size < nonce.size && byte_is_printable(nonce.data[size]))
        size++;
    if (size == LOGIN_NONCE_SIZE)
        challenge_answer_with_md5(login, nonce);
}

/* If our request went out before a slow challenge came, the next connection waits for that. */
static void take_refusal(struct login_client *login)
{
    bool was_hasty = login->peer_asks != LOGIN_ASKS_ALWAYS && !login->has_retried &&
                     !login->digest.text[0] && login_client_has_credentials(login);
    login_client_take_refusal(login);
    login->has_retried = was_hasty;
    login->peer_asks = LOGIN_ASKS_ALWAYS;
    if (was_hasty)
        login_client_enter(login, LOGIN_LAPSED, NEVER);
}

static void greet(struct login_server *login)
{
    challenge_expect_md5(login);
    if (login->config->has_password)
        challenge_send(login, "", "");
}

/* After a connection's first request the digest is optional. */
static void serve_bytes(struct login_server *login, struct buffer *data)
{
    struct span held = buffer_span(&login->held);
    struct span digest = span_of(login->digest.text);
    if (login->request_left > 0) {
        login->request_left--;
        buffer_add(data, held);
    } else if (span_same(held, digest, true)) {
        login_server_take_digest(login, data);
    } else if (login->is_open ? span_starts(digest, held, true)
                              : login_count_hex(held) == held.size && held.size <= digest.size) {
        return;
    } else if (login->is_open) {
        login->request_left = held.data[held.size - 1] == REQUEST_START ? REQUEST_SIZE - 1 : 0;
        buffer_add(data, held);
    } else {
        challenge_refuse(login, held, login_scheme_hitachi.refusal);
    }
    buffer_wipe(&login->held);
}

static const struct login_phrase phrases[] = {
    {WIRE_REPLY, "########", "login: challenge", .demand = LOGIN_DEMANDS_DIGESTS},
    {0},
};

const struct login_scheme login_scheme_hitachi = {
    .digest_size = HASH_MD5,
    .is_binary = true,
    .start = start,
    .take_challenge = take_challenge,
    .miss_challenge = login_client_open_unasked,
    .refusal = LOGIN_BYTES(REFUSAL),
    .take_refusal = take_refusal,
    .greet = greet,
    .serve_bytes = serve_bytes,
    .phrases = phrases,
};
