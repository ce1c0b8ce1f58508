/* What each command says of a unit or a bridge that does not answer as its model expects. */
#include "support/testing.h"

#include "base/alloc.h"
#include "support/screen.h"
#include "support/stand_in.h"

#define LOOPBACK "127.0.0.1"
#define BANNER "Bridge ready\r\n"
#define OWN_MODEL(frames)                                                                   \
    "[model]\nformat = 1\nname = Own\n[frames]\nend = <CR>\n" frames "[control power]\n"    \
    "get = PW?\nreply = PW={value}\nset = PW {value}\nack = $\nchoices = On=1, Standby=0\n" \
    "[control menu]\nkind = key\nsend = MENU\nack = $\n"

struct row {
    struct stand_in_plan unit;
    const char *problem; /* as detect names it */
    const char *words;
    const char *quoted;
};

static const struct row rows[] = {
    {{0}, "silent", "the line is silent", "silent"},
    {{.echoes = true}, "loopback", "and does not answer", "it echoes '00vST\\r'"},
    {{.otherwise = "Ok1\r"}, "unknown-protocol", "the link is good", "'Ok1\\r'"},
    {{.otherwise = "Off\r"}, "unknown-protocol", "'Off\\r'", "it fits -m tilde"},
    {{.otherwise = "00vST2"}, "unknown-protocol", "no terminator", "'00vST2'"},
    {{.otherwise = "\xF8\x80\xE6"}, "garbage", "baud rate or parity", "'\\xF8\\x80\\xE6"},
    {{.greeting = BANNER}, "silent", "silent behind the bridge", "'Bridge ready\\r\\n'"},
    {{.greeting = "No serial device\r\n" HANG_UP},
     "refused",
     "hung up",
     "'No serial device\\r\\n'"},
};

/* The list for silence names the rate too. */
static bool blames_baud(const struct row *row)
{
    return row == rows || strcmp(row->problem, "garbage") == 0;
}

static void assert_advice_fits(const char *text, bool is_network, bool may_blame_baud)
{
    if (!may_blame_baud) {
        assert_lacks(text, "baud");
        assert_lacks(text, "crossover");
    }
    if (is_network) {
        assert_lacks(text, "crossover");
        assert_lacks(text, "shield");
        assert_lacks(text, "pins");
    }
}

/* The four commands run side by side, each on a unit of its own. */
static void check_row(const struct row *row, const char *host)
{
    const char *commands[][2] = {
        {"detect"}, {"status"}, {"report", scratch_path("page.html")}, {"send", "00vST"}};
    struct stand_in_plan plan = row->unit;
    struct stand_in *units[COUNT_OF(commands)];
    struct process runs[COUNT_OF(commands)];
    plan.host = host;
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        units[i] = stand_in_start(&plan);
        runs[i] = program_start(ARGS("-p", stand_in_port(units[i]), "-m", "WL6700U", "-b", "9600",
                                     "--timeout", "400", commands[i][0], commands[i][1]),
                                "");
    }
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        const char *told = assert_status(program_wait(&runs[i]), 3).err;
        assert_contains(told, i == 0 ? row->problem : "projcon: ");
        assert_contains(told, row->words);
        assert_contains(told, row->quoted);
        assert_advice_fits(told, host, blames_baud(row));
        if (strstr(stand_in_stop(units[i]), "00vST"))
            assert_lacks(told, "not sent");
    }
}

static void each_command_quotes_what_came_on_a_serial_line(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (!rows[i].unit.greeting)
            check_row(&rows[i], NULL);
    }
}

static void each_command_quotes_what_came_over_tcp(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        check_row(&rows[i], LOOPBACK);
}

static void the_console_says_the_same(void **state)
{
    (void)state;
    for (size_t i = 0; i < 2 * COUNT_OF(rows); i++) {
        const struct row *row = &rows[i / 2];
        struct stand_in_plan plan = row->unit;
        plan.host = i % 2 ? LOOPBACK : NULL;
        if (plan.greeting && !plan.host)
            continue;
        struct stand_in *unit = stand_in_start(&plan);
        screen_start((struct window){.width = 200},
                     ARGS("-p", stand_in_port(unit), "-m", "WL6700U", "--timeout", "200"));
        screen_await_row(" ! ", row->words + 1);
        assert_advice_fits(screen_await(row->quoted), plan.host, blames_baud(row));
        screen_quit();
        stand_in_stop(unit);
    }
}

