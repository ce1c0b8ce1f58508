/* Detection on a host, and the three logins, through the program. */
#include "support/testing.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "support/peers.h"
#include "support/seat.h"
#include "support/stand_in.h"

#define LOCAL "127.0.0.1"
#define PJLINK_DIGEST "5d8409bc1c3fa39749434aa3a5c38682"
#define MITSUBISHI_DIGEST "cd538bb11c60a1bb6357f8bd44e415e6"
#define ON(unit, ...) RUN("-p", stand_in_port(unit), __VA_ARGS__)

static const struct mock_rule open_pjlink[] = {{"%1POWR ?\r", "%1POWR=0\r", 0}, {0}};
static const struct mock_rule open_mitsubishi[] = {
    {"00vST\r", "00vST0\r", 0}, {"00vMDL\r", "00vMDLXL6600U\r", 0}, {0}};
static const struct mock_rule locked_pjlink[] = {{PJLINK_DIGEST "%1POWR ?\r", "%1POWR=0\r", 0},
                                                 {0}};
static const struct mock_rule locked_mitsubishi[] = {
    {"$AK\r", "$AK12345678\r", 0},
    {MITSUBISHI_DIGEST "00vST\r", "00vST0\r", 0},
    {MITSUBISHI_DIGEST "00vMDL\r", "00vMDLXL6600U\r", 0},
    {0}};
static const struct mock_rule locked_sanyo[] = {
    {"739164\r", "\r\nHello\r\n", 0}, {"CR0\r", "80\r", 0}, {"CR1\r", "1\r", 0}, {0}};

static const struct login {
    const char *model;
    const char *password;
    const char *secret_on_the_wire;
    struct stand_in_plan plan;
} logins[] = {
    {"pjlink",
     "JBMIAProjectorLink",
     PJLINK_DIGEST,
     {locked_pjlink, "PJLINK ERRA\r" HANG_UP, .host = LOCAL, .greeting = "PJLINK 1 498e4a67\r"}},
    {"mitsubishi-xl6600u",
     "admin",
     MITSUBISHI_DIGEST,
     {locked_mitsubishi, "PRV=ERRA\r" HANG_UP, .host = LOCAL}},
    {"sanyo-plc-wl2500",
     "739164",
     "739164",
     {locked_sanyo, "\r\nPASSWORD:", .host = LOCAL, .greeting = "PASSWORD:"}},
};

static char own_host[32];
static char own_address[48];

static int forget_password(void **state)
{
    (void)state;
    return unsetenv("PROJCON_PASSWORD");
}

static void assert_field(struct run run, const char *name, const char *value)
{
    const char *actual = json_string_value(json_object_get(run_json(run), name));
    assert_string_equal(actual ? actual : "absent", value);
}

static void assert_keeps_secrets(const char *text, const struct login *login)
{
    assert_lacks(text, login->password);
    assert_lacks(text, login->secret_on_the_wire);
}

static void each_login_works_from_a_file_and_leaves_no_trace(void **state)
{
    (void)state;
    for (const struct login *login = logins; login < logins + COUNT_OF(logins); login++) {
        const char *capture = scratch_path(login->model);
        const char *file = scratch_file("password", span_of(login->password));
        struct stand_in_plan echoing = login->plan;
        echoing.echoes = true;
        struct stand_in *unit = stand_in_start(&echoing);
        struct run run = assert_status(
            ON(unit, "get", "power", "--password-file", file, "--capture", capture), 0);
        assert_string_equal(run.out, "standby\n");
        assert_contains(run.err, login->model);
        assert_contains(file_text(capture), "********");
        assert_keeps_secrets(file_text(capture), login);
        assert_keeps_secrets(run.err, login);
        assert_contains(stand_in_stop(unit), login->secret_on_the_wire);
    }
}

static void each_login_is_asked_for_unseen(void **state)
{
    (void)state;
    for (const struct login *login = logins; login < logins + COUNT_OF(logins); login++) {
        struct stand_in *unit = stand_in_start(&login->plan);
        const char *port = stand_in_port(unit);
        const char *const *calls[] = {
            ARGS((PROGRAM), "-p", port, "-m", login->model, "get", "power"),
            ARGS((PROGRAM), "-p", port, "get", "power")};
        for (size_t i = 0; i < COUNT_OF(calls); i++) {
            struct seat seat = seat_start(calls[i], false);
            seat_await(&seat, "Network password: ");
            peer_send(seat.terminal, span_of(login->password));
            peer_send(seat.terminal, span_of("\n"));
            struct run run = assert_status(seat_finish(&seat), 0);
            assert_contains(run.out, "standby");
            assert_keeps_secrets(run.out, login);
        }
        stand_in_stop(unit);
    }
}

static size_t count_attempts(const char *heard)
{
    return occurrences(heard, "\r") - occurrences(heard, "$AK\r") -
           occurrences(heard, "PJLINK 2\r");
}

static void a_wrong_password_is_tried_once(void **state)
{
    (void)state;
    setenv("PROJCON_PASSWORD", "not-this-one", 1);
    for (const struct login *login = logins; login < logins + COUNT_OF(logins); login++) {
        const char *const *calls[] = {ARGS("status", "-m", login->model), ARGS("get", "power"),
                                      ARGS("detect", "--json")};
        for (size_t i = 0; i < COUNT_OF(calls); i++) {
            struct stand_in *unit = stand_in_start(&login->plan);
            struct run run = assert_status(ON(unit, calls[i][0], calls[i][1], calls[i][2]), 3);
            assert_contains(*run.out ? run.out : run.err, "the password is wrong");
            assert_lacks(run.err, "not-this-one");
            assert_int_equal(count_attempts(stand_in_stop(unit)), 1);
        }
    }
}

