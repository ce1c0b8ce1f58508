#include "model/binary_pattern.h"

#include "model/binary_value.h"

struct extent binary_pattern_extent(const struct pattern *pattern, size_t index, size_t size)
{
    size_t spare = size;
    for (size_t i = 0; i < pattern->count; i++)
        spare -= pattern->tokens[i].size < spare ? pattern->tokens[i].size : spare;
    struct extent extent = {0};
    for (size_t i = 0; i <= index; i++) {
        extent.at += extent.size;
        extent.size = pattern->tokens[i].size ? pattern->tokens[i].size : spare;
    }
    return extent;
}

struct extent binary_pattern_find(const struct pattern *pattern, const struct control *control,
                                  size_t size)
{
    for (size_t i = 0; i < pattern->count; i++) {
        if (pattern->tokens[i].control == control)
            return binary_pattern_extent(pattern, i, size);
    }
    return (struct extent){0};
}

static struct span bytes_at(struct span frame, struct extent extent)
{
    return span_head(span_after(frame, extent.at), extent.size);
}

static bool token_fits(const struct token *token, struct span request, struct span plain,
                       struct extent extent)
{
    struct span bytes = bytes_at(plain, extent);
    if (token->kind == TOKEN_REQUEST)
        return span_equal(bytes, request);
    /* A frame may be decoded without the request that it answers. */
    if (token->kind == TOKEN_SAME)
        return request.size == 0 || span_equal(bytes, bytes_at(request, extent));
    if (token->kind == TOKEN_MASKED)
        return masked_bytes_agree((struct masked_bytes){token->bytes, token->mask}, bytes);
    return token->kind != TOKEN_BYTES || span_equal(bytes, token->bytes);
}

bool binary_pattern_has_form(const struct pattern *pattern, struct span request, struct span plain)
{
    struct extent extent = {0};
    for (size_t i = 0; i < pattern->count; i++) {
        extent = binary_pattern_extent(pattern, i, plain.size);
        if (!token_fits(&pattern->tokens[i], request, plain, extent))
            return false;
    }
    return extent.at + extent.size == plain.size;
}

bool binary_pattern_match(const struct pattern *pattern, const struct pattern_context *context,
                          struct span plain, struct fields *fields, bool takes_unlisted)
{
    size_t count = fields ? fields->count : 0;
    if (!binary_pattern_has_form(pattern, context->request, plain))
        return false;
    for (size_t i = 0; i < pattern->count; i++) {
        const struct control *control = pattern->tokens[i].control;
        if (!control)
            continue;
        if (count == MAX_FIELDS)
            return false;
        struct field unwanted;
        struct field *field = fields ? &fields->items[count++] : &unwanted;
        struct span bytes = bytes_at(plain, binary_pattern_extent(pattern, i, plain.size));
        enum wire_verdict verdict =
            binary_value_decode(&field->value, control, context->side, bytes, takes_unlisted);
        if (verdict == WIRE_INVALID)
            return false;
        field_set_verdict(field, control, verdict);
    }
    if (fields)
        fields->count = count;
    return true;
}

/* Where a byte is half given, as in "A?", the request's byte at that place gives the other half. */
static uint8_t filling(const struct token *token, size_t index, struct span request, size_t at)
{
    uint8_t asked = at < request.size ? request.data[at] : 0;
    if (token->kind == TOKEN_SAME)
        return asked;
    if (token->kind != TOKEN_MASKED || token->mask.data[index] == 0)
        return 0;
    return token->bytes.data[index] | (asked & (uint8_t)~token->mask.data[index]);
}

bool binary_pattern_render(struct buffer *out, const struct pattern *pattern,
                           const struct pattern_context *context, const struct values *values)
{
    size_t start = out->size;
    for (const struct token *token = pattern->tokens; token < pattern->tokens + pattern->count;
         token++) {
        if (token->kind == TOKEN_FIELD) {
            if (!binary_value_encode(out, token->control, context->side,
                                     values_find(values, token->control), token->size))
                return false;
        } else if (token->kind == TOKEN_BYTES || token->kind == TOKEN_REQUEST) {
            buffer_add(out, token->kind == TOKEN_BYTES ? token->bytes : context->request);
        } else {
            for (size_t i = 0; i < token->size; i++)
                buffer_add_byte(out, filling(token, i, context->request, out->size - start));
        }
    }
    return true;
}
