#include "support/link_probe.h"

#include "link/login/server.h"

#define PJLINK_DIGEST "5d8409bc1c3fa39749434aa3a5c38682"
#define MITSUBISHI_DIGEST "cd538bb11c60a1bb6357f8bd44e415e6"

static struct link_config config;
static struct events events;
static struct buffer wire;
static struct login_server login = {.config = &config, .wire = &wire, .events = &events};
static struct probe probe;
static size_t piece_size;

static void exchange(const char *received, const char *answer)
{
    for (struct span rest = span_of(received); rest.size > 0; rest = span_after(rest, piece_size))
        login_server_receive(&login, span_head(rest, piece_size));
    events_deliver(&events, probe_record, &probe);
    assert_bytes(buffer_span(&wire), span_of(answer));
    buffer_clear(&wire);
}

static void start(enum login_kind kind, const char *password, uint32_t random, const char *greeting)
{
    probe_close(&probe);
    config = probe_config(kind, password);
    login_server_start(&login, random);
    exchange("", greeting);
}

static void without_a_password_requests_pass_at_once(void **state)
{
    (void)state;
    const char *const greetings[LOGIN_KIND_COUNT] = {[LOGIN_PJLINK] = "PJLINK 0\r",
                                                     [LOGIN_PANASONIC] = "NTCONTROL 0\r",
                                                     [LOGIN_SONY] = "NOKEY\r\n"};
    for (enum login_kind kind = LOGIN_NONE; kind < LOGIN_KIND_COUNT; kind++) {
        if (login_scheme(kind)->has_opening)
            continue;
        start(kind, NULL, 0, greetings[kind] ? greetings[kind] : "");
        probe_expect(&probe, "U");
        exchange("\r\n$AK\r\n5", "");
        probe_expect_data(&probe, BYTES("\r\n$AK\r\n5"));
    }
}

static void pjlink_needs_the_digest_once_and_allows_it_again(void **state)
{
    (void)state;
    start(LOGIN_PJLINK, "JBMIAProjectorLink", 0x498e4a67, "PJLINK 1 498e4a67\r");
    exchange(PJLINK_DIGEST "%1POWR ?\r%1INPT ?\r" PJLINK_DIGEST "%1LAMP ?\r", "");
    probe_expect(&probe, "U");
    probe_expect_data(&probe, BYTES("%1POWR ?\r%1INPT ?\r%1LAMP ?\r"));
    assert_string_equal(buffer_text(&probe.setup_received), LOGIN_MASK LOGIN_MASK);
}

static void pjlink_refuses_another_digest(void **state)
{
    (void)state;
    start(LOGIN_PJLINK, "other", 0x498e4a67, "PJLINK 1 498e4a67\r");
    exchange(PJLINK_DIGEST "%1POWR 1\r%1POWR 1\r", "PJLINK ERRA\r");
    assert_true(login.has_refused);
    probe_expect(&probe, "");
    probe_expect_data(&probe, BYTES(""));
    assert_string_equal(buffer_text(&probe.setup_received), LOGIN_MASK);
}

static void mitsubishi_needs_the_digest_every_time(void **state)
{
    (void)state;
    start(LOGIN_MITSUBISHI, "admin", 0x12345678, "");
    exchange("$AK\r", "$AK12345678\r");
    exchange(MITSUBISHI_DIGEST "00vP\r\n" MITSUBISHI_DIGEST "00vI\r", "");
    exchange("00!\r", "PRV=ERRA\r");
    probe_expect_data(&probe, BYTES("00vP\r00vI\r"));
}

static void the_prompt_is_repeated_and_then_given_up(void **state)
{
    (void)state;
    start(LOGIN_PROMPT, "1234", 0, "PASSWORD:");
    exchange("123\r\n", "PASSWORD:");
    exchange("1234\r\nCR0\r", "Hello\r");
    probe_expect(&probe, "U");
    probe_expect_data(&probe, BYTES("CR0\r"));
    assert_string_equal(buffer_text(&probe.setup_received), LOGIN_MASK LOGIN_MASK);

    start(LOGIN_PROMPT, "1234", 0, "PASSWORD:");
    exchange("\r\r\r1234\r", "PASSWORD:PASSWORD:");
    assert_true(login.has_refused);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(without_a_password_requests_pass_at_once),
        cmocka_unit_test(pjlink_needs_the_digest_once_and_allows_it_again),
        cmocka_unit_test(pjlink_refuses_another_digest),
        cmocka_unit_test(mitsubishi_needs_the_digest_every_time),
        cmocka_unit_test(the_prompt_is_repeated_and_then_given_up),
    };
    piece_size = SIZE_MAX;
    int failures = cmocka_run_group_tests_name("whole", tests, NULL, NULL);
    piece_size = 1;
    return failures + cmocka_run_group_tests_name("a byte at a time", tests, NULL, NULL);
}
