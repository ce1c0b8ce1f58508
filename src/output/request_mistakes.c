#include "output/request_mistakes.h"

#include <string.h>

#include "base/escape.h"
#include "base/text.h"
#include "base/utf8.h"
#include "model/request.h"

/* Each check appends its finding and returns true, or leaves `out` alone. */
typedef bool check(struct buffer *out, const struct model *model, struct span body);

static void add_quoted(struct buffer *out, const char *before, struct span bytes)
{
    buffer_printf(out, "%s'", before);
    escape_bytes(out, bytes);
    buffer_add_byte(out, '\'');
}

static bool is_known(const struct model *model, struct span body)
{
    return request_identify(model, body, model->grammar.any_case, NULL) != NULL;
}

static bool hex_as_text(struct buffer *out, const struct model *model, struct span body)
{
    char text[FRAME_MAX + 1];
    text_format(text, sizeof text, "%.*s", (int)body.size, (const char *)body.data);
    struct buffer bytes = {0};
    struct error ignored;
    bool is_hex = strspn(text, "0123456789abcdefABCDEFxX, ") == body.size &&
                  unescape_hex(&bytes, text, &ignored) && bytes.size >= 2;
    /* Unspaced digits count only if they spell a request: many commands look like hex. */
    is_hex = is_hex &&
             (strpbrk(text, " ,") || is_known(model, request_payload(model, buffer_span(&bytes))));
    if (is_hex)
        buffer_printf(out, "hex digits went out as text; for the bytes use ':hex %s' or --hex",
                      text);
    buffer_free(&bytes);
    return is_hex;
}

