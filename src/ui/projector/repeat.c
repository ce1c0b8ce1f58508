#include "ui/projector/repeat.h"

#include <stdlib.h>
#include <string.h>

#include "commands/common/job.h"
#include "ui/projector/projector.h"
#include "ui/shell/services.h"

void repeat_start(struct ui_projector *projector, struct span frame, usec interval)
{
    repeat_end(projector, "");
    projector->repeat = (struct repeat){
        .is_on = true, .order = order_raw(frame), .interval = interval, .due_at = clock_now()};
    repeat_advance(projector);
}

static void add_count(struct buffer *list, size_t count, const char *kind)
{
    if (count > 0)
        buffer_printf(list, "%s%zu %s", list->size > 0 ? ", " : "", count, kind);
}

void repeat_add_counts(struct buffer *out, const struct repeat *repeat)
{
    LOCAL_BUFFER(kinds);
    add_count(&kinds, repeat->refused, "refused");
    add_count(&kinds, repeat->suspect, "suspect");
    add_count(&kinds, repeat->unlike, "unlike the first");
    buffer_printf(out, "%zu sent, %zu answered", repeat->sent, repeat->answered);
    if (kinds.size > 0)
        buffer_printf(out, " (%s)", buffer_text(&kinds));
    buffer_printf(out, ", %zu lost", repeat->lost);
    if (repeat->garbled > 0)
        buffer_printf(out, " (%zu garbled)", repeat->garbled);
    if (repeat->sent > repeat->answered + repeat->lost)
        buffer_printf(out, ", %zu with no reply awaited",
                      repeat->sent - repeat->answered - repeat->lost);
}

/* In ms, of the answer with that place among all, the quickest being 1. */
static size_t round_trip_at(const struct repeat *repeat, size_t place)
{
    size_t ms = 0;
    for (size_t seen = repeat->round_trips[0]; seen < place; seen += repeat->round_trips[ms])
        ms++;
    return ms;
}

/* Through the feed, so that the capture has it too. */
static void tell(struct ui_projector *projector, struct buffer *text)
{
    feed_post_text(projector->connection->feed, RECORD_NOTICE, buffer_text(text));
    shell_keep_for_exit(projector->shell, buffer_text(text));
    buffer_clear(text);
}

void repeat_end(struct ui_projector *projector, const char *reason)
{
    struct repeat *repeat = &projector->repeat;
    LOCAL_BUFFER(text);
    if (!repeat->is_on)
        return;
    if (repeat->open_id)
        session_cancel(projector->connection->session, repeat->open_id);
    /* Its result would come too late to be counted. */
    if (repeat->open_id && repeat->exchange)
        repeat->sent++;
    if (repeat->sent > 0) {
        buffer_add_text(&text, "repeated ");
        framing_add_bytes(&text, &projector->connection->model->framing,
                          frame_span(&repeat->order.raw));
        buffer_add_text(&text, ": ");
        repeat_add_counts(&text, repeat);
        tell(projector, &text);
    }
    if (repeat->answered > 0) {
        buffer_printf(&text, "round trip: best %zu ms, median %zu ms, worst %zu ms",
                      round_trip_at(repeat, 1), round_trip_at(repeat, repeat->answered / 2 + 1),
                      round_trip_at(repeat, repeat->answered));
        tell(projector, &text);
    }
    if (*reason) {
        buffer_printf(&text, "the repeat has stopped: %s", reason);
        tell(projector, &text);
    }
    free(repeat->round_trips);
    *repeat = (struct repeat){0};
    shell_redraw(projector->shell);
}

bool repeat_stop(struct ui_projector *projector)
{
    struct repeat *repeat = &projector->repeat;
    if (!repeat->is_on)
        return false;
    repeat->is_stopping = true;
    if (!repeat->open_id)
        repeat_end(projector, "");
    else if (!repeat->exchange)
        session_cancel(projector->connection->session, repeat->open_id);
    return true;
}

usec repeat_deadline(const struct repeat *repeat)
{
    return repeat->is_on && !repeat->open_id ? repeat->due_at : NEVER;
}

void repeat_advance(struct ui_projector *projector)
{
    struct repeat *repeat = &projector->repeat;
    usec now = clock_now();
    if (now < repeat_deadline(repeat))
        return;
    /* After a slow reply it goes on from now, and does not hurry to catch up. */
    repeat->due_at = now + repeat->interval;
    repeat->exchange = 0;
    repeat->round_trip = NO_ROUND_TRIP;
    repeat->open_id = session_submit(projector->connection->session, &repeat->order);
}

