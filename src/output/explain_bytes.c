#include "output/explain_bytes.h"

#include <string.h>

#include "model/request.h"
#include "model/secret.h"
#include "output/request_mistakes.h"
#include "output/trace_text.h"
#include "protocol/reply_fit.h"

enum {
    MAX_GUESSES = 4
};

struct explainer {
    const struct model *model;
    const struct command *asked; /* by the frame before, if that was a request */
    struct frame request;        /* its payload */
    enum record_kind kind;
    struct buffer meaning;
    struct buffer warning;
};

static enum fit as_next_reply(struct explainer *self, struct span frame, bool is_request)
{
    struct reply reply;
    if (!self->asked)
        return FIT_NONE;
    enum reply_fit fit =
        reply_fit_decode(&reply, self->model, self->asked, frame_span(&self->request), frame);
    /* A frame that is also a request counts as a reply only where the echo is the acknowledgement.
     */
    if (fit == REPLY_FIT_NONE || (is_request && reply.kind != REPLY_ACK))
        return FIT_NONE;
    if (fit == REPLY_FIT_DAMAGED)
        buffer_add_text(&self->warning, "malformed");
    trace_describe_reply(&self->meaning, self->model, &reply);
    return FIT_EXACT;
}

static enum fit as_tagged_reply(struct explainer *self, struct span frame)
{
    const struct model *model = self->model;
    struct span payload = reply_payload(model, frame);
    struct reply reply;
    struct fields fields;
    reply_decode(&reply, model, NULL, span_of(""), frame);
    if (reply.kind == REPLY_ANNOUNCEMENT || reply_identify(&reply, model, frame)) {
        /* Alone, "00QQ+99" is more likely a request with a wrong value. */
        if (reply_has_mismatch(&reply) && request_with_bad_value(model, payload))
            return FIT_NONE;
        trace_describe_reply(&self->meaning, self->model, &reply);
        return reply_has_mismatch(&reply) ? FIT_POSSIBLE : FIT_EXACT;
    }
    /* Some replies are the request again with a result after it, such as "00!:N". */
    for (size_t size = payload.size; size-- > 1;) {
        struct span request = span_head(payload, size);
        const struct command *command =
            request_identify(model, request, model->grammar.any_case, &fields);
        if (!command)
            continue;
        reply_decode(&reply, model, command, request, frame);
        if (!reply_is_answer(&reply) || reply.is_free_text)
            continue;
        trace_describe_reply(&self->meaning, self->model, &reply);
        buffer_add_text(&self->meaning, " (");
        trace_describe_request(&self->meaning, command, &fields);
        buffer_add_text(&self->meaning, ")");
        return FIT_EXACT;
    }
    return FIT_NONE;
}

/* Tries it as the reply to each request, and lists the different things that it could say. */
static enum fit as_any_reply(struct explainer *self, struct span frame)
{
    LOCAL_BUFFER(guess);
    size_t count = 0;
    for (size_t i = 0; i < self->model->example_count && count <= MAX_GUESSES; i++) {
        const struct example *example = &self->model->examples[i];
        struct reply reply;
        reply_decode(&reply, self->model, example->command, example->bytes, frame);
        bool is_empty = reply.fields.count > 0 && reply.fields.items[0].value.code_size == 0;
        if (!reply_is_answer(&reply) || reply.is_free_text || reply.is_echo ||
            reply_has_mismatch(&reply) || is_empty)
            continue;
        buffer_clear(&guess);
        trace_describe_reply(&guess, self->model, &reply);
        if (!strstr(buffer_text(&self->meaning), buffer_text(&guess)))
            buffer_add_item(&self->meaning, ", or ",
                            ++count > MAX_GUESSES ? "another value" : buffer_text(&guess));
    }
    return count > 0 ? FIT_POSSIBLE : FIT_NONE;
}

/* A wrong terminator would hide any other mistake, so the two are judged apart. */
static enum fit as_request(struct explainer *self, struct span frame, struct span masked)
{
    const struct model *model = self->model;
    struct fields fields;
    struct frame repaired = framing_repair(&model->framing, frame);
    const struct command *command = request_decode(model, frame_span(&repaired), &fields);
    LOCAL_BUFFER(end_warning);
    frame_set(&self->request, request_payload(model, frame_span(&repaired)));
    self->asked = command;
    self->kind = RECORD_SENT;
    if (command)
        trace_describe_request(&self->meaning, command, &fields);
    repaired = framing_repair(&model->framing, masked);
    enum mistake_kind mistake =
        mistake_describe(&self->warning, model, frame_span(&repaired), command);
    bool has_named_mistake = mistake != MISTAKE_NONE && mistake != MISTAKE_UNKNOWN_COMMAND &&
                             mistake != MISTAKE_EMPTY_REQUEST;
    if (model->command_count > 0)
        mistake_describe(&end_warning, model, masked, command ? command : model->commands[0]);
    if (end_warning.size > 0)
        buffer_add_item(&self->warning, "; ", buffer_text(&end_warning));
    if (command)
        return end_warning.size > 0 ? FIT_BAD_END : FIT_EXACT;
    return has_named_mistake ? FIT_MISTAKE : FIT_NONE;
}

static enum fit as_lone_reply(struct explainer *self, struct span frame)
{
    enum fit fit = as_tagged_reply(self, frame);
    return fit != FIT_NONE ? fit : as_any_reply(self, frame);
}

