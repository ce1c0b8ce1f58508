#include "protocol/tracker_internal.h"

#include <assert.h>
#include <stdlib.h>

#include "base/text.h"

/* After this much silence, a frame without a terminator is taken to be over. */
#define QUIET_GAP (100 * MILLISECOND)
/* TCP sends a lost segment again after 200 ms, and may hold a small one back as long. */
#define NETWORK_QUIET_GAP (300 * MILLISECOND)
/* People type requests by hand, and a unit waits about this long for the rest. */
#define REQUEST_QUIET_GAP SECOND
/* Endless noise must not keep a request from going out. */
#define MAX_HOLD (150 * MILLISECOND)

static void forget_echo(struct tracker *tracker)
{
    tracker->echo = tracker->model->grammar.echoes ? ECHO_PRESENT : ECHO_UNKNOWN;
}

struct tracker *tracker_new(const struct model *model, const struct observer *observer,
                            void *context)
{
    struct tracker *tracker = xcalloc(1, sizeof *tracker);
    tracker->model = model;
    tracker->state = state_new(model);
    tracker->observer = observer;
    tracker->context = context;
    tracker->exchange = (struct exchange){.result = EXCHANGE_CUT_OFF, .ended_at = LONG_AGO};
    tracker->gap_starts_at = tracker->prompt_due_by = tracker->connected_at = LONG_AGO;
    framer_init(&tracker->framers[WIRE_REQUEST], &model->framing, WIRE_REQUEST);
    framer_init(&tracker->framers[WIRE_REPLY], &model->framing, WIRE_REPLY);
    unanswered_clear(&tracker->unanswered);
    forget_echo(tracker);
    return tracker;
}

struct tracker *tracker_clone(const struct tracker *tracker)
{
    struct tracker *clone = xcalloc(1, sizeof *clone);
    *clone = *tracker;
    clone->mistakes = (struct mistake_cache){0};
    clone->unanswered = unanswered_copy(&tracker->unanswered);
    clone->state = state_new(tracker->model);
    state_copy(clone->state, tracker->state);
    clone->observer = NULL;
    return clone;
}

void tracker_free(struct tracker *tracker)
{
    if (!tracker)
        return;
    if (tracker->observer && tracker->observer->free)
        tracker->observer->free(tracker->context);
    state_free(tracker->state);
    /* Its frames and its masker may hold a secret. */
    mistake_cache_free(&tracker->mistakes);
    unanswered_clear(&tracker->unanswered);
    memory_wipe(tracker, sizeof *tracker);
    free(tracker);
}

void track_begin_frame(struct tracker *tracker, struct observation *seen, enum wire_side side,
                       struct span frame, size_t error_at, struct frame *masked, usec now)
{
    *seen = (struct observation){
        .record = record_event(side == WIRE_REQUEST ? RECORD_SENT : RECORD_RECEIVED, now, "", "")};
    seen->record.is_masked = masker_apply(&tracker->masker, tracker->model, side, frame, masked);
    seen->record.bytes = frame_span(masked);
    seen->record.is_binary = tracker->model->framing.is_binary;
    seen->record.parity_error_at = error_at;
}

struct warning *track_warn(struct observation *seen, enum warning_kind kind)
{
    assert(seen->warning_count < MAX_WARNINGS);
    struct warning *warning = &seen->warnings[seen->warning_count++];
    warning->kind = kind;
    return warning;
}

void track_emit(struct tracker *tracker, struct observation *seen)
{
    seen->state = tracker->state;
    seen->record.is_routine &= seen->warning_count == 0;
    if (seen->record.exchange == tracker->exchange.id)
        tracker->pending.is_routine &= seen->record.is_routine;
    tracker->state->tally.warnings += seen->warning_count > 0;
    tracker->state->version++;
    if (tracker->observer)
        tracker->observer->observe(tracker->context, seen);
}

