/* Commands on a whole site, against units made of literal bytes. */
#include "support/testing.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/buffer.h"
#include "support/seat.h"
#include "support/stand_in.h"

#define MITSUBISHI "mitsubishi-wl6700u"
#define READS(errors)                                                                       \
    {"00vST\r", "00vST2\r", 0}, {"00vI\r", "00vIr1\r", 0}, {"00vLE\r", "00vLE012300\r", 0}, \
        {"00vER\r", "00vER" errors "\r", 0},                                                \
    {                                                                                       \
        "00vSM\r", "00vSM0\r", 0                                                            \
    }
#define NO_PORT "/nonexistent/ttyUSB0"

static const char *list_file(const char *name, const char *format, va_list arguments)
{
    LOCAL_BUFFER(text);
    buffer_vprintf(&text, format, arguments);
    return scratch_file(name, buffer_span(&text));
}

static PRINTF_LIKE(1) const char *sheet(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *path = list_file("rooms.csv", format, arguments);
    va_end(arguments);
    return path;
}

static PRINTF_LIKE(1) void profiles(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    list_file("config/projcon/config.ini", format, arguments);
    va_end(arguments);
}

static struct mock *mitsubishi(void)
{
    return MOCK(READS("000"), {"00QQ+07\r", "00QQ+07\r", 0}, {"00QQ\r", "00QQ+07\r", 0});
}

static struct mock *tilde(const char *lamp)
{
    return MOCK({"~qP\r", "On\r", 0}, {"~qS\r", "HDMI\r", 0}, {"~qL\r", lamp, 0},
                {"~qV\r", "=1+1\r", 0}, {"~qB\r", "50\r", 0});
}

static void status_is_one_table_with_faults_and_reasons(void **state)
{
    (void)state;
    struct mock *hall = MOCK(READS("800"));
    struct mock *lab = tilde("77\r");
    profiles("[hall]\nport = %s\nmodel = " MITSUBISHI "\ngroups = north, ground\n"
             "[other]\nport = " NO_PORT "\n"
             "[attic]\nport = " NO_PORT "\nmodel = tilde\ngroups = North\n"
             "[lab]\nport = %s\ngroups = south\n",
             mock_path(hall), mock_path(lab));
    struct run run = assert_status(RUN("-g", "north", "-g", "south", "status"), 3);
    assert_contains(run.out, "  Name   Model               Power  Input      Lamp   Errors\n"
                             "! hall   " MITSUBISHI "  on     computer1  123 h  fan\n"
                             "? attic  tilde               ");
    assert_contains(run.out, NO_PORT);
    assert_contains(run.out,
                    "\n  lab    tilde               on     hdmi       77 h   not reported\n"
                    "3 projectors, 1 with a fault, 1 not read.\n");

    json_t *rows = run_json(assert_status(RUN("-g", "all", "--json", "status"), 3));
    assert_int_equal(json_array_size(rows), 4);
    LOCAL_TEXT(expected) =
        xasprintf("{\"name\": \"hall\", \"port\": \"%s\", \"exit-status\": 0, \"problem\": null, "
                  "\"result\": %s}",
                  mock_path(hall), RUN("-p", "hall", "--json", "status").out);
    assert_json(json_array_get(rows, 0), expected);
    assert_json(json_object_get(json_array_get(rows, 2), "exit-status"), "3");
    assert_contains(json_string_value(json_object_get(json_array_get(rows, 2), "problem")),
                    NO_PORT);
    mock_stop(hall);
    mock_stop(lab);
}

static void a_power_state_of_fault_is_marked_without_an_error(void **state)
{
    (void)state;
    struct mock *hall = MOCK({"00vST\r", "00vST4\r", 0}, READS("000"));
    const char *list = sheet("name,port,model\nhall,%s," MITSUBISHI "\n", mock_path(hall));
    const char *shown = assert_status(RUN("--projectors", list, "status"), 0).out;
    assert_contains(shown, "\n! hall");
    mock_stop(hall);

    list = sheet("name,demo,state\nlab,yes,locked\n");
    shown = assert_status(RUN("--projectors", list, "status"), 0).out;
    assert_contains(shown, "\n! lab ");
    assert_contains(shown, "waiting for its password\n1 projector, 1 with a fault.");
}

static void use_80_columns(void)
{
    ioctl(STDOUT_FILENO, TIOCSWINSZ, &(struct winsize){.ws_row = 24, .ws_col = 80});
}

