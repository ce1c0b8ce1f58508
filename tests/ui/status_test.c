/* The status pane and the strip of advice, in tmux. */
#include "support/testing.h"

#include "base/alloc.h"
#include "support/mock.h"
#include "support/screen.h"

static void literal_replies_fill_the_panel_and_errors_bring_advice(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"00vST\r", "00vST2\r", 0}, {"00vI\r", "00vIv2\r", 0},
                             {"00vLE\r", "00vLE012345\r", 0}, {"00vER\r", "00vER000\r", 1},
                             {"00vER\r", "00vER900\r", 0}, {"00vSM\r", "00vSM0\r", 0});
    SCREEN("-m", "WL6700U", mock_path(mock));
    screen_await_row("Power", "ON");
    screen_await_row("Input", "S-Video");
    screen_await_row("Lamp", "123 h 45 min");
    screen_await("! lamp expiring");
    const char *screen = screen_await("A fan has stopped");
    static const char *const bits[] = {"! fan",          "· lamp ",        "· lamp expired",
                                       "· temperature",  "· temp warning", "· lamp cover",
                                       "· filter cover", "· other"};
    for (size_t i = 0; i < COUNT_OF(bits); i++)
        assert_contains(screen, bits[i]);
    assert_contains(screen, "link ok");
    assert_lacks(screen, "DEMO");
    assert_lacks(screen, "┃");
    assert_lacks(screen, "get power");
    KEYS("C-o");
    screen_await("Order a new one");
    screen_quit();
    mock_stop(mock);
}

static void a_silent_line_gets_all_its_advice(void **state)
{
    (void)state;
    SCREEN("--demo", "--fault", "silence", "--timeout", "100");
    assert_contains(screen_await("Use a crossover"), "DEMO (simulated)");
    KEYS("C-o");
    screen_await("The projector talks at 9600 8N1 only.");
    screen_quit();
}

static void a_missing_port_is_named(void **state)
{
    (void)state;
    SCREEN("-m", "tilde", scratch_path("gone"));
    assert_contains(screen_await("link down"), "/gone");
    screen_await("automatic.");
    screen_await_row("Errors", "not reported");
    screen_quit();
}

static void paused_values_are_marked_stale_without_colour(void **state)
{
    (void)state;
    screen_start((struct window){.variables = {"NO_COLOR=1"}}, ARGS("--demo"));
    screen_await("Input   Computer 1");
    screen_enter(":pause");
    screen_await("Input  ?Computer 1");
    assert_contains(screen_await("PAUSED"), "? = stale");
    assert_lacks(screen_styled_text(), "\x1B[38");
    assert_lacks(screen_styled_text(), "\x1B[48");
    screen_enter(":pause");
    screen_await("Input   Computer 1");
    screen_quit();
}

static void a_warm_up_counts_down(void **state)
{
    (void)state;
    SCREEN("--demo", "-m", "sanyo-plc-wl2500", "--state", "standby");
    screen_await_row("Power", "Standby");
    KEYS("F2", "p");
    screen_await_row("Warming up 0:2", "left");
    screen_quit();
}

static void one_key_leads_to_the_password_of_a_locked_projector(void **state)
{
    (void)state;
    SCREEN("--demo", "--state", "locked", "--timeout", "200");
    screen_await("Ctrl-O Enter password");
    /* A passing message leaves the remedy in reach. */
    KEYS("F3", "u");
    screen_await("nothing to undo");
    KEYS("C-o", "1234");
    screen_await("> ****");
    KEYS("Enter");
    assert_lacks(screen_await("Power   ON"), "PASS1234");
    screen_quit();
}

static void escapes_from_the_wire_stay_text(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"hello\r", "a\x1B[2Jb\r", 0});
    SCREEN("-m", "raw", mock_path(mock));
    screen_await("link open");
    screen_enter("hello");
    const char *screen = screen_await("61 1B 5B 32 4A 62");
    assert_contains(screen, "hello\\r");
    assert_lacks(screen, "Status");
    assert_lacks(screen, "Keypad");
    screen_quit();
    assert_string_equal(mock_stop(mock), "hello\r");
}

static void an_error_that_the_model_lacks_is_shown_with_its_code(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK({"00vST\r", "00vST2\r", 0}, {"00vI\r", "00vIv2\r", 0}, {"00vLE\r", "00vLE012345\r", 0},
             {"00vER\r", "00vER804\r", 0}, {"00vSM\r", "00vSM0\r", 0});
    SCREEN("-m", "WL6700U", "--timeout", "300", mock_path(mock));
    screen_await_row("Errors", "2 set");
    assert_contains(screen_await("│ ! unknown-004"), "! fan");
    KEYS("C-o");
    screen_await("Error: unknown-004");
    KEYS("q");
    mock_change(mock, "00vER\r", "00vER000\r");
    screen_await_row("Errors", "none");
    mock_change(mock, "00vST\r", "00vST4\r");
    screen_await_row("Power", "FAULT");
    assert_contains(screen_await("│ ! unknown-4"), "1 set");
    screen_quit();
    mock_stop(mock);
}

static void no_errors_is_shown_only_while_every_source_is_read(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"CR0\r", "00\r", 0}, {"CR1\r", "1\r", 0}, {"CR3\r", "01250\r", 0},
                             {"CR LAMPREPL\r", "000 1N\r", 0});
    SCREEN("-m", "sanyo-plc-wl2500", "--timeout", "300", mock_path(mock));
    screen_await("Errors  none");
    mock_change(mock, "CR LAMPREPL\r", "301\r");
    const char *screen = screen_await("? lamp expired");
    assert_contains(screen, "· temperature");
    assert_lacks(screen, "none");
    screen_quit();
    mock_stop(mock);
}

