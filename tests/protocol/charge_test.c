/* Which requests of a control system get a warning, and which must not. */
#include "model/models.h"

#include <stdlib.h>
#include <string.h>

#include "output/trace_text.h"

struct seen {
    struct buffer charges; /* the warnings of requests, a line for each */
    struct buffer doubts;  /* those of replies */
};

static void note(void *context, const struct record *record)
{
    struct seen *seen = context;
    if (*record->warning && record->kind != RECORD_TIMEOUT)
        buffer_printf(record->kind == RECORD_SENT ? &seen->charges : &seen->doubts, "%s\n",
                      record->warning);
}

/* A turn is ">" and a request, "<" and a reply, or "+" and a pause in milliseconds. Frames are
 * 150 ms apart. `doubts` may be NULL for any. */
static void expect(const struct model *model, const char *const *turns, const char *charges,
                   const char *doubts)
{
    struct seen seen = {0};
    struct tracker *tracker = trace_tracker_new(model, note, &seen);
    usec now = 0;
    for (; *turns; turns++) {
        now += (**turns == '+' ? strtol(*turns + 1, NULL, 10) : 150) * MILLISECOND;
        if (**turns != '+')
            tracker_bytes(tracker, **turns == '>' ? WIRE_REQUEST : WIRE_REPLY, span_of(*turns + 1),
                          now);
    }
    tracker_flush(tracker);
    assert_string_equal(buffer_text(&seen.charges), charges);
    if (doubts)
        assert_string_equal(buffer_text(&seen.doubts), doubts);
    tracker_free(tracker);
    buffer_free(&seen.charges);
    buffer_free(&seen.doubts);
}

#define TURNS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define BAD_END "wrong terminator: ends in LF, needs CR\n"
#define BLOCKED(why) "will not work now: " why "\n"
#define OFF BLOCKED("the projector is in standby or cooling down")
#define MUTED BLOCKED("av-mute is on")
/* A write that a Mitsubishi acknowledges. */
#define ECHOED(request) ">" request "\r", "<" request "\r"

static void a_bad_request_does_not_taint_the_good_ones_after_it(void **state)
{
    (void)state;
    expect(SANYO, TURNS(">C00\n", "+2000", ">C00\r", "<\x06\r", "+2000", ">CR0\r", "<40\r"),
           BAD_END, "");
    expect(SANYO, TURNS(">CR1\n", "+500", ">CR3\r", "<01250\r", ">CR1\r", "<3\r"), BAD_END, "");
    expect(TILDE, TURNS(">~pn\r", ">~qP\r", "<On\r"),
           "wrong letter case: the command is '~PN' (power)\n", "");
}

static void doubt_about_a_reply_is_no_charge(void **state)
{
    (void)state;
    expect(TILDE, TURNS(">~qB\n", "+500", ">~qC\r", "<61\r", ">~qP\r"), BAD_END,
           "may be a late reply to 'get brightness', so it is not used\n");
    expect(TILDE, TURNS(">~qB\r", "+2000", ">~qC\r", "<47\r", ">~qH\r", "<3\r", ">~qP\r"), "",
           NULL);
    expect(WL6700U, TURNS(">00vST\r", "<00vST\xE1\r", ">00vI\r"), "", NULL);
    expect(WL6700U, TURNS(">00vST\r", "<Ok1\r", ">00vI\r"), "", NULL);
    expect(WL6700U, TURNS(">00vST\r", "<00vST2", ">00vI\r"), "", NULL);
    expect(TILDE, TURNS(">~qP\r", "<On", "+-140", ">~qB\r", "<61", ">~qC\r"), "", NULL);
    expect(WL6700U, TURNS(ECHOED("00vRESO"), ">00vI\r"), "", NULL);
}

