/* The console's line and its commands, in tmux. */
#include "support/testing.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/alloc.h"
#include "support/mock.h"
#include "support/screen.h"
#include "support/stand_in.h"

#define HISTORY "state/projcon/history-mitsubishi-wl6700u"

static void start_demo(void)
{
    SCREEN("--demo");
    screen_await("link ok");
}

static void lines_are_edited_and_sent_as_typed(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"abc\r", "1\r", 0}, {"\xB5\r", "2\r", 0}, {"~q\r", "3\r", 0});
    SCREEN("-m", "raw", mock_path(mock));
    screen_await("link open");
    KEYS("Enter", "C-l", "xbc", "Home", "DC", "a", "PPage", "C-Right", "S-F5");
    screen_enter("");
    screen_await_row("31 0D", " ms");
    screen_enter("\\xB5<CR>");
    screen_await("32 0D");
    screen_enter(":hex 7E 71 0D");
    screen_await("33 0D");
    screen_quit();
    assert_string_equal(mock_stop(mock), "abc\r\xB5\r~q\r");
}

static void history_is_saved_and_searched_and_holds_no_password(void **state)
{
    (void)state;
    start_demo();
    screen_enter("00vMDL");
    KEYS("00PASS4321");
    screen_await("> 00PASS****");
    screen_enter("");
    screen_enter(":hex 30 30 50 41 53 53 34 33 32 31 0D");
    assert_lacks(screen_await(":hex 30 30 50 41 53 53 ** **"), "34 33 32 31");
    screen_quit();
    const char *history = file_text(scratch_path(HISTORY));
    assert_contains(history, "00vMDL\n");
    assert_lacks(history, "4321");
    assert_lacks(history, "34 33");

    start_demo();
    KEYS("C-r", "MD");
    screen_await("(reverse-i-search)`MD': 00vMDL");
    KEYS("C-c", "Up");
    screen_await("│ > 00vMDL");
    screen_quit();
}

