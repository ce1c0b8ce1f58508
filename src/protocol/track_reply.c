/* What the tracker makes of a frame from the projector. */
#include "protocol/tracker_internal.h"

#include "model/request.h"
#include "protocol/unsupported.h"

/* After a corrupt frame, how long the true reply is still waited for. */
#define CORRUPT_GRACE (300 * MILLISECOND)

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
                            struct observation *seen)
{
    const struct reply *reply = seen->reply;
    struct state *state = tracker->state;
    usec now = seen->record.time;
    track_end_exchange(tracker, result, now);
    tracker->exchange.refusal = state->refusal = reply->refusal;
    tracker->gap_starts_at = now;
    tracker->misses_in_a_row = 0;
    tracker->echoed_write.command = NULL;
    if (result == EXCHANGE_ACK && reply->is_echo && !tracker->pending.saw_echo)
        tracker->echoed_write = track_current_request(tracker, now + LATE_REPLY_TIMEOUT);
    if (!reply->is_echo)
        learn_echo(tracker);
    /* An echo alone does not prove that a projector is there. */
    bool is_proof = !reply->is_echo || tracker->echo != ECHO_UNKNOWN || !tracker->model->probe;
    /* Without a protocol anything is an answer, also what a wrong baud rate makes of text. Whoever
     * lets silence alone end the frames expects any bytes. */
    if (tracker->model->control_count == 0 &&
        framing_marks_ends(&tracker->model->framing, WIRE_REPLY) &&
        evidence_is_rubbish(seen->record.bytes) &&
        evidence_is_readable(frame_span(&tracker->pending.request))) {
        track_warn(seen, WARNING_NOT_TEXT);
        is_proof = false;
    }
    track_set_health(tracker, is_proof ? HEALTH_OK : HEALTH_UNTRIED);

    seen->record.exchange = tracker->exchange.id;
    seen->record.round_trip = state->round_trip = usec_max(now - tracker->exchange.sent_at, 0);
    track_note_answer(tracker, seen);
    state->tally.answers++;
    state->tally.refusals += result == EXCHANGE_REFUSED;
    state->tally.total_round_trip += seen->record.round_trip;
    state->tally.worst_round_trip =
        usec_max(state->tally.worst_round_trip, seen->record.round_trip);
}

static void accept_answer(struct tracker *tracker, struct observation *seen, usec asked_at)
{
    const struct reply *reply = seen->reply;
    const struct command *command = tracker->exchange.command;
    struct state *state = tracker->state;
    usec now = seen->record.time;
    enum exchange_result result = reply->kind == REPLY_ACK ? EXCHANGE_ACK : EXCHANGE_REFUSED;
    bool is_doubted = state->health != HEALTH_OK && command && command->kind == COMMAND_READ &&
                      refusal_list_has(&tracker->model->doubted_at_first, reply->refusal);
    end_with_answer(tracker, reply->kind == REPLY_VALUES ? EXCHANGE_VALUES : result, seen);
    seen->kind = OBSERVED_ANSWER;
    seen->command = command;
    if (is_doubted) {
        /* The state does not learn of it, so the read is sent again. */
        track_leave_unanswered(tracker, now + CORRUPT_GRACE);
        return;
    }
    if (tracker->pending.is_for_other_unit)
        return;
    if (command)
        unsupported_note(state, command, frame_span(&tracker->pending.request), reply);
    if (reply->kind == REPLY_VALUES) {
        bool has_news = state_update_values(state, command, &reply->fields, asked_at, now);
        seen->record.is_routine = tracker->pending.is_routine && !has_news && !reply->has_strays;
    } else if (command && command->kind == COMMAND_READ) {
        state_update_denied(state, command, reply->refusal, asked_at, now);
        /* A model lists more than any one unit has, and the panes show what is missing. */
        seen->record.is_routine =
            tracker->pending.is_routine && unsupported_has(state, command->control, NULL);
    } else if (command && reply->kind == REPLY_ACK) {
        state_update_write_received(state, command, tracker->pending.switches_on, now);
    }
}

/* Some units repeat the request ahead of the value, as in "00vP1", and send the request alone when
 * they have no value. An echoing adapter looks the same, so this means "no value" only once an echo
 * is ruled out. */
