/* The binary framing on literal bytes, with layouts as model files give them. */
#include <stdlib.h>

#include "base/escape.h"
#include "frame/framer.h"
#include "model/models.h"

#define COUNTED                                                                   \
    "length = 6 + u16be at 3 mask 0FFF\nchecksum = sum\nstart = 00, 01, 02, 03\n" \
    "reply-start = 20, 22, 23, A2\nignore = 2, 3 mask F0\n"
#define UNCHECKED_REPLIES                                            \
    "length = 13\nstart = BE EF 03 06 00\n"                          \
    "checksum = crc16-modbus, high byte first, at 5, over 0 to 12\n" \
    "reply-length = 06=1, 15=1, 1D=3\nreply-start = none\nreply-checksum = none\n"
#define FIRST_UNCHECKED "length = 6 + u16le at 3\nchecksum = sum, over 1 to -2\nstart = 0? 14 00\n"
#define LONE_ACK "length = 06=1, 7E=4\nchecksum = xor\n"

#define DONE "22 00 01 10 00 33"
#define POWER_READ "BE EF 03 06 00 19 D3 02 00 00 60 00 00"

static const struct framing *framing_of(const char *frames)
{
    static struct model *model;
    struct error error;
    if (model)
        model_free(model);
    LOCAL_TEXT(content) = xasprintf("[model]\nformat = 1\n[frames]\n%s", frames);
    model = catalog_parse(span_of(content), "framing.ini", &error);
    if (!model)
        fail_msg("%s", error.message);
    return &model->framing;
}

static struct frame hex(const char *text)
{
    LOCAL_BUFFER(bytes);
    struct error error;
    struct frame frame;
    assert_true(unescape_hex(&bytes, text, &error));
    frame_set(&frame, buffer_span(&bytes));
    return frame;
}

static void assert_frame(struct frame frame, const char *expected)
{
    LOCAL_BUFFER(text);
    escape_hex(&text, frame_span(&frame));
    assert_string_equal(buffer_text(&text), expected);
}

static void add_frame(struct buffer *out, const struct framing *framing, const struct frame *frame)
{
    static const char *const marks[] = {[FRAME_SOUND] = "",
                                        [FRAME_CUT] = "cut ",
                                        [FRAME_BAD_CHECKSUM] = "bad ",
                                        [FRAME_JUNK] = "junk "};
    buffer_printf(out, "[%s", marks[framing_unwrap(framing, WIRE_REPLY, frame_span(frame)).state]);
    escape_hex(out, frame_span(frame));
    buffer_add_byte(out, ']');
}

/* Feeds replies in reads of every size. In `expected`, what follows the / needs silence. */
static void cuts(const char *frames, const char *stream, const char *expected)
{
    const struct framing *framing = framing_of(frames);
    struct frame bytes = hex(stream);
    for (size_t size = 1; size <= bytes.size; size++) {
        struct framer framer;
        struct frame frame;
        LOCAL_BUFFER(found);
        framer_init(&framer, framing, WIRE_REPLY);
        for (struct span rest = frame_span(&bytes); rest.size > 0; rest = span_after(rest, size)) {
            for (struct span piece = span_head(rest, size);
                 framer_take(&framer, &piece, 0, &frame);)
                add_frame(&found, framing, &frame);
        }
        if (framer.partial.size > 0)
            buffer_add_text(&found, framer_deadline(&framer, SECOND) < SECOND ? "/" : "/time-out ");
        while (framer_flush(&framer, &frame))
            add_frame(&found, framing, &frame);
        assert_string_equal(buffer_text(&found), expected);
    }
}

static void each_checksum_gives_its_published_check_value(void **state)
{
    (void)state;
    static const char *const values[][2] = {{"sum", "DD"},
                                            {"negated-sum", "23"},
                                            {"xor", "31"},
                                            {"crc16-modbus", "37 4B"},
                                            {"crc16-xmodem", "31 C3"},
                                            {"crc16-ccitt", "29 B1"}};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        struct checksum checksum = checksum_of(checksum_named(values[i][0]), span_of("123456789"));
        struct frame frame;
        frame_set(&frame, checksum_span(&checksum));
        assert_frame(frame, values[i][1]);
    }
    assert_null(checksum_kinds[COUNT_OF(values)].name);
}

static void wraps(const char *frames, const char *plain, const char *whole)
{
    const struct framing *framing = framing_of(frames);
    struct frame bytes = hex(plain);
    struct frame frame = framing_wrap(framing, WIRE_REQUEST, frame_span(&bytes));
    assert_frame(frame, whole);
    assert_int_equal(framing_unwrap(framing, WIRE_REQUEST, frame_span(&frame)).state, FRAME_SOUND);
    assert_frame(framing_plain(framing, WIRE_REQUEST, frame_span(&frame)), plain);
}

