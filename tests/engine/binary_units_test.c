/* The engine's care for the habits of binary units, on the virtual clock. */
#include "engine/rig.h"

#include "model/request.h"

static void preset(struct rig *rig, const char *name, const char *value)
{
    struct error error;
    if (!projector_preset(rig->projector, test_control(rig->model, name), value, &error))
        fail_msg("%s", error.message);
}

/* The one change that the link makes, to the reply to one request. */
static struct change {
    const struct command *read;
    bool is_asked;
    size_t at;
    uint8_t flipped_bits;
    size_t reply_size;
} change;

static void carry_with_change(struct rig *rig, enum wire_side side, struct span bytes)
{
    struct frame frame;
    frame_set(&frame, bytes);
    if (side == WIRE_REQUEST) {
        change.is_asked = request_decode(rig->model, bytes, NULL) == change.read;
    } else if (change.is_asked && change.reply_size == 0) {
        change.reply_size = frame.size;
        frame.data[change.at] ^= change.flipped_bits;
    }
    rig_put(rig, side, frame_span(&frame), RIG_LATENCY);
}

static void check_shows_only_the_truth(struct rig *rig, const struct record *record)
{
    (void)record;
    for (size_t i = 0; i < change.read->answer_count; i++) {
        const struct control *control = change.read->answers[i].control;
        const struct value *shown = state_answer(rig->state, control);
        if (shown && !value_is(shown, rig_held(rig, control->name)))
            fail_msg("byte %zu ^ %02X made %s '%s'", change.at, change.flipped_bits, control->name,
                     shown->text);
    }
}

/* Each byte of a reply of each shape becomes each other byte, its length and its address too. */
static void no_changed_byte_of_an_nec_gives_a_wrong_value(void **state)
{
    (void)state;
    static const char *const names[] = {"input", "lamp-hours", "errors-1", "tint", "model-name"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const struct control *control = test_control(NEC, names[i]);
        struct rig *rig = rig_new(NEC, POWER_ON);
        rig->carry = carry_with_change;
        rig->on_record = check_shows_only_the_truth;
        rig->logging = LOG_NOTHING;
        for (size_t at = 0; at == 0 || at < change.reply_size; at++) {
            for (unsigned bits = 1; bits <= UINT8_MAX; bits++) {
                change = (struct change){control_first_read(control), false, at, (uint8_t)bits, 0};
                size_t requests = rig->state->tally.requests;
                assert_value(rig_get(rig, names[i]), rig_held(rig, names[i]));
                assert_true(rig->state->tally.requests > requests + 1);
                buffer_clear(&rig->wire);
                rig_run(rig, MILLISECOND);
            }
        }
    }
}

static void a_number_outside_the_unit_s_range_is_not_sent(void **state)
{
    (void)state;
    struct rig *rig = rig_new(NEC, POWER_ON);
    preset(rig, "volume-max", "100");
    preset(rig, "brightness-max", "40");
    assert_value(rig_set(rig, "volume", "100"), "100");
    assert_outcome(rig_set(rig, "brightness", "41"), OUTCOME_NOT_APPLIED,
                   "this unit takes 0 to 40");
    assert_int_equal(span_find(buffer_span(&rig->wire), BYTES("\xFF\x00\x29\x00"), false),
                     SPAN_NOT_FOUND);
}

#define LEVEL_FILE(keys)                                                               \
    scratch_file("level.ini", BYTES("[model]\nformat = 1\n[control level]\nget = L?\n" \
                                    "set = L{value}\nack = OK\n" keys))

static void a_text_model_takes_a_range_from_the_unit_too(void **state)
{
    (void)state;
    struct rig *rig =
        rig_new(test_model(LEVEL_FILE("reply = L={value}/{max}\nrange = 1 to 9\n")), POWER_ON);
    RULE(rig, "L?\r", "L=12/20\r", .times = 0);
    assert_value(rig_get(rig, "level"), "12");
    assert_outcome(rig_set(rig, "level", "21"), OUTCOME_NOT_APPLIED, "this unit takes 1 to 20");
    assert_int_equal(rig_times_sent(rig, "L21"), 0);
}