void track_set_health(struct tracker *tracker, enum health health)
{
    if (health != tracker->state->health && health != HEALTH_OK && health != HEALTH_UNTRIED)
        state_update_all_stale(tracker->state);
    tracker->state->health = health;
    if (health != HEALTH_WAITING && tracker->state->is_deafness_guessed) {
        tracker->state->is_deafness_guessed = false;
        tracker->state->deaf_until = LONG_AGO;
    }
}

void track_end_exchange(struct tracker *tracker, enum exchange_result result, usec now)
{
    tracker->exchange.result = result;
    tracker->exchange.ended_at = now;
    tracker->state->slow_write.control = NULL;
    if (tracker->state->is_network)
        peer_behaviour_note_exchange(&tracker->peer, tracker->model, &tracker->exchange);
}

bool track_is_pending(const struct tracker *tracker)
{
    return tracker->exchange.result == EXCHANGE_PENDING;
}

static void flush(struct tracker *tracker, enum wire_side side)
{
    struct framer *framer = &tracker->framers[side];
    struct frame frame;
    while (framer_flush(framer, &frame)) {
        if (side == WIRE_REQUEST)
            track_request(tracker, frame_span(&frame), framer->parity_error_at, true,
                          framer->first_byte_at);
        else
            track_reply(tracker, frame_span(&frame), framer->parity_error_at, framer->last_byte_at);
    }
}

void tracker_flush(struct tracker *tracker)
{
    flush(tracker, WIRE_REQUEST);
    flush(tracker, WIRE_REPLY);
}

/* Only silence will show that the reply which is arriving is whole. */
static bool awaits_unended_reply(const struct tracker *tracker)
{
    return track_is_pending(tracker) && tracker->reply_ends == ENDS_ABSENT &&
           !reply_is_filler(tracker->model, frame_span(&tracker->framers[WIRE_REPLY].partial));
}

static usec flush_deadline(const struct tracker *tracker, enum wire_side side)
{
    const struct model *model = tracker->model;
    bool has_grammar = model->control_count > 0;
    usec quiet = side == WIRE_REQUEST && has_grammar ? REQUEST_QUIET_GAP : QUIET_GAP;
    if (side == WIRE_REPLY && awaits_unended_reply(tracker))
        quiet = tracker->state->is_network ? NETWORK_QUIET_GAP : QUIET_GAP;
    /* The rest of an awaited reply may take as long as the reply itself. */
    else if (side == WIRE_REPLY && has_grammar && track_is_pending(tracker))
        quiet = tracker->pending.deadline - tracker->framers[side].last_byte_at;
    return framer_deadline(&tracker->framers[side], quiet);
}

/* When a lost connection stops passing for the restart that may follow a power on. */
static usec restart_deadline(const struct state *state)
{
    return state_awaits_restart(state) ? state_start_ends_at(state) : NEVER;
}

void tracker_tick(struct tracker *tracker, usec now)
{
    if (now >= restart_deadline(tracker->state)) {
        track_set_health(tracker, HEALTH_DOWN);
        tracker->state->version++;
    }
    unanswered_expire(&tracker->unanswered, now);
    if (now >= flush_deadline(tracker, WIRE_REQUEST))
        flush(tracker, WIRE_REQUEST);
    if (now >= flush_deadline(tracker, WIRE_REPLY) ||
        (track_is_pending(tracker) && now >= tracker->pending.deadline))
        flush(tracker, WIRE_REPLY);
    if (track_is_pending(tracker) && now >= tracker->pending.deadline)
        track_time_out(tracker);
}

usec tracker_deadline(const struct tracker *tracker)
{
    return usec_min(
        track_is_pending(tracker) ? tracker->pending.deadline : restart_deadline(tracker->state),
        usec_min(flush_deadline(tracker, WIRE_REQUEST), flush_deadline(tracker, WIRE_REPLY)));
}

static bool may_start_announcement(const struct model *model, struct span bytes)
{
    struct span start = reply_payload(model, bytes);
    for (size_t i = 0; start.size > 0 && i < model->announcement_count; i++) {
        struct span lead = model->announcements[i].shapes.items[0].tokens[0].bytes;
        if (span_starts(lead, span_head(start, lead.size), model->grammar.any_case))
            return true;
    }
    return false;
}