/* What the program shows on a terminal of 80 columns. No line may be longer. */
static const char *shown_at_80(const char *const *arguments)
{
    struct seat seat = seat_start_after(use_80_columns, arguments);
    const char *shown = seat_finish(&seat).out;
    const char *table = strstr(shown, "Name");
    assert_non_null(table);
    for (const char *line = table; *line; line += strspn(line, "\r\n")) {
        assert_in_range(strcspn(line, "\r\n"), 0, 80);
        line += strcspn(line, "\r\n");
    }
    return table;
}

static void tables_fit_80_columns(void **state)
{
    (void)state;
    const char *list =
        sheet("name,demo,port\nLecture Theatre 2 (left screen),yes\nb,," NO_PORT "\n");
    const char *const *status = ARGS((PROGRAM), "--projectors", list, "status");
    assert_contains(shown_at_80(status), "(left screen)  on     computer1  1843 h  none");
    const char *values =
        shown_at_80(ARGS((PROGRAM), "--projectors", list, "get", "lamp-hours", "brightness",
                         "contrast", "keystone-v", "input", "power"));
    assert_int_equal(occurrences(values, "(left screen)"), 2);
    assert_int_equal(occurrences(values, "computer1"), 1);
    assert_int_equal(occurrences(values, "detection failed"), 1);

    sheet("name,demo\nThe very long name of the lecture theatre on the second floor,yes\n");
    assert_contains(shown_at_80(status), "on     computer1  1843 h  none");
}

static void what_a_unit_does_not_have_is_no_problem(void **state)
{
    (void)state;
    const char *list = sheet("name,demo,model\na,yes,pjlink\nb,yes,optoma\n");
    struct run run = RUN("--projectors", list, "get", "lamp-2-hours", "errors", "--csv");
    assert_contains(assert_status(run, 0).out, "a,demo,pjlink,,none,\r\nb,demo,optoma,,,\r\n");

    struct mock *echoing = MOCK({"00vLE\r", "00vLE\r", 0}, READS("000"));
    sheet("name,port,model\na,%s," MITSUBISHI "\n", mock_path(echoing));
    assert_contains(assert_status(RUN("--projectors", list, "get", "lamp-hours"), 1).out,
                    "no value");
    mock_stop(echoing);
}

static void a_file_s_name_does_not_depend_on_the_group(void **state)
{
    (void)state;
    const char *list = sheet("name,demo,model,groups\na/b,yes,pjlink,x\na:b,yes,pjlink,y\n");
    assert_status(RUN("--projectors", list, "-g", "y", "snapshot", scratch_path("by-group")), 0);
    assert_int_equal(access(scratch_path("by-group/a-b-2.ini"), F_OK), 0);
    assert_int_not_equal(access(scratch_path("by-group/a-b.ini"), F_OK), 0);
}

static void a_snapshot_with_an_input_that_one_lacks_goes_to_none(void **state)
{
    (void)state;
    const char *file = scratch_file(
        "input.ini", BYTES("[snapshot]\nformat = 1\nmodel = pjlink\n[settings]\ninput = rgb2\n"));
    const char *list = sheet("name,demo,model,fault\na,yes,pjlink\nb,yes,pjlink,inputs=31 32\n");
    struct run run =
        RUN("--projectors", list, "--capture", scratch_path("lacks"), "-y", "apply", file);
    assert_contains(assert_status(run, 2).err, "b: input cannot be 'rgb2'; this unit takes");
    assert_lacks(file_text(scratch_path("lacks/a.log")), "INPT 12");
}

static void the_question_has_the_warnings_and_only_those_who_are_written_to(void **state)
{
    (void)state;
    const char *file = scratch_path("demo.ini");
    struct stand_in *locked = STAND_IN(.host = "127.0.0.1", .greeting = "PJLINK 1 0a1b2c3d\r",
                                       .otherwise = "PJLINK ERRA\r" HANG_UP);
    struct mock *hall = MOCK({"never\r", "", 0});
    scratch_file("wrong.txt", BYTES("wrong\n"));
    const char *list =
        sheet("name,port,model,password-file\nhall,%s,tilde\nlab,%s,pjlink,wrong.txt\n",
              mock_path(hall), stand_in_port(locked));
    const char *asked = assert_status(RUN("--projectors", list, "set", "power=on"), 2).err;
    assert_contains(asked, "goes to 1 projector:");
    assert_contains(strstr(asked, "It does not go to:"), "the password is wrong");
    stand_in_stop(locked);

    assert_status(RUN("--demo", "-m", "tilde", "-y", "snapshot", file), 0);
    sheet("name,port,model,dry run\nhall,%s,tilde\nlab," NO_PORT ",tilde,yes\n", mock_path(hall));
    asked = assert_status(RUN("--projectors", list, "apply", file), 2).err;
    assert_contains(asked, "goes to 1 projector:");
    assert_contains(asked, "it is only read");
    assert_int_equal(occurrences(asked, "its values are simulated"), 1);
    assert_string_equal(mock_stop(hall), "");
}