static void assert_rejected(const char *path, const char *message)
{
    struct error error;
    assert_null(catalog_open(path, &error));
    assert_contains(error.message, message);
}

static void mistakes_in_these_keys_are_named_with_their_line(void **state)
{
    (void)state;
    assert_rejected(LEVEL_FILE("reply = {value}\nchoices = A=1\nset-choices fallback = B=2\n"),
                    ":9: 'B' is not Name=code");
    assert_rejected(LEVEL_FILE("reply = {value}\nchoices = A=1\nchoices when size is 1 = A=2\n"),
                    ":9: ");
    assert_rejected(LEVEL_FILE("reply = {value}\nchoices = A=1\ndangerous-bytes = L\n"),
                    ":9: dangerous-bytes needs");
}

static void the_simulator_has_the_codes_of_its_series(void **state)
{
    (void)state;
    struct rig *rig = rig_new(NEC, POWER_ON);
    preset(rig, "series", "65301");
    assert_value(rig_set(rig, "input", "displayport"), "displayport");
    assert_contains(buffer_text(&rig->trace), "02 03 00 00 02 01 1B 23");
    assert_contains(buffer_text(&rig->trace), "set input displayport");
    assert_contains(buffer_text(&rig->trace), "04 00 02 06");
}

static void a_reset_in_two_parts_needs_agreement(void **state)
{
    (void)state;
    struct rig *rig = rig_new(VIEWSONIC, POWER_ON);
    rig_send(rig, BYTES("\x06\x14\x00\x04\x00\x34\x15"));
    assert_outcome(rig_send(rig, BYTES("\x01\x00\x62")), OUTCOME_NEEDS_AGREEMENT, "");

    /* One with a wrong checksum is not held against the requests that follow the next whole one. */
    struct order agreed = order_raw(BYTES("\x06\x14\x00\x04\x00\x34\x15\x01\x00\x00"));
    agreed.is_agreed = true;
    rig_await(rig, rig_submit(rig, agreed));
    assert_value(rig_get(rig, "power"), "on");
    assert_outcome(rig_send(rig, BYTES("\x07\x14\x00\x05\x00\x34\x00\x00\x11\x00\x5E")),
                   OUTCOME_SENT, "");
}

static void a_viewsonic_that_was_just_plugged_in_is_polled_for_its_power_alone(void **state)
{
    (void)state;
    struct rig *rig = rig_new(VIEWSONIC, POWER_ON);
    rig->is_silent = true;
    engine_set_polling(rig->engine, true);
    rig_run(rig, 20 * SECOND);
    rig->is_silent = false;
    rig_run(rig, 30 * SECOND);
    assert_string_equal(rig_shown(rig, "power"), "on");
    for (struct span rest = buffer_span(&rig->wire); rest.size > 0; rest = span_after(rest, 11))
        assert_ptr_equal(request_decode(VIEWSONIC, span_head(rest, 11), NULL), VIEWSONIC->probe);
    rig_run(rig, 30 * SECOND);
    assert_string_equal(rig_shown(rig, "lamp-hours"), "2140");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_changed_byte_of_an_nec_gives_a_wrong_value),
        cmocka_unit_test(a_number_outside_the_unit_s_range_is_not_sent),
        cmocka_unit_test(a_text_model_takes_a_range_from_the_unit_too),
        cmocka_unit_test(mistakes_in_these_keys_are_named_with_their_line),
        cmocka_unit_test(the_simulator_has_the_codes_of_its_series),
        cmocka_unit_test(a_reset_in_two_parts_needs_agreement),
        cmocka_unit_test(a_viewsonic_that_was_just_plugged_in_is_polled_for_its_power_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