/* Bytes from before a request cannot be the start of its reply. They are kept only while they may
 * be an awaited reply or an announcement that is still arriving. */
static void start_request(struct tracker *tracker, struct span frame, bool may_be_poll, usec now)
{
    const struct framer *incoming = &tracker->framers[WIRE_REPLY];
    bool is_arriving = track_is_pending(tracker) && now < incoming->last_byte_at + QUIET_GAP &&
                       !tracker->model->framing.may_lack_reply_end && incoming->length.size == 0;
    is_arriving |= now < incoming->last_byte_at + NETWORK_QUIET_GAP &&
                   may_start_announcement(tracker->model, frame_span(&incoming->partial));
    if (!is_arriving && incoming->first_byte_at <= now)
        flush(tracker, WIRE_REPLY);
    track_request(tracker, frame, tracker->framers[WIRE_REQUEST].parity_error_at, may_be_poll, now);
}

void tracker_sent(struct tracker *tracker, struct span bytes, bool is_poll, usec now)
{
    struct framer *framer = &tracker->framers[WIRE_REQUEST];
    struct frame frame;
    tracker_tick(tracker, now);
    while (framer_take(framer, &bytes, now, &frame) || framer_flush(framer, &frame))
        start_request(tracker, frame_span(&frame), is_poll, now);
}

void tracker_bytes(struct tracker *tracker, enum wire_side side, struct span bytes, usec now)
{
    struct framer *framer = &tracker->framers[side];
    struct frame frame;
    /* No tick has seen the line silent, so these bytes may have waited while we were held up. */
    if (side == WIRE_REPLY && awaits_unended_reply(tracker))
        framer->last_byte_at = now;
    tracker_tick(tracker, now);
    if (side == WIRE_REPLY && now - framer->last_byte_at >= QUIET_GAP)
        tracker->noise_began_at = now;
    /* A reply shows that the request is over, whatever it ended in. */
    if (side == WIRE_REPLY && !track_is_pending(tracker) && tracker->echo != ECHO_PRESENT)
        flush(tracker, WIRE_REQUEST);
    while (framer_take(framer, &bytes, now, &frame)) {
        if (side == WIRE_REQUEST)
            start_request(tracker, frame_span(&frame), true, framer->first_byte_at);
        else
            track_reply(tracker, frame_span(&frame), framer->parity_error_at, framer->last_byte_at);
    }
    /* The time-out must not cut "61" to "6". Endless noise gets twice the time, and no more. */
    usec limit = tracker->exchange.sent_at + 2 * track_timeout(tracker, tracker->exchange.command);
    if (awaits_unended_reply(tracker) && now < limit)
        tracker->pending.deadline =
            usec_max(tracker->pending.deadline, flush_deadline(tracker, WIRE_REPLY));
}

void tracker_parity_error(struct tracker *tracker, enum wire_side side)
{
    tracker->framers[side].next_has_parity_error = true;
}

void tracker_record(struct tracker *tracker, const struct record *record)
{
    struct span frame = span_head(record->bytes, FRAME_MAX);
    tracker_tick(tracker, record->time);
    if (record->kind == RECORD_SENT)
        track_request(tracker, frame, record->parity_error_at, true, record->time);
    else
        track_reply(tracker, frame, record->parity_error_at, record->time);
}

static void end_connection(struct tracker *tracker, enum link_event_kind kind, usec now)
{
    tracker_flush(tracker);
    track_note_hang_up(tracker, now);
    tracker->connected_at = LONG_AGO;
    if (track_is_pending(tracker))
        track_give_up(tracker, EXCHANGE_CUT_OFF, now);
    /* The start of a late reply may be lost between two connections, and its end arrive on the
     * next. But a peer that hangs up after each reply had finished, and doubting the first frame
     * of each of its connections would doubt all that it says. */
    bool had_finished =
        peer_behaviour_note_hang_up(&tracker->peer, kind == LINK_DOWN, tracker->exchange.id, now);
    if (!had_finished && !unanswered_is_clear(&tracker->unanswered))
        tracker->unanswered.tail_until = now + LATE_REPLY_TIMEOUT;
}

