/* A control system's own login, as a tap sees it: whole, and a byte at a time. */
#include "support/testing.h"

#include "base/escape.h"
#include "base/text.h"
#include "model/catalog.h"
#include "output/trace_text.h"
#include "session/tap_login.h"
#include "support/program.h"

/* NOLINTBEGIN(bugprone-suspicious-missing-comma): digests are joined into the lines. */

#define DIGEST "5d8409bc1c3fa39749434aa3a5c38682"
#define LONG_DIGEST DIGEST DIGEST
#define EPSON "ESC/VP.net\\x10\\x03\\0\\0"
#define EPSON_PASSWORD EPSON "\\0\\x01\\x01\\x015d8\\r5d8%5d8\\0\\0\\0\\0\\0"
#define HITACHI_SET "\\xBE\\xEF\\x03\\x06\\0\\x01\\x02\\x01\\0\\x03\\x20\\xFF\\xFF"

static void write_down(void *trace, const struct record *record)
{
    escape_bytes(trace, record->bytes);
    buffer_printf(trace, " %s%s\n", record->meaning, record->warning);
}

/* Each turn starts with > or <, and may hold escapes. "|" ends a connection. */
static void play(struct buffer *trace, const char *model_name, const char *const *turns,
                 size_t piece_size, usec pause)
{
    struct error error;
    char path[1024];
    text_format(path, sizeof path, TOP_SRCDIR "/data/models/%s.ini", model_name);
    struct model *model = catalog_open(path, &error);
    assert_non_null(model);
    struct tracker *tracker = trace_tracker_new(model, write_down, trace);
    tracker_set_address(tracker, &(struct address){ADDRESS_TCP, ADDRESS_LOOPBACK, 1});
    struct login_filter *filter = tap_login_filter_new(tracker);
    for (usec now = 0; *turns; turns++) {
        LOCAL_BUFFER(bytes);
        assert_true(unescape(&bytes, *turns + 1, &error));
        if (**turns == '|')
            login_filter_reset(filter);
        for (struct span rest = buffer_span(&bytes); rest.size > 0;
             rest = span_after(rest, piece_size)) {
            login_filter_tick(filter, now += pause);
            login_filter_bytes(filter, **turns == '>' ? WIRE_REQUEST : WIRE_REPLY,
                               span_head(rest, piece_size), now);
        }
    }
    login_filter_reset(filter);
    tracker_flush(tracker);
    login_filter_free(filter);
    tracker_free(tracker);
    model_free(model);
}

static void check(const char *model, const char *const *turns, const char *secret,
                  const char *shown)
{
    const size_t sizes[] = {1, 3, 100};
    struct buffer trace = {0};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        play(&trace, model, turns, sizes[i], MILLISECOND);
        assert_contains(buffer_text(&trace), shown);
        assert_lacks(buffer_text(&trace), secret);
        buffer_clear(&trace);
    }
    buffer_free(&trace);
}

static void a_pjlink_digest_is_hidden_and_its_request_understood(void **state)
{
    (void)state;
    const char *const *turns = ARGS("<PJLINK 1 498e4a67\r", ">" DIGEST "%1POWR ?\r", "<%1POWR=1\r",
                                    ">" DIGEST "%1POWR 0\r");
    check("pjlink", turns, "5d8",
          "PJLINK 1 498e4a67\\r login: challenge\n******** login: digest\n%1POWR ?\\r get power\n"
          "%1POWR=1\\r power on\n******** login: digest\n%1POWR 0\\r set power off");
    check("raw", turns, "5d8", "%1POWR 0\\r");
}

static void a_password_in_place_of_the_digest_is_hidden_too(void **state)
{
    (void)state;
    check("pjlink", ARGS("<PJLINK 1 498e4a67\r", ">secret%1POWR ?\r", "<PJLINK ERRA\r"), "sec",
          "32 hex digits\n%1POWR ?\\r get power\nPJLINK ERRA\\r login: refused\n the password is");
}

