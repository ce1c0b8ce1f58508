/* The settings pane, in tmux. */
#include "support/testing.h"

#include <string.h>

#include "base/text.h"
#include "support/mock.h"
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
    KEYS(">");
    screen_await("Set to (-30 to 30): 30");
    KEYS("Enter");
    screen_await_row("Brightness", "+30 ✓");
    KEYS("<", "Enter");
    screen_await("brightness -30: confirmed");
    KEYS("31", "Enter");
    screen_await("it takes -30 to 30");
    screen_click("Contrast         -30 ", 21 + 10);
    screen_await("contrast 30: confirmed");
    screen_quit();
}

static void what_the_model_lacks_is_shown_and_can_be_replaced(void **state)
{
    (void)state;
    SCREEN("--demo", "--fault", "unlike-model");
    screen_await_row("Power", "unknown (9)");
    go_to("enhancer");
    screen_await_row("Color enhancer", "unknown (9)");
    KEYS("Right");
    screen_await("(no change)");
    KEYS("Down", "Enter");
    screen_await("color-enhancer auto: confirmed");
    screen_quit();

    /* Its range varies, so a step from beyond it is one step. */
    SCREEN("--demo", "-m", "tilde", "--fault", "unlike-model");
    go_to("bright");
    screen_await_row("Brightness", "105");
    KEYS("Left");
    screen_await("brightness 104: confirmed");
    KEYS("u");
    screen_await("brightness 105: confirmed");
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
    KEYS("<", "C-c", ">", "C-c", "Left", "Down", "Up", "Right");
    screen_await("Enter picks");
    KEYS("C-c", "Down", "Right", "Down", "Down");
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
    screen_await("Ctrl-O End mute or menu");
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

/* Quits once a request made after all keys so far is answered, and fails if any was a write. */
static void assert_nothing_was_written(const char *capture)
{
    KEYS("F4");
    screen_enter(":get power");
    screen_await("│ on  ");
    screen_quit();
    assert_lacks(file_text(capture), " set ");
    assert_lacks(file_text(capture), " press ");
}

static void keys_for_moving_about_write_nothing_on_any_model(void **state)
{
    (void)state;
    static const char *const lasts[][2] = {
        {"mitsubishi-wl6700u", "▸ Remove lock"},
        {"mitsubishi-xl6600u", "▸ Remove lock"},
        {"sanyo-plc-wl2500", "▸ Power management"},
        {"tilde", "▸ Reset lamp hours"},
        {"pjlink", "▸ Microphone"},
    };
    const char *wheel = "\x1B[<64;60;6M\x1B[<65;60;6M\x1B[<65;60;6M\x1B[<66;60;6M\x1B[<67;60;6M";
    for (size_t i = 0; i < COUNT_OF(lasts); i++) {
        const char *capture = scratch_path(lasts[i][0]);
        SCREEN("--demo", "-m", lasts[i][0], "--capture", capture);
        screen_await("Freeze");
        KEYS("F3", "End");
        screen_await(lasts[i][1]);
        KEYS("Home");
        screen_await("▸ Power ");
        /* The status, the keypad, the settings, the console's line, the trace. */
        KEYS("F2", "BTab");
        for (int pane = 0; pane < 5; pane++) {
            KEYS("Space", "BSpace", "DC", "NPage", "End", "PPage", "Home");
            screen_paste(wheel, false);
            KEYS(pane == 3 ? "F7" : "Tab");
        }
        assert_nothing_was_written(capture);
    }
}

static void a_limit_is_offered_and_a_number_edited_without_a_write(void **state)
{
    (void)state;
    const char *capture = scratch_path("limit.log");
    SCREEN("--demo", "--capture", capture);
    go_to("language");
    screen_await_row("Language", "English");
    KEYS("<");
    screen_await("▸ Japanese");
    KEYS("C-c");
    go_to("bright");
    screen_await_row("Brightness", "30    0");
    KEYS("12", "Left", "Right");
    screen_await("Set to (-30 to 30): 12");
    KEYS("C-c", "<");
    screen_await("Set to (-30 to 30): -30");
    assert_nothing_was_written(capture);
}

static void a_failed_or_cancelled_search_moves_nothing(void **state)
{
    (void)state;
    const char *capture = scratch_path("search.log");
    SCREEN("--demo", "--capture", capture);
    go_to("bright");
    KEYS("/", "f");
    screen_await("▸ Freeze");
    KEYS("lop", "Enter", "Right");
    assert_contains(screen_await("No setting has 'flop'"), "▸ Brightness");
    KEYS("/", "tint", "Left", "Right", "Home", "DC", "Tab", "NPage");
    assert_contains(screen_await("Search: tint"), "▸ Tint");
    KEYS("Escape");
    assert_contains(screen_await_gone("Search:"), "▸ Brightness");
    KEYS("/", "tint", "C-c");
    KEYS("/", "tint", "F4", "F3", "<");
    assert_contains(screen_await("Set to"), "▸ Brightness");
    assert_nothing_was_written(capture);
}

static void a_click_that_brings_the_focus_only_selects(void **state)
{
    (void)state;
    const char *capture = scratch_path("focus.log");
    SCREEN("--demo", "--capture", capture);
    go_to("bright");
    KEYS("F4");
    screen_await("[F4 Console]");
    screen_click("Contrast         -30 ", 21 + 10);
    screen_await("▸ Contrast");
    assert_nothing_was_written(capture);
}

static void the_second_half_of_a_double_click_writes_nothing(void **state)
{
    (void)state;
    const char *capture = scratch_path("double.log");
    SCREEN("--demo", "-m", "pjlink", "--fault", "class=1", "--capture", capture);
    go_to("mute");
    screen_await("▸ Mute    ‹ Off");
    /* On that value, where the list then has its "On". */
    screen_paste("\x1B[<0;48;8M\x1B[<0;48;8m\x1B[<0;48;8M\x1B[<0;48;8m", false);
    screen_await("Enter picks");
    assert_nothing_was_written(capture);
}

static void a_list_opens_on_no_change_when_the_value_is_not_in_it(void **state)
{
    (void)state;
    const char *capture = scratch_path("unknown.log");
    SCREEN("--demo", "-m", "sanyo-plc-wl2500", "--capture", capture);
    go_to("aspect");
    KEYS("Enter");
    screen_await("▸ (no change)");
    KEYS("Enter");
    go_to("keystone-v");
    KEYS("Enter", "Enter");
    assert_nothing_was_written(capture);
}

static void power_off_from_the_list_asks_on_every_model(void **state)
{
    (void)state;
    static const char *const ids[] = {"mitsubishi-wl6700u", "sanyo-plc-wl2500", "tilde", "pjlink"};
    for (size_t i = 0; i < COUNT_OF(ids); i++) {
        char name[64];
        text_format(name, sizeof name, "off-%s.log", ids[i]);
        const char *capture = scratch_path(name);
        SCREEN("--demo", "-m", ids[i], "--capture", capture);
        go_to("power");
        KEYS("Enter", "off", "Enter");
        screen_await("Switch the projector off?");
        KEYS("Enter");
        screen_await("Nothing was sent.");
        assert_nothing_was_written(capture);
    }
}

static void no_step_starts_from_the_value_of_the_input_that_is_being_left(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"CR0\r", "00\r", 0}, {"CR1\r", "1\r", 0}, {"C04\r", "\x06\r", 0},
                             {"CR BRIGHT\r", "000 007\r", 0}, {"CF BRIGHT 008\r", "000\r", 0},
                             {"CR LAMPREPL\r", "000 1N\r", 0});
    SCREEN("-m", "sanyo-plc-wl2500", "--timeout", "300", mock_path(mock));
    go_to("bright");
    screen_await_row("Brightness", "63    7");
    KEYS("F2", "3", "F3", "Right");
    screen_await("Brightness was not changed");
    screen_quit();
    assert_lacks(mock_stop(mock), "CF BRIGHT");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_slider_steps_takes_numbers_and_undoes),
        cmocka_unit_test(what_the_model_lacks_is_shown_and_can_be_replaced),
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
        cmocka_unit_test(keys_for_moving_about_write_nothing_on_any_model),
        cmocka_unit_test(a_limit_is_offered_and_a_number_edited_without_a_write),
        cmocka_unit_test(a_failed_or_cancelled_search_moves_nothing),
        cmocka_unit_test(a_click_that_brings_the_focus_only_selects),
        cmocka_unit_test(the_second_half_of_a_double_click_writes_nothing),
        cmocka_unit_test(a_list_opens_on_no_change_when_the_value_is_not_in_it),
        cmocka_unit_test(power_off_from_the_list_asks_on_every_model),
        cmocka_unit_test(no_step_starts_from_the_value_of_the_input_that_is_being_left),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
