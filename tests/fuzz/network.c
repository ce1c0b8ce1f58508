/* Telnet and the logins, from both ends. Nothing here touches a socket. */
#include "fuzz/checks.h"
#include "fuzz/draw.h"
#include "fuzz/targets.h"
#include "link/login/server.h"
#include "link/network/peer_stream.h"

#define REQUEST "%1POWR ?\r"

/* Cut into pieces of `piece_size`, which must make no difference. */
static void receive_telnet(struct buffer *data, struct telnet *telnet, struct span bytes,
                           size_t piece_size)
{
    struct buffer wire = {0};
    struct events events = {0};
    size_t size = bytes.size;
    for (; bytes.size > 0; bytes = span_after(bytes, piece_size))
        telnet_receive(telnet, span_head(bytes, piece_size), data, &wire, &events);
    /* No answer is longer than its question, so two peers cannot flood each other. */
    assert_in_range(wire.size, 0, size);
    for (size_t i = 0; i < events.count; i++)
        check_printable(events.items[i].text);
    events_clear(&events);
    buffer_free(&wire);
}

static struct telnet new_telnet(void)
{
    struct telnet telnet;
    struct buffer wire = {0};
    struct events events = {0};
    telnet_start(&telnet, &wire, &events);
    events_clear(&events);
    buffer_free(&wire);
    return telnet;
}

static void assert_binary_comes_back(struct span bytes)
{
    struct telnet telnet = new_telnet();
    struct buffer wire = {0};
    struct buffer data = {0};
    receive_telnet(&data, &telnet, BYTES("\xFF\xFB\x00\xFF\xFD\x00"), SIZE_MAX);
    telnet_send(&telnet, bytes, &wire);
    receive_telnet(&data, &telnet, buffer_span(&wire), SIZE_MAX);
    assert_bytes(buffer_span(&data), bytes);
    buffer_free(&wire);
    buffer_free(&data);
}

void fuzz_telnet(struct span input)
{
    struct telnet first = new_telnet();
    struct telnet second = new_telnet();
    struct buffer whole = {0};
    struct buffer pieced = {0};
    size_t piece_size = 1 + draw_number(&input, 8);
    receive_telnet(&whole, &first, input, SIZE_MAX);
    receive_telnet(&pieced, &second, input, piece_size);
    assert_bytes(buffer_span(&pieced), buffer_span(&whole));
    assert_binary_comes_back(input);
    buffer_free(&whole);
    buffer_free(&pieced);
}

struct ends {
    struct link_config config;
    struct events client_events;
    struct peer_stream client;
    struct events server_events;
    struct buffer server_wire;
    struct login_server server;
};

/* Whatever the peer says, a login's own events never show the password or a digest. */
static void check_events(struct events *events, const struct ends *ends)
{
    for (size_t i = 0; i < events->count; i++) {
        const struct link_event *event = &events->items[i];
        check_printable(event->text);
        assert_lacks(event->text, ends->config.password);
        if (event->kind != LINK_SETUP_SENT || events != &ends->client_events)
            continue;
        const char *secrets[] = {ends->config.password, ends->client.login.digest.text};
        for (size_t j = 0; j < COUNT_OF(secrets); j++)
            assert_true(!*secrets[j] ||
                        span_find(event->bytes, span_of(secrets[j]), false) == SPAN_NOT_FOUND);
    }
    usec now = events->now;
    events_clear(events);
    events->now = now;
}

static void connect_ends(struct ends *ends)
{
    buffer_clear(&ends->client.wire);
    buffer_clear(&ends->server_wire);
    peer_stream_start(&ends->client);
    login_server_start(&ends->server, 0x498E4A67);
}

static void to_server(struct ends *ends, struct span bytes)
{
    if (!ends->server.has_refused)
        login_server_receive(&ends->server, bytes);
}

static void login_step(struct ends *ends, struct span *input)
{
    struct peer_stream *client = &ends->client;
    size_t step = draw_number(input, 7);
    if (step == 0) {
        peer_stream_receive(client, draw_bytes(input));
    } else if (step == 1) {
        to_server(ends, draw_bytes(input));
    } else if (step == 2) {
        struct span piece = span_head(buffer_span(&ends->server_wire), 1 + draw_number(input, 64));
        peer_stream_receive(client, piece);
        buffer_drop_front(&ends->server_wire, piece.size);
    } else if (step == 3) {
        to_server(ends, buffer_span(&client->wire));
        buffer_clear(&client->wire);
    } else if (step == 4) {
        ends->client_events.now += draw_delay(input);
        peer_stream_receive(client, span_of(""));
    } else if (step == 5 && peer_stream_stage(client) == LOGIN_OPEN) {
        peer_stream_send(client, draw_bool(input) ? draw_bytes(input) : span_of(REQUEST));
    }
    if (step == 6)
        peer_stream_end(client);
    if (step == 6 || peer_stream_stage(client) > LOGIN_OPEN)
        connect_ends(ends);
}

void fuzz_login(struct span input)
{
    struct ends ends = {.config.password = "s3cr3t-w0rd", .config.address.name = "projector"};
    ends.config.login = (enum login_kind)draw_number(&input, LOGIN_KIND_COUNT);
    ends.config.address.kind = draw_bool(&input) ? ADDRESS_TELNET : ADDRESS_TCP;
    ends.config.has_password = draw_bool(&input);
    ends.server = (struct login_server){
        .config = &ends.config, .wire = &ends.server_wire, .events = &ends.server_events};
    peer_stream_init(&ends.client, &ends.config, &ends.client_events);
    connect_ends(&ends);
    while (input.size > 0) {
        login_step(&ends, &input);
        assert_in_range(ends.client.login.held.size, 0, LOGIN_MAX_LINE);
        assert_in_range(ends.server.held.size, 0, LOGIN_MAX_LINE + 1);
        check_events(&ends.client_events, &ends);
        check_events(&ends.server_events, &ends);
    }
    events_clear(&ends.client_events);
    events_clear(&ends.server_events);
    peer_stream_free(&ends.client);
    login_server_free(&ends.server);
    buffer_free(&ends.server_wire);
}
