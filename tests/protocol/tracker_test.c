/* The tracker on traffic that is somebody else's, and the layout of its records. */
#include "model/models.h"

#include <string.h>

#include "output/status_text.h"
#include "output/trace_layout.h"
#include "output/trace_text.h"

static struct tracker *tracker;
static struct layout layout;
static struct buffer shown;

static void show(void *context, const struct record *record)
{
    (void)context;
    layout_print(&shown, &layout, record);
}

static void start(const struct model *model, size_t width)
{
    tracker_free(tracker);
    tracker = trace_tracker_new(model, show, NULL);
    layout = (struct layout){.width = width, .is_ascii = true, .is_relative = true};
    buffer_clear(&shown);
}

static void pass(long ms, enum wire_side side, const char *bytes)
{
    tracker_bytes(tracker, side, span_of(bytes), ms * MILLISECOND);
}

static const char *known(const char *name)
{
    const struct state *state = tracker_state(tracker);
    const struct value *value = state_value(state, test_control(state->model, name));
    return value ? value->text : "(unknown)";
}

static void long_frames_wrap_in_aligned_columns(void **state)
{
    (void)state;
    start(WL6700U, 78);
    pass(0, WIRE_REQUEST, "00P+10+00-05\r");
    pass(19, WIRE_REPLY, "00P+10+00-05\r");
    assert_string_equal(buffer_text(&shown),
                        "      +0.000 > 30 30 50 2B 31 30 2B 30  00P+10+0    set contrast-red 10,\n"
                        "               30 2D 30 35 0D           0-05\\r      contrast-green 0,\n"
                        "                                                    contrast-blue -5\n"
                        "      +0.019 < 30 30 50 2B 31 30 2B 30  00P+10+0    received, 19 ms\n"
                        "               30 2D 30 35 0D           0-05\\r\n");
}

static void a_round_trip_is_not_parted_from_its_unit(void **state)
{
    (void)state;
    start(WL6700U, 77);
    pass(0, WIRE_REQUEST, "00A\r");
    pass(11, WIRE_REPLY, "00A1\r");
    assert_contains(buffer_text(&shown), "color-temp standard,\n");
    assert_contains(buffer_text(&shown), " 11 ms\n");
}

static void no_row_is_wider_than_the_layout(void **state)
{
    (void)state;
    for (size_t width = 48; width <= 200; width++) {
        start(SANYO, width);
        pass(0, WIRE_REQUEST, "cf bright \xFF\xFE\x80\x81\x82\x83\x84 <CR> and on and on and on\r");
        tracker_tick(tracker, 10 * SECOND);
        for (const char *row = buffer_text(&shown); *row; row += strcspn(row, "\n") + 1)
            assert_true(strcspn(row, "\n") <= width);
    }
}

static void an_acknowledged_write_is_not_a_value(void **state)
{
    (void)state;
    start(WL6700U, 0);
    pass(0, WIRE_REQUEST, "00vI\r");
    pass(20, WIRE_REPLY, "00vIr1\r");
    pass(40, WIRE_REQUEST, "00_d1\r");
    pass(60, WIRE_REPLY, "00_d1\r");
    assert_string_equal(known("input"), "(unknown)");
    const struct state *known_state = tracker_state(tracker);
    struct cell input = panel_control(known_state, WL6700U->input, 60 * MILLISECOND);
    assert_string_equal(input.text, "Computer 1");
    assert_true(input.is_stale);
}

static void an_old_value_looks_stale(void **state)
{
    (void)state;
    start(SANYO, 0);
    pass(0, WIRE_REQUEST, "CR0\r");
    pass(20, WIRE_REPLY, "00\r");
    assert_false(panel_power(tracker_state(tracker), 2 * SECOND).is_stale);
    assert_true(panel_power(tracker_state(tracker), 60 * SECOND).is_stale);
}

static void a_lost_reply_does_not_shift_later_values_or_hide_them_for_ever(void **state)
{
    (void)state;
    start(TILDE, 0);
    pass(0, WIRE_REQUEST, "~qB\r");
    for (long ms = 2000; ms < 40000; ms += 4000) {
        pass(ms, WIRE_REQUEST, "~qC\r");
        pass(ms + 20, WIRE_REPLY, "47\r");
        pass(ms + 2000, WIRE_REQUEST, "~qB\r");
        pass(ms + 2020, WIRE_REPLY, "61\r");
    }
    assert_lacks(buffer_text(&shown), "brightness 47");
    assert_lacks(buffer_text(&shown), "contrast 61");
    assert_string_equal(known("brightness"), "61");
    assert_string_equal(known("contrast"), "47");
}

static void a_password_stays_masked_when_cut_mistyped_or_garbled(void **state)
{
    (void)state;
    start(WL6700U, 0);
    pass(0, WIRE_REQUEST, "00PAS");
    pass(5000, WIRE_REQUEST, "S1234\r");
    pass(10000, WIRE_REQUEST, "pass1234\r");
    pass(15000, WIRE_REQUEST, "00PASS1234\r");
    pass(15020, WIRE_REPLY, "00P\xC1SS1234\r");
    pass(20000, WIRE_REPLY, "00PASS12341\r");
    assert_contains(buffer_text(&shown), "S****");
    assert_lacks(buffer_text(&shown), "234");
    assert_lacks(buffer_text(&shown), "32 33 34");
}

static void a_wrong_line_end_is_named_however_soon_the_next_request_comes(void **state)
{
    (void)state;
    for (long gap = 0; gap <= 500; gap += 50) {
        start(WL6700U, 0);
        pass(0, WIRE_REQUEST, "00!\n");
        pass(gap, WIRE_REQUEST, "00vP\r");
        assert_contains(buffer_text(&shown), "wrong terminator: ends in LF, needs CR");
    }
}

