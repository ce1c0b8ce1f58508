#include "protocol/mistake.h"

#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/text.h"
#include "base/utf8.h"
#include "model/request.h"
#include "model/unit_id.h"
#include "protocol/evidence.h"

/* Each check gives the kind that it finds, with the details in `found`, or MISTAKE_NONE. */
typedef enum mistake_kind check(struct mistake *found, const struct model *model,
                                struct span payload);

static bool is_known(const struct model *model, struct span payload)
{
    return request_identify(model, payload, model->grammar.any_case, NULL) != NULL;
}

static bool is_known_joined(const struct model *model, struct span start, struct span end)
{
    LOCAL_BUFFER(joined);
    buffer_add(&joined, start);
    buffer_add(&joined, end);
    return is_known(model, buffer_span(&joined));
}

static enum mistake_kind in_part(struct mistake *found, enum mistake_kind kind, size_t at,
                                 size_t size)
{
    found->part_at = at;
    found->part_size = size;
    return kind;
}

static enum mistake_kind hex_as_text(struct mistake *found, const struct model *model,
                                     struct span payload)
{
    char text[FRAME_MAX + 1];
    text_format(text, sizeof text, "%.*s", (int)payload.size, (const char *)payload.data);
    LOCAL_BUFFER(bytes);
    struct error ignored;
    bool is_hex = strspn(text, "0123456789abcdefABCDEFxXhH\\$%, ") == payload.size &&
                  unescape_hex(&bytes, text, &ignored) && bytes.size >= 2;
    /* Unspaced digits count only if they spell a request: many commands look like hex. */
    is_hex = is_hex &&
             (strpbrk(text, " ,") || is_known(model, request_payload(model, buffer_span(&bytes))));

    return is_hex ? in_part(found, MISTAKE_HEX_AS_TEXT, 0, payload.size) : MISTAKE_NONE;
}

static enum mistake_kind typographic_character(struct mistake *found, const struct model *model,
                                               struct span payload)
{
    static const struct lookalike lookalikes[] = {
        {0x201C, 0x93, '"', "left curly quote"},
        {0x201D, 0x94, '"', "right curly quote"},
        {0x2018, 0x91, '\'', "left curly apostrophe"},
        {0x2019, 0x92, '\'', "right curly apostrophe"},
        {0x2013, 0x96, '-', "en dash"},
        {0x2014, 0x97, '-', "em dash"},
        {0x2212, 0, '-', "typographic minus"},
        {0x00A0, 0xA0, ' ', "no-break space"},
        {0x02DC, 0x98, '~', "small tilde"},
        {0x2033, 0, '"', "double prime"},
    };
    for (size_t size = 0; payload.size > 0; payload = span_after(payload, size ? size : 1)) {
        uint32_t code = 0;
        size = utf8_decode(payload, &code);
        for (size_t i = 0; i < COUNT_OF(lookalikes); i++) {
            if (size ? code == lookalikes[i].code
                     : model->control_count > 0 &&
                           payload.data[0] == lookalikes[i].in_windows_1252) {
                found->lookalike = &lookalikes[i];
                return MISTAKE_LOOKALIKE;
            }
        }
    }
    return MISTAKE_NONE;
}

static enum mistake_kind spelled_terminator(struct mistake *found, const struct model *model,
                                            struct span payload)
{
    static const char *const spellings[] = {"<CR>", "[CR]", "<LF>", "\\r", "\\n", "\\x0D",
                                            "0x0D", "$0D",  "%0D",  "0Dh", "0D",  "CR"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        struct span spelling = span_of(spellings[i]);
        size_t at = span_find(payload, spelling, true);
        /* Plain letters could be anything, unless a whole request stands before them. */
        if (at != SPAN_NOT_FOUND &&
            (spelling.data[0] == '<' || is_known(model, span_head(payload, at))))
            return in_part(found, MISTAKE_SPELLED_TERMINATOR, at, spelling.size);
    }
    return MISTAKE_NONE;
}

static enum mistake_kind line_end_inside(struct mistake *found, const struct model *model,
                                         struct span payload)
{
    for (size_t at = 1; at < payload.size; at++) {
        if (model->framing.kind->is_boundary(&model->framing, span_after(payload, at)) &&
            is_known(model, span_head(payload, at)))
            return in_part(found, MISTAKE_LINE_END_INSIDE, 0, at + 1);
    }
    return MISTAKE_NONE;
}

