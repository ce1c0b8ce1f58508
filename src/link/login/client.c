#include "link/login/client.h"

#define PROMPT_WAIT (300 * MILLISECOND)
#define ANSWER_WAIT (3 * SECOND)
/* For the rest of something whose start has come. */
#define REST_WAIT (200 * MILLISECOND)

enum {
    /* Fewer characters of a digest than this may as well be data, and give nothing away. */
    TELLING_DIGEST_SIZE = 6
};

static const char *password_of(const struct login_client *login)
{
    return login->config->has_password ? login->config->password : "";
}

static struct span held(const struct login_client *login)
{
    return buffer_span(&login->held);
}

static void enter(struct login_client *login, enum login_stage stage, usec wait)
{
    login->stage = stage;
    login->deadline = wait == NEVER ? NEVER : login->events->now + wait;
}

static void refuse(struct login_client *login)
{
    enter(login, *password_of(login) ? LOGIN_WRONG_PASSWORD : LOGIN_NEEDS_PASSWORD, NEVER);
}

static void open_line(struct login_client *login, bool expects_line_end)
{
    enter(login, LOGIN_OPEN, NEVER);
    login->was_told_up = true;
    login->inside_line = false;
    login->expects_line_end = expects_line_end;
    events_tell(login->events, LINK_UP, "");
}

/* How much of `secret` stands at the start of `bytes`: all, the part that `bytes` ends in, or 0. */
static size_t echo_size(struct span bytes, struct span secret)
{
    struct span part = span_head(secret, bytes.size);
    return span_starts(bytes, part, true) ? part.size : 0;
}

/* Reports the first `size` held bytes as part of the login, and drops them. */
static void consume(struct login_client *login, size_t size, const char *text)
{
    /* Only now can the password come back. Later, the same digits are somebody's lamp hours. */
    struct span secret = span_of(login->stage == LOGIN_AWAITS_VERDICT ? password_of(login) : "");
    struct buffer shown = {0};
    for (struct span rest = span_head(held(login), size); rest.size > 0;) {
        size_t echo = echo_size(rest, secret);
        buffer_add(&shown, echo ? span_of(LOGIN_MASK) : span_head(rest, 1));
        rest = span_after(rest, echo ? echo : 1);
    }
    if (size > 0)
        events_add(login->events, LINK_SETUP_RECEIVED, buffer_span(&shown), text);
    buffer_free(&shown);
    buffer_drop_front(&login->held, size);
}

static size_t skip_line_ends(struct span bytes, size_t offset)
{
    while (offset < bytes.size && login_is_line_end(bytes.data[offset]))
        offset++;
    return offset;
}

static size_t find_line_end(struct span bytes, size_t offset)
{
    while (offset < bytes.size && !login_is_line_end(bytes.data[offset]))
        offset++;
    return offset;
}

/* The offset just after `word`, or 0 when it is not there. */
static size_t find_after(struct span bytes, const char *word)
{
    size_t at = span_find(bytes, span_of(word), true);
    return at == SPAN_NOT_FOUND ? 0 : at + span_of(word).size;
}

/* Before the line opens */

static void take_nonce(struct login_client *login, const char *word)
{
    struct span bytes = held(login);
    size_t start = find_after(bytes, word);
    if (!start)
        return;
    size_t end = find_line_end(bytes, start);
    if (end - start < LOGIN_NONCE_SIZE)
        return;
    struct span nonce = span_head(span_after(bytes, start), LOGIN_NONCE_SIZE);
    login->digest = login_digest(nonce, password_of(login));
    consume(login, skip_line_ends(bytes, end), "login: the projector asks for a password");
    if (*password_of(login))
        open_line(login, true);
    else
        refuse(login);
}

static void await_nonce(struct login_client *login, const char *word)
{
    for (;;) {
        take_nonce(login, word);
        size_t end = find_line_end(held(login), 0);
        if (login->stage != LOGIN_AWAITS_CHALLENGE || end == login->held.size)
            return;
        consume(login, skip_line_ends(held(login), end), "login: not understood");
    }
}

static void await_greeting(struct login_client *login)
{
    size_t end = find_after(held(login), PJLINK_OPEN);
    if (!end) {
        await_nonce(login, PJLINK_CHALLENGE);
        return;
    }
    consume(login, skip_line_ends(held(login), end), "login: the projector needs no password");
    open_line(login, true);
}

