#include "link/login/scheme.h"

#include "link/login/server.h"

#define AS_ENTRY(kind, name) [kind] = &login_scheme_##name,

const struct login_scheme *login_scheme(enum login_kind kind)
{
    static const struct login_scheme none = {0};
    static const struct login_scheme *const schemes[] = {&none, LOGIN_SCHEMES(AS_ENTRY)};
    return schemes[kind];
}

const char *login_stray_refusal(enum login_kind kind)
{
    const struct login_scheme *scheme = login_scheme(kind);
    return scheme->has_stray_refusals ? (const char *)scheme->refusal.data : NULL;
}

bool login_greeting_fits(enum login_kind kind, struct span received)
{
    if (login_count_hex(received) != LOGIN_NONCE_SIZE)
        return false;
    struct span rest = span_after(received, LOGIN_NONCE_SIZE);
    if (rest.size == 0)
        return login_scheme(kind)->bare_challenge == LOGIN_CHALLENGE_WITHOUT_END;
    return login_scheme(kind)->bare_challenge == LOGIN_CHALLENGE_AS_LINE &&
           login_is_line_end(rest.data[0]);
}

bool login_is_line_end(uint8_t byte)
{
    return byte == '\r' || byte == '\n' || byte == '\0';
}

size_t login_count_hex(struct span bytes)
{
    size_t count = 0;
    while (count < bytes.size && byte_hex_value(bytes.data[count]) >= 0)
        count++;
    return count;
}

size_t login_find_line_end(struct span bytes, size_t offset)
{
    while (offset < bytes.size && !login_is_line_end(bytes.data[offset]))
        offset++;
    return offset;
}