static enum mistake_kind stray_bytes(struct mistake *found, const struct model *model,
                                     struct span payload)
{
    struct span bare = payload;
    while (bare.size > 0 && (bare.data[0] <= ' ' || bare.data[0] > '~') && !is_known(model, bare))
        bare = span_after(bare, 1);
    size_t at = payload.size - bare.size;
    while (bare.size > 0 && bare.data[bare.size - 1] <= ' ' && !is_known(model, bare))
        bare.size--;
    if (bare.size == payload.size || !is_known(model, bare))
        return MISTAKE_NONE;
    return in_part(found, MISTAKE_STRAY_BYTES, at, bare.size);
}

/* The request that `payload` would be with each `typed` changed to `meant`, or NULL. */
static const struct command *known_with_change(const struct model *model, struct span payload,
                                               char typed, char meant)
{
    struct frame mended;
    frame_set(&mended, payload);
    for (size_t i = 0; i < mended.size; i++) {
        if (mended.data[i] == (uint8_t)typed)
            mended.data[i] = (uint8_t)meant;
    }
    return request_identify(model, frame_span(&mended), model->grammar.any_case, NULL);
}

static enum mistake_kind misread_letter(struct mistake *found, const struct model *model,
                                        struct span payload)
{
    static const char typed[] = "O0ll";
    static const char meant[] = "0OI1";
    /* If a capital L would do, the letter case is the likelier mistake. */
    if (known_with_change(model, payload, 'l', 'L'))
        return MISTAKE_NONE;
    for (size_t i = 0; typed[i]; i++) {
        const struct command *command = known_with_change(model, payload, typed[i], meant[i]);
        if (command && !command->control->is_dangerous) {
            found->control = command->control;
            found->letter.typed = typed[i];
            found->letter.meant = meant[i];
            return MISTAKE_MISREAD_LETTER;
        }
    }
    return MISTAKE_NONE;
}

static enum mistake_kind wrong_address(struct mistake *found, const struct model *model,
                                       struct span payload)
{
    struct span prefix = model->grammar.prefix;
    for (size_t size = 0; prefix.size > 0 && size <= prefix.size + 1; size++) {
        /* With address "00", "000vP" has a wrong address, but "00XvP" is an unknown command. */
        bool could_be_address =
            size <= prefix.size ||
            span_ends(span_head(payload, size), span_after(prefix, prefix.size - 1));
        if (could_be_address && is_known_joined(model, prefix, span_after(payload, size)))
            return in_part(found, MISTAKE_ADDRESS, 0, size);
    }
    return MISTAKE_NONE;
}

static enum mistake_kind missing_suffix(struct mistake *found, const struct model *model,
                                        struct span payload)
{
    (void)found;
    struct span suffix = model->grammar.suffix;
    return suffix.size > 0 && is_known_joined(model, payload, suffix) ? MISTAKE_MISSING_SUFFIX
                                                                      : MISTAKE_NONE;
}

static void suggest(struct mistake *found, const struct example *example)
{
    found->example = example;
    found->control = example->command->control;
}

static enum mistake_kind wrong_case(struct mistake *found, const struct model *model,
                                    struct span payload)
{
    for (size_t i = 0; i < model->example_count; i++) {
        const struct example *example = &model->examples[i];
        bool fits = example->is_whole
                        ? span_same(payload, example->bytes, true)
                        : span_starts(payload, example->bytes, true) &&
                              is_known_joined(model, example->bytes,
                                              span_after(payload, example->bytes.size));
        /* Where case alone tells two requests apart, never point to the harmful one. */
        if (fits && (!found->control || found->control->is_dangerous))
            suggest(found, example);
    }
    return found->control ? MISTAKE_LETTER_CASE : MISTAKE_NONE;
}

/* Whether `data` is a value that `control` takes, only not written as the unit wants it. */
static bool parse_loosely(struct value *value, const struct control *control, struct span data)
{
    char text[FRAME_MAX + 1];
    text_format(text, sizeof text, "%.*s", (int)data.size, (const char *)data.data);
    struct error ignored;
    LOCAL_BUFFER(code);
    return control->kind != KIND_SECRET && value_parse(value, control, text, &ignored) &&
           value_code_encode(&code, control, WIRE_REQUEST, value);
}

static enum mistake_kind bad_value(struct mistake *found, const struct model *model,
                                   struct span payload)
{
    const struct command *command = request_with_bad_value(model, payload);
    if (!command)
        return MISTAKE_NONE;
    const struct pattern *pattern = &command->request;
    struct span data = span_after(payload, pattern->tokens[0].bytes.size);
    struct span tail = pattern->tokens[pattern->count - 1].bytes;
    if (span_ends(data, tail))
        data.size -= tail.size;
    bool shares_frame = pattern->count > (tail.size ? 3U : 2U);
    found->control = command->control;
    if (!shares_frame && parse_loosely(&found->value, command->control, data))
        return MISTAKE_VALUE_SPELLING;
    if (data.size == 0)
        return MISTAKE_VALUE_MISSING;
    return shares_frame ? MISTAKE_SHARED_VALUE : MISTAKE_VALUE_RANGE;
}