static void a_mitsubishi_digest_ends_where_the_address_starts(void **state)
{
    (void)state;
    const char *const *turns = ARGS(">$AK\r", "<$AK12345678\r", ">" DIGEST "00vST\r", "<00vST2\r",
                                    ">" DIGEST "00vI\r", "<" DIGEST "00vIr1\r");
    check("mitsubishi-wl6700u", turns, "5d8",
          "login: digest\n00vST\\r get power\n00vST2\\r power on\n");
    check("mitsubishi-wl6700u", turns, "5d8", "00vIr1\\r input computer1\n");
    check("raw", turns, "5d8", "00vST\\r");
}

static void a_pin_is_hidden_however_it_is_sent(void **state)
{
    (void)state;
    const char *const *usual = ARGS("<\r\nPASSWORD:", ">4711\r\n", "<Hello\r", ">CR0\r", "<00\r");
    check("sanyo-plc-wl2500", usual, "47", "login: accepted\nCR0\\r get power\n00\\r power on\n");
    check("raw", usual, "47", "login: password");
    check("sanyo-plc-wl2500",
          ARGS("<PASSWORD:", ">4", "<4", ">7", "<7", ">\r", "<\r\nHello\r", ">CR0\r"), "7",
          "CR0\\r get power");
    check("sanyo-plc-wl2500", ARGS(">4711\r", "<PASSWORD:", "<\r\nHello\r", ">CR0\r"), "47",
          "CR0\\r get power");
    check("sanyo-plc-wl2500", ARGS("<PASSWORD:", ">4711"), "47", "login: password");
}

static void a_slow_login_is_hidden_too(void **state)
{
    (void)state;
    struct buffer trace = {0};
    play(&trace, "raw", ARGS("<PASSWORD:", ">777\r"), 1, 5 * SECOND);
    play(&trace, "raw", ARGS("<$AK11111111\r", ">77777777777777777777777777777777x\r"), 1,
         5 * SECOND);
    assert_lacks(buffer_text(&trace), "7");
    buffer_free(&trace);
}

static void other_traffic_is_left_as_it_is(void **state)
{
    (void)state;
    check("tilde", ARGS(">~qP\r", "<POn\r", ">$A\r"), "login", "POn\\r power on\n$A\\r unknown");
    check("mitsubishi-wl6700u", ARGS(">00vST\r", "<00vST2\r"), "login",
          "00vST\\r get power\n00vST2\\r power on");
    check("raw", ARGS(">" DIGEST "\r", "<Hello\r"), "login", DIGEST);
}

