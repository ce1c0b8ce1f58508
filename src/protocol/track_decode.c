/* Decodes a frame from the projector, allowing for what has been learnt of this unit's habits. */
#include "protocol/tracker_internal.h"

#include "model/other_codes.h"
#include "protocol/echo.h"

/* Without a model, whatever comes is a reply, but for an empty line and our own bytes. */
static void judge_for_unknown_device(struct tracker *tracker, struct reply *reply,
                                     struct span frame)
{
    struct pending_exchange *pending = &tracker->pending;
    struct span unechoed = span_after(frame_span(&tracker->last_request), pending->echoed_size);
    /* Where silence alone ends a frame, a lone 0D is data, and 06 is no start of an echo. */
    bool has_lines = framing_marks_ends(&tracker->model->framing, WIRE_REPLY);
    size_t blanks = 0;
    while (has_lines && blanks < frame.size && span_has(span_of("\r\n "), frame.data[blanks]))
        blanks++;
    bool is_verbatim =
        span_starts(unechoed, frame, false) &&
        (frame.size == unechoed.size || (has_lines && !reply_is_cut(tracker->model, frame)));
    reply->is_echo &= has_lines || is_verbatim;
    if (blanks == frame.size) {
        reply->kind = REPLY_FILLER;
    } else if (!tracker->model->grammar.echo_answers &&
               (is_verbatim || (reply->is_echo && !pending->saw_echo))) {
        reply->kind = REPLY_ECHO;
        reply->is_echo = true;
    } else if (reply->kind == REPLY_ECHO) {
        reply->kind = REPLY_ACK;
    }
    pending->echoed_size += is_verbatim ? frame.size : 0;
}

/* A code that the unit is known to give for this read is as sure a sign as a listed one. */
static bool repeats_unlisted_code(const struct state *state, const struct reply *reply)
{
    const struct field *field = &reply->fields.items[0];
    if (reply->kind != REPLY_VALUES || reply->fields.count == 0 || !field->value.mismatch)
        return false;
    const struct reading *reading = state_reading(state, field->control);
    return value_equal(&field->value, &reading->value) ||
           state_update_is_last_code(reading, &field->value);
}

/* "ERROR\r" passes for a power code that the model lacks, until another read gets it too. From then
 * on it answers nothing, until the unit gives a value that the model knows. */
static void reject_stock_reply(struct tracker *tracker, struct reply *reply)
{
    const struct command *probe = tracker->model->probe;
    if (reply->kind != REPLY_VALUES || reply->fields.count == 0 || !probe || probe->is_tagged ||
        !track_is_pending(tracker))
        return;
    if (!reply->is_free_text && !reply_has_mismatch(reply)) {
        tracker->has_stock_reply = false;
    } else if (state_update_is_last_code(state_reading(tracker->state, probe->control),
                                         &reply->fields.items[0].value)) {
        bool may_be_for_probe =
            tracker->exchange.command == probe ||
            unanswered_position(&tracker->unanswered, probe) < tracker->unanswered.count;
        tracker->has_stock_reply |= !may_be_for_probe;
        if (tracker->has_stock_reply)
            reply->kind = REPLY_CORRUPT;
    }
}

/* "Ready\r" may pass for a code that the model lacks, until "On\r" follows it. */
static bool replaces_doubted_code(const struct tracker *tracker, const struct reply *reply)
{
    const struct command *read = tracker->exchange.command;
    return read && reply->kind == REPLY_VALUES && !reply->is_free_text &&
           !reply_has_mismatch(reply) && tracker->exchange.result == EXCHANGE_VALUES &&
           !read->is_tagged && state_reading(tracker->state, read->control)->doubts > 0;
}

/* The refusal that stands for a cooling unit may come while it starts, too. */
static void restore_refusal(const struct tracker *tracker, struct reply *reply)
{
    const struct state *state = tracker->state;
    if (!reply->overruled_refusal || reply->fields.items[0].control != state->model->power ||
        state->switched_off_at > state->switched_on_at ||
        tracker->exchange.sent_at >= state_start_ends_at(state))
        return;
    reply->kind = REPLY_REFUSAL;
    reply->refusal = reply->overruled_refusal;
    reply->fields.count = 0;
}

/* Whether the frame is the unlisted code that an unanswered read is known to get. */
static bool is_known_earlier_code(const struct tracker *tracker, struct span frame)
{
    const struct unanswered *list = &tracker->unanswered;
    for (size_t i = 0; i < list->count; i++) {
        const struct unanswered_request *it = &list->requests[i];
        struct reply reply;
        reply_decode(&reply, tracker->model, it->command, frame_span(&it->request), frame);
        if (repeats_unlisted_code(tracker->state, &reply))
            return true;
    }
    return false;
}

/* Any code is a number too, so a read of a bare number may get an earlier read's unlisted code
 * instead. A sync read is sent just when that is likely. It is believed if its number is as it was,
 * or else if the earlier read is the probe, whose last answer was a listed one. */
