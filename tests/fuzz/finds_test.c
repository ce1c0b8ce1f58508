/* Inputs that once broke something, and one plain input for each target to keep it in working
 * order. A target asserts for itself. */
#include "base/alloc.h"
#include "fuzz/targets.h"
#include "model/models.h"
#include "sim/projector.h"
#include "support/peers.h"
#include "support/testing.h"

#include <stdlib.h>
#include <unistd.h>

static void each_target_takes_plain_input(void **state)
{
    (void)state;
    const char *files[] = {TOP_SRCDIR "/tests/model/acme.ini", ORBIT->path,
                           TOP_SRCDIR "/data/models/demo-site.csv",
                           TOP_SRCDIR "/tests/commands/snapshot-format-1.ini"};
    for (const struct fuzz_target *target = targets; target->name; target++) {
        target->run(BYTES(""));
        target->run(BYTES("# projcon capture\n# format: 1\n# model: tilde\n"
                          "2026-01-31T14:02:11.3Z > ~qP\\r\n2026-01-31T14:02:11.4Z < On\\r\n"));
        for (size_t i = 0; i < COUNT_OF(files); i++)
            target->run(span_of(file_text(files[i])));
    }
}

static void a_code_beyond_unicode_is_no_text(void **state)
{
    (void)state;
    fuzz_ini(BYTES("[a]\nb = \xF6\xA4\x8C\x9D\n"));
}

/* Six zeros are a sound request, so a run of them holds frames that overlap. */
static void frames_within_a_damaged_one_are_the_same_however_they_arrive(void **state)
{
    (void)state;
    uint8_t input[5 + 40] = {0, 1, 0, 0, 40, [9] = 11};
    fuzz_framer((struct span){input, sizeof input});
}

static void the_letters_of_a_byte_name_stay_letters(void **state)
{
    (void)state;
    fuzz_pasted(BYTES("\x00"
                      "A<SO>"));
}

static void letters_after_a_percent_code_stay_letters(void **state)
{
    (void)state;
    fuzz_pasted(BYTES("\x00\xBE"
                      "LF"));
    fuzz_pasted(BYTES("\x00 (0D)"));
}

static void a_time_that_is_read_can_be_written(void **state)
{
    (void)state;
    fuzz_capture_line(BYTES("9999-12-31T23:59:60Z note"));
    fuzz_capture_line(BYTES("9999-12-31T23:59:59-01:00 note"));
}

static void a_model_file_cannot_name_a_port(void **state)
{
    (void)state;
    struct pty pty = pty_make();
    struct error error;
    char *content = xasprintf("[model]\nformat = 1\nextends = %s\n", pty.path);
    assert_null(catalog_parse(span_of(content), "mailed.ini", &error));
    assert_contains(error.message, "is a device");
    assert_null(catalog_open(pty.path, &error));
    assert_contains(error.message, "is a device");
    free(content);
    close(pty.master);
}

static void a_huge_number_is_refused(void **state)
{
    (void)state;
    struct error error;
    char *content = xasprintf("%s\n[control bump]\nkind = action\nsend = BUMP\n"
                              "effect = lamp-hours +9223372036854775807\n",
                              file_text(MODEL_FILE("mitsubishi-wl6700u")));
    assert_null(catalog_parse(span_of(content), "odd.ini", &error));
    assert_contains(error.message, "an effect is");
    free(content);

    struct projector *projector = projector_new(WL6700U, POWER_ON, 1, 0);
    const struct control *hours = test_control(WL6700U, "lamp-hours");
    assert_false(projector_preset(projector, hours, "9223372036854775807", &error));
    projector_free(projector);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_target_takes_plain_input),
        cmocka_unit_test(a_code_beyond_unicode_is_no_text),
        cmocka_unit_test(frames_within_a_damaged_one_are_the_same_however_they_arrive),
        cmocka_unit_test(the_letters_of_a_byte_name_stay_letters),
        cmocka_unit_test(letters_after_a_percent_code_stay_letters),
        cmocka_unit_test(a_time_that_is_read_can_be_written),
        cmocka_unit_test(a_model_file_cannot_name_a_port),
        cmocka_unit_test(a_huge_number_is_refused),
    };
    targets_prepare();
    return cmocka_run_group_tests(tests, NULL, NULL);
}
