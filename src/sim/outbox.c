#include "sim/outbox.h"

void outbox_add(struct outbox *outbox, struct span bytes, usec start,
                const struct line_settings *line)
{
    if (bytes.size > OUTBOX_CAPACITY - outbox->count)
        return;
    start = usec_max(start, outbox->free_at);
    for (size_t i = 0; i < bytes.size; i++) {
        size_t at = (outbox->first + outbox->count++) % OUTBOX_CAPACITY;
        outbox->bytes[at] = bytes.data[i];
        /* Counted from the start, so that neither rounding nor a late wake-up adds up. */
        outbox->due[at] = outbox->free_at = start + (line ? line_duration(line, i + 1) : 0);
    }
}

void outbox_take(struct outbox *outbox, usec now, struct buffer *out)
{
    for (; outbox_deadline(outbox) <= now && outbox->count > 0; outbox->count--) {
        buffer_add_byte(out, outbox->bytes[outbox->first]);
        outbox->first = (outbox->first + 1) % OUTBOX_CAPACITY;
    }
}

usec outbox_deadline(const struct outbox *outbox)
{
    return outbox->count > 0 ? outbox->due[outbox->first] : NEVER;
}

void outbox_clear(struct outbox *outbox)
{
    outbox->count = 0;
    outbox->free_at = 0;
}
