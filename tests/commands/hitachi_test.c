/* The program against a Hitachi made of literal bytes. */
#include "support/testing.h"

#include "base/alloc.h"
#include "support/mock.h"
#include "support/program.h"

#define ON(mock, ...) RUN("-p", mock_path(mock), "-m", "Maxell", "--timeout", "20000", __VA_ARGS__)

#define POWER "BE EF 03 06 00 19 D3 02 00 00 60 00 00"
#define INPUT "BE EF 03 06 00 CD D2 02 00 00 20 00 00"
#define ERRORS "BE EF 03 06 00 D9 D8 02 00 20 60 00 00"
#define HOURS "BE EF 03 06 00 C2 FF 02 00 90 10 00 00"
#define BRIGHTNESS "BE EF 03 06 00 89 D2 02 00 03 20 00 00"
#define BRIGHTER "BE EF 03 06 00 EF D2 04 00 03 20 00 00"
#define TO_HDMI2 "BE EF 03 06 00 6E D6 01 00 00 20 0D 00"
#define MUTE_ON "BE EF 03 06 00 D6 D2 01 00 02 20 01 00"

static void a_value_may_hold_a_cr_or_an_ack(void **state)
{
    (void)state;
    struct mock *mock = HEX_MOCK({POWER, "1D 01 00", 0}, {INPUT, "1D 0D 00", 0},
                                 {HOURS, "1D FF 06", 0}, {ERRORS, "1D 06 00", 0},
                                 {"BE EF 03 06 00 C2 F0 02 00 A0 10 00 00", "1D 15 00", 0});
    assert_json(run_json(assert_status(ON(mock, "status", "--json"), 0)),
                "{\"model\": \"hitachi\", \"power\": \"on\", \"input\": \"hdmi2\", \"lamp-hours\":"
                " 1791, \"errors\": [\"lamp-time\"], \"filter-hours\": 21, \"simulated\": false}");
    mock_stop(mock);
}

static void the_error_is_one_code_and_not_bits(void **state)
{
    (void)state;
    static const char *const replies[][2] = {
        {"1D 00 00", "none\n"},
        {"1D 03 00", "lamp\n"},
        {"1D 0C 00", "lens-cover\n"},
        {"1D 2A 00", "unknown-2A00\n"},
    };
    for (size_t i = 0; i < COUNT_OF(replies); i++) {
        struct mock *mock = HEX_MOCK({POWER, "1D 01 00", 0}, {ERRORS, replies[i][0], 0});
        assert_string_equal(assert_status(ON(mock, "get", "errors"), 0).out, replies[i][1]);
        mock_stop(mock);
    }
}

static void a_request_that_was_not_understood_is_sent_again(void **state)
{
    (void)state;
    struct mock *mock = HEX_MOCK({POWER, "1D 01 00", 0}, {HOURS, "15", 1}, {HOURS, "1D 07 02", 0},
                                 {TO_HDMI2, "15", 1}, {TO_HDMI2, "06", 0}, {INPUT, "1D 0D 00", 0},
                                 {MUTE_ON, "15", 0});
    assert_string_equal(assert_status(ON(mock, "get", "lamp-hours"), 0).out, "519\n");
    assert_contains(assert_status(ON(mock, "set", "input=hdmi2"), 0).out, "confirmed");
    assert_contains(assert_status(ON(mock, "set", "mute=on"), 1).err, "refused: not understood");
    assert_int_equal(occurrences(mock_stop(mock), MUTE_ON), 2);
}

static void a_refusal_has_three_bytes(void **state)
{
    (void)state;
    struct mock *mock =
        HEX_MOCK({POWER, "1D 01 00", 0}, {INPUT, "1D 00 00", 0}, {MUTE_ON, "1C 06 00", 0});
    assert_contains(assert_status(ON(mock, "set", "mute=on"), 1).err, "refused: not possible now");
    mock_stop(mock);
}

static void a_level_moves_in_steps(void **state)
{
    (void)state;
    struct mock *mock =
        HEX_MOCK({POWER, "1D 01 00", 0}, {INPUT, "1D 00 00", 0}, {BRIGHTER, "06", 0},
                 {AFTER(BRIGHTER, BRIGHTNESS), "1D 21 00", 0}, {BRIGHTNESS, "1D 20 00", 0});
    assert_contains(assert_status(ON(mock, "set", "brightness=33"), 0).out, "33: confirmed");
    assert_int_equal(occurrences(mock_stop(mock), BRIGHTER), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_value_may_hold_a_cr_or_an_ack),
        cmocka_unit_test(the_error_is_one_code_and_not_bits),
        cmocka_unit_test(a_request_that_was_not_understood_is_sent_again),
        cmocka_unit_test(a_refusal_has_three_bytes),
        cmocka_unit_test(a_level_moves_in_steps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