static void a_checksum_stands_where_the_model_says(void **state)
{
    (void)state;
    wraps(COUNTED, "02 03 00 00 02 01 06", "02 03 00 00 02 01 06 0E");
    wraps(UNCHECKED_REPLIES, "BE EF 03 06 00 02 00 00 60 00 00", POWER_READ);
    wraps(FIRST_UNCHECKED, "06 14 00 04 00 34 11 00 00", "06 14 00 04 00 34 11 00 00 5D");
    wraps(LONE_ACK, "7E 01 0F", "7E 01 0F 70");
    wraps(LONE_ACK, "06", "06");
    struct frame addressed = hex("02 00 07 F0 00 F9");
    assert_frame(framing_plain(framing_of(COUNTED), WIRE_REQUEST, frame_span(&addressed)),
                 "02 00 00 00 00");
}

static void faults(const char *frames, const char *request, const char *fault, const char *mended)
{
    const struct framing *framing = framing_of(frames);
    struct frame frame = hex(request);
    LOCAL_BUFFER(words);
    assert_true(framing_add_fault(&words, framing, WIRE_REQUEST, frame_span(&frame)));
    assert_string_equal(buffer_text(&words), fault);
    assert_frame(framing_repair(framing, frame_span(&frame)), mended ? mended : request);
}

static void each_fault_is_named_and_only_a_checksum_is_mended(void **state)
{
    (void)state;
    faults(COUNTED, "02 00 07 00 00 22", "checksum is 22, should be 09", "02 00 07 00 00 09");
    faults(COUNTED, "02 01 00 00 00", "no checksum, should be 03", "02 01 00 00 00 03");
    faults(COUNTED, "02 03 00 00 02 01", "cut short: 6 of 8 bytes", NULL);
    faults(COUNTED, "02 01 00 00 00 03 0D", "too long: 7 of 6 bytes", NULL);
    faults(COUNTED, "02 03", "cut short before its length", NULL);
    faults(COUNTED, "02 03 00 0F FF 01", "no frame has this length", NULL);
    faults(COUNTED, "50 57 52", "no frame starts with these bytes", NULL);
    faults(UNCHECKED_REPLIES, "BE EF 03 06 00 D3 19 02 00 00 60 00 00",
           "checksum is D3 19, should be 19 D3", POWER_READ);
}

static void every_byte_is_data(void **state)
{
    (void)state;
    cuts(COUNTED, "20 BF 01 10 05 00 0D 11 13 FF 25 " DONE,
         "[20 BF 01 10 05 00 0D 11 13 FF 25][" DONE "]");
    cuts(UNCHECKED_REPLIES, "1D 0D 00 06 1D 06 00 1D FF FF 15",
         "[1D 0D 00][06][1D 06 00][1D FF FF][15]");
    cuts(LONE_ACK, "06 7E 06 06 7E 06", "[06][7E 06 06 7E][06]");
}

static void the_frame_after_junk_is_found(void **state)
{
    (void)state;
    cuts(COUNTED, "FF FE " DONE " FF " DONE " " DONE,
         "[junk FF FE][" DONE "]/[junk FF][" DONE "][" DONE "]");
    cuts(FIRST_UNCHECKED, "00 FF 03 14 00 00 00 14", "/[junk 00 FF][03 14 00 00 00 14]");
    cuts(COUNTED, "FF " DONE " FF", "/time-out [junk FF][" DONE "][junk FF]");
    cuts(COUNTED, "FF FF FF 00 08 " DONE " FF FF FF",
         "[junk FF FF FF 00 08][" DONE "]/time-out [junk FF FF FF]");
    cuts(UNCHECKED_REPLIES, "00 FF 1D 01 00", "/[junk 00 FF][1D 01 00]");
    cuts(COUNTED, "FF FE 22 00 01 10 00 34", "[junk FF FE][bad 22 00 01 10 00 34]");
}

static void the_frame_after_a_lost_or_changed_byte_is_found(void **state)
{
    (void)state;
    cuts(COUNTED, "22 03 01 10 01 37 " DONE, "[cut 22 03 01 10 01 37][" DONE "]");
    cuts(COUNTED, "22 03 01 10 01 01 37 " DONE, "[bad 22 03 01 10 01 01 37][" DONE "]");
    cuts(COUNTED, "22 03 01 10 01 01 37", "[bad 22 03 01 10 01 01 37]");
}

