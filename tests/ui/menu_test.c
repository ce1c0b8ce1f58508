/* The menu, the list of files and the report's form, in tmux. */
#include "support/testing.h"

#include <glob.h>

#include "commands/common/subcommand.h"
#include "support/screen.h"
#include "support/stand_in.h"

/* Searches the menu, and picks the row that has both texts. */
static void pick(const char *search, const char *row)
{
    KEYS("F12");
    screen_await("Type to search, also");
    screen_paste(search, true);
    screen_await_row("▸", row);
    KEYS("Enter");
}

static const char *only_file(const char *pattern)
{
    glob_t found;
    assert_int_equal(glob(scratch_path(pattern), 0, NULL, &found), 0);
    assert_int_equal(found.gl_pathc, 1);
    const char *text = file_text(found.gl_pathv[0]);
    globfree(&found);
    return text;
}

static void the_first_page_has_a_whole_visit_with_its_commands(void **state)
{
    (void)state;
    const char *const rows[][2] = {
        {"Connect", ":connect"}, {"Detect", ":detect"}, {"Save a snapshot", ":snapshot"},
        {"Compare", ":diff"},    {"Apply", ":apply"},   {"Undo the last change", "F3 u"},
        {"report", ":report"},   {"Capture", "F8"},     {"Favourites", ":run"},
        {"Audit", ":audit"},
    };
    SCREEN("--demo");
    screen_await("link ok");
    screen_click("F12 Menu", 0);
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        screen_await_row(rows[i][0], rows[i][1]);
    KEYS("F12");
    screen_await_gone("Save a snapshot");
    KEYS("C-x", "m", "backup");
    assert_lacks(screen_await_row("▸ Save a snapshot", ":snapshot"), ":connect");
    KEYS("zzz", "Enter");
    screen_await("Nothing matches");
    KEYS("Escape");
    screen_await_gone("Nothing matches");
    screen_enter(":menu");
    screen_await("Save a snapshot");
    screen_quit();
}

static void every_command_is_found_by_its_name(void **state)
{
    (void)state;
    SCREEN("--demo");
    screen_await("link ok");
    KEYS("F12");
    for (const struct subcommand *const *row = subcommands; *row; row++) {
        LOCAL_TEXT(name) = xasprintf(":%s", (*row)->name);
        if ((*row)->is_shell_only)
            continue;
        KEYS("C-u", name);
        screen_await_row("▸", name);
    }
    /* Not the setting "Auto power on". */
    KEYS("C-u", "power on");
    screen_await("▸ Keypad");
    KEYS("C-u", "profile");
    screen_await_row("▸", ":save-profile");
    KEYS("Escape");
    screen_await_gone("Enter picks");
    pick("hex", ":hex");
    screen_await("> :hex ");
    screen_await("Finish the line: :hex");
    KEYS("C-u");
    pick("flip", "Orientation");
    screen_await_gone("Enter picks");
    screen_await("▸ Orientation");
    screen_quit();
}

static void a_snapshot_is_saved_compared_applied_and_undone(void **state)
{
    (void)state;
    SCREEN("--demo", "--fault", "brightness=7");
    screen_await("link ok");
    pick("undo apply", "Undo the last apply");
    screen_await("Nothing has been applied");
    pick("save snap", "Save a snapshot");
    screen_await_row("▸ mitsubishi-wl6700u-20", "new file");
    KEYS("Enter");
    screen_await("Saved ");
    assert_contains(only_file("mitsubishi-wl6700u-20*.ini"), "brightness = 7");
    screen_enter(":snapshot");
    screen_await_row("▸ mitsubishi-wl6700u-20", "-2.ini");
    KEYS("Escape");
    screen_await_gone("Enter picks");
    screen_enter(":set brightness=9");
    screen_await("brightness 9: confirmed");
    pick("compare", ":diff");
    screen_await("▸ mitsubishi-wl6700u-20");
    KEYS("Enter");
    screen_await("1 differ");
    pick("apply", "Apply a snapshot");
    KEYS("Enter");
    screen_await("▸ Show what would change");
    KEYS("Down", "Enter");
    screen_await_row("To restore the old values", "Undo the last apply");
    pick("undo apply", "Undo the last apply");
    KEYS("Down", "Enter");
    screen_enter(":get brightness contrast --json");
    screen_await("\"brightness\": 9");
    screen_quit();
}

static void a_typed_name_gets_its_ending_and_folders_can_be_entered(void **state)
{
    (void)state;
    scratch_file("site one/it's-2.ini", span_of("newer, and not meant"));
    scratch_file("site one/notes.txt", span_of(""));
    SCREEN("--demo");
    screen_await("link ok");
    screen_enter(":snapshot");
    screen_click("site one/", 0);
    assert_lacks(screen_await_row("it's-2.ini", "replace"), "notes.txt");
    screen_enter("it's");
    file_await(scratch_path("site one/it's.ini"), "[settings]");
    screen_enter(":diff");
    screen_await("> site one/");
    KEYS("C-u", "no/such/");
    screen_await("No such file");
    KEYS("Enter", "Escape");
    screen_quit();
}

