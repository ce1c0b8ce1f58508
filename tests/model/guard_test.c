#include "model/guard.h"

#include <string.h>

#include "base/buffer.h"
#include "model/models.h"
#include "model/secret.h"

static void masks(const char *bytes, const char *masked)
{
    struct buffer copy = {0};
    buffer_add_text(&copy, bytes);
    assert_int_equal(secret_mask_exact(WL6700U, copy.data, copy.size), strcmp(bytes, masked) != 0);
    assert_string_equal(buffer_text(&copy), masked);
    buffer_free(&copy);
}

static void passwords_are_masked_even_in_a_mistyped_request(void **state)
{
    (void)state;
    masks("00PASS1234\r", "00PASS****\r");
    masks("00PSLOCK1123412\r", "00PSLOCK1******\r");
    masks("00PSLOCK11234121\r", "00PSLOCK1*******\r");
    masks("00PSLOCK91234\r", "00PSLOCK*****\r");
    masks("pass 1234", "pass*****");
    masks("00vP\r00PASS12\n00vI\r", "00vP\r00PASS**\n00vI\r");
    masks("00PP+12\r", "00PP+12\r");
    masks("00PASS", "00PASS");
}

static const char *danger(const struct model *model, const char *bytes)
{
    const struct control *control = guard_danger(model, span_of(bytes));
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
    assert_true(guard_only_reads(WL6700U, span_of("00vP\r00QQ\r")));
    assert_true(guard_only_reads(PJLINK, span_of("%1powr ?\r")));
    assert_false(guard_only_reads(WL6700U, span_of("00vP\r00!\r")));
    assert_false(guard_only_reads(WL6700U, span_of("00QQ+01\r")));
    assert_false(guard_only_reads(WL6700U, span_of("00QQ")));
    assert_false(guard_only_reads(WL6700U, span_of("00LSRST\r")));
    assert_false(guard_only_reads(WL6700U, span_of("00XY\r")));
    assert_false(guard_only_reads(RAW, span_of("status\r")));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(passwords_are_masked_even_in_a_mistyped_request),
        cmocka_unit_test(a_dangerous_request_is_found_wherever_it_stands),
        cmocka_unit_test(only_whole_known_reads_count_as_reads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
