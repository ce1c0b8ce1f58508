#include "support/link_probe.h"

#include "link/login/server.h"

#define PJLINK_DIGEST "5d8409bc1c3fa39749434aa3a5c38682"
#define MITSUBISHI_DIGEST "cd538bb11c60a1bb6357f8bd44e415e6"
#define EPSON(type, status, count) "ESC/VP.net\x10" type "\0\0" status count
#define HITACHI_READ "\xBE\xEF\3\6\0\x19\xD3\2\0\0\x60\0e"

static struct link_config config;
static struct events events;
static struct buffer wire;
static struct login_server login = {.config = &config, .wire = &wire, .events = &events};
static struct probe probe;
static size_t piece_size;

static void exchange_bytes(struct span received, struct span answer)
{
    for (struct span rest = received; rest.size > 0; rest = span_after(rest, piece_size))
        login_server_receive(&login, span_head(rest, piece_size));
    events_deliver(&events, probe_record, &probe);
    assert_bytes(buffer_span(&wire), answer);
    buffer_clear(&wire);
}

static void exchange(const char *received, const char *answer)
{
    exchange_bytes(span_of(received), span_of(answer));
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

static void panasonic_locks_out_after_three_wrong_passwords(void **state)
{
    (void)state;
    const char *right = "dbdd2dabd3d4d68c5dd970ec0c29fa6400QPW\r";
    login.wrong_in_a_row = 0;
    for (int i = 0; i < 3; i++) {
        start(LOGIN_PANASONIC, "panasonic", 0x23181e1e, "NTCONTROL 1 23181e1e\r");
        exchange("00QPW\r", "ERRA\r");
    }
    events.now += 100 * SECOND;
    start(LOGIN_PANASONIC, "panasonic", 0x23181e1e, "NTCONTROL 1 23181e1e\r");
    exchange(right, "ERRA 080\r");
    events.now += 80 * SECOND;
    start(LOGIN_PANASONIC, "panasonic", 0x23181e1e, "NTCONTROL 1 23181e1e\r");
    exchange(right, "");
    probe_expect_data(&probe, BYTES("00QPW\r"));
}

static void sony_refuses_everything_after_a_wrong_digest(void **state)
{
    (void)state;
    const char *right = "283121d4374034199c6f08f1a68d1639bfc8eae257fc2e0ac661d65c7e9f0607\r\n";
    start(LOGIN_SONY, "password1234", 0x1a2b3c4d, "1a2b3c4d\r\n");
    exchange("password1234\r\n", "err_auth\r\n");
    exchange(right, "err_auth\r\n");
    assert_false(login.has_refused);
    start(LOGIN_SONY, "password1234", 0x1a2b3c4d, "1a2b3c4d\r\n");
    exchange(right, "OK\r\n");
    exchange("input ?\r\n", "");
    probe_expect_data(&probe, BYTES("input ?\r\n"));
}

static void epson_wants_its_packet_even_without_a_password(void **state)
{
    (void)state;
    start(LOGIN_EPSON, NULL, 0, "");
    exchange_bytes(BYTES("PWR?\r"), BYTES(EPSON("\3", "\x40", "\0")));
    start(LOGIN_EPSON, NULL, 0, "");
    exchange_bytes(BYTES(EPSON("\1", "\0", "\0")), BYTES(EPSON("\1", "\x20", "\0")));
    exchange_bytes(BYTES(EPSON("\3", "\0", "\0") "PWR?\r"), BYTES(EPSON("\3", "\x20", "\0")));
    probe_expect_data(&probe, BYTES("PWR?\r"));
    start(LOGIN_EPSON, "admin", 0, "");
    exchange_bytes(BYTES(EPSON("\3", "\0", "\0")), BYTES(EPSON("\3", "\x41", "\0")));
    start(LOGIN_EPSON, "admin", 0, "");
    exchange_bytes(BYTES(EPSON("\3", "\0", "\1") "\1\1admin2\0\0\0\0\0\0\0\0\0\0"),
                   BYTES(EPSON("\3", "\x43", "\0")));
    assert_bytes(buffer_span(&probe.setup_received), BYTES(EPSON("\3", "\0", "\1") LOGIN_MASK));
}

static void hitachi_needs_the_digest_once_and_allows_it_again(void **state)
{
    (void)state;
    const char *digest = "e3d97429adffa11bce1f7275813d4bde";
    start(LOGIN_HITACHI, "password", 0xa572f60c, "a572f60c");
    exchange_bytes(BYTES(HITACHI_READ), BYTES("\x1F\x04\0"));
    start(LOGIN_HITACHI, "password", 0xa572f60c, "a572f60c");
    for (int i = 0; i < 3; i++) {
        exchange(i == 1 ? "" : digest, "");
        exchange_bytes(BYTES(HITACHI_READ), BYTES(""));
        probe_expect_data(&probe, BYTES(HITACHI_READ));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(without_a_password_requests_pass_at_once),
        cmocka_unit_test(pjlink_needs_the_digest_once_and_allows_it_again),
        cmocka_unit_test(pjlink_refuses_another_digest),
        cmocka_unit_test(mitsubishi_needs_the_digest_every_time),
        cmocka_unit_test(the_prompt_is_repeated_and_then_given_up),
        cmocka_unit_test(panasonic_locks_out_after_three_wrong_passwords),
        cmocka_unit_test(sony_refuses_everything_after_a_wrong_digest),
        cmocka_unit_test(epson_wants_its_packet_even_without_a_password),
        cmocka_unit_test(hitachi_needs_the_digest_once_and_allows_it_again),
    };
    piece_size = SIZE_MAX;
    int failures = cmocka_run_group_tests_name("whole", tests, NULL, NULL);
    piece_size = 1;
    return failures + cmocka_run_group_tests_name("a byte at a time", tests, NULL, NULL);
}