static enum fit as_binary_request(struct explainer *self, struct span frame)
{
    const struct model *model = self->model;
    struct fields fields;
    self->kind = RECORD_SENT;
    self->request = framing_repair(&model->framing, frame);
    struct span whole = frame_span(&self->request);
    self->asked = request_decode(model, whole, &fields);
    bool is_faulty = framing_add_fault(&self->warning, &model->framing, WIRE_REQUEST, frame);
    if (self->asked) {
        trace_describe_request(&self->meaning, self->asked, &fields);
        return is_faulty ? FIT_BAD_END : FIT_EXACT;
    }
    if (is_faulty)
        return FIT_MISTAKE;
    mistake_describe(&self->warning, model, whole, NULL);
    buffer_add_text(&self->meaning, "well formed");
    return FIT_POSSIBLE;
}

/* How a binary frame starts mostly tells its side. A damaged reply is given no value. */
static enum fit explain_binary(struct explainer *self, struct span frame)
{
    const struct model *model = self->model;
    struct frame whole = framing_repair(&model->framing, frame);
    enum frame_state state = framing_unwrap(&model->framing, WIRE_REPLY, frame).state;
    bool is_request = request_decode(model, frame_span(&whole), NULL) != NULL;
    bool may_be_request =
        is_request || framing_unwrap(&model->framing, WIRE_REQUEST, frame).state != FRAME_JUNK;
    self->kind = RECORD_RECEIVED;
    enum fit fit = state == FRAME_SOUND ? as_next_reply(self, frame, is_request) : FIT_NONE;
    if (fit == FIT_NONE && state == FRAME_SOUND && !is_request)
        fit = as_lone_reply(self, frame);
    self->asked = NULL;
    if (fit != FIT_NONE || may_be_request)
        return fit != FIT_NONE ? fit : as_binary_request(self, frame);
    framing_add_fault(&self->warning, &model->framing, WIRE_REPLY, frame);
    if (state == FRAME_JUNK)
        return FIT_NONE;
    buffer_add_text(&self->meaning, state == FRAME_SOUND ? "well formed, but unknown" : "corrupt");
    return state == FRAME_CUT ? FIT_MISTAKE : FIT_POSSIBLE;
}

/* Guesses which side sent the frame. Each as_...() gives FIT_NONE when its guess does not hold. */
static enum fit explain_frame(struct explainer *self, struct span frame, struct span masked)
{
    const struct model *model = self->model;
    struct frame whole = framing_repair(&model->framing, frame);
    bool is_request = request_decode(model, frame_span(&whole), NULL) != NULL;
    /* Manuals often print a reply without its terminator. */
    bool lacks_end = reply_is_cut(model, frame);
    frame_set(&whole, frame);
    if (lacks_end)
        whole = framing_wrap(&model->framing, WIRE_REPLY, frame);
    self->kind = RECORD_RECEIVED;
    enum fit fit = as_next_reply(self, frame_span(&whole), is_request);
    if (fit == FIT_NONE && !is_request && reply_is_filler(model, frame)) {
        struct span prompt = model->grammar.prompt;
        buffer_add_text(&self->meaning,
                        prompt.size > 0 && span_ends(frame, prompt) ? "prompt" : "padding");
        return FIT_NONE;
    }
    if (fit == FIT_NONE && !is_request)
        fit = as_lone_reply(self, frame_span(&whole));
    self->asked = NULL;
    if (fit == FIT_NONE)
        return as_request(self, frame, masked);
    return lacks_end && fit == FIT_EXACT ? FIT_BAD_END : fit;
}

static struct span first_frame(const struct model *model, enum wire_side side, struct span bytes)
{
    struct framer framer;
    struct frame frame = {0};
    struct span rest = bytes;
    framer_init(&framer, &model->framing, side);
    if (!framer_take(&framer, &rest, 0, &frame))
        framer_flush(&framer, &frame);
    return span_head(bytes, frame.size);
}

/* Cuts as for a request if that gives a known one, and else as for a reply. Bytes that start no
 * binary reply are a request, or junk that ends where a frame of either side starts. */
static struct span next_frame(const struct model *model, struct span bytes)
{
    const struct framing *framing = &model->framing;
    struct span request = first_frame(model, WIRE_REQUEST, bytes);
    if (request_decode(model, request, NULL))
        return request;
    struct span reply = first_frame(model, WIRE_REPLY, bytes);
    if (framing_unwrap(framing, WIRE_REPLY, reply).state != FRAME_JUNK)
        return reply;
    bool is_junk = framing_unwrap(framing, WIRE_REQUEST, request).state == FRAME_JUNK;
    return is_junk && reply.size < request.size ? reply : request;
}

struct explanation explain_bytes(const struct model *model, struct span bytes, struct arena *arena)
{
    struct explanation explanation = {.model = model};
    struct explainer self = {.model = model};
    unsigned total = 0;
    for (struct span frame; bytes.size > 0; bytes = span_after(bytes, frame.size)) {
        struct frame masked;
        frame = next_frame(model, bytes);
        frame_set(&masked, frame);
        bool is_masked = secret_mask(model, masked.data, masked.size);
        enum fit fit = model->framing.is_binary ? explain_binary(&self, frame)
                                                : explain_frame(&self, frame, frame_span(&masked));
        struct record record =
            record_event(self.kind, 0, arena_adopt(arena, buffer_release(&self.meaning)),
                         arena_adopt(arena, buffer_release(&self.warning)));
        record.bytes = arena_span(arena, frame_span(&masked));
        record.is_masked = is_masked;
        record.is_binary = model->framing.is_binary;
        *ARENA_PUSH(arena, explanation.frames, explanation.count) = record;
        explanation.fit = fit > explanation.fit ? fit : explanation.fit;
        total += fit;
    }
    explanation.score =
        explanation.count > 0 ? total * SCORE_PER_FIT / (unsigned)explanation.count : 0;
    return explanation;
}
