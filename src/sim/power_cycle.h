/* The simulated projector's power states, and the clock that moves it between them. */
#pragma once

#include "model/power.h"

struct power_cycle {
    const struct timing *timing;
    double speed;
    enum power state;
    usec switched_on_at;
    usec switched_off_at;
    bool asks_password; /* after each warm-up */
};

/* Whether the model can be in that state at all, reported or not. */
bool power_cycle_has_state(const struct model *model, enum power state);

/* Warming and cooling start from their beginning; in any other state the lock-outs are over. */
void power_cycle_enter(struct power_cycle *cycle, enum power state, usec now);
void power_cycle_advance(struct power_cycle *cycle, usec now);
/* When the warm-up or the cooling ends; NEVER in any other state. */
usec power_cycle_next_change(const struct power_cycle *cycle);
/* False when the state or a lock-out forbids it. */
bool power_cycle_switch(struct power_cycle *cycle, bool on, usec now);
/* Whether `duration`, divided by the speed, has yet to pass since `start`. */
bool power_cycle_within(const struct power_cycle *cycle, usec start, usec duration, usec now);