static void the_report_form_remembers_but_a_profile_comes_first(void **state)
{
    (void)state;
    scratch_file("config/projcon/config.ini", span_of("[attic]\ndemo = yes\nroom = Attic\n"));
    SCREEN("--demo");
    screen_await("link ok");
    pick("report", ":report");
    KEYS("Town \"Hall\"", "Enter", "Room 4", "Enter", "O'Neil", "Enter");
    screen_await("▸ room-4-20");
    KEYS("Enter");
    screen_await("Wrote the report");
    const char *page = only_file("room-4-20*.html");
    assert_contains(page, "Town &quot;Hall&quot;");
    assert_contains(page, "O&#39;Neil");
    screen_quit();

    SCREEN("--demo");
    screen_await("link ok");
    screen_enter(":report");
    screen_await_row("Site", "Town \"Hall\"");
    screen_await_row("Room ", "Room 4");
    KEYS("Escape");
    screen_await_gone("Technician");
    screen_enter(":connect attic");
    screen_await("Left the");
    screen_enter(":report");
    screen_await_row("Room", "Attic");
    screen_await_row("Technician", "O'Neil");
    screen_quit();
}

static void a_favourite_is_found_and_run(void **state)
{
    (void)state;
    SCREEN("--demo");
    screen_await("link ok");
    screen_enter(":favourite whoami 00vS/N");
    pick("whoa", "whoami");
    screen_await("SIM0001");
    screen_quit();
}

static void a_near_miss_names_the_command(void **state)
{
    (void)state;
    SCREEN("--demo");
    screen_await("link ok");
    screen_enter(":power off");
    screen_await("did you mean ':set power=off'?");
    KEYS("F3", "/", "ceiling");
    screen_await("▸ Orientation");
    KEYS("C-u", "bulb", "Enter");
    screen_await(":get lamp-hours");
    screen_quit();
}

static void a_replay_offers_nothing_that_sends(void **state)
{
    (void)state;
    SCREEN("replay", TOP_SRCDIR "/tests/capture/version-1.cap");
    screen_await("REPLAY");
    KEYS("F12");
    const char *screen = screen_await("Search the trace");
    assert_lacks(screen, ":connect");
    assert_lacks(screen, "Undo");
    screen_quit();
}

static void the_line_is_changed_from_lists(void **state)
{
    (void)state;
    SCREEN("--demo", "-m", "sanyo-plc-wl2500");
    screen_await("link ok");
    screen_enter(":pause");
    pick("speed", ":baud");
    screen_await_row("▸ 19200", "now");
    screen_enter("96");
    screen_await("now 9600 8N1");
    pick("speed", ":baud");
    screen_enter("1440");
    screen_await("now 1440 8N1");
    pick("parity", ":line");
    screen_await_row("▸ 8N1", "now");
    screen_enter("7e2");
    screen_await("now 1440 7E2");
    pick("terminator", ":eol");
    screen_await_row("▸ cr ", "now");
    screen_enter("lf");
    screen_await("> :eol lf");
    screen_quit();
}

static void the_cable_test_and_a_favourite_have_forms(void **state)
{
    (void)state;
    SCREEN("--demo");
    screen_await("link ok");
    pick("cable", ":repeat");
    screen_await_row("Send", "00vST");
    KEYS("Enter", "Enter");
    screen_await_row("Repeating every 200 ms", "Esc stops");
    screen_await_gone(" 0 answered");
    KEYS("Escape");
    screen_await("repeated 00vST");
    pick("add one", ":favourite");
    screen_await("Add a favourite");
    KEYS("Who's this", "Enter", "00vS/N", "Enter");
    screen_await("Kept for the model mitsubishi-wl6700u");
    screen_enter(":run Who's this");
    screen_await("SIM0001");
    screen_quit();
}

static void raw_mode_offers_no_polls_and_no_settings(void **state)
{
    (void)state;
    struct mock *unit = MOCK({"a\r", "b\r", 0});
    SCREEN("-m", "raw", mock_path(unit));
    screen_await("link open");
    KEYS("F12");
    assert_lacks(screen_await("Type to search"), "setting");
    KEYS("poll");
    screen_await("Nothing matches");
    KEYS("Escape");
    screen_await_gone("Nothing matches");
    screen_quit();
    mock_stop(unit);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_first_page_has_a_whole_visit_with_its_commands),
        cmocka_unit_test(every_command_is_found_by_its_name),
        cmocka_unit_test(a_snapshot_is_saved_compared_applied_and_undone),
        cmocka_unit_test(a_typed_name_gets_its_ending_and_folders_can_be_entered),
        cmocka_unit_test(the_report_form_remembers_but_a_profile_comes_first),
        cmocka_unit_test(a_favourite_is_found_and_run),
        cmocka_unit_test(a_near_miss_names_the_command),
        cmocka_unit_test(a_replay_offers_nothing_that_sends),
        cmocka_unit_test(the_line_is_changed_from_lists),
        cmocka_unit_test(the_cable_test_and_a_favourite_have_forms),
        cmocka_unit_test(raw_mode_offers_no_polls_and_no_settings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
