/* Writes: read-back, the five outcomes, retries, warm-up and lock-outs. */
#include "engine/rig.h"

#include "output/status_text.h"
#include "support/shipped.h"

static void a_write_is_confirmed_by_reading_it_back(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    assert_value(rig_set(rig, "brightness", "12"), "12");
    assert_string_equal(buffer_text(&rig->wire), "00vST\r00QQ+12\r00QQ\r");
    rig = rig_new(SANYO, POWER_ON);
    assert_value(rig_set(rig, "brightness", "12"), "12");
    assert_string_equal(buffer_text(&rig->wire), "CR0\rCF BRIGHT 012\rCR BRIGHT\r");
    rig = rig_new(TILDE, POWER_ON);
    assert_value(rig_set(rig, "brightness", "100"), "100");
    assert_string_equal(buffer_text(&rig->wire), "~qP\r~sB100\r~qB\r");
}

static void every_setting_of_every_model_can_be_set(void **state)
{
    (void)state;
    const struct model *const *models = models_with_commands();
    for (size_t m = 0; models[m]; m++) {
        struct rig *rig = rig_new(models[m], POWER_ON);
        assert_value(rig_set(rig, "input", video_input(models[m])), video_input(models[m]));
        for (const struct control *control = models[m]->controls;
             control < models[m]->controls + models[m]->control_count; control++) {
            if (!control->is_saved || control == models[m]->input || control->rounding > 0)
                continue;
            const struct clause *mode = needed_mode(models[m], control);
            if (mode)
                rig_set(rig, mode->control->name, mode->words[0]);
            struct order order = order_write(control, NULL);
            if (control->kind == KIND_RANGE)
                value_from_number(&order.value, control, (double)control->max);
            else
                value_from_choice(&order.value, &control->choices[control->choice_count - 1]);
            assert_value(rig_await(rig, rig_submit(rig, order)), order.value.text);
            assert_string_equal(rig_held(rig, control->name), order.value.text);
        }
    }
}

static void echoed_but_not_done_is_not_applied(void **state)
{
    (void)state;
    const struct model *models[] = {WL6700U, SANYO, TILDE, ACME};
    for (size_t m = 0; m < COUNT_OF(models); m++) {
        struct rig *rig = rig_new(models[m], POWER_ON);
        projector_set_faults(rig->projector, (struct faults){.has[FAULT_IGNORE_WRITES] = true});
        assert_outcome(rig_set(rig, "brightness", "12"), OUTCOME_NOT_APPLIED, "it reads ");
        assert_outcome(rig_set(rig, "input", "video"), OUTCOME_NOT_APPLIED, "it reads ");
        assert_outcome(rig_set(rig, "power", "off"), OUTCOME_NOT_APPLIED, "it reads on");
    }
    struct rig *rig = rig_new(PJLINK, POWER_ON);
    projector_set_faults(rig->projector, (struct faults){.has[FAULT_IGNORE_WRITES] = true});
    assert_outcome(rig_set(rig, "av-mute", "on"), OUTCOME_NOT_APPLIED, "it reads off");
}

static void the_likely_reason_comes_with_a_remedy(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    rig_meddle(rig, "00MUTE1\r");
    const struct order_result *result = rig_set(rig, "brightness", "12");
    assert_outcome(result, OUTCOME_NOT_APPLIED, "av-mute is on");
    assert_string_equal(result->advice->remedy->name, "cancel-function");
    assert_int_equal(rig_times_sent(rig, "00QQ+12\r"), 1);

    rig = rig_new(WL6700U, POWER_ON);
    result = rig_set(rig, "video-signal", "pal");
    assert_outcome(result, OUTCOME_NOT_APPLIED, "input is computer1, not video");
    assert_null(result->advice);

    rig = rig_new(WL6700U, POWER_FAULT);
    assert_string_equal(rig_set(rig, "input", "dvi")->advice->remedy->name, "errors");
}

