#include "detect/probe_listener.h"

#include "base/text.h"
#include "frame/layout.h"
#include "model/request.h"
#include "protocol/reply_fit.h"

/* For the wire and the adapter, on top of the time that the unit may take. */
#define TRANSIT_TIME (60 * MILLISECOND)
/* Bytes without a terminator that have rested this long are noise. */
#define NOISE_GAP (100 * MILLISECOND)
/* Each rate costs this much, so what a manual allows beyond it is left to the patient wait. */
#define MAX_QUICK_TIMEOUT SECOND

enum {
    MAX_TRIES = 3,
    PATIENCE = 3, /* times the quick time-out */
};

usec probe_listener_timeout(const struct model *model, const struct command *read, bool is_patient)
{
    usec whole = model_timeout(model, read);
    usec quick = model->timing.has_one_timeout ? whole : usec_min(whole, MAX_QUICK_TIMEOUT);
    return (is_patient ? usec_max(whole, PATIENCE * quick) : quick) + TRANSIT_TIME;
}

void probe_listener_init(struct probe_listener *listener, const struct candidate *candidate,
                         struct probe_link *link)
{
    *listener = (struct probe_listener){
        .model = candidate->model,
        .probe = {.command = candidate->model->probe, .request = candidate->probe},
        .link = link,
        .probed_at = LONG_AGO,
        .offset = link->received.bytes.size};
    framer_init(&listener->framer, &candidate->model->framing, WIRE_REPLY);
    unanswered_clear(&listener->probes);
}

void probe_listener_end(struct probe_listener *listener)
{
    unanswered_clear(&listener->probes);
}

void probe_listener_note_sent(struct probe_listener *listener, struct span line)
{
    const struct framing *framing = &listener->model->framing;
    struct frame noise;
    /* Noise from before the request would become the start of its answer. */
    while (listener->probes.count == 0 &&
           clock_now() >= framer_deadline(&listener->framer, NOISE_GAP))
        framer_flush(&listener->framer, &noise);
    listener->backlog += framing_unwrap(framing, WIRE_REQUEST, line).state != FRAME_CUT &&
                         (!framing->is_binary || request_decode(listener->model, line, NULL));
    if (!span_equal(line, frame_span(&listener->probe.request)))
        return;
    listener->probed_at = listener->link->sent_at;
    struct unanswered_request probe = {
        .command = listener->probe.command, .sent_at = clock_now(), .expires_at = NEVER};
    frame_set(&probe.request, request_payload(listener->model, line));
    unanswered_add(&listener->probes, &probe);
}

usec probe_listener_deadline(const struct probe_listener *listener)
{
    const struct model *model = listener->model;
    return framer_deadline(&listener->framer,
                           model->framing.may_lack_reply_end || model->framing.is_binary
                               ? NOISE_GAP
                               : probe_listener_timeout(model, listener->probe.command, false));
}

static bool next_frame(struct probe_listener *self, struct frame *frame)
{
    const struct probe_link *link = self->link;
    do {
        struct span unread =
            received_run(&link->received, self->offset, &self->framer.next_has_parity_error);
        size_t end = self->offset + unread.size;
        bool is_whole = framer_take(&self->framer, &unread, link->received_at, frame);
        self->offset = end - unread.size;
        if (is_whole)
            return true;
    } while (self->offset < link->received.bytes.size);
    return clock_now() >= probe_listener_deadline(self) && framer_flush(&self->framer, frame);
}

/* Skips filler and echoes. */
static bool next_reply(struct probe_listener *self, struct frame *frame)
{
    while (next_frame(self, frame)) {
        if (!reply_is_filler(self->model, frame_span(frame)) &&
            !probe_link_is_echo(self->link, frame_span(frame),
                                reply_payload(self->model, frame_span(frame)))) {
            *frame = framing_complete(&self->model->framing, frame_span(frame));
            self->backlog -= self->backlog > 0;
            return true;
        }
    }
    return false;
}

/* Weighing a frame, which is always the one that next_reply() gave last */

static enum reply_fit fit_of(const struct probe_listener *self, struct confirming_read *read,
                             struct span frame)
{
    struct span request = request_payload(self->model, frame_span(&read->request));
    enum reply_fit fit = reply_fit_decode(&read->reply, self->model, read->command, request, frame);
    return self->framer.parity_error_at > 0 && fit != REPLY_FIT_NONE ? REPLY_FIT_DAMAGED : fit;
}

