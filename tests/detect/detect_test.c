/* Detection on a serial line, against literal bytes. */
#include "support/testing.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "base/buffer.h"
#include "support/peers.h"
#include "support/program.h"
#include "support/stand_in.h"

#define MITSUBISHI(name) RULES({"00vST\r", "00vST0\r", 0}, {"00vMDL\r", "00vMDL" name "\r", 0})
#define SANYO RULES({"CR0\r", "80\r", 0}, {"CR1\r", "1\r", 0})
#define TILDE RULES({"~qP\r", "Off\r", 0}, {"~qS\r", "RGB1\r", 0})
#define ON(unit, ...) RUN("-p", stand_in_port(unit), __VA_ARGS__)
#define AT_9600(unit) ON(unit, "detect", "--json", "-b", "9600")

static json_t *assert_found(struct run run, const char *model, unsigned baud)
{
    json_t *found = run_json(assert_status(run, 0));
    assert_string_equal(json_string_value(json_object_get(found, "model")), model);
    assert_int_equal(json_integer_value(json_object_get(found, "baud")), baud);
    return found;
}

static void assert_problem(struct run run, const char *problem, const char *advice)
{
    json_t *failure = run_json(assert_status(run, 3));
    assert_null(json_object_get(failure, "model"));
    assert_string_equal(json_string_value(json_object_get(failure, "problem")), problem);
    assert_contains(json_string_value(json_object_get(failure, "advice")), advice);
}

/* A stand-in drops each NUL, and hears '#' at a wrong rate. */
static void assert_only_reads(const char *heard)
{
    static const char *const reads[] = {"#",
                                        "~qP\r",
                                        "~qS\r",
                                        "00vST\r",
                                        "00vMDL\r",
                                        "CR0\r",
                                        "CR1\r",
                                        "PWR?\r",
                                        "~00124 1\r",
                                        "\r*pow=?#\r",
                                        "\002ADZZ;QPW\003",
                                        "\002QPW\003",
                                        "power_status ?\r\n",
                                        "\xBF\x01\x02\xC2",
                                        "\xBE\xEF\x03\x06\x19\xD3\x02\x60",
                                        "\x07\x14\x05\x34\x11\x5E"};
    assert_true(span_ends(span_of(heard), span_of("\r")));
    while (*heard) {
        size_t i = 0;
        while (!span_starts(span_of(heard), span_of(reads[i]), false)) {
            if (++i == COUNT_OF(reads))
                fail_msg("no read starts '%s'", heard);
        }
        heard += strlen(reads[i]);
    }
}

static void each_family_is_found_in_standby_by_reads_alone(void **state)
{
    (void)state;
    const struct {
        struct stand_in_plan plan;
        const char *model;
        unsigned baud;
    } cases[] = {
        {{.rules = MITSUBISHI("WL6700LU"), .speed = B9600}, "mitsubishi-wl6700u", 9600},
        {{.rules = MITSUBISHI("XL6500U"), .echoes = true}, "mitsubishi-xl6600u", 9600},
        {{.rules = SANYO, .otherwise = "?\r", .speed = B19200}, "sanyo-plc-wl2500", 19200},
        {{.rules = SANYO, .otherwise = "?\r", .echoes = true}, "sanyo-plc-wl2500", 9600},
        {{.rules = TILDE, .echoes = true}, "tilde", 9600},
        {{.rules = RULES({"~qP\r", "POff\n", 0})}, "tilde", 9600},
        {{.rules = TILDE, .delay_ms = 400}, "tilde", 9600},
    };
    struct stand_in *units[COUNT_OF(cases)];
    struct process runs[COUNT_OF(cases)];
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        units[i] = stand_in_start(&cases[i].plan);
        runs[i] = program_start(ARGS("-p", stand_in_port(units[i]), "detect", "--json"), "");
    }
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        json_t *found = assert_found(program_wait(&runs[i]), cases[i].model, cases[i].baud);
        assert_json(json_object_get(found, "certain"), "true");
        assert_only_reads(stand_in_stop(units[i]));
    }
}

static void an_undocumented_rate_is_found_and_used(void **state)
{
    (void)state;
    struct stand_in *unit = STAND_IN(.rules = TILDE, .speed = B19200);
    struct run run = assert_status(ON(unit, "get", "input"), 0);
    assert_string_equal(run.out, "computer1\n");
    assert_contains(run.err, "found Tilde (~PN) projector at 19200 8N1; to skip detection, give "
                             "-m tilde -b 19200\n");
    stand_in_stop(unit);
}

