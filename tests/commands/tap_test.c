/* The tap, with both of its sides played by hand. */
#include "support/testing.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/text.h"
#include "support/peers.h"
#include "support/program.h"

#define DIGEST "5d8409bc1c3fa39749434aa3a5c38682"

struct rig {
    struct process tap;
    const char *capture;
    int listener; /* the projector's, or -1 */
    int projector;
    int control;
};

static void start_tap(struct rig *rig, const char *model, const char *port, const char *from,
                      const char *timeout)
{
    rig->capture = scratch_path("tap.cap");
    unlink(rig->capture);
    rig->tap = program_start(ARGS("tap", "--plain", "-m", model, "-p", port, "--from", from,
                                  "--timeout", timeout, "--capture", rig->capture),
                             "");
}

static struct rig serial_rig(const char *model, const char *timeout)
{
    struct pty pty = pty_make();
    struct rig rig = {.listener = -1, .projector = pty.master};
    start_tap(&rig, model, pty.path, "pty", timeout);
    rig.control = open(program_address(&rig.tap), O_RDWR | O_NOCTTY | O_CLOEXEC);
    assert_true(rig.control >= 0);
    program_await(&rig.tap, "connected");
    return rig;
}

static void connect_control(struct rig *rig)
{
    const char *port = strrchr(program_address(&rig->tap), ':') + 1;
    rig->control = loopback_connect((uint16_t)strtol(port, NULL, 10));
}

static void accept_tap(struct rig *rig)
{
    assert_true(peer_is_ready(rig->listener, POLLIN, TEST_TIMEOUT));
    rig->projector = accept(rig->listener, NULL, NULL);
}

static struct rig network_rig(const char *model)
{
    uint16_t port = 0;
    char address[64];
    struct rig rig = {.listener = loopback_bind(&port)};
    assert_int_equal(listen(rig.listener, 4), 0);
    text_format(address, sizeof address, "tcp://127.0.0.1:%u", port);
    start_tap(&rig, model, address, "tcp://:0", "60000");
    connect_control(&rig);
    accept_tap(&rig);
    return rig;
}

static const char *stop(const struct rig *rig)
{
    const char *out = assert_status(program_signal(&rig->tap, SIGTERM), 0).out;
    close(rig->control);
    close(rig->projector);
    if (rig->listener >= 0)
        close(rig->listener);
    return out;
}

static void pass(int from, int to, struct span bytes)
{
    peer_send(from, bytes);
    peer_expect(to, bytes);
}

/* Each turn starts with > or <. */
static void play(const struct rig *rig, const char *const *turns)
{
    for (; *turns; turns++) {
        bool is_request = **turns == '>';
        pass(is_request ? rig->control : rig->projector, is_request ? rig->projector : rig->control,
             span_of(*turns + 1));
    }
}

static void every_byte_passes_at_once_and_none_is_added(void **state)
{
    (void)state;
    struct rig rigs[] = {serial_rig("wl6700u", "60000"), network_rig("plc-wl2500")};
    for (struct rig *rig = rigs; rig < rigs + COUNT_OF(rigs); rig++) {
        for (unsigned byte = 0; byte <= UINT8_MAX; byte++) {
            pass(rig->control, rig->projector, (struct span){&(uint8_t){(uint8_t)byte}, 1});
            pass(rig->projector, rig->control, (struct span){&(uint8_t){(uint8_t)~byte}, 1});
        }
        play(rig, ARGS("<PASSWORD:", ">end", "<end"));
        stop(rig);
    }
}

