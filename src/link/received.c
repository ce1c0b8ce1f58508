#include "link/received.h"

void received_add(struct received *received, struct span bytes, bool has_parity_error)
{
    struct buffer *errors = &received->errors;
    while (has_parity_error && errors->size <= received->bytes.size)
        buffer_add_byte(errors, errors->size == received->bytes.size);
    buffer_add(&received->bytes, bytes);
}

struct span received_run(const struct received *received, size_t offset, bool *has_parity_error)
{
    const struct buffer *errors = &received->errors;
    struct span bytes = buffer_span(&received->bytes);
    size_t end = offset + 1;
    while (end < errors->size && !errors->data[end])
        end++;
    *has_parity_error = offset < errors->size && errors->data[offset];
    return span_after(end < errors->size ? span_head(bytes, end) : bytes, offset);
}

void received_wipe(struct received *received)
{
    buffer_wipe(&received->bytes);
    buffer_free(&received->errors);
}
