/* Bytes as people write them. */
#include "support/testing.h"

#include "base/notation/notation.h"

static void assert_reads_as(const char *text, struct span bytes)
{
    struct interpretations all;
    struct error error;
    if (!notation_read(&all, text, &error) || !span_equal(buffer_span(&all.items[0].bytes), bytes))
        fail_msg("%s was read as %s", text, all.count ? all.items[0].how : error.message);
    interpretations_free(&all);
}

static void every_notation_gives_the_same_bytes(void **state)
{
    (void)state;
    const char *const texts[] = {
        "30 30 21 0D",
        "3030210d",
        "0x3030210D",
        "30-30-21-0D",
        "30:30:21:0D",
        "3030 210D",
        "0x30,0x30,0x21,0x0D",
        "{0x30, 0x30, 0x21, 0xD};",
        "30h 30h 21h 0Dh",
        "30H30H21H0DH",
        "$30$30$21$0D",
        "\"$30,$30,$21,$0D\"",
        "\\x30\\x30\\x21\\x0D",
        "%30%30%21%0D",
        "[30][30][21][0D]",
        "48 48 33 13",
        "48,48,33,13",
        "30\u00A030 21 CR",
        "00!\\x0D",
        "00!\\x0d",
        "00!\\r",
        "00!\\015",
        "00!\\u000D",
        "00!\r",
        "00!<CR>",
        "00!<cr>",
        "00! <CR>",
        "00![CR]",
        "00! (CR)",
        "00!<0D>",
        "00! + CR",
        "00!$0D",
        "00!,$0D",
        "00!0x0D",
        "00! 0Dh",
        "00!%0D",
        "00%21%0D",
        "00!^M",
        "00!\u2190",
        "'00!',$0D",
        "\"'00!',$0D\"",
        "\"'00!',13\"",
        "'0','0','!',0x0D",
        "'00!'#13",
        "SEND_STRING dvProj, \"'00!',$0D\";",
        "\"00!\\x0D\"",
        "b'00!\\r'",
        "\"00!\" & Chr(13)",
        "\"00!\" & vbCr",
        "\u201C00!\u201D CR",
        "\u201800!\u2019,$0D",
        "  00!\\r  ",
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_reads_as(texts[i], BYTES("00!\r"));
}

static void text_that_looks_like_a_code_stays_text(void **state)
{
    (void)state;
    assert_reads_as("00\"\\r", BYTES("00\"\r"));
    assert_reads_as("%1POWR 1%0D", BYTES("%1POWR 1\r"));
    assert_reads_as("%1AVMT 31\\r", BYTES("%1AVMT 31\r"));
    assert_reads_as("CR0", BYTES("CR0"));
    assert_reads_as("CR BRIGHT", BYTES("CR BRIGHT"));
    assert_reads_as("C0D", BYTES("C0D"));
    assert_reads_as("00QQ+10\\r", BYTES("00QQ+10\r"));
    assert_reads_as("~PN CR LF", BYTES("~PN\r\n"));
    assert_reads_as("<STX>PON<ETX>", BYTES("\x02PON\x03"));
    assert_reads_as("FF 00", BYTES("\xFF\0"));
}

static void an_ambiguous_text_has_both_readings(void **state)
{
    (void)state;
    struct interpretations all;
    struct error error;
    assert_true(notation_read(&all, "3030", &error));
    assert_int_equal(all.count, 2);
    assert_bytes(buffer_span(&all.items[0].bytes), BYTES("00"));
    assert_bytes(buffer_span(&all.items[1].bytes), BYTES("3030"));
    assert_true(all.items[1].is_plausible);
    interpretations_free(&all);

    assert_true(notation_read(&all, "C00", &error));
    assert_string_equal(all.items[0].how, "plain text");
    assert_true(all.has_odd_hex);
    interpretations_free(&all);
}

static void a_bad_text_is_refused_with_the_cause(void **state)
{
    (void)state;
    struct interpretations all;
    struct error error;
    assert_false(notation_read(&all, "00!\\x0", &error));
    assert_contains(error.message, "bad escape at '\\x0'");
    assert_false(notation_read(&all, "", &error));
    assert_contains(error.message, "no bytes");
}

static void what_is_written_reads_back(void **state)
{
    (void)state;
    for (enum notation notation = NOTATION_HEX; notation <= NOTATION_ARRAY; notation++) {
        for (unsigned byte = 0; byte <= UINT8_MAX; byte++) {
            struct span bytes = {(uint8_t[]){'x', (uint8_t)byte, 'y', '\r'}, 4};
            struct buffer text = {0};
            notation_write(&text, notation, bytes, false);
            assert_reads_as(buffer_text(&text), bytes);
            buffer_clear(&text);
            notation_write(&text, notation, bytes, true);
            assert_reads_as(buffer_text(&text), bytes);
            assert_lacks(buffer_text(&text), "y");
            buffer_free(&text);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_notation_gives_the_same_bytes),
        cmocka_unit_test(text_that_looks_like_a_code_stays_text),
        cmocka_unit_test(an_ambiguous_text_has_both_readings),
        cmocka_unit_test(a_bad_text_is_refused_with_the_cause),
        cmocka_unit_test(what_is_written_reads_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