static void a_unit_that_hides_its_model_is_only_likely(void **state)
{
    (void)state;
    struct stand_in *unit = STAND_IN(.rules = MITSUBISHI("UD8400U"));
    struct run run = assert_status(ON(unit, "detect"), 0);
    assert_contains(run.out, "UD8400U");
    assert_contains(run.out, "likeliest");
    assert_contains(run.out, "-m mitsubishi-xl6600u");
    stand_in_stop(unit);
}

static void a_half_sent_write_is_spoiled_and_not_finished(void **state)
{
    (void)state;
    struct stand_in *unit = STAND_IN(.rules = TILDE, .half_line = "~sB");
    assert_found(AT_9600(unit), "tilde", 9600);
    assert_true(
        span_starts(span_of(stand_in_stop(unit)), span_of("~sB\xBF\x01\x02\xC2~qP\r"), false));

    unit = STAND_IN(.rules = MITSUBISHI("WL6700U"), .half_line = "00!");
    assert_found(ON(unit, "detect", "--json", "-m", "WL6700U"), "mitsubishi-wl6700u", 9600);
    assert_string_equal(stand_in_stop(unit), "00!00vST\r00vST\r00vMDL\r");
}

static void a_dead_line_is_left_without_a_half_line(void **state)
{
    (void)state;
    struct stand_in *unit = STAND_IN(.speed = B9600);
    assert_problem(ON(unit, "detect", "--json", "--timeout", "10"), "silent", "crossover");
    const char *heard = stand_in_stop(unit);
    assert_contains(heard, "#");
    assert_only_reads(heard);
}

static void what_only_sounds_like_a_projector_is_none(void **state)
{
    (void)state;
    struct stand_in *units[] = {
        STAND_IN(.otherwise = "00\r"),
        STAND_IN(.otherwise = "On\r"),
        STAND_IN(.otherwise = "\xF8\x80\xE6"),
        STAND_IN(.rules = RULES({"CR0\r", "00\r", 1})),
    };
    static const char *const told[][2] = {{"unknown-protocol", "-m raw"},
                                          {"unknown-protocol", "-m raw"},
                                          {"garbage", "baud rate"},
                                          {"silent", "plugs"}};
    struct process runs[COUNT_OF(units)];
    for (size_t i = 0; i < COUNT_OF(units); i++)
        runs[i] = program_start(
            ARGS("-p", stand_in_port(units[i]), "detect", "--json", "-b", "9600"), "");
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        assert_problem(program_wait(&runs[i]), told[i][0], told[i][1]);
        assert_only_reads(stand_in_stop(units[i]));
    }
}

static void a_loop_is_named(void **state)
{
    (void)state;
    struct stand_in *unit = STAND_IN(.echoes = true);
    assert_problem(AT_9600(unit), "loopback", "pins 2 and 3");
    stand_in_stop(unit);
}

static void the_model_and_the_rate_can_be_fixed(void **state)
{
    (void)state;
    struct stand_in *unit = STAND_IN(.rules = TILDE, .speed = B4800);
    assert_problem(ON(unit, "detect", "--json", "-m", "WL2500", "-b", "4800", "--timeout", "10"),
                   "silent", "eco standby");
    assert_contains(assert_status(ON(unit, "detect", "-m", "raw"), 2).err, "no read");
    assert_contains(assert_status(ON(unit, "detect", "-m", "pjlink"), 2).err, "no serial port");
    assert_string_equal(stand_in_stop(unit), "CR0\rCR0\r");
    assert_contains(assert_status(RUN("detect"), 2).err, "no port");
}

static void the_probes_go_into_the_capture(void **state)
{
    (void)state;
    const char *path = scratch_path("probes.log");
    struct stand_in *unit = STAND_IN(.rules = TILDE);
    assert_status(ON(unit, "detect", "--capture", scratch_path("no/such/folder")), 2);
    assert_status(ON(unit, "detect", "--capture", path), 0);
    assert_contains(file_text(path), "9600 8N1");
    assert_contains(file_text(path), "> ~qP\\r");
    assert_contains(file_text(path), "< Off\\r");
    assert_status(RUN("decode", path), 0);
    stand_in_stop(unit);
}

static void it_can_be_cancelled(void **state)
{
    (void)state;
    struct pty pty = pty_make();
    struct process process = program_start(ARGS("-p", pty.path, "detect"), "");
    peer_expect(pty.master, BYTES("\x00\xBF\x00\x00\x01\x02\xC2"));
    assert_contains(assert_status(program_signal(&process, SIGINT), 3).err, "cancelled");
    close(pty.master);
}

static void the_demo_is_found(void **state)
{
    (void)state;
    assert_found(RUN("--demo", "detect", "--json"), "mitsubishi-wl6700u", 9600);
    assert_found(RUN("--demo", "-m", "WL2501", "detect", "--json"), "sanyo-plc-wl2500", 19200);
}

