/* What a frame says in answer to a request, on a bad line too. */
#include "model/models.h"
#include "model/reply.h"
#include "model/request.h"
#include "output/trace_text.h"

static struct reply reply;

static void means_bytes(const struct model *model, const char *request, struct span frame,
                        const char *meaning)
{
    struct buffer text = {0};
    reply_decode(&reply, model, request_identify(model, span_of(request), false, NULL),
                 span_of(request), frame);
    trace_describe_reply(&text, model, &reply);
    assert_string_equal(buffer_text(&text), meaning);
    buffer_free(&text);
}

#define MEANS(model, request, frame, meaning) means_bytes(model, request, BYTES(frame), meaning)

static void strays_around_a_value_are_skipped_and_noted(void **state)
{
    (void)state;
    MEANS(WL6700U, "00vST",
          "\0\xff"
          "00vST2\r\n",
          "power on");
    assert_true(reply.has_strays);
    MEANS(WL6700U, "00vST",
          "\xe1\x02"
          "00vST2\n",
          "power on");
    MEANS(WL6700U, "00vST", "00vST2\r\n", "power on");
    assert_false(reply.has_strays);
    MEANS(SANYO, "CR1",
          "\0\xff"
          "3\r",
          "input hdmi");
    MEANS(SANYO, "C05", "\0\x06\r", "received");
    MEANS(TILDE, "~qB", "61\0", "brightness 61");
    MEANS(SANYO, "CR6", " 31.5 -02.0 E00.0\r",
          "temperature-1 31.5 °C, temperature-2 -2.0 °C, temperature-3 failed");
    MEANS(TILDE, "~qB", "61 \n", "brightness 61");
    MEANS(TILDE, "~qB", "P\r", "padding");
    MEANS(TILDE, "~qB", "\n", "padding");
}

static void without_a_tag_a_stray_may_have_been_a_digit(void **state)
{
    (void)state;
    MEANS(TILDE, "~qB",
          "\xb6"
          "1\r",
          "corrupt");
    MEANS(SANYO, "CR3",
          "\xb0"
          "1250\r",
          "corrupt");
}

static void a_code_is_not_taken_for_one_that_it_starts_with(void **state)
{
    (void)state;
    MEANS(WL6700U, "00vP", "00vPK1\r", "unasked");
    MEANS(WL6700U, "00vP", "00vPK7\r", "unasked");
    MEANS(WL6700U, "00P", "00PSLOCK112340\r", "unasked");
    MEANS(WL6700U, "00S", "00SS1\r", "unasked");
    MEANS(XL6600U, "00SC", "00SCP1\r", "unasked");
    MEANS(WL6700U, "00P", "00PP+10\r", "unasked");
    MEANS(WL6700U, "00P", "00PASS1234\r", "unasked");
    MEANS(WL6700U, "00T", "00TRK+\r", "unasked");
    MEANS(WL6700U, "00FN", "00FNCOFF\r", "unasked");
    MEANS(WL6700U, "00SHL", "00SHLS10\r", "unasked");
    MEANS(WL6700U, "00vI", "00XY3\r", "unasked");
    MEANS(WL6700U, "00QQ+12", "00QQ+11\r", "unasked");
    MEANS(PJLINK, "%1POWR ?", "%1INPT=11\r", "unasked");
    MEANS(PJLINK, "%1POWR ?", "%1INPT=ERR3\r", "unasked");
}

static void a_damaged_reply_is_no_value(void **state)
{
    (void)state;
    static const char *const frames[][2] = {
        {"00vLE", "00vLE18\xe1"
                  "330\r"},
        {"00QQ", "00QQ+1"},
        {"00vST", "00vST7"},
        {"00vST", "00vST\xb7\r"},
        {"00vST", "00vST\xc3\xa9\r"},
        {"00vST", "00vST200vST2\r"},
        {"00vMDL", "00vMDL\x1b[2J\r"},
        {"00vSOUCE", "00vSOUCEr1 x\xb9\r"},
    };
    for (size_t i = 0; i < COUNT_OF(frames); i++) {
        means_bytes(WL6700U, frames[i][0], span_of(frames[i][1]), "corrupt");
        assert_int_equal(reply.fields.count, 0);
    }
    MEANS(SANYO, "CR6", " 31.5  35.2 E\xe1\r", "corrupt");
    MEANS(PJLINK, "%1CLSS ?",
          "%1CLSS=\xe1"
          "2\r",
          "corrupt");
    MEANS(PJLINK, "%1POWR 1", "%1POWR=ERR\xe1\r", "corrupt");
}

