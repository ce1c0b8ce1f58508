/* The live table of a site, in tmux. */
#include "support/testing.h"

#include <string.h>

#include "base/alloc.h"
#include "support/screen.h"
#include "support/stand_in.h"

static void start_on(const char *rows)
{
    LOCAL_TEXT(text) = xasprintf("name,port,model,password-file,user\n%s", rows);
    SCREEN("--projectors", scratch_file("rooms.csv", span_of(text)));
}

static struct mock *tilde(const char *lamp)
{
    return MOCK({"~qP\r", "On\r", 0}, {"~qS\r", "HDMI\r", 0}, {"~qL\r", lamp, 0},
                {"~qV\r", "1.0\r", 0});
}

static bool is_before(const char *screen, const char *first, const char *second)
{
    return strstr(screen, first) && strstr(screen, first) < strstr(screen, second);
}

static void the_table_follows_the_units_and_is_sorted_and_searched(void **state)
{
    (void)state;
    struct mock *ten = tilde("77\r");
    struct mock *nine = tilde("900\r");
    LOCAL_TEXT(rows) = xasprintf("room 10,%s,tilde\nroom 9,%s,tilde\nattic,/nonexistent,tilde\n",
                                 mock_path(ten), mock_path(nine));
    start_on(rows);
    screen_await_row("room 10", "77 h");
    screen_await_row("? attic", "/nonexistent");
    assert_true(is_before(screen_await_row("room 9", "900 h"), "room 10", "room 9"));
    KEYS("s");
    assert_true(is_before(screen_await("Name▼"), "room 9", "room 10"));
    screen_click("Lamp", 1);
    assert_true(is_before(screen_await("Lamp▼"), "900 h", "77 h"));
    mock_change(ten, "~qL\r", "1000\r");
    KEYS("r");
    assert_true(is_before(screen_await("1000 h"), "1000 h", "900 h"));
    KEYS("/", "M 9");
    assert_lacks(screen_await("1 of 3 match: M 9"), "room 10");
    KEYS("x", "Enter");
    screen_await("No projector matches");
    KEYS("Escape");
    screen_await("room 10");
    screen_quit();
    const char *sent = mock_stop(ten);
    assert_lacks(sent, "~s");
    assert_lacks(sent, "~r");
    mock_stop(nine);
}

static void enter_opens_the_console_and_one_key_comes_back(void **state)
{
    (void)state;
    SCREEN("--demo", "-g", "all");
    screen_await_row("! boardroom", "fan");
    KEYS("/", "board", "Enter");
    screen_await("F10 Site");
    screen_await("link ok");
    screen_enter(":set input=dvi");
    screen_await_row("Input", "DVI");
    screen_await("input dvi: confirmed");
    KEYS("F10");
    screen_await_row("! boardroom", "dvi");
    screen_quit();
}

static void a_row_stays_its_own_when_the_console_moves_on(void **state)
{
    (void)state;
    struct mock *own = tilde("77\r");
    struct mock *other = tilde("900\r");
    LOCAL_TEXT(rows) = xasprintf("hall,%s,tilde\n", mock_path(own));
    LOCAL_TEXT(line) = xasprintf(":connect %s", mock_path(other));
    start_on(rows);
    screen_await("77 h");
    KEYS("Enter");
    screen_await("link ok");
    screen_enter(line);
    screen_await("900 h");
    mock_change(own, "~qL\r", "78\r");
    KEYS("F10");
    screen_await_row("hall", "78 h");
    KEYS("Enter");
    screen_await("link ok");
    screen_enter(":model raw");
    screen_await("Raw console");
    mock_change(own, "~qL\r", "79\r");
    KEYS("F10");
    screen_await_row("hall", "79 h");
    screen_quit();
    mock_stop(own);
    mock_stop(other);
}

static void a_wrong_password_is_not_tried_again(void **state)
{
    (void)state;
    struct stand_in *locked = STAND_IN(.host = "127.0.0.1", .greeting = "NTCONTROL 1 0a1b2c3d\r",
                                       .otherwise = "ERRA\r" HANG_UP);
    struct mock *lab = tilde("77\r");
    scratch_file("wrong.txt", BYTES("wrong\n"));
    LOCAL_TEXT(rows) = xasprintf("locked,%s,panasonic,wrong.txt,admin\nlab,%s,tilde\n",
                                 stand_in_port(locked), mock_path(lab));
    start_on(rows);
    screen_await("It is not tried again");
    screen_await("77 h");
    mock_change(lab, "~qL\r", "78\r");
    KEYS("r");
    screen_await("78 h");
    KEYS("Enter");
    screen_await("Network password");
    KEYS("Escape");
    screen_await_gone("Network password");
    mock_change(lab, "~qL\r", "79\r");
    KEYS("F10");
    screen_await("Read now");
    KEYS("r");
    assert_contains(screen_await("79 h"), "It is not tried again");
    screen_quit();
    assert_int_equal(occurrences(stand_in_stop(locked), "\r"), 1);
    mock_stop(lab);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_table_follows_the_units_and_is_sorted_and_searched),
        cmocka_unit_test(enter_opens_the_console_and_one_key_comes_back),
        cmocka_unit_test(a_row_stays_its_own_when_the_console_moves_on),
        cmocka_unit_test(a_wrong_password_is_not_tried_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