static void other_makes_get_a_report_without_the_comparison(void **state)
{
    (void)state;
    const char *file = scratch_path("expected.ini");
    assert_status(RUN("--demo", "-m", "tilde", "snapshot", file), 0);
    const char *list = sheet("name,demo,model\na,yes,tilde\nb,yes,pjlink\n");
    struct run run = RUN("--projectors", list, "report", scratch_path("mixed"), "--expect", file);
    assert_contains(assert_status(run, 0).out, "not compared with");
    assert_contains(file_text(scratch_path("mixed/a.html")), "expected.ini");
    assert_lacks(file_text(scratch_path("mixed/b.html")), "expected.ini");
    assert_lacks(file_text(scratch_path("mixed/index.html")), "No report");
}

static void repeating_the_port_still_means_the_last(void **state)
{
    (void)state;
    struct mock *lab = tilde("77\r");
    profiles("[a]\nport = " NO_PORT "\n[b]\nport = %s\nmodel = tilde\ngroups = x\n",
             mock_path(lab));
    assert_string_equal(assert_status(RUN("-p", "a", "-p", "b", "get", "lamp-hours"), 0).out,
                        "77\n");
    assert_contains(assert_status(RUN("-p", "a", "-g", "x", "status"), 2).err, "leave out one");
    assert_contains(assert_status(RUN("-g", "xx", "status"), 2).err, "did you mean 'x'");
    assert_contains(assert_status(RUN("-g", "x", "send", "A"), 2).err, "does not go with -g");
    assert_contains(assert_status(RUN("-g", "x", "--csv", "audit"), 2).err, "status and get");
    mock_stop(lab);
}

static void csv_has_empty_cells_and_no_formulas(void **state)
{
    (void)state;
    struct mock *hall = MOCK(READS("000"), {"00QQ\r", "00QQ-05\r", 0});
    struct mock *lab = tilde("77\r");
    const char *list = sheet("name,port,model\n@hall,%s," MITSUBISHI "\n\"Lab, 2\",%s,tilde\n",
                             mock_path(hall), mock_path(lab));
    LOCAL_TEXT(expected) = xasprintf("name,port,model,brightness,signal,firmware,problem\r\n"
                                     "'@hall,%s," MITSUBISHI ",-5,absent,,\r\n"
                                     "\"Lab, 2\",%s,tilde,50,,'=1+1,\r\n",
                                     mock_path(hall), mock_path(lab));
    struct run run = RUN("--projectors", list, "--csv", "get", "brightness", "signal", "firmware");
    assert_string_equal(assert_status(run, 0).out, expected);
    assert_contains(assert_status(RUN("--projectors", list, "get", "brigtness"), 2).err,
                    "none of the projectors can read 'brigtness'; did you mean 'brightness'?");
    run = RUN("-p", mock_path(lab), "-m", "tilde", "--csv", "status");
    assert_contains(assert_status(run, 0).out, ",tilde,on,hdmi,77,,\r\n");
    list = sheet("name,port,model\nCaf\xC3\xA9,%s,tilde\n", mock_path(lab));
    assert_contains(RUN("--projectors", list, "--csv", "status").out, "\xEF\xBB\xBFname,");
    mock_stop(hall);
    mock_stop(lab);
}

static void every_bad_row_is_told_before_anything_is_opened(void **state)
{
    (void)state;
    struct mock *good = tilde("1\r");
    const char *list = sheet("name,port,model,baud\nHall,%s,tilde\nhall,/dev/x\n,/dev/x\nb,,tilde\n"
                             "c,/dev/x,tlide\nd,/dev/x,,fast\ne,4352\n",
                             mock_path(good));
    const char *err = assert_status(RUN("--projectors", list, "status"), 2).err;
    assert_contains(err, "rooms.csv:3: the name 'hall' is taken by line 2");
    assert_contains(err, "rooms.csv:4: the row has no name");
    assert_contains(err, "rooms.csv:5: the profile [b] has no port");
    assert_contains(err, "rooms.csv:6: unknown model 'tlide'");
    assert_contains(err, "rooms.csv:7: ");
    assert_contains(err, "rooms.csv:8: '4352' is neither");
    assert_string_equal(mock_stop(good), "");
}

