/* The hand-over report. */
#include "support/testing.h"

#include <signal.h>
#include <string.h>

#include "base/paths.h"
#include "support/mock.h"
#include "support/program.h"
#include "support/stand_in.h"

#define REPORT(mock, model, ...) \
    RUN("-p", mock_path(mock), "-m", model, "report", "-y", "--json", __VA_ARGS__)

// clang-format off
#define PJLINK_CLASS_1 \
    {"%1POWR ?\r", "%1POWR=1\r", 0}, {"%1CLSS ?\r", "%1CLSS=1\r", 0}, \
    {"%1INPT ?\r", "%1INPT=31\r", 0}, {"%1INST ?\r", "%1INST=11 31\r", 0}, \
    {"%1ERST ?\r", "%1ERST=000010\r", 0}, {"%1NAME ?\r", "%1NAME=<script>x</script>\r", 0}, \
    {"%1INF1 ?\r", "%1INF1=A&B\r", 0}, {"%1INF2 ?\r", "%1INF2=P1\r", 0}, \
    {"%1INFO ?\r", "%1INFO=\r", 0}, {"%1AVMT ?\r", "%1AVMT=30\r", 0}
// clang-format on

static const json_t *named(const json_t *facts, const char *list, const char *name)
{
    const json_t *array = json_object_get(facts, list);
    for (size_t i = 0; i < json_array_size(array); i++) {
        const json_t *item = json_array_get(array, i);
        if (strcmp(json_string_value(json_object_get(item, "name")), name) == 0)
            return item;
    }
    return NULL;
}

#define FIELD(facts, list, name, key) json_object_get(named(facts, list, name), key)

static void it_only_reads_and_escapes_all_text(void **state)
{
    (void)state;
    const char *path = scratch_path("class-1.html");
    struct mock *mock = MOCK(PJLINK_CLASS_1, {"%1LAMP ?\r", "%1LAMP=10 1 20 0\r", 0});
    json_t *facts = run_json(assert_status(
        REPORT(mock, "pjlink", path, "--room", "</title><img>", "--note", "\"%s\"\n\x1B"), 0));
    for (const char *at = mock_stop(mock); (at = strchr(at + 1, '\r'));)
        assert_int_equal(at[-1], '?');
    assert_json(FIELD(facts, "condition", "lamp-2-hours", "value"), "20");
    assert_null(named(facts, "condition", "lamp-3-hours"));
    assert_json(FIELD(facts, "identity", "serial-number", "text"), "\"not checked\"");
    assert_json(FIELD(facts, "error-checks", "filter-warning", "result"), "\"set\"");
    assert_int_equal(json_array_size(json_object_get(facts, "faults")), 1);
    const char *page = file_text(path);
    assert_contains(page, "&lt;script&gt;x&lt;/script&gt;");
    assert_contains(page, "A&amp;B");
    assert_contains(page, "&quot;%s&quot;\n\\");
    assert_lacks(page, "<script");
    assert_lacks(page, "<img");
    assert_lacks(page, "http");
}

static void a_unit_without_a_lamp_is_compared_with_a_snapshot(void **state)
{
    (void)state;
    const char *path = scratch_path("laser.html");
    const char *expected = scratch_file(
        "expected.ini", BYTES("[snapshot]\nformat=1\nmodel=pjlink\n[settings]\ninput=rgb1\n"));
    struct mock *mock = MOCK(PJLINK_CLASS_1, {"%1LAMP ?\r", "%1LAMP=ERR1\r", 0});
    json_t *facts = run_json(assert_status(REPORT(mock, "pjlink", path, "--expect", expected), 0));
    mock_stop(mock);
    assert_json(FIELD(facts, "condition", "lamp-hours", "text"), "\"not checked\"");
    assert_json(FIELD(facts, "settings", "input", "result"), "\"differs\"");
    assert_contains(file_text(path), "Digital 1<small>expected RGB 1</small>");
}

static void standby_gives_not_checked_and_selects_nothing(void **state)
{
    (void)state;
    const char *path = scratch_path("standby.html");
    struct mock *mock = MOCK({"~qP\r", "Off\r", 0}, {"~qS\r", "HDMI\r", 0}, {"~qL\r", "321\r", 0},
                             {"~qV\r", "V1\r", 0});
    json_t *facts = run_json(assert_status(REPORT(mock, "tilde", path, "--check-inputs"), 0));
    assert_string_equal(mock_stop(mock), "~qP\r~qS\r~qL\r~qV\r~qP\r~qV\r");
    assert_json(json_object_get(facts, "lamp-hours"), "321");
    assert_json(FIELD(facts, "settings", "brightness", "text"), "\"not checked\"");
    assert_json(FIELD(facts, "input-checks", "hdmi", "signal"), "\"not checked\"");
    assert_contains(file_text(path), "errors were not checked");
}

