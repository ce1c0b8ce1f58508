/* Who gets the line: orders, polls, the gate, and links that come and go. */
#include "engine/rig.h"

#include "model/raw_risk.h"
#include "output/status_text.h"
#include "support/shipped.h"

static struct rig *rig_polling(const struct model *model, enum power start)
{
    struct rig *rig = rig_new(model, start);
    engine_set_polling(rig->engine, true);
    rig_run(rig, 5 * SECOND);
    return rig;
}

static void watch_all(struct rig *rig)
{
    for (size_t i = 0; i < rig->model->control_count; i++) {
        const struct control *control = &rig->model->controls[i];
        if (control->is_saved)
            engine_watch(rig->engine, &control, 1);
    }
}

static void the_poller_only_reads_and_keeps_the_gaps(void **state)
{
    (void)state;
    const struct model *const *models = models_with_commands();
    for (size_t m = 0; models[m]; m++) {
        struct rig *rig = rig_polling(models[m], POWER_ON);
        watch_all(rig);
        rig_run(rig, 60 * SECOND);
        assert_true(raw_risk_only_reads(models[m], buffer_span(&rig->wire)));
        assert_int_equal(rig->state->tally.warnings, 0);
        assert_string_equal(rig_shown(rig, "power"), "on");
        assert_string_equal(rig_shown(rig, "lamp-hours"), rig_held(rig, "lamp-hours"));
        assert_lacks(buffer_text(&rig->trace), "get power");
    }
    assert_int_equal(rig_polling(RAW, POWER_ON)->wire.size, 0);
}

static void a_change_shows_within_two_seconds_even_under_a_held_key(void **state)
{
    (void)state;
    const struct {
        const struct model *model;
        const char *change, *input, *key;
    } cases[] = {{WL6700U, "00_v1\r", "video", "down"},
                 {SANYO, "C07\r", "video", "down"},
                 {TILDE, "~SV\r", "video", "down"},
                 {PJLINK, "%1INPT 21\r", "video1", NULL}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        for (int presses_before = 0; presses_before < 100; presses_before += 7) {
            struct rig *rig = rig_polling(cases[i].model, POWER_ON);
            watch_all(rig);
            for (int press = -presses_before; press < 80; press++) {
                if (press == 0)
                    rig_meddle(rig, cases[i].change);
                if (cases[i].key)
                    rig_submit(rig, rig_order(rig, cases[i].key, NULL));
                rig_run(rig, 25 * MILLISECOND);
            }
            assert_string_equal(rig_shown(rig, "input"), cases[i].input);
            assert_contains(buffer_text(&rig->trace), "input video");
        }
    }
}

static void each_error_shows_within_two_seconds(void **state)
{
    (void)state;
    const struct model *models[] = {WL6700U, SANYO, PJLINK};
    for (size_t m = 0; m < COUNT_OF(models); m++) {
        for (size_t i = 0; i < models[m]->error_bit_count; i++) {
            struct rig *rig = rig_polling(models[m], POWER_ON);
            assert_string_equal(rig_shown(rig, "errors"), "");
            projector_raise(rig->projector, &models[m]->error_bits[i], rig->now);
            rig_run(rig, 2 * SECOND);
            assert_string_equal(rig_shown(rig, "errors"), models[m]->error_bits[i].name);
        }
    }
}

static void a_stale_error_bit_is_never_shown_as_clear(void **state)
{
    (void)state;
    const struct error_bit *bits = WL6700U->error_bits;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    projector_raise(rig->projector, &bits[0], rig->now);
    assert_value(rig_get(rig, "errors"), "fan");
    assert_int_equal(panel_error_bit(rig->state, &bits[1]), TRUTH_NO);
    rig_link_event(rig, LINK_DOWN);
    assert_int_equal(panel_error_bit(rig->state, &bits[0]), TRUTH_YES);
    assert_int_equal(panel_error_bit(rig->state, &bits[1]), TRUTH_UNKNOWN);
}

