/* The commands against an Epson, in the shapes that owners of real units have logged. */
#include "support/testing.h"

#include <signal.h>

#include "base/alloc.h"
#include "support/mock.h"
#include "support/program.h"

#define ON(mock, ...) RUN("-p", mock_path(mock), "-m", "epson", "--timeout", "20000", __VA_ARGS__)
#define EVENT(fields) "IMEVENT=0001 " fields " T1 F1\r:"
#define SNAPSHOT(settings) \
    scratch_file("in.ini", BYTES("[snapshot]\nformat = 1\nmodel = epson\n[settings]\n" settings))

// clang-format off
#define IS_ON {"PWR?\r", "PWR=01\r:", 0}
#define REFUSES(read) {read "?\r", "ERR\r:", 0}
/* The first rule that fits answers, so these can follow a test's own. */
#define THE_REST \
    IS_ON, {"SOURCE?\r", "SOURCE=A0\r:", 0}, {"LAMP?\r", "LAMP=731\r:", 0}, \
    {"SNO?\r", "SNO=X9ZK2400113\r:", 0}, {"SIGNAL?\r", "SIGNAL=00\r:", 0}, REFUSES("SOURCELIST"), \
    REFUSES("ERR"), REFUSES("PWSTATUS"), REFUSES("VER"), REFUSES("MUTE"), REFUSES("FREEZE")
#define VERSIONS {"VER?\r", "VER=7Q0112WWV118\rVER=----\rVER=----\rVER=22C1WWV100\rVER=9.41.02\r:", 0}
// clang-format on

static void assert_field(struct run run, const char *name, const char *json)
{
    assert_json(json_object_get(run_json(assert_status(run, 0)), name), json);
}

static void status_of_a_unit_that_refuses_both_error_reads(void **state)
{
    (void)state;
    struct mock *mock = MOCK(VERSIONS, THE_REST);
    struct run run = ON(mock, "status", "--json");
    assert_field(run, "power", "\"on\"");
    assert_field(run, "input", "\"hdmi2\"");
    assert_field(run, "lamp-hours", "731");
    assert_field(run, "errors", "null");
    assert_contains(ON(mock, "status").out, "Errors  not reported\n");
    assert_string_equal(ON(mock, "get", "serial-number", "firmware", "lamp-hours").out,
                        "X9ZK2400113\n7Q0112WWV118\n731\n");
    mock_change(mock, "PWR?\r", "PWR=04\r:");
    assert_field(ON(mock, "status", "--json"), "power", "\"standby\"");
    mock_stop(mock);
}

static void either_read_gives_the_errors(void **state)
{
    (void)state;
    const struct {
        const char *code;
        const char *status;
        const char *errors;
    } cases[] = {
        {"ERR=00\r:", "ERR\r:", "[]"},
        {"ERR=0C\r:", "ERR\r:", "[\"filter\"]"},
        {"ERR=19\r:", "ERR\r:", "[\"unknown-19\"]"},
        {"ERR\r:", "PWSTATUS=03 00000002 00000000 T1 F1\r:", "[]"},
        {"ERR\r:", "PWSTATUS=03 00000013 00000000\r:", "[\"temperature-warning\", \"lamp-life\"]"},
        {"ERR\r:", "PWSTATUS=0001 03 00000042 00000000 T1 F1\r:", "[\"unknown-00000040\"]"},
        {"ERR=01\r:", "PWSTATUS=FF 00000000 00000008 T1 F1\r:", "[\"fan\"]"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct mock *mock =
            MOCK({"ERR?\r", cases[i].code, 0}, {"PWSTATUS?\r", cases[i].status, 0}, THE_REST);
        assert_field(ON(mock, "get", "errors", "--json"), "errors", cases[i].errors);
        mock_stop(mock);
    }
}

static void an_event_before_the_answer_is_not_the_answer(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"PWR?\r", EVENT("02 00000000 00000000") "PWR=02\r:", 0},
                             {"LAMP?\r", EVENT("02 00000002 00000000") "LAMP=8\r:", 0});
    assert_string_equal(assert_status(ON(mock, "get", "power", "lamp-hours"), 0).out,
                        "warming\n8\n");
    mock_stop(mock);
}

