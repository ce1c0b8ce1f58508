/* The simulated projector on a virtual clock, against the bytes of the manuals. */
#include "model/models.h"
#include "sim/projector.h"

static const struct model *model;
static struct projector *projector;
static usec now;

static void start_at_speed(const struct model *chosen, enum power state, double speed)
{
    projector_free(projector);
    model = chosen;
    now = 1000 * SECOND;
    projector = projector_new(model, state, speed, now);
}

static void start(const struct model *chosen, enum power state)
{
    start_at_speed(chosen, state, 1);
}

static void says(const char *request, const char *reply)
{
    struct buffer replies = {0};
    projector_receive(projector, span_of(request), now, &replies);
    assert_bytes(buffer_span(&replies), span_of(reply));
    buffer_free(&replies);
}

static void echoes(const char *request)
{
    says(request, request);
}

static const char *value_of(const char *name)
{
    const struct value *value = projector_value(projector, test_control(model, name), now);
    return value ? value->text : "(none)";
}

static void preset(const char *name, const char *text)
{
    struct error error;
    if (!projector_preset(projector, test_control(model, name), text, &error))
        fail_msg("%s", error.message);
}

static void a_mitsubishi_goes_through_its_power_cycle(void **state)
{
    (void)state;
    start(WL6700U, POWER_STANDBY);
    says("00vST\r00vP\r00vPK\r", "00vST0\r00vP0\r00vPK1\r");
    echoes("00!\r");
    now += 20 * SECOND - 1;
    says("00vST\r", "");
    now += 1;
    says("00vST\r00vP\r00vPK\r", "00vST1\r00vP1\r00vPK0\r");
    echoes("00\"\r");
    says("00vST\r", "00vST1\r");
    now += 40 * SECOND;
    says("00vST\r", "00vST2\r");
    echoes("00\"\r");
    now += 60 * SECOND - 1;
    echoes("00!\r");
    says("00vST\r00vP\r", "00vST3\r00vP0\r");
    now += 1;
    says("00vST\r", "00vST0\r");
}

static void speed_hurries_the_clock(void **state)
{
    (void)state;
    start_at_speed(WL6700U, POWER_WARMING, 100);
    says("00vST\r", "");
    now += 200 * MILLISECOND;
    says("00vST\r", "00vST1\r");
    now += 400 * MILLISECOND;
    says("00vST\r", "00vST2\r");
}

static void standby_and_mute_block_writes_without_a_word(void **state)
{
    (void)state;
    start(WL6700U, POWER_STANDBY);
    echoes("00_v1\r");
    echoes("00QQ\r");
    says("00vI\r", "00vIr1\r");
    assert_string_equal(value_of("brightness"), "(none)");

    start(WL6700U, POWER_ON);
    echoes("00MUTE1\r");
    echoes("00QQ+12\r");
    echoes("00_d1\r");
    says("00QQ\r00vI\r00vST\r", "00QQ+00\r00vIr1\r00vST5\r");
    echoes("00FNCOFF\r");
    echoes("00QQ+12\r");
    says("00QQ\r00vST\r", "00QQ+12\r00vST2\r");
}

static void a_mitsubishi_keeps_its_settings(void **state)
{
    (void)state;
    start(WL6700U, POWER_ON);
    echoes("00P+10+00-05\r");
    says("00P\r00PP\r", "00P+10+00-05\r00PP+00\r");
    assert_string_equal(value_of("contrast-blue"), "-5");
    echoes("00S+11\r");
    says("00S\r", "00S+00\r");
    says("00XYZ\r", "");
    echoes("00VL30\r");
    echoes("00r06\r00r06\r");
    says("00VL\r", "00VL31\r");
    echoes("00_v2\r");
    says("00vSM\r00vRESO\r", "00vSM0\r00vRESO\r");
    echoes("00RSTALL\r");
    says("00P\r00VL\r00vI\r", "00P+00+00+00\r00VL16\r00vIv2\r");
    says("00vLE\r00vMDL\r00vSOUCE\r", "00vLE184330\r00vMDLWL6700U\r00vSOUCEr1 r2 d1 v1 v2\r");
}

