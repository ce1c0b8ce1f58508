/* From no port or no model to a running console, in tmux. */
#include "support/testing.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/alloc.h"
#include "support/mock.h"
#include "support/screen.h"

static struct mock *start_projector(void)
{
    return MOCK({"00vST\r", "00vST2\r", 0}, {"00vP\r", "00vP1\r", 0},
                {"00vMDL\r", "00vMDLXL6600U\r", 0}, {"00vI\r", "00vId1\r", 0});
}

static void the_chooser_offers_profiles_the_network_and_the_demo(void **state)
{
    (void)state;
    scratch_file("config/projcon/config.ini", span_of("[hall]\nport = tcp://127.0.0.1:9\n"));
    screen_start((struct window){.height = 60}, ARGS("-m", "tilde"));
    assert_contains(screen_await_row("hall", "tcp://127.0.0.1:9"), "Network address");
    screen_click("Demo", 0);
    assert_contains(screen_await("link ok"), "Tilde");
    screen_quit();
}

static void a_port_typed_into_the_chooser_is_detected(void **state)
{
    (void)state;
    struct mock *mock = start_projector();
    screen_start((struct window){.height = 60}, ARGS("--read-only"));
    screen_click("Other device", 0);
    screen_await("The path of a serial port");
    screen_enter(mock_path(mock));
    screen_await_row("Mitsubishi XL6600U", "9600 8N1");
    screen_await_row("Input", "DVI");
    screen_quit();
    mock_stop(mock);
}

static void detection_can_be_cancelled_and_the_model_picked_by_hand(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"never\r", "", 0});
    SCREEN(mock_path(mock));
    screen_await("Esc cancels");
    KEYS("Escape");
    screen_await("Pick the model by hand.");
    screen_click("raw ", 0);
    screen_await_row("Raw console", "link open");
    screen_quit();
    mock_stop(mock);
}

static void detecting_again_keeps_the_trace_and_the_capture(void **state)
{
    (void)state;
    struct mock *mock = start_projector();
    const char *capture = scratch_path("again.log");
    screen_start((struct window){.height = 60}, ARGS("-m", "raw", mock_path(mock)));
    screen_await("link open");
    screen_enter(":capture again.log");
    KEYS("Enter");
    screen_await(" REC ");
    screen_enter(":note before");
    screen_enter(":detect");
    screen_await_row("Mitsubishi XL6600U", "REC");
    screen_await("# before");
    assert_contains(file_await(capture, "00vId1"), "before");
    screen_quit();
    mock_stop(mock);
}

static void a_capture_that_cannot_be_finished_is_no_success(void **state)
{
    (void)state;
    const char *path = scratch_path("stalled");
    char filler[4096] = {0};
    assert_int_equal(mkfifo(path, 0600), 0);
    int fd = open(path, O_RDWR | O_NONBLOCK | O_CLOEXEC);
    SCREEN("--demo", "--capture", path);
    screen_await_row(" REC ", "link ok");
    while (write(fd, filler, sizeof filler) > 0 || write(fd, filler, 1) > 0)
        continue;
    screen_enter(":note lost");
    screen_enter(":capture off");
    assert_lacks(screen_await_gone(" REC "), "The capture is in");
    screen_await("\n ! ");
    close(fd);
    KEYS("F10");
    screen_await("ended with");
}

static void a_network_password_is_asked_for_hidden_and_again_when_wrong(void **state)
{
    (void)state;
    const char *file = scratch_file("password", span_of("sesame\n"));
    struct process sim = program_start(
        ARGS("sim", "-m", "pjlink", "--listen", "tcp://127.0.0.1:0", "--password-file", file), "");
    const char *address = program_address(&sim);
    SCREEN("-m", "pjlink", address);
    screen_await("asks for its password");
    for (int i = 0; i < 2; i++) {
        KEYS("wrong");
        screen_await("> *****");
        KEYS("Enter");
        screen_await_gone("> *****");
        screen_await("did not take the password");
    }
    screen_enter("sesame");
    assert_lacks(screen_await_row("Power", "Standby"), "sesame");
    screen_quit();
    screen_start((struct window){.variables = {"PROJCON_PASSWORD=wrong"}}, ARGS(address));
    screen_await("did not take the password");
    screen_quit();
    program_signal(&sim, SIGTERM);
}

