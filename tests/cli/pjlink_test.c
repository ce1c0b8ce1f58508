/* PJLink through the program: every command, and each way in which real units stray. */
#include "support/testing.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "support/peers.h"
#include "support/seat.h"
#include "support/stand_in.h"

#define UNIT(...) STAND_IN(__VA_ARGS__, .host = "127.0.0.1", .greeting = "PJLINK 0\r")
#define ON(unit, ...) RUN("-p", stand_in_port(unit), "-m", "pjlink", __VA_ARGS__)
#define DEMO(...) RUN("--demo", "-m", "pjlink", __VA_ARGS__)
#define ANSWER(code, value, times)              \
    {                                           \
        code " ?\r", code "=" value "\r", times \
    }
#define READS(code, value) ANSWER(code, value, 0)
#define TAKES(code, value)                   \
    {                                        \
        code " " value "\r", code "=OK\r", 0 \
    }
#define CHALLENGE "PJLINK 1 498e4a67\r"
#define DIGEST "5d8409bc1c3fa39749434aa3a5c38682"
#define SIGNED(digest, request, reply)     \
    {                                      \
        digest request "\r", reply "\r", 0 \
    }
#define CLASS_1 READS("%1CLSS", "1"), READS("%1POWR", "1"), READS("%1INST", "11 31")
#define CLASS_2                                                                      \
    READS("%1CLSS", "2"), READS("%1POWR", "1"), READS("%2INST", "11 3A 61"),         \
        {"%2INNM ?11\r", "%2INNM=PC\r", 0}, {"%2INNM ?3A\r", "%2INNM=Lectern\r", 0}, \
    {                                                                                \
        "%2INNM ?61\r", "%2INNM=ERR2\r", 0                                           \
    }

static void assert_prints(struct run run, const char *out)
{
    assert_string_equal(assert_status(run, 0).out, out);
    assert_string_equal(run.err, "");
}

static void every_reading_is_read(void **state)
{
    (void)state;
    struct stand_in *unit =
        UNIT(RULES(CLASS_2, READS("%2INPT", "3A"), READS("%1AVMT", "21"), READS("%1ERST", "100002"),
                   READS("%1LAMP", "1200 1 35 0"), READS("%1NAME", "Hörsaal"),
                   READS("%1INF1", "Maker"), READS("%1INF2", "P 1"), READS("%1INFO", "more"),
                   READS("%2SNUM", "S9"), READS("%2SVER", "1.2"), READS("%2FILT", "40"),
                   READS("%2RLMP", "L-1"), READS("%2RFIL", "F-1"), READS("%2IRES", "1280x720"),
                   READS("%2RRES", "1920x1200"), READS("%2FREZ", "1")));
    assert_prints(ON(unit, "get", "power", "input", "inputs", "mute", "blank", "errors",
                     "lamp-hours", "lamp-2-hours", "name", "maker", "model-name", "other-info",
                     "class", "serial-number", "firmware", "filter-hours", "lamp-part",
                     "filter-part", "resolution", "best-resolution", "freeze"),
                  "on\ndigital-a\nrgb1 digital-a internal1\non\noff\nfan-warning other\n1200\n35\n"
                  "Hörsaal\nMaker\nP 1\nmore\n2\nS9\n1.2\n40\nL-1\nF-1\n1280x720\n1920x1200\non\n");
    struct run run = assert_status(ON(unit, "status"), 0);
    assert_contains(run.out, "Lectern");
    assert_contains(run.out, "1200 h  35 h");
    stand_in_stop(unit);
}

