#include "frame/framer.h"

#include <string.h>

#include "model/models.h"

/* Feeds `bytes` in reads of every size. `expected` has a | after each frame. */
static void cuts(const struct model *model, enum wire_side side, struct span bytes,
                 struct span expected)
{
    for (size_t size = 1; size <= bytes.size; size++) {
        struct framer framer;
        struct frame frame;
        struct buffer frames = {0};
        framer_init(&framer, &model->framing, side);
        for (struct span rest = bytes; rest.size > 0; rest = span_after(rest, size)) {
            for (struct span piece = span_head(rest, size);
                 framer_take(&framer, &piece, 0, &frame);) {
                buffer_add(&frames, frame_span(&frame));
                buffer_add_byte(&frames, '|');
            }
        }
        assert_bytes(buffer_span(&frames), expected);
        buffer_free(&frames);
    }
}

static void frames_are_the_same_however_the_bytes_arrive(void **state)
{
    (void)state;
    cuts(WL6700U, WIRE_REPLY, BYTES("00XY3\r00vIr1\r00v"), BYTES("00XY3\r|00vIr1\r|"));
    cuts(WL6700U, WIRE_REPLY,
         BYTES("\0\xff"
               "00vP1\n"),
         BYTES("\0\xff"
               "00vP1\n|"));
    cuts(TILDE, WIRE_REPLY, BYTES("61\0On\n47\r"), BYTES("61\0|On\n|47\r|"));
    cuts(ACME, WIRE_REPLY, BYTES("*A#\r\nOK\r\nacme>OK\r\n"),
         BYTES("*A#\r\n|OK\r\n|acme>|OK\r\n|"));
    cuts(ACME, WIRE_REQUEST, BYTES("*A#\n*B#\r*C#\n"), BYTES("*A#\n|*B#\r*C#\n|"));
    cuts(RAW, WIRE_REPLY, BYTES("a\r\nb\nc\rd"), BYTES("a\r\n|b\nc\r|"));
}

static void a_reply_is_done_at_its_cr_until_the_peer_has_shown_an_lf(void **state)
{
    (void)state;
    struct framer framer;
    struct frame frame;
    framer_init(&framer, &WL6700U->framing, WIRE_REPLY);
    assert_true(framer_take(&framer, &BYTES("00vP1\r"), 0, &frame));
    assert_true(framer_take(&framer, &BYTES("\n"), 0, &frame));
    assert_false(framer_take(&framer, &BYTES("00vP1\r"), SECOND, &frame));
    assert_in_range(framer_deadline(&framer, SECOND), SECOND + 1, SECOND + 50 * MILLISECOND);
    assert_true(framer_take(&framer, &BYTES("\n"), SECOND, &frame));
    assert_bytes(frame_span(&frame), BYTES("00vP1\r\n"));
}

static void an_unfinished_frame_is_given_up_after_a_quiet_gap(void **state)
{
    (void)state;
    struct framer framer;
    struct frame frame;
    framer_init(&framer, &WL6700U->framing, WIRE_REPLY);
    assert_true(framer_deadline(&framer, SECOND) == NEVER);
    assert_false(framer_take(&framer, &BYTES("\x02L"), 5 * SECOND, &frame));
    assert_false(framer_take(&framer, &BYTES("M\xe1"), 6 * SECOND, &frame));
    assert_int_equal(framer.first_byte_at, 5 * SECOND);
    assert_int_equal(framer_deadline(&framer, SECOND), 7 * SECOND);
    assert_true(framer_flush(&framer, &frame));
    assert_bytes(frame_span(&frame), BYTES("\x02LM\xe1"));
    assert_false(framer_flush(&framer, &frame));
}

static void endless_noise_is_cut_up_and_none_of_it_is_lost(void **state)
{
    (void)state;
    uint8_t noise[3 * FRAME_MAX + 5];
    struct span rest = {noise, sizeof noise};
    struct framer framer;
    struct frame frame;
    size_t total = 0;
    memset(noise, 0xE1, sizeof noise);
    framer_init(&framer, &SANYO->framing, WIRE_REPLY);
    while (framer_take(&framer, &rest, 0, &frame) || framer_flush(&framer, &frame))
        total += frame.size;
    assert_int_equal(total, sizeof noise);
    assert_int_equal(frame.size, 5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frames_are_the_same_however_the_bytes_arrive),
        cmocka_unit_test(a_reply_is_done_at_its_cr_until_the_peer_has_shown_an_lf),
        cmocka_unit_test(an_unfinished_frame_is_given_up_after_a_quiet_gap),
        cmocka_unit_test(endless_noise_is_cut_up_and_none_of_it_is_lost),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
