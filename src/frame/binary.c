#include "frame/binary.h"

#include "base/escape.h"

/* What some bytes hold if a frame starts with the first of them. FRAME_CUT is "not all here". */
struct attempt {
    enum frame_state state;
    size_t size; /* as layout_size() gives it, for junk too: that may be a frame with a bad start */
    bool has_checksum;
};

static struct attempt try_frame(const struct frame_layout *layout, struct span bytes)
{
    struct attempt attempt = {FRAME_JUNK, layout_size(layout, bytes),
                              layout_checksum_size(layout, bytes) > 0};
    if (attempt.size == 0 || !layout_may_start(layout, span_head(bytes, attempt.size)))
        return attempt;
    attempt.state = FRAME_CUT;
    if (attempt.size <= bytes.size) {
        struct checksum found;
        struct checksum expected;
        layout_check(layout, span_head(bytes, attempt.size), &found, &expected);
        attempt.state = span_equal(checksum_span(&found), checksum_span(&expected))
                            ? FRAME_SOUND
                            : FRAME_BAD_CHECKSUM;
    }
    return attempt;
}

/* Bytes that do not start with a sound frame. */
struct damage {
    const struct frame_layout *layout;
    struct span bytes;
    struct attempt head;
    bool is_over; /* no more bytes will follow */
};

/* Whether junk is a frame whose start was changed: it is whole, and sound with that put right. */
static bool has_only_a_bad_start(const struct damage *damage)
{
    const struct frame_layout *layout = damage->layout;
    for (size_t i = 0; damage->head.size <= damage->bytes.size && i < layout->start_count; i++) {
        struct masked_bytes start = layout->starts[i];
        struct frame mended;
        frame_set(&mended, span_head(damage->bytes, damage->head.size));
        for (size_t at = 0; at < start.bytes.size && at < mended.size; at++)
            mended.data[at] ^= (mended.data[at] ^ start.bytes.data[at]) & start.mask.data[at];
        if (try_frame(layout, frame_span(&mended)).state == FRAME_SOUND)
            return true;
    }
    return false;
}

enum belief {
    BELIEF_NO,
    BELIEF_YES,
    BELIEF_OPEN, /* more bytes will tell */
};

/* Whether to believe a sound frame at `at`, which may be no more than data of the damaged one. A
 * checksum speaks for it, if it or the sound frames behind it run on beyond that, or if a second
 * one shows a length to be false. Otherwise only silence right behind them does: "9D 06 00" was a
 * value, and holds no acknowledgement 06. */
static enum belief judge_frame(const struct damage *damage, size_t at)
{
    struct attempt head = damage->head;
    bool is_checked = false;
    for (size_t end = at; end < damage->bytes.size;) {
        struct attempt next = try_frame(damage->layout, span_after(damage->bytes, end));
        if (next.state == FRAME_CUT && !damage->is_over)
            return BELIEF_OPEN;
        if (next.state != FRAME_SOUND ||
            (!next.has_checksum && head.state != FRAME_JUNK && end < head.size))
            return BELIEF_NO;
        if (is_checked && next.has_checksum && head.state == FRAME_CUT && damage->is_over)
            return BELIEF_YES;
        end += next.size;
        is_checked |= next.has_checksum;
        if (is_checked && end > head.size)
            return BELIEF_YES;
    }
    return !damage->is_over                  ? BELIEF_OPEN
           : head.size != damage->bytes.size ? BELIEF_YES
                                             : BELIEF_NO;
}

/* Where the junk or the damaged frame ends, or 0 while more bytes could change that. */
static size_t damage_size(const struct damage *damage)
{
    struct attempt head = damage->head;
    bool is_whole = head.state == FRAME_BAD_CHECKSUM;
    size_t size = is_whole ? head.size : damage->bytes.size;
    size_t first_damaged = size;
    for (size_t at = 1; at < size; at++) {
        struct attempt next = try_frame(damage->layout, span_after(damage->bytes, at));
        if (next.state == FRAME_JUNK)
            continue;
        enum belief belief = judge_frame(damage, at);
        if (belief == BELIEF_YES)
            return first_damaged < at ? first_damaged : at;
        if (belief == BELIEF_OPEN ||
            (next.state == FRAME_SOUND && !damage->is_over && at + next.size >= size))
            return 0;
        /* A damaged frame that follows junk is named, and its data is not searched as junk is. */
        if (head.state == FRAME_JUNK && next.state != FRAME_SOUND && at < first_damaged &&
            (next.state == FRAME_CUT || at + next.size > head.size)) {
            if (next.state == FRAME_BAD_CHECKSUM)
                return at;
            first_damaged = at;
        }
    }
    return is_whole || damage->is_over ? first_damaged : 0;
}

/* Whether the bytes end with a whole frame, so that a short silence settles what they hold. */
static bool ends_with_frame(const struct damage *damage)
{
    if (damage->head.state == FRAME_BAD_CHECKSUM && damage->head.size == damage->bytes.size)
        return true;
    struct damage over = *damage;
    over.is_over = true;
    for (size_t at = 1; at < damage->bytes.size; at++) {
        struct span rest = span_after(damage->bytes, at);
        if (layout_size(damage->layout, rest) == rest.size && judge_frame(&over, at) == BELIEF_YES)
            return true;
    }
    return false;
}

