#include "model/framer.h"

#include <string.h>

#include "base/text.h"

struct span frame_span(const struct frame *frame)
{
    return (struct span){frame->data, frame->size};
}

void frame_set(struct frame *frame, struct span bytes)
{
    frame->size = span_head(bytes, FRAME_MAX).size;
    if (frame->size > 0)
        memmove(frame->data, bytes.data, frame->size);
}

void framer_init(struct framer *framer, const struct model *model, enum wire_side side)
{
    *framer = (struct framer){
        .framing = &model->framing,
        .side = side,
        /* With no poller to hold up, waiting for an LF costs nothing. */
        .awaits_lf = model->control_count == 0 || span_ends(model->framing.end, span_of("\r\n")),
    };
}

static size_t exact_end_size(const struct framing *framing, enum wire_side side, struct span frame)
{
    if (side == WIRE_REQUEST)
        return span_ends(frame, framing->end) ? framing->end.size : 0;
    for (size_t i = 0; i < framing->reply_end_count; i++) {
        if (span_ends(frame, framing->reply_ends[i]))
            return framing->reply_ends[i].size;
    }
    return 0;
}

size_t framing_end_size(const struct framing *framing, enum wire_side side, struct span frame)
{
    if (span_ends(frame, span_of("\r\n"))) {
        size_t size = exact_end_size(framing, side, span_head(frame, frame.size - 1));
        if (size > 0)
            return size + 1;
    }
    return exact_end_size(framing, side, frame);
}

bool framing_end_from_word(struct span *end, const char *word)
{
    static const char *const ends[][2] = {
        {"cr", "\r"}, {"lf", "\n"}, {"crlf", "\r\n"}, {"none", ""}};
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        if (text_alike(word, ends[i][0])) {
            *end = span_of(ends[i][1]);
            return true;
        }
    }
    return false;
}

/* A byte with a parity error ends no frame: the 1 of "6", bad CR, "1" would pass for a value. */
static bool ends_in_good_byte(const struct framer *framer)
{
    return framer->parity_error_at != framer->partial.size;
}

static bool is_terminated(const struct framer *framer)
{
    return ends_in_good_byte(framer) &&
           framing_end_size(framer->framing, framer->side, frame_span(&framer->partial)) > 0;
}

static bool may_get_lf(const struct framer *framer)
{
    return span_ends(frame_span(&framer->partial), span_of("\r")) && is_terminated(framer);
}

/* Some protocols open a request with their terminator too. */
static bool is_within_prefix(const struct framer *framer, struct span unread)
{
    struct span prefix = framer->framing->prefix;
    size_t size = framer->partial.size;
    return framer->side == WIRE_REQUEST &&
           span_starts(prefix, frame_span(&framer->partial), false) &&
           (unread.size == 0 || size == prefix.size || unread.data[0] == prefix.data[size]);
}

static bool is_whole(const struct framer *framer, struct span unread)
{
    struct span partial = frame_span(&framer->partial);
    if (partial.size == 0 || partial.size == FRAME_MAX)
        return partial.size > 0;
    if (!ends_in_good_byte(framer) || is_within_prefix(framer, unread))
        return false;
    if (may_get_lf(framer))
        return unread.size > 0 ? unread.data[0] != '\n' || framer->next_has_parity_error
                               : !framer->awaits_lf;
    return is_terminated(framer) ||
           (framer->side == WIRE_REPLY && span_equal(partial, framer->framing->prompt));
}

bool framer_take(struct framer *framer, struct span *input, usec now, struct frame *frame)
{
    while (!is_whole(framer, *input)) {
        if (input->size == 0)
            return false;
        if (framer->partial.size == 0) {
            framer->first_byte_at = now;
            framer->parity_error_at = 0;
            framer->awaits_lf |= framer->last_ended_in_cr && input->data[0] == '\n';
        }
        framer->partial.data[framer->partial.size++] = input->data[0];
        framer->last_byte_at = now;
        if (framer->next_has_parity_error)
            framer->parity_error_at = framer->partial.size;
        framer->next_has_parity_error = false;
        *input = span_after(*input, 1);
    }
    return framer_flush(framer, frame);
}

bool framer_flush(struct framer *framer, struct frame *frame)
{
    if (framer->partial.size == 0)
        return false;
    frame_set(frame, frame_span(&framer->partial));
    framer->last_ended_in_cr = may_get_lf(framer);
    framer->partial.size = 0;
    return true;
}

usec framer_deadline(const struct framer *framer, usec quiet)
{
    if (framer->partial.size == 0)
        return NEVER;
    bool is_nearly_whole = may_get_lf(framer) && !is_within_prefix(framer, span_of(""));
    return framer->last_byte_at + (is_nearly_whole ? LINE_BATCH_GAP : quiet);
}
