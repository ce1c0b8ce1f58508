#include "detect/confirm.h"

#include "base/text.h"
#include "model/reply.h"
#include "model/request.h"

/* For the wire and the adapter, on top of the time that the unit may take. */
#define TRANSIT (60 * MILLISECOND)
#define UNENDED_FRAME_GAP (100 * MILLISECOND)
/* Lets an LF follow its CR, and a peer that takes one command a connection hang up. */
#define MIN_GAP LINE_BATCH_GAP

enum {
    MAX_TRIES = 3
};

/* What a frame is worth as evidence, least first. */
enum worth {
    WORTH_NOTHING,
    WORTH_DAMAGED, /* it starts as the answer would, or is one with a parity error */
    WORTH_HINT,    /* an error reply that any device might give */
    WORTH_TEXT,    /* an answer, though almost anything would have been one */
    WORTH_ANSWER,
    WORTH_DISPROOF, /* the probe's answer, when nobody had asked for it */
};

struct question {
    const struct command *command;
    struct frame request;
    struct reply reply;
};

usec proof_patience(const struct model *model, const struct command *read)
{
    return model_timeout(model, read) + TRANSIT;
}

void ear_init(struct ear *ear, const struct candidate *candidate, struct trial *trial)
{
    *ear = (struct ear){.candidate = candidate, .trial = trial, .offset = trial->heard.size};
    framer_init(&ear->framer, &candidate->model->framing, WIRE_REPLY);
}

void ear_note_sent(struct ear *ear, struct span line)
{
    struct frame noise;
    bool is_probe = span_equal(line, frame_span(&ear->candidate->probe));
    /* What came before the question is no part of its answer, and would spoil it. */
    if (ear->probes_owed == 0 && clock_now() >= framer_deadline(&ear->framer, UNENDED_FRAME_GAP))
        framer_flush(&ear->framer, &noise);
    ear->lines_owed++;
    ear->probes_owed += is_probe;
}

usec ear_deadline(const struct ear *ear)
{
    const struct model *model = ear->candidate->model;
    return framer_deadline(&ear->framer, proof_patience(model, model->probe));
}

static bool is_echo(const struct ear *ear, struct span frame)
{
    struct span sent = buffer_span(&ear->trial->sent);
    struct span body = reply_payload(ear->candidate->model, frame);
    for (size_t at = 0; at < sent.size; at++) {
        bool starts_line = at == 0 || !byte_is_printable(sent.data[at - 1]);
        struct span rest = span_after(sent, at);
        if (starts_line && span_starts(rest, body, false) &&
            (rest.size == body.size || !byte_is_printable(rest.data[body.size])))
            return true;
    }
    return false;
}

static bool cut_frame(struct ear *ear, struct frame *frame)
{
    const struct trial *trial = ear->trial;
    do {
        struct span unread =
            parity_run(&trial->parity_errors, buffer_span(&trial->heard), ear->offset);
        size_t end = ear->offset + unread.size;
        ear->framer.next_has_parity_error = parity_has_error(&trial->parity_errors, ear->offset);
        bool is_whole = framer_take(&ear->framer, &unread, trial->heard_at, frame);
        ear->offset = end - unread.size;
        if (is_whole)
            return true;
    } while (ear->offset < trial->heard.size);
    return clock_now() >= ear_deadline(ear) && framer_flush(&ear->framer, frame);
}

/* The next frame that is neither filler nor our own. */
static bool take_frame(struct ear *ear, struct frame *frame)
{
    for (;;) {
        if (!cut_frame(ear, frame))
            return false;
        if (!reply_is_filler(ear->candidate->model, frame_span(frame)) &&
            !is_echo(ear, frame_span(frame))) {
            ear->lines_owed -= ear->lines_owed > 0;
            return true;
        }
    }
}

/* `frame` is the one that the ear took last. */
static enum worth weigh(const struct ear *ear, struct question *question, struct span frame)
{
    const struct model *model = ear->candidate->model;
    const struct command *command = question->command;
    struct span request = request_payload(model, frame_span(&question->request));
    struct span tag = pattern_lead(&command->answers[0].shapes.items[0], request);
    bool has_tag = command->is_tagged && tag.size > 0 &&
                   span_starts(reply_payload(model, frame), tag, model->grammar.any_case);
    reply_decode(&question->reply, model, command, request, frame);
    if (ear->framer.parity_error_at > 0)
        return has_tag || reply_is_answer(&question->reply) ? WORTH_DAMAGED : WORTH_NOTHING;
    if (question->reply.kind == REPLY_REFUSAL)
        return has_tag ? WORTH_ANSWER : WORTH_HINT;
    if (question->reply.kind == REPLY_CORRUPT && has_tag)
        return WORTH_DAMAGED;
    if (question->reply.kind != REPLY_VALUES)
        return WORTH_NOTHING;
    return has_tag || !question->reply.is_free_text ? WORTH_ANSWER : WORTH_TEXT;
}

static enum worth weigh_for_probe(struct ear *ear, const struct frame *frame)
{
    const struct model *model = ear->candidate->model;
    struct question probe = {.command = model->probe, .request = ear->candidate->probe};
    enum worth worth = weigh(ear, &probe, frame_span(frame));
    if (worth < WORTH_TEXT)
        return worth;
    if (ear->probes_owed == 0)
        return WORTH_DISPROOF;
    /* Free text counts only if it is the same each time. */
    if (worth == WORTH_TEXT && ear->answer.size > 0 &&
        !span_equal(frame_span(&ear->answer), frame_span(frame)))
        return WORTH_NOTHING;
    ear->probes_owed--;
    ear->answer = *frame;
    return WORTH_ANSWER;
}