static bool may_be_earlier_code(const struct tracker *tracker, const struct reply *reply,
                                struct span frame)
{
    const struct command *read = tracker->exchange.command;
    const struct unanswered *list = &tracker->unanswered;
    if (reply->kind != REPLY_VALUES || read->is_tagged || read->control->type != TYPE_NUMBER ||
        reply->fields.count == 0)
        return false;
    if (!read->is_sync)
        return is_known_earlier_code(tracker, frame);
    struct match match = unanswered_match(list, tracker->model, frame, span_of(""), true);
    const struct command *earlier = match.is_weak ? list->requests[match.index].command : NULL;
    const struct reading *last = state_reading(tracker->state, read->control);
    if (!earlier || last->has_value)
        return earlier && !value_equal(&last->value, &reply->fields.items[0].value);
    return earlier != tracker->model->probe ||
           !state_reading(tracker->state, earlier->control)->has_value;
}

static void decode_reply(struct tracker *tracker, struct reply *reply, struct span frame)
{
    const struct model *model = tracker->model;
    const struct command *command = tracker->exchange.command;
    struct span request = frame_span(&tracker->pending.request);
    struct span padding = model->grammar.padding;
    bool is_padded = padding.size > 0 && span_starts(frame, padding, false);
    reply_decode(reply, model, command, request, frame);
    /* Free text may start with the bytes that some units pad their values with. They are taken off
     * only if this unit pads its other values too. */
    if (reply->kind == REPLY_VALUES && !reply->is_free_text)
        tracker->pads_values = is_padded;
    else if (reply->kind == REPLY_VALUES && is_padded && tracker->pads_values)
        reply_decode(reply, model, command, request, span_after(frame, padding.size));
    struct values unit = state_last_values(tracker->state);
    other_codes_apply_to_fields(&reply->fields, WIRE_REPLY, &unit);
    if (repeats_unlisted_code(tracker->state, reply))
        reply->is_free_text = false;
    reply->is_free_text |= may_be_earlier_code(tracker, reply, frame);
    reject_stock_reply(tracker, reply);
    restore_refusal(tracker, reply);
    if (reply->kind == REPLY_ANNOUNCEMENT)
        return;
    if (!model->probe)
        judge_for_unknown_device(tracker, reply, frame);
    bool is_filler = reply->kind == REPLY_FILLER || reply_is_filler(model, frame);
    bool follows_unknown_request =
        !command && tracker->exchange.id > tracker->exchanges_before_connection;
    if (is_filler && (!track_is_pending(tracker) || tracker->pending.owes_prompt)) {
        reply->kind = REPLY_FILLER;
    } else if (!track_is_pending(tracker) && !replaces_doubted_code(tracker, reply)) {
        reply->kind =
            follows_unknown_request && reply_is_answer(reply) ? reply->kind : REPLY_UNRELATED;
        reply->is_echo = false;
    }
}

/* Some units send no terminator, where their model allows that. Silence then ends a reply. Once a
 * unit has been seen to send one, a frame without it was cut short. */
static struct frame completed(struct tracker *tracker, struct span frame)
{
    const struct model *model = tracker->model;
    struct frame whole;
    frame_set(&whole, frame);
    if (!model->framing.may_lack_reply_end || tracker->reply_ends == ENDS_PRESENT)
        return whole;
    struct frame ended = framing_complete(&model->framing, frame);
    LOCAL_LARGE(struct reply, reply);
    reply_decode(reply, model, tracker->exchange.command, frame_span(&tracker->pending.request),
                 frame_span(&ended));
    if (reply->kind == REPLY_VALUES && !reply->is_free_text)
        tracker->reply_ends = ended.size > frame.size ? ENDS_ABSENT : ENDS_PRESENT;
    else if (reply_payload(model, frame).size == 0)
        tracker->reply_ends = ENDS_UNKNOWN;
    /* A power code that the model lacks proves no habit, but must not pass for a dead line. */
    bool is_unlisted_probe = tracker->exchange.command == model->probe && reply_has_mismatch(reply);
    return tracker->reply_ends == ENDS_ABSENT || is_unlisted_probe ? ended : whole;
}

static struct span without_joined_echo(struct tracker *tracker, struct span frame,
                                       struct observation *seen)
{
    struct pending_exchange *pending = &tracker->pending;
    if (!track_is_pending(tracker) || pending->saw_echo)
        return frame;
    struct span rest =
        echo_split_off(tracker->model, tracker->exchange.command, frame_span(&pending->request),
                       frame, tracker->echo == ECHO_PRESENT);
    pending->saw_echo = seen->has_joined_echo = rest.size < frame.size;
    return rest;
}

struct span track_decode(struct tracker *tracker, struct span frame, struct frame *whole,
                         struct reply *reply, struct observation *seen)
{
    *whole = completed(tracker, frame);
    frame = without_joined_echo(tracker, frame_span(whole), seen);
    decode_reply(tracker, reply, frame);
    seen->reply = reply;
    return frame;
}
