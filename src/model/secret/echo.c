/* Finds copies of a secret that is known. */
#include "model/secret.h"

#include <string.h>

size_t secret_echo_size(struct span bytes, struct span secret)
{
    struct span part = span_head(secret, bytes.size);
    return span_starts(bytes, part, true) ? part.size : 0;
}

void secret_replace_echoes(struct buffer *out, struct span bytes, struct span secret,
                           const char *mask)
{
    while (bytes.size > 0) {
        size_t echo = secret_echo_size(bytes, secret);
        buffer_add(out, echo ? span_of(mask) : span_head(bytes, 1));
        bytes = span_after(bytes, echo ? echo : 1);
    }
}

size_t secret_mask_copy(uint8_t *bytes, size_t size, struct span secret)
{
    size_t at = span_find((struct span){bytes, size}, secret, false);
    if (at == SPAN_NOT_FOUND)
        return 0;
    memset(bytes + at, WIRE_MASK, secret.size);
    return at + secret.size;
}
