/* status, get, set, press and send, against literal bytes. */
#include "support/testing.h"

#include <signal.h>

#include "base/alloc.h"
#include "support/mock.h"
#include "support/program.h"
#include "support/stand_in.h"

#define ON(model, mock, ...) RUN("-p", mock_path(mock), "-m", model, __VA_ARGS__)

#define MITSUBISHI_IS_ON         \
    {                            \
        "00vST\r", "00vST2\r", 0 \
    }
#define SANYO_IS_ON        \
    {                      \
        "CR0\r", "00\r", 0 \
    }
#define TILDE_IS_ON        \
    {                      \
        "~qP\r", "On\r", 0 \
    }

static void assert_field(json_t *object, const char *name, const char *expected)
{
    assert_json(json_object_get(object, name), expected);
}

static void status_of_a_mitsubishi(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK({"00vST\r", "00vST5\r", 0}, {"00vI\r", "00vIv2\r", 0}, {"00vLE\r", "00vLE012345\r", 0},
             {"00vER\r", "00vER908\r", 0}, {"00vSM\r", "00vSM0\r", 0});
    json_t *status = run_json(assert_status(ON("wl6700lu", mock, "status", "--json"), 0));
    assert_field(status, "model", "\"mitsubishi-wl6700u\"");
    assert_field(status, "power", "\"on\"");
    assert_field(status, "input", "\"s-video\"");
    assert_field(status, "lamp-hours", "123.75");
    assert_field(status, "errors", "[\"fan\", \"lamp-expiring\", \"other\"]");
    struct run run = assert_status(ON("XL6500LU", mock, "status"), 0);
    assert_contains(run.out, "123 h 45 min");
    assert_contains(run.out, "fan: A fan has stopped");
    assert_string_equal(mock_stop(mock),
                        "00vST\r00vI\r00vLE\r00vER\r00vSM\r00vST\r00vI\r00vLE\r00vER\r00vSM\r");
}

static void status_of_a_sanyo(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"CR0\r", "28\r", 0}, {"CR1\r", "3\r", 0}, {"CR3\r", "0410\r", 0},
                             {"CR LAMPREPL\r", "000 1Y\r", 0}, {"CR6\r", " 31.5 -05.2 E00.0\r", 0});
    json_t *status = run_json(assert_status(ON("plc-wl2501", mock, "--json", "status"), 0));
    assert_field(status, "power", "\"cooling\"");
    assert_field(status, "input", "\"hdmi\"");
    assert_field(status, "lamp-hours", "410");
    assert_field(status, "errors", "[\"temperature\", \"lamp-expired\", \"temperature-3-sensor\"]");
    assert_field(status, "temperature-2", "-5.2");
    assert_field(status, "temperature-3", "\"failed\"");
    mock_stop(mock);
}

static void a_failed_sensor_is_an_error_for_get_too(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"CR0\r", "00\r", 0}, {"CR LAMPREPL\r", "000 1N\r", 0},
                             {"CR6\r", " 31.5 E00.0  40.1\r", 0});
    assert_string_equal(assert_status(ON("plc-wl2501", mock, "get", "errors"), 0).out,
                        "temperature-2-sensor\n");
    mock_stop(mock);
}

static void what_a_model_cannot_report_is_never_ok(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"~qP\r", "Off\r", 0}, {"~qS\r", "NoSignal\r", 0},
                             {"~qL\r", "2000\n", 0}, {"~qV\r", "1.0\r", 0});
    json_t *status = run_json(assert_status(ON("tilde", mock, "status", "--json"), 0));
    assert_field(status, "power", "\"standby\"");
    assert_field(status, "input", "\"NoSignal\"");
    assert_field(status, "errors", "null");
    assert_contains(ON("tilde", mock, "status").out, "not reported");
    mock_stop(mock);
}

static void get_keeps_each_value_on_its_own_line(void **state)
{
    (void)state;
    struct mock *mock = MOCK(MITSUBISHI_IS_ON, {"00S\r", "00S+10\r", 0}, {"00QQ\r", "00QQ:N\r", 0},
                             {"00R\r", "00R-03\r", 0});
    assert_string_equal(assert_status(ON("wl6700u", mock, "get", "TINT", "sharpness"), 0).out,
                        "10\n-3\n");
    struct run run =
        assert_status(ON("wl6700u", mock, "get", "tint", "brightness", "sharpness"), 1);
    assert_string_equal(run.out, "10\n\n-3\n");
    assert_contains(run.err, "brightness: refused");
    assert_json(run_json(ON("wl6700u", mock, "get", "--json", "tint", "brightness")),
                "{\"tint\": 10, \"brightness\": null}");
    mock_stop(mock);
}

