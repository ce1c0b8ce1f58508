/* The commands against a unit with codes and ranges that its model lacks, in literal bytes. */
#include "support/testing.h"

#include "base/alloc.h"
#include "support/mock.h"
#include "support/program.h"

#define ON(model, mock, ...) RUN("-p", mock_path(mock), "-m", model, __VA_ARGS__)
#define MITSUBISHI_FILE(settings)                                   \
    scratch_file("in.ini", BYTES("[snapshot]\nformat = 1\nmodel = " \
                                 "WL6700U\n[settings]\n" settings))

// clang-format off
#define MITSUBISHI_STATUS \
    {"00vLE\r", "00vLE184330\r", 0}, {"00vER\r", "00vER000\r", 0}, {"00vSM\r", "00vSM1\r", 0}, \
    {"00vRESO\r", "00vRESO1280x0800\r", 0}, {"00vVFREQ\r", "00vVFREQ059.81\r", 0}, \
    {"00vMDL\r", "00vMDLWL6700U\r", 0}, {"00vS/N\r", "00vS/N1\r", 0}, {"00MUTE\r", "00MUTE0\r", 0}
#define UNKNOWN_POWER {"00vST\r", "00vST7\r", 0}
#define UNKNOWN_INPUT {"00vI\r", "00vIh1\r", 0}
#define TILDE_SETTINGS \
    {"~qL\r", "321\r", 0}, {"~qC\r", "47\r", 0}, {"~qH\r", "9\r", 0}, {"~qT\r", "Warm\r", 0}, \
    {"~qJ\r", "Ceiling\r", 0}, {"~qS\r", "HDMI\r", 0}
// clang-format on

static void status_shows_the_code_and_everything_else(void **state)
{
    (void)state;
    struct mock *mock = MOCK(UNKNOWN_POWER, {"00vI\r", "00vIr1\r", 0}, MITSUBISHI_STATUS);
    struct run run = assert_status(ON("WL6700U", mock, "status"), 0);
    assert_contains(run.out, " unknown (7)\n");
    assert_contains(run.out, "link ok");
    assert_contains(run.out, "1843 h 30 min");
    assert_string_equal(run.err, "");
    json_t *status = run_json(assert_status(ON("WL6700U", mock, "status", "--json"), 0));
    assert_json(json_object_get(status, "power"), "null");
    assert_json(json_object_get(status, "input"), "\"computer1\"");
    assert_json(json_object_get(status, "errors"), "[]");
    assert_json(json_object_get(status, "unknown"), "{\"power\": \"7\"}");
    mock_stop(mock);
}

static void get_leaves_the_line_empty_and_names_the_code(void **state)
{
    (void)state;
    struct mock *mock = MOCK(UNKNOWN_POWER, {"00QQ\r", "00QQ+77\r", 0}, {"00PP\r", "00PP+05\r", 0});
    struct run run = assert_status(ON("WL6700U", mock, "get", "brightness", "contrast"), 1);
    assert_string_equal(run.out, "\n5\n");
    assert_contains(run.err, "brightness: no value: it reads unexpected (+77)");
    assert_json(run_json(ON("WL6700U", mock, "get", "power", "brightness", "contrast", "--json")),
                "{\"power\": null, \"brightness\": null, \"contrast\": 5,"
                " \"unknown\": {\"power\": \"7\", \"brightness\": \"+77\"}}");
    mock_stop(mock);
}

static void set_goes_on_after_an_unknown_power_state(void **state)
{
    (void)state;
    struct mock *mock = MOCK(UNKNOWN_POWER, {"00!\r", "00!\r", 0}, {"00_d1\r", "00_d1\r", 0},
                             {"00vI\r", "00vId1\r", 0}, MITSUBISHI_STATUS);
    json_t *results =
        run_json(assert_status(ON("WL6700U", mock, "set", "power=on", "input=dvi", "--json"), 0));
    assert_json(json_object_get(json_array_get(results, 0), "outcome"), "\"sent\"");
    assert_json(json_object_get(json_array_get(results, 0), "unknown"), "{\"power\": \"7\"}");
    assert_json(json_object_get(json_array_get(results, 1), "outcome"), "\"confirmed\"");
    assert_int_equal(occurrences(mock_stop(mock), "00!\r"), 1);
}

static void a_snapshot_holds_the_rest(void **state)
{
    (void)state;
    const char *path = scratch_path("tilde.ini");
    struct mock *mock =
        MOCK({"~qP\r", "Eco\r", 0}, {"~qA\r", "Zoom\r", 0}, {"~qB\r", "120\r", 0}, TILDE_SETTINGS);
    struct run run = assert_status(ON("tilde", mock, "snapshot", path, "--json"), 0);
    assert_contains(run.err, "the power reads unknown (Eco)");
    assert_json(json_object_get(run_json(run), "unknown"),
                "{\"power\": \"Eco\", \"aspect\": \"Zoom\"}");
    assert_contains(file_text(path), "brightness = 120\n");
    assert_contains(file_text(path), "; aspect: not read: it reads unknown (Zoom)");
    mock_stop(mock);

    /* Tilde's ranges vary, so the 120 can be put back, though it cannot be typed. */
    mock = MOCK({"~qP\r", "On\r", 0}, {"~qB\r", "61\r", 1}, {"~qB\r", "120\r", 0}, TILDE_SETTINGS);
    assert_contains(assert_status(ON("tilde", mock, "apply", path), 0).out, "1 confirmed.");
    assert_status(ON("tilde", mock, "set", "brightness=121"), 2);
    assert_int_equal(occurrences(mock_stop(mock), "~sB"), 1);
}