static void two_rows_cannot_share_a_capture_file(void **state)
{
    (void)state;
    const char *list = sheet("name,demo,capture\na,yes,Panopto\nb,yes,b.log\nc,yes,Panopto\n");
    struct run run = assert_status(RUN("--projectors", list, "status"), 2);
    assert_contains(run.err, "rooms.csv:4: the capture file ");
    assert_contains(run.err, "Panopto is taken by line 2");
    assert_int_not_equal(access(scratch_path("b.log"), F_OK), 0);
}

static void a_model_warns_once_for_all_its_rows(void **state)
{
    (void)state;
    scratch_file("mine.ini", BYTES("[model]\nformat = 1\nextends = tilde\nname = Mine\n"
                                   "[control brightness]\nget = ~qB|~qX\n"));
    const char *list = sheet("name,demo,model\na,yes,./mine.ini\nb,yes,tilde\nc,yes,./mine.ini\n");
    const char *told = assert_status(RUN("--projectors", list, "get", "power"), 0).err;
    assert_contains(told, "mine.ini:6: get has one form");
    assert_lacks(strstr(told, "one form") + 1, "one form");
}

static void too_many_rows_are_refused(void **state)
{
    (void)state;
    LOCAL_BUFFER(rows);
    for (int i = 0; i < 5001; i++)
        buffer_printf(&rows, "r%d," NO_PORT "\n", i);
    assert_contains(
        assert_status(RUN("--projectors", sheet("name,port\n%s", buffer_text(&rows)), "status"), 2)
            .err,
        "that is 5001 projectors, and the limit is 5000");
}

static void two_rows_on_one_port_take_turns(void **state)
{
    (void)state;
    struct mock *unit = tilde("77\r");
    const char *alias = scratch_path("adapter");
    assert_int_equal(symlink(mock_path(unit), alias), 0);
    const char *list = sheet("name,port,model\na,%s,tilde\nb,%s,tilde\nc,%s,tilde\n",
                             mock_path(unit), alias, mock_path(unit));
    assert_string_equal(assert_status(RUN("--projectors", list, "get", "lamp-hours"), 0).out,
                        "Name  lamp-hours\na     77\nb     77\nc     77\n");
    assert_int_equal(occurrences(mock_stop(unit), "~qL\r"), 3);
}

static void a_host_in_another_case_is_the_same_port(void **state)
{
    (void)state;
    struct stand_in *silent = STAND_IN(.host = "127.0.0.1");
    const char *port = strrchr(stand_in_port(silent), ':');
    const char *list = sheet("name,port\na,localhost%s\nb,LocalHost%s\n", port, port);
    struct seat seat = seat_start(
        ARGS((PROGRAM), "--projectors", list, "-m", "tilde", "--timeout", "60000", "diff",
             scratch_file(
                 "good.ini",
                 BYTES("[snapshot]\nformat = 1\nmodel = tilde\n[settings]\nbrightness = 7\n"))),
        false);
    seat_await(&seat, "waiting for a");
    seat_type(&seat, "\x03");
    assert_contains(seat_finish(&seat).out, "Not started (1):           b");
    stand_in_stop(silent);
}

static void have_few_descriptors(void)
{
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){40, 40});
}

static void more_rows_than_descriptors_are_all_read(void **state)
{
    (void)state;
    struct mock *units[24];
    LOCAL_BUFFER(rows);
    for (size_t i = 0; i < COUNT_OF(units); i++)
        buffer_printf(&rows, "r%zu,%s,tilde\n", i, mock_path(units[i] = tilde("77\r")));
    const char *list = sheet("name,port,model\n%s", buffer_text(&rows));
    struct process process =
        program_start_after(have_few_descriptors, ARGS("--projectors", list, "get", "lamp-hours"));
    assert_int_equal(occurrences(assert_status(program_wait(&process), 0).out, " 77\n"), 24);
    buffer_clear(&rows);
    for (size_t i = 0; i < 40; i++)
        buffer_printf(&rows, "r%zu,yes,pjlink\n", i);
    list = sheet("name,demo,model\n%s", buffer_text(&rows));
    process = program_start_after(have_few_descriptors, ARGS("--projectors", list, "get", "power"));
    assert_int_equal(occurrences(assert_status(program_wait(&process), 0).out, " on\n"), 40);
    for (size_t i = 0; i < COUNT_OF(units); i++)
        mock_stop(units[i]);
}

