/* Takes records, results and the state from the link's thread, and finds out whether anything that
 * is shown has changed. Start with {0}. */
#pragma once

#include "protocol/state.h"

struct view;

struct feed_reader {
    uint64_t state_hash;   /* of all that the screen takes from the state */
    uint64_t watched_hash; /* of the controls that the engine was last told to poll */
    usec due_at;           /* when a countdown or a value's age may have changed */

    /* For the header. It follows only large changes, so that polling leaves the screen still. */
    usec mean_round_trip;
    struct tally counted;
    usec counted_at;
};

void feed_reader_take_items(struct view *view);
/* Whether the state would be drawn differently than at the last call. Call it again by `due_at`. */
bool feed_reader_sees_change(struct view *view);
/* Tells the engine which controls the panes have just drawn. */
void feed_reader_watch_shown(struct view *view);
