/* Sliders that move only by steps, and refusals that a read-back decides. */
#include "support/testing.h"

#include "engine/rig.h"

#define HEAD                                                                              \
    "[model]\nformat = 1\n[frames]\nerror no = NO\nerror what = WHAT\n"                   \
    "[defaults]\nget = {code}?\nreply = {code}={value}\nset = {code} {value}\nack = OK\n" \
    "[control power]\ncode = P\nchoices = Off=0, On=1\n"

static struct rig *new_rig(void)
{
    static const char *path;
    if (!path)
        path = scratch_file("steps.ini",
                            BYTES(HEAD "[control level]\ncode = L\nup = MORE\ndown = LESS\n"
                                       "range = 0 to 20\nrange-varies = yes\n"
                                       "[control tilt]\ncode = T\nup = T+\ndown = T-\n"
                                       "[control mute]\ncode = M\nchoices = Off=0, On=1\n"
                                       "already-so = no\n"));
    return rig_new(test_model(path), POWER_ON);
}

static void it_steps_to_the_number_and_reads_after_each_step(void **state)
{
    (void)state;
    struct rig *rig = new_rig();
    assert_value(rig_set(rig, "level", "12"), "12");
    assert_contains(buffer_text(&rig->wire), "L?\rMORE\rL?\rMORE\rL?\r");
    assert_value(rig_set(rig, "level", "12"), "12");
    assert_value(rig_set(rig, "level", "9"), "9");
    assert_int_equal(rig_times_sent(rig, "MORE"), 2);
    assert_int_equal(rig_times_sent(rig, "LESS"), 3);
    assert_value(rig_set(rig, "tilt", "-4"), "-4");
    assert_string_equal(rig_held(rig, "tilt"), "-4");
}

static void it_stops_where_the_value_stops_moving(void **state)
{
    (void)state;
    struct rig *rig = new_rig();
    assert_outcome(rig_set(rig, "level", "500"), OUTCOME_NOT_APPLIED,
                   "it reads 20, probably its limit");
    assert_int_equal(rig_times_sent(rig, "MORE"), 11);
}

/* The unit reads as `first`, `second` and then always as `last`. */
static struct rig *reading(const char *first, const char *second, const char *last)
{
    struct rig *rig = new_rig();
    rig_rule(rig, (struct rule){.request = "L?\r", .reply = span_of(first), .times = 1});
    rig_rule(rig, (struct rule){.request = "L?\r", .reply = span_of(second), .times = 1});
    rig_rule(rig, (struct rule){.request = "L?\r", .reply = span_of(last)});
    return rig;
}

static void it_never_turns_round(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"L=15\r", "12", "it reads 15; its steps pass over"},
        {"L=15\r", "17", "it reads 15; its steps pass over"},
        {"L=0\r", "17", "it reads 0"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = reading("L=10\r", cases[i][0], cases[i][0]);
        assert_outcome(rig_set(rig, "level", cases[i][1]), OUTCOME_NOT_APPLIED, cases[i][2]);
        assert_int_equal(rig_times_sent(rig, "MORE") + rig_times_sent(rig, "LESS"), 1);
    }
}

static void a_value_that_lags_is_waited_for(void **state)
{
    (void)state;
    struct rig *rig = reading("L=10\r", "L=10\r", "L=11\r");
    assert_value(rig_set(rig, "level", "11"), "11");
    assert_int_equal(rig_times_sent(rig, "MORE"), 1);
}

static void a_step_is_repeated_only_once_a_read_shows_that_it_was_lost(void **state)
{
    (void)state;
    struct rig *rig = new_rig();
    RULE(rig, "MORE\r", "", .times = 1, .reaches_projector = true);
    assert_value(rig_set(rig, "level", "11"), "11");
    assert_int_equal(rig_times_sent(rig, "MORE"), 1);
    RULE(rig, "LESS\r", "", .times = 1);
    assert_value(rig_set(rig, "level", "10"), "10");
    assert_int_equal(rig_times_sent(rig, "LESS"), 2);

    rig = reading("L=10\r", "", "");
    assert_outcome(rig_set(rig, "level", "15"), OUTCOME_NO_ANSWER, "");
    assert_int_equal(rig_times_sent(rig, "MORE"), 1);
    rig = reading("NO\r", "NO\r", "NO\r");
    assert_outcome(rig_set(rig, "level", "15"), OUTCOME_NOT_APPLIED, "must be read first");
    assert_int_equal(rig_times_sent(rig, "MORE"), 0);
}

