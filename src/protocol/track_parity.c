/* What the tracker makes of a frame that holds a byte with a parity error. Any of its bits may be
 * wrong, so it is shown and never decoded. */
#include "protocol/tracker_internal.h"

void track_flag_parity_error(struct tracker *tracker, struct record *record, size_t error_at)
{
    record->parity_error_at = error_at;
    buffer_add_item(&tracker->warning, "; ", "");
    buffer_printf(&tracker->warning, "parity error in byte %zu", error_at);
}

void track_damaged_reply(struct tracker *tracker, struct span frame, size_t error_at, usec now)
{
    const struct model *model = tracker->model;
    struct frame masked;
    struct record record = record_event(RECORD_RECEIVED, now, "", "");
    record.is_masked = masker_apply(&tracker->masker, model, WIRE_REPLY, frame, &masked);
    record.bytes = frame_span(&masked);
    buffer_add_text(&tracker->meaning, "corrupt");
    track_flag_parity_error(tracker, &record, error_at);
    buffer_add_text(&tracker->warning, "; not used");
    tracker->state->tally.corrupt++;
    tracker->gap_starts_at = now;
    if (tracker->exchange.result == EXCHANGE_PENDING) {
        record.exchange = tracker->exchange.id;
        tracker->pending.saw_corrupt = true;
    }
    /* Without a good terminator, the rest may still come and pass for a whole value. */
    if (framing_marks_ends(&model->framing, WIRE_REPLY) &&
        (error_at == frame.size || reply_is_cut(model, frame)))
        tracker->unanswered.tail_until = now + LATE_REPLY_TIMEOUT;
    track_emit(tracker, record);
}
