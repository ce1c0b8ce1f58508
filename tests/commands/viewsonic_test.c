/* The program against a ViewSonic made of literal bytes. */
#include "support/testing.h"

#include "support/mock.h"
#include "support/program.h"

#define ON(mock, ...) \
    RUN("-p", mock_path(mock), "-m", "viewsonic", "--timeout", "20000", __VA_ARGS__)

#define POWER "07 14 00 05 00 34 00 00 11 00 5E"
#define INPUT "07 14 00 05 00 34 00 00 13 01 61"
#define HOURS "07 14 00 05 00 34 00 00 15 01 63"
#define BLANK "07 14 00 05 00 34 00 00 12 09 68"
#define FREEZE "07 14 00 05 00 34 00 00 13 00 60"
#define KEYSTONE "07 14 00 05 00 34 00 00 12 0A 69"
#define POWER_ON "06 14 00 04 00 34 11 00 00 5D"
#define POWER_OFF "06 14 00 04 00 34 11 01 00 5E"
#define BLANK_ON "06 14 00 04 00 34 12 09 01 68"
#define BLANK_OFF "06 14 00 04 00 34 12 09 00 67"
#define KEYSTONE_DOWN "06 14 00 04 00 34 12 0A 00 68"

#define ZERO "05 14 00 03 00 00 00 00 17"
#define ONE "05 14 00 03 00 00 00 01 18"
#define DONE "03 14 00 00 00 14"
#define REFUSED "00 14 00 00 00 14"

static struct mock *unit_that_is_on(void)
{
    return HEX_MOCK(
        {POWER, ONE, 0}, {INPUT, "05 14 00 03 00 00 00 06 1D", 0},
        {HOURS, "05 14 00 06 00 00 00 0D 11 00 00 38", 0},
        {"07 14 00 05 00 34 00 00 15 03 65", "05 14 00 0A 00 00 00 3B 01 00 00 00 00 00 00 5A", 0},
        {"07 14 00 05 00 34 00 00 0C 0A 63",
         "05 14 00 11 00 00 00 50 58 37 30 31 00 00 00 00 00 00 00 00 00 00 65", 0},
        {"07 14 00 05 00 34 00 00 0C 09 62",
         "05 14 00 0E 00 00 00 56 41 42 32 30 31 32 33 34 35 36 37 C9", 0},
        {BLANK, ZERO, 0}, {FREEZE, REFUSED, 0});
}

static void errors_are_not_reported_and_never_none(void **state)
{
    (void)state;
    struct mock *mock = unit_that_is_on();
    assert_json(run_json(assert_status(ON(mock, "status", "--json"), 0)),
                "{\"model\": \"viewsonic\", \"power\": \"on\", \"input\": \"s-video\","
                " \"lamp-hours\": 4365, \"errors\": null, \"temperature\": 31.5, \"model-name\":"
                " \"PX701\", \"serial-number\": \"VAB201234567\", \"simulated\": false}");
    assert_contains(assert_status(ON(mock, "status"), 0).out, "Errors  not reported\n");
    assert_int_equal(occurrences(mock_stop(mock), "0C 0D"), 0);
}

static void standby_is_asked_only_for_power_and_hours(void **state)
{
    (void)state;
    struct mock *mock =
        HEX_MOCK({POWER, ZERO, 0}, {HOURS, "05 14 00 06 00 00 00 FF 00 00 00 19", 0});
    assert_contains(assert_status(ON(mock, "status"), 0).out, "255 h");
    assert_string_equal(mock_stop(mock), POWER " " HOURS);
}

static void a_warming_unit_is_asked_only_for_its_power(void **state)
{
    (void)state;
    struct mock *mock = HEX_MOCK({POWER, "05 14 00 03 00 00 00 02 19", 0});
    assert_contains(assert_status(ON(mock, "status"), 0).out, "Warming up");
    assert_string_equal(mock_stop(mock), POWER);
}