static void each_warning_is_the_same_live_and_decoded(void **state)
{
    (void)state;
    /* A gap that no load on this machine can stretch the test beyond. */
    const char *slow = scratch_file("slow.ini", BYTES("[model]\nformat = 1\nname = Slow\n"
                                                      "extends = sanyo-plc-wl2500\n"
                                                      "[timing]\ngap = 60 s\n"));
    const struct {
        const char *model;
        const char *timeout;
        const char *const *turns;
        const char *warning;
    } cases[] = {
        {"wl6700u", "60000", ARGS(">00vSX\r"), "unknown command; the nearest is '00vS"},
        {"wl6700u", "60000", ARGS(">00QQ+99\r"), "value out of range: brightness takes -30 to 30"},
        {"wl6700u", "60000", ARGS(">00QQ5\r"), "brightness 5 is sent as '+05'"},
        {"wl6700u", "60000", ARGS(">00!\n"), "wrong terminator: ends in LF, needs CR"},
        {"wl6700u", "60000", ARGS(">00!\r\n"), "wrong terminator: ends in CR LF, needs CR"},
        {"wl6700u", "60000", ARGS(">00!"), "no terminator, needs CR"},
        {"wl6700u", "60000", ARGS(">00!<CR>"), "the letters <CR> are on the wire"},
        {"wl6700u", "60000", ARGS(">01!\r"), "wrong address '01'"},
        {"wl6700u", "60000", ARGS(">vST\r"), "missing address"},
        {"plc-wl2500", "60000", ARGS(">c00\r"), "wrong letter case: the command is 'C00'"},
        {"wl6700u", "60000", ARGS(">00vST\r00vI\r"), "sent before the reply to the last request"},
        {slow, "60000", ARGS(">CR0\r", "<00\r", ">CR1\r"), " ms, needs 60000 ms"},
        {"wl6700u", "60000", ARGS(">00vST\r", "<00vST0\r", ">00_r1\r"),
         "will not work now: the projector is in standby"},
        {"wl6700u", "60000", ARGS(">00vP\r", "<00vP0\r", ">00_r1\r"), "is in standby or cooling"},
        {"wl6700u", "60000", ARGS(">00MUTE1\r", "<00MUTE1\r", ">00_r1\r"), "now: av-mute is on"},
        {"tilde", "60000", ARGS(">~PF\r", ">~SH\r"), "is in standby or cooling"},
        {"wl6700u", "60000", ARGS(">C00\r"), "another make's command: 'set power on' for sanyo"},
        {"wl6700u", "60000", ARGS(">~PN\r"), "another make's command: 'set power on' for tilde"},
        {"plc-wl2500", "60000", ARGS(">00!\r\n"), "'set power on' for mitsubishi"},
        {"tilde", "60000", ARGS(">%1POWR ?\r"), "another make's command: 'get power' for pjlink"},
        {"xl6600u", "60000", ARGS(">00SPLT1\r"),
         "another model's command: 'set split on' for mitsubishi-wl6700u"},
        {"wl6700u", "20", ARGS(">00vST\r"), "no reply in "},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig rig = serial_rig(cases[i].model, cases[i].timeout);
        play(&rig, cases[i].turns);
        bool needs_time = strstr(cases[i].warning, "no reply") != NULL;
        if (needs_time)
            program_await(&rig.tap, cases[i].warning);
        const char *live = stop(&rig);
        assert_contains(live, cases[i].warning);
        assert_contains(assert_status(RUN("decode", rig.capture), 0).out, strchr(live, '\n'));
    }
}

static void a_login_passes_but_is_not_recorded(void **state)
{
    (void)state;
    struct rig rig = network_rig("pjlink");
    const char *const *turns = ARGS("<PJLINK 1 498e4a67\r", ">" DIGEST "%1POWR ?\r", "<%1POWR=1\r");
    play(&rig, turns);
    /* The login ends with the projector's connection, so the control system must see that end. */
    close(rig.projector);
    peer_expect_end(rig.control);
    close(rig.control);
    connect_control(&rig);
    accept_tap(&rig);
    play(&rig, turns);
    const char *const texts[] = {stop(&rig), file_text(rig.capture),
                                 RUN("decode", rig.capture).out};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        assert_contains(texts[i], "power on");
        assert_lacks(texts[i], "5d84");
        assert_lacks(texts[i], "35 64 38");
    }
}

static void either_side_may_leave_and_come_back(void **state)
{
    (void)state;
    struct rig rig = network_rig("wl6700u");
    close(rig.projector);
    accept_tap(&rig);
    play(&rig, ARGS(">00vST\r", "<00vST2\r"));
    close(rig.control);
    peer_expect_end(rig.projector);
    close(rig.projector);

    /* One that does not stay for the reply. */
    connect_control(&rig);
    peer_send(rig.control, BYTES("00r54\r"));
    shutdown(rig.control, SHUT_WR);
    accept_tap(&rig);
    peer_expect(rig.projector, BYTES("00r54\r"));
    stop(&rig);
}