static void standby_is_named_on_every_model(void **state)
{
    (void)state;
    assert_outcome(rig_set(rig_new(WL6700U, POWER_STANDBY), "brightness", "1"), OUTCOME_NOT_APPLIED,
                   "standby");
    assert_outcome(rig_set(rig_new(WL6700U, POWER_STANDBY), "volume", "1"), OUTCOME_NOT_APPLIED,
                   "standby");
    assert_outcome(rig_set(rig_new(WL6700U, POWER_STANDBY), "menu", NULL), OUTCOME_NOT_APPLIED,
                   "standby");
    assert_outcome(rig_set(rig_new(SANYO, POWER_STANDBY), "brightness", "1"), OUTCOME_REFUSED,
                   "standby");
    assert_outcome(rig_set(rig_new(SANYO, POWER_STANDBY), "input", "hdmi"), OUTCOME_NOT_APPLIED,
                   "standby");
    assert_outcome(rig_set(rig_new(SANYO, POWER_STANDBY), "mute", "on"), OUTCOME_NOT_APPLIED,
                   "standby");
    assert_outcome(rig_set(rig_new(TILDE, POWER_STANDBY), "brightness", "1"), OUTCOME_NOT_APPLIED,
                   "standby");
    assert_outcome(rig_set(rig_new(TILDE, POWER_STANDBY), "mute", "on"), OUTCOME_NOT_APPLIED,
                   "standby");
    assert_outcome(rig_set(rig_new(PJLINK, POWER_STANDBY), "input", "video1"), OUTCOME_REFUSED,
                   "standby");
}

static void ten_tries_and_then_the_state_check(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    RULE(rig, "00QQ+12\r", "", .times = 9);
    assert_value(rig_set(rig, "brightness", "12"), "12");
    assert_int_equal(rig_times_sent(rig, "00QQ+12\r"), 10);

    rig = rig_new(WL6700U, POWER_LOCKED);
    const struct order_result *result = rig_set(rig, "brightness", "12");
    assert_outcome(result, OUTCOME_NO_ANSWER, "waiting for its password");
    assert_string_equal(result->advice->remedy->name, "password");
    assert_int_equal(rig_times_sent(rig, "00QQ+12\r"), 1);

    rig = rig_new(WL6700U, POWER_ON);
    RULE(rig, "00QQ+12\r", "", .times = 0);
    assert_outcome(rig_set(rig, "brightness", "12"), OUTCOME_NO_ANSWER, "10 tries");
    assert_int_equal(rig_times_sent(rig, "00QQ+12\r"), 10);
    assert_contains(buffer_text(&rig->wire), "00QQ+12\r00vST\r");

    rig = rig_new(WL6700U, POWER_ON);
    RULE(rig, "00QQ+12\r", "00QQ+12\r", .times = 0);
    result = rig_set(rig, "brightness", "12");
    assert_outcome(result, OUTCOME_NOT_APPLIED, "it reads 0");
    assert_string_equal(result->advice->remedy->name, "enter");
    assert_int_equal(rig_times_sent(rig, "00QQ+12\r"), 10);
}

static void a_lost_acknowledgement_is_made_good_by_the_read_back(void **state)
{
    (void)state;
    struct rig *rig = rig_new(SANYO, POWER_ON);
    RULE(rig, "C04\r", "", .reaches_projector = true);
    assert_value(rig_set(rig, "input", "hdmi"), "hdmi");
}

