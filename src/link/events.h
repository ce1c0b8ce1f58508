/* Events that wait for link_service() to hand them over. Start with {0}. The queue owns copies. */
#pragma once

#include "base/arena.h"
#include "base/buffer.h"
#include "link/link.h"

struct events {
    usec now; /* stamps what is added, and is the clock of the filters, which do no I/O */
    struct link_event *items;
    size_t count;
    struct buffer *bytes; /* of each item; apart from the arena, as a tap's may hold a password */
    struct arena arena;
};

void events_add(struct events *events, enum link_event_kind kind, struct span bytes,
                const char *text);
/* An event without bytes. */
void events_tell(struct events *events, enum link_event_kind kind, const char *text);
/* LINK_DATA, unless `bytes` is empty. */
void events_data(struct events *events, struct span bytes);

/* Events that the handler causes stay for the next delivery. */
void events_deliver(struct events *events, link_handler *handler, void *context);
void events_clear(struct events *events);
