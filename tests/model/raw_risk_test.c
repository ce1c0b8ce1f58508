#include "model/raw_risk.h"

#include "base/escape.h"
#include "model/models.h"

static const char *danger(const struct model *model, const char *bytes)
{
    const struct control *control = raw_risk_danger(model, span_of(bytes));
    return control ? control->name : "";
}

static void a_dangerous_request_is_found_wherever_it_stands(void **state)
{
    (void)state;
    assert_string_equal(danger(TILDE, "~RL\r"), "reset-lamp-hours");
    assert_string_equal(danger(TILDE, "~qP\rx~RL"), "reset-lamp-hours");
    assert_string_equal(danger(TILDE, "~rL\r"), "");
    assert_string_equal(danger(WL6700U, "00RSTALL\r"), "reset-all");
    assert_string_equal(danger(WL6700U, "00LSRST\r"), "reset-lens-shift");
    assert_string_equal(danger(WL6700U, "00PSLOCK21234\r"), "lock-menu");
    assert_string_equal(danger(WL6700U, "00\"\r00PASS1234\r"), "");
    assert_string_equal(danger(ACME, "*FACTORY#\n"), "reset-all");
}

static void only_whole_known_reads_count_as_reads(void **state)
{
    (void)state;
    assert_true(raw_risk_only_reads(WL6700U, span_of("00vP\r00QQ\r")));
    assert_true(raw_risk_only_reads(PJLINK, span_of("%1powr ?\r")));
    assert_false(raw_risk_only_reads(WL6700U, span_of("00vP\r00!\r")));
    assert_false(raw_risk_only_reads(WL6700U, span_of("00QQ+01\r")));
    assert_false(raw_risk_only_reads(WL6700U, span_of("00QQ")));
    assert_false(raw_risk_only_reads(WL6700U, span_of("00LSRST\r")));
    assert_false(raw_risk_only_reads(WL6700U, span_of("00XY\r")));
    assert_false(raw_risk_only_reads(RAW, span_of("status\r")));
}

static struct span hex(const char *text)
{
    static struct frame frame;
    LOCAL_BUFFER(bytes);
    assert_true(unescape_hex(&bytes, text, &(struct error){0}));
    frame_set(&frame, buffer_span(&bytes));
    return frame_span(&frame);
}

static const char *hex_danger(const struct model *model, const char *text)
{
    const struct control *control = raw_risk_danger(model, hex(text));
    return control ? control->name : "";
}

static void a_binary_reset_is_found_however_it_is_spelled(void **state)
{
    (void)state;
    const char *const zero_hours[][2] = {
        {"06 14 00 04 00 34 15 01 00 62", "BE EF 03 06 00 58 DC 06 00 30 70 00 00"},
        {"06 14 00 04 00 34 15 01 07 69", "BE EF 03 06 00 C8 DD 06 00 30 70 01 00"},
        {"06 14 00 04 00 34 15 01 00 00", "BE EF 03 06 00 00 00 06 00 30 70 00 00"},
        {"06 14 00 04 00 34 15 01 00", "BE EF 03 06 00 06 00 30 70 00 00"},
        {"FF 02 14 00 03 00 34 15 01 61 0D", "02 0D "
                                             "BE EF 03 06 00 58 DC 06 00 30 70 00 00"
                                             " ED 2A"},
    };
    for (size_t i = 0; i < COUNT_OF(zero_hours); i++) {
        assert_string_equal(hex_danger(VIEWSONIC, zero_hours[i][0]), "reset-lamp-hours");
        assert_string_equal(hex_danger(HITACHI, zero_hours[i][1]), "reset-lamp-hours");
    }
    assert_string_equal(hex_danger(VIEWSONIC, "06 14 00 04 00 34 11 02 00 5F"), "reset-all");
    assert_string_equal(hex_danger(HITACHI, "BE EF 03 06 00 98 C6 06 00 40 70 00 00"),
                        "reset-filter-hours");
    assert_string_equal(hex_danger(HITACHI, "BE EF 03 06 00 58 D3 06 00 00 70 00 00"), "reset-all");
    assert_string_equal(hex_danger(NEC, "02 1E FF F0 01 02 10"), "reset-lens-memory");
}

