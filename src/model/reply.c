#include "model/reply.h"

#include "model/request.h"

struct span reply_payload(const struct model *model, struct span frame)
{
    return framing_unwrap(&model->framing, WIRE_REPLY, frame).payload;
}

bool reply_is_cut(const struct model *model, struct span frame)
{
    return framing_unwrap(&model->framing, WIRE_REPLY, frame).state == FRAME_CUT;
}

static struct span without_padding(const struct grammar *grammar, struct span payload)
{
    while (grammar->padding.size > 0 && span_starts(payload, grammar->padding, false))
        payload = span_after(payload, grammar->padding.size);
    while (span_ends(payload, span_of(" ")))
        payload.size--;
    return payload;
}

bool reply_is_filler(const struct model *model, struct span frame)
{
    struct span payload = reply_payload(model, frame);
    return model->control_count > 0 && (without_padding(&model->grammar, payload).size == 0 ||
                                        span_equal(payload, model->grammar.prompt));
}

static bool match_refusal(struct reply *reply, const struct model *model,
                          const struct command *command, const struct pattern_context *context,
                          struct span payload)
{
    if (command && patterns_match(&command->refusals, context, payload, NULL))
        reply->refusal = command->control->kind == KIND_SECRET ? "wrong password" : "not accepted";
    for (size_t i = 0; !reply->refusal && i < model->refusal_count; i++) {
        if (patterns_match(&model->refusals[i].shapes, context, payload, NULL))
            reply->refusal = model->refusals[i].meaning;
    }
    return reply->refusal != NULL;
}

/* Every control that shares the read must find the reply well formed. */
static bool match_values(struct reply *reply, const struct command *command,
                         const struct pattern_context *context, struct span payload)
{
    struct fields *fields = &reply->fields;
    fields->count = 0;
    for (size_t i = 0; i < command->answer_count; i++) {
        const struct answer *answer = &command->answers[i];
        if (fields_find(fields, answer->control))
            continue;
        struct fields found;
        found.count = 0;
        if (!patterns_match(&answer->shapes, context, payload, &found))
            return false;
        for (size_t j = 0; j < found.count && fields->count < MAX_FIELDS; j++) {
            if (!fields_find(fields, found.items[j].control))
                fields->items[fields->count++] = found.items[j];
        }
    }
    reply->is_free_text = fields->count > 0 && fields->items[0].is_free_text;
    return true;
}

static bool match_answer(struct reply *reply, const struct model *model,
                         const struct command *command, const struct pattern_context *context,
                         struct span payload)
{
    if (match_refusal(reply, model, command, context, payload))
        reply->kind = REPLY_REFUSAL;
    else if (command && patterns_match(&command->acks, context, payload, NULL))
        reply->kind = REPLY_ACK;
    else if (command && command->kind == COMMAND_READ && !reply->is_echo &&
             match_values(reply, command, context, payload))
        reply->kind = REPLY_VALUES;
    else
        return false;
    return true;
}

/* How the answer would start. An unknown request is taken to be answered as the probe is. */
static struct span expected_lead(const struct model *model, const struct command *command,
                                 struct span request)
{
    if (command && command->kind == COMMAND_WRITE)
        return command->acks.count ? pattern_lead(&command->acks.items[0], request) : span_of("");
    const struct command *read = command ? command : model->probe;
    const struct pattern *shape = read ? &read->answers[0].shapes.items[0] : NULL;
    if (!shape || (!command && shape->tokens[0].kind == TOKEN_BYTES))
        return span_of("");
    return pattern_lead(shape, request);
}

/* Drops noise that ends in an unprintable byte just before the tag: "x\xFF" of "x\xFF" "00vP1". */
static struct span skip_to_tag(struct span payload, struct span tag, bool any_case)
{
    for (size_t at = 0; at < payload.size; at++) {
        if ((at == 0 || !byte_is_printable(payload.data[at - 1])) &&
            span_starts(span_after(payload, at), tag, any_case))
            return span_after(payload, at);
    }
    return payload;
}

