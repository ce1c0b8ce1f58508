/* Bytes that wait for their moment on the wire, in order. Its memory is fixed. Start with {0}. */
#ifndef SIM_OUTBOX_H
#define SIM_OUTBOX_H

#include "base/buffer.h"
#include "base/line.h"

enum {
    OUTBOX_CAPACITY = 4096
};

struct outbox {
    uint8_t bytes[OUTBOX_CAPACITY];
    usec due[OUTBOX_CAPACITY];
    size_t first;
    size_t count;
    usec free_at; /* when the last byte will have left */
};

/* Sends `bytes` from `start`, or as soon after as the wire is free, at the pace of `line`, or with
 * NULL all at once. Drops them if there is no room, as an overrun unit would. */
void outbox_add(struct outbox *outbox, struct span bytes, usec start,
                const struct line_settings *line);
/* Appends the bytes that are due. */
void outbox_take(struct outbox *outbox, usec now, struct buffer *out);
/* NEVER when it is empty. */
usec outbox_deadline(const struct outbox *outbox);
void outbox_clear(struct outbox *outbox);

#endif