static void a_refused_step_tells_where_the_value_stands(void **state)
{
    (void)state;
    struct rig *rig = new_rig();
    RULE(rig, "MORE\r", "OK\r", .times = 2, .reaches_projector = true);
    RULE(rig, "MORE\r", "NO\r", .times = 0);
    assert_outcome(rig_set(rig, "level", "15"), OUTCOME_REFUSED, "no; it reads 12");
    assert_int_equal(rig_times_sent(rig, "MORE"), 3);
}

static uint64_t begin_steps(struct rig *rig)
{
    uint64_t id = rig_submit(rig, rig_order(rig, "level", "20"));
    while (rig_times_sent(rig, "MORE") < 3)
        rig_run(rig, MILLISECOND);
    return id;
}

static void a_cancel_or_a_later_value_ends_the_steps(void **state)
{
    (void)state;
    struct rig *rig = new_rig();
    uint64_t id = begin_steps(rig);
    engine_cancel(rig->engine, id);
    assert_outcome(rig_await(rig, id), OUTCOME_NO_ANSWER, "cancelled");
    rig_run(rig, 5 * SECOND);
    assert_string_equal(rig_held(rig, "level"), "13");

    rig = new_rig();
    id = begin_steps(rig);
    assert_value(rig_set(rig, "level", "14"), "14");
    assert_outcome(rig_await(rig, id), OUTCOME_REPLACED, "");
    assert_int_equal(rig_times_sent(rig, "MORE"), 4);
    assert_int_equal(rig_times_sent(rig, "LESS"), 0);
}

static void already_so_is_decided_by_the_read_back(void **state)
{
    (void)state;
    struct rig *rig = new_rig();
    RULE(rig, "M 0\r", "NO\r", .times = 1);
    RULE(rig, "M 0\r", "WHAT\r", .times = 1);
    RULE(rig, "M 1\r", "NO\r", .times = 0);
    assert_value(rig_set(rig, "mute", "off"), "off");
    assert_outcome(rig_set(rig, "mute", "off"), OUTCOME_REFUSED, "what");
    assert_outcome(rig_set(rig, "mute", "on"), OUTCOME_REFUSED, "no; it reads off");
    assert_int_equal(rig_times_sent(rig, "M 1"), 1);
    RULE(rig, "M?\r", "", .times = 0);
    assert_outcome(rig_set(rig, "mute", "on"), OUTCOME_REFUSED, "no");
}

static void mistakes_in_the_file_are_named(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {HEAD "[control a]\ncode = A\nup = A+\n", "needs the key 'down'"},
        {HEAD "[control a]\nup = A+\ndown = A-\n", "needs the key 'get'"},
        {HEAD "[control a]\ncode = A\nup = A+\ndown = A-\nset = A{value}\n", ":18: a slider with"},
        {HEAD "[control a]\ncode = A\nkind = reading\nup = A+\n", ":17: 'up' and 'down' are for"},
        {HEAD "already-so = maybe\n", ":14: [frames] has no key 'error maybe'"},
        {HEAD "refusal-means = cooling\n", ":14: 'cooling' is none of"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        assert_null(catalog_open(scratch_file("bad.ini", span_of(cases[i][0])), &error));
        assert_contains(error.message, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_steps_to_the_number_and_reads_after_each_step),
        cmocka_unit_test(it_stops_where_the_value_stops_moving),
        cmocka_unit_test(it_never_turns_round),
        cmocka_unit_test(a_value_that_lags_is_waited_for),
        cmocka_unit_test(a_step_is_repeated_only_once_a_read_shows_that_it_was_lost),
        cmocka_unit_test(a_refused_step_tells_where_the_value_stands),
        cmocka_unit_test(a_cancel_or_a_later_value_ends_the_steps),
        cmocka_unit_test(already_so_is_decided_by_the_read_back),
        cmocka_unit_test(mistakes_in_the_file_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
