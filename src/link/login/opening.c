/* Fixed bytes that open each connection, as a model's `opening` gives them. The peer's answer is no
 * reply to a request, so it is waited for and taken here. */
#include "link/login/client.h"
#include "link/login/server.h"

/* For an answer that the model does not give. */
#define POSSIBLE_ANSWER_TIMEOUT (300 * MILLISECOND)

static void start(struct login_client *login)
{
    const struct link_config *config = login->config;
    login_client_say(login, config->opening, config->opening, OPENING_MEANING);
    if (config->opening_reply.size == 0)
        login_client_enter(login, LOGIN_AWAITS_CHALLENGE, POSSIBLE_ANSWER_TIMEOUT);
}

static void take_answer(struct login_client *login)
{
    struct span answer = login->config->opening_reply;
    size_t at = span_find(buffer_span(&login->held), answer, false);
    if (answer.size == 0 || at == SPAN_NOT_FOUND)
        return;
    login_client_consume(login, at + answer.size, OPENING_REPLY_MEANING);
    login_client_open(login, false);
}

static void miss_answer(struct login_client *login)
{
    if (login->config->opening_reply.size > 0)
        return;
    login_client_consume(login, login->held.size, OPENING_REPLY_MEANING);
    login_client_open(login, false);
}

static void serve_bytes(struct login_server *login, struct buffer *data)
{
    (void)data;
    const struct link_config *config = login->config;
    struct span held = buffer_span(&login->held);
    login->has_refused = !span_starts(config->opening, held, false);
    if (!login->has_refused && held.size < config->opening.size)
        return;
    events_add(login->events, LINK_SETUP_RECEIVED, held,
               login->has_refused ? "login: not the opening" : OPENING_MEANING);
    if (login->has_refused)
        return;
    if (config->opening_reply.size > 0)
        login_server_say(login, config->opening_reply, OPENING_REPLY_MEANING);
    login_server_let_in(login);
}

const struct login_scheme login_scheme_opening = {
    .is_binary = true,
    .start = start,
    .take_challenge = take_answer,
    .miss_challenge = miss_answer,
    .serve_bytes = serve_bytes,
    .has_opening = true,
};
