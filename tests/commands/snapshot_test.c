/* snapshot, diff and apply, against literal bytes. */
#include "support/testing.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "base/paths.h"
#include "support/mock.h"
#include "support/program.h"
#include "support/stand_in.h"

#define ON_MITSUBISHI(mock, ...) RUN("-p", mock_path(mock), "-m", "WL6700U", __VA_ARGS__)
#define ON_TILDE(mock, ...) RUN("-p", mock_path(mock), "-m", "tilde", __VA_ARGS__)
#define FILE_OF(name, model, settings) \
    scratch_file(name, BYTES("[snapshot]\nformat = 1\nmodel = " model "\n[settings]\n" settings))
#define MITSUBISHI_FILE(settings) FILE_OF("in.ini", "mitsubishi-wl6700u", settings)

// clang-format off
#define IS_ON {"00vST\r", "00vST2\r", 0}
#define ON_COMPUTER_1 {"00vI\r", "00vIr1\r", 0}
#define ECHOES(frame) {frame, frame, 0}
#define REFUSES(frame) {frame "\r", frame ":N\r", 0}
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
    assert_status(
        ON_MITSUBISHI(mock, "apply", FILE_OF("15.ini", "WL6700U", "auto-power-off = 1-5")), 2);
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

static void a_snapshot_that_lost_most_reads_leaves_the_old_file(void **state)
{
    (void)state;
    const char *path = scratch_file("good.ini", BYTES("good"));
    struct stand_in *unit =
        STAND_IN(.rules = RULES({"CR0\r", "00\r", 0}, {"CR1\r", "3\r", 0}), .otherwise = "301\r");
    struct run run = RUN("-p", stand_in_port(unit), "-m", "wl2500", "snapshot", "-y", path);
    stand_in_stop(unit);
    assert_contains(assert_status(run, 1).err,
                    "10 of 11 values could not be read, such as image (refused: busy)");
    assert_string_equal(file_text(path), "good");

    /* The two that this input lacks are no loss, and a few losses are no failure. */
    struct mock *mock = MOCK({"~qB\r", "9.9\r", 0}, {"~qC\r", "9.9\r", 0}, {"~qH\r", "9.9\r", 0},
                             TILDE_SETTINGS, {"~qS\r", "HDMI\r", 0});
    assert_contains(assert_status(ON_TILDE(mock, "snapshot", "-y", path), 0).out,
                    "Saved 4 settings");
    mock_change(mock, "~qA\r", "Zoom\r");
    assert_contains(assert_status(ON_TILDE(mock, "snapshot", "-y", path), 1).err, "4 of 7 values");
    assert_contains(file_text(path), "aspect = 16:9");
    mock_stop(mock);
}

static void apply_writes_nothing_when_most_old_values_are_lost(void **state)
{
    (void)state;
    struct mock *mock = MOCK(IS_ON, ON_COMPUTER_1, REFUSES("00S"), REFUSES("00T"),
                             ECHOES("00S+01\r"), ECHOES("00T+02\r"));
    struct run run = ON_MITSUBISHI(mock, "apply", "-y", MITSUBISHI_FILE("tint = 1\ncolor = 2"));
    assert_lacks(mock_stop(mock), "+");
    assert_contains(assert_status(run, 1).err, "nothing was written: 2 of 3 values");
    assert_contains(run.out, "2 not sent.");

    /* The manual does not promise these reads. */
    mock = MOCK(IS_ON, ON_COMPUTER_1, REFUSES("00KS"), REFUSES("00KSH"), ECHOES("00KS+01\r"),
                ECHOES("00KSH+02\r"));
    assert_contains(
        assert_status(
            ON_MITSUBISHI(mock, "apply", MITSUBISHI_FILE("keystone-v = 1\nkeystone-h = 2")), 0)
            .out,
        "2 sent.");
    mock_stop(mock);
}

static void old_values_that_are_lost_with_the_new_input_stop_it_too(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK(IS_ON, {"00vI\r", "00vIr1\r", 2}, {"00vI\r", "00vId1\r", 0}, ECHOES("00_d1\r"),
             {"00S\r", "00S+00\r", 1}, {"00T\r", "00T+00\r", 1}, REFUSES("00S"), REFUSES("00T"),
             ECHOES("00S+01\r"), ECHOES("00T+02\r"));
    struct run run =
        ON_MITSUBISHI(mock, "apply", MITSUBISHI_FILE("input = dvi\ntint = 1\ncolor = 2"));
    assert_lacks(mock_stop(mock), "+");
    assert_contains(assert_status(run, 1).err, "nothing more was written");
}

