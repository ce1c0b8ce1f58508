/* Requests and values as people type them. */
#include "model/request.h"

#include "model/models.h"

static void typed_as(const char *line, struct span bytes)
{
    struct frame frame;
    struct error error;
    assert_true(request_from_line(&frame, WL6700U, line, &error));
    assert_bytes(frame_span(&frame), bytes);
}

static void a_line_is_sent_as_typed_with_one_terminator(void **state)
{
    (void)state;
    struct frame frame;
    struct error error;
    typed_as("00!", BYTES("00!\r"));
    typed_as("00!\\r", BYTES("00!\r"));
    typed_as("00!<CR><LF>", BYTES("00!\r\n"));
    typed_as("\\xB5", BYTES("\xB5\r"));
    assert_false(request_from_line(&frame, WL6700U, "00\\q", &error));
    assert_contains(error.message, "bad escape");
    assert_true(request_from_hex(&frame, WL6700U, "7E 00", &error));
    assert_bytes(frame_span(&frame), BYTES("~\0"));
    assert_false(request_from_hex(&frame, WL6700U, "", &error));
}

static void parses(const char *name, const char *typed, const char *result)
{
    struct value value;
    struct error error;
    bool ok = value_parse(&value, test_control(WL6700U, name), typed, &error);
    assert_string_equal(ok ? value.text : error.message, result);
}

static void values_are_taken_as_people_type_them(void **state)
{
    (void)state;
    parses("BRIGHTNESS", "+5", "5");
    parses("brightness", " \u22125 ", "-5");
    parses("input", "Computer 1", "computer1");
    parses("input", "SVIDEO", "s-video");
    parses("auto-power-off", "05", "5");
    parses("tracking", "+", "up");
    parses("brightness", "31", "brightness cannot be '31'; it takes -30 to 30");
    parses("power", "warming", "power cannot be 'warming'; it takes on, off");
    parses("password", "12345", "password takes 4 to 8 characters out of 1234");
    parses("lamp-hours", "0", "lamp-hours can only be read");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_line_is_sent_as_typed_with_one_terminator),
        cmocka_unit_test(values_are_taken_as_people_type_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
