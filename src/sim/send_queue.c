#include "sim/send_queue.h"

void send_queue_add(struct send_queue *queue, struct span bytes, usec start,
                    const struct line_settings *line)
{
    if (bytes.size > SEND_QUEUE_CAPACITY - queue->count)
        return;
    start = usec_max(start, queue->free_at);
    for (size_t i = 0; i < bytes.size; i++) {
        size_t at = (queue->first + queue->count++) % SEND_QUEUE_CAPACITY;
        queue->bytes[at] = bytes.data[i];
        /* Counted from the start, so that neither rounding nor a late wake-up adds up. */
        queue->due[at] = queue->free_at = start + (line ? line_duration(line, i + 1) : 0);
    }
}

void send_queue_take(struct send_queue *queue, usec now, struct buffer *out)
{
    for (; queue->count > 0 && queue->due[queue->first] <= now; queue->count--) {
        buffer_add_byte(out, queue->bytes[queue->first]);
        queue->bytes[queue->first] = 0; /* a reply may echo a password */
        queue->first = (queue->first + 1) % SEND_QUEUE_CAPACITY;
    }
}

void send_queue_clear(struct send_queue *queue)
{
    memory_wipe(queue->bytes, sizeof queue->bytes);
    queue->count = 0;
    queue->free_at = 0;
}
