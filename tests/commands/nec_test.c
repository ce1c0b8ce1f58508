/* The program against an NEC made of literal bytes. The unit has the ID 01 and the model code 20.
 */
#include "support/testing.h"

#include "base/alloc.h"
#include "base/text.h"
#include "support/mock.h"
#include "support/program.h"

#define ON(mock, ...) RUN("-p", mock_path(mock), "-m", "nec", "--timeout", "20000", __VA_ARGS__)

#define STATE "00 BF 00 00 01 02 C2"
#define NAME "00 BF 00 00 01 00 C0"
#define ERRORS "00 88 00 00 00 88"
#define BRIGHTNESS "03 05 00 00 03 00 00 00 0B"
#define NEW_HDMI1 "02 03 00 00 02 01 A1 A9"
#define NEW_HDMI2 "02 03 00 00 02 01 A2 AA"
#define OLD_HDMI1 "02 03 00 00 02 01 1A 22"
#define OLD_HDMI2 "02 03 00 00 02 01 1B 23"
#define BRIGHTNESS_MINUS_10 "03 10 00 00 05 00 FF 00 F6 FF 0C"

#define ON_COMPUTER "20 BF 01 20 10 02 04 00 01 01 FF 00 00 00 00 00 00 00 00 00 00 17"
#define ON_01_06 "20 BF 01 20 10 02 04 00 01 06 FF 00 00 00 00 00 00 00 00 00 00 1C"
#define ON_02_06 "20 BF 01 20 10 02 04 00 02 06 FF 00 00 00 00 00 00 00 00 00 00 1D"
#define AN_M311X "20 BF 01 20 10 00 FF 13 4D 33 31 31 58 00 00 00 00 03 13 00 00 72"
#define A_PA600X "20 BF 01 20 10 00 FF 15 50 41 36 30 30 58 00 00 00 00 10 00 00 B3"
#define SWITCHED "22 03 01 20 01 00 47"
#define NO_SUCH_INPUT "A2 03 01 20 02 01 01 CA"
#define ADJUSTED "23 10 01 20 02 00 00 56"
/* From -20 to 100. */
#define AT_77 "23 05 01 20 10 02 64 00 EC FF 32 00 4D 00 05 00 01 00 01 00 00 30"
#define AT_MINUS_10 "23 05 01 20 10 02 64 00 EC FF 32 00 F6 FF 05 00 01 00 01 00 00 D8"

static void status_reads_every_field(void **state)
{
    (void)state;
    struct mock *mock =
        HEX_MOCK({STATE, ON_01_06, 0}, {NAME, AN_M311X, 0},
                 {ERRORS, "20 88 01 20 0C 00 00 00 00 00 00 00 00 00 00 00 00 D5", 0},
                 {"03 96 00 00 02 00 01 9C", "23 96 01 20 06 00 01 0D 11 13 00 12", 0},
                 {"03 96 00 00 02 00 04 9F", "23 96 01 20 06 00 04 FD FF FF FF DE", 0},
                 {"03 95 00 00 00 98", "23 95 01 20 08 FF FF FF FF FF FF FF FF D9", 0},
                 {"00 BF 00 00 02 01 06 C8",
                  "20 BF 01 20 12 01 06 37 5A 34 30 31 32 33 45 43 00 00 00 00 00 00 00 2C", 0});
    assert_json(
        run_json(assert_status(ON(mock, "status", "--json"), 0)),
        "{\"model\": \"nec\", \"power\": \"on\", \"input\": \"hdmi1\", \"lamp-hours\": 347,"
        " \"errors\": [], \"signal\": \"present\", \"lamp-life\": -3, \"filter-hours\": null,"
        " \"model-name\": \"M311X\", \"serial-number\": \"7Z40123EC\", \"simulated\": false}");
    mock_stop(mock);
}

static void the_address_of_a_reply_is_never_matched(void **state)
{
    (void)state;
    static const char *const replies[][2] = {
        {"20 BF 01 10 10 02 04 00 01 21 FF 00 00 00 00 00 00 00 00 00 00 27", "on\n"},
        {"20 BF 00 00 10 02 10 01 00 FF FF 00 00 00 00 00 00 00 00 00 00 00", "standby\n"},
        {"20 BF FE F0 10 02 02 01 01 FF FF 00 00 00 00 00 00 00 00 00 00 E1", "warming\n"},
        {"20 BF 0D 50 10 02 05 01 01 01 FF 00 FF 00 00 00 00 00 00 00 00 54", "cooling\n"},
    };
    for (size_t i = 0; i < COUNT_OF(replies); i++) {
        struct mock *mock = HEX_MOCK({STATE, replies[i][0], 0});
        assert_string_equal(assert_status(ON(mock, "get", "power"), 0).out, replies[i][1]);
        mock_stop(mock);
    }
}

static void a_request_may_name_one_unit(void **state)
{
    (void)state;
    struct mock *mock = HEX_MOCK({"00 BF 05 00 01 02 C7", ON_COMPUTER, 0},
                                 {"02 00 05 00 00 07", "22 00 05 20 00 47", 0});
    assert_contains(assert_status(ON(mock, "--unit-id", "5", "set", "power=on"), 0).out,
                    "confirmed");
    mock_stop(mock);
}

