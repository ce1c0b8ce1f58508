/* What the tracker makes of a frame from the projector. */
#include "protocol/tracker_internal.h"

#include "model/request.h"
#include "protocol/state_update.h"

/* After a corrupt frame, how long the true reply is still waited for. */
#define CORRUPT_GRACE (300 * MILLISECOND)
#define PROMPT_WAIT (300 * MILLISECOND)

/* One lost echo must not make the next echo pass for an acknowledgement. */
enum {
    REPLIES_TO_RULE_OUT_ECHO = 3
};

/* A reply that is more than the request again shows whether an echo comes first. */
static void learn_echo(struct tracker *tracker)
{
    if (tracker->model->grammar.echoes)
        return;
    tracker->replies_without_echo =
        tracker->pending.saw_echo ? 0 : tracker->replies_without_echo + 1;
    if (tracker->pending.saw_echo)
        tracker->echo = ECHO_PRESENT;
    else if (tracker->echo == ECHO_UNKNOWN ||
             tracker->replies_without_echo >= REPLIES_TO_RULE_OUT_ECHO)
        tracker->echo = ECHO_ABSENT;
}

static void end_with_answer(struct tracker *tracker, enum exchange_result result,
                            const struct reply *reply, struct record *record)
{
    struct state *state = tracker->state;
    usec now = record->time;
    track_end_exchange(tracker, result, now);
    tracker->exchange.refusal = reply->refusal;
    tracker->gap_starts_at = now;
    tracker->misses_in_a_row = 0;
    tracker->echoed_write.command = NULL;
    if (result == EXCHANGE_ACK && reply->is_echo && !tracker->pending.saw_echo)
        tracker->echoed_write = track_current_request(tracker, now + LATE_REPLY_TIMEOUT);
    if (!reply->is_echo)
        learn_echo(tracker);
    /* An echo alone does not prove that a projector is there. */
    bool is_proof = !reply->is_echo || tracker->echo != ECHO_UNKNOWN || !tracker->model->probe;
    track_set_health(tracker, is_proof ? HEALTH_OK : HEALTH_UNTRIED);
    if (tracker->model->grammar.prompt.size > 0 && !reply_is_filler(tracker->model, record->bytes))
        tracker->prompt_due_by = now + PROMPT_WAIT;

    record->exchange = tracker->exchange.id;
    record->round_trip = state->round_trip = usec_max(now - tracker->exchange.sent_at, 0);
    state->tally.answers++;
    state->tally.refusals += result == EXCHANGE_REFUSED;
    state->tally.total_round_trip += record->round_trip;
    state->tally.worst_round_trip = usec_max(state->tally.worst_round_trip, record->round_trip);
}

static void accept_answer(struct tracker *tracker, const struct reply *reply, struct record *record,
                          usec asked_at)
{
    const struct command *command = tracker->exchange.command;
    struct state *state = tracker->state;
    end_with_answer(tracker,
                    reply->kind == REPLY_VALUES ? EXCHANGE_VALUES
                    : reply->kind == REPLY_ACK  ? EXCHANGE_ACK
                                                : EXCHANGE_REFUSED,
                    reply, record);
    if (command || reply->kind == REPLY_REFUSAL)
        reply_describe(&tracker->meaning, tracker->model, reply);
    else
        buffer_add_text(&tracker->meaning, reply->is_echo ? "echo" : "reply");
    if (reply->has_strays)
        buffer_add_text(&tracker->meaning, ", after stray bytes");
    if (reply->kind == REPLY_VALUES) {
        bool has_news = learn_values(state, command, &reply->fields, asked_at, record->time);
        record->is_routine = tracker->pending.is_routine && !has_news && !reply->has_strays;
    } else if (command && command->kind == COMMAND_READ) {
        learn_denial(state, command, reply->refusal, asked_at, record->time);
    } else if (command && reply->kind == REPLY_ACK) {
        learn_write_received(state, command, tracker->pending.switches_on, record->time);
    }
}

