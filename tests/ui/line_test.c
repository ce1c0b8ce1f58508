/* Work on the line itself, in tmux: its settings, the trace's views, and the cable test. */
#include "support/testing.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "support/screen.h"
#include "support/stand_in.h"

static void the_rate_changes_live_and_the_capture_follows(void **state)
{
    (void)state;
    struct stand_in *unit = STAND_IN(.rules = RULES({"00vST\r", "00vST2\r", 0}), .speed = B19200);
    SCREEN("-m", "WL6700U", "--timeout", "200", "--capture", "rate.cap", stand_in_port(unit));
    screen_await("no reply");
    screen_enter(":baud 19200");
    screen_await_row("19200 8N1", "link ok");
    screen_enter(":pause");
    screen_enter(":baud fast");
    screen_await("'fast' is not a baud rate");
    screen_enter(":baud 14400");
    screen_enter(":line 7e2");
    assert_lacks(screen_await_row("14400 7E2", "Mitsubishi"), "link ok");
    screen_quit();
    stand_in_stop(unit);
    const char *path = scratch_path("rate.cap");
    assert_contains(strstr(file_text(path), "# line: 19200 8N1\n"), "# line: 14400 7E2\n");
    assert_int_equal(occurrences(file_text(path), "# format: 1\n"), 4);
    assert_contains(strstr(assert_status(RUN("decode", path), 0).out, "now 19200 8N1"), "power on");
}

static void a_rate_that_the_port_refuses_changes_nothing(void **state)
{
    (void)state;
    struct stand_in *unit = STAND_IN(.rules = RULES({"a\r", "fine\r", 0}), .speed = B9600);
    screen_start((struct window){.program = PROGRAM "_with_adapters"},
                 ARGS("-m", "raw", stand_in_port(unit)));
    screen_await("link open");
    screen_enter(":baud 14400");
    screen_await("cannot be set to 14400 8N1");
    screen_enter("a");
    assert_contains(screen_await("fine"), " 9600 8N1 ");
    screen_quit();
    stand_in_stop(unit);
}

/* The capture starts last, and still has to tell under which terminator each line went out. */
static void the_terminator_changes_in_turn_and_on_one_connection(void **state)
{
    (void)state;
    struct stand_in *bridge = STAND_IN(.host = "127.0.0.1");
    screen_start((struct window){.height = 60},
                 ARGS("-m", "raw", "--timeout", "200", stand_in_port(bridge)));
    static const char *const lines[] = {"one", ":eol crlf", "two", ":eol lf", "three"};
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        screen_enter(lines[i]);
    screen_await("three\\n");
    screen_enter(":baud 4800");
    screen_await("this is a network link");
    screen_enter(":capture late.cap");
    screen_await("Include the scroll-back");
    KEYS("Enter");
    screen_await("Capturing");
    screen_quit();
    assert_string_equal(stand_in_stop(bridge), "|one\rtwo\r\nthree\n");
    const char *capture = file_text(scratch_path("late.cap"));
    assert_contains(strstr(strstr(capture, "> one"), "# end: \\r\\n\n"), "> two");
    assert_lacks(assert_status(RUN("decode", scratch_path("late.cap")), 0).out, "wrong terminator");
}

#define LINE(n) "Line " n ": lamp 1843 hours, fan 3120 rpm, inlet 31 C, outlet 47 C, all well"

static void six_lines_of_text_take_six_rows(void **state)
{
    (void)state;
    struct mock *unit = MOCK({"?\r",
                              LINE("1") "\r\n" LINE("2") "\r\n" LINE("3") "\r\n" LINE(
                                  "4") "\r\n" LINE("5") "\r\n" LINE("6") "\r\n",
                              0});
    SCREEN("-m", "raw", mock_path(unit));
    screen_enter(":view text");
    screen_enter("?");
    const char *screen = screen_await(LINE("6"));
    assert_contains(screen, LINE("1"));
    assert_contains(screen, LINE("5") "   │\n│ ← " LINE("6"));
    assert_lacks(screen, "4C 69");
    screen_enter(":view hex");
    assert_lacks(screen_await("4C 69 6E 65 20 36"), "Line 6");
    screen_enter(":view both");
    assert_contains(screen_await("Line 6: lamp 1843 hours, fan 3120 rpm"), "4C 69 6E 65 20 36");
    screen_quit();
    mock_stop(unit);
}

struct counts {
    size_t sent;
    size_t answered;
    size_t lost;
    size_t not_awaited;
};

static struct counts summed_up(const char *text)
{
    struct counts counts;
    char *at = strstr(text, "repeated ");
    assert_non_null(at);
    counts.sent = strtoul(strstr(at, ": ") + 2, &at, 10);
    counts.answered = strtoul(at + strlen(" sent, "), &at, 10);
    counts.lost = strtoul(at + strlen(" answered, "), &at, 10);
    counts.not_awaited = strstr(at, ", 1 with no reply awaited") != NULL;
    return counts;
}