static void the_password_locks_the_next_start(void **state)
{
    (void)state;
    start(WL6700U, POWER_ON);
    says("00PSLOCK1123412\r", "00PSLOCK11234121\r");
    says("00PSLOCK01111\r", "00PSLOCK011110\r");
    says("00PSLOCK21111\r", "00PSLOCK211110\r");
    echoes("00\"\r");
    now += 60 * SECOND;
    says("00PSLOCK0123412\r", "00PSLOCK01234120\r");
    echoes("00!\r");
    now += 60 * SECOND;
    says("00vST\r00QQ\r", "00vST6\r");
    echoes("00PASS1234\r");
    says("00vST\r", "00vST6\r");
    echoes("00PASS123412\r");
    says("00vST\r", "00vST2\r");
    says("00PSLOCK0123412\r", "00PSLOCK01234121\r");
    says("00PSLOCK1****\r", "00PSLOCK1****0\r");

    start(XL6600U, POWER_LOCKED);
    echoes("00PASS1234\r");
    says("00vST\r", "00vST2\r");
}

static void requests_count_however_they_arrive(void **state)
{
    (void)state;
    start(WL6700U, POWER_ON);
    says("00v", "");
    says("P\r", "00vP1\r");
    says("\n", "");
    says("00vP\r", "00vP1\r");
    says("00vP\r\n00vI\r\n", "00vP1\r00vIr1\r");
}

static void a_sanyo_acknowledges_what_it_will_not_do(void **state)
{
    (void)state;
    start(SANYO, POWER_STANDBY);
    says("C04\rCR1\rCR0\r", "\x06\r1\r80\r");
    says("CF BRIGHT 010\rCR BRIGHT\rCR IMAGE\r", "101\r101\r101\r");
    says("C00\rCR0\r", "\x06\r40\r");
    now += 30 * SECOND;
    says("CR0\rC04\rCR1\r", "00\r\x06\r3\r");
    says("CF BRIGHT 063\rC20\rCR BRIGHT\r", "000\r\x06\r000 063\r");
    says("CF BRIGHT 064\rc05\rC03\r", "102\r?\r?\r");
    says("C17\rCR IMAGE\rC27\rCR IMAGE\r", "\x06\r000 CUSTOM4\r\x06\r000 DYNAMIC\r");
    says("CF VMUTE ON\rCR VMUTE\r", "000\r000 ON\r");
    says("CR6\rCR3\rCR4\r", " 31.5  35.2  33.4\r01250\r11\r");
    says("C01\rC00\rCR0\r", "\x06\r\x06\r20\r");
    now += 90 * SECOND;
    says("CR0\r", "80\r");
}

static void a_sanyo_forgets_a_slow_request(void **state)
{
    (void)state;
    start(SANYO, POWER_ON);
    says("CR", "");
    now += SECOND;
    says("0\r", "00\r");
    says("C0", "");
    now += SECOND + 1;
    says("CR0\r", "00\r");
}

static void a_tilde_answers_queries_alone(void **state)
{
    (void)state;
    start(TILDE, POWER_STANDBY);
    says("~qP\r~qB\r", "Off\r");
    says("~PN\r~qP\r", "On\r");
    now += 30 * SECOND;
    says("~sB100\r~qB\r~sT2\r~qT\r", "100\rWarm\r");
    says("~rT\r~qU\r~rT\r~qU\r", "On\rOff\r");
    says("~rV\r~qM\r~rW\r~rW\r~qM\r", "9\r7\r");
    says("~qR\r~SV\r~qR\r~rI\r~qS\r", "50\rS-Video\r");
    says("~RL\r~qL\r", "0\r");
    says("~rP\r~qP\r", "Off\r");
    now += 60 * SECOND - 1;
    says("~PN\r~qP\r", "Off\r");
    now += 1;
    says("~PN\r~qP\r", "On\r");
}