static void every_setting_is_set(void **state)
{
    (void)state;
    struct stand_in *unit = UNIT(RULES(
        CLASS_2, TAKES("%1POWR", "1"), TAKES("%2INPT", "3A"), READS("%2INPT", "3A"),
        TAKES("%1AVMT", "11"), TAKES("%1AVMT", "21"), TAKES("%1AVMT", "31"), READS("%1AVMT", "31"),
        TAKES("%2FREZ", "1"), READS("%2FREZ", "1"), TAKES("%2SVOL", "1"), TAKES("%2MVOL", "0")));
    assert_status(ON(unit, "set", "power=on", "input=lectern", "blank=on", "mute=on", "av-mute=on",
                     "freeze=on", "volume=up", "microphone=down"),
                  0);
    const char *heard = stand_in_stop(unit);
    static const char *const writes[] = {"%2INPT 3A\r", "%1AVMT 11\r", "%1AVMT 21\r", "%1AVMT 31\r",
                                         "%2FREZ 1\r",  "%2SVOL 1\r",  "%2MVOL 0\r"};
    for (size_t i = 0; i < COUNT_OF(writes); i++)
        assert_int_equal(occurrences(heard, writes[i]), 1);
}

static const json_t *find_control(struct run run, const char *name)
{
    const json_t *controls = run_json(assert_status(run, 0));
    for (size_t i = 0; i < json_array_size(controls); i++) {
        const json_t *control = json_array_get(controls, i);
        if (strcmp(json_string_value(json_object_get(control, "name")), name) == 0)
            return control;
    }
    return NULL;
}

static void a_class_1_unit_is_offered_and_sent_no_more(void **state)
{
    (void)state;
    struct stand_in *unit =
        UNIT(RULES(CLASS_1, TAKES("%1INPT", "31"), READS("%1INPT", "31"), READS("%1LAMP", "ERR1"),
                   READS("%1ERST", "000000"), READS("%1NAME", "Hall")));
    struct run run = ON(unit, "controls", "--json");
    assert_json(json_object_get(find_control(run, "input"), "choices"), "[\"rgb1\", \"digital1\"]");
    assert_null(find_control(run, "freeze"));
    assert_contains(assert_status(ON(unit, "set", "freeze=on"), 1).err, "lacks");
    assert_status(ON(unit, "set", "input=digital1"), 0);
    run = assert_status(ON(unit, "status"), 0);
    assert_contains(run.out, "Lamp    not reported");
    assert_lacks(run.out, "Filter");
    assert_lacks(stand_in_stop(unit), "%2");
    assert_non_null(find_control(RUN("-m", "pjlink", "controls", "--json"), "freeze"));
}

static void a_bad_input_shows_the_units_own_and_writes_nothing(void **state)
{
    (void)state;
    struct stand_in *unit = UNIT(RULES(CLASS_2));
    assert_contains(assert_status(ON(unit, "set", "mute=on", "input=video1"), 2).err,
                    "rgb1 (PC), internal1, digital-a (Lectern)\n");
    assert_contains(assert_status(ON(unit, "set", "input=hdmi"), 2).err, "rgb1 (PC)");
    assert_non_null(find_control(ON(unit, "controls", "--json"), "freeze"));
    const char *heard = stand_in_stop(unit);
    assert_int_equal(occurrences(heard, " ?"), occurrences(heard, "\r"));
}

static void odd_replies_are_understood(void **state)
{
    (void)state;
    struct stand_in *unit = UNIT(RULES(READS("%1CLSS", "Class 2"), {"%1POWR ?\r", "%1powr=1\r", 0},
                                       READS("%1AVMT", "20"), {"%1NAME ?\r", "ERR1\r\n", 0},
                                       {"%2FREZ 1\r", "%2FREZ=1\r", 0}, READS("%2FREZ", "1")));
    assert_prints(ON(unit, "get", "class", "power", "mute", "av-mute"), "2\non\noff\noff\n");
    assert_prints(ON(unit, "set", "freeze=on"), "freeze on: confirmed\n");
    assert_contains(assert_status(ON(unit, "get", "name"), 1).err, "unknown command");
    stand_in_stop(unit);
    assert_prints(DEMO("--fault", "av-mute=20", "get", "mute"), "off\n");
    assert_prints(DEMO("--fault", "value-for-ack", "set", "mute=on"), "mute on: confirmed\n");
}

static void assert_bare_standby(struct run run)
{
    json_t *status = run_json(assert_status(run, 0));
    assert_json(json_object_get(status, "power"), "\"standby\"");
    assert_json(json_object_get(status, "input"), "null");
    assert_json(json_object_get(status, "errors"), "null");
}

