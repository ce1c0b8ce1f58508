/* Writes that are queued together, as the console queues them: each reaches the input or mode
 * that it was meant for, or none. */
#include "engine/rig.h"

static uint64_t queue(struct rig *rig, const char *name, const char *value)
{
    return rig_submit(rig, rig_order(rig, name, value));
}

static struct rig *rig_with_settings_per_input(void)
{
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    projector_set_faults(rig->projector, (struct faults){.has[FAULT_PER_INPUT] = true});
    return rig;
}

static const char *brightness_on(struct rig *rig, const char *input_request)
{
    rig_meddle(rig, input_request);
    return rig_held(rig, "brightness");
}

static void nothing_that_depends_on_a_failed_write_is_sent(void **state)
{
    (void)state;
    const struct {
        const struct model *model;
        const char *name, *value, *request, *reply, *later, *later_value, *later_request;
    } cases[] = {
        {WL6700U, "input", "dvi", "00_d1\r", "00_d1:N\r", "brightness", "12", "00QQ+"},
        {WL6700U, "input", "dvi", "00_d1\r", "00_d1\r", "brightness", "12", "00QQ+"},
        {WL6700U, "input", "dvi", "00_d1\r", "", "tracking", "up", "00TRK+"},
        {WL6700U, "color-enhancer", "user", "00CE5\r", "00CE5\r", "contrast", "3", "00PP+"},
        {SANYO, "input", "hdmi", "C04\r", "\x06\r", "brightness", "12", "CF BRIGHT"},
        {SANYO, "image", "real", "C12\r", "?\r", "brightness-up", NULL, "C20"},
        {TILDE, "input", "hdmi", "~SH\r", "", "brightness", "12", "~sB"},
        {PJLINK, "power", "on", "%1POWR 1\r", "%1POWR=ERR4\r", "input", "video1", "INPT 21"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = rig_new(cases[i].model, POWER_ON);
        rig_rule(rig, (struct rule){.request = cases[i].request, .reply = span_of(cases[i].reply)});
        queue(rig, cases[i].name, cases[i].value);
        const struct order_result *result =
            rig_await(rig, queue(rig, cases[i].later, cases[i].later_value));
        assert_int_equal(rig_times_sent(rig, cases[i].later_request), 0);
        assert_outcome(result, OUTCOME_NOT_SENT, cases[i].name);
    }
}

static void what_does_not_depend_on_it_is_still_sent(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    RULE(rig, "00_d1\r", "00_d1:N\r", .times = 0);
    queue(rig, "input", "dvi");
    uint64_t dropped = queue(rig, "brightness", "1");
    queue(rig, "input", "video");
    uint64_t kept = queue(rig, "brightness", "2");
    assert_value(rig_await(rig, queue(rig, "freeze", "on")), "on");
    assert_outcome(rig_await(rig, dropped), OUTCOME_NOT_SENT, "input");
    assert_value(rig_await(rig, kept), "2");
}

static void a_cancelled_write_stops_those_that_depend_on_it(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    uint64_t input = queue(rig, "input", "dvi");
    uint64_t brightness = queue(rig, "brightness", "12");
    engine_cancel(rig->engine, input);
    assert_outcome(rig_await(rig, brightness), OUTCOME_NOT_SENT, "input");
    assert_int_equal(rig->wire.size, 0);
}

static void a_value_is_not_replaced_by_one_for_another_input(void **state)
{
    (void)state;
    struct rig *rig = rig_with_settings_per_input();
    queue(rig, "brightness", "1");
    queue(rig, "input", "dvi");
    uint64_t replaced = queue(rig, "brightness", "9");
    queue(rig, "brightness", "2");
    queue(rig, "input", "video");
    assert_value(rig_await(rig, queue(rig, "brightness", "3")), "3");
    assert_outcome(rig_await(rig, replaced), OUTCOME_REPLACED, "");
    assert_string_equal(brightness_on(rig, "00_r1\r"), "1");
    assert_string_equal(brightness_on(rig, "00_d1\r"), "2");
    assert_string_equal(brightness_on(rig, "00_v1\r"), "3");
}

static void a_retry_stays_on_its_input(void **state)
{
    (void)state;
    struct rig *rig = rig_with_settings_per_input();
    RULE(rig, "00QQ+12\r", "00QQ+12\r", .times = 1);
    queue(rig, "brightness", "12");
    queue(rig, "input", "dvi");
    rig_run(rig, 20 * SECOND);
    assert_string_equal(brightness_on(rig, "00_d1\r"), "0");
    assert_string_equal(brightness_on(rig, "00_r1\r"), "12");
}

static void retries_end_when_someone_else_changes_the_input(void **state)
{
    (void)state;
    struct rig *rig = rig_with_settings_per_input();
    engine_set_polling(rig->engine, true);
    rig_run(rig, 5 * SECOND);
    RULE(rig, "00QQ+12\r", "00QQ+12\r", .times = 9);
    uint64_t id = queue(rig, "brightness", "12");
    rig_run(rig, 100 * MILLISECOND);
    rig_meddle(rig, "00_d1\r");
    assert_outcome(rig_await(rig, id), OUTCOME_NOT_APPLIED, "the input changed");
    assert_string_equal(rig_held(rig, "brightness"), "0");
}

static void writes_that_share_a_frame_go_one_after_the_other(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    RULE(rig, "00P+05+00+00\r", "00P+05+00+00\r", .times = 1);
    queue(rig, "contrast-red", "5");
    assert_value(rig_await(rig, queue(rig, "contrast-green", "7")), "7");
    assert_int_equal(rig_times_sent(rig, "00P+00+07+00\r"), 0);
    assert_int_equal(rig_times_sent(rig, "00P+05+07+00\r"), 1);
}

static void a_warm_up_holds_no_key_back(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_STANDBY);
    queue(rig, "power", "on");
    rig_run(rig, 25 * SECOND);
    assert_outcome(rig_await(rig, queue(rig, "enter", NULL)), OUTCOME_SENT, "");
    assert_string_equal(rig_held(rig, "power"), "warming");
}