static const char *const hosts[] = {NULL, LOOPBACK};

#define ON(unit, model, ...) RUN("-p", stand_in_port(unit), "-m", model, __VA_ARGS__)

static void a_unit_that_has_stopped_is_not_blamed_on_the_cable(void **state)
{
    (void)state;
    const char *commands[][2] = {{"detect"}, {"status"}, {"report", scratch_path("page.html")}};
    for (size_t i = 0; i < COUNT_OF(hosts) * COUNT_OF(commands); i++) {
        const char *const *command = commands[i / 2];
        struct stand_in *unit =
            STAND_IN(.rules = RULES({"00vST\r", "00vST2\r", 1}), .host = hosts[i % 2]);
        struct run run =
            ON(unit, "WL6700U", "-b", "9600", "--timeout", "250", command[0], command[1]);
        assert_contains(assert_status(run, 3).err, "answered earlier, last with '00vST2\\r'");
        assert_contains(run.err, "unplugged, switched off or asleep");
        assert_advice_fits(run.err, hosts[i % 2], false);
        stand_in_stop(unit);
    }
    struct mock *mock = MOCK({"00vST\r", "00vST0\r", 0});
    SCREEN("-p", mock_path(mock), "-m", "WL6700U", "--timeout", "100");
    screen_await("Standby");
    mock_change(mock, "00vST\r", "");
    assert_lacks(screen_await("It answered earlier"), "crossover");
    screen_quit();
    mock_stop(mock);
}

static void late_replies_are_measured_and_then_waited_for(void **state)
{
    (void)state;
    const struct mock_rule *rules = RULES({"~qP\r", "Off\r", 0}, {"~qS\r", "HDMI\r", 0},
                                          {"~qL\r", "2000\r", 0}, {"~qV\r", "1.0\r", 0});
    const char *page = scratch_path("late.html");
    const struct {
        const char *command[2];
        int status;
        const char *shown;
    } cases[] = {{{"status"}, 0, "HDMI"},
                 {{"detect"}, 0, "replies come late"},
                 {{"report", page}, 0, "Replies come late"},
                 {{"send", "~qP"}, 3, "Off\\r"}};
    for (size_t i = 0; i < COUNT_OF(hosts) * COUNT_OF(cases); i++) {
        struct stand_in *unit = STAND_IN(rules, .delay_ms = 600, .host = hosts[i % 2]);
        const char *const *command = cases[i / 2].command;
        struct run run =
            ON(unit, "tilde", "-b", "9600", "--timeout", "400", "--yes", command[0], command[1]);
        assert_contains(assert_status(run, cases[i / 2].status).out, cases[i / 2].shown);
        assert_contains(*run.err ? run.err : run.out, "ms more than the time-out");
        assert_advice_fits(run.err, hosts[i % 2], false);
        stand_in_stop(unit);
    }
    struct stand_in *unit = STAND_IN(rules, .delay_ms = 600);
    screen_start((struct window){.width = 200},
                 ARGS("-p", stand_in_port(unit), "-m", "tilde", "--timeout", "400"));
    screen_await_row("replies come late", "projcon now waits");
    screen_await_row("Input", "HDMI");
    screen_quit();
    stand_in_stop(unit);
}

static void a_report_blames_the_cable_only_for_damage_on_a_serial_line(void **state)
{
    (void)state;
    const struct mock_rule *rules = RULES({"00vST\r",
                                           "00vS\xD4"
                                           "0\r",
                                           1},
                                          {"00vST\r", "00vST0\r", 0});
    for (size_t i = 0; i < COUNT_OF(hosts); i++) {
        struct stand_in *unit = STAND_IN(rules, .host = hosts[i]);
        const char *page = scratch_path(i ? "tcp.html" : "serial.html");
        assert_status(ON(unit, "WL6700U", "--timeout", "150", "report", page), 0);
        assert_contains(file_text(page), "00vS\\xD40\\r");
        assert_int_equal(occurrences(file_text(page), "shield"), hosts[i] ? 0 : 1);
        stand_in_stop(unit);
    }
}

