/* The keypad, in tmux. */
#include "support/testing.h"

#include <glob.h>
#include <string.h>

#include "base/text.h"
#include "model/catalog.h"
#include "support/mock.h"
#include "support/screen.h"
#include "support/stand_in.h"

static struct mock *start_on_mock(void)
{
    struct mock *mock = MOCK(
        {"00vST\r", "00vST2\r", 0}, {"00vI\r", "00vIr1\r", 0}, {"00vLE\r", "00vLE012345\r", 0},
        {"00vER\r", "00vER000\r", 0}, {"00vSM\r", "00vSM0\r", 0}, {"00r53\r", "00r53\r", 0},
        {"00r10\r", "00r10\r", 0}, {"00r54\r", "00r54\r", 0}, {"00r06\r", "00r06:N\r", 0},
        {"00MUTE\r", "00MUTE0\r", 0}, {"00FRZ\r", "00FRZ:N\r", 0}, {"00MGNFY\r", "00MGNFY0\r", 0});
    SCREEN("-m", "WL6700U", mock_path(mock));
    screen_await("[1●Computer 1]");
    return mock;
}

static void every_key_of_every_model_has_a_button_at_80x24(void **state)
{
    (void)state;
    static const char *const ids[] = {"mitsubishi-wl6700u", "mitsubishi-xl6600u",
                                      "sanyo-plc-wl2500", "tilde"};
    for (size_t i = 0; i < COUNT_OF(ids); i++) {
        char text[512];
        struct error error;
        text_format(text, sizeof text, TOP_SRCDIR "/data/models/%s.ini", ids[i]);
        struct model *model = catalog_open(text, &error);
        SCREEN("--demo", "-m", ids[i]);
        screen_await("[◄][Enter][►]");
        const char *screen = screen_await_gone("?");
        assert_contains(screen, "[P Power off ]");
        assert_contains(screen, "[5 S-Video   ]");
        for (size_t j = 0; j < model->control_count; j++) {
            const struct control *key = &model->controls[j];
            text_format(text, sizeof text, "[%c %-10s]", key->shortcut, key->button);
            if (key->kind == KIND_KEY && key->shortcut)
                assert_contains(screen, text);
        }
        model_free(model);
        screen_quit();
    }
}

