/* snapshot, diff and apply, against literal bytes. */
#include "support/testing.h"

#include <string.h>
#include <unistd.h>

#include "base/paths.h"
#include "support/mock.h"
#include "support/program.h"

#define ON_MITSUBISHI(mock, ...) RUN("-p", mock_path(mock), "-m", "WL6700U", __VA_ARGS__)
#define ON_TILDE(mock, ...) RUN("-p", mock_path(mock), "-m", "tilde", __VA_ARGS__)
#define FILE_OF(name, model, settings) \
    scratch_file(name, BYTES("[snapshot]\nformat = 1\nmodel = " model "\n[settings]\n" settings))
#define MITSUBISHI_FILE(settings) FILE_OF("in.ini", "mitsubishi-wl6700u", settings)

// clang-format off
#define IS_ON {"00vST\r", "00vST2\r", 0}
#define ON_COMPUTER_1 {"00vI\r", "00vIr1\r", 0}
#define ECHOES(frame) {frame, frame, 0}
#define TILDE_SETTINGS \
    {"~qP\r", "On\r", 0}, {"~qL\r", "321\r", 0}, {"~qB\r", "61\r", 0}, {"~qC\r", "47\r", 0}, \
    {"~qH\r", "9\r", 0}, {"~qT\r", "Warm\r", 0}, {"~qA\r", "16:9\r", 0}, {"~qJ\r", "Ceiling\r", 0}
// clang-format on

static void snapshot_only_reads_and_says_what_it_could_not(void **state)
{
    (void)state;
    const char *path = scratch_path("tilde.ini");
    struct mock *mock = MOCK(TILDE_SETTINGS, {"~qS\r", "HDMI\r", 0});
    json_t *saved = run_json(assert_status(ON_TILDE(mock, "snapshot", path, "--json"), 0));
    assert_string_equal(mock_stop(mock), "~qP\r~qS\r~qL\r~qB\r~qC\r~qH\r~qT\r~qA\r~qJ\r~qP\r~qS\r");
    assert_json(json_object_get(saved, "settings"),
                "{\"input\": \"hdmi\", \"brightness\": 61, \"contrast\": 47, \"sharpness\": 9,"
                "\"color-temp\": \"warm\", \"aspect\": \"16:9\", \"orientation\": \"ceiling\"}");
    assert_contains(file_text(path), "lamp-hours = 321\ninput = hdmi\n");
    assert_contains(file_text(path), "contrast = 47\n; color: not read: input is hdmi");
}

static void a_shared_request_is_sent_once(void **state)
{
    (void)state;
    const char *path = scratch_path("demo.ini");
    const char *capture = scratch_path("demo.capture");
    assert_status(RUN("--demo", "--capture", capture, "snapshot", path), 0);
    assert_int_equal(occurrences(file_text(capture), "> 00P\\r"), 1);
    assert_int_equal(occurrences(file_text(capture), "> 00"), 54);
    assert_contains(file_text(path), "simulated = yes\n");
    assert_lacks(file_text(path), "freeze");
}

static void an_unfinished_snapshot_leaves_the_old_file(void **state)
{
    (void)state;
    const char *path = scratch_file("old.ini", BYTES("old"));
    struct mock *mock = MOCK(TILDE_SETTINGS, {"~qS\r", "HDMI\r", 1}, {"~qS\r", "RGB1\r", 0});
    assert_contains(assert_status(ON_TILDE(mock, "snapshot", path), 2).err, "--yes");
    assert_contains(assert_status(ON_TILDE(mock, "snapshot", "-y", path), 1).err,
                    "input changed from hdmi to computer1");
    mock_stop(mock);
    mock = MOCK({"00vST\r", "00vST0\r", 0});
    assert_contains(assert_status(ON_MITSUBISHI(mock, "snapshot", "-y", path), 1).err,
                    "in standby; it must be on");
    mock_stop(mock);
    mock = MOCK({"00vST\r", "00vST2\r", 1}, {"00vI\r", "00vIr1\r", 1});
    assert_status(ON_MITSUBISHI(mock, "--timeout", "200", "snapshot", "-y", path), 3);
    mock_stop(mock);
    assert_string_equal(file_text(path), "old");
}

