/* Going from one projector to another in the console takes nothing along, in tmux. */
#include "support/testing.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/alloc.h"
#include "support/screen.h"
#include "support/stand_in.h"

#define SANYO "sanyo-plc-wl2500"
#define TALL ((struct window){.height = 60})

static const struct mock_rule sanyo[] = {{"CR0\r", "00\r", 0}, {0}};

static struct stand_in *start_locked_sanyo(void)
{
    return STAND_IN(sanyo, "\r\nPASSWORD:", .host = "127.0.0.1", .greeting = "PASSWORD:");
}

static void write_profiles(const char *alpha, const char *alpha_keys, const char *bravo,
                           const char *bravo_keys)
{
    char *text = xasprintf("[alpha]\nport = %s\n%s\n[bravo]\nport = %s\n%s\n", alpha, alpha_keys,
                           bravo, bravo_keys);
    scratch_file("config/projcon/config.ini", span_of(text));
    scratch_file("config/projcon/alpha.password", span_of("739164\n"));
    scratch_file("config/projcon/bravo.password", span_of("205817\n"));
    free(text);
}

static void give_up_detection_and_pick(const char *label)
{
    screen_await("Esc cancels");
    KEYS("Escape");
    screen_click("Another port", 0);
    screen_await("Network address");
    screen_click(label, 0);
}

static void a_password_stays_with_its_port(void **state)
{
    (void)state;
    static const struct {
        const char *alpha_keys;
        const char *option;
        bool has_own;
    } cases[] = {
        {"password-file = alpha.password", NULL, false},
        {"password-file = alpha.password", NULL, true},
        {"", "--password-file=config/projcon/alpha.password", false},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct stand_in *alpha = STAND_IN(.rules = NULL);
        struct stand_in *bravo = start_locked_sanyo();
        write_profiles(stand_in_port(alpha), cases[i].alpha_keys, stand_in_port(bravo),
                       cases[i].has_own ? "model = " SANYO "\npassword-file = bravo.password"
                                        : "model = " SANYO);
        screen_start(TALL, ARGS("alpha", cases[i].option));
        give_up_detection_and_pick("bravo");
        screen_await("Network password");
        screen_quit();
        const char *received = stand_in_stop(bravo);
        assert_lacks(received, "739164");
        assert_int_equal(occurrences(received, "205817"), cases[i].has_own);
        stand_in_stop(alpha);
    }
}

static void a_typed_password_stays_with_its_port(void **state)
{
    (void)state;
    struct stand_in *alpha = start_locked_sanyo();
    struct stand_in *bravo = start_locked_sanyo();
    write_profiles(stand_in_port(alpha), "model = " SANYO, stand_in_port(bravo), "model = " SANYO);
    const char *capture = scratch_file("folder/typed.log", span_of(""));
    screen_start(TALL, ARGS("alpha", "--capture", capture));
    screen_await("asks for its password");
    screen_enter("739164");
    screen_await("did not take the password");
    KEYS("Escape");
    screen_await_gone("did not take the password");
    /* With its capture out of reach, the connection cannot be opened again. */
    assert_int_equal(rename(scratch_path("folder"), scratch_path("away")), 0);
    screen_enter(":model " SANYO);
    screen_await("Network address");
    assert_int_equal(rename(scratch_path("away"), scratch_path("folder")), 0);
    screen_click("bravo", 0);
    screen_await("Network password");
    screen_quit();
    assert_contains(stand_in_stop(alpha), "739164");
    assert_lacks(stand_in_stop(bravo), "739164");
}

static void options_and_waiting_lines_stay_with_their_profile(void **state)
{
    (void)state;
    struct stand_in *alpha = STAND_IN(.rules = NULL);
    struct stand_in *bravo = STAND_IN(.rules = sanyo, .otherwise = "?\r");
    write_profiles(stand_in_port(alpha),
                   "baud = 4800\nline = 7E1\neol = lf\nread-only = yes\ncapture = alpha.log",
                   stand_in_port(bravo), "model = " SANYO "\ncapture = bravo.log");
    screen_start(TALL, ARGS("alpha"));
    screen_await("Esc cancels");
    screen_enter(":send CWAITED");
    give_up_detection_and_pick("bravo");
    assert_lacks(screen_await_row("19200 8N1", "link ok"), "READ-ONLY");
    screen_enter(":send CLATER");
    file_await(scratch_path("config/projcon/bravo.log"), "CLATER");
    screen_quit();
    assert_lacks(file_text(scratch_path("config/projcon/alpha.log")), "CLATER");
    assert_lacks(stand_in_stop(bravo), "CWAITED");

    screen_start(TALL, ARGS("alpha"));
    give_up_detection_and_pick("Demo");
    const char *screen = screen_await_row("9600 8N1", "link ok");
    assert_lacks(screen, "READ-ONLY");
    assert_lacks(screen, " REC ");
    screen_quit();
    stand_in_stop(alpha);
}

static void a_profile_that_fails_leaves_nothing_behind(void **state)
{
    (void)state;
    struct stand_in *bravo = STAND_IN(.rules = sanyo, .otherwise = "?\r");
    write_profiles("/nonexistent", "model = tilde\nread-only = yes\nroom = Attic\nbaud = fast",
                   stand_in_port(bravo), "model = " SANYO);
    screen_start(TALL, ARGS("--timeout", "900"));
    screen_click("alpha", 0);
    screen_await("fast");
    screen_click("bravo", 0);
    assert_lacks(screen_await_row("Sanyo", "link ok"), "READ-ONLY");
    screen_quit();
    stand_in_stop(bravo);
}

static void the_command_line_goes_on_applying(void **state)
{
    (void)state;
    struct stand_in *alpha = STAND_IN(.rules = NULL);
    struct stand_in *bravo = STAND_IN(.rules = sanyo, .otherwise = "?\r");
    write_profiles(stand_in_port(alpha), "", stand_in_port(bravo),
                   "model = " SANYO "\nbaud = 2400");
    screen_start(TALL, ARGS("alpha", "--read-only", "-b", "4800"));
    give_up_detection_and_pick("bravo");
    screen_await_row("4800 8N1", "READ-ONLY");
    screen_quit();
    stand_in_stop(alpha);
    stand_in_stop(bravo);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_password_stays_with_its_port),
        cmocka_unit_test(a_typed_password_stays_with_its_port),
        cmocka_unit_test(options_and_waiting_lines_stay_with_their_profile),
        cmocka_unit_test(a_profile_that_fails_leaves_nothing_behind),
        cmocka_unit_test(the_command_line_goes_on_applying),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
