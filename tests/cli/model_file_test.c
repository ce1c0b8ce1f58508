/* Lines of a model file that are easy to get wrong: each works, or is reported with its place. */
#include "support/testing.h"

#include "base/text.h"
#include "support/mock.h"
#include "support/program.h"

/* `lines` start on line 7, in the section of the control `name`. */
static const char *model_with(const char *lines)
{
    LOCAL_TEXT(text) =
        xasprintf("[model]\nformat = 1\n[timing]\ntimeout = 10 s\n\n[control name]\n%s\n", lines);
    return scratch_file("try.ini", span_of(text));
}

#define READING "kind = reading\nget = N?\n"
#define NUMBER READING "number = n\nreply = N={value}\n[frames]\n"

static void quotes_and_ends_work_as_they_read(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {READING "reply = \"{value}\"", "\"Hall\"\r", "Hall\n"},
        {READING "reply = \"{value}\"", "Hall\r", "Hall\n"},
        {READING "choices = On=on\nreply = \"{value}\"", "\"on\"\r", "on\n"},
        {READING "reply = \"N {value}\" | \"M {value}\"", "M Hall\r", "Hall\n"},
        {READING "reply = \"N {value}\" | M{value}", "\"N Hall\"\r", "Hall\n"},
        {NUMBER "reply-end = \"#\", <CR>", "N=12#", "12\n"},
        {NUMBER "reply-end = \"#\", \",\"", "N=12,", "12\n"},
        {NUMBER "reply-end = none", "N=12", "12\n"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct mock *mock = MOCK({"N?\r", cases[i][1], 0});
        struct run run = RUN("-m", model_with(cases[i][0]), "-p", mock_path(mock), "get", "name");
        assert_string_equal(run.out, cases[i][2]);
        assert_string_equal(run.err, "");
        mock_stop(mock);
    }
}

static void an_echo_may_lack_the_address(void **state)
{
    (void)state;
    const char *model =
        model_with("kind = key\nsend = GO\nack = {request}\n[frames]\nprefix = *01");
    static const char *const echoes[] = {"*GO\r", "GO\r"};
    for (size_t i = 0; i < COUNT_OF(echoes); i++) {
        struct mock *mock = MOCK({"*01GO\r", echoes[i], 0});
        assert_status(RUN("-m", model, "-p", mock_path(mock), "press", "name"), 0);
        mock_stop(mock);
    }
}

#define KEY "kind = key\nsend = GO\n"

static void a_doubtful_line_loads_with_a_warning(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"kind = key\nsend = KEY #1", ":8: '#1' is taken as a comment"},
        {"kind = key\nsend = A | B", ":8: send has one form"},
        {KEY "ack = None", ":9: 'None' leaves ack out"},
        {KEY "get = N?", ":9: get does nothing"},
        {KEY "poll = 1 s", ":9: poll does nothing"},
        {KEY "[group Remot]\nack = OK", ":10: ack does nothing in [group Remot]"},
        {KEY "[defaults]\nlabel = Go", ":10: label does nothing"},
        {KEY "[frames]\nprefix = {id}", ":10: prefix has no placeholders"},
        {"set = N{value}\nchoices = A=1, B=2,\nnote = Slow",
         ":8: 'note = Slow' is taken as a part"},
        {"set = N{value}\nchoices = A {1-3}={4-6}", ":8: the runs of one choice"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(assert_status(RUN("-m", model_with(cases[i][0]), "controls"), 0).err,
                        cases[i][1]);
    assert_string_equal(RUN("-m", model_with(KEY "ack = OK ; always"), "controls").err, "");
    assert_string_equal(RUN("models").err, "");
}

static void bad_addresses_and_network_keys_are_refused(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {KEY "[frames]\nunit-id-at = 0", "needs the key 'unit-ids'"},
        {KEY "[frames]\nunit-id-at = 1\nunit-ids = GO", ":10: a request of name does not have"},
        {KEY "[frames]\nunit-id-at = 0\nunit-ids = GO, 1 to 9", ":11: '1' is empty, or not as"},
        {KEY "[frames]\nunit-id-at = 0\nunit-ids = GO, 0Z to 0A", ":11: '0Z to 0A' is no run"},
        {KEY "[frames network]\nprefx = 00", ":10: unknown key 'prefx'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(assert_status(RUN("-m", model_with(cases[i][0]), "controls"), 2).err,
                        cases[i][1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(quotes_and_ends_work_as_they_read),
        cmocka_unit_test(an_echo_may_lack_the_address),
        cmocka_unit_test(a_doubtful_line_loads_with_a_warning),
        cmocka_unit_test(bad_addresses_and_network_keys_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
