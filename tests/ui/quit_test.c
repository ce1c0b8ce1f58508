/* Leaving the console while something is being written, in tmux. */
#include "support/testing.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "support/mock.h"
#include "support/screen.h"

#define QUESTION "Stop now and quit?"
#define WIDE ((struct window){.width = 200, .height = 40})

/* It takes the contrast, and never answers a write of the brightness. */
static struct mock *start_console(struct window window)
{
    struct mock *unit =
        MOCK({"00vST\r", "00vST2\r", 0}, {"00vP\r", "00vP1\r", 0}, {"00vI\r", "00vIr1\r", 0},
             {"00vER\r", "00vER000\r", 0}, {"00PP\r", "00PP+03\r", 0}, {"00QQ\r", "00QQ+00\r", 0},
             {"00VL\r", "00VL01\r", 0}, {"00PP+03\r", "00PP+03\r", 0});
    screen_start(window, ARGS("-m", "WL6700U", "-b", "4800", "--capture",
                              scratch_file("quit.log", span_of("")), mock_path(unit)));
    screen_await_row("Power", "ON");
    screen_enter(":pause");
    return unit;
}

static void await_sent(const char *request)
{
    file_await(scratch_path("quit.log"), request);
}

static struct mock *start_apply(void)
{
    scratch_file("room.ini",
                 span_of("[snapshot]\nformat = 1\nmodel = mitsubishi-wl6700u\n"
                         "[settings]\nbrightness = 5\nvolume = 9\n; end of snapshot\n"));
    struct mock *unit = start_console(WIDE);
    screen_enter(":apply room.ini");
    await_sent("00QQ+05");
    return unit;
}

static void assert_apply_was_cut_short(struct mock *unit)
{
    char *command =
        xasprintf("  projcon -p %s -m mitsubishi-wl6700u -b 4800 apply ", mock_path(unit));
    const char *screen = screen_await(command);
    screen_await_row("volume", "not sent");
    const char *start = strstr(screen, command) + strlen(command);
    char *path = xstrndup(start, strcspn(start, "\n"));
    assert_contains(file_text(path), "brightness = 0");
    assert_lacks(mock_stop(unit), "00VL09");
    free(path);
    free(command);
}

static void quitting_during_apply_asks_and_leaves_the_undo_command(void **state)
{
    (void)state;
    struct mock *unit = start_apply();
    screen_enter(":set contrast=3");
    KEYS("F10");
    assert_contains(screen_await(":apply is still writing"), "1 line is waiting");
    KEYS("F10", "Enter");
    assert_contains(screen_await_gone(QUESTION), "Esc cancels");
    KEYS("F10");
    screen_await(QUESTION);
    KEYS("y");
    screen_await_exit(0);
    screen_await("not sent: :set contrast=3");
    assert_apply_was_cut_short(unit);
}

static void a_signal_during_apply_leaves_the_undo_command(void **state)
{
    (void)state;
    static const int signals[] = {SIGTERM, SIGINT, SIGHUP};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        struct mock *unit = start_apply();
        kill(screen_pid(), signals[i]);
        screen_await_exit(128 + signals[i]);
        assert_apply_was_cut_short(unit);
    }
}

/* While a projector warms up, writes wait for it. */
static void start_long_write(void)
{
    SCREEN("--demo", "--state", "standby");
    screen_await_row("Power", "Standby");
    screen_enter(":set power=on input=dvi");
    screen_await_row("Warming up", "Esc cancels");
}

static void every_way_to_quit_asks(void **state)
{
    (void)state;
    const char *const *ways[] = {ARGS("C-d"), ARGS(":quit", "Enter"), ARGS("C-x", "0"),
                                 ARGS("F7", "q"), ARGS("F1", "F10")};
    start_long_write();
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        screen_keys(ways[i]);
        screen_await(":set is still writing");
        KEYS("Escape");
        screen_await_gone(QUESTION);
    }
    screen_click("F10 Quit", 0);
    screen_await(QUESTION);
    KEYS("Escape");
    screen_await_gone(QUESTION);
    screen_resize(50, 12);
    screen_await("too small");
    KEYS("q");
    screen_await("Quit? (y/n)");
    KEYS("y");
    screen_await_exit(0);
    screen_await("input: not sent");
}

static struct mock *start_with_queued_lines(void)
{
    struct mock *unit = MOCK({"never\r", "", 0});
    SCREEN("-m", "WL6700U", "--timeout", "60000", mock_path(unit));
    screen_await("link open");
    screen_enter("00QQ+07");
    screen_enter("00VL09");
    return unit;
}

static void queued_writes_are_reported_as_not_sent(void **state)
{
    (void)state;
    struct mock *unit = start_with_queued_lines();
    KEYS("F2", "3", "C-c", "C-c");
    screen_await("3 writes are not finished");
    KEYS("y");
    screen_await_exit(0);
    assert_int_equal(occurrences(screen_await("input: not sent"), "a typed line: not sent"), 2);
    assert_lacks(mock_stop(unit), "00QQ");

    unit = start_with_queued_lines();
    screen_enter(":model raw");
    screen_await("Raw console");
    assert_int_equal(occurrences(screen_text(), "a typed line: not sent"), 2);
    screen_quit();
    assert_lacks(mock_stop(unit), "00QQ");
}

static void an_unanswered_question_waits_for_the_end(void **state)
{
    (void)state;
    struct mock *unit = start_with_queued_lines();
    KEYS("F10");
    screen_await("If you wait");
    mock_stop(unit);
    screen_await_exit(0);
    screen_await("not sent");
}

static void nothing_is_asked_while_it_only_reads(void **state)
{
    (void)state;
    struct mock *unit = MOCK({"never\r", "", 0});
    SCREEN("-m", "WL6700U", "--timeout", "60000", mock_path(unit));
    screen_await("link open");
    screen_enter(":get volume");
    screen_await("Esc cancels");
    KEYS("F10");
    screen_await_exit(0);
    mock_stop(unit);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(quitting_during_apply_asks_and_leaves_the_undo_command),
        cmocka_unit_test(a_signal_during_apply_leaves_the_undo_command),
        cmocka_unit_test(every_way_to_quit_asks),
        cmocka_unit_test(queued_writes_are_reported_as_not_sent),
        cmocka_unit_test(an_unanswered_question_waits_for_the_end),
        cmocka_unit_test(nothing_is_asked_while_it_only_reads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
