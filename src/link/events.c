#include "link/events.h"

void events_add(struct events *events, enum link_event_kind kind, struct span bytes,
                const char *text)
{
    events->bytes = arena_grow(&events->arena, events->bytes, events->count, sizeof *events->bytes);
    struct buffer *copy = &events->bytes[events->count];
    buffer_add(copy, bytes);
    struct link_event *event = ARENA_PUSH(&events->arena, events->items, events->count);
    *event = (struct link_event){.kind = kind,
                                 .time = events->now,
                                 .bytes = buffer_span(copy),
                                 .text = arena_text(&events->arena, text)};
}

void events_tell(struct events *events, enum link_event_kind kind, const char *text)
{
    events_add(events, kind, span_of(""), text);
}

void events_data(struct events *events, struct span bytes)
{
    if (bytes.size > 0)
        events_add(events, LINK_DATA, bytes, "");
}

void events_deliver(struct events *events, link_handler *handler, void *context)
{
    struct events batch = *events;
    *events = (struct events){.now = batch.now};
    for (size_t i = 0; i < batch.count; i++)
        handler(context, &batch.items[i]);
    events_clear(&batch);
}

void events_clear(struct events *events)
{
    for (size_t i = 0; i < events->count; i++)
        buffer_wipe(&events->bytes[i]);
    arena_free(&events->arena);
    *events = (struct events){.now = events->now};
}
