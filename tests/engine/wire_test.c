/* Faults on the wire, each on every protocol that it can touch. */
#include "engine/rig.h"

#include "output/link_advice.h"
#include "support/shipped.h"

struct sample {
    const struct model *model;
    const char *name;
    const char *request;
    const char *reply; /* without its terminator */
    const char *value;
    const char *corrupt;
    const char *impossible;
};

enum {
    SAMPLE_COUNT = 4
};

static struct sample sample(size_t index)
{
    const struct sample samples[SAMPLE_COUNT] = {
        {WL6700U, "brightness", "00QQ\r", "00QQ+12", "12", "00QQ+1\xB2\r", "00QQ+77\r"},
        {SANYO, "brightness", "CR BRIGHT\r", "000 061", "61",
         "000 0\xB6"
         "1\r",
         "000 064\r"},
        {TILDE, "brightness", "~qB\r", "61", "61",
         "\xB6"
         "1\r",
         "1.5\r"},
        {PJLINK, "lamp-hours", "%1LAMP ?\r", "%1LAMP=61 1", "61", "%1LAMP=6\xB1 1\r",
         "%1LAMP=100000 1\r"},
    };
    return samples[index];
}

/* Answers the sample's request with its reply between `before` and `after`. */
static struct rig *rig_answering(struct sample one, struct span before, struct span after)
{
    static struct buffer reply;
    struct rig *rig = rig_new(one.model, POWER_ON);
    buffer_clear(&reply);
    buffer_add(&reply, before);
    buffer_add_text(&reply, one.reply);
    buffer_add(&reply, after);
    rig_rule(rig, (struct rule){.request = one.request, .reply = buffer_span(&reply)});
    return rig;
}

static void carry_byte_by_byte(struct rig *rig, enum wire_side side, struct span bytes)
{
    for (size_t i = 0; side == WIRE_REPLY && i < bytes.size; i++)
        rig_put(rig, side, (struct span){bytes.data + i, 1}, (usec)(i + 1) * 40 * MILLISECOND);
    if (side == WIRE_REQUEST)
        rig_put(rig, side, bytes, RIG_LATENCY);
}

static void a_reply_in_pieces_is_one_frame(void **state)
{
    (void)state;
    const struct model *const *models = models_with_commands();
    /* Acme's time-out is shorter than its reply takes here. */
    for (size_t m = 0; models[m] != ACME; m++) {
        struct rig *rig = rig_new(models[m], POWER_ON);
        rig->carry = carry_byte_by_byte;
        assert_value(rig_get(rig, "lamp-hours"), rig_held(rig, "lamp-hours"));
        assert_int_equal(rig->state->tally.answers, rig->state->tally.requests);
        assert_int_equal(rig->state->tally.unasked + rig->state->tally.corrupt, 0);
    }
}

static void other_line_ends_and_strays_do_not_hide_the_value(void **state)
{
    (void)state;
    const struct span ends[] = {BYTES("\r\n"), BYTES("\n"), BYTES(" \r"), BYTES("\0\r"),
                                BYTES("\r\0")};
    for (size_t i = 0; i < SAMPLE_COUNT; i++) {
        for (size_t e = 0; e < COUNT_OF(ends); e++) {
            struct rig *rig = rig_answering(sample(i), BYTES("\0\xFF"), ends[e]);
            assert_value(rig_get(rig, sample(i).name), sample(i).value);
            assert_value(rig_get(rig, "power"), "on");
            assert_int_equal(rig_times_sent(rig, sample(i).request), 1);
            assert_contains(buffer_text(&rig->trace), "FF");
        }
    }
}

static void an_unasked_frame_is_not_the_reply(void **state)
{
    (void)state;
    for (size_t i = 0; i < SAMPLE_COUNT; i++) {
        struct rig *rig = rig_answering(sample(i), BYTES("00XY3\r"), BYTES("\r"));
        assert_value(rig_get(rig, sample(i).name), sample(i).value);
        assert_int_equal(rig_times_sent(rig, sample(i).request), 1);
        assert_contains(buffer_text(&rig->trace), "unasked");
    }
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    RULE(rig, "00S\r", "00SS1\r00vIv1\r00S+10\r", .times = 0);
    assert_value(rig_get(rig, "tint"), "10");
    assert_string_equal(rig_shown(rig, "input"), "(unknown)");
}

