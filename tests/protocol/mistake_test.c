/* Which mistake is found in a request, checked by its words. */
#include "model/models.h"

#include "model/request.h"
#include "output/request_mistakes.h"
#include "support/shipped.h"

static void warns(const struct model *model, const char *frame, const char *words)
{
    struct buffer text = {0};
    mistake_describe(&text, model, span_of(frame), request_decode(model, span_of(frame), NULL));
    if (*words)
        assert_contains(buffer_text(&text), words);
    else
        assert_string_equal(buffer_text(&text), "");
    buffer_free(&text);
}

static void a_good_request_gets_no_warning(void **state)
{
    (void)state;
    const struct model *const *models = models_with_commands();
    for (size_t i = 0; models[i]; i++) {
        for (size_t j = 0; j < models[i]->example_count; j++) {
            struct frame wrapped =
                framing_wrap(&models[i]->framing, WIRE_REQUEST, models[i]->examples[j].bytes);
            struct span frame = frame_span(&wrapped);
            LOCAL_BUFFER(text);
            if (models[i]->examples[j].is_whole)
                mistake_describe(&text, models[i], frame, request_decode(models[i], frame, NULL));
            assert_string_equal(buffer_text(&text), "");
        }
    }
    warns(PJLINK, "%1powr ?\r", "");
    warns(RAW, "anything at all\r", "");
    warns(RAW, "CAFE\r", "");
}

static void hex_typed_as_text_gets_a_hint(void **state)
{
    (void)state;
    warns(WL6700U, "30 30 21 0D\r", "':hex 30 30 21 0D'");
    warns(WL6700U, "3030210D\r", ":hex");
    warns(TILDE, "0x7E,0x50,0x4E\r", ":hex");
    warns(RAW, "BE EF 03\r", ":hex");
    warns(SANYO, "C0F0\r", "unknown command");
}

static void framing_mistakes_are_named(void **state)
{
    (void)state;
    warns(WL6700U, "vP\r", "missing address: a request starts with '00'");
    warns(WL6700U, "!\r", "missing address");
    warns(WL6700U, "01vP\r", "wrong address '01'");
    warns(WL6700U, "000vP\r", "wrong address '000'");
    warns(TILDE, "PN\r", "missing address: a request starts with '~'");
    warns(ACME, "*PWR?\n", "missing suffix");
    warns(WL6700U, "00!\n", "wrong terminator: ends in LF, needs CR");
    warns(SANYO, "C00\r\n", "ends in CR LF, needs CR");
    warns(ACME, "*PWR?#\r", "ends in CR, needs LF");
    warns(WL6700U, "00!", "no terminator, needs CR");
    warns(WL6700U, "00!<CR>", "the letters <CR> are on the wire");
    warns(WL6700U, "00!\\r", "the letters \\r are on the wire");
    warns(SANYO, "C00$0D\r", "the letters $0D");
    warns(WL6700U, "00! \r", "stray bytes stand around '00!'");
    warns(WL6700U, "\r", "empty request");
}

static void letter_case_and_lookalikes_are_named(void **state)
{
    (void)state;
    warns(SANYO, "c05\r", "wrong letter case: the command is 'C05' (input)");
    warns(SANYO, "cf bright 010\r", "wrong letter case");
    warns(WL6700U, "00qq+12\r", "wrong letter case");
    warns(WL6700U, "00vl\r", "a small L stands where a capital i belongs (input)");
    warns(SANYO, "COO\r", "the letter O stands where the digit 0 belongs (power)");
    warns(PJLINK, "%1P0WR 1\r", "the digit 0 stands where the letter O belongs");
    warns(TILDE, "~rl\r", "the command is '~rL' (left)");
    warns(WL6700U, "00\u201D\r", "right curly quote (U+201D)");
    warns(WL6700U, "00\x94\r", "right curly quote");
    warns(WL6700U, "00KS\u221203\r", "typographic minus");
}

static void bad_values_are_named(void **state)
{
    (void)state;
    warns(WL6700U, "00QQ+77\r", "value out of range: brightness takes -30 to 30");
    warns(WL6700U, "00QQ5\r", "badly padded or spelled: brightness 5 is sent as '+05'");
    warns(WL6700U, "00QQ-00\r", "brightness 0 is sent as '+00'");
    warns(WL6700U, "00VL5\r", "volume 5 is sent as '05'");
    warns(WL6700U, "00SC9\r", "aspect takes '0', '1'");
    warns(WL6700U, "00P+10+00\r", "out of range or badly padded");
    warns(WL6700U, "00_\r", "value missing");
    warns(WL6700U, "00PASS**\r", "4 to 8 characters");
    warns(SANYO, "CF BRIGHT 64\r", "brightness takes 0 to 63");
    warns(SANYO, "CF BRIGHT 7\r", "is sent as '007'");
    warns(TILDE, "~sB 5\r", "brightness 5 is sent as '5'");
    warns(PJLINK, "%1POWR on\r", "power on is sent as '1'");
    warns(PJLINK, "%1AVMT 12\r", "value out of range");
    warns(ACME, "*KEY.V=41#\n", "keystone-v takes -40 to 40");
}

static void an_unknown_command_gets_the_nearest_harmless_one(void **state)
{
    (void)state;
    warns(WL6700U, "00vSOURCE\r", "unknown command; the nearest is '00vSOUCE' (inputs)");
    warns(WL6700U, "00XP\r", "unknown command");
    warns(SANYO, "CF BRIGTH 010\r", "(brightness)");
    warns(PJLINK, "%1POWER ?\r", "'%1POWR ?'");

    struct buffer text = {0};
    mistake_describe(&text, WL6700U, span_of("00RSTAL\r"), NULL);
    assert_lacks(buffer_text(&text), "RSTALL");
    buffer_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_good_request_gets_no_warning),
        cmocka_unit_test(hex_typed_as_text_gets_a_hint),
        cmocka_unit_test(framing_mistakes_are_named),
        cmocka_unit_test(letter_case_and_lookalikes_are_named),
        cmocka_unit_test(bad_values_are_named),
        cmocka_unit_test(an_unknown_command_gets_the_nearest_harmless_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