/* A bare echo is the unit's "no value" only where nothing else on the link echoes. */
static void on_echo(struct tracker *tracker, const struct reply *reply, struct record *record)
{
    const struct command *command = tracker->exchange.command;
    const struct command *probe = tracker->model->probe;
    bool repeats_requests =
        probe && probe->answers[0].shapes.items[0].tokens[0].kind == TOKEN_REQUEST;
    bool may_be_late =
        unanswered_position(&tracker->unanswered, command) < tracker->unanswered.count;
    bool is_cut_short = reply_is_cut(tracker->model, record->bytes);
    bool is_from_unit = (tracker->echo == ECHO_ABSENT || tracker->pending.saw_echo) &&
                        !may_be_late && !is_cut_short;
    if (command == probe && tracker->echo == ECHO_ABSENT)
        tracker->echo = ECHO_UNKNOWN;
    if (command == probe || !repeats_requests || !is_from_unit) {
        /* So the last acknowledgement may have been an echo too, with the unit's still to come. */
        if (tracker->echoed_write.command)
            unanswered_add(&tracker->unanswered, &tracker->echoed_write);
        tracker->echoed_write.command = NULL;
        if (may_be_late)
            unanswered_extend(&tracker->unanswered);
        tracker->pending.saw_echo = true;
        buffer_add_text(&tracker->meaning, "echo");
        record->exchange = tracker->exchange.id;
        record->is_routine = tracker->pending.is_routine;
        return;
    }
    end_with_answer(tracker, EXCHANGE_EMPTY, reply, record);
    buffer_add_text(&tracker->meaning, "echoed, nothing more");
    if (command && command->kind == COMMAND_READ) {
        learn_denial(tracker->state, command, NULL, tracker->exchange.sent_at, record->time);
        /* An adapter may have begun to echo, and then the true reply is still to come. */
        track_leave_unanswered(tracker, record->time + model_timeout(tracker->model, command));
    }
}

static bool is_only_an_echo(const struct tracker *tracker, const struct reply *reply)
{
    if (!reply->is_echo || !tracker->model->probe)
        return false;
    return reply->kind == REPLY_ECHO ||
           (!tracker->pending.saw_echo &&
            (tracker->echo == ECHO_PRESENT || tracker->state->health == HEALTH_LOOPBACK));
}

/* With an echoing adapter one request comes back twice, so an echo cannot be counted off. */
static void settle(struct tracker *tracker, struct match claim)
{
    if (!claim.is_weak && (!claim.is_echo || tracker->echo == ECHO_ABSENT))
        unanswered_drop_through(&tracker->unanswered, claim.index);
}

static void on_late_reply(struct tracker *tracker, struct match claim, bool fits_current)
{
    const struct unanswered_request *debt = &tracker->unanswered.requests[claim.index];
    struct fields none;
    none.count = 0;
    buffer_add_text(&tracker->meaning, "late");
    buffer_printf(&tracker->warning, "%s a late reply to '",
                  fits_current || claim.is_weak ? "may be" : "is");
    request_describe(&tracker->warning, debt->command, &none);
    buffer_add_text(&tracker->warning, "', so it is not used");
    if (fits_current)
        tracker->pending.doubt_expires_at = debt->expires_at;
    settle(tracker, claim);
}

/* The same request was repeated, so a reply to either try will do. The other stays owed. */
static void on_reply_to_retry(struct tracker *tracker, struct match claim,
                              const struct reply *reply, struct record *record)
{
    struct unanswered_request debt = tracker->unanswered.requests[claim.index];
    settle(tracker, claim);
    track_leave_unanswered(tracker, debt.expires_at);
    accept_answer(tracker, reply, record, debt.sent_at);
}

/* Until when a reply that fits may really be something else; LONG_AGO if it is sure not to be. */
static usec doubtful_until(const struct tracker *tracker, const struct reply *reply)
{
    const struct command *command = tracker->exchange.command;
    if (!command || command->is_tagged)
        return LONG_AGO;
    bool is_unmistakable = command->is_sync && !reply->is_free_text;
    return usec_max(tracker->unanswered.tail_until,
                    is_unmistakable ? LONG_AGO : tracker->unanswered.unknown_reply_until);
}

