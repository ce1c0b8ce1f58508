/* Undo in the settings, in tmux. */
#include "support/testing.h"

#include <string.h>

#include "base/alloc.h"
#include "support/mock.h"
#include "support/screen.h"

#define UNDO_FRAME "CF BRIGHT 007\r"

static void go_to(const char *name)
{
    KEYS("F3", "/", name, "Enter");
}

/* A Sanyo whose brightness has gone from 7 to 8. It acknowledges a switch to HDMI, and then goes
 * on reporting Computer 1, as a real one may for some seconds. */
static struct mock *start_with_a_change(void)
{
    struct mock *mock = MOCK(
        {"CR0\r", "00\r", 0}, {"CR1\r", "1\r", 0}, {"CR3\r", "01250\r", 0}, {"CR6\r", "?\r", 0},
        {"CR LAMPREPL\r", "000 1N\r", 0}, {"CR IMAGE\r", "000 STAND\r", 0},
        {"CR BRIGHT\r", "000 007\r", 0}, {"CR CONT\r", "?\r", 0}, {"CR COLOR\r", "?\r", 0},
        {"CR TINT\r", "?\r", 0}, {"CR SHARP\r", "?\r", 0}, {"CR GAMMA\r", "?\r", 0},
        {"CR VOLUME\r", "?\r", 0}, {"CR MUTE\r", "?\r", 0}, {"CR VMUTE\r", "?\r", 0},
        {"CR FREEZE\r", "?\r", 0}, {"CR ON-STA\r", "?\r", 0}, {"CR P-MANE\r", "?\r", 0},
        {"C04\r", "\x06\r", 0}, {"C13\r", "\x06\r", 0}, {"C27\r", "\x06\r", 0},
        {"CF BRIGHT 008\r", "000\r", 0}, {"CF CONT 020\r", "000\r", 0}, {UNDO_FRAME, "000\r", 0});
    SCREEN("-m", "sanyo-plc-wl2500", mock_path(mock));
    screen_await("Input   Computer 1");
    go_to("bright");
    screen_await_row("Brightness", "63    7");
    screen_await_row("Image mode", "Standard");
    mock_change(mock, "CR BRIGHT\r", "000 008\r");
    KEYS("8", "Enter");
    screen_await("brightness 8: confirmed");
    return mock;
}

static void assert_not_undone(struct mock *mock, const char *why)
{
    KEYS("F3", "u");
    /* On the strip: the edge of the pane says "undo" too. */
    screen_await_row(" i ", why);
    screen_quit();
    assert_lacks(mock_stop(mock), UNDO_FRAME);
}

static void undo_sends_the_old_value_while_input_and_mode_are_the_same(void **state)
{
    (void)state;
    struct mock *mock = start_with_a_change();
    KEYS("u");
    /* This unit stays at 8. */
    screen_await("brightness: not applied");
    screen_quit();
    assert_contains(mock_stop(mock), UNDO_FRAME);
}

static void undo_is_not_sent_behind_a_switch_from_the_list(void **state)
{
    (void)state;
    struct mock *mock = start_with_a_change();
    go_to("input");
    KEYS("Enter", "hdmi", "Enter");
    assert_not_undone(mock, "undo");
}

static void undo_is_not_sent_behind_a_switch_from_the_keypad(void **state)
{
    (void)state;
    struct mock *mock = start_with_a_change();
    KEYS("F2", "3");
    assert_not_undone(mock, "undo");
}

static void undo_is_not_sent_behind_a_switch_from_the_line(void **state)
{
    (void)state;
    static const char *const lines[] = {"C04", ":set input=hdmi", ":send C04"};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        struct mock *mock = start_with_a_change();
        KEYS("F4");
        screen_enter(lines[i]);
        screen_await("43 30 34 0D");
        assert_not_undone(mock, "nothing to undo");
    }
}