static void a_write_that_one_cannot_take_goes_to_none(void **state)
{
    (void)state;
    struct mock *hall = mitsubishi();
    struct mock *lab = tilde("1\r");
    const char *list = sheet("name,port,model\nhall,%s," MITSUBISHI "\nlab,%s,\n", mock_path(hall),
                             mock_path(lab));
    const char *err = assert_status(RUN("--projectors", list, "-y", "set", "brightness=-7"), 2).err;
    assert_contains(err, "lab: brightness cannot be '-7'");
    assert_contains(err, "nothing was written to any projector");
    assert_contains(assert_status(RUN("--projectors", list, "set", "brightness=7"), 2).err,
                    "give --yes");
    list = sheet("name,port,model,read-only,yes\nhall,%s," MITSUBISHI ",,yes\nlab,%s,tilde,yes\n",
                 mock_path(hall), mock_path(lab));
    assert_contains(assert_status(RUN("--projectors", list, "-y", "press", "menu"), 2).err,
                    "lab: not sent: --read-only");
    list = sheet("name,port,model,yes\nhall,%s," MITSUBISHI ",yes\n", mock_path(hall));
    assert_status(RUN("--projectors", list, "press", "menu"), 2);
    assert_status(RUN("--projectors", list, "-y", "set", "password=-"), 2);
    assert_string_equal(mock_stop(hall), "");
    const char *sent = mock_stop(lab);
    assert_lacks(sent, "~s");
    assert_lacks(sent, "~r");
}

static void what_one_unit_of_a_model_lacks_is_empty_and_stops_a_write(void **state)
{
    (void)state;
    struct stand_in *old =
        STAND_IN(.host = "127.0.0.1", .greeting = "PJLINK 0\r",
                 .rules = RULES({"%1CLSS ?\r", "%1CLSS=1\r", 0}, {"%1POWR ?\r", "%1POWR=1\r", 0}));
    const char *list =
        sheet("name,port,model,demo\nnew,,pjlink,yes\nold,%s,pjlink\n", stand_in_port(old));
    assert_string_equal(
        assert_status(RUN("--projectors", list, "get", "freeze", "power"), 0).out,
        "DEMO (simulated): new\nName  freeze  power\nnew   off     on\nold           on\n");
    assert_contains(assert_status(RUN("--projectors", list, "-y", "set", "freeze=on"), 2).err,
                    "old: this unit lacks freeze: class is 1");
    stand_in_stop(old);
}

static void a_write_lists_the_units_and_asks_once(void **state)
{
    (void)state;
    struct mock *units[] = {MOCK(READS("000"), {"00RSTALL\r", "00RSTALL\r", 0}),
                            MOCK(READS("000"), {"00RSTALL\r", "00RSTALL\r", 0})};
    const char *list = sheet("name,port,model,yes\na,%s," MITSUBISHI ",yes\nb,%s," MITSUBISHI
                             ",yes\nc," NO_PORT "\n",
                             mock_path(units[0]), mock_path(units[1]));
    static const struct {
        const char *answer;
        int status;
    } cases[] = {{"n\n", 2}, {"y\n", 3}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct seat seat =
            seat_start(ARGS((PROGRAM), "--projectors", list, "press", "reset-all"), false);
        seat_await(&seat, "Go on? [y/N]");
        seat_type(&seat, cases[i].answer);
        const char *shown = assert_status(seat_finish(&seat), cases[i].status).out;
        assert_contains(shown, "press reset-all goes to 2 projectors:");
        assert_contains(shown, "It does not go to:");
        assert_int_equal(occurrences(shown, "Reset all?"), 1);
        assert_int_equal(occurrences(shown, "[y/N]"), 1);
    }
    for (size_t i = 0; i < COUNT_OF(units); i++)
        assert_int_equal(occurrences(mock_stop(units[i]), "00RSTALL\r"), 1);
}

static double seconds_at(const char *capture, const char *part)
{
    const char *text = file_text(scratch_path(capture));
    const char *line = strstr(text, part);
    assert_non_null(line);
    while (line[-1] != '\n')
        line--;
    const char *time = strchr(line, 'T') + 1;
    return strtod(time, NULL) * 3600 + strtod(time + 3, NULL) * 60 + strtod(time + 6, NULL);
}

/* Only the least pause is checked. Units that cool down together become ready together. */
static void power_on_is_staggered(void **state)
{
    (void)state;
    static const char *const starts[] = {"standby", "cooling"};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        const char *start = starts[i];
        const char *list =
            sheet("name,demo,model,state,speed\na,yes,pjlink,%s,20\nb,yes,pjlink,%s,20\n"
                  "c,yes,pjlink,%s,20\n",
                  start, start, start);
        assert_status(
            RUN("--projectors", list, "--capture", scratch_path(start), "-y", "set", "power=on"),
            0);
        double times[3];
        for (size_t j = 0; j < COUNT_OF(times); j++) {
            LOCAL_TEXT(capture) = xasprintf("%s/%c.log", start, "abc"[j]);
            times[j] = seconds_at(capture, "POWR 1");
            for (size_t k = 0; k < j; k++)
                assert_true(times[j] - times[k] > 0.5 || times[k] - times[j] > 0.5);
        }
    }
}

