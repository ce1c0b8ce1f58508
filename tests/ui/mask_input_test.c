/* Passwords in a line that is being typed. */
#include "support/testing.h"

#include <stdlib.h>

#include "base/alloc.h"
#include "model/catalog.h"
#include "ui/console/mask_input.h"

static void assert_masked(const char *line, const char *expected)
{
    struct error error;
    struct model *model = catalog_open(TOP_SRCDIR "/data/models/mitsubishi-wl6700u.ini", &error);
    char *masked = mask_input(model, line);
    assert_string_equal(masked, expected);
    free(masked);
    model_free(model);
}

static void a_password_is_masked_in_every_spelling(void **state)
{
    (void)state;
    assert_masked("00PASS1234", "00PASS****");
    assert_masked("pass1", "pass*");
    assert_masked("00PSLOCK11234", "00PSLOCK1****");
    assert_masked("00PAS\\x531234\\", "00PAS\\x53*****");
    assert_masked("\\q00PASS12", "\\q00PASS**");
    assert_masked(":send 00PASS1234", ":send 00PASS****");
    assert_masked(":send -y \"00PASS1234\"", ":send -y \"00PASS*****");
    assert_masked(":hex 30 30 50 41 53 53 31 3", ":hex 30 30 50 41 53 53 ** *");
    assert_masked(":HEX 0x50,0x41,0x53,0x53,0x31", ":HEX 0x50,0x41,0x53,0x53*****");
    assert_masked(":send --hex 5041535331", ":send --hex 50415353**");
    assert_masked(":send --yes --hex=5041535331", ":send --yes --hex=50415353**");
    assert_masked(":-y send 00PASS1234", ":-y send 00PASS****");
    assert_masked(":sned 00PASS1234", ":sned 00PASS****");
    assert_masked("30 30 50 41 53 53 31", "30 30 50 41 53 53 **");
    assert_masked(":set volume=3 password=1234", ":set volume=3 password=****");
    assert_masked(":set unlock = 1234", ":set unlock = ****");
}

static void a_password_is_masked_behind_a_mistake(void **state)
{
    (void)state;
    assert_masked("00PAS1234", "00PAS****");
    assert_masked("00pas1", "00pas*");
    assert_masked("OOPSAS 1234", "OOPSAS ****");
    assert_masked("00PSLOK11234", "00PSLOK*****");
    assert_masked("00PW1234", "00PW****");
    assert_masked("43214321", "********");
    assert_masked("00PA\\x53\\x31\\x32", "00PA\\x53********");
    assert_masked("unlock=1234", "unlock=****");
    assert_masked(":hex 30 30 50 41 53 31 32", ":hex 30 30 50 41 53 ** **");
    assert_masked(":hex 30 3O 5O 41 53 53 31 32", ":hex 30 3O 5O 41 53 53 ** **");
    assert_masked(":send --hex 3030505731323334", ":send --hex 30305057********");
    assert_masked(":set pasword=1234", ":set pasword=****");
    assert_masked(":SET PASSWROD hunter", ":SET PASSWROD ******");
    assert_masked(":set pass:12", ":set pass:**");
    assert_masked(":set password1234", ":set password****");
    assert_masked(":set lock-mneu=12", ":set lock-mneu=**");
    assert_masked(":set pin=1234", ":set pin=****");
    assert_masked(":st unlok 12", ":st unlok **");
    assert_masked(" :set unlok=12", " :set unlok=**");
    assert_masked(":pasword=hunter", ":pasword=******");
    assert_masked(":report z.html unlock=1234", ":report z.html unlock=****");
    assert_masked(":apply --password hunter", ":apply --password ******");
}

static void the_network_password_is_masked_on_any_model(void **state)
{
    (void)state;
    char *masked = mask_input(NULL, ":set pasword=hunter");
    assert_string_equal(masked, ":set pasword=******");
    free(masked);
}

static void no_other_request_of_the_model_is_masked(void **state)
{
    (void)state;
    struct error error;
    struct model *model = catalog_open(TOP_SRCDIR "/data/models/mitsubishi-wl6700u.ini", &error);
    assert_true(model->example_count > 100);
    for (size_t i = 0; i < model->example_count; i++) {
        const struct example *example = &model->examples[i];
        const struct control *control = example->command->control;
        if (control && control->kind == KIND_SECRET)
            continue;
        char *lines[] = {xasprintf("%s%s", example->text, example->is_whole ? "" : "1234"),
                         xasprintf(":send %s", example->text),
                         xasprintf(":set %s=1234 volume=3", control ? control->name : "volume")};
        for (size_t j = 0; j < COUNT_OF(lines); j++) {
            char *masked = mask_input(model, lines[j]);
            assert_string_equal(masked, lines[j]);
            free(masked);
            free(lines[j]);
        }
    }
    model_free(model);
}

static void other_lines_are_left_alone(void **state)
{
    (void)state;
    static const char *const lines[] = {
        "",
        ":",
        "00vST",
        "00PASS",
        ":set password=-",
        ":set unlock=- volume=3",
        ":note password changed",
        ":hex 30 30 21 0D",
        ":snapshot passage.ini",
        ":bytes password",
        ":report --room 1234 --note 'lock broken' pass1.html",
        ":report z.html --note \"Unlock the rack first\" --room 12",
        ":report z.html --note \"password is on the label\"",
        ":report z.html --note \"unlock the rack first\"",
        ":status --password-file pjlink.txt",
        ":decode --bytes 00vLE183012",
        "00QQ1234",
        "00XYZ1500",
    };
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        assert_masked(lines[i], lines[i]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_password_is_masked_in_every_spelling),
        cmocka_unit_test(a_password_is_masked_behind_a_mistake),
        cmocka_unit_test(the_network_password_is_masked_on_any_model),
        cmocka_unit_test(no_other_request_of_the_model_is_masked),
        cmocka_unit_test(other_lines_are_left_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
