/* What the watcher makes of a frame from the projector. */
#include "trace/watch.h"

#include "model/request.h"
#include "trace/learn.h"

/* After a corrupt frame, how long the true reply is still waited for. */
#define CORRUPT_GRACE (300 * MILLISECOND)
#define PROMPT_WAIT (300 * MILLISECOND)

/* One lost echo must not make the next echo pass for an acknowledgement. */
enum {
    REPLIES_TO_RULE_OUT_ECHO = 3
};

/* A reply that is more than the request again shows whether an echo comes first. */
static void learn_echo(struct watcher *watcher)
{
    if (watcher->model->grammar.echoes)
        return;
    watcher->replies_without_echo =
        watcher->pending.saw_echo ? 0 : watcher->replies_without_echo + 1;
    if (watcher->pending.saw_echo)
        watcher->echo = ECHO_PRESENT;
    else if (watcher->echo == ECHO_UNKNOWN ||
             watcher->replies_without_echo >= REPLIES_TO_RULE_OUT_ECHO)
        watcher->echo = ECHO_ABSENT;
}

static void end_with_answer(struct watcher *watcher, enum exchange_result result,
                            const struct reply *reply, struct record *record)
{
    struct state *state = watcher->state;
    usec now = record->time;
    watcher->exchange.result = result;
    watcher->exchange.refusal = reply->refusal;
    watcher->exchange.ended_at = watcher->gap_starts_at = now;
    watcher->misses_in_a_row = 0;
    watcher->echoed_write.command = NULL;
    if (result == EXCHANGE_ACK && reply->is_echo && !watcher->pending.saw_echo)
        watcher->echoed_write = watch_current_debt(watcher, now + OWED_PATIENCE);
    if (!reply->is_echo)
        learn_echo(watcher);
    /* An echo alone does not prove that a projector is there. */
    bool is_proof = !reply->is_echo || watcher->echo != ECHO_UNKNOWN || !watcher->model->probe;
    watch_set_health(watcher, is_proof ? HEALTH_OK : HEALTH_UNTRIED);
    if (watcher->model->grammar.prompt.size > 0 && !reply_is_filler(watcher->model, record->bytes))
        watcher->prompt_due_by = now + PROMPT_WAIT;

    record->exchange = watcher->exchange.id;
    record->round_trip = state->round_trip = usec_max(now - watcher->exchange.sent_at, 0);
    state->tally.answers++;
    state->tally.refusals += result == EXCHANGE_REFUSED;
    state->tally.total_round_trip += record->round_trip;
    state->tally.worst_round_trip = usec_max(state->tally.worst_round_trip, record->round_trip);
}

static void accept_answer(struct watcher *watcher, const struct reply *reply, struct record *record,
                          usec asked_at)
{
    const struct command *command = watcher->exchange.command;
    struct state *state = watcher->state;
    end_with_answer(watcher,
                    reply->kind == REPLY_VALUES ? EXCHANGE_VALUES
                    : reply->kind == REPLY_ACK  ? EXCHANGE_ACK
                                                : EXCHANGE_REFUSED,
                    reply, record);
    if (command || reply->kind == REPLY_REFUSAL)
        reply_describe(&watcher->meaning, watcher->model, reply);
    else
        buffer_add_text(&watcher->meaning, reply->is_echo ? "echo" : "reply");
    if (reply->has_strays)
        buffer_add_text(&watcher->meaning, ", after stray bytes");
    if (reply->kind == REPLY_VALUES) {
        bool has_news = learn_values(state, command, &reply->fields, asked_at, record->time);
        record->is_routine = watcher->pending.is_routine && !has_news && !reply->has_strays;
    } else if (command && command->kind == COMMAND_READ) {
        learn_denial(state, command, reply->refusal, asked_at, record->time);
    } else if (command && reply->kind == REPLY_ACK) {
        learn_write_received(state, command, watcher->pending.switches_on, record->time);
    }
}

