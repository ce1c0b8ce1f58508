/* BenQ's replies in literal bytes, with the habits of its several models. */
#include "support/testing.h"

#include "base/text.h"
#include "engine/rig.h"
#include "protocol/unsupported.h"
#include "support/mock.h"
#include "support/program.h"

#define BENQ test_model(MODEL_FILE("benq"))
#define ASK(request) "\r*" request "#\r"
/* As a serial port sends it: the prompt, the echo, and the reply. */
#define ECHO(request) ">*" request "#\r\r\n"
/* NOLINTNEXTLINE(bugprone-macro-parentheses): literals are joined. */
#define SERIAL(rig, request, reply) RULE(rig, ASK(request), ECHO(request) reply, .times = 0)

static void every_shape_of_a_value_is_read(void **state)
{
    (void)state;
    const struct {
        const char *name;
        const char *request;
        struct span reply;
        const char *value;
    } cases[] = {
        {"power", ASK("pow=?"), BYTES(ECHO("pow=?") "*POW=OFF#\r\n"), "standby"},
        {"power", ASK("pow=?"), BYTES(ECHO("pow=?") "*POW=ON#\r\n"), "on"},
        {"power", ASK("pow=?"), BYTES(ECHO("pow=?") "*POW=Block item#\r\n"), "cooling"},
        {"power", ASK("pow=?"), BYTES("*POW=OFF#"), "standby"},
        {"power", ASK("pow=?"), BYTES("*POW=OFF#\0"), "standby"},
        {"power", ASK("pow=?"), BYTES("*pow=?#*POW=OFF#"), "standby"},
        {"power", ASK("pow=?"), BYTES(">\r\n*POW=OFF#\r\n"), "standby"},
        {"power", ASK("pow=?"), BYTES("\r\n*Illegal format#\r\n*POW=OFF#\r\n"), "standby"},
        {"input", ASK("sour=?"), BYTES(ECHO("sour=?") "*SOUR=HDMI2#\r\n"), "hdmi2"},
        {"brightness", ASK("bri=?"), BYTES(ECHO("bri=?") "*bri=?#\r\n*bri= 37\r\n"), "37"},
        {"lamp-hours", ASK("ltim=?"), BYTES(ECHO("ltim=?") "*LTIM=  907\r\n"), "907"},
        {"keystone-v", ASK("vkeystone=?"), BYTES("*VKEYSTONE=-3#"), "-3"},
        {"direct-power", ASK("directpower=?"), BYTES("DIRECTPOWER=ON#\r\n"), "on"},
        {"model-name", ASK("modelname=?"), BYTES("*MODELNAME=W9000i#"), "W9000i"},
        {"model-name", ASK("modelname=?"), BYTES(ECHO("modelname=?") "W650L\r\n"), "W650L"},
        {"model-name", ASK("modelname=?"), BYTES(">*modelname=?#w650\r\n"), "w650"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = rig_new(BENQ, POWER_ON);
        rig_rule(rig, (struct rule){cases[i].request, cases[i].reply, .times = 1});
        SERIAL(rig, "pow=?", "*POW=OFF#\r\n");
        usec start = rig->now;
        assert_value(rig_get(rig, cases[i].name), cases[i].value);
        assert_in_range(rig->now - start, 0, 99 * MILLISECOND);
        assert_int_equal(rig->state->tally.corrupt, 0);
        assert_lacks(buffer_text(&rig->trace), "noise");
    }
}

static void every_shape_of_a_refusal_is_named(void **state)
{
    (void)state;
    static const char *const cases[][4] = {
        {"power", ASK("pow=?"), "*pow=?#\r\n\r\n*Block item#\r\n", "not now"},
        {"mac-address", ASK("macaddr=?"), "*Block Item#", "not now"},
        {"volume", ASK("vol=?"), "*VOL=Block item#", "not now"},
        {"model-name", ASK("modelname=?"), "*modelname=?#\r\nIllegal format\r\n", "illegal format"},
        {"model-name", ASK("modelname=?"), "Unsupported item\r\n", "not supported"},
        {"freeze", ASK("freeze=?"), "*Unsupported item#\r\n", "not supported"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = rig_new(BENQ, POWER_ON);
        rig_rule(rig, (struct rule){.request = cases[i][1], .reply = span_of(cases[i][2])});
        assert_outcome(rig_get(rig, cases[i][0]), OUTCOME_REFUSED, cases[i][3]);
    }
}

static void an_echo_is_never_a_success(void **state)
{
    (void)state;
    struct rig *rig = rig_new(BENQ, POWER_ON);
    RULE(rig, ASK("up"), ECHO("up"), .times = 1);
    RULE(rig, ASK("up"), ECHO("UP"), .times = 1);
    RULE(rig, ASK("up"), ECHO("up") "*Block item#\r\n", .times = 1);
    RULE(rig, ASK("up"), ECHO("up") "*up#\r\n", .times = 1);
    assert_outcome(rig_set(rig, "up", NULL), OUTCOME_NO_ANSWER, "");
    assert_outcome(rig_set(rig, "up", NULL), OUTCOME_NO_ANSWER, "");
    assert_outcome(rig_set(rig, "up", NULL), OUTCOME_REFUSED, "not now");
    assert_outcome(rig_set(rig, "up", NULL), OUTCOME_SENT, "");
    SERIAL(rig, "blank=on", "*blank=on#\r\n");
    assert_outcome(rig_set(rig, "blank", "on"), OUTCOME_NOT_APPLIED, "it reads off");
    RULE(rig, ASK("modelname=?"), "*MODELNAME=?#\r\n", .times = 0);
    assert_outcome(rig_get(rig, "model-name"), OUTCOME_NO_ANSWER, "");

    rig = rig_new(BENQ, POWER_ON);
    rig->is_silent = rig->echoes = true;
    assert_outcome(rig_set(rig, "power", "off"), OUTCOME_NO_ANSWER, "loopback");
}

static void the_refusal_is_cooling_unless_it_was_just_switched_on(void **state)
{
    (void)state;
    struct rig *rig = rig_new(BENQ, POWER_ON);
    RULE(rig, ASK("pow=off"), ECHO("POW=OFF") "*POW=OFF#\r\n", .reaches_projector = true);
    assert_value(rig_set(rig, "power", "off"), "cooling");
    assert_value(rig_set(rig, "power", "on"), "on");

    rig = rig_new(BENQ, POWER_STANDBY);
    RULE(rig, ASK("pow=?"), ECHO("pow=?") "*POW=OFF#\r\n", .times = 1);
    RULE(rig, ASK("pow=?"), ECHO("pow=?") "*POW=Block item#\r\n", .times = 25);
    assert_value(rig_set(rig, "power", "on"), "on");
    assert_lacks(buffer_text(&rig->trace), "cooling");
    assert_int_equal(rig_times_sent(rig, "pow=on"), 1);
}

static void a_unit_that_is_silent_for_minutes_after_power_on_is_waited_for(void **state)
{
    (void)state;
    struct rig *rig = rig_new(BENQ, POWER_STANDBY);
    RULE(rig, ASK("pow=on"), ECHO("pow=on") "\n*POW=ON#\r", .reaches_projector = true);
    uint64_t id = rig_submit(rig, rig_order(rig, "power", "on"));
    while (rig_times_sent(rig, "pow=on") == 0)
        rig_run(rig, MILLISECOND);
    rig_run(rig, 2 * RIG_LATENCY);
    rig->is_silent = true;
    rig_run(rig, 200 * SECOND);
    rig->is_silent = false;
    assert_value(rig_await(rig, id), "on");
}

static void a_unit_that_is_stuck_in_standby_is_not_called_cooling(void **state)
{
    (void)state;
    struct rig *rig = rig_new(BENQ, POWER_STANDBY);
    SERIAL(rig, "pow=?", "*Block item#\r\n");
    SERIAL(rig, "pow=on", "*Block item#\r\n");
    assert_outcome(rig_set(rig, "power", "on"), OUTCOME_REFUSED, "not now");
    assert_string_equal(rig_shown(rig, "power"), "(unknown)");
}

static void a_refused_power_off_is_repeated_slowly(void **state)
{
    (void)state;
    struct rig *rig = rig_new(BENQ, POWER_ON);
    SERIAL(rig, "pow=off", "*Block item#\r\n");
    assert_outcome(rig_set(rig, "power", "off"), OUTCOME_REFUSED, "not now");
    assert_in_range(rig_times_sent(rig, "pow=off"), 2, 35);
}

static void a_slider_is_stepped_whatever_answers_the_step(void **state)
{
    (void)state;
    static const char *const answers[] = {ECHO("vol=+") "*VOL=+#\r\n", ECHO("vol=+") "*VOL=11#\r\n",
                                          ECHO("vol=+") "*vol=+#\r\n*VOL=+#\r\n"};
    for (size_t i = 0; i < COUNT_OF(answers); i++) {
        struct rig *rig = rig_new(BENQ, POWER_STANDBY);
        rig_rule(rig, (struct rule){ASK("vol=+"), span_of(answers[i]), .reaches_projector = true});
        assert_value(rig_set(rig, "power", "on"), "on");
        assert_value(rig_set(rig, "volume", "13"), "13");
        assert_lacks(buffer_text(&rig->wire), "vol=1");
        assert_string_equal(rig_held(rig, "volume"), "13");
    }
}

static bool lacks(const struct rig *rig, const char *name, const char *word)
{
    const struct control *control = test_control(rig->model, name);
    return unsupported_has(rig->state, control, word ? control_choice(control, word) : NULL);
}

static void what_is_unsupported_drops_out_and_what_is_blocked_stays(void **state)
{
    (void)state;
    struct rig *rig = rig_new(BENQ, POWER_ON);
    RULE(rig, ASK("vol=?"), ECHO("vol=?") "*Unsupported item#\r\n", .times = 1);
    SERIAL(rig, "modelname=?", "Illegal format\r\n");
    SERIAL(rig, "color=?", "*Block item#\r\n");
    SERIAL(rig, "sour=dp", "*Unsupported item#\r\n");
    SERIAL(rig, "left", "*Unsupported item#\r\n");
    SERIAL(rig, "mute=on", "*Illegal format#\r\n");
    static const char *const reads[] = {"power", "volume", "model-name", "color"};
    for (size_t i = 0; i < COUNT_OF(reads); i++)
        rig_get(rig, reads[i]);
    rig_set(rig, "input", "displayport");
    rig_set(rig, "left", NULL);
    rig_set(rig, "mute", "on");
    assert_true(lacks(rig, "volume", NULL) && lacks(rig, "volume-up", NULL));
    assert_true(lacks(rig, "model-name", NULL) && lacks(rig, "left", NULL));
    assert_true(lacks(rig, "input", "displayport"));
    assert_false(lacks(rig, "input", NULL) || lacks(rig, "input", "hdmi2"));
    assert_false(lacks(rig, "color", NULL) || lacks(rig, "mute", "on"));
    rig_get(rig, "volume");
    assert_false(lacks(rig, "volume", NULL));

    rig = rig_new(BENQ, POWER_ON);
    SERIAL(rig, "ltim2=?", "*Unsupported item#\r\n");
    engine_set_polling(rig->engine, true);
    rig_run(rig, 60 * SECOND);
    assert_true(lacks(rig, "lamp-2-hours", NULL));
    assert_lacks(buffer_text(&rig->trace), "Unsupported");

    rig = rig_new(BENQ, POWER_STANDBY);
    SERIAL(rig, "bri=?", "*Unsupported item#\r\n");
    assert_value(rig_get(rig, "power"), "standby");
    assert_outcome(rig_get(rig, "brightness"), OUTCOME_REFUSED, "not supported");
    assert_false(lacks(rig, "brightness", NULL));
}

#define ON(mock, ...) RUN("-p", mock_path(mock), "-m", "benq", "--timeout", "20000", __VA_ARGS__)
#define LINE(request, reply, times)                                  \
    {                                                                \
        "*" request "#\r", "*" request "#\r\r\n" reply "\r\n", times \
    }
#define LACKS(code) LINE(code "=?", "*Unsupported item#", 0)

static void a_small_unit_is_saved_and_restored_by_steps(void **state)
{
    (void)state;
    const char *path = scratch_path("benq.ini");
    struct mock *mock =
        MOCK({"\r", ">", 0}, LINE("pow=?", "*POW=ON#", 0), LINE("sour=?", "*SOUR=HDMI#", 0),
             LINE("ltim=?", "*LTIM=12#", 0), LINE("bri=?", "*BRI=44#", 1), LACKS("appmod"),
             LACKS("con"), LACKS("color"), LACKS("sharp"), LACKS("ct"), LACKS("asp"), LACKS("vol"),
             LACKS("pp"), LACKS("vkeystone"), LACKS("hkeystone"), LACKS("lampm"),
             LACKS("directpower"), LACKS("qas"), LACKS("highaltitude"), LACKS("modelname"));
    assert_contains(assert_status(ON(mock, "snapshot", path), 0).out, "Saved 2 settings");
    assert_contains(file_text(path), "brightness = 44");
    mock_stop(mock);
    struct run run = assert_status(RUN("--demo", "-m", "benq", "apply", "--yes", path), 0);
    assert_contains(run.out, "44");
}

/* Another controller asks for the prompt first, and goes on as soon as it has seen the #. */
static void a_tap_finds_no_fault_with_another_controller(void **state)
{
    (void)state;
    static const char *const turns[] = {"\r",        ">",
                                        "*pow=?#\r", "*pow=?#\r\r\n*POW=ON#",
                                        "",          "\r\n",
                                        "*vol=+#\r", "*vol=+#\r\r\n*VOL=+#",
                                        "*vol=?#\r", "\r\n*vol=?#\r\r\n*VOL=4#\r\n"};
    struct rig *rig = rig_new(BENQ, POWER_ON);
    for (size_t i = 0; i < COUNT_OF(turns); i++)
        tracker_bytes(rig->tracker, i % 2 ? WIRE_REPLY : WIRE_REQUEST, span_of(turns[i]),
                      rig->now += MILLISECOND);
    assert_contains(buffer_text(&rig->trace), "step volume up");
    assert_string_equal(rig_shown(rig, "volume"), "4");
    assert_int_equal(rig->state->tally.warnings, 0);
}

static void the_simulator_talks_as_a_serial_port_does(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {ASK("pow=?"), ECHO("pow=?") "*POW=ON#\r\n"},
        {"\r", ">"},
        {"*bri=+#\r", "*bri=+#\r\r\n*BRI=+#\r\n"},
        {ASK("bri=?"), ECHO("bri=?") "*BRI=51#\r\n"},
        {ASK("mute=off"), ECHO("mute=off") "*Illegal format#\r\n"},
        {ASK("what=?"), ECHO("what=?") "*Unsupported item#\r\n"},
    };
    struct projector *projector = projector_new(BENQ, POWER_ON, 1, 0);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        LOCAL_BUFFER(reply);
        projector_receive(projector, span_of(cases[i][0]), SECOND, &reply);
        assert_string_equal(buffer_text(&reply), cases[i][1]);
    }
    projector_free(projector);

    LOCAL_BUFFER(reply);
    projector = projector_new(model_for_link(BENQ, true), POWER_STANDBY, 1, 0);
    projector_receive(projector, span_of("*pow=?#*POW=?#\r"), SECOND, &reply);
    assert_string_equal(buffer_text(&reply), "*POW=OFF#\r\n*POW=OFF#\r\n");
    projector_free(projector);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_shape_of_a_value_is_read),
        cmocka_unit_test(every_shape_of_a_refusal_is_named),
        cmocka_unit_test(an_echo_is_never_a_success),
        cmocka_unit_test(the_refusal_is_cooling_unless_it_was_just_switched_on),
        cmocka_unit_test(a_unit_that_is_silent_for_minutes_after_power_on_is_waited_for),
        cmocka_unit_test(a_unit_that_is_stuck_in_standby_is_not_called_cooling),
        cmocka_unit_test(a_refused_power_off_is_repeated_slowly),
        cmocka_unit_test(a_slider_is_stepped_whatever_answers_the_step),
        cmocka_unit_test(what_is_unsupported_drops_out_and_what_is_blocked_stays),
        cmocka_unit_test(a_small_unit_is_saved_and_restored_by_steps),
        cmocka_unit_test(a_tap_finds_no_fault_with_another_controller),
        cmocka_unit_test(the_simulator_talks_as_a_serial_port_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