/* projcon must not send any of these requests by itself, or the counts would differ. */
static void a_repeat_counts_what_crossed_the_wire(void **state)
{
    (void)state;
    static const char *const cases[][4] = {
        {"raw", "ping", "ping\r", "pong\r"},
        {"tilde", "~qB", "~qB\r", "61\r"},
        {"WL6700U", ":hex 30 30 51 51 0D", "00QQ\r", "00QQ+12\r"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *request = cases[i][2];
        struct mock *unit =
            MOCK({request, cases[i][3], 2}, {request, "", 2}, {request, cases[i][3], 0});
        LOCAL_TEXT(line) = xasprintf(":repeat 20 %s", cases[i][1]);
        screen_start((struct window){.width = 200},
                     ARGS("-m", cases[i][0], "--timeout", "500", mock_path(unit)));
        screen_enter(":pause");
        screen_enter(line);
        screen_await_row("Repeating every 20 ms", "2 lost");
        screen_await_gone(" 2 answered");
        KEYS("Escape");
        struct counts counts = summed_up(screen_await_row("best", "median"));
        screen_quit();
        assert_int_equal(counts.sent, occurrences(mock_stop(unit), request));
        assert_int_equal(counts.lost, 2);
        /* Esc may cancel a request that has just gone out. The summary then says so. */
        assert_int_equal(counts.answered, counts.sent - 2 - counts.not_awaited);
    }
}

static void a_repeat_passes_the_write_gate(void **state)
{
    (void)state;
    struct stand_in *unit = STAND_IN(.rules = RULES({"00RSTALL\r", "00RSTALL\r", 0}));
    SCREEN("-m", "WL6700U", "--timeout", "100", "--read-only", stand_in_port(unit));
    screen_enter(":repeat 10 00QQ+01");
    screen_await_row("repeat has stopped", "--read-only");
    screen_quit();

    SCREEN("-m", "WL6700U", "--timeout", "100", stand_in_port(unit));
    screen_enter(":pause");
    screen_enter(":repeat 1234 00PASS4321");
    screen_await("never kept or repeated");
    screen_enter(":repeat 1234 00RSTALL");
    screen_await("every 1234 ms, until");
    KEYS("n");
    screen_await_gone("Repeating");
    screen_quit();
    const char *received = stand_in_stop(unit);
    assert_lacks(received, "00QQ+01");
    assert_lacks(received, "PASS");
    assert_lacks(received, "RSTALL");
}

static void a_repeat_keeps_the_gap_and_ends_with_the_connection(void **state)
{
    (void)state;
    static const char *const changes[] = {":baud 19200", ":model sanyo-plc-wl2500", ":repeat off"};
    screen_start((struct window){.height = 80},
                 ARGS("--demo", "-m", "sanyo-plc-wl2500", "--capture", "gap.cap"));
    screen_enter(":pause");
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        screen_enter(":clear");
        screen_enter(":repeat 1 CR0");
        screen_await("Repeating");
        screen_await_gone(" 0 answered");
        screen_await_gone(" 1 answered");
        screen_enter(":clear");
        screen_enter(changes[i]);
        assert_lacks(screen_await_row("best", "worst"), "Repeating");
    }
    screen_quit();
    const char *capture = file_text(scratch_path("gap.cap"));
    assert_int_equal(occurrences(capture, "notice repeated CR0\\r"), COUNT_OF(changes));
    assert_lacks(capture, "gap too short");
}

static void rubbish_for_text_is_no_proof_of_a_good_link(void **state)
{
    (void)state;
    struct mock *unit = MOCK({"a\r", "\xE0\x9E\x86\x18\xFC\r", 0}, {"\x02\x81\r", "\xA2\x81\r", 0},
                             {"b\r", "31\xB0 C\r", 0}, {"c\r", "\xD0\x94\xD0\xB0\r", 0});
    SCREEN("-m", "raw", mock_path(unit));
    screen_enter("\\x02\\x81");
    screen_enter("b");
    screen_enter("c");
    screen_await("D0 94");
    assert_lacks(screen_await("link ok"), "not text");
    screen_enter("a");
    screen_await_row("not text", "baud rate");
    screen_await_gone("link ok");
    screen_enter(":repeat 60000 a");
    screen_await("1 sent, 1 answered (1 suspect), 0 lost");
    screen_quit();
    mock_stop(unit);
}

static void a_repeat_counts_the_replies_that_differ(void **state)
{
    (void)state;
    struct mock *unit = MOCK({"a\r", "pong\r", 2}, {"a\r", "pOng\r", 1}, {"a\r", "pong\r", 0});
    screen_start((struct window){.width = 200}, ARGS("-m", "raw", mock_path(unit)));
    screen_enter(":repeat 20 a");
    screen_await("(1 unlike the first)");
    KEYS("Escape");
    screen_await_row("repeated a", "(1 unlike the first), 0 lost");
    screen_quit();
    mock_stop(unit);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_rate_changes_live_and_the_capture_follows),
        cmocka_unit_test(a_rate_that_the_port_refuses_changes_nothing),
        cmocka_unit_test(the_terminator_changes_in_turn_and_on_one_connection),
        cmocka_unit_test(six_lines_of_text_take_six_rows),
        cmocka_unit_test(a_repeat_counts_what_crossed_the_wire),
        cmocka_unit_test(a_repeat_passes_the_write_gate),
        cmocka_unit_test(a_repeat_keeps_the_gap_and_ends_with_the_connection),
        cmocka_unit_test(rubbish_for_text_is_no_proof_of_a_good_link),
        cmocka_unit_test(a_repeat_counts_the_replies_that_differ),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
