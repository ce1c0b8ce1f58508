/* Bytes with a parity error, through the real program.
 *
 * A pseudo-terminal has no parity errors. So the test turns the kernel's marking off behind the
 * program's back, and sends the marks itself: FF 00 before a bad byte, and FF FF for FF. */
#include "support/link_probe.h"

#include <signal.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "support/program.h"

#define BAD "\xff\x00"
#define WITH_PARITY "--line", "8E1"

static void take_over_marking(int master)
{
    struct termios settings;
    assert_int_equal(tcgetattr(master, &settings), 0);
    settings.c_iflag &= ~(tcflag_t)PARMRK;
    assert_int_equal(tcsetattr(master, TCSANOW, &settings), 0);
}

/* A Mitsubishi that gives its first `bad_count` answers with a parity error. */
static struct run serve(const struct pty *pty, const char *const *arguments, unsigned bad_count)
{
    struct process process = program_start(arguments, "");
    struct buffer request = {0};
    uint8_t byte = 0;
    while (peer_is_ready(pty->master, POLLIN, TEST_TIMEOUT) && read(pty->master, &byte, 1) == 1) {
        buffer_add_byte(&request, byte);
        if (byte != '\r')
            continue;
        const char *text = buffer_text(&request);
        const char *reply = strcmp(text, "00vST\r") == 0    ? "00vST2\r"
                            : strcmp(text, "00vP\r") == 0   ? "00vP1\r"
                            : strcmp(text, "00vMDL\r") == 0 ? "00vMDLWL6700U\r"
                                                            : "";
        take_over_marking(pty->master);
        if (*reply && bad_count > 0) {
            peer_send(pty->master, BYTES(BAD));
            bad_count--;
        }
        peer_send(pty->master, span_of(reply));
        buffer_clear(&request);
    }
    buffer_free(&request);
    close(pty->master);
    return program_wait(&process);
}

#define SERVE(bad_count, ...) \
    serve(&pty, (pty = pty_make(), ARGS("-p", pty.path, WITH_PARITY, __VA_ARGS__)), bad_count)

static void a_command_takes_no_value_from_a_damaged_reply(void **state)
{
    (void)state;
    struct pty pty;
    const char *capture = scratch_path("get.cap");
    struct run run = SERVE(100, "-m", "WL6700U", "--capture", capture, "get", "power");
    assert_int_not_equal(run.status, 0);
    assert_string_equal(run.out, "");
    assert_contains(file_text(capture), "< 00vST2\\r");
    assert_contains(file_text(capture), "parity error");

    run = assert_status(RUN("decode", capture), 0);
    assert_contains(run.out, "parity error");
    assert_lacks(run.out, "power on");

    run = assert_status(SERVE(1, "-m", "WL6700U", "get", "power"), 0);
    assert_string_equal(run.out, "on\n");
}

static void detection_finds_nothing_in_damaged_replies(void **state)
{
    (void)state;
    struct pty pty;
    json_t *result = run_json(assert_status(SERVE(100, "-b", "9600", "detect", "--json"), 3));
    assert_json(json_object_get(result, "problem"), "\"garbage\"");
    assert_contains(json_string_value(json_object_get(result, "reason")), "parity errors");

    result = run_json(assert_status(SERVE(1, "-b", "9600", "detect", "--json"), 0));
    assert_json(json_object_get(result, "model"), "\"mitsubishi-wl6700u\"");
}

static void the_tap_flags_damaged_bytes_and_forwards_all(void **state)
{
    (void)state;
    struct pty control = pty_make();
    struct pty projector = pty_make();
    struct process tap =
        program_start(ARGS("tap", "--plain", "-m", "WL6700U", WITH_PARITY, "--timeout", "60000",
                           "-p", projector.path, "--from", control.path),
                      "");
    program_await(&tap, "connected");
    take_over_marking(control.master);
    take_over_marking(projector.master);
    peer_send(control.master, BYTES("00" BAD "!\r"));
    peer_expect(projector.master, BYTES("00!\r"));
    peer_send(control.master, BYTES("00vST\r"));
    peer_expect(projector.master, BYTES("00vST\r"));
    peer_send(projector.master, BYTES("00vST" BAD "2\r\xff\xff\r"));
    peer_expect(control.master, BYTES("00vST2\r\xff\r"));
    const char *trace = assert_status(program_signal(&tap, SIGTERM), 0).out;
    assert_contains(trace, "parity error in byte 3");
    assert_contains(trace, "parity error in byte 6");
    assert_lacks(trace, "power on");
    close(control.master);
    close(projector.master);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_command_takes_no_value_from_a_damaged_reply),
        cmocka_unit_test(detection_finds_nothing_in_damaged_replies),
        cmocka_unit_test(the_tap_flags_damaged_bytes_and_forwards_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
