#include "frame/delimited.h"

#include "base/escape.h"
#include "base/text.h"

static const struct {
    const char *word;
    const char *name;
    const char *bytes;
} named_ends[] = {
    {"cr", "CR", "\r"}, {"lf", "LF", "\n"}, {"crlf", "CR LF", "\r\n"}, {"none", "", ""}};

static bool is_line_end(uint8_t byte)
{
    return byte == '\r' || byte == '\n';
}

/* Units and bridges mix up line ends, so in a text protocol CR and LF each end a reply. */
static bool takes_any_line_end(const struct framing *framing, enum wire_side side)
{
    return side == WIRE_REPLY && framing->is_text && framing->reply_end_count == 0 &&
           (framing->end.size == 0 || is_line_end(framing->end.data[0]));
}

static struct span usual_end(const struct framing *framing, enum wire_side side)
{
    if (side == WIRE_REPLY && framing->reply_end_count > 0)
        return framing->reply_ends[0];
    if (side == WIRE_REPLY && framing->appended)
        return span_of("");
    return framing->end.size == 0 && takes_any_line_end(framing, side) ? span_of("\r")
                                                                       : framing->end;
}

static size_t exact_end_size(const struct framing *framing, enum wire_side side, struct span bytes)
{
    bool is_listed = side == WIRE_REPLY && framing->reply_end_count > 0;
    const struct span *ends = is_listed ? framing->reply_ends : &framing->end;
    size_t longest = 0;
    for (size_t i = 0; i < (is_listed ? framing->reply_end_count : 1); i++) {
        if (ends[i].size > longest && span_ends(bytes, ends[i]))
            longest = ends[i].size;
    }
    if (longest > 0)
        return longest;
    return takes_any_line_end(framing, side) && bytes.size > 0 &&
           is_line_end(bytes.data[bytes.size - 1]);
}

/* The size of the terminator that `bytes` ends in, or 0. An LF after a closing CR counts too. */
static size_t end_size(const struct framing *framing, enum wire_side side, struct span bytes)
{
    size_t before_lf = span_ends(bytes, span_of("\r\n"))
                           ? exact_end_size(framing, side, span_head(bytes, bytes.size - 1))
                           : 0;
    size_t exact = exact_end_size(framing, side, bytes);
    return before_lf > 0 && before_lf >= exact ? before_lf + 1 : exact;
}

/* Some protocols open a request with their terminator too, as in "\r*pow=on#\r". */
static bool is_within_opening(const struct framing *framing, struct span bytes, size_t size)
{
    return size <= framing->opening.size &&
           span_starts(framing->opening, span_head(bytes, size + (size < framing->opening.size)),
                       false);
}

/* Plugging a cable in, or powering a unit up, puts 00 and FF on the line. */
static bool is_stray(uint8_t byte)
{
    return byte == 0x00 || byte == 0xFF;
}

/* How much of an unknown device's frame may be text. Beyond that a terminator is data, as the 0D
 * is in 1D 0D 00, and only silence ends the frame. */
static size_t size_of_text(struct span bytes)
{
    size_t size = 0;
    while (size < bytes.size && is_stray(bytes.data[size]))
        size++;
    while (size < bytes.size && (bytes.data[size] >= ' ' ||
                                 span_has(span_of("\r\n\t\x02\x03\x06\x15\x1B"), bytes.data[size])))
        size++;
    /* So is the one in A2 0D 01. But some devices pad their lines with 00. */
    return size > 0 && size < bytes.size && bytes.data[size] != 0x00 && bytes.data[size - 1] == '\r'
               ? size - 1
               : size;
}

static bool is_closed(const struct framing *framing, enum wire_side side, struct span bytes)
{
    return side == WIRE_REQUEST && framing->closing.size > 0 && span_ends(bytes, framing->closing);
}

/* `head` is a whole frame. This gives what would make its end a longer one, such as the CR LF of
 * "#\r\n" where "#" is an end too, provided that `rest` agrees with that so far. */
static struct span longer_end(const struct framing *framing, enum wire_side side, struct span head,
                              struct span rest)
{
    struct span end = span_after(head, head.size - exact_end_size(framing, side, head));
    for (size_t i = 0; side == WIRE_REPLY && end.size > 0 && i < framing->reply_end_count; i++) {
        struct span more = span_after(framing->reply_ends[i], end.size);
        if (more.size > 0 && span_starts(framing->reply_ends[i], end, false) &&
            (rest.size == 0 || span_starts(rest, more, false)))
            return more;
    }
    return is_closed(framing, side, head) &&
                   (rest.size == 0 || span_starts(rest, framing->end, false))
               ? framing->end
               : span_of("");
}

static bool is_prompt(const struct framing *framing, struct span bytes)
{
    while (bytes.size > framing->prompt.size && is_stray(bytes.data[0]))
        bytes = span_after(bytes, 1);
    return bytes.size > 0 && span_equal(bytes, framing->prompt);
}

