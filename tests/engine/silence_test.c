/* Silence that is to be expected, and how often an ignored request is repeated. */
#include "engine/rig.h"

#include "model/overrides.h"

struct make {
    const struct model *model;
    const char *on, *off, *off_ack, *read_power;
};

enum {
    MAKE_COUNT = 4
};

static struct make make(size_t index)
{
    const struct make makes[MAKE_COUNT] = {
        {WL6700U, "00!\r", "00\"\r", "00\"\r", "00vST\r"},
        {SANYO, "C00\r", "C01\r", "\x06\r", "CR0\r"},
        {TILDE, "~PN\r", "~PF\r", "", "~qP\r"},
        {PJLINK, "%1POWR 1\r", "%1POWR 0\r", "%1POWR=OK\r", "%1POWR ?\r"},
    };
    return makes[index];
}

static uint64_t submit_waiting(struct rig *rig, struct order order)
{
    order.waits_for_warm_up = true;
    return rig_submit(rig, order);
}

/* Runs until the reply to `request` has arrived. */
static void run_past(struct rig *rig, const char *request)
{
    for (usec end = rig->now + SECOND; rig_times_sent(rig, request) == 0; rig_run(rig, MILLISECOND))
        assert_true(rig->now < end);
    rig_run(rig, 2 * RIG_LATENCY);
}

static void silence_after_power_off_is_sent(void **state)
{
    (void)state;
    for (size_t i = 0; i < MAKE_COUNT; i++) {
        struct rig *rig = rig_new(make(i).model, POWER_ON);
        assert_value(rig_get(rig, "power"), "on");
        RULE(rig, make(i).read_power, "", .times = 0);
        usec began_at = rig->now;
        assert_outcome(rig_set(rig, "power", "off"), OUTCOME_SENT, "stopped answering");
        assert_int_equal(rig_times_sent(rig, make(i).off), 1);
        assert_true(rig->now - began_at < 11 * SECOND);
    }
}

static void a_closed_port_after_power_off_is_sent(void **state)
{
    (void)state;
    for (size_t i = 0; i < MAKE_COUNT; i++) {
        struct rig *rig = rig_new(make(i).model, POWER_ON);
        assert_value(rig_get(rig, "power"), "on");
        RULE(rig, make(i).read_power, "", .times = 0);
        uint64_t id = submit_waiting(rig, rig_order(rig, "power", "off"));
        run_past(rig, make(i).off);
        rig_link_event(rig, LINK_DOWN);
        /* With no acknowledgement, the request may have been lost with the connection. */
        if (*make(i).off_ack)
            assert_outcome(rig_await(rig, id), OUTCOME_SENT, "connection then closed");
        else
            assert_outcome(rig_await(rig, id), OUTCOME_NO_ANSWER, "");
    }
}

static void a_refusal_after_power_off_is_sent(void **state)
{
    (void)state;
    struct rig *rig = rig_new(PJLINK, POWER_ON);
    assert_value(rig_get(rig, "power"), "on");
    RULE(rig, "%1POWR ?\r", "%1POWR=ERR3\r", .times = 0);
    assert_outcome(rig_set(rig, "power", "off"), OUTCOME_SENT, "refused to tell");

    rig = rig_new(PJLINK, POWER_ON);
    assert_value(rig_get(rig, "power"), "on");
    RULE(rig, "%1POWR ?\r", "%1POWR=ERR3\r", .times = 1);
    assert_value(rig_set(rig, "power", "off"), "cooling");
}

static void a_power_off_that_nothing_took_is_no_success(void **state)
{
    (void)state;
    for (size_t i = 0; i < MAKE_COUNT; i++) {
        struct rig *rig = rig_new(make(i).model, POWER_ON);
        rig->is_silent = true;
        assert_outcome(rig_set(rig, "power", "off"), OUTCOME_NO_ANSWER, "");
        if (!*make(i).off_ack)
            continue;
        rig = rig_new(make(i).model, POWER_ON);
        RULE(rig, make(i).off, "", .times = 0);
        uint64_t id = submit_waiting(rig, rig_order(rig, "power", "off"));
        run_past(rig, make(i).off);
        rig_link_event(rig, LINK_DOWN);
        assert_outcome(rig_await(rig, id), OUTCOME_NO_ANSWER, "");
    }
}

