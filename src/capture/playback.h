/* Plays a capture to a tracker, so that its records get the meanings and warnings of a live link.
 * Each header starts a new tracker, and so does a clock that goes back. */
#ifndef CAPTURE_PLAYBACK_H
#define CAPTURE_PLAYBACK_H

#include "capture/reader.h"
#include "model/overrides.h"
#include "protocol/tracker.h"

/* Each may be NULL but `record`. */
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

struct playback;

/* `model`, which may be NULL, and the overrides win over the headers. NULL on failure. */
struct playback *playback_open(const struct model *model, const struct overrides *overrides,
                               const char *path, const struct playback_listener *listener,
                               struct error *error);
/* Plays it all. False when it had to stop before the end. */
bool playback_run(struct playback *playback, struct error *error);
/* The model of the first header, or NULL. */
const struct model *playback_first_model(const struct playback *playback);
/* Its models end with it. */
void playback_close(struct playback *playback);

/* Gives a tracker the event that a record stands for. False for a note, which a tracker ignores. */
bool playback_feed_tracker(struct tracker *tracker, const struct record *record);

#endif