static void refusals_in_standby_are_no_failure(void **state)
{
    (void)state;
    struct stand_in *unit =
        UNIT(RULES(READS("%1POWR", "0"), READS("%1CLSS", "ERR3"), READS("%1INPT", "ERR3"),
                   READS("%1INST", "ERR3"), READS("%1ERST", "ERR3"), READS("%1LAMP", "ERR3"),
                   READS("%1NAME", "ERR3")));
    assert_bare_standby(ON(unit, "status", "--json"));
    assert_non_null(find_control(ON(unit, "controls", "--json"), "input"));
    assert_lacks(stand_in_stop(unit), "%2");
    assert_bare_standby(
        DEMO("--state", "standby", "--fault", "standby-refusal", "status", "--json"));
}

static void power_may_read_off_after_it_was_switched_on(void **state)
{
    (void)state;
    struct stand_in *unit = UNIT(RULES(TAKES("%1POWR", "1"), ANSWER("%1POWR", "0", 3), CLASS_1));
    assert_string_equal(assert_status(ON(unit, "set", "power=on"), 0).out, "power on: confirmed\n");
    assert_int_equal(occurrences(stand_in_stop(unit), "%1POWR 1\r"), 1);
    assert_status(
        DEMO("--state", "standby", "--fault", "slow-power", "--speed", "60", "set", "power=on"), 0);
}

static void one_command_a_connection_is_enough(void **state)
{
    (void)state;
    const struct mock_rule *rules = RULES(CLASS_2, READS("%1NAME", "Hall"), TAKES("%2SVOL", "1"));
    struct stand_in *unit = UNIT(rules, .habit = CLOSES_AFTER_ONE);
    assert_prints(ON(unit, "set", "volume=up", "volume=up"), "volume: sent\nvolume: sent\n");
    assert_int_equal(occurrences(stand_in_stop(unit), "%2SVOL 1\r"), 2);

    unit = UNIT(rules, .habit = GOES_DEAF_AFTER_ONE);
    assert_prints(ON(unit, "get", "power", "class", "name", "inputs"),
                  "on\n2\nHall\nrgb1 digital-a internal1\n");
    assert_prints(ON(unit, "set", "volume=up"), "volume: sent\n");
    assert_int_equal(occurrences(stand_in_stop(unit), "%2SVOL 1\r"), 1);
    assert_prints(DEMO("--fault", "close-each", "get", "power", "input"), "on\nrgb1\n");
}

static void a_false_erra_is_no_wrong_password(void **state)
{
    (void)state;
    struct stand_in *unit = STAND_IN(
        RULES(SIGNED(DIGEST, "%1POWR ?", "%1POWR=1"), SIGNED(DIGEST, "%1NAME ?", "%1NAME=Hall"),
              READS("%1POWR", "1"), {"%1NAME ?\r", "PJLINK ERRA\r", 1}, READS("%1NAME", "Hall")),
        .host = "127.0.0.1", .greeting = CHALLENGE);
    const char *file = scratch_file("password", span_of("JBMIAProjectorLink\n"));
    assert_prints(ON(unit, "--password-file", file, "get", "power", "name"), "on\nHall\n");
    stand_in_stop(unit);

    unit = UNIT(RULES({"%1POWR ?\r", "PJLINK ERRA\r", 1}, CLASS_1));
    assert_prints(ON(unit, "get", "power"), "on\n");
    stand_in_stop(unit);
    assert_prints(DEMO("--password-file", file, "--fault", "login-glitch", "get", "power", "input",
                       "name", "mute"),
                  "on\nrgb1\nSimulator\noff\n");
}

static struct run run_node(const char *const *arguments)
{
    struct seat seat = seat_start(arguments, false);
    return seat_finish(&seat);
}

