#include "ui/projector/round_trips.h"

static size_t index_of(usec time)
{
    return (size_t)(time / ROUND_TRIP_SLOT) % ROUND_TRIP_SLOTS;
}

struct round_trip_slot round_trips_at(const struct round_trips *trips, usec time)
{
    const struct round_trip_slot *slot = &trips->slots[index_of(time)];
    usec began_at = time - time % ROUND_TRIP_SLOT;
    return slot->began_at == began_at ? *slot : (struct round_trip_slot){.began_at = began_at};
}

static size_t losses_in(const struct tally *tally)
{
    return tally->timeouts - tally->expected_timeouts + tally->corrupt;
}

void round_trips_follow(struct round_trips *trips, const struct state *state, usec now)
{
    const struct tally *tally = &state->tally;
    struct round_trip_slot slot = round_trips_at(trips, now);
    if (tally->answers > trips->counted.answers) {
        usec mean = (tally->total_round_trip - trips->counted.total_round_trip) /
                    (usec)(tally->answers - trips->counted.answers);
        slot.has_reply = true;
        slot.worst = usec_max(slot.worst, mean);
    }
    if (losses_in(tally) > losses_in(&trips->counted))
        slot.losses += losses_in(tally) - losses_in(&trips->counted);
    slot.was_down |= state->health == HEALTH_DOWN;
    trips->slots[index_of(now)] = slot;
    trips->counted = *tally;
}
