#include "link/login/md5_challenge.h"

#include <md5.h>
#include <string.h>

#include "base/text.h"

struct login_digest md5_challenge_digest(struct span nonce, const char *password)
{
    struct login_digest digest;
    MD5_CTX context;
    MD5Init(&context);
    MD5Update(&context, nonce.data, nonce.size);
    MD5Update(&context, (const uint8_t *)password, strlen(password));
    MD5End(&context, digest.text);
    memory_wipe(&context, sizeof context);
    return digest;
}

static void take_nonce(struct login_client *login, const char *word)
{
    struct span held = buffer_span(&login->held);
    size_t start = login_client_find_after(held, word);
    size_t end = login_find_line_end(held, start);
    if (!start || end - start < LOGIN_NONCE_SIZE)
        return;
    login->digest = md5_challenge_digest(span_head(span_after(held, start), LOGIN_NONCE_SIZE),
                                         login_client_password(login));
    login_client_consume_line(login, end, "login: the projector asks for a password");
    if (login->config->has_password || login->config->tries_empty_password)
        login_client_open(login, true);
    else
        login_client_fail(login);
}

void md5_challenge_take(struct login_client *login, const char *word)
{
    for (;;) {
        take_nonce(login, word);
        size_t end = login_find_line_end(buffer_span(&login->held), 0);
        if (login->stage != LOGIN_AWAITS_CHALLENGE || end == login->held.size)
            return;
        login_client_consume_unexpected(login, end);
    }
}

void md5_challenge_send(struct login_server *login, const char *word)
{
    char words[32];
    text_format(words, sizeof words, "%s%s\r", word, login->nonce);
    login_server_say(login, words, "login: asking for a password");
}

void md5_challenge_refuse(struct login_server *login, struct span line, const char *refusal)
{
    if (line.size == 0)
        return;
    login_server_report_secret(login, "login: a request without the right digest");
    login_server_say(login, refusal, "login: refused");
    login->has_refused = true;
}
