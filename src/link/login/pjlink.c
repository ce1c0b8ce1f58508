/* PJLink's login. The projector greets with "PJLINK 0" if it needs no password, or with
 * "PJLINK 1 498e4a67". The client then asks "PJLINK 2", and a unit that has SHA-256 answers with a
 * longer nonce. Any other unit gets a new connection, and the MD5 of its first nonce and the
 * password. The digest goes before the connection's first request. */
#include "base/escape.h"
#include "link/login/challenge.h"

#define NO_PASSWORD "PJLINK 0"
#define CHALLENGE "PJLINK 1 "
#define INQUIRY "PJLINK 2"
#define LONG_CHALLENGE INQUIRY " "
#define REFUSAL "PJLINK ERRA"
/* The specification's limit for any reply. */
#define INQUIRY_TIMEOUT (2 * SECOND)

enum {
    LONG_NONCE_SIZE = 2 * LOGIN_RANDOM_SIZE, /* in hex digits */
};

/* The client's random bytes, then the SHA-256 of the XOR of both sides' and of the password. All
 * are written in hex, in the hashed text too. */
static struct login_digest long_digest(struct span nonce, const uint8_t *random,
                                       const char *password)
{
    LOCAL_BUFFER(mixed);
    LOCAL_BUFFER(text);
    for (size_t i = 0; i < LOGIN_RANDOM_SIZE; i++) {
        uint8_t byte = 0;
        unescape_hex_pair(span_after(nonce, 2 * i), &byte);
        buffer_printf(&mixed, "%02x", byte ^ random[i]);
        buffer_printf(&text, "%02x", random[i]);
    }
    struct login_digest digest =
        challenge_digest(HASH_SHA256, buffer_span(&mixed), span_of(password));
    buffer_add_text(&text, digest.text);
    memcpy(digest.text, buffer_text(&text), sizeof digest.text);
    return digest;
}

static void take_nonce(struct login_client *login, struct span nonce)
{
    if (login->lacks_sha256) {
        challenge_answer_with_md5(login, nonce);
    } else if (challenge_accept(login, nonce)) {
        login_client_say(login, span_of(INQUIRY "\r"), span_of(INQUIRY "\r"),
                         "login: asking for SHA-256");
        login_client_enter(login, LOGIN_AWAITS_VERDICT, INQUIRY_TIMEOUT);
    }
}

static void take_challenge(struct login_client *login)
{
    size_t refusal_end = login_client_find_after(buffer_span(&login->held), REFUSAL);
    struct span nonce = challenge_find_nonce(login, CHALLENGE);
    if (challenge_take_waiver(login, NO_PASSWORD))
        return;
    if (nonce.size > 0) {
        take_nonce(login, nonce);
    } else if (refusal_end) {
        login_client_consume_line(login, refusal_end, "login: refused");
        login_client_enter(login, LOGIN_TURNED_AWAY, NEVER);
    }
}

/* An older unit says ERRA or another error, repeats the inquiry, hangs up, or stays silent. */
static void take_inquiry_answer(struct login_client *login, bool is_last_call)
{
    login_client_consume_line(login, 0, "login: end of line");
    struct span held = buffer_span(&login->held);
    size_t end = login_find_line_end(held, 0);
    struct span nonce = span_after(held, strlen(LONG_CHALLENGE));
    if (span_starts(held, span_of(LONG_CHALLENGE), true) &&
        login_count_hex(nonce) >= LONG_NONCE_SIZE) {
        login->digest = long_digest(nonce, login->random, login_client_password(login));
        login_client_consume_line(login, end, "login: the projector has SHA-256");
        login_client_open(login, true);
    } else if (end < held.size || is_last_call) {
        login_client_consume_line(login, end, "login: no SHA-256; connecting again for MD5");
        login->lacks_sha256 = true;
        login_client_enter(login, LOGIN_LAPSED, NEVER);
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
    /* The unit may have been set to SHA-256 alone since it was asked. */
    login->lacks_sha256 &= login->has_reply;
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
        login_server_say(login, span_of(NO_PASSWORD "\r"), "login: no password is needed");
        return;
    }
    if (login->config->digests != LINK_DIGESTS_SHA256_ONLY)
        challenge_expect_md5(login);
    challenge_send(login, CHALLENGE, "\r");
}

/* Lets the peer in if the line starts with the right digest for its own random bytes. */
static bool take_long_digest(struct login_server *login, struct span nonce, struct span line)
{
    uint8_t random[LOGIN_RANDOM_SIZE] = {0};
    for (size_t i = 0; i < LOGIN_RANDOM_SIZE; i++)
        unescape_hex_pair(span_after(line, 2 * i), &random[i]);
    struct login_digest digest = long_digest(nonce, random, login->config->password);
    if (!span_starts(line, span_of(digest.text), true))
        return false;
    LOCAL_BUFFER(request);
    login->digest = digest;
    login_server_take_digest(login, &request);
    buffer_add(&request, span_after(line, LOGIN_MAX_DIGEST));
    buffer_add_byte(&request, '\r');
    events_data(login->events, buffer_span(&request));
    return true;
}

static void serve(struct login_server *login, struct span line)
{
    /* This stretches the short nonce to the long one's size. */
    struct login_digest nonce = challenge_digest(HASH_MD5, span_of(login->nonce), span_of(INQUIRY));
    if (span_same(line, span_of(INQUIRY), true) &&
        login->config->digests != LINK_DIGESTS_MD5_ONLY) {
        LOCAL_TEXT(words) = xasprintf(LONG_CHALLENGE "%s\r", nonce.text);
        events_add(login->events, LINK_SETUP_RECEIVED, span_of(INQUIRY "\r"),
                   "login: the peer asks for SHA-256");
        login_server_say(login, span_of(words), "login: asking for a password");
        login->uses_sha256 = true;
    } else if (!login->uses_sha256 || !take_long_digest(login, span_of(nonce.text), line)) {
        challenge_refuse(login, line, span_of(REFUSAL "\r"));
    }
}

static const struct login_phrase phrases[] = {
    {WIRE_REPLY, NO_PASSWORD, .meaning = "greeting: no password needed"},
    {WIRE_REPLY, CHALLENGE, "login: challenge", .demand = LOGIN_DEMANDS_DIGEST_NEXT},
    {WIRE_REQUEST, INQUIRY, "login: asking for SHA-256", .is_inquiry = true},
    {WIRE_REPLY, LONG_CHALLENGE, "login: challenge for SHA-256",
     .demand = LOGIN_DEMANDS_DIGEST_NEXT, .digest_size = LOGIN_MAX_DIGEST},
    {WIRE_REPLY, REFUSAL, "login: refused", .is_refusal = true},
    {WIRE_REPLY, "PJLINK ", "login: not understood", .needs_prompt = true},
    {0},
};

const struct login_scheme login_scheme_pjlink = {
    .digest_size = HASH_MD5,
    .digest_goes_once = true,
    .take_challenge = take_challenge,
    .skips_banner = true,
    .take_verdict = take_inquiry_answer,
    .refusal = LOGIN_BYTES(REFUSAL),
    .take_refusal = take_refusal,
    .note_data = note_data,
    .greet = greet,
    .serve = serve,
    .has_two_digests = true,
    .has_stray_refusals = true,
    .phrases = phrases,
    .request_start = "%",
};