static void a_key_or_step_is_never_sent_twice(void **state)
{
    (void)state;
    const struct {
        const struct model *model;
        const char *name, *value, *request;
    } cases[] = {
        {WL6700U, "volume-up", NULL, "00r06\r"}, {WL6700U, "position-h", "up", "00HP+\r"},
        {SANYO, "menu", NULL, "C1C\r"},          {PJLINK, "volume", "up", "%2SVOL 1\r"},
        {ACME, "menu", NULL, "*IR MENU#\n"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = rig_new(cases[i].model, POWER_ON);
        RULE(rig, "00HP\r", "00HP\r", .times = 0);
        RULE(rig, cases[i].request, "", .times = 1);
        assert_outcome(rig_set(rig, cases[i].name, cases[i].value), OUTCOME_NO_ANSWER,
                       "not sent again");
        assert_int_equal(rig_times_sent(rig, cases[i].request), 1);
        assert_outcome(rig_set(rig, cases[i].name, cases[i].value), OUTCOME_SENT, "");
    }
}

static void an_unacknowledged_key_counts_as_sent_only_on_a_live_line(void **state)
{
    (void)state;
    struct rig *rig = rig_new(TILDE, POWER_ON);
    usec began_at = rig->now;
    assert_outcome(rig_set(rig, "menu", NULL), OUTCOME_SENT, "");
    assert_true(rig->now - began_at < 100 * MILLISECOND);
    rig->is_silent = true;
    assert_outcome(rig_set(rig, "menu", NULL), OUTCOME_NO_ANSWER, "has stopped");
    assert_int_equal(rig_times_sent(rig, "~rM\r"), 2);
}

static void a_toggle_is_pressed_only_if_it_differs(void **state)
{
    (void)state;
    struct rig *rig = rig_new(TILDE, POWER_ON);
    assert_value(rig_set(rig, "mute", "off"), "off");
    assert_int_equal(rig_times_sent(rig, "~rT\r"), 0);
    assert_value(rig_set(rig, "mute", "on"), "on");
    assert_value(rig_set(rig, "mute", "on"), "on");
    assert_int_equal(rig_times_sent(rig, "~rT\r"), 1);
    RULE(rig, "~rT\r", "", .times = 1);
    assert_outcome(rig_set(rig, "mute", "off"), OUTCOME_NOT_APPLIED, "it reads on");
    RULE(rig, "~qU\r", "", .times = 0);
    assert_outcome(rig_set(rig, "mute", "off"), OUTCOME_NO_ANSWER, "must be read first");
    assert_int_equal(rig_times_sent(rig, "~rT\r"), 2);
}

static void a_step_with_a_read_is_confirmed_by_the_change(void **state)
{
    (void)state;
    struct rig *rig = rig_new(TILDE, POWER_ON);
    assert_value(rig_set(rig, "volume", "up"), "9");
    RULE(rig, "~rW\r", "", .times = 1);
    assert_outcome(rig_set(rig, "volume", "down"), OUTCOME_NOT_APPLIED, "it reads 9");
}

static void one_slider_of_a_triple_keeps_the_other_two(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    assert_value(rig_get(rig, "contrast-blue"), "0");
    rig_meddle(rig, "00P+10+00-05\r");
    assert_value(rig_set(rig, "contrast-green", "-7"), "-7");
    assert_int_equal(rig_times_sent(rig, "00P+10-07-05\r"), 1);
    RULE(rig, "00P\r", "", .times = 0);
    assert_outcome(rig_set(rig, "contrast-red", "1"), OUTCOME_NO_ANSWER, "must be read first");
    assert_int_equal(rig_times_sent(rig, "00P+01"), 0);
}

static void a_unit_without_an_unpromised_read_loses_only_the_read_back(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    RULE(rig, "00VL\r", "00VL\r", .times = 0);
    RULE(rig, "00KS\r", "", .times = 0);
    RULE(rig, "00QQ\r", "", .times = 0);
    assert_outcome(rig_set(rig, "volume", "15"), OUTCOME_SENT, "does not read it back");
    assert_outcome(rig_set(rig, "keystone-v", "-3"), OUTCOME_SENT, "does not read it back");
    assert_outcome(rig_set(rig, "brightness", "1"), OUTCOME_NO_ANSWER, "no proof");
    rig = rig_new(SANYO, POWER_ON);
    RULE(rig, "CR MUTE\r", "?\r", .times = 0);
    assert_outcome(rig_set(rig, "mute", "on"), OUTCOME_SENT, "");
}

static void a_refusal_is_final(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    RULE(rig, "00_v1\r", "00_v1:N\r", .times = 0);
    assert_outcome(rig_set(rig, "input", "video"), OUTCOME_REFUSED, "");
    assert_int_equal(rig_times_sent(rig, "00_v1\r"), 1);
}

static void a_warm_up_is_waited_out_without_a_flood(void **state)
{
    (void)state;
    const struct model *const *models = models_with_commands();
    for (size_t m = 0; models[m]; m++) {
        struct rig *rig = rig_new(models[m], POWER_STANDBY);
        const char *input = video_input(models[m]);
        usec began_at = rig->now;
        assert_value(rig_set(rig, "power", "on"), "on");
        assert_value(rig_set(rig, "input", input), input);
        assert_string_equal(rig_held(rig, "input"), input);
        assert_true(rig->now - began_at < models[m]->timing.warm_up + 8 * SECOND);
        assert_true(rig->state->tally.requests < 10 + (size_t)(4 * (rig->now - began_at) / SECOND));
    }
}

static void a_warm_up_that_someone_else_began_is_waited_out_too(void **state)
{
    (void)state;
    struct rig *rig = rig_new(SANYO, POWER_STANDBY);
    rig_meddle(rig, "C00\r");
    assert_value(rig_set(rig, "input", "hdmi"), "hdmi");
    assert_int_equal(rig_times_sent(rig, "C04\r"), 1);

    rig = rig_new(WL6700U, POWER_STANDBY);
    rig_meddle(rig, "00!\r");
    rig_run(rig, 12 * SECOND);
    assert_value(rig_set(rig, "input", "dvi"), "dvi");
}

static void deafness_after_power_on_shows_as_a_warm_up(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_STANDBY);
    engine_set_polling(rig->engine, true);
    rig_run(rig, SECOND);
    uint64_t id = rig_submit(rig, rig_order(rig, "power", "on"));
    rig_run(rig, 30 * MILLISECOND);
    rig->is_silent = true;
    rig_run(rig, 10 * SECOND);
    assert_string_equal(panel_power(rig->state, rig->now).text, "Warming up 0:50 left");
    rig_run(rig, 110 * SECOND);
    assert_string_equal(panel_power(rig->state, rig->now).text, "Warming up for 2:01");
    assert_int_equal(rig->state->health, HEALTH_WAITING);
    assert_int_equal(rig->state->tally.warnings, 0);
    assert_true(rig->state->tally.requests < 80);
    rig->is_silent = false;
    assert_value(rig_await(rig, id), "on");
    rig_run(rig, 2 * SECOND);
    assert_string_equal(rig_shown(rig, "input"), "computer1");
}