static void values_are_taken_as_people_type_them(void **state)
{
    (void)state;
    struct mock *mock = MOCK(MITSUBISHI_IS_ON, {"00_r1\r", "00_r1\r", 0}, {"00vI\r", "00vIr1\r", 0},
                             {"00R+05\r", "00R+05\r", 0}, {"00R\r", "00R+05\r", 0});
    struct run run = assert_status(ON("wl6700u", mock, "set", "Input=Computer 1", "input=COMPUTER",
                                      "1", "sharpness", "=", "+5", "sharpness=5"),
                                   0);
    assert_string_equal(run.out, "input computer1: confirmed\ninput computer1: confirmed\n"
                                 "sharpness 5: confirmed\nsharpness 5: confirmed\n");
    mock_stop(mock);
}

static void one_bad_argument_writes_nothing(void **state)
{
    (void)state;
    const char *const cases[][3] = {
        {"set", "brigthness=1", "did you mean 'brightness'?"},
        {"set", "contrast=31", "it takes -30 to 30"},
        {"set", "contrast=", "it takes -30 to 30"},
        {"set", "contrast", "needs a value"},
        {"set", "input=hdmi", "it takes computer1, computer2, dvi, video, s-video"},
        {"set", "power=standby", "it takes on, off"},
        {"set", "lamp-hours=0", "can only be read"},
        {"set", "menu=1", "use 'press menu'"},
        {"set", "password=1234", "never an argument"},
        {"press", "mneu", "did you mean 'menu'?"},
        {"press", "brightness", "use 'set'"},
        {"press", "reset-all", "give --yes"},
    };
    struct mock *mock = MOCK(MITSUBISHI_IS_ON);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *good = cases[i][0][0] == 's' ? "tint=1" : "menu";
        struct run run = assert_status(ON("wl6700u", mock, cases[i][0], good, cases[i][1]), 2);
        assert_contains(run.err, cases[i][2]);
        assert_lacks(run.err, "1234");
        assert_string_equal(run.out, "");
    }
    assert_string_equal(mock_stop(mock), "");
}

static void set_goes_on_past_a_failure_and_says_so(void **state)
{
    (void)state;
    struct mock *mock = MOCK(SANYO_IS_ON, {"CF BRIGHT 010\r", "101\r", 0}, {"C04\r", "\x06\r", 0},
                             {"CR1\r", "3\r", 0});
    struct run run = assert_status(
        ON("sanyo-plc-wl2500", mock, "--json", "set", "brightness=10", "input=hdmi"), 1);
    assert_field(json_array_get(run_json(run), 0), "outcome", "\"refused\"");
    assert_field(json_array_get(run_json(run), 1), "outcome", "\"confirmed\"");
    assert_contains(run.err, "not in this mode");
    mock_stop(mock);
}

static void keys_after_a_lost_one_stay_unsent(void **state)
{
    (void)state;
    struct mock *mock = MOCK(MITSUBISHI_IS_ON, {"00r54\r", "00r54\r", 0});
    struct run run = assert_status(ON("wl6700u", mock, "press", "menu", "down", "enter"), 3);
    assert_string_equal(run.out, "menu: sent\n");
    assert_contains(run.err, "down: no answer");
    assert_contains(run.err, "enter: not sent");
    assert_string_equal(mock_stop(mock), "00vST\r00r54\r00r2b\r00vST\r");
}

static void a_key_is_called_by_its_short_name_unless_the_long_one_was_typed(void **state)
{
    (void)state;
    assert_string_equal(assert_status(RUN("--demo", "press", "freeze", "freeze-key"), 0).out,
                        "freeze: sent\nfreeze-key: sent\n");
    assert_contains(assert_status(RUN("--demo", "--state", "standby", "press", "av-mute"), 1).err,
                    "av-mute: not applied");
}

static void a_dangerous_frame_needs_agreement_but_switching_off_does_not(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"~qP\r", "Off\r", 0});
    assert_status(ON("tilde", mock, "send", "~RL"), 2);
    assert_status(ON("tilde", mock, "send", "--hex", "7E 71 50 0D 7E 52 4C 0D"), 2);
    assert_status(ON("tilde", mock, "press", "reset-lamp-hours"), 2);
    assert_status(ON("tilde", mock, "send", "-y", "~RL"), 0);
    assert_status(ON("tilde", mock, "set", "power=off"), 0);
    assert_string_equal(mock_stop(mock), "~RL\r~qP\r~PF\r~qP\r");
}

