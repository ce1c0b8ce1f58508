/* Panasonic's login. The projector greets with "NTCONTROL 0" if it needs no password, or with
 * "NTCONTROL 1 23181e1e" for MD5 and "NTCONTROL 2 23181e1e" for SHA-256. The digest of
 * "user:password:23181e1e" then goes before every request. A wrong one gets "ERRA", and after three
 * in a row every one gets "ERRA 180", with the seconds that the lock-out will last. */
#include "base/text.h"
#include "link/login/challenge.h"

#define NO_PASSWORD "NTCONTROL 0"
#define MD5_CHALLENGE "NTCONTROL 1 "
#define SHA256_CHALLENGE "NTCONTROL 2 "
#define REFUSAL "ERRA"
#define SIMULATOR_USER "admin1"
#define SIMULATOR_LOCK_OUT (180 * SECOND)

enum {
    MAX_LOCK_OUT_SECONDS = 99999
};

static struct login_digest digest_of(enum login_hash hash, const char *user, const char *password,
                                     struct span nonce)
{
    LOCAL_BUFFER(account);
    buffer_printf(&account, "%s:%s:", user, password);
    return challenge_digest(hash, buffer_span(&account), nonce);
}

/* `held` starts with the refusal, and its seconds may still be on their way. */
static void take_whole_refusal(struct login_client *login, bool is_last_call)
{
    struct span held = buffer_span(&login->held);
    size_t end = login_find_line_end(held, 0);
    if (end == held.size && !is_last_call)
        return;
    char text[16];
    long seconds = 0;
    text_format(text, sizeof text, "%.*s", (int)(end - strlen(REFUSAL)),
                (const char *)held.data + strlen(REFUSAL));
    bool is_locked =
        text_to_long(text_trim(text), &seconds) && seconds > 0 && seconds <= MAX_LOCK_OUT_SECONDS;
    login_client_enter(login, is_locked ? LOGIN_LOCKED_OUT : LOGIN_TURNED_AWAY, NEVER);
    login_client_consume_line(login, end, is_locked ? "login: locked out" : "login: refused");
    if (is_locked)
        login->locked_for = seconds * SECOND;
    else if (login->has_told_up)
        login_client_fail(login);
}

static void take_refusal(struct login_client *login)
{
    login_client_enter(login, LOGIN_AWAITS_VERDICT, LOGIN_REST_TIMEOUT);
    take_whole_refusal(login, false);
}

static void take_challenge(struct login_client *login)
{
    struct span for_md5 = challenge_find_nonce(login, MD5_CHALLENGE);
    struct span nonce = for_md5.size > 0 ? for_md5 : challenge_find_nonce(login, SHA256_CHALLENGE);
    if (nonce.size > 0) {
        login->digest = digest_of(for_md5.size > 0 ? HASH_MD5 : HASH_SHA256, login->config->user,
                                  login_client_password(login), nonce);
        if (challenge_accept(login, nonce))
            login_client_open(login, true);
    } else if (span_starts(buffer_span(&login->held), span_of(REFUSAL), true)) {
        take_refusal(login);
    } else {
        challenge_take_waiver(login, NO_PASSWORD);
    }
}

static void note_data(struct login_client *login, struct span data)
{
    if (data.size > 0 && login->has_sent)
        login->password_has_worked = true;
}

/* If that was a refusal, the request's further tries would lock the unit. */
static void note_close(struct login_client *login)
{
    if (login->digest.text[0] && login->has_sent && !login->password_has_worked)
        login_client_fail_because(
            login, "hung up without an answer, so the user name or the password may be wrong");
}

static void greet(struct login_server *login)
{
    const struct link_config *config = login->config;
    bool is_sha256 = config->digests == LINK_DIGESTS_SHA256_ONLY;
    if (!config->has_password) {
        login_server_say(login, span_of(NO_PASSWORD "\r"), "login: no password is needed");
        return;
    }
    if (!login_server_is_locked(login))
        login->digest = digest_of(is_sha256 ? HASH_SHA256 : HASH_MD5,
                                  *config->user ? config->user : SIMULATOR_USER, config->password,
                                  span_of(login->nonce));
    challenge_send(login, is_sha256 ? SHA256_CHALLENGE : MD5_CHALLENGE, "\r");
}

static void serve(struct login_server *login, struct span line)
{
    char words[32] = REFUSAL "\r";
    if (login_server_is_locked(login))
        text_format(words, sizeof words, REFUSAL " %03lld\r",
                    (long long)((login->locked_until - login->events->now + SECOND - 1) / SECOND));
    else if (line.size > 0)
        login_server_count_failure(login, SIMULATOR_LOCK_OUT);
    challenge_refuse(login, line, span_of(words));
}

static const struct login_phrase phrases[] = {
    {WIRE_REPLY, NO_PASSWORD, .meaning = "greeting: no password needed"},
    {WIRE_REPLY, MD5_CHALLENGE, "login: challenge", .demand = LOGIN_DEMANDS_DIGEST_NEXT},
    {WIRE_REPLY, SHA256_CHALLENGE, "login: challenge for SHA-256",
     .demand = LOGIN_DEMANDS_DIGEST_NEXT, .digest_size = HASH_SHA256},
    {WIRE_REPLY, REFUSAL " ", "login: locked out, for that many seconds", .is_refusal = true,
     .needs_prompt = true},
    {WIRE_REPLY, REFUSAL, "login: refused", .is_refusal = true, .needs_prompt = true},
    {0},
};

const struct login_scheme login_scheme_panasonic = {
    .digest_size = HASH_MD5,
    .takes_user = true,
    .locks_out = true,
    .take_challenge = take_challenge,
    .skips_banner = true,
    .take_verdict = take_whole_refusal,
    .refusal = LOGIN_BYTES(REFUSAL),
    .take_refusal = take_refusal,
    .note_data = note_data,
    .note_close = note_close,
    .advice_if_refused = "use the administrator's account (from the factory, admin1 or dispadmin); "
                         "three wrong tries lock the projector for minutes",
    .greet = greet,
    .serve = serve,
    .hangs_up_after_reply = true,
    .has_two_digests = true,
    .phrases = phrases,
    .request_start = "00",
};
