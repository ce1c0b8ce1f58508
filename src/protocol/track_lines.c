/* Replies of several lines, and the prompt that closes a reply. */
#include "protocol/tracker_internal.h"

#define PROMPT_WAIT (300 * MILLISECOND)

static size_t count_line_ends(struct span bytes)
{
    size_t count = 0;
    for (size_t i = 0; i < bytes.size; i++)
        count += bytes.data[i] == '\r';
    return count;
}

bool track_collect_line(struct tracker *tracker, struct span *frame, struct frame *joined)
{
    const struct model *model = tracker->model;
    const struct command *read = tracker->exchange.command;
    struct frame *lines = &tracker->pending.lines;
    if (!track_is_pending(tracker) || !read || read->kind != COMMAND_READ ||
        model->framing.is_binary)
        return false;
    const struct pattern *shape = &read->answers[0].shapes.items[0];
    size_t due = 0;
    for (size_t i = 0; i < shape->count; i++)
        due += count_line_ends(shape->tokens[i].bytes);
    if (due == 0 || reply_is_filler(model, *frame) || reply_is_cut(model, *frame))
        return false;
    struct span line = reply_payload(model, *frame);
    struct span request = frame_span(&tracker->pending.request);
    LOCAL_LARGE(struct reply, alone);
    reply_decode(alone, model, read, request, *frame);
    if (alone->kind == REPLY_REFUSAL || alone->kind == REPLY_ANNOUNCEMENT || alone->is_echo ||
        (lines->size == 0 &&
         !span_starts(line, pattern_lead(shape, request), model->grammar.any_case)))
        return false;
    frame_add(lines, line);
    if (count_line_ends(frame_span(lines)) < due && lines->size < FRAME_MAX) {
        frame_add(lines, span_of("\r"));
        return true;
    }
    *joined = framing_wrap(&model->framing, WIRE_REPLY, frame_span(lines));
    *frame = frame_span(joined);
    lines->size = 0;
    return false;
}

bool track_is_further_line(const struct tracker *tracker, const struct observation *seen)
{
    return tracker->pending.has_open_reply && seen->record.time < tracker->prompt_due_by &&
           seen->reply->kind != REPLY_REFUSAL &&
           evidence_is_readable(reply_payload(tracker->model, seen->record.bytes));
}

/* A unit prints its prompt after each message, asked for or not. So in "EVT=7\r$" the prompt
 * acknowledges nothing, and the next request waits for it. */
void track_follow_prompt(struct tracker *tracker, struct span frame, const struct observation *seen)
{
    const struct model *model = tracker->model;
    struct pending_exchange *pending = &tracker->pending;
    usec now = seen->record.time;
    if (model->grammar.prompt.size == 0 || seen->kind == OBSERVED_ECHO)
        return;
    if (span_equal(reply_payload(model, frame), model->grammar.prompt)) {
        pending->owes_prompt = pending->has_open_reply = false;
        pending->lines.size = 0;
        tracker->prompt_due_by = LONG_AGO;
    } else if (!reply_is_filler(model, frame)) {
        pending->owes_prompt = true;
        pending->has_open_reply |= seen->kind == OBSERVED_ANSWER;
        tracker->has_just_announced = seen->kind == OBSERVED_ANNOUNCEMENT;
        /* Endless messages must not keep the next request from going out. */
        if (tracker->prompt_due_by <= now || (pending->has_open_reply && now < pending->deadline))
            tracker->prompt_due_by = now + PROMPT_WAIT;
    }
}