static void a_lamp_that_does_not_light_is_no_success(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_STANDBY);
    uint64_t id = rig_submit(rig, rig_order(rig, "power", "on"));
    rig_run(rig, 30 * SECOND);
    RULE(rig, "00vST\r", "00vST4\r", .times = 0);
    const struct order_result *result = rig_await(rig, id);
    assert_outcome(result, OUTCOME_NOT_APPLIED, "fault");
    assert_string_equal(result->advice->remedy->name, "errors");
}

static void a_unit_that_reports_power_late_is_given_time(void **state)
{
    (void)state;
    struct rig *rig = rig_new(PJLINK, POWER_STANDBY);
    projector_set_faults(rig->projector, (struct faults){.has[FAULT_SLOW_POWER] = true,
                                                         .has[FAULT_STANDBY_REFUSAL] = true});
    assert_value(rig_set(rig, "power", "on"), "on");
    assert_value(rig_set(rig, "input", "digital2"), "digital2");
    assert_int_equal(rig_times_sent(rig, "%1POWR 1\r"), 1);
}

static void deafness_after_an_input_change_is_no_alarm(void **state)
{
    (void)state;
    const struct model *models[] = {WL6700U, TILDE};
    for (size_t m = 0; m < COUNT_OF(models); m++) {
        struct rig *rig = rig_new(models[m], POWER_ON);
        projector_set_faults(rig->projector, (struct faults){.has[FAULT_DEAF_AFTER_INPUT] = true});
        assert_value(rig_set(rig, "input", "video"), "video");
        assert_int_equal(rig->state->tally.warnings, 0);
    }
}

/* As the console's keys order it: without waiting. */
static const struct order_result *switch_at_once(struct rig *rig, const char *value)
{
    return rig_await(rig, rig_submit(rig, rig_order(rig, "power", value)));
}