static void a_failed_sensor_is_an_error(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"CR0\r", "00\r", 0}, {"CR1\r", "1\r", 0}, {"CR3\r", "01250\r", 0},
                             {"CR LAMPREPL\r", "000 1N\r", 0}, {"CR6\r", " 31.5 E00.0  33.4\r", 0});
    SCREEN("-m", "sanyo-plc-wl2500", "--timeout", "300", mock_path(mock));
    assert_contains(screen_await_row("Temp", "Failed"), "! temperature-2 sensor");
    screen_await_row("Errors", "1 set");
    screen_quit();
    mock_stop(mock);
}

static void it_says_why_the_picture_is_black_or_still(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"mitsubishi-wl6700u", "av-mute=on", "muted (AV mute)"},
        {"mitsubishi-xl6600u", "input=computer2", "no signal"},
        {"sanyo-plc-wl2500", "freeze=on", "frozen"},
        {"tilde", "blank=on", "blanked"},
        {"pjlink", "av-mute=31", "muted (AV mute)"},
        {"pjlink", "av-mute=11", "blanked"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *const *arguments = ARGS("--demo", "-m", cases[i][0], "--fault", cases[i][1]);
        LOCAL_TEXT(line) = xasprintf("  %s\n", cases[i][2]);
        screen_start((struct window){0}, arguments);
        /* The keypad, which reads these too, is out of view. */
        KEYS("F3");
        screen_await_row("│ Picture ", cases[i][2]);
        screen_quit();
        assert_contains(RUN("--demo", "-m", cases[i][0], "--fault", cases[i][1], "status").out,
                        line);
    }
    assert_lacks(
        assert_status(RUN("--demo", "-m", "pjlink", "--fault", "av-mute=21", "status"), 0).out,
        "Picture");
}

static void a_large_status_names_the_unit_and_marks_lost_replies(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK({"00vST\r", "00vST0\r", 0}, {"00vI\r", "00vIv2\r", 0}, {"00vLE\r", "00vLE012345\r", 0},
             {"00vER\r", "00vER000\r", 0}, {"00vSM\r", "00vSM0\r", 0},
             {"00vMDL\r", "00vMDLWL6700LU\r", 0}, {"00vS/N\r", "00vS/N1234567\r", 0});
    screen_start((struct window){160, 50, {"LC_ALL=C", "NO_COLOR=1"}, NULL},
                 ARGS("-m", "WL6700U", mock_path(mock)));
    screen_await_row("Model", "WL6700LU");
    screen_await_row("Serial", "1234567");
    screen_await("none lost");
    mock_change(mock, "00vI\r", "");
    assert_contains(screen_await_row("| ! ", " lost"), "! |");
    screen_resize(80, 24);
    screen_await_gone("Round trips");
    screen_quit();
    mock_stop(mock);
}

static void the_speed_of_the_demo_hurries_its_countdown(void **state)
{
    (void)state;
    SCREEN("--demo", "--state", "standby", "--speed", "3");
    screen_await_row("Power", "Standby");
    KEYS("F2", "p");
    screen_await_row("Warming up 0:1", "left");
    screen_quit();
}

static void a_report_counts_no_warm_up_and_no_typo_against_the_link(void **state)
{
    (void)state;
    const char *path = scratch_path("report.html");
    LOCAL_TEXT(command) = xasprintf(":report %s", path);
    SCREEN("--demo", "--state", "standby", "--speed", "10");
    screen_await_row("Power", "Standby");
    screen_enter(":set power=on");
    screen_await("no reply while it is warming up");
    screen_await("[p●Power on");
    screen_enter("00vSTT");
    screen_await("no reply in");
    screen_enter(command);
    const char *page = file_await(path, "</html>");
    assert_contains(page, "<th>Time-outs</th><td>0</td>");
    assert_contains(page, "None found in what was checked");
    screen_quit();
}

static void a_lock_out_says_what_must_wait(void **state)
{
    (void)state;
    SCREEN("--demo", "-m", "tilde");
    screen_await("[p●Power on");
    screen_enter(":set power=off");
    screen_await_row("Power", "Standby, wait 0:");
    screen_quit();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(literal_replies_fill_the_panel_and_errors_bring_advice),
        cmocka_unit_test(a_silent_line_gets_all_its_advice),
        cmocka_unit_test(a_missing_port_is_named),
        cmocka_unit_test(paused_values_are_marked_stale_without_colour),
        cmocka_unit_test(a_warm_up_counts_down),
        cmocka_unit_test(one_key_leads_to_the_password_of_a_locked_projector),
        cmocka_unit_test(escapes_from_the_wire_stay_text),
        cmocka_unit_test(an_error_that_the_model_lacks_is_shown_with_its_code),
        cmocka_unit_test(no_errors_is_shown_only_while_every_source_is_read),
        cmocka_unit_test(a_failed_sensor_is_an_error),
        cmocka_unit_test(it_says_why_the_picture_is_black_or_still),
        cmocka_unit_test(a_large_status_names_the_unit_and_marks_lost_replies),
        cmocka_unit_test(the_speed_of_the_demo_hurries_its_countdown),
        cmocka_unit_test(a_report_counts_no_warm_up_and_no_typo_against_the_link),
        cmocka_unit_test(a_lock_out_says_what_must_wait),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
