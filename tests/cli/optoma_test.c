/* The Optoma models against literal bytes, in the shapes that owners have seen. */
#include "support/testing.h"

#include "support/mock.h"
#include "support/program.h"

#define PROMPT "Optoma_PJ> "
#define IS_ON                    \
    {                            \
        "~00124 1\r", "OK1\r", 0 \
    }
#define RUN_ON(mock, ...) RUN("-m", "optoma", "-p", mock_path(mock), __VA_ARGS__)

static void replies_may_follow_a_prompt_or_noise(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK({"~00124 1\r", "  \n" PROMPT "OK1\r", 0}, {"~0012 15\r", PROMPT "P\r", 0},
             {"~00121 1\r", PROMPT PROMPT "Ok8\r" PROMPT, 0}, {"~0021 -7\r", PROMPT "F\r", 0});
    assert_string_equal(RUN_ON(mock, "set", "input=hdmi2").out, "input hdmi2: confirmed\n");
    assert_contains(assert_status(RUN_ON(mock, "set", "brightness=-7"), 1).err, "refused");
    mock_stop(mock);
}

static void a_text_or_an_unlisted_code_may_follow_the_prompt(void **state)
{
    (void)state;
    struct mock *mock = MOCK(IS_ON, {"~00353 1\r", PROMPT "OkQ7AB51\r", 0},
                             {"~00121 1\r", PROMPT PROMPT "OK33\r", 0});
    assert_string_equal(RUN_ON(mock, "get", "serial-number").out, "Q7AB51\n");
    assert_contains(RUN_ON(mock, "get", "input").err, "it reads unknown (33)");
    mock_stop(mock);
}

static void a_read_that_gets_nothing_is_asked_again(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"~00124 1\r", "", 1}, IS_ON, {"~00121 1\r", "OK7\r", 0});
    assert_string_equal(RUN_ON(mock, "--timeout", "1000", "get", "power").out, "on\n");
    mock_stop(mock);
}

static void a_result_may_follow_its_pass(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"~00124 1\r", "P\rOK1\r", 0}, {"~00121 1\r", "P\rOK7\r", 0},
                             {"~00125 1\r", "F\rOK3\r", 0}, {"~00126 1\r", "P\rOK12\r", 0},
                             {"~0022 12\r", "P\rOK12\r", 0}, {"~0022 13\r", "P\rOK13\r", 0});
    struct run run = RUN_ON(mock, "--json", "get", "input", "brightness", "contrast");
    assert_json(json_object_get(run_json(run), "input"), "\"hdmi1\"");
    assert_json(json_object_get(run_json(run), "contrast"), "12");
    assert_status(RUN_ON(mock, "set", "contrast=12"), 0);
    assert_status(RUN_ON(mock, "set", "contrast=13"), 1);
    mock_stop(mock);
}

static void faults_are_known_only_when_announced(void **state)
{
    (void)state;
    struct mock *mock = MOCK(IS_ON, {"~00121 1\r", "OK7\r", 0}, {"~00155 1\r", "OK1\r", 0},
                             {"~00108 1\r", "OK0000810/0000045\r", 0}, {"~00150 4\r", "F\r", 0},
                             {"~00151 3\r", "F\r", 0}, {"~00151 1\r", "OK5\r", 0},
                             {"~00353 1\r", "F\r", 0}, {"~00122 1\r", "OKC09\r", 0});
    const char *out = RUN_ON(mock, "status").out;
    assert_contains(out, "Errors  not reported");
    assert_contains(out, "810 h");
    mock_change(mock, "~00124 1\r", PROMPT "INFO15\rINFO9\rOK1\r");
    json_t *errors = json_object_get(run_json(RUN_ON(mock, "--json", "status")), "errors");
    assert_json(errors, "[\"cover\", \"fan\"]");
    mock_stop(mock);
}

static void older_models_read_other_input_codes(void **state)
{
    (void)state;
    struct mock *mock = MOCK(IS_ON, {"~00121 1\r", "OK5\r", 0});
    assert_string_equal(RUN_ON(mock, "get", "input").out, "video\n");
    assert_string_equal(RUN("-m", "optoma-older", "-p", mock_path(mock), "get", "input").out,
                        "hdmi1\n");
    mock_stop(mock);
    /* It goes to HDMI 1, and says so with the code that newer ones have for Video. */
    mock = MOCK(IS_ON, {"~0012 1\r", "P\r", 0}, {"~00121 1\r", "OK5\r", 0});
    const char *quick = scratch_file(
        "quick.ini", BYTES("[model]\nformat = 1\nextends = optoma\n[control input]\nsettle = 0\n"));
    struct run run = RUN("-m", quick, "-p", mock_path(mock), "set", "input=hdmi1");
    assert_contains(assert_status(run, 1).err, "-m optoma-older");
    mock_stop(mock);
}

static void guards_and_masks_hold_at_any_address(void **state)
{
    (void)state;
    struct mock *mock = MOCK(IS_ON, {"~0112 1\r", "P\r", 0}, {"~3100 1 ~4826\r", "P\r", 0});
    assert_contains(assert_status(RUN_ON(mock, "send", "~31112 1"), 2).err, "--yes");
    /* Unit 01's input, which has the digits of a reset in it. */
    assert_status(RUN_ON(mock, "send", "~0112 1"), 0);
    const char *out = assert_status(RUN_ON(mock, "send", "~3100 1 ~4826"), 0).out;
    assert_contains(out, "~3100 1 ~****");
    assert_lacks(mock_stop(mock), "~31112");
    assert_lacks(RUN("-m", "optoma", "decode", "--bytes", "OK1843\\r").out, "*");
}

static void a_text_casts_no_doubt_on_the_next_reply(void **state)
{
    (void)state;
    const char *capture = scratch_file("text.cap", BYTES("2026-01-05T10:00:00.0Z > ~00122 1\\r\n"
                                                         "2026-01-05T10:00:00.1Z < OKC09\\r\n"
                                                         "2026-01-05T10:00:00.2Z > ~00121 1\\r\n"
                                                         "2026-01-05T10:00:00.3Z < OK8\\r\n"
                                                         "2026-01-05T10:00:00.4Z > ~0000 2\\r\n"
                                                         "2026-01-05T10:00:00.5Z < P\\r\n"));
    const char *out = assert_status(RUN("-m", "optoma", "decode", capture), 0).out;
    assert_contains(out, "input hdmi2");
    assert_lacks(out, " ! ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(replies_may_follow_a_prompt_or_noise),
        cmocka_unit_test(a_text_or_an_unlisted_code_may_follow_the_prompt),
        cmocka_unit_test(a_read_that_gets_nothing_is_asked_again),
        cmocka_unit_test(a_result_may_follow_its_pass),
        cmocka_unit_test(faults_are_known_only_when_announced),
        cmocka_unit_test(older_models_read_other_input_codes),
        cmocka_unit_test(a_text_casts_no_doubt_on_the_next_reply),
        cmocka_unit_test(guards_and_masks_hold_at_any_address),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
