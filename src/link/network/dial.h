/* Makes one TCP connection without blocking: looks the host up, then tries each address. */
#pragma once

#include "link/driver.h"
#include "link/network/lookup.h"

enum dial_result {
    DIAL_PENDING,
    DIAL_CONNECTED,
    DIAL_FAILED,
};

struct dial {
    const struct address *address; /* borrowed */
    struct lookup *lookup;
    struct endpoints endpoints;
    usec fresh_until; /* the host is not looked up again before this */
    size_t next;      /* among the endpoints */
    int fd;           /* the socket that is connecting, or -1 */
    int cause;        /* the most telling errno so far */
    bool has_connected;
    usec timeout;
    usec give_up_at;
    usec deadline;
};

void dial_init(struct dial *dial, const struct address *address);
/* `timeout` is for the look-up, and again for all of the addresses together. */
void dial_start(struct dial *dial, usec now, usec timeout);
size_t dial_descriptor(const struct dial *dial, struct pollfd *descriptor);
/* Call it when the descriptor is ready or at `dial->deadline`. A connection goes to `stream`. */
enum dial_result dial_continue(struct dial *dial, usec now, struct stream *stream,
                               struct link_failure *failure);
void dial_free(struct dial *dial);
