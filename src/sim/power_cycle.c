#include "sim/power_cycle.h"

bool power_cycle_has_state(const struct model *model, enum power state)
{
    if (state == POWER_ON)
        return true;
    if (!model->power || state == POWER_UNKNOWN)
        return false;
    if (state == POWER_WARMING || state == POWER_COOLING)
        return (state == POWER_WARMING ? model->timing.warm_up : model->timing.cooling) > 0;
    return state == POWER_STANDBY || control_choice(model->power, power_word(state));
}

bool power_cycle_within(const struct power_cycle *cycle, usec start, usec duration, usec now)
{
    return start != LONG_AGO && (double)(now - start) * cycle->speed < (double)duration;
}

void power_cycle_enter(struct power_cycle *cycle, enum power state, usec now)
{
    cycle->state = state;
    cycle->switched_on_at = state == POWER_WARMING ? now : LONG_AGO;
    cycle->switched_off_at = state == POWER_COOLING ? now : LONG_AGO;
    cycle->asks_password |= state == POWER_LOCKED;
}

void power_cycle_advance(struct power_cycle *cycle, usec now)
{
    if (cycle->state == POWER_WARMING &&
        !power_cycle_within(cycle, cycle->switched_on_at, cycle->timing->warm_up, now))
        cycle->state = cycle->asks_password ? POWER_LOCKED : POWER_ON;
    if (cycle->state == POWER_COOLING &&
        !power_cycle_within(cycle, cycle->switched_off_at, cycle->timing->cooling, now))
        cycle->state = POWER_STANDBY;
}

usec power_cycle_next_change(const struct power_cycle *cycle)
{
    if (cycle->state == POWER_WARMING)
        return cycle->switched_on_at + (usec)((double)cycle->timing->warm_up / cycle->speed) + 1;
    if (cycle->state == POWER_COOLING)
        return cycle->switched_off_at + (usec)((double)cycle->timing->cooling / cycle->speed) + 1;
    return NEVER;
}

bool power_cycle_switch(struct power_cycle *cycle, bool on, usec now)
{
    const struct timing *timing = cycle->timing;
    if (cycle->state == POWER_FAULT)
        return false;
    if (on == power_is_up(cycle->state))
        return true;
    if (cycle->state == POWER_WARMING || cycle->state == POWER_COOLING ||
        power_cycle_within(cycle, cycle->switched_off_at, timing->on_lockout, now) ||
        power_cycle_within(cycle, cycle->switched_on_at, timing->off_lockout, now))
        return false;
    power_cycle_enter(cycle, on ? POWER_WARMING : POWER_COOLING, now);
    power_cycle_advance(cycle, now);
    return true;
}