static void a_lock_out_says_how_long_to_wait(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_STANDBY);
    rig_submit(rig, rig_order(rig, "power", "on"));
    rig_run(rig, 25 * SECOND);
    assert_outcome(switch_at_once(rig, "off"), OUTCOME_NOT_APPLIED, "wait 35 s");
    assert_int_equal(rig_times_sent(rig, "00\"\r"), 1);
    rig_run(rig, 36 * SECOND);
    assert_value(switch_at_once(rig, "off"), "cooling");
    rig_run(rig, 20 * SECOND);
    assert_outcome(switch_at_once(rig, "on"), OUTCOME_NOT_APPLIED, "wait 40 s");

    rig = rig_new(TILDE, POWER_ON);
    assert_value(switch_at_once(rig, "off"), "standby");
    assert_outcome(switch_at_once(rig, "on"), OUTCOME_NOT_APPLIED, "wait 60 s");
    assert_outcome(switch_at_once(rig_new(SANYO, POWER_COOLING), "on"), OUTCOME_NOT_APPLIED,
                   "wait up to 90 s");
}

static void a_lock_out_that_began_unseen_is_still_named(void **state)
{
    (void)state;
    struct rig *rig = rig_new(TILDE, POWER_ON);
    rig_meddle(rig, "~PF\r");
    assert_outcome(switch_at_once(rig, "on"), OUTCOME_NOT_APPLIED, "60 s");
}

static void passwords_are_checked_and_never_traced(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_LOCKED);
    assert_outcome(rig_set(rig, "password", "4321"), OUTCOME_NOT_APPLIED,
                   "did not take the password");
    assert_outcome(rig_set(rig, "password", "1234"), OUTCOME_CONFIRMED, "");
    struct order order = rig_order(rig, "unlock", "4444");
    order.is_agreed = true;
    assert_outcome(rig_await(rig, rig_submit(rig, order)), OUTCOME_REFUSED, "wrong password");
    order = rig_order(rig, "unlock", "1234");
    order.is_agreed = true;
    assert_outcome(rig_await(rig, rig_submit(rig, order)), OUTCOME_CONFIRMED, "");
    assert_int_equal(rig_times_sent(rig, "00PASS4321\r"), 1);
    assert_contains(buffer_text(&rig->trace), "00PSLOCK0****1\\r");
    const char *secrets[] = {"1234", "4321", "4444", "31 32 33 34", "34 34"};
    for (size_t i = 0; i < COUNT_OF(secrets); i++)
        assert_lacks(buffer_text(&rig->trace), secrets[i]);
}

static void an_action_with_a_visible_effect_is_confirmed_by_it(void **state)
{
    (void)state;
    struct rig *rig = rig_new(TILDE, POWER_ON);
    struct order order = rig_order(rig, "reset-lamp-hours", NULL);
    order.is_agreed = true;
    RULE(rig, "~RL\r", "", .times = 1);
    assert_outcome(rig_await(rig, rig_submit(rig, order)), OUTCOME_NOT_APPLIED,
                   "lamp-hours reads 2000");
    assert_outcome(rig_await(rig, rig_submit(rig, order)), OUTCOME_CONFIRMED, "");
    assert_int_equal(rig_times_sent(rig, "~RL\r"), 2);
}

static void what_a_unit_lacks_is_not_sent(void **state)
{
    (void)state;
    struct rig *rig = rig_new(PJLINK, POWER_ON);
    RULE(rig, "%1CLSS ?\r", "%1CLSS=Class 1\r", .times = 0);
    assert_outcome(rig_set(rig, "freeze", "on"), OUTCOME_NOT_APPLIED, "this unit lacks it");
    assert_value(rig_set(rig, "input", "video1"), "video1");
    assert_int_equal(rig_times_sent(rig, "%2"), 0);
}