/* One unit says on all through its warm-up, and off all through its cooling. */
static void power_is_confirmed_without_a_state_between(void **state)
{
    (void)state;
    struct mock *mock =
        HEX_MOCK({AFTER(POWER_OFF, POWER), ZERO, 0}, {AFTER(POWER_ON, POWER), ONE, 0},
                 {POWER, ZERO, 0}, {POWER_ON, DONE, 0}, {POWER_OFF, DONE, 0});
    assert_contains(assert_status(ON(mock, "set", "power=on"), 0).out, "confirmed");
    assert_contains(assert_status(ON(mock, "set", "power=off"), 0).out, "confirmed");
    mock_stop(mock);
}

static void a_refusal_may_mean_already_so(void **state)
{
    (void)state;
    struct mock *mock = HEX_MOCK({POWER, ONE, 0}, {BLANK_ON, DONE, 1}, {BLANK_ON, REFUSED, 0},
                                 {BLANK_OFF, REFUSED, 0}, {BLANK, ONE, 0});
    assert_contains(assert_status(ON(mock, "set", "blank=on"), 0).out, "confirmed");
    assert_contains(assert_status(ON(mock, "set", "blank=on"), 0).out, "confirmed");
    assert_contains(assert_status(ON(mock, "set", "blank=off"), 1).err, "refused");
    mock_change(mock, BLANK, ZERO);
    assert_contains(assert_status(ON(mock, "set", "blank=off"), 0).out, "confirmed");
    mock_stop(mock);
}

static void a_write_whose_read_is_refused_is_only_sent(void **state)
{
    (void)state;
    struct mock *mock = HEX_MOCK({POWER, ONE, 0}, {INPUT, REFUSED, 0}, {FREEZE, REFUSED, 0},
                                 {"06 14 00 04 00 34 13 00 01 60", DONE, 0});
    assert_contains(assert_status(ON(mock, "get", "freeze"), 1).err, "refused");
    assert_contains(assert_status(ON(mock, "set", "freeze=on"), 0).out, "freeze: sent");
    mock_stop(mock);
}

static void keystone_is_a_signed_byte_that_moves_in_steps(void **state)
{
    (void)state;
    struct mock *mock = HEX_MOCK({POWER, ONE, 0}, {INPUT, ZERO, 0}, {KEYSTONE_DOWN, DONE, 0},
                                 {AFTER(KEYSTONE_DOWN, KEYSTONE), "05 14 00 03 00 00 00 F9 10", 0},
                                 {KEYSTONE, "05 14 00 03 00 00 00 FA 11", 0});
    assert_string_equal(assert_status(ON(mock, "get", "keystone-v"), 0).out, "-6\n");
    assert_contains(assert_status(ON(mock, "set", "keystone-v=-7"), 0).out, "-7: confirmed");
    assert_int_equal(occurrences(mock_stop(mock), KEYSTONE_DOWN), 1);
}

static void the_hours_are_not_zeroed_without_agreement(void **state)
{
    (void)state;
    static const char zero_hours[] = "06 14 00 04 00 34 15 01 00 62";
    struct mock *mock = HEX_MOCK({POWER, ONE, 0}, {zero_hours, DONE, 0},
                                 {HOURS, "05 14 00 06 00 00 00 00 00 00 00 1A", 0});
    assert_status(ON(mock, "press", "reset-lamp-hours"), 2);
    assert_status(ON(mock, "send", "--hex", zero_hours), 2);
    /* The next process would not know what its bytes complete. */
    assert_status(ON(mock, "send", "--hex", "06 14 00 04 00 34 15"), 2);
    assert_status(ON(mock, "--read-only", "--yes", "send", "--hex", zero_hours), 2);
    assert_status(ON(mock, "--read-only", "send", "--hex", HOURS), 0);
    assert_status(ON(mock, "--yes", "send", "--hex", zero_hours), 0);
    assert_int_equal(occurrences(mock_stop(mock), "34 15"), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(errors_are_not_reported_and_never_none),
        cmocka_unit_test(standby_is_asked_only_for_power_and_hours),
        cmocka_unit_test(a_warming_unit_is_asked_only_for_its_power),
        cmocka_unit_test(power_is_confirmed_without_a_state_between),
        cmocka_unit_test(a_refusal_may_mean_already_so),
        cmocka_unit_test(a_write_whose_read_is_refused_is_only_sent),
        cmocka_unit_test(keystone_is_a_signed_byte_that_moves_in_steps),
        cmocka_unit_test(the_hours_are_not_zeroed_without_agreement),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
