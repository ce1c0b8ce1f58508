/* The settings pane, in tmux. */
#include "support/testing.h"

#include <string.h>

#include "support/screen.h"

static void go_to(const char *name)
{
    screen_await("link ok");
    KEYS("F3", "/", name, "Enter");
}

static void a_slider_steps_takes_numbers_and_undoes(void **state)
{
    (void)state;
    SCREEN("--demo", "--fault", "brightness=7");
    go_to("bright");
    KEYS("Right");
    screen_await("brightness 8: confirmed");
    KEYS("u");
    screen_await("brightness 7: confirmed");
    KEYS("-12", "Enter");
    screen_await("brightness -12: confirmed");
    screen_await("00QQ-12\\r");
    KEYS("End");
    screen_await_row("Brightness", "+30 ✓");
    KEYS("Home");
    screen_await("brightness -30: confirmed");
    KEYS("31", "Enter");
    screen_await("it takes -30 to 30");
    screen_click("Contrast         -30 ", 21 + 10);
    screen_await("contrast 30: confirmed");
    screen_quit();
}

static void a_held_arrow_leaves_no_backlog(void **state)
{
    (void)state;
    const char *capture = scratch_path("held.log");
    const char *keys[41] = {0};
    for (size_t i = 0; i < 40; i++)
        keys[i] = "Right";
    SCREEN("--demo", "-m", "sanyo-plc-wl2500", "--fault", "contrast=10", "--capture", capture);
    go_to("contrast");
    screen_await_row("Contrast", "10");
    screen_keys(keys);
    screen_await("contrast 50: confirmed");
    screen_quit();
    size_t writes = occurrences(file_text(capture), "CF CONT");
    assert_in_range(writes, 1, 20);
}

static void a_stale_value_is_read_before_it_is_stepped(void **state)
{
    (void)state;
    SCREEN("--demo");
    go_to("bright");
    screen_await_row("Brightness", "30    0");
    KEYS("F7", "p", "F4");
    screen_enter("00QQ+20");
    screen_await("received");
    screen_await_row("Brightness", "?");
    KEYS("F3", "Right");
    screen_await("brightness 21: confirmed");
    screen_quit();
}

static void arrows_alone_change_neither_power_nor_input(void **state)
{
    (void)state;
    const char *capture = scratch_path("arrows.log");
    SCREEN("--demo", "--capture", capture);
    go_to("power");
    KEYS("Home", "End", "Left", "Down", "Up", "Right");
    screen_await("Enter picks");
    KEYS("C-c", "Down", "End", "Right", "Down", "Down");
    screen_await("▸ DVI");
    assert_lacks(file_text(capture), "00_");
    assert_lacks(file_text(capture), "00\"");
    KEYS("Enter");
    screen_await("00_d1");
    screen_quit();
}

static void a_failure_gives_its_reason_and_one_key_is_the_remedy(void **state)
{
    (void)state;
    SCREEN("--demo", "--fault", "av-mute=on");
    go_to("contrast");
    KEYS("5", "Enter");
    screen_await("contrast: not applied");
    screen_await("Ctrl-O Cancel function");
    KEYS("C-o");
    screen_await("Now try again");
    KEYS("5", "Enter");
    screen_await("contrast 5: confirmed");
    screen_quit();
}

static void a_write_is_pending_until_it_ends(void **state)
{
    (void)state;
    SCREEN("--demo", "--fault", "silence", "--timeout", "5000");
    screen_await("F3 Settings");
    KEYS("F3", "/", "tint", "Enter", "3", "Enter");
    screen_await_row("Tint", "+3 …");
    screen_quit();
}

static void dangerous_settings_ask_and_passwords_are_hidden(void **state)
{
    (void)state;
    const char *capture = scratch_path("danger.log");
    SCREEN("--demo", "--capture", capture);
    go_to("reset-all");
    KEYS("Enter");
    screen_await("Reset all?");
    KEYS("Enter", "/", "lock-menu", "Enter", "Enter");
    screen_await("Lock menu?");
    KEYS("y", "43214321");
    screen_await("> ********");
    KEYS("Enter");
    assert_lacks(screen_await("lock-menu: confirmed"), "4321");
    screen_quit();
    assert_lacks(file_text(capture), "RSTALL");
    assert_lacks(file_text(capture), "43214321");
}

static void the_bytes_of_a_typed_value_are_shown_and_not_sent(void **state)
{
    (void)state;
    const char *capture = scratch_path("bytes.log");
    SCREEN("--demo", "--capture", capture);
    go_to("bright");
    KEYS("12", "F9");
    assert_contains(screen_await("30 30 51 51 2B 31 32 0D"), "00QQ+12\\x0D");
    screen_quit();
    assert_lacks(file_text(capture), "00QQ+12");
}

static void a_slider_follows_a_drag_that_began_on_it(void **state)
{
    (void)state;
    screen_start((struct window){.variables = {"TERM=xterm-256color"}}, ARGS("--demo"));
    go_to("bright");
    screen_drag("Contrast         -30 ", 21 + 5, 12);
    screen_await("contrast 30: confirmed");
    screen_drag("Brightness       -30 ", 0, 30);
    KEYS("Right");
    screen_await("brightness 1: confirmed");
    /* The older reports: a press in column 63 of row 8, a drag to 65, and the release. */
    screen_paste("\x1B[M _(\x1B[M@a(\x1B[M#a(", false);
    screen_await("contrast 12: confirmed");
    screen_quit();
}

static void a_list_is_searched_by_typing_and_stray_text_picks_nothing(void **state)
{
    (void)state;
    const char *capture = scratch_path("list.log");
    SCREEN("--demo", "--capture", capture);
    go_to("input");
    KEYS("Enter", "C-l", "volume", "Enter");
    screen_await("No match: volume");
    KEYS("F1");
    screen_await("Everywhere");
    KEYS("F1");
    screen_await("No match: volume");
    KEYS("F4");
    screen_enter(":note vivid");
    screen_await("# vivid");
    assert_lacks(file_await(capture, "vivid"), "00_");
    go_to("aspect");
    KEYS("16:9", "Enter");
    screen_await("aspect 16:9: confirmed");
    screen_quit();
}

static void neither_a_number_nor_an_unmarked_paste_runs_an_action(void **state)
{
    (void)state;
    SCREEN("--demo");
    go_to("cancel");
    KEYS("5", "Enter");
    screen_await("takes no number");
    screen_paste("00vP\r\n", false);
    assert_lacks(screen_await("> 00vP"), "→");
    screen_quit();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_slider_steps_takes_numbers_and_undoes),
        cmocka_unit_test(a_held_arrow_leaves_no_backlog),
        cmocka_unit_test(a_stale_value_is_read_before_it_is_stepped),
        cmocka_unit_test(arrows_alone_change_neither_power_nor_input),
        cmocka_unit_test(a_failure_gives_its_reason_and_one_key_is_the_remedy),
        cmocka_unit_test(a_write_is_pending_until_it_ends),
        cmocka_unit_test(dangerous_settings_ask_and_passwords_are_hidden),
        cmocka_unit_test(the_bytes_of_a_typed_value_are_shown_and_not_sent),
        cmocka_unit_test(a_slider_follows_a_drag_that_began_on_it),
        cmocka_unit_test(a_list_is_searched_by_typing_and_stray_text_picks_nothing),
        cmocka_unit_test(neither_a_number_nor_an_unmarked_paste_runs_an_action),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