static void a_read_that_the_unit_does_not_know_disproves_no_write(void **state)
{
    (void)state;
    struct rig *rig = rig_new(SANYO, POWER_ON);
    RULE(rig, "CR0\r", "?\r", .times = 0);
    RULE(rig, "CR1\r", "?\r", .times = 0);
    assert_outcome(rig_set(rig, "input", "hdmi"), OUTCOME_SENT, "does not read it back");
    assert_outcome(rig_set(rig, "mute", "on"), OUTCOME_CONFIRMED, "");
    assert_outcome(rig_set(rig, "power", "off"), OUTCOME_SENT, "does not read it back");
}

static void without_the_power_read_the_usual_warm_up_is_waited_out(void **state)
{
    (void)state;
    struct rig *rig = rig_new(SANYO, POWER_STANDBY);
    usec began_at = rig->now;
    RULE(rig, "CR0\r", "?\r", .times = 0);
    assert_outcome(rig_set(rig, "power", "on"), OUTCOME_SENT, "");
    assert_value(rig_set(rig, "input", "hdmi"), "hdmi");
    assert_in_range(rig->now - began_at, 30 * SECOND, 35 * SECOND);
}

static void half_a_mute_is_neither_on_nor_off(void **state)
{
    (void)state;
    struct rig *rig = rig_new(PJLINK, POWER_ON);
    RULE(rig, "%1AVMT ?\r", "%1AVMT=11\r", .times = 0);
    assert_outcome(rig_set(rig, "av-mute", "off"), OUTCOME_NOT_APPLIED, "it reads picture-only");
    assert_outcome(rig_set(rig, "av-mute", "on"), OUTCOME_NOT_APPLIED, "it reads picture-only");
    rig = rig_new(PJLINK, POWER_ON);
    RULE(rig, "%1AVMT ?\r", "%1AVMT=21\r", .times = 0);
    assert_outcome(rig_set(rig, "av-mute", "off"), OUTCOME_NOT_APPLIED, "it reads sound-only");
    assert_value(rig_set(rig, "blank", "off"), "off");
}

static void an_unknown_reply_is_no_acknowledgement(void **state)
{
    (void)state;
    const struct {
        const struct model *model;
        const char *name, *value, *request, *reply;
        enum outcome outcome;
    } cases[] = {
        {PJLINK, "volume", "up", "%2SVOL 1\r", "%2SVOL=ERR5\r", OUTCOME_REFUSED},
        {PJLINK, "volume", "up", "%2SVOL 1\r", "%2SVOL=NG\r", OUTCOME_NO_ANSWER},
        {PJLINK, "volume", "up", "%2SVOL 1\r", "%2SVOL=\r", OUTCOME_NO_ANSWER},
        {PJLINK, "volume", "up", "%2SVOL 1\r", "%2SVOL=1\r", OUTCOME_SENT},
        {PJLINK, "microphone", "down", "%2MVOL 0\r", "%2MVOL=14\r", OUTCOME_SENT},
        {PJLINK, "power", "off", "%1POWR 0\r", "%1POWR=ERR5\r", OUTCOME_REFUSED},
        {PJLINK, "power", "off", "%1POWR 0\r", "%1POWR=BUSY\r", OUTCOME_NO_ANSWER},
        {SANYO, "keystone-v", "up", "CF KEYSTONE UP\r", "401\r", OUTCOME_NO_ANSWER},
        {SANYO, "menu", NULL, "C1C\r", "\x15\r", OUTCOME_NO_ANSWER},
        {WL6700U, "menu", NULL, "00r54\r", "00r54:E\r", OUTCOME_NO_ANSWER},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = rig_new(cases[i].model, POWER_ON);
        rig_rule(rig, (struct rule){.request = cases[i].request, .reply = span_of(cases[i].reply)});
        assert_outcome(rig_set(rig, cases[i].name, cases[i].value), cases[i].outcome, "");
    }
}

static void a_lost_frame_of_a_triple_is_sent_again(void **state)
{
    (void)state;
    for (int arrives = 0; arrives <= 1; arrives++) {
        struct rig *rig = rig_new(WL6700U, POWER_ON);
        rig_meddle(rig, "00P+00+10-05\r");
        RULE(rig, "00P+05+10-05\r", "", .times = 1, .reaches_projector = arrives);
        assert_value(rig_set(rig, "contrast-red", "5"), "5");
        assert_int_equal(rig_times_sent(rig, "00P+"), 2);
        assert_int_equal(rig_times_sent(rig, "00P+05+10-05\r"), 2);
    }
}

