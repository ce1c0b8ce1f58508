/* Epson's ESC/VP.net 1.0. The client opens with a packet, and the projector answers with one:
 *
 *     "ESC/VP.net", version 10, type 03, 00 00, a status, and the count of the fields that follow
 *
 * A field has 18 bytes. The password is one: 01 01, and its plain text padded with NULs. */
#include "base/text.h"
#include "link/login/client.h"
#include "link/login/server.h"

#define MAGIC "ESC/VP.net"
#define PREFIX "login: "
#define BRIDGE_TIMEOUT SECOND

enum {
    VERSION_AT = 10,
    TYPE_AT = 11,
    STATUS_AT = 14,
    COUNT_AT = 15,
    HEADER_SIZE = 16,
    FIELD_SIZE = 18,
    MAX_PASSWORD = FIELD_SIZE - 2,
    VERSION_1 = 0x10,
    TYPE_HELLO = 0x01,
    TYPE_CONNECT = 0x03,
    FIELD_PASSWORD = 0x01,
};

enum packet_status {
    STATUS_NONE = 0x00, /* in a request */
    STATUS_OK = 0x20,
    STATUS_BAD_REQUEST = 0x40,
    STATUS_NEEDS_PASSWORD = 0x41,
    STATUS_WRONG_PASSWORD = 0x43,
    STATUS_NOT_ALLOWED = 0x45,
    STATUS_BUSY = 0x53,
    STATUS_BAD_VERSION = 0x55,
};

static const char *status_meaning(uint8_t status)
{
    static const char *const meanings[UINT8_MAX + 1] = {
        /* NOLINTNEXTLINE(bugprone-suspicious-missing-comma): the prefix is joined on. */
        [STATUS_OK] = PREFIX "accepted",
        [STATUS_BAD_REQUEST] = PREFIX "bad request",
        [STATUS_NEEDS_PASSWORD] = PREFIX "a password is needed",
        [STATUS_WRONG_PASSWORD] = PREFIX "wrong password",
        [STATUS_NOT_ALLOWED] = PREFIX "not allowed",
        [STATUS_BUSY] = PREFIX "busy",
        [STATUS_BAD_VERSION] = PREFIX "version not supported",
    };
    return meanings[status] ? meanings[status] : PREFIX "unknown";
}

static const char *status_advice(uint8_t status)
{
    if (status == STATUS_NOT_ALLOWED || status == STATUS_BAD_VERSION)
        return ": it may take only version 2.0, or have command control off; try -m pjlink";
    return status == STATUS_BUSY ? ": close other control programs" : "";
}

static size_t packet_size(struct span header)
{
    return HEADER_SIZE +
           (header.size < HEADER_SIZE ? 0 : (size_t)header.data[COUNT_AT] * FIELD_SIZE);
}

static void add_header(struct buffer *out, uint8_t type, enum packet_status status,
                       uint8_t field_count)
{
    const uint8_t rest[] = {VERSION_1, type, 0, 0, (uint8_t)status, field_count};
    buffer_add_text(out, MAGIC);
    buffer_add(out, (struct span){rest, sizeof rest});
}

static void add_password_field(struct buffer *out, const char *password)
{
    size_t end = out->size + FIELD_SIZE;
    buffer_printf(out, "%c%c%s", FIELD_PASSWORD, 1, password);
    while (out->size < end)
        buffer_add_byte(out, 0);
}

/* The header, with a mask for any fields. */
static void add_masked(struct buffer *out, struct span packet)
{
    buffer_add(out, span_head(packet, HEADER_SIZE));
    if (packet.size > HEADER_SIZE)
        buffer_add_text(out, LOGIN_MASK);
}

static void start(struct login_client *login)
{
    login_client_await_optional(login, login_client_may_be_bridge(login) ? BRIDGE_TIMEOUT
                                                                         : LOGIN_ANSWER_TIMEOUT);
    if (login->stage == LOGIN_OPEN)
        return;
    const char *password = login_client_password(login);
    bool has_field = *password && strlen(password) <= MAX_PASSWORD;
    LOCAL_BUFFER(packet);
    LOCAL_BUFFER(shown);
    add_header(&packet, TYPE_CONNECT, STATUS_NONE, has_field);
    if (has_field)
        add_password_field(&packet, password);
    add_masked(&shown, buffer_span(&packet));
    login_client_say(login, buffer_span(&packet), buffer_span(&shown),
                     has_field ? "login: connect, with the password" : "login: connect");
}

static void take_status(struct login_client *login, uint8_t status)
{
    if (status == STATUS_OK) {
        login_client_open(login, false);
    } else if (status != STATUS_NEEDS_PASSWORD && status != STATUS_WRONG_PASSWORD) {
        text_format(login->reason, sizeof login->reason, MAGIC " status %02X, %s%s", status,
                    status_meaning(status) + strlen(PREFIX), status_advice(status));
        login_client_enter(login, LOGIN_TURNED_AWAY, NEVER);
    } else if (strlen(login_client_password(login)) > MAX_PASSWORD) {
        login_client_fail_because(login,
                                  "takes no password longer than 16 bytes, so this one is wrong");
    } else {
        login_client_fail(login);
    }
}

