/* The panes of a unit that lacks some of its model, and a slider that moves by steps. */
#include "support/testing.h"

#include "support/mock.h"
#include "support/screen.h"

#define LINE(request, reply)        \
    {                               \
        "*" request "#\r", reply, 0 \
    }
#define LACKS(request) LINE(request, "*Unsupported item#")
#define BLOCKS(code) LINE(code "=?", "*Block item#")

static struct mock *start(void)
{
    struct mock *mock = MOCK(
        LINE("pow=?", "*POW=ON#"), LINE("sour=?", "*SOUR=HDMI#"), LINE("ltim=?", "*LTIM=12#"),
        LINE("bri=?", "*BRI=44#"), LINE("bri=+", "*BRI=+#"), LINE("bri=-", "*BRI=-#"),
        LINE("appmod=?", "*APPMOD=STD#"), LINE("sour=RGB", "*Block item#"), LACKS("sour=hdmi2"),
        LACKS("ltim2=?"), LACKS("modelname=?"), LACKS("con=?"), LACKS("freeze=?"), BLOCKS("color"),
        BLOCKS("sharp"), BLOCKS("ct"), BLOCKS("asp"), BLOCKS("vol"), BLOCKS("mute"),
        BLOCKS("blank"), BLOCKS("pp"), BLOCKS("vkeystone"), BLOCKS("hkeystone"), BLOCKS("lampm"),
        BLOCKS("directpower"), BLOCKS("qas"), BLOCKS("highaltitude"));
    SCREEN("-m", "benq", "--timeout", "20000", mock_path(mock));
    screen_await_row("Lamp", "12 h");
    return mock;
}

static void a_button_goes_and_the_others_keep_their_keys(void **state)
{
    (void)state;
    struct mock *mock = start();
    screen_await_gone("Lamp 2");
    screen_await_gone("Freeze");
    KEYS("F2", "2");
    screen_await_gone("HDMI 2");
    KEYS("2", "3");
    screen_await("not now");
    assert_contains(screen_text(), "3 Computer 1");
    screen_quit();
    assert_int_equal(occurrences(mock_stop(mock), "sour=hdmi2"), 1);
}

static void the_selected_row_stays_until_it_is_left(void **state)
{
    (void)state;
    struct mock *mock = start();
    KEYS("F3", "/", "brightness", "Enter");
    screen_await_row("Brightness", "44");
    screen_await_gone("Contrast");
    screen_await_row("Color ", "not now");
    mock_change(mock, "*bri=?#\r", "*Unsupported item#");
    KEYS("r");
    screen_await_row("Brightness", "not reported");
    KEYS("r", "Right");
    screen_await("brightness: refused");
    KEYS("Down");
    screen_await_gone("Brightness");
    screen_quit();
    assert_lacks(mock_stop(mock), "=+");
}

static void steps_that_went_part_of_the_way_are_undone(void **state)
{
    (void)state;
    SCREEN("--demo", "-m", "benq");
    KEYS("F3", "/", "volume", "Enter");
    screen_await_row("Volume", " 10");
    screen_enter("25");
    screen_await("it reads 20");
    KEYS("u");
    screen_await_row("Volume", " 10");
    screen_quit();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_button_goes_and_the_others_keep_their_keys),
        cmocka_unit_test(the_selected_row_stays_until_it_is_left),
        cmocka_unit_test(steps_that_went_part_of_the_way_are_undone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