static void without_a_terminal_it_says_so(void **state)
{
    (void)state;
    assert_contains(assert_status(RUN("--demo"), 2).err, "needs a terminal");
    assert_contains(assert_status(RUN("replay", "file"), 2).err, "decode");
    assert_contains(assert_status(RUN("tap", "--demo", "--from", "pty"), 2).err, "--plain");
}

static void a_wrong_call_ends_before_the_screen_opens(void **state)
{
    (void)state;
    SCREEN("--demo", "--state", "sleepy");
    screen_await_exit(2);
    screen_start((struct window){.variables = {"TERM=dumb"}}, ARGS("--demo"));
    screen_await_exit(2);
}

static void the_console_takes_an_empty_password_and_lets_another_controller_in(void **state)
{
    (void)state;
    const char *file = scratch_file("empty", span_of("\n"));
    struct process sim = program_start(ARGS("sim", "-m", "pjlink", "--state", "on", "--listen",
                                            "tcp://127.0.0.1:0", "--password-file", file),
                                       "");
    const char *address = program_address(&sim);
    SCREEN("-m", "pjlink", address);
    screen_await("asks for its password");
    KEYS("Enter");
    screen_await_row("Input", "Computer 1");
    /* The simulator serves one connection at a time. */
    assert_status(
        RUN("-m", "pjlink", "-p", address, "--password-file", file, "set", "input=digital2"), 0);
    assert_contains(screen_await_row("Input", "HDMI 2"), "link ok");
    screen_quit();
    program_signal(&sim, SIGTERM);
}

/* One further try of either wrong password would lock the simulator. */
static void a_user_name_is_asked_for_and_a_wrong_password_is_tried_once(void **state)
{
    (void)state;
    const char *file = scratch_file("password", span_of("sesame\n"));
    struct process sim = program_start(
        ARGS("sim", "-m", "panasonic", "--listen", "tcp://127.0.0.1:0", "--password-file", file),
        "");
    SCREEN("-m", "panasonic", "--capture", scratch_path("login.cap"), program_address(&sim));
    screen_await("User name");
    KEYS("admin1");
    const char *const passwords[] = {"wrong", "worse", "sesame"};
    for (size_t i = 0; i < COUNT_OF(passwords); i++) {
        screen_await("User name  admin1");
        KEYS("Enter");
        screen_await("The password of admin1");
        KEYS(passwords[i], "Enter");
    }
    assert_lacks(screen_await_row("Power", "Standby"), "sesame");
    screen_quit();
    assert_lacks(file_text(scratch_path("login.cap")), "unclear");
    program_signal(&sim, SIGTERM);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_chooser_offers_profiles_the_network_and_the_demo),
        cmocka_unit_test(a_port_typed_into_the_chooser_is_detected),
        cmocka_unit_test(detection_can_be_cancelled_and_the_model_picked_by_hand),
        cmocka_unit_test(detecting_again_keeps_the_trace_and_the_capture),
        cmocka_unit_test(a_capture_that_cannot_be_finished_is_no_success),
        cmocka_unit_test(a_network_password_is_asked_for_hidden_and_again_when_wrong),
        cmocka_unit_test(without_a_terminal_it_says_so),
        cmocka_unit_test(a_wrong_call_ends_before_the_screen_opens),
        cmocka_unit_test(the_console_takes_an_empty_password_and_lets_another_controller_in),
        cmocka_unit_test(a_user_name_is_asked_for_and_a_wrong_password_is_tried_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
