/* Options, profiles, help and the listings. */
#include "support/testing.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "support/mock.h"
#include "support/program.h"
#include "support/shipped.h"

static void write_config(const char *format, const char *port)
{
    const char *place = strstr(format, "PORT");
    char *text = place ? xasprintf("%.*s%s%s", (int)(place - format), format, port, place + 4)
                       : xstrdup(format);
    scratch_file("config/projcon/config.ini", span_of(text));
    free(text);
}

static void a_wrong_call_names_its_cause(void **state)
{
    (void)state;
    const struct {
        const char *const *arguments;
        const char *cause;
    } cases[] = {
        {ARGS("stauts"), "did you mean 'status'?"},
        {ARGS("power", "on"), "did you mean 'set power=on'?"},
        {ARGS("--demo", "press", "power-off"), "did you mean 'set power=off'?"},
        {ARGS("--demo", "set", "keystone=3"), "'set keystone-v=3' or 'set keystone-h=3'?"},
        {ARGS("--demo", "-m", "WL2500", "set", "keystone=3"), "keystone-v"},
        {ARGS("--demo", "set", "flip=ceiling"), "did you mean 'set orientation=ceiling'?"},
        {ARGS("--demo", "set", "orientation=cieling"), "did you mean 'ceiling'?"},
        {ARGS("--demo", "set", "pin=hunter2"), "did you mean 'set password=-'?"},
        {ARGS("--demo", "get", "keystone"), "'keystone-v' or 'keystone-h'?"},
        {ARGS("--modle", "tilde", "controls"), "did you mean '--model'?"},
        {ARGS("--mod", "tilde", "controls"), "unknown option '--mod'"},
        {ARGS("--password=hunter2", "models"), "did you mean '--password-file'?"},
        {ARGS("controls", "-m"), "-m needs a value"},
        {ARGS("controls", "-m", "tlide"), "did you mean 'tilde'?"},
        {ARGS("controls"), "-m MODEL"},
        {ARGS("-m", "tilde", "status"), "-p PORT"},
        {ARGS("--demo", "get"), "usage: get NAME..."},
        {ARGS("--demo", "status", "now"), "too many arguments"},
        {ARGS("--demo", "status", "--dry-run"), "does not go with status"},
        {ARGS("--demo", "-b", "fast", "status"), "not a baud rate"},
        {ARGS("--demo", "--line", "8X1", "status"), "as in 8N1"},
        {ARGS("--demo", "--eol", "tab", "status"), "cr, lf, crlf or none"},
        {ARGS("--demo", "--timeout", "0", "status"), "milliseconds"},
        {ARGS("--demo", "send", "a\\q"), "bad escape"},
        {ARGS("--demo", "send", "--hex", "7"), "bad hex"},
        {ARGS("--demo", "-m", "raw", "status"), "nothing to read"},
        {ARGS("-m", "tilde", "-p", "tcp://127.0.0.1", "status"), "no TCP port"},
        {ARGS("/no/such/port", "status"), "-p /no/such/port"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct run run = assert_status(program_run(cases[i].arguments, ""), 2);
        assert_contains(run.err, cases[i].cause);
        assert_lacks(run.err, "hunter2");
        assert_string_equal(run.out, "");
    }
}

static void help_fits_two_screens_and_has_examples(void **state)
{
    (void)state;
    const char *help = assert_status(RUN("--help"), 0).out;
    size_t lines = 0;
    for (const char *line = help; *line; line += strcspn(line, "\n") + 1, lines++)
        assert_true(strcspn(line, "\n") < 80);
    assert_true(lines <= 48);
    assert_contains(help, "projcon --demo");
    assert_contains(assert_status(RUN("set", "--help"), 0).out, "NAME=VALUE");
    assert_string_equal(RUN("--version").out, PACKAGE_STRING "\n");
}

static json_t *find_by(json_t *array, const char *key, const char *value)
{
    for (size_t i = 0; i < json_array_size(array); i++) {
        if (strcmp(json_string_value(json_object_get(json_array_get(array, i), key)), value) == 0)
            return json_array_get(array, i);
    }
    fail_msg("no %s is %s", key, value);
    return NULL;
}

static void the_listings_have_their_fixed_fields(void **state)
{
    (void)state;
    const struct model *const *shipped = shipped_models();
    json_t *models = run_json(assert_status(RUN("models", "--json"), 0));
    assert_int_equal(json_array_size(models), models_count(shipped));
    for (; *shipped; shipped++)
        find_by(models, "id", (*shipped)->id);
    assert_true(json_is_array(run_json(assert_status(RUN("ports", "--json"), 0))));

    json_t *controls = run_json(assert_status(RUN("controls", "--json", "-m", "tilde"), 0));
    const char *const fields[][3] = {
        {"sharpness", "kind", "\"range\""},
        {"sharpness", "min", "0"},
        {"sharpness", "max", "31"},
        {"sharpness", "label", "\"Sharpness\""},
        {"sharpness", "group", "\"Picture\""},
        {"power", "choices", "[\"on\", \"off\"]"},
        {"volume", "kind", "\"step\""},
        {"volume", "choices", "[\"up\", \"down\"]"},
        {"volume", "readable", "true"},
        {"lamp-hours", "writable", "false"},
        {"power", "dangerous", "false"},
        {"reset-lamp-hours", "dangerous", "true"},
    };
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        assert_json(json_object_get(find_by(controls, "name", fields[i][0]), fields[i][1]),
                    fields[i][2]);
    assert_json(run_json(RUN("controls", "--json", "-m", "raw")), "[]");
}

static void a_profile_supplies_options_and_the_command_line_wins(void **state)
{
    (void)state;
    struct mock *mock = MOCK({"~qP\r", "On\r", 0}, {"CR0\r", "80\r", 0});
    write_config("[Room 1]\r\nPort = PORT\r\nmodel = tilde\r\nread-only = yes\r\nroom = "
                 "1\r\ncapture = room.log",
                 mock_path(mock));
    assert_string_equal(assert_status(RUN("-p", "room-1", "get", "power"), 0).out, "on\n");
    assert_string_equal(RUN("-p", "room1", "-m", "WL2500", "get", "power").out, "standby\n");
    assert_contains(assert_status(RUN("-p", "room1", "set", "power=off"), 2).err, "read-only");
    assert_contains(assert_status(RUN("-p", "rom1", "status"), 2).err, "did you mean 'Room 1'?");
    assert_contains(file_text(scratch_path("config/projcon/room.log")), "~qP");
    assert_string_equal(mock_stop(mock), "~qP\rCR0\r");
}

static void profiles_are_listed(void **state)
{
    (void)state;
    write_config("[hall]\nport = /dev/x\nmodel = tilde\nroom = Main \x1B[2Jhall\n[b]\ndemo = yes\n",
                 "");
    const char *out = assert_status(RUN("profiles"), 0).out;
    assert_contains(out, "hall  tilde  /dev/x\nb");
    assert_lacks(out, "\x1B");
    assert_json(json_array_get(run_json(RUN("profiles", "--json")), 1),
                "{\"name\":\"b\", \"port\":null, \"model\":null, \"site\":null, \"room\":null, "
                "\"groups\":null}");
    write_config("[hall\n", "");
    assert_contains(assert_status(RUN("profiles"), 2).err, "config.ini:1: ");
    write_config("", "");
    assert_contains(assert_status(RUN("profiles"), 0).err, ":save-profile");
}

static void an_address_needs_no_scheme(void **state)
{
    (void)state;
    struct process sim = program_start(ARGS("sim", "-m", "pjlink", "--listen", "127.0.0.1:0"), "");
    const char *bare = program_address(&sim) + strlen("tcp://");
    write_config("[a]\nport = PORT\n[127.0.0.1]\ndemo = yes\n", bare);
    assert_string_equal(RUN("-p", bare, "get", "power").out, "standby\n");
    assert_string_equal(RUN("-p", "a", "get", "power").out, "standby\n");
    /* A profile of that name comes first. */
    assert_string_equal(RUN("-p", "127.0.0.1", "get", "power").out, "on\n");
    assert_contains(assert_status(RUN("-p", "localhost:99999", "status"), 2).err, "not a TCP port");
    assert_contains(assert_status(RUN(bare), 2).err, "needs a terminal");
    program_signal(&sim, SIGTERM);
}

static void a_mistake_in_a_profile_names_its_line(void **state)
{
    (void)state;
    const char *const cases[][2] = {
        {"[a]\nport = /x\nbuad = 9600\n",
         "config.ini:3: unknown option 'buad'; did you mean 'baud'?"},
        {"[a]\nport = /x\nbaud = quick\n", "config.ini:3: 'quick' is not a baud rate"},
        {"[a]\nport = /x\njson = maybe\n", "config.ini:3: json is yes or no"},
        {"[a]\nport = /x\nmodel = tlide\n", "config.ini:3: unknown model 'tlide'"},
        {"[a]\nport = tcp://\n", "config.ini:2: "},
        {"[a]\nport = a\n", "config.ini:2: "},
        {"[a]\nmodel = tilde\n", "config.ini:1: the profile [a] has no port"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_config(cases[i][0], "");
        assert_contains(assert_status(RUN("-p", "a", "status"), 2).err, cases[i][1]);
    }
}

static void a_mistake_in_a_model_file_starts_with_its_place(void **state)
{
    (void)state;
    const char *path = scratch_file(
        "broken.ini",
        BYTES("[model]\nformat = 1\nextends = tilde\n[control color]\nrnage = 1 to 2\n"));
    const char *message = assert_status(RUN("controls", "-m", path), 2).err;
    assert_memory_equal(message, path, strlen(path));
    assert_contains(message, "broken.ini:5: unknown key 'rnage'");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wrong_call_names_its_cause),
        cmocka_unit_test(help_fits_two_screens_and_has_examples),
        cmocka_unit_test(the_listings_have_their_fixed_fields),
        cmocka_unit_test(a_profile_supplies_options_and_the_command_line_wins),
        cmocka_unit_test(profiles_are_listed),
        cmocka_unit_test(an_address_needs_no_scheme),
        cmocka_unit_test(a_mistake_in_a_profile_names_its_line),
        cmocka_unit_test(a_mistake_in_a_model_file_starts_with_its_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