static void each_unit_keeps_its_own_password(void **state)
{
    (void)state;
    struct stand_in *units[2];
    for (size_t i = 0; i < COUNT_OF(units); i++)
        units[i] = STAND_IN(.host = "127.0.0.1", .greeting = "PASSWORD:", .otherwise = HANG_UP);
    scratch_file("a.txt", BYTES("1111\n"));
    const char *common = scratch_file("common.txt", BYTES("2222\n"));
    const char *list = sheet("name,port,password-file\na,%s,a.txt\nb,%s\n", stand_in_port(units[0]),
                             stand_in_port(units[1]));
    RUN("--projectors", list, "-m", "sanyo-plc-wl2500", "--password-file", common, "--timeout",
        "200", "get", "power");
    const char *first = stand_in_stop(units[0]);
    assert_contains(first, "1111");
    assert_lacks(first, "2222");
    const char *second = stand_in_stop(units[1]);
    assert_contains(second, "2222");
    assert_lacks(second, "1111");
}

static void a_password_that_failed_the_check_is_not_tried_for_the_write(void **state)
{
    (void)state;
    struct stand_in *locked = STAND_IN(.host = "127.0.0.1", .greeting = "PJLINK 1 0a1b2c3d\r",
                                       .otherwise = "PJLINK ERRA\r" HANG_UP);
    scratch_file("wrong.txt", BYTES("wrong\n"));
    const char *list =
        sheet("name,port,model,password-file\na,%s,pjlink,wrong.txt\n", stand_in_port(locked));
    struct run run = RUN("--projectors", list, "-y", "set", "input=digital1");
    assert_contains(assert_status(run, 3).out, "the password is wrong");
    assert_int_equal(occurrences(stand_in_stop(locked), "%1"), 1);
}

static void a_password_that_got_no_answer_in_the_check_is_not_tried_again(void **state)
{
    (void)state;
    struct stand_in *slow = STAND_IN(.host = "127.0.0.1", .greeting = "PJLINK 1 0a1b2c3d\r");
    scratch_file("doubtful.txt", BYTES("doubtful\n"));
    const char *list =
        sheet("name,port,model,password-file\na,%s,pjlink,doubtful.txt\n", stand_in_port(slow));
    struct run run = RUN("--projectors", list, "--timeout", "200", "set", "power=on");
    assert_lacks(assert_status(run, 3).err, "goes to");
    assert_lacks(stand_in_stop(slow), "POWR 1");
}

static void a_row_that_cannot_be_opened_stops_a_write_beforehand(void **state)
{
    (void)state;
    struct mock *hall = mitsubishi();
    const char *list =
        sheet("name,port,model\nhall,%s," MITSUBISHI "\nbridge,127.0.0.1,tilde\n", mock_path(hall));
    assert_contains(assert_status(RUN("--projectors", list, "-y", "set", "brightness=7"), 2).err,
                    "bridge: tilde has no TCP port of its own");
    assert_string_equal(mock_stop(hall), "");
}

static void a_write_that_has_begun_never_ends_as_a_wrong_call(void **state)
{
    (void)state;
    /* It tells its inputs only after the check. */
    struct stand_in *late =
        STAND_IN(.host = "127.0.0.1", .greeting = "PJLINK 0\r",
                 .rules =
                     RULES({"%1CLSS ?\r", "%1CLSS=1\r", 0}, {"%1POWR ?\r", "%1POWR=1\r", 0},
                           {"%1INST ?\r", "%1INST=ERR3\r", 1}, {"%1INST ?\r", "%1INST=11\r", 0}));
    const char *list =
        sheet("name,port,model,demo\na,,pjlink,yes\nlate,%s,pjlink\n", stand_in_port(late));
    const char *out =
        assert_status(RUN("--projectors", list, "-y", "set", "input=digital1"), 1).out;
    assert_contains(out, "input digital1: confirmed");
    assert_contains(out, "this unit takes rgb1");
    stand_in_stop(late);
}