static void pjlink_refuses_by_number(void **state)
{
    (void)state;
    start(PJLINK, POWER_STANDBY);
    says("%1INPT 31\r%1POWR 7\r%1WHAT ?\r", "%1INPT=ERR3\r%1POWR=ERR2\r%1WHAT=ERR1\r");
    says("%1LAMP ?\r%1POWR 1\r%1POWR ?\r", "%1LAMP=1250 0\r%1POWR=OK\r");
    now += 10 * SECOND;
    says("%1POWR ?\r%1POWR 0\r", "%1POWR=3\r%1POWR=ERR3\r");
    now += 20 * SECOND;
    says("%1INPT 33\r%2INPT 31\r%1INPT ?\r", "%1INPT=ERR2\r%2INPT=OK\r%1INPT=31\r");
    says("%2INNM ?31\r%2INNM ?21\r", "%2INNM=HDMI 1\r%2INNM=Video 1\r");
    says("%1LAMP ?\r%2IRES ?\r%1ERST ?\r", "%1LAMP=1250 1\r%2IRES=1920x1080\r%1ERST=000000\r");
}

static void three_controls_share_one_code(void **state)
{
    (void)state;
    static const char *const steps[][2] = {
        {"%1AVMT 11\r", "%1AVMT=11\r"}, {"%1AVMT 21\r", "%1AVMT=31\r"},
        {"%1AVMT 10\r", "%1AVMT=21\r"}, {"%1AVMT 30\r", "%1AVMT=30\r"},
        {"%1AVMT 31\r", "%1AVMT=31\r"}, {"%1AVMT 20\r", "%1AVMT=11\r"},
        {"%1AVMT 10\r", "%1AVMT=30\r"},
    };
    start(PJLINK, POWER_ON);
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        says(steps[i][0], "%1AVMT=OK\r");
        says("%1AVMT ?\r", steps[i][1]);
    }
    says("%1AVMT 11\r%1AVMT 21\r", "%1AVMT=OK\r%1AVMT=OK\r");
    assert_string_equal(value_of("av-mute"), "on");
}

static void starting_values_make_another_unit(void **state)
{
    (void)state;
    start(PJLINK, POWER_ON);
    preset("lamp-2-hours", "80");
    preset("signal", "-");
    preset("inputs", "32 21");
    says("%1LAMP ?\r%2IRES ?\r%1INPT ?\r", "%1LAMP=1250 1 80 1\r%2IRES=-\r%1INPT=21\r");
    assert_string_equal(value_of("resolution"), "(none)");
    preset("av-mute", "20");
    says("%1AVMT ?\r", "%1AVMT=20\r");
    preset("resolution", "*");
    says("%2IRES ?\r", "%2IRES=*\r");
    preset("class", "1");
    preset("lamp-hours", "none");
    says("%2INPT ?\r%2FREZ 1\r%1LAMP ?\r", "%2INPT=ERR1\r%2FREZ=ERR1\r%1LAMP=ERR1\r");

    start(WL6700U, POWER_ON);
    preset("input", "S-Video");
    preset("brightness", "-3");
    preset("lamp-hours", "12");
    says("00vI\r00QQ\r00vLE\r", "00vIv2\r00QQ-03\r00vLE001200\r");

    start(WL6700U, POWER_LOCKED);
    preset("password", "4321");
    says("00PASS1234\r00vST\r", "00PASS1234\r00vST6\r");
    says("00PASS4321\r00vST\r", "00PASS4321\r00vST2\r");

    start(SANYO, POWER_ON);
    preset("temperature-1", "-05.5");
    preset("temperature-3", "E00.0");
    says("CR6\r", "-05.5  35.2 E00.0\r");
}

static void a_users_model_echoes_and_prompts(void **state)
{
    (void)state;
    start(ACME, POWER_STANDBY);
    says("*PWR?#\n", "*PWR?#\r\nPWR=OFF\r\nacme>");
    says("*BRI?#\n", "*BRI?#\r\nERR=03\r\nacme>");
    says("*PWR=ON#\n", "*PWR=ON#\r\nOK\r\nacme>");
    now += 4 * SECOND;
    says("*BRI?#\n", "*BRI?#\r\nBRI=80\r\nacme>");
    says("*BRI=FE#\n*BRI?#\n", "*BRI=FE#\r\nOK\r\nacme>*BRI?#\r\nBRI=FE\r\nacme>");
    says("*KEY.V=-41#\n", "*KEY.V=-41#\r\nERR=02\r\nacme>");
    says("PWR?\n", "PWR?\r\nERR=01\r\nacme>");
    says("\n", "\r\nacme>");
    assert_string_equal(value_of("brightness"), "254");
}