static void a_late_reply_is_never_another_controls_value(void **state)
{
    (void)state;
    for (usec delay = SECOND; delay < 9 * SECOND; delay += 130 * MILLISECOND) {
        struct rig *rig = rig_new(TILDE, POWER_ON);
        rig_meddle(rig, "~sB61\r~sC47\r");
        RULE(rig, "~qB\r", "61\r", .delay = delay);
        rig_get(rig, "brightness");
        const struct order_result *result = rig_get(rig, "contrast");
        assert_true(!result->has_value || value_is(&result->value, "47"));

        rig = rig_new(SANYO, POWER_ON);
        rig_meddle(rig, "CF CONT 047\r");
        RULE(rig, "CR BRIGHT\r", "000 061\r", .delay = delay);
        rig_get(rig, "brightness");
        result = rig_get(rig, "contrast");
        assert_true(!result->has_value || value_is(&result->value, "47"));
    }
}

static void a_late_reply_to_raw_bytes_is_told_from_the_true_one(void **state)
{
    (void)state;
    struct rig *rig = rig_new(TILDE, POWER_ON);
    RULE(rig, "~qB\r", "", .times = 0);
    RULE(rig, "~qC\r", "61\r47\r", .times = 0);
    assert_outcome(rig_send(rig, BYTES("~qB\r")), OUTCOME_NO_ANSWER, "");
    assert_outcome(rig_send(rig, BYTES("~qC\r")), OUTCOME_SENT, "");
    assert_string_equal(rig_shown(rig, "contrast"), "47");
    assert_lacks(buffer_text(&rig->trace), "contrast 61");
    assert_contains(buffer_text(&rig->trace), "late reply to 'get brightness'");
}

static void replies_that_look_alike_are_not_mixed_up(void **state)
{
    (void)state;
    struct rig *rig = rig_new(SANYO, POWER_STANDBY);
    RULE(rig, "CR4\r", "00\r", .delay = 1500 * MILLISECOND);
    engine_set_polling(rig->engine, true);
    rig_get(rig, "orientation");
    rig_run(rig, 10 * SECOND);
    assert_lacks(buffer_text(&rig->trace), "power on");

    rig = rig_new(TILDE, POWER_ON);
    RULE(rig, "~qU\r", "Off\r", .delay = 1500 * MILLISECOND);
    engine_set_polling(rig->engine, true);
    rig_get(rig, "mute");
    rig_run(rig, 10 * SECOND);
    assert_lacks(buffer_text(&rig->trace), "power standby");
    assert_string_equal(rig_shown(rig, "power"), "on");
}

static void a_reply_meant_for_an_earlier_program_is_not_used(void **state)
{
    (void)state;
    struct rig *rig = rig_new(TILDE, POWER_ON);
    rig_meddle(rig, "~sC47\r");
    rig_put(rig, WIRE_REPLY, BYTES("61\r"), 5 * MILLISECOND);
    assert_value(rig_get(rig, "contrast"), "47");
}

static void a_late_echo_does_not_confirm_a_write(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    RULE(rig, "00QQ+12\r", "00QQ+12\r", .delay = 1500 * MILLISECOND);
    assert_false(outcome_is_success(rig_set(rig, "brightness", "12")->outcome));
}

static void an_adapters_echo_is_not_the_reply(void **state)
{
    (void)state;
    for (size_t i = 0; i < SAMPLE_COUNT; i++) {
        struct rig *rig = rig_answering(sample(i), BYTES(""), BYTES("\r"));
        const char *input = sample(i).model == PJLINK ? "video1" : "video";
        rig->echoes = true;
        assert_value(rig_get(rig, sample(i).name), sample(i).value);
        assert_value(rig_set(rig, "input", input), input);
        assert_int_equal(rig->state->tally.warnings, 0);
        projector_set_faults(rig->projector, (struct faults){.has[FAULT_IGNORE_WRITES] = true});
        assert_outcome(rig_set(rig, "freeze", "on"), OUTCOME_NOT_APPLIED, "it reads off");
    }
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    rig->echoes = true;
    RULE(rig, "00r54\r", "", .times = 0);
    assert_outcome(rig_set(rig, "menu", NULL), OUTCOME_NO_ANSWER, "");
}

