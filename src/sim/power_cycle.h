/* The simulated projector's power states, and the clock that moves it between them. */
#ifndef SIM_POWER_CYCLE_H
#define SIM_POWER_CYCLE_H

#include "model/power.h"

struct cycle {
    const struct timing *timing;
    double speed;
    enum power state;
    usec switched_on_at;
    usec switched_off_at;
    bool asks_password; /* after each warm-up */
};

/* Whether the model can be in that state at all, reported or not. */
bool cycle_has_state(const struct model *model, enum power state);

/* Warming and cooling start from their beginning; in any other state the lock-outs are over. */
void cycle_enter(struct cycle *cycle, enum power state, usec now);
void cycle_advance(struct cycle *cycle, usec now);
/* False when the state or a lock-out forbids it. */
bool cycle_switch(struct cycle *cycle, bool on, usec now);
/* Whether `duration`, hurried by the speed, has yet to pass since `start`. */
bool cycle_within(const struct cycle *cycle, usec start, usec duration, usec now);

#endif
