#include "model/frame_parts.h"

#include "model/binary_pattern.h"
#include "model/reply.h"
#include "model/request.h"
#include "model/unit_id.h"

/* A run of the frame's bytes. */
struct stretch {
    size_t start;
    size_t end;
};

static void mark(struct parts *parts, size_t start, size_t end, enum part part)
{
    for (size_t i = start; i < end && i < parts->count; i++)
        parts->items[i] = part;
}

void frame_parts_fill(struct parts *parts, struct span frame, enum part part)
{
    parts->count = frame.size < FRAME_MAX ? frame.size : FRAME_MAX;
    mark(parts, 0, parts->count, part);
    for (size_t i = 0; i < parts->count; i++)
        parts->controls[i] = NULL;
}

/* Marks the model's prefix and suffix within `payload`, and returns what lies between them. */
static struct stretch mark_wrapping(struct parts *parts, const struct grammar *grammar,
                                    struct span payload, size_t offset, size_t prefix_size)
{
    struct stretch inner = {offset + prefix_size, offset + payload.size};
    if (span_ends(span_after(payload, inner.start - offset), grammar->suffix))
        inner.end -= grammar->suffix.size;
    mark(parts, offset, inner.start, PART_ADDRESS);
    mark(parts, inner.end, offset + payload.size, PART_END);
    return inner;
}

/* Marks what the framing knows of a binary frame. False if that is not whole. */
static bool mark_layout(struct parts *parts, const struct model *model, enum wire_side side,
                        struct span frame)
{
    static const enum part kinds[] = {
        [LAYOUT_DATA] = PART_UNKNOWN,    [LAYOUT_START] = PART_START,
        [LAYOUT_LENGTH] = PART_LENGTH,   [LAYOUT_CHECKSUM] = PART_CHECKSUM,
        [LAYOUT_IGNORED] = PART_ADDRESS, [LAYOUT_END] = PART_END,
    };
    enum frame_state state = framing_unwrap(&model->framing, side, frame).state;
    bool is_whole = state == FRAME_SOUND || state == FRAME_BAD_CHECKSUM;
    frame_parts_fill(parts, frame, PART_UNKNOWN);
    for (size_t i = 0; is_whole && i < parts->count; i++)
        parts->items[i] = kinds[layout_part(&model->framing.layouts[side], frame, i)];
    return is_whole;
}

/* Marks the rest as `shape` has it, if the frame has that form. Earlier marks of values stay. */
static bool mark_shape(struct parts *parts, const struct pattern *shape, struct span request,
                       const struct frame *plain)
{
    if (!binary_pattern_has_form(shape, request, frame_span(plain)))
        return false;
    size_t at = 0;
    for (size_t i = 0; i < shape->count; i++) {
        const struct token *token = &shape->tokens[i];
        bool is_function = token->kind == TOKEN_BYTES || token->kind == TOKEN_SAME ||
                           (token->kind == TOKEN_MASKED && token->mask.data[0] != 0);
        for (size_t left = binary_pattern_extent(shape, i, plain->size).size; left-- > 0; at++) {
            while (parts->items[at] == PART_CHECKSUM)
                at++;
            if (parts->items[at] == PART_UNKNOWN)
                parts->items[at] = is_function ? PART_FUNCTION : PART_DATA;
            if (!parts->controls[at])
                parts->controls[at] = token->control;
        }
    }
    return true;
}

static bool mark_first(struct parts *parts, const struct patterns *shapes, struct span request,
                       const struct frame *plain)
{
    for (size_t i = 0; i < shapes->count; i++) {
        if (mark_shape(parts, &shapes->items[i], request, plain))
            return true;
    }
    return false;
}

static void of_binary_request(struct parts *parts, const struct model *model, struct span frame)
{
    if (!mark_layout(parts, model, WIRE_REQUEST, frame))
        return;
    struct frame plain = framing_plain(&model->framing, WIRE_REQUEST, frame);
    struct frame meant = framing_repair(&model->framing, frame);
    const struct command *command = request_decode(model, frame_span(&meant), NULL);
    command = command ? command : request_with_bad_value(model, frame);
    if (command)
        mark_shape(parts, &command->request, span_of(""), &plain);
}

static void of_binary_reply(struct parts *parts, const struct model *model, struct span frame,
                            struct span request)
{
    if (!mark_layout(parts, model, WIRE_REPLY, frame)) {
        of_binary_request(parts, model, frame);
        return;
    }
    struct frame plain = framing_plain(&model->framing, WIRE_REPLY, frame);
    struct frame asked = framing_plain(&model->framing, WIRE_REQUEST, request);
    struct reply reply;
    const struct command *command = request.size > 0 ? request_decode(model, request, NULL)
                                                     : reply_identify(&reply, model, frame);
    request = frame_span(&asked);
    bool is_marked = command && (mark_first(parts, &command->acks, request, &plain) ||
                                 mark_first(parts, &command->refusals, request, &plain));
    for (size_t i = 0; !is_marked && i < model->refusal_count; i++)
        is_marked = mark_first(parts, &model->refusals[i].shapes, request, &plain);
    for (size_t i = 0; !is_marked && command && i < command->answer_count; i++)
        mark_first(parts, &command->answers[i].shapes, request, &plain);
}