static void a_login_or_a_bare_value_does_not_swallow_what_a_bridge_says(void **state)
{
    (void)state;
    const char *const models[] = {"WL2500", "pjlink", "tilde"};
    const char *const greetings[] = {BANNER, "Bridge busy\r\n" HANG_UP};
    struct stand_in *units[COUNT_OF(models) * COUNT_OF(greetings)];
    struct process runs[COUNT_OF(units)];
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        units[i] = STAND_IN(.host = LOOPBACK, .greeting = greetings[i % 2]);
        runs[i] = program_start(
            ARGS("-p", stand_in_port(units[i]), "-m", models[i / 2], "--timeout", "200", "status"),
            "");
    }
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        const char *told = assert_status(program_wait(&runs[i]), 3).err;
        assert_contains(told, i % 2 ? "said 'Bridge busy\\r\\n' and hung up"
                                    : "said 'Bridge ready\\r\\n'");
        stand_in_stop(units[i]);
    }
}

static void one_read_in_other_words_is_quoted(void **state)
{
    (void)state;
    const char *model = scratch_file(
        "own.ini", span_of(OWN_MODEL(
                       "") "[control lamp-hours]\nkind = reading\nget = LH?\nreply = OK{value}\n"));
    struct stand_in *unit = STAND_IN(.rules = RULES({"PW?\r", "PW=1\r", 0}, {"LH?\r", "Ok1\r", 0}));
    struct run run = ON(unit, model, "--timeout", "250", "get", "power", "lamp-hours");
    assert_contains(assert_status(run, 3).err,
                    "'Ok1\\r' came for 'LH?\\r'; it would fit with 'any-case");
    stand_in_stop(unit);
}

static void a_raw_send_waits_past_what_is_no_answer(void **state)
{
    (void)state;
    const struct stand_in_plan plans[] = {
        {.echoes = true, .delay_ms = 400},
        {.host = LOOPBACK, .greeting = BANNER, .delay_ms = 400},
        {.host = LOOPBACK, .greeting = "login> ", .echoes = true},
    };
    for (size_t i = 0; i < COUNT_OF(plans); i++) {
        struct stand_in_plan plan = plans[i];
        plan.rules = RULES({"PW?\r", "PW=1\r", 0}, {"BLANK\r", "\r\n", 0});
        struct stand_in *unit = stand_in_start(&plan);
        assert_contains(assert_status(ON(unit, "raw", "--timeout", "900", "send", "PW?"), 0).out,
                        "PW=1\\r          reply");
        assert_status(ON(unit, "raw", "--timeout", "500", "send", "BLANK"), 3);
        assert_status(ON(unit, "raw", "--timeout", "100", "send", "--hex", "01 41 0D 42 0D"), 3);
        stand_in_stop(unit);
    }
}

static void an_echo_joined_to_its_reply_is_split_off(void **state)
{
    (void)state;
    const char *model = scratch_file("own.ini", span_of(OWN_MODEL("")));
    struct stand_in *unit =
        STAND_IN(.rules = RULES({"PW?\r", "PW?PW=1\r", 0}, {"~qP\r", "~qPOn\r", 0},
                                {"~qV\r", "~qV1.02\r", 0}, {"00vST\r", "00vST00vST2\r", 0}));
    assert_string_equal(assert_status(ON(unit, model, "get", "power"), 0).out, "on\n");
    assert_contains(assert_status(ON(unit, model, "send", "PW?"), 0).out, "after the echo");
    assert_contains(assert_status(ON(unit, model, "detect"), 0).out, "-m own");
    assert_string_equal(assert_status(ON(unit, "tilde", "get", "firmware"), 0).out, "1.02\n");
    assert_string_equal(assert_status(ON(unit, "WL6700U", "get", "power"), 0).out, "on\n");
    stand_in_stop(unit);
}