static void on_echo(struct tracker *tracker, struct observation *seen)
{
    const struct command *command = tracker->exchange.command;
    const struct command *probe = tracker->model->probe;
    bool repeats_requests =
        probe && probe->answers[0].shapes.items[0].tokens[0].kind == TOKEN_REQUEST;
    bool may_be_late =
        unanswered_position(&tracker->unanswered, command) < tracker->unanswered.count;
    bool is_cut_short = reply_is_cut(tracker->model, seen->record.bytes);
    bool is_from_unit = (tracker->echo == ECHO_ABSENT || tracker->pending.saw_echo) &&
                        !may_be_late && !is_cut_short;
    if (command == probe && tracker->echo == ECHO_ABSENT)
        tracker->echo = ECHO_UNKNOWN;
    if (command == probe || !repeats_requests || !is_from_unit) {
        /* Something echoes, so what acknowledged the last write may have been such an echo, with
         * the unit's own acknowledgement still to come. */
        if (tracker->echoed_write.command)
            unanswered_add(&tracker->unanswered, &tracker->echoed_write);
        tracker->echoed_write.command = NULL;
        if (may_be_late)
            unanswered_extend(&tracker->unanswered);
        tracker->pending.saw_echo = true;
        seen->kind = OBSERVED_ECHO;
        seen->record.exchange = tracker->exchange.id;
        seen->record.is_routine = tracker->pending.is_routine;
        return;
    }
    end_with_answer(tracker, EXCHANGE_EMPTY, seen);
    seen->kind = OBSERVED_EMPTY_ANSWER;
    if (command && command->kind == COMMAND_READ && !tracker->pending.is_for_other_unit) {
        state_update_denied(tracker->state, command, NULL, tracker->exchange.sent_at,
                            seen->record.time);
        /* An adapter may have begun to echo, and then the true reply is still to come. */
        track_leave_unanswered(tracker, seen->record.time + track_timeout(tracker, command));
    }
}

static bool is_only_an_echo(const struct tracker *tracker, const struct reply *reply)
{
    if (!reply->is_echo)
        return false;
    return reply->kind == REPLY_ECHO ||
           (!tracker->pending.saw_echo &&
            (tracker->echo == ECHO_PRESENT || tracker->state->health == HEALTH_LOOPBACK));
}

/* Stops waiting for the request that `match` answers. Through an echoing adapter a request comes
 * back twice, so an echo does not show that the unit's own reply has come. */
static void mark_answered(struct tracker *tracker, struct match match)
{
    if (!match.is_weak && (!match.is_echo || tracker->echo == ECHO_ABSENT))
        unanswered_drop_through(&tracker->unanswered, match.index);
}

static void on_late_reply(struct tracker *tracker, struct match match, bool fits_current,
                          struct observation *seen)
{
    const struct unanswered_request *earlier = &tracker->unanswered.requests[match.index];
    seen->kind = OBSERVED_LATE;
    track_warn(seen, fits_current || match.is_weak ? WARNING_MAYBE_LATE : WARNING_LATE)->command =
        earlier->command;
    if (fits_current) {
        tracker->pending.doubt_expires_at = earlier->expires_at;
        tracker->gap_starts_at = seen->record.time;
    }
    bool is_surely_late = !match.is_weak && (!fits_current || seen->reply->is_free_text) &&
                          (!match.is_echo || tracker->echo == ECHO_ABSENT);
    if (is_surely_late)
        track_note_late(tracker, earlier->command, earlier->sent_at, seen);
    else if (match.is_weak &&
             seen->record.time - earlier->sent_at > model_timeout(tracker->model, earlier->command))
        track_suspect_late(tracker, earlier->sent_at, seen->record.time);
    mark_answered(tracker, match);
}

