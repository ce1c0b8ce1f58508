/* The hand-over report. */
#include "support/testing.h"

#include <signal.h>
#include <string.h>

#include "base/paths.h"
#include "support/mock.h"
#include "support/program.h"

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
    assert_string_equal(mock_stop(mock), "~qP\r~qS\r~qL\r~qV\r");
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_only_reads_and_escapes_all_text),
        cmocka_unit_test(a_unit_without_a_lamp_is_compared_with_a_snapshot),
        cmocka_unit_test(standby_gives_not_checked_and_selects_nothing),
        cmocka_unit_test(refusals_come_before_the_port_is_used),
        cmocka_unit_test(inputs_are_checked_and_put_back_even_after_a_cancel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
