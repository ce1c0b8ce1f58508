#include "model/depends.h"

#include "model/models.h"
#include "support/shipped.h"

static bool depends(const struct model *model, const char *name, const char *earlier)
{
    return write_depends_on(model, test_control(model, name), test_control(model, earlier));
}

static void every_write_depends_on_the_power(void **state)
{
    (void)state;
    const struct model *const *models = models_with_commands();
    for (size_t m = 0; models[m]; m++) {
        const struct model *model = models[m];
        for (const struct control *control = model->controls;
             control < model->controls + model->control_count; control++)
            assert_int_equal(write_depends_on(model, control, model->power),
                             control != model->power);
    }
    assert_true(depends(TILDE, "brightness", "power-key"));
}

static void lasting_settings_depend_on_the_input(void **state)
{
    (void)state;
    assert_true(depends(WL6700U, "brightness", "input"));
    assert_true(depends(WL6700U, "color-enhancer", "input"));
    assert_true(depends(WL6700U, "tracking", "input"));
    assert_true(depends(SANYO, "aspect", "input"));
    assert_true(depends(SANYO, "brightness-up", "input"));
    assert_true(depends(TILDE, "brightness", "input-key"));
    assert_false(depends(WL6700U, "power", "input"));
    assert_false(depends(WL6700U, "av-mute", "input"));
    assert_false(depends(WL6700U, "menu", "input"));
    assert_false(depends(PJLINK, "blank", "input"));
    assert_false(depends(TILDE, "input", "input-key"));
    assert_false(depends(WL6700U, "input", "brightness"));
}

static void values_depend_on_their_mode_and_on_what_they_need(void **state)
{
    (void)state;
    assert_true(depends(WL6700U, "brightness", "color-enhancer"));
    assert_true(depends(SANYO, "contrast", "image"));
    assert_true(depends(WL6700U, "brightness", "av-mute"));
    assert_true(depends(WL6700U, "brightness", "cancel-function"));
    assert_false(depends(WL6700U, "volume", "color-enhancer"));
    assert_false(depends(WL6700U, "brightness", "contrast"));
    assert_false(depends(WL6700U, "contrast-green", "contrast-red"));
    assert_false(depends(SANYO, "brightness", "blank"));
}

static void values_in_another_group_depend_on_the_mode_that_they_name(void **state)
{
    (void)state;
    const char *const enhancer_values[] = {"user-gamma", "user-color", "user-tint"};
    const char *const temperature_values[] = {"contrast-red",     "contrast-green",
                                              "contrast-blue",    "brightness-red",
                                              "brightness-green", "brightness-blue"};
    for (size_t i = 0; i < COUNT_OF(enhancer_values); i++) {
        assert_true(depends(WL6700U, enhancer_values[i], "color-enhancer"));
        assert_true(depends(WL6700U, enhancer_values[i], "color-enhancer-key"));
        assert_false(depends(WL6700U, enhancer_values[i], "color-temp"));
    }
    for (size_t i = 0; i < COUNT_OF(temperature_values); i++)
        assert_true(depends(XL6600U, temperature_values[i], "color-temp"));
    assert_false(depends(WL6700U, "color-temp", "contrast-red"));
}

static void keys_that_can_switch_off_are_known(void **state)
{
    (void)state;
    assert_true(test_control(SANYO, "power-off-prompt")->can_switch_off);
    assert_false(test_control(SANYO, "power-off-prompt")->is_dangerous);
    assert_true(test_control(TILDE, "power-key")->can_switch_off);
    assert_false(test_control(TILDE, "input-key")->can_switch_off);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_write_depends_on_the_power),
        cmocka_unit_test(lasting_settings_depend_on_the_input),
        cmocka_unit_test(values_depend_on_their_mode_and_on_what_they_need),
        cmocka_unit_test(values_in_another_group_depend_on_the_mode_that_they_name),
        cmocka_unit_test(keys_that_can_switch_off_are_known),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
