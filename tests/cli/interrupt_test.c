/* Ctrl-C, Ctrl-Z and signals, at a real terminal. */
#include "support/testing.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/mock.h"
#include "support/peers.h"
#include "support/seat.h"

#define CTRL_C "\x03"
#define CTRL_Z "\x1A"
#define ASKS_PASSWORD (PROGRAM), "--demo", "--state", "locked", "set", "password=-"
#define HEADER "# projcon capture\n# format: 1\n# model: mitsubishi-wl6700u\n"

enum {
    BY_SIGINT = 128 + SIGINT
};

static const char *big_capture(void)
{
    struct buffer text = {0};
    buffer_add_text(&text, HEADER);
    for (int i = 0; i < 20000; i++)
        buffer_printf(&text,
                      "2026-01-31T14:02:11.%06dZ > 00vST\\r\n"
                      "2026-01-31T14:02:11.%06dZ < 00vST2\\r\n",
                      2 * i, 2 * i + 1);
    const char *path = scratch_file("big.cap", buffer_span(&text));
    buffer_free(&text);
    return path;
}

static void ctrl_c_ends_a_shells_loop(void **state)
{
    (void)state;
    struct pty a = pty_make();
    int a_slave = open(a.path, O_RDWR | O_NOCTTY | O_CLOEXEC);
    const struct mock_rule is_on = {"00vST\r", "00vST2\r", 0};
    struct mock *b = MOCK(is_on);
    struct mock *c = MOCK(is_on);
    struct seat seat =
        seat_start(ARGS("bash", "-c", "for p; do \"$0\" -p \"$p\" -m wl6700u set power=off; done",
                        (PROGRAM), a.path, mock_path(b), mock_path(c)),
                   false);
    peer_expect(a.master, BYTES("00"));
    seat_type(&seat, CTRL_C);
    /* Had it gone on, the loop would wait for B to switch off. */
    usec deadline = clock_now() + TEST_TIMEOUT;
    while (!process_has_ended(seat.pid) && clock_now() < deadline)
        poll(NULL, 0, 5);
    assert_string_equal(mock_stop(b), "");
    assert_string_equal(mock_stop(c), "");
    assert_contains(assert_status(seat_finish(&seat), BY_SIGINT).out, "cancelled");
    close(a_slave);
    close(a.master);
}

static void only_a_typed_interrupt_ends_a_command_by_the_signal(void **state)
{
    (void)state;
    struct pty silent = pty_make();
    const char *old = scratch_file("old.ini", BYTES("old\n"));
    const struct {
        const char *const *call;
        const char *sign; /* that it has reached the place where it waits */
        int status;
    } cases[] = {
        {ARGS((PROGRAM), "-p", silent.path, "-m", "wl6700u", "status"), "", 3},
        {ARGS((PROGRAM), "-p", silent.path, "detect"), "Detecting", 3},
        {ARGS((PROGRAM), "--demo", "snapshot", old), "[y/N]", 3},
        {ARGS(ASKS_PASSWORD), "assword: ", 3},
        {ARGS((PROGRAM), "decode", "-"), "", 3},
        {ARGS((PROGRAM), "decode", big_capture()), "get power", 3},
        {ARGS((PROGRAM), "sim"), "Ctrl-C stops it", 0},
        {ARGS((PROGRAM), "--demo", "tap", "--plain", "--from", "pty"), "connected", 0},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        bool is_typed = i % 2 == 0;
        struct seat seat = seat_start(cases[i / 2].call, false);
        process_await_handler(seat.pid, SIGINT);
        seat_await(&seat, cases[i / 2].sign);
        if (is_typed)
            seat_type(&seat, CTRL_C);
        else
            kill(seat.pid, SIGINT);
        assert_status(seat_finish(&seat), is_typed ? BY_SIGINT : cases[i / 2].status);
        assert_true(seat.was_left_echoing);
    }
    assert_string_equal(file_text(old), "old\n");
    close(silent.master);
}

