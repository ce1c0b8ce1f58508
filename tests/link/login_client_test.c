#include "support/link_probe.h"

#include "link/login/client.h"

#define PJLINK_PASSWORD "JBMIAProjectorLink"
#define PJLINK_GREETING "PJLINK 1 498e4a67\r"
#define PJLINK_DIGEST "5d8409bc1c3fa39749434aa3a5c38682"
#define MITSUBISHI_DIGEST "cd538bb11c60a1bb6357f8bd44e415e6"

static struct link_config config;
static struct login_client login;
static struct events events;
static struct buffer wire;
static struct probe probe;
static size_t piece_size;

static void deliver(void)
{
    events_deliver(&events, probe_record, &probe);
}

static void reconnect(void)
{
    probe_close(&probe);
    buffer_clear(&wire);
    login_client_start(&login);
    deliver();
}

static void start(enum login_kind kind, const char *password)
{
    config = probe_config(kind, password);
    login_client_free(&login);
    login = (struct login_client){.config = &config, .wire = &wire, .events = &events};
    reconnect();
}

static void receive(const char *text)
{
    for (struct span rest = span_of(text); rest.size > 0; rest = span_after(rest, piece_size))
        login_client_receive(&login, span_head(rest, piece_size));
    deliver();
}

static void pass_time(usec time)
{
    events.now += time;
    login_client_tick(&login);
    deliver();
}

static void expect_wire(const char *text)
{
    assert_bytes(buffer_span(&wire), span_of(text));
    buffer_clear(&wire);
}

static void request(const char *text, const char *on_wire)
{
    assert_int_equal(login.stage, LOGIN_OPEN);
    login_client_send(&login, span_of(text));
    deliver();
    expect_wire(on_wire);
}

static void expect_setup(const char *sent, const char *received)
{
    assert_bytes(buffer_span(&probe.setup_sent), span_of(sent));
    assert_bytes(buffer_span(&probe.setup_received), span_of(received));
}

/* As a unit without SHA-256, which is asked for it unless the client remembers. */
static void greet_with_md5(void)
{
    receive(PJLINK_GREETING);
    if (wire.size == 0)
        return;
    expect_wire("PJLINK 2\r");
    receive("PJLINK ERRA\r");
    assert_int_equal(login.stage, LOGIN_LAPSED);
    probe_expect(&probe, "");
    reconnect();
    receive(PJLINK_GREETING);
}

static void pjlink_puts_the_digest_before_the_first_request(void **state)
{
    (void)state;
    start(LOGIN_PJLINK, PJLINK_PASSWORD);
    probe_expect(&probe, "");
    greet_with_md5();
    probe_expect(&probe, "U");
    request("%1POWR ?\r", PJLINK_DIGEST "%1POWR ?\r");
    receive("%1POWR=1\r");
    request("%1NAME ?\r", "%1NAME ?\r");
    receive("%1NAME=PJLINK ERRA\r");
    probe_expect_data(&probe, BYTES("%1POWR=1\r%1NAME=PJLINK ERRA\r"));
    expect_setup(LOGIN_MASK, PJLINK_GREETING);
}

static void pjlink_sends_no_digest_unless_asked(void **state)
{
    (void)state;
    start(LOGIN_PJLINK, PJLINK_PASSWORD);
    receive("pjlink 0\r\n");
    request("%1POWR ?\r", "%1POWR ?\r");
    probe_expect_data(&probe, BYTES(""));
}

static void pjlink_says_what_is_wrong(void **state)
{
    (void)state;
    start(LOGIN_PJLINK, NULL);
    receive(PJLINK_GREETING);
    assert_int_equal(login.stage, LOGIN_NEEDS_PASSWORD);
    probe_expect(&probe, "");

    start(LOGIN_PJLINK, PJLINK_PASSWORD);
    greet_with_md5();
    request("%1POWR ?\r", PJLINK_DIGEST "%1POWR ?\r");
    receive(PJLINK_DIGEST "%1POWR ?\rpjlink erra\r");
    assert_int_equal(login.stage, LOGIN_WRONG_PASSWORD);
    probe_expect_data(&probe, BYTES("%1POWR ?\r"));

    start(LOGIN_PJLINK, PJLINK_PASSWORD);
    receive("PJLINK 1 49\r");
    pass_time(5 * SECOND);
    assert_int_equal(login.stage, LOGIN_UNANSWERED);
}

