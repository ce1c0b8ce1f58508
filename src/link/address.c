#include "link/address.h"

#include <arpa/inet.h>
#include <string.h>

#include "base/alloc.h"
#include "base/text.h"
#include "base/utf8.h"

static const char *const schemes[] = {[ADDRESS_TCP] = "tcp://", [ADDRESS_TELNET] = "telnet://"};

static bool set_name(struct address *address, const char *name, size_t length, struct error *error)
{
    if (length >= sizeof address->name)
        return error_set(error, "'%.40s...' is too long for a port's name", name);
    if (!utf8_is_printable(span_head(span_of(name), length)))
        return error_set(error, "'%s' has characters that no port's name has", name);
    memcpy(address->name, name, length);
    address->name[length] = '\0';
    return true;
}

static bool is_ipv6(const char *host)
{
    char bare[INET6_ADDRSTRLEN + 1];
    struct in6_addr number;
    text_copy(bare, sizeof bare, host);
    bare[strcspn(bare, "%")] = '\0';
    return inet_pton(AF_INET6, bare, &number) == 1;
}

/* A projector's menu shows 192.168.001.010, which the C library would take for octal and so for
 * another host. False, with nothing changed, unless `host` is four numbers. */
static bool drop_leading_zeros(char *host)
{
    char plain[INET_ADDRSTRLEN];
    size_t length = 0;
    struct in_addr number;
    if (strlen(host) >= sizeof plain)
        return false;
    for (const char *at = host; *at; at++) {
        bool starts_number = length == 0 || plain[length - 1] == '.';
        if (!starts_number || *at != '0' || !byte_is_digit((uint8_t)at[1]))
            plain[length++] = *at;
    }
    plain[length] = '\0';
    return inet_pton(AF_INET, plain, &number) == 1 && memcpy(host, plain, length + 1);
}

/* `rest` is what follows the host. */
static bool parse_port(struct address *address, const char *rest, long lowest, struct error *error)
{
    long number = 0;
    if (!*rest)
        return true;
    if (rest[0] != ':' || !byte_is_digit((uint8_t)rest[1]) || !text_to_long(rest + 1, &number) ||
        number < lowest || number > UINT16_MAX)
        return error_set(error, "'%s' is not a TCP port; give a number from %ld to 65535",
                         rest + (rest[0] == ':'), lowest);
    address->port = (uint16_t)number;
    return true;
}

static bool parse_bracketed(struct address *address, const char *text, long lowest_port,
                            struct error *error)
{
    const char *end = strchr(text, ']');
    if (!end)
        return error_set(error, "'%s' lacks its closing ]", text);
    if (!set_name(address, text + 1, (size_t)(end - text) - 1, error))
        return false;
    if (!is_ipv6(address->name))
        return error_set(error, "'%s' is not an IPv6 address", address->name);
    return parse_port(address, end + 1, lowest_port, error);
}

static bool parse_host(struct address *address, const char *text, long lowest_port,
                       struct error *error)
{
    if (text[0] == '[')
        return parse_bracketed(address, text, lowest_port, error);
    if (is_ipv6(text))
        return set_name(address, text, strlen(text), error);
    if (strchr(text, ':') != strrchr(text, ':'))
        return error_set(error, "'%s' has too many colons; write IPv6 as in [fe80::1]:4352", text);
    size_t length = strcspn(text, ":");
    if (strcspn(text, " /@?#[]\\") < length)
        return error_set(error, "'%s' is not a host name or address", text);
    if (!set_name(address, text, length, error))
        return false;
    drop_leading_zeros(address->name);
    return parse_port(address, text + length, lowest_port, error);
}

bool address_lacks_scheme(const char *text)
{
    const char *colon = strrchr(text, ':');
    LOCAL_TEXT(host) = xstrdup(text);
    return !strchr(text, '/') && ((colon && byte_is_digit((uint8_t)colon[1])) || *text == '[' ||
                                  is_ipv6(text) || drop_leading_zeros(host));
}

static bool parse(struct address *address, const char *text, long lowest_port, struct error *error)
{
    *address = (struct address){0};
    if (address_lacks_scheme(text)) {
        address->kind = ADDRESS_TCP;
        return parse_host(address, text, lowest_port, error);
    }
    for (enum address_kind kind = ADDRESS_TCP; kind <= ADDRESS_TELNET; kind++) {
        if (!span_starts(span_of(text), span_of(schemes[kind]), true))
            continue;
        char host[2 * sizeof address->name];
        text_copy(host, sizeof host, text + strlen(schemes[kind]));
        if (span_ends(span_of(host), span_of("/")))
            host[strlen(host) - 1] = '\0';
        address->kind = kind;
        return parse_host(address, host, lowest_port, error);
    }
    if (!*text || strstr(text, "://"))
        return error_set(error,
                         "'%s' is not a port; give a device such as /dev/ttyUSB0, "
                         "tcp://HOST[:PORT] or telnet://HOST:PORT",
                         text);
    return set_name(address, text, strlen(text), error);
}

bool address_parse(struct address *address, const char *text, struct error *error)
{
    if (!parse(address, text, 1, error))
        return false;
    if (!address->name[0])
        return error_set(error, "'%s' names no host", text);
    if (address->kind == ADDRESS_TELNET && !address->port)
        return error_set(error, "'%s' needs the bridge's port, as in telnet://HOST:2001", text);
    return true;
}

bool address_parse_side(struct address *address, const char *text, struct error *error)
{
    if (text_alike(text, "pty")) {
        *address = (struct address){.kind = ADDRESS_NEW_PTY};
        return true;
    }
    if (strstr(text, "://") && !span_starts(span_of(text), span_of(schemes[ADDRESS_TCP]), true))
        return error_set(error, "cannot listen on '%s'; give a device, pty or tcp://[ADDRESS]:PORT",
                         text);
    if (!parse(address, text, 0, error))
        return false;
    if (!address->name[0])
        text_copy(address->name, sizeof address->name, ADDRESS_LOOPBACK);
    return true;
}

bool address_is_network(const struct address *address)
{
    return address->kind == ADDRESS_TCP || address->kind == ADDRESS_TELNET;
}

const char *address_describe(const struct address *address, char *out, size_t capacity)
{
    if (!address_is_network(address)) {
        text_copy(out, capacity, address->kind == ADDRESS_NEW_PTY ? "pty" : address->name);
        return out;
    }
    char port[8] = "";
    if (address->port)
        text_format(port, sizeof port, ":%u", address->port);
    bool bracketed = strchr(address->name, ':') != NULL;
    text_format(out, capacity, "%s%s%s%s%s", schemes[address->kind], bracketed ? "[" : "",
                address->name, bracketed ? "]" : "", port);
    return out;
}
