#include "link/peer_stream.h"

#define NEGOTIATION_WAIT (500 * MILLISECOND)

static bool uses_telnet(const struct peer_stream *talk)
{
    return talk->login.config->address.kind == ADDRESS_TELNET;
}

static void encode(struct peer_stream *talk)
{
    if (uses_telnet(talk))
        telnet_send(&talk->telnet, buffer_span(&talk->from_login), &talk->wire);
    else
        buffer_add(&talk->wire, buffer_span(&talk->from_login));
    buffer_wipe(&talk->from_login);
}

void peer_stream_init(struct peer_stream *talk, const struct link_config *config,
                      struct events *events)
{
    *talk = (struct peer_stream){
        .login = {.config = config, .wire = &talk->from_login, .events = events}};
}

void peer_stream_start(struct peer_stream *talk)
{
    talk->first_count = 0;
    talk->is_negotiating = uses_telnet(talk);
    talk->negotiation_deadline = talk->login.events->now + NEGOTIATION_WAIT;
    if (talk->is_negotiating)
        telnet_start(&talk->telnet, &talk->wire, talk->login.events);
    else
        login_client_start(&talk->login);
    encode(talk);
}

static void notice_telnet(struct peer_stream *talk, struct span bytes)
{
    for (size_t i = 0; i < bytes.size && talk->first_count < sizeof talk->first_bytes; i++)
        talk->first_bytes[talk->first_count++] = bytes.data[i];
    if (talk->has_warned || talk->first_count < sizeof talk->first_bytes ||
        !telnet_is_greeting(talk->first_bytes[0], talk->first_bytes[1]))
        return;
    struct address address = talk->login.config->address;
    struct error warning;
    address.kind = ADDRESS_TELNET;
    error_set(&warning, "this peer speaks telnet; use %s", ADDRESS_TEXT(&address));
    events_tell(talk->login.events, LINK_WARNING, warning.message);
    talk->has_warned = true;
}

static void receive_telnet(struct peer_stream *talk, struct span bytes)
{
    struct events *events = talk->login.events;
    struct buffer data = {0};
    telnet_receive(&talk->telnet, bytes, &data, &talk->wire, events);
    if (talk->is_negotiating && (telnet_is_settled(&talk->telnet) || data.size > 0 ||
                                 events->now >= talk->negotiation_deadline)) {
        talk->is_negotiating = false;
        login_client_start(&talk->login);
    }
    login_client_receive(&talk->login, buffer_span(&data));
    buffer_wipe(&data);
}

void peer_stream_receive(struct peer_stream *talk, struct span bytes)
{
    if (uses_telnet(talk)) {
        receive_telnet(talk, bytes);
    } else {
        notice_telnet(talk, bytes);
        login_client_receive(&talk->login, bytes);
    }
    if (!talk->is_negotiating)
        login_client_tick(&talk->login);
    encode(talk);
}

void peer_stream_send(struct peer_stream *talk, struct span bytes)
{
    login_client_send(&talk->login, bytes);
    encode(talk);
}

void peer_stream_end(struct peer_stream *talk)
{
    if (!talk->is_negotiating)
        login_client_end(&talk->login);
}

enum login_stage peer_stream_stage(const struct peer_stream *talk)
{
    return talk->is_negotiating ? LOGIN_AWAITS_CHALLENGE : talk->login.stage;
}

usec peer_stream_deadline(const struct peer_stream *talk)
{
    return talk->is_negotiating ? talk->negotiation_deadline : talk->login.deadline;
}

void peer_stream_free(struct peer_stream *talk)
{
    buffer_wipe(&talk->wire);
    buffer_wipe(&talk->from_login);
    login_client_free(&talk->login);
}