static void read_only_writes_nothing(void **state)
{
    (void)state;
    struct mock *mock = MOCK(TILDE_IS_ON);
    assert_status(ON("tilde", mock, "--read-only", "set", "power=off"), 2);
    assert_status(ON("tilde", mock, "--read-only", "-y", "press", "menu"), 2);
    assert_status(ON("tilde", mock, "--read-only", "send", "~XX"), 2);
    assert_status(ON("raw", mock, "--read-only", "send", "~qP"), 2);
    assert_status(ON("tilde", mock, "--read-only", "send", "~qP"), 0);
    assert_string_equal(mock_stop(mock), "~qP\r");
}

static void a_secret_comes_from_standard_input_and_is_never_shown(void **state)
{
    (void)state;
    struct mock *mock = MOCK(MITSUBISHI_IS_ON, {"00MUTE\r", "00MUTE0\r", 0},
                             {"00PSLOCK1123412\r", "00PSLOCK11234121\r", 0});
    const char *capture = scratch_path("secret.log");
    struct run run = program_run(ARGS("-p", mock_path(mock), "-m", "wl6700u", "--capture", capture,
                                      "-y", "set", "lock-display=-"),
                                 "123412\n");
    assert_string_equal(assert_status(run, 0).out, "lock-display: confirmed\n");
    run = assert_status(ON("wl6700u", mock, "--capture", capture, "-y", "send", "00PSLOCK1123412"),
                        0);
    assert_contains(run.out, "4B 31 ** ** ** ** ** ** 31 0D");
    assert_lacks(run.out, "123412");
    assert_lacks(file_text(capture), "123412");
    mock_stop(mock);
}

static void send_shows_the_exchange_as_text(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"00vMDL\r", "00vMDL\x1B[2J\r", 0}, {"00vP\r", "00vP1\r", 0},
                             {"00_v1\r", "00_v1:N\r", 0});
    struct run run = assert_status(ON("wl6700u", mock, "send", "00vP<CR>"), 0);
    assert_contains(run.out, "30 30 76 50 31 0D");
    assert_contains(run.out, "00vP1\\r");
    assert_status(ON("wl6700u", mock, "send", "00_v1"), 1);
    run = ON("wl6700u", mock, "send", "00vMDL");
    assert_contains(run.out, "00vMDL\\x1B[2J\\r");
    assert_lacks(run.out, "\x1B");
    assert_string_equal(mock_stop(mock), "00vP\r00_v1\r00vMDL\r");
}

static void send_says_that_an_echo_is_no_proof(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"00!\r", "00!\r", 0}, {"00vP\r", "00vP1\r", 0});
    assert_contains(assert_status(ON("wl6700u", mock, "send", "00!"), 0).err, "loopback");
    assert_string_equal(assert_status(ON("wl6700u", mock, "send", "00vP"), 0).err, "");
    mock_stop(mock);
}

static void an_operators_mistake_is_sent_as_typed_and_named(void **state)
{
    (void)state;
    const char *const cases[][2] = {{"30 30 21 0D", ":hex"},
                                    {"vP", "missing address"},
                                    {"00\u201D", "curly quote"},
                                    {"00QQ+5", "badly padded"}};
    struct mock *mock = MOCK(MITSUBISHI_IS_ON);
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(
            assert_status(ON("wl6700u", mock, "--timeout", "20", "send", cases[i][0]), 3).out,
            cases[i][1]);
    assert_string_equal(mock_stop(mock), "30 30 21 0D\rvP\r00\u201D\r00QQ+5\r");
}

static void raw_sends_any_bytes_and_shows_any_reply(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"a\xB5\r", "one\r\ntwo\r\n", 0}, {"\x02\r", "\x81\r\x82\x03", 0});
    struct run run = assert_status(ON("raw", mock, "send", "a\\xB5"), 0);
    assert_contains(run.out, "one\\r\\n");
    assert_contains(run.out, "two\\r\\n");
    run = assert_status(ON("raw", mock, "--eol", "none", "send", "--hex", "02", "0D"), 0);
    assert_contains(run.out, "81 0D 82 03");
    assert_status(ON("raw", mock, "--eol", "crlf", "--timeout", "20", "send", "b"), 3);
    assert_string_equal(mock_stop(mock), "a\xB5\r\x02\rb\r\n");
}