/* A bare echo is the unit's "no value" only where nothing else on the link echoes. */
static void on_echo(struct watcher *watcher, const struct reply *reply, struct record *record)
{
    const struct command *command = watcher->exchange.command;
    const struct command *probe = watcher->model->probe;
    bool repeats_requests =
        probe && probe->answers[0].shapes.items[0].tokens[0].kind == TOKEN_REQUEST;
    bool may_be_late = owed_position(&watcher->owed, command) < watcher->owed.count;
    bool is_cut_short = reply_is_cut(watcher->model, record->bytes);
    bool is_from_unit = (watcher->echo == ECHO_ABSENT || watcher->pending.saw_echo) &&
                        !may_be_late && !is_cut_short;
    if (command == probe && watcher->echo == ECHO_ABSENT)
        watcher->echo = ECHO_UNKNOWN;
    if (command == probe || !repeats_requests || !is_from_unit) {
        /* So the last acknowledgement may have been an echo too, with the unit's still to come. */
        if (watcher->echoed_write.command)
            owed_add(&watcher->owed, &watcher->echoed_write);
        watcher->echoed_write.command = NULL;
        if (may_be_late)
            owed_prolong(&watcher->owed);
        watcher->pending.saw_echo = true;
        buffer_add_text(&watcher->meaning, "echo");
        record->exchange = watcher->exchange.id;
        record->is_routine = watcher->pending.is_routine;
        return;
    }
    end_with_answer(watcher, EXCHANGE_EMPTY, reply, record);
    buffer_add_text(&watcher->meaning, "echoed, nothing more");
    if (command && command->kind == COMMAND_READ) {
        learn_denial(watcher->state, command, NULL, watcher->exchange.sent_at, record->time);
        /* An adapter may have begun to echo, and then the true reply is still to come. */
        watch_owe_reply(watcher, record->time + model_timeout(watcher->model, command));
    }
}

static bool is_only_an_echo(const struct watcher *watcher, const struct reply *reply)
{
    if (!reply->is_echo || !watcher->model->probe)
        return false;
    return reply->kind == REPLY_ECHO ||
           (!watcher->pending.saw_echo &&
            (watcher->echo == ECHO_PRESENT || watcher->state->health == HEALTH_LOOPBACK));
}

/* With an echoing adapter one request comes back twice, so an echo cannot be counted off. */
static void settle(struct watcher *watcher, struct claim claim)
{
    if (!claim.is_weak && (!claim.is_echo || watcher->echo == ECHO_ABSENT))
        owed_settle_through(&watcher->owed, claim.index);
}

static void on_late_reply(struct watcher *watcher, struct claim claim, bool fits_current)
{
    const struct debt *debt = &watcher->owed.debts[claim.index];
    struct fields none;
    none.count = 0;
    buffer_add_text(&watcher->meaning, "late");
    buffer_printf(&watcher->warning, "%s a late reply to '",
                  fits_current || claim.is_weak ? "may be" : "is");
    request_describe(&watcher->warning, debt->command, &none);
    buffer_add_text(&watcher->warning, "', so it is not used");
    if (fits_current)
        watcher->pending.doubt_expires_at = debt->expires_at;
    settle(watcher, claim);
}

/* The same request was repeated, so a reply to either try will do. The other stays owed. */
static void on_reply_to_retry(struct watcher *watcher, struct claim claim,
                              const struct reply *reply, struct record *record)
{
    struct debt debt = watcher->owed.debts[claim.index];
    settle(watcher, claim);
    watch_owe_reply(watcher, debt.expires_at);
    accept_answer(watcher, reply, record, debt.sent_at);
}

/* Until when a reply that fits may really be something else; LONG_AGO if it is sure not to be. */
static usec doubtful_until(const struct watcher *watcher, const struct reply *reply)
{
    const struct command *command = watcher->exchange.command;
    if (!command || command->is_tagged)
        return LONG_AGO;
    bool is_unmistakable = command->is_sync && !reply->is_free_text;
    return usec_max(watcher->owed.tail_until,
                    is_unmistakable ? LONG_AGO : watcher->owed.adrift_until);
}