bool ear_suspects(struct ear *ear)
{
    bool suspects = false;
    struct frame frame;
    while (take_frame(ear, &frame)) {
        enum worth worth = weigh_for_probe(ear, &frame);
        suspects |= worth != WORTH_NOTHING && worth != WORTH_DISPROOF;
    }
    return suspects && !ear->is_ruled_out;
}

static enum worth weigh_as_reply(struct ear *ear, struct question *question,
                                 const struct frame *frame)
{
    const struct model *model = ear->candidate->model;
    if (question->command == model->probe)
        return weigh_for_probe(ear, frame);
    enum worth worth = weigh(ear, question, frame_span(frame));
    bool is_repeat = span_equal(frame_span(frame), frame_span(&ear->answer));
    if (!is_repeat || worth == WORTH_DAMAGED)
        return worth;
    /* A late answer to an earlier probe, or a device that says the same to everything. */
    if (weigh_for_probe(ear, frame) != WORTH_DISPROOF)
        return WORTH_NOTHING;
    return worth == WORTH_ANSWER ? WORTH_TEXT : WORTH_DISPROOF;
}

/* A slow unit may still be working through earlier lines, and gets its time for each. */
static enum worth await_reply(struct ear *ear, struct question *question)
{
    usec deadline = clock_now() + proof_patience(ear->candidate->model, question->command);
    unsigned closes = ear->trial->closes;
    enum worth best = WORTH_NOTHING;
    struct frame frame;
    for (;;) {
        while (take_frame(ear, &frame)) {
            enum worth worth = weigh_as_reply(ear, question, &frame);
            if (worth >= WORTH_ANSWER || worth == WORTH_DAMAGED ||
                (worth > WORTH_NOTHING && ear->lines_owed == 0))
                return worth;
            best = worth > best ? worth : best;
            if (ear->lines_owed > 0)
                deadline = clock_now() + proof_patience(ear->candidate->model, question->command);
        }
        if (clock_now() >= deadline || trial_is_over(ear->trial) || ear->trial->closes != closes)
            return best;
        trial_wait(ear->trial, usec_min(deadline, ear_deadline(ear)));
    }
}

/* Asks again when the answer was damaged, or lost with its connection. */
static enum worth ask(struct ear *ear, struct question *question)
{
    struct trial *trial = ear->trial;
    enum worth worth = WORTH_NOTHING;
    for (unsigned tries = 0; tries < MAX_TRIES && worth <= WORTH_DAMAGED; tries++) {
        trial_await_quiet(trial, usec_max(ear->candidate->model->timing.gap, MIN_GAP));
        ear_suspects(ear);
        if (trial_is_over(trial) || !trial_send(trial, frame_span(&question->request)))
            break;
        unsigned closes = trial->closes;
        ear_note_sent(ear, frame_span(&question->request));
        worth = await_reply(ear, question);
        if (worth == WORTH_NOTHING && trial->closes == closes)
            break;
    }
    return worth;
}

bool proof_ask_probe(struct ear *ear)
{
    struct question probe = {.command = ear->candidate->model->probe,
                             .request = ear->candidate->probe};
    return ask(ear, &probe) == WORTH_ANSWER;
}

static bool prepare(struct question *question, const struct model *model,
                    const struct control *control)
{
    if (!control || control->reads.count == 0)
        return false;
    question->command = control->reads.items[control->reads.count - 1].command;
    return question->command != model->probe &&
           request_encode(&question->request, model, question->command, NULL, NULL, NULL);
}

/* A read other than the probe, whose answer must differ from the probe's. */
static enum worth ask_witness(struct ear *ear, char name[VALUE_TEXT_MAX])
{
    const struct model *model = ear->candidate->model;
    const struct control *naming = model_role(model, ROLE_MODEL_NAME);
    struct question question = {0};
    bool is_ready = prepare(&question, model, naming);
    for (size_t i = 0; !is_ready && i < model->sync.count; i++)
        is_ready = prepare(&question, model, model->sync.items[i]);
    enum worth worth = is_ready ? ask(ear, &question) : WORTH_NOTHING;
    const struct field *field = naming ? fields_find(&question.reply.fields, naming) : NULL;
    if (worth >= WORTH_TEXT && field && field->has_value)
        text_copy(name, VALUE_TEXT_MAX, field->value.text);
    return worth;
}

bool proof_obtain(struct ear *ear, char name[VALUE_TEXT_MAX])
{
    ear->is_ruled_out = true;
    *name = '\0';
    if (ear->answer.size == 0 && !proof_ask_probe(ear))
        return false;
    enum worth worth = ask_witness(ear, name);
    /* In standby the probe may be the only read that is answered. */
    bool is_proven = worth == WORTH_ANSWER || (worth != WORTH_DISPROOF && proof_ask_probe(ear));
    /* Whoever has the line next knows nothing of this reply. */
    trial_await_quiet(ear->trial, usec_max(ear->candidate->model->timing.gap, MIN_GAP));
    return is_proven;
}