static void a_report_gives_the_code_and_no_link_fault(void **state)
{
    (void)state;
    const char *page = scratch_path("report.html");
    const char *expected =
        scratch_file("expected.ini",
                     BYTES("[snapshot]\nformat = 1\nmodel = tilde\n[settings]\naspect = fill\n"));
    struct mock *mock = MOCK({"~qP\r", "Eco\r", 0}, {"~qA\r", "Zoom\r", 0}, {"~qB\r", "61\r", 0},
                             {"~qV\r", "1.0\r", 0}, {"~qM\r", "8\r", 0}, {"~qU\r", "Off\r", 0},
                             {"~qK\r", "Off\r", 0}, {"~qZ\r", "Off\r", 0}, TILDE_SETTINGS);
    json_t *facts = run_json(
        assert_status(ON("tilde", mock, "report", page, "--expect", expected, "--json"), 0));
    assert_json(json_object_get(facts, "unknown"), "{\"power\": \"Eco\", \"aspect\": \"Zoom\"}");
    assert_json(json_object_get(facts, "faults"),
                "[{\"text\": \"Settings differ from those expected\", \"advice\": \"Aspect\"}]");
    assert_contains(file_text(page), ">unknown (Eco)<");
    assert_contains(file_text(page), ">unknown (Zoom)<");
    mock_stop(mock);
}

static void diff_counts_an_unlisted_code_as_a_difference(void **state)
{
    (void)state;
    const char *path = MITSUBISHI_FILE("brightness = 3\ncontrast = 5\n");
    struct mock *mock =
        MOCK(UNKNOWN_POWER, UNKNOWN_INPUT, {"00QQ\r", "00QQ+77\r", 0}, {"00PP\r", "00PP+05\r", 0});
    struct run run = assert_status(ON("WL6700U", mock, "diff", path), 1);
    assert_contains(run.out, "unexpected (+77)");
    assert_contains(run.out, "1 different, 1 matching.");
    json_t *unknown =
        json_object_get(run_json(ON("WL6700U", mock, "diff", path, "--json")), "unknown");
    assert_json(json_object_get(unknown, "brightness"), "\"+77\"");
    mock_stop(mock);
}

static void a_change_from_one_unknown_input_to_another_is_noticed(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK(UNKNOWN_POWER, {"00vI\r", "00vIh2\r", 2}, UNKNOWN_INPUT, {"00PP\r", "00PP+05\r", 0});
    assert_contains(
        assert_status(ON("WL6700U", mock, "apply", MITSUBISHI_FILE("contrast = 6\n")), 1).err,
        "the input changed from unknown (h2) to unknown (h1)");
    assert_lacks(mock_stop(mock), "00PP+");
}

static void apply_says_what_undo_cannot_restore(void **state)
{
    (void)state;
    const char *path = MITSUBISHI_FILE("contrast = 5\nlanguage = german\n");
    struct mock *mock =
        MOCK(UNKNOWN_POWER, UNKNOWN_INPUT, {"00PP\r", "00PP+05\r", 0}, {"00LG\r", "00LG20\r", 2},
             {"00LG\r", "00LG03\r", 0}, {"00LG03\r", "00LG03\r", 0}, MITSUBISHI_STATUS);
    struct run run = assert_status(ON("WL6700U", mock, "apply", path), 0);
    assert_contains(run.out, "unknown (20)  german  undo cannot restore it");
    assert_contains(run.out, "1 confirmed.");
    mock_stop(mock);
}

static void decode_names_the_code(void **state)
{
    (void)state;
    assert_contains(assert_status(RUN("decode", "--bytes", "00vST7\\r"), 0).out,
                    "power unknown (7)");
}

static void detect_knows_the_make_by_an_unknown_code(void **state)
{
    (void)state;
    struct mock *mocks[] = {
        MOCK(UNKNOWN_POWER, MITSUBISHI_STATUS),
        MOCK({"CR0\r", "2C\r", 0}, {"CR1\r", "3\r", 0}),
        MOCK({"~qP\r", "Eco\r", 0}, {"~qS\r", "USB\r", 0}, {"~qL\r", "321\r", 0}),
    };
    const char *models[] = {"mitsubishi-wl6700u", "sanyo-plc-wl2500", "tilde"};
    for (size_t i = 0; i < COUNT_OF(mocks); i++) {
        assert_contains(assert_status(RUN("-p", mock_path(mocks[i]), "detect"), 0).out, models[i]);
        mock_stop(mocks[i]);
    }
}

static void unknown_words_alone_name_no_make(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK({"~qP\r", "Ready\r", 0}, {"~qS\r", "Bad command\r", 0}, {"~qL\r", "Bad command\r", 0});
    struct run run = assert_status(RUN("-p", mock_path(mock), "--baud", "9600", "detect"), 3);
    assert_contains(run.err, "the protocol differs");
    mock_stop(mock);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(status_shows_the_code_and_everything_else),
        cmocka_unit_test(get_leaves_the_line_empty_and_names_the_code),
        cmocka_unit_test(set_goes_on_after_an_unknown_power_state),
        cmocka_unit_test(a_snapshot_holds_the_rest),
        cmocka_unit_test(a_report_gives_the_code_and_no_link_fault),
        cmocka_unit_test(diff_counts_an_unlisted_code_as_a_difference),
        cmocka_unit_test(a_change_from_one_unknown_input_to_another_is_noticed),
        cmocka_unit_test(apply_says_what_undo_cannot_restore),
        cmocka_unit_test(decode_names_the_code),
        cmocka_unit_test(unknown_words_alone_name_no_make),
        cmocka_unit_test(detect_knows_the_make_by_an_unknown_code),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