static void a_silent_line_ends_with_status_3_and_advice(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"never\r", "", 0});
    struct run run = assert_status(ON("wl6700u", mock, "--timeout", "30", "status"), 3);
    assert_string_equal(run.out, "");
    assert_contains(run.err, "crossover");
    run = assert_status(ON("wl6700u", mock, "--timeout", "30", "send", "00vP"), 3);
    assert_contains(run.err, "crossover");
    assert_field(
        run_json(assert_status(ON("tilde", mock, "--timeout", "30", "status", "--json"), 3)),
        "power", "null");
    mock_stop(mock);
}

static void set_waits_out_the_warm_up(void **state)
{
    (void)state;
    struct process sim = program_start(ARGS("sim", "-m", "wl6700u", "--speed", "20"), "");
    const char *port = program_address(&sim);
    struct run run =
        assert_status(RUN("-p", port, "-m", "wl6700u", "set", "power=on", "input=dvi"), 0);
    assert_string_equal(run.out, "power on: confirmed\ninput dvi: confirmed\n");
    assert_contains(run.err, "Warming up");
    assert_string_equal(RUN("-p", port, "-m", "wl6700u", "get", "input").out, "dvi\n");
    assert_status(program_signal(&sim, SIGTERM), 0);
}

static void a_users_model_gets_every_command(void **state)
{
    (void)state;
    scratch_file("config/projcon/models/acme.ini",
                 span_of(file_text(TOP_SRCDIR "/tests/model/acme.ini")));
    struct process sim =
        program_start(ARGS("sim", "-m", "Beam 3000", "--state", "on", "--fault", "fan"), "");
    const char *port = program_address(&sim);
    assert_status(
        RUN("-p", port, "-m", "acme", "set", "brightness=200", "keystone-v=-7", "input=video"), 0);
    assert_contains(RUN("-p", port, "-m", "acme", "send", "*BRI?#").out, "BRI=C8");
    assert_field(run_json(RUN("-p", port, "-m", "acme", "status", "--json")), "errors",
                 "[\"fan\"]");
    assert_contains(RUN("models").out, "Acme Beam 3000");
    program_signal(&sim, SIGTERM);
}

static void punctuation_is_never_dropped_from_a_number(void **state)
{
    (void)state;
    const char *const wrong[] = {"auto-power-off=1-5", "auto-power-off=1 5", "auto-power-off=1_5",
                                 "auto-power-off=1.5", "auto-power-off=-5",  "auto-power-off=5-",
                                 "aspect=1-6:9",       "setup-level=3.7-5%", "brightness=1-2"};
    struct mock *mock =
        MOCK(MITSUBISHI_IS_ON, {"00APOF15\r", "00APOF15\r", 0}, {"00APOF\r", "00APOF15\r", 0});
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        assert_contains(assert_status(RUN("bytes", "-m", "wl6700u", wrong[i]), 2).err, "cannot be");
        assert_status(ON("wl6700u", mock, "set", wrong[i]), 2);
    }
    assert_status(ON("wl6700u", mock, "set", "auto-power-off=1", "5"), 2);
    assert_string_equal(mock_stop(mock), "");
    struct run run = RUN("bytes", "-m", "wl6700u", "input=s_video", "auto-power-off=05",
                         "aspect=Auto 16 : 10", "video-signal=PAL 60");
    assert_contains(assert_status(run, 0).out, "00_v2");
    assert_contains(run.out, "00APOF05");
    assert_contains(run.out, "00SC1");
    assert_contains(run.out, "00VS7");
}

static void labels_with_several_numbers_are_told_apart(void **state)
{
    (void)state;
    const char *model =
        scratch_file("labels.ini", BYTES("[model]\nformat = 1\nname = Labels\nextends = tilde\n"
                                         "[control preset]\ngroup = Picture\ncode = X\nchoices = "
                                         "Preset 1 2=a, Shift -1=b, Shift 1=c\n"));
    assert_contains(assert_status(RUN("bytes", "-m", model, "preset=Preset 1 2"), 0).out, "~sXa");
    assert_contains(assert_status(RUN("bytes", "-m", model, "preset=shift -1"), 0).out, "~sXb");
    assert_contains(assert_status(RUN("bytes", "-m", model, "preset=shift 1"), 0).out, "~sXc");
}

// clang-format off
#define PJLINK_WITH_TWO_INPUTS \
    {"%1POWR ?\r", "%1POWR=1\r", 0}, {"%1CLSS ?\r", "%1CLSS=2\r", 0}, \
    {"%2INST ?\r", "%2INST=31 32\r", 0}