static void another_client_agrees_with_the_simulator(void **state)
{
    (void)state;
    if (run_node(ARGS("node", "-e", "require('pjlink')")).status != 0)
        skip();
    const char *file = scratch_file("password", span_of("sesame"));
    struct process sim =
        program_start(ARGS("sim", "-m", "pjlink", "--state", "on", "--password-file", file,
                           "--fault", "lamp-2-hours=80", "--fault", "filter-warning"),
                      "");
    const char *port = strrchr(program_address(&sim), ':') + 1;
    const char *client = TOP_SRCDIR "/tests/cli/pjlink_client.js";
    json_t *seen = run_json(
        assert_status(run_node(ARGS("node", "--no-deprecation", client, port, "sesame")), 0));
    assert_json(seen, "{\"power\": 1, \"inputs\": [\"11\", \"12\", \"21\", \"31\", \"32\", \"51\"],"
                      "\"input\": \"32\", \"mute\": {\"audio\": false, \"video\": true},"
                      "\"lamps\": [{\"hours\": 1250, \"on\": true}, {\"hours\": 80, \"on\": true}],"
                      "\"filter\": \"warning\", \"name\": \"Simulator\", \"maker\": \"projcon\","
                      "\"class\": \"2\", \"powerAfterOff\": 2}");
    assert_status(run_node(ARGS("node", "--no-deprecation", client, port, "wrong")), 1);
    assert_status(program_signal(&sim, SIGTERM), 0);
}

static void odd_replies_make_no_false_success(void **state)
{
    (void)state;
    struct stand_in *unit =
        UNIT(RULES(CLASS_2, TAKES("%1AVMT", "30"), READS("%1AVMT", "11"), READS("%1ERST", "000300"),
                   {"%2SVOL 1\r", "%2SVOL=ERR5\r", 0}));
    assert_contains(assert_status(ON(unit, "set", "av-mute=off"), 1).err, "picture-only");
    assert_contains(assert_status(ON(unit, "set", "volume=up"), 1).err, "refused");
    assert_prints(ON(unit, "get", "errors"), "unknown-000300\n");
    stand_in_stop(unit);
}

static void the_digest_may_be_wanted_before_every_request(void **state)
{
    (void)state;
    struct stand_in *unit = STAND_IN(
        RULES(SIGNED(DIGEST, "%1POWR ?", "%1POWR=1"), SIGNED(DIGEST, "%2SVOL 1", "%2SVOL=OK"),
              SIGNED(DIGEST, "%1CLSS ?", "%1CLSS=2"), SIGNED(DIGEST, "%1NAME ?", "%1NAME=Hall")),
        "PJLINK ERRA\r", .host = "127.0.0.1", .greeting = CHALLENGE);
    const char *file = scratch_file("password", span_of("JBMIAProjectorLink\n"));
    assert_prints(ON(unit, "--password-file", file, "get", "power", "name", "class"),
                  "on\nHall\n2\n");
    assert_prints(ON(unit, "--password-file", file, "set", "volume=up"), "volume: sent\n");
    const char *heard = stand_in_stop(unit);
    assert_int_equal(occurrences(heard, "|PJLINK 2\r"), 2);
    assert_int_equal(occurrences(heard, "|"), 2 + 4);
}

static void a_refusal_for_a_greeting_is_a_refused_login(void **state)
{
    (void)state;
    struct stand_in *unit = STAND_IN(NULL, .host = "127.0.0.1", .greeting = "PJLINK ERRA\r");
    assert_contains(assert_status(ON(unit, "get", "power"), 3).err, "refused the login");
    assert_contains(assert_status(RUN("-p", stand_in_port(unit), "detect"), 3).err,
                    "refused the login");
    assert_lacks(stand_in_stop(unit), "%");
}