static void assert_keeps_secret(const char *text)
{
    static const char *const spellings[] = {"4321", "34 33 32 31", "x34", "33 34 20 33 33"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        assert_lacks(text, spellings[i]);
}

static void a_mistyped_password_is_kept_nowhere(void **state)
{
    (void)state;
    static const char *const lines[] = {
        ":set pasword=4321",
        ":set pasword:4321",
        ":SET volume=3 Unlok 4321",
        ":press pw4321",
        ":bytes pasword=4321",
        ":pasword 4321",
        ":send 00pas4321",
        ":hex 30 30 50 41 53 34 33 32 31 0D",
        ":hex 3O 30 50 41 53 34 33 32 31",
        "00PAS4321",
        "00PSLOK14321",
        "4321",
        "00PAS4321\\q",
        "00PAS\\x34\\x33\\x32\\x31",
        "30 30 50 41 53 53 34 33 32 31",
    };
    struct stand_in *unit =
        STAND_IN(.rules = RULES({"00vST\r", "00vST2\r", 0}), .otherwise = ":N\r", .echoes = true);
    const char *history = scratch_file(HISTORY, span_of(""));
    screen_start(
        (struct window){.width = 160, .height = 400},
        ARGS("-m", "WL6700U", "--timeout", "300", "--capture", "secret.log", stand_in_port(unit)));
    screen_await("link ok");
    screen_enter(":pause");
    KEYS("F6");
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        screen_enter(lines[i]);
    screen_enter("00LAST");
    const char *screen = screen_await_row("00LAST", "←");
    screen_quit();
    assert_contains(stand_in_stop(unit), "00PAS4321\r");
    assert_string_equal(file_text(history), ":pause\n00LAST\n");
    assert_keeps_secret(screen);
    assert_keeps_secret(file_text(scratch_path("secret.log")));
    assert_contains(file_text(scratch_path("secret.log")), "00PAS****");
}

static void the_history_is_for_its_owner_alone(void **state)
{
    (void)state;
    const char *path = scratch_file(HISTORY, span_of("00vOLD\n"));
    struct stat status;
    assert_int_equal(chmod(path, 0666), 0);
    for (int is_new = 0; is_new < 2; is_new++) {
        start_demo();
        screen_enter("00vMDL");
        assert_int_equal(occurrences(file_await(path, "00vMDL"), "00vOLD"), !is_new);
        assert_int_equal(stat(path, &status), 0);
        assert_int_equal(status.st_mode & 0777, 0600);
        screen_quit();
        unlink(path);
    }
}

#define SNAPSHOT \
    "[snapshot]\nformat = 1\nmodel = tilde\n[settings]\nbrightness = 5\n; end of snapshot\n"

/* It reads its file from a pipe, and so runs until let_job_succeed(), even if it is cancelled. */
static int start_long_job(void)
{
    const char *path = scratch_path("pipe");
    scratch_file("same.ini", span_of(SNAPSHOT));
    unlink(path);
    assert_int_equal(mkfifo(path, 0600), 0);
    screen_enter(":diff pipe same.ini");
    screen_await("Running diff");
    return open(path, O_WRONLY | O_CLOEXEC);
}

static void let_job_succeed(int fd)
{
    assert_int_equal(write(fd, SNAPSHOT, sizeof SNAPSHOT - 1), sizeof SNAPSHOT - 1);
    close(fd);
}

static void start_tilde_demo(void)
{
    screen_start((struct window){.height = 60}, ARGS("--demo", "-m", "tilde"));
    screen_await("link ok");
}

static void a_command_waits_for_the_running_one(void **state)
{
    (void)state;
    start_tilde_demo();
    int fd = start_long_job();
    screen_enter(":set brightness=7");
    screen_enter(":set contrast=8");
    screen_enter(":note typed");
    assert_lacks(screen_await("# typed"), ":set");
    let_job_succeed(fd);
    const char *screen = screen_await("contrast 8: confirmed");
    assert_contains(screen, "brightness 7: confirmed");
    assert_contains(strstr(screen, "brightness 7: confirmed"), ":set contrast=8");
    screen_quit();
}

static void a_cancelled_job_does_not_pass_for_a_finished_one(void **state)
{
    (void)state;
    start_tilde_demo();
    int fd = start_long_job();
    screen_enter(":set brightness=7");
    KEYS("Escape");
    screen_await("Cancelling diff");
    let_job_succeed(fd);
    assert_lacks(screen_await("1 waiting line was not run"), ":set");
    screen_quit();
}

static void an_error_that_the_model_lacks_raises_the_strip(void **state)
{
    (void)state;
    struct mock *unit = MOCK({"00vST\r", "00vST2\r", 0}, {"00vP\r", "00vP1\r", 0},
                             {"00vI\r", "00vIr1\r", 0}, {"00vER\r", "00vER004\r", 0});
    SCREEN("-m", "WL6700U", mock_path(unit));
    screen_await("! Error, unknown-004");
    screen_quit();
    mock_stop(unit);
}

static void a_complaint_goes_with_its_cause(void **state)
{
    (void)state;
    SCREEN("--demo", "-m", "tilde", "--state", "standby");
    screen_await_row("Power", "Standby");
    int fd = start_long_job();
    screen_enter(":set power=on");
    KEYS("F2", "2");
    screen_await("\n ! input: ");
    let_job_succeed(fd);
    assert_lacks(screen_await("power on: confirmed"), "\n ! input: ");
    screen_quit();
}

static void inputrc_and_vi_mode_apply(void **state)
{
    (void)state;
    const char *inputrc =
        scratch_file(".inputrc", span_of("set editing-mode vi\n\"\\C-t\": \"00vLE\"\n"));
    start_demo();
    KEYS("x", "C-t", "Escape");
    screen_await("> x00vLE");
    KEYS("0x");
    screen_await("> 00vLE");
    KEYS("Enter");
    screen_await("get lamp-hours");
    screen_quit();
    unlink(inputrc);
}

static void tab_completes_frames_commands_values_and_files(void **state)
{
    (void)state;
    scratch_file("room-12.ini", span_of(""));
    start_demo();
    KEYS("00vS", "Tab");
    screen_await_row("00vST", "get power");
    KEYS("C-c", ":se", "Tab");
    screen_await_row(":set", "write values");
    KEYS("t orie", "Tab", "ce", "Tab");
    screen_await("> :set orientation=ceiling");
    KEYS("C-c", ":apply --dr", "Tab", "roo", "Tab");
    screen_await("> :apply --dry-run room-12.ini");
    screen_quit();
}

static void a_paste_of_several_lines_waits_for_agreement(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"three\r", "3\r", 0}, {"four\r", "done\r", 0});
    SCREEN("-m", "raw", mock_path(mock));
    screen_await("link open");
    for (int is_marked = 0; is_marked < 2; is_marked++) {
        screen_paste("one\ry\r", is_marked);
        screen_await("Send these 2 lines");
        KEYS("Enter");
        screen_await_gone("Send these");
        KEYS("C-u");
    }
    screen_paste("three\r\nfour\r\n", true);
    screen_await("Send these 2 lines");
    KEYS("y");
    screen_await("done");
    screen_quit();
    assert_string_equal(mock_stop(mock), "three\rfour\r");
}

static void a_dangerous_raw_line_asks(void **state)
{
    (void)state;
    start_demo();
    screen_enter("00RSTALL");
    screen_await("Reset all?");
    KEYS("n");
    assert_lacks(screen_await("Nothing was sent."), "press reset-all");
    screen_enter(":press reset-all");
    screen_await("Reset all?");
    KEYS("y");
    screen_await("reset-all: sent");
    screen_enter(":set unlock=-");
    screen_await("Remove lock?");
    KEYS("y");
    screen_await("Enter accepts");
    KEYS("1234");
    screen_await("> ****");
    screen_enter("");
    screen_await("unlock: confirmed");
    screen_quit();
}

