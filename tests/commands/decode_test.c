/* decode and bytes, as a user runs them. */
#include "support/testing.h"

#include <stdio.h>

#include "base/alloc.h"
#include "support/program.h"

#define SAMPLE TOP_SRCDIR "/tests/capture/version-1.cap"
#define SANYO "# projcon capture\n# format: 1\n# model: sanyo-plc-wl2500\n"
#define AT(seconds) "2026-01-31T14:02:" seconds "Z "

static struct run decode(const char *capture)
{
    return program_run(ARGS("decode", "-"), capture);
}

static void a_capture_of_format_1_is_still_understood(void **state)
{
    (void)state;
    const char *out = assert_status(RUN("decode", SAMPLE), 0).out;
    const char *const parts[] = {
        "mitsubishi-wl6700u on /dev/ttyUSB0 9600 8N1",
        "set password\n",
        "received, 20 ms",
        "# pressed HDMI on the panel # twice",
        "no reply in 1041 ms",
        "was unplugged",
        "version-1.cap:23: this line was cut short",
        "login: digest",
        "power standby, 60 ms",
        "speaks telnet",
        "median 35.0 ms, worst 60.0 ms",
        "power locked -> on",
        "errors fan",
    };
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        assert_contains(out, parts[i]);

    json_t *summary = json_object_get(run_json(RUN("decode", "--json", SAMPLE)), "summary");
    assert_json(json_array_get(json_object_get(summary, "changes"), 1),
                "{\"time\": \"2026-01-31T14:02:11.330000Z\", \"name\": \"power\","
                " \"from\": \"locked\", \"to\": \"on\"}");
    json_object_del(summary, "changes");
    assert_json(summary, "{\"frames\": 13, \"requests\": 7, \"answers\": 6, \"refusals\": 1,"
                         " \"timeouts\": 1, \"corrupt\": 0, \"unasked\": 0, \"warnings\": 5,"
                         " \"link-down\": 1, \"change-count\": 4, \"median-round-trip-ms\": 35.0,"
                         " \"worst-round-trip-ms\": 60.0}");
}

static void a_short_gap_is_measured(void **state)
{
    (void)state;
    const char *capture =
        SANYO AT("11.000") "> CR0\\r\n" AT("11.020") "< 00\\r\n" AT("11.032") "> CR1\\r\n";
    assert_contains(decode(capture).out, "gap too short: 12 ms, needs 100 ms");
}

static void our_own_courtesy_is_not_demanded_of_others(void **state)
{
    (void)state;
    const char *capture = "# projcon capture\n# format: 1\n# model: pjlink\n" //
        AT("11.000") "> %1POWR ?\\r\n" AT("11.020") "< %1POWR=1\\r\n" AT(
            "11.021") "> %1INPT ?\\r\n";
    assert_lacks(assert_status(decode(capture), 0).out, "gap too short");
}

static void a_clock_that_goes_back_raises_no_false_alarm(void **state)
{
    (void)state;
    const char *out = decode(SANYO AT("41") "> CR0\\r\n" AT("41.02") "< 00\\r\n" AT(
                                 "11") "> CR1\\r\n" AT("11.03") "< 3\\r\n")
                          .out;
    assert_contains(out, "the clock goes back by 30.020 s");
    assert_contains(out, "input hdmi, 30 ms");
    assert_lacks(out, "gap too short");
}

static void a_bad_line_is_named_and_the_rest_decoded(void **state)
{
    (void)state;
    const char *capture = SANYO AT("11") "> CR1\\r\n\x1B[2Joops\n" AT("11.03") "< 3\\r\n";
    struct run run = assert_status(decode(capture), 2);
    assert_contains(run.err, "standard input:5: '\\x1B[2Joops' is not a time");
    assert_contains(run.out, "input hdmi");
    assert_lacks(run.out, "\x1B");
    run = program_run(ARGS("decode", "--json", "-"),
                      SANYO AT("11") "> CR1\\r\n# projcon capture\n# format: 7\n");
    assert_contains(assert_status(run, 2).err, "format 7");
    assert_int_equal(json_array_size(json_object_get(run_json(run), "frames")), 2);
}

