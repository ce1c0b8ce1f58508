/* Hex in a model file, and the check of a binary pattern against the layout of its frames. */
#include "model/load/binary.h"

#include <stdlib.h>

#include "base/text.h"
#include "model/binary_value.h"

/* Reads "A2", "A?" or "??", with or without the 0x or the h that manuals print. */
static bool take_byte(const char **text, uint8_t *byte, uint8_t *mask)
{
    const char *at = *text + (span_starts(span_of(*text), span_of("0x"), true) ? 2 : 0);
    *byte = *mask = 0;
    for (int half = 0; half < 2; half++, at++) {
        int digit = byte_hex_value((uint8_t)*at);
        if (digit < 0 && *at != '?')
            return false;
        *byte = (uint8_t)(*byte << 4 | (digit < 0 ? 0 : digit));
        *mask = (uint8_t)(*mask << 4 | (digit < 0 ? 0 : 0xF));
    }
    *text = at + (byte_lower((uint8_t)*at) == 'h');
    return true;
}

void binary_read_hex(struct loader *loader, const struct ini_entry *entry, const char *text,
                     struct buffer *bytes, struct buffer *mask)
{
    while (*(text += strspn(text, " \t")) && !loader->has_failed) {
        uint8_t byte = 0;
        uint8_t given = 0;
        unsigned long count = 1;
        if (!take_byte(&text, &byte, &given))
            loader_fail(loader, entry,
                        "bad hex at '%.12s': in a model with a length, write each byte as two "
                        "digits, as in 7E 0D",
                        text);
        if (*text == '*') {
            char *end = NULL;
            count = strtoul(text + 1, &end, 10);
            text = end;
        }
        if (count == 0 || count > FRAME_MAX || bytes->size + count > FRAME_MAX)
            loader_fail(loader, entry, "%s must have 1 to %d bytes, and a number after each *",
                        entry->key, FRAME_MAX);
        for (; count > 0 && !loader->has_failed; count--) {
            buffer_add_byte(bytes, byte);
            buffer_add_byte(mask, given);
        }
    }
}

struct span binary_bytes(struct loader *loader, const struct ini_entry *entry, const char *text)
{
    LOCAL_BUFFER(bytes);
    LOCAL_BUFFER(mask);
    binary_read_hex(loader, entry, text, &bytes, &mask);
    if (strchr(text, '?'))
        loader_fail(loader, entry, "%s cannot hold a ?", entry->key);
    return arena_span(&loader->model->arena, buffer_span(&bytes));
}

/* The whole frame that a pattern stands for, once with each open bit 0 and once with it 1. A token
 * without a size fills what is left of the largest frame. */
struct samples {
    struct buffer low;
    struct buffer high;
};

static void make_samples(struct samples *samples, const struct frame_layout *layout,
                         const struct pattern *pattern, size_t spare)
{
    for (const struct token *token = pattern->tokens; token < pattern->tokens + pattern->count;
         token++) {
        bool is_given = token->kind == TOKEN_MASKED;
        for (size_t i = 0; i < (token->size ? token->size : spare); i++) {
            uint8_t byte = is_given ? token->bytes.data[i] : 0;
            buffer_add_byte(&samples->low, byte);
            buffer_add_byte(&samples->high, is_given ? byte | (uint8_t)~token->mask.data[i] : 0xFF);
        }
    }
    layout_add_blank_checksum(layout, &samples->low);
    layout_add_blank_checksum(layout, &samples->high);
}

static bool fits_a_start(const struct frame_layout *layout, const struct samples *samples)
{
    for (size_t i = 0; i < layout->start_count; i++) {
        /* Each open bit is as this start wants it. */
        struct span start = layout->starts[i].bytes;
        struct frame nearest;
        frame_set(&nearest, span_head(buffer_span(&samples->low), start.size));
        for (size_t j = 0; j < nearest.size && j < samples->high.size; j++)
            nearest.data[j] |= samples->high.data[j] & start.data[j];
        if (masked_bytes_agree(layout->starts[i], frame_span(&nearest)))
            return true;
    }
    return layout->start_count == 0;
}

/* The size of the plain frame, where the pattern's own bytes tell it. Else SIZE_UNTOLD. */
static size_t told_size(struct loader *loader, const struct ini_entry *entry,
                        const struct frame_layout *layout, const struct pattern *pattern,
                        size_t spare)
{
    struct samples samples = {0};
    make_samples(&samples, layout, pattern, spare);
    struct span low = buffer_span(&samples.low);
    size_t size = layout_size(layout, low);
    bool is_open = size != layout_size(layout, buffer_span(&samples.high)) ||
                   (layout->size_by_first_byte && low.data[0] != samples.high.data[0]);
    for (size_t i = 0; i < layout->length.size && size == 0; i++)
        is_open |= low.data[layout->length_at + i] == 0 &&
                   samples.high.data[layout->length_at + i] == 0xFF;
    if (!fits_a_start(layout, &samples))
        loader_fail(loader, entry, "%s does not begin with one of the starts in [frames]",
                    entry->key);
    if (!is_open && (size == 0 || size == SIZE_UNTOLD))
        loader_fail(loader, entry, "%s has no length that [frames] allows", entry->key);
    size = is_open || loader->has_failed ? SIZE_UNTOLD : size - layout_checksum_size(layout, low);
    buffer_free(&samples.low);
    buffer_free(&samples.high);
    return size;
}