/* The same request was repeated, so a reply to either try will do. The other may still come. */
static void on_reply_to_retry(struct tracker *tracker, struct match match, struct observation *seen)
{
    const struct unanswered_request *earlier = &tracker->unanswered.requests[match.index];
    usec sent_at = earlier->sent_at;
    usec expires_at = earlier->expires_at;
    bool was_given_up =
        tracker->exchange.sent_at - sent_at >= model_timeout(tracker->model, earlier->command);
    if (tracker->exchange.command->is_sync)
        tracker->unanswered.unknown_reply_until = LONG_AGO;
    mark_answered(tracker, match);
    track_leave_unanswered(tracker, expires_at);
    accept_answer(tracker, seen, sent_at);
    if (was_given_up)
        track_suspect_late(tracker, sent_at, seen->record.time);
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
    if (model->framing.is_binary)
        return framing_unwrap(&model->framing, WIRE_REPLY, frame).state != FRAME_SOUND;
    struct span payload = reply_payload(model, frame);
    struct span prefix = model->grammar.reply_prefix;
    for (size_t i = span_starts(payload, prefix, false) ? prefix.size : 0; i < payload.size; i++) {
        if (!byte_is_printable(payload.data[i]))
            return true;
    }
    return reply_is_cut(model, frame);
}

static void on_corrupt_reply(struct tracker *tracker, struct span frame, struct observation *seen)
{
    const struct command *command = tracker->exchange.command;
    bool is_sure = (command && command->is_tagged) || tracker->model->framing.is_binary;
    seen->kind = is_sure ? OBSERVED_CORRUPT : OBSERVED_CORRUPT_OR_UNASKED;
    track_warn(seen, reply_is_cut(tracker->model, frame) ? WARNING_CUT : WARNING_MALFORMED);
    seen->record.exchange = tracker->exchange.id;
    tracker->pending.saw_corrupt = true;
    /* Readable text may be an unasked message, with the reply still to come. On a new connection,
     * only asking again tells a greeting from a reply in another protocol. */
    if (seen->kind == OBSERVED_CORRUPT || is_garbage(tracker->model, frame) ||
        track_may_be_greeting(tracker, seen->record.time))
        tracker->pending.deadline =
            usec_min(tracker->pending.deadline, seen->record.time + CORRUPT_GRACE);
    tracker->gap_starts_at = seen->record.time;
}

/* Where replies have no tag, either of two different answers may be the true one. */
static void doubt_last_answer(struct tracker *tracker, struct span frame, struct observation *seen)
{
    const struct command *read = tracker->exchange.command;
    if (tracker->exchange.result != EXCHANGE_VALUES || read->is_tagged ||
        tracker->pending.is_for_other_unit)
        return;
    struct reply other;
    reply_decode(&other, tracker->model, read, frame_span(&tracker->pending.request), frame);
    if (other.kind != REPLY_VALUES || other.is_free_text || other.fields.count == 0)
        return;
    const struct field *field = &other.fields.items[0];
    if (field->has_value &&
        !value_is(state_value(tracker->state, field->control), field->value.text)) {
        state_update_failed(tracker->state, read, READING_CORRUPT, LONG_AGO);
        track_warn(seen, WARNING_SECOND_ANSWER);
    }
}

static void on_unasked(struct tracker *tracker, struct span frame, struct observation *seen)
{
    const struct model *model = tracker->model;
    if (model->control_count == 0 && tracker->exchange.id > tracker->exchanges_before_connection) {
        seen->kind = OBSERVED_FURTHER_LINE;
        return;
    }
    bool is_noise = model->control_count > 0 && is_garbage(model, frame);
    seen->kind = is_noise ? OBSERVED_NOISE : OBSERVED_UNASKED;
    if (framing_unwrap(&model->framing, WIRE_REPLY, frame).state == FRAME_BAD_CHECKSUM) {
        seen->kind = OBSERVED_CORRUPT;
        track_warn(seen, WARNING_MALFORMED);
        return;
    }
    tracker->state->tally.unasked++;
    /* A late echo of the probe, so an echo no longer shows that the unit has answered a write. */
    if (tracker->echo == ECHO_ABSENT && model->probe &&
        request_identify(model, reply_payload(model, frame), false, NULL) == model->probe)
        tracker->echo = ECHO_UNKNOWN;
    doubt_last_answer(tracker, frame, seen);
}

/* Nothing tells the reply to an unknown request from an unasked message. So the first frame ends
 * the exchange, but a refusal that follows it has the last word. */