static void mark_untried(struct tracker *tracker)
{
    tracker->misses_in_a_row = 0;
    tracker->state->miss.symptom = SYMPTOM_NONE;
    forget_echo(tracker);
    track_set_health(tracker, HEALTH_UNTRIED);
}

/* Many units restart their network side as they start. */
static bool is_like_restart(const struct state *state, const struct link_event *down)
{
    return state->is_network && down->time < state_start_ends_at(state) &&
           (down->problem == LINK_REFUSED || down->problem == LINK_UNREACHABLE ||
            down->problem == LINK_MISSING);
}

void tracker_link_event(struct tracker *tracker, const struct link_event *event)
{
    static const enum record_kind kinds[] = {
        [LINK_UP] = RECORD_LINK_UP,
        [LINK_CLOSED] = RECORD_LINK_CLOSED,
        [LINK_DOWN] = RECORD_LINK_DOWN,
        [LINK_SETUP_SENT] = RECORD_SETUP_SENT,
        [LINK_SETUP_RECEIVED] = RECORD_SETUP_RECEIVED,
        [LINK_WARNING] = RECORD_NOTICE,
    };
    if (event->kind == LINK_DATA) {
        if (event->has_parity_error)
            tracker_parity_error(tracker, WIRE_REPLY);
        tracker_bytes(tracker, WIRE_REPLY, event->bytes, event->time);
        return;
    }
    struct state *state = tracker->state;
    struct observation seen = {
        .kind = OBSERVED_LINK_EVENT,
        .record = record_event(kinds[event->kind], event->time, "", ""),
        .link_text = event->text,
    };
    if (event->is_unexpected)
        track_note_login_text(tracker, event->bytes, event->time);
    if (event->kind == LINK_CLOSED || event->kind == LINK_DOWN)
        end_connection(tracker, event->kind, event->time);
    /* The login's refusal was the answer, so no late reply will come. */
    if (event->problem == LINK_NEEDS_PASSWORD || event->problem == LINK_WRONG_PASSWORD)
        unanswered_clear(&tracker->unanswered);
    bool may_be_restart = event->kind == LINK_DOWN && is_like_restart(state, event);
    if ((event->kind == LINK_DOWN || event->kind == LINK_WARNING) && *event->text &&
        !may_be_restart)
        track_warn(&seen, WARNING_LINK);
    if (event->bytes.size > 0)
        seen.record.bytes = span_head(event->bytes, FRAME_MAX);
    seen.record.is_masked = span_has(seen.record.bytes, WIRE_MASK);
    bool was_down = state->health == HEALTH_CONNECTING || state->health == HEALTH_DOWN ||
                    state_awaits_restart(state);
    /* Some peers want a new connection and a new login for every request. */
    seen.record.is_routine = !was_down;
    if (event->kind == LINK_UP && was_down) {
        state->problem = LINK_PROBLEM_NONE;
        mark_untried(tracker);
    }
    if (event->kind == LINK_UP && state->is_network) {
        /* With no LINK_CLOSED before it, we had let go of the peer. That is not worth a record, and
         * says nothing of how the peer treats connections. */
        bool is_resumed = tracker->connected_at > LONG_AGO && !was_down;
        tracker->peer.replies = 0;
        tracker->connected_at = event->time;
        tracker->exchanges_before_connection = tracker->exchange.id;
        tracker->awaits_greeting = was_down || tracker->is_greeted;
        if (is_resumed)
            return;
    }
    if (event->kind == LINK_WARNING)
        text_copy(state->link_warning, sizeof state->link_warning, event->text);
    if (event->kind == LINK_DOWN) {
        state->problem = event->problem;
        text_copy(state->problem_text, sizeof state->problem_text, event->text);
        track_set_health(tracker, may_be_restart ? HEALTH_WAITING : HEALTH_DOWN);
    }
    track_emit(tracker, &seen);
}