static void without_marks_the_address_and_the_checksum_do_not_count(void **state)
{
    (void)state;
    const struct model *nec = test_model(
        scratch_file("wipe.ini", BYTES("[model]\nformat = 1\nextends = " MODEL_FILE(
                                     "nec") "\n[control wipe]\nkind = action\n"
                                            "send = 03 77 00 00 01 05\ndangerous = yes\n")));
    assert_string_equal(hex_danger(nec, "0D 03 77 09 F0 01 05 00 0D"), "wipe");
    assert_string_equal(hex_danger(nec, "03 77 00 00 01 05"), "wipe");
    assert_string_equal(hex_danger(nec, "03 77 00 00 01 06 81"), "");
    const struct model *hitachi =
        test_model(scratch_file("plain.ini", BYTES("[model]\nformat = 1\nextends = " MODEL_FILE(
                                                 "hitachi") "\n[control wipe]\nkind = action\n"
                                                            "code = 11 22\ndangerous = yes\n")));
    assert_string_equal(hex_danger(hitachi, "00 BE EF 03 06 00 12 34 06 00 11 22 00 00"), "wipe");
    assert_string_equal(hex_danger(hitachi, "BE EF 03 06 00 06 00 11 22 00 00"), "wipe");
}

/* One half is known for what it is, wherever the cut. */
static void a_reset_cannot_be_sent_by_two_processes(void **state)
{
    (void)state;
    const struct model *const models[] = {NEC, HITACHI, VIEWSONIC};
    for (const struct model *const *it = models; it < models + COUNT_OF(models); it++) {
        for (size_t i = 0; i < (*it)->example_count; i++) {
            const struct example *example = &(*it)->examples[i];
            struct frame frame = framing_wrap(&(*it)->framing, WIRE_REQUEST, example->bytes);
            struct span whole = frame_span(&frame);
            bool is_dangerous = example->command->control->is_dangerous;
            assert_int_equal(raw_risk_danger(*it, whole) != NULL, is_dangerous);
            for (size_t size = 1; is_dangerous && size < whole.size; size++)
                assert_true(raw_risk_danger(*it, span_head(whole, size)) ||
                            raw_risk_begun(*it, span_head(whole, size)) ||
                            raw_risk_danger(*it, span_after(whole, size)));
        }
    }
    assert_null(raw_risk_begun(VIEWSONIC, hex("07 14 00 05 00 34")));
    assert_null(raw_risk_begun(NEC, hex("02 00 00 00 00 02")));
}

static void a_binary_read_must_be_whole_and_sound(void **state)
{
    (void)state;
    assert_true(raw_risk_only_reads(NEC, hex("00 BF 05 10 01 02 D7 00 88 00 00 00 88")));
    assert_false(raw_risk_only_reads(NEC, hex("00 88 00 00 00 88 02 01 00 00 00 03")));
    assert_false(raw_risk_only_reads(NEC, hex("00 BF 00 00 01 02")));
    assert_false(raw_risk_only_reads(NEC, hex("00 BF 00 00 01 02 C3")));
    assert_false(raw_risk_only_reads(NEC, hex("02  00 88 00 00 00 88")));
    assert_true(raw_risk_only_reads(HITACHI, hex("BE EF 03 06 00 19 D3 02 00 00 60 00 00")));
    assert_false(raw_risk_only_reads(HITACHI, hex("BE EF 03 06 00 EF D2 04 00 03 20 00 00")));
    assert_true(raw_risk_only_reads(VIEWSONIC, hex("07 14 00 05 00 34 00 00 15 01 63")));
    /* The checksum is the read's, since it leaves out the first byte. */
    assert_false(raw_risk_only_reads(VIEWSONIC, hex("06 14 00 05 00 34 00 00 15 01 63")));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_dangerous_request_is_found_wherever_it_stands),
        cmocka_unit_test(only_whole_known_reads_count_as_reads),
        cmocka_unit_test(a_binary_reset_is_found_however_it_is_spelled),
        cmocka_unit_test(without_marks_the_address_and_the_checksum_do_not_count),
        cmocka_unit_test(a_reset_cannot_be_sent_by_two_processes),
        cmocka_unit_test(a_binary_read_must_be_whole_and_sound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
