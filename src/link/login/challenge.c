#include "link/login/challenge.h"

#include <md5.h>
#include <sha2.h>

struct login_digest challenge_digest(enum login_hash hash, struct span first, struct span second)
{
    struct login_digest digest;
    LOCAL_BUFFER(text);
    buffer_add(&text, first);
    buffer_add(&text, second);
    if (hash == HASH_MD5)
        MD5Data(text.data, text.size, digest.text);
    else
        SHA256Data(text.data, text.size, digest.text);
    return digest;
}

struct span challenge_find_nonce(const struct login_client *login, const char *word)
{
    struct span held = buffer_span(&login->held);
    size_t start = login_client_find_after(held, word);
    bool is_whole = start && login_find_line_end(held, start) - start >= LOGIN_NONCE_SIZE;
    return span_head(span_after(held, start), is_whole ? LOGIN_NONCE_SIZE : 0);
}

bool challenge_accept(struct login_client *login, struct span nonce)
{
    size_t start = (size_t)(nonce.data - login->held.data);
    login_client_consume_line(login, login_find_line_end(buffer_span(&login->held), start),
                              CHALLENGE_MEANING);
    login->peer_asks = LOGIN_ASKS_ALWAYS;
    bool may_answer = login_client_has_credentials(login);
    if (!may_answer)
        login_client_enter(login, LOGIN_NEEDS_PASSWORD, NEVER);
    return may_answer;
}

void challenge_answer_with_md5(struct login_client *login, struct span nonce)
{
    login->digest = challenge_digest(HASH_MD5, nonce, span_of(login_client_password(login)));
    if (challenge_accept(login, nonce))
        login_client_open(login, !login_scheme(login->config->login)->is_binary);
}

bool challenge_take_waiver(struct login_client *login, const char *word)
{
    size_t end = login_client_find_after(buffer_span(&login->held), word);
    if (end) {
        login_client_consume_line(login, end, NO_CHALLENGE_MEANING);
        login->peer_asks = LOGIN_ASKS_ALWAYS;
        login_client_open(login, true);
    }
    return end > 0;
}

void challenge_expect_md5(struct login_server *login)
{
    if (login->config->has_password)
        login->digest =
            challenge_digest(HASH_MD5, span_of(login->nonce), span_of(login->config->password));
}

void challenge_send(struct login_server *login, const char *word, const char *end)
{
    LOCAL_TEXT(words) = xasprintf("%s%s%s", word, login->nonce, end);
    login_server_say(login, span_of(words), "login: asking for a password");
}

void challenge_refuse(struct login_server *login, struct span line, struct span refusal)
{
    if (line.size == 0)
        return;
    login_server_report_secret(login, "login: a request without the right digest");
    login_server_say(login, refusal, "login: refused");
    login->has_refused = true;
}