static void a_corrupt_or_impossible_value_is_flagged_and_not_shown(void **state)
{
    (void)state;
    for (size_t i = 0; i < 2 * (size_t)SAMPLE_COUNT; i++) {
        struct sample one = sample(i / 2);
        struct rule rule = {.request = one.request,
                            .reply = span_of(i % 2 ? one.corrupt : one.impossible)};
        struct rig *rig = rig_new(one.model, POWER_ON);
        rig_rule(rig, rule);
        assert_outcome(rig_get(rig, one.name), i % 2 ? OUTCOME_NO_ANSWER : OUTCOME_NO_VALUE,
                       i % 2 ? "corrupt" : "");
        assert_string_equal(rig_shown(rig, one.name), "(unknown)");
        assert_contains(buffer_text(&rig->trace), i % 2 ? "malformed" : "unexpected (");

        rig = rig_new(one.model, POWER_ON);
        rule.times = 1;
        rig_rule(rig, rule);
        assert_value(rig_get(rig, one.name), rig_held(rig, one.name));
    }
}

static void a_frame_without_its_end_is_shown_but_not_used(void **state)
{
    (void)state;
    for (size_t i = 0; i < SAMPLE_COUNT; i++) {
        struct rig *rig = rig_answering(sample(i), BYTES(""), BYTES(""));
        assert_outcome(rig_get(rig, sample(i).name), OUTCOME_NO_ANSWER, "");
        assert_contains(buffer_text(&rig->trace), sample(i).reply);
        rig_put(rig, WIRE_REPLY, BYTES("\x02LM\xE1"), 0);
        rig_run(rig, 150 * MILLISECOND);
        assert_contains(buffer_text(&rig->trace), "\\x02LM\\xE1");
    }
}

static void the_tail_of_a_cut_frame_is_not_a_value(void **state)
{
    (void)state;
    struct rig *rig = rig_new(TILDE, POWER_ON);
    assert_value(rig_get(rig, "power"), "on");
    rig_put(rig, WIRE_REPLY, BYTES("6"), 0);
    rig_run(rig, SECOND);
    rig_put(rig, WIRE_REPLY, BYTES("1\r"), 5 * MILLISECOND);
    assert_value(rig_get(rig, "contrast"), "50");
}

static void endless_noise_holds_no_request_back(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    rig->is_silent = true;
    engine_set_polling(rig->engine, true);
    for (int i = 0; i < 1000; i++) {
        rig_put(rig, WIRE_REPLY, BYTES("\xE1\x02LM\x80\xFE"), 0);
        rig_run(rig, 10 * MILLISECOND);
    }
    assert_in_range(rig->state->tally.requests, 4, 10);
    assert_int_equal(rig->state->health, HEALTH_GARBAGE);
}

static void terminal_escapes_stay_text(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    RULE(rig, "00vMDL\r", "00vMDL\x1B[2J\r", .times = 0);
    assert_false(rig_get(rig, "model-name")->has_value);
    assert_contains(buffer_text(&rig->trace), "00vMDL\\x1B[2J\\r");
    assert_lacks(buffer_text(&rig->trace), "\x1B");
}

static void a_lone_p_is_neither_a_value_nor_a_fault(void **state)
{
    (void)state;
    const struct span acks[] = {BYTES("P"), BYTES("P\r")};
    for (size_t i = 0; i < COUNT_OF(acks); i++) {
        struct rig *rig = rig_new(TILDE, POWER_ON);
        rig_rule(rig,
                 (struct rule){.request = "~sA0\r", .reply = acks[i], .reaches_projector = true});
        RULE(rig, "~qA\r", "PFill\r", .times = 0);
        RULE(rig, "~qS\r", "PNoSignal\r", .times = 0);
        assert_value(rig_set(rig, "aspect", "fill"), "fill");
        assert_contains(rig_get(rig, "input")->value.text, "NoSignal");
        assert_int_equal(rig->state->tally.warnings, 0);
    }
}