static bool is_garbage(const struct model *model, struct span frame)
{
    struct span body = reply_payload(model, frame);
    for (size_t i = 0; i < body.size; i++) {
        if (!byte_is_printable(body.data[i]))
            return true;
    }
    return reply_is_cut(model, frame);
}

static void on_corrupt_reply(struct watcher *watcher, struct span frame, struct record *record)
{
    bool has_end = !reply_is_cut(watcher->model, frame);
    const struct command *command = watcher->exchange.command;
    buffer_add_text(&watcher->meaning,
                    command && command->is_tagged ? "corrupt" : "corrupt or unasked");
    buffer_add_text(&watcher->warning, has_end ? "malformed or impossible value; not used"
                                               : "no terminator; not used");
    record->exchange = watcher->exchange.id;
    watcher->state->tally.corrupt++;
    watcher->pending.saw_corrupt = true;
    watcher->pending.deadline = usec_min(watcher->pending.deadline, record->time + CORRUPT_GRACE);
    watcher->gap_starts_at = record->time;
}

/* With no tags, a second and different answer means that the first may not have been the true one.
 */
static void doubt_last_answer(struct watcher *watcher, struct span frame)
{
    const struct command *read = watcher->exchange.command;
    if (watcher->exchange.result != EXCHANGE_VALUES || read->is_tagged)
        return;
    struct reply other;
    reply_decode(&other, watcher->model, read, frame_span(&watcher->pending.request), frame);
    if (other.kind != REPLY_VALUES || other.is_free_text || other.fields.count == 0)
        return;
    const struct field *field = &other.fields.items[0];
    if (field->has_value &&
        !value_is(state_value(watcher->state, field->control), field->value.text)) {
        learn_failure(watcher->state, read, READING_CORRUPT, LONG_AGO);
        buffer_add_text(&watcher->warning, "a second answer that differs; neither is used");
    }
}

static void on_unasked(struct watcher *watcher, struct span frame)
{
    const struct model *model = watcher->model;
    bool is_noise = model->control_count > 0 && is_garbage(model, frame);
    /* An unknown device may answer in several lines. */
    if (model->control_count == 0 && watcher->exchange.id > 0)
        return;
    buffer_add_text(&watcher->meaning, is_noise ? "unasked noise" : "unasked");
    watcher->state->tally.unasked++;
    watcher->pending.saw_garbage |= is_noise;
    doubt_last_answer(watcher, frame);
}

static void on_filler(struct watcher *watcher, struct span frame, struct record *record)
{
    struct span prompt = watcher->model->grammar.prompt;
    struct unwrapped unwrapped = framing_unwrap(&watcher->model->framing, WIRE_REPLY, frame);
    bool is_prompt = prompt.size > 0 && span_equal(unwrapped.payload, prompt);
    bool has_glitch = unwrapped.has_noise;
    buffer_add_text(&watcher->meaning, is_prompt    ? "prompt"
                                       : has_glitch ? "stray bytes"
                                                    : "padding");
    watcher->pending.saw_garbage |= has_glitch;
    record->exchange = watcher->exchange.id;
    record->is_routine = watcher->pending.is_routine && !has_glitch;
    if (is_prompt)
        watcher->prompt_due_by = LONG_AGO;
}

/* The echo of a write that needed no reply arrives during the next exchange. */
static bool is_earlier_echo(const struct watcher *watcher, const struct reply *reply,
                            struct span frame)
{
    const struct model *model = watcher->model;
    if (reply_is_answer(reply) && !reply->is_free_text)
        return false;
    const struct command *command =
        request_identify(model, reply_payload(model, frame), false, NULL);
    return command && !command->is_tagged;
}