/* False when no probe was waiting for `frame`. */
static bool count_as_probe_answer(struct probe_listener *self, struct span frame)
{
    struct match match = unanswered_match(&self->probes, self->model, frame, span_of(""), true);
    if (match.is_found) {
        self->delay = usec_max(self->delay, self->link->received_at -
                                                self->probes.requests[match.index].sent_at);
        unanswered_drop_through(&self->probes, match.index);
        frame_set(&self->probe_answer, frame);
    }
    return match.is_found;
}

static enum reply_fit weigh_for_probe(struct probe_listener *self, struct span frame)
{
    enum reply_fit fit = fit_of(self, &self->probe, frame);
    if (fit < REPLY_FIT_ANY_TEXT)
        return fit;
    /* Free text counts only if it is the same each time. */
    if (fit == REPLY_FIT_ANY_TEXT && self->probe_answer.size > 0 &&
        !span_equal(frame_span(&self->probe_answer), frame))
        return REPLY_FIT_NONE;
    return count_as_probe_answer(self, frame) ? REPLY_FIT_ANSWER : REPLY_FIT_NONE;
}

static enum reply_fit weigh(struct probe_listener *self, struct confirming_read *read,
                            struct span frame)
{
    if (read == &self->probe)
        return weigh_for_probe(self, frame);
    enum reply_fit fit = fit_of(self, read, frame);
    if (self->framer.parity_error_at > 0 || fit == REPLY_FIT_DAMAGED ||
        !span_equal(frame, frame_span(&self->probe_answer)))
        return fit;
    /* The probe's answer again. Either it answers an earlier probe late, or both reads happen to
     * have the same value, or the device says the same to everything. */
    if (count_as_probe_answer(self, frame))
        return REPLY_FIT_NONE;
    read->is_disproof = fit != REPLY_FIT_ANSWER;
    return read->is_disproof ? REPLY_FIT_NONE : REPLY_FIT_ANY_TEXT;
}

static bool is_common_error(const struct model *model, const struct reply *reply)
{
    for (size_t i = 0; i < model->detect.common_errors.count; i++) {
        if (reply->refusal == model->detect.common_errors.items[i]->meaning)
            return true;
    }
    return false;
}

/* A prompt is "ERR\r:" or "Optoma_PJ> F", where "ERR" and "F" could be from anything. */
static bool has_seen_prompt(const struct probe_listener *self)
{
    const struct grammar *grammar = &self->model->grammar;
    struct span prompt = grammar->prompt.size > 0 ? grammar->prompt : grammar->padding;
    return prompt.size > 0 &&
           span_find(buffer_span(&self->link->received.bytes), prompt, false) != SPAN_NOT_FOUND;
}

static enum sign sign_of(struct probe_listener *self, struct span frame)
{
    enum reply_fit fit = weigh_for_probe(self, frame);
    const struct reply *reply = &self->probe.reply;
    /* Junk soon looks like a frame of a byte or three, and a sign sends the probe out of turn. */
    if (fit == REPLY_FIT_NONE || (self->model->framing.is_binary && self->probed_at == LONG_AGO))
        return SIGN_NONE;
    frame_set(&self->last_reply, frame);
    if (fit == REPLY_FIT_ANY_ERROR && is_common_error(self->model, reply)) {
        self->has_common_error = true;
        return SIGN_NONE;
    }
    if (fit == REPLY_FIT_ANY_ERROR)
        return SIGN_REFUSAL;
    return fit == REPLY_FIT_ANSWER && !reply_has_mismatch(reply) ? SIGN_ANSWER : SIGN_VAGUE;
}

static void note_sign(struct probe_listener *self, enum sign sign)
{
    self->sign = sign > self->sign ? sign : self->sign;
}

void probe_listener_read(struct probe_listener *listener)
{
    struct frame frame;
    while (next_reply(listener, &frame))
        note_sign(listener, sign_of(listener, frame_span(&frame)));
    if (listener->has_common_error && has_seen_prompt(listener))
        note_sign(listener, SIGN_REFUSAL);
}

/* Asking */

/* A slow unit may still be answering earlier lines, and gets the full time-out for each. Until it
 * is through them, an error or free text may belong to one of those. */