static void an_input_is_found_by_name_once_the_unit_is_on(void **state)
{
    (void)state;
#define IN_STANDBY(...)                                                              \
    UNIT(RULES(ANSWER("%1POWR", "0", 1), __VA_ARGS__, CLASS_2, TAKES("%1POWR", "1"), \
               TAKES("%2INPT", "3A"), READS("%2INPT", "3A")))
    struct stand_in *units[] = {
        IN_STANDBY(ANSWER("%2INST", "ERR3", 2)),
        IN_STANDBY({"%2INNM ?3A\r", "%2INNM=ERR3\r", 1}),
        IN_STANDBY(ANSWER("%1CLSS", "ERR3", 1), READS("%1INST", "11")),
    };
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        assert_prints(ON(units[i], "set", "power=on", "input=Lectern"),
                      "power on: confirmed\ninput digital-a: confirmed\n");
        stand_in_stop(units[i]);
    }

    struct stand_in *unit = IN_STANDBY(ANSWER("%2INST", "ERR3", 1));
    assert_contains(assert_status(ON(unit, "set", "input=Lectern"), 2).err, "power=on");
    assert_lacks(stand_in_stop(unit), "%1POWR 1");

    struct run run = DEMO("--state", "standby", "--fault", "standby-refusal", "--speed", "100",
                          "set", "power=on", "input=HDMI 9", "volume=up", "--json");
    assert_contains(assert_status(run, 1).err, "digital2 (HDMI 2)");
    for (size_t i = 1; i < 3; i++)
        assert_json(json_object_get(json_array_get(run_json(run), i), "outcome"), "\"not sent\"");
}

static void a_password_may_be_empty(void **state)
{
    (void)state;
    struct stand_in *unit =
        STAND_IN(RULES(SIGNED("2bc18ce1cd4c3271b8d064318407990f", "%1POWR ?", "%1POWR=1")),
                 "PJLINK ERRA\r", .host = "127.0.0.1", .greeting = CHALLENGE);
    assert_contains(assert_status(ON(unit, "get", "power"), 3).err, "needs a password");
    assert_prints(ON(unit, "--password-file", scratch_file("empty", span_of("\n")), "get", "power"),
                  "on\n");
    assert_contains(assert_status(ON(unit, "--password-file",
                                     scratch_file("second", span_of("\nsesame\n")), "get", "power"),
                                  2)
                        .err,
                    "first line");
    struct seat seat =
        seat_start(ARGS((PROGRAM), "-p", stand_in_port(unit), "get", "power"), false);
    seat_await(&seat, "Network password: ");
    peer_send(seat.terminal, span_of("\n"));
    assert_status(seat_finish(&seat), 0);

    setenv("PROJCON_PASSWORD", "", 1);
    struct run run = RUN("-p", stand_in_port(unit), "get", "power");
    struct run demo = DEMO("get", "power", "--capture", scratch_path("open.cap"));
    unsetenv("PROJCON_PASSWORD");
    assert_string_equal(assert_status(run, 0).out, "on\n");
    assert_status(demo, 0);
    assert_contains(file_text(scratch_path("open.cap")), "PJLINK 0");
    stand_in_stop(unit);
}

static void a_late_reply_is_not_lost_by_dialling_again(void **state)
{
    (void)state;
    struct run run = assert_status(DEMO("--fault", "unlike-model", "--json", "status"), 0);
    assert_true(json_is_integer(json_object_get(run_json(run), "lamp-hours")));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_late_reply_is_not_lost_by_dialling_again),
        cmocka_unit_test(every_reading_is_read),
        cmocka_unit_test(every_setting_is_set),
        cmocka_unit_test(a_class_1_unit_is_offered_and_sent_no_more),
        cmocka_unit_test(a_bad_input_shows_the_units_own_and_writes_nothing),
        cmocka_unit_test(odd_replies_are_understood),
        cmocka_unit_test(refusals_in_standby_are_no_failure),
        cmocka_unit_test(power_may_read_off_after_it_was_switched_on),
        cmocka_unit_test(one_command_a_connection_is_enough),
        cmocka_unit_test(a_false_erra_is_no_wrong_password),
        cmocka_unit_test(another_client_agrees_with_the_simulator),
        cmocka_unit_test(odd_replies_make_no_false_success),
        cmocka_unit_test(the_digest_may_be_wanted_before_every_request),
        cmocka_unit_test(a_refusal_for_a_greeting_is_a_refused_login),
        cmocka_unit_test(an_input_is_found_by_name_once_the_unit_is_on),
        cmocka_unit_test(a_password_may_be_empty),
    };
    unsetenv("PROJCON_PASSWORD");
    return cmocka_run_group_tests(tests, NULL, NULL);
}