static void diff_never_calls_the_unread_the_same(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK(IS_ON, ON_COMPUTER_1, {"00QQ\r", "00QQ+05\r", 0}, {"00T\r", "00T:N\r", 0});
    assert_status(ON_MITSUBISHI(mock, "diff", MITSUBISHI_FILE("brightness = 5")), 0);
    json_t *diff = run_json(assert_status(
        ON_MITSUBISHI(mock, "diff", "--json", MITSUBISHI_FILE("brightness = -2")), 1));
    assert_json(json_object_get(diff, "differences"),
                "[{\"name\": \"brightness\", \"file\": -2, \"projector\": 5, \"reason\": null}]");
    assert_contains(assert_status(ON_MITSUBISHI(mock, "diff", MITSUBISHI_FILE("color = 0")), 1).out,
                    "0 different, 0 matching, 1 not compared");
    const char *path = MITSUBISHI_FILE("tint = 0\nbrightness = 5");
    assert_contains(assert_status(ON_MITSUBISHI(mock, "--timeout", "300", "diff", path), 3).out,
                    "0 different, 1 matching, 1 not compared");
    mock_stop(mock);
}

static void two_files_are_compared_without_a_port(void **state)
{
    (void)state;
    const char *a = FILE_OF("a.ini", "WL6700U", "tint = 1\ncolor = +2\n");
    const char *b = FILE_OF("b.ini", "XL6600U", "color = 2\ntint = 3\naspect-position = upper\n");
    assert_string_equal(assert_status(RUN("-p", scratch_path("no-port"), "diff", a, b), 1).out,
                        "Setting          a.ini  b.ini\n"
                        "tint             1      3\n"
                        "aspect-position  -      upper  in one file only\n"
                        "2 different, 1 matching.\n");
    assert_status(RUN("diff", b, b), 0);
    assert_status(RUN("diff", a, FILE_OF("c.ini", "tilde", "tint = 1\n")), 2);
}

static void a_wrong_call_sends_nothing(void **state)
{
    (void)state;
    struct mock *mock = MOCK(IS_ON);
    assert_contains(
        assert_status(ON_MITSUBISHI(mock, "apply", MITSUBISHI_FILE("tint = 1\ncolor = 99")), 2).err,
        "in.ini:6: color cannot be");
    const char *good = MITSUBISHI_FILE("tint = 1");
    assert_status(ON_MITSUBISHI(mock, "apply", "--read-only", good), 2);
    assert_status(ON_MITSUBISHI(mock, "apply", "--except", "keystne", good), 2);
    assert_status(ON_TILDE(mock, "apply", good), 2);
    assert_string_equal(mock_stop(mock), "");
}

static void a_dry_run_only_reads(void **state)
{
    (void)state;
    struct mock *mock = MOCK(IS_ON, ON_COMPUTER_1, {"00S\r", "00S+00\r", 0});
    struct run run = ON_MITSUBISHI(mock, "apply", "--read-only", "--dry-run", "--json", "--except",
                                   "keystone", MITSUBISHI_FILE("tint = 1\nkeystone-v = 2"));
    assert_json(json_object_get(run_json(assert_status(run, 0)), "plan"),
                "[{\"name\": \"tint\", \"from\": 0, \"to\": 1}]");
    assert_string_equal(mock_stop(mock), "00vST\r00vI\r00S\r00vI\r");
}

static void apply_goes_on_past_a_failure(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK(IS_ON, ON_COMPUTER_1, {"00PP\r", "00PP+01\r", 0}, {"00QQ\r", "00QQ+00\r", 0},
             {"00QQ+02\r", "00QQ+02:N\r", 0}, {"00S\r", "00S+00\r", 1}, ECHOES("00S+03\r"),
             {"00S\r", "00S+03\r", 0});
    struct run run =
        ON_MITSUBISHI(mock, "apply", MITSUBISHI_FILE("tint = 3\nbrightness = 2\ncontrast = 1"));
    assert_contains(assert_status(run, 1).out, "brightness  0    2    refused");
    assert_contains(run.out, "tint        0    3    confirmed\n1 confirmed, 1 refused.");
    assert_contains(run.out, " -m WL6700U apply ");
    assert_lacks(mock_stop(mock), "00PP+");
}

