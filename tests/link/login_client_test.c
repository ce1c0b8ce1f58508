#include "support/link_probe.h"

#include "base/escape.h"
#include "link/login/client.h"

#define PJLINK_PASSWORD "JBMIAProjectorLink"
#define PJLINK_GREETING "PJLINK 1 498e4a67\r"
#define PJLINK_DIGEST "5d8409bc1c3fa39749434aa3a5c38682"
#define MITSUBISHI_DIGEST "cd538bb11c60a1bb6357f8bd44e415e6"
#define PANASONIC_MD5 "dbdd2dabd3d4d68c5dd970ec0c29fa64"
#define PANASONIC_SHA256 "eb9357da4a4a37aa425d51f70c36ffa750582391b334c00ff98dbc8f802b2ecd"
#define SONY_DIGEST "283121d4374034199c6f08f1a68d1639bfc8eae257fc2e0ac661d65c7e9f0607"
#define HITACHI_DIGEST "e3d97429adffa11bce1f7275813d4bde"
#define EPSON(status, count) "ESC/VP.net\x10\x03\0\0" status count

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

static void receive_bytes(struct span bytes)
{
    for (struct span rest = bytes; rest.size > 0; rest = span_after(rest, piece_size))
        login_client_receive(&login, span_head(rest, piece_size));
    deliver();
}