static void reset(struct reply *reply)
{
    reply->kind = REPLY_UNRELATED;
    reply->is_echo = reply->is_free_text = reply->has_strays = false;
    reply->refusal = NULL;
    reply->fields.count = 0;
}

/* A value may start with the same bytes as padding. So the frame is tried without them first, and
 * whole if that fails or fits only as free text. */
static bool match_padded(struct reply *reply, const struct model *model,
                         const struct command *command, const struct pattern_context *context,
                         struct span payload)
{
    struct span bare = without_padding(&model->grammar, payload);
    if (bare.size < payload.size && bare.size > 0 &&
        match_answer(reply, model, command, context, bare) && !reply->is_free_text)
        return true;
    reply->kind = REPLY_UNRELATED;
    return match_answer(reply, model, command, context, payload);
}

static void decode_frame(struct reply *reply, const struct model *model,
                         const struct command *command, struct span request, struct span frame)
{
    struct unwrapped unwrapped = framing_unwrap(&model->framing, WIRE_REPLY, frame);
    /* A line end that opens a request comes back as a frame of its own. */
    while (request.size > 0 && model->framing.kind->is_boundary(&model->framing, request))
        request = span_after(request, 1);
    struct pattern_context context = {WIRE_REPLY, model->grammar.any_case, request};
    struct span lead = expected_lead(model, command, request);
    struct span payload = skip_to_tag(unwrapped.payload, lead, context.any_case);
    reset(reply);
    reply->has_strays =
        model->control_count > 0 && payload.size + unwrapped.trailer.size < frame.size;
    reply->is_echo = request.size > 0 && span_equal(payload, request);
    if (reply_is_filler(model, frame)) {
        bool is_prompt_ack = command && payload.size > 0 &&
                             span_equal(payload, model->grammar.prompt) &&
                             patterns_match(&command->acks, &context, payload, NULL);
        reply->kind = is_prompt_ack ? REPLY_ACK : REPLY_FILLER;
        return;
    }
    /* A frame without its end may be the start of a longer value. */
    if (unwrapped.state != FRAME_CUT && match_padded(reply, model, command, &context, payload))
        return;
    reply->fields.count = 0;
    if (reply->is_echo)
        reply->kind = REPLY_ECHO;
    else if (span_starts(payload, lead, context.any_case))
        reply->kind = command ? REPLY_CORRUPT : REPLY_ACK;
}

const struct command *reply_identify(struct reply *reply, const struct model *model,
                                     struct span frame)
{
    struct span payload = reply_payload(model, frame);
    for (size_t i = 0; i < model->command_count; i++) {
        const struct command *command = model->commands[i];
        struct span request = command->request.tokens[0].bytes;
        if (command->kind != COMMAND_READ || !command->is_tagged ||
            !span_starts(payload, expected_lead(model, command, request), model->grammar.any_case))
            continue;
        decode_frame(reply, model, command, request, frame);
        if (reply->kind == REPLY_VALUES)
            return command;
    }
    reset(reply);
    return NULL;
}

void reply_decode(struct reply *reply, const struct model *model, const struct command *command,
                  struct span request, struct span frame)
{
    decode_frame(reply, model, command, request, frame);
    /* One tag can be the start of another, so it may be a good reply to another read. */
    if (reply->kind == REPLY_CORRUPT && command && command->is_tagged) {
        struct reply other;
        const struct command *echoed =
            request_identify(model, reply_payload(model, frame), model->grammar.any_case, NULL);
        if (reply_identify(&other, model, frame) || (echoed && echoed->control != command->control))
            reply->kind = REPLY_UNRELATED;
    }
}

bool reply_is_answer(const struct reply *reply)
{
    return reply->kind == REPLY_VALUES || reply->kind == REPLY_ACK || reply->kind == REPLY_REFUSAL;
}
