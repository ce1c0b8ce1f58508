/* The link's recent round trips and losses, a slot for every two seconds, for the status pane. */
#pragma once

#include "protocol/state.h"

#define ROUND_TRIP_SLOT (2 * SECOND)

enum {
    ROUND_TRIP_SLOTS = 120
};

struct round_trip_slot {
    usec began_at;
    bool has_reply;
    usec worst;
    size_t losses; /* replies that did not come, or came corrupt */
    bool was_down;
};

/* {0} is empty. */
struct round_trips {
    struct round_trip_slot slots[ROUND_TRIP_SLOTS];
    struct tally counted;
};

/* Adds what the state has counted since the last call. */
void round_trips_follow(struct round_trips *trips, const struct state *state, usec now);
/* The slot that holds `time`. It is empty if nothing happened then, or if that is too long ago. */
struct round_trip_slot round_trips_at(const struct round_trips *trips, usec time);