static void doubt_ends_although_the_requests_never_pause(void **state)
{
    (void)state;
    struct seen seen = {0};
    struct tracker *tracker = trace_tracker_new(TILDE, note, &seen);
    tracker_bytes(tracker, WIRE_REQUEST, BYTES("~qB\r"), 0);
    for (long i = 4; i < 80; i++) {
        usec now = i * SECOND / 2;
        tracker_bytes(tracker, WIRE_REQUEST, span_of(i % 2 ? "~qB\r" : "~qC\r"), now);
        tracker_bytes(tracker, WIRE_REPLY, span_of(i % 2 ? "61\r" : "47\r"), now + MILLISECOND);
    }
    assert_string_equal(buffer_text(&seen.charges), "");
    assert_true(
        value_is(state_value(tracker_state(tracker), test_control(TILDE, "contrast")), "47"));
    tracker_free(tracker);
    buffer_free(&seen.charges);
    buffer_free(&seen.doubts);
}

static void names_of_inputs_may_be_asked_for_in_a_row(void **state)
{
    (void)state;
    expect(PJLINK,
           TURNS(">%2INNM ?11\r", "<%2INNM=PC\r", ">%2INNM ?31\r", "<%2INNM=HDMI 1\r",
                 ">%2INNM ?32\r", "<%2INNM=HDMI 2\r"),
           "", "");
}

static void a_request_that_does_not_wait_is_still_charged(void **state)
{
    (void)state;
    const char *hasty = "sent before the reply to the last request, 150 ms after it\n";
    expect(SANYO, TURNS(">CR0\r", ">CR1\r"), hasty, "");
    expect(PJLINK, TURNS(">%1POWR ?\r", ">%1INPT ?\r"), hasty, "");
    /* The adapter's echo is no reply. */
    expect(SANYO, TURNS(">CR0\r", "<CR0\r", "<00\r", ">CR1\r", "<CR1\r", "+-150", ">CR3\r"), hasty,
           "");
    expect(TILDE, TURNS(">~qB\r", "+2000", ">~qC\r", "<47\r", "+-150", ">~qP\r"),
           "gap too short: 0.0 ms, needs 1 ms\n", NULL);
}

static void standby_is_learnt_from_the_short_power_read(void **state)
{
    (void)state;
    expect(WL6700U, TURNS(">00vP\r", "<00vP0\r", ECHOED("00_r1"), ECHOED("00QQ+05")), OFF OFF, "");
    expect(XL6600U, TURNS(">00vST\r", "<00vST2\r", ">00vP\r", "<00vP0\r", ">00_r1\r"), OFF, "");
    expect(WL6700U, TURNS(">00vST\r", "<00vST0\r", ">00vP\r", "<00vP1\r", ">00_r1\r"), "", "");
    expect(WL6700U, TURNS(">00vP\r", "<00vP0\r", ">00vST\r", "<00vST2\r", ">00_r1\r"), "", "");
    expect(WL6700U, TURNS(">00vP\r", "<00vP0\r", ECHOED("00!"), ">00_r1\r"),
           BLOCKED("the projector is warming up"), "");
}

static void a_write_while_muted_is_named(void **state)
{
    (void)state;
    expect(WL6700U, TURNS(ECHOED("00MUTE1"), ECHOED("00_r1"), ECHOED("00QQ+05")), MUTED MUTED, "");
    expect(WL6700U, TURNS(">00MUTE\r", "<00MUTE1\r", ECHOED("00_r1"), ECHOED("00QQ+05")),
           MUTED MUTED, "");
    expect(WL6700U, TURNS(ECHOED("00MUTE0"), ECHOED("00ra6"), ">00_r1\r"), MUTED, "");
    expect(WL6700U, TURNS(ECHOED("00MUTE1"), ECHOED("00MUTE0"), ">00_r1\r"), "", "");
    expect(WL6700U, TURNS(ECHOED("00MUTE1"), ECHOED("00ra6"), ">00_r1\r"), "", "");
    expect(WL6700U, TURNS(ECHOED("00MUTE1"), ">00MUTE\r", "<00MUTE0\r", ">00_r1\r"), "", "");
    expect(WL6700U, TURNS(">00MUTE1\r", "<00MUTE1:N\r", ">00_r1\r"), "", NULL);
    expect(WL6700U, TURNS(">00MUTE1\r", "+2000", ">00_r1\r"), "", NULL);
}

