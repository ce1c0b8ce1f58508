/* The records of a capture, and the state as of each. */
#include "support/testing.h"

#include <unistd.h>

#include "capture/replay.h"
#include "support/program.h"

static const struct overrides no_overrides;

struct opened {

    struct replay *replay;
};

static void open_capture(struct opened *opened, const char *path)
{
    struct error error;
    *opened = (struct opened){0};

    opened->replay = replay_open(NULL, &no_overrides, path, &error);
    if (!opened->replay)
        fail_msg("%s", error.message);
}

static void close_capture(struct opened *opened)
{
    replay_close(opened->replay);
}

static size_t index_of(const struct replay *replay, const char *bytes)
{
    size_t i = 0;
    while (i < replay_count(replay) && !span_equal(replay_record(replay, i)->bytes, span_of(bytes)))
        i++;
    assert_true(i < replay_count(replay));
    return i;
}

static void the_state_is_that_of_the_record(void **state)
{
    (void)state;
    struct opened opened;
    open_capture(&opened, TOP_SRCDIR "/tests/capture/version-1.cap");
    struct replay *replay = opened.replay;
    const struct model *model = replay_model(opened.replay);
    size_t on = index_of(replay, "00vST2\r");
    assert_string_equal(model->id, "mitsubishi-wl6700u");
    assert_int_equal(state_power(replay_state(replay, on)), POWER_ON);
    assert_ptr_equal(state_value(replay_state(replay, on), model->power)->choice,
                     control_choice(model->power, "on"));
    assert_int_equal(state_power(replay_state(replay, index_of(replay, "00vST6\r"))), POWER_LOCKED);
    assert_int_equal(state_power(replay_state(replay, 0)), POWER_UNKNOWN);

    /* Another model's frames are explained, but its state is not shown as this one's. */
    size_t other = index_of(replay, "%1POWR=0\r");
    assert_string_equal(replay_record(replay, other)->meaning, "power standby");
    assert_ptr_equal(replay_state(replay, other)->model, model);
    assert_int_equal(state_power(replay_state(replay, other)), POWER_UNKNOWN);
    close_capture(&opened);
}

static void a_long_capture_can_be_entered_anywhere(void **state)
{
    (void)state;
    enum {
        POLLS = 9000
    };
    struct buffer file = {0};
    buffer_add_text(&file, "# projcon capture\n# format: 1\n# model: mitsubishi-wl6700u\n");
    for (int i = 0; i < POLLS; i++) {
        buffer_printf(&file, "%s > 00vLE\\r\n", CLOCK_ISO_TEXT(i * SECOND));
        buffer_printf(&file, "%s < 00vLE%04d00\\r\n", CLOCK_ISO_TEXT(i * SECOND + 9), i / 2);
    }
    struct opened opened;
    open_capture(&opened, scratch_file("long.cap", buffer_span(&file)));
    const struct control *hours = model_control(replay_model(opened.replay), "lamp-hours");
    assert_int_equal(replay_count(opened.replay), 1 + 2 * POLLS);
    const size_t replies[] = {8999, 0, 4094, 4095, 4096, 4095, 8191, 8192, 17};
    for (size_t i = 0; i < COUNT_OF(replies); i++) {
        const struct state *then = replay_state(opened.replay, 2 + 2 * replies[i]);
        assert_int_equal((size_t)state_value(then, hours)->number, replies[i] / 2);
        assert_int_equal(then->tally.answers, replies[i] + 1);
    }
    /* Every other poll brings a change, and then its request shows too. */
    assert_true(replay_record(opened.replay, 3)->is_routine);
    assert_false(replay_record(opened.replay, 5)->is_routine);
    close_capture(&opened);
    buffer_free(&file);
}

/* A test has no shipped models beside it, so they stand in for the user's own. */
static int provide_models(void **state)
{
    (void)state;
    program_isolate();
    scratch_file("config/projcon/config.ini", BYTES(""));
    return symlink(TOP_SRCDIR "/data/models", scratch_path("config/projcon/models"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_state_is_that_of_the_record),
        cmocka_unit_test(a_long_capture_can_be_entered_anywhere),
    };
    return cmocka_run_group_tests(tests, provide_models, NULL);
}