static void a_request_to_a_missing_projector_is_not_kept(void **state)
{
    (void)state;
    const char *port = scratch_path("adapter");
    struct pty pty = pty_make();
    struct rig rig = {.listener = -1, .projector = pty.master};
    start_tap(&rig, "wl6700u", port, "tcp://:0", "60000");
    program_await(&rig.tap, port);
    connect_control(&rig);
    peer_send(rig.control, BYTES("00!\r"));
    program_await(&rig.tap, "not forwarded");
    assert_int_equal(symlink(pty.path, port), 0);
    program_await(&rig.tap, "- connected");
    play(&rig, ARGS(">00vST\r", "<00vST0\r"));
    assert_contains(stop(&rig), "set power on");
}

static void a_killed_tap_has_captured_what_it_showed(void **state)
{
    (void)state;
    struct rig rig = serial_rig("wl6700u", "60000");
    play(&rig, ARGS(">00PASS4321\r", "<00PASS43211\r", ">00vST\r", "<00vST2\r"));
    program_await(&rig.tap, "power on");
    program_signal(&rig.tap, SIGKILL);
    assert_contains(RUN("decode", rig.capture).out, "power on");
    assert_contains(file_text(rig.capture), "> 00PASS****\\r");
    assert_lacks(file_text(rig.capture), "PASS4");
    assert_lacks(file_text(rig.capture), "model-file");
    close(rig.control);
    close(rig.projector);
}

static void a_stalled_reader_holds_up_neither_frames_nor_the_end(void **state)
{
    (void)state;
    enum {
        FRAMES_TO_FILL_A_PIPE = 1500
    };
    int output[2];
    uint16_t port = 0;
    char address[64];
    struct pty control = pty_make();
    struct rig rig = {.listener = loopback_bind(&port), .control = control.master};
    assert_int_equal(pipe(output), 0);
    assert_int_equal(listen(rig.listener, 1), 0);
    text_format(address, sizeof address, "tcp://127.0.0.1:%u", port);
    rig.tap = program_start_into(
        ARGS("tap", "--plain", "-m", "tilde", "-p", address, "--from", control.path), output[1]);
    accept_tap(&rig);
    pass(rig.projector, rig.control, BYTES("P\r"));
    for (int i = 0; i < FRAMES_TO_FILL_A_PIPE; i++)
        play(&rig, ARGS(">~qP\r", "<On\r"));
    stop(&rig);
    close(output[0]);
    close(output[1]);
}

static void json_is_one_document(void **state)
{
    (void)state;
    struct process tap =
        program_start(ARGS("tap", "--plain", "--json", "--demo", "--from", "pty"), "");
    program_await(&tap, "connected");
    json_t *document = run_json(assert_status(program_signal(&tap, SIGINT), 0));
    assert_contains(json_string_value(json_object_get(document, "address")), "/dev/");
    assert_true(json_array_size(json_object_get(document, "frames")) > 0);
}

static void a_wrong_call_is_explained(void **state)
{
    (void)state;
    const char *port = scratch_path("no-port");
    const struct {
        const char *const *arguments;
        const char *message;
    } cases[] = {
        {ARGS("tap", "--plain", "-p", port, "--from", "pty"), "give -m MODEL, or -m raw"},
        {ARGS("tap", "--plain", "--demo", "--from", "pty", "--read-only"), "cannot be --read-only"},
        {ARGS("tap", "--plain", "--demo"), "needs --from"},
        {ARGS("tap", "--plain", "-m", "raw", "-p", port, "--from", port), "a tap needs two"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(assert_status(program_run(cases[i].arguments, ""), 2).err,
                        cases[i].message);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_byte_passes_at_once_and_none_is_added),
        cmocka_unit_test(each_warning_is_the_same_live_and_decoded),
        cmocka_unit_test(a_login_passes_but_is_not_recorded),
        cmocka_unit_test(either_side_may_leave_and_come_back),
        cmocka_unit_test(a_request_to_a_missing_projector_is_not_kept),
        cmocka_unit_test(a_killed_tap_has_captured_what_it_showed),
        cmocka_unit_test(a_stalled_reader_holds_up_neither_frames_nor_the_end),
        cmocka_unit_test(json_is_one_document),
        cmocka_unit_test(a_wrong_call_is_explained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