static void power_off_waits_out_a_warm_up(void **state)
{
    (void)state;
    for (size_t i = 0; i < MAKE_COUNT; i++) {
        struct rig *rig = rig_new(make(i).model, POWER_STANDBY);
        rig_meddle(rig, make(i).on);
        rig_run(rig, 15 * SECOND);
        assert_outcome(rig_set(rig, "power", "off"), OUTCOME_CONFIRMED, "");
        assert_string_not_equal(rig_held(rig, "power"), "on");
        assert_in_range(rig_times_sent(rig, make(i).off), 1, make(i).model == SANYO ? 1 : 8);
    }
}

static void power_on_waits_out_a_cooling(void **state)
{
    (void)state;
    for (size_t i = 0; i < 2 * (size_t)MAKE_COUNT; i++) {
        struct make one = make(i / 2);
        struct rig *rig = rig_new(one.model, POWER_ON);
        bool was_seen = i % 2;
        if (was_seen)
            assert_outcome(rig_set(rig, "power", "off"), OUTCOME_CONFIRMED, "");
        else
            rig_meddle(rig, one.off);
        assert_value(rig_set(rig, "power", "on"), "on");
        assert_in_range(rig_times_sent(rig, one.on), 1, one.model == TILDE ? 14 : 1);
    }
}

static void a_cooling_that_never_ends_is_given_up(void **state)
{
    (void)state;
    struct rig *rig = rig_new(SANYO, POWER_ON);
    RULE(rig, "CR0\r", "20\r", .times = 0);
    assert_outcome(rig_set(rig, "power", "on"), OUTCOME_NOT_APPLIED, "cooling");

    rig = rig_new(TILDE, POWER_STANDBY);
    RULE(rig, "~PN\r", "", .times = 0);
    const struct order_result *result = rig_set(rig, "power", "on");
    assert_outcome(result, OUTCOME_NOT_APPLIED, "it reads standby");
    assert_lacks(result->reason, "wait");
}

static const struct order_result *read_since(struct rig *rig, const struct control *control,
                                             usec since)
{
    struct order order = order_read(control);
    order.fresh_since = since;
    order.is_routine = true;
    return rig_await(rig, submit_waiting(rig, order));
}

static void read_everything(struct rig *rig)
{
    usec since = rig->now;
    for (size_t i = 0; i < rig->model->control_count; i++) {
        if (rig->model->controls[i].reads.count > 0)
            read_since(rig, &rig->model->controls[i], since);
    }
}

static void values_that_share_a_request_share_its_tries(void **state)
{
    (void)state;
    const struct {
        const struct model *model;
        const char *request, *name;
        size_t tries;
    } cases[] = {
        {PJLINK, "%1LAMP ?\r", "lamp-hours", 2},
        {WL6700U, "00P\r", "contrast-red", 3},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = rig_new(cases[i].model, POWER_ON);
        RULE(rig, cases[i].request, "", .times = (unsigned)cases[i].tries);
        read_everything(rig);
        assert_int_equal(rig_times_sent(rig, cases[i].request), cases[i].tries);
        assert_outcome(rig_get(rig, cases[i].name), OUTCOME_CONFIRMED, "");
    }
}

static void names_are_not_guessed_without_the_list_of_inputs(void **state)
{
    (void)state;
    struct rig *rig = rig_new(PJLINK, POWER_ON);
    RULE(rig, "%2INST ?\r", "%2INST=ERR3\r", .times = 0);
    RULE(rig, "%1INST ?\r", "%1INST=ERR3\r", .times = 0);
    read_everything(rig);
    assert_int_equal(rig_times_sent(rig, "%2INNM"), 0);
    assert_int_equal(rig_times_sent(rig, "%2SNUM"), 1);
}

static void a_read_ends_at_its_deadline(void **state)
{
    (void)state;
    struct rig *rig = rig_new(PJLINK, POWER_ON);
    assert_value(rig_get(rig, "power"), "on");
    RULE(rig, "%1LAMP ?\r", "", .times = 0);
    struct order order = order_read(test_control(PJLINK, "lamp-hours"));
    order.deadline = rig->now + SECOND;
    assert_outcome(rig_await(rig, rig_submit(rig, order)), OUTCOME_NO_ANSWER, "ran out");
    assert_int_equal(rig->now, order.deadline);
}