static bool is_garbage(const struct model *model, struct span frame)
{
    struct span body = reply_payload(model, frame);
    for (size_t i = 0; i < body.size; i++) {
        if (!byte_is_printable(body.data[i]))
            return true;
    }
    return reply_is_cut(model, frame);
}

static void on_corrupt_reply(struct tracker *tracker, struct span frame, struct record *record)
{
    bool has_end = !reply_is_cut(tracker->model, frame);
    const struct command *command = tracker->exchange.command;
    buffer_add_text(&tracker->meaning,
                    command && command->is_tagged ? "corrupt" : "corrupt or unasked");
    buffer_add_text(&tracker->warning, has_end ? "malformed or impossible value; not used"
                                               : "no terminator; not used");
    record->exchange = tracker->exchange.id;
    tracker->state->tally.corrupt++;
    tracker->pending.saw_corrupt = true;
    tracker->pending.deadline = usec_min(tracker->pending.deadline, record->time + CORRUPT_GRACE);
    tracker->gap_starts_at = record->time;
}

/* With no tags, a second and different answer means that the first may not have been the true one.
 */
static void doubt_last_answer(struct tracker *tracker, struct span frame)
{
    const struct command *read = tracker->exchange.command;
    if (tracker->exchange.result != EXCHANGE_VALUES || read->is_tagged)
        return;
    struct reply other;
    reply_decode(&other, tracker->model, read, frame_span(&tracker->pending.request), frame);
    if (other.kind != REPLY_VALUES || other.is_free_text || other.fields.count == 0)
        return;
    const struct field *field = &other.fields.items[0];
    if (field->has_value &&
        !value_is(state_value(tracker->state, field->control), field->value.text)) {
        learn_failure(tracker->state, read, READING_CORRUPT, LONG_AGO);
        buffer_add_text(&tracker->warning, "a second answer that differs; neither is used");
    }
}

static void on_unasked(struct tracker *tracker, struct span frame)
{
    const struct model *model = tracker->model;
    bool is_noise = model->control_count > 0 && is_garbage(model, frame);
    /* An unknown device may answer in several lines. */
    if (model->control_count == 0 && tracker->exchange.id > 0)
        return;
    buffer_add_text(&tracker->meaning, is_noise ? "unasked noise" : "unasked");
    tracker->state->tally.unasked++;
    tracker->pending.saw_garbage |= is_noise;
    doubt_last_answer(tracker, frame);
}

static void on_filler(struct tracker *tracker, struct span frame, struct record *record)
{
    struct span prompt = tracker->model->grammar.prompt;
    struct unwrapped unwrapped = framing_unwrap(&tracker->model->framing, WIRE_REPLY, frame);
    bool is_prompt = prompt.size > 0 && span_equal(unwrapped.payload, prompt);
    bool has_glitch = unwrapped.has_noise;
    buffer_add_text(&tracker->meaning, is_prompt    ? "prompt"
                                       : has_glitch ? "stray bytes"
                                                    : "padding");
    tracker->pending.saw_garbage |= has_glitch;
    record->exchange = tracker->exchange.id;
    record->is_routine = tracker->pending.is_routine && !has_glitch;
    if (is_prompt)
        tracker->prompt_due_by = LONG_AGO;
}

/* The echo of a write that needed no reply arrives during the next exchange. */
static bool is_earlier_echo(const struct tracker *tracker, const struct reply *reply,
                            struct span frame)
{
    const struct model *model = tracker->model;
    if (reply_is_answer(reply) && !reply->is_free_text)
        return false;
    const struct command *command =
        request_identify(model, reply_payload(model, frame), false, NULL);
    return command && !command->is_tagged;
}

