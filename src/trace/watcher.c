#include "trace/watch.h"

#include <stdlib.h>

#include "base/text.h"
#include "trace/learn.h"

/* How long a frame without a terminator must rest before it is shown. */
#define QUIET_GAP (100 * MILLISECOND)
/* People type requests by hand, and a unit waits about this long for the rest. */
#define REQUEST_QUIET_GAP SECOND
/* Endless noise must not keep a request from going out. */
#define LONGEST_HOLD (150 * MILLISECOND)

static void forget_echo(struct watcher *watcher)
{
    watcher->echo = watcher->model->grammar.echoes ? ECHO_PRESENT : ECHO_UNKNOWN;
}

struct watcher *watcher_new(const struct model *model, record_sink *sink, void *context)
{
    struct watcher *watcher = xcalloc(1, sizeof *watcher);
    watcher->model = model;
    watcher->state = state_new(model);
    watcher->sink = sink;
    watcher->sink_context = context;
    watcher->exchange = (struct exchange){.result = EXCHANGE_CUT_OFF, .ended_at = LONG_AGO};
    watcher->gap_starts_at = watcher->prompt_due_by = LONG_AGO;
    framer_init(&watcher->framers[WIRE_REQUEST], &model->framing, WIRE_REQUEST);
    framer_init(&watcher->framers[WIRE_REPLY], &model->framing, WIRE_REPLY);
    owed_init(&watcher->owed);
    forget_echo(watcher);
    return watcher;
}

struct watcher *watcher_clone(const struct watcher *watcher, record_sink *sink, void *context)
{
    struct watcher *clone = xcalloc(1, sizeof *clone);
    *clone = *watcher;
    clone->state = state_new(watcher->model);
    state_copy(clone->state, watcher->state);
    clone->sink = sink;
    clone->sink_context = context;
    clone->meaning = clone->warning = (struct buffer){0};
    return clone;
}

void watcher_free(struct watcher *watcher)
{
    if (!watcher)
        return;
    buffer_free(&watcher->meaning);
    buffer_free(&watcher->warning);
    free(watcher->state);
    /* Its frames and its masker may hold a secret. */
    memory_wipe(watcher, sizeof *watcher);
    free(watcher);
}

void watch_emit(struct watcher *watcher, struct record record)
{
    record.meaning = buffer_text(&watcher->meaning);
    record.warning = buffer_text(&watcher->warning);
    record.is_routine &= watcher->warning.size == 0;
    if (record.exchange == watcher->exchange.id)
        watcher->pending.is_routine &= record.is_routine;
    watcher->state->tally.warnings += watcher->warning.size > 0;
    watcher->state->version++;
    if (watcher->sink)
        watcher->sink(watcher->sink_context, &record);
    buffer_clear(&watcher->meaning);
    buffer_clear(&watcher->warning);
}

void watch_set_health(struct watcher *watcher, enum health health)
{
    if (health != watcher->state->health && health != HEALTH_OK && health != HEALTH_UNTRIED)
        learn_doubt(watcher->state);
    watcher->state->health = health;
}

static bool is_pending(const struct watcher *watcher)
{
    return watcher->exchange.result == EXCHANGE_PENDING;
}

static void take_reply(struct watcher *watcher, struct span frame, size_t error_at, usec now)
{
    if (error_at > 0)
        watch_damaged_reply(watcher, frame, error_at, now);
    else
        watch_reply(watcher, frame, now);
}

static void flush(struct watcher *watcher, enum wire_side side)
{
    struct framer *framer = &watcher->framers[side];
    struct frame frame;
    if (!framer_flush(framer, &frame))
        return;
    if (side == WIRE_REQUEST)
        watch_request(watcher, frame_span(&frame), framer->parity_error_at, true,
                      framer->first_byte_at);
    else
        take_reply(watcher, frame_span(&frame), framer->parity_error_at, framer->last_byte_at);
}

void watcher_flush(struct watcher *watcher)
{
    flush(watcher, WIRE_REQUEST);
    flush(watcher, WIRE_REPLY);
}