/* The bits of each byte of a plain frame that count. */
static struct frame counted_bits(const struct frame_layout *layout, size_t size)
{
    struct frame_layout any_first_byte = *layout;
    any_first_byte.size_by_first_byte = NULL;
    LOCAL_BUFFER(ones);
    while (ones.size < size)
        buffer_add_byte(&ones, 0xFF);
    layout_add_blank_checksum(&any_first_byte, &ones);
    return layout_plain(&any_first_byte, buffer_span(&ones));
}

/* Rebuilds the tokens, so that each run of bytes that are wholly given is one TOKEN_BYTES. A bit
 * that is ignored counts as given, since it is 0 in every plain frame. */
static void split_runs(struct loader *loader, const struct ini_entry *entry,
                       struct pattern *pattern, struct span counted, size_t spare)
{
    struct arena *arena = &loader->model->arena;
    struct pattern split = {.is_binary = true};
    for (const struct token *token = pattern->tokens; token < pattern->tokens + pattern->count;
         token++) {
        struct span bits = span_head(counted, token->size ? token->size : spare);
        counted = span_after(counted, bits.size);
        if (token->kind != TOKEN_MASKED) {
            if (token->control && span_has(bits, 0))
                loader_fail(loader, entry, "%s stands on a byte that [frames] ignores",
                            token->control->name);
            *ARENA_PUSH(arena, split.tokens, split.count) = *token;
            continue;
        }
        uint8_t *bytes = arena_array(arena, token->size, 1);
        uint8_t *mask = arena_array(arena, token->size, 1);
        for (size_t i = 0; i < token->size; i++) {
            uint8_t counts = i < bits.size ? bits.data[i] : 0xFF;
            bytes[i] = token->bytes.data[i] & counts;
            mask[i] = token->mask.data[i] | (uint8_t)~counts;
            enum token_kind kind = mask[i] == 0xFF ? TOKEN_BYTES : TOKEN_MASKED;
            if (i == 0 || split.tokens[split.count - 1].kind != kind)
                *ARENA_PUSH(arena, split.tokens, split.count) =
                    (struct token){.kind = kind, .bytes = {bytes + i, 0}, .mask = {mask + i, 0}};
            struct token *run = &split.tokens[split.count - 1];
            run->bytes.size = run->mask.size = ++run->size;
        }
    }
    *pattern = split;
}

/* Returns the token that has none, or NULL. */
static struct token *give_sizes(struct loader *loader, const struct ini_entry *entry,
                                enum wire_side side, struct pattern *pattern, size_t *total)
{
    struct token *open = NULL;
    for (struct token *token = pattern->tokens; token < pattern->tokens + pattern->count; token++) {
        token->size = token->control              ? binary_value_size(token->control, side)
                      : token->kind == TOKEN_SAME ? 1
                                                  : token->bytes.size;
        if (token->kind == TOKEN_COMMAND || token->kind == TOKEN_MAY_END)
            loader_fail(loader, entry, "{command} and {may-end} are for text models");
        if (token->size == 0 && open)
            loader_fail(loader, entry,
                        "%s has two parts of unknown size; give a text its width, or write ??*N",
                        entry->key);
        open = token->size == 0 ? token : open;
        *total += token->size;
    }
    if (*total + loader->model->framing.layouts[side].checksum.size > FRAME_MAX)
        loader_fail(loader, entry, "%s is longer than %d bytes", entry->key, FRAME_MAX);
    return open;
}

void binary_settle_pattern(struct loader *loader, const struct ini_entry *entry,
                           enum wire_side side, struct pattern *pattern)
{
    const struct frame_layout *layout = &loader->model->framing.layouts[side];
    size_t total = 0;
    struct token *open = give_sizes(loader, entry, side, pattern, &total);
    if (loader->has_failed)
        return;
    size_t spare = open ? FRAME_MAX - layout->checksum.size - total : 0;
    size_t told = told_size(loader, entry, layout, pattern, spare ? spare : 1);
    if (told != SIZE_UNTOLD && (open ? told < total : told != total))
        loader_fail(loader, entry, "%s has %zu byte%s, but by its length it has %zu%s", entry->key,
                    total, text_plural(total), told,
                    total == told + layout->checksum.size ? "; leave the checksum out" : "");
    if (loader->has_failed)
        return;
    if (open && told != SIZE_UNTOLD && open->kind != TOKEN_REQUEST)
        spare = open->size = told - total;
    struct frame counted = counted_bits(layout, total + spare);
    split_runs(loader, entry, pattern, frame_span(&counted), spare);
    for (size_t i = 0; side == WIRE_REQUEST && i < pattern->count; i++) {
        if (pattern->tokens[i].kind == TOKEN_MASKED)
            loader_fail(loader, entry, "a ? can stand only in a reply, or on an ignored byte");
    }
}