static void await_prompt(struct login_client *login)
{
    size_t end = find_after(held(login), PROMPT_QUESTION);
    if (!end)
        return;
    consume(login, end, "login: the projector asks for a password");
    login->habit = PROMPTS_ALWAYS;
    /* The request that did not wait for the prompt will be taken for the password. */
    if (login->has_sent) {
        enter(login, LOGIN_LAPSED, NEVER);
        return;
    }
    if (login->was_told_up)
        events_tell(login->events, LINK_CLOSED, "the projector asks for a login");
    login->was_told_up = false;
    bool has_password = *password_of(login) != '\0';
    buffer_printf(login->wire, "%s\r", password_of(login));
    events_add(login->events, LINK_SETUP_SENT, span_of(has_password ? LOGIN_MASK "\r" : "\r"),
               has_password ? "login: the password" : "login: no password");
    enter(login, LOGIN_AWAITS_VERDICT, ANSWER_WAIT);
}

/* Where the verdict may start: a password that comes back must not be read as one. */
static size_t skip_echo(const struct login_client *login)
{
    struct span bytes = held(login);
    struct span password = span_of(password_of(login));
    size_t start = 0;
    while (start < bytes.size && bytes.data[start] <= ' ')
        start++;
    size_t end = find_line_end(bytes, start);
    struct span line = span_after(span_head(bytes, end), start);
    bool is_echo = span_starts(password, line, false) &&
                   !span_same(password, span_of(PROMPT_WELCOME), true) &&
                   (line.size == password.size || end == bytes.size);
    return is_echo ? end : start;
}

static void await_verdict(struct login_client *login, bool is_overdue)
{
    size_t start = skip_echo(login);
    struct span verdict = span_after(held(login), start);
    size_t welcome = find_after(verdict, PROMPT_WELCOME);
    if (find_after(verdict, PROMPT_QUESTION)) {
        consume(login, login->held.size, "login: refused");
        refuse(login);
    } else if (welcome) {
        size_t end = find_line_end(verdict, welcome);
        if (end == verdict.size && !is_overdue) {
            login->deadline = usec_min(login->deadline, login->events->now + REST_WAIT);
            return;
        }
        consume(login, start + skip_line_ends(verdict, end), "login: accepted");
        open_line(login, true);
    }
}

/* On the open line */

/* What a peer says, at the start of a line, to close the line again. */
static struct span closing_word(const struct login_client *login)
{
    static const char *const words[] = {[LOGIN_NONE] = "",
                                        [LOGIN_PJLINK] = PJLINK_REFUSAL,
                                        [LOGIN_MITSUBISHI] = MITSUBISHI_REFUSAL,
                                        [LOGIN_PROMPT] = PROMPT_QUESTION};
    return span_of(login->inside_line ? "" : words[login->config->login]);
}

static void take_closing_word(struct login_client *login, size_t size)
{
    if (login->config->login == LOGIN_PROMPT) {
        await_prompt(login);
        return;
    }
    consume(login, skip_line_ends(held(login), size), "login: refused");
    /* Some units say this in the middle of a good connection. A password that has been changed
     * on the projector gets the benefit of that doubt once. */
    bool was_challenged = login->digest.text[0] != '\0';
    if (login->config->login == LOGIN_PJLINK && (login->password_has_worked || !was_challenged))
        enter(login, LOGIN_LAPSED, NEVER);
    else
        refuse(login);
    login->password_has_worked = login->has_reply;
}

static void pass_on(struct login_client *login, size_t size)
{
    struct span data = span_head(held(login), size);
    /* An echo of our own request has no equals sign, and proves nothing. */
    if (login->config->login == LOGIN_PJLINK && span_has(data, '='))
        login->has_reply = login->password_has_worked = true;
    if (size > 0 && login->has_sent && login->habit == PROMPTS_PERHAPS)
        login->habit = PROMPTS_NEVER;
    events_data(login->events, data);
    buffer_drop_front(&login->held, size);
}

static void drop_echoed_digest(struct login_client *login, size_t size)
{
    events_add(login->events, LINK_SETUP_RECEIVED, span_of(LOGIN_MASK),
               "login: the digest, echoed");
    buffer_drop_front(&login->held, size);
}

/* How many held bytes come before what is, or may become, a digest or a closing word. */
static size_t measure_data(struct login_client *login)
{
    size_t size = 0;
    for (; size < login->held.size; size++) {
        struct span rest = span_after(held(login), size);
        if (echo_size(rest, span_of(login->digest.text)) || echo_size(rest, closing_word(login)))
            break;
        if (rest.data[0] != ' ')
            login->inside_line = byte_is_printable(rest.data[0]);
    }
    return size;
}

