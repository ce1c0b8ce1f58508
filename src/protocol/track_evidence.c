/* Keeps what came instead of an answer, and how late replies come. */
#include "protocol/tracker_internal.h"

/* A reply that is later than this says little about the next one. */
#define MAX_LEARNT_DELAY (8 * SECOND)

enum {
    ANSWERS_TO_FORGET_LATENESS = 50
};

static usec with_margin(usec delay)
{
    return delay + delay / 2;
}

usec track_timeout(const struct tracker *tracker, const struct command *command)
{
    return usec_max(model_timeout(tracker->model, command) + tracker->state->extra_wait,
                    with_margin(tracker->suspected_delay));
}

static struct evidence evidence_of(const struct tracker *tracker, enum symptom symptom,
                                   struct span reply)
{
    struct evidence evidence = {
        .symptom = symptom, .command = tracker->exchange.command, .request = tracker->last_request};
    frame_set(&evidence.reply, reply);
    return evidence;
}

bool track_may_be_greeting(const struct tracker *tracker, usec now)
{
    /* A login has waited for the model's own greeting, so any other has come before the request. */
    uint64_t first_requests = tracker->model->greeting.size == 0;
    return tracker->peer.replies == 0 &&
           tracker->exchange.id <= tracker->exchanges_before_connection + first_requests &&
           now < tracker->connected_at + GREETING_WAIT;
}

void track_note_answer(struct tracker *tracker, const struct observation *seen)
{
    struct state *state = tracker->state;
    tracker->last_answer = evidence_of(tracker, SYMPTOM_STOPPED, seen->record.bytes);
    tracker->unanswering_text.size = 0;
    if (state->miss.symptom == SYMPTOM_HANG_UP || state->miss.symptom == SYMPTOM_GREETING)
        state->miss.symptom = SYMPTOM_NONE;
    bool is_prompt =
        seen->record.round_trip <= model_timeout(tracker->model, tracker->exchange.command);
    if (tracker->suspected_delay > 0 && !is_prompt)
        track_note_late(tracker, tracker->exchange.command, tracker->exchange.sent_at, seen);
    /* An answer right behind a frame that may have been late does not clear that suspicion. */
    if (!is_prompt || tracker->late_reply_at <= tracker->exchange.sent_at)
        tracker->suspected_delay = 0;
    tracker->prompt_answers = is_prompt ? tracker->prompt_answers + 1 : 0;
    if (tracker->prompt_answers >= ANSWERS_TO_FORGET_LATENESS)
        state->extra_wait = 0;
}

/* If the unit is slow, it is still busy with the retry, and more retries would pile up behind that.
 * If it is not, the next answer comes at once, and the longer time-out costs nothing. */
void track_suspect_late(struct tracker *tracker, usec sent_at, usec now)
{
    tracker->suspected_delay = now - sent_at <= MAX_LEARNT_DELAY ? now - sent_at : 0;
    tracker->late_reply_at = now;
}

/* A unit answers in order, so the wait for one reply starts when the one before it has come. */
void track_note_late(struct tracker *tracker, const struct command *command, usec sent_at,
                     const struct observation *seen)
{
    struct state *state = tracker->state;
    usec now = seen->record.time;
    struct evidence late = {
        .symptom = SYMPTOM_LATE,
        .command = command,
        .delay =
            usec_max(now - usec_max(sent_at, tracker->late_reply_at), tracker->suspected_delay),
        .timeout = model_timeout(tracker->model, command),
    };
    if (now - sent_at <= late.timeout)
        return;
    tracker->late_reply_at = now;
    if (late.delay > late.timeout + state->extra_wait) {
        frame_set(&late.reply, seen->record.bytes);
        state->late = late;
        tracker->prompt_answers = 0;
        if (late.delay <= MAX_LEARNT_DELAY)
            state->extra_wait = with_margin(late.delay) - late.timeout;
    }
    if (state->late.symptom == SYMPTOM_LATE)
        state->miss = tracker->pending.heard = state->late;
    if (track_is_pending(tracker))
        tracker->pending.deadline = usec_max(
            tracker->pending.deadline, now + track_timeout(tracker, tracker->exchange.command));
}