static void a_deadline_does_not_hide_that_the_unit_has_stopped(void **state)
{
    (void)state;
    struct rig *rig = rig_new(SANYO, POWER_ON);
    assert_value(rig_get(rig, "power"), "on");
    rig->is_silent = true;
    struct order order = order_read(test_control(SANYO, "input"));
    order.deadline = rig->now + 9 * SECOND;
    assert_outcome(rig_await(rig, rig_submit(rig, order)), OUTCOME_NO_ANSWER, "has stopped");
}

static void position_and_tracking_are_read_back(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    RULE(rig, "00HP\r", "00HP+09\r", .times = 1);
    RULE(rig, "00HP\r", "00HP+10\r", .times = 0);
    RULE(rig, "00TRK\r", "00TRK1344\r", .times = 1);
    RULE(rig, "00TRK\r", "00TRK1343\r", .times = 0);
    assert_value(rig_set(rig, "position-h", "up"), "10");
    assert_outcome(rig_set(rig, "position-h", "up"), OUTCOME_NOT_APPLIED, "it reads 10");
    assert_value(rig_set(rig, "tracking", "down"), "1343");
    assert_outcome(rig_set(rig, "position-v", "down"), OUTCOME_CONFIRMED, "");
}

static void a_unit_that_cannot_read_its_position_still_steps(void **state)
{
    (void)state;
    static struct model slow;
    const char *replies[] = {"", "00VP\r", "00VP:N\r", "00VP+\r"};
    slow = model_with_overrides(WL6700U, &(struct overrides){.timeout = 2 * SECOND});
    for (size_t i = 0; i < COUNT_OF(replies); i++) {
        struct rig *rig = rig_new(&slow, POWER_ON);
        rig_rule(rig, (struct rule){.request = "00VP\r", .reply = span_of(replies[i])});
        for (size_t steps = 1; steps <= 3; steps++) {
            uint64_t id = rig_submit(rig, rig_order(rig, "position-v", "down"));
            assert_outcome(rig_await(rig, id), OUTCOME_SENT, "");
            assert_int_equal(rig_times_sent(rig, "00VP-\r"), steps);
        }
        assert_true(*replies[i] || rig_times_sent(rig, "00VP\r") == 1);
    }
}

static struct rig *rig_on_network(const struct model *model, enum power start)
{
    struct rig *rig = rig_new(model, start);
    tracker_set_address(rig->tracker, &(struct address){.kind = ADDRESS_TCP, .name = "unit"});
    return rig;
}

static void a_network_restart_after_power_on_is_waited_out(void **state)
{
    (void)state;
    for (size_t i = 0; i < MAKE_COUNT; i++) {
        struct rig *rig = rig_on_network(make(i).model, POWER_STANDBY);
        const char *input = make(i).model == PJLINK ? "video1" : "video";
        uint64_t on = submit_waiting(rig, rig_order(rig, "power", "on"));
        uint64_t select = submit_waiting(rig, rig_order(rig, "input", input));
        run_past(rig, make(i).on);
        rig_link_event(rig, LINK_DOWN);
        rig_run(rig, 15 * SECOND);
        assert_int_equal(rig->state->health, HEALTH_WAITING);
        assert_int_equal(rig->state->tally.warnings, 0);
        assert_outcome(rig_await(rig, rig_submit(rig, rig_order(rig, "freeze", "on"))),
                       OUTCOME_NOT_SENT, "warming up");
        rig_link_event(rig, LINK_UP);
        assert_value(rig_await(rig, on), "on");
        assert_value(rig_await(rig, select), input);
        assert_int_equal(rig_times_sent(rig, make(i).on), 1);
    }
}

