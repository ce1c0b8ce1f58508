/* What the watcher makes of a frame that holds a byte with a parity error. Any of its bits may be
 * wrong, so it is shown and never decoded. */
#include "trace/watch.h"

void watch_flag_parity_error(struct watcher *watcher, struct record *record, size_t error_at)
{
    record->parity_error_at = error_at;
    buffer_add_item(&watcher->warning, "; ", "");
    buffer_printf(&watcher->warning, "parity error in byte %zu", error_at);
}

void watch_damaged_reply(struct watcher *watcher, struct span frame, size_t error_at, usec now)
{
    const struct model *model = watcher->model;
    struct frame masked;
    struct record record = record_event(RECORD_RECEIVED, now, "", "");
    record.is_masked = masker_apply(&watcher->masker, model, WIRE_REPLY, frame, &masked);
    record.bytes = frame_span(&masked);
    buffer_add_text(&watcher->meaning, "corrupt");
    watch_flag_parity_error(watcher, &record, error_at);
    buffer_add_text(&watcher->warning, "; not used");
    watcher->state->tally.corrupt++;
    watcher->gap_starts_at = now;
    if (watcher->exchange.result == EXCHANGE_PENDING) {
        record.exchange = watcher->exchange.id;
        watcher->pending.saw_corrupt = true;
    }
    /* Without a good terminator, the rest may still come and pass for a whole value. */
    if (framing_marks_ends(&model->framing, WIRE_REPLY) &&
        (error_at == frame.size || reply_is_cut(model, frame)))
        watcher->owed.tail_until = now + OWED_PATIENCE;
    watch_emit(watcher, record);
}
