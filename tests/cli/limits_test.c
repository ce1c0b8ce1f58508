/* Closed standard streams, and a system that has no more descriptors or threads to give. */
#include "support/testing.h"

#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/text.h"
#include "support/mock.h"
#include "support/peers.h"
#include "support/seat.h"

#define SAMPLE TOP_SRCDIR "/tests/capture/version-1.cap"
#define ENTERS_SCREEN "\x1B[?1049h"
#define LEAVES_SCREEN "\x1B[?1049l"

enum {
    AMPLE_DESCRIPTORS = 64,
    NOT_LOADED = 127,
};

static unsigned closed_streams; /* a bit for each descriptor */
static rlim_t descriptor_limit;

static void close_streams(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (closed_streams >> fd & 1)
            close(fd);
    }
}

static void limit_descriptors(void)
{
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){descriptor_limit, descriptor_limit});
}

/* RLIMIT_NPROC would not bind root. */
static void refuse_threads(void)
{
    struct sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_clone, 1, 0),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_clone3, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EAGAIN),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog filter = {COUNT_OF(steps), steps};
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
        prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) != 0)
        _exit(NOT_LOADED);
}

static struct run run_after(program_setup *setup, const char *const *arguments)
{
    struct process process = program_start_after(setup, arguments);
    return program_wait(&process);
}

static void no_result_or_message_reaches_the_projector_or_the_capture(void **state)
{
    (void)state;
    for (closed_streams = 1; closed_streams < 8; closed_streams++) {
        const char *capture = scratch_path("closed.cap");
        struct mock *mock = MOCK({"00vST\r", "00vST2\r", 0});
        bool has_output = !(closed_streams >> STDOUT_FILENO & 1);
        struct run run =
            run_after(close_streams, ARGS("-p", mock_path(mock), "-m", "wl6700u", "--capture",
                                          capture, "get", "power", "power"));
        assert_string_equal(assert_status(run, has_output ? 0 : 1).out,
                            has_output ? "on\non\n" : "");
        if (!has_output && !(closed_streams >> STDERR_FILENO & 1))
            assert_contains(run.err, "cannot write the results");
        const char *heard = mock_stop(mock);
        assert_int_equal(strlen(heard), occurrences(heard, "00vST\r") * strlen("00vST\r"));
        assert_status(RUN("decode", capture), 0);
    }
}

static void nothing_takes_the_number_of_a_closed_stream(void **state)
{
    (void)state;
    struct pty projector = pty_make();
    uint16_t port = 0;
    char address[64];
    int listener = loopback_bind(&port);
    assert_int_equal(listen(listener, 1), 0);
    text_format(address, sizeof address, "tcp://127.0.0.1:%u", port);
    closed_streams = 7;
    struct process tap = program_start_after(
        close_streams, ARGS("tap", "--plain", "-m", "raw", "-p", address, "--from", projector.path,
                            "--capture", scratch_path("tap.cap")));
    assert_true(peer_is_ready(listener, POLLIN, TEST_TIMEOUT));
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        char link[64];
        char target[256] = "";
        text_format(link, sizeof link, "/proc/%ld/fd/%d", (long)tap.pid, fd);
        assert_true(readlink(link, target, sizeof target - 1) > 0);
        assert_string_equal(target, "/dev/null");
    }
    assert_status(program_signal(&tap, SIGTERM), 1);
    close(listener);
    close(projector.master);
}

static void a_closed_stream_is_an_error_where_it_is_needed(void **state)
{
    (void)state;
    closed_streams = 1 << STDOUT_FILENO;
    const char *const *const printers[] = {ARGS("--version"), ARGS("--help"), ARGS("models"),
                                           ARGS("decode", SAMPLE), ARGS("--demo", "status")};
    for (size_t i = 0; i < COUNT_OF(printers); i++)
        assert_contains(assert_status(run_after(close_streams, printers[i]), 1).err,
                        "cannot write the results");
    assert_contains(assert_status(run_after(close_streams, ARGS("--demo")), 2).err, "a terminal");
    closed_streams = 1 << STDIN_FILENO;
    assert_contains(assert_status(run_after(close_streams, ARGS("decode", "-")), 2).err,
                    "cannot read standard input");
    assert_contains(
        assert_status(run_after(close_streams, ARGS("--demo", "set", "password=-")), 2).err,
        "no value was given");
}

static void assert_names_the_limit(struct run run, const char *messages)
{
    bool is_documented = (run.status >= 1 && run.status <= 3) ||
                         (run.status == NOT_LOADED && strstr(messages, "loading shared libraries"));
    if (!is_documented || (run.status != NOT_LOADED && !strstr(messages, "Too many open files")))
        fail_msg("status %d with %d descriptors:\n%s", run.status, (int)descriptor_limit, messages);
}