static void the_simulator_demands_each_login(void **state)
{
    (void)state;
    for (const struct login *login = logins; login < logins + COUNT_OF(logins); login++) {
        setenv("PROJCON_PASSWORD", login->password, 1);
        struct process sim =
            program_start(ARGS("sim", "-m", login->model, "--listen", "tcp://:0"), "");
        const char *port = program_address(&sim);
        assert_string_equal(assert_status(RUN("-p", port, "get", "power"), 0).out, "standby\n");
        unsetenv("PROJCON_PASSWORD");
        assert_contains(assert_status(RUN("-p", port, "-m", login->model, "get", "power"), 3).err,
                        "needs a password");
        json_t *found = run_json(assert_status(RUN("-p", port, "detect", "--json"), 0));
        assert_json(json_object_get(found, "needs-password"), "true");
        assert_status(program_signal(&sim, SIGTERM), 0);
    }
}

static void a_host_is_tried_on_the_known_ports(void **state)
{
    (void)state;
    struct run run = assert_status(RUN("-p", own_address, "detect", "--json"), 3);
    assert_field(run, "problem", "refused");
    assert_contains(run.out, "4352");

    struct stand_in *pjlink =
        STAND_IN(open_pjlink, .host = own_host, .port = 4352, .greeting = "PJLINK 0\r");
    assert_string_equal(assert_status(RUN("-p", own_address, "get", "power"), 0).out, "standby\n");

    struct stand_in *richer = STAND_IN(open_mitsubishi, .host = own_host, .port = 63007);
    run = assert_status(RUN("-p", own_address, "detect", "--json"), 0);
    assert_field(run, "model", "mitsubishi-xl6600u");
    assert_field(run, "port", stand_in_port(richer));
    assert_json(json_object_get(run_json(run), "baud"), "null");
    stand_in_stop(richer);
    assert_string_equal(stand_in_stop(pjlink), "||%1POWR ?\r|%1POWR ?\r|");
}

static void a_wrong_password_is_not_taken_to_the_next_port(void **state)
{
    (void)state;
    struct stand_in *units[2];
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        struct stand_in_plan plan = logins[i].plan;
        plan.host = own_host;
        plan.port = i == 0 ? 4352 : 63007;
        units[i] = stand_in_start(&plan);
    }
    setenv("PROJCON_PASSWORD", "not-this-one", 1);
    assert_field(assert_status(RUN("-p", own_address, "detect", "--json"), 3), "problem", "denied");
    assert_int_equal(count_attempts(stand_in_stop(units[0])), 0);
    assert_int_equal(count_attempts(stand_in_stop(units[1])), 1);
}

static void a_password_that_the_unit_does_not_want_is_no_obstacle(void **state)
{
    (void)state;
    struct stand_in *unit = STAND_IN(open_mitsubishi, .host = LOCAL);
    setenv("PROJCON_PASSWORD", "for-another", 1);
    assert_string_equal(assert_status(ON(unit, "get", "power"), 0).out, "standby\n");
    stand_in_stop(unit);
}

static void a_host_may_have_a_name(void **state)
{
    (void)state;
    char address[64];
    struct stand_in *unit = STAND_IN(open_pjlink, .host = LOCAL, .greeting = "PJLINK 0\r");
    text_format(address, sizeof address, "tcp://localhost%s", strrchr(stand_in_port(unit), ':'));
    assert_field(assert_status(RUN("-p", address, "detect", "--json"), 0), "model", "pjlink");
    stand_in_stop(unit);
}

static void a_host_may_be_an_ipv6_literal(void **state)
{
    (void)state;
    struct stand_in *unit = STAND_IN(open_pjlink, .host = "::1", .greeting = "PJLINK 0\r");
    assert_field(assert_status(ON(unit, "detect", "--json"), 0), "port", stand_in_port(unit));
    stand_in_stop(unit);
}

int main(void)
{
    /* The known ports are fixed, so each run takes a loopback address of its own. */
    unsigned pid = (unsigned)getpid();
    text_format(own_host, sizeof own_host, "127.%u.%u.%u", 64 + (pid >> 16 & 63), pid >> 8 & 255,
                pid & 255);
    text_format(own_address, sizeof own_address, "tcp://%s", own_host);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(each_login_works_from_a_file_and_leaves_no_trace, forget_password),
        cmocka_unit_test_setup(each_login_is_asked_for_unseen, forget_password),
        cmocka_unit_test_setup(a_wrong_password_is_tried_once, forget_password),
        cmocka_unit_test_setup(the_simulator_demands_each_login, forget_password),
        cmocka_unit_test_setup(a_host_is_tried_on_the_known_ports, forget_password),
        cmocka_unit_test_setup(a_wrong_password_is_not_taken_to_the_next_port, forget_password),
        cmocka_unit_test_setup(a_password_that_the_unit_does_not_want_is_no_obstacle,
                               forget_password),
        cmocka_unit_test_setup(a_host_may_have_a_name, forget_password),
        cmocka_unit_test_setup(a_host_may_be_an_ipv6_literal, forget_password),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
