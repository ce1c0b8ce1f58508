#include "protocol/state.h"

#include <stdlib.h>
#include <string.h>

#define MIN_AGE_TO_LOOK_STALE (15 * SECOND)
#define MIN_POWER_SETTLE (3 * SECOND)

bool reading_was_denied(const struct reading *reading)
{
    return reading->status == READING_REFUSED || reading->status == READING_NO_VALUE ||
           reading->status == READING_UNLISTED;
}

static const struct reading unread = {
    .asked_at = LONG_AGO, .announced_at = LONG_AGO, .tried_at = LONG_AGO};

struct state *state_new(const struct model *model)
{
    struct state *state = xalloc_unset(sizeof *state);
    memset(state, 0, offsetof(struct state, announced_errors.items));
    state->model = model;
    state->switched_on_at = state->switched_off_at = state->deaf_until = LONG_AGO;
    state->reading_count = model->control_count;
    state->readings = xcalloc(state->reading_count, sizeof(void *));
    return state;
}

void state_free(struct state *state)
{
    if (!state)
        return;
    for (size_t i = 0; i < state->reading_count; i++)
        free(state->readings[i]);
    free(state->readings);
    free(state);
}

static struct reading *reading_at(struct state *state, size_t index)
{
    if (!state->readings[index]) {
        state->readings[index] = xalloc_unset(sizeof unread);
        *state->readings[index] = unread;
    }
    return state->readings[index];
}

void state_copy(struct state *to, const struct state *from)
{
    const struct unit_errors *errors = &from->announced_errors;
    memcpy(to, from, offsetof(struct state, readings));
    memcpy(to->announced_errors.items, errors->items, errors->count * sizeof *errors->items);
    to->announced_errors.count = errors->count;
    for (size_t i = 0; i < from->reading_count; i++) {
        if (from->readings[i] || to->readings[i])
            *reading_at(to, i) = from->readings[i] ? *from->readings[i] : unread;
    }
}

const struct reading *state_reading(const struct state *state, const struct control *control)
{
    const struct reading *reading = state->readings[control->index];
    return reading ? reading : &unread;
}

struct reading *state_edit_reading(struct state *state, const struct control *control)
{
    return reading_at(state, control->index);
}

static bool has_vague_refusal(const struct model *model)
{
    return model->busy_refusal && model->busy_refusal == model->unknown_refusal;
}

bool state_refuses_all(const struct state *state)
{
    const struct model *model = state->model;
    struct values last = state_last_values(state);
    return has_vague_refusal(model) && model->input && model->power &&
           power_of(values_find(&last, model->power)) == POWER_ON &&
           state_reading(state, model->input)->status == READING_REFUSED;
}

bool state_is_unknown_to_unit(const struct state *state, const struct control *control)
{
    const struct reading *reading = state_reading(state, control);
    const struct refusal *unknown = state->model->unknown_refusal;
    return reading->status == READING_REFUSED && !state_refuses_all(state) &&
           ((unknown && reading->refusal == unknown->meaning) ||
            refusal_list_has(&state->model->unsupported, reading->refusal));
}

bool state_refuses_for_now(const struct state *state, const struct control *control)
{
    return state_reading(state, control)->status == READING_REFUSED &&
           !state_is_unknown_to_unit(state, control);
}

static const struct value *find_last(const void *context, const struct control *control)
{
    const struct reading *reading = state_reading(context, control);
    return reading->has_value ? &reading->value : NULL;
}

static const struct value *find_current(const void *context, const struct control *control)
{
    return state_reading(context, control)->is_stale ? NULL : find_last(context, control);
}

const struct value *state_value(const struct state *state, const struct control *control)
{
    return control ? find_current(state, control) : NULL;
}

const struct value *state_unlisted(const struct state *state, const struct control *control)
{
    const struct reading *reading = control ? state_reading(state, control) : NULL;
    return reading && reading->status == READING_UNLISTED && !reading->is_stale ? &reading->value
                                                                                : NULL;
}

const struct value *state_answer(const struct state *state, const struct control *control)
{
    const struct value *value = state_value(state, control);
    return value ? value : state_unlisted(state, control);
}

struct values state_values(const struct state *state)
{
    return (struct values){find_current, state};
}

struct values state_last_values(const struct state *state)
{
    return (struct values){find_last, state};
}

struct range state_range(const struct state *state, const struct control *control)
{
    struct values values = state_last_values(state);
    return range_of(control, &values);
}

bool state_looks_stale(const struct state *state, const struct control *control, usec now)
{
    const struct reading *reading = state_reading(state, control);
    return reading->is_stale ||
           (control->poll != POLL_ONCE && now - usec_max(reading->asked_at, reading->announced_at) >
                                              usec_max(2 * control->poll, MIN_AGE_TO_LOOK_STALE));
}

bool state_has_control(const struct state *state, const struct control *control)
{
    struct values values = state_last_values(state);
    return condition_judge(&control->only_if, &values) == TRUTH_YES;
}

enum power state_power(const struct state *state)
{
    return power_of(state_value(state, state->model->power));
}

bool state_is_warming(const struct state *state)
{
    enum power power = state_power(state);
    return power == POWER_WARMING || (state->is_starting && power == POWER_UNKNOWN);
}

usec state_start_ends_at(const struct state *state)
{
    const struct timing *timing = &state->model->timing;
    return state->switched_on_at + (state->is_starting ? timing->longest_warm_up : timing->warm_up);
}

bool state_expects_silence(const struct state *state, usec now)
{
    return now < state->deaf_until || (state->is_starting && now < state_start_ends_at(state));
}

bool state_awaits_restart(const struct state *state)
{
    return state->problem != LINK_PROBLEM_NONE && state->health == HEALTH_WAITING;
}

bool state_refuses_for_a_moment(const struct state *state, const char *refusal, usec now)
{
    const struct refusal *busy = state->model->busy_refusal;
    /* Where it also means "unknown", a unit that tells its input has finished starting. */
    if (has_vague_refusal(state->model) && state_power(state) == POWER_ON &&
        state_value(state, state->model->input))
        return false;
    return busy && refusal == busy->meaning &&
           now < usec_max(state->deaf_until, state_start_ends_at(state));
}

usec state_lockout_left(const struct state *state, bool to_on, usec now)
{
    const struct timing *timing = &state->model->timing;
    usec ends = to_on ? state->switched_off_at + timing->on_lockout
                      : state->switched_on_at + timing->off_lockout;
    return usec_max(ends - now, 0);
}

struct lockout state_find_lockout(const struct state *state, bool to_on, usec now)
{
    const struct timing *timing = &state->model->timing;
    usec left = state_lockout_left(state, to_on, now);
    if (left > 0)
        return (struct lockout){LOCKOUT_TIMED, to_on, left};
    if (state_power(state) != (to_on ? POWER_COOLING : POWER_WARMING))
        return (struct lockout){LOCKOUT_NONE, to_on, 0};
    usec whole = to_on ? usec_max(timing->cooling, timing->on_lockout)
                       : usec_max(timing->warm_up, timing->off_lockout);
    usec ends = (to_on ? state->switched_off_at : state->switched_on_at) + whole;
    return (struct lockout){LOCKOUT_CHANGING, to_on, ends > now ? ends - now : whole};
}

usec state_settle_time(const struct state *state, const struct control *control)
{
    return usec_max(control->settle, control == state->model->power ? MIN_POWER_SETTLE : 0);
}