// clang-format on

static void the_number_in_a_units_name_for_an_input_is_kept_too(void **state)
{
    (void)state;
    struct mock *mock = MOCK(PJLINK_WITH_TWO_INPUTS, {"%2INNM ?31\r", "%2INNM=Desk 12\r", 0},
                             {"%2INNM ?32\r", "%2INNM=Wall\r", 0},
                             {"%2INPT 31\r", "%2INPT=OK\r", 0}, {"%2INPT ?\r", "%2INPT=31\r", 0});
    assert_status(ON("pjlink", mock, "set", "input=desk 1-2"), 2);
    assert_status(ON("pjlink", mock, "set", "input=desk-12"), 0);
    assert_int_equal(occurrences(mock_stop(mock), "%2INPT 3"), 1);
}

static void a_name_that_cannot_be_looked_up_is_no_wrong_call(void **state)
{
    (void)state;
    struct run run = RUN("-p", scratch_path("no-port"), "-m", "pjlink", "set", "input=HDMI 1");
    assert_lacks(assert_status(run, 3).err, "cannot be 'HDMI 1'");
}

static void nothing_that_depends_on_a_failed_input_is_sent(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK(MITSUBISHI_IS_ON, {"00_d1\r", "00_d1:N\r", 0}, {"00vI\r", "00vIr1\r", 0},
             {"00QQ+12\r", "00QQ+12\r", 0}, {"00QQ\r", "00QQ+12\r", 0}, {"00FRZ1\r", "00FRZ1\r", 0},
             {"00FRZ\r", "00FRZ1\r", 0});
    struct run run = assert_status(
        ON("wl6700u", mock, "set", "input=dvi", "brightness=12", "freeze=on", "--json"), 1);
    assert_lacks(mock_stop(mock), "00QQ");
    assert_json(json_array_get(run_json(run), 1),
                "{\"name\": \"brightness\", \"outcome\": \"not sent\", \"value\": null,"
                "\"reason\": \"it needs input=dvi first\", \"advice\": null}");
    assert_field(json_array_get(run_json(run), 2), "outcome", "\"confirmed\"");
    assert_contains(run.err, "brightness: not sent: it needs input=dvi first\n");
}

static void a_failed_power_or_mode_holds_back_on_every_model(void **state)
{
    (void)state;
    const struct {
        const char *model;
        const char *first;
        const char *second;
        const char *second_frame;
        const struct mock_rule *rules;
    } cases[] = {
        {"wl6700u", "color-enhancer=theater", "tint=3", "00S",
         RULES(MITSUBISHI_IS_ON, {"00CE3\r", "00CE3:N\r", 0}, {"00CE\r", "00CE0\r", 0},
               {"00S+03\r", "00S+03:N\r", 0})},
        {"wl6700u", "color-enhancer=user", "user-color=3", "00CEU1C",
         RULES(MITSUBISHI_IS_ON, {"00CE5\r", "00CE5:N\r", 0}, {"00CE\r", "00CE0\r", 0},
               {"00CEU1C+03\r", "00CEU1C+03:N\r", 0})},
        {"wl6700u", "color-temp=user", "contrast-red=3", "00P+03",
         RULES(MITSUBISHI_IS_ON, {"00A4\r", "00A4:N\r", 0}, {"00A\r", "00A1\r", 0},
               {"00P\r", "00P+00+00+00\r", 0}, {"00P+03+00+00\r", "00P+03+00+00:N\r", 0})},
        {"wl2500", "image=cinema", "brightness=10", "BRIGHT",
         RULES(SANYO_IS_ON, {"C13\r", "?\r", 0}, {"CR IMAGE\r", "000 STAND\r", 0},
               {"CF BRIGHT 010\r", "101\r", 0})},
        {"tilde", "input=hdmi", "brightness=10", "~sB",
         RULES(TILDE_IS_ON, {"~qS\r", "RGB1\r", 0}, {"~qB\r", "10\r", 0})},
        {"pjlink", "power=on", "av-mute=on", "AVMT",
         RULES({"%1POWR ?\r", "%1POWR=0\r", 0}, {"%1POWR 1\r", "%1POWR=ERR4\r", 0},
               {"%1AVMT 31\r", "%1AVMT=ERR3\r", 0})},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct mock *mock = mock_start(cases[i].rules);
        struct run run = ON(cases[i].model, mock, "set", cases[i].first, cases[i].second);
        assert_lacks(mock_stop(mock), cases[i].second_frame);
        assert_contains(assert_status(run, 1).err, ": not sent: it needs ");
    }
}

