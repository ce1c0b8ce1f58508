/* What goes wrong with a link, and bridges, as the command line tells of them. */
#include "support/testing.h"

#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "support/peers.h"
#include "support/seat.h"
#include "support/ser2net.h"
#include "support/stand_in.h"

static struct ser2net bridge;

static int stop_bridge(void **state)
{
    (void)state;
    ser2net_stop(&bridge);
    return 0;
}

/* Both with a model and without. */
static void assert_told(const char *port, const char *problem, const char *words)
{
    assert_contains(assert_status(RUN("-p", port, "-m", "WL6700U", "get", "power"), 3).err, words);
    json_t *failure = run_json(assert_status(RUN("-p", port, "detect", "--json"), 3));
    assert_string_equal(json_string_value(json_object_get(failure, "problem")), problem);
    assert_contains(json_string_value(json_object_get(failure, "advice")), words);
}

static void a_missing_port_is_named(void **state)
{
    (void)state;
    assert_told(scratch_path("ttyUSB9"), "missing", "does not exist");
}

static void a_busy_port_names_its_holder(void **state)
{
    (void)state;
    struct pty pty = pty_make();
    struct process holder = program_start(ARGS("sim", "--listen", pty.path), "");
    char pid[32];
    text_format(pid, sizeof pid, "%ld", (long)holder.pid);
    program_address(&holder);
    assert_told(pty.path, "busy", pid);
    assert_contains(RUN("-p", pty.path, "status").err, "by projcon");
    program_signal(&holder, SIGTERM);
    close(pty.master);
}

static void a_forbidden_port_names_its_group(void **state)
{
    (void)state;
    struct pty pty = pty_make();
    assert_int_equal(chmod(pty.path, 0), 0);
    struct seat seat = seat_start(ARGS((PROGRAM), "-p", pty.path, "status"), true);
    struct run run = assert_status(seat_finish(&seat), 3);
    assert_contains(run.out, "(denied): no permission");
    assert_contains(run.out, "group");
    close(pty.master);
}

static void a_closed_tcp_port_is_named(void **state)
{
    (void)state;
    uint16_t port = 0;
    char address[64];
    int closed = loopback_bind(&port);
    text_format(address, sizeof address, "tcp://127.0.0.1:%u", port);
    assert_told(address, "refused", "refused the connection");
    close(closed);
}

static void a_silent_line_gets_advice_on_every_model(void **state)
{
    (void)state;
    static const char *const cases[][2] = {{"WL6700U", "crossover"},
                                           {"XL6600U", "crossover"},
                                           {"WL2500", "eco standby"},
                                           {"tilde", "crossover"},
                                           {"pjlink", "one connection"}};
    struct process reads[COUNT_OF(cases)];
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        reads[i] = program_start(
            ARGS("--demo", "--fault", "silence", "-m", cases[i][0], "get", "power"), "");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct run run = assert_status(program_wait(&reads[i]), 3);
        assert_string_equal(run.out, "");
        assert_contains(run.err, cases[i][1]);
    }
}

static void a_peer_that_closes_is_no_error_and_gets_each_key_once(void **state)
{
    (void)state;
    struct stand_in *unit = STAND_IN(RULES({"00vST\r", "00vST2\r", 0}, {"00r54\r", "00r54\r", 0}),
                                     .host = "127.0.0.1", .habit = CLOSES_AFTER_ONE);
    struct run run = RUN("-p", stand_in_port(unit), "-m", "WL6700U", "press", "menu", "menu");
    assert_string_equal(assert_status(run, 0).err, "");
    assert_int_equal(occurrences(stand_in_stop(unit), "00r54\r"), 2);
}

static void a_peer_that_closes_when_idle_is_called_again(void **state)
{
    (void)state;
    struct stand_in *unit =
        STAND_IN(RULES({"%1POWR 1\r", "%1POWR=OK\r", 0}, {"%1POWR ?\r", "%1POWR=0\r", 3},
                       {"%1POWR ?\r", "%1POWR=1\r", 0}),
                 .host = "127.0.0.1", .greeting = "PJLINK 0\r", .habit = CLOSES_WHEN_IDLE);
    struct run run = RUN("-p", stand_in_port(unit), "-m", "pjlink", "set", "power=on");
    assert_lacks(assert_status(run, 0).err, "projcon:");
    assert_true(occurrences(stand_in_stop(unit), "|") > 1);
}

static void visit_through_ser2net(const char *model, unsigned baud, bool speaks_telnet)
{
    char address[64];
    struct process sim = program_start(ARGS("sim", "-m", model, "--state", "on"), "");
    bridge = ser2net_start(program_address(&sim), baud, speaks_telnet);
    text_format(address, sizeof address, "%s://127.0.0.1:%u", speaks_telnet ? "telnet" : "tcp",
                bridge.port);
    struct run run = assert_status(RUN("-p", address, "set", "brightness=12"), 0);
    assert_string_equal(run.out, "brightness 12: confirmed\n");
    assert_contains(run.err, model);
    text_format(address, sizeof address, "tcp://127.0.0.1:%u", bridge.port);
    if (speaks_telnet) {
        assert_contains(RUN("-p", address, "-m", model, "get", "power").err, "use telnet://");
        assert_contains(assert_status(RUN("-p", address, "detect"), 3).err, "use telnet://");
    }
    ser2net_stop(&bridge);
    program_signal(&sim, SIGTERM);
}

static void tcp_reaches_a_projector_behind_ser2net(void **state)
{
    (void)state;
    visit_through_ser2net("sanyo-plc-wl2500", 19200, false);
}

static void telnet_does_too_and_tcp_says_to_use_it(void **state)
{
    (void)state;
    visit_through_ser2net("mitsubishi-xl6600u", 9600, true);
}

static void the_simulator_lists_its_faults(void **state)
{
    (void)state;
    json_t *faults = run_json(assert_status(RUN("sim", "--fault", "list", "--json"), 0));
    assert_json(json_object_get(json_array_get(faults, 0), "name"), "\"pieces\"");
    assert_contains(assert_status(RUN("sim", "-m", "WL6700U", "--fault", "list"), 0).out,
                    "lamp-expiring");
    struct process sim =
        program_start(ARGS("sim", "--json", "--listen", "tcp://:0", "--fault", "telnet"), "");
    program_address(&sim);
    json_t *started = run_json(assert_status(program_signal(&sim, SIGTERM), 0));
    assert_contains(json_string_value(json_object_get(started, "address")), "tcp://127.0.0.1:");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_missing_port_is_named),
        cmocka_unit_test(a_busy_port_names_its_holder),
        cmocka_unit_test(a_forbidden_port_names_its_group),
        cmocka_unit_test(a_closed_tcp_port_is_named),
        cmocka_unit_test(a_silent_line_gets_advice_on_every_model),
        cmocka_unit_test(a_peer_that_closes_is_no_error_and_gets_each_key_once),
        cmocka_unit_test(a_peer_that_closes_when_idle_is_called_again),
        cmocka_unit_test_teardown(tcp_reaches_a_projector_behind_ser2net, stop_bridge),
        cmocka_unit_test_teardown(telnet_does_too_and_tcp_says_to_use_it, stop_bridge),
        cmocka_unit_test(the_simulator_lists_its_faults),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
