/* The makes' logins and opening bytes, through the program. */
#include "support/testing.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "support/peers.h"
#include "support/seat.h"
#include "support/stand_in.h"

#define LOCAL "127.0.0.1"
#define ON(unit, ...) RUN("-p", stand_in_port(unit), __VA_ARGS__)
#define PANASONIC_DIGEST "dbdd2dabd3d4d68c5dd970ec0c29fa64"
#define PJLINK_DIGEST "5d8409bc1c3fa39749434aa3a5c38682"

static int forget_password(void **state)
{
    (void)state;
    return unsetenv("PROJCON_PASSWORD");
}

static struct stand_in *start_panasonic(const char *otherwise)
{
    static const struct mock_rule rules[] = {{PANASONIC_DIGEST "00QPW\r", "00001\r" HANG_UP, 0},
                                             {PANASONIC_DIGEST "00Q$S\r", "002\r" HANG_UP, 0},
                                             {0}};
    return STAND_IN(rules, otherwise, .host = LOCAL, .greeting = "NTCONTROL 1 23181e1e\r");
}

static void a_user_name_comes_from_the_option_a_profile_or_the_terminal(void **state)
{
    (void)state;
    struct stand_in *unit = start_panasonic("00ER401\r" HANG_UP);
    struct seat seat =
        seat_start(ARGS((PROGRAM), "-p", stand_in_port(unit), "get", "power"), false);
    seat_await(&seat, "Network user name: ");
    peer_send(seat.terminal, span_of("admin1\n"));
    seat_await(&seat, "Network password: ");
    peer_send(seat.terminal, span_of("panasonic\n"));
    assert_contains(assert_status(seat_finish(&seat), 0).out, "\non");

    setenv("PROJCON_PASSWORD", "panasonic", 1);
    LOCAL_TEXT(config) =
        xasprintf("[hall]\nport = %s\nmodel = panasonic\nuser = admin1\n", stand_in_port(unit));
    scratch_file("config/projcon/config.ini", span_of(config));
    assert_string_equal(assert_status(RUN("-p", "hall", "get", "power"), 0).out, "on\n");
    assert_string_equal(ON(unit, "-m", "panasonic", "--user", "admin1", "get", "power").out,
                        "on\n");
    stand_in_stop(unit);
}

static void a_unit_that_locks_out_gets_one_try_or_none(void **state)
{
    (void)state;
    const struct {
        const char *model, *greeting, *refusal, *password, *user, *message;
        size_t tries;
    } cases[] = {
        {"panasonic", "NTCONTROL 1 23181e1e\r", "ERRA\r" HANG_UP, "", "a", "needs a password", 0},
        {"panasonic", "NTCONTROL 1 23181e1e\r", "ERRA\r" HANG_UP, "x", "", "--user", 0},
        {"panasonic", "NTCONTROL 2 23181e1e\r", "ERRA\r" HANG_UP, "x", "a", "password is wrong", 1},
        {"panasonic", "NTCONTROL 1 23181e1e\r", "ERRA 087\r" HANG_UP, "x", "a", "locked for 87 s",
         1},
        {"panasonic", "NTCONTROL 1 23181e1e\r", HANG_UP, "x", "a", "may be wrong", 1},
        {"sony", "0badcafe\r\n", "err_auth\r\n", "", "", "needs a password", 0},
        {"sony", "0badcafe\r\n", "err_auth\r\n", "x", "", "password is wrong", 1},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        size_t row = i / 2;
        setenv("PROJCON_PASSWORD", cases[row].password, 1);
        struct stand_in *unit =
            STAND_IN(NULL, cases[row].refusal, .host = LOCAL, .greeting = cases[row].greeting);
        struct run run =
            ON(unit, "--user", cases[row].user, "status", i % 2 ? "-m" : NULL, cases[row].model);
        assert_contains(assert_status(run, 3).err, cases[row].message);
        assert_int_equal(occurrences(stand_in_stop(unit), "\r"), cases[row].tries);
    }
}