static void sort_frame(struct watcher *watcher, struct reply *reply, struct span frame,
                       struct record *record)
{
    const struct command *command = watcher->exchange.command;
    bool fits = reply_is_answer(reply);
    struct claim claim =
        owed_claim(&watcher->owed, watcher->model, frame, frame_span(&watcher->pending.request),
                   !fits || reply->is_free_text);
    if (is_only_an_echo(watcher, reply)) {
        on_echo(watcher, reply, record);
    } else if (is_earlier_echo(watcher, reply, frame)) {
        buffer_add_text(&watcher->meaning, "echo");
    } else if (fits && doubtful_until(watcher, reply) > LONG_AGO) {
        buffer_add_text(&watcher->meaning, "unsure");
        buffer_add_text(&watcher->warning, "may answer an earlier request, so it is not used");
        watcher->pending.doubt_expires_at = doubtful_until(watcher, reply);
    } else if (fits && claim.is_claimed && claim.is_same_request && command &&
               command->is_repeatable) {
        watcher->owed.adrift_until = command->is_sync ? LONG_AGO : watcher->owed.adrift_until;
        on_reply_to_retry(watcher, claim, reply, record);
    } else if (claim.is_claimed) {
        on_late_reply(watcher, claim, fits);
    } else if (fits) {
        /* Free text without a tag may have been an unasked frame, with the reply still to come. */
        if (command && reply->is_free_text && !command->is_tagged)
            watch_owe_reply(watcher, watcher->pending.deadline);
        else if (command)
            owed_init(&watcher->owed);
        accept_answer(watcher, reply, record, watcher->exchange.sent_at);
    } else if (reply->kind == REPLY_CORRUPT) {
        on_corrupt_reply(watcher, frame, record);
    } else {
        on_unasked(watcher, frame);
    }
}

/* The rest of a frame that was cut short could pass for a whole value: "04" from "000 004". */
static void follow_cut_frames(struct watcher *watcher, struct span frame, usec now)
{
    const struct model *model = watcher->model;
    if (reply_is_cut(model, frame)) {
        if (!reply_is_filler(model, frame))
            watcher->owed.tail_until = now + OWED_PATIENCE;
    } else if (watcher->owed.tail_until > LONG_AGO &&
               !request_identify(model, reply_payload(model, frame), false, NULL)) {
        watcher->owed.tail_until = LONG_AGO;
    }
}

/* Free text may itself start as padding does. The unit's other values show which it is. */
static void decode_reply(struct watcher *watcher, struct reply *reply, struct span frame)
{
    const struct command *command = watcher->exchange.command;
    struct span request = frame_span(&watcher->pending.request);
    struct span padding = watcher->model->grammar.padding;
    bool is_padded = padding.size > 0 && span_starts(frame, padding, false);
    reply_decode(reply, watcher->model, command, request, frame);
    if (reply->kind == REPLY_VALUES && !reply->is_free_text)
        watcher->pads_values = is_padded;
    else if (reply->kind == REPLY_VALUES && is_padded && watcher->pads_values)
        reply_decode(reply, watcher->model, command, request, span_after(frame, padding.size));
}

void watch_reply(struct watcher *watcher, struct span frame, usec now)
{
    const struct model *model = watcher->model;
    struct frame masked;
    struct record record = record_event(RECORD_RECEIVED, now, "", "");
    record.is_masked = masker_apply(&watcher->masker, model, WIRE_REPLY, frame, &masked);
    record.bytes = frame_span(&masked);

    struct reply reply;
    decode_reply(watcher, &reply, frame);
    if (watcher->exchange.result != EXCHANGE_PENDING) {
        reply.kind = reply_is_filler(model, frame) ? REPLY_FILLER : REPLY_UNRELATED;
        reply.is_echo = false;
    } else if (!model->probe && reply.kind == REPLY_ECHO) {
        reply.kind = REPLY_ACK;
    }
    if (reply_is_answer(&reply)) {
        watcher->hang_ups.answers++;
        watcher->hang_ups.answered_exchange = watcher->exchange.id;
    }
    if (reply.kind == REPLY_FILLER)
        on_filler(watcher, frame, &record);
    else
        sort_frame(watcher, &reply, frame, &record);
    follow_cut_frames(watcher, frame, now);
    watch_emit(watcher, record);
}