static void an_ignored_power_or_input_is_sent_again(void **state)
{
    (void)state;
    const struct {
        const struct model *model;
        enum power start;
        unsigned ignored;
        const char *name, *value, *request, *reply;
    } cases[] = {
        {WL6700U, POWER_ON, 1, "power", "off", "00\"\r", "00\"\r"},
        {WL6700U, POWER_ON, 9, "power", "off", "00\"\r", "00\"\r"},
        {WL6700U, POWER_STANDBY, 1, "power", "on", "00!\r", "00!\r"},
        {WL6700U, POWER_STANDBY, 9, "power", "on", "00!\r", "00!\r"},
        {SANYO, POWER_ON, 1, "power", "off", "C01\r", "\x06\r"},
        {SANYO, POWER_ON, 1, "input", "hdmi", "C04\r", "\x06\r"},
        {TILDE, POWER_STANDBY, 1, "power", "on", "~PN\r", ""},
        {TILDE, POWER_ON, 2, "input", "video", "~SV\r", ""},
        {PJLINK, POWER_ON, 1, "input", "video1", "%2INPT 21\r", "%2INPT=OK\r"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = rig_new(cases[i].model, cases[i].start);
        rig_rule(rig, (struct rule){.request = cases[i].request,
                                    .reply = span_of(cases[i].reply),
                                    .times = cases[i].ignored});
        assert_outcome(rig_set(rig, cases[i].name, cases[i].value), OUTCOME_CONFIRMED, "");
        assert_int_equal(rig_times_sent(rig, cases[i].request), cases[i].ignored + 1);
    }

    struct rig *rig = rig_new(WL6700U, POWER_ON);
    usec began_at = rig->now;
    RULE(rig, "00\"\r", "00\"\r", .times = 0);
    assert_outcome(rig_set(rig, "power", "off"), OUTCOME_NOT_APPLIED, "it reads on");
    assert_int_equal(rig_times_sent(rig, "00\"\r"), 10);
    assert_true(rig->now - began_at < 20 * SECOND);
    assert_string_equal(panel_power(rig->state, rig->now).text, "ON");
}

static void a_start_that_broke_off_is_not_tried_again(void **state)
{
    (void)state;
    struct rig *rig = rig_new(SANYO, POWER_STANDBY);
    uint64_t id = rig_submit(rig, rig_order(rig, "power", "on"));
    rig_run(rig, 10 * SECOND);
    RULE(rig, "CR0\r", "81\r", .times = 0);
    assert_outcome(rig_await(rig, id), OUTCOME_NOT_APPLIED, "it reads standby");
    assert_int_equal(rig_times_sent(rig, "C00\r"), 1);

    rig = rig_new(WL6700U, POWER_FAULT);
    assert_outcome(rig_set(rig, "power", "on"), OUTCOME_NOT_APPLIED, "fault");
    assert_int_equal(rig_times_sent(rig, "00!\r"), 1);
}

static void one_fault_at_an_awkward_moment_fails_no_write(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    assert_value(rig_set(rig, "input", "dvi"), "dvi");
    RULE(rig, "00QQ+12\r", "", .times = 1);
    assert_value(rig_set(rig, "brightness", "12"), "12");

    rig = rig_new(WL6700U, POWER_ON);
    assert_value(rig_set(rig, "input", "dvi"), "dvi");
    RULE(rig, "00P\r", "", .times = 1);
    assert_value(rig_set(rig, "contrast-red", "5"), "5");

    rig = rig_new(SANYO, POWER_ON);
    RULE(rig, "CR MUTE\r", "000 ON\x8D", .times = 1);
    assert_value(rig_set(rig, "mute", "on"), "on");

    rig = rig_new(PJLINK, POWER_STANDBY);
    RULE(rig, "%1POWR 1\r", "", .times = 1, .reaches_projector = true);
    assert_value(rig_set(rig, "power", "on"), "on");
}

/* In a site of 200, the last waits for over three minutes. */
static void a_long_wait_for_the_power_turn_uses_up_no_time_limit(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_STANDBY);
    rig->power_turn_at = rig->now + 600 * SECOND;
    struct order order = rig_order(rig, "power", "on");
    order.waits_for_warm_up = true;
    uint64_t id = rig_submit(rig, order);
    rig_run(rig, 599 * SECOND);
    assert_int_equal(rig_times_sent(rig, "00!\r"), 0);
    assert_outcome(rig_await(rig, id), OUTCOME_CONFIRMED, "");
    assert_string_equal(rig_shown(rig, "power"), "on");

    /* A key is dropped if it is late for any other reason. */
    rig = rig_new(TILDE, POWER_STANDBY);
    rig->power_turn_at = rig->now + 60 * SECOND;
    order = rig_order(rig, "power-key", NULL);
    order.waits_for_warm_up = false;
    order.is_agreed = true;
    assert_int_not_equal(rig_await(rig, rig_submit(rig, order))->outcome, OUTCOME_NOT_SENT);
    assert_true(rig->now >= rig->power_turn_at);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_long_wait_for_the_power_turn_uses_up_no_time_limit),
        cmocka_unit_test(a_write_is_confirmed_by_reading_it_back),
        cmocka_unit_test(every_setting_of_every_model_can_be_set),
        cmocka_unit_test(echoed_but_not_done_is_not_applied),
        cmocka_unit_test(the_likely_reason_comes_with_a_remedy),
        cmocka_unit_test(standby_is_named_on_every_model),
        cmocka_unit_test(ten_tries_and_then_the_state_check),
        cmocka_unit_test(a_lost_acknowledgement_is_made_good_by_the_read_back),
        cmocka_unit_test(a_key_or_step_is_never_sent_twice),
        cmocka_unit_test(an_unacknowledged_key_counts_as_sent_only_on_a_live_line),
        cmocka_unit_test(a_toggle_is_pressed_only_if_it_differs),
        cmocka_unit_test(a_step_with_a_read_is_confirmed_by_the_change),
        cmocka_unit_test(one_slider_of_a_triple_keeps_the_other_two),
        cmocka_unit_test(a_unit_without_an_unpromised_read_loses_only_the_read_back),
        cmocka_unit_test(a_refusal_is_final),
        cmocka_unit_test(a_warm_up_is_waited_out_without_a_flood),
        cmocka_unit_test(a_warm_up_that_someone_else_began_is_waited_out_too),
        cmocka_unit_test(deafness_after_power_on_shows_as_a_warm_up),
        cmocka_unit_test(a_lamp_that_does_not_light_is_no_success),
        cmocka_unit_test(a_unit_that_reports_power_late_is_given_time),
        cmocka_unit_test(deafness_after_an_input_change_is_no_alarm),
        cmocka_unit_test(a_lock_out_says_how_long_to_wait),
        cmocka_unit_test(a_lock_out_that_began_unseen_is_still_named),
        cmocka_unit_test(passwords_are_checked_and_never_traced),
        cmocka_unit_test(an_action_with_a_visible_effect_is_confirmed_by_it),
        cmocka_unit_test(what_a_unit_lacks_is_not_sent),
        cmocka_unit_test(a_read_that_the_unit_does_not_know_disproves_no_write),
        cmocka_unit_test(without_the_power_read_the_usual_warm_up_is_waited_out),
        cmocka_unit_test(half_a_mute_is_neither_on_nor_off),
        cmocka_unit_test(an_unknown_reply_is_no_acknowledgement),
        cmocka_unit_test(a_lost_frame_of_a_triple_is_sent_again),
        cmocka_unit_test(an_ignored_power_or_input_is_sent_again),
        cmocka_unit_test(a_start_that_broke_off_is_not_tried_again),
        cmocka_unit_test(one_fault_at_an_awkward_moment_fails_no_write),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