static enum mistake_kind unknown_command(struct mistake *found, const struct model *model,
                                         struct span payload)
{
    if (payload.size == 0)
        return MISTAKE_EMPTY_REQUEST;
    LOCAL_BUFFER(typed);
    struct nearest nearest = {0};
    escape_bytes(&typed, payload);
    for (size_t i = 0; i < model->example_count; i++) {
        const struct example *example = &model->examples[i];
        char start[FRAME_MAX];
        /* Compare a request that takes a value without that value. */
        size_t length = typed.size;
        while (!example->is_whole && length > 0 && strchr("+-0123456789*", typed.data[length - 1]))
            length--;
        text_copy(start, length < sizeof start ? length + 1 : sizeof start, buffer_text(&typed));
        if (!example->command->control->is_dangerous &&
            nearest_offer(&nearest, start, example->text))
            suggest(found, example);
    }

    return MISTAKE_UNKNOWN_COMMAND;
}

static enum mistake_kind of_binary_frame(struct mistake *found, const struct model *model,
                                         struct span frame)
{
    if (hex_as_text(found, model, frame) != MISTAKE_NONE)
        return MISTAKE_HEX_AS_TEXT;
    bool is_sound = framing_unwrap(&model->framing, WIRE_REQUEST, frame).state == FRAME_SOUND;
    const struct command *command = is_sound ? request_with_bad_value(model, frame) : NULL;
    found->control = command ? command->control : NULL;
    return !is_sound ? MISTAKE_FRAMING : command ? MISTAKE_VALUE_RANGE : MISTAKE_UNKNOWN_COMMAND;
}

void mistake_find(struct mistake *mistake, const struct model *model, struct span frame,
                  const struct command *command)
{
    static check *const of_any_device[] = {hex_as_text, typographic_character, spelled_terminator};
    static check *const of_a_model[] = {line_end_inside, stray_bytes, misread_letter, wrong_address,
                                        missing_suffix};
    static check *const of_the_command[] = {wrong_case, bad_value, unknown_command};
    struct span payload = request_payload(model, frame);
    mistake->kind = MISTAKE_NONE;
    mistake->part_at = mistake->part_size = 0;
    mistake->control = NULL;
    if (model->framing.is_binary) {
        mistake->kind = command ? MISTAKE_NONE : of_binary_frame(mistake, model, frame);
        return;
    }
    /* Among an unknown device's binary bytes, C2 A0 is no no-break space. */
    if (model->command_count == 0 && evidence_is_rubbish(payload))
        return;
    for (size_t i = 0; !command && mistake->kind == MISTAKE_NONE && i < COUNT_OF(of_any_device);
         i++)
        mistake->kind = of_any_device[i](mistake, model, payload);
    if (mistake->kind != MISTAKE_NONE || model->command_count == 0)
        return;
    LOCAL_BUFFER(ignored);
    if (model->framing.kind->explain(&ignored, &model->framing, frame))
        mistake->kind = MISTAKE_FRAMING;
    for (size_t i = 0; !command && mistake->kind == MISTAKE_NONE && i < COUNT_OF(of_a_model); i++)
        mistake->kind = of_a_model[i](mistake, model, payload);
    struct frame scratch;
    payload = unit_id_normalise(model, payload, &scratch);
    for (size_t i = 0; !command && mistake->kind == MISTAKE_NONE && i < COUNT_OF(of_the_command);
         i++)
        mistake->kind = of_the_command[i](mistake, model, payload);
}

void mistake_find_cached(struct mistake_cache *cache, struct mistake *mistake,
                         const struct model *model, struct span frame,
                         const struct command *command)
{
    for (size_t i = 0; !command && cache->items && i < MISTAKE_CACHE_SIZE; i++) {
        if (span_equal(frame_span(&cache->items[i].frame), frame)) {
            *mistake = cache->items[i].mistake;
            return;
        }
    }
    mistake_find(mistake, model, frame, command);
    if (command)
        return;
    if (!cache->items)
        cache->items = xcalloc(MISTAKE_CACHE_SIZE, sizeof *cache->items);
    frame_set(&cache->items[cache->next].frame, frame);
    cache->items[cache->next].mistake = *mistake;
    cache->next = (cache->next + 1) % MISTAKE_CACHE_SIZE;
}

void mistake_cache_free(struct mistake_cache *cache)
{
    if (cache->items)
        memory_wipe(cache->items, MISTAKE_CACHE_SIZE * sizeof *cache->items);
    free(cache->items);
}
