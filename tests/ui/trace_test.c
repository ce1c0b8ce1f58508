/* The trace pane, captures, replay and the tap, in tmux. */
#include "support/testing.h"

#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "support/mock.h"
#include "support/screen.h"

static void frames_are_filtered_searched_and_labelled(void **state)
{
    (void)state;
    SCREEN("--demo");
    screen_await("link ok");
    screen_enter("00QQ+12");
    screen_await("set brightness 12");
    screen_enter("00TT");
    screen_await("unknown command");
    KEYS("F5");
    screen_await("get power");
    KEYS("F5", "F7", "w");
    assert_lacks(screen_await("warnings only"), "set brightness 12");
    KEYS("w", "/", "set bright", "Enter", "t");
    screen_await_row("▸      +0.000", "set brightness 12");
    KEYS("Enter");
    screen_await_row("address", "30 30");
    screen_await_row("function", "51 51");
    screen_await_row("data", "2B 31 32");
    screen_await_row("end", "0D");
    screen_quit();
}

static void a_failed_or_cancelled_search_keeps_the_selection(void **state)
{
    (void)state;
    SCREEN("--demo");
    screen_await("link ok");
    screen_enter(":note mark one");
    screen_enter(":note mark two");
    screen_enter(":note last");
    screen_await("# last");
    KEYS("F7", "/", "mark t", "Enter");
    screen_await_row("▸", "mark two");
    KEYS("/", "mark x", "Enter");
    screen_await("'mark x' is not in the trace");
    screen_await_row("▸", "mark two");
    KEYS("/", "mark o", "Enter", "End", "/", "wp", "Up", "Home");
    screen_await("> wp");
    KEYS("Escape");
    assert_lacks(screen_await_gone("Search the trace"), "PAUSED");
    screen_await_row("▸", "last");
    /* The search before it still holds. */
    KEYS("n");
    screen_await_row("▸", "mark one");
    screen_quit();
}

static void the_trace_scrolls_back_and_follows_again(void **state)
{
    (void)state;
    SCREEN("--demo");
    screen_await("link ok");
    for (int i = 20; i < 30; i++) {
        char line[32];
        text_format(line, sizeof line, ":note mark %d", i);
        screen_enter(line);
    }
    screen_await("# mark 29");
    KEYS("PPage");
    assert_lacks(screen_await("scrolled back"), "mark 29");
    KEYS("F7", "Home");
    screen_await("connected");
    KEYS("End");
    assert_lacks(screen_await("# mark 29"), "scrolled back");
    screen_quit();
}

static void a_late_capture_includes_the_scroll_back_and_a_failed_one_is_told(void **state)
{
    (void)state;
    SCREEN("--demo");
    screen_await("link ok");
    screen_enter("00vMDL");
    screen_await("model-name WL6700U");
    KEYS("F8", "C-u", "late.log", "Enter");
    screen_await("▸ Include the scroll-back");
    KEYS("Enter");
    screen_await(" REC ");
    screen_enter(":note later");
    assert_contains(file_await(scratch_path("late.log"), "later"), "00vMDLWL6700U");
    KEYS("F8");
    screen_await_gone(" REC ");
    screen_enter(":capture no/such/folder");
    KEYS("Enter");
    screen_await("No capture");
    screen_enter("00vS/N");
    screen_await("SIM0001");
    screen_quit();
    assert_lacks(file_text(scratch_path("late.log")), "SIM0001");
}

static void a_capture_that_breaks_is_reported_and_the_console_goes_on(void **state)
{
    (void)state;
    const char *path = scratch_path("pipe");
    assert_int_equal(mkfifo(path, 0600), 0);
    int reader = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    SCREEN("--demo", "--capture", path);
    screen_await(" REC ");
    close(reader);
    assert_lacks(screen_await("The capture has stopped"), " REC ");
    screen_enter("00vS/N");
    screen_await("SIM0001");
    KEYS("F10");
    screen_await_exit(1);
}