static void watch_line(struct login_client *login)
{
    if (login->expects_line_end) {
        consume(login, skip_line_ends(held(login), 0), "login: end of line");
        login->expects_line_end = login->held.size == 0;
    }
    while (login->stage == LOGIN_OPEN) {
        pass_on(login, measure_data(login));
        struct span word = closing_word(login);
        if (echo_size(held(login), span_of(login->digest.text)) == LOGIN_DIGEST_SIZE) {
            drop_echoed_digest(login, LOGIN_DIGEST_SIZE);
        } else if (word.size > 0 && span_starts(held(login), word, true)) {
            take_closing_word(login, word.size);
        } else {
            enter(login, LOGIN_OPEN, login->held.size > 0 ? REST_WAIT : NEVER);
            return;
        }
    }
}

/* The rest of what was held back did not come. */
static void release_held(struct login_client *login)
{
    size_t size = login->held.size;
    if (echo_size(held(login), span_of(login->digest.text)) >= TELLING_DIGEST_SIZE)
        drop_echoed_digest(login, size);
    else
        pass_on(login, size);
    login->deadline = NEVER;
}

/* The whole */

static void give_up_waiting(struct login_client *login)
{
    if (login->stage == LOGIN_AWAITS_CHALLENGE && login->config->login == LOGIN_PROMPT) {
        login->habit = PROMPTS_PERHAPS;
        open_line(login, false);
        watch_line(login);
        return;
    }
    consume(login, login->held.size, "login: not understood");
    enter(login, LOGIN_UNANSWERED, NEVER);
}

void login_client_start(struct login_client *login)
{
    enum login_kind kind = login->config->login;
    buffer_wipe(&login->held);
    login->digest = (struct login_digest){""};
    login->was_told_up = login->has_sent = login->has_reply = false;
    if (kind == LOGIN_NONE || (kind == LOGIN_MITSUBISHI && !*password_of(login)) ||
        (kind == LOGIN_PROMPT && login->habit == PROMPTS_NEVER)) {
        open_line(login, false);
        return;
    }
    if (kind == LOGIN_MITSUBISHI) {
        struct span request = span_of(MITSUBISHI_CHALLENGE "\r");
        buffer_add(login->wire, request);
        events_add(login->events, LINK_SETUP_SENT, request, "login: asking for a challenge");
    }
    bool is_doubtful = kind == LOGIN_PROMPT && login->habit == PROMPTS_PERHAPS;
    enter(login, LOGIN_AWAITS_CHALLENGE, is_doubtful ? PROMPT_WAIT : ANSWER_WAIT);
}

static void await_challenge(struct login_client *login)
{
    if (login->config->login == LOGIN_PJLINK)
        await_greeting(login);
    else if (login->config->login == LOGIN_MITSUBISHI)
        await_nonce(login, MITSUBISHI_CHALLENGE);
    else
        await_prompt(login);
}

void login_client_receive(struct login_client *login, struct span bytes)
{
    if (bytes.size == 0 || login->stage > LOGIN_OPEN)
        return;
    buffer_add(&login->held, bytes);
    if (login->stage == LOGIN_AWAITS_CHALLENGE)
        await_challenge(login);
    if (login->stage == LOGIN_AWAITS_VERDICT)
        await_verdict(login, false);
    if (login->stage == LOGIN_OPEN)
        watch_line(login);
    if (login->stage < LOGIN_OPEN && login->held.size > LOGIN_MAX_LINE)
        give_up_waiting(login);
}

void login_client_tick(struct login_client *login)
{
    if (login->events->now < login->deadline)
        return;
    if (login->stage == LOGIN_AWAITS_VERDICT)
        await_verdict(login, true);
    if (login->stage == LOGIN_OPEN)
        release_held(login);
    else if (login->stage < LOGIN_OPEN)
        give_up_waiting(login);
}

void login_client_send(struct login_client *login, struct span request)
{
    if (login->digest.text[0] && (login->config->login == LOGIN_MITSUBISHI || !login->has_sent)) {
        buffer_add_text(login->wire, login->digest.text);
        events_add(login->events, LINK_SETUP_SENT, span_of(LOGIN_MASK),
                   "login: the password's digest");
    }
    buffer_add(login->wire, request);
    login->has_sent = true;
}

void login_client_end(struct login_client *login)
{
    if (login->stage == LOGIN_AWAITS_VERDICT)
        await_verdict(login, true);
    if (login->stage == LOGIN_OPEN) {
        release_held(login);
    } else if (login->stage == LOGIN_AWAITS_VERDICT) {
        consume(login, login->held.size, "login: refused");
        refuse(login);
    } else if (login->stage == LOGIN_AWAITS_CHALLENGE) {
        consume(login, login->held.size, "login: not understood");
    }
}

void login_client_free(struct login_client *login)
{
    buffer_wipe(&login->held);
}