static void on_reply_after_the_end(struct tracker *tracker, struct span frame,
                                   struct observation *seen)
{
    struct exchange *last = &tracker->exchange;
    if (last->result == EXCHANGE_ACK && seen->reply->kind == REPLY_REFUSAL &&
        seen->record.time < tracker->pending.deadline) {
        last->result = EXCHANGE_REFUSED;
        last->refusal = tracker->state->refusal = seen->reply->refusal;
        tracker->state->tally.refusals++;
        seen->kind = OBSERVED_ANSWER;
        seen->record.exchange = last->id;
        return;
    }
    if (last->result == EXCHANGE_SILENT && tracker->state->miss.symptom != SYMPTOM_LATE)
        track_note_late(tracker, NULL, last->sent_at, seen);
    on_unasked(tracker, frame, seen);
}

/* The frame that ended the exchange was an unasked message, and this is the reply. */
static void on_better_answer(struct tracker *tracker, struct match match, struct observation *seen)
{
    const struct exchange *last = &tracker->exchange;
    if (!match.is_found || !match.is_same_request || tracker->pending.is_for_other_unit) {
        seen->kind = OBSERVED_UNASKED;
        return;
    }
    seen->kind = OBSERVED_ANSWER;
    seen->command = last->command;
    seen->record.exchange = last->id;
    state_update_values(tracker->state, last->command, &seen->reply->fields,
                        tracker->unanswered.requests[match.index].sent_at, seen->record.time);
    mark_answered(tracker, match);
}

static void on_announcement(struct tracker *tracker, struct observation *seen)
{
    seen->kind = OBSERVED_ANNOUNCEMENT;
    tracker->state->tally.unasked++;
    if (seen->reply->fields.count == 0)
        track_warn(seen, reply_is_cut(tracker->model, seen->record.bytes) ? WARNING_CUT
                                                                          : WARNING_MALFORMED);
    state_update_announced(tracker->state, &seen->reply->fields, seen->record.time);
}

static void on_further_line(const struct tracker *tracker, struct observation *seen)
{
    seen->kind = OBSERVED_FURTHER_LINE;
    seen->record.exchange = tracker->exchange.id;
    seen->record.is_routine = tracker->pending.is_routine;
}