/* dash, unlike bash, leaves the terminal's modes to the job. */
static void a_password_stays_hidden_after_ctrl_z(void **state)
{
    (void)state;
    setenv("PS1", "ready> ", 1);
    setenv("PROJCON", PROGRAM, 1);
    struct seat seat = seat_start(ARGS("dash", "-i"), false);
    seat_await(&seat, "ready> ");
    seat_type(&seat, "\"$PROJCON\" --demo --state locked set password=-\n");
    seat_await(&seat, "assword: ");
    const char *const ways_back[] = {"fg\n", "bg; sleep 0.2; fg\n"};
    for (size_t i = 0; i < COUNT_OF(ways_back); i++) {
        seat_forget(&seat);
        seat_type(&seat, "99" CTRL_Z);
        seat_await(&seat, "ready> ");
        assert_true(seat_echoes(&seat));
        seat_forget(&seat);
        seat_type(&seat, ways_back[i]);
        seat_await(&seat, "assword: ");
        assert_false(seat_echoes(&seat));
    }
    seat_forget(&seat);
    seat_type(&seat, "1234\n");
    seat_await(&seat, "ready> ");
    seat_type(&seat, "exit\n");
    assert_lacks(assert_status(seat_finish(&seat), 0).out, "1234");
    assert_true(seat.was_left_echoing);
}

static void write_no_core_file(void)
{
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
}

static void any_signal_at_the_prompt_gives_the_echo_back(void **state)
{
    (void)state;
    const struct {
        int number;
        int status;
    } cases[] = {
        {SIGQUIT, 128 + SIGQUIT},
        {SIGUSR1, 128 + SIGUSR1},
        {SIGALRM, 128 + SIGALRM},
        {SIGTERM, 3},
        {SIGHUP, 3},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct seat seat = seat_start_after(write_no_core_file, ARGS(ASKS_PASSWORD));
        seat_await(&seat, "assword: ");
        assert_false(seat_echoes(&seat));
        kill(seat.pid, cases[i].number);
        assert_status(seat_finish(&seat), cases[i].status);
        assert_true(seat.was_left_echoing);
    }
}

static void decode_ends_quietly_when_its_reader_leaves(void **state)
{
    (void)state;
    const char *const *const calls[] = {ARGS("decode", big_capture()),
                                        ARGS("decode", "--json", big_capture())};
    for (size_t i = 0; i < COUNT_OF(calls); i++) {
        int output[2];
        assert_int_equal(pipe2(output, O_CLOEXEC), 0);
        struct process decode = program_start_into(calls[i], output[1]);
        assert_true(peer_is_ready(output[0], POLLIN, TEST_TIMEOUT));
        close(output[0]);
        close(output[1]);
        assert_string_equal(assert_status(program_wait(&decode), 0).err, "");
    }
}

static void stall_both_streams(void)
{
    int stalled[2];
    if (pipe(stalled) != 0 || fcntl(stalled[1], F_SETFL, O_NONBLOCK) != 0)
        abort();
    while (write(stalled[1], "x", 1) == 1)
        continue;
    fcntl(stalled[1], F_SETFL, 0);
    dup2(stalled[1], STDOUT_FILENO);
    dup2(stalled[1], STDERR_FILENO);
}

static void a_signal_ends_a_command_whose_reader_has_stalled(void **state)
{
    (void)state;
    struct process controls = program_start_after(stall_both_streams, ARGS("--demo", "controls"));
    process_await_handler(controls.pid, SIGTERM);
    assert_status(program_signal(&controls, SIGTERM), 3);
}

static void ctrl_c_ends_a_replay_that_is_loading(void **state)
{
    (void)state;
    const char *path = scratch_path("endless.cap");
    assert_int_equal(mkfifo(path, 0600), 0);
    setenv("TERM", "xterm", 1);
    struct seat seat = seat_start(ARGS((PROGRAM), "replay", path), false);
    int writer = open(path, O_WRONLY | O_CLOEXEC);
    peer_send(writer, span_of(file_text(big_capture())));
    seat_type(&seat, CTRL_C);
    assert_status(seat_finish(&seat), BY_SIGINT);
    assert_true(seat.was_left_echoing);
    close(writer);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ctrl_c_ends_a_shells_loop),
        cmocka_unit_test(only_a_typed_interrupt_ends_a_command_by_the_signal),
        cmocka_unit_test(a_password_stays_hidden_after_ctrl_z),
        cmocka_unit_test(any_signal_at_the_prompt_gives_the_echo_back),
        cmocka_unit_test(decode_ends_quietly_when_its_reader_leaves),
        cmocka_unit_test(a_signal_ends_a_command_whose_reader_has_stalled),
        cmocka_unit_test(ctrl_c_ends_a_replay_that_is_loading),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
