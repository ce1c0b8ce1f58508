/* The simulator's outgoing bytes, each with the time at which it is due.
 * Its memory is fixed. Start with {0}. */
#pragma once

#include "base/buffer.h"
#include "base/line_settings.h"

enum {
    SEND_QUEUE_CAPACITY = 4096
};

struct send_queue {
    uint8_t bytes[SEND_QUEUE_CAPACITY];
    usec due[SEND_QUEUE_CAPACITY];
    size_t first;
    size_t count;
    usec free_at; /* when the last byte will have left */
};

/* Sends `bytes` from `start`, or as soon after as the wire is free, at the pace of `line`, or with
 * NULL all at once. Drops them if there is no room, as an overrun unit would. */
void send_queue_add(struct send_queue *queue, struct span bytes, usec start,
                    const struct line_settings *line);
/* Appends the bytes that are due. */
void send_queue_take(struct send_queue *queue, usec now, struct buffer *out);
void send_queue_clear(struct send_queue *queue);