static void pjlink_forgives_a_refusal_after_a_good_reply(void **state)
{
    (void)state;
    start(LOGIN_PJLINK, PJLINK_PASSWORD);
    greet_with_md5();
    receive("%1POWR=1\rPJLINK ERRA\r");
    assert_int_equal(login.stage, LOGIN_LAPSED);
    probe_expect_data(&probe, BYTES("%1POWR=1\r"));
    reconnect();
    greet_with_md5();
    receive("PJLINK ERRA\r");
    assert_int_equal(login.stage, LOGIN_LAPSED);
    reconnect();
    greet_with_md5();
    receive("PJLINK ERRA\r");
    assert_int_equal(login.stage, LOGIN_WRONG_PASSWORD);
}

static void mitsubishi_puts_the_digest_before_every_request(void **state)
{
    (void)state;
    start(LOGIN_MITSUBISHI, "admin");
    expect_wire("$AK\r");
    receive("$AK\r$AK12345678\r");
    request("00vP\r", MITSUBISHI_DIGEST "00vP\r");
    receive(MITSUBISHI_DIGEST "00vP1\r");
    request("00vI\r", MITSUBISHI_DIGEST "00vI\r");
    probe_expect_data(&probe, BYTES("00vP1\r"));
    expect_setup("$AK\r" LOGIN_MASK LOGIN_MASK, "$AK\r$AK12345678\r" LOGIN_MASK);
    receive("PRV=ERRA\r");
    assert_int_equal(login.stage, LOGIN_WRONG_PASSWORD);
}

static void mitsubishi_logs_in_only_with_a_password(void **state)
{
    (void)state;
    start(LOGIN_MITSUBISHI, NULL);
    request("00vP\r", "00vP\r");
    receive("PRV=ERRA\r");
    assert_int_equal(login.stage, LOGIN_NEEDS_PASSWORD);
}

static void bytes_that_only_start_like_a_secret_are_handed_on(void **state)
{
    (void)state;
    start(LOGIN_MITSUBISHI, "admin");
    receive("$AK12345678\rPR");
    pass_time(SECOND);
    receive("cd5");
    pass_time(SECOND);
    receive("cd538bb11c60a1bb");
    pass_time(SECOND);
    probe_expect_data(&probe, BYTES("PRcd5"));
    expect_setup("$AK\r", "$AK12345678\r" LOGIN_MASK);
}

static void a_prompt_is_answered_and_its_echo_masked(void **state)
{
    (void)state;
    start(LOGIN_PROMPT, "1234");
    receive("\r\nPassword: ");
    expect_wire("1234\r");
    probe_expect(&probe, "");
    receive("1234\r\nHELLO\r\n");
    probe_expect(&probe, "U");
    request("CR3\r", "CR3\r");
    receive("01234\r");
    probe_expect_data(&probe, BYTES("01234\r"));
    expect_setup(LOGIN_MASK "\r", "\r\nPassword: " LOGIN_MASK "\r\nHELLO\r\n");
}

static void a_welcome_needs_no_line_end_and_is_not_the_echo(void **state)
{
    (void)state;
    start(LOGIN_PROMPT, "hello1");
    receive("PASSWORD:hello1\r");
    probe_expect(&probe, "");
    receive("Hello");
    pass_time(SECOND);
    probe_expect(&probe, "U");
}

static void a_second_prompt_or_a_close_is_a_refusal(void **state)
{
    (void)state;
    start(LOGIN_PROMPT, NULL);
    receive("PASSWORD:");
    expect_wire("\r");
    receive("PASSWORD:");
    assert_int_equal(login.stage, LOGIN_NEEDS_PASSWORD);

    start(LOGIN_PROMPT, "1234");
    receive("PASSWORD:\r");
    receive("123");
    login_client_end(&login);
    deliver();
    assert_int_equal(login.stage, LOGIN_WRONG_PASSWORD);
    expect_setup(LOGIN_MASK "\r", "PASSWORD:\r" LOGIN_MASK);
}

static void a_plain_bridge_is_waited_for_once(void **state)
{
    (void)state;
    start(LOGIN_PROMPT, "1234");
    receive("80\r");
    pass_time(299 * MILLISECOND);
    probe_expect(&probe, "");
    pass_time(MILLISECOND);
    probe_expect(&probe, "U");
    request("CR0\r", "CR0\r");
    receive("00\r");
    probe_expect_data(&probe, BYTES("80\r00\r"));
    reconnect();
    probe_expect(&probe, "U");
}

