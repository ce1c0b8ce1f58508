/* status, get, set, press and send, against literal bytes. */
#include "support/testing.h"

#include "support/mock.h"
#include "support/program.h"

#define ON_MITSUBISHI(mock, ...) RUN("-p", mock_path(mock), "-m", "WL6700U", __VA_ARGS__)

static void status_gives_the_fixed_fields(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK({"00vST\r", "00vST5\r", 0}, {"00vI\r", "00vIv2\r", 0}, {"00vLE\r", "00vLE012345\r", 0},
             {"00vER\r", "00vER908\r", 0}, {"00vSM\r", "00vSM0\r", 0});
    json_t *status = run_json(assert_status(ON_MITSUBISHI(mock, "status", "--json"), 0));
    assert_json(json_object_get(status, "model"), "\"mitsubishi-wl6700u\"");
    assert_json(json_object_get(status, "power"), "\"on\"");
    assert_json(json_object_get(status, "input"), "\"s-video\"");
    assert_json(json_object_get(status, "lamp-hours"), "123.75");
    assert_json(json_object_get(status, "errors"), "[\"fan\", \"lamp-expiring\", \"other\"]");
    assert_string_equal(mock_stop(mock), "00vST\r00vI\r00vLE\r00vER\r00vSM\r");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(status_gives_the_fixed_fields),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