static void verbs_run_and_mistakes_are_explained(void **state)
{
    (void)state;
    start_demo();
    screen_enter(":set volume=5");
    screen_await("volume 5: confirmed");
    screen_enter(":stat");
    screen_await("did you mean 'status'?");
    screen_enter(":status --baud 4800");
    screen_await("--baud is fixed");
    screen_enter(":sim");
    screen_await("sim cannot run inside the console");
    screen_enter(":quit");
    screen_await_exit(0);
}

static void a_long_job_shows_progress_and_can_be_cancelled_or_left(void **state)
{
    (void)state;
    SCREEN("--demo", "--state", "standby");
    screen_await_row("Power", "Standby");
    screen_enter(":set power=on input=dvi");
    screen_await_row("Warming up", "Esc cancels");
    KEYS("Escape");
    screen_await_gone("Esc cancels");
    screen_enter(":set input=dvi");
    screen_await("Esc cancels");
    screen_quit();
}

static void a_line_that_was_meant_for_projcon_is_held_back(void **state)
{
    (void)state;
    static const char *const advice[][2] = {
        {"p", "for Power on, press F2"},
        {"power on", "':set power=on'"},
        {"help", "':help'"},
        {"lamp hours", "':get lamp-hours'"},
        {"Quit", "':Quit'"},
        {"set password=4321", "':set password=****'"},
        {"q", "':q'"},
    };
    struct stand_in *unit =
        STAND_IN(.rules = RULES({"00vST\r", "00vST2\r", 0}), .otherwise = ":N\r", .echoes = true);
    SCREEN("-m", "WL6700U", stand_in_port(unit));
    screen_await("Press F2 first");
    KEYS("F2");
    assert_lacks(screen_await("Press F4 to type"), "Press F2");
    KEYS("F4");
    screen_enter(":pause");
    for (size_t i = 0; i < COUNT_OF(advice); i++) {
        screen_enter(advice[i][0]);
        screen_await(advice[i][1]);
    }
    KEYS("Enter");
    screen_await("71 0D");
    screen_enter("00XYZ");
    screen_await("30 30 58 59 5A 0D");
    screen_quit();
    const char *received = stand_in_stop(unit);
    assert_contains(received, "q\r00XYZ\r");
    static const char *const held[] = {"p\r", "power", "hours", "Quit", "4321"};
    for (size_t i = 0; i < COUNT_OF(held); i++)
        assert_lacks(received, held[i]);

    struct mock *device = MOCK({"help\r", "commands: none\r", 0});
    SCREEN("-m", "raw", mock_path(device));
    screen_enter("help");
    screen_await("commands");
    screen_await_row("is for the device", "':help'");
    screen_enter(":clear");
    screen_await_gone("commands");
    screen_enter("help");
    assert_lacks(screen_await("commands"), "is for the device");
    screen_quit();
    assert_string_equal(mock_stop(device), "help\rhelp\r");
}

static void read_only_refuses_writes(void **state)
{
    (void)state;
    SCREEN("--demo", "--read-only");
    screen_await("READ-ONLY");
    screen_enter("00QQ+01");
    assert_lacks(screen_await("--read-only allows known reads alone"), "set brightness");
    screen_quit();
}

static void a_held_line_goes_when_the_focus_does(void **state)
{
    (void)state;
    start_demo();
    screen_enter("power on");
    screen_await("Enter again sends");
    KEYS("F2");
    const char *screen = screen_await("Press F4 to type");
    assert_lacks(screen, "Enter again");
    assert_lacks(screen, "> power on");
    screen_quit();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_are_edited_and_sent_as_typed),
        cmocka_unit_test(history_is_saved_and_searched_and_holds_no_password),
        cmocka_unit_test(a_mistyped_password_is_kept_nowhere),
        cmocka_unit_test(the_history_is_for_its_owner_alone),
        cmocka_unit_test(a_command_waits_for_the_running_one),
        cmocka_unit_test(a_cancelled_job_does_not_pass_for_a_finished_one),
        cmocka_unit_test(an_error_that_the_model_lacks_raises_the_strip),
        cmocka_unit_test(a_complaint_goes_with_its_cause),
        cmocka_unit_test(inputrc_and_vi_mode_apply),
        cmocka_unit_test(tab_completes_frames_commands_values_and_files),
        cmocka_unit_test(a_paste_of_several_lines_waits_for_agreement),
        cmocka_unit_test(a_dangerous_raw_line_asks),
        cmocka_unit_test(verbs_run_and_mistakes_are_explained),
        cmocka_unit_test(a_long_job_shows_progress_and_can_be_cancelled_or_left),
        cmocka_unit_test(a_line_that_was_meant_for_projcon_is_held_back),
        cmocka_unit_test(read_only_refuses_writes),
        cmocka_unit_test(a_held_line_goes_when_the_focus_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
