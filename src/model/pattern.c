#include "model/pattern.h"

#include "base/utf8.h"
#include "model/binary_pattern.h"
#include "model/json_code.h"

/* Matching tries every length for each field, which is exponential in the number of fields. */
enum {
    MAX_STEPS = 20000
};

struct matcher {
    const struct pattern *pattern;
    const struct pattern_context *context;
    struct fields *fields; /* may be NULL */
    bool takes_unlisted;
    size_t steps;
};

void field_set_verdict(struct field *field, const struct control *control,
                       enum wire_verdict verdict)
{
    field->control = control;
    field->has_value = verdict == WIRE_VALUE || verdict == WIRE_FREE_TEXT;
    field->is_free_text = verdict == WIRE_FREE_TEXT ||
                          (verdict == WIRE_UNLISTED && field->value.mismatch == MISMATCH_UNKNOWN);
}

const struct field *fields_find(const struct fields *fields, const struct control *control)
{
    for (size_t i = 0; i < fields->count; i++) {
        if (fields->items[i].control == control)
            return &fields->items[i];
    }
    return NULL;
}

const struct value *fields_value(const void *fields, const struct control *control)
{
    const struct field *field = fields_find(fields, control);
    return field && field->has_value ? &field->value : NULL;
}

static struct span fixed_bytes(const struct token *token, struct span request)
{
    if (token->kind == TOKEN_REQUEST)
        return request;
    if (token->kind == TOKEN_COMMAND)
        return span_head(request, span_find(request, span_of(" "), false));
    return token->bytes;
}

static bool take_field(struct matcher *matcher, const struct control *control, struct span code)
{
    struct fields *fields = matcher->fields;
    if (fields && fields->count == MAX_FIELDS)
        return false;
    struct field unwanted;
    struct field *field = fields ? &fields->items[fields->count] : &unwanted;
    bool is_json = control->json_path && matcher->context->side == WIRE_REPLY;
    enum wire_verdict verdict =
        is_json ? json_code_decode(&field->value, control, code, matcher->takes_unlisted)
                : value_code_decode(&field->value, control, matcher->context->side, code,
                                    matcher->context->any_case);
    if (verdict == WIRE_INVALID && matcher->takes_unlisted && !is_json)
        verdict =
            value_code_decode_unlisted(&field->value, control, code, matcher->context->any_case);
    if (verdict == WIRE_INVALID)
        return false;
    field_set_verdict(field, control, verdict);
    if (fields)
        fields->count++;
    return true;
}

/* The depth is the pattern's length, which the loader bounds. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static bool match_from(struct matcher *matcher, size_t index, struct span rest)
{
    if (index == matcher->pattern->count)
        return rest.size == 0;
    const struct token *token = &matcher->pattern->tokens[index];
    if (token->kind == TOKEN_MAY_END)
        return rest.size == 0 || match_from(matcher, index + 1, rest);
    if (token->kind != TOKEN_FIELD && token->kind != TOKEN_ANY) {
        struct span bytes = fixed_bytes(token, matcher->context->request);
        return span_starts(rest, bytes, matcher->context->any_case) &&
               match_from(matcher, index + 1, span_after(rest, bytes.size));
    }
    size_t count = matcher->fields ? matcher->fields->count : 0;
    bool is_last = index + 1 == matcher->pattern->count;
    for (size_t size = is_last ? rest.size : 0; size <= rest.size; size++) {
        if (++matcher->steps > MAX_STEPS)
            break;
        struct span code = span_head(rest, size);
        if ((token->kind == TOKEN_ANY ? utf8_is_printable(code)
                                      : take_field(matcher, token->control, code)) &&
            match_from(matcher, index + 1, span_after(rest, size)))
            return true;
        if (matcher->fields)
            matcher->fields->count = count;
    }
    return false;
}

bool pattern_match(const struct pattern *pattern, const struct pattern_context *context,
                   struct span payload, struct fields *fields)
{
    if (pattern->is_binary)
        return binary_pattern_match(pattern, context, payload, fields, false);
    return match_from(&(struct matcher){pattern, context, fields, false, 0}, 0, payload);
}

bool pattern_match_unlisted(const struct pattern *pattern, const struct pattern_context *context,
                            struct span payload, struct fields *fields)
{
    if (pattern->is_binary)
        return binary_pattern_match(pattern, context, payload, fields, true);
    return match_from(&(struct matcher){pattern, context, fields, true, 0}, 0, payload);
}

static bool is_fixed(const struct token *token)
{
    return token->kind == TOKEN_BYTES || token->kind == TOKEN_REQUEST ||
           token->kind == TOKEN_COMMAND;
}

bool pattern_match_ends(const struct pattern *pattern, const struct pattern_context *context,
                        struct span payload, struct span *middle)
{
    size_t first = 0;
    for (; first < pattern->count && is_fixed(&pattern->tokens[first]); first++) {
        struct span bytes = fixed_bytes(&pattern->tokens[first], context->request);
        if (!span_starts(payload, bytes, context->any_case))
            return false;
        payload = span_after(payload, bytes.size);
    }
    for (size_t i = pattern->count; i > first && is_fixed(&pattern->tokens[i - 1]); i--) {
        struct span bytes = fixed_bytes(&pattern->tokens[i - 1], context->request);
        if (!span_ends(payload, bytes))
            return false;
        payload.size -= bytes.size;
    }
    *middle = payload;
    return first < pattern->count && !pattern->is_binary;
}

const struct pattern *patterns_match(const struct patterns *patterns,
                                     const struct pattern_context *context, struct span payload,
                                     struct fields *fields)
{
    for (size_t i = 0; i < patterns->count; i++) {
        const struct pattern *next = &patterns->items[i + 1];
        if (i + 1 < patterns->count && next->is_preferred &&
            pattern_match(next, context, payload, fields))
            return next;
        if (pattern_match(&patterns->items[i], context, payload, fields))
            return &patterns->items[i];
    }
    return NULL;
}

static bool render_field(struct buffer *out, const struct control *control, enum wire_side side,
                         const struct values *values)
{
    return control->json_path && side == WIRE_REPLY
               ? json_code_encode(out, control, values)
               : value_code_encode(out, control, side, values_find(values, control));
}

bool pattern_render(struct buffer *out, const struct pattern *pattern,
                    const struct pattern_context *context, const struct values *values)
{
    if (pattern->is_binary)
        return binary_pattern_render(out, pattern, context, values);
    size_t may_end_at = SPAN_NOT_FOUND;
    for (size_t i = 0; i < pattern->count; i++) {
        const struct token *token = &pattern->tokens[i];
        if (token->kind == TOKEN_MAY_END) {
            may_end_at = out->size;
        } else if (token->kind != TOKEN_FIELD) {
            buffer_add(out, fixed_bytes(token, context->request));
        } else if (!render_field(out, token->control, context->side, values)) {
            buffer_truncate(out, may_end_at);
            return may_end_at != SPAN_NOT_FOUND;
        }
    }
    return true;
}

struct span pattern_lead(const struct pattern *pattern, struct span request)
{
    bool has_lead = pattern->count > 0 && is_fixed(&pattern->tokens[0]);
    return has_lead ? fixed_bytes(&pattern->tokens[0], request) : span_of("");
}

bool pattern_has_field(const struct pattern *pattern, const struct control *control)
{
    for (size_t i = 0; i < pattern->count; i++) {
        if (pattern->tokens[i].control == control)
            return true;
    }
    return false;
}