static void a_p_is_taken_off_free_text_only_where_the_unit_pads_its_values(void **state)
{
    (void)state;
    struct rig *rig = rig_new(TILDE, POWER_ON);
    RULE(rig, "~qV\r", "P1.02\r", .times = 0);
    assert_value(rig_get(rig, "firmware"), "P1.02");
    RULE(rig, "~qP\r", "POn\r", .times = 0);
    assert_value(rig_get(rig, "firmware"), "1.02");
}

static void a_second_answer_that_differs_withdraws_the_first(void **state)
{
    (void)state;
    struct rig *rig = rig_new(TILDE, POWER_ON);
    RULE(rig, "~qB\r", "61\r61\r", .times = 0);
    RULE(rig, "~qC\r", "61\r47\r", .times = 1);
    assert_value(rig_get(rig, "brightness"), "61");
    assert_value(rig_get(rig, "contrast"), "50");
}

static void silence_ends_a_read_soon_and_with_advice(void **state)
{
    (void)state;
    for (size_t i = 0; i < SAMPLE_COUNT; i++) {
        struct rig *rig = rig_new(sample(i).model, POWER_ON);
        struct buffer advice = {0};
        usec began_at = rig->now;
        rig->is_silent = true;
        assert_outcome(rig_get(rig, sample(i).name), OUTCOME_NO_ANSWER, "silent");
        assert_true(rig->now - began_at < (sample(i).model == SANYO ? 5500 : 4500) * MILLISECOND);
        link_advice(&advice, rig->state, "\n");
        assert_contains(buffer_text(&advice), sample(i).model == PJLINK ? "PJLink" : "crossover");
        buffer_free(&advice);
    }
}

static void carry_garbage(struct rig *rig, enum wire_side side, struct span bytes)
{
    (void)side;
    (void)bytes;
    rig_put(rig, WIRE_REPLY, BYTES("\xF8\x80\xFE\x06\x98"), RIG_LATENCY);
}

static void garbage_points_to_the_baud_rate(void **state)
{
    (void)state;
    for (size_t i = 0; i < SAMPLE_COUNT; i++) {
        struct rig *rig = rig_new(sample(i).model, POWER_ON);
        rig->carry = carry_garbage;
        assert_outcome(rig_get(rig, sample(i).name), OUTCOME_NO_ANSWER, "wrong baud rate");
        assert_outcome(rig_get(rig, "power"), OUTCOME_NO_ANSWER, "wrong baud rate");
    }
}

static void loopback_is_never_a_success(void **state)
{
    (void)state;
    for (size_t i = 0; i < SAMPLE_COUNT; i++) {
        struct rig *rig = rig_new(sample(i).model, POWER_ON);
        rig->is_silent = rig->echoes = true;
        assert_outcome(rig_set(rig, "power", "on"), OUTCOME_NO_ANSWER, "loopback");
        assert_outcome(rig_get(rig, sample(i).name), OUTCOME_NO_ANSWER, "loopback");
    }
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    rig->is_silent = rig->echoes = true;
    assert_outcome(rig_set(rig, "menu", NULL), OUTCOME_NO_ANSWER, "loopback");
    assert_outcome(rig_send(rig, BYTES("00r54\r")), OUTCOME_NO_ANSWER, "loopback");
}

static void a_loopback_plug_put_in_later_is_noticed(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    engine_set_polling(rig->engine, true);
    rig_run(rig, 2 * SECOND);
    rig->is_silent = rig->echoes = true;
    assert_false(outcome_is_success(rig_set(rig, "volume", "3")->outcome));
    rig_run(rig, 5 * SECOND);
    assert_int_equal(rig->state->health, HEALTH_LOOPBACK);
    rig->is_silent = rig->echoes = false;
    rig_run(rig, 5 * SECOND);
    assert_value(rig_set(rig, "volume", "3"), "3");
}

static void a_request_may_open_with_the_terminator(void **state)
{
    (void)state;
    const struct model *model = test_model(TOP_SRCDIR "/tests/model/starred.ini");
    struct rig *rig = rig_new(model, POWER_ON);
    assert_value(rig_set(rig, "input", "hdmi"), "hdmi");
    assert_string_equal(buffer_text(&rig->wire), "\r*pow=?#\r\r*sour=hdmi#\r\r*sour=?#\r");
    assert_int_equal(rig->state->tally.warnings + rig->state->tally.unasked, 0);

    rig = rig_new_read_only(model);
    RULE(rig, "\r*sour=?#\r", ">*sour=?#\r\r\n*SOUR=HDMI#\r\n", .times = 0);
    assert_outcome(rig_send(rig, BYTES("\r*sour=?#\r")), OUTCOME_SENT, "");
    assert_string_equal(rig_shown(rig, "input"), "hdmi");
}

