/* What the tracker makes of a request. */
#include "protocol/tracker_internal.h"

#include "model/request.h"
#include "protocol/state_update.h"

/* The time-out runs until a reply of this size has crossed the wire. */
enum {
    USUAL_REPLY_SIZE = 32
};

static void next_warning(struct tracker *tracker)
{
    buffer_add_item(&tracker->warning, "; ", "");
}

static void add_duration(struct buffer *out, usec duration)
{
    /* Rounded down, so that a gap that is too short never reads as long enough. */
    usec tenths = usec_max(duration, 0) / (MILLISECOND / 10);
    if (tenths < 10)
        buffer_printf(out, "0.%ld ms", (long)tenths);
    else
        buffer_printf(out, "%ld ms", (long)(tenths / 10));
}

static void warn_of_timing(struct tracker *tracker, usec now)
{
    usec gap = tracker->model->timing.gap;
    if (tracker->model->control_count == 0)
        return;
    if (tracker->exchange.result == EXCHANGE_PENDING) {
        next_warning(tracker);
        buffer_add_text(&tracker->warning, "sent before the reply to the last request, ");
        add_duration(&tracker->warning, now - tracker->exchange.sent_at);
        buffer_add_text(&tracker->warning, " after it");
    } else if (gap > 0 && now - tracker->gap_starts_at < gap) {
        next_warning(tracker);
        buffer_add_text(&tracker->warning, "gap too short: ");
        add_duration(&tracker->warning, now - tracker->gap_starts_at);
        buffer_printf(&tracker->warning, ", needs %ld ms", usec_to_ms(gap));
    }
}

static void warn_of_state(struct tracker *tracker, const struct command *command, bool switches_on,
                          usec now)
{
    const struct state *state = tracker->state;
    const struct control *control = command->control;
    bool is_write = command->kind == COMMAND_WRITE;
    const struct condition *needs = is_write ? &control->needs : &control->read_needs;
    struct values values = state_values(state);
    struct buffer reason = {0};
    if (is_write && control == tracker->model->power)
        state_explain_lockout(&reason, state, switches_on, now);
    else if (condition_judge(needs, &values) == TRUTH_NO)
        condition_explain(&reason, needs, &values);
    else if (is_write && needs->count > 0 && state_power(state) == POWER_UNKNOWN &&
             state->is_starting && now < state->switched_on_at + tracker->model->timing.warm_up)
        buffer_printf(&reason, "the projector is %s", power_phrase(POWER_WARMING));
    if (reason.size > 0) {
        next_warning(tracker);
        buffer_printf(&tracker->warning, "will not work now: %s", buffer_text(&reason));
    }
    buffer_free(&reason);
}

static void begin_exchange(struct tracker *tracker, const struct command *command,
                           struct span frame, usec now)
{
    const struct model *model = tracker->model;
    tracker->exchange = (struct exchange){
        .id = tracker->exchange.id + 1,
        .command = command,
        .result = EXCHANGE_PENDING,
        .sent_at = now,
    };
    tracker->pending = (struct pending){
        .deadline = now + model_timeout(model, command) +
                    line_duration(&model->line, frame.size + USUAL_REPLY_SIZE),
        .doubt_expires_at = LONG_AGO,
        .frame_size = frame.size,
    };
    frame_set(&tracker->pending.request, request_payload(model, frame));
    tracker->state->tally.requests++;
}

static void follow_write(struct tracker *tracker, const struct command *command, usec now)
{
    learn_write_sent(tracker->state, command);
    if (!command || command->acks.count > 0)
        return;
    track_end_exchange(tracker, EXCHANGE_NO_REPLY_DUE, now);
    tracker->gap_starts_at = now;
    if (tracker->state->health == HEALTH_OK)
        learn_write_received(tracker->state, command, tracker->pending.switches_on, now);
}

/* The LF of a CR LF that came apart is a mistake of the last request, not a new one. */
static bool is_trailing_lf(const struct tracker *tracker, struct span frame)
{
    return tracker->exchange.id > 0 && framing_is_tail(&tracker->model->framing, frame);
}

/* The command that `frame` is, or NULL. Warns of a mistake in it. */
static const struct command *identify(struct tracker *tracker, struct span frame,
                                      const struct record *record, struct fields *fields)
{
    const struct model *model = tracker->model;
    const struct command *command = request_decode(model, frame, fields);
    /* A secret of the wrong shape looks right once masked, so it cannot be told from the mask. */
    mistake_cache_describe(
        &tracker->memo, &tracker->warning, model, record->bytes,
        command || !record->is_masked ? command : request_decode(model, record->bytes, NULL));
    if (!command && record->is_masked && tracker->warning.size == 0)
        buffer_add_text(&tracker->warning, "the password holds characters that it cannot have");
    return command;
}

void track_request(struct tracker *tracker, struct span frame, size_t error_at, bool may_be_poll,
                   usec now)
{
    const struct model *model = tracker->model;
    struct frame masked;
    struct fields fields;
    struct record record = record_event(RECORD_SENT, now, "", "");
    record.is_masked = masker_apply(&tracker->masker, model, WIRE_REQUEST, frame, &masked);
    record.bytes = frame_span(&masked);
    const struct command *command = NULL;
    fields.count = 0;
    if (error_at > 0)
        track_flag_parity_error(tracker, &record, error_at);
    else
        command = identify(tracker, frame, &record, &fields);
    if (is_trailing_lf(tracker, frame)) {
        record.exchange = tracker->exchange.id;
        track_emit(tracker, record);
        return;
    }
    bool switches_on = fields.count > 0 && value_is(&fields.items[0].value, "on");
    warn_of_timing(tracker, now);
    if (command) {
        request_describe(&tracker->meaning, command, &fields);
        warn_of_state(tracker, command, switches_on, now);
    }
    if (tracker->exchange.result == EXCHANGE_PENDING)
        track_give_up(tracker, EXCHANGE_CUT_OFF, now);

    bool is_read = command && command->kind == COMMAND_READ;
    begin_exchange(tracker, command, frame, now);
    tracker->pending.switches_on = switches_on;
    tracker->pending.is_routine = record.is_routine = may_be_poll && is_read;
    record.exchange = tracker->exchange.id;
    if (!is_read)
        follow_write(tracker, command, now);
    track_emit(tracker, record);
}