static void refusals_come_before_the_port_is_used(void **state)
{
    (void)state;
    const char *path = scratch_file("old.html", BYTES("old"));
    struct mock *mock = MOCK({"~qP\r", "On\r", 0});
    assert_status(RUN("-p", mock_path(mock), "-m", "tilde", "report", path), 2);
    assert_status(REPORT(mock, "tilde", path, "--read-only", "--check-inputs"), 2);
    assert_status(REPORT(mock, "tilde", path, "--expect", path), 2);
    assert_status(REPORT(mock, "tilde", scratch_path("no/folder.html")), 2);
    assert_string_equal(mock_stop(mock), "");
    assert_string_equal(file_text(path), "old");
}

#define ON_SIM(address, ...) ARGS("-p", address, "-m", "pjlink", __VA_ARGS__)

static void inputs_are_checked_and_put_back_even_after_a_cancel(void **state)
{
    (void)state;
    const char *path = scratch_path("inputs.html");
    struct process sim = program_start(ARGS("sim", "-m", "pjlink", "--state", "on"), "");
    const char *address = program_address(&sim);
    const char *capture = scratch_file("inputs.capture", BYTES(""));
    struct process report =
        program_start(ON_SIM(address, "report", "--check-inputs", "--capture", capture, path), "");
    program_await(&(struct process){report.pid, capture, report.err_path}, "%2INPT 12");
    assert_contains(assert_status(program_signal(&report, SIGINT), 3).err, "cancelled");
    assert_false(paths_exists(path));
    assert_string_equal(program_run(ON_SIM(address, "get", "input"), "").out, "rgb1\n");

    json_t *facts = run_json(assert_status(
        program_run(ON_SIM(address, "report", "--check-inputs", "--json", path), ""), 0));
    assert_int_equal(json_array_size(json_object_get(facts, "input-checks")), 6);
    assert_json(FIELD(facts, "input-checks", "digital2", "signal"), "\"present\"");
    assert_json(FIELD(facts, "input-checks", "digital2", "resolution"), "\"1920x1080\"");
    assert_string_equal(program_run(ON_SIM(address, "get", "input"), "").out, "rgb1\n");
    program_signal(&sim, SIGTERM);
}

static void a_report_that_lost_most_reads_replaces_no_other(void **state)
{
    (void)state;
    const char *old = scratch_file("good.html", BYTES("good"));
    const char *new = scratch_path("poor.html");
    struct stand_in *unit =
        STAND_IN(.rules = RULES({"CR0\r", "00\r", 0}, {"CR1\r", "3\r", 0}), .otherwise = "301\r");
    assert_contains(
        assert_status(RUN("-p", stand_in_port(unit), "-m", "wl2500", "report", "-y", old), 1).err,
        "could not be read");
    assert_string_equal(file_text(old), "good");
    assert_status(RUN("-p", stand_in_port(unit), "-m", "wl2500", "report", new), 1);
    stand_in_stop(unit);
    assert_contains(file_text(new), "Most of the projector could not be checked");
    assert_contains(file_text(new), "Some of the projector&#39;s own errors were not checked");
}

static void an_error_that_the_model_lacks_is_an_open_fault(void **state)
{
    (void)state;
    const char *path = scratch_path("unknown.html");
    struct mock *mock = MOCK({"00vST\r", "00vST0\r", 0}, {"00vER\r", "00vER804\r", 0});
    json_t *facts = run_json(assert_status(REPORT(mock, "wl6700u", path, "--timeout", "100"), 0));
    mock_stop(mock);
    assert_json(FIELD(facts, "error-checks", "fan", "result"), "\"set\"");
    assert_json(FIELD(facts, "error-checks", "unknown-004", "result"), "\"set\"");
    assert_contains(file_text(path), "<b>Projector error: unknown-004.</b>");
}

static void an_expected_file_from_the_demo_is_named_as_such(void **state)
{
    (void)state;
    const char *path = scratch_path("expected-demo.html");
    const char *released = TOP_SRCDIR "/tests/release/1.0/files/pjlink.snapshot";
    struct mock *mock = MOCK(PJLINK_CLASS_1, {"%1LAMP ?\r", "%1LAMP=10 1\r", 0});
    struct run run = assert_status(REPORT(mock, "pjlink", path, "--expect", released), 0);
    mock_stop(mock);
    assert_contains(run.err, "was taken from the demo");
    assert_json(json_object_get(run_json(run), "expect-from-demo"), "true");
    assert_contains(file_text(path), "</b>, which was taken from the demo");
}

