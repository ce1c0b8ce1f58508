#include "model/raw_risk.h"

#include "model/models.h"

static const char *danger(const struct model *model, const char *bytes)
{
    const struct control *control = raw_risk_danger(model, span_of(bytes));
    return control ? control->name : "";
}

static void a_dangerous_request_is_found_wherever_it_stands(void **state)
{
    (void)state;
    assert_string_equal(danger(TILDE, "~RL\r"), "reset-lamp-hours");
    assert_string_equal(danger(TILDE, "~qP\rx~RL"), "reset-lamp-hours");
    assert_string_equal(danger(TILDE, "~rL\r"), "");
    assert_string_equal(danger(WL6700U, "00RSTALL\r"), "reset-all");
    assert_string_equal(danger(WL6700U, "00LSRST\r"), "reset-lens-shift");
    assert_string_equal(danger(WL6700U, "00PSLOCK21234\r"), "lock-menu");
    assert_string_equal(danger(WL6700U, "00\"\r00PASS1234\r"), "");
    assert_string_equal(danger(ACME, "*FACTORY#\n"), "reset-all");
}

static void only_whole_known_reads_count_as_reads(void **state)
{
    (void)state;
    assert_true(raw_risk_only_reads(WL6700U, span_of("00vP\r00QQ\r")));
    assert_true(raw_risk_only_reads(PJLINK, span_of("%1powr ?\r")));
    assert_false(raw_risk_only_reads(WL6700U, span_of("00vP\r00!\r")));
    assert_false(raw_risk_only_reads(WL6700U, span_of("00QQ+01\r")));
    assert_false(raw_risk_only_reads(WL6700U, span_of("00QQ")));
    assert_false(raw_risk_only_reads(WL6700U, span_of("00LSRST\r")));
    assert_false(raw_risk_only_reads(WL6700U, span_of("00XY\r")));
    assert_false(raw_risk_only_reads(RAW, span_of("status\r")));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_dangerous_request_is_found_wherever_it_stands),
        cmocka_unit_test(only_whole_known_reads_count_as_reads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
