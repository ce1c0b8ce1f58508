/* Any bytes through the binary framer, under layouts of each kind. */
#include "frame/framer.h"
#include "fuzz/draw.h"
#include "fuzz/targets.h"
#include "model/models.h"

static const struct framing *draw_framing(struct span *input)
{
    static const char *const layouts[] = {
        "length = 6 + u16be at 3 mask 0FFF\nchecksum = sum\nstart = 0?\nreply-start = 2?, A?\n",
        ("length = 13\nstart = BE EF 03 06 00\nchecksum = crc16-modbus, at 5, over 0 to 12\n"
         "reply-length = 06=1, 1D=3\nreply-start = none\nreply-checksum = none\n"),
        "length = 6 + u16le at 3\nchecksum = sum, over 1 to -2\nstart = ?? 14 00\n",
        "length = u8 at 1\nchecksum = crc16-xmodem, at -3, over 1 to -4\nstart = F5\nignore = 2\n",
        "length = 06=1, 7E=4, 7F=9\nchecksum = xor\n",
        "length = 2 + u32be at 0\n",
        "length = 5\nchecksum = negated-sum\n",
    };
    static struct model *models[COUNT_OF(layouts)];
    size_t i = draw_number(input, COUNT_OF(layouts));
    if (!models[i]) {
        struct error error;
        LOCAL_TEXT(content) = xasprintf("[model]\nformat = 1\n[frames]\n%s", layouts[i]);
        models[i] = catalog_parse(span_of(content), "layout.ini", &error);
        assert_non_null(models[i]);
    }
    return &models[i]->framing;
}

struct cutter {
    struct framer framer;
    struct buffer bytes;
    struct buffer sizes; /* of the frames, as text */
};

static void keep(struct cutter *cutter, const struct frame *frame)
{
    const struct framing *framing = cutter->framer.framing;
    struct span bytes = frame_span(frame);
    LOCAL_BUFFER(fault);
    assert_true(bytes.size > 0);
    bool is_sound = framing_unwrap(framing, cutter->framer.side, bytes).state == FRAME_SOUND;
    assert_int_equal(framing_add_fault(&fault, framing, cutter->framer.side, bytes), !is_sound);
    assert_int_equal(fault.size > 0, !is_sound);
    if (is_sound) {
        struct frame plain = framing_plain(framing, cutter->framer.side, bytes);
        struct frame whole = framing_wrap(framing, cutter->framer.side, frame_span(&plain));
        assert_int_equal(whole.size, bytes.size);
        assert_int_equal(framing_unwrap(framing, cutter->framer.side, frame_span(&whole)).state,
                         FRAME_SOUND);
    }
    buffer_add(&cutter->bytes, bytes);
    buffer_printf(&cutter->sizes, "%zu ", bytes.size);
}

/* No byte is lost, added or moved. */
static void cut(struct cutter *cutter, struct span stream, size_t step)
{
    struct frame frame;
    for (struct span rest = stream; rest.size > 0; rest = span_after(rest, step)) {
        struct span piece = span_head(rest, step);
        while (framer_take(&cutter->framer, &piece, 0, &frame))
            keep(cutter, &frame);
        assert_int_equal(piece.size, 0);
    }
    while (framer_flush(&cutter->framer, &frame))
        keep(cutter, &frame);
    assert_bytes(buffer_span(&cutter->bytes), stream);
}

/* Random bytes alone would seldom have a good checksum. */
static void draw_stream(struct buffer *stream, struct span *input, const struct framing *framing,
                        enum wire_side side)
{
    while (input->size > 0) {
        bool wraps = draw_bool(input);
        struct span bytes = draw_bytes(input);
        struct frame whole = framing_wrap(framing, side, bytes);
        buffer_add(stream, wraps ? frame_span(&whole) : bytes);
    }
}

void fuzz_framer(struct span input)
{
    const struct framing *framing = draw_framing(&input);
    enum wire_side side = draw_bool(&input) ? WIRE_REQUEST : WIRE_REPLY;
    size_t steps[] = {1 + draw_number(&input, 8), SIZE_MAX};
    struct cutter cutters[COUNT_OF(steps)] = {0};
    LOCAL_BUFFER(stream);
    draw_stream(&stream, &input, framing, side);
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        framer_init(&cutters[i].framer, framing, side);
        cut(&cutters[i], buffer_span(&stream), steps[i]);
    }
    /* The frames are the same however the bytes arrive. */
    assert_string_equal(buffer_text(&cutters[0].sizes), buffer_text(&cutters[1].sizes));
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        buffer_free(&cutters[i].bytes);
        buffer_free(&cutters[i].sizes);
    }
}