// clang-format off
#define PJLINK_CLASS_2 \
    {"%1CLSS ?\r", "%1CLSS=2\r", 0}, {"%2INST ?\r", "%2INST=11 31\r", 0}, \
    {"%2INNM ?11\r", "%2INNM=VGA\r", 0}, {"%2INNM ?31\r", "%2INNM=HDMI\r", 0}, \
    {"%1LAMP ?\r", "%1LAMP=10 1\r", 0}, {"%2SNUM ?\r", "%2SNUM=1\r", 0}, \
    {"%2SVER ?\r", "%2SVER=1\r", 0}, {"%2FILT ?\r", "%2FILT=1\r", 0}, \
    {"%2RLMP ?\r", "%2RLMP=L\r", 0}, {"%2RFIL ?\r", "%2RFIL=F\r", 0}, \
    {"%2RRES ?\r", "%2RRES=800x600\r", 0}, {"%2FREZ ?\r", "%2FREZ=0\r", 0}, \
    {"%2IRES ?\r", "%2IRES=800x600\r", 0}, PJLINK_CLASS_1
// clang-format on

static void a_refused_input_gets_no_other_inputs_signal(void **state)
{
    (void)state;
    /* It also refuses the input that it is on. */
    struct mock *mock =
        MOCK(PJLINK_CLASS_2, {"%2INPT ?\r", "%2INPT=31\r", 0}, {"%2INPT 11\r", "%2INPT=ERR2\r", 0},
             {"%2INPT 31\r", "%2INPT=ERR3\r", 0});
    json_t *facts = run_json(
        assert_status(REPORT(mock, "pjlink", scratch_path("refused.html"), "--check-inputs"), 0));
    mock_stop(mock);
    assert_json(FIELD(facts, "input-checks", "rgb1", "signal"), "\"not checked\"");
    assert_json(FIELD(facts, "input-checks", "rgb1", "resolution"), "null");
    assert_json(FIELD(facts, "input-checks", "digital1", "resolution"), "\"800x600\"");
}

/* A unit that searches for a signal may leave an input at any moment. */
static void an_input_is_read_again_after_all_of_its_measures(void **state)
{
    (void)state;
    const char *model = scratch_file(
        "searching.ini",
        BYTES("[model]\nformat = 1\nname = Searching\n[frames]\nend = <CR>\n"
              "[defaults]\nget = {code}?\nreply = {code}={value}\n"
              "[control input]\ncode = IN\nset = IN {value}\nack = OK\nchoices = VGA=1, DVI=2\n"
              "[control signal]\nkind = reading\ncode = SIG\nchoices = Absent=0, Present=1\n"
              "[control resolution]\nkind = reading\ncode = RES\ntype = resolution\n"));
    struct mock *mock = MOCK({"IN 1\r", "OK\r", 0}, {"IN 2\r", "OK\r", 0}, {"IN?\r", "IN=1\r", 4},
                             {"IN?\r", "IN=2\r", 1}, {"IN?\r", "IN=1\r", 0},
                             {"SIG?\r", "SIG=1\r", 0}, {"RES?\r", "RES=800x600\r", 0});
    json_t *facts = run_json(
        assert_status(REPORT(mock, model, scratch_path("left.html"), "--check-inputs"), 0));
    assert_contains(mock_stop(mock), "IN 2\rIN?\rSIG?\rRES?\rIN?\r");
    assert_json(FIELD(facts, "input-checks", "vga", "resolution"), "\"800x600\"");
    assert_json(FIELD(facts, "input-checks", "dvi", "resolution"), "null");
    assert_json(FIELD(facts, "input-checks", "dvi", "reason"),
                "\"the projector did not stay on this input\"");
}

static void it_never_replaces_the_snapshot_that_it_compares_with(void **state)
{
    (void)state;
    const char *path = scratch_file(
        "master.ini", BYTES("[snapshot]\nformat=1\nmodel=pjlink\n[settings]\ninput=rgb1\n"));
    assert_status(RUN("--demo", "-m", "pjlink", "report", "-y", "--expect", path, path), 2);
    assert_contains(file_text(path), "input=rgb1");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_only_reads_and_escapes_all_text),
        cmocka_unit_test(a_unit_without_a_lamp_is_compared_with_a_snapshot),
        cmocka_unit_test(standby_gives_not_checked_and_selects_nothing),
        cmocka_unit_test(refusals_come_before_the_port_is_used),
        cmocka_unit_test(inputs_are_checked_and_put_back_even_after_a_cancel),
        cmocka_unit_test(a_report_that_lost_most_reads_replaces_no_other),
        cmocka_unit_test(an_error_that_the_model_lacks_is_an_open_fault),
        cmocka_unit_test(an_expected_file_from_the_demo_is_named_as_such),
        cmocka_unit_test(a_refused_input_gets_no_other_inputs_signal),
        cmocka_unit_test(an_input_is_read_again_after_all_of_its_measures),
        cmocka_unit_test(it_never_replaces_the_snapshot_that_it_compares_with),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