static void reads_that_a_slow_model_ignores_do_not_keep_keys_off_the_line(void **state)
{
    (void)state;
    static const char *const ignored[] = {"CR VMUTE\r", "CR CONT\r",  "CR BRIGHT\r", "CR COLOR\r",
                                          "CR TINT\r",  "CR SHARP\r", "CR GAMMA\r"};
    struct rig *rig = rig_new(SANYO, POWER_ON);
    const struct control *blank = model_control(SANYO, "blank");
    for (size_t i = 0; i < COUNT_OF(ignored); i++)
        RULE(rig, ignored[i], "", .times = 0);
    engine_set_polling(rig->engine, true);
    engine_watch(rig->engine, &blank, 1);
    rig_run(rig, 30 * SECOND);
    for (int i = 0; i < 120; i++) {
        assert_outcome(rig_await(rig, rig_submit(rig, rig_order(rig, "down", NULL))), OUTCOME_SENT,
                       "");
        rig_run(rig, SECOND);
    }
}

static void an_order_goes_before_polls(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    engine_set_polling(rig->engine, true);
    watch_all(rig);
    rig_run(rig, 30 * MILLISECOND);
    rig_await(rig, rig_submit(rig, rig_order(rig, "menu", NULL)));
    assert_contains(buffer_text(&rig->wire), "00vST\r00vI\r00r54\r");
}

static void a_held_slider_leaves_no_backlog(void **state)
{
    (void)state;
    struct rig *rig = rig_polling(SANYO, POWER_ON);
    struct order order = rig_order(rig, "brightness", "0");
    uint64_t id = 0;
    for (int value = 0; value <= 63; value++) {
        value_from_number(&order.value, order.control, value);
        id = rig_submit(rig, order);
        rig_run(rig, 25 * MILLISECOND);
    }
    usec released_at = rig->now;
    assert_value(rig_await(rig, id), "63");
    assert_true(rig->now - released_at < 600 * MILLISECOND);
    assert_in_range(rig_times_sent(rig, "CF BRIGHT"), 6, 16);
    assert_outcome(&rig->results[id - 1], OUTCOME_REPLACED, "");
}

static void a_held_slider_of_a_triple_moves_while_it_is_held(void **state)
{
    (void)state;
    struct rig *rig = rig_polling(WL6700U, POWER_ON);
    struct order order = rig_order(rig, "contrast-green", "0");
    for (int value = 1; value <= 30; value++) {
        value_from_number(&order.value, order.control, value);
        rig_submit(rig, order);
        rig_run(rig, 15 * MILLISECOND);
    }
    assert_true(rig_times_sent(rig, "00P+00+") >= 6);
    assert_value(rig_await(rig, rig->last_id), "30");
}

static void keys_keep_their_order_and_none_is_merged(void **state)
{
    (void)state;
    struct rig *rig = rig_new(SANYO, POWER_ON);
    const char *keys[] = {"menu", "down", "down", "right", "down", "enter"};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        rig_submit(rig, rig_order(rig, keys[i], NULL));
    assert_outcome(rig_await(rig, rig->last_id), OUTCOME_SENT, "");
    assert_string_equal(buffer_text(&rig->wire), "CR0\rC1C\rC3D\rC3D\rC3A\rC3D\rC3F\r");
}

static void keys_after_a_lost_one_are_not_sent(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    RULE(rig, "00r2b\r", "", .times = 1);
    rig_submit(rig, rig_order(rig, "down", NULL));
    assert_outcome(rig_await(rig, rig_submit(rig, rig_order(rig, "enter", NULL))), OUTCOME_NOT_SENT,
                   "the key before it");
    assert_int_equal(rig_times_sent(rig, "00r10"), 0);
}

static void visible_rows_are_read_first(void **state)
{
    (void)state;
    struct rig *rig = rig_polling(WL6700U, POWER_ON);
    const struct control *visible[] = {test_control(WL6700U, "lamp-mode"),
                                       test_control(WL6700U, "hold")};
    engine_watch(rig->engine, visible, COUNT_OF(visible));
    rig_run(rig, 110 * MILLISECOND);
    assert_string_equal(rig_shown(rig, "lamp-mode"), "standard");
    assert_string_equal(rig_shown(rig, "hold"), "off");
    assert_string_equal(rig_shown(rig, "language"), "(unknown)");
    rig_run(rig, 30 * SECOND);
    assert_string_equal(rig_shown(rig, "language"), "english");
    assert_int_equal(rig_times_sent(rig, "00LG\r"), 1);
}

