/* Parses patterns, such as "{code}={value}". */
#include "model/load/syntax.h"

#include <string.h>

#include "base/text.h"
#include "frame/delimited.h"
#include "model/load/binary.h"
#include "model/pattern.h"

enum {
    MAX_TOKENS = 64
};

struct builder {
    struct loader *loader;
    const struct ini_entry *entry;
    const struct control *self;
    enum wire_side side;
    struct pattern pattern;
    struct buffer bytes; /* not yet a token */
    struct buffer mask;  /* of those bytes in a binary model; it may stop short of a suffix */
    size_t field_count;
};

static void add_token(struct builder *builder, struct token token)
{
    struct pattern *pattern = &builder->pattern;
    *ARENA_PUSH(&builder->loader->model->arena, pattern->tokens, pattern->count) = token;
    builder->field_count += token.kind == TOKEN_FIELD;
    if (pattern->count > MAX_TOKENS || builder->field_count > MAX_FIELDS)
        loader_fail(builder->loader, builder->entry, "%s has too many parts", builder->entry->key);
}

static bool is_binary(const struct builder *builder)
{
    return builder->loader->model->framing.is_binary;
}

/* Every bit of a prefix or a suffix counts. */
static void fill_mask(struct builder *builder)
{
    while (builder->mask.size < builder->bytes.size)
        buffer_add_byte(&builder->mask, 0xFF);
}

static void add_bytes(struct builder *builder, const char *text)
{
    fill_mask(builder);
    if (is_binary(builder))
        binary_read_hex(builder->loader, builder->entry, text, &builder->bytes, &builder->mask);
    else
        buffer_add(&builder->bytes, loader_bytes(builder->loader, builder->entry, text));
}

static void end_bytes(struct builder *builder)
{
    struct arena *arena = &builder->loader->model->arena;
    if (builder->bytes.size > 0) {
        struct token token = {.bytes = arena_span(arena, buffer_span(&builder->bytes))};
        if (is_binary(builder)) {
            fill_mask(builder);
            token.kind = TOKEN_MASKED;
            token.mask = arena_span(arena, buffer_span(&builder->mask));
        }
        add_token(builder, token);
    }
    buffer_free(&builder->bytes);
    buffer_free(&builder->mask);
}

static void add_placeholder(struct builder *builder, const char *name)
{
    static const char *const names[] = {[TOKEN_REQUEST] = "request",
                                        [TOKEN_COMMAND] = "command",
                                        [TOKEN_ANY] = "any",
                                        [TOKEN_MAY_END] = "may-end",
                                        [TOKEN_SAME] = "same"};
    struct loader *loader = builder->loader;
    end_bytes(builder);
    for (enum token_kind kind = TOKEN_REQUEST;
         kind <= (is_binary(builder) ? TOKEN_SAME : TOKEN_MAY_END); kind++) {
        if (!names[kind] || !text_alike(name, names[kind]))
            continue;
        if (builder->side == WIRE_REQUEST)
            loader_fail(loader, builder->entry, "{%s} can stand only in a reply", name);
        add_token(builder, (struct token){.kind = kind, .bytes = span_of("")});
        return;
    }
    if (text_alike(name, "code"))
        loader_fail(loader, builder->entry, "{code} is used, but the control has no 'code' key");
    const struct control *control =
        text_alike(name, "value") ? builder->self : loader_control(loader, builder->entry, name);
    if (control && !control_is_pressed(control) && control->type != TYPE_ERRORS)
        add_token(builder,
                  (struct token){.kind = TOKEN_FIELD, .bytes = span_of(""), .control = control});
    else
        loader_fail(loader, builder->entry, "{%s} has no value to stand for here", name);
}

static void add_text(struct builder *builder, const char *text)
{
    struct loader *loader = builder->loader;
    char *rest = loader_copy(loader, text);
    for (char *open = strchr(rest, '{'); open && !loader->has_failed; open = strchr(rest, '{')) {
        char *close = strchr(open, '}');
        if (!close) {
            loader_fail(loader, builder->entry, "a { is not closed; write a plain one as \\x7B");
            return;
        }
        *open = *close = '\0';
        add_bytes(builder, rest);
        add_placeholder(builder, text_trim(open + 1));
        rest = close + 1;
    }
    add_bytes(builder, rest);
}

static struct pattern finish(struct builder *builder)
{
    end_bytes(builder);
    if (builder->pattern.count == 0) {
        loader_fail(builder->loader, builder->entry, "%s is empty; to leave it out write 'none'",
                    builder->entry->key);
        add_token(builder, (struct token){.kind = TOKEN_BYTES, .bytes = span_of("")});
    }
    if (is_binary(builder) && !builder->loader->has_failed)
        binary_settle_pattern(builder->loader, builder->entry, builder->side, &builder->pattern);
    return builder->pattern;
}

struct pattern syntax_request(struct loader *loader, const struct ini_entry *entry,
                              const struct control *self)
{
    struct builder builder = {.loader = loader, .entry = entry, .self = self, .side = WIRE_REQUEST};
    if (*entry->value) {
        buffer_add(&builder.bytes, loader->model->grammar.prefix);
        add_text(&builder, entry->value);
        buffer_add(&builder.bytes, loader->model->grammar.suffix);
    }
    struct pattern request = finish(&builder);
    for (size_t i = 0; i < request.count; i++) {
        if (delimited_holds_end(&loader->model->framing, request.tokens[i].bytes, i == 0))
            loader_fail(loader, entry,
                        "%s holds the terminator, which is added to every request; leave it out",
                        entry->key);
    }
    return request;
}

struct patterns syntax_replies(struct loader *loader, const struct ini_entry *entry,
                               const struct control *self)
{
    struct patterns patterns = {0};
    struct list_items list = loader_split(loader, entry, '|');
    for (size_t i = 0; i < list.count; i++) {
        struct builder builder = {
            .loader = loader, .entry = entry, .self = self, .side = WIRE_REPLY};
        if (*list.items[i].text && !text_after_word(entry->key, "error"))
            buffer_add(&builder.bytes, loader->model->grammar.reply_prefix);
        builder.pattern.prefix_size = builder.bytes.size;
        builder.pattern.is_preferred = list.items[i].has_quotes;
        add_text(&builder, list.items[i].text);
        *ARENA_PUSH(&loader->model->arena, patterns.items, patterns.count) = finish(&builder);
    }
    return patterns;
}
