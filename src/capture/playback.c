#include "capture/playback.h"

#include <time.h>

#include "base/text.h"
#include "output/trace_text.h"

/* A frame has the time of its start but is written at its end, so it may be older than the line
 * before it. If it is older by more than this, the clock was set back. */
#define MAX_FRAME_DURATION (60 * SECOND)
#define CLOCK_JITTER (5 * MILLISECOND)

struct playback {
    const struct playback_listener *listener;
    struct capture_reader *reader;
    struct capture_models *models;
    const struct model *model;
    struct tracker *tracker; /* NULL until the first record after a header */
    uint64_t earlier_exchanges;
    usec latest;
    usec latest_frame[2];         /* by enum wire_side */
    struct error pending_warning; /* about a line before the first record; or empty */
};

bool playback_feed_tracker(struct tracker *tracker, const struct record *record)
{
    static const enum link_event_kind events[] = {
        [RECORD_SETUP_SENT] = LINK_SETUP_SENT,
        [RECORD_SETUP_RECEIVED] = LINK_SETUP_RECEIVED,
        [RECORD_LINK_UP] = LINK_UP,
        [RECORD_LINK_CLOSED] = LINK_CLOSED,
        [RECORD_LINK_DOWN] = LINK_DOWN,
        [RECORD_NOTICE] = LINK_WARNING,
    };
    if (record->kind == RECORD_SENT || record->kind == RECORD_RECEIVED) {
        tracker_record(tracker, record);
        return true;
    }
    tracker_tick(tracker, record->time + (record->kind == RECORD_TIMEOUT ? CLOCK_JITTER : 0));
    if (record->kind == RECORD_NOTE || (record->kind == RECORD_NOTICE && !*record->warning))
        return false;
    struct link_event event = {
        .kind = events[record->kind],
        .time = record->time,
        .bytes = record->bytes,
        .problem = record->kind == RECORD_LINK_DOWN ? LINK_UNREACHABLE : LINK_PROBLEM_NONE,
        .text = *record->warning ? record->warning : record->meaning,
    };
    if (record->kind != RECORD_TIMEOUT)
        tracker_link_event(tracker, &event);
    return true;
}

static void emit_record(void *context, const struct record *record)
{
    const struct playback *playback = context;
    struct record renumbered = *record;
    renumbered.exchange += record->exchange > 0 ? playback->earlier_exchanges : 0;
    playback->listener->record(playback->listener->context, &renumbered, playback->tracker);
}

static void play_record(struct playback *playback, struct record record)
{
    if (!playback_feed_tracker(playback->tracker, &record))
        emit_record(playback, &record);
}

static void end_tracker(struct playback *playback)
{
    if (playback->tracker)
        playback->earlier_exchanges += tracker_exchange(playback->tracker)->id;
    tracker_free(playback->tracker);
    playback->tracker = NULL;
}

/* The trace shows times of day alone, so each tracker starts with a notice of the date. */
static void begin_tracker(struct playback *playback, usec time, const char *warning)
{
    const char *link = playback->reader->header.link;
    struct tm local = clock_local(time);
    char date[32];
    char text[640];
    end_tracker(playback);
    playback->tracker = trace_tracker_new(playback->model, emit_record, playback);
    playback->latest = time;
    playback->latest_frame[WIRE_REQUEST] = playback->latest_frame[WIRE_REPLY] = LONG_AGO;
    playback->listener->begin(playback->listener->context, playback->tracker);
    strftime(date, sizeof date, "%Y-%m-%d %Z", &local);
    text_format(text, sizeof text, "%s: %s%s%s", date, playback->model->id, *link ? " on " : "",
                link);
    play_record(playback, record_event(RECORD_NOTICE, time, text, ""));
    if (*warning)
        play_record(playback, record_event(RECORD_NOTICE, time, "", warning));
}

static void restart_if_clock_went_back(struct playback *playback, const struct record *record)
{
    bool is_frame = record->kind == RECORD_SENT || record->kind == RECORD_RECEIVED;
    usec *latest_frame =
        &playback->latest_frame[record->kind == RECORD_SENT ? WIRE_REQUEST : WIRE_REPLY];
    if (record->time < playback->latest - MAX_FRAME_DURATION ||
        (is_frame && record->time < *latest_frame - CLOCK_JITTER)) {
        char warning[128];
        text_format(warning, sizeof warning,
                    "the clock goes back by %.3f s here, so what came before is set aside",
                    (double)(playback->latest - record->time) / (double)SECOND);
        begin_tracker(playback, record->time, warning);
    }
    playback->latest = usec_max(playback->latest, record->time);
    if (is_frame)
        *latest_frame = record->time;
}

static bool take_header(struct playback *playback, struct error *error)
{
    end_tracker(playback);
    const struct capture_reader *reader = playback->reader;
    playback->model = capture_models_find(playback->models, &reader->header, error);
    return playback->model || error_locate(error, reader->name, reader->found_line);
}

static bool take_record(struct playback *playback, struct error *error)
{
    const struct record *record = &playback->reader->line.record;
    /* An excerpt has no header, which will do when the user names the model. */
    if (!playback->model && !take_header(playback, error))
        return false;
    if (!playback->tracker) {
        begin_tracker(playback, record->time, playback->pending_warning.message);
        *playback->pending_warning.message = '\0';
    }
    restart_if_clock_went_back(playback, record);
    play_record(playback, *record);
    return true;
}

static void report_skipped_line(struct playback *playback, bool is_bad, const struct error *error)
{
    if (is_bad && playback->listener->bad_line)
        playback->listener->bad_line(playback->listener->context, error);
    if (playback->tracker)
        play_record(playback, record_event(RECORD_NOTICE, playback->latest, "", error->message));
    else if (!*playback->pending_warning.message)
        playback->pending_warning = *error;
}

bool playback_run(struct capture_models *models, const struct playback_listener *listener,
                  struct error *error)
{
    struct capture_reader *reader = capture_reader_open(
        models->capture_path, listener->wait_for_input, listener->context, error);
    if (!reader)
        return false;
    struct playback playback = {.listener = listener, .reader = reader, .models = models};
    bool ok = true;
    for (enum capture_found found;
         ok && (found = capture_reader_next(reader, error)) != CAPTURE_END;) {
        if (found == CAPTURE_FAILURE)
            ok = false;
        else if (found == CAPTURE_HEADER)
            ok = take_header(&playback, error);
        else if (found == CAPTURE_RECORD)
            ok = take_record(&playback, error);
        else
            report_skipped_line(&playback, found == CAPTURE_BAD_LINE, error);
    }
    tracker_free(playback.tracker);
    capture_reader_close(reader);
    return ok;
}