static void an_events_colon_acknowledges_nothing(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"KEY 03\r", EVENT("03 00000002 00000000") "ERR\r:", 0}, THE_REST);
    struct run run = assert_status(ON(mock, "press", "menu"), 1);
    assert_contains(run.err, "menu: refused");
    assert_contains(run.err, "(press escape)");
    mock_stop(mock);
}

static void an_event_raises_an_error_that_no_read_gives(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"PWR?\r", EVENT("FF 00000000 00000022") "PWR=05\r:", 0}, THE_REST);
    assert_field(ON(mock, "status", "--json"), "errors", "[\"temperature\", \"lamp-cover\"]");
    assert_contains(ON(mock, "status").out, "lamp-cover: Close the lamp cover");
    mock_stop(mock);
}

static void the_decoder_knows_an_event(void **state)
{
    (void)state;
    struct run run =
        RUN("-m", "epson", "decode", "--bytes", "IMEVENT=0001 FF 00000000 00000008 T1 F1\\r:");
    assert_contains(run.out, "unasked: state fault");
    assert_contains(run.out, "(fan)");
}

static void the_second_field_of_the_aspect_means_auto(void **state)
{
    (void)state;
    const char *const cases[][2] = {
        {"ASPECT=30 30\r:", "auto\n"}, {"ASPECT=00 30\r:", "auto\n"}, {"ASPECT=40\r:", "full\n"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct mock *mock = MOCK({"ASPECT?\r", cases[i][0], 0}, IS_ON);
        assert_string_equal(assert_status(ON(mock, "get", "aspect"), 0).out, cases[i][1]);
        mock_stop(mock);
    }
}

static void send_shows_every_line_before_the_colon(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK(VERSIONS, {"AXESADJ?\r", "R=1 2 3\rG=4 5 6\rB=7 8 9\rC=1 1 1\rM=2 2 2\rY=3 3 3\r:", 0},
             {":\r", "ERR\r:", 0}, IS_ON);
    const char *const cases[][2] = {{"VER?", "VER=9.41.02"}, {"AXESADJ?", "Y=3 3 3"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct run run = assert_status(ON(mock, "send", cases[i][0]), 0);
        assert_contains(run.out, cases[i][1]);
        assert_contains(run.out, "part of the reply");
        assert_lacks(run.out, "unasked");
    }
    assert_contains(assert_status(ON(mock, "send", ":"), 1).err, "refused");
    mock_stop(mock);
}

static void the_unit_lists_and_names_its_inputs(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK({"SOURCELIST?\r", "SOURCELIST=30 HDMI1 C0 HDMI3 A0 Lectern PC 53 LAN\r:", 0},
             {"SOURCE A0\r", ":", 0}, THE_REST);
    assert_contains(ON(mock, "status").out, "Input   Lectern PC\n");
    assert_contains(ON(mock, "get", "inputs").out, "hdmi1 unknown-C0 hdmi2 lan");
    assert_contains(assert_status(ON(mock, "set", "input=lectern pc"), 0).out, "hdmi2: confirmed");
    assert_contains(assert_status(ON(mock, "set", "input=video"), 2).err,
                    "takes hdmi1, hdmi2 (Lectern PC), lan");
    /* Without the list, any input is tried. */
    mock_change(mock, "SOURCELIST?\r", "ERR\r:");
    assert_contains(ON(mock, "status").out, "Input   HDMI 2\n");
    assert_status(ON(mock, "set", "input=hdmi2"), 0);
    mock_stop(mock);
}

static struct mock *brightness_goes(const char *before, const char *after)
{
    return MOCK({"BRIGHT?\r", before, 1}, {"BRIGHT?\r", after, 0}, {"BRIGHT 100\r", ":", 0},
                THE_REST);
}

static void a_rounded_value_is_confirmed_only_if_it_moved(void **state)
{
    (void)state;
    const struct {
        const char *before;
        const char *after;
        int status;
        const char *text;
    } cases[] = {
        {"BRIGHT=126\r:", "BRIGHT=98\r:", 0,
         "brightness 98: confirmed: the projector rounded 100 to 98\n"},
        {"BRIGHT=126\r:", "BRIGHT=100\r:", 0, "brightness 100: confirmed\n"},
        {"BRIGHT=98\r:", "BRIGHT=98\r:", 0, "brightness: sent: it reads 98, which may be"},
        {"ERR\r:", "BRIGHT=98\r:", 0, "brightness: sent: it reads 98, which may be"},
        {"BRIGHT=106\r:", "BRIGHT=106\r:", 1, "brightness: not applied: it reads 106"},
        {"BRIGHT=126\r:", "BRIGHT=60\r:", 1, "brightness: not applied: it reads 60"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct mock *mock = brightness_goes(cases[i].before, cases[i].after);
        struct run run = assert_status(ON(mock, "set", "brightness=100"), cases[i].status);
        assert_contains(cases[i].status ? run.err : run.out, cases[i].text);
        mock_stop(mock);
    }
    struct mock *mock = brightness_goes("BRIGHT=126\r:", "BRIGHT=98\r:");
    json_t *result = json_array_get(run_json(ON(mock, "set", "brightness=100", "--json")), 0);
    assert_json(json_object_get(result, "value"), "98");
    assert_json(json_object_get(result, "rounded-from"), "100");
    mock_stop(mock);
}

static void a_volume_of_ten_steps_is_confirmed(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"VOL?\r", "VOL=46\r:", 1}, {"VOL?\r", "VOL=186\r:", 0},
                             {"VOL 205\r", ":", 0}, THE_REST);
    assert_contains(ON(mock, "set", "volume=205").out, "volume 186: confirmed");
    mock_stop(mock);
}

static void apply_and_diff_allow_for_rounding(void **state)
{
    (void)state;
    const char *file = SNAPSHOT("brightness = 100\n");
    struct run run = assert_status(RUN("-m", "epson", "--demo", "apply", file), 0);
    assert_contains(run.out, "confirmed: the projector rounded 100 to 102");
    struct mock *mock = MOCK({"BRIGHT?\r", "BRIGHT=98\r:", 0}, THE_REST);
    assert_contains(assert_status(ON(mock, "diff", file), 1).out, "may be rounding");
    mock_stop(mock);
}

static void a_slow_power_on_shows_progress_and_can_be_interrupted(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"PWR?\r", "PWR=04\r:", 0});
    const char *const *arguments = ARGS("-p", mock_path(mock), "-m", "epson", "set", "power=on");
    struct process process = program_start(arguments, "");
    struct process errors = {process.pid, process.err_path, process.out_path};
    assert_contains(program_await(&errors, " of at most 2:10"),
                    "Power: the projector is working on it, 0:");
    assert_contains(program_signal(&process, SIGINT).err, "power: no answer: cancelled");
    assert_int_equal(occurrences(mock_stop(mock), "PWR ON\r"), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(status_of_a_unit_that_refuses_both_error_reads),
        cmocka_unit_test(either_read_gives_the_errors),
        cmocka_unit_test(an_event_before_the_answer_is_not_the_answer),
        cmocka_unit_test(an_events_colon_acknowledges_nothing),
        cmocka_unit_test(an_event_raises_an_error_that_no_read_gives),
        cmocka_unit_test(the_decoder_knows_an_event),
        cmocka_unit_test(the_second_field_of_the_aspect_means_auto),
        cmocka_unit_test(send_shows_every_line_before_the_colon),
        cmocka_unit_test(the_unit_lists_and_names_its_inputs),
        cmocka_unit_test(a_rounded_value_is_confirmed_only_if_it_moved),
        cmocka_unit_test(a_volume_of_ten_steps_is_confirmed),
        cmocka_unit_test(apply_and_diff_allow_for_rounding),
        cmocka_unit_test(a_slow_power_on_shows_progress_and_can_be_interrupted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
