/* The courtesy gap, and letting go of the connection. */
#include "support/testing.h"

#include "engine/rig.h"

#define ROUND_TRIP (2 * RIG_LATENCY)
#define COURTESY (50 * MILLISECOND)

static struct rig *on_the_network(const struct model *model)
{
    struct rig *rig = rig_new(model, POWER_ON);
    tracker_set_address(rig->tracker, &(struct address){.kind = ADDRESS_TCP, .name = "unit"});
    return rig;
}

static usec time_to_get(struct rig *rig, const char *name)
{
    usec start = rig->now;
    assert_outcome(rig_get(rig, name), OUTCOME_CONFIRMED, "");
    return rig->now - start;
}

static void orders_keep_the_gap_only_after_a_stumble(void **state)
{
    (void)state;
    struct rig *rig = rig_new(PJLINK, POWER_ON);
    assert_int_equal(time_to_get(rig, "power"), ROUND_TRIP);
    assert_int_equal(time_to_get(rig, "lamp-hours"), ROUND_TRIP);
    RULE(rig, "%1NAME ?\r", "", .times = 1);
    assert_value(rig_get(rig, "name"), "Simulator");
    time_to_get(rig, "power");
    assert_int_equal(time_to_get(rig, "lamp-hours"), COURTESY + ROUND_TRIP);
}

static void a_request_that_was_not_hurried_is_no_stumble(void **state)
{
    (void)state;
    struct rig *rig = rig_new(PJLINK, POWER_ON);
    RULE(rig, "%1POWR ?\r", "", .times = 1);
    time_to_get(rig, "power");
    time_to_get(rig, "name");
    assert_int_equal(time_to_get(rig, "lamp-hours"), ROUND_TRIP);
}

static void polls_keep_the_gap(void **state)
{
    (void)state;
    struct rig *rig = rig_new(PJLINK, POWER_ON);
    engine_set_polling(rig->engine, true);
    rig_run(rig, 3 * (ROUND_TRIP + COURTESY) - 1);
    assert_int_equal(rig_times_sent(rig, "\r"), 3);
}

static void the_console_lets_go_between_rounds_unnoticed(void **state)
{
    (void)state;
    struct rig *rig = on_the_network(PJLINK);
    engine_set_polling(rig->engine, true);
    rig_run(rig, 5 * SECOND);
    assert_value(rig_set(rig, "input", "video1"), "video1");
    rig_run(rig, 5 * SECOND);
    buffer_clear(&rig->trace);
    buffer_clear(&rig->wire);
    rig->redials = 0;
    rig->logging = LOG_ALL;
    unsigned free_ticks = 0;
    for (int i = 0; i < 600; i++) {
        rig_run(rig, 100 * MILLISECOND);
        free_ticks += rig->is_down;
        assert_int_equal(rig->state->health, HEALTH_OK);
        assert_string_equal(rig_shown(rig, "power"), "on");
    }
    assert_in_range(free_ticks, 420, 600);
    assert_in_range(rig->redials, 35, 40);
    assert_in_range(rig_times_sent(rig, "%1POWR ?"), 35, 40);
    assert_lacks(buffer_text(&rig->trace), "connect");
}

static void an_order_dials_at_once_also_while_polling_is_paused(void **state)
{
    (void)state;
    struct rig *rig = on_the_network(PJLINK);
    engine_set_polling(rig->engine, false);
    for (int i = 0; i < 3; i++) {
        assert_int_equal(time_to_get(rig, "power"), ROUND_TRIP);
        rig_run(rig, 200 * MILLISECOND);
        assert_true(rig->is_down);
    }
    /* Our own hang-ups do not make it a unit that closes after each reply. */
    time_to_get(rig, "power");
    assert_int_equal(time_to_get(rig, "name"), ROUND_TRIP);
}

static void a_command_and_another_model_keep_their_connection(void **state)
{
    (void)state;
    struct rig *rig = on_the_network(PJLINK);
    time_to_get(rig, "power");
    rig_run(rig, 5 * SECOND);
    assert_false(rig->is_down);

    rig = on_the_network(WL6700U);
    engine_set_polling(rig->engine, true);
    rig_run(rig, 5 * SECOND);
    assert_int_equal(rig->redials, 0);
}

static void one_early_hang_up_does_not_slow_every_later_round(void **state)
{
    (void)state;
    struct rig *rig = on_the_network(PJLINK);
    engine_set_polling(rig->engine, false);
    time_to_get(rig, "power");
    rig_link_event(rig, LINK_CLOSED);
    rig_link_event(rig, LINK_UP);
    time_to_get(rig, "power");
    time_to_get(rig, "name");
    rig_run(rig, SECOND);
    time_to_get(rig, "power");
    assert_int_equal(time_to_get(rig, "name"), ROUND_TRIP);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(orders_keep_the_gap_only_after_a_stumble),
        cmocka_unit_test(a_request_that_was_not_hurried_is_no_stumble),
        cmocka_unit_test(polls_keep_the_gap),
        cmocka_unit_test(the_console_lets_go_between_rounds_unnoticed),
        cmocka_unit_test(an_order_dials_at_once_also_while_polling_is_paused),
        cmocka_unit_test(a_command_and_another_model_keep_their_connection),
        cmocka_unit_test(one_early_hang_up_does_not_slow_every_later_round),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
