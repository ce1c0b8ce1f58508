/* Sony's replies in literal bytes: words in quotes, bare numbers and JSON. */
#include "support/testing.h"

#include "engine/rig.h"
#include "protocol/unsupported.h"
#include "support/mock.h"
#include "support/program.h"

#define SONY test_model(MODEL_FILE("sony"))
#define LINE(rig, request, reply, count) RULE(rig, request "\r\n", reply "\r\n", .times = (count))

static struct rig *answering(const char *request, const char *reply)
{
    struct rig *rig = rig_new(SONY, POWER_ON);
    rig_rule(rig, (struct rule){.request = request, .reply = span_of(reply)});
    return rig;
}

static void every_shape_of_a_value_is_read(void **state)
{
    (void)state;
    static const char *const cases[][4] = {
        {"power", "power_status ?\r\n", "\"standby\"\r\n", "standby"},
        {"power", "power_status ?\r\n", "\"startup\"\r\n", "warming"},
        {"power", "power_status ?\r\n", "\"cooling2\"\r\n", "cooling"},
        {"model-name", "modelname ?\r\n", "\"VPL-AB12\"\r\n", "VPL-AB12"},
        {"serial-number", "serialnum ?\r\n", "\"0071234\"\r\n", "0071234"},
        {"contrast", "contrast ?\r\n", "88\r\n", "88"},
        {"lamp-hours", "timer ?\r\n",
         "[{\"operation\":5100},{\"light_src\":71},{\"prev_light_src\":1900}]\r\n", "71"},
        {"contrast-max", "contrast ? --range\r\n", "{\"min\":5,\"max\":80}\r\n", "80"},
        {"lamp-hours", "timer ?\r\n",
         " [ {\"prev_light_src\" : 1900}, { \"x\": [1], \"light\\u005Fsrc\" : 72 } ]\r\n", "72"},
        {"errors", "error ?\r\n", "[\"no_err\"]\r\n", ""},
        {"errors", "error ?\r\n", "\"no_err\"\r\n", ""},
        {"errors", "error ?\r\n", "[ \"err_fan\", \"err_power2\" ]\r\n", "dc-power fan"},
        {"errors", "error ?\r\n", "[\"err_fan2\",\"err_temp\"]\r\n",
         "temperature unknown-err_fan2"},
        {"errors", "warning ?\r\n", "[\"warn_light_src_life\"]\r\n", "lamp-life"},
        {"errors", "warning ?\r\n", "err_cmd\r\n", ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_value(rig_get(answering(cases[i][1], cases[i][2]), cases[i][0]), cases[i][3]);
}

static void json_of_another_build_is_no_value(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"lamp-hours", "timer ?\r\n", "[{\"operation\":5100},{\"light_src\":71\r\n"},
        {"lamp-hours", "timer ?\r\n", "[{\"operation\":5100},{\"prev_light_src\":71}]\r\n"},
        {"lamp-hours", "timer ?\r\n", "[{\"light_src\":71},{\"light_src\":72}]\r\n"},
        {"lamp-hours", "timer ?\r\n", "[{\"light_src\":{\"a\":71}}]\r\n"},
        {"lamp-hours", "timer ?\r\n", "71\r\n"},
        {"errors", "error ?\r\n", "[\"no_err\"\r\n"},
        {"errors", "error ?\r\n", "[{\"operation\":5100}]\r\n"},
        {"errors", "error ?\r\n", "err_internal1\r\n"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_false(rig_get(answering(cases[i][1], cases[i][2]), cases[i][0])->has_value);
}

static void a_unit_that_wakes_is_asked_again(void **state)
{
    (void)state;
    struct rig *rig = rig_new(SONY, POWER_STANDBY);
    LINE(rig, "power_status ?", "err_cmd", 1);
    assert_value(rig_get(rig, "power"), "standby");

    rig = rig_new(SONY, POWER_STANDBY);
    RULE(rig, "power_status ?\r\n", "", .times = 1);
    assert_value(rig_get(rig, "power"), "standby");
}

static void power_on_outlasts_a_long_standby(void **state)
{
    (void)state;
    struct rig *rig = rig_new(SONY, POWER_STANDBY);
    LINE(rig, "power_status ?", "\"standby\"", 30);
    LINE(rig, "power_status ?", "\"startup\"", 5);
    LINE(rig, "power_status ?", "\"on\"", 0);
    LINE(rig, "power \"on\"", "ok", 0);
    assert_value(rig_set(rig, "power", "on"), "on");
    assert_int_equal(rig_times_sent(rig, "power \"on\""), 1);
}

static void refusals_are_named_and_a_missing_input_drops_out_alone(void **state)
{
    (void)state;
    struct rig *rig = rig_new(SONY, POWER_ON);
    LINE(rig, "input \"hdmi3\"", "err_cmd", 0);
    LINE(rig, "contrast 70", "err_inactive", 0);
    LINE(rig, "contrast 99", "err_val", 0);
    assert_outcome(rig_set(rig, "input", "hdmi3"), OUTCOME_REFUSED, "not supported");
    assert_outcome(rig_set(rig, "contrast", "70"), OUTCOME_REFUSED, "not now");
    assert_outcome(rig_set(rig, "contrast", "99"), OUTCOME_REFUSED, "bad value");
    assert_true(unsupported_has(rig->state, SONY->input, control_choice(SONY->input, "hdmi3")));
    assert_false(unsupported_has(rig->state, SONY->input, NULL));
    assert_false(unsupported_has(rig->state, test_control(SONY, "contrast"), NULL));
}

static void a_tap_takes_one_text_after_another(void **state)
{
    (void)state;
    static const char *const turns[] = {"signal ?\r\n",        "\"1280x720/50p\"\r\n",
                                        "modelname ?\r\n",     "\"VPL-AB12\"\r\n",
                                        "input ? --range\r\n", "[\"dvi1\"]\r\n"};
    struct rig *rig = rig_new(SONY, POWER_ON);
    for (size_t i = 0; i < COUNT_OF(turns); i++)
        tracker_bytes(rig->tracker, i % 2 ? WIRE_REPLY : WIRE_REQUEST, span_of(turns[i]),
                      rig->now += MILLISECOND);
    assert_string_equal(rig_shown(rig, "model-name"), "VPL-AB12");
    assert_int_equal(rig->state->tally.warnings, 0);
}

static void the_simulator_answers_in_json(void **state)
{
    (void)state;
    assert_contains(RUN("--demo", "-m", "sony", "send", "timer ?").out,
                    "[{\"light_src\":1200},{\"operation\":3400}]");
    struct run run =
        RUN("--demo", "-m", "sony", "--fault", "fan", "--fault", "cover", "send", "error ?");
    assert_contains(run.out, "\"err_fan\"");
    assert_contains(run.out, "\"err_cover\"");
}

static void a_reply_of_512_bytes_stays_whole(void **state)
{
    (void)state;
    LOCAL_BUFFER(name);
    LOCAL_BUFFER(reply);
    buffer_printf(&name, "A%0506dZ", 0);
    buffer_printf(&reply, "\"%s\"\r\n", buffer_text(&name));
    assert_int_equal(reply.size, 512);
    const char *capture = scratch_path("long.cap");
    struct mock *mock =
        MOCK({"power_status ?\r", "\"on\"\r\n", 0}, {"\npower_status ?\r", "\"on\"\r\n", 0},
             {"\ninput ?\r", "\"hdmi1\"\r\n", 0}, {"\nmodelname ?\r", buffer_text(&reply), 0});
    struct run run = RUN("-p", mock_path(mock), "-m", "sony", "--timeout", "20000", "--capture",
                         capture, "get", "model-name");
    assert_contains(assert_status(run, 0).out, buffer_text(&name));
    mock_stop(mock);
    assert_contains(file_text(capture), buffer_text(&name));
    assert_contains(RUN("decode", capture).out, buffer_text(&name));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_shape_of_a_value_is_read),
        cmocka_unit_test(json_of_another_build_is_no_value),
        cmocka_unit_test(a_unit_that_wakes_is_asked_again),
        cmocka_unit_test(power_on_outlasts_a_long_standby),
        cmocka_unit_test(refusals_are_named_and_a_missing_input_drops_out_alone),
        cmocka_unit_test(a_tap_takes_one_text_after_another),
        cmocka_unit_test(the_simulator_answers_in_json),
        cmocka_unit_test(a_reply_of_512_bytes_stays_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