static void a_killed_console_leaves_a_capture_that_replays(void **state)
{
    (void)state;
    const char *path = scratch_path("killed.log");
    SCREEN("--demo", "-m", "sanyo-plc-wl2500", "--capture", path);
    screen_await("Input   Computer 1");
    screen_enter(":set input=hdmi");
    screen_await("input hdmi: confirmed");
    kill(screen_pid(), SIGKILL);
    screen_await("ended with 137");

    SCREEN("replay", path);
    const char *screen = screen_await_row("Input", "not read yet");
    assert_contains(screen, "REPLAY  no frame yet");
    assert_lacks(screen, "Keypad");
    KEYS("/", "set input", "Enter");
    screen_await_row("Input", "Computer 1");
    KEYS("End");
    screen_await_row("Input", "HDMI");
    KEYS("q");
    screen_await_exit(0);
}

static void an_audit_masks_its_part_of_a_running_capture(void **state)
{
    (void)state;
    const char *path = scratch_path("audit.log");
    SCREEN("--demo", "-m", "pjlink", "--capture", path);
    screen_await("link ok");
    screen_enter(":audit");
    screen_await("masked only in this audit's part");
    screen_await("0 unexpected");
    screen_quit();
    assert_contains(file_text(path), "< %2SNUM=*******\\r");
}

static void the_tap_shows_what_passes_and_sends_nothing(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"00vI\r", "00vId1\r", 0}, {"00r54\r", "00r54\r", 0});
    char side[64];
    SCREEN("tap", "--from", "pty", "-m", "WL6700U", "-p", mock_path(mock));
    const char *path = strstr(strstr(screen_await("control system to /"), "system to /"), "/");
    text_copy(side, strcspn(path, " ") + 1, path);
    int control = open(side, O_RDWR | O_NOCTTY);
    assert_int_equal(write(control, "00vI\r", 5), 5);
    screen_await_row("Input", "DVI");
    screen_await("get input");
    assert_int_equal(write(control, "00r54\r", 6), 6);
    screen_await("press menu");
    KEYS("F2", "F4", "0", "0", "!", "Enter", "F1");
    screen_quit();
    close(control);
    assert_string_equal(mock_stop(mock), "00vI\r00r54\r");
}

static void keys_are_answered_under_endless_noise(void **state)
{
    (void)state;
    SCREEN("--demo", "--fault", "noise", "--baud", "115200", "--timeout", "100");
    screen_await("Ctrl-O Detect");
    KEYS("F1");
    screen_await("Everywhere");
    screen_quit();
}

static void an_audit_with_nothing_to_tell_sends_nobody_to_the_shell(void **state)
{
    (void)state;
    struct process sim = program_start(
        ARGS("sim", "-m", "tilde", "--state", "on", "--listen", "tcp://127.0.0.1:0"), "");
    SCREEN("-m", "tilde", program_address(&sim));
    screen_enter(":audit");
    screen_enter(":get power --json");
    const char *screen = screen_await("\"power\"");
    assert_contains(screen, "not differ");
    assert_lacks(screen, "maintainers");
    screen_quit();
    program_signal(&sim, SIGTERM);
    program_wait(&sim);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frames_are_filtered_searched_and_labelled),
        cmocka_unit_test(a_failed_or_cancelled_search_keeps_the_selection),
        cmocka_unit_test(the_trace_scrolls_back_and_follows_again),
        cmocka_unit_test(a_late_capture_includes_the_scroll_back_and_a_failed_one_is_told),
        cmocka_unit_test(a_capture_that_breaks_is_reported_and_the_console_goes_on),
        cmocka_unit_test(a_killed_console_leaves_a_capture_that_replays),
        cmocka_unit_test(an_audit_masks_its_part_of_a_running_capture),
        cmocka_unit_test(the_tap_shows_what_passes_and_sends_nothing),
        cmocka_unit_test(keys_are_answered_under_endless_noise),
        cmocka_unit_test(an_audit_with_nothing_to_tell_sends_nobody_to_the_shell),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