static void a_raw_write_updates_the_panels(void **state)
{
    (void)state;
    struct rig *rig = rig_polling(WL6700U, POWER_ON);
    watch_all(rig);
    rig_run(rig, 5 * SECOND);
    rig_send(rig, BYTES("00QQ+12\r"));
    assert_string_equal(rig_shown(rig, "brightness"), "(unknown)");
    rig_run(rig, 200 * MILLISECOND);
    assert_string_equal(rig_shown(rig, "brightness"), "12");
}

static void pausing_leaves_the_line_silent_and_the_values_stale(void **state)
{
    (void)state;
    struct rig *rig = rig_polling(WL6700U, POWER_ON);
    engine_set_polling(rig->engine, false);
    rig_run(rig, 50 * MILLISECOND);
    size_t sent = rig->wire.size;
    rig_run(rig, 60 * SECOND);
    assert_int_equal(rig->wire.size, sent);
    assert_true(panel_power(rig->state, rig->now).is_stale);
}

static void a_refused_query_rests_until_the_input_changes(void **state)
{
    (void)state;
    const struct span refusals[] = {BYTES("00vSM:N\r"), BYTES("00vSM\r")};
    for (size_t i = 0; i < COUNT_OF(refusals); i++) {
        struct rig *rig = rig_new(WL6700U, POWER_ON);
        rig_rule(rig, (struct rule){.request = "00vSM\r", .reply = refusals[i]});
        engine_set_polling(rig->engine, true);
        rig_run(rig, 120 * SECOND);
        assert_int_equal(rig_times_sent(rig, "00vSM\r"), 3);
        rig_meddle(rig, "00_d1\r");
        rig_run(rig, 120 * SECOND);
        assert_int_equal(rig_times_sent(rig, "00vSM\r"), 6);
    }
}

static void a_query_that_gets_silence_does_not_hog_the_line(void **state)
{
    (void)state;
    struct rig *rig = rig_new(SANYO, POWER_ON);
    RULE(rig, "CR LAMPREPL\r", "", .times = 0);
    engine_set_polling(rig->engine, true);
    rig_run(rig, 60 * SECOND);
    assert_in_range(rig_times_sent(rig, "CR LAMPREPL\r"), 2, 4);
    assert_int_equal(rig->state->health, HEALTH_OK);
}

static void a_unit_that_answers_only_its_state_is_not_a_dead_line(void **state)
{
    (void)state;
    struct rig *rig = rig_polling(WL6700U, POWER_LOCKED);
    assert_int_equal(rig->state->tally.timeouts, 0);
    assert_contains(panel_control(rig->state, WL6700U->errors, rig->now).text, "password");
    watch_all(rig);
    for (int i = 0; i < 600; i++) {
        if (i % 100 == 0)
            rig_submit(rig, rig_order(rig, "brightness", "1"));
        rig_run(rig, 100 * MILLISECOND);
        assert_int_equal(rig->state->health, HEALTH_OK);
        assert_string_equal(rig_shown(rig, "power"), "locked");
    }
}

static void values_go_stale_on_a_dead_line_and_recover_by_themselves(void **state)
{
    (void)state;
    const struct model *models[] = {WL6700U, SANYO, TILDE, PJLINK, ACME};
    for (size_t m = 0; m < COUNT_OF(models); m++) {
        struct rig *rig = rig_polling(models[m], POWER_ON);
        rig->is_silent = true;
        rig_run(rig, 7 * SECOND + models[m]->timing.signal_change);
        assert_int_equal(rig->state->health, HEALTH_SILENT);
        assert_true(
            panel_control(rig->state, test_control(models[m], "lamp-hours"), rig->now).is_stale);
        rig_run(rig, 300 * SECOND);
        rig->is_silent = false;
        rig_run(rig, (models[m] == SANYO ? 8 : 4) * SECOND);
        assert_string_equal(rig_shown(rig, "input"), rig_held(rig, "input"));
        assert_string_equal(rig_shown(rig, "lamp-hours"), rig_held(rig, "lamp-hours"));
    }
}