static void a_command_works_or_names_the_lack_of_descriptors(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"00vST\r", "00vST2\r", 0});
    const char *capture = scratch_path("limited.cap");
    const char *const *const calls[] = {
        ARGS("models"),
        ARGS("decode", SAMPLE),
        ARGS("decode", "--bytes", "00!\\r"),
        ARGS("--demo", "--capture", capture, "get", "power"),
        ARGS("--demo", "-m", "pjlink", "get", "power"),
        ARGS("--demo", "detect"),
        ARGS("-p", mock_path(mock), "-m", "wl6700u", "get", "power"),
    };
    for (size_t i = 0; i < COUNT_OF(calls); i++) {
        size_t lines = occurrences(assert_status(program_run(calls[i], ""), 0).out, "\n");
        struct run run;
        for (descriptor_limit = 3; (run = run_after(limit_descriptors, calls[i])).status != 0;) {
            assert_names_the_limit(run, run.err);
            assert_true(++descriptor_limit < AMPLE_DESCRIPTORS);
        }
        assert_int_equal(occurrences(run.out, "\n"), lines);
    }
    mock_stop(mock);
}

/* Quits it once it shows `sign`, unless it ends by itself. */
static struct run run_screen(program_setup *setup, const char *const *call, const char *sign)
{
    struct seat seat = seat_start_after(setup, call);
    if (seat_shows(&seat, sign))
        kill(seat.pid, SIGTERM);
    struct run run = seat_finish(&seat);
    assert_true(seat.was_left_echoing);
    assert_true(occurrences(run.out, ENTERS_SCREEN) <= occurrences(run.out, LEAVES_SCREEN));
    /* A message that was printed on the screen has gone with it. */
    for (const char *rest; (rest = strstr(run.out, LEAVES_SCREEN));)
        run.out = rest + 1;
    return run;
}

static void the_screen_opens_or_names_the_lack_of_descriptors(void **state)
{
    (void)state;
    const struct {
        const char *const *call;
        const char *sign;
    } cases[] = {
        {ARGS((PROGRAM), "--demo"), "F10"},
        {ARGS((PROGRAM), "--demo", "tap", "--from", "pty"), "F10"},
        {ARGS((PROGRAM), "replay", SAMPLE), "F10"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        for (descriptor_limit = 3;; descriptor_limit++) {
            struct run run = run_screen(limit_descriptors, cases[i].call, cases[i].sign);
            if (run.status == 128 + SIGTERM)
                break;
            assert_names_the_limit(run, run.out);
            assert_true(descriptor_limit < AMPLE_DESCRIPTORS);
        }
    }
}

static void a_console_that_runs_out_later_gives_the_terminal_back(void **state)
{
    (void)state;
    struct seat seat = seat_start(ARGS((PROGRAM), "--demo"), false);
    seat_await(&seat, "link ok");
    assert_int_equal(prlimit(seat.pid, RLIMIT_NOFILE, &(struct rlimit){8, 8}, NULL), 0);
    seat_type(&seat, ":status\r");
    const char *out = assert_status(seat_finish(&seat), 3).out;
    assert_true(seat.was_left_echoing);
    assert_contains(out, LEAVES_SCREEN);
    assert_contains(strstr(out, LEAVES_SCREEN), "Too many open files");
}

static void the_lack_of_a_thread_is_named(void **state)
{
    (void)state;
    struct pty port = pty_make();
    const char *const *const calls[] = {ARGS("--demo", "status"), ARGS("sim"),
                                        ARGS("-p", port.path, "-m", "wl6700u", "audit")};
    for (size_t i = 0; i < COUNT_OF(calls); i++)
        assert_contains(assert_status(run_after(refuse_threads, calls[i]), 3).err,
                        "cannot start a thread");
    /* Detection starts its thread when the screen is open. */
    struct run run = run_screen(refuse_threads, ARGS((PROGRAM), port.path), "F10");
    assert_contains(assert_status(run, 3).out, "cannot start a thread");
    close(port.master);
}

int main(void)
{
    /* The leak check at exit needs descriptors and a thread itself. */
    setenv("LSAN_OPTIONS", "detect_leaks=0", 1);
    setenv("TERM", "xterm", 1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_result_or_message_reaches_the_projector_or_the_capture),
        cmocka_unit_test(nothing_takes_the_number_of_a_closed_stream),
        cmocka_unit_test(a_closed_stream_is_an_error_where_it_is_needed),
        cmocka_unit_test(a_command_works_or_names_the_lack_of_descriptors),
        cmocka_unit_test(the_screen_opens_or_names_the_lack_of_descriptors),
        cmocka_unit_test(a_console_that_runs_out_later_gives_the_terminal_back),
        cmocka_unit_test(the_lack_of_a_thread_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
