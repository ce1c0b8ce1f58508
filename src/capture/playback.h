/* Plays a capture to a tracker, so that its records get the meanings and warnings of a live link.
 * Each header starts a new tracker, and so does a clock that goes back. */
#pragma once

#include "capture/models.h"
#include "capture/reader.h"
#include "protocol/tracker.h"

/* `bad_line` and `wait_for_input` may be NULL. */
struct playback_listener {
    /* Before the first record of each new tracker. */
    void (*begin)(void *context, const struct tracker *tracker);
    /* `tracker` stands just after `record`. No two exchanges of a capture share an id. */
    void (*record)(void *context, const struct record *record, const struct tracker *tracker);
    /* A line that is left out. It also comes as a record. */
    void (*bad_line)(void *context, const struct error *error);
    capture_wait_for_input *wait_for_input;
    void *context;
};

/* Plays the capture that `models` is for. False when it had to stop before the end. */
bool playback_run(struct capture_models *models, const struct playback_listener *listener,
                  struct error *error);
/* Gives a tracker the event that a record stands for. False for a note, which a tracker ignores. */
bool playback_feed_tracker(struct tracker *tracker, const struct record *record);
