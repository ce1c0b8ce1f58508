/* Brings what the link's thread has to tell onto the screen, and asks for a new frame only when
 * something that is shown has changed. */
#ifndef UI_FEED_READER_H
#define UI_FEED_READER_H

#include "ui/screen.h"

struct feed_reader {
    uint64_t looks;   /* a hash of all that the screen takes from the state */
    uint64_t watched; /* of the controls that the engine was last told to keep fresh */
    usec due_at;      /* when a clock or a value's age needs another look */
};

/* Call it when the feed is readable, and by `due_at`. */
void feed_reader_run(struct app *app);
/* Tells the engine which controls the last frame showed. */
void feed_reader_watch_shown(struct app *app);

#endif
