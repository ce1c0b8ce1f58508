/* The simulator's thread, on a pseudo-terminal and on loopback. */
#include "sim/server.h"

#include <fcntl.h>
#include <termios.h>
#include <unistd.h>

#include "model/models.h"
#include "support/link_probe.h"

static struct sim_server *serve(const struct model *model, const char *side, const char *password,
                                const char *fault)
{
    struct error error;
    struct sim_options options = {
        .link = probe_config(model->login, password),
        .state = "on",
        .speed = 1,
        .faults = &fault,
        .fault_count = fault != NULL,
    };
    options.link.line = model->line;
    assert_true(address_parse_side(&options.link.address, side, &error));
    assert_true(sim_options_check(&options, model, &error));
    struct sim_server *server = sim_server_start(model, &options, &error);
    if (!server)
        fail_msg("%s", error.message);
    return server;
}

static void set_speed(int fd, speed_t speed)
{
    struct termios settings;
    assert_int_equal(tcgetattr(fd, &settings), 0);
    cfsetspeed(&settings, speed);
    assert_int_equal(tcsetattr(fd, TCSANOW, &settings), 0);
}

static void a_peer_at_the_wrong_speed_gets_garbage_and_changes_nothing(void **state)
{
    (void)state;
    struct sim_server *server = serve(SANYO, "pty", NULL, NULL);
    int fd = open(sim_server_address(server)->name, O_RDWR | O_NOCTTY | O_CLOEXEC);
    peer_send(fd, BYTES("CR0\r"));
    peer_expect(fd, BYTES("00\r"));
    set_speed(fd, B9600);
    peer_send(fd, BYTES("C01\r"));
    peer_expect(fd, BYTES("\xF8\x80\xE6\x98"));
    set_speed(fd, B19200);
    peer_send(fd, BYTES("CR0\r"));
    peer_expect(fd, BYTES("00\r"));
    close(fd);
    sim_server_stop(server);
}

static void the_projector_outlives_each_connection(void **state)
{
    (void)state;
    struct sim_server *server = serve(PJLINK, "tcp://:0", NULL, "close-each");
    static const char *const steps[][2] = {{"%1INPT 32\r", "%1INPT=OK\r"},
                                           {"%1INPT ?\r", "%1INPT=32\r"}};
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        int fd = loopback_connect(sim_server_address(server)->port);
        peer_expect(fd, BYTES("PJLINK 0\r"));
        peer_send(fd, span_of(steps[i][0]));
        peer_expect(fd, span_of(steps[i][1]));
        peer_expect_end(fd);
        close(fd);
    }
    sim_server_stop(server);
}

static void logs_in(const struct model *model, const char *request, const char *reply)
{
    struct sim_server *server = serve(model, "tcp://:0", "1234", NULL);
    const char *address = ADDRESS_TEXT(sim_server_address(server));
    struct probe probe = {0};
    probe_open(&probe, address, model->login, "1234");
    probe_expect(&probe, "U");
    assert_true(link_write(probe.link, span_of(request)));
    probe_expect_data(&probe, span_of(reply));
    probe_close(&probe);
    sim_server_stop(server);
}

static void it_can_demand_each_login(void **state)
{
    (void)state;
    logs_in(PJLINK, "%1POWR ?\r", "%1POWR=1\r");
    logs_in(WL6700U, "00vP\r", "00vP1\r");
    logs_in(SANYO, "CR0\r", "00\r");
}

static void a_port_that_is_taken_is_an_error(void **state)
{
    (void)state;
    struct sim_server *server = serve(TILDE, "tcp://:0", NULL, NULL);
    struct sim_options options = {.link.address = *sim_server_address(server)};
    struct error error;
    assert_null(sim_server_start(TILDE, &options, &error));
    assert_contains(error.message, "cannot listen");
    sim_server_stop(server);
}

static void a_peer_that_never_logs_in_is_dropped_as_idle(void **state)
{
    (void)state;
    struct sim_server *server = serve(SANYO, "tcp://:0", "1234", "idle-close");
    int fd = loopback_connect(sim_server_address(server)->port);
    peer_expect(fd, BYTES("PASSWORD:"));
    peer_expect_end(fd);
    close(fd);
    sim_server_stop(server);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_peer_at_the_wrong_speed_gets_garbage_and_changes_nothing),
        cmocka_unit_test(the_projector_outlives_each_connection),
        cmocka_unit_test(it_can_demand_each_login),
        cmocka_unit_test(a_port_that_is_taken_is_an_error),
        cmocka_unit_test(a_peer_that_never_logs_in_is_dropped_as_idle),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