static void no_secret_shows_under_any_model_at_any_speed(void **state)
{
    (void)state;
    const char *const *const logins[] = {
        ARGS("<PJLINK 1 498e4a67\r", ">PJLINK 2\r", "<PJLINK 2 00112233440066778899aabbccddeeff\r",
             ">" DIGEST LONG_DIGEST "%1POWR ?\r", "<%1POWR=1\r",
             ">" DIGEST LONG_DIGEST "%1POWR ?\r"),
        ARGS("<PJLINK 1 498e4a67\r", ">PJLINK 2\r", "<PJLINK ERRA\r", ">" DIGEST "%1POWR ?\r"),
        ARGS("<NTCONTROL 1 23181e1e\r", ">" DIGEST "00QPW\r", "<00001\r", ">" DIGEST "00AUU\r", "|",
             ">" DIGEST "00QPW\r"),
        ARGS("<NTCONTROL 2 23181e1e\r", ">" LONG_DIGEST "00QPW\r", "<00001\r",
             ">" LONG_DIGEST "00QIN\r"),
        ARGS("<NTCONTROL 1 23181e1e\r", ">" LONG_DIGEST "00QPW\r"),
        ARGS("<NTCONTROL 1 23181e1e\r", ">admin1:5d8:23181e1e00QPW\r"),
        ARGS("<1a2b3c4d\r\n", ">" LONG_DIGEST "\r\n", "<err_auth\r\n", ">" LONG_DIGEST "\r\n"),
        ARGS("<1a2b3c4d\n", ">my5d8\r\n"),
        ARGS(">\r\n", "<1a2b3c4d\r\n", ">" LONG_DIGEST "\r\n"),
        ARGS("<a672f60c", ">" DIGEST HITACHI_SET, ">" DIGEST HITACHI_SET, "<\x06", ">" DIGEST),
        ARGS(">" EPSON_PASSWORD, "<" EPSON_PASSWORD, "<" EPSON "\\x43\\0", ">\r" EPSON_PASSWORD),
        ARGS(">" EPSON "\\0\\x01\\x01\\x015d8"),
    };
    const char *const models[] = {"raw", "pjlink", "sanyo-plc-wl2500", "mitsubishi-wl6700u",
                                  "epson"};
    const size_t sizes[] = {1, 2, 7, 33, 200};
    for (size_t i = 0; i < COUNT_OF(logins) * COUNT_OF(models); i++) {
        for (size_t j = 0; j < 2 * COUNT_OF(sizes); j++) {
            LOCAL_BUFFER(trace);
            play(&trace, models[i % COUNT_OF(models)], logins[i / COUNT_OF(models)], sizes[j / 2],
                 j % 2 ? 5 * SECOND : MILLISECOND);
            assert_contains(buffer_text(&trace), "********");
            assert_lacks(buffer_text(&trace), "5d8");
            assert_lacks(buffer_text(&trace), "682");
            /* What comes slowly is shown a byte to a line. */
            assert_lacks(buffer_text(&trace), "\n5 ");
        }
    }
}

static void a_sound_login_gets_no_warning(void **state)
{
    (void)state;
    check("pjlink",
          ARGS("<PJLINK 1 498e4a67\r", ">PJLINK 2\r", "<PJLINK 2 " DIGEST "\r",
               ">" DIGEST LONG_DIGEST "%1POWR ?\r"),
          "no digest", "SHA-256\n******** login: digest\n%1POWR ?\\r get power");
    check("pjlink",
          ARGS("<PJLINK 1 498e4a67\r", ">PJLINK 2\r", "<PJLINK ERRA\r", ">" DIGEST "%1POWR ?\r"),
          "wrong", "refused\n******** login: digest\n%1POWR ?\\r get power");
    check("raw", ARGS("<NTCONTROL 2 23181e1e\r", ">" LONG_DIGEST "00AUU\r"), "no digest",
          "login: digest\n00AUU\\r");
    check("raw", ARGS("<NTCONTROL 1 23181e1e\r", ">00QPW\r", "<ERRA 120\r"), "*",
          "ERRA 120\\r login: locked out");
    check("raw",
          ARGS("<1a2b3c4d\r\n", ">" LONG_DIGEST "\r\n", "<OK\r\n", ">blank 1\r\n", "<ok\r\n"),
          "ok\\r\\n login", " login: accepted\nblank");
    check("epson", ARGS(">" EPSON_PASSWORD, "<" EPSON " \\0", ">PWR?\r"), "unknown",
          "login: accepted\nPWR?\\r get power");
    check("raw", ARGS(">E\r", "<ERRA\r", "<12345678\r", "<OK\r"), "login", "12345678");
}

/* NOLINTEND(bugprone-suspicious-missing-comma) */

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pjlink_digest_is_hidden_and_its_request_understood),
        cmocka_unit_test(a_password_in_place_of_the_digest_is_hidden_too),
        cmocka_unit_test(a_mitsubishi_digest_ends_where_the_address_starts),
        cmocka_unit_test(a_pin_is_hidden_however_it_is_sent),
        cmocka_unit_test(a_slow_login_is_hidden_too),
        cmocka_unit_test(other_traffic_is_left_as_it_is),
        cmocka_unit_test(no_secret_shows_under_any_model_at_any_speed),
        cmocka_unit_test(a_sound_login_gets_no_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
