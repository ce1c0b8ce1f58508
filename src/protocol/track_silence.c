/* What the tracker makes of a request that gets no answer. */
#include "protocol/tracker_internal.h"

#include "model/request.h"
#include "protocol/reply_fit.h"

#define LONG_SILENCE (4 * SECOND)

struct unanswered_request track_current_request(const struct tracker *tracker, usec expires_at)
{
    return (struct unanswered_request){tracker->exchange.command, tracker->pending.request,
                                       tracker->exchange.sent_at, expires_at};
}

void track_leave_unanswered(struct tracker *tracker, usec expires_at)
{
    const struct model *model = tracker->model;
    struct unanswered_request request = track_current_request(tracker, expires_at);
    /* A unit hardly answers "C00\n" late, having let the time-out pass. So that casts doubt only
     * where a value is at stake: on the replies that the read which was meant could have. */
    if (tracker->pending.is_cut) {
        struct frame meant = framing_repair(&model->framing, frame_span(&request.request));
        request.command = request_decode(model, frame_span(&meant), NULL);
        frame_set(&request.request, request_payload(model, frame_span(&meant)));
        memory_wipe(&meant, sizeof meant);
        if (request.command && request.command->kind == COMMAND_WRITE)
            return;
    }
    unanswered_add(&tracker->unanswered, &request);
}

/* The reply has come, though it cannot be used, so no late one is due. Nor could the rest of it
 * pass a checksum. */
static bool has_had_its_reply(const struct tracker *tracker)
{
    const struct unanswered *earlier = &tracker->unanswered;
    return tracker->exchange.command && earlier->count == 0 &&
           earlier->unknown_reply_until == LONG_AGO &&
           tracker->pending.doubt_expires_at == LONG_AGO &&
           reply_fit_is_spoilt_answer(tracker->model, tracker->exchange.command,
                                      frame_span(&tracker->pending.heard.reply));
}

void track_give_up(struct tracker *tracker, enum exchange_result result, usec now)
{
    const struct command *command = tracker->exchange.command;
    track_end_exchange(tracker, result, now);
    /* An ambiguous exchange keeps the earlier request's expiry. With a new one, each request could
     * make the next ambiguous for ever. */
    usec expires_at =
        result == EXCHANGE_AMBIGUOUS ? tracker->pending.doubt_expires_at : now + LATE_REPLY_TIMEOUT;
    if (has_had_its_reply(tracker))
        unanswered_clear(&tracker->unanswered);
    else
        track_leave_unanswered(tracker, expires_at);
    if (command && command->kind == COMMAND_READ && result != EXCHANGE_CUT_OFF &&
        !tracker->pending.is_for_other_unit)
        state_update_failed(tracker->state, command,
                            result == EXCHANGE_CORRUPT ? READING_CORRUPT : READING_SILENT, now);
}

/* With a long time-out, one miss is enough if the same read was answered the last time. */
static bool is_long_silence(const struct tracker *tracker, usec now)
{
    const struct command *read = tracker->exchange.command;
    return now - tracker->exchange.sent_at >= LONG_SILENCE && read && read->kind == COMMAND_READ &&
           tracker->pending.heard.symptom == SYMPTOM_NONE &&
           state_value(tracker->state, read->control);
}

/* A unit that is on falls silent by itself when its source changes the signal. */
static bool may_be_changing_signal(const struct state *state)
{
    struct values last = state_last_values(state);
    const struct model *model = state->model;
    enum power power = power_of(model->power ? values_find(&last, model->power) : NULL);
    return state->health == HEALTH_OK && model->timing.signal_change > 0 &&
           state->switched_off_at == LONG_AGO && (power == POWER_ON || power == POWER_UNKNOWN);
}

static void expect_signal_change(struct tracker *tracker)
{
    struct state *state = tracker->state;
    state->deaf_until = tracker->silent_since + state->model->timing.signal_change;
    state->is_deafness_guessed = true;
}