static void a_link_that_stays_down_is_given_up(void **state)
{
    (void)state;
    for (int is_network = 0; is_network <= 1; is_network++) {
        struct rig *rig = (is_network ? rig_on_network : rig_new)(SANYO, POWER_STANDBY);
        uint64_t id = submit_waiting(rig, rig_order(rig, "power", "on"));
        run_past(rig, "C00\r");
        usec lost_at = rig->now;
        rig_link_event(rig, LINK_DOWN);
        assert_outcome(rig_await(rig, id), OUTCOME_NO_ANSWER, "unplugged");
        assert_int_equal(rig->state->health, HEALTH_DOWN);
        assert_int_equal((rig->now - lost_at + SECOND) / SECOND / 60, is_network ? 2 : 0);
    }
}

/* Carries out the order with the unit silent for the first `duration`. */
static const struct order_result *await_after_silence(struct rig *rig, struct order order,
                                                      usec duration)
{
    uint64_t id = submit_waiting(rig, order);
    rig->is_silent = true;
    rig_run(rig, duration);
    rig->is_silent = false;
    return rig_await(rig, id);
}

static void silence_while_the_input_switches_is_waited_out(void **state)
{
    (void)state;
    const struct model *models[] = {WL6700U, TILDE, PJLINK};
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        const char *input = models[i] == PJLINK ? "video1" : "video";
        const char *name = models[i] == PJLINK ? "av-mute" : "brightness";
        const char *value = models[i] == PJLINK ? "on" : "12";
        struct rig *rig = rig_new(models[i], POWER_ON);
        assert_value(rig_set(rig, "input", input), input);
        assert_value(await_after_silence(rig, rig_order(rig, name, value), 9 * SECOND), value);
        rig = rig_new(models[i], POWER_ON);
        assert_value(rig_set(rig, "input", input), input);
        struct order read = order_read(models[i]->input);
        assert_value(await_after_silence(rig, read, 9 * SECOND), input);
        assert_int_equal(rig->state->tally.warnings, 0);
    }
}

static void not_now_while_the_input_switches_is_waited_out(void **state)
{
    (void)state;
    struct rig *rig = rig_new(PJLINK, POWER_ON);
    RULE(rig, "%2INPT ?\r", "%2INPT=ERR3\r", .times = 6);
    RULE(rig, "%1AVMT 31\r", "%1AVMT=ERR3\r", .times = 2);
    RULE(rig, "%1LAMP ?\r", "%1LAMP=ERR3\r", .times = 2);
    RULE(rig, "%2FREZ 1\r", "%2FREZ=ERR3\r", .times = 0);
    assert_value(rig_set(rig, "input", "video1"), "video1");
    assert_value(rig_set(rig, "av-mute", "on"), "on");
    assert_value(rig_get(rig, "lamp-hours"), "1250");
    assert_outcome(rig_set(rig, "freeze", "on"), OUTCOME_REFUSED, "not now");

    size_t tries = rig_times_sent(rig, "%2FREZ 1\r");
    assert_outcome(rig_set(rig, "freeze", "on"), OUTCOME_REFUSED, "not now");
    assert_int_equal(rig_times_sent(rig, "%2FREZ 1\r"), tries + 1);
}

static void a_change_of_signal_that_nobody_ordered_is_no_alarm(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    assert_value(rig_get(rig, "power"), "on");
    struct order read = order_read(test_control(WL6700U, "lamp-hours"));
    assert_outcome(await_after_silence(rig, read, 10 * SECOND), OUTCOME_CONFIRMED, "");

    engine_set_polling(rig->engine, true);
    rig_run(rig, 5 * SECOND);
    rig->is_silent = true;
    rig_run(rig, 9 * SECOND);
    assert_int_equal(rig->state->health, HEALTH_WAITING);
    rig_run(rig, 5 * SECOND);
    assert_int_equal(rig->state->health, HEALTH_SILENT);
}

static void a_sanyo_gets_five_seconds_and_nothing_meanwhile(void **state)
{
    (void)state;
    struct rig *rig = rig_new(SANYO, POWER_ON);
    RULE(rig, "CR0\r", "00\r", .delay = 4900 * MILLISECOND);
    RULE(rig, "CR3\r", "01234\r", .delay = 4900 * MILLISECOND);
    assert_value(rig_get(rig, "lamp-hours"), "1234");
    assert_string_equal(buffer_text(&rig->wire), "CR0\rCR3\r");

    rig = rig_new(SANYO, POWER_ON);
    engine_set_polling(rig->engine, true);
    rig_run(rig, 5 * SECOND);
    rig->is_silent = true;
    rig_run(rig, 6500 * MILLISECOND);
    assert_int_equal(rig->state->health, HEALTH_SILENT);
}

