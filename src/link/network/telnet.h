/* The client's side of telnet (RFC 854, 856 and 858), as a filter that does no I/O.
 *
 * It asks for binary mode without go-aheads both ways, and refuses every other option. Bytes for
 * the peer are appended to `wire`, and the negotiation is reported in `events`. */
#pragma once

#include "base/buffer.h"
#include "link/events.h"

enum telnet_option {
    TELNET_OFF,
    TELNET_ASKED,
    TELNET_ON,
    TELNET_REFUSED, /* by us, once and for all */
};

enum telnet_position {
    TELNET_IN_DATA,
    TELNET_AT_COMMAND,
    TELNET_AT_OPTION,
    TELNET_IN_PARAMETERS,
    TELNET_AT_PARAMETER_COMMAND,
};

struct telnet {
    enum telnet_position position;
    uint8_t command; /* whose option comes next */
    bool after_cr;
    enum telnet_option ours[256];
    enum telnet_option theirs[256];
};

/* Without this, a zeroed `telnet` asks for nothing and only answers. */
void telnet_start(struct telnet *telnet, struct buffer *wire, struct events *events);
/* Appends the peer's plain bytes to `data`. */
void telnet_receive(struct telnet *telnet, struct span bytes, struct buffer *data,
                    struct buffer *wire, struct events *events);
void telnet_send(const struct telnet *telnet, struct span data, struct buffer *wire);
/* Whether the peer has said how it wants our bytes. */
bool telnet_is_settled(const struct telnet *telnet);

/* Whether a connection that starts with these two bytes speaks telnet. */
bool telnet_is_greeting(uint8_t first, uint8_t second);