static void a_clone_goes_its_own_way(void **state)
{
    (void)state;
    start(TILDE, 0);
    pass(0, WIRE_REQUEST, "~qP\r");
    struct tracker *clone = tracker_clone(tracker);
    pass(20, WIRE_REPLY, "On\r");
    struct record reply = record_event(RECORD_RECEIVED, 20 * MILLISECOND, "", "");
    reply.bytes = BYTES("Off\r");
    tracker_record(clone, &reply);
    assert_int_equal(state_power(tracker_state(tracker)), POWER_ON);
    assert_int_equal(state_power(tracker_state(clone)), POWER_STANDBY);
    tracker_free(clone);
}

/* An FTDI adapter hands over what it has every 16 ms, and the computer may be slow to wake. */
static void expect_whole_in_batches(const struct model *model, enum wire_side side,
                                    const char *frame, const char *escaped)
{
    enum {
        BATCH_MS = 16,
        LATENESS_MS = 8
    };
    for (size_t size = 1; size < strlen(frame); size++) {
        start(model, 0);
        long ms = 0;
        for (struct span rest = span_of(frame); rest.size > 0; rest = span_after(rest, size)) {
            tracker_bytes(tracker, side, span_head(rest, size), ms * MILLISECOND);
            ms += BATCH_MS + LATENESS_MS;
        }
        tracker_tick(tracker, (ms + 200) * MILLISECOND);
        assert_contains(buffer_text(&shown), escaped);
    }
}

static void frames_are_whole_when_bytes_come_in_batches(void **state)
{
    (void)state;
    expect_whole_in_batches(WL6700U, WIRE_REPLY, "00vST2\r", "00vST2\\r");
    expect_whole_in_batches(WL6700U, WIRE_REQUEST, "00vST\r", "00vST\\r");
    expect_whole_in_batches(WL6700U, WIRE_REQUEST, "00vST\n\r", "00vST\\n\\r");
    expect_whole_in_batches(RAW, WIRE_REPLY, "PWR=01\r\n", "PWR=01\\r\\n");
    expect_whole_in_batches(RAW, WIRE_REQUEST, "PWR?\r\n", "PWR?\\r\\n");
    expect_whole_in_batches(RAW, WIRE_REPLY, "no end", "no end");
}

static void a_parity_error_in_any_byte_costs_the_value(void **state)
{
    (void)state;
    static const struct {
        const char *before;
        const char *rest; /* starts with the bad byte */
    } replies[] = {
        {"", "61\r"},
        {"6", "1\r"},
        {"61", "\r"},
        {"", "\r61\r"},
        /* A bad CR must not make the last digit pass for the whole reply. */
        {"6", "\r1\r"},
    };
    for (size_t i = 0; i < COUNT_OF(replies); i++) {
        start(TILDE, 0);
        pass(0, WIRE_REQUEST, "~qB\r");
        pass(10, WIRE_REPLY, replies[i].before);
        tracker_parity_error(tracker, WIRE_REPLY);
        pass(20, WIRE_REPLY, replies[i].rest);
        tracker_tick(tracker, 10 * SECOND);
        assert_contains(buffer_text(&shown), "parity error in byte");
        assert_string_equal(known("brightness"), "(unknown)");
    }
    pass(60000, WIRE_REQUEST, "~qB\r");
    pass(60010, WIRE_REPLY, "61\r");
    assert_string_equal(known("brightness"), "61");
}

static struct observation last;

static void keep(void *context, const struct observation *observation)
{
    (void)context;
    last = *observation;
}

static void an_observer_gets_facts_with_their_figures(void **state)
{
    (void)state;
    static const struct observer observer = {keep, NULL};
    tracker_free(tracker);
    tracker = tracker_new(WL6700U, &observer, NULL);
    pass(0, WIRE_REQUEST, "00vP\r");
    const struct command *first = last.command;
    assert_int_equal(last.kind, OBSERVED_REQUEST);
    assert_non_null(first);
    assert_int_equal(last.warning_count, 0);
    pass(7, WIRE_REQUEST, "00vI\r");
    assert_int_equal(last.warnings[0].kind, WARNING_BEFORE_REPLY);
    assert_int_equal(last.warnings[0].duration, 7 * MILLISECOND);
    pass(20, WIRE_REPLY, "00vP1\r");
    assert_int_equal(last.kind, OBSERVED_LATE);
    assert_ptr_equal(last.warnings[0].command, first);
    pass(30, WIRE_REPLY, "00vIr1\r");
    assert_int_equal(last.kind, OBSERVED_ANSWER);
    assert_int_equal(last.record.round_trip, 23 * MILLISECOND);
    assert_int_equal(tracker_state(tracker)->tally.warnings, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_observer_gets_facts_with_their_figures),
        cmocka_unit_test(long_frames_wrap_in_aligned_columns),
        cmocka_unit_test(a_round_trip_is_not_parted_from_its_unit),
        cmocka_unit_test(no_row_is_wider_than_the_layout),
        cmocka_unit_test(an_acknowledged_write_is_not_a_value),
        cmocka_unit_test(an_old_value_looks_stale),
        cmocka_unit_test(a_lost_reply_does_not_shift_later_values_or_hide_them_for_ever),
        cmocka_unit_test(a_password_stays_masked_when_cut_mistyped_or_garbled),
        cmocka_unit_test(a_wrong_line_end_is_named_however_soon_the_next_request_comes),
        cmocka_unit_test(a_clone_goes_its_own_way),
        cmocka_unit_test(a_parity_error_in_any_byte_costs_the_value),
        cmocka_unit_test(frames_are_whole_when_bytes_come_in_batches),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
