/* What the tracker makes of a request. */
#include "protocol/tracker_internal.h"

#include "model/other_codes.h"
#include "model/request.h"
#include "model/unit_id.h"

/* A write with this long a time-out is one that the unit may acknowledge only once it is done. */
#define SLOW_TIMEOUT (10 * SECOND)

/* The time-out runs until a reply of this size has crossed the wire. */
enum {
    USUAL_REPLY_SIZE = 32
};

/* Whether the sender knows that a reply is still to come. An exchange also stays open after a frame
 * that projcon does not trust, but the sender may well have taken that for its reply. */
static bool is_reply_awaited(const struct tracker *tracker)
{
    const struct pending_exchange *pending = &tracker->pending;
    enum symptom heard = pending->heard.symptom;
    bool is_due =
        tracker->exchange.command || (tracker->model->unknown_refusal && !pending->is_cut);
    bool has_heard_nothing = heard == SYMPTOM_NONE || heard == SYMPTOM_GREETING ||
                             (heard == SYMPTOM_ECHO && tracker->echo == ECHO_PRESENT);
    return track_is_pending(tracker) && is_due && has_heard_nothing &&
           pending->doubt_expires_at == LONG_AGO;
}

static void warn_of_timing(const struct tracker *tracker, struct observation *seen, usec now)
{
    usec gap = tracker->model->timing.gap;
    if (is_reply_awaited(tracker))
        track_warn(seen, WARNING_BEFORE_REPLY)->duration = now - tracker->exchange.sent_at;
    else if (gap > 0 && now - tracker->gap_starts_at < gap)
        track_warn(seen, WARNING_SHORT_GAP)->duration = now - tracker->gap_starts_at;
}

static void warn_of_state(struct tracker *tracker, struct observation *seen,
                          struct obstacle *obstacle)
{
    enum exchange_result last = tracker->exchange.result;
    presumed_note_receipt(&tracker->presumed,
                          last == EXCHANGE_ACK || last == EXCHANGE_NO_REPLY_DUE);
    presumed_judge(&tracker->presumed, tracker->state, seen->command, seen->fields,
                   seen->record.time, obstacle);
    if (obstacle->kind != OBSTACLE_NONE)
        track_warn(seen, WARNING_OBSTACLE)->obstacle = obstacle;
}

/* Its sender has not waited for the time-out, so the exchange ends with what has come so far. */
static void cut_off_exchange(struct tracker *tracker, usec now)
{
    bool is_doubted = tracker->pending.doubt_expires_at > LONG_AGO;
    track_give_up(tracker, is_doubted ? EXCHANGE_AMBIGUOUS : EXCHANGE_CUT_OFF, now);
}

static void begin_exchange(struct tracker *tracker, const struct command *command,
                           struct span frame, usec now)
{
    const struct model *model = tracker->model;
    bool is_slow = command && command->kind == COMMAND_WRITE && command->timeout >= SLOW_TIMEOUT;
    /* Minutes are not spent on a unit that has just missed a request. */
    usec timeout = track_timeout(tracker, is_slow && tracker->misses_in_a_row > 0 ? NULL : command);
    tracker->exchange = (struct exchange){
        .id = tracker->exchange.id + 1,
        .command = command,
        .result = EXCHANGE_PENDING,
        .sent_at = now,
    };
    /* A request that goes out between a message and its prompt is not acknowledged by that. */
    bool owes_prompt = tracker->pending.owes_prompt &&
                       (now < tracker->prompt_due_by || tracker->has_just_announced);
    tracker->pending = (struct pending_exchange){
        .owes_prompt = owes_prompt,
        .deadline = now + timeout + line_duration(&model->line, frame.size + USUAL_REPLY_SIZE),
        .doubt_expires_at = LONG_AGO,
        .frame_size = frame.size,
        .is_cut = framing_unwrap(&model->framing, WIRE_REQUEST, frame).state == FRAME_CUT,
    };
    frame_set(&tracker->pending.request, request_payload(model, frame));
    tracker->state->tally.requests++;
    if (is_slow && tracker->misses_in_a_row == 0)
        tracker->state->slow_write = (struct slow_write){command->control, now, now + timeout};
}

