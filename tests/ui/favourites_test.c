/* Favourites and the history, which are kept for each model, in tmux. */
#include "support/testing.h"

#include <unistd.h>

#include "base/alloc.h"
#include "support/mock.h"
#include "support/screen.h"

#define FAVOURITES "config/projcon/favourites.ini"

static int forget_all(void **state)
{
    (void)state;
    unlink(scratch_path(FAVOURITES));
    return 0;
}

static struct mock *start_raw(void)
{
    struct mock *mock =
        MOCK({"PWR?\r", "PWR=01\r", 0}, {"a\" ;b,\r", "odd\r", 0}, {"\x02X\r", "binary\r", 0});
    SCREEN("-m", "raw", mock_path(mock));
    screen_await("link open");
    return mock;
}

static void they_outlive_the_visit_and_become_buttons(void **state)
{
    (void)state;
    struct mock *mock = start_raw();
    screen_enter(":favourite power PWR?");
    screen_enter(":favourite odd a\" ;b,");
    screen_enter(":favorite bytes :hex 02 58 0D");
    screen_await_row("power]", "bytes]");
    screen_quit();
    assert_string_equal(mock_stop(mock), "");

    mock = start_raw();
    screen_enter(":run pwer");
    screen_await("did you mean 'power'?");
    KEYS(":run po", "Tab", "Enter");
    screen_await("PWR=01");
    screen_click("odd  ]", 0);
    screen_await("odd\\r");
    KEYS("F2");
    screen_await("[3 bytes]");
    KEYS("3");
    screen_await("binary");
    screen_quit();
    assert_string_equal(mock_stop(mock), "PWR?\ra\" ;b,\r\x02X\r");

    SCREEN("--demo");
    screen_await("link ok");
    screen_enter(":run power");
    screen_await("there is no favourite 'power'");
    screen_quit();
}

static void a_change_keeps_what_was_written_by_hand(void **state)
{
    (void)state;
    const char *path = scratch_file(
        FAVOURITES,
        span_of("# mine\n[raw]\nPower on = X ; old\ngone = Y\n\n; theirs\n[tilde]\nz=~q"));
    struct mock *mock = start_raw();
    screen_enter(":favourite 'Power on' PWR?");
    screen_enter(":favourite new N");
    screen_enter(":favourite --forget gone");
    screen_await("Forgot 'gone'");
    assert_string_equal(file_text(path),
                        "# mine\n[raw]\nPower on = \"PWR?\"\nnew = N\n\n; theirs\n[tilde]\nz=~q\n");
    screen_enter(":run");
    screen_await_row("Power on", "PWR?");
    KEYS("Enter");
    screen_await("PWR=01");

    scratch_file(FAVOURITES, span_of("[raw]\nbroken\n"));
    screen_enter(":favourite other O");
    screen_await("favourites.ini:2:");
    assert_string_equal(file_text(path), "[raw]\nbroken\n");
    screen_quit();
    assert_string_equal(mock_stop(mock), "PWR?\r");
}

static void a_profile_has_its_own_and_its_models(void **state)
{
    (void)state;
    scratch_file("config/projcon/config.ini", span_of("[hall]\ndemo = yes\nmodel = tilde\n"));
    const char *path = scratch_file(
        FAVOURITES, span_of("[tilde]\ndim = :set brightness=1\nflat = :set\u00A0contrast=2\n"));
    SCREEN("hall");
    screen_await("link ok");
    screen_enter(":favourite dim :set brightness=3");
    screen_enter(":run dim");
    screen_await("brightness 3: confirmed");
    screen_enter(":run flat");
    screen_await("contrast 2: confirmed");
    screen_enter(":favourite loop :r-un loop");
    screen_enter(":run loop");
    screen_await("cannot run another");
    screen_quit();
    assert_contains(
        file_text(path),
        "brightness=1\nflat = :set\u00A0contrast=2\n\n[hall]\ndim = \":set brightness=3\"\n");
}

static void none_holds_a_password(void **state)
{
    (void)state;
    static const char *const lines[] = {
        ":favourite a 00PASS4321", ":favourite b :set password=4321",
        ":favourite c :hex 30 30 50 41 53 53 34 33 32 31 0D", ":favourite d :repeat 500 00PAS4321",
        ":favourite 00PASS4321 e"};
    const char *path =
        scratch_file(FAVOURITES, span_of("[mitsubishi-wl6700u]\nopen = 00PASS4321\n"));
    screen_start((struct window){.width = 160, .height = 60}, ARGS("--demo"));
    screen_await("favourites.ini:2: a favourite cannot hold a password");
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        screen_enter(lines[i]);
    screen_enter(":run open");
    screen_enter(":favourite last 00vLE");
    const char *screen = screen_await(":favourite last");
    screen_quit();
    assert_lacks(screen, "4321");
    assert_string_equal(file_text(path), "[mitsubishi-wl6700u]\nopen = 00PASS4321\nlast = 00vLE\n");
}

static void each_model_has_its_history_after_the_shared_one(void **state)
{
    (void)state;
    const char *shared = scratch_file("state/projcon/history", span_of("from-before\n"));
    unlink(scratch_path("state/projcon/history-raw"));
    unlink(scratch_path("state/projcon/history-tilde"));
    SCREEN("--demo", "-m", "tilde");
    screen_await("link ok");
    screen_enter("~qB");
    screen_enter(":model raw");
    screen_await("Raw console");
    KEYS("Up");
    screen_await("> from-before");
    KEYS("C-c");
    screen_enter(":model tilde");
    screen_await_gone("Raw console");
    KEYS("Up", "Up");
    screen_await("│ > ~qB");
    screen_quit();
    assert_string_equal(file_text(shared), "from-before\n");
    assert_string_equal(file_text(scratch_path("state/projcon/history-raw")), ":model tilde\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(they_outlive_the_visit_and_become_buttons, forget_all),
        cmocka_unit_test_setup(a_change_keeps_what_was_written_by_hand, forget_all),
        cmocka_unit_test_setup(a_profile_has_its_own_and_its_models, forget_all),
        cmocka_unit_test_setup(none_holds_a_password, forget_all),
        cmocka_unit_test_setup(each_model_has_its_history_after_the_shared_one, forget_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
