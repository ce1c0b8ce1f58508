/* Units that speak unasked, take minutes to answer, or answer in several lines. */
#include "engine/rig.h"

#include "base/text.h"
#include "output/status_text.h"
#include "sim/cable.h"

#define EPSON test_model(MODEL_FILE("epson"))
#define EVENT(fields) "IMEVENT=0001 " fields " T1 F1\r"

/* Its reads know nothing of warming, cooling or errors. */
#define HERALD_TEXT                                                                         \
    "[model]\nformat = 1\n[timing]\nwarm-up = 20 s\ncooling = 20 s\n"                       \
    "[control power]\nget = P?\nreply = P={value}\nset = P{value}\nack = OK\n"              \
    "choices = Off=0, On=1\n"                                                               \
    "[control red]\nkind = reading\nnumber = n\nget = C?\nreply = R={value}<CR>G={green}\n" \
    "[control green]\nlike = red\nreply = R={red}<CR>G={value}\nsim = 9\n"                  \
    "[error fan]\nwhen = news is 6\n[error lamp]\nwhen = news is 4\n"                       \
    "[control news]\nkind = reading\nnumber = n\ntells = power\n"                           \
    "choices = Standby=0, Warming=1, Cooling=2, On=3, Blank=5\n"

static const struct model *herald(void)
{
    static const char *path;
    if (!path)
        path = scratch_file("herald.ini", BYTES(HERALD_TEXT "announced = NEWS{value}\n"));
    return test_model(path);
}

static void say(struct rig *rig, const char *text)
{
    rig_put(rig, WIRE_REPLY, span_of(text), 0);
    rig_run(rig, 10 * MILLISECOND);
}

static void an_event_updates_the_status_without_a_poll(void **state)
{
    (void)state;
    struct rig *rig = rig_new(EPSON, POWER_STANDBY);
    say(rig, EVENT("02 00000002 00000000") ":");
    assert_string_equal(rig_shown(rig, "power"), "warming");
    say(rig, EVENT("03 00000008 00000000") ":");
    assert_string_equal(rig_shown(rig, "errors"), "filter");
    say(rig, EVENT("04 0000\xE1"
                   "000 00000000") ":");
    assert_string_equal(rig_shown(rig, "power"), "on");
    say(rig, EVENT("03 00000000 00000000") ":");
    assert_int_equal(rig->state->announced_errors.count, 0);
    assert_int_equal(rig->state->tally.warnings, 1);
    assert_int_equal(rig->wire.size, 0);
}

static void a_read_clears_what_an_event_raised_but_a_refusal_does_not(void **state)
{
    (void)state;
    struct rig *rig = rig_new(EPSON, POWER_ON);
    RULE(rig, "PWSTATUS?\r", "ERR\r:", .times = 1);
    say(rig, EVENT("03 00000010 00000000") ":");
    assert_value(rig_get(rig, "errors"), "temperature-warning");
    assert_value(rig_get(rig, "errors"), "");
}

static void an_events_late_prompt_is_no_acknowledgement(void **state)
{
    (void)state;
    struct rig *rig = rig_new(EPSON, POWER_ON);
    assert_value(rig_get(rig, "power"), "on");
    RULE(rig, "KEY 03\r", ":", .times = 1);
    rig_run(rig, 100 * MILLISECOND);
    say(rig, EVENT("03 00000000 00000000"));
    assert_outcome(rig_set(rig, "menu", NULL), OUTCOME_NO_ANSWER, "may have arrived");
}

static void a_request_does_not_cut_an_event_in_two(void **state)
{
    (void)state;
    struct rig *rig = rig_new(EPSON, POWER_STANDBY);
    tracker_bytes(rig->tracker, WIRE_REPLY, BYTES("IM"), rig->now);
    tracker_bytes(rig->tracker, WIRE_REQUEST, BYTES("LAMP?\r"), rig->now + 1);
    tracker_bytes(rig->tracker, WIRE_REPLY, span_after(BYTES(EVENT("02 00000000 00000000")), 2),
                  rig->now + 2);
    assert_string_equal(rig_shown(rig, "power"), "warming");
}

static void announced_errors_add_up_until_the_next_start(void **state)
{
    (void)state;
    struct rig *rig = rig_new(herald(), POWER_ON);
    assert_outcome(rig_get(rig, "errors"), OUTCOME_NO_VALUE, "only announces");
    say(rig, "NEWS6\rNEWS4\rNEWS31\rNEWS5\rNEWS0\r");
    assert_string_equal(rig_shown(rig, "power"), "standby");
    assert_value(rig_get(rig, "errors"), "fan lamp unknown-31");
    assert_int_equal(panel_error_bit(rig->state, &rig->model->error_bits[0]), TRUTH_YES);
    say(rig, "NEWS1\r");
    assert_string_equal(panel_control(rig->state, rig->model->errors, rig->now).text,
                        "not reported");
    assert_int_equal(panel_error_bit(rig->state, &rig->model->error_bits[0]), TRUTH_UNKNOWN);
}