static void a_setting_that_a_later_one_undid_is_no_success(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK(IS_ON, ON_COMPUTER_1, {"00CE\r", "00CE3\r", 1}, {"00CE\r", "00CE5\r", 0},
             {"00S\r", "00S+00\r", 1}, ECHOES("00S+03\r"), {"00S\r", "00S+03\r", 0});
    struct run run =
        ON_MITSUBISHI(mock, "apply", MITSUBISHI_FILE("color-enhancer = theater\ntint = 3"));
    assert_contains(assert_status(run, 1).out, "not applied: it has changed since, and reads user");
    mock_stop(mock);
}

/* Brightness is 5 on Computer 1 and -3 on DVI, so the first plan does not show it. */
static void per_input_values_are_applied_and_restored(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK(IS_ON, {"00vI\r", "00vIr1\r", 2}, {"00vI\r", "00vId1\r", 0}, ECHOES("00_d1\r"),
             {"00QQ\r", "00QQ+05\r", 1}, {"00QQ\r", "00QQ-03\r", 1}, {"00QQ\r", "00QQ+05\r", 0},
             ECHOES("00QQ+05\r"));
    json_t *applied = run_json(assert_status(
        ON_MITSUBISHI(mock, "apply", "--json", MITSUBISHI_FILE("brightness = 5\ninput = dvi")), 0));
    assert_contains(strstr(mock_stop(mock), "00_d1\r"), "00QQ+05\r");

    mock = MOCK(IS_ON, {"00vI\r", "00vId1\r", 2}, ON_COMPUTER_1, ECHOES("00_r1\r"),
                {"00QQ\r", "00QQ+05\r", 1}, {"00QQ\r", "00QQ-03\r", 1}, {"00QQ\r", "00QQ+05\r", 0},
                ECHOES("00QQ-03\r"));
    const char *undo = json_string_value(json_object_get(applied, "undo"));
    json_t *undone = run_json(assert_status(ON_MITSUBISHI(mock, "apply", "--json", undo), 0));
    const char *heard = mock_stop(mock);
    assert_contains(heard, "00QQ-03\r00QQ\r00_r1\r");
    assert_lacks(heard, "00QQ+05\r");
    assert_string_not_equal(json_string_value(json_object_get(undone, "undo")), undo);
}

static void nothing_is_written_unless_the_old_values_are_safe(void **state)
{
    (void)state;
    const char *folder = scratch_path("state/projcon/undo");
    if (paths_exists(folder))
        assert_int_equal(rename(folder, scratch_path("earlier")), 0);
    scratch_file("state/projcon/undo", BYTES("not a folder"));
    struct mock *mock = MOCK(IS_ON, ON_COMPUTER_1, {"00S\r", "00S+00\r", 0});
    assert_contains(assert_status(ON_MITSUBISHI(mock, "apply", MITSUBISHI_FILE("tint = 1")), 2).err,
                    "nothing was written");
    assert_lacks(mock_stop(mock), "00S+01");
    unlink(folder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(snapshot_only_reads_and_says_what_it_could_not),
        cmocka_unit_test(a_shared_request_is_sent_once),
        cmocka_unit_test(an_unfinished_snapshot_leaves_the_old_file),
        cmocka_unit_test(diff_never_calls_the_unread_the_same),
        cmocka_unit_test(two_files_are_compared_without_a_port),
        cmocka_unit_test(a_wrong_call_sends_nothing),
        cmocka_unit_test(a_dry_run_only_reads),
        cmocka_unit_test(apply_goes_on_past_a_failure),
        cmocka_unit_test(a_setting_that_a_later_one_undid_is_no_success),
        cmocka_unit_test(per_input_values_are_applied_and_restored),
        cmocka_unit_test(nothing_is_written_unless_the_old_values_are_safe),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