static enum reply_fit await_reply(struct probe_listener *self, struct confirming_read *read)
{
    /* The unit has shown some sign of life, so the probe is worth waiting for. Other reads often go
     * unanswered in standby. */
    bool is_slow = self->delay > probe_listener_timeout(self->model, self->probe.command, false);
    usec timeout =
        probe_listener_timeout(self->model, read->command, is_slow || read == &self->probe);
    if (!is_slow && (self->probe_answer.size > 0 || self->sign == SIGN_VAGUE))
        timeout =
            usec_min(timeout, PATIENCE * probe_listener_timeout(self->model, read->command, false));
    usec deadline = clock_now() + timeout;
    unsigned hang_ups = self->link->hang_ups;
    enum reply_fit best = REPLY_FIT_NONE;
    struct frame frame;
    for (;;) {
        while (next_reply(self, &frame)) {
            enum reply_fit fit = weigh(self, read, frame_span(&frame));
            if (fit != REPLY_FIT_NONE)
                self->last_reply = frame;
            if (read->is_disproof || fit == REPLY_FIT_ANSWER || fit == REPLY_FIT_DAMAGED ||
                (fit != REPLY_FIT_NONE && self->backlog == 0))
                return fit;
            best = fit > best ? fit : best;
            self->waiting_since = clock_now();
            if (self->backlog > 0)
                deadline = clock_now() + timeout;
        }
        if (clock_now() >= deadline || probe_link_is_over(self->link) ||
            self->link->hang_ups != hang_ups)
            return best;
        probe_link_wait(self->link, usec_min(deadline, probe_listener_deadline(self)));
    }
}

/* At least long enough for an LF to follow its CR, or for a peer to hang up after its answer. */
static void await_gap(struct probe_listener *self)
{
    probe_link_await_quiet(self->link, usec_max(self->model->timing.gap, LINE_BATCH_GAP));
}

/* Asks again when the answer was damaged, or lost with its connection. */
static enum reply_fit ask(struct probe_listener *self, struct confirming_read *read)
{
    struct probe_link *link = self->link;
    enum reply_fit fit = REPLY_FIT_NONE;
    for (unsigned tries = 0; tries < MAX_TRIES && fit <= REPLY_FIT_DAMAGED; tries++) {
        await_gap(self);
        probe_listener_read(self);
        if (probe_link_is_over(link) || !probe_link_send(link, frame_span(&read->request)))
            break;
        unsigned hang_ups = link->hang_ups;
        probe_listener_note_sent(self, frame_span(&read->request));
        self->waiting_since = clock_now();
        fit = await_reply(self, read);
        struct evidence late = {SYMPTOM_LATE, .reply = self->last_reply,
                                .delay = link->received_at - self->waiting_since,
                                .timeout = model_timeout(self->model, read->command)};
        if (fit == REPLY_FIT_ANSWER && late.delay > late.timeout + TRANSIT_TIME)
            evidence_weigh(&self->late, &late);
        if (read->is_disproof || (fit == REPLY_FIT_NONE && link->hang_ups == hang_ups))
            break;
    }
    return fit;
}

bool probe_listener_ask_probe(struct probe_listener *listener)
{
    return ask(listener, &listener->probe) == REPLY_FIT_ANSWER;
}

/* False unless `control` has a read other than the probe. */
static bool prepare_read(struct confirming_read *read, const struct model *model,
                         const struct control *control)
{
    if (!control || control->reads.count == 0)
        return false;
    read->command = control->reads.items[control->reads.count - 1].command;
    return read->command != model->probe &&
           request_encode(&read->request, model, read->command, NULL, NULL, NULL);
}

/* Any word or number would pass for a bare code that the model lacks. */
static bool probe_answer_proves_nothing(const struct probe_listener *self)
{
    struct confirming_read probe = self->probe;
    return !probe.command->is_tagged &&
           fit_of(self, &probe, frame_span(&self->probe_answer)) == REPLY_FIT_ANY_TEXT &&
           reply_has_mismatch(&probe.reply);
}

/* Any device may happen to answer the probe as the candidate would, with "00" or "On". So a second
 * read must be answered too: that of the unit's name, if the model has one. The model's own refusal
 * will do for an answer, but two such are a weaker finding. */
