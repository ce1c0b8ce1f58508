/* A password in plain text. The projector says "PASSWORD:", and answers the password with "Hello"
 * or with the prompt again. The same projector behind a serial bridge never prompts, so the client
 * learns whether this peer does. */
#include "link/login/client.h"
#include "link/login/server.h"

#define PROMPT "PASSWORD:"
#define WELCOME "Hello"
#define FIRST_PROMPT_TIMEOUT (300 * MILLISECOND)

enum {
    MAX_PROMPTS = 3
};

static void start(struct login_client *login)
{
    login_client_await_optional(login, FIRST_PROMPT_TIMEOUT);
}

static void take_prompt(struct login_client *login)
{
    size_t end = login_client_find_after(buffer_span(&login->held), PROMPT);
    if (!end)
        return;
    login_client_consume(login, end, "login: the projector asks for a password");
    login->peer_asks = LOGIN_ASKS_ALWAYS;
    /* The projector will take the request that we have sent for the password. */
    if (login->has_sent) {
        login_client_enter(login, LOGIN_LAPSED, NEVER);
        return;
    }
    if (login->has_told_up)
        events_tell(login->events, LINK_CLOSED, "the projector asks for a login");
    login->has_told_up = false;
    const char *password = login_client_password(login);
    buffer_printf(login->wire, "%s\r", password);
    events_add(login->events, LINK_SETUP_SENT, span_of(*password ? LOGIN_MASK "\r" : "\r"),
               *password ? "login: the password" : "login: no password");
    login_client_enter(login, LOGIN_AWAITS_VERDICT, LOGIN_ANSWER_TIMEOUT);
}

/* The offset behind an echo of the password, so that "hello1" is not read as the welcome. */
static size_t skip_echo(struct span held, struct span password)
{
    size_t start = 0;
    while (start < held.size && held.data[start] <= ' ')
        start++;
    size_t end = login_find_line_end(held, start);
    struct span line = span_after(span_head(held, end), start);
    bool is_echo = span_starts(password, line, false) &&
                   !span_same(password, span_of(WELCOME), true) &&
                   (line.size == password.size || end == held.size);
    return is_echo ? end : start;
}

static void take_verdict(struct login_client *login, bool is_last_call)
{
    struct span held = buffer_span(&login->held);
    size_t start = skip_echo(held, span_of(login_client_password(login)));
    size_t welcome = login_client_find_after(span_after(held, start), WELCOME);
    size_t end = login_find_line_end(held, start + welcome);
    if (login_client_find_after(span_after(held, start), PROMPT)) {
        login_client_consume(login, held.size, "login: refused");
        login_client_fail(login);
    } else if (welcome && (end < held.size || is_last_call)) {
        login_client_consume_line(login, end, "login: accepted");
        login_client_open(login, true);
    } else if (welcome) {
        login->deadline = usec_min(login->deadline, login->events->now + LOGIN_REST_TIMEOUT);
    }
}

static void greet(struct login_server *login)
{
    if (login->config->has_password)
        login_server_say(login, span_of(PROMPT), "login: asking for a password");
}

static void serve(struct login_server *login, struct span line)
{
    login_server_report_secret(login, "login: a password");
    if (span_equal(line, span_of(login->config->password))) {
        login_server_say(login, span_of(WELCOME "\r"), "login: accepted");
        login_server_let_in(login);
    } else if (++login->failures < MAX_PROMPTS) {
        login_server_say(login, span_of(PROMPT), "login: refused");
    } else {
        login->has_refused = true;
    }
}

static const struct login_phrase phrases[] = {
    {WIRE_REPLY, PROMPT, "login: asks for the password", .demand = LOGIN_DEMANDS_PASSWORD},
    {WIRE_REPLY, WELCOME, "login: accepted", .needs_prompt = true},
    {0},
};

const struct login_scheme login_scheme_prompt = {
    .start = start,
    .take_challenge = take_prompt,
    .miss_challenge = login_client_open_unasked,
    .take_verdict = take_verdict,
    .refusal = LOGIN_BYTES(PROMPT),
    .take_refusal = take_prompt,
    .greet = greet,
    .serve = serve,
    .phrases = phrases,
    .takes_pin = true,
};