static void follow_write(struct tracker *tracker, const struct command *command, usec now)
{
    bool is_ours = !tracker->pending.is_for_other_unit;
    if (is_ours)
        state_update_write_sent(tracker->state, command);
    if (!command || command->acks.count > 0)
        return;
    track_end_exchange(tracker, EXCHANGE_NO_REPLY_DUE, now);
    tracker->gap_starts_at = now;
    if (is_ours && tracker->state->health == HEALTH_OK)
        state_update_write_received(tracker->state, command, tracker->pending.switches_on, now);
}

static void warn_of_mistake(struct tracker *tracker, struct observation *seen,
                            struct mistake *mistake)
{
    const struct model *model = tracker->model;
    struct span masked = seen->record.bytes;
    /* The search sees masked bytes, and a password with bad characters looks right once masked. */
    bool may_have_bad_secret = !seen->command && seen->record.is_masked;
    mistake_find_cached(&tracker->mistakes, mistake, model, masked,
                        may_have_bad_secret ? request_decode(model, masked, NULL) : seen->command);
    if (mistake->kind != MISTAKE_NONE)
        track_warn(seen, WARNING_MISTAKE)->mistake = mistake;
    else if (may_have_bad_secret)
        track_warn(seen, WARNING_PASSWORD_CHARACTERS);
}

/* Without --unit-id, as in a tap, our unit is the one that the first request is for. */
static bool is_for_other_unit(struct tracker *tracker, struct span frame)
{
    const struct model *model = tracker->model;
    const struct unit_id *id = unit_id_in(model, request_payload(model, frame));
    if (!tracker->unit_id)
        tracker->unit_id = model->unit_ids.chosen > 0 ? unit_id_chosen(model) : id;
    return unit_id_is_specific(model, id) && id != tracker->unit_id;
}

/* True if it held a secret, which may then be in `fields`. */
static bool follow_request(struct tracker *tracker, struct span frame, size_t error_at,
                           bool may_be_poll, struct fields *fields, usec now)
{
    struct observation seen;
    struct frame masked;
    struct mistake mistake;
    struct obstacle obstacle;
    track_begin_frame(tracker, &seen, WIRE_REQUEST, frame, error_at, &masked, now);
    seen.kind = OBSERVED_REQUEST;
    seen.fields = fields;
    fields->count = 0;
    /* Another controller asks for the prompt before its request. */
    if (may_be_poll && span_equal(frame, framing_opening_ends(&tracker->model->framing))) {
        seen.kind = OBSERVED_PADDING;
        seen.record.is_routine = true;
        track_emit(tracker, &seen);
        return seen.record.is_masked;
    }
    if (error_at > 0) {
        track_warn(&seen, WARNING_PARITY);
    } else {
        seen.command = request_decode(tracker->model, frame, fields);
        struct values unit = state_last_values(tracker->state);
        other_codes_apply_to_fields(fields, WIRE_REQUEST, &unit);
        warn_of_mistake(tracker, &seen, &mistake);
    }
    /* The LF of a CR LF that came apart is a mistake of the last request, not a new request. */
    if (tracker->exchange.id > 0 && framing_is_tail(&tracker->model->framing, frame)) {
        seen.command = NULL;
        seen.record.exchange = tracker->exchange.id;
        track_emit(tracker, &seen);
        return seen.record.is_masked;
    }
    bool switches_on = fields->count > 0 && value_is(&fields->items[0].value, "on");
    warn_of_timing(tracker, &seen, now);
    bool is_ours = !is_for_other_unit(tracker, frame);
    if (is_ours)
        warn_of_state(tracker, &seen, &obstacle);
    if (track_is_pending(tracker))
        cut_off_exchange(tracker, now);

    bool is_read = seen.command && seen.command->kind == COMMAND_READ;
    if (now != tracker->exchange.sent_at)
        tracker->last_request.size = 0;
    frame_add(&tracker->last_request, seen.record.bytes);
    begin_exchange(tracker, seen.command, frame, now);
    tracker->pending.is_for_other_unit = !is_ours;
    tracker->pending.switches_on = switches_on;
    tracker->pending.is_routine = seen.record.is_routine = may_be_poll && is_read;
    seen.record.exchange = tracker->exchange.id;
    if (!is_read)
        follow_write(tracker, seen.command, now);
    track_emit(tracker, &seen);
    return seen.record.is_masked;
}

void track_request(struct tracker *tracker, struct span frame, size_t error_at, bool may_be_poll,
                   usec now)
{
    LOCAL_LARGE(struct fields, fields);
    if (follow_request(tracker, frame, error_at, may_be_poll, fields, now))
        memory_wipe(fields, sizeof *fields);
}