static void orders_queued_when_the_link_drops_are_not_sent_later(void **state)
{
    (void)state;
    struct rig *rig = rig_polling(WL6700U, POWER_ON);
    RULE(rig, "00QQ+12\r", "", .times = 0);
    uint64_t first = rig_submit(rig, rig_order(rig, "brightness", "12"));
    uint64_t second = rig_submit(rig, rig_order(rig, "power", "off"));
    rig_run(rig, 100 * MILLISECOND);
    rig_link_event(rig, LINK_DOWN);
    assert_outcome(rig_await(rig, first), OUTCOME_NO_ANSWER, "unplugged");
    assert_outcome(rig_await(rig, second), OUTCOME_NOT_SENT, "unplugged");
    assert_outcome(rig_set(rig, "menu", NULL), OUTCOME_NOT_SENT, "unplugged");
    buffer_clear(&rig->wire);
    rig_link_event(rig, LINK_UP);
    rig_run(rig, 30 * SECOND);
    assert_true(raw_risk_only_reads(rig->model, buffer_span(&rig->wire)));
    assert_string_equal(rig_shown(rig, "power"), "on");
}

static void a_normal_close_is_no_error(void **state)
{
    (void)state;
    struct rig *rig = rig_polling(PJLINK, POWER_ON);
    RULE(rig, "%1AVMT 31\r", "", .times = 1);
    uint64_t id = rig_submit(rig, rig_order(rig, "av-mute", "on"));
    rig_run(rig, 200 * MILLISECOND);
    rig_link_event(rig, LINK_CLOSED);
    rig_run(rig, 20 * MILLISECOND);
    assert_string_equal(rig_shown(rig, "power"), "on");
    rig_link_event(rig, LINK_UP);
    assert_value(rig_await(rig, id), "on");
    assert_int_equal(rig->state->tally.warnings, 0);
}

static void a_cancelled_order_is_not_sent_later(void **state)
{
    (void)state;
    struct rig *rig = rig_new(SANYO, POWER_WARMING);
    struct order order = rig_order(rig, "input", "hdmi");
    order.waits_for_warm_up = true;
    uint64_t id = rig_submit(rig, order);
    rig_run(rig, 5 * SECOND);
    engine_cancel(rig->engine, id);
    assert_outcome(rig_await(rig, id), OUTCOME_NOT_SENT, "cancelled");
    rig_run(rig, 60 * SECOND);
    assert_int_equal(rig_times_sent(rig, "C04"), 0);
}

static void a_dangerous_frame_needs_agreement_however_it_is_reached(void **state)
{
    (void)state;
    struct rig *rig = rig_new(TILDE, POWER_ON);
    assert_outcome(rig_set(rig, "reset-lamp-hours", NULL), OUTCOME_NEEDS_AGREEMENT, "");
    const struct span frames[] = {BYTES("~RL\r"), BYTES("~RL"), BYTES("~qP\r~RL\r"),
                                  BYTES("\0~RL\n")};
    for (size_t i = 0; i < COUNT_OF(frames); i++) {
        const struct order_result *result = rig_send(rig, frames[i]);
        assert_outcome(result, OUTCOME_NEEDS_AGREEMENT, "");
        assert_string_equal(result->control->name, "reset-lamp-hours");
    }
    assert_int_equal(rig->wire.size, 0);
    rig_submit(rig, order_raw(BYTES("~R")));
    assert_outcome(rig_send(rig, BYTES("L\r")), OUTCOME_NEEDS_AGREEMENT, "");
    assert_string_equal(rig_held(rig, "lamp-hours"), "2000");
    assert_outcome(rig_send(rig, BYTES("\r~rL\r~PF\r")), OUTCOME_SENT, "");
}