static void an_excerpt_needs_the_model_named(void **state)
{
    (void)state;
    const char *excerpt = AT("11") "> C00\\r\n";
    assert_contains(assert_status(decode(excerpt), 2).err, "give -m");
    assert_contains(program_run(ARGS("decode", "-m", "plc-wl2500", "-"), excerpt).out,
                    "set power on");
}

static void a_users_model_and_overrides_are_found_again(void **state)
{
    (void)state;
    const char *model =
        scratch_file("site/mine.ini", span_of(file_text(TOP_SRCDIR "/tests/model/acme.ini")));
    const char *capture = scratch_path("mine.cap");
    RUN("--demo", "-m", model, "--eol", "cr", "--timeout", "9000", "--capture", capture, "send",
        "*PWR?#");
    assert_contains(file_text(capture), "# line: 115200 8E1\n# end: \\r\n# timeout-ms: 9000\n");
    const char *out = assert_status(RUN("decode", capture), 0).out;
    assert_contains(out, "get power\n");
    assert_contains(out, "power on, ");

    assert_int_equal(rename(model, scratch_path("site/gone.ini")), 0);
    assert_contains(assert_status(RUN("decode", capture), 2).err, "needs the model file");
    assert_int_equal(rename(scratch_path("site/gone.ini"), scratch_path("mine.ini")), 0);
    assert_string_equal(RUN("decode", capture).out, out);
}