static bool confirm_by_reads(struct probe_listener *self, struct detect_finding *finding)
{
    const struct model *model = self->model;
    const struct control *name_control = model_role(model, ROLE_MODEL_NAME);
    struct confirming_read read = {0};
    enum reply_fit probe_fit =
        self->probe_answer.size > 0 ? REPLY_FIT_ANSWER : ask(self, &self->probe);
    if (probe_fit != REPLY_FIT_ANSWER && probe_fit != REPLY_FIT_ANY_ERROR)
        return false;
    usec answered_at = self->link->received_at;
    bool has_read = prepare_read(&read, model, name_control);
    for (size_t i = 0; !has_read && i < model->sync.count; i++)
        has_read = prepare_read(&read, model, model->sync.items[i]);
    enum reply_fit fit = has_read ? ask(self, &read) : REPLY_FIT_NONE;
    const struct field *field = name_control ? fields_find(&read.reply.fields, name_control) : NULL;
    if (fit >= REPLY_FIT_ANY_TEXT && field && field->has_value)
        text_copy(finding->name, sizeof finding->name, field->value.text);
    bool needs_other_answer = probe_answer_proves_nothing(self);
    if (needs_other_answer && fit != REPLY_FIT_ANSWER && !read.is_disproof &&
        prepare_read(&read, model, model_role(model, ROLE_LAMP_HOURS)))
        fit = ask(self, &read);
    /* In standby the probe may be the only read that is answered, so a second answer to it will do.
     */
    bool is_confirmed = fit == REPLY_FIT_ANSWER;
    if (!is_confirmed && !read.is_disproof) {
        is_confirmed = ask(self, &self->probe) >= probe_fit &&
                       (!needs_other_answer || fit == REPLY_FIT_ANY_ERROR);
        if (probe_fit == REPLY_FIT_ANY_ERROR)
            finding->refusal = self->last_reply;
    }
    if (!is_confirmed && self->probe_answer.size > 0 && self->link->received_at == answered_at)
        evidence_weigh(&self->link->evidence,
                       &(struct evidence){SYMPTOM_STOPPED, .reply = self->probe_answer});
    return is_confirmed;
}

/* Junk at a wrong rate may hold "1D 00 00". So a binary reply with no checksum must be all that
 * came for its request, apart from an echo. */
static bool is_among_junk(const struct probe_listener *self)
{
    const struct framing *framing = &self->model->framing;
    struct span request = frame_span(&self->probe.request);
    struct span reply = frame_span(&self->last_reply);
    struct span came =
        span_after(buffer_span(&self->link->received.bytes), self->link->weighed_size);
    if (span_starts(came, request, false))
        came = span_after(came, request.size);
    return framing->is_binary && layout_checksum_size(&framing->layouts[WIRE_REPLY], reply) == 0 &&
           !span_equal(came, reply);
}

/* The probe must get the same reply twice in a row. */
static bool confirm_by_probe(struct probe_listener *self, struct detect_finding *finding)
{
    for (unsigned tries = 0; tries < MAX_TRIES; tries++) {
        struct frame earlier = self->last_reply;
        enum reply_fit fit = ask(self, &self->probe);
        if (fit <= REPLY_FIT_DAMAGED)
            return false;
        await_gap(self);
        if (is_among_junk(self) || !span_equal(frame_span(&earlier), frame_span(&self->last_reply)))
            continue;
        if (fit == REPLY_FIT_ANY_ERROR)
            finding->refusal = earlier;
        return !probe_answer_proves_nothing(self);
    }
    return false;
}

/* A slow unit's sign may come after another protocol's probe, which would spoil the next read. */
static void end_half_line(struct probe_listener *self)
{
    struct span probe = frame_span(&self->probe.request);
    if (!probe_link_leaves_half_line(self->link, self->model))
        return;
    await_gap(self);
    if (!probe_link_send(self->link, probe))
        return;
    probe_listener_note_sent(self, probe);
    usec deadline = clock_now() + usec_min(self->delay, MAX_QUICK_TIMEOUT) + NOISE_GAP;
    while (probe_link_wait(self->link, deadline))
        continue;
    probe_listener_read(self);
}

bool probe_listener_confirm(struct probe_listener *listener, struct detect_finding *finding)
{
    const struct model *model = listener->model;
    listener->was_checked = true;
    end_half_line(listener);
    bool is_confirmed = model->detect.is_probe_only ? confirm_by_probe(listener, finding)
                                                    : confirm_by_reads(listener, finding);
    finding->late = listener->late;
    /* The session that opens next does not know that it must keep a gap after this reply. */
    await_gap(listener);
    return is_confirmed &&
           (finding->refusal.size == 0 || !is_common_error(model, &listener->probe.reply) ||
            has_seen_prompt(listener));
}
