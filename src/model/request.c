#include "model/request.h"

#include <string.h>

#include "base/escape.h"
#include "model/binary_pattern.h"
#include "model/unit_id.h"

struct one_value {
    const struct control *control;
    const struct value *value;
    const struct values *others;
};

static const struct value *find_one_value(const void *context, const struct control *control)
{
    const struct one_value *one = context;
    return control == one->control ? one->value : values_find(one->others, control);
}

bool request_encode(struct frame *frame, const struct model *model, const struct command *command,
                    const struct control *control, const struct value *value,
                    const struct values *others)
{
    struct one_value one = {control, value, others};
    LOCAL_BUFFER(bytes);
    bool ok = pattern_render(&bytes, &command->request,
                             &(struct pattern_context){WIRE_REQUEST, false, {0}},
                             &(struct values){find_one_value, &one});
    unit_id_apply(model, &bytes);
    model->framing.kind->wrap(&model->framing, WIRE_REQUEST, &bytes);
    frame_set(frame, buffer_span(&bytes));
    return ok && bytes.size <= FRAME_MAX;
}

static bool finish_typed(struct frame *frame, struct span bytes, bool ok, struct error *error)
{
    frame_set(frame, bytes);
    if (ok && bytes.size > FRAME_MAX)
        return error_set(error, "that is %zu bytes; a frame can have %d", bytes.size, FRAME_MAX);
    return ok && (bytes.size > 0 || error_set(error, "there is nothing to send"));
}

/* To a binary model a line is hex, unless it mixes escapes with letters, as in "\xBE`". */
static bool read_line(struct buffer *bytes, const struct framing *framing, const char *line,
                      struct error *error)
{
    if (framing->is_binary && unescape_hex(bytes, line, error))
        return true;
    buffer_clear(bytes);
    return (!framing->is_binary || strpbrk(line, "\\<")) && unescape(bytes, line, error);
}

bool request_with_checksum(struct frame *frame, const struct model *model, const char *line)
{
    LOCAL_BUFFER(bytes);
    bool lacks_it = read_line(&bytes, &model->framing, line, &(struct error){0}) &&
                    framing_lacks_checksum(&model->framing, WIRE_REQUEST, buffer_span(&bytes));
    if (lacks_it)
        *frame = framing_wrap(&model->framing, WIRE_REQUEST, buffer_span(&bytes));
    return lacks_it;
}

bool request_from_line(struct frame *frame, const struct model *model, const char *line,
                       struct error *error)
{
    const struct framing *framing = &model->framing;
    LOCAL_BUFFER(bytes);
    if (request_with_checksum(frame, model, line)) {
        escape_hex(&bytes, frame_span(frame));
        return error_set(error, "not sent: it lacks its checksum; with that it is %s",
                         buffer_text(&bytes));
    }
    bool ok = read_line(&bytes, framing, line, error);
    bool has_checksum = framing->appended && bytes.size > 0;
    if (has_checksum)
        checksum_append(&bytes, framing->appended);
    if (!framing->is_binary &&
        (has_checksum ||
         framing_unwrap(framing, WIRE_REQUEST, buffer_span(&bytes)).state == FRAME_CUT))
        framing->kind->wrap(framing, WIRE_REQUEST, &bytes);
    return finish_typed(frame, buffer_span(&bytes), ok, error);
}

bool request_from_hex(struct frame *frame, const struct model *model, const char *hex,
                      struct error *error)
{
    LOCAL_BUFFER(bytes);
    bool ok = unescape_hex(&bytes, hex, error);
    if (model->framing.appended && bytes.size > 0)
        checksum_append(&bytes, model->framing.appended);
    return finish_typed(frame, buffer_span(&bytes), ok, error);
}

struct span request_payload(const struct model *model, struct span frame)
{
    return framing_unwrap(&model->framing, WIRE_REQUEST, frame).payload;
}

/* Gives `payload` with the line ends that open a request, in `whole` if it came without them. */
static struct span with_opening(struct frame *whole, const struct model *model, struct span payload)
{
    struct span ends = framing_opening_ends(&model->framing);
    if (span_starts(payload, ends, false))
        return payload;
    frame_set(whole, ends);
    frame_add(whole, payload);
    return frame_span(whole);
}

const struct command *request_identify(const struct model *model, struct span payload,
                                       bool any_case, struct fields *fields)
{
    struct pattern_context context = {WIRE_REQUEST, any_case, {0}};
    if (fields)
        fields->count = 0;
    struct frame plain;
    if (model->framing.is_binary) {
        if (framing_unwrap(&model->framing, WIRE_REQUEST, payload).state != FRAME_SOUND)
            return NULL;
        plain = framing_plain(&model->framing, WIRE_REQUEST, payload);
        payload = frame_span(&plain);
    }
    struct frame scratch;
    payload = unit_id_normalise(model, payload, &scratch);
    payload = with_opening(&plain, model, payload);
    for (size_t i = 0; i < model->command_count; i++) {
        const struct pattern *pattern = &model->commands[i]->request;
        if (span_starts(payload, pattern->tokens[0].bytes, any_case) &&
            pattern_match(pattern, &context, payload, fields))
            return model->commands[i];
    }
    return NULL;
}

const struct command *request_decode(const struct model *model, struct span frame,
                                     struct fields *fields)
{
    struct unwrapped request = framing_unwrap(&model->framing, WIRE_REQUEST, frame);
    if (fields)
        fields->count = 0;
    return request.state == FRAME_CUT
               ? NULL
               : request_identify(model, request.payload, model->grammar.any_case, fields);
}

/* A value that stands before the length is a part of the command: any other is another command. */
static const struct command *binary_with_bad_value(const struct model *model, struct span payload)
{
    const struct frame_layout *layout = &model->framing.layouts[WIRE_REQUEST];
    struct frame plain = framing_plain(&model->framing, WIRE_REQUEST, payload);
    for (size_t i = 0; i < model->command_count; i++) {
        const struct pattern *request = &model->commands[i]->request;
        if (request->count > 1 && request->tokens[0].bytes.size > layout->length_at &&
            binary_pattern_has_form(request, span_of(""), frame_span(&plain)))
            return model->commands[i];
    }
    return NULL;
}

const struct command *request_with_bad_value(const struct model *model, struct span payload)
{
    if (model->framing.is_binary)
        return binary_with_bad_value(model, payload);
    struct frame whole;
    payload = with_opening(&whole, model, payload);
    struct frame scratch;
    payload = unit_id_normalise(model, payload, &scratch);
    const struct command *found = NULL;
    size_t longest = model->grammar.prefix.size;
    for (size_t i = 0; i < model->command_count; i++) {
        const struct command *command = model->commands[i];
        struct span lead = command->request.tokens[0].bytes;
        if (command->request.count < 2 || lead.size <= longest ||
            !span_starts(payload, lead, model->grammar.any_case))
            continue;
        /* A letter straight after a command's last letter makes another command, not a value. */
        if (payload.size > lead.size && byte_is_letter(payload.data[lead.size]) &&
            byte_is_letter(lead.data[lead.size - 1]))
            continue;
        found = command;
        longest = lead.size;
    }
    return found;
}