static void every_error_bit_has_a_name(void **state)
{
    (void)state;
    static const char *const replies[][2] = {
        {"20 88 01 20 0C FB 00 00 00 00 00 00 00 00 00 00 00 D0",
         "cover temperature-bimetal fan power-supply lamp-out lamp-due\n"},
        {"20 88 01 20 0C 00 07 00 00 00 00 00 00 00 00 00 00 DC",
         "lamp-expired formatter lamp-2-out\n"},
        {"20 88 01 20 0C 00 00 FE 00 00 00 00 00 00 00 00 00 D3",
         "fpga temperature-sensor lamp-absent lamp-data mirror-cover lamp-2-due lamp-2-expired\n"},
        {"20 88 01 20 0C 00 00 00 FF 00 00 00 00 00 00 00 00 D4",
         "lamp-2-absent lamp-2-data temperature-dust foreign-object pump ballast iris lens\n"},
        {"20 88 01 20 0C 00 80 00 00 00 00 00 00 0F 00 00 00 64",
         "portrait-cover interlock system-cpu system-formatter\n"},
        {"20 88 01 20 0C 00 80 00 00 00 00 00 00 00 00 00 00 55", "extended\n"},
        {"20 88 01 20 0C 0C 00 00 00 00 00 00 00 00 00 00 00 E1", "fan unknown-04\n"},
    };
    for (size_t i = 0; i < COUNT_OF(replies); i++) {
        struct mock *mock = HEX_MOCK({STATE, ON_COMPUTER, 0}, {ERRORS, replies[i][0], 0});
        assert_string_equal(assert_status(ON(mock, "get", "errors"), 0).out, replies[i][1]);
        mock_stop(mock);
    }
}

static void a_refusal_is_named_by_its_error_bytes(void **state)
{
    (void)state;
    static const char *const replies[][2] = {
        {"A2 10 01 20 02 02 0D E4", "refused: power is off"},
        {"A2 10 01 20 02 02 07 DE", "refused: no signal"},
        {"A2 10 01 20 02 00 01 D6", "refused: not on this model"},
        {"A2 10 01 20 02 07 07 E3", "refused: unlisted error code"},
    };
    for (size_t i = 0; i < COUNT_OF(replies); i++) {
        struct mock *mock =
            HEX_MOCK({STATE, ON_COMPUTER, 0}, {"02 10 00 00 00 12", replies[i][0], 0});
        assert_contains(assert_status(ON(mock, "set", "blank=on"), 1).err, replies[i][1]);
        mock_stop(mock);
    }
}

static void a_failure_inside_a_good_reply_is_a_refusal(void **state)
{
    (void)state;
    struct mock *mock =
        HEX_MOCK({STATE, ON_COMPUTER, 0}, {BRIGHTNESS, AT_77, 0},
                 {"02 0F 00 00 02 06 00 19", "22 0F 01 20 01 FF 52", 0},
                 {"01 98 00 00 01 01 9B", "21 98 01 20 01 01 DC", 0},
                 {BRIGHTNESS_MINUS_10, "23 10 01 20 02 00 04 5A", 0},
                 {"03 05 00 00 03 03 00 00 0E",
                  "23 05 01 20 10 FF 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 58", 0});
    assert_contains(assert_status(ON(mock, "press", "menu"), 1).err, "refused");
    assert_contains(assert_status(ON(mock, "set", "freeze=on"), 1).err, "refused");
    assert_contains(assert_status(ON(mock, "set", "brightness=-10"), 1).err, "refused");
    assert_contains(assert_status(ON(mock, "get", "tint"), 1).err, "not on this model");
    mock_stop(mock);
}

static void hdmi_falls_back_to_the_old_code(void **state)
{
    (void)state;
    static const char *const refusals[] = {NO_SUCH_INPUT, "A2 03 01 20 02 00 01 C9",
                                           "22 03 01 20 01 FF 46"};
    for (size_t i = 0; i < COUNT_OF(refusals); i++) {
        struct mock *mock =
            HEX_MOCK({AFTER(OLD_HDMI2, STATE), ON_02_06, 0}, {STATE, ON_COMPUTER, 0},
                     {NAME, AN_M311X, 0}, {NEW_HDMI2, refusals[i], 0}, {OLD_HDMI2, SWITCHED, 0});
        assert_contains(assert_status(ON(mock, "set", "input=hdmi2"), 0).out, "hdmi2: confirmed");
        assert_int_equal(occurrences(mock_stop(mock), NEW_HDMI2), 1);
    }
}

static void a_new_unit_never_gets_the_old_code(void **state)
{
    (void)state;
    struct mock *mock =
        HEX_MOCK({AFTER(NEW_HDMI1, STATE),
                  "20 BF 01 20 10 02 04 00 01 21 FF 00 00 00 00 00 00 00 00 00 00 37", 0},
                 {STATE, ON_COMPUTER, 0}, {NEW_HDMI1, SWITCHED, 0});
    assert_contains(assert_status(ON(mock, "set", "input=hdmi1"), 0).out, "hdmi1: confirmed");
    assert_int_equal(occurrences(mock_stop(mock), OLD_HDMI1), 0);
}

