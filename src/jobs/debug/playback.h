/* Plays a capture to a watcher, so that its records get the meanings and warnings of a live link.
 * Each header starts a new watcher, and so does a clock that goes back. */
#ifndef JOBS_DEBUG_PLAYBACK_H
#define JOBS_DEBUG_PLAYBACK_H

#include "model/overrides.h"
#include "trace/capture_reader.h"
#include "trace/watcher.h"

/* Each may be NULL but `record`. */
struct playback_listener {
    /* Before the first record of each new watcher. */
    void (*begin)(void *context, const struct watcher *watcher);
    /* `watcher` stands just after `record`. No two exchanges of a capture share an id. */
    void (*record)(void *context, const struct record *record, const struct watcher *watcher);
    /* A line that is left out. It also comes as a record. */
    void (*bad_line)(void *context, const struct error *error);
    capture_patience *keeps_reading;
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

/* Tells a watcher what a record stands for. False for one that is no business of a watcher. */
bool playback_tell(struct watcher *watcher, const struct record *record);

#endif
