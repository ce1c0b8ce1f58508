#include "model/reply.h"

#include "model/binary_value.h"
#include "model/request.h"
#include "model/secret.h"
#include "model/unit_id.h"

struct span reply_payload(const struct model *model, struct span frame)
{
    return framing_unwrap(&model->framing, WIRE_REPLY, frame).payload;
}

bool reply_is_cut(const struct model *model, struct span frame)
{
    return framing_unwrap(&model->framing, WIRE_REPLY, frame).state == FRAME_CUT;
}

/* A line end that opens a request comes back as a frame of its own, and a suffix that ends replies
 * is no part of the echo's payload: "\r*pow=?#" gives "*pow=?". */
static struct span as_echoed(const struct model *model, struct span request)
{
    if (model->framing.is_binary)
        return request;
    while (request.size > 0 && model->framing.kind->is_boundary(&model->framing, request))
        request = span_after(request, 1);
    return model->grammar.suffix.size > 0 ? reply_payload(model, request) : request;
}

static struct span without_prefix(const struct model *model, struct span request)
{
    return span_after(request, unit_id_prefix_size(model, request));
}

struct pattern_context reply_context(const struct model *model, struct span request)
{
    return (struct pattern_context){WIRE_REPLY, model->grammar.any_case,
                                    as_echoed(model, model->grammar.reply_prefix.size > 0
                                                         ? without_prefix(model, request)
                                                         : request)};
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
    if (model->framing.is_binary)
        return framing_unwrap(&model->framing, WIRE_REPLY, frame).state == FRAME_JUNK &&
               framing_unwrap(&model->framing, WIRE_REQUEST, frame).state != FRAME_SOUND;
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

static bool is_plain_text(struct span code)
{
    for (size_t i = 0; i < code.size; i++) {
        if (!byte_is_printable(code.data[i]))
            return false;
    }
    return code.size <= VALUE_CODE_MAX;
}

static struct span trimmed(struct span code)
{
    while (span_starts(code, span_of(" "), false))
        code = span_after(code, 1);
    while (span_ends(code, span_of(" ")))
        code.size--;
    return code;
}

/* Gives what stands in the place of the values to each control that the reply must hold. */
static bool match_misshapen(const struct answer *answer, const struct pattern_context *context,
                            struct span payload, struct fields *fields)
{
    const struct pattern *shape = &answer->shapes.items[0];
    struct span lead = pattern_lead(shape, context->request);
    struct span code;
    if (!pattern_match_ends(shape, context, payload, &code) || !is_plain_text(code))
        return false;
    /* With its tag twice, it is two frames that have run together. */
    if (lead.size > 0
            ? lead.size > shape->prefix_size &&
                  span_find(code, lead, context->any_case) != SPAN_NOT_FOUND
            : !value_code_is_plausible(
                  shape->tokens[0].control ? shape->tokens[0].control : answer->control, code))
        return false;
    for (size_t i = 0; i < shape->count && shape->tokens[i].kind != TOKEN_MAY_END; i++) {
        const struct control *control = shape->tokens[i].control;
        if (!control || fields->count == MAX_FIELDS)
            continue;
        struct field *field = &fields->items[fields->count++];
        *field = (struct field){.control = control, .is_free_text = true};
        value_from_unlisted(&field->value, control, trimmed(code));
    }
    return true;
}

/* One code that the model lacks costs that field alone, if the others can be told from it. */
static bool match_unlisted(struct reply *reply, const struct answer *answer,
                           const struct pattern_context *context, struct span payload,
                           struct fields *fields)
{
    for (size_t i = 0; i < answer->shapes.count; i++) {
        if (pattern_match_unlisted(&answer->shapes.items[i], context, payload, fields))
            return true;
    }
    return reply->is_misshapen = match_misshapen(answer, context, payload, fields);
}

/* Every control that shares the read must find the reply well formed. */
static bool match_values(struct reply *reply, const struct command *command,
                         const struct pattern_context *context, struct span payload,
                         bool takes_unlisted)
{
    struct fields *fields = &reply->fields;
    fields->count = 0;
    for (size_t i = 0; i < command->answer_count; i++) {
        const struct answer *answer = &command->answers[i];
        if (fields_find(fields, answer->control))
            continue;
        LOCAL_LARGE(struct fields, found);
        found->count = 0;
        if (!patterns_match(&answer->shapes, context, payload, found) &&
            !(takes_unlisted && match_unlisted(reply, answer, context, payload, found)))
            return false;
        for (size_t j = 0; j < found->count && fields->count < MAX_FIELDS; j++) {
            if (!fields_find(fields, found->items[j].control))
                fields->items[fields->count++] = found->items[j];
        }
    }
    /* A text without its read's tag, such as "W700" for "*MODELNAME=W700", proves nothing either.
     */
    reply->is_free_text =
        fields->count > 0 && (fields->items[0].is_free_text ||
                              (command->is_tagged && fields->items[0].control->type == TYPE_TEXT &&
                               fields->items[0].value.code_size == payload.size));
    return true;
}

/* "*POW=Block item#" is an error reply, but from this read it is also how the unit says "cooling".
 */
static bool overrule_refusal(struct reply *reply, const struct command *command,
                             const struct pattern_context *context, struct span payload)
{
    const struct choice *meant = command ? command->control->refusal_means : NULL;
    if (!meant || command->kind != COMMAND_READ ||
        !match_values(reply, command, context, payload, false) ||
        !value_is(fields_value(&reply->fields, command->control), meant->word)) {
        reply->fields.count = 0;
        return false;
    }
    reply->overruled_refusal = reply->refusal;
    reply->refusal = NULL;
    return true;
}

static bool match_answer(struct reply *reply, const struct model *model,
                         const struct command *command, const struct pattern_context *context,
                         struct span payload)
{
    if (match_refusal(reply, model, command, context, payload))
        reply->kind =
            overrule_refusal(reply, command, context, payload) ? REPLY_VALUES : REPLY_REFUSAL;
    else if (command && patterns_match(&command->acks, context, payload, NULL))
        reply->kind = REPLY_ACK;
    else if (command && command->kind == COMMAND_READ && !reply->is_echo &&
             match_values(reply, command, context, payload, false))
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
    reply->is_echo = reply->is_free_text = reply->is_misshapen = reply->has_strays = false;
    reply->refusal = reply->overruled_refusal = NULL;
    reply->fields.count = 0;
}

/* A value may start with the same bytes as padding. So the frame is tried without them first, and
 * whole if that fails or fits only as free text. Before a tag, they can only be padding. */
static bool match_padded(struct reply *reply, const struct model *model,
                         const struct command *command, const struct pattern_context *context,
                         struct span payload)
{
    struct span bare = without_padding(&model->grammar, payload);
    bool fits_bare = bare.size < payload.size && bare.size > 0 &&
                     match_answer(reply, model, command, context, bare);
    if (fits_bare && !reply->is_free_text)
        return true;
    reply->kind = REPLY_UNRELATED;
    return match_answer(reply, model, command, context, payload) ||
           (fits_bare && match_answer(reply, model, command, context, bare));
}

/* One tag can be the start of another: "00vPK7" is no reply to "00vP", with the code K7. */
static bool has_longer_tag(const struct model *model, struct span payload, struct span tag)
{
    for (size_t i = 0; tag.size > 0 && i < model->command_count; i++) {
        const struct command *other = model->commands[i];
        struct span request = pattern_lead(&other->request, span_of(""));
        struct span lead =
            other->kind == COMMAND_READ ? expected_lead(model, other, request) : request;
        if (lead.size > tag.size && span_starts(payload, lead, model->grammar.any_case))
            return true;
    }
    return false;
}

static bool holds_secret(const struct model *model, struct span payload)
{
    struct frame copy;
    frame_set(&copy, payload);
    bool is_masked = secret_mask(model, copy.data, copy.size);
    memory_wipe(&copy, sizeof copy);
    return is_masked;
}

/* For a whole frame that fits none of the model's replies. Its bytes will be shown, so it must not
 * be a mistyped password coming back: "00PAS1234" starts as the reply to "00P" does. */
static bool match_unlisted_values(struct reply *reply, const struct model *model,
                                  const struct command *read, const struct pattern_context *context,
                                  struct span payload)
{
    struct span tag = expected_lead(model, read, context->request);
    struct span bare = without_padding(&model->grammar, payload);
    if (!span_starts(payload, tag, context->any_case))
        payload = bare;
    if (reply->is_echo || !span_starts(payload, tag, context->any_case) ||
        has_longer_tag(model, payload, tag) || holds_secret(model, payload))
        return false;
    if (!match_values(reply, read, context, bare, true) || reply->is_free_text) {
        reply->is_misshapen = false;
        if (!match_values(reply, read, context, payload, true))
            return false;
    }
    reply->kind = REPLY_VALUES;
    return true;
}

const struct answer *reply_announcement_of(const struct model *model, struct span payload)
{
    for (size_t i = 0; i < model->announcement_count; i++) {
        const struct patterns *shapes = &model->announcements[i].shapes;
        for (size_t j = 0; j < shapes->count; j++) {
            if (span_starts(payload, shapes->items[j].tokens[0].bytes, model->grammar.any_case))
                return &model->announcements[i];
        }
    }
    return NULL;
}

/* One that is damaged has no fields, and is no answer either. Several may share their start. */
static bool match_announcement(struct reply *reply, const struct model *model,
                               const struct pattern_context *context, struct span payload,
                               bool is_whole)
{
    payload = without_padding(&model->grammar, payload);
    const struct answer *first = reply_announcement_of(model, payload);
    if (!first)
        return false;
    reply->kind = REPLY_ANNOUNCEMENT;
    const struct answer *end = model->announcements + model->announcement_count;
    for (const struct answer *one = first; is_whole && one < end; one++) {
        if (patterns_match(&one->shapes, context, payload, &reply->fields))
            return true;
    }
    for (size_t i = 0; is_whole && i < first->shapes.count && reply->fields.count == 0; i++)
        pattern_match_unlisted(&first->shapes.items[i], context, payload, &reply->fields);
    return true;
}

/* A sound frame that starts as the answer does, but for its length, holds what the model lacks. */
static bool match_other_length(struct reply *reply, const struct model *model,
                               const struct command *read, struct span plain)
{
    struct span lead = pattern_lead(&read->answers[0].shapes.items[0], span_of(""));
    struct span rest = span_after(plain, lead.size);
    struct frame joined;
    frame_set(&joined, lead);
    frame_add(&joined, rest);
    joined = framing_wrap(&model->framing, WIRE_REPLY, frame_span(&joined));
    joined = framing_plain(&model->framing, WIRE_REPLY, frame_span(&joined));
    if (lead.size == 0 || !span_equal(frame_span(&joined), plain))
        return false;
    reply->fields.count = 0;
    for (size_t i = 0; i < read->answer_count && i < MAX_FIELDS; i++) {
        struct field *field = &reply->fields.items[reply->fields.count++];
        *field = (struct field){.control = read->answers[i].control, .is_free_text = true};
        binary_value_from_unlisted(&field->value, field->control, rest);
    }
    return reply->is_free_text = reply->is_misshapen = true;
}

static enum reply_kind match_binary(struct reply *reply, const struct model *model,
                                    const struct command *command, struct span request,
                                    struct span frame)
{
    struct frame asked = framing_plain(&model->framing, WIRE_REQUEST, request);
    struct frame kept = framing_plain(&model->framing, WIRE_REPLY, frame);
    struct span plain = frame_span(&kept);
    struct pattern_context context = {WIRE_REPLY, false, frame_span(&asked)};
    /* The acknowledgement first, so that a refusal can be "anything else". */
    if (command && patterns_match(&command->acks, &context, plain, NULL))
        return REPLY_ACK;
    if (match_answer(reply, model, command, &context, plain))
        return reply->kind;
    if (!reply->is_echo && match_announcement(reply, model, &context, plain, true))
        return reply->kind;
    if (command && command->kind == COMMAND_READ && !reply->is_echo &&
        (match_values(reply, command, &context, plain, true) ||
         match_other_length(reply, model, command, plain)))
        return REPLY_VALUES;
    reply->fields.count = 0;
    return reply->is_echo ? REPLY_ECHO : command ? REPLY_UNRELATED : REPLY_ACK;
}

static void decode_binary(struct reply *reply, const struct model *model,
                          const struct command *command, struct span request, struct span frame)
{
    enum frame_state state = framing_unwrap(&model->framing, WIRE_REPLY, frame).state;
    reset(reply);
    reply->is_echo = request.size > 0 && span_equal(frame, request);
    if (state == FRAME_SOUND)
        reply->kind = match_binary(reply, model, command, request, frame);
    else if (reply->is_echo)
        reply->kind = REPLY_ECHO;
    else if (state != FRAME_JUNK)
        reply->kind = REPLY_CORRUPT;
    else if (reply_is_filler(model, frame))
        reply->kind = REPLY_FILLER;
}

/* A unit may leave its address out as it repeats a request: "<STX>AD01;PON" gets "<STX>PON". */
static bool is_ack_without_address(const struct model *model, const struct command *command,
                                   struct span request, struct span payload)
{
    if (!command || command->acks.count == 0 ||
        command->acks.items[0].tokens[0].kind != TOKEN_REQUEST)
        return false;
    struct pattern_context context = {WIRE_REPLY, model->grammar.any_case,
                                      without_prefix(model, request)};
    struct span prefix = as_echoed(model, span_head(request, request.size - context.request.size));
    for (size_t size = 0; size < prefix.size; size++) {
        if (span_starts(payload, span_head(prefix, size), context.any_case) &&
            pattern_match(&command->acks.items[0], &context, span_after(payload, size), NULL))
            return true;
    }
    return false;
}

/* "*POW=OFF" may be the answer to "*pow=off", but ">*POW=OFF" stands behind the prompt, and
 * "*POW=?" answers nothing. */
static bool is_echo(const struct model *model, const struct command *command, struct span echo,
                    struct span payload)
{
    struct span bare = without_padding(&model->grammar, payload);
    bool is_padded = bare.data != payload.data;
    bool is_read = command && command->kind == COMMAND_READ;
    return span_equal(payload, echo) ||
           ((is_padded || is_read) &&
            span_same(is_padded ? bare : payload, echo, model->grammar.any_case));
}

static void decode_frame(struct reply *reply, const struct model *model,
                         const struct command *command, struct span request, struct span frame)
{
    if (model->framing.is_binary) {
        decode_binary(reply, model, command, request, frame);
        return;
    }
    struct unwrapped unwrapped = framing_unwrap(&model->framing, WIRE_REPLY, frame);
    struct span echo = as_echoed(model, request);
    struct pattern_context context = reply_context(model, request);
    struct span lead = expected_lead(model, command, context.request);
    struct span payload = skip_to_tag(unwrapped.payload, lead, context.any_case);
    reset(reply);
    reply->has_strays =
        model->control_count > 0 && payload.size + unwrapped.trailer.size < frame.size;
    reply->is_echo = echo.size > 0 && is_echo(model, command, echo, payload);
    if (reply_is_filler(model, frame)) {
        bool is_prompt_ack = command && payload.size > 0 &&
                             span_equal(payload, model->grammar.prompt) &&
                             patterns_match(&command->acks, &context, payload, NULL);
        reply->kind = is_prompt_ack ? REPLY_ACK : REPLY_FILLER;
        return;
    }
    if (!reply->is_echo &&
        match_announcement(reply, model, &context, payload, unwrapped.state != FRAME_CUT))
        return;
    /* A frame without its end may be the start of a longer value. */
    if (unwrapped.state != FRAME_CUT &&
        (match_padded(reply, model, command, &context, payload) ||
         (command && command->kind == COMMAND_READ &&
          match_unlisted_values(reply, model, command, &context, payload))))
        return;
    reply->fields.count = 0;
    if (reply->is_echo)
        reply->kind = REPLY_ECHO;
    else if (unwrapped.state != FRAME_CUT &&
             is_ack_without_address(model, command, request, payload))
        reply->kind = REPLY_ACK;
    else if (span_starts(payload, lead, context.any_case))
        reply->kind = command ? REPLY_CORRUPT : REPLY_ACK;
}

const struct command *reply_identify(struct reply *reply, const struct model *model,
                                     struct span frame)
{
    struct frame plain = framing_plain(&model->framing, WIRE_REPLY, reply_payload(model, frame));
    struct span payload = frame_span(&plain);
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
    /* It may be a reply to another read, or the echo of another request. */
    if (reply->kind == REPLY_CORRUPT && command && command->is_tagged &&
        !model->framing.is_binary) {
        struct span payload = reply_payload(model, frame);
        const struct command *echoed =
            request_identify(model, payload, model->grammar.any_case, NULL);
        if (has_longer_tag(model, payload, expected_lead(model, command, request)) ||
            (echoed && echoed->control != command->control))
            reply->kind = REPLY_UNRELATED;
    }
}

bool reply_is_answer(const struct reply *reply)
{
    return reply->kind == REPLY_VALUES || reply->kind == REPLY_ACK || reply->kind == REPLY_REFUSAL;
}

bool reply_has_mismatch(const struct reply *reply)
{
    for (size_t i = 0; i < reply->fields.count; i++) {
        if (reply->fields.items[i].value.mismatch)
            return true;
    }
    return false;
}