static usec flush_deadline(const struct watcher *watcher, enum wire_side side)
{
    const struct model *model = watcher->model;
    bool has_grammar = model->control_count > 0;
    usec quiet = side == WIRE_REQUEST && has_grammar ? REQUEST_QUIET_GAP : QUIET_GAP;
    /* The rest of an awaited reply may take as long as the reply itself. */
    if (side == WIRE_REPLY && has_grammar && is_pending(watcher))
        quiet = watcher->pending.deadline - watcher->framers[side].last_byte_at;
    return framer_deadline(&watcher->framers[side], quiet);
}

void watcher_tick(struct watcher *watcher, usec now)
{
    owed_expire(&watcher->owed, now);
    if (now >= flush_deadline(watcher, WIRE_REQUEST))
        flush(watcher, WIRE_REQUEST);
    if (now >= flush_deadline(watcher, WIRE_REPLY) ||
        (is_pending(watcher) && now >= watcher->pending.deadline))
        flush(watcher, WIRE_REPLY);
    if (is_pending(watcher) && now >= watcher->pending.deadline)
        watch_time_out(watcher);
}

usec watcher_deadline(const struct watcher *watcher)
{
    return usec_min(
        is_pending(watcher) ? watcher->pending.deadline : NEVER,
        usec_min(flush_deadline(watcher, WIRE_REQUEST), flush_deadline(watcher, WIRE_REPLY)));
}

/* Bytes from before a request cannot be the start of its reply. */
static void start_request(struct watcher *watcher, struct span frame, bool may_be_poll, usec now)
{
    if (!is_pending(watcher) && watcher->framers[WIRE_REPLY].first_byte_at <= now)
        flush(watcher, WIRE_REPLY);
    watch_request(watcher, frame, watcher->framers[WIRE_REQUEST].parity_error_at, may_be_poll, now);
}

void watcher_sent(struct watcher *watcher, struct span bytes, bool is_poll, usec now)
{
    struct framer *framer = &watcher->framers[WIRE_REQUEST];
    struct frame frame;
    watcher_tick(watcher, now);
    while (framer_take(framer, &bytes, now, &frame) || framer_flush(framer, &frame))
        start_request(watcher, frame_span(&frame), is_poll, now);
}

void watcher_bytes(struct watcher *watcher, enum wire_side side, struct span bytes, usec now)
{
    struct framer *framer = &watcher->framers[side];
    struct frame frame;
    watcher_tick(watcher, now);
    if (side == WIRE_REPLY && now - framer->last_byte_at >= QUIET_GAP)
        watcher->noise_began_at = now;
    /* A reply shows that the request is over, whatever it ended in. */
    if (side == WIRE_REPLY && !is_pending(watcher) && watcher->echo != ECHO_PRESENT)
        flush(watcher, WIRE_REQUEST);
    while (framer_take(framer, &bytes, now, &frame)) {
        if (side == WIRE_REQUEST)
            start_request(watcher, frame_span(&frame), true, framer->first_byte_at);
        else
            take_reply(watcher, frame_span(&frame), framer->parity_error_at, framer->last_byte_at);
    }
}

void watcher_parity_error(struct watcher *watcher, enum wire_side side)
{
    watcher->framers[side].next_has_parity_error = true;
}

void watcher_record(struct watcher *watcher, const struct record *record)
{
    struct span frame = span_head(record->bytes, FRAME_MAX);
    watcher_tick(watcher, record->time);
    if (record->kind == RECORD_SENT)
        watch_request(watcher, frame, record->parity_error_at, true, record->time);
    else
        take_reply(watcher, frame, record->parity_error_at, record->time);
}

void watcher_frame(struct watcher *watcher, enum wire_side side, struct span frame, usec now)
{
    struct record record =
        record_event(side == WIRE_REQUEST ? RECORD_SENT : RECORD_RECEIVED, now, "", "");
    record.bytes = frame;
    watcher_record(watcher, &record);
}

static void on_link_up(struct watcher *watcher, struct record *record)
{
    struct state *state = watcher->state;
    bool was_down = state->health == HEALTH_CONNECTING || state->health == HEALTH_DOWN;
    record->is_routine = !was_down;
    if (watcher->meaning.size == 0)
        buffer_add_text(&watcher->meaning, "connected");
    if (!was_down)
        return;
    state->problem = LINK_PROBLEM_NONE;
    watcher->misses_in_a_row = 0;
    forget_echo(watcher);
    watch_set_health(watcher, HEALTH_UNTRIED);
}