static void on_filler(struct tracker *tracker, struct span frame, struct observation *seen)
{
    struct span prompt = tracker->model->grammar.prompt;
    struct unwrapped unwrapped = framing_unwrap(&tracker->model->framing, WIRE_REPLY, frame);
    bool is_prompt = prompt.size > 0 && span_equal(unwrapped.payload, prompt);
    seen->kind = is_prompt             ? OBSERVED_PROMPT
                 : unwrapped.has_noise ? OBSERVED_STRAY_BYTES
                                       : OBSERVED_PADDING;
    seen->record.exchange = tracker->exchange.id;
    seen->record.is_routine = tracker->pending.is_routine && !unwrapped.has_noise;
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

static struct match match_earlier_request(const struct tracker *tracker, const struct reply *reply,
                                          struct span frame)
{
    const struct unanswered *list = &tracker->unanswered;
    bool counts_free_text =
        reply_is_answer(reply) ? reply->is_free_text : !tracker->has_stock_reply;
    struct match match = unanswered_match(list, tracker->model, frame,
                                          frame_span(&tracker->pending.request), counts_free_text);
    /* The list does not know of the unlisted codes that this unit is known to give. */
    size_t index = unanswered_position(list, tracker->exchange.command);
    if (!match.is_found && reply->kind == REPLY_VALUES && index < list->count &&
        reply_has_mismatch(reply))
        return (struct match){.is_found = true, .is_same_request = true, .index = index};
    return match;
}

/* Free text without a tag may have been an unasked frame, with the reply still to come. Not so
 * "%2INNM=PC", which names the command, nor "OKHall" from a unit whose own messages are listed. */
static bool may_be_unasked(const struct model *model, const struct command *read)
{
    const struct pattern *shape = &read->answers[0].shapes.items[0];
    bool is_marked = shape->prefix_size > 0 ||
                     (shape->tokens[0].bytes.size > 0 && model->announcement_count > 0);
    return !read->is_tagged && shape->tokens[0].kind != TOKEN_COMMAND && !is_marked;
}

static void classify_frame(struct tracker *tracker, const struct reply *reply, struct span frame,
                           struct observation *seen)
{
    const struct command *command = tracker->exchange.command;
    bool fits = reply_is_answer(reply);
    struct match match = match_earlier_request(tracker, reply, frame);
    if (!track_is_pending(tracker) && reply->kind == REPLY_VALUES) {
        on_better_answer(tracker, match, seen);
    } else if (!track_is_pending(tracker) && fits && !match.is_found) {
        on_reply_after_the_end(tracker, frame, seen);
    } else if (is_only_an_echo(tracker, reply)) {
        on_echo(tracker, seen);
    } else if (is_earlier_echo(tracker, reply, frame)) {
        seen->kind = OBSERVED_ECHO;
    } else if (fits && doubtful_until(tracker, reply) > LONG_AGO) {
        seen->kind = OBSERVED_UNSURE;
        track_warn(seen, WARNING_UNSURE);
        tracker->pending.doubt_expires_at = doubtful_until(tracker, reply);
        tracker->gap_starts_at = seen->record.time;
    } else if (fits && match.is_found && match.is_same_request && command &&
               command->is_repeatable) {
        on_reply_to_retry(tracker, match, seen);
    } else if (match.is_found) {
        on_late_reply(tracker, match, fits, seen);
    } else if (fits) {
        if (command && reply->is_free_text && may_be_unasked(tracker->model, command))
            track_leave_unanswered(tracker, tracker->pending.deadline);
        else if (command)
            unanswered_clear(&tracker->unanswered);
        accept_answer(tracker, seen, tracker->exchange.sent_at);
    } else if (reply->kind == REPLY_CORRUPT) {
        on_corrupt_reply(tracker, frame, seen);
    } else {
        on_unasked(tracker, frame, seen);
    }
    if (seen->kind == OBSERVED_EMPTY_ANSWER)
        peer_behaviour_note_reply(&tracker->peer, 0, seen->record.time);
    else if (fits && seen->kind != OBSERVED_ECHO)
        peer_behaviour_note_reply(&tracker->peer, tracker->exchange.id, seen->record.time);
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

/* Any bit of a byte with a parity error may be wrong, so its frame is shown and never decoded. */
static void on_parity_error(struct tracker *tracker, struct span frame, struct observation *seen)
{
    const struct model *model = tracker->model;
    seen->kind = OBSERVED_CORRUPT;
    track_warn(seen, WARNING_PARITY);
    tracker->gap_starts_at = seen->record.time;
    if (track_is_pending(tracker)) {
        seen->record.exchange = tracker->exchange.id;
        tracker->pending.saw_corrupt = true;
    }
    /* Without a good terminator, the rest may still come and pass for a whole value. */
    if (framing_marks_ends(&model->framing, WIRE_REPLY) &&
        (seen->record.parity_error_at == frame.size || reply_is_cut(model, frame)))
        tracker->unanswered.tail_until = seen->record.time + LATE_REPLY_TIMEOUT;
}

void track_reply(struct tracker *tracker, struct span frame, size_t error_at, usec now)
{
    struct observation seen;
    struct frame masked;
    struct frame whole;
    struct frame joined;
    LOCAL_LARGE(struct reply, reply);
    track_begin_frame(tracker, &seen, WIRE_REPLY, frame, error_at, &masked, now);
    if (error_at > 0) {
        on_parity_error(tracker, frame, &seen);
    } else if (track_collect_line(tracker, &frame, &joined)) {
        on_further_line(tracker, &seen);
    } else {
        frame = track_decode(tracker, frame, &whole, reply, &seen);
        if (reply->kind == REPLY_FILLER)
            on_filler(tracker, frame, &seen);
        else if (reply->kind == REPLY_ANNOUNCEMENT)
            on_announcement(tracker, &seen);
        else if (track_is_further_line(tracker, &seen))
            on_further_line(tracker, &seen);
        else
            classify_frame(tracker, reply, frame, &seen);
        follow_cut_frames(tracker, frame, now);
        track_follow_prompt(tracker, frame, &seen);
        memory_wipe(whole.data, whole.size);
    }
    track_note_stray(tracker, &seen);
    track_emit(tracker, &seen);
}
