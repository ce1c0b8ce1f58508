#include "link/login/server.h"

#include <inttypes.h>

#include "base/text.h"

enum {
    MAX_PROMPTS = 3
};

static void say(struct login_server *login, const char *words, const char *text)
{
    buffer_add_text(login->wire, words);
    events_add(login->events, LINK_SETUP_SENT, span_of(words), text);
}

static void say_challenge(struct login_server *login, const char *word)
{
    char words[32];
    text_format(words, sizeof words, "%s%s\r", word, login->nonce);
    say(login, words, "login: asking for a password");
}

/* A wrong secret is masked too: it is right somewhere else. */
static void report_secret(struct login_server *login, const char *text)
{
    events_add(login->events, LINK_SETUP_RECEIVED, span_of(LOGIN_MASK), text);
}

static void let_in(struct login_server *login)
{
    if (!login->is_open)
        events_tell(login->events, LINK_UP, "");
    login->is_open = true;
}

void login_server_start(struct login_server *login, uint32_t random)
{
    const struct link_config *config = login->config;
    login_server_free(login);
    *login = (struct login_server){.config = config, .wire = login->wire, .events = login->events};
    text_format(login->nonce, sizeof login->nonce, "%08" PRIx32, random);
    if (config->login == LOGIN_NONE || !config->has_password) {
        if (config->login == LOGIN_PJLINK)
            say(login, PJLINK_OPEN "\r", "login: no password is needed");
        let_in(login);
    } else if (config->login == LOGIN_PROMPT) {
        say(login, PROMPT_QUESTION, "login: asking for a password");
    } else {
        login->digest = login_digest(span_of(login->nonce), config->password);
        if (config->login == LOGIN_PJLINK)
            say_challenge(login, PJLINK_CHALLENGE);
    }
}

static void judge_password(struct login_server *login, struct span line)
{
    report_secret(login, "login: a password");
    if (span_equal(line, span_of(login->config->password))) {
        say(login, PROMPT_WELCOME "\r", "login: accepted");
        let_in(login);
    } else if (++login->failures < MAX_PROMPTS) {
        say(login, PROMPT_QUESTION, "login: refused");
    } else {
        login->has_refused = true;
    }
}

/* A whole line that did not start with the digest. */
static void judge_line(struct login_server *login, struct span line)
{
    enum login_kind kind = login->config->login;
    if (kind == LOGIN_PROMPT) {
        judge_password(login, line);
    } else if (kind == LOGIN_MITSUBISHI && span_equal(line, span_of(MITSUBISHI_CHALLENGE))) {
        events_add(login->events, LINK_SETUP_RECEIVED, span_of(MITSUBISHI_CHALLENGE "\r"),
                   "login: the peer asks for a challenge");
        say_challenge(login, MITSUBISHI_CHALLENGE);
    } else if (line.size > 0) {
        report_secret(login, "login: a request without the right digest");
        say(login, kind == LOGIN_PJLINK ? PJLINK_REFUSAL "\r" : MITSUBISHI_REFUSAL "\r",
            "login: refused");
        login->has_refused = true;
    }
}

static void take_line_byte(struct login_server *login, uint8_t byte, struct buffer *data)
{
    struct span digest = span_of(login->digest.text);
    buffer_add_byte(&login->line, byte);
    struct span line = buffer_span(&login->line);
    if (span_same(line, digest, true)) {
        events_data(login->events, buffer_span(data));
        buffer_clear(data);
        report_secret(login, "login: the password's digest");
        let_in(login);
        login->inside_request = true;
    } else if (login->is_open && login->config->login == LOGIN_PJLINK) {
        /* After the first request a digest is optional; some clients go on sending it. */
        if (span_starts(digest, line, true))
            return;
        buffer_add(data, line);
        login->inside_request = !login_is_line_end(byte);
    } else if (login_is_line_end(byte) || line.size > LOGIN_MAX_LINE) {
        judge_line(login, span_head(line, line.size - 1));
    } else {
        return;
    }
    buffer_wipe(&login->line);
}

void login_server_receive(struct login_server *login, struct span bytes)
{
    struct buffer data = {0};
    for (size_t i = 0; i < bytes.size && !login->has_refused; i++) {
        uint8_t byte = bytes.data[i];
        bool ends_login_line = login->after_cr && byte != '\r' && login_is_line_end(byte);
        login->after_cr = false;
        if (ends_login_line)
            continue;
        if (login->inside_request || (login->is_open && !login->digest.text[0])) {
            buffer_add_byte(&data, byte);
            login->inside_request = !login_is_line_end(byte);
        } else {
            login->after_cr = byte == '\r' && !login->is_open;
            take_line_byte(login, byte, &data);
        }
    }
    events_data(login->events, buffer_span(&data));
    buffer_free(&data);
}

void login_server_free(struct login_server *login)
{
    buffer_wipe(&login->line);
}
