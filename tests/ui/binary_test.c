/* Binary frames on the console's line and in the trace, in tmux. */
#include "support/testing.h"

#include "support/mock.h"
#include "support/screen.h"

#define POWER_ON "02 00 00 00 00 02"
#define HDMI "02 03 00 00 02 01 A1 A9"

/* With polling paused and the trace on the whole screen. */
static struct mock *start_nec(void)
{
    struct mock *mock =
        HEX_MOCK({"00 BF 00 00 01 02 C2",
                  "20 BF 01 10 10 02 04 00 01 06 FF 00 00 00 00 00 00 00 00 00 00 0C", 0},
                 {POWER_ON, "22 00 01 10 00 33", 0}, {HDMI, "22 03 01 10 01 00 37", 0});
    SCREEN("-m", "nec", mock_path(mock));
    screen_await("HDMI 1");
    screen_enter(":pause");
    KEYS("F6");
    screen_await("zoomed");
    return mock;
}

static void tab_finds_a_frame_by_its_meaning(void **state)
{
    (void)state;
    struct mock *mock = start_nec();
    KEYS("power", "Tab");
    screen_await_row("02 01 00 00 00 03", "set power off");
    screen_await("> power ");
    KEYS("Space", "on", "Tab");
    screen_await("> " POWER_ON "   set power on");
    KEYS("C-c", "bright=-10", "Tab");
    screen_await("> 03 10 00 00 05 00 FF 00 F6 FF 0C   set brightness -10");
    KEYS("C-c", "get freeze", "Tab");
    screen_await("> 00 BF 00 00 01 02 C2");
    KEYS("C-c", "02 03 00 00 02 01 a1 22", "Tab");
    screen_await("> " HDMI "   set input hdmi1");
    screen_quit();
    assert_lacks(mock_stop(mock), POWER_ON);
}

static void a_checksum_is_offered_and_never_sent_unasked(void **state)
{
    (void)state;
    struct mock *mock = start_nec();
    screen_enter("02 01 00 00 00");
    screen_await("> 02 01 00 00 00 03   set power off");
    KEYS("C-c");
    screen_enter("02h 00h 00h 00h 00h");
    screen_await("> " POWER_ON);
    KEYS("Enter");
    screen_await("22 00 01 10 00 33");

    screen_enter(":favourite pc " HDMI);
    screen_enter(":run pc");
    screen_await("22 03 01 10 01 00 37");
    screen_enter("02 03 00 00 02 01 A1 22");
    KEYS("Enter");
    screen_await("! checksum is 22, should be A9 (to set input hdmi1)");
    screen_quit();
    const char *sent = mock_stop(mock);
    assert_lacks(sent, "02 01 00 00 00");
    assert_int_equal(occurrences(sent, POWER_ON), 1);
    assert_int_equal(occurrences(sent, "A1 22"), 1);
    assert_contains(file_text(scratch_path("state/projcon/history-nec")), "\n" POWER_ON "\n");
}

static void the_detail_labels_each_field(void **state)
{
    (void)state;
    scratch_file("nec.cap",
                 span_of("# projcon capture\n# format: 1\n# model: nec\n"
                         "2026-01-31T14:02:11.000Z > \\x03\\x96\\0\\0\\x02\\0\\x01\\x9C\n"
                         "2026-01-31T14:02:11.030Z < \\x23\\x96\\x01\\x10\\x06\\0\\x01PF\\0\\0g\n"
                         "2026-01-31T14:02:12.000Z > \\x02\\x03\\0\\0\\x02\\x01\\xA1\\x22\n"));
    SCREEN("replay", "nec.cap");
    screen_await_row("23 96 01 10 06 00 01 50 46 00 00 67", "lamp-hours 5 h");
    KEYS("End", "Enter");
    screen_await_row("checksum  22", "should be A9");
    KEYS("Escape");
    screen_await_gone("Esc closes");
    KEYS("Up", "Enter");
    screen_await("Esc closes");
    screen_await_row("data      50 46 00 00", "lamp-hours 5 h");
    screen_await("address   01 10");
    screen_await("length    06");
    screen_await_row("checksum  67", "right");
    KEYS("Escape");
    screen_quit();
}

static void raw_gets_a_checksum_from_the_menu(void **state)
{
    (void)state;
    struct mock *mock = HEX_MOCK({"11 13 00 FF FD", "0D 00 41", 0}, {"01 02", "06 07", 0});
    SCREEN("-m", "raw", "--timeout", "20000", mock_path(mock));
    screen_await("link open");
    KEYS("F12", "checksum", "Enter");
    screen_await("Checksum to append");
    KEYS("xor", "Enter");
    screen_await("checksum xor");
    screen_enter(":hex 11 13 00 FF");
    screen_await("0D 00 41");
    screen_enter(":save-profile rack");
    assert_contains(file_await(scratch_path("config/projcon/config.ini"), "[rack]"),
                    "checksum = xor\n");
    screen_enter(":checksum none");
    screen_enter(":hex 01 02");
    screen_await("06 07");
    screen_quit();
    assert_string_equal(mock_stop(mock), "11 13 00 FF FD 01 02");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tab_finds_a_frame_by_its_meaning),
        cmocka_unit_test(a_checksum_is_offered_and_never_sent_unasked),
        cmocka_unit_test(the_detail_labels_each_field),
        cmocka_unit_test(raw_gets_a_checksum_from_the_menu),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