/* A unit that sends no terminators, of whose "61" the "6" has come. */
static uint64_t read_half_a_number(struct rig *rig)
{
    RULE(rig, "~qP\r", "On", .times = 0);
    RULE(rig, "~qB\r", "6", .times = 1);
    assert_value(rig_get(rig, "power"), "on");
    uint64_t id = rig_submit(rig, order_read(test_control(TILDE, "brightness")));
    run_past(rig, "~qB\r");
    return id;
}

static void a_segment_that_tcp_sends_again_ends_no_reply(void **state)
{
    (void)state;
    struct rig *rig = rig_new(TILDE, POWER_ON);
    tracker_set_address(rig->tracker, &(struct address){.kind = ADDRESS_TCP});
    uint64_t id = read_half_a_number(rig);
    rig_put(rig, WIRE_REPLY, BYTES("1"), 250 * MILLISECOND);
    assert_value(rig_await(rig, id), "61");
}

static void a_busy_computer_ends_no_reply(void **state)
{
    (void)state;
    struct rig *rig = rig_new(TILDE, POWER_ON);
    uint64_t id = read_half_a_number(rig);
    rig_put(rig, WIRE_REPLY, BYTES("1"), 16 * MILLISECOND);
    rig->now += 150 * MILLISECOND;
    assert_value(rig_await(rig, id), "61");
}

static void the_time_out_ends_no_reply(void **state)
{
    (void)state;
    for (usec delay = 950 * MILLISECOND; delay < 1100 * MILLISECOND; delay += 8 * MILLISECOND) {
        struct rig *rig = rig_new(TILDE, POWER_ON);
        RULE(rig, "~qP\r", "On", .times = 0);
        RULE(rig, "~qS\r", "HDMI", .times = 0);
        RULE(rig, "~qB\r", "6", .delay = delay, .times = 1);
        RULE(rig, "~qB\r", "61", .times = 0);
        assert_value(rig_get(rig, "power"), "on");
        uint64_t id = rig_submit(rig, order_read(test_control(TILDE, "brightness")));
        run_past(rig, "~qB\r");
        rig_put(rig, WIRE_REPLY, BYTES("1"), delay + 16 * MILLISECOND);
        assert_value(rig_await(rig, id), "61");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(silence_after_power_off_is_sent),
        cmocka_unit_test(a_closed_port_after_power_off_is_sent),
        cmocka_unit_test(a_refusal_after_power_off_is_sent),
        cmocka_unit_test(a_power_off_that_nothing_took_is_no_success),
        cmocka_unit_test(power_off_waits_out_a_warm_up),
        cmocka_unit_test(power_on_waits_out_a_cooling),
        cmocka_unit_test(a_cooling_that_never_ends_is_given_up),
        cmocka_unit_test(values_that_share_a_request_share_its_tries),
        cmocka_unit_test(names_are_not_guessed_without_the_list_of_inputs),
        cmocka_unit_test(a_read_ends_at_its_deadline),
        cmocka_unit_test(a_deadline_does_not_hide_that_the_unit_has_stopped),
        cmocka_unit_test(a_network_restart_after_power_on_is_waited_out),
        cmocka_unit_test(a_link_that_stays_down_is_given_up),
        cmocka_unit_test(silence_while_the_input_switches_is_waited_out),
        cmocka_unit_test(not_now_while_the_input_switches_is_waited_out),
        cmocka_unit_test(a_change_of_signal_that_nobody_ordered_is_no_alarm),
        cmocka_unit_test(a_sanyo_gets_five_seconds_and_nothing_meanwhile),
        cmocka_unit_test(position_and_tracking_are_read_back),
        cmocka_unit_test(a_unit_that_cannot_read_its_position_still_steps),
        cmocka_unit_test(a_segment_that_tcp_sends_again_ends_no_reply),
        cmocka_unit_test(a_busy_computer_ends_no_reply),
        cmocka_unit_test(the_time_out_ends_no_reply),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