static struct frame_length find_frame(const struct framing *framing, enum wire_side side,
                                      struct span bytes, bool is_over)
{
    const struct frame_layout *layout = &framing->layouts[side];
    struct damage damage = {layout, bytes, try_frame(layout, bytes), is_over};
    if (damage.head.state == FRAME_CUT && !is_over)
        return (struct frame_length){0};
    /* An echo is laid out as a request is, and the 06 in "BE EF 03 06" is no acknowledgement. */
    const struct frame_layout *requests = &framing->layouts[WIRE_REQUEST];
    if (side == WIRE_REPLY && damage.head.state == FRAME_JUNK && requests->start_count > 0) {
        struct attempt echo = try_frame(requests, bytes);
        if (echo.state != FRAME_JUNK &&
            (echo.state != FRAME_BAD_CHECKSUM || !layout->checksum.size))
            damage.head = echo;
    }
    bool is_junk = damage.head.state == FRAME_JUNK;
    bool must_wait = is_junk && damage.head.size > bytes.size && !is_over;
    if (is_junk && !must_wait && !has_only_a_bad_start(&damage))
        damage.head.size = 0;
    size_t size = damage.head.state == FRAME_SOUND ? damage.head.size
                  : must_wait                      ? 0
                                                   : damage_size(&damage);
    return (struct frame_length){.size = size, .seems_over = !size && ends_with_frame(&damage)};
}

static struct frame_length measure(const struct framing *framing, enum wire_side side,
                                   struct span bytes)
{
    return find_frame(framing, side, bytes, false);
}

static struct unwrapped unwrap(const struct framing *framing, enum wire_side side,
                               struct span frame)
{
    const struct frame_layout *layout = &framing->layouts[side];
    struct attempt attempt = try_frame(layout, frame);
    bool is_junk = attempt.state == FRAME_JUNK;
    struct unwrapped unwrapped = {
        .state = is_junk || attempt.size == frame.size ? attempt.state : FRAME_CUT,
        .payload = frame,
        .trailer = span_after(frame, frame.size),
        .has_noise = is_junk,
    };
    if (unwrapped.state == FRAME_BAD_CHECKSUM)
        layout_check(layout, frame, &unwrapped.found, &unwrapped.expected);
    return unwrapped;
}

static void wrap(const struct framing *framing, enum wire_side side, struct buffer *bytes)
{
    layout_complete(&framing->layouts[side], bytes);
}

static bool is_boundary(const struct framing *framing, struct span rest)
{
    (void)framing;
    (void)rest;
    return false;
}

static bool explain(struct buffer *out, const struct framing *framing, struct span request)
{
    return framing_add_fault(out, framing, WIRE_REQUEST, request);
}

struct framing binary_framing(const struct frame_layout *layouts)
{
    static const struct framing_kind binary = {measure, unwrap, wrap, is_boundary, explain};
    return (struct framing){.kind = &binary, .is_binary = true, .layouts = layouts};
}

size_t framing_last_size(const struct framing *framing, enum wire_side side, struct span bytes)
{
    return framing->is_binary ? find_frame(framing, side, bytes, true).size : bytes.size;
}

bool framing_lacks_checksum(const struct framing *framing, enum wire_side side, struct span bytes)
{
    if (!framing->is_binary || bytes.size == 0)
        return false;
    LOCAL_BUFFER(whole);
    buffer_add(&whole, bytes);
    layout_add_blank_checksum(&framing->layouts[side], &whole);
    enum frame_state state = unwrap(framing, side, buffer_span(&whole)).state;
    return whole.size > bytes.size && (state == FRAME_SOUND || state == FRAME_BAD_CHECKSUM);
}

struct frame framing_plain(const struct framing *framing, enum wire_side side, struct span payload)
{
    if (framing->is_binary && layout_size(&framing->layouts[side], payload) == payload.size)
        return layout_plain(&framing->layouts[side], payload);
    struct frame same;
    frame_set(&same, payload);
    return same;
}

void framing_add_checksum_fault(struct buffer *out, const struct unwrapped *frame)
{
    buffer_add_text(out, "checksum is ");
    escape_hex(out, checksum_span(&frame->found));
    buffer_add_text(out, ", should be ");
    escape_hex(out, checksum_span(&frame->expected));
}

bool framing_add_fault(struct buffer *out, const struct framing *framing, enum wire_side side,
                       struct span frame)
{
    const struct frame_layout *layout = &framing->layouts[side];
    struct unwrapped unwrapped = unwrap(framing, side, frame);
    size_t size = layout_size(layout, frame);
    if (unwrapped.state == FRAME_BAD_CHECKSUM) {
        framing_add_checksum_fault(out, &unwrapped);
    } else if (side == WIRE_REQUEST && framing_is_tail(framing, frame)) {
        buffer_add_text(out, "a line end, which binary frames do not have");
    } else if (unwrapped.state == FRAME_JUNK) {
        buffer_add_text(out, layout_may_start(layout, frame) && !layout->size_by_first_byte
                                 ? "no frame has this length"
                                 : "no frame starts with these bytes");
    } else if (side == WIRE_REQUEST && framing_lacks_checksum(framing, side, frame)) {
        struct frame whole = framing_wrap(framing, side, frame);
        layout_check(layout, frame_span(&whole), &unwrapped.found, &unwrapped.expected);
        buffer_add_text(out, "no checksum, should be ");
        escape_hex(out, checksum_span(&unwrapped.expected));
    } else if (size == SIZE_UNTOLD) {
        buffer_add_text(out, "cut short before its length");
    } else if (unwrapped.state == FRAME_CUT) {
        buffer_printf(out, "%s: %zu of %zu bytes", frame.size < size ? "cut short" : "too long",
                      frame.size, size);
    }
    return unwrapped.state != FRAME_SOUND;
}