/* Consumes the packets that have arrived, up to the projector's answer, and returns its status. */
static uint8_t read_status(struct login_client *login)
{
    uint8_t status = STATUS_NONE;
    while (status == STATUS_NONE) {
        size_t start = span_find(buffer_span(&login->held), span_of(MAGIC), false);
        if (start == SPAN_NOT_FOUND)
            break;
        login_client_consume_unexpected(login, start);
        struct span held = buffer_span(&login->held);
        size_t size = packet_size(held);
        if (held.size < size)
            break;
        status = held.data[STATUS_AT];
        const char *text =
            status == STATUS_NONE ? "login: the opening, echoed" : status_meaning(status);
        LOCAL_BUFFER(shown);
        add_masked(&shown, span_head(held, size));
        events_add(login->events, LINK_SETUP_RECEIVED, buffer_span(&shown), text);
        buffer_drop_front(&login->held, size);
    }
    if (status != STATUS_NONE)
        login->peer_asks = LOGIN_ASKS_ALWAYS;
    return status;
}

static void take_answer(struct login_client *login)
{
    uint8_t status = read_status(login);
    if (status != STATUS_NONE)
        take_status(login, status);
}

/* Through a bridge, our packet is half a line in the projector's serial port. A CR ends it, and the
 * prompt comes back. */
static void miss_answer(struct login_client *login)
{
    if (!login_client_may_be_bridge(login))
        return;
    login_client_enter(login, LOGIN_AWAITS_VERDICT, LOGIN_ANSWER_TIMEOUT);
    login_client_consume_unexpected(login, login->held.size);
    login_client_say(login, span_of("\r"), span_of("\r"),
                     "login: no answer; trying as a serial bridge");
}

static void take_prompt(struct login_client *login, bool is_last_call)
{
    uint8_t status = read_status(login);
    if (status == STATUS_OK) {
        /* It was only slow, and its answer to our CR could pass for an acknowledgement. */
        login_client_enter(login, LOGIN_LAPSED, NEVER);
    } else if (status != STATUS_NONE) {
        take_status(login, status);
    } else if (span_ends(buffer_span(&login->held), span_of(":"))) {
        login_client_consume(login, login->held.size, "login: none, behind a serial bridge");
        login->peer_asks = LOGIN_ASKS_NEVER;
        login_client_open(login, false);
    } else if (is_last_call) {
        login_client_consume_unexpected(login, login->held.size);
        login_client_enter(login, LOGIN_UNANSWERED, NEVER);
    }
}

static enum packet_status judge(const struct link_config *config, struct span packet)
{
    if (packet.size < packet_size(packet) ||
        (packet.data[TYPE_AT] != TYPE_HELLO && packet.data[TYPE_AT] != TYPE_CONNECT))
        return STATUS_BAD_REQUEST;
    if (packet.data[VERSION_AT] != VERSION_1)
        return STATUS_BAD_VERSION;
    if (packet.data[TYPE_AT] == TYPE_HELLO || !config->has_password || !*config->password)
        return STATUS_OK;
    LOCAL_BUFFER(right);
    add_password_field(&right, config->password);
    for (size_t at = HEADER_SIZE; at < packet.size; at += FIELD_SIZE) {
        struct span field = span_head(span_after(packet, at), FIELD_SIZE);
        if (field.data[0] == FIELD_PASSWORD)
            return span_equal(field, buffer_span(&right)) ? STATUS_OK : STATUS_WRONG_PASSWORD;
    }
    return STATUS_NEEDS_PASSWORD;
}

static void serve_bytes(struct login_server *login, struct buffer *data)
{
    (void)data;
    struct span held = buffer_span(&login->held);
    if (span_starts(span_of(MAGIC), span_head(held, strlen(MAGIC)), false) &&
        held.size < packet_size(held) && held.size < LOGIN_MAX_LINE)
        return;
    enum packet_status status = judge(login->config, held);
    uint8_t type = status == STATUS_BAD_REQUEST ? TYPE_CONNECT : held.data[TYPE_AT];
    LOCAL_BUFFER(bytes);
    add_masked(&bytes, held);
    events_add(login->events, LINK_SETUP_RECEIVED, buffer_span(&bytes),
               "login: the peer's opening");
    buffer_clear(&bytes);
    add_header(&bytes, type, status, 0);
    login_server_say(login, buffer_span(&bytes), status_meaning(status));
    buffer_wipe(&login->held);
    login->has_refused = status != STATUS_OK;
    if (status == STATUS_OK && type == TYPE_CONNECT)
        login_server_let_in(login);
}

static struct login_finding describe(struct span header)
{
    uint8_t status = header.data[STATUS_AT];
    if (status == STATUS_NONE)
        return (struct login_finding){
            header.data[TYPE_AT] == TYPE_HELLO ? "login: hello" : "login: connect", NULL};
    bool is_for_password = status == STATUS_NEEDS_PASSWORD || status == STATUS_WRONG_PASSWORD;
    return (struct login_finding){status_meaning(status),
                                  status == STATUS_OK ? NULL
                                  : is_for_password   ? WRONG_PASSWORD_WARNING
                                                      : "the projector refused the connection"};
}

static const struct login_packet tapped_packet = {MAGIC, HEADER_SIZE, packet_size, describe};

const struct login_scheme login_scheme_epson = {
    .is_binary = true,
    .start = start,
    .take_challenge = take_answer,
    .miss_challenge = miss_answer,
    .take_verdict = take_prompt,
    .serve_bytes = serve_bytes,
    .has_opening = true,
    .packet = &tapped_packet,
};