static struct frame_length measure(const struct framing *framing, enum wire_side side,
                                   struct span bytes)
{
    size_t limit = framing->is_text ? bytes.size : framing->appended ? 0 : size_of_text(bytes);
    for (size_t size = 1; size <= limit; size++) {
        struct span head = span_head(bytes, size);
        if (side == WIRE_REQUEST && is_within_opening(framing, bytes, size))
            continue;
        bool has_end = end_size(framing, side, head) > 0 || is_closed(framing, side, head);
        struct span more =
            has_end ? longer_end(framing, side, head, span_after(bytes, size)) : span_of("");
        if (more.size > 0 && size == bytes.size)
            return (struct frame_length){.size = size, .optional_tail = span_head(more, 1)};
        if (more.size > 0) {
            size += more.size - 1;
            continue;
        }
        bool may_get_lf = has_end && head.data[size - 1] == '\r';
        if (may_get_lf && size == bytes.size)
            return (struct frame_length){.size = size, .optional_tail = span_of("\n")};
        if (may_get_lf && bytes.data[size] == '\n')
            continue;
        if (has_end || (side == WIRE_REPLY && is_prompt(framing, head)))
            return (struct frame_length){.size = size};
    }
    /* "C00\n", to a unit that wants CR. */
    return (struct frame_length){.seems_over = side == WIRE_REQUEST && framing->is_text &&
                                               bytes.size > 1 &&
                                               byte_is_printable(bytes.data[bytes.size - 2]) &&
                                               is_line_end(bytes.data[bytes.size - 1]) &&
                                               end_size(framing, side, bytes) == 0};
}

/* Any other byte may be a damaged digit, so it stays and makes the value unreadable. */
static struct span without_strays(struct span payload)
{
    while (payload.size > 0 && (is_stray(payload.data[0]) || is_line_end(payload.data[0])))
        payload = span_after(payload, 1);
    while (payload.size > 0 && payload.data[payload.size - 1] == 0x00)
        payload.size--;
    return payload;
}

static struct unwrapped unwrap(const struct framing *framing, enum wire_side side,
                               struct span frame)
{
    struct span payload = span_head(frame, frame.size - end_size(framing, side, frame));
    return (struct unwrapped){
        .state = payload.size < frame.size || is_closed(framing, side, frame) ? FRAME_SOUND
                 : usual_end(framing, side).size > 0                          ? FRAME_CUT
                                                                              : FRAME_UNMARKED,
        .payload = side == WIRE_REPLY ? without_strays(payload) : payload,
        .trailer = span_after(frame, payload.size),
        .has_noise = span_has(frame, 0xFF) || (frame.size > 1 && frame.data[0] == 0x00),
    };
}

static void wrap(const struct framing *framing, enum wire_side side, struct buffer *bytes)
{
    buffer_add(bytes, usual_end(framing, side));
}

static bool is_boundary(const struct framing *framing, struct span rest)
{
    return is_line_end(rest.data[0]) ||
           (framing->end.size > 0 && span_starts(rest, framing->end, false));
}

void delimited_add_end_name(struct buffer *out, struct span end)
{
    for (size_t i = 0; i < COUNT_OF(named_ends); i++) {
        if (span_equal(end, span_of(named_ends[i].bytes))) {
            buffer_add_text(out, named_ends[i].name);
            return;
        }
    }
    buffer_add_byte(out, '\'');
    escape_bytes(out, end);
    buffer_add_byte(out, '\'');
}

static bool explain(struct buffer *out, const struct framing *framing, struct span request)
{
    struct span end = framing->end;
    size_t text_size = request.size;
    while (text_size > 0 && is_line_end(request.data[text_size - 1]))
        text_size--;
    struct span line_end = span_after(request, text_size);
    if (end.size == 0 || span_equal(line_end, end) || is_closed(framing, WIRE_REQUEST, request) ||
        (span_ends(request, end) && (line_end.size == 0 || !is_line_end(end.data[0]))))
        return false;

    buffer_add_text(out, line_end.size ? "wrong terminator: ends in " : "no terminator");
    for (size_t i = 0; i < line_end.size && i < 4; i++)
        buffer_printf(out, "%s%s", i ? " " : "", line_end.data[i] == '\r' ? "CR" : "LF");
    buffer_add_text(out, ", needs ");
    delimited_add_end_name(out, end);
    return true;
}

struct framing delimited_with_end(struct framing framing, struct span end)
{
    static const struct framing_kind delimited = {measure, unwrap, wrap, is_boundary, explain};
    framing.kind = &delimited;
    framing.end = end;
    framing.reply_end_count = 0;
    /* An unknown device is not polled, so waiting for an LF after each CR holds nothing up. */
    framing.expects_tail = !framing.is_text || span_ends(end, span_of("\r\n"));
    return framing;
}

bool delimited_holds_end(const struct framing *framing, struct span bytes, bool starts_request)
{
    bytes = span_after(bytes, starts_request ? framing->opening.size : 0);
    return framing->end.size > 0 && span_find(bytes, framing->end, false) != SPAN_NOT_FOUND;
}

bool delimited_end_from_word(struct span *end, const char *word)
{
    for (size_t i = 0; i < COUNT_OF(named_ends); i++) {
        if (text_alike(word, named_ends[i].word)) {
            *end = span_of(named_ends[i].bytes);
            return true;
        }
    }
    return false;
}