static void each_login_passes_a_tap_with_the_wrong_model_unseen(void **state)
{
    (void)state;
    const char *const cases[][2] = {{"epson"},
                                    {"sony"},
                                    {"hitachi"},
                                    {"panasonic"},
                                    {"panasonic", "sha256-only"},
                                    {"pjlink", "md5-only"},
                                    {"pjlink", "sha256-only"}};
    setenv("PROJCON_PASSWORD", "open-sesame", 1);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *capture = scratch_file("tap.cap", span_of(""));
        struct process sim =
            program_start(ARGS("sim", "-m", cases[i][0], "--listen", "tcp://:0", "--state", "on",
                               cases[i][1] ? "--fault" : NULL, cases[i][1]),
                          "");
        struct process tap =
            program_start(ARGS("tap", "-m", "raw", "-p", program_address(&sim), "--from",
                               "tcp://:0", "--plain", "--capture", capture),
                          "");
        struct run run = RUN("-p", program_address(&tap), "-m", cases[i][0], "--user", "admin1",
                             "--capture", scratch_path("own.cap"), "get", "power", "input");
        assert_contains(assert_status(run, 0).out, "on\n");
        program_signal(&tap, SIGTERM);
        program_signal(&sim, SIGTERM);
        const char *const texts[] = {file_text(capture), file_text(scratch_path("own.cap"))};
        for (size_t j = 0; j < COUNT_OF(texts); j++) {
            assert_contains(texts[j], "********");
            assert_lacks(texts[j], "sesame");
            assert_lacks(texts[j], "wrong");
            assert_lacks(texts[j], "not forwarded");
            /* Only PJLink's nonce is as long as a digest. */
            for (const char *at = texts[j]; *at; at++)
                assert_true(strspn(at + 1, "0123456789abcdef") < 32 ||
                            strncmp(at - 8, "PJLINK 2 ", 9) == 0);
        }
    }
}

static void a_key_outlasts_an_older_units_silence(void **state)
{
    (void)state;
    setenv("PROJCON_PASSWORD", "JBMIAProjectorLink", 1);
    struct stand_in *unit = STAND_IN(
        RULES({PJLINK_DIGEST "%1POWR ?\r", "%1POWR=1\r", 0},
              {PJLINK_DIGEST "%1CLSS ?\r", "%1CLSS=2\r", 0}, {"%1POWR ?\r", "%1POWR=1\r", 0},
              {"%1CLSS ?\r", "%1CLSS=2\r", 0}, {"%2SVOL 1\r", "%2SVOL=OK\r", 0}),
        .host = LOCAL, .greeting = "PJLINK 1 498e4a67\r");
    assert_string_equal(assert_status(ON(unit, "-m", "pjlink", "set", "volume=up"), 0).out,
                        "volume: sent\n");
    assert_int_equal(occurrences(stand_in_stop(unit), "PJLINK 2"), 1);
}

static const char *model_with(const char *lines)
{
    LOCAL_TEXT(text) =
        xasprintf("[model]\nformat = 1\nname = Greeter\nextends = tilde\n[link]\n%s", lines);
    return scratch_file("greeter.ini", span_of(text));
}

static void opening_bytes_need_one_line(void **state)
{
    (void)state;
    struct stand_in *unit =
        STAND_IN(RULES({"HELLO\r", "POff\r", 0}, {"~qP\r", "POn\r", 0}), .host = LOCAL);
    const char *model = model_with("opening = HELLO<CR>\nopening-reply = POff<CR>\n");
    assert_string_equal(assert_status(ON(unit, "-m", model, "get", "power"), 0).out, "on\n");
    assert_contains(stand_in_stop(unit), "|HELLO\r~qP\r");

    model = model_with("opening = <10>GO<00>\n");
    struct process sim = program_start(ARGS("sim", "-m", model, "--listen", "tcp://:0"), "");
    const char *port = program_address(&sim);
    assert_status(RUN("-p", port, "-m", "tilde", "get", "power"), 3);
    struct process tap =
        program_start(ARGS("tap", "-m", model, "-p", port, "--from", "tcp://:0", "--plain"), "");
    assert_status(RUN("-p", program_address(&tap), "-m", model, "get", "power"), 0);
    assert_contains(program_signal(&tap, SIGTERM).out, "login: the opening");
    program_signal(&sim, SIGTERM);

    const char *const mistakes[] = {"opening = A\nlogin = sony\n", "login = opening\n",
                                    "opening-reply = A\n"};
    for (size_t i = 0; i < COUNT_OF(mistakes); i++)
        assert_contains(assert_status(RUN("-m", model_with(mistakes[i]), "controls"), 2).err,
                        "greeter.ini:6:");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_user_name_comes_from_the_option_a_profile_or_the_terminal,
                               forget_password),
        cmocka_unit_test_setup(a_unit_that_locks_out_gets_one_try_or_none, forget_password),
        cmocka_unit_test_setup(each_login_passes_a_tap_with_the_wrong_model_unseen,
                               forget_password),
        cmocka_unit_test_setup(a_key_outlasts_an_older_units_silence, forget_password),
        cmocka_unit_test_setup(opening_bytes_need_one_line, forget_password),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
