/* :connect and :save-profile, in tmux. */
#include "support/testing.h"

#include <stdlib.h>

#include "base/buffer.h"
#include "base/textfile.h"
#include "support/screen.h"
#include "support/stand_in.h"

#define SANYO "sanyo-plc-wl2500"
#define CONFIG "config/projcon/config.ini"
/* The stand-in's refusals would scroll a message out of a smaller trace. */
#define TALL 200

static const struct mock_rule sanyo[] = {{"CR0\r", "00\r", 0}, {0}};

static struct stand_in *start_sanyo(const char *host)
{
    return STAND_IN(.rules = sanyo, .otherwise = "?\r", .host = host, .speed = B19200);
}

static void connect_to(const char *port)
{
    LOCAL_TEXT(line) = xasprintf(":connect %s", port);
    screen_enter(line);
}

static void the_model_is_found_anew_and_read_only_stays(void **state)
{
    (void)state;
    struct stand_in *unit = start_sanyo(NULL);
    screen_start((struct window){.height = TALL},
                 ARGS("--demo", "-m", "tilde", "-b", "4800", "--read-only"));
    screen_await("link ok");
    connect_to("nowhere");
    screen_await("'nowhere' is not a profile");
    connect_to("/no/such/port");
    screen_await("there is no /no/such/port");
    screen_await_row("Tilde", "link ok");
    connect_to(stand_in_port(unit));
    screen_await_row("19200 8N1", "READ-ONLY");
    screen_enter("C01");
    screen_await("--read-only");
    screen_quit();
    assert_lacks(stand_in_stop(unit), "C01");
}

static void a_password_is_for_the_first_projector_alone(void **state)
{
    (void)state;
    struct stand_in *first = start_sanyo("127.0.0.1");
    struct stand_in *second =
        STAND_IN(sanyo, "\r\nPASSWORD:", .host = "127.0.0.1", .greeting = "PASSWORD:");
    LOCAL_TEXT(config) = xasprintf("[first]\nport = %s\n[second]\nport = %s\nmodel = " SANYO,
                                   stand_in_port(first), stand_in_port(second));
    scratch_file(CONFIG, span_of(config));
    screen_start((struct window){.variables = {"PROJCON_PASSWORD=739164"}},
                 ARGS("-m", "raw", "first"));
    screen_await("link open");
    connect_to("'second'");
    screen_await("asks for its password");
    screen_quit();
    assert_lacks(stand_in_stop(second), "739164");
    stand_in_stop(first);
}

static void nothing_to_send_or_undo_is_taken_along(void **state)
{
    (void)state;
    struct stand_in *unit = start_sanyo(NULL);
    LOCAL_TEXT(config) = xasprintf("[next]\nport = %s\nmodel = " SANYO, stand_in_port(unit));
    scratch_file(CONFIG, span_of(config));
    scratch_file("a.ini", span_of("[snapshot]\nformat = 1\nmodel = " SANYO
                                  "\n[settings]\ncontrast = 3\n; end of snapshot\n"));
    SCREEN("--demo", "-m", SANYO, "--fault", "brightness=7");
    screen_await("link ok");
    screen_enter(":apply a.ini");
    screen_await("1 confirmed.");
    KEYS("F3", "/", "bright", "Enter", "Right");
    screen_await("brightness 8: confirmed");
    KEYS("F4");
    screen_enter(":repeat 200 CREPEATED");
    screen_await("Repeating every 200 ms");
    screen_enter(":pause");
    screen_await("PAUSED");
    screen_paste(":connect next\nCQUEUED\n", true);
    screen_await("Send these 2 lines");
    KEYS("Left", "Enter");
    assert_lacks(screen_await_row(stand_in_port(unit), "link ok"), "PAUSED");
    KEYS("F3", "u");
    screen_await("othing to undo");
    KEYS("F12", "undo apply", "Enter");
    screen_await("Nothing has been applied");
    KEYS("F4");
    screen_enter(":capture next.log");
    screen_await("▸ Include the scroll-back");
    KEYS("Enter");
    screen_enter("CLAST");
    assert_lacks(file_await(scratch_path("next.log"), "CLAST"), "CF BRIGHT");
    screen_quit();
    const char *received = stand_in_stop(unit);
    assert_lacks(received, "CREPEATED");
    assert_lacks(received, "CQUEUED");
    assert_lacks(received, "CF ");
}

