#include "link/login/server.h"

#include <inttypes.h>

#include "base/text.h"

enum {
    WRONG_TO_LOCK = 3
};

void login_server_say(struct login_server *login, struct span words, const char *text)
{
    buffer_add(login->wire, words);
    events_add(login->events, LINK_SETUP_SENT, words, text);
}

void login_server_report_secret(struct login_server *login, const char *text)
{
    events_add(login->events, LINK_SETUP_RECEIVED, span_of(LOGIN_MASK), text);
}

void login_server_let_in(struct login_server *login)
{
    if (!login->is_open)
        events_tell(login->events, LINK_UP, "");
    login->is_open = true;
    login->wrong_in_a_row = 0;
}

void login_server_take_digest(struct login_server *login, struct buffer *data)
{
    events_data(login->events, buffer_span(data));
    buffer_clear(data);
    login_server_report_secret(login, "login: the password's digest");
    login_server_let_in(login);
}

void login_server_count_failure(struct login_server *login, usec duration)
{
    if (!login_server_is_locked(login) && ++login->wrong_in_a_row % WRONG_TO_LOCK == 0)
        login->locked_until = login->events->now + duration;
}

bool login_server_is_locked(const struct login_server *login)
{
    return login->events->now < login->locked_until;
}

void login_server_start(struct login_server *login, uint32_t random)
{
    const struct link_config *config = login->config;
    login_server_free(login);
    *login = (struct login_server){.config = config,
                                   .wire = login->wire,
                                   .events = login->events,
                                   .wrong_in_a_row = login->wrong_in_a_row,
                                   .locked_until = login->locked_until};
    text_format(login->nonce, sizeof login->nonce, "%08" PRIx32, random);
    if (login_scheme(config->login)->greet)
        login_scheme(config->login)->greet(login);
    if (config->login == LOGIN_NONE ||
        (!config->has_password && !login_scheme(config->login)->has_opening))
        login_server_let_in(login);
}

/* Takes a byte from the start of a line, where a digest or a part of the login may stand. */
static void take_line_byte(struct login_server *login, uint8_t byte, struct buffer *data)
{
    const struct login_scheme *scheme = login_scheme(login->config->login);
    struct span digest = span_of(login->digest.text);
    buffer_add_byte(&login->held, byte);
    struct span held = buffer_span(&login->held);
    if (span_same(held, digest, true)) {
        login_server_take_digest(login, data);
        login->inside_request = true;
    } else if (login->is_open && scheme->digest_goes_once) {
        /* After the first request a digest is optional; some clients go on sending it. */
        if (span_starts(digest, held, true))
            return;
        buffer_add(data, held);
        login->inside_request = !login_is_line_end(byte);
    } else if (login_is_line_end(byte) || held.size > LOGIN_MAX_LINE) {
        scheme->serve(login, span_head(held, held.size - 1));
    } else {
        return;
    }
    buffer_wipe(&login->held);
}

void login_server_receive(struct login_server *login, struct span bytes)
{
    const struct login_scheme *scheme = login_scheme(login->config->login);
    LOCAL_BUFFER(data);
    for (size_t i = 0; i < bytes.size && !login->has_refused; i++) {
        uint8_t byte = bytes.data[i];
        bool ends_login_line = login->after_cr && byte != '\r' && login_is_line_end(byte);
        login->after_cr = false;
        if (ends_login_line)
            continue;
        if (login->inside_request || (login->is_open && !login->digest.text[0])) {
            buffer_add_byte(&data, byte);
            login->inside_request = !login_is_line_end(byte);
        } else if (scheme->serve_bytes) {
            buffer_add_byte(&login->held, byte);
            scheme->serve_bytes(login, &data);
        } else {
            login->after_cr = byte == '\r' && !login->is_open;
            take_line_byte(login, byte, &data);
        }
    }
    events_data(login->events, buffer_span(&data));
}

void login_server_free(struct login_server *login)
{
    buffer_wipe(&login->held);
}
