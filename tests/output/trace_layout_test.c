/* The three views of a frame's bytes. */
#include "support/testing.h"

#include <string.h>

#include "output/trace_layout.h"

#define LINE "Lamp 1: 1843 hours, fan 2: 3120 rpm, inlet: 31 C, outlet: 47 C"

static const char *printed(const struct record *record, enum byte_view view, size_t width)
{
    static struct buffer text;
    buffer_clear(&text);
    layout_print(&text,
                 &(struct layout){width, .is_ascii = true, .is_relative = true, .view = view},
                 record);
    return buffer_text(&text);
}

static const char *shown(enum byte_view view, size_t width, const char *bytes, const char *meaning,
                         const char *warning)
{
    struct record record = record_event(RECORD_RECEIVED, 0, meaning, warning);
    record.bytes = span_of(bytes);
    return printed(&record, view, width);
}

static void text_takes_the_whole_width(void **state)
{
    (void)state;
    assert_string_equal(shown(VIEW_TEXT, 77, LINE " and a tail\r\n", "", ""),
                        "< " LINE " and a tail\n");
    assert_string_equal(shown(VIEW_TEXT, 48, LINE "\r\n", "", ""),
                        "< Lamp 1: 1843 hours, fan 2: 3120 rpm, inlet: \n"
                        "  31 C, outlet: 47 C                      +0.000\n");
    assert_string_equal(shown(VIEW_TEXT, 48, "OK\r", "reply", "late"),
                        "< OK                         reply        +0.000\n"
                        "! late\n");
}

static void text_keeps_tabs_and_accents_but_no_controls(void **state)
{
    (void)state;
    assert_contains(shown(VIEW_TEXT, 77, "in\t31 \u00B0C\x1B[2J\xFF\r\r\n", "", ""),
                    "< in      31 \u00B0C\\x1B[2J\\xFF\\r ");
}

static void a_long_reply_is_read_in_one_piece_beside_its_hex(void **state)
{
    (void)state;
    assert_string_equal(shown(VIEW_BOTH, 90, LINE "\r\n", "reply", ""),
                        "      +0.000 < " LINE "\\r\\n\n"
                        "               4C 61 6D 70 20 31 3A 20 .. 0D 0A     reply\n");
}

static void hex_shows_every_byte(void **state)
{
    (void)state;
    assert_string_equal(shown(VIEW_HEX, 77, "0123456789abcdefgh\r", "reply", ""),
                        "      +0.000 < 30 31 32 33 34 35 36 37 38 39 61 62 63 64 65 66\n"
                        "               67 68 0D                 reply\n");
}

static const char *shown_binary(enum byte_view view, size_t width, struct span bytes,
                                const char *meaning)
{
    struct record record = record_event(RECORD_RECEIVED, 0, meaning, "");
    record.bytes = bytes;
    record.is_binary = true;
    return printed(&record, view, width);
}

static void a_binary_frame_is_hex_with_its_meaning(void **state)
{
    (void)state;
    const struct span letters = BYTES("0123456789abcdefghijk\r");
    assert_string_equal(shown_binary(VIEW_BOTH, 77, span_head(letters, 13), "set input hdmi2"),
                        "      +0.000 < 30 31 32 33 34 35 36 37 38 39 61 62 63  set input hdmi2\n");
    assert_string_equal(shown_binary(VIEW_BOTH, 77, BYTES("\x1D\r\0"), "input hdmi2"),
                        "      +0.000 < 1D 0D 00                                input hdmi2\n");
    assert_string_equal(
        shown_binary(VIEW_BOTH, 77, letters, LINE),
        "      +0.000 < 30 31 32 33 34 35 36 37 38 39 61 62 63 64 65 66\n"
        "               67 68 69 6A 6B 0D  Lamp 1: 1843 hours, fan 2: 3120 rpm, inlet:\n"
        "                                  31 C, outlet: 47 C\n");
    assert_contains(shown_binary(VIEW_BOTH, 0, letters, LINE), "66 67 68 69 6A 6B 0D  " LINE "\n");
    assert_contains(shown_binary(VIEW_TEXT, 77, BYTES("A\t\r"), ""), "< A\\x09\\r ");
    for (size_t width = 48; width <= 120; width++) {
        const char *text = shown_binary(VIEW_BOTH, width, span_head(letters, width % 22 + 1), LINE);
        assert_contains(text, "outlet:");
        for (const char *row = text; *row; row += strcspn(row, "\n") + 1)
            assert_true(strcspn(row, "\n") <= width);
    }
}

static void no_row_is_too_wide_and_no_word_is_lost(void **state)
{
    (void)state;
    for (enum byte_view view = 0; view < VIEW_COUNT; view++) {
        for (size_t width = 48; width <= 200; width++) {
            const char *text = shown(view, width, LINE "\xFF<CR>\t" LINE " last\r", LINE, LINE);
            assert_contains(text, view == VIEW_HEX ? "0D" : "last");
            assert_int_equal(occurrences(text, "outlet:"), view == VIEW_HEX ? 2 : 4);
            for (const char *row = text; *row; row += strcspn(row, "\n") + 1)
                assert_true(strcspn(row, "\n") <= width);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_takes_the_whole_width),
        cmocka_unit_test(text_keeps_tabs_and_accents_but_no_controls),
        cmocka_unit_test(a_long_reply_is_read_in_one_piece_beside_its_hex),
        cmocka_unit_test(hex_shows_every_byte),
        cmocka_unit_test(a_binary_frame_is_hex_with_its_meaning),
        cmocka_unit_test(no_row_is_too_wide_and_no_word_is_lost),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
