/* The capture that a feed writes to, and what has been reported of its health. It has no lock of
 * its own: the feed guards it. Start with {0}. */
#ifndef SESSION_LIVE_CAPTURE_H
#define SESSION_LIVE_CAPTURE_H

#include "capture/writer.h"

struct live_capture {
    struct capture *capture;    /* NULL while there is none */
    enum capture_health health; /* as last reported */
    bool has_untaken_failure;
    struct error failure;
};

/* There is one, and it is not known to have failed. */
bool live_capture_is_on(const struct live_capture *live);
void live_capture_append(struct live_capture *live, const struct record *record);
/* A notice for the trace if the capture has failed, or begun to lose records, since the last call.
 * Else NULL. Free it with free(). */
struct record *live_capture_take_notice(struct live_capture *live);
/* True once after such a notice of a failure. */
bool live_capture_take_failure(struct live_capture *live, struct error *error);
/* Returns the old one, for the caller to end. Either may be NULL. */
struct capture *live_capture_replace(struct live_capture *live, struct capture *capture);

#endif
