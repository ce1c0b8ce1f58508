#include "session/greeting.h"

#include "base/buffer.h"
#include "link/link.h"

/* For the connection, and again for the greeting. */
#define GREETING_TIMEOUT (1500 * MILLISECOND)

struct listener {
    struct buffer heard;
    bool was_up;
    usec deadline;
};

static void on_event(void *context, const struct link_event *event)
{
    struct listener *listener = context;
    if (event->kind == LINK_UP && !listener->was_up)
        listener->deadline = event->time + GREETING_TIMEOUT;
    else if (event->kind == LINK_DATA)
        buffer_add(&listener->heard, event->bytes);
    else if (event->kind == LINK_DOWN)
        listener->deadline = LONG_AGO;
    listener->was_up |= event->kind == LINK_UP;
}

bool greeting_is_missing(const struct address *address, struct span greeting)
{
    struct listener listener = {.deadline = clock_now() + GREETING_TIMEOUT};
    struct link *link = link_open(&(struct link_config){.address = *address});
    while (listener.heard.size < greeting.size && clock_now() < listener.deadline) {
        struct pollfd descriptors[LINK_MAX_DESCRIPTORS];
        size_t count = link_descriptors(link, descriptors);
        poll(descriptors, count,
             clock_poll_timeout(usec_min(link_deadline(link), listener.deadline)));
        link_service(link, on_event, &listener);
    }
    link_close(link);
    bool has_greeted = span_starts(buffer_span(&listener.heard), greeting, true);
    buffer_free(&listener.heard);
    return listener.was_up && !has_greeted;
}