/* Ctrl-C also ends the program that reads standard output. */
static void the_undo_commands_outlive_a_cancel(void **state)
{
    (void)state;
    struct mock *done = MOCK(READS("000"), {"00QQ+07\r", "00QQ+07\r", 0},
                             {"00QQ\r", "00QQ+02\r", 1}, {"00QQ\r", "00QQ+07\r", 0});
    struct mock *silent = MOCK({"never\r", "", 0});
    const char *list = sheet("name,port\ndone,%s\nsilent,%s\n", mock_path(done), mock_path(silent));
    const char *file = scratch_file("good.ini", BYTES("[snapshot]\nformat = 1\nmodel = " MITSUBISHI
                                                      "\n[settings]\nbrightness = 7\n"));
    struct seat seat =
        seat_start(ARGS("/bin/sh", "-c", "exec \"$@\" >/dev/null", "sh", (PROGRAM), "--projectors",
                        list, "-m", MITSUBISHI, "--timeout", "60000", "-y", "apply", file),
                   false);
    seat_await(&seat, "1 of 2 done; waiting for silent");
    seat_type(&seat, "\x03");
    LOCAL_TEXT(undo) = xasprintf("done: to restore the old values: projcon -p %s", mock_path(done));
    assert_contains(assert_status(seat_finish(&seat), 128 + SIGINT).out, undo);
    mock_stop(done);
    mock_stop(silent);
}

static void a_cancel_starts_no_more_and_says_what_was_done(void **state)
{
    (void)state;
    struct mock *quick = mitsubishi();
    struct mock *silent = MOCK({"never\r", "", 0});
    const char *list = sheet("name,port\nquick,%s\nsilent,%s\nbehind,%s\n", mock_path(quick),
                             mock_path(silent), mock_path(silent));
    struct seat seat = seat_start(ARGS((PROGRAM), "--projectors", list, "-m", MITSUBISHI,
                                       "--timeout", "60000", "-y", "set", "brightness=7"),
                                  false);
    seat_await(&seat, "1 of 3 done; waiting for silent");
    seat_type(&seat, "\x03");
    const char *shown = assert_status(seat_finish(&seat), 128 + SIGINT).out;
    assert_contains(shown, "Done (1):                  quick");
    assert_contains(shown, "Cancelled, unchanged (1):  silent");
    assert_contains(shown, "Not started (1):           behind");
    assert_lacks(mock_stop(silent), "00QQ");
    mock_stop(quick);
}

static void files_get_safe_names_and_are_replaced_only_by_agreement(void **state)
{
    (void)state;
    const char *list = sheet("name,demo,model\n../up,yes,pjlink\na/b,yes,pjlink\nA:B,yes,pjlink\n"
                             "index,yes,pjlink\n???,yes,pjlink\nCaf\xC3\xA9 1.2,yes,pjlink\n");
    const char *folder = scratch_path("saved/today");
    assert_status(RUN("--projectors", list, "--capture", folder, "snapshot", folder), 0);
    static const char *const names[] = {"up",      "a-b",       "A-B-2",
                                        "index-2", "projector", "Caf\xC3\xA9-1.2"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        LOCAL_TEXT(snapshot) = xasprintf("%s/%s.ini", folder, names[i]);
        LOCAL_TEXT(capture) = xasprintf("%s/%s.log", folder, names[i]);
        assert_contains(file_text(snapshot), "model = pjlink");
        assert_contains(file_text(capture), "POWR");
    }
    const char *kept = scratch_file("saved/today/up.ini", BYTES("mine"));
    assert_contains(assert_status(RUN("--projectors", list, "snapshot", folder), 2).err,
                    "6 files in ");
    assert_string_equal(file_text(kept), "mine");
    assert_status(RUN("--projectors", list, "-y", "snapshot", folder), 0);
    assert_contains(file_text(kept), "model = pjlink");
    assert_contains(assert_status(RUN("--projectors", list, "snapshot", kept), 2).err,
                    "must be a folder");
}

static void a_snapshot_is_compared_with_and_cloned_to_its_family(void **state)
{
    (void)state;
    struct mock *same = mitsubishi();
    struct mock *drifted =
        MOCK(READS("000"), {"00QQ+07\r", "00QQ+07\r", 0}, {"00QQ\r", "00QQ+02\r", 0});
    struct mock *lab = tilde("1\r");
    const char *list = sheet("name,room,port,model\nsame,,%s," MITSUBISHI "\ndrifted,Room 12,%s,"
                             "mitsubishi-xl6600u\nlab,,%s\n",
                             mock_path(same), mock_path(drifted), mock_path(lab));
    const char *file = scratch_file("good.ini", BYTES("[snapshot]\nformat = 1\nmodel = " MITSUBISHI
                                                      "\n[settings]\nbrightness = 7\n"));
    const char *out = assert_status(RUN("--projectors", list, "diff", file), 1).out;
    assert_contains(out, "brightness  7     2\n");
    assert_contains(out, "Matching (1):   same\nDifferent (1):  drifted\nSkipped (1):    lab\n");
    assert_status(RUN("--projectors", list, "apply", "--dry-run", file), 0);
    assert_status(RUN("--projectors", list, "apply", file), 2);

    json_t *rows =
        run_json(assert_status(RUN("--projectors", list, "-y", "--json", "apply", file), 1));
    assert_json(json_object_get(json_array_get(rows, 2), "exit-status"), "0");
    assert_contains(json_string_value(json_object_get(json_array_get(rows, 2), "problem")),
                    "skipped");
    const char *undo = file_text(json_string_value(
        json_object_get(json_object_get(json_array_get(rows, 1), "result"), "undo")));
    assert_contains(undo, "Room 12");
    assert_contains(undo, mock_path(drifted));
    assert_contains(undo, "brightness = 2");
    assert_lacks(mock_stop(same), "00QQ+");
    assert_contains(mock_stop(drifted), "00QQ+07\r");
    assert_lacks(mock_stop(lab), "~s");
}