static void receive(const char *text)
{
    receive_bytes(span_of(text));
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

static void pjlink_uses_sha256_where_the_unit_has_it(void **state)
{
    (void)state;
    const char *const cases[][4] = {
        {PJLINK_PASSWORD, "PJLINK 2 3db25e10f69c47a85adb24cf361897e0\r",
         "c14b279e603d8a5f17e849ba360f2dc5",
         "70ab129eac6924d4c129c9c4fcf45be42e1e776325a66db67e5b6eee50f2a692"},
        {"projcon", "\npjlink 2 00112233445566778899AABBCCDDEEFF\r\n",
         "0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f",
         "999c12ab75b93682ff369d55dfb3c262f35aeec4344f76b99018ee0f917b7b53"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start(LOGIN_PJLINK, cases[i][0]);
        for (size_t j = 0; j < LOGIN_RANDOM_SIZE; j++)
            unescape_hex_pair(span_of(cases[i][2] + 2 * j), &login.random[j]);
        receive(PJLINK_GREETING);
        expect_wire("PJLINK 2\r");
        receive(cases[i][1]);
        LOCAL_TEXT(first) = xasprintf("%s%s%%1POWR ?\r", cases[i][2], cases[i][3]);
        request("%1POWR ?\r", first);
        receive(first);
        request("%1NAME ?\r", "%1NAME ?\r");
        probe_expect_data(&probe, BYTES("%1POWR ?\r"));
        receive("PJLINK ERRA\r");
        assert_int_equal(login.stage, LOGIN_WRONG_PASSWORD);
    }
}

static void pjlink_falls_back_to_md5_and_remembers(void **state)
{
    (void)state;
    /* The last two stand for silence and for a hang-up. */
    const char *const answers[] = {
        "PJLINK ERRA\r", "PJLINK ERR1\r", "PJLINK 2\r", "PJLINK 2 12\r", "", NULL};
    for (size_t i = 0; i < COUNT_OF(answers); i++) {
        start(LOGIN_PJLINK, PJLINK_PASSWORD);
        receive(PJLINK_GREETING);
        if (!answers[i])
            login_client_end(&login);
        else if (*answers[i])
            receive(answers[i]);
        else
            pass_time(2 * SECOND);
        assert_int_equal(login.stage, LOGIN_LAPSED);
        for (int connection = 0; connection < 3; connection++) {
            reconnect();
            receive(PJLINK_GREETING);
            request("%1POWR ?\r", PJLINK_DIGEST "%1POWR ?\r");
            receive("%1POWR=1\r");
        }
    }
}

static void start_panasonic(const char *greeting, const char *first_request)
{
    start(LOGIN_PANASONIC, "panasonic");
    receive(greeting);
    request("00QPW\r", first_request);
}

static void panasonic_signs_each_request_as_the_greeting_says(void **state)
{
    (void)state;
    const char *const cases[][2] = {{"NTCONTROL 0\r", "00QPW\r"},
                                    {"NTCONTROL 1 23181e1e\r", PANASONIC_MD5 "00QPW\r"},
                                    {"NTCONTROL 2 23181e1e\r", PANASONIC_SHA256 "00QPW\r"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start_panasonic(cases[i][0], cases[i][1]);
        receive("00001\r");
        request("00QPW\r", cases[i][1]);
        receive("ERR3\r");
        login_client_end(&login);
        assert_int_equal(login.stage, LOGIN_OPEN);
        probe_expect_data(&probe, BYTES("00001\rERR3\r"));
    }
}

static void panasonic_takes_any_doubt_as_a_refusal(void **state)
{
    (void)state;
    const struct {
        const char *answer;
        enum login_stage stage;
        usec locked_for;
    } cases[] = {{"ERRA\r", LOGIN_WRONG_PASSWORD, 0},
                 {"ERRA", LOGIN_WRONG_PASSWORD, 0},
                 {"", LOGIN_WRONG_PASSWORD, 0},
                 {"ERRA 087\r", LOGIN_LOCKED_OUT, 87 * SECOND},
                 {"ERRA 99999999999999999999\r", LOGIN_WRONG_PASSWORD, 0}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start_panasonic("NTCONTROL 1 23181e1e\r", PANASONIC_MD5 "00QPW\r");
        receive(cases[i].answer);
        login_client_end(&login);
        assert_int_equal(login.stage, cases[i].stage);
        assert_int_equal(login.locked_for, cases[i].locked_for);
        probe_expect_data(&probe, BYTES(""));
    }
}

static void a_unit_that_locks_out_gets_nothing_without_credentials(void **state)
{
    (void)state;
    const struct {
        enum login_kind kind;
        const char *password;
        const char *greeting;
    } cases[] = {{LOGIN_PANASONIC, NULL, "NTCONTROL 1 23181e1e\r"},
                 {LOGIN_PANASONIC, "", "NTCONTROL 2 23181e1e\r"},
                 {LOGIN_SONY, NULL, "1a2b3c4d\r\n"},
                 {LOGIN_SONY, "", "1a2b3c4d\r\n"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start(cases[i].kind, cases[i].password);
        config.tries_empty_password = true;
        receive(cases[i].greeting);
        assert_int_equal(login.stage, LOGIN_NEEDS_PASSWORD);
        probe_expect(&probe, "");
        expect_wire("");
    }
    start(LOGIN_PANASONIC, "panasonic");
    config.user[0] = '\0';
    receive("NTCONTROL 1 23181e1e\r");
    assert_int_equal(login.stage, LOGIN_NEEDS_PASSWORD);
}

static void sony_sends_its_digest_as_a_line(void **state)
{
    (void)state;
    start(LOGIN_SONY, "password1234");
    receive("1a2b3c4d\r\n");
    expect_wire(SONY_DIGEST "\r\n");
    probe_expect(&probe, "");
    receive(SONY_DIGEST "\r\nOK\r\n");
    request("contrast ?\r\n", "contrast ?\r\n");
    receive("28\r\n");
    probe_expect_data(&probe, BYTES("28\r\n"));
    expect_setup(LOGIN_MASK "\r\n", "1a2b3c4d\r\n" LOGIN_MASK "\r\nOK\r\n");

    start(LOGIN_SONY, "password1234");
    receive("NOKEY\r\n");
    request("input ?\r\n", "input ?\r\n");
    probe_expect_data(&probe, BYTES(""));
}

static void sony_takes_all_but_ok_as_a_refusal(void **state)
{
    (void)state;
    const char *const answers[] = {"err_auth\r\n", "err_cmd\r\n", ""};
    for (size_t i = 0; i < COUNT_OF(answers); i++) {
        start(LOGIN_SONY, "password1234");
        receive("1a2b3c4d\r\n");
        receive(answers[i]);
        pass_time(5 * SECOND);
        assert_int_equal(login.stage, LOGIN_WRONG_PASSWORD);
        probe_expect(&probe, "");
    }
}

static void start_on_another_port(enum login_kind kind)
{
    start(kind, NULL);
    config.address.port = 4001;
    reconnect();
}

static void only_another_port_may_be_a_bridge(void **state)
{
    (void)state;
    const enum login_kind kinds[] = {LOGIN_SONY, LOGIN_EPSON};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        start(kinds[i], NULL);
        pass_time(3 * SECOND);
        assert_int_equal(login.stage, LOGIN_UNANSWERED);
    }
    start_on_another_port(LOGIN_SONY);
    pass_time(3 * SECOND);
    request("input ?\r\n", "input ?\r\n");

    start_on_another_port(LOGIN_EPSON);
    buffer_clear(&wire);
    pass_time(SECOND);
    expect_wire("\r");
    receive("ERR\r:");
    request("PWR?\r", "PWR?\r");
    probe_expect_data(&probe, BYTES(""));
    reconnect();
    request("PWR?\r", "PWR?\r");

    start_on_another_port(LOGIN_EPSON);
    pass_time(SECOND);
    receive_bytes(BYTES(EPSON("\x20", "\0")));
    assert_int_equal(login.stage, LOGIN_LAPSED);
}

static void epson_opens_with_a_packet(void **state)
{
    (void)state;
    start(LOGIN_EPSON, NULL);
    assert_bytes(buffer_span(&wire), BYTES(EPSON("\0", "\0")));
    receive_bytes(BYTES(EPSON("\x20", "\0") "PWR=01\r:"));
    probe_expect(&probe, "U");
    probe_expect_data(&probe, BYTES("PWR=01\r:"));

    start(LOGIN_EPSON, "admin");
    assert_bytes(buffer_span(&wire), BYTES(EPSON("\0", "\1") "\1\1admin\0\0\0\0\0\0\0\0\0\0\0"));
    receive_bytes(buffer_span(&wire));
    receive_bytes(BYTES(EPSON("\x20", "\1") "eighteen more byte"));
    probe_expect(&probe, "U");
    probe_expect_data(&probe, BYTES(""));
    assert_bytes(buffer_span(&probe.setup_sent), BYTES(EPSON("\0", "\1") LOGIN_MASK));
    assert_bytes(buffer_span(&probe.setup_received),
                 BYTES(EPSON("\0", "\1") LOGIN_MASK EPSON("\x20", "\1") LOGIN_MASK));
}

static void epson_names_each_status(void **state)
{
    (void)state;
    const struct {
        const char *password;
        uint8_t status;
        enum login_stage stage;
        const char *reason;
    } cases[] = {
        {NULL, 0x41, LOGIN_NEEDS_PASSWORD, ""},
        {"admin", 0x43, LOGIN_WRONG_PASSWORD, ""},
        {"seventeen letters", 0x41, LOGIN_WRONG_PASSWORD, "longer than 16"},
        {NULL, 0x40, LOGIN_TURNED_AWAY, "status 40, bad request"},
        {NULL, 0x45, LOGIN_TURNED_AWAY, "status 45, not allowed"},
        {NULL, 0x53, LOGIN_TURNED_AWAY, "status 53, busy"},
        {NULL, 0x55, LOGIN_TURNED_AWAY, "status 55, version not supported"},
        {NULL, 0xFF, LOGIN_TURNED_AWAY, "status FF, unknown"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint8_t answer[] = EPSON("?", "");
        answer[14] = cases[i].status;
        start(LOGIN_EPSON, cases[i].password);
        receive_bytes((struct span){answer, sizeof answer});
        assert_int_equal(login.stage, cases[i].stage);
        assert_contains(login.reason, cases[i].reason);
    }
}

static void hitachi_signs_a_request_only_after_a_challenge(void **state)
{
    (void)state;
    start(LOGIN_HITACHI, "password");
    receive("a572f60c");
    /* No byte of a value is held back as the start of the refusal or of the digest. */
    const char *const replies[] = {"\x1D\x1F\x04", "\x1D\re", "\x1F\x04\x01"};
    for (size_t i = 0; i < COUNT_OF(replies); i++) {
        request("\xBE\xEF", HITACHI_DIGEST "\xBE\xEF");
        receive(replies[i]);
        probe_expect_data(&probe, span_of(replies[i]));
    }
    request("\xBE\xEF", HITACHI_DIGEST "\xBE\xEF");
    receive_bytes(BYTES("\x1F\x04\0"));
    assert_int_equal(login.stage, LOGIN_WRONG_PASSWORD);

    start(LOGIN_HITACHI, NULL);
    pass_time(50 * MILLISECOND);
    request("\xBE\xEF", "\xBE\xEF");
    receive("\x06");
    reconnect();
    probe_expect(&probe, "U");

    start(LOGIN_HITACHI, NULL);
    receive("a572f60c");
    assert_int_equal(login.stage, LOGIN_NEEDS_PASSWORD);
}

static void hitachi_waits_longer_once_it_has_missed_a_challenge(void **state)
{
    (void)state;
    start(LOGIN_HITACHI, "password");
    pass_time(300 * MILLISECOND);
    request("\xBE\xEF", "\xBE\xEF");
    receive_bytes(BYTES("a572f60c\x1F\x04\0"));
    assert_int_equal(login.stage, LOGIN_LAPSED);
    reconnect();
    pass_time(2 * SECOND);
    receive("a572f60c");
    request("\xBE\xEF", HITACHI_DIGEST "\xBE\xEF");
}

static void the_answer_to_an_opening_is_no_reply(void **state)
{
    (void)state;
    start(LOGIN_OPENING, NULL);
    config.opening = span_of("HELLO\r");
    reconnect();
    expect_wire("HELLO\r");
    receive("42\r");
    pass_time(SECOND);
    probe_expect(&probe, "U");
    probe_expect_data(&probe, BYTES(""));

    config.opening_reply = span_of("READY\r");
    reconnect();
    pass_time(SECOND);
    receive("READY\r1\r");
    probe_expect(&probe, "U");
    probe_expect_data(&probe, BYTES("1\r"));
    reconnect();
    receive("BUSY\r");
    pass_time(3 * SECOND);
    assert_int_equal(login.stage, LOGIN_UNANSWERED);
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
        cmocka_unit_test(pjlink_uses_sha256_where_the_unit_has_it),
        cmocka_unit_test(pjlink_falls_back_to_md5_and_remembers),
        cmocka_unit_test(panasonic_signs_each_request_as_the_greeting_says),
        cmocka_unit_test(panasonic_takes_any_doubt_as_a_refusal),
        cmocka_unit_test(a_unit_that_locks_out_gets_nothing_without_credentials),
        cmocka_unit_test(sony_sends_its_digest_as_a_line),
        cmocka_unit_test(sony_takes_all_but_ok_as_a_refusal),
        cmocka_unit_test(only_another_port_may_be_a_bridge),
        cmocka_unit_test(epson_opens_with_a_packet),
        cmocka_unit_test(epson_names_each_status),
        cmocka_unit_test(hitachi_signs_a_request_only_after_a_challenge),
        cmocka_unit_test(hitachi_waits_longer_once_it_has_missed_a_challenge),
        cmocka_unit_test(the_answer_to_an_opening_is_no_reply),
    };
    piece_size = SIZE_MAX;
    int failures = cmocka_run_group_tests_name("whole", tests, NULL, NULL);
    piece_size = 1;
    return failures + cmocka_run_group_tests_name("a byte at a time", tests, NULL, NULL);
}
