/* Passwords in a line that is being typed. */
#include "support/testing.h"

#include <stdlib.h>

#include "base/alloc.h"
#include "model/catalog.h"
#include "ui/console/secrecy.h"

static void assert_masked(const char *line, const char *expected)
{
    struct error error;
    struct model *model = catalog_open(TOP_SRCDIR "/data/models/mitsubishi-wl6700u.ini", &error);
    char *masked = secrecy_mask(model, line);
    assert_string_equal(masked, expected);
    free(masked);
    model_free(model);
}

static void a_password_is_masked_in_every_spelling(void **state)
{
    (void)state;
    assert_masked("00PASS1234", "00PASS****");
    assert_masked("pass1", "pass*");
    assert_masked("00PSLOCK11234", "00PSLOCK1****");
    assert_masked("00PAS\\x531234\\", "00PAS\\x53*****");
    assert_masked("\\q00PASS12", "\\q00PASS**");
    assert_masked(":send 00PASS1234", ":send 00PASS****");
    assert_masked(":send -y \"00PASS1234\"", ":send -y \"00PASS*****");
    assert_masked(":hex 30 30 50 41 53 53 31 3", ":hex 30 30 50 41 53 53 ** *");
    assert_masked(":HEX 0x50,0x41,0x53,0x53,0x31", ":HEX 0x50,0x41,0x53,0x53*****");
    assert_masked(":send --hex 5041535331", ":send --hex 50415353**");
    assert_masked(":send --yes --hex=5041535331", ":send --yes --hex=50415353**");
    assert_masked(":-y send 00PASS1234", ":-y send 00PASS****");
    assert_masked(":sned 00PASS1234", ":sned 00PASS****");
    assert_masked("30 30 50 41 53 53 31", "30 30 50 41 53 53 **");
    assert_masked(":set volume=3 password=1234", ":set volume=3 password=****");
    assert_masked(":set unlock = 1234", ":set unlock = ****");
}

static void other_lines_are_left_alone(void **state)
{
    (void)state;
    static const char *const lines[] = {
        "",
        ":",
        "00vST",
        "00PASS",
        ":set password=-",
        ":set unlock=- volume=3",
        ":note password changed",
        ":hex 30 30 21 0D",
        ":snapshot passage.ini",
        ":bytes password",
    };
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        assert_masked(lines[i], lines[i]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_password_is_masked_in_every_spelling),
        cmocka_unit_test(other_lines_are_left_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