static void apply_sends_nothing_that_depends_on_a_failed_input(void **state)
{
    (void)state;
    const char *path = MITSUBISHI_FILE("input = dvi\nbrightness = 12\ntint = 0");
    struct mock *mock = MOCK(IS_ON, ON_COMPUTER_1, REFUSES("00_d1"), {"00QQ\r", "00QQ+00\r", 0},
                             {"00S\r", "00S+00\r", 0}, REFUSES("00QQ+12"));
    struct run run = assert_status(ON_MITSUBISHI(mock, "apply", path), 1);
    json_t *applied = run_json(assert_status(ON_MITSUBISHI(mock, "apply", "--json", path), 1));
    assert_lacks(mock_stop(mock), "00QQ+12");
    assert_contains(run.out, "not sent: it needs input=dvi first\n1 refused, 2 not sent.");
    /* The tint is 0 on Computer 1, which says nothing of DVI's. */
    assert_json(json_array_get(json_object_get(applied, "results"), 2),
                "{\"name\": \"tint\", \"from\": null, \"to\": 0, \"outcome\": \"not sent\", "
                "\"value\": null,"
                "\"reason\": \"it needs input=dvi first\", \"advice\": null}");
}

static void a_failed_mode_holds_back_its_own_values_alone(void **state)
{
    (void)state;
    struct mock *mock = MOCK(IS_ON, ON_COMPUTER_1, {"00CE\r", "00CE0\r", 0}, REFUSES("00CE3"),
                             {"00S\r", "00S+00\r", 0}, REFUSES("00S+03"), REFUSES("00PP"),
                             REFUSES("00QQ"), REFUSES("00T"), REFUSES("00R"), REFUSES("00IPL"),
                             {"00LM\r", "00LM0\r", 2}, ECHOES("00LM1\r"), {"00LM\r", "00LM1\r", 0});
    struct run run = ON_MITSUBISHI(
        mock, "apply", MITSUBISHI_FILE("color-enhancer = theater\ntint = 3\nlamp-mode = low"));
    assert_lacks(mock_stop(mock), "00S+03");
    assert_contains(assert_status(run, 1).out, "1 confirmed, 1 refused, 1 not sent.");
}

#define UNDO_FILE(settings)                                                               \
    scratch_file("undo.ini", BYTES("[snapshot]\nformat = 1\nmodel = mitsubishi-wl6700u\n" \
                                   "[step 1]\ninput = dvi\ntint = 3\n[settings]\n" settings))

static void a_step_of_an_undo_file_never_goes_to_another_input(void **state)
{
    (void)state;
    const char *path = UNDO_FILE("input = computer1\ncolor = 2");
    struct mock *mock =
        MOCK(IS_ON, ON_COMPUTER_1, REFUSES("00_d1"), {"00S\r", "00S+00\r", 0}, REFUSES("00S+03"),
             {"00T\r", "00T+00\r", 2}, ECHOES("00T+02\r"), {"00T\r", "00T+02\r", 0});
    assert_contains(assert_status(ON_MITSUBISHI(mock, "apply", path), 1).out,
                    "1 confirmed, 1 refused, 1 not sent.");
    assert_contains(assert_status(ON_MITSUBISHI(mock, "apply", "--except", "input", path), 1).out,
                    "not sent: it needs input=dvi first");
    assert_lacks(mock_stop(mock), "00S+03");

    path = UNDO_FILE("; input: not read: no answer\ncolor = 2");
    mock = MOCK(IS_ON, {"00vI\r", "00vId1\r", 0}, {"00S\r", "00S+03\r", 0},
                {"00T\r", "00T+00\r", 0}, REFUSES("00T+02"));
    assert_status(ON_MITSUBISHI(mock, "apply", path), 1);
    assert_lacks(mock_stop(mock), "00T+02");
}

static void values_of_an_unknown_input_are_not_restored_to_another(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK({"~qP\r", "On\r", 0}, {"~qS\r", "NoSignal\r", 3}, {"~qS\r", "HDMI\r", 0},
             {"~qB\r", "61\r", 1}, {"~qB\r", "20\r", 1}, {"~qB\r", "50\r", 0});
    json_t *applied = run_json(
        assert_status(ON_TILDE(mock, "apply", "--json",
                               FILE_OF("in.ini", "tilde", "input = hdmi\nbrightness = 50")),
                      0));
    mock_stop(mock);
    const char *undo = json_string_value(json_object_get(applied, "undo"));
    mock = MOCK({"~qP\r", "On\r", 0}, {"~qS\r", "HDMI\r", 0}, {"~qB\r", "50\r", 1},
                {"~qB\r", "20\r", 0});
    struct run run = ON_TILDE(mock, "apply", undo);
    const char *heard = mock_stop(mock);
    assert_contains(heard, "~sB20\r");
    assert_lacks(heard, "~sB61\r");
    assert_status(run, 0);
    assert_contains(file_text(undo), "it was 61");
}