static void a_late_prompt_is_answered(void **state)
{
    (void)state;
    start(LOGIN_PROMPT, "1234");
    pass_time(SECOND);
    receive("PASSWORD:");
    expect_wire("1234\r");
    receive("Hello\r");
    probe_expect(&probe, "UCU");
}

static void a_prompt_that_crossed_a_request_is_waited_for_next_time(void **state)
{
    (void)state;
    start(LOGIN_PROMPT, "1234");
    pass_time(SECOND);
    request("CR0\r", "CR0\r");
    receive("\r\nPASSWORD:");
    assert_int_equal(login.stage, LOGIN_LAPSED);
    reconnect();
    pass_time(2 * SECOND);
    receive("PASSWORD:");
    expect_wire("1234\r");
    receive("Hello\r");
    probe_expect(&probe, "U");
}

static void noise_cannot_fill_memory(void **state)
{
    (void)state;
    for (enum login_kind kind = LOGIN_NONE; kind < LOGIN_KIND_COUNT; kind++) {
        start(kind, "1234");
        for (int i = 0; i < 200; i++)
            receive("noise without any line end ");
        assert_in_range(login.held.size, 0, LOGIN_MAX_LINE);
    }
}

static void pjlink_takes_an_empty_password(void **state)
{
    (void)state;
    start(LOGIN_PJLINK, "");
    greet_with_md5();
    request("%1POWR ?\r", "2bc18ce1cd4c3271b8d064318407990f%1POWR ?\r");
    receive("PJLINK ERRA\r");
    assert_int_equal(login.stage, LOGIN_NEEDS_PASSWORD);
}

static void pjlink_tries_the_other_way_when_a_later_request_is_refused(void **state)
{
    (void)state;
    start(LOGIN_PJLINK, PJLINK_PASSWORD);
    for (int i = 0; i < 3; i++) {
        greet_with_md5();
        request("%1POWR ?\r", PJLINK_DIGEST "%1POWR ?\r");
        receive("%1POWR=1\r");
        request("%1NAME ?\r", i == 1 ? PJLINK_DIGEST "%1NAME ?\r" : "%1NAME ?\r");
        receive("PJLINK ERRA\r");
        assert_int_equal(login.stage, LOGIN_LAPSED);
        reconnect();
    }
}

static void pjlink_may_refuse_in_its_greeting(void **state)
{
    (void)state;
    start(LOGIN_PJLINK, PJLINK_PASSWORD);
    receive("PJLINK ERRA\r");
    assert_int_equal(login.stage, LOGIN_TURNED_AWAY);
    probe_expect(&probe, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pjlink_puts_the_digest_before_the_first_request),
        cmocka_unit_test(pjlink_sends_no_digest_unless_asked),
        cmocka_unit_test(pjlink_says_what_is_wrong),
        cmocka_unit_test(pjlink_forgives_a_refusal_after_a_good_reply),
        cmocka_unit_test(mitsubishi_puts_the_digest_before_every_request),
        cmocka_unit_test(mitsubishi_logs_in_only_with_a_password),
        cmocka_unit_test(bytes_that_only_start_like_a_secret_are_handed_on),
        cmocka_unit_test(a_prompt_is_answered_and_its_echo_masked),
        cmocka_unit_test(a_welcome_needs_no_line_end_and_is_not_the_echo),
        cmocka_unit_test(a_second_prompt_or_a_close_is_a_refusal),
        cmocka_unit_test(a_plain_bridge_is_waited_for_once),
        cmocka_unit_test(a_late_prompt_is_answered),
        cmocka_unit_test(a_prompt_that_crossed_a_request_is_waited_for_next_time),
        cmocka_unit_test(noise_cannot_fill_memory),
        cmocka_unit_test(pjlink_takes_an_empty_password),
        cmocka_unit_test(pjlink_tries_the_other_way_when_a_later_request_is_refused),
        cmocka_unit_test(pjlink_may_refuse_in_its_greeting),
    };
    piece_size = SIZE_MAX;
    int failures = cmocka_run_group_tests_name("whole", tests, NULL, NULL);
    piece_size = 1;
    return failures + cmocka_run_group_tests_name("a byte at a time", tests, NULL, NULL);
}