static void a_false_length_costs_one_time_out(void **state)
{
    (void)state;
    cuts(COUNTED, "22 03 01 10 81 00 37 " DONE, "/time-out [cut 22 03 01 10 81 00 37][" DONE "]");
    cuts(COUNTED, "22 03 01 10 81 00 37 " DONE " " DONE " FF",
         "/time-out [cut 22 03 01 10 81 00 37][" DONE "][" DONE "][junk FF]");
    cuts(COUNTED, "22 03 01 1F FF 00 37 " DONE, "[junk 22 03 01 1F FF 00 37][" DONE "]");
}

static void no_frame_is_found_in_the_data_of_a_damaged_one(void **state)
{
    (void)state;
    /* Its checksum, its first byte or its length is wrong, or its end is lost. */
    cuts(COUNTED, "20 BF 01 10 07 " DONE " 55 00", "[bad 20 BF 01 10 07 " DONE " 55 00]");
    cuts(COUNTED, "60 BF 01 10 07 " DONE " 55 B2",
         "/time-out [junk 60 BF 01 10 07 " DONE " 55 B2]");
    cuts(COUNTED, "20 BF 01 10 47 " DONE " 55 B2", "/time-out [cut 20 BF 01 10 47 " DONE " 55 B2]");
    cuts(COUNTED, "20 BF 01 10 07 " DONE " 55", "/time-out [cut 20 BF 01 10 07 " DONE " 55]");
    cuts(COUNTED, "20 BF 01 10 05 " DONE, "/[bad 20 BF 01 10 05 " DONE "]");
    cuts(UNCHECKED_REPLIES, "9D 06 00", "/time-out [junk 9D 06 00]");
    cuts(UNCHECKED_REPLIES, "1D 06", "/time-out [cut 1D 06]");
}

static void an_echo_holds_no_reply(void **state)
{
    (void)state;
    cuts(UNCHECKED_REPLIES, POWER_READ " 1D 01 00", "[junk " POWER_READ "][1D 01 00]");
    cuts(UNCHECKED_REPLIES, "BE EF 03 06", "/time-out [junk BE EF 03 06]");
    cuts(COUNTED, "02 00 00 00 00 02 " DONE, "[junk 02 00 00 00 00 02][" DONE "]");
}

static void a_parity_error_stays_with_its_frame(void **state)
{
    (void)state;
    struct frame bytes = hex("22 03 01 10 81 00 37 " DONE);
    struct span first = span_head(frame_span(&bytes), 4);
    struct span rest = span_after(frame_span(&bytes), 4);
    struct framer framer;
    struct frame frame;
    framer_init(&framer, framing_of(COUNTED), WIRE_REPLY);
    assert_false(framer_take(&framer, &first, 0, &frame));
    framer.next_has_parity_error = true;
    assert_false(framer_take(&framer, &rest, 0, &frame));
    assert_true(framer_flush(&framer, &frame));
    assert_int_equal(framer.parity_error_at, 5);
    assert_true(framer_flush(&framer, &frame));
    assert_frame(frame, DONE);
    assert_int_equal(framer.parity_error_at, 0);
}

static void a_frame_is_found_after_any_amount_of_junk(void **state)
{
    (void)state;
    const struct framing *framing = framing_of(COUNTED);
    struct frame done = hex(DONE);
    for (size_t count = FRAME_MAX - 8; count <= FRAME_MAX + 2; count++) {
        LOCAL_BUFFER(stream);
        struct framer framer;
        struct frame frame;
        size_t given = 0;
        while (stream.size < count)
            buffer_add_byte(&stream, 0xE6);
        buffer_add(&stream, frame_span(&done));
        framer_init(&framer, framing, WIRE_REPLY);
        for (struct span rest = buffer_span(&stream);
             framer_take(&framer, &rest, 0, &frame) || framer_flush(&framer, &frame);)
            given += frame.size;
        assert_int_equal(given, stream.size);
        assert_frame(frame, DONE);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_checksum_gives_its_published_check_value),
        cmocka_unit_test(a_checksum_stands_where_the_model_says),
        cmocka_unit_test(each_fault_is_named_and_only_a_checksum_is_mended),
        cmocka_unit_test(every_byte_is_data),
        cmocka_unit_test(the_frame_after_junk_is_found),
        cmocka_unit_test(the_frame_after_a_lost_or_changed_byte_is_found),
        cmocka_unit_test(a_false_length_costs_one_time_out),
        cmocka_unit_test(no_frame_is_found_in_the_data_of_a_damaged_one),
        cmocka_unit_test(an_echo_holds_no_reply),
        cmocka_unit_test(a_parity_error_stays_with_its_frame),
        cmocka_unit_test(a_frame_is_found_after_any_amount_of_junk),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