void repeat_take_record(struct ui_projector *projector, const struct record *record)
{
    struct repeat *repeat = &projector->repeat;
    if (repeat->open_id && record->kind == RECORD_SENT && !record->is_routine &&
        span_find(frame_span(&repeat->order.raw), record->bytes, false) != SPAN_NOT_FOUND)
        repeat->exchange = record->exchange;
    if (record->exchange == repeat->exchange && record->round_trip != NO_ROUND_TRIP) {
        repeat->round_trip = record->round_trip;
        repeat->is_suspect = *record->warning != '\0';
        frame_set(&repeat->reply, record->bytes);
    }
    /* What is at the other end may be another unit when the link is back. */
    if (record->kind == RECORD_LINK_DOWN && repeat->is_on && !repeat->open_id)
        repeat_end(projector, "the link went down");
}

static void count_round_trip(struct repeat *repeat, usec round_trip)
{
    size_t ms = (size_t)usec_to_ms(round_trip);
    size_t old_count = repeat->round_trip_count;
    if (ms >= old_count) {
        repeat->round_trip_count = ms + 1;
        repeat->round_trips = xreallocarray(repeat->round_trips, ms + 1, sizeof(size_t));
        memset(repeat->round_trips + old_count, 0, (ms + 1 - old_count) * sizeof(size_t));
    }
    repeat->round_trips[ms]++;
    repeat->answered++;
}

static void count_answer(struct repeat *repeat, enum outcome outcome)
{
    count_round_trip(repeat, repeat->round_trip);
    if (outcome == OUTCOME_REFUSED)
        repeat->refused++;
    else if (repeat->is_suspect)
        repeat->suspect++;
    else if (repeat->first_reply.size == 0)
        repeat->first_reply = repeat->reply;
    else if (!span_equal(frame_span(&repeat->first_reply), frame_span(&repeat->reply)))
        repeat->unlike++;
}

static void count(struct repeat *repeat, const struct order_result *result)
{
    repeat->sent++;
    repeat->garbled += result->cause.kind == BECAUSE_CORRUPT_REPLY;
    if (result->outcome == OUTCOME_NO_ANSWER)
        repeat->lost += result->cause.kind != BECAUSE_CANCELLED;
    else if (repeat->round_trip != NO_ROUND_TRIP)
        count_answer(repeat, result->outcome);
}

static void on_answer(const struct dialog *question)
{
    struct ui_projector *projector = question->context;
    struct repeat *repeat = &projector->repeat;
    if (!question->is_accepted) {
        shell_say(projector->shell, "Nothing more was sent.");
        repeat_end(projector, "");
    } else if (repeat->due_at == NEVER) {
        repeat->order.is_agreed = true;
        repeat->due_at = clock_now();
    }
}

static void ask_about_danger(struct ui_projector *projector, const struct control *danger)
{
    LOCAL_BUFFER(question);
    job_danger_question(&question, danger);
    buffer_printf(&question, "\nIt would be sent every %ld ms, until you stop it.",
                  usec_to_ms(projector->repeat.interval));
    dialog_open(projector->shell, DIALOG_QUESTION, "Are you sure?", buffer_text(&question),
                on_answer, projector);
    projector->repeat.due_at = NEVER;
}

bool repeat_take_result(struct ui_projector *projector, const struct order_result *result)
{
    struct repeat *repeat = &projector->repeat;
    if (!repeat->open_id || result->id != repeat->open_id)
        return false;
    repeat->open_id = 0;
    shell_redraw(projector->shell);
    bool needs_agreement = result->outcome == OUTCOME_NEEDS_AGREEMENT;
    bool went_out = !needs_agreement && result->outcome != OUTCOME_NOT_SENT &&
                    result->outcome != OUTCOME_FORBIDDEN;
    if (went_out)
        count(repeat, result);
    if (repeat->is_stopping)
        repeat_end(projector, "");
    else if (needs_agreement)
        ask_about_danger(projector, result->control);
    else if (!went_out || result->cause.kind == BECAUSE_LINK_DOWN)
        repeat_end(projector, result->reason);
    return true;
}