/* Such a peer had finished. Doubting what follows each hang-up would doubt all that it says. */
static bool is_usual_hang_up(struct watcher *watcher, enum link_event_kind kind)
{
    enum {
        HANG_UPS_TO_BE_USUAL = 3
    };
    struct hang_ups *seen = &watcher->hang_ups;
    bool follows_answer = seen->answers == 1 && seen->answered_exchange == watcher->exchange.id;
    seen->count = kind == LINK_DOWN || seen->answers > 1 ? 0 : seen->count + follows_answer;
    seen->answers = 0;
    return follows_answer && seen->count >= HANG_UPS_TO_BE_USUAL;
}

static void end_connection(struct watcher *watcher, enum link_event_kind kind, usec now)
{
    watcher_flush(watcher);
    if (is_pending(watcher))
        watch_give_up(watcher, EXCHANGE_CUT_OFF, now);
    /* The start of an owed reply may fall into the break, and its end come after it. */
    if (!is_usual_hang_up(watcher, kind) && !owed_is_clear(&watcher->owed))
        watcher->owed.tail_until = now + OWED_PATIENCE;
}

void watcher_link_event(struct watcher *watcher, const struct link_event *event)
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
            watcher_parity_error(watcher, WIRE_REPLY);
        watcher_bytes(watcher, WIRE_REPLY, event->bytes, event->time);
        return;
    }
    struct state *state = watcher->state;
    struct record record = record_event(kinds[event->kind], event->time, "", "");
    bool is_bad = event->kind == LINK_DOWN || event->kind == LINK_WARNING;
    if (event->kind == LINK_CLOSED || event->kind == LINK_DOWN)
        end_connection(watcher, event->kind, event->time);
    buffer_add_text(is_bad ? &watcher->warning : &watcher->meaning, event->text);
    record.bytes = event->bytes.size > 0 ? span_head(event->bytes, FRAME_MAX) : record.bytes;
    record.is_masked = span_has(record.bytes, WIRE_MASK);
    /* Some peers want a new connection and a new login for every request. */
    record.is_routine = state->health != HEALTH_CONNECTING && state->health != HEALTH_DOWN;
    if (event->kind == LINK_UP)
        on_link_up(watcher, &record);
    if (event->kind == LINK_WARNING)
        text_copy(state->link_warning, sizeof state->link_warning, event->text);
    if (event->kind == LINK_DOWN) {
        state->problem = event->problem;
        text_copy(state->problem_text, sizeof state->problem_text, event->text);
        watch_set_health(watcher, HEALTH_DOWN);
    }
    watch_emit(watcher, record);
}

void watcher_set_address(struct watcher *watcher, const struct address *address)
{
    watcher->state->is_network = address_is_network(address);
    address_describe(address, watcher->state->address, sizeof watcher->state->address);
    watcher->state->version++;
}

void watcher_doubt_values(struct watcher *watcher)
{
    learn_doubt(watcher->state);
    watcher->state->version++;
}

const struct state *watcher_state(const struct watcher *watcher)
{
    return watcher->state;
}

const struct exchange *watcher_exchange(const struct watcher *watcher)
{
    return &watcher->exchange;
}

const struct owed *watcher_owed(const struct watcher *watcher)
{
    return &watcher->owed;
}

usec watcher_ready_at(const struct watcher *watcher)
{
    const struct model *model = watcher->model;
    const struct framer *incoming = &watcher->framers[WIRE_REPLY];
    if (is_pending(watcher))
        return NEVER;
    usec ready_at = usec_max(watcher->gap_starts_at + model->timing.gap, watcher->prompt_due_by);
    if (watcher->exchange.result == EXCHANGE_NO_REPLY_DUE)
        ready_at += line_duration(&model->line, watcher->pending.frame_size);
    /* Let a frame that is on its way arrive whole. */
    if (incoming->partial.size > 0 && !reply_is_filler(model, frame_span(&incoming->partial)))
        ready_at = usec_max(ready_at, watcher->noise_began_at + LONGEST_HOLD);
    return ready_at;
}

bool exchange_was_answered(const struct exchange *exchange)
{
    return exchange->result == EXCHANGE_VALUES || exchange->result == EXCHANGE_ACK ||
           exchange->result == EXCHANGE_REFUSED || exchange->result == EXCHANGE_EMPTY;
}