static void a_model_may_lack_a_terminator_and_acknowledge_by_prompt(void **state)
{
    (void)state;
    start(
        test_model(scratch_file("framed.ini", span_of("[model]\nformat = 1\n"
                                                      "[frames]\nprefix = <STX>\nsuffix = <ETX>\n"
                                                      "end = none\nreply-end = <ETX>\nprompt = :\n"
                                                      "[control volume]\nrange = 0 to 9\n"
                                                      "get = QV\nreply = <STX>{value}\n"
                                                      "set = V:{value}\nack = :\n"))),
        POWER_STANDBY);
    says("\x02V:", "");
    says("7\x03\x02QV\x03", ":\x02"
                            "7\x03:");
}

static void a_users_errors_can_be_raised_whatever_their_test(void **state)
{
    (void)state;
    start(test_model(scratch_file(
              "alarms.ini", span_of("[model]\nformat = 1\n"
                                    "[defaults]\nkind = reading\nget = {code}\nreply = {value}\n"
                                    "[control fans]\ncode = F\nnumber = n\n"
                                    "[control door]\ncode = D\nchoices = Shut=S, Open=O\n"
                                    "[control alarm]\ncode = A\n"
                                    "[error fan]\nwhen = fans is not 0\n"
                                    "[error cover]\nwhen = door is not shut and alarm is HOT\n"))),
          POWER_ON);
    says("F\rD\rA\r", "0\rS\rSIM\r");
    projector_raise(projector, &model->error_bits[0], now);
    projector_raise(projector, &model->error_bits[1], now);
    says("F\rD\rA\r", "1\rO\rHOT\r");
    assert_string_equal(value_of("errors"), "fan cover");
}

static void raw_sends_each_line_back(void **state)
{
    (void)state;
    start(RAW, POWER_ON);
    says("hello", "");
    says("\r", "hello\r");
}

static int free_projector(void **state)
{
    (void)state;
    projector_free(projector);
    return 0;
}

static void a_known_command_with_a_wrong_parameter_is_not_unknown(void **state)
{
    (void)state;
    start(PJLINK, POWER_ON);
    says("%1LAMP 1\r%1name x\r%1POWR\r%1ERST ??\r",
         "%1LAMP=ERR2\r%1name=ERR2\r%1POWR=ERR2\r%1ERST=ERR2\r");
    says("%2INNM ?13\r%2INNM ?99\r%2INNM ?\r", "%2INNM=ERR2\r%2INNM=ERR2\r%2INNM=ERR2\r");
    says("%2SVOL ?\r%2POWR ?\r%1LAMPS ?\r", "%2SVOL=ERR2\r%2POWR=ERR1\r%1LAMPS=ERR1\r");
    says("00vP\r1POWR ?\r%1POWR ?\r", "%1POWR=1\r");
    preset("class", "1");
    says("%2INNM ?11\r%2SNUM 1\r", "%2INNM=ERR1\r%2SNUM=ERR1\r");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_mitsubishi_goes_through_its_power_cycle),
        cmocka_unit_test(speed_hurries_the_clock),
        cmocka_unit_test(standby_and_mute_block_writes_without_a_word),
        cmocka_unit_test(a_mitsubishi_keeps_its_settings),
        cmocka_unit_test(the_password_locks_the_next_start),
        cmocka_unit_test(requests_count_however_they_arrive),
        cmocka_unit_test(a_sanyo_acknowledges_what_it_will_not_do),
        cmocka_unit_test(a_sanyo_forgets_a_slow_request),
        cmocka_unit_test(a_tilde_answers_queries_alone),
        cmocka_unit_test(pjlink_refuses_by_number),
        cmocka_unit_test(three_controls_share_one_code),
        cmocka_unit_test(starting_values_make_another_unit),
        cmocka_unit_test(a_users_model_echoes_and_prompts),
        cmocka_unit_test(a_model_may_lack_a_terminator_and_acknowledge_by_prompt),
        cmocka_unit_test(a_users_errors_can_be_raised_whatever_their_test),
        cmocka_unit_test(raw_sends_each_line_back),
        cmocka_unit_test(a_known_command_with_a_wrong_parameter_is_not_unknown),
    };
    return cmocka_run_group_tests(tests, NULL, free_projector);
}