void frame_parts_of_request(struct parts *parts, const struct model *model, struct span frame)
{
    if (model->framing.is_binary) {
        of_binary_request(parts, model, frame);
        return;
    }
    struct span payload = request_payload(model, frame);
    const struct command *command = request_identify(model, payload, true, NULL);
    command = command ? command : request_with_bad_value(model, payload);
    frame_parts_fill(parts, frame, PART_UNKNOWN);
    mark(parts, payload.size, frame.size, PART_END);
    struct stretch inner =
        mark_wrapping(parts, &model->grammar, payload, 0, unit_id_prefix_size(model, payload));
    if (!command)
        return;
    /* In a request that is only a value, such as "00!" for power on, the value is the function. */
    size_t lead =
        inner.start + pattern_lead(&command->request, payload).size - model->grammar.prefix.size;
    mark(parts, inner.start, inner.end, PART_FUNCTION);
    if (lead > inner.start)
        mark(parts, lead, inner.end, PART_DATA);
}

static const struct pattern *shape_of(const struct model *model, const struct command *command,
                                      const struct pattern_context *context, struct span payload)
{
    const struct pattern *shape =
        command ? patterns_match(&command->refusals, context, payload, NULL) : NULL;
    for (size_t i = 0; !shape && i < model->refusal_count; i++)
        shape = patterns_match(&model->refusals[i].shapes, context, payload, NULL);
    for (size_t i = 0; !shape && command && i < command->answer_count; i++)
        shape = patterns_match(&command->answers[i].shapes, context, payload, NULL);
    return shape || !command ? shape : patterns_match(&command->acks, context, payload, NULL);
}

/* How many bytes name the function: a tag before a value, or the request's first word. */
static size_t tag_size(const struct pattern *shape, struct span request)
{
    size_t lead = pattern_lead(shape, request).size;
    if (shape->count < 2)
        return 0;
    const struct token *next = &shape->tokens[1];
    bool has_separator = shape->tokens[0].kind == TOKEN_COMMAND && next->kind == TOKEN_BYTES &&
                         next->bytes.size > 0 && !byte_is_letter(next->bytes.data[0]);
    return lead + has_separator;
}

void frame_parts_of_reply(struct parts *parts, const struct model *model, struct span frame,
                          struct span request)
{
    if (model->framing.is_binary) {
        of_binary_reply(parts, model, frame, request);
        return;
    }
    struct span payload = reply_payload(model, frame);
    size_t offset = payload.size > 0 ? (size_t)(payload.data - frame.data) : 0;
    struct pattern_context context = {WIRE_REPLY, model->grammar.any_case,
                                      request_payload(model, request)};
    const struct command *command = request_identify(model, context.request, true, NULL);
    struct reply reply;
    if (request.size == 0 && (command = reply_identify(&reply, model, frame)) != NULL)
        context.request = command->request.tokens[0].bytes;
    struct pattern_context matching = reply_context(model, context.request);
    const struct pattern *shape = shape_of(model, command, &matching, payload);
    bool repeats =
        context.request.size > 0 && span_starts(payload, context.request, context.any_case);
    size_t tag = repeats ? context.request.size : shape ? tag_size(shape, context.request) : 0;

    frame_parts_fill(parts, frame, PART_UNKNOWN);
    mark(parts, frame.size - framing_unwrap(&model->framing, WIRE_REPLY, frame).trailer.size,
         frame.size, PART_END);
    if (shape)
        mark(parts, offset, offset + payload.size, PART_DATA);
    mark(parts, offset, offset + tag, PART_FUNCTION);
    struct parts asked;
    frame_parts_of_request(&asked, model, context.request);
    for (size_t i = 0; repeats && i < asked.count; i++)
        mark(parts, offset + i, offset + i + 1, asked.items[i]);
    struct span prefix = model->grammar.reply_prefix;
    if (prefix.size == 0 && tag > 0)
        prefix = span_head(payload, unit_id_prefix_size(model, payload));
    mark_wrapping(parts, &model->grammar, payload, offset,
                  span_starts(payload, prefix, false) ? prefix.size : 0);
}

const char *part_name(enum part part)
{
    static const char *const names[] = {
        [PART_UNKNOWN] = "unknown", [PART_ADDRESS] = "address",   [PART_FUNCTION] = "function",
        [PART_DATA] = "data",       [PART_END] = "end",           [PART_START] = "start",
        [PART_LENGTH] = "length",   [PART_CHECKSUM] = "checksum",
    };
    return names[part];
}
