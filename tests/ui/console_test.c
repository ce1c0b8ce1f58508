/* The console's line and its commands, in tmux. */
#include "support/testing.h"

#include <unistd.h>

#include "support/mock.h"
#include "support/screen.h"

static void start_demo(void)
{
    SCREEN("--demo");
    screen_await("link ok");
}

static void lines_are_edited_and_sent_as_typed(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"abc\r", "1\r", 0}, {"\xB5\r", "2\r", 0}, {"~q\r", "3\r", 0});
    SCREEN("-m", "raw", mock_path(mock));
    screen_await("link open");
    KEYS("Enter", "C-l", "xbc", "Home", "DC", "a", "PPage", "C-Right", "S-F5");
    screen_enter("");
    screen_await_row("31 0D", " ms");
    screen_enter("\\xB5<CR>");
    screen_await("32 0D");
    screen_enter(":hex 7E 71 0D");
    screen_await("33 0D");
    screen_quit();
    assert_string_equal(mock_stop(mock), "abc\r\xB5\r~q\r");
}

static void history_is_saved_and_searched_and_holds_no_password(void **state)
{
    (void)state;
    start_demo();
    screen_enter("00vMDL");
    KEYS("00PASS4321");
    screen_await("> 00PASS****");
    screen_enter("");
    screen_enter(":hex 30 30 50 41 53 53 34 33 32 31 0D");
    assert_lacks(screen_await(":hex 30 30 50 41 53 53 ** **"), "34 33 32 31");
    screen_quit();
    const char *history = file_text(scratch_path("state/projcon/history"));
    assert_contains(history, "00vMDL\n");
    assert_lacks(history, "4321");
    assert_lacks(history, "34 33");

    start_demo();
    KEYS("C-r", "MD");
    screen_await("(reverse-i-search)`MD': 00vMDL");
    KEYS("C-c", "Up");
    screen_await("│ > 00vMDL");
    screen_quit();
}

static void inputrc_and_vi_mode_apply(void **state)
{
    (void)state;
    const char *inputrc =
        scratch_file(".inputrc", span_of("set editing-mode vi\n\"\\C-t\": \"00vLE\"\n"));
    start_demo();
    KEYS("x", "C-t", "Escape");
    screen_await("> x00vLE");
    KEYS("0x");
    screen_await("> 00vLE");
    KEYS("Enter");
    screen_await("get lamp-hours");
    screen_quit();
    unlink(inputrc);
}

static void tab_completes_frames_commands_values_and_files(void **state)
{
    (void)state;
    scratch_file("room-12.ini", span_of(""));
    start_demo();
    KEYS("00vS", "Tab");
    screen_await_row("00vST", "get power");
    KEYS("C-c", ":se", "Tab");
    screen_await_row(":set", "write values");
    KEYS("t orie", "Tab", "ce", "Tab");
    screen_await("> :set orientation=ceiling");
    KEYS("C-c", ":apply --dr", "Tab", "roo", "Tab");
    screen_await("> :apply --dry-run room-12.ini");
    screen_quit();
}

static void a_paste_of_several_lines_waits_for_agreement(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"three\r", "3\r", 0}, {"four\r", "done\r", 0});
    SCREEN("-m", "raw", mock_path(mock));
    screen_await("link open");
    for (int is_marked = 0; is_marked < 2; is_marked++) {
        screen_paste("one\ry\r", is_marked);
        screen_await("Send these 2 lines");
        KEYS("Enter");
        screen_await_gone("Send these");
        KEYS("C-u");
    }
    screen_paste("three\r\nfour\r\n", true);
    screen_await("Send these 2 lines");
    KEYS("y");
    screen_await("done");
    screen_quit();
    assert_string_equal(mock_stop(mock), "three\rfour\r");
}

static void a_dangerous_raw_line_asks(void **state)
{
    (void)state;
    start_demo();
    screen_enter("00RSTALL");
    screen_await("Reset all?");
    KEYS("n");
    assert_lacks(screen_await("Nothing was sent."), "press reset-all");
    screen_enter(":press reset-all");
    screen_await("Reset all?");
    KEYS("y");
    screen_await("reset-all: sent");
    screen_enter(":set unlock=-");
    screen_await("Remove lock?");
    KEYS("y");
    screen_await("Enter accepts");
    KEYS("1234");
    screen_await("> ****");
    screen_enter("");
    screen_await("unlock: confirmed");
    screen_quit();
}

static void verbs_run_and_mistakes_are_explained(void **state)
{
    (void)state;
    start_demo();
    screen_enter(":set volume=5");
    screen_await("volume 5: confirmed");
    screen_enter(":stat");
    screen_await("did you mean 'status'?");
    screen_enter(":status --baud 4800");
    screen_await("--baud is fixed");
    screen_enter(":sim");
    screen_await("sim cannot run inside the console");
    screen_enter(":quit");
    screen_await_exit(0);
}

static void a_long_job_shows_progress_and_can_be_cancelled_or_left(void **state)
{
    (void)state;
    SCREEN("--demo", "--state", "standby");
    screen_await_row("Power", "Standby");
    screen_enter(":set power=on input=dvi");
    screen_await_row("Warming up", "Esc cancels");
    KEYS("Escape");
    screen_await_gone("Esc cancels");
    screen_enter(":set input=dvi");
    screen_await("Esc cancels");
    screen_quit();
}

static void read_only_refuses_writes(void **state)
{
    (void)state;
    SCREEN("--demo", "--read-only");
    screen_await("READ-ONLY");
    screen_enter("00QQ+01");
    assert_lacks(screen_await("--read-only allows known reads alone"), "set brightness");
    screen_quit();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_are_edited_and_sent_as_typed),
        cmocka_unit_test(history_is_saved_and_searched_and_holds_no_password),
        cmocka_unit_test(inputrc_and_vi_mode_apply),
        cmocka_unit_test(tab_completes_frames_commands_values_and_files),
        cmocka_unit_test(a_paste_of_several_lines_waits_for_agreement),
        cmocka_unit_test(a_dangerous_raw_line_asks),
        cmocka_unit_test(verbs_run_and_mistakes_are_explained),
        cmocka_unit_test(a_long_job_shows_progress_and_can_be_cancelled_or_left),
        cmocka_unit_test(read_only_refuses_writes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