static void the_list_shows_rooms_and_takes_a_typed_address(void **state)
{
    (void)state;
    struct stand_in *unit = start_sanyo("127.0.0.1");
    scratch_file(CONFIG, span_of("[b12]\nport = /no/such\nmodel = tilde\nroom = Main hall\n"));
    SCREEN("--demo", "-m", "raw");
    screen_await("link open");
    screen_enter(":connect");
    screen_await_row("b12", "Main hall, tilde");
    KEYS("Escape");
    screen_await_gone("b12");
    screen_enter(":connect");
    screen_await("b12");
    KEYS("hall", "Enter");
    screen_await("there is no /no/such");
    screen_enter(stand_in_port(unit) + strlen("tcp://"));
    screen_await_row(stand_in_port(unit), "link open");
    screen_quit();
    stand_in_stop(unit);
}

static void a_saved_profile_works_and_the_rest_of_the_file_stays(void **state)
{
    (void)state;
    static const char old[] = "; mine\r\n[Hall]\r\n  Port=/x   # Caf\xE9";
    struct stand_in *unit = STAND_IN(.rules = sanyo, .otherwise = "?\r");
    const char *path = scratch_file(CONFIG, span_of(old));
    screen_start((struct window){.height = TALL, .variables = {"PROJCON_PASSWORD=739164"}},
                 ARGS("-m", "WL2500", stand_in_port(unit)));
    screen_await("link ok");
    screen_enter(":baud 9600");
    screen_await_row("9600 8N1", "link ok");
    screen_enter(":save-profile hall");
    screen_await("exists already");
    screen_enter(":save-profile a]b");
    screen_await("cannot name a profile");
    assert_string_equal(file_text(path), old);
    screen_enter(":save-profile");
    screen_await("never a password");
    KEYS("foyer", "Enter", "Entrée ; west", "Enter");
    screen_await("without the password");
    screen_quit();
    LOCAL_TEXT(expected) = xasprintf("%s\r\n\r\n[foyer]\r\nport = %s\r\nmodel = " SANYO
                                     "\r\nbaud = 9600\r\nroom = \"Entr\xE9"
                                     "e ; west\"\r\n",
                                     old, stand_in_port(unit));
    assert_string_equal(file_text(path), expected);
    assert_string_equal(RUN("-p", "foyer", "get", "power").out, "on\n");
    stand_in_stop(unit);
}

static void lines_are_added_in_the_files_own_encoding(void **state)
{
    (void)state;
    struct error error;
    LOCAL_BUFFER(text);
    const char *path = scratch_file("wide.ini", BYTES("\xFF\xFE"
                                                      "a\0\n\0"));
    assert_true(textfile_append(path, "é\n", &error));
    assert_true(textfile_read(&text, path, &error));
    assert_string_equal(buffer_text(&text), "a\n\né\n");
    path = scratch_file("western.ini", BYTES("caf\xE9\n"));
    assert_false(textfile_append(path, "講堂\n", &error));
    assert_string_equal(file_text(path), "caf\xE9\n");
}

static void the_list_leads_back_to_a_projector_that_was_left(void **state)
{
    (void)state;
    struct stand_in *unit = start_sanyo(NULL);
    screen_start((struct window){.height = TALL}, ARGS(stand_in_port(unit)));
    assert_lacks(screen_await(":save-profile remembers"), "give -m");
    screen_await("link ok");
    screen_enter(":connect");
    screen_click("Demo", 0);
    screen_await_row("DEMO", "link ok");
    screen_enter(":connect");
    screen_await_row(stand_in_port(unit), "earlier: Sanyo PLC-WL2500");
    screen_click("earlier: Sanyo", 0);
    screen_await_row("19200 8N1", "link ok");
    screen_enter(":connect");
    assert_lacks(screen_await("Look again"), "earlier:");
    KEYS("Escape");
    screen_await_gone("Look again");
    screen_quit();
    stand_in_stop(unit);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_model_is_found_anew_and_read_only_stays),
        cmocka_unit_test(a_password_is_for_the_first_projector_alone),
        cmocka_unit_test(nothing_to_send_or_undo_is_taken_along),
        cmocka_unit_test(the_list_shows_rooms_and_takes_a_typed_address),
        cmocka_unit_test(a_saved_profile_works_and_the_rest_of_the_file_stays),
        cmocka_unit_test(lines_are_added_in_the_files_own_encoding),
        cmocka_unit_test(the_list_leads_back_to_a_projector_that_was_left),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