static void a_peer_that_hangs_up_each_time_gets_back_in_step(void **state)
{
    (void)state;
    for (size_t i = 0; i < SAMPLE_COUNT; i++) {
        struct rig *rig = rig_new(sample(i).model, POWER_ON);
        rig->hangs_up = true;
        RULE(rig, sample(i).request, "", .times = 0);
        assert_outcome(rig_get(rig, sample(i).name), OUTCOME_NO_ANSWER, "");
        assert_in_range(rig_times_sent(rig, sample(i).request), 2, 4);
        assert_value(rig_get(rig, "input"), rig_held(rig, "input"));
    }
}

static void the_start_of_a_reply_is_no_bare_echo(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    RULE(rig, "00QQ+12\r", "00QQ+12", .times = 1, .reaches_projector = true);
    assert_value(rig_set(rig, "brightness", "12"), "12");
    RULE(rig, "00QQ\r", "00QQ", .times = 1);
    assert_value(rig_get(rig, "brightness"), "12");
}

static void a_reply_behind_a_new_echo_is_still_expected(void **state)
{
    (void)state;
    struct rig *rig = rig_new(WL6700U, POWER_ON);
    const struct command *read = test_control(WL6700U, "brightness")->reads.items[0].command;
    assert_value(rig_get(rig, "power"), "on");
    RULE(rig, "00QQ\r", "00QQ\r", .times = 0);
    rig_send(rig, BYTES("00QQ\r"));
    usec first_sent_at = tracker_exchange(rig->tracker)->sent_at;
    rig_send(rig, BYTES("00QQ\r"));
    rig_run(rig, 5 * SECOND);
    const struct unanswered *unanswered = tracker_unanswered(rig->tracker);
    assert_ptr_equal(unanswered->requests[0].command, read);
    assert_int_equal(unanswered->requests[0].sent_at, first_sent_at);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_reply_in_pieces_is_one_frame),
        cmocka_unit_test(other_line_ends_and_strays_do_not_hide_the_value),
        cmocka_unit_test(an_unasked_frame_is_not_the_reply),
        cmocka_unit_test(a_late_reply_is_never_another_controls_value),
        cmocka_unit_test(a_late_reply_to_raw_bytes_is_told_from_the_true_one),
        cmocka_unit_test(replies_that_look_alike_are_not_mixed_up),
        cmocka_unit_test(a_reply_meant_for_an_earlier_program_is_not_used),
        cmocka_unit_test(a_late_echo_does_not_confirm_a_write),
        cmocka_unit_test(an_adapters_echo_is_not_the_reply),
        cmocka_unit_test(a_corrupt_or_impossible_value_is_flagged_and_not_shown),
        cmocka_unit_test(a_frame_without_its_end_is_shown_but_not_used),
        cmocka_unit_test(the_tail_of_a_cut_frame_is_not_a_value),
        cmocka_unit_test(endless_noise_holds_no_request_back),
        cmocka_unit_test(terminal_escapes_stay_text),
        cmocka_unit_test(a_lone_p_is_neither_a_value_nor_a_fault),
        cmocka_unit_test(a_p_is_taken_off_free_text_only_where_the_unit_pads_its_values),
        cmocka_unit_test(a_second_answer_that_differs_withdraws_the_first),
        cmocka_unit_test(silence_ends_a_read_soon_and_with_advice),
        cmocka_unit_test(garbage_points_to_the_baud_rate),
        cmocka_unit_test(loopback_is_never_a_success),
        cmocka_unit_test(a_loopback_plug_put_in_later_is_noticed),
        cmocka_unit_test(a_request_may_open_with_the_terminator),
        cmocka_unit_test(a_peer_that_hangs_up_each_time_gets_back_in_step),
        cmocka_unit_test(the_start_of_a_reply_is_no_bare_echo),
        cmocka_unit_test(a_reply_behind_a_new_echo_is_still_expected),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