static enum symptom symptom_of(const struct tracker *tracker, const struct observation *seen)
{
    const struct model *model = tracker->model;
    struct span frame = seen->record.bytes;
    struct reply other;
    if (seen->kind == OBSERVED_ECHO)
        return SYMPTOM_ECHO;
    if (seen->record.parity_error_at > 0)
        return SYMPTOM_UNREADABLE;
    enum frame_state state = framing_unwrap(&model->framing, WIRE_REPLY, frame).state;
    if (model->framing.is_binary && state == FRAME_SOUND)
        return reply_identify(&other, model, frame) ? SYMPTOM_NONE : SYMPTOM_OTHER_TEXT;
    /* A bridge's greeting may hold a byte that starts a binary frame. */
    if (!evidence_is_readable(reply_payload(model, frame)))
        return model->framing.is_binary && state != FRAME_JUNK ? SYMPTOM_DAMAGED
                                                               : SYMPTOM_UNREADABLE;
    if (track_is_pending(tracker) &&
        evidence_lacks_only_end(model, tracker->exchange.command,
                                frame_span(&tracker->pending.request), frame))
        return SYMPTOM_NO_TERMINATOR;
    if (reply_identify(&other, model, frame))
        return SYMPTOM_NONE;
    return track_may_be_greeting(tracker, seen->record.time) ? SYMPTOM_GREETING
                                                             : SYMPTOM_OTHER_TEXT;
}

static bool answers_nothing(enum observation_kind kind)
{
    return kind == OBSERVED_ECHO || kind == OBSERVED_CORRUPT ||
           kind == OBSERVED_CORRUPT_OR_UNASKED || kind == OBSERVED_UNASKED ||
           kind == OBSERVED_NOISE || kind == OBSERVED_STRAY_BYTES;
}

void track_note_stray(struct tracker *tracker, const struct observation *seen)
{
    struct state *state = tracker->state;
    if (!answers_nothing(seen->kind))
        return;
    struct evidence heard = evidence_of(tracker, symptom_of(tracker, seen), seen->record.bytes);
    heard.has_parity_errors = seen->record.parity_error_at > 0;
    evidence_weigh(&tracker->pending.heard, &heard);
    if (heard.symptom == SYMPTOM_GREETING || heard.symptom == SYMPTOM_OTHER_TEXT) {
        frame_add(&tracker->unanswering_text, seen->record.bytes);
        tracker->unanswering_text_at = seen->record.time;
    }
    if (heard.symptom == SYMPTOM_GREETING) {
        tracker->is_greeted = true;
        if (state->miss.symptom == SYMPTOM_NONE)
            state->miss = heard;
    } else if (seen->kind == OBSERVED_CORRUPT || seen->kind == OBSERVED_CORRUPT_OR_UNASKED) {
        state->tally.corrupt++;
        if (heard.symptom == SYMPTOM_UNREADABLE || heard.symptom == SYMPTOM_DAMAGED)
            evidence_weigh(&state->damage, &heard);
    }
}

void track_note_login_text(struct tracker *tracker, struct span text, usec now)
{
    frame_set(&tracker->unanswering_text, text);
    tracker->unanswering_text_at = now;
    if (tracker->state->miss.symptom == SYMPTOM_NONE)
        tracker->state->miss = evidence_of(tracker, SYMPTOM_GREETING, text);
}

void track_note_miss(struct tracker *tracker)
{
    const struct evidence *heard = &tracker->pending.heard;
    struct evidence *miss = &tracker->state->miss;
    bool has_answered = tracker->last_answer.symptom != SYMPTOM_NONE;
    /* An echo that also came before each answer is the adapter's, and no news. */
    bool is_usual = heard->symptom == SYMPTOM_GREETING ||
                    (heard->symptom == SYMPTOM_ECHO && tracker->echo == ECHO_PRESENT);
    if (has_answered && (heard->symptom == SYMPTOM_NONE || is_usual))
        *miss = tracker->last_answer;
    else if (heard->symptom != SYMPTOM_NONE)
        *miss = *heard;
    /* A reply would have come again for the same request. */
    else if (miss->symptom == SYMPTOM_OTHER_TEXT && miss->command == tracker->exchange.command)
        miss->symptom = SYMPTOM_GREETING;
    else if (miss->symptom == SYMPTOM_NONE || miss->symptom == SYMPTOM_HANG_UP)
        *miss = evidence_of(tracker, SYMPTOM_SILENCE, span_of(""));
    if (evidence_has_reply(heard))
        evidence_weigh(&tracker->state->damage, heard);
}

void track_note_hang_up(struct tracker *tracker, usec now)
{
    bool is_our_own = tracker->exchange.needs_new_connection &&
                      tracker->exchange.id > tracker->exchanges_before_connection;
    if (tracker->state->is_network && !is_our_own && tracker->peer.replies == 0 &&
        tracker->unanswering_text.size > 0 &&
        now < tracker->unanswering_text_at + MAX_PAUSE_BEFORE_HANG_UP) {
        tracker->state->miss =
            evidence_of(tracker, SYMPTOM_HANG_UP, frame_span(&tracker->unanswering_text));
        if (tracker->state->health != HEALTH_OK && tracker->state->health != HEALTH_DOWN)
            track_set_health(tracker, HEALTH_SILENT);
    }
    tracker->unanswering_text.size = 0;
}