static void what_the_model_lacks_is_given_as_its_bytes(void **state)
{
    (void)state;
    const struct {
        const struct model *model;
        const char *request;
        const char *frame;
        const char *meaning;
    } cases[] = {
        {WL6700U, "00vST", "00vST7\r", "power unknown (7)"},
        {WL6700U, "00vST", "00vST12 \r", "power unknown (12)"},
        {WL6700U, "00vI", "00vIh1\r", "input unknown (h1)"},
        {WL6700U, "00vLE", "00vLE184360\r", "lamp-hours unexpected (184360)"},
        {WL6700U, "00vLE", "00vLE18433\r", "lamp-hours unexpected (18433)"},
        {WL6700U, "00QQ", "00QQ+77\r", "brightness unexpected (+77)"},
        {WL6700U, "00QQ", "00QQ12\r", "brightness unexpected (12)"},
        {WL6700U, "00QQ", "00QQ+123\r", "brightness unexpected (+123)"},
        {WL6700U, "00vER", "00vER0G0\r", "error-bits unexpected (0G0)"},
        {WL6700U, "00vRESO", "00vRESO1280x\r", "resolution unexpected (1280x)"},
        {SANYO, "CR0", "2C\r", "power unknown (2C)"},
        {SANYO, "CR IMAGE", "000 NATURAL\r", "image unknown (NATURAL)"},
        {SANYO, "CR BRIGHT", "000 064\r", "brightness unexpected (064)"},
        {SANYO, "CR3", "125\r", "lamp-hours unexpected (125)"},
        {TILDE, "~qP", "Cooling\r", "power unknown (Cooling)"},
        {TILDE, "~qA", "2.35:1\r", "aspect unknown (2.35:1)"},
        {TILDE, "~qA", "Panorama\r", "aspect unknown (Panorama)"},
        {TILDE, "~qL", "P100000\r", "lamp-hours unexpected (100000)"},
        {PJLINK, "%1POWR ?", "%1POWR=4\r", "power unknown (4)"},
        {PJLINK, "%1POWR ?", "%1POWR=\r", "power unknown (empty)"},
        {PJLINK, "%1ERST ?", "%1ERST=00300\r", "error-digits unexpected (00300)"},
        {PJLINK, "%1LAMP ?", "%1LAMP=12 1 80\r",
         "lamp-hours unexpected (12 1 80), lamp-lit unknown (12 1 80)"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        means_bytes(cases[i].model, cases[i].request, span_of(cases[i].frame), cases[i].meaning);
        assert_true(reply_is_answer(&reply));
        assert_false(reply.fields.items[0].has_value);
    }
}

static void one_unlisted_field_costs_no_other(void **state)
{
    (void)state;
    MEANS(WL6700U, "00P", "00P+10+00-31\r",
          "contrast-red 10, contrast-green 0, contrast-blue unexpected (-31)");
    MEANS(WL6700U, "00vSOUCE", "00vSOUCEr1 x9 d1\r", "inputs computer1 unknown-x9 dvi");
    MEANS(PJLINK, "%1LAMP ?", "%1LAMP=61 7\r", "lamp-hours 61 h, lamp-lit unknown (7)");
    MEANS(SANYO, "CR6", " 31.5 1035.2  33.4\r",
          "temperature-1 31.5 °C, temperature-2 unexpected (1035.2), temperature-3 33.4 °C");
}

static void where_the_range_varies_any_number_is_the_value(void **state)
{
    (void)state;
    MEANS(TILDE, "~qB", "120\r", "brightness 120");
    MEANS(TILDE, "~qN", "-20\r", "tint -20");
    MEANS(TILDE, "~qH", "50\r", "sharpness 50");
    assert_true(reply.fields.items[0].has_value);
}

/* Nothing else tells it from an unasked message, or from a late reply to another read. */
static void a_bare_reply_must_look_like_the_listed_codes(void **state)
{
    (void)state;
    MEANS(TILDE, "~qS", "61\r", "corrupt");
    MEANS(TILDE, "~qA", "61\r", "corrupt");
    MEANS(TILDE, "~qB", "On\r", "corrupt");
    MEANS(SANYO, "CR0", "OK\r", "corrupt");
    MEANS(SANYO, "CR0", "01250\r", "corrupt");
}

static void an_echo_is_an_answer_only_where_the_model_says_so(void **state)
{
    (void)state;
    MEANS(WL6700U, "00QQ+12", "00QQ+12\r", "received");
    assert_true(reply.is_echo);
    MEANS(WL6700U, "00QQ", "00QQ\r", "echo");
    MEANS(WL6700U, "00vMDL", "00vMDL\r", "echo");
    MEANS(SANYO, "CR1", "CR1\r", "echo");
    MEANS(SANYO, "C05", "C05\r", "echo");
    MEANS(TILDE, "~qV", "~qV\r", "echo");
}

static void a_tagged_reply_names_its_own_read(void **state)
{
    (void)state;
    const struct command *read = reply_identify(&reply, WL6700U, span_of("00vPK1\r"));
    assert_non_null(read);
    assert_string_equal(read->control->name, "power-switchable");
    assert_null(reply_identify(&reply, SANYO, span_of("000 010\r")));
    assert_null(reply_identify(&reply, PJLINK, span_of("%2INNM=HDMI 1\r")));
}

static void a_made_up_protocol_is_understood(void **state)
{
    (void)state;
    const struct control *brightness = test_control(ACME, "brightness");
    struct value value;
    struct frame frame;
    value_from_number(&value, brightness, 171);
    assert_true(request_encode(&frame, ACME, brightness->writes.items[0].command, brightness,
                               &value, NULL));
    assert_bytes(frame_span(&frame), BYTES("*BRI=AB#\n"));
    MEANS(ACME, "*BRI=AB#", "*BRI=AB#\r\n", "echo");
    MEANS(ACME, "*BRI=AB#", "OK\r\n", "received");
    MEANS(ACME, "*BRI=AB#", "ERR=03\r\n", "refused: not now");
    MEANS(ACME, "*BRI=AB#", "acme>", "padding");
    MEANS(ACME, "*BRI?#", "BRI=ab\r\n", "brightness 171");
    MEANS(ACME, "*BRI?#", "SRC=41\r\n", "unasked");
    MEANS(ACME, "*KEY.V?#", "KEY.V=-7\r\n", "keystone-v -7");
    MEANS(ACME, "*PWR?#", "PWR=OFF\r\n", "power standby");
    MEANS(ACME, "*ALARM?#", "ALARM=0102\r\n", "alarms 0102 (fan, lamp)");
}

static void a_reply_names_the_errors_that_it_reports(void **state)
{
    (void)state;
    MEANS(WL6700U, "00vER", "00vER188\r", "error-bits 188 (lamp-expiring, temperature, other)");
    MEANS(WL6700U, "00vER", "00vER000\r", "error-bits 000");
    MEANS(SANYO, "CR0", "28\r", "power cooling (temperature)");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(strays_around_a_value_are_skipped_and_noted),
        cmocka_unit_test(without_a_tag_a_stray_may_have_been_a_digit),
        cmocka_unit_test(a_code_is_not_taken_for_one_that_it_starts_with),
        cmocka_unit_test(a_damaged_reply_is_no_value),
        cmocka_unit_test(what_the_model_lacks_is_given_as_its_bytes),
        cmocka_unit_test(one_unlisted_field_costs_no_other),
        cmocka_unit_test(where_the_range_varies_any_number_is_the_value),
        cmocka_unit_test(a_bare_reply_must_look_like_the_listed_codes),
        cmocka_unit_test(an_echo_is_an_answer_only_where_the_model_says_so),
        cmocka_unit_test(a_tagged_reply_names_its_own_read),
        cmocka_unit_test(a_made_up_protocol_is_understood),
        cmocka_unit_test(a_reply_names_the_errors_that_it_reports),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
