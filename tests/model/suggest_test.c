/* From people's words to controls and commands. */
#include "model/suggest.h"

#include "model/models.h"

static void near_misses_give_the_command(void **state)
{
    (void)state;
    const struct {
        const struct model *model;
        const char *words;
        const char *meant;
    } cases[] = {
        {WL6700U, "power-off", "'set power=off'"},
        {PJLINK, "Power On", "'set power=on'"},
        {SANYO, "power-off", "'set power=off'"},
        {SANYO, "hdmi", "'set input=hdmi'"},
        {TILDE, "source computer 2", "'set input=computer2'"},
        {WL6700U, "keystone -3", "'set keystone-v=-3' or 'set keystone-h=-3'"},
        {SANYO, "keystone 3", "'set keystone-v=VALUE'"},
        {WL6700U, "ceiling", "'set orientation=ceiling'"},
        {WL6700U, "lamp hours", "'get lamp-hours'"},
        {WL6700U, "factory reset", "'press reset-all'"},
        {WL6700U, "password 1234", "'set password=-'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        LOCAL_BUFFER(hint);
        LOCAL_TEXT(expected) = xasprintf("; did you mean %s?", cases[i].meant);
        assert_true(suggest_commands(&hint, cases[i].model, cases[i].words, ""));
        assert_string_equal(buffer_text(&hint), expected);
    }
    LOCAL_BUFFER(hint);
    assert_false(suggest_commands(&hint, WL6700U, "coffee please", ""));
    assert_false(suggest_commands(&hint, RAW, "power on", ""));
}

static void near_misses_give_the_name(void **state)
{
    (void)state;
    const char *const cases[][2] = {
        {"flip", "'orientation'?"},
        {"hue", "'tint'?"},
        {"position", "'position-h' or 'position-v'?"},
        {"volme", "'volume'?"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        assert_null(model_require(WL6700U, cases[i][0], &error));
        assert_contains(error.message, cases[i][1]);
    }
}

static void a_search_finds_values_and_usual_words(void **state)
{
    (void)state;
    const struct model *models[] = {WL6700U, XL6600U, SANYO, TILDE};
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        const struct control *orientation = test_control(models[i], "orientation");
        assert_int_equal(suggest_fit(orientation, "ceil"), FIT_VALUE);
        assert_int_equal(suggest_fit(orientation, "Flip"), FIT_OTHER_NAME);
        assert_int_equal(suggest_fit(orientation, "lip"), FIT_NONE);
    }
    /* It is like `color`, whose words are not its own. */
    assert_int_equal(suggest_fit(test_control(WL6700U, "user-color"), "saturation"), FIT_NONE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(near_misses_give_the_command),
        cmocka_unit_test(near_misses_give_the_name),
        cmocka_unit_test(a_search_finds_values_and_usual_words),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