static void sort_frame(struct tracker *tracker, struct reply *reply, struct span frame,
                       struct record *record)
{
    const struct command *command = tracker->exchange.command;
    bool fits = reply_is_answer(reply);
    struct match claim =
        unanswered_match(&tracker->unanswered, tracker->model, frame,
                         frame_span(&tracker->pending.request), !fits || reply->is_free_text);
    if (is_only_an_echo(tracker, reply)) {
        on_echo(tracker, reply, record);
    } else if (is_earlier_echo(tracker, reply, frame)) {
        buffer_add_text(&tracker->meaning, "echo");
    } else if (fits && doubtful_until(tracker, reply) > LONG_AGO) {
        buffer_add_text(&tracker->meaning, "unsure");
        buffer_add_text(&tracker->warning, "may answer an earlier request, so it is not used");
        tracker->pending.doubt_expires_at = doubtful_until(tracker, reply);
    } else if (fits && claim.is_found && claim.is_same_request && command &&
               command->is_repeatable) {
        tracker->unanswered.unknown_reply_until =
            command->is_sync ? LONG_AGO : tracker->unanswered.unknown_reply_until;
        on_reply_to_retry(tracker, claim, reply, record);
    } else if (claim.is_found) {
        on_late_reply(tracker, claim, fits);
    } else if (fits) {
        /* Free text without a tag may have been an unasked frame, with the reply still to come. */
        if (command && reply->is_free_text && !command->is_tagged)
            track_leave_unanswered(tracker, tracker->pending.deadline);
        else if (command)
            unanswered_init(&tracker->unanswered);
        accept_answer(tracker, reply, record, tracker->exchange.sent_at);
    } else if (reply->kind == REPLY_CORRUPT) {
        on_corrupt_reply(tracker, frame, record);
    } else {
        on_unasked(tracker, frame);
    }
}

/* The rest of a frame that was cut short could pass for a whole value: "04" from "000 004". */
static void follow_cut_frames(struct tracker *tracker, struct span frame, usec now)
{
    const struct model *model = tracker->model;
    if (reply_is_cut(model, frame)) {
        if (!reply_is_filler(model, frame))
            tracker->unanswered.tail_until = now + LATE_REPLY_TIMEOUT;
    } else if (tracker->unanswered.tail_until > LONG_AGO &&
               !request_identify(model, reply_payload(model, frame), false, NULL)) {
        tracker->unanswered.tail_until = LONG_AGO;
    }
}

/* Free text may itself start as padding does. The unit's other values show which it is. */
static void decode_reply(struct tracker *tracker, struct reply *reply, struct span frame)
{
    const struct command *command = tracker->exchange.command;
    struct span request = frame_span(&tracker->pending.request);
    struct span padding = tracker->model->grammar.padding;
    bool is_padded = padding.size > 0 && span_starts(frame, padding, false);
    reply_decode(reply, tracker->model, command, request, frame);
    if (reply->kind == REPLY_VALUES && !reply->is_free_text)
        tracker->pads_values = is_padded;
    else if (reply->kind == REPLY_VALUES && is_padded && tracker->pads_values)
        reply_decode(reply, tracker->model, command, request, span_after(frame, padding.size));
}

void track_reply(struct tracker *tracker, struct span frame, usec now)
{
    const struct model *model = tracker->model;
    struct frame masked;
    struct record record = record_event(RECORD_RECEIVED, now, "", "");
    record.is_masked = masker_apply(&tracker->masker, model, WIRE_REPLY, frame, &masked);
    record.bytes = frame_span(&masked);

    struct reply reply;
    decode_reply(tracker, &reply, frame);
    if (tracker->exchange.result != EXCHANGE_PENDING) {
        reply.kind = reply_is_filler(model, frame) ? REPLY_FILLER : REPLY_UNRELATED;
        reply.is_echo = false;
    } else if (!model->probe && reply.kind == REPLY_ECHO) {
        reply.kind = REPLY_ACK;
    }
    if (reply_is_answer(&reply)) {
        tracker->hang_ups.answers++;
        tracker->hang_ups.answered_exchange = tracker->exchange.id;
    }
    if (reply.kind == REPLY_FILLER)
        on_filler(tracker, frame, &record);
    else
        sort_frame(tracker, &reply, frame, &record);
    follow_cut_frames(tracker, frame, now);
    track_emit(tracker, record);
}