static void cancelling_all_tells_what_went_out(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    RULE(rig, "00QQ+12\r", "", .times = 0);
    uint64_t sent = queue(rig, "brightness", "12");
    uint64_t waiting = queue(rig, "volume", "3");
    rig_run(rig, 500 * MILLISECOND);
    engine_cancel(rig->engine, ENGINE_ALL_ORDERS);
    assert_outcome(&rig->results[sent], OUTCOME_NO_ANSWER, "cancelled");
    assert_outcome(&rig->results[waiting], OUTCOME_NOT_SENT, "cancelled");
}

static void a_key_keeps_its_place_beside_the_setting_that_it_changes(void **state)
{
    (void)state;
    struct rig *rig = rig_new(TILDE, POWER_ON);
    RULE(rig, "~SR\r", "", .times = 1);
    rig_meddle(rig, "~SV\r");
    queue(rig, "input", "computer1");
    assert_outcome(rig_set(rig, "input-key", NULL), OUTCOME_SENT, "");
    rig_run(rig, 20 * SECOND);
    assert_string_equal(rig_held(rig, "input"), "computer2");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nothing_that_depends_on_a_failed_write_is_sent),
        cmocka_unit_test(what_does_not_depend_on_it_is_still_sent),
        cmocka_unit_test(a_cancelled_write_stops_those_that_depend_on_it),
        cmocka_unit_test(a_value_is_not_replaced_by_one_for_another_input),
        cmocka_unit_test(a_retry_stays_on_its_input),
        cmocka_unit_test(retries_end_when_someone_else_changes_the_input),
        cmocka_unit_test(writes_that_share_a_frame_go_one_after_the_other),
        cmocka_unit_test(a_warm_up_holds_no_key_back),
        cmocka_unit_test(cancelling_all_tells_what_went_out),
        cmocka_unit_test(a_key_keeps_its_place_beside_the_setting_that_it_changes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