static void apply_stops_when_the_projector_leaves_the_input(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK(IS_ON, {"00vI\r", "00vIr1\r", 2}, {"00vI\r", "00vId1\r", 1}, ON_COMPUTER_1,
             ECHOES("00_d1\r"), {"00S\r", "00S+00\r", 0}, REFUSES("00S+03"));
    struct run run = ON_MITSUBISHI(mock, "apply", MITSUBISHI_FILE("input = dvi\ntint = 3"));
    assert_lacks(mock_stop(mock), "00S+03");
    assert_contains(assert_status(run, 1).err, "the input changed from dvi to computer1");

    mock = MOCK(IS_ON, {"00vI\r", "00vIr1\r", 2}, {"00vI\r", "00vId1\r", 0},
                {"00S\r", "00S+00\r", 1}, ECHOES("00S+03\r"), {"00S\r", "00S+03\r", 0});
    assert_contains(assert_status(ON_MITSUBISHI(mock, "apply", MITSUBISHI_FILE("tint = 3")), 1).err,
                    "the input changed from computer1 to dvi");
    mock_stop(mock);
}

static void a_cancelled_apply_tells_the_undo_command_and_what_was_not_sent(void **state)
{
    (void)state;
    const char *capture = scratch_file("cancelled.capture", BYTES(""));
    struct mock *mock =
        MOCK(IS_ON, ON_COMPUTER_1, {"00S\r", "00S+00\r", 0}, {"00T\r", "00T+00\r", 0});
    struct process apply = program_start(ARGS("-p", mock_path(mock), "-m", "WL6700U", "--timeout",
                                              "60000", "--capture", capture, "apply",
                                              MITSUBISHI_FILE("input = dvi\ncolor = 2\ntint = 0")),
                                         "");
    program_await(&(struct process){apply.pid, capture, apply.err_path}, "00_d1");
    struct run run = assert_status(program_signal(&apply, SIGTERM), 3);
    assert_lacks(mock_stop(mock), "+");
    assert_int_equal(occurrences(run.out, "not sent: cancelled"), 2);
    assert_contains(run.err, "to restore the old values: projcon -p ");
}

static void a_file_from_the_demo_is_named_as_such(void **state)
{
    (void)state;
    const char *released = TOP_SRCDIR "/tests/release/1.0/files/tilde.snapshot";
    const char *warning = "tilde.snapshot was taken from the demo";
    struct mock *mock = MOCK(TILDE_SETTINGS, {"~qS\r", "HDMI\r", 0});
    struct run run = assert_status(ON_TILDE(mock, "apply", "--dry-run", "--json", released), 0);
    assert_contains(run.err, warning);
    assert_json(json_object_get(run_json(run), "from-demo"), "true");
    run = assert_status(ON_TILDE(mock, "diff", "--json", released), 1);
    assert_contains(run.err, warning);
    assert_json(json_object_get(run_json(run), "from-demo"),
                "{\"file\": true, \"projector\": false}");
    assert_contains(
        assert_status(
            ON_TILDE(mock, "apply", "--except", "input,picture,screen,geometry", released), 0)
            .err,
        warning);
    const char *real = FILE_OF("real.ini", "tilde", "brightness = 61");
    assert_lacks(assert_status(ON_TILDE(mock, "apply", real), 0).err, "demo");
    mock_stop(mock);
    assert_contains(RUN("diff", real, released).err, warning);
    assert_lacks(assert_status(RUN("--demo", "-m", "tilde", "apply", released), 0).err, warning);
}

static void a_file_of_which_nothing_fits_is_no_success(void **state)
{
    (void)state;
    struct mock *mock = MOCK(IS_ON, ON_COMPUTER_1);
    struct run run =
        ON_MITSUBISHI(mock, "apply", FILE_OF("other.ini", "XL6600U", "aspect-position = upper"));
    mock_stop(mock);
    assert_contains(assert_status(run, 1).err, "none of the settings fits");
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
        cmocka_unit_test(a_snapshot_that_lost_most_reads_leaves_the_old_file),
        cmocka_unit_test(apply_writes_nothing_when_most_old_values_are_lost),
        cmocka_unit_test(old_values_that_are_lost_with_the_new_input_stop_it_too),
        cmocka_unit_test(apply_sends_nothing_that_depends_on_a_failed_input),
        cmocka_unit_test(a_failed_mode_holds_back_its_own_values_alone),
        cmocka_unit_test(a_step_of_an_undo_file_never_goes_to_another_input),
        cmocka_unit_test(values_of_an_unknown_input_are_not_restored_to_another),
        cmocka_unit_test(apply_stops_when_the_projector_leaves_the_input),
        cmocka_unit_test(a_cancelled_apply_tells_the_undo_command_and_what_was_not_sent),
        cmocka_unit_test(a_file_from_the_demo_is_named_as_such),
        cmocka_unit_test(a_file_of_which_nothing_fits_is_no_success),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
