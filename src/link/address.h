/* Where a link goes, as the user writes it. */
#pragma once

#include <stdint.h>

#include "base/error.h"

#define ADDRESS_LOOPBACK "127.0.0.1"

enum address_kind {
    ADDRESS_DEVICE,
    ADDRESS_TCP,
    ADDRESS_TELNET,
    ADDRESS_NEW_PTY, /* only to listen on */
};

struct address {
    enum address_kind kind;
    char name[256]; /* a path, or a host without brackets */
    uint16_t port;  /* 0 when left out; to listen on, any free one */
};

/* Whether it is HOST:PORT or an IP address, which are taken as if they started with tcp://. */
bool address_lacks_scheme(const char *text);
/* A device path, tcp://HOST[:PORT] or telnet://HOST:PORT. */
bool address_parse(struct address *address, const char *text, struct error *error);
/* A device path, "pty", or tcp://[ADDRESS]:PORT, which is loopback when ADDRESS is left out. */
bool address_parse_side(struct address *address, const char *text, struct error *error);
bool address_is_network(const struct address *address);
/* The text that address_parse() takes. Returns `out`. */
const char *address_describe(const struct address *address, char *out, size_t capacity);
#define ADDRESS_TEXT(address) address_describe(address, (char[288]){0}, 288)