static bool typographic_character(struct buffer *out, const struct model *model, struct span body)
{
    static const struct {
        uint32_t code;
        uint8_t in_windows_1252;
        char meant;
        const char *name;
    } lookalikes[] = {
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
    for (size_t size = 0; body.size > 0; body = span_after(body, size ? size : 1)) {
        uint32_t code = 0;
        size = utf8_decode(body, &code);
        for (size_t i = 0; i < COUNT_OF(lookalikes); i++) {
            if (size ? code == lookalikes[i].code
                     : model->control_count > 0 && body.data[0] == lookalikes[i].in_windows_1252) {
                buffer_printf(out, "holds a %s (U+%04X); type a plain '%c'", lookalikes[i].name,
                              (unsigned)lookalikes[i].code, lookalikes[i].meant);
                return true;
            }
        }
    }
    return false;
}

static bool spelled_terminator(struct buffer *out, const struct model *model, struct span body)
{
    static const char *const spellings[] = {"<CR>", "[CR]", "<LF>", "\\r", "\\n", "\\x0D",
                                            "0x0D", "$0D",  "%0D",  "0Dh", "0D",  "CR"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        struct span spelling = span_of(spellings[i]);
        size_t at = span_find(body, spelling, true);
        /* Plain letters could be anything, unless a whole request stands before them. */
        if (at == SPAN_NOT_FOUND ||
            (spelling.data[0] != '<' && !is_known(model, span_head(body, at))))
            continue;
        buffer_printf(out, "the letters %.*s are on the wire, not the byte that they stand for",
                      (int)spelling.size, (const char *)body.data + at);
        return true;
    }
    return false;
}

static bool wrong_framing(struct buffer *out, const struct model *model, struct span frame)
{
    return model->framing.kind->explain(out, &model->framing, frame);
}

static bool is_known_with(const struct model *model, struct span before, struct span body,
                          struct span after)
{
    struct buffer mended = {0};
    buffer_add(&mended, before);
    buffer_add(&mended, body);
    buffer_add(&mended, after);
    bool known = is_known(model, buffer_span(&mended));
    buffer_free(&mended);
    return known;
}

static bool line_end_inside(struct buffer *out, const struct model *model, struct span body)
{
    for (size_t at = 1; at < body.size; at++) {
        if (!model->framing.kind->is_boundary(&model->framing, span_after(body, at)) ||
            !is_known(model, span_head(body, at)))
            continue;
        wrong_framing(out, model, span_head(body, at + 1));
        buffer_add_text(out, ", so the next request ran into it");
        return true;
    }
    return false;
}

static bool wrong_address(struct buffer *out, const struct model *model, struct span body)
{
    struct span prefix = model->grammar.prefix;
    for (size_t size = 0; prefix.size > 0 && size <= prefix.size + 1; size++) {
        /* One byte too many counts only if it doubles the last: else it starts another name. */
        if ((size > prefix.size &&
             !span_ends(span_head(body, size), span_after(prefix, prefix.size - 1))) ||
            !is_known_with(model, prefix, span_after(body, size), span_of("")))
            continue;
        if (size > 0)
            add_quoted(out, "wrong address ", span_head(body, size));
        add_quoted(out,
                   size ? ": a request starts with " : "missing address: a request starts with ",
                   prefix);
        return true;
    }
    return false;
}

static bool missing_suffix(struct buffer *out, const struct model *model, struct span body)
{
    if (model->grammar.suffix.size == 0 ||
        !is_known_with(model, span_of(""), body, model->grammar.suffix))
        return false;
    add_quoted(out, "missing suffix: a request ends with ", model->grammar.suffix);
    return true;
}

static bool stray_bytes(struct buffer *out, const struct model *model, struct span body)
{
    struct span bare = body;
    while (bare.size > 0 && (bare.data[0] <= ' ' || bare.data[0] > '~') && !is_known(model, bare))
        bare = span_after(bare, 1);
    while (bare.size > 0 && bare.data[bare.size - 1] <= ' ' && !is_known(model, bare))
        bare.size--;
    if (bare.size == body.size || !is_known(model, bare))
        return false;
    add_quoted(out, "spaces or stray bytes stand around ", bare);
    return true;
}

/* The request that `body` would be with each `typed` changed to `meant`, or NULL. */
static const struct command *known_with_change(const struct model *model, struct span body,
                                               char typed, char meant)
{
    struct frame mended;
    frame_set(&mended, body);
    for (size_t i = 0; i < mended.size; i++) {
        if (mended.data[i] == (uint8_t)typed)
            mended.data[i] = (uint8_t)meant;
    }
    return request_identify(model, frame_span(&mended), model->grammar.any_case, NULL);
}

static bool misread_letter(struct buffer *out, const struct model *model, struct span body)
{
    static const struct {
        char typed;
        char meant;
        const char *words;
    } mixups[] = {
        {'O', '0', "the letter O stands where the digit 0 belongs"},
        {'0', 'O', "the digit 0 stands where the letter O belongs"},
        {'l', 'I', "a small L stands where a capital i belongs"},
        {'l', '1', "a small L stands where the digit 1 belongs"},
    };
    /* Then the letter case is the likelier mistake. */
    if (known_with_change(model, body, 'l', 'L'))
        return false;
    for (size_t i = 0; i < COUNT_OF(mixups); i++) {
        const struct command *command =
            known_with_change(model, body, mixups[i].typed, mixups[i].meant);
        if (command && !command->control->is_dangerous) {
            buffer_printf(out, "%s (%s)", mixups[i].words, command->control->name);
            return true;
        }
    }
    return false;
}

static bool wrong_case(struct buffer *out, const struct model *model, struct span body)
{
    const struct example *meant = NULL;
    for (size_t i = 0; i < model->example_count; i++) {
        const struct example *example = &model->examples[i];
        bool fits = example->is_whole
                        ? span_same(body, example->bytes, true)
                        : span_starts(body, example->bytes, true) &&
                              is_known_with(model, example->bytes,
                                            span_after(body, example->bytes.size), span_of(""));
        /* Where case alone tells two requests apart, never point to the harmful one. */
        if (fits && (!meant || meant->command->control->is_dangerous))
            meant = example;
    }
    if (meant)
        buffer_printf(out, "wrong letter case: the command is '%s' (%s)", meant->text,
                      meant->command->control->name);
    return meant != NULL;
}

static bool is_badly_padded(struct buffer *out, const struct control *control, struct span data)
{
    char text[FRAME_MAX + 1];
    text_format(text, sizeof text, "%.*s", (int)data.size, (const char *)data.data);
    struct value value;
    struct error ignored;
    struct buffer code = {0};
    bool is_bad = control->kind != KIND_SECRET && value_parse(&value, control, text, &ignored) &&
                  wire_encode(&code, control, WIRE_REQUEST, &value);
    if (is_bad) {
        buffer_printf(out, "badly padded or spelled: %s %s", control->name, value.text);
        add_quoted(out, " is sent as ", buffer_span(&code));
    }
    buffer_free(&code);
    return is_bad;
}

static void add_allowed_codes(struct buffer *out, const struct control *control)
{
    enum {
        MAX_LISTED = 8
    };
    size_t listed = 0;
    for (size_t i = 0; i < control->choice_count; i++) {
        if (control->choices[i].is_settable && listed++ < MAX_LISTED)
            add_quoted(out, listed > 1 ? ", " : "", control->choices[i].set_code);
    }
    if (listed > MAX_LISTED)
        buffer_add_text(out, " and more");
    if (listed == 0)
        value_describe_allowed(out, control);
}

static bool bad_value(struct buffer *out, const struct model *model, struct span body)
{
    const struct command *command = request_with_bad_value(model, body);
    if (!command)
        return false;
    const struct pattern *pattern = &command->request;
    const struct control *control = command->control;
    struct span data = span_after(body, pattern->tokens[0].bytes.size);
    struct span tail = pattern->tokens[pattern->count - 1].bytes;
    if (span_ends(data, tail))
        data.size -= tail.size;
    bool shares_frame = pattern->count > (tail.size ? 3U : 2U);
    if (!shares_frame && is_badly_padded(out, control, data))
        return true;
    buffer_printf(out, "value %s: %s takes ",
                  data.size == 0 ? "missing"
                  : shares_frame ? "out of range or badly padded"
                                 : "out of range",
                  control->name);
    add_allowed_codes(out, control);
    return true;
}

static bool unknown_command(struct buffer *out, const struct model *model, struct span body)
{
    struct buffer typed = {0};
    struct nearest nearest = {0};
    const struct example *meant = NULL;
    escape_bytes(&typed, body);
    for (size_t i = 0; body.size > 0 && i < model->example_count; i++) {
        const struct example *example = &model->examples[i];
        char start[FRAME_MAX];
        /* Compare a request that takes a value without that value. */
        size_t length = typed.size;
        while (!example->is_whole && length > 0 && strchr("+-0123456789*", typed.data[length - 1]))
            length--;
        text_copy(start, length < sizeof start ? length + 1 : sizeof start, buffer_text(&typed));
        if (!example->command->control->is_dangerous &&
            nearest_offer(&nearest, start, example->text))
            meant = example;
    }
    buffer_add_text(out, body.size ? MISTAKE_UNKNOWN : MISTAKE_EMPTY);
    if (meant)
        buffer_printf(out, "; the nearest is '%s' (%s)", meant->text,
                      meant->command->control->name);
    buffer_free(&typed);
    return true;
}

static bool run_checks(check *const *checks, size_t count, struct buffer *out,
                       const struct model *model, struct span body)
{
    for (size_t i = 0; i < count; i++) {
        if (checks[i](out, model, body))
            return true;
    }
    return false;
}

enum mistake_kind mistake_describe(struct buffer *out, const struct model *model, struct span frame,
                                   const struct command *command)
{
    static check *const of_any_device[] = {hex_as_text, typographic_character, spelled_terminator};
    static check *const of_a_model[] = {line_end_inside, stray_bytes, misread_letter, wrong_address,
                                        missing_suffix,  wrong_case,  bad_value};
    struct span body = request_payload(model, frame);
    if (!command && run_checks(of_any_device, COUNT_OF(of_any_device), out, model, body))
        return MISTAKE_OTHER;
    if (model->command_count == 0)
        return MISTAKE_NONE;
    if (wrong_framing(out, model, frame) ||
        (!command && run_checks(of_a_model, COUNT_OF(of_a_model), out, model, body)))
        return MISTAKE_OTHER;
    if (command)
        return MISTAKE_NONE;
    unknown_command(out, model, body);
    return body.size > 0 ? MISTAKE_UNKNOWN_COMMAND : MISTAKE_EMPTY_REQUEST;
}