static void the_front_page_has_the_faults_first(void **state)
{
    (void)state;
    const char *list = sheet("name,demo,model,fault,port\nfine,yes,pjlink\n"
                             "<b>hot,yes,pjlink,fan\ngone,,tilde,," NO_PORT "\n");
    assert_status(RUN("--projectors", list, "report", "--site", "A & B", scratch_path("handover")),
                  3);
    const char *page = file_text(scratch_path("handover/index.html"));
    const char *table = strstr(page, "<h2>Projectors</h2>");
    assert_contains(page, "<dd>A &amp; B</dd>");
    assert_true(strstr(page, "<a href=\"b-hot.html\">&lt;b&gt;hot</a>: Projector error: fan") <
                table);
    assert_contains(page, "gone: No report.");
    assert_true(strstr(page, "<a href=\"fine.html\">") > table);
    assert_lacks(page, "gone.html");
    assert_contains(file_text(scratch_path("handover/fine.html")), "<dt>Room</dt><dd>fine</dd>");
    assert_contains(
        assert_status(
            RUN("--projectors", list, "report", "--check-inputs", scratch_path("checked")), 2)
            .err,
        "give --yes");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(status_is_one_table_with_faults_and_reasons),
        cmocka_unit_test(a_power_state_of_fault_is_marked_without_an_error),
        cmocka_unit_test(tables_fit_80_columns),
        cmocka_unit_test(what_a_unit_does_not_have_is_no_problem),
        cmocka_unit_test(a_file_s_name_does_not_depend_on_the_group),
        cmocka_unit_test(a_snapshot_with_an_input_that_one_lacks_goes_to_none),
        cmocka_unit_test(the_question_has_the_warnings_and_only_those_who_are_written_to),
        cmocka_unit_test(other_makes_get_a_report_without_the_comparison),
        cmocka_unit_test(repeating_the_port_still_means_the_last),
        cmocka_unit_test(csv_has_empty_cells_and_no_formulas),
        cmocka_unit_test(every_bad_row_is_told_before_anything_is_opened),
        cmocka_unit_test(two_rows_cannot_share_a_capture_file),
        cmocka_unit_test(a_model_warns_once_for_all_its_rows),
        cmocka_unit_test(too_many_rows_are_refused),
        cmocka_unit_test(two_rows_on_one_port_take_turns),
        cmocka_unit_test(a_host_in_another_case_is_the_same_port),
        cmocka_unit_test(more_rows_than_descriptors_are_all_read),
        cmocka_unit_test(a_write_that_one_cannot_take_goes_to_none),
        cmocka_unit_test(what_one_unit_of_a_model_lacks_is_empty_and_stops_a_write),
        cmocka_unit_test(a_write_lists_the_units_and_asks_once),
        cmocka_unit_test(power_on_is_staggered),
        cmocka_unit_test(each_unit_keeps_its_own_password),
        cmocka_unit_test(a_password_that_failed_the_check_is_not_tried_for_the_write),
        cmocka_unit_test(a_password_that_got_no_answer_in_the_check_is_not_tried_again),
        cmocka_unit_test(a_row_that_cannot_be_opened_stops_a_write_beforehand),
        cmocka_unit_test(a_write_that_has_begun_never_ends_as_a_wrong_call),
        cmocka_unit_test(the_undo_commands_outlive_a_cancel),
        cmocka_unit_test(a_cancel_starts_no_more_and_says_what_was_done),
        cmocka_unit_test(files_get_safe_names_and_are_replaced_only_by_agreement),
        cmocka_unit_test(a_snapshot_is_compared_with_and_cloned_to_its_family),
        cmocka_unit_test(the_front_page_has_the_faults_first),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