/* Digits are left out: they count through the inputs that a unit has. */
static void a_shortcut_means_one_thing_on_every_model(void **state)
{
    (void)state;
    char labels[128][16] = {0};
    glob_t files;
    assert_int_equal(glob(TOP_SRCDIR "/data/models/*.ini", 0, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        struct error error;
        struct model *model = catalog_open(files.gl_pathv[i], &error);
        bool has_keypad = model && model->power;
        model_free(model);
        if (!has_keypad)
            continue;
        SCREEN("--demo", "-m", files.gl_pathv[i], "--state", "standby");
        const char *screen = screen_await("[2 ");
        for (const char *at = screen; (at = strchr(at, '[')); at++) {
            char label[16];
            uint8_t key = (uint8_t)at[1];
            if (key >= COUNT_OF(labels) || byte_is_digit(key) || at[2] != ' ' || at[13] != ']')
                continue;
            text_format(label, sizeof label, "%.10s", at + 3);
            for (size_t other = 0; other < COUNT_OF(labels); other++)
                assert_true(other == key || strcmp(labels[other], label) != 0);
            if (*labels[key])
                assert_string_equal(labels[key], label);
            text_copy(labels[key], sizeof labels[key], label);
        }
        screen_quit();
    }
    globfree(&files);
    assert_string_equal(labels['v'], "AV mute   ");
    assert_string_equal(labels['b'], "Blank     ");
}

static void a_pjlink_unit_shows_its_own_inputs_and_functions(void **state)
{
    (void)state;
    SCREEN("--demo", "-m", "pjlink", "--fault", "inputs=31 32");
    const char *screen = screen_await("[2 HDMI 2    ]");
    assert_lacks(screen, "Computer");
    assert_lacks(screen, "[Enter]");
    KEYS("F2", "f");
    screen_await("freeze on: confirmed");
    screen_await("[f●Freeze");
    screen_quit();
}

static void a_mute_of_the_picture_alone_has_its_dot_and_is_ended_by_the_button(void **state)
{
    (void)state;
    SCREEN("--demo", "-m", "pjlink", "--fault", "av-mute=11");
    screen_await("[v●AV mute");
    assert_contains(screen_await("[b●Blank"), "[u Mute");
    KEYS("F2", "v");
    screen_await("av-mute off: confirmed");
    screen_await("[b Blank");
    screen_quit();
}

static void keys_and_clicks_send_their_frames_and_show_the_outcome(void **state)
{
    (void)state;
    struct mock *mock = start_on_mock();
    KEYS("F2", "Up", "Enter");
    screen_await("enter: sent");
    screen_click("[m Menu", 4);
    screen_await("menu: sent");
    KEYS("+");
    screen_await("volume up: refused");
    screen_quit();
    const char *sent = mock_stop(mock);
    assert_contains(sent, "00r53\r");
    assert_contains(strstr(sent, "00r53\r"), "00r10\r");
    assert_contains(sent, "00r54\r");
}

static void power_off_asks_and_the_default_is_no(void **state)
{
    (void)state;
    struct mock *mock = start_on_mock();
    KEYS("F2", "P");
    screen_await("Switch the projector off?");
    KEYS("Enter");
    screen_await("Nothing was sent.");
    /* A y inside a word is no answer, and the "es" of a typed "yes" presses no buttons. */
    KEYS("P", "C-l", "stray", "Enter", "C-l", "P", "C-l", "no", "Enter", "m");
    screen_await("menu: sent");
    screen_quit();
    const char *sent = mock_stop(mock);
    assert_lacks(sent, "00\"");
    assert_lacks(sent, "00r10");

    SCREEN("--demo");
    screen_click("[P Power off", 4);
    screen_click("Yes", 0);
    screen_await_row("Power", "Cooling");
    screen_quit();
}

static void pastes_unknown_sequences_and_the_bytes_key_press_nothing(void **state)
{
    (void)state;
    struct mock *mock = start_on_mock();
    KEYS("F2", "F9", "m");
    screen_await("30 30 72 35 34 0D");
    KEYS("q");
    screen_paste("\x1B[25;3~\x1Bm", false);
    screen_paste("m3+", true);
    screen_await("> m3+");
    KEYS("C-u", "F2");
    screen_paste("00_r2\r", false);
    screen_await("> 00_r2");
    KEYS("C-u", "F2");
    screen_paste("\nmenu\n1\n", false);
    screen_await("Send these 2 lines");
    screen_quit();
    const char *sent = mock_stop(mock);
    assert_lacks(sent, "00r");
    assert_lacks(sent, "00_");
}

static void a_key_that_toggles_the_power_asks_unless_it_is_in_standby(void **state)
{
    (void)state;
    const char *capture = scratch_path("toggle.log");
    SCREEN("--demo", "-m", "tilde", "--state", "standby", "--capture", capture);
    screen_await("[P●Power off");
    KEYS("F2", "w", "w");
    screen_await("This key can switch the projector off.");
    KEYS("C-c");
    file_await(capture, "~rP");
    screen_await_gone("Standby");
    KEYS("w");
    screen_await("This key can switch the projector off.");
    screen_quit();
    assert_lacks(strstr(file_text(capture), "~rP") + 1, "~rP");
}

static void the_dot_of_a_function_is_read_at_80x24_on_every_model(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"mitsubishi-wl6700u", "av-mute=on", "●AV mute"},
        {"mitsubishi-xl6600u", "freeze=on", "●Freeze"},
        {"sanyo-plc-wl2500", "blank=on", "●Blank"},
        {"tilde", "blank=on", "●Blank"},
        {"pjlink", "av-mute=on", "●AV mute"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        SCREEN("--demo", "-m", cases[i][0], "--fault", cases[i][1]);
        screen_await(cases[i][2]);
        screen_enter(":pause");
        char unknown[32];
        text_format(unknown, sizeof unknown, "?%s", cases[i][2] + strlen("●"));
        screen_await(unknown);
        screen_await_gone("●");
        screen_quit();
    }
}

