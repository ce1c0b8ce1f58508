/* The model panasonic against literal bytes: on serial, on its own port, and through a bridge. */
#include "support/testing.h"

#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/arena.h"
#include "base/escape.h"
#include "base/text.h"
#include "support/mock.h"
#include "support/peers.h"
#include "support/program.h"

#define STX "\002"
#define ETX "\003"
#define SERIAL(request, reply)                      \
    {                                               \
        hex(STX request ETX), hex(STX reply ETX), 0 \
    }
#define IS_ON(address) SERIAL(address "QPW", "001"), SERIAL(address "Q$S", "2")

static struct arena kept;

static const char *hex(const char *text)
{
    struct buffer out = {0};
    escape_hex(&out, span_of(text));
    return arena_adopt(&kept, buffer_release(&out));
}

/* The shipped model without its half second between requests. */
static const char *quick(void)
{
    return scratch_file("quick.ini",
                        BYTES("[model]\nformat = 1\nextends = panasonic\n[timing]\ngap = 0\n"));
}

#define RUN_ON(mock, ...) RUN("-m", quick(), "-p", mock_path(mock), __VA_ARGS__)

static void a_write_is_called_back_without_its_address(void **state)
{
    (void)state;
    struct mock *mock = HEX_MOCK(
        IS_ON("ADZZ;"), SERIAL("ADZZ;IIS:AU1,SD2", "IIS:AU1,SD2"), SERIAL("ADZZ;QIN", "AU1,SD2"),
        SERIAL("ADZZ;OMN", "OMN"), SERIAL("ADZZ;AVL:017", "AVL"), SERIAL("ADZZ;QAV", "017"),
        SERIAL("ADZZ;QVX:GMMI0", "GMMI0=+00001"), SERIAL("ADZZ;VXX:GMKS8=-03.4", "VXX:GMKS8=-03.4"),
        SERIAL("ADZZ;QVX:GMKS8", "GMKS8=-03.4"), SERIAL("ADZZ;OIL:4", "ER402"));
    assert_string_equal(
        assert_status(RUN_ON(mock, "set", "input=slot1-sdi2", "volume=17", "keystone-v=-3.4"), 0)
            .out,
        "input slot1-sdi2: confirmed\nvolume 17: confirmed\nkeystone-v -3.4: confirmed\n");
    assert_contains(assert_status(RUN_ON(mock, "press", "menu"), 0).out, "sent");
    assert_contains(assert_status(RUN_ON(mock, "set", "orientation=front-auto"), 1).err,
                    "bad value");
    assert_status(RUN_ON(mock, "set", "keystone-v=1.25"), 2);
    mock_stop(mock);
}

