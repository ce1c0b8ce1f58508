/* A request that the unit does not know gives way to the model's fall-back. */
#include "support/testing.h"

#include "engine/rig.h"
#include "model/catalog.h"

static struct rig *without_class_2_inputs(void)
{
    struct rig *rig = rig_new(PJLINK, POWER_ON);
    RULE(rig, "%2INPT ?\r", "%2INPT=ERR1\r", .times = 0);
    RULE(rig, "%2INPT 21\r", "%2INPT=ERR1\r", .times = 0);
    RULE(rig, "%2INST ?\r", "%2INST=ERR1\r", .times = 0);
    return rig;
}

static void reads_and_writes_fall_back_once(void **state)
{
    (void)state;
    struct rig *rig = without_class_2_inputs();
    assert_value(rig_get(rig, "input"), "rgb1");
    assert_outcome(rig_get(rig, "inputs"), OUTCOME_CONFIRMED, "");
    assert_value(rig_set(rig, "input", "video1"), "video1");
    assert_value(rig_set(rig, "input", "rgb2"), "rgb2");
    assert_int_equal(rig_times_sent(rig, "%2INPT"), 2);

    rig_link_event(rig, LINK_DOWN);
    rig_link_event(rig, LINK_UP);
    assert_value(rig_get(rig, "input"), "rgb2");
    assert_int_equal(rig_times_sent(rig, "%2INPT"), 3);
}

static void the_console_never_shows_the_first_refusal(void **state)
{
    (void)state;
    struct rig *rig = without_class_2_inputs();
    engine_set_polling(rig->engine, true);
    for (int i = 0; i < 100; i++) {
        rig_run(rig, RIG_LATENCY);
        assert_false(reading_was_denied(state_reading(rig->state, PJLINK->input)));
    }
    assert_string_equal(rig_shown(rig, "input"), "rgb1");
}

static void a_unit_that_knows_neither_is_asked_each_once(void **state)
{
    (void)state;
    struct rig *rig = without_class_2_inputs();
    RULE(rig, "%1INPT ?\r", "%1INPT=ERR1\r", .times = 0);
    RULE(rig, "%1INPT 21\r", "%1INPT=ERR1\r", .times = 0);
    assert_outcome(rig_get(rig, "input"), OUTCOME_REFUSED, "unknown command");
    assert_int_equal(rig_times_sent(rig, "INPT ?"), 2);
    assert_outcome(rig_set(rig, "input", "video1"), OUTCOME_REFUSED, "unknown command");
    assert_int_equal(rig_times_sent(rig, "INPT 21"), 2);
}

static void another_refusal_is_final(void **state)
{
    (void)state;
    struct rig *rig = rig_new(PJLINK, POWER_ON);
    RULE(rig, "%2INPT 21\r", "%2INPT=ERR2\r", .times = 0);
    assert_outcome(rig_set(rig, "input", "video1"), OUTCOME_REFUSED, "bad value");
    assert_int_equal(rig_times_sent(rig, "%1INPT"), 0);
}

static void a_fall_back_may_have_its_own_replies(void **state)
{
    (void)state;
    struct error error;
    struct model *model = catalog_open(
        scratch_file("two.ini", span_of("[model]\nformat = 1\nextends = " TOP_SRCDIR
                                        "/data/models/pjlink.ini\n"
                                        "[control lamp-part]\nget fallback = %PART ?\n"
                                        "reply fallback = part {value}\n"
                                        "[control menu]\nkind = key\nsend = %MENU 1\nack = OK\n"
                                        "send fallback = %KEY 7\nack fallback = done\n")),
        &error);
    assert_non_null(model);
    struct rig *rig = rig_new(model, POWER_ON);
    RULE(rig, "%2RLMP ?\r", "%2RLMP=ERR1\r", .times = 0);
    RULE(rig, "%MENU 1\r", "%MENU=ERR1\r", .times = 0);
    assert_value(rig_get(rig, "lamp-part"), "SIM-LAMP");
    assert_outcome(rig_set(rig, "menu", NULL), OUTCOME_SENT, "");
    assert_int_equal(rig_times_sent(rig, "%KEY 7\r"), 1);
    assert_contains(buffer_text(&rig->trace), "part SIM-LAMP\\r");
    assert_contains(buffer_text(&rig->trace), "done\\r");
    rig_new(PJLINK, POWER_ON);
    model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_and_writes_fall_back_once),
        cmocka_unit_test(the_console_never_shows_the_first_refusal),
        cmocka_unit_test(a_unit_that_knows_neither_is_asked_each_once),
        cmocka_unit_test(another_refusal_is_final),
        cmocka_unit_test(a_fall_back_may_have_its_own_replies),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