#define OWN_MODEL(get)                                                             \
    "[model]\nformat = 1\nname = Own\n[link]\nbaud = 9600\n[frames]\nend = <CR>\n" \
    "[control power]\nkind = reading\nget = " get                                  \
    "\nreply = PWR={value}\nchoices = On=1, Standby=0\n"

static void a_users_model_takes_part_unless_its_probe_is_a_write(void **state)
{
    (void)state;
    const char *own = scratch_file("config/projcon/models/own.ini", span_of(OWN_MODEL("PWR?")));
    const char *rash = scratch_file("config/projcon/models/a-rash.ini", span_of(OWN_MODEL("C00")));
    struct stand_in *unit = STAND_IN(.rules = RULES({"PWR?\r", "PWR=0\r", 0}));
    assert_found(ON(unit, "detect", "--json"), "own", 9600);
    assert_lacks(stand_in_stop(unit), "C00");
    unlink(own);
    unlink(rash);
}

#define WITH_STANDARD_RATES(unit, ...) \
    program_run_variant(PROGRAM "_with_adapters", ARGS("-p", stand_in_port(unit), __VA_ARGS__))

static void a_rate_that_cannot_be_set_is_named(void **state)
{
    (void)state;
    struct stand_in *unit = STAND_IN(.rules = NULL);
    assert_problem(WITH_STANDARD_RATES(unit, "detect", "--json", "-b", "14400"), "refused",
                   "cannot be set to 14400 8N1: ");
    stand_in_stop(unit);

    struct buffer text = {0};
    const char *shipped = file_text(TOP_SRCDIR "/data/models/tilde.ini");
    const char *rates = strstr(shipped, "\nbaud = ") + strlen("\nbaud = ");
    buffer_printf(&text, "%.*s77, %s", (int)(rates - shipped), shipped, rates);
    const char *model = scratch_file("odd-rates.ini", buffer_span(&text));
    buffer_free(&text);
    unit = STAND_IN(.rules = TILDE, .speed = B9600);
    assert_found(WITH_STANDARD_RATES(unit, "-m", model, "detect", "--json"), "odd-rates", 9600);
    stand_in_stop(unit);

    unit = STAND_IN(.rules = NULL);
    struct run run =
        assert_status(WITH_STANDARD_RATES(unit, "-m", model, "--timeout", "20", "detect"), 3);
    assert_contains(run.err, "(silent)");
    assert_contains(run.err, "cannot be set to 77 8N1: ");
    stand_in_stop(unit);
}

static void replies_in_batches_of_16_ms_are_recognised(void **state)
{
    (void)state;
    struct stand_in *unit =
        STAND_IN(.rules = RULES({"00vST\r", "00vST0\r\n", 0}, {"00vMDL\r", "00vMDLXL6500U\r\n", 0}),
                 .byte_gap_ms = 16);
    assert_found(AT_9600(unit), "mitsubishi-xl6600u", 9600);
    stand_in_stop(unit);
    unit = STAND_IN(.rules = RULES({"~qP\r", "Off\r\n", 0}, {"~qS\r", "RGB1\r\n", 0}),
                    .byte_gap_ms = 16);
    assert_found(AT_9600(unit), "tilde", 9600);
    assert_string_equal(assert_status(ON(unit, "-m", "tilde", "get", "power"), 0).out, "standby\n");
    stand_in_stop(unit);
}

static void another_command_still_prints_one_document(void **state)
{
    (void)state;
    struct run run = assert_status(RUN("-p", scratch_path("absent"), "status", "--json"), 3);
    assert_true(json_is_object(run_json(run)));
    assert_contains(run.out, "does not exist");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_family_is_found_in_standby_by_reads_alone),
        cmocka_unit_test(an_undocumented_rate_is_found_and_used),
        cmocka_unit_test(a_unit_that_hides_its_model_is_only_likely),
        cmocka_unit_test(a_half_sent_write_is_spoiled_and_not_finished),
        cmocka_unit_test(a_dead_line_is_left_without_a_half_line),
        cmocka_unit_test(what_only_sounds_like_a_projector_is_none),
        cmocka_unit_test(a_loop_is_named),
        cmocka_unit_test(the_model_and_the_rate_can_be_fixed),
        cmocka_unit_test(the_probes_go_into_the_capture),
        cmocka_unit_test(it_can_be_cancelled),
        cmocka_unit_test(the_demo_is_found),
        cmocka_unit_test(a_users_model_takes_part_unless_its_probe_is_a_write),
        cmocka_unit_test(a_rate_that_cannot_be_set_is_named),
        cmocka_unit_test(replies_in_batches_of_16_ms_are_recognised),
        cmocka_unit_test(another_command_still_prints_one_document),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
