/* What the watcher makes of a request that gets no answer. */
#include "trace/watch.h"

#include "trace/learn.h"

struct debt watch_current_debt(const struct watcher *watcher, usec expires_at)
{
    return (struct debt){watcher->exchange.command, watcher->pending.request,
                         watcher->exchange.sent_at, expires_at};
}

void watch_owe_reply(struct watcher *watcher, usec expires_at)
{
    struct debt debt = watch_current_debt(watcher, expires_at);
    owed_add(&watcher->owed, &debt);
}

void watch_give_up(struct watcher *watcher, enum exchange_result result, usec now)
{
    const struct command *command = watcher->exchange.command;
    watcher->exchange.result = result;
    watcher->exchange.ended_at = now;
    /* A doubt handed from one request to the next must not live for ever. */
    watch_owe_reply(watcher, result == EXCHANGE_AMBIGUOUS ? watcher->pending.doubt_expires_at
                                                          : now + OWED_PATIENCE);
    if (command && command->kind == COMMAND_READ && result != EXCHANGE_CUT_OFF)
        learn_failure(watcher->state, command,
                      result == EXCHANGE_CORRUPT ? READING_CORRUPT : READING_SILENT, now);
}

/* Many a read goes unanswered on a good link, so one miss says little unless it is the probe's. */
static enum health health_after_miss(const struct watcher *watcher, usec now)
{
    const struct state *state = watcher->state;
    const struct pending *pending = &watcher->pending;
    bool is_probe = watcher->exchange.command == watcher->model->probe;
    /* A tap sees requests while the link is down. */
    if (state->health == HEALTH_DOWN)
        return HEALTH_DOWN;
    if (state_expects_silence(state, now))
        return HEALTH_WAITING;
    /* With no sign of life yet, plain silence after a good request is all there is to go by. */
    bool is_telling = is_probe || (state->health != HEALTH_OK && watcher->exchange.command &&
                                   !pending->saw_echo && !pending->saw_corrupt);
    if (watcher->misses_in_a_row < (state->health == HEALTH_OK ? 2U : 1U) + !is_telling)
        return state->health;
    if (pending->saw_garbage || pending->saw_corrupt)
        return HEALTH_GARBAGE;
    return pending->saw_echo && watcher->echo != ECHO_PRESENT ? HEALTH_LOOPBACK : HEALTH_SILENT;
}

static void describe_miss(struct watcher *watcher, enum exchange_result result, usec now)
{
    const struct state *state = watcher->state;
    if (state->health == HEALTH_WAITING)
        buffer_printf(&watcher->meaning, "no reply while it is %s",
                      state->is_starting ? power_phrase(POWER_WARMING) : "changing signal");
    else if (result != EXCHANGE_SILENT)
        buffer_add_text(&watcher->warning, "no reply that can be trusted");
    else if (watcher->pending.saw_echo)
        buffer_printf(&watcher->warning, "no reply, only the request coming back%s",
                      state->health == HEALTH_LOOPBACK ? ": loopback" : "");
    else
        buffer_printf(&watcher->warning, "no reply in %ld ms",
                      usec_to_ms(now - watcher->exchange.sent_at));
}

void watch_time_out(struct watcher *watcher)
{
    const struct pending *pending = &watcher->pending;
    usec now = pending->deadline;
    enum exchange_result result = pending->doubt_expires_at > LONG_AGO ? EXCHANGE_AMBIGUOUS
                                  : pending->saw_corrupt               ? EXCHANGE_CORRUPT
                                                                       : EXCHANGE_SILENT;
    if (result != EXCHANGE_AMBIGUOUS) {
        watcher->misses_in_a_row++;
        watch_set_health(watcher, health_after_miss(watcher, now));
    }
    watcher->state->is_starting &= state_expects_silence(watcher->state, now);
    watcher->state->tally.timeouts += result == EXCHANGE_SILENT;
    watch_give_up(watcher, result, now);
    describe_miss(watcher, result, now);
    struct record record = record_event(RECORD_TIMEOUT, now, "", "");
    record.exchange = watcher->exchange.id;
    watch_emit(watcher, record);
}