static void the_dot_follows_the_unit_and_unknown_looks_unknown(void **state)
{
    (void)state;
    struct mock *mock = start_on_mock();
    mock_change(mock, "00MUTE\r", "00MUTE1\r");
    screen_await("[v●AV mute");
    assert_contains(screen_await("[g Magnify"), "[f?Freeze");
    mock_change(mock, "00MUTE\r", "00MUTE0\r");
    screen_await("[v AV mute");
    mock_change(mock, "00MUTE\r", "00MUTE:N\r");
    screen_await("[v?AV mute");
    mock_change(mock, "00vI\r", "00vI:N\r");
    screen_await("[1?Computer 1]");
    screen_quit();
    mock_stop(mock);
}

static void the_key_that_makes_a_sanyo_ask_is_asked_about_each_time(void **state)
{
    (void)state;
    struct stand_in *unit = STAND_IN(RULES({"CR0\r", "00\r", 0}, {"CR1\r", "1\r", 0},
                                           {"C02\r", "\x06\r", 0}, {"C1C\r", "\x06\r", 0}),
                                     .otherwise = "?\r");
    SCREEN("-m", "sanyo-plc-wl2500", stand_in_port(unit));
    screen_await("[1●Computer 1]");
    screen_enter(":pause"); /* or refused polls would push the messages off the trace */
    KEYS("F2", "w");
    screen_await("This key can switch the projector off.");
    KEYS("y");
    screen_await("power key: sent");
    screen_click("[w Power key", 4);
    screen_await("This key can switch the projector off.");
    KEYS("Enter", "m");
    screen_await("menu: sent");
    screen_enter(":press power-off-prompt");
    screen_await("This key can switch the projector off.");
    KEYS("Enter");
    screen_await("nothing was done");
    screen_quit();
    assert_int_equal(occurrences(stand_in_stop(unit), "C02\r"), 1);
}

static void a_power_key_asks_while_a_starting_unit_still_reports_standby(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"~qP\r", "Off\r", 0}, {"~qS\r", "HDMI\r", 0}, {"~qL\r", "12\r", 0},
                             {"~qV\r", "1.0\r", 0});
    SCREEN("-m", "tilde", mock_path(mock));
    screen_await("[P●Power off");
    KEYS("F2", "w");
    screen_await("power key: sent");
    screen_await("[P●Power off");
    KEYS("w");
    screen_await("This key can switch the projector off.");
    screen_quit();
    assert_int_equal(occurrences(mock_stop(mock), "~rP\r"), 1);
}

static struct mock *press_power_on_and_video(void)
{
    struct mock *mock =
        MOCK({"00vST\r", "00vST0\r", 0}, {"00vI\r", "00vIr1\r", 0}, {"00vLE\r", "00vLE012345\r", 0},
             {"00vER\r", "00vER000\r", 0}, {"00vSM\r", "00vSM0\r", 0}, {"00!\r", "00!\r", 0},
             {"00_v1\r", "00_v1\r", 0}, {"00r54\r", "00r54\r", 0});
    SCREEN("-m", "WL6700U", "--timeout", "300", mock_path(mock));
    screen_await("[P●Power off");
    KEYS("F2", "p", "4");
    screen_await("00!");
    mock_change(mock, "00vST\r", "00vST1\r");
    screen_await_row("After the warm-up: Input Video", "Esc cancels");
    return mock;
}

static void an_input_after_power_on_waits_for_the_warm_up(void **state)
{
    (void)state;
    struct mock *mock = press_power_on_and_video();
    assert_lacks(screen_text(), "00_v1");
    assert_lacks(screen_text(), "no signal");
    mock_change(mock, "00vST\r", "00vST2\r");
    mock_change(mock, "00vI\r", "00vIv1\r");
    screen_await("input video: confirmed");
    screen_await_gone("Esc cancels");
    screen_quit();
    assert_int_equal(occurrences(mock_stop(mock), "00_v1\r"), 1);
}

static void escape_cancels_the_input_that_waits(void **state)
{
    (void)state;
    struct mock *mock = press_power_on_and_video();
    KEYS("Escape");
    assert_lacks(screen_await("input: not sent: cancelled"), "Esc cancels");
    mock_change(mock, "00vST\r", "00vST2\r");
    screen_await("[p●Power on");
    KEYS("m");
    screen_await("menu: sent");
    screen_quit();
    assert_lacks(mock_stop(mock), "00_");
}

