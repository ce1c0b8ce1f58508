#include "link/login/scheme.h"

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

bool login_is_bare_nonce(const struct login_phrase *phrase)
{
    return phrase->start[0] == '#';
}

const char *login_bare_nonce(enum login_kind kind)
{
    for (const struct login_phrase *phrase = login_scheme(kind)->phrases; phrase && phrase->start;
         phrase++) {
        if (login_is_bare_nonce(phrase))
            return phrase->start;
    }
    return NULL;
}

bool login_greeting_fits(enum login_kind kind, struct span received)
{
    const char *nonce = login_bare_nonce(kind);
    return nonce && login_match(nonce, received) == strlen(nonce) &&
           (!login_scheme(kind)->is_binary || received.size == strlen(nonce));
}

static bool is_like(char wanted, uint8_t byte)
{
    if (wanted == '#')
        return byte_hex_value(byte) >= 0;
    return wanted == '\r' ? login_is_line_end(byte)
                          : byte_lower((uint8_t)wanted) == byte_lower(byte);
}

size_t login_match(const char *start, struct span bytes)
{
    size_t size = 0;
    while (start[size] && size < bytes.size && is_like(start[size], bytes.data[size]))
        size++;
    return size;
}

void login_tail_add(struct login_tail *tail, uint8_t byte)
{
    memmove(tail->bytes, tail->bytes + 1, sizeof tail->bytes - 1);
    tail->bytes[sizeof tail->bytes - 1] = byte;
    tail->count++;
}

bool login_tail_ends_in(const struct login_tail *tail, const char *start)
{
    size_t size = strlen(start);
    return login_match(start, (struct span){tail->bytes + sizeof tail->bytes - size, size}) == size;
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