static void an_unfinished_raw_line_is_not_completed_into_a_write(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    rig_send(rig, BYTES("00QQ+"));
    assert_value(rig_get(rig, "brightness"), "0");
}

static void read_only_lets_known_reads_alone_through(void **state)
{
    (void)state;
    struct rig *rig = rig_new_read_only(WL6700U);
    assert_outcome(rig_set(rig, "menu", NULL), OUTCOME_FORBIDDEN, "read-only");
    const struct span frames[] = {BYTES("00!\r"), BYTES("00vP\r00!\r"), BYTES("00XYZ\r"),
                                  BYTES("00QQ")};
    for (size_t i = 0; i < COUNT_OF(frames); i++)
        assert_outcome(rig_send(rig, frames[i]), OUTCOME_FORBIDDEN, "read-only");
    assert_outcome(rig_send(rig, BYTES("00vP\r")), OUTCOME_SENT, "");
    assert_string_equal(buffer_text(&rig->wire), "00vP\r");
}

static void a_read_that_was_announced_goes_out_ahead_and_only_once(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    struct order order = order_read(WL6700U->power);
    order.fresh_since = rig->now;
    order.read_next = test_control(WL6700U, "tint");
    rig_await(rig, rig_submit(rig, order));
    assert_string_equal(buffer_text(&rig->wire), "00vST\r00S\r");
    order.control = order.read_next;
    order.read_next = NULL;
    assert_value(rig_await(rig, rig_submit(rig, order)), "0");
    assert_string_equal(buffer_text(&rig->wire), "00vST\r00S\r");
}

static void controls_that_share_a_request_cost_one_exchange(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    const char *names[] = {"contrast-red", "contrast-green", "contrast-blue"};
    usec began_at = rig->now;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        struct order order = order_read(test_control(WL6700U, names[i]));
        order.fresh_since = began_at;
        order.is_routine = true;
        assert_value(rig_await(rig, rig_submit(rig, order)), "0");
    }
    assert_string_equal(buffer_text(&rig->wire), "00P\r");
    assert_lacks(buffer_text(&rig->trace), "00P");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_poller_only_reads_and_keeps_the_gaps),
        cmocka_unit_test(a_change_shows_within_two_seconds_even_under_a_held_key),
        cmocka_unit_test(each_error_shows_within_two_seconds),
        cmocka_unit_test(a_stale_error_bit_is_never_shown_as_clear),
        cmocka_unit_test(reads_that_a_slow_model_ignores_do_not_keep_keys_off_the_line),
        cmocka_unit_test(an_order_goes_before_polls),
        cmocka_unit_test(a_held_slider_leaves_no_backlog),
        cmocka_unit_test(a_held_slider_of_a_triple_moves_while_it_is_held),
        cmocka_unit_test(keys_keep_their_order_and_none_is_merged),
        cmocka_unit_test(keys_after_a_lost_one_are_not_sent),
        cmocka_unit_test(visible_rows_are_read_first),
        cmocka_unit_test(a_raw_write_updates_the_panels),
        cmocka_unit_test(pausing_leaves_the_line_silent_and_the_values_stale),
        cmocka_unit_test(a_refused_query_rests_until_the_input_changes),
        cmocka_unit_test(a_query_that_gets_silence_does_not_hog_the_line),
        cmocka_unit_test(a_unit_that_answers_only_its_state_is_not_a_dead_line),
        cmocka_unit_test(values_go_stale_on_a_dead_line_and_recover_by_themselves),
        cmocka_unit_test(orders_queued_when_the_link_drops_are_not_sent_later),
        cmocka_unit_test(a_normal_close_is_no_error),
        cmocka_unit_test(a_cancelled_order_is_not_sent_later),
        cmocka_unit_test(a_dangerous_frame_needs_agreement_however_it_is_reached),
        cmocka_unit_test(an_unfinished_raw_line_is_not_completed_into_a_write),
        cmocka_unit_test(read_only_lets_known_reads_alone_through),
        cmocka_unit_test(a_read_that_was_announced_goes_out_ahead_and_only_once),
        cmocka_unit_test(controls_that_share_a_request_cost_one_exchange),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
