/* A control system's own login, as a tap sees it: whole, and a byte at a time. */
#include "support/testing.h"

#include "base/escape.h"
#include "base/text.h"
#include "model/catalog.h"
#include "output/trace_text.h"
#include "session/tap_login.h"
#include "support/program.h"

#define DIGEST "5d8409bc1c3fa39749434aa3a5c38682"

static void write_down(void *trace, const struct record *record)
{
    escape_bytes(trace, record->bytes);
    buffer_printf(trace, " %s%s\n", record->meaning, record->warning);
}

/* Each turn starts with > or <. */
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
        for (struct span rest = span_of(*turns + 1); rest.size > 0;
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pjlink_digest_is_hidden_and_its_request_understood),
        cmocka_unit_test(a_password_in_place_of_the_digest_is_hidden_too),
        cmocka_unit_test(a_mitsubishi_digest_ends_where_the_address_starts),
        cmocka_unit_test(a_pin_is_hidden_however_it_is_sent),
        cmocka_unit_test(a_slow_login_is_hidden_too),
        cmocka_unit_test(other_traffic_is_left_as_it_is),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