static void undo_asks_the_unit_whether_its_own_remote_has_changed_anything(void **state)
{
    (void)state;
    static const char *const changes[][3] = {
        {"CR1\r", "3\r", "Not undone: the power or the input"},
        {"CR IMAGE\r", "000 CINEMA\r", "Image mode has changed since, from Standard to Cinema"},
        {"CR BRIGHT\r", "000 020\r", "Brightness has changed since, from 8 to 20"},
        {"CR1\r", "301\r", "Not undone: Input must be read first"},
    };
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        struct mock *mock = start_with_a_change();
        KEYS("F7", "p");
        /* Orders go out in turn, so the reads that follow a change are over after this one. */
        KEYS("F4");
        screen_enter("CR3");
        screen_await("lamp-hours 1250");
        mock_change(mock, changes[i][0], changes[i][1]);
        assert_not_undone(mock, changes[i][2]);
    }
}

static void undo_is_cleared_by_a_change_of_input(void **state)
{
    (void)state;
    struct mock *mock = start_with_a_change();
    mock_change(mock, "CR1\r", "3\r");
    screen_await("Input   HDMI");
    mock_change(mock, "CR1\r", "1\r");
    screen_await("Input   Computer 1");
    assert_not_undone(mock, "nothing to undo");
}

static void undo_is_not_sent_to_a_mode_that_a_key_has_chosen(void **state)
{
    (void)state;
    SCREEN("--demo", "--fault", "brightness=7");
    screen_await("link ok");
    go_to("bright");
    screen_await_row("Brightness", "+7");
    KEYS("Right");
    screen_await("brightness 8: confirmed");
    KEYS("F2", "c", "F3", "u");
    screen_await("Not undone: Color enhancer has changed since");
    screen_await_row("Brightness", "+8");
    screen_quit();
}

static void undo_goes_back_through_a_change_of_mode(void **state)
{
    (void)state;
    const char *capture = scratch_path("modes.log");
    SCREEN("--demo", "--fault", "brightness=7", "--capture", capture);
    screen_await("link ok");
    go_to("bright");
    screen_await_row("Brightness", "+7");
    KEYS("Right");
    screen_await("brightness 8: confirmed");
    KEYS("Up", "Up", "Right");
    screen_await("color-enhancer presentation: confirmed");
    KEYS("u", "u");
    screen_await("brightness 7: confirmed");
    screen_quit();
    const char *mode_is_back = strstr(file_text(capture), "set color-enhancer auto");
    assert_non_null(mode_is_back);
    assert_contains(mode_is_back, "set brightness 7");
}

static void undo_does_not_skip_a_change_that_it_cannot_take_back(void **state)
{
    (void)state;
    struct mock *mock = start_with_a_change();
    KEYS("Down", "20", "Enter");
    screen_await("contrast: sent");
    assert_not_undone(mock, "Contrast cannot be undone");
}

static void undo_takes_back_a_step_that_still_waits_for_its_read(void **state)
{
    (void)state;
    struct mock *mock = start_with_a_change();
    mock_change(mock, "CR CONT\r", "");
    KEYS("Down", "Right");
    assert_not_undone(mock, "Contrast stays as it is");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(undo_sends_the_old_value_while_input_and_mode_are_the_same),
        cmocka_unit_test(undo_is_not_sent_behind_a_switch_from_the_list),
        cmocka_unit_test(undo_is_not_sent_behind_a_switch_from_the_keypad),
        cmocka_unit_test(undo_is_not_sent_behind_a_switch_from_the_line),
        cmocka_unit_test(undo_asks_the_unit_whether_its_own_remote_has_changed_anything),
        cmocka_unit_test(undo_is_cleared_by_a_change_of_input),
        cmocka_unit_test(undo_is_not_sent_to_a_mode_that_a_key_has_chosen),
        cmocka_unit_test(undo_goes_back_through_a_change_of_mode),
        cmocka_unit_test(undo_does_not_skip_a_change_that_it_cannot_take_back),
        cmocka_unit_test(undo_takes_back_a_step_that_still_waits_for_its_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