static void pasted_bytes_are_explained(void **state)
{
    (void)state;
    const char *const cases[][2] = {
        {"'00!',$0D", "Read as quoted text and byte codes: 30 30 21 0D  00!\\r\n\n"
                      "mitsubishi-wl6700u, mitsubishi-xl6600u\n  request  00!\\r  set power on\n"},
        {"3030", "It could also be plain text: 33 30 33 30"},
        {"C00", "sanyo-plc-wl2500\n  request  C00  set power on\n"},
        {"C00", "! no terminator, needs CR"},
        {"c00", "wrong letter case"},
        {"CR0\\r80\\r", "power standby\n"},
        {"00vLE012345\\r", "reply  00vLE012345\\r  lamp-hours 123 h 45 min"},
        {"00_v1:N\\r", "refused: not accepted (set input video)"},
        {"%1POWR=ERR3\\r", "pjlink\n  reply  %1POWR=ERR3\\r  refused: not now"},
        {"%1AVMT 31%0D", "set av-mute on"},
        {"00QQ+99\\r", "brightness takes -30 to 30"},
        {"00PASS1234\\r", "53 ** ** ** ** 0D  00PASS****\\r"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(assert_status(RUN("decode", "--bytes", cases[i][0]), 0).out, cases[i][1]);
    assert_lacks(RUN("decode", "--json", "--bytes", "00PASS1234\\r").out, "1234");
    assert_lacks(RUN("decode", "--bytes", "00PAS1234\\r").out, "1234");
    json_t *document = run_json(RUN("decode", "--json", "--bytes", "7E", "50", "4E", "0D"));
    assert_json(json_array_get(json_object_get(document, "models"), 0),
                "{\"model\": \"tilde\", \"fits\": true, \"frames\": [{\"direction\": \"sent\","
                " \"hex\": \"7E 50 4E 0D\", \"text\": \"~PN\\\\r\", \"meaning\": \"set power on\","
                " \"warning\": null}]}");
    assert_contains(assert_status(RUN("decode", "--bytes", "00!\\x0"), 2).err, "bad escape");
}

static void a_model_claims_only_what_it_can_explain(void **state)
{
    (void)state;
    assert_lacks(RUN("decode", "--bytes", "ok\\r\\n").out, "has no value");
    assert_contains(RUN("decode", "--bytes", "00QPW\\r").out, "00QPW\\r\n\npanasonic\n");
    const char *out = RUN("decode", "--json", "--bytes", "00PASS1234\\r~0000 1 ~5678\\r").out;
    assert_lacks(out, "1234");
    assert_lacks(out, "5678");
}

static void bytes_gives_what_a_control_program_needs(void **state)
{
    (void)state;
    assert_json(
        run_json(RUN("-m", "wl6700u", "bytes", "--json", "power=off")),
        "[{\"meaning\": \"set power off\", \"hex\": \"30 30 22 0D\","
        " \"crestron\": \"00\\\\x22\\\\x0D\", \"amx\": \"\\\"'00',$22,$0D\\\"\","
        " \"extron\": \"00%22%0D\", \"array\": \"0x30, 0x30, 0x22, 0x0D\", \"note\": null}]");
    const char *out = RUN("-m", "wl6700u", "bytes", "lamp-hours", "menu", "password",
                          "contrast-red=5", "contrast-blue=-3")
                          .out;
    assert_contains(out, "00vLE\\x0D");
    assert_contains(out, "00r54\\x0D");
    assert_contains(out, "00PASS****\\x0D");
    assert_contains(out, "00P+05+00-03\\x0D");
    assert_contains(out, "0 stands in for contrast-green");
    assert_contains(RUN("-m", "wl6700u", "bytes", "errors").out, "00vER\\x0D");
    assert_contains(RUN("-m", "pjlink", "bytes", "input=rgb1").out, "%2INPT 11\\x0D");
    assert_lacks(assert_status(RUN("-m", "wl6700u", "bytes", "password=1234"), 2).err, "1234");
    assert_contains(assert_status(RUN("-m", "wl6700u", "bytes", "volume=99"), 2).err, "volume");
    assert_contains(assert_status(RUN("bytes", "power"), 2).err, "-m MODEL");
}

static void binary_frames_are_explained_however_they_are_written(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"02h 00h 00h 00h 00h 02h",
         "nec\n  request  02 00 00 00 00 02\n           set power on\n\n"},
        {"\\x02\\x03\\x00\\x00\\x02\\x01\\xA1\\x22",
         "hdmi1\n           ! checksum is 22, should be A9\n"},
        /* In decimal, 14 would be the right checksum. */
        {"02 03 00 00 02 01 06 14", "! checksum is 14, should be 0E\n"},
        {"%02%00%00%00%00", "set power on\n           ! no checksum, should be 02\n"},
        {"\"$BE,$EF,$03,$06,$00,$CD,$D2,$02,$00,$00,$20,$00,$00,$1D,$0D,$00\"",
         "get input\n  reply    1D 0D 00\n           input hdmi2\n"},
        {"BE EF | 03 | 06 00 | BA D3 | 01 00 | 00 60 | 01 00",
         "checksum is BA D3, should be BA D2"},
        {"0x05, 0x14, 0x00, 0x03, 0x00, 0x00, 0x00, 0x01, 0x19",
         "corrupt\n         ! checksum is 19, should be 18\n"},
        {"A21001100202 0DD4", "refused: power is off"},
        {"02 77 00 00 00 79", "nec\n  request  02 77 00 00 00 79\n           well formed\n"},
        {"FF 02 00 00 00 00 02", "request  02 00 00 00 00 02\n"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(assert_status(RUN("decode", "--bytes", cases[i][0]), 0).out, cases[i][1]);
    assert_lacks(RUN("decode", "--bytes", "hello").out, "no frame starts");
}

static void a_binary_frame_to_paste_is_whole_and_all_codes(void **state)
{
    (void)state;
    const char *out = assert_status(RUN("-m", "hitachi", "bytes", "power=on"), 0).out;
    assert_contains(out, " BE EF 03 06 00 BA D2 01 00 00 60 01 00\n");
    assert_contains(out, " \\xBE\\xEF\\x03\\x06\\x00\\xBA\\xD2\\x01\\x00\\x00\\x60\\x01\\x00\n");
    assert_contains(out, " \"$BE,$EF,$03,$06,$00,$BA,$D2,$01,$00,$00,$60,$01,$00\"\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_capture_of_format_1_is_still_understood),
        cmocka_unit_test(a_short_gap_is_measured),
        cmocka_unit_test(our_own_courtesy_is_not_demanded_of_others),
        cmocka_unit_test(a_clock_that_goes_back_raises_no_false_alarm),
        cmocka_unit_test(a_bad_line_is_named_and_the_rest_decoded),
        cmocka_unit_test(an_excerpt_needs_the_model_named),
        cmocka_unit_test(a_users_model_and_overrides_are_found_again),
        cmocka_unit_test(pasted_bytes_are_explained),
        cmocka_unit_test(a_model_claims_only_what_it_can_explain),
        cmocka_unit_test(bytes_gives_what_a_control_program_needs),
        cmocka_unit_test(binary_frames_are_explained_however_they_are_written),
        cmocka_unit_test(a_binary_frame_to_paste_is_whole_and_all_codes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