static void values_go_out_again_once_their_input_is_certain(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK(MITSUBISHI_IS_ON, {"00_d1\r", "00_d1:N\r", 0}, {"00_r1\r", "00_r1\r", 0},
             {"00vI\r", "00vIr1\r", 0}, {"00!\r", "00!:N\r", 0}, {"00S+01\r", "00S+01\r", 0},
             {"00S+02\r", "00S+02\r", 0}, {"00S\r", "00S+02\r", 0});
    assert_string_equal(
        assert_status(
            ON("wl6700u", mock, "set", "input=dvi", "tint=1", "input=computer1", "tint=2"), 1)
            .out,
        "input computer1: confirmed\ntint 2: confirmed\n");
    /* It refuses to be switched on because it is on. */
    assert_contains(ON("wl6700u", mock, "set", "power=on", "tint=2").out, "tint 2: confirmed");
    assert_lacks(mock_stop(mock), "00S+01");
}

static void a_cancelled_set_names_what_was_not_sent(void **state)
{
    (void)state;
    struct mock *mock = MOCK(MITSUBISHI_IS_ON);
    const char *capture = scratch_file("cancelled.capture", BYTES(""));
    struct process set =
        program_start(ARGS("-p", mock_path(mock), "-m", "wl6700u", "--timeout", "60000",
                           "--capture", capture, "set", "tint=1", "color=2"),
                      "");
    program_await(&(struct process){set.pid, capture, set.err_path}, "00S+01");
    assert_contains(assert_status(program_signal(&set, SIGTERM), 3).err,
                    "color: not sent: cancelled");
    assert_lacks(mock_stop(mock), "00T");
}

static void send_says_when_it_has_checked_only_the_last_request(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"00_d1\r", "00_d1:N\r", 0}, {"00vP\r", "00vP1\r", 0});
    assert_contains(ON("wl6700u", mock, "send", "00_d1\\r00vP").err, "only the last");
    assert_lacks(ON("wl6700u", mock, "send", "\\r00vP").err, "only the last");
    mock_stop(mock);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(status_of_a_mitsubishi),
        cmocka_unit_test(status_of_a_sanyo),
        cmocka_unit_test(a_failed_sensor_is_an_error_for_get_too),
        cmocka_unit_test(what_a_model_cannot_report_is_never_ok),
        cmocka_unit_test(get_keeps_each_value_on_its_own_line),
        cmocka_unit_test(values_are_taken_as_people_type_them),
        cmocka_unit_test(one_bad_argument_writes_nothing),
        cmocka_unit_test(set_goes_on_past_a_failure_and_says_so),
        cmocka_unit_test(keys_after_a_lost_one_stay_unsent),
        cmocka_unit_test(a_key_is_called_by_its_short_name_unless_the_long_one_was_typed),
        cmocka_unit_test(a_dangerous_frame_needs_agreement_but_switching_off_does_not),
        cmocka_unit_test(read_only_writes_nothing),
        cmocka_unit_test(a_secret_comes_from_standard_input_and_is_never_shown),
        cmocka_unit_test(send_shows_the_exchange_as_text),
        cmocka_unit_test(send_says_that_an_echo_is_no_proof),
        cmocka_unit_test(an_operators_mistake_is_sent_as_typed_and_named),
        cmocka_unit_test(raw_sends_any_bytes_and_shows_any_reply),
        cmocka_unit_test(a_silent_line_ends_with_status_3_and_advice),
        cmocka_unit_test(set_waits_out_the_warm_up),
        cmocka_unit_test(a_users_model_gets_every_command),
        cmocka_unit_test(punctuation_is_never_dropped_from_a_number),
        cmocka_unit_test(labels_with_several_numbers_are_told_apart),
        cmocka_unit_test(the_number_in_a_units_name_for_an_input_is_kept_too),
        cmocka_unit_test(a_name_that_cannot_be_looked_up_is_no_wrong_call),
        cmocka_unit_test(nothing_that_depends_on_a_failed_input_is_sent),
        cmocka_unit_test(a_failed_power_or_mode_holds_back_on_every_model),
        cmocka_unit_test(values_go_out_again_once_their_input_is_certain),
        cmocka_unit_test(a_cancelled_set_names_what_was_not_sent),
        cmocka_unit_test(send_says_when_it_has_checked_only_the_last_request),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