void tracker_set_address(struct tracker *tracker, const struct address *address)
{
    tracker->state->is_network = address_is_network(address);
    address_describe(address, tracker->state->address, sizeof tracker->state->address);
    tracker->state->version++;
}

void tracker_forget_refusal(struct tracker *tracker, const struct control *control)
{
    state_update_forget_denial(tracker->state, control);
    tracker->state->version++;
}

void tracker_line_changed(struct tracker *tracker, usec now)
{
    if (track_is_pending(tracker))
        track_give_up(tracker, EXCHANGE_CUT_OFF, now);
    framer_init(&tracker->framers[WIRE_REQUEST], &tracker->model->framing, WIRE_REQUEST);
    framer_init(&tracker->framers[WIRE_REPLY], &tracker->model->framing, WIRE_REPLY);
    if (tracker->state->health != HEALTH_CONNECTING && tracker->state->health != HEALTH_DOWN)
        mark_untried(tracker);
    tracker_mark_all_stale(tracker);
}

void tracker_stop_waiting(struct tracker *tracker, usec now)
{
    struct state *state = tracker->state;
    if (!state->slow_write.control)
        return;
    state->deaf_until = state->slow_write.deadline;
    state->is_deafness_guessed = true;
    track_give_up(tracker, EXCHANGE_CUT_OFF, now);
    state->version++;
}

void tracker_mark_all_stale(struct tracker *tracker)
{
    state_update_all_stale(tracker->state);
    tracker->state->version++;
}

const struct state *tracker_state(const struct tracker *tracker)
{
    return tracker->state;
}

const struct exchange *tracker_exchange(const struct tracker *tracker)
{
    return &tracker->exchange;
}

const struct unanswered *tracker_unanswered(const struct tracker *tracker)
{
    return &tracker->unanswered;
}

/* A greeting could pass for the answer to raw bytes, or for a bare value. */
static usec greeting_over_at(const struct tracker *tracker)
{
    usec latest = tracker->connected_at + GREETING_WAIT;
    usec last_byte_at = tracker->framers[WIRE_REPLY].last_byte_at;
    if (!tracker->awaits_greeting || tracker->model->greeting.size > 0 ||
        tracker->exchange.id > tracker->exchanges_before_connection)
        return LONG_AGO;
    return last_byte_at >= tracker->connected_at ? usec_min(last_byte_at + QUIET_GAP, latest)
                                                 : latest;
}

usec tracker_ready_at(const struct tracker *tracker, bool is_repeatable)
{
    const struct model *model = tracker->model;
    const struct framer *incoming = &tracker->framers[WIRE_REPLY];
    if (track_is_pending(tracker))
        return NEVER;
    usec ready_at = usec_max(tracker->gap_starts_at + model->timing.gap, tracker->prompt_due_by);
    if (tracker->exchange.result == EXCHANGE_NO_REPLY_DUE)
        ready_at += line_duration(&model->line, tracker->pending.frame_size);
    /* Let a frame that is on its way arrive whole. */
    if (incoming->partial.size > 0 && !reply_is_filler(model, frame_span(&incoming->partial)))
        ready_at = usec_max(ready_at, tracker->noise_began_at + MAX_HOLD);
    if (!is_repeatable || !model->probe || !model->probe->is_tagged)
        ready_at = usec_max(ready_at, greeting_over_at(tracker));
    if (tracker->state->is_network)
        ready_at = usec_max(ready_at, peer_behaviour_ready_at(&tracker->peer, is_repeatable));
    return ready_at;
}

bool exchange_was_answered(const struct exchange *exchange)
{
    return exchange->result == EXCHANGE_VALUES || exchange->result == EXCHANGE_ACK ||
           exchange->result == EXCHANGE_REFUSED || exchange->result == EXCHANGE_EMPTY;
}