static void an_announced_cooling_outweighs_a_read_that_cannot_tell(void **state)
{
    (void)state;
    struct rig *rig = rig_new(herald(), POWER_STANDBY);
    engine_set_polling(rig->engine, true);
    say(rig, "NEWS2\r");
    rig_run(rig, 15 * SECOND);
    assert_string_equal(rig_shown(rig, "power"), "cooling");
    rig_run(rig, 10 * SECOND);
    assert_string_equal(rig_shown(rig, "power"), "standby");
}

static void an_announcement_must_differ_from_the_replies(void **state)
{
    (void)state;
    const char *const cases[][2] = {{"P={value}", "herald2.ini:30: it starts as the reply"},
                                    {"{value}!", "herald2.ini:30: an announcement starts"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        LOCAL_TEXT(text) = xasprintf(HERALD_TEXT "announced = %s\n", cases[i][0]);
        struct error error;
        assert_null(catalog_parse(span_of(text), "herald2.ini", &error));
        assert_contains(error.message, cases[i][1]);
    }
}

static void the_simulator_announces_each_change(void **state)
{
    (void)state;
    struct error error;
    const char *fault = "lamp";
    struct sim_options options = {.state = "on", .faults = &fault, .fault_count = 1};
    struct cable *cable = cable_new(herald(), &options, 0, &error);
    LOCAL_BUFFER(out);
    cable_receive(cable, BYTES("P0\r"), 0);
    for (usec now = 0; now < NEVER; now = cable_deadline(cable))
        cable_send(cable, now, &out);
    assert_string_equal(buffer_text(&out), "NEWS4\rOK\rNEWS2\rNEWS0\r");
    cable_free(cable);
}

static void a_value_can_stand_on_a_later_line(void **state)
{
    (void)state;
    struct rig *rig = rig_new(herald(), POWER_ON);
    assert_value(rig_get(rig, "green"), "9");
    RULE(rig, "C?\r", "R=1\r\nNEWS5\r\nG=2\r\n", .times = 1);
    assert_value(rig_get(rig, "green"), "2");
    assert_int_equal(rig->state->tally.warnings, 0);
    RULE(rig, "C?\r", "G=3\r", .times = 0);
    assert_outcome(rig_get(rig, "green"), OUTCOME_NO_ANSWER, "");
}

static void the_next_request_waits_for_the_last_line(void **state)
{
    (void)state;
    struct rig *rig = rig_new(EPSON, POWER_ON);
    assert_value(rig_get(rig, "power"), "on");
    RULE(rig, "VER?\r", "VER=A1\r", .times = 1);
    assert_value(rig_get(rig, "firmware"), "A1");
    for (usec i = 1; i <= 8; i++)
        rig_put(rig, WIRE_REPLY, span_of(i < 8 ? "VER=----\r" : ":"), i * 200 * MILLISECOND);
    RULE(rig, "KEY 03\r", "ERR\r:", .times = 1);
    assert_outcome(rig_set(rig, "menu", NULL), OUTCOME_REFUSED, "");
    assert_int_equal(rig->state->tally.unasked + rig->state->tally.warnings, 0);
    assert_string_equal(rig_shown(rig, "firmware"), "A1");
}

static void a_colon_after_100_s_is_waited_for(void **state)
{
    (void)state;
    struct rig *rig = rig_new(EPSON, POWER_STANDBY);
    engine_set_polling(rig->engine, true);
    RULE(rig, "PWR ON\r", "\xFF:", .delay = 100 * SECOND, .reaches_projector = true);
    uint64_t id = rig_submit(rig, rig_order(rig, "power", "on"));
    rig_run(rig, 61 * SECOND);
    assert_contains(panel_slow_write(rig->state, rig->now).text, "1:01 of at most 2:10");
    assert_string_equal(panel_power(rig->state, rig->now).text, "Switching for 1:01");
    assert_true(span_ends(buffer_span(&rig->wire), BYTES("PWR ON\r")));
    usec before = rig->now;
    assert_value(rig_await(rig, id), "on");
    assert_in_range(rig->now - before, 39 * SECOND, 41 * SECOND);
    assert_int_equal(rig_times_sent(rig, "PWR ON\r"), 1);
}

static void a_colon_at_once_may_be_followed_by_silence(void **state)
{
    (void)state;
    struct rig *rig = rig_new(EPSON, POWER_STANDBY);
    RULE(rig, "PWR ON\r", ":", .times = 1);
    RULE(rig, "PWR?\r", "PWR=04\r:", .times = 1);
    RULE(rig, "PWR?\r", "", .times = 3);
    RULE(rig, "PWR?\r", EVENT("02 00000000 00000000") ":PWR=02\r:", .times = 20);
    RULE(rig, "PWR?\r", "PWR=01\r:", .times = 0);
    assert_value(rig_set(rig, "power", "on"), "on");
    assert_int_equal(rig->state->tally.warnings, 0);
}

static void what_the_unit_lacks_is_not_retried_once_it_has_started(void **state)
{
    (void)state;
    struct rig *rig = rig_new(EPSON, POWER_ON);
    RULE(rig, "PWR?\r", "PWR=04\r:", .times = 1);
    RULE(rig, "SOURCE A0\r", "ERR\r:", .times = 2);
    RULE(rig, "HREVERSE ON\r", "ERR\r:", .times = 0);
    assert_value(rig_set(rig, "power", "on"), "on");
    assert_value(rig_set(rig, "input", "hdmi2"), "hdmi2");
    assert_outcome(rig_set(rig, "flip-h", "on"), OUTCOME_REFUSED, "");
    assert_int_equal(rig_times_sent(rig, "HREVERSE ON\r"), 1);
}

static void cancelling_a_slow_write_frees_the_line(void **state)
{
    (void)state;
    struct rig *rig = rig_new(EPSON, POWER_STANDBY);
    engine_set_polling(rig->engine, true);
    RULE(rig, "PWR ON\r", "", .reaches_projector = true);
    uint64_t id = rig_submit(rig, rig_order(rig, "power", "on"));
    rig_run(rig, 2 * SECOND);
    rig->is_silent = true;
    engine_cancel(rig->engine, id);
    assert_outcome(rig_await(rig, id), OUTCOME_NO_ANSWER, "cancelled");
    rig_run(rig, 6 * SECOND);
    assert_int_equal(rig->state->health, HEALTH_WAITING);
    rig->is_silent = false;
    rig_run(rig, 12 * SECOND);
    assert_string_equal(rig_shown(rig, "power"), "warming");
}

static void a_dead_line_gets_no_long_wait(void **state)
{
    (void)state;
    struct rig *rig = rig_new(EPSON, POWER_STANDBY);
    usec before = rig->now;
    rig->is_silent = true;
    assert_outcome(rig_set(rig, "power", "on"), OUTCOME_NO_ANSWER, "");
    assert_true(rig->now - before < 25 * SECOND);
}

static void only_the_power_is_polled_after_a_power_off(void **state)
{
    (void)state;
    struct rig *rig = rig_new(EPSON, POWER_ON);
    engine_set_polling(rig->engine, true);
    rig_run(rig, 5 * SECOND);
    /* It goes on saying that it is on. */
    RULE(rig, "PWR OFF\r", ":", .times = 0);
    rig_submit(rig, rig_order(rig, "power", "off"));
    rig_run(rig, 200 * MILLISECOND);
    buffer_clear(&rig->wire);
    rig_run(rig, 9 * SECOND);
    assert_int_equal(rig_times_sent(rig, "\r"),
                     rig_times_sent(rig, "PWR?\r") + rig_times_sent(rig, "PWR OFF\r"));
}

static void everything_comes_back_when_the_menu_closes(void **state)
{
    (void)state;
    struct rig *rig = rig_new(EPSON, POWER_ON);
    const char *const refused[] = {"SOURCE?\r", "SIGNAL?\r", "ERR?\r", "PWSTATUS?\r", "BRIGHT?\r"};
    const struct control *brightness = test_control(EPSON, "brightness");
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        RULE(rig, refused[i], "ERR\r:", .times = 0);
    engine_watch(rig->engine, &brightness, 1);
    engine_set_polling(rig->engine, true);
    rig_run(rig, 60 * SECOND);
    assert_contains(panel_control(rig->state, brightness, rig->now).text, "menu open?");
    rig->rule_count = 0;
    rig_run(rig, 5 * SECOND);
    assert_string_equal(rig_shown(rig, "input"), "hdmi1");
    assert_string_equal(rig_shown(rig, "signal"), "present");
    assert_string_equal(rig_shown(rig, "errors"), "");
    assert_string_equal(rig_shown(rig, "brightness"), "126");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_event_updates_the_status_without_a_poll),
        cmocka_unit_test(a_read_clears_what_an_event_raised_but_a_refusal_does_not),
        cmocka_unit_test(an_events_late_prompt_is_no_acknowledgement),
        cmocka_unit_test(a_request_does_not_cut_an_event_in_two),
        cmocka_unit_test(announced_errors_add_up_until_the_next_start),
        cmocka_unit_test(an_announced_cooling_outweighs_a_read_that_cannot_tell),
        cmocka_unit_test(an_announcement_must_differ_from_the_replies),
        cmocka_unit_test(the_simulator_announces_each_change),
        cmocka_unit_test(a_value_can_stand_on_a_later_line),
        cmocka_unit_test(the_next_request_waits_for_the_last_line),
        cmocka_unit_test(a_colon_after_100_s_is_waited_for),
        cmocka_unit_test(a_colon_at_once_may_be_followed_by_silence),
        cmocka_unit_test(what_the_unit_lacks_is_not_retried_once_it_has_started),
        cmocka_unit_test(cancelling_a_slow_write_frees_the_line),
        cmocka_unit_test(a_dead_line_gets_no_long_wait),
        cmocka_unit_test(only_the_power_is_polled_after_a_power_off),
        cmocka_unit_test(everything_comes_back_when_the_menu_closes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
