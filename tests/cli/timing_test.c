/* Ignored reads, slow replies and pauses, through the program. */
#include "support/testing.h"

#include <string.h>

#include "support/program.h"
#include "support/stand_in.h"

#define LOCAL "127.0.0.1"
#define ON(unit, model, ...) RUN("-p", stand_in_port(unit), "-m", model, __VA_ARGS__)

static void status_tries_an_ignored_request_last_and_tells_it_once(void **state)
{
    (void)state;
    struct stand_in *unit =
        STAND_IN(.rules = RULES({"%1POWR ?\r", "%1POWR=1\r", 0}, {"%1CLSS ?\r", "%1CLSS=1\r", 0},
                                {"%1INPT ?\r", "%1INPT=11\r", 0}, {"%1INST ?\r", "%1INST=11\r", 0},
                                {"%1ERST ?\r", "%1ERST=000000\r", 0},
                                {"%1NAME ?\r", "%1NAME=Hall\r", 0}),
                 .host = LOCAL, .greeting = "PJLINK 0\r");
    struct run run = assert_status(ON(unit, "pjlink", "--timeout", "400", "status"), 0);
    const char *wire = stand_in_stop(unit);
    assert_contains(run.out, "Hall");
    assert_int_equal(occurrences(run.err, "no answer"), 1);
    assert_int_equal(occurrences(wire, "%1LAMP ?"), 3);
    assert_int_equal(occurrences(strstr(wire, "%1NAME ?"), "%1LAMP ?"), 2);
}

static void get_tells_the_failure_of_a_shared_request_once(void **state)
{
    (void)state;
    struct stand_in *unit = STAND_IN(.rules = RULES({"00vST\r", "00vST2\r", 0}));
    struct run run = assert_status(ON(unit, "mitsubishi-wl6700u", "--timeout", "300", "get",
                                      "contrast-red", "power", "contrast-blue"),
                                   3);
    assert_int_equal(occurrences(stand_in_stop(unit), "00P\r"), 3);
    assert_string_equal(run.out, "\non\n\n");
    assert_int_equal(occurrences(run.err, "no answer"), 1);
}

static void status_makes_good_a_lost_reply(void **state)
{
    (void)state;
    struct stand_in *unit =
        STAND_IN(.rules = RULES({"~qP\r", "On\r", 0}, {"~qS\r", "HDMI\r", 0}, {"~qL\r", "", 1},
                                {"~qL\r", "1234\r", 0}, {"~qV\r", "V1\r", 0}));
    struct run run = assert_status(ON(unit, "tilde", "--timeout", "400", "status"), 0);
    stand_in_stop(unit);
    assert_contains(run.out, "1234");
    assert_string_equal(run.err, "");
}

/* Two of the manual's 5 s are too many, so the second is cut short. */
static void status_has_a_time_limit(void **state)
{
    (void)state;
    struct stand_in *unit = STAND_IN(.rules = RULES({"CR0\r", "00\r", 0}, {"CR3\r", "01234\r", 0}));
    struct run run = assert_status(ON(unit, "sanyo-plc-wl2500", "status"), 0);
    assert_lacks(stand_in_stop(unit), "CR6");
    assert_contains(run.out, "1234");
    assert_contains(run.err, "lamp-replacement: no answer: the time for it ran out");
    assert_contains(run.err, "no time was left for temperature-1;");
}

static void a_mitsubishi_may_be_slower_over_lan(void **state)
{
    (void)state;
    struct stand_in *unit =
        STAND_IN(.rules = RULES({"00vST\r", "00vST2\r", 0}), .host = LOCAL, .delay_ms = 1200);
    struct run run = assert_status(ON(unit, "mitsubishi-wl6700u", "get", "power"), 0);
    assert_string_equal(run.err, "");
    assert_string_equal(stand_in_stop(unit), "|00vST\r");
}

/* The unit notes the time before it replies, so a slow machine can only lengthen the gap. */
static void the_gap_holds_between_two_runs(void **state)
{
    (void)state;
    struct stand_in *unit = STAND_IN(.rules = RULES({"CR0\r", "00\r", 0}));
    assert_status(ON(unit, "sanyo-plc-wl2500", "get", "power"), 0);
    assert_true(clock_now() - stand_in_replied_at(unit) >= 100 * MILLISECOND);
    stand_in_stop(unit);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(status_tries_an_ignored_request_last_and_tells_it_once),
        cmocka_unit_test(get_tells_the_failure_of_a_shared_request_once),
        cmocka_unit_test(status_makes_good_a_lost_reply),
        cmocka_unit_test(status_has_a_time_limit),
        cmocka_unit_test(the_gap_holds_between_two_runs),
        cmocka_unit_test(a_mitsubishi_may_be_slower_over_lan),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
