#include "output/request_mistakes.h"

#include "base/escape.h"
#include "model/request.h"
#include "output/text_origin.h"
#include "output/trace_text.h"

enum {
    MAX_LISTED_CODES = 8
};

static void add_quoted(struct buffer *out, const char *before, struct span bytes)
{
    buffer_printf(out, "%s'", before);
    escape_bytes(out, bytes);
    buffer_add_byte(out, '\'');
}

static const char *letter_name(char letter)
{
    return letter == 'O'   ? "the letter O"
           : letter == '0' ? "the digit 0"
           : letter == 'l' ? "a small L"
           : letter == 'I' ? "a capital i"
                           : "the digit 1";
}

static void add_right_spelling(struct buffer *out, const struct control *control,
                               const struct value *value)
{
    LOCAL_BUFFER(code);
    value_code_encode(&code, control, WIRE_REQUEST, value);
    buffer_printf(out, "badly padded or spelled: %s %s", control->name, value->text);
    add_quoted(out, " is sent as ", buffer_span(&code));
}

static void add_bad_value(struct buffer *out, const char *fault, const struct control *control)
{
    size_t listed = 0;
    buffer_printf(out, "value %s: %s takes ", fault, control->name);
    for (size_t i = 0; i < control->choice_count; i++) {
        const struct choice *choice = &control->choices[i];
        if (!choice->is_settable || listed++ >= MAX_LISTED_CODES)
            continue;
        buffer_add_text(out, listed > 1 ? ", " : "");
        if (control->is_binary)
            buffer_add(out, choice->set_code);
        else
            add_quoted(out, "", choice->set_code);
    }
    if (listed > MAX_LISTED_CODES)
        buffer_add_text(out, " and more");
    if (listed == 0)
        value_describe_allowed(out, control);
}

/* A text request shows what it was meant to do, and a binary one does not. */
static void add_intention(struct buffer *out, const struct model *model, struct span frame)
{
    struct fields fields;
    struct frame repaired = framing_repair(&model->framing, frame);
    const struct command *command = request_decode(model, frame_span(&repaired), &fields);
    if (!command || !model->framing.is_binary)
        return;
    buffer_add_text(out, " (to ");
    trace_describe_request(out, command, &fields);
    buffer_add_text(out, ")");
}

void mistake_add_words(struct buffer *out, const struct model *model, struct span frame,
                       const struct mistake *mistake)
{
    const struct framing *framing = &model->framing;
    const struct control *control = mistake->control;
    struct span part =
        span_head(span_after(request_payload(model, frame), mistake->part_at), mistake->part_size);
    /* An exact fit to another make is surer than any guess at a slip. But where a related model
     * merely has a wider range, the range is what to tell. */
    if (mistake->kind != MISTAKE_NONE &&
        text_origin_add_request(out, frame, model, mistake->kind == MISTAKE_UNKNOWN_COMMAND))
        return;
    switch (mistake->kind) {
    case MISTAKE_NONE:
        break;
    case MISTAKE_HEX_AS_TEXT:
        buffer_printf(out, "hex digits went out as text; for the bytes use ':hex %.*s' or --hex",
                      (int)part.size, (const char *)part.data);
        break;
    case MISTAKE_LOOKALIKE:
        buffer_printf(out, "holds a %s (U+%04X); type a plain '%c'", mistake->lookalike->name,
                      (unsigned)mistake->lookalike->code, mistake->lookalike->meant);
        break;
    case MISTAKE_SPELLED_TERMINATOR:
        buffer_printf(out, "the letters %.*s are on the wire, not the byte that they stand for",
                      (int)part.size, (const char *)part.data);
        break;
    case MISTAKE_FRAMING:
        framing->kind->explain(out, framing, frame);
        add_intention(out, model, frame);
        break;
    case MISTAKE_LINE_END_INSIDE:
        framing->kind->explain(out, framing, part);
        buffer_add_text(out, ", so the next request ran into it");
        break;
    case MISTAKE_STRAY_BYTES:
        add_quoted(out, "spaces or stray bytes stand around ", part);
        break;
    case MISTAKE_MISREAD_LETTER:
        buffer_printf(out, "%s stands where %s belongs (%s)", letter_name(mistake->letter.typed),
                      letter_name(mistake->letter.meant), control->name);
        break;
    case MISTAKE_ADDRESS:
        if (mistake->part_size > 0)
            add_quoted(out, "wrong address ", part);
        else
            buffer_add_text(out, "missing address");
        add_quoted(out, ": a request starts with ", model->grammar.prefix);
        break;
    case MISTAKE_MISSING_SUFFIX:
        add_quoted(out, "missing suffix: a request ends with ", model->grammar.suffix);
        break;
    case MISTAKE_LETTER_CASE:
        buffer_printf(out, "wrong letter case: the command is '%s' (%s)", mistake->example->text,
                      control->name);
        break;
    case MISTAKE_VALUE_SPELLING:
        add_right_spelling(out, control, &mistake->value);
        break;
    case MISTAKE_VALUE_MISSING:
        add_bad_value(out, "missing", control);
        break;
    case MISTAKE_VALUE_RANGE:
        add_bad_value(out, "out of range", control);
        break;
    case MISTAKE_SHARED_VALUE:
        add_bad_value(out, "out of range or badly padded", control);
        break;
    case MISTAKE_EMPTY_REQUEST:
        buffer_add_text(out, "empty request");
        break;
    case MISTAKE_UNKNOWN_COMMAND:
        buffer_add_text(out, "unknown command");
        if (control)
            buffer_printf(out, "; the nearest is '%s' (%s)", mistake->example->text, control->name);
        break;
    }
}

enum mistake_kind mistake_describe(struct buffer *out, const struct model *model, struct span frame,
                                   const struct command *command)
{
    struct mistake mistake;
    mistake_find(&mistake, model, frame, command);
    mistake_add_words(out, model, frame, &mistake);
    return mistake.kind;
}