static void a_unit_that_refuses_both_codes_is_asked_each_once(void **state)
{
    (void)state;
    struct mock *mock = HEX_MOCK({STATE, ON_COMPUTER, 0}, {NAME, AN_M311X, 0},
                                 {NEW_HDMI1, NO_SUCH_INPUT, 0}, {OLD_HDMI1, NO_SUCH_INPUT, 0});
    assert_contains(assert_status(ON(mock, "set", "input=hdmi1"), 1).err, "refused: no such input");
    assert_int_equal(occurrences(mock_stop(mock), "02 03 00 00 02 01"), 2);
}

static void on_a_pa600x_the_old_hdmi2_is_the_displayport(void **state)
{
    (void)state;
    struct mock *mock = HEX_MOCK({STATE, ON_02_06, 0}, {NAME, A_PA600X, 0},
                                 {NEW_HDMI2, NO_SUCH_INPUT, 0}, {OLD_HDMI2, SWITCHED, 0});
    assert_string_equal(assert_status(ON(mock, "get", "input"), 0).out, "displayport\n");
    assert_contains(assert_status(ON(mock, "set", "input=hdmi2"), 1).err, "refused");
    assert_int_equal(occurrences(mock_stop(mock), OLD_HDMI2), 0);

    mock = HEX_MOCK({AFTER(OLD_HDMI2, STATE), ON_02_06, 0}, {STATE, ON_COMPUTER, 0},
                    {NAME, A_PA600X, 0}, {OLD_HDMI2, SWITCHED, 0});
    assert_contains(assert_status(ON(mock, "set", "input=displayport"), 0).out,
                    "displayport: confirmed");
    mock_stop(mock);
}

static void a_code_that_selects_another_input_is_not_sent(void **state)
{
    (void)state;
    struct mock *mock =
        HEX_MOCK({STATE, ON_COMPUTER, 0},
                 {NAME, "20 BF 01 20 10 00 FF 21 50 41 36 32 32 55 00 00 00 00 11 00 00 C1", 0});
    assert_contains(assert_status(ON(mock, "set", "input=lan"), 1).err, "stands for another");
    assert_int_equal(occurrences(mock_stop(mock), "02 03 00 00 02 01"), 0);
}

static void a_level_has_the_range_that_the_unit_gives(void **state)
{
    (void)state;
    struct mock *mock =
        HEX_MOCK({STATE, ON_COMPUTER, 0}, {AFTER(BRIGHTNESS_MINUS_10, BRIGHTNESS), AT_MINUS_10, 0},
                 {BRIGHTNESS, AT_77, 0}, {BRIGHTNESS_MINUS_10, ADJUSTED, 0});
    assert_string_equal(assert_status(ON(mock, "get", "brightness"), 0).out, "77\n");
    assert_contains(assert_status(ON(mock, "set", "brightness=101"), 2).err, "takes -20 to 100");
    assert_contains(assert_status(ON(mock, "set", "brightness=-10"), 0).out, "-10: confirmed");
    assert_int_equal(occurrences(mock_stop(mock), "03 10 00 00 05"), 1);
}

static void a_level_that_cannot_be_read_is_only_sent(void **state)
{
    (void)state;
    struct mock *mock =
        HEX_MOCK({STATE, ON_COMPUTER, 0}, {BRIGHTNESS, "A3 05 01 20 02 00 01 CC", 0},
                 {BRIGHTNESS_MINUS_10, ADJUSTED, 0});
    assert_contains(assert_status(ON(mock, "set", "brightness=-10"), 0).out, "sent");
    /* Two bytes would make -10 of it. */
    assert_status(ON(mock, "set", "brightness=65526"), 2);
    assert_int_equal(occurrences(mock_stop(mock), BRIGHTNESS_MINUS_10), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(status_reads_every_field),
        cmocka_unit_test(the_address_of_a_reply_is_never_matched),
        cmocka_unit_test(a_request_may_name_one_unit),
        cmocka_unit_test(every_error_bit_has_a_name),
        cmocka_unit_test(a_refusal_is_named_by_its_error_bytes),
        cmocka_unit_test(a_failure_inside_a_good_reply_is_a_refusal),
        cmocka_unit_test(hdmi_falls_back_to_the_old_code),
        cmocka_unit_test(a_new_unit_never_gets_the_old_code),
        cmocka_unit_test(a_unit_that_refuses_both_codes_is_asked_each_once),
        cmocka_unit_test(on_a_pa600x_the_old_hdmi2_is_the_displayport),
        cmocka_unit_test(a_code_that_selects_another_input_is_not_sent),
        cmocka_unit_test(a_level_has_the_range_that_the_unit_gives),
        cmocka_unit_test(a_level_that_cannot_be_read_is_only_sent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
