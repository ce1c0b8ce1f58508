/* A unit with codes and ranges that its model lacks: each costs that value alone. */
#include "engine/rig.h"

static struct rig *rig_answering(const struct model *model, const char *request, const char *reply)
{
    struct rig *rig = rig_new(model, POWER_ON);
    rig_rule(rig, (struct rule){.request = request, .reply = span_of(reply)});
    return rig;
}

static void an_unknown_power_state_blocks_nothing(void **state)
{
    (void)state;
    const struct {
        const struct model *model;
        const char *request;
        const char *reply;
        const char *reason;
        const char *input;
    } cases[] = {
        {WL6700U, "00vST\r", "00vST7\r", "it reads unknown (7)", "video"},
        {SANYO, "CR0\r", "2C\r", "it reads unknown (2C)", "video"},
        {TILDE, "~qP\r", "Eco\r", "it reads unknown (Eco)", "video"},
        {PJLINK, "%1POWR ?\r", "%1POWR=4\r", "it reads unknown (4)", "video1"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = rig_answering(cases[i].model, cases[i].request, cases[i].reply);
        assert_outcome(rig_get(rig, "power"), OUTCOME_NO_VALUE, cases[i].reason);
        assert_int_equal(rig_times_sent(rig, cases[i].request), 2);
        assert_int_equal(rig->state->health, HEALTH_OK);
        assert_outcome(rig_set(rig, "power", "on"), OUTCOME_SENT, cases[i].reason);
        usec began_at = rig->now;
        assert_value(rig_set(rig, "input", cases[i].input), cases[i].input);
        assert_true(rig->now - began_at < 2 * SECOND);
        assert_value(rig_get(rig, "lamp-hours"), rig_held(rig, "lamp-hours"));
        assert_int_equal(rig->state->tally.corrupt + rig->state->tally.timeouts, 0);
        assert_outcome(rig_set(rig, "power", "off"), OUTCOME_NOT_APPLIED, "");
    }
}

static void a_new_power_code_after_power_off_is_no_failure(void **state)
{
    (void)state;
    struct rig *rig = rig_new(SANYO, POWER_ON);
    assert_value(rig_get(rig, "power"), "on");
    RULE(rig, "CR0\r", "2C\r", .times = 0);
    assert_outcome(rig_set(rig, "power", "off"), OUTCOME_SENT, "it reads unknown (2C)");
}

static void a_write_that_reads_back_unlisted_is_not_confirmed(void **state)
{
    (void)state;
    struct rig *rig = rig_answering(WL6700U, "00QQ\r", "00QQ+77\r");
    const struct order_result *result = rig_set(rig, "brightness", "0");
    assert_outcome(result, OUTCOME_NOT_APPLIED, "it reads unexpected (+77)");
    assert_false(result->has_value);

    rig = rig_new(WL6700U, POWER_ON);
    RULE(rig, "00vI\r", "00vIh1\r", .times = 0);
    assert_outcome(rig_set(rig, "input", "dvi"), OUTCOME_NOT_APPLIED, "it reads unknown (h1)");

    rig = rig_new(TILDE, POWER_ON);
    RULE(rig, "~qM\r", "8\r", .times = 1);
    RULE(rig, "~qM\r", "8.5\r", .times = 0);
    assert_outcome(rig_set(rig, "volume", "down"), OUTCOME_SENT, "it reads unexpected (8.5)");
}

static void nothing_is_written_on_a_guess(void **state)
{
    (void)state;
    struct rig *rig = rig_answering(TILDE, "~qU\r", "Partly\r");
    assert_outcome(rig_set(rig, "mute", "on"), OUTCOME_NOT_APPLIED,
                   "mute must be read first, and cannot be: it reads unknown (Partly)");
    assert_int_equal(rig_times_sent(rig, "~rT\r"), 0);

    rig = rig_answering(WL6700U, "00P\r", "00P+10+40+00\r");
    assert_value(rig_get(rig, "contrast-red"), "10");
    assert_outcome(rig_set(rig, "contrast-red", "5"), OUTCOME_NOT_APPLIED,
                   "contrast-green must be read first, and cannot be: it reads unexpected (+40)");
    assert_int_equal(rig_times_sent(rig, "00P+"), 0);
}

static void a_byte_changed_once_is_not_believed(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    RULE(rig, "00vST\r", "00vSTr\r", .times = 1);
    assert_value(rig_get(rig, "power"), "on");

    /* A reading that never repeats is believed in the end. */
    RULE(rig, "00vLE\r", "00vLE1\r", .times = 1);
    RULE(rig, "00vLE\r", "00vLE2\r", .times = 1);
    RULE(rig, "00vLE\r", "00vLE3\r", .times = 1);
    assert_outcome(rig_get(rig, "lamp-hours"), OUTCOME_NO_VALUE, "unexpected (3)");
}

static void an_unasked_word_is_no_code(void **state)
{
    (void)state;
    assert_value(rig_get(rig_answering(TILDE, "~qP\r", "Ready\rOn\r"), "power"), "on");
}

static void bare_replies_stay_in_step_with_every_sync_code_unknown(void **state)
{
    (void)state;
    struct rig *rig = rig_answering(TILDE, "~qP\r", "Eco\r");
    RULE(rig, "~qS\r", "USB\r", .times = 0);
    RULE(rig, "~qA\r", "Zoom\r", .times = 0);
    assert_outcome(rig_get(rig, "power"), OUTCOME_NO_VALUE, "unknown (Eco)");
    assert_value(rig_get(rig, "input"), "USB");
    assert_outcome(rig_get(rig, "aspect"), OUTCOME_NO_VALUE, "unknown (Zoom)");
    assert_value(rig_set(rig, "brightness", "7"), "7");
    assert_int_equal(rig->state->tally.timeouts, 0);

    rig = rig_answering(TILDE, "~qP\r", "Eco");
    RULE(rig, "~qS\r", "HDMI", .times = 0);
    assert_outcome(rig_get(rig, "power"), OUTCOME_NO_VALUE, "unknown (Eco)");
}

static void an_unknown_input_is_another_input(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    assert_value(rig_get(rig, "input"), "computer1");
    RULE(rig, "00vI\r", "00vIh1\r", .times = 2);
    RULE(rig, "00vI\r", "00vIh2\r", .times = 2);
    for (size_t i = 0; i < 3; i++) {
        assert_value(rig_get(rig, "brightness"), "0");
        rig_get(rig, "input");
        assert_string_equal(rig_shown(rig, "brightness"), "(unknown)");
    }
}

static void bare_text_is_believed_when_it_comes_again(void **state)
{
    (void)state;
    struct rig *rig = rig_new(TILDE, POWER_ON);
    RULE(rig, "~qS\r", "HDMJ\r", .times = 1);
    RULE(rig, "~qS\r", "HDMI\r", .times = 0);
    assert_value(rig_get(rig, "input"), "hdmi");

    RULE(rig, "~qV\r", "Lamp ok\r", .times = 1);
    RULE(rig, "~qV\r", "V1.02\r", .times = 0);
    assert_value(rig_get(rig, "firmware"), "V1.02");
}

static void one_word_for_every_read_is_no_value(void **state)
{
    (void)state;
    struct rig *rig = rig_answering(TILDE, "~qP\r", "ERROR\r");
    RULE(rig, "~qS\r", "ERROR\r", .times = 0);
    RULE(rig, "~qV\r", "ERROR\r", .times = 0);
    assert_outcome(rig_set(rig, "power", "on"), OUTCOME_NO_ANSWER, "protocol differs: 'ERROR");
    assert_outcome(rig_get(rig, "input"), OUTCOME_NO_ANSWER, "protocol differs: 'ERROR");
    assert_outcome(rig_get(rig, "firmware"), OUTCOME_NO_ANSWER, "protocol differs: 'ERROR");
    rig->rule_count = 0;
    assert_value(rig_get(rig, "power"), "on");
}

static void late_text_is_waited_for(void **state)
{
    (void)state;
    struct rig *rig = rig_new(TILDE, POWER_ON);
    RULE(rig, "~qS\r", "HDMI2\r", .delay = 1500 * MILLISECOND);
    assert_value(rig_get(rig, "input"), "HDMI2");
    assert_int_equal(rig->state->late.symptom, SYMPTOM_LATE);
}

static void an_unknown_power_state_gets_back_in_step_after_late_text(void **state)
{
    (void)state;
    struct rig *rig = rig_answering(TILDE, "~qP\r", "Eco\r");
    RULE(rig, "~qV\r", "V1.02\r", .delay = 2500 * MILLISECOND, .times = 1);
    RULE(rig, "~qV\r", "V1.02\r", .times = 0);
    assert_value(rig_get(rig, "firmware"), "V1.02");
}

static void an_unlisted_warm_up_or_cooling_is_waited_out(void **state)
{
    (void)state;
    struct rig *rig = rig_new(TILDE, POWER_ON);
    rig_meddle(rig, "~PF\r");
    RULE(rig, "~qP\r", "Cooling\r", .times = 60);
    assert_value(rig_set(rig, "power", "on"), "on");

    rig = rig_new(TILDE, POWER_ON);
    RULE(rig, "~PF\r", "", .times = 2);
    RULE(rig, "~qP\r", "Warming\r", .times = 50);
    assert_value(rig_set(rig, "power", "off"), "standby");
}

static void a_text_that_is_read_twice_to_be_sure_is_no_news(void **state)
{
    (void)state;
    struct rig *rig = rig_new(PJLINK, POWER_ON);
    engine_set_polling(rig->engine, true);
    rig_run(rig, 10 * SECOND);
    assert_string_equal(rig_shown(rig, "input-name-rgb1"), "Computer 1");
    assert_lacks(buffer_text(&rig->trace), "INNM");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_text_that_is_read_twice_to_be_sure_is_no_news),
        cmocka_unit_test(an_unknown_power_state_blocks_nothing),
        cmocka_unit_test(a_new_power_code_after_power_off_is_no_failure),
        cmocka_unit_test(a_write_that_reads_back_unlisted_is_not_confirmed),
        cmocka_unit_test(nothing_is_written_on_a_guess),
        cmocka_unit_test(a_byte_changed_once_is_not_believed),
        cmocka_unit_test(an_unasked_word_is_no_code),
        cmocka_unit_test(bare_replies_stay_in_step_with_every_sync_code_unknown),
        cmocka_unit_test(an_unknown_input_is_another_input),
        cmocka_unit_test(bare_text_is_believed_when_it_comes_again),
        cmocka_unit_test(one_word_for_every_read_is_no_value),
        cmocka_unit_test(late_text_is_waited_for),
        cmocka_unit_test(an_unknown_power_state_gets_back_in_step_after_late_text),
        cmocka_unit_test(an_unlisted_warm_up_or_cooling_is_waited_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
