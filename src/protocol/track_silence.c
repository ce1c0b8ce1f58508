/* What the tracker makes of a request that gets no answer. */
#include "protocol/tracker_internal.h"

#include "protocol/state_update.h"

struct unanswered_request track_current_request(const struct tracker *tracker, usec expires_at)
{
    return (struct unanswered_request){tracker->exchange.command, tracker->pending.request,
                                       tracker->exchange.sent_at, expires_at};
}

void track_leave_unanswered(struct tracker *tracker, usec expires_at)
{
    struct unanswered_request debt = track_current_request(tracker, expires_at);
    unanswered_add(&tracker->unanswered, &debt);
}

void track_give_up(struct tracker *tracker, enum exchange_result result, usec now)
{
    const struct command *command = tracker->exchange.command;
    track_end_exchange(tracker, result, now);
    /* A doubt handed from one request to the next must not live for ever. */
    track_leave_unanswered(tracker, result == EXCHANGE_AMBIGUOUS ? tracker->pending.doubt_expires_at
                                                                 : now + LATE_REPLY_TIMEOUT);
    if (command && command->kind == COMMAND_READ && result != EXCHANGE_CUT_OFF)
        learn_failure(tracker->state, command,
                      result == EXCHANGE_CORRUPT ? READING_CORRUPT : READING_SILENT, now);
}

/* Many a read goes unanswered on a good link, so one miss says little unless it is the probe's. */
static enum health health_after_miss(const struct tracker *tracker, usec now)
{
    const struct state *state = tracker->state;
    const struct pending *pending = &tracker->pending;
    bool is_probe = tracker->exchange.command == tracker->model->probe;
    /* A tap sees requests while the link is down. */
    if (state->health == HEALTH_DOWN)
        return HEALTH_DOWN;
    if (state_expects_silence(state, now))
        return HEALTH_WAITING;
    /* With no sign of life yet, plain silence after a good request is all there is to go by. */
    bool is_telling = is_probe || (state->health != HEALTH_OK && tracker->exchange.command &&
                                   !pending->saw_echo && !pending->saw_corrupt);
    if (tracker->misses_in_a_row < (state->health == HEALTH_OK ? 2U : 1U) + !is_telling)
        return state->health;
    if (pending->saw_garbage || pending->saw_corrupt)
        return HEALTH_GARBAGE;
    return pending->saw_echo && tracker->echo != ECHO_PRESENT ? HEALTH_LOOPBACK : HEALTH_SILENT;
}

static void describe_miss(struct tracker *tracker, enum exchange_result result, usec now)
{
    const struct state *state = tracker->state;
    if (state->health == HEALTH_WAITING)
        buffer_printf(&tracker->meaning, "no reply while it is %s",
                      state->is_starting ? power_phrase(POWER_WARMING) : "changing signal");
    else if (result != EXCHANGE_SILENT)
        buffer_add_text(&tracker->warning, "no reply that can be trusted");
    else if (tracker->pending.saw_echo)
        buffer_printf(&tracker->warning, "no reply, only the request coming back%s",
                      state->health == HEALTH_LOOPBACK ? ": loopback" : "");
    else
        buffer_printf(&tracker->warning, "no reply in %ld ms",
                      usec_to_ms(now - tracker->exchange.sent_at));
}

void track_time_out(struct tracker *tracker)
{
    const struct pending *pending = &tracker->pending;
    usec now = pending->deadline;
    enum exchange_result result = pending->doubt_expires_at > LONG_AGO ? EXCHANGE_AMBIGUOUS
                                  : pending->saw_corrupt               ? EXCHANGE_CORRUPT
                                                                       : EXCHANGE_SILENT;
    if (result != EXCHANGE_AMBIGUOUS) {
        tracker->misses_in_a_row++;
        track_set_health(tracker, health_after_miss(tracker, now));
    }
    tracker->state->is_starting &= state_expects_silence(tracker->state, now);
    tracker->state->tally.timeouts += result == EXCHANGE_SILENT;
    track_give_up(tracker, result, now);
    describe_miss(tracker, result, now);
    struct record record = record_event(RECORD_TIMEOUT, now, "", "");
    record.exchange = tracker->exchange.id;
    track_emit(tracker, record);
}
