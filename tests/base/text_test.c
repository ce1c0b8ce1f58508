#include "support/testing.h"

#include "base/escape.h"
#include "base/line_settings.h"
#include "base/text.h"

static struct buffer out;
static struct error error;

static void every_byte_survives_escaping(void **state)
{
    (void)state;
    struct buffer bytes = {0};
    struct buffer text = {0};
    for (int byte = 0; byte < 256; byte++)
        buffer_add_byte(&bytes, (uint8_t)byte);
    buffer_add_text(&bytes, "<CR>\\r");
    escape_bytes(&text, buffer_span(&bytes));
    for (size_t i = 0; i < text.size; i++)
        assert_true(byte_is_printable(text.data[i]));
    buffer_clear(&out);
    assert_true(unescape(&out, buffer_text(&text), &error));
    assert_bytes(buffer_span(&out), buffer_span(&bytes));
    buffer_free(&bytes);
    buffer_free(&text);
}

static void escapes_mean_single_bytes(void **state)
{
    (void)state;
    buffer_clear(&out);
    assert_true(unescape(&out, "a\\xB5\\r<lf><STX><b>\\0", &error));
    assert_bytes(buffer_span(&out), BYTES("a\xB5\r\n\x02<b>\0"));
    assert_false(unescape(&out, "a\\xZ", &error));
    assert_contains(error.message, "bad escape at '\\xZ'");
    assert_false(unescape(&out, "a\\", &error));
}

static void hex_needs_whole_bytes(void **state)
{
    (void)state;
    buffer_clear(&out);
    assert_true(unescape_hex(&out, "7E 0x71,500d", &error));
    assert_bytes(buffer_span(&out), BYTES("~qP\r"));
    buffer_clear(&out);
    assert_true(unescape_hex(&out, "7Eh $71,%50\\x0D", &error));
    assert_bytes(buffer_span(&out), BYTES("~qP\r"));
    assert_false(unescape_hex(&out, "7E 7", &error));
    assert_contains(error.message, "bad hex at '7'");
}

static void errors_cannot_steer_a_terminal(void **state)
{
    (void)state;
    error_set(&error, "%s", "caf\xC3\xA9 \x1B[2J \xC2\x9B \xFF");
    assert_string_equal(error.message, "caf\xC3\xA9 \\x1B[2J \\xC2\\x9B \\xFF");
}

static void text_is_cut_between_characters(void **state)
{
    (void)state;
    char small[4];
    text_copy(small, sizeof small, "ab\xC3\xA9");
    assert_string_equal(small, "ab");
}

static void trimming_takes_whole_spaces_from_both_ends(void **state)
{
    (void)state;
    assert_string_equal(text_trim((char[]){" \u00A0\ta \u00A0b\u00A0 \r\n"}), "a \u00A0b");
    assert_string_equal(text_trim((char[]){"\u00A0 "}), "");
    assert_string_equal(text_trim((char[]){""}), "");
    /* Each shares one byte with the no-break space. */
    assert_string_equal(text_trim((char[]){" \u00B0 voil\u00E0 "}), "\u00B0 voil\u00E0");
}

static void words_and_numbers_are_read_as_typed(void **state)
{
    (void)state;
    long number = 0;
    assert_true(text_alike("Computer 1", "computer1"));
    assert_true(text_alike("S_VIDEO", "s-video"));
    assert_false(text_alike("-5", "5"));
    assert_true(text_alike("Auto 16 : 9", "auto-16:9"));
    assert_true(text_alike("Computer - 1", "computer1"));
    assert_true(text_alike("HDMI 1-2", "hdmi_1 2"));
    const char *const unlike[][2] = {
        {"1-5", "15"},          {"1 5", "15"},       {"1_5", "15"},
        {"1.5", "15"},          {"5-", "5"},         {"--5", "-5"},
        {"4:-3", "4:3"},        {"3.7 5%", "3.75%"}, {"HDMI 1-2", "HDMI 12"},
        {"Shift -1", "Shift 1"}};
    for (size_t i = 0; i < COUNT_OF(unlike); i++)
        assert_false(text_alike(unlike[i][0], unlike[i][1]) ||
                     text_alike(unlike[i][1], unlike[i][0]));
    assert_true(text_to_long("+12", &number) && number == 12);
    assert_true(text_to_long("\u221207", &number) && number == -7);
    assert_false(text_to_long("1.5", &number));
    assert_false(text_to_long("+-1", &number));
    assert_false(text_to_long("99999999999999999999", &number));
}

static void the_nearest_word_is_suggested_only_when_close(void **state)
{
    (void)state;
    struct nearest nearest = {0};
    nearest_offer(&nearest, "birghtness", "volume");
    assert_null(nearest.best);
    nearest_offer(&nearest, "birghtness", "brightness");
    assert_string_equal(NEAREST_HINT(&nearest), "; did you mean 'brightness'?");
}

static void line_settings_give_the_time_on_the_wire(void **state)
{
    (void)state;
    struct line_settings line = LINE_DEFAULT;
    assert_int_equal(line_duration(&line, 96), 100 * MILLISECOND);
    assert_true(line_parse_shape(&line, "7e2", &error));
    assert_string_equal(LINE_TEXT(&line), "9600 7E2");
    assert_false(line_parse_shape(&line, "9N1", &error));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_byte_survives_escaping),
        cmocka_unit_test(escapes_mean_single_bytes),
        cmocka_unit_test(hex_needs_whole_bytes),
        cmocka_unit_test(errors_cannot_steer_a_terminal),
        cmocka_unit_test(text_is_cut_between_characters),
        cmocka_unit_test(trimming_takes_whole_spaces_from_both_ends),
        cmocka_unit_test(words_and_numbers_are_read_as_typed),
        cmocka_unit_test(the_nearest_word_is_suggested_only_when_close),
        cmocka_unit_test(line_settings_give_the_time_on_the_wire),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