static void a_write_just_after_power_off_is_named(void **state)
{
    (void)state;
    expect(WL6700U, TURNS(ECHOED("00\""), ">00_r1\r"), OFF, "");
    expect(SANYO, TURNS(">C01\r", "<\x06\r", "+3000", ">C05\r"), OFF, "");
    expect(TILDE, TURNS(">~PF\r", ">~sB50\r", ">~SH\r"), OFF OFF, "");
    expect(PJLINK, TURNS(">%1POWR 0\r", "<%1POWR=OK\r", ">%1INPT 11\r"), OFF, "");
    expect(PJLINK, TURNS(">%1POWR 0\r", "<%1POWR=ERR3\r", ">%1INPT 11\r"), "", "");
    expect(WL6700U, TURNS(ECHOED("00\""), "+5000", ">00vP\r", "<00vP1\r", ">00_r1\r"), "", "");
}

static void old_news_is_no_evidence(void **state)
{
    (void)state;
    expect(WL6700U, TURNS(">00vST\r", "<00vST0\r", "+600000", ">00_r1\r"), "", "");
    expect(WL6700U, TURNS(">00vP\r", "<00vP0\r", "+600000", ">00_r1\r"), "", "");
    expect(WL6700U, TURNS(ECHOED("00MUTE1"), "+600000", ">00_r1\r"), "", "");
    expect(PJLINK, TURNS(">%1POWR ?\r", "<%1POWR=3\r", ">%1INPT 11\r"),
           BLOCKED("the projector is warming up"), "");
    expect(PJLINK, TURNS(">%1POWR ?\r", "<%1POWR=3\r", "+40000", ">%1INPT 11\r"), "", "");
    expect(PJLINK, TURNS(">%1POWR ?\r", "<%1POWR=2\r", "+40000", ">%1POWR 1\r"), "", "");
}

static void power_on_may_find_the_unit_on_already(void **state)
{
    (void)state;
    expect(WL6700U, TURNS(">00vP\r", "<00vP1\r", ECHOED("00!"), ECHOED("00_r1"), ">00\"\r"), "",
           "");
    expect(WL6700U, TURNS(ECHOED("00!"), ECHOED("00_r1"), ">00\"\r"),
           BLOCKED("the projector is warming up, unless it was on already") BLOCKED(
               "power off is locked out after power on; wait 60 s, unless it was on already"),
           "");
    expect(WL6700U, TURNS(">00vST\r", "<00vST0\r", ECHOED("00!"), ECHOED("00!"), ">00\"\r"),
           BLOCKED("power off is locked out after power on; wait 60 s"), "");
    expect(SANYO, TURNS(">C00\r", "<\x06\r", ">CR0\r", "<40\r", "+6000", ">C05\r"),
           BLOCKED("the projector is warming up"), "");
    /* Enter is the one key that works during the warm-up. */
    expect(WL6700U, TURNS(ECHOED("00!"), ">00r10\r"), "", "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bad_request_does_not_taint_the_good_ones_after_it),
        cmocka_unit_test(doubt_about_a_reply_is_no_charge),
        cmocka_unit_test(doubt_ends_although_the_requests_never_pause),
        cmocka_unit_test(names_of_inputs_may_be_asked_for_in_a_row),
        cmocka_unit_test(a_request_that_does_not_wait_is_still_charged),
        cmocka_unit_test(standby_is_learnt_from_the_short_power_read),
        cmocka_unit_test(a_write_while_muted_is_named),
        cmocka_unit_test(a_write_just_after_power_off_is_named),
        cmocka_unit_test(old_news_is_no_evidence),
        cmocka_unit_test(power_on_may_find_the_unit_on_already),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