static void the_prompt_of_an_unasked_message_acknowledges_nothing(void **state)
{
    (void)state;
    const char *model = scratch_file("own.ini", span_of(OWN_MODEL("prompt = $\nerror no = NO\n")));
    const struct {
        const char *reply;
        int status;
    } cases[] = {{"EVT=7\r$NO\r$", 1}, {"EVT=7\r$$", 0}, {"MENU\r$", 0}, {"EVT=7\r$", 3}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct stand_in *unit =
            STAND_IN(.rules = RULES({"PW?\r", "PW=1\r$", 0}, {"MENU\r", cases[i].reply, 0}),
                     .otherwise = "EVT=7\r$NO\r$");
        assert_status(ON(unit, model, "--timeout", "500", "press", "menu"), cases[i].status);
        assert_contains(
            assert_status(ON(unit, model, "--timeout", "10000", "send", "UNKNOWN"), 1).err,
            "refused: no");
        stand_in_stop(unit);
    }
}

static void its_own_refusal_identifies_the_make(void **state)
{
    (void)state;
    const struct {
        struct stand_in_plan unit;
        const char *model;
    } cases[] = {
        {{.otherwise = "?\r"}, "sanyo-plc-wl2500"},
        {{.rules = RULES({"CR0\r", "402\r", 0}), .host = LOOPBACK}, "sanyo-plc-wl2500"},
        {{.rules = RULES({"00vST\r", "00vST:N\r", 0}, {"00vMDL\r", "00vMDL:N\r", 0})},
         "mitsubishi-wl6700u"},
        /* One that answers its own probe is the better finding. */
        {{.rules = RULES({"00vST\r", "00vST0\r", 0}), .otherwise = "?\r"}, "mitsubishi-wl6700u"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct stand_in *unit = stand_in_start(&cases[i].unit);
        json_t *found = run_json(assert_status(
            RUN("-p", stand_in_port(unit), "--timeout", "400", "detect", "--json"), 0));
        assert_string_equal(json_string_value(json_object_get(found, "model")), cases[i].model);
        assert_json(json_object_get(found, "certain"), "false");
        stand_in_stop(unit);
    }
}

static void a_tilde_unit_need_not_end_its_replies(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(hosts); i++) {
        struct stand_in *unit = STAND_IN(.rules = RULES({"~qP\r", "On", 0}, {"~qS\r", "RGB2", 0},
                                                        {"~sB100\r", "P", 0}, {"~qB\r", "100", 0}),
                                         .host = hosts[i]);
        struct run run =
            assert_status(RUN("-p", stand_in_port(unit), "get", "input", "brightness"), 0);
        assert_contains(run.out, "computer2\n");
        assert_contains(run.out, "100\n");
        assert_string_equal(assert_status(ON(unit, "tilde", "set", "brightness=100"), 0).out,
                            "brightness 100: confirmed\n");
        stand_in_stop(unit);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_command_quotes_what_came_on_a_serial_line),
        cmocka_unit_test(each_command_quotes_what_came_over_tcp),
        cmocka_unit_test(the_console_says_the_same),
        cmocka_unit_test(a_unit_that_has_stopped_is_not_blamed_on_the_cable),
        cmocka_unit_test(late_replies_are_measured_and_then_waited_for),
        cmocka_unit_test(a_report_blames_the_cable_only_for_damage_on_a_serial_line),
        cmocka_unit_test(a_login_or_a_bare_value_does_not_swallow_what_a_bridge_says),
        cmocka_unit_test(one_read_in_other_words_is_quoted),
        cmocka_unit_test(a_raw_send_waits_past_what_is_no_answer),
        cmocka_unit_test(an_echo_joined_to_its_reply_is_split_off),
        cmocka_unit_test(the_prompt_of_an_unasked_message_acknowledges_nothing),
        cmocka_unit_test(its_own_refusal_identifies_the_make),
        cmocka_unit_test(a_tilde_unit_need_not_end_its_replies),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
