#include "link/network/peer_stream.h"

#define NEGOTIATION_TIMEOUT (500 * MILLISECOND)

static bool uses_telnet(const struct peer_stream *peer)
{
    return peer->login.config->address.kind == ADDRESS_TELNET;
}

static void encode(struct peer_stream *peer)
{
    if (uses_telnet(peer))
        telnet_send(&peer->telnet, buffer_span(&peer->from_login), &peer->wire);
    else
        buffer_add(&peer->wire, buffer_span(&peer->from_login));
    buffer_wipe(&peer->from_login);
}

void peer_stream_init(struct peer_stream *peer, const struct link_config *config,
                      struct events *events)
{
    *peer = (struct peer_stream){
        .login = {.config = config, .wire = &peer->from_login, .events = events}};
}

void peer_stream_start(struct peer_stream *peer)
{
    peer->first_count = 0;
    peer->telnet = (struct telnet){0};
    peer->is_negotiating = uses_telnet(peer);
    peer->negotiation_deadline = peer->login.events->now + NEGOTIATION_TIMEOUT;
    if (peer->is_negotiating)
        telnet_start(&peer->telnet, &peer->wire, peer->login.events);
    else
        login_client_start(&peer->login);
    encode(peer);
}

static void notice_telnet(struct peer_stream *peer, struct span bytes)
{
    for (size_t i = 0; i < bytes.size && peer->first_count < sizeof peer->first_bytes; i++)
        peer->first_bytes[peer->first_count++] = bytes.data[i];
    if (peer->has_warned || peer->first_count < sizeof peer->first_bytes ||
        !telnet_is_greeting(peer->first_bytes[0], peer->first_bytes[1]))
        return;
    struct address address = peer->login.config->address;
    struct error warning;
    address.kind = ADDRESS_TELNET;
    error_set(&warning, "this peer speaks telnet; use %s", ADDRESS_TEXT(&address));
    events_tell(peer->login.events, LINK_WARNING, warning.message);
    peer->has_warned = true;
}

static void receive_telnet(struct peer_stream *peer, struct span bytes)
{
    struct events *events = peer->login.events;
    LOCAL_BUFFER(data);
    telnet_receive(&peer->telnet, bytes, &data, &peer->wire, events);
    if (peer->is_negotiating && (telnet_is_settled(&peer->telnet) || data.size > 0 ||
                                 events->now >= peer->negotiation_deadline)) {
        peer->is_negotiating = false;
        login_client_start(&peer->login);
    }
    login_client_receive(&peer->login, buffer_span(&data));
}

void peer_stream_receive(struct peer_stream *peer, struct span bytes)
{
    if (uses_telnet(peer) || peer->login.config->may_negotiate) {
        receive_telnet(peer, bytes);
    } else {
        notice_telnet(peer, bytes);
        login_client_receive(&peer->login, bytes);
    }
    if (!peer->is_negotiating)
        login_client_tick(&peer->login);
    encode(peer);
}

void peer_stream_send(struct peer_stream *peer, struct span bytes)
{
    login_client_send(&peer->login, bytes);
    encode(peer);
}

void peer_stream_end(struct peer_stream *peer)
{
    if (!peer->is_negotiating)
        login_client_end(&peer->login);
}

enum login_stage peer_stream_stage(const struct peer_stream *peer)
{
    return peer->is_negotiating ? LOGIN_AWAITS_CHALLENGE : peer->login.stage;
}

usec peer_stream_deadline(const struct peer_stream *peer)
{
    return peer->is_negotiating ? peer->negotiation_deadline : peer->login.deadline;
}

void peer_stream_free(struct peer_stream *peer)
{
    buffer_wipe(&peer->wire);
    buffer_wipe(&peer->from_login);
    login_client_free(&peer->login);
}