/* A unit ignores many reads on a good link, so one miss says little unless it is the probe's. */
static enum health health_after_miss(const struct tracker *tracker, usec now)
{
    const struct state *state = tracker->state;
    const struct pending_exchange *pending = &tracker->pending;
    bool is_probe = tracker->exchange.command == tracker->model->probe;
    /* A tap sees requests while the link is down. */
    if (state->health == HEALTH_DOWN)
        return HEALTH_DOWN;
    if (state_expects_silence(state, now))
        return HEALTH_WAITING;
    /* While nothing answers, plain silence after any good request counts as much as the probe's. */
    bool counts_fully = is_probe || (state->health != HEALTH_OK && tracker->exchange.command &&
                                     !pending->saw_echo && !pending->saw_corrupt);
    if (tracker->misses_in_a_row < (state->health == HEALTH_OK ? 2U : 1U) + !counts_fully &&
        !is_long_silence(tracker, now))
        return state->health;
    if (evidence_has_reply(&state->miss))
        return HEALTH_GARBAGE;
    return pending->saw_echo && tracker->echo != ECHO_PRESENT ? HEALTH_LOOPBACK : HEALTH_SILENT;
}

static void warn_of_miss(const struct tracker *tracker, struct observation *seen)
{
    const struct exchange *exchange = &tracker->exchange;
    if (exchange->result != EXCHANGE_SILENT)
        track_warn(seen, WARNING_NO_TRUSTED_REPLY);
    else if (tracker->pending.saw_echo)
        track_warn(seen, tracker->state->health == HEALTH_LOOPBACK ? WARNING_LOOPBACK
                                                                   : WARNING_ONLY_ECHO);
    else
        track_warn(seen, WARNING_NO_REPLY)->duration = exchange->ended_at - exchange->sent_at;
}

/* The unit is busy, or the request is mistyped or one that it ignores in this state. */
static bool is_silence_expected(const struct tracker *tracker, usec now)
{
    const struct state *state = tracker->state;
    const struct command *command = tracker->exchange.command;
    if (state_expects_silence(state, now) || state_is_warming(state))
        return true;
    if (!command)
        return tracker->model->probe != NULL;
    struct values values = state_values(state);
    const struct control *control = command->control;
    return condition_judge(command->kind == COMMAND_READ ? &control->read_needs : &control->needs,
                           &values) == TRUTH_NO;
}

void track_time_out(struct tracker *tracker)
{
    const struct pending_exchange *pending = &tracker->pending;
    usec now = pending->deadline;
    enum exchange_result result = pending->doubt_expires_at > LONG_AGO ? EXCHANGE_AMBIGUOUS
                                  : pending->saw_corrupt               ? EXCHANGE_CORRUPT
                                                                       : EXCHANGE_SILENT;
    if (result != EXCHANGE_AMBIGUOUS && !pending->is_for_other_unit) {
        if (tracker->misses_in_a_row++ == 0)
            tracker->silent_since = tracker->exchange.sent_at;
        track_note_miss(tracker);
        if (health_after_miss(tracker, now) == HEALTH_SILENT &&
            may_be_changing_signal(tracker->state))
            expect_signal_change(tracker);
        track_set_health(tracker, health_after_miss(tracker, now));
    }
    tracker->state->tally.expected_timeouts +=
        result == EXCHANGE_SILENT && is_silence_expected(tracker, now);
    tracker->state->is_starting &= state_expects_silence(tracker->state, now);
    tracker->state->tally.timeouts += result == EXCHANGE_SILENT;
    track_give_up(tracker, result, now);

    struct observation seen = {.kind = OBSERVED_TIMEOUT,
                               .record = record_event(RECORD_TIMEOUT, now, "", "")};
    seen.record.exchange = tracker->exchange.id;
    if (tracker->state->health == HEALTH_WAITING)
        seen.kind = OBSERVED_EXPECTED_SILENCE;
    else
        warn_of_miss(tracker, &seen);
    track_emit(tracker, &seen);
}
