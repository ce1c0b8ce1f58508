/* Terminals of every kind and size, and the ways out, in tmux. */
#include "support/testing.h"

#include <poll.h>
#include <signal.h>
#include <string.h>

#include "base/alloc.h"
#include "support/peers.h"
#include "support/screen.h"

static void signals_leave_the_terminal_as_it_was(void **state)
{
    (void)state;
    static const int signals[] = {SIGTERM, SIGHUP, SIGINT, SIGQUIT, SIGABRT};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        SCREEN("--demo");
        screen_await("link ok");
        kill(screen_pid(), signals[i]);
        screen_await_exit(128 + signals[i]);
    }
}

static void a_crash_leaves_the_terminal_as_it_was(void **state)
{
    (void)state;
    screen_start(
        (struct window){.variables = {"ASAN_OPTIONS=handle_segv=0", "TSAN_OPTIONS=handle_segv=0",
                                      "UBSAN_OPTIONS=handle_segv=0"}},
        ARGS("--demo"));
    screen_await("link ok");
    kill(screen_pid(), SIGSEGV);
    screen_await_exit(128 + SIGSEGV);
}

static void it_ends_when_the_terminal_goes_away(void **state)
{
    (void)state;
    struct process sim = program_start(ARGS("sim"), "");
    const char *port = program_address(&sim);
    SCREEN("-m", "WL6700U", port);
    screen_await("link ok");
    screen_hang_up();
    /* The port is free again once the console has ended. */
    usec deadline = clock_now() + TEST_TIMEOUT;
    while (RUN("-m", "WL6700U", "-p", port, "get", "power").status != 0)
        assert_true(clock_now() < deadline);
    program_signal(&sim, SIGTERM);
}

static void hidden_polls_leave_the_terminal_alone(void **state)
{
    (void)state;
    const char *capture = scratch_path("idle.log");
    SCREEN("--demo", "-m", "tilde", "--capture", capture);
    screen_await("SIM 1.0");
    screen_await("2000 h");
    const char *output = screen_record_output();
    size_t before = strlen(file_text(capture));
    usec deadline = clock_now() + TEST_TIMEOUT;
    while (strlen(file_text(capture)) < before + 600 && clock_now() < deadline)
        poll(NULL, 0, 50);
    assert_true(strlen(file_text(capture)) >= before + 600);
    /* On a loaded machine the round trip may have moved once. */
    assert_in_range(strlen(file_text(output)), 0, 80);
    KEYS("F1");
    file_await(output, "Everywhere");
    screen_quit();
}

static void it_comes_back_after_being_stopped(void **state)
{
    (void)state;
    SCREEN("--demo");
    screen_await("link ok");
    const char *output = screen_record_output();
    KEYS("C-z");
    file_await(output, "\x1B[?1049l");
    kill(screen_pid(), SIGCONT);
    file_await(output, "\x1B[?2004h");
    KEYS("F3");
    screen_await("Brightness");
    screen_quit();
}

static void it_follows_the_window(void **state)
{
    (void)state;
    SCREEN("--demo");
    assert_lacks(screen_await("[m Menu"), "Brightness");
    screen_resize(160, 50);
    assert_contains(screen_await("Brightness"), "│m Menu      │");
    screen_resize(20, 5);
    screen_await("too");
    screen_resize(1, 1);
    screen_resize(64, 18);
    assert_lacks(screen_await_row("F4 Console", "Computer 1"), "Status");
    screen_resize(80, 24);
    screen_await_row("Power", "ON");
    screen_quit();
}

static void function_keys_have_twins(void **state)
{
    (void)state;
    SCREEN("--demo");
    screen_await("link ok");
    KEYS("C-x", "3");
    screen_await("[F3 Settings]");
    KEYS("C-x", "1");
    screen_await("F10 or Ctrl-X 0");
    KEYS("C-x", "0");
    screen_await_exit(0);
}

static void plain_terminals_get_plain_characters(void **state)
{
    (void)state;
    static const char *const variables[] = {"LC_ALL=C", "TERM=vt100"};
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        screen_start((struct window){.variables = {variables[i]}},
                     ARGS("--demo", "-m", "sanyo-plc-wl2500"));
        screen_await("31.5");
        KEYS("F3", "Down", "Right");
        for (const char *at = screen_await("brightness 33: confirmed"); *at; at++)
            assert_in_range(*at, '\n', '~');
        screen_quit();
    }
}

static void the_linux_console_gets_characters_that_its_font_has(void **state)
{
    (void)state;
    screen_start((struct window){.variables = {"TERM=linux", "NCURSES_GPM_TERMS=none"}},
                 ARGS("--demo"));
    screen_await("[←][Enter][→]");
    screen_paste("\x1B[[C", false);
    assert_lacks(screen_await("■"), "●");
    screen_await("[F3 Settings]");
    screen_quit();
    assert_lacks(screen_text(), "F10 Quit");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(signals_leave_the_terminal_as_it_was),
        cmocka_unit_test(a_crash_leaves_the_terminal_as_it_was),
        cmocka_unit_test(it_ends_when_the_terminal_goes_away),
        cmocka_unit_test(hidden_polls_leave_the_terminal_alone),
        cmocka_unit_test(it_comes_back_after_being_stopped),
        cmocka_unit_test(it_follows_the_window),
        cmocka_unit_test(function_keys_have_twins),
        cmocka_unit_test(plain_terminals_get_plain_characters),
        cmocka_unit_test(the_linux_console_gets_characters_that_its_font_has),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
