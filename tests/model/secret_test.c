#include "model/secret.h"

#include <string.h>

#include "model/models.h"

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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(passwords_are_masked_even_in_a_mistyped_request),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