static void the_light_tells_warm_up_where_the_unit_has_that_read(void **state)
{
    (void)state;
    static const char *const cases[][3] = {{STX "001" ETX, STX "1" ETX, "warming\n"},
                                           {STX "000" ETX, STX "3" ETX, "cooling\n"},
                                           {STX "001" ETX, STX "ER401" ETX, "on\n"},
                                           {STX "001" ETX, STX "004321" ETX, "on\n"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct mock *mock =
            HEX_MOCK({hex("QPW" ETX), hex(cases[i][0]), 0}, {hex("Q$S" ETX), hex(cases[i][1]), 0});
        assert_string_equal(assert_status(RUN_ON(mock, "get", "power"), 0).out, cases[i][2]);
        assert_lacks(RUN_ON(mock, "get", "light-state").err, "no answer");
        mock_stop(mock);
    }
}

static void an_audit_shows_the_fallback_that_gave_the_value(void **state)
{
    (void)state;
    struct mock *mock =
        HEX_MOCK(IS_ON("ADZZ;"), SERIAL("ADZZ;Q$L", "0731"), {hex(ETX), hex(STX "ER401" ETX), 0});
    assert_contains(RUN_ON(mock, "audit").out, "\\x020731\\x03  731\n");
    mock_stop(mock);
}

static void the_self_diagnosis_names_each_error(void **state)
{
    (void)state;
    static const struct {
        const char *code;
        char flag;
        const char *errors;
    } cases[] = {{"", 'N', "none\n"},
                 {"H001", 'E', "clock-battery\n"},
                 {"F304", 'E', "fan\n"},
                 {"U777", 'N', "unknown-U777\n"},
                 {"", 'E', "self-diagnosis\n"},
                 {"0000", 'N', "none\n"},
                 {"0000", 'E', "self-diagnosis\n"},
                 {"No Error", 'E', "self-diagnosis\n"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char letters[512] = "";
        memset(letters, 'N', 511);
        letters[480] = cases[i].flag;
        LOCAL_TEXT(flags) = xasprintf(STX "ERRS1=%s" ETX, letters);
        LOCAL_TEXT(code) = xasprintf(STX "ERRS2=%s" ETX, cases[i].code);
        struct mock *mock = HEX_MOCK(IS_ON("ADZZ;"), {hex("QVX:ERRS1" ETX), hex(flags), 0},
                                     {hex("QVX:ERRS2" ETX), hex(code), 0});
        assert_string_equal(RUN_ON(mock, "get", "errors").out, cases[i].errors);
        mock_stop(mock);
    }
}

static void requests_carry_the_chosen_address_or_none(void **state)
{
    (void)state;
    struct mock *mock = HEX_MOCK(IS_ON("AD07;"), IS_ON(""), SERIAL("AD07;OEN", "OEN"),
                                 SERIAL("OMN", "OMN"), SERIAL("AD0B;QPW", "000"));
    assert_status(RUN_ON(mock, "--unit-id", "7", "press", "enter"), 0);
    assert_status(RUN_ON(mock, "--unit-id", "none", "press", "menu"), 0);
    assert_contains(
        assert_status(RUN_ON(mock, "--unit-id=07", "--read-only", "send", "<STX>AD0B;QPW"), 0).out,
        "get power (unit 0B)");
    assert_status(RUN_ON(mock, "--read-only", "send", "<STX>AD07;POF"), 2);
    assert_lacks(mock_stop(mock), hex("ZZ"));

    assert_contains(assert_status(RUN("-m", "panasonic", "--unit-id=65", "bytes", "power"), 2).err,
                    "unit-id cannot be '65'; panasonic takes ZZ, 01 to 64, 0A to 0Z, none");
    assert_contains(assert_status(RUN("-m", "tilde", "--unit-id=1", "bytes", "power"), 2).err,
                    "tilde has no unit addresses");
    scratch_file("config/projcon/config.ini",
                 BYTES("[left]\nport = /dev/null\nmodel = panasonic\nunit-id = 0c\n"));
    assert_contains(RUN("-p", "left", "bytes", "power=on").out, hex(STX "AD0C;PON" ETX));
}

/* Plays a peer until the program ends. With a greeting it hangs up after each reply. */
static struct run run_over_tcp(const char *greeting, const struct mock_rule *rules,
                               const char *capture)
{
    uint16_t port = 0;
    int listener = loopback_bind(&port);
    assert_int_equal(listen(listener, 4), 0);
    LOCAL_TEXT(address) = xasprintf("tcp://127.0.0.1:%u", port);
    struct process process = program_start(
        ARGS("-m", quick(), "-p", address, "--capture", capture, "set", "input=hdmi2"), "");
    while (!process_has_ended(process.pid)) {
        if (!peer_is_ready(listener, POLLIN, 20 * MILLISECOND))
            continue;
        int fd = accept(listener, NULL, NULL);
        LOCAL_BUFFER(heard);
        send(fd, greeting, strlen(greeting), MSG_NOSIGNAL);
        for (uint8_t byte = 0; read(fd, &byte, 1) == 1;) {
            buffer_add_byte(&heard, byte);
            const struct mock_rule *rule = rules;
            while (rule->request && !span_equal(buffer_span(&heard), span_of(rule->request)))
                rule++;
            if (!rule->request)
                continue;
            peer_send(fd, span_of(rule->reply));
            buffer_clear(&heard);
            if (*greeting)
                break;
        }
        close(fd);
    }
    close(listener);
    return program_wait(&process);
}

static void its_own_port_has_other_frames_than_a_bridge(void **state)
{
    (void)state;
    static const struct mock_rule own[] = {{"00QPW\r", "00001\r", 0},
                                           {"00Q$S\r", "ERR1\r", 0},
                                           {"00IIS:HD2\r", "00IIS:HD2\r", 0},
                                           {"00QIN\r", "00HD2\r", 0},
                                           {0}};
    static const struct mock_rule bridged[] = {{STX "ADZZ;QPW" ETX, STX "001" ETX, 0},
                                               {STX "ADZZ;Q$S" ETX, STX "2" ETX, 0},
                                               {STX "ADZZ;IIS:HD2" ETX, STX "IIS:HD2" ETX, 0},
                                               {STX "ADZZ;QIN" ETX, STX "HD2" ETX, 0},
                                               {0}};
    const char *capture = scratch_path("both.cap");
    assert_status(run_over_tcp("NTCONTROL 0\r", own, capture), 0);
    assert_status(run_over_tcp("", bridged, capture), 0);
    const char *decoded = assert_status(RUN("decode", capture), 0).out;
    assert_int_equal(occurrences(decoded, "set input hdmi2"), 2);
    assert_lacks(decoded, " ! ");
}

static void offline_commands_and_the_simulator_know_both_frames(void **state)
{
    (void)state;
    assert_contains(RUN("-m", "panasonic", "-p", "tcp://127.0.0.1", "bytes", "power=on").out,
                    hex("00PON\r"));
    assert_contains(RUN("-m", "panasonic", "-p", "tcp://127.0.0.1:4001", "bytes", "power=on").out,
                    hex(STX "ADZZ;PON" ETX));
    assert_contains(RUN("-m", "panasonic", "decode", "--bytes", "00OSH:1\\r").out,
                    "set av-mute on");
    assert_contains(RUN("-m", "panasonic", "decode", "--bytes", "\\x02OSH:1\\x03").out,
                    "set av-mute on");

    struct process sim = program_start(ARGS("-m", "panasonic", "sim", "--listen", "tcp://:0"), "");
    long port = 0;
    assert_true(text_to_long(strrchr(program_address(&sim), ':') + 1, &port));
    int fd = loopback_connect((uint16_t)port);
    peer_expect(fd, BYTES("NTCONTROL 0\r"));
    peer_send(fd, BYTES("00QIN\r"));
    peer_expect(fd, BYTES("ERR3\r"));
    close(fd);
    program_signal(&sim, SIGINT);
}

static void another_unit_on_the_line_says_nothing_of_ours(void **state)
{
    (void)state;
    static const char *const others[] = {"AD02;", "AD01;"};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        LOCAL_TEXT(text) = xasprintf("# projcon capture\n# format: 1\n# model: panasonic\n"
                                     "2026-01-05T10:00:00.0Z > \\x02AD01;QPW\\x03\n"
                                     "2026-01-05T10:00:00.1Z < \\x02001\\x03\n"
                                     "2026-01-05T10:00:01.0Z > \\x02%sQPW\\x03\n"
                                     "2026-01-05T10:00:01.1Z < \\x02000\\x03\n"
                                     "2026-01-05T10:00:02.0Z > \\x02%sPOF\\x03\n"
                                     "2026-01-05T10:00:02.1Z < \\x02POF\\x03\n"
                                     "2026-01-05T10:00:03.0Z > \\x02AD01;OMN\\x03\n"
                                     "2026-01-05T10:00:03.1Z < \\x02OMN\\x03\n",
                                     others[i], others[i]);
        const char *out = RUN("decode", scratch_file("chain.cap", span_of(text))).out;
        assert_int_equal(occurrences(out, "will not work now"), i);
    }
}

static void the_simulator_ends_its_cooling_and_keeps_two_codes_for_power(void **state)
{
    (void)state;
    struct run run = RUN("--demo", "-m", "panasonic", "--state", "on", "send", "\\x02ADZZ;QPW");
    assert_contains(assert_status(run, 0).out, "001");
    run = RUN("--demo", "-m", "panasonic", "--speed", "100", "set", "power=off", "power=on");
    assert_contains(assert_status(run, 0).out, "power on: confirmed");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_write_is_called_back_without_its_address),
        cmocka_unit_test(the_light_tells_warm_up_where_the_unit_has_that_read),
        cmocka_unit_test(an_audit_shows_the_fallback_that_gave_the_value),
        cmocka_unit_test(the_self_diagnosis_names_each_error),
        cmocka_unit_test(requests_carry_the_chosen_address_or_none),
        cmocka_unit_test(its_own_port_has_other_frames_than_a_bridge),
        cmocka_unit_test(offline_commands_and_the_simulator_know_both_frames),
        cmocka_unit_test(the_simulator_ends_its_cooling_and_keeps_two_codes_for_power),
        cmocka_unit_test(another_unit_on_the_line_says_nothing_of_ours),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    arena_free(&kept);
    return failures;
}