static void every_model_gets_its_input_after_the_warm_up(void **state)
{
    (void)state;
    static const char *const ids[] = {"sanyo-plc-wl2500", "tilde", "pjlink"};
    for (size_t i = 0; i < COUNT_OF(ids); i++) {
        SCREEN("--demo", "-m", ids[i], "--state", "standby", "--speed", "20");
        screen_await("[2 ");
        KEYS("F2", "p", "2");
        screen_await("[2●");
        screen_quit();
    }
}

/* Returns the filled part of the brightness slider, in bytes. */
static size_t filled_track_at(int width)
{
    screen_start((struct window){.width = width, .height = 35}, ARGS("--demo", "-m", "tilde"));
    screen_await("[P Power off");
    KEYS("F3");
    const char *track = strstr(strstr(screen_await_row("Brightness", "━●"), "Brightness"), "━");
    screen_quit();
    return (size_t)(strstr(track, "●") - track);
}

static void a_slider_is_no_shorter_at_120_columns_than_at_80(void **state)
{
    (void)state;
    assert_true(filled_track_at(120) >= filled_track_at(80));
}

static void a_large_keypad_has_buttons_in_groups_that_take_a_click_on_their_edge(void **state)
{
    (void)state;
    static const char *const ids[] = {"mitsubishi-wl6700u", "sanyo-plc-wl2500", "tilde"};
    for (size_t i = 0; i < COUNT_OF(ids); i++) {
        screen_start((struct window){.width = 160, .height = 50}, ARGS("--demo", "-m", ids[i]));
        const char *screen = screen_await("│p●Power on  │ │P Power off │");
        assert_contains(screen, "│   ◄   │ │ Enter │ │   ►   │");
        assert_contains(screen, "│ Lens ");
        screen_click("╭───────╮ ╭───────╮ ╭", 14);
        screen_await("enter: sent");
        screen_quit();
    }
}

static void a_slow_power_on_has_a_clock_and_escape_stops_the_wait(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK({"PWR?\r", "PWR=04\r:", 0}, {"LAMP?\r", "LAMP=12\r:", 0}, {"ERR?\r", "ERR=00\r:", 0},
             {"PWSTATUS?\r", "ERR\r:", 0}, {"SNO?\r", "SNO=X1\r:", 0});
    SCREEN("-m", "epson", mock_path(mock));
    screen_await("Standby");
    KEYS("F2", "p");
    screen_await_row("the projector is working on it", "Esc cancels");
    KEYS("Escape");
    screen_await_gone("Switching for");
    screen_await("Standby");
    screen_quit();
    assert_int_equal(occurrences(mock_stop(mock), "PWR ON\r"), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_key_of_every_model_has_a_button_at_80x24),
        cmocka_unit_test(a_shortcut_means_one_thing_on_every_model),
        cmocka_unit_test(a_pjlink_unit_shows_its_own_inputs_and_functions),
        cmocka_unit_test(a_mute_of_the_picture_alone_has_its_dot_and_is_ended_by_the_button),
        cmocka_unit_test(keys_and_clicks_send_their_frames_and_show_the_outcome),
        cmocka_unit_test(power_off_asks_and_the_default_is_no),
        cmocka_unit_test(pastes_unknown_sequences_and_the_bytes_key_press_nothing),
        cmocka_unit_test(a_key_that_toggles_the_power_asks_unless_it_is_in_standby),
        cmocka_unit_test(the_dot_of_a_function_is_read_at_80x24_on_every_model),
        cmocka_unit_test(the_dot_follows_the_unit_and_unknown_looks_unknown),
        cmocka_unit_test(the_key_that_makes_a_sanyo_ask_is_asked_about_each_time),
        cmocka_unit_test(a_power_key_asks_while_a_starting_unit_still_reports_standby),
        cmocka_unit_test(an_input_after_power_on_waits_for_the_warm_up),
        cmocka_unit_test(escape_cancels_the_input_that_waits),
        cmocka_unit_test(every_model_gets_its_input_after_the_warm_up),
        cmocka_unit_test(a_slow_power_on_has_a_clock_and_escape_stops_the_wait),
        cmocka_unit_test(a_slider_is_no_shorter_at_120_columns_than_at_80),
        cmocka_unit_test(a_large_keypad_has_buttons_in_groups_that_take_a_click_on_their_edge),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
