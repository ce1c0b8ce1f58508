/* The reading `errors`: when it may say "none", and codes that the model lacks. */
#include "engine/rig.h"

#include "output/status_text.h"

#define CODES test_model(TOP_SRCDIR "/tests/engine/codes.ini")

static const char *errors_cell(const struct rig *rig)
{
    static struct cell cell;
    cell = panel_control(rig->state, rig->model->errors, rig->now);
    return cell.text;
}

static void no_errors_needs_every_source(void **state)
{
    (void)state;
    const struct {
        const char *reply;
        enum outcome outcome;
        const char *cell;
    } cases[] = {
        {"301\r", OUTCOME_REFUSED, "refused: busy"},
        {"402\r", OUTCOME_REFUSED, "refused: PIN lock"},
        {"?\r", OUTCOME_REFUSED, "not reported"},
        {"000 1\xD8\r", OUTCOME_NO_ANSWER, "corrupt reply"},
        {"000 1X\r", OUTCOME_NO_VALUE, "unknown (lamp-replacement 1X)"},
        {"", OUTCOME_NO_ANSWER, "no answer"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = rig_new(SANYO, POWER_ON);
        rig_rule(rig, (struct rule){.request = "CR LAMPREPL\r", .reply = span_of(cases[i].reply)});
        assert_outcome(rig_get(rig, "errors"), cases[i].outcome, "");
        assert_string_equal(rig_shown(rig, "errors"), "(unknown)");
        assert_string_equal(errors_cell(rig), cases[i].cell);
        RULE(rig, "CR0\r", "88\r", .times = 0);
        assert_value(rig_get(rig, "errors"), "temperature");
    }
    struct rig *rig = rig_new(SANYO, POWER_ON);
    assert_value(rig_get(rig, "errors"), "");
    RULE(rig, "CR0\r", "?\r", .times = 0);
    assert_outcome(rig_get(rig, "errors"), OUTCOME_REFUSED, "not understood");
}

static void a_source_that_was_busy_is_polled_again(void **state)
{
    (void)state;
    struct rig *rig = rig_new(SANYO, POWER_ON);
    RULE(rig, "CR LAMPREPL\r", "301\r", .times = 3);
    engine_set_polling(rig->engine, true);
    rig_run(rig, 10 * SECOND);
    assert_string_equal(errors_cell(rig), "refused: busy");
    rig_run(rig, 30 * SECOND);
    assert_string_equal(errors_cell(rig), "none");
}

static void a_code_that_the_model_lacks_is_an_error(void **state)
{
    (void)state;
    const struct {
        const struct model *model;
        const char *request, *reply, *errors;
    } cases[] = {
        {WL6700U, "00vER\r", "00vER004\r", "unknown-004"},
        {WL6700U, "00vER\r", "00vER883\r", "fan temperature unknown-003"},
        {WL6700U, "00vER\r", "00vER880\r", "fan temperature"},
        {WL6700U, "00vST\r", "00vST4\r", "unknown-4"},
        {PJLINK, "%1ERST ?\r", "%1ERST=000300\r", "unknown-000300"},
        {PJLINK, "%1ERST ?\r", "%1ERST=230001\r", "fan other-warning unknown-030000"},
        {CODES, "CODE?\r", "CODE=7\r", "unknown-7"},
        {CODES, "CODE?\r", "CODE=3\r", "lamp"},
        {CODES, "WORD?\r", "WORD=NO AIR\r", "unknown-NO-AIR"},
        {CODES, "TEXT?\r", "TEXT=E13\r", "unknown-E13"},
        {CODES, "TEXT?\r", "TEXT=E12\r", "filter"},
        {CODES, "TEXT?\r", "TEXT=OK\r", ""},
        {CODES, "FAN?\r", "FAN=1200\r", ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = rig_new(cases[i].model, POWER_ON);
        rig_rule(rig, (struct rule){.request = cases[i].request, .reply = span_of(cases[i].reply)});
        assert_value(rig_get(rig, "errors"), cases[i].errors);
        struct unit_errors errors;
        struct value listed;
        panel_errors(&errors, rig->state);
        unit_errors_to_value(&listed, &errors);
        assert_string_equal(listed.text, cases[i].errors);
    }
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    RULE(rig, "00vER\r", "00vER004\r", .times = 0);
    rig_get(rig, "errors");
    assert_contains(buffer_text(&rig->trace), "(unknown-004)");
}

static void a_fault_never_stands_beside_no_errors(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    assert_value(rig_get(rig, "errors"), "");
    RULE(rig, "00vST\r", "00vST4\r", .times = 1);
    assert_value(rig_get(rig, "power"), "fault");
    assert_string_equal(errors_cell(rig), "unknown-4");

    RULE(rig, "00vST\r", "", .times = 3);
    assert_outcome(rig_get(rig, "power"), OUTCOME_NO_ANSWER, "");
    assert_string_equal(errors_cell(rig), "unknown-4");
    assert_string_equal(rig_shown(rig, "errors"), "(unknown)");

    assert_value(rig_get(rig, "errors"), "");
    RULE(rig, "00vST\r", "00vST4\r", .times = 0);
    RULE(rig, "00vER\r", "00vER400\r", .times = 0);
    assert_value(rig_get(rig, "power"), "fault");
    assert_value(rig_get(rig, "errors"), "lamp");
}

static void no_errors_is_not_known_while_the_power_read_is_refused(void **state)
{
    (void)state;
    struct rig *rig = rig_new(PJLINK, POWER_ON);
    RULE(rig, "%1ERST ?\r", "%1ERST=000000\r", .times = 0);
    assert_value(rig_get(rig, "errors"), "");
    RULE(rig, "%1POWR ?\r", "%1POWR=ERR4\r", .times = 2);
    assert_outcome(rig_get(rig, "power"), OUTCOME_REFUSED, "unit failure");
    assert_string_equal(errors_cell(rig), "refused: unit failure");
    assert_outcome(rig_get(rig, "errors"), OUTCOME_REFUSED, "unit failure");
    assert_string_equal(rig_shown(rig, "errors"), "(unknown)");
    /* The unit has recovered. */
    assert_value(rig_get(rig, "errors"), "");

    rig = rig_new(PJLINK, POWER_ON);
    RULE(rig, "%1POWR ?\r", "%1POWR=ERR4\r", .times = 0);
    assert_outcome(rig_get(rig, "errors"), OUTCOME_REFUSED, "unit failure");
    RULE(rig, "%1ERST ?\r", "%1ERST=200000\r", .times = 0);
    assert_value(rig_get(rig, "errors"), "fan");

    rig = rig_new(PJLINK, POWER_ON);
    RULE(rig, "%1POWR ?\r", "%1POWR=ERR1\r", .times = 0);
    RULE(rig, "%1ERST ?\r", "%1ERST=000000\r", .times = 0);
    assert_outcome(rig_get(rig, "power"), OUTCOME_REFUSED, "unknown command");
    assert_value(rig_get(rig, "errors"), "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_errors_needs_every_source),
        cmocka_unit_test(a_source_that_was_busy_is_polled_again),
        cmocka_unit_test(a_code_that_the_model_lacks_is_an_error),
        cmocka_unit_test(a_fault_never_stands_beside_no_errors),
        cmocka_unit_test(no_errors_is_not_known_while_the_power_read_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
