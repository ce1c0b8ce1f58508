/* Detection of each make through the program: by literal bytes, and against its simulator. */
#include "support/testing.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "support/program.h"
#include "support/shipped.h"
#include "support/stand_in.h"

#define LOCAL "127.0.0.1"

/* The known ports are fixed, so each run takes a loopback address of its own. */
static const char *own_host(void)
{
    static char host[32];
    unsigned pid = (unsigned)getpid();
    text_format(host, sizeof host, "127.%u.%u.%u", 128 + (pid >> 16 & 63), pid >> 8 & 255,
                pid & 255);
    return host;
}

static struct process start_detect(const char *port)
{
    return program_start(ARGS("-p", port, "detect", "--json"), "");
}

static json_t *assert_model(struct process *run, const char *model)
{
    json_t *found = run_json(assert_status(program_wait(run), 0));
    assert_string_equal(json_string_value(json_object_get(found, "model")), model);
    return found;
}

static void a_unit_that_locks_out_is_sent_nothing(void **state)
{
    (void)state;
    static const char *const cases[][3] = {{"NTCONTROL 0\r", "panasonic", "true"},
                                           {"NTCONTROL 1 5c0e77a1\r", "panasonic", "true"},
                                           {"NOKEY\r\n", "sony", "true"},
                                           {"7be01c9d\r\n", "sony", "false"}};
    struct stand_in *units[2 * COUNT_OF(cases)];
    struct process runs[COUNT_OF(units)];
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        units[i] = STAND_IN(.host = LOCAL, .greeting = cases[i / 2][0]);
        if (i % 2)
            setenv("PROJCON_PASSWORD", "never-sent", 1);
        runs[i] = start_detect(stand_in_port(units[i]));
        unsetenv("PROJCON_PASSWORD");
    }
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        json_t *found = assert_model(&runs[i], cases[i / 2][1]);
        assert_json(json_object_get(found, "certain"), cases[i / 2][2]);
        const char *heard = stand_in_stop(units[i]);
        assert_string_equal(heard + strspn(heard, "|"), "");
    }
}

static void a_challenge_with_no_line_end_is_hitachis(void **state)
{
    (void)state;
    struct stand_in *unit = STAND_IN(.host = LOCAL, .greeting = "7be01c9d");
    struct process run = start_detect(stand_in_port(unit));
    assert_json(json_object_get(assert_model(&run, "hitachi"), "needs-password"), "true");
    stand_in_stop(unit);
}

static void each_simulator_is_found_on_a_forwarded_port(void **state)
{
    (void)state;
    const struct model *const *models = shipped_models();
    size_t count = models_count(models);
    struct process *runs = calloc(2 * count, sizeof *runs);
    struct process *sims = runs + count;
    for (size_t i = 0; i < count; i++) {
        if (!models[i]->probe)
            continue;
        sims[i] = program_start(ARGS("sim", "-m", models[i]->id, "--listen", "tcp://:0"), "");
        runs[i] = program_start(ARGS("-p", program_address(&sims[i]), "get", "power"), "");
    }
    for (size_t i = 0; i < count; i++) {
        if (!models[i]->probe)
            continue;
        struct run run = assert_status(program_wait(&runs[i]), 0);
        assert_string_equal(run.out, "standby\n");
        assert_contains(run.err, models[i]->id);
        program_signal(&sims[i], SIGTERM);
    }
    free(runs);
}

static void binary_units_are_found_by_their_bytes(void **state)
{
    (void)state;
    struct mock *mocks[] = {
        HEX_MOCK({"00 BF 00 00 01 02 C2",
                  "20 BF 01 40 10 02 00 00 00 FF FF 00 00 00 00 00 00 00 00 00 00 30", 0}),
        HEX_MOCK({"BE EF 03 06 00 19 D3 02 00 00 60 00 00", "1D 02 00", 0}),
        HEX_MOCK({"07 14 00 05 00 34 00 00 11 00 5E", "05 14 00 03 00 00 00 02 19", 0})};
    static const char *const models[] = {"nec", "hitachi", "viewsonic"};
    struct process runs[COUNT_OF(mocks)];
    for (size_t i = 0; i < COUNT_OF(mocks); i++)
        runs[i] = start_detect(mock_path(mocks[i]));
    for (size_t i = 0; i < COUNT_OF(mocks); i++) {
        assert_model(&runs[i], models[i]);
        mock_stop(mocks[i]);
    }
}

static void a_panasonic_may_take_no_address(void **state)
{
    (void)state;
    struct mock *mock =
        HEX_MOCK({"02 51 50 57 03", "02 30 30 30 03", 0}, {"02 51 24 53 03", "02 30 03", 0});
    struct run run = assert_status(RUN("-p", mock_path(mock), "get", "power"), 0);
    assert_string_equal(run.out, "standby\n");
    assert_contains(run.err, "give -m panasonic --unit-id none");
    mock_stop(mock);
}

static void a_reply_of_another_make_is_named(void **state)
{
    (void)state;
    static const char *const cases[][2] = {{"*Illegal format#\r\n", "-m benq"},
                                           {"err_cmd\r\n", "-m sony"},
                                           {"PWR=04\r:", "-m epson"},
                                           {"OK1\r", "-m optoma"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct stand_in *unit = STAND_IN(.otherwise = cases[i][0]);
        struct run run =
            RUN("-p", stand_in_port(unit), "-m", "WL6700U", "--timeout", "400", "get", "power");
        assert_contains(assert_status(run, 3).err, cases[i][1]);
        stand_in_stop(unit);
    }
}

static void pjlink_is_taken_before_a_newer_protocol(void **state)
{
    (void)state;
    const char *host = own_host();
    char address[48];
    text_format(address, sizeof address, "tcp://%s:3629", host);
    struct process epson = program_start(ARGS("sim", "-m", "epson", "--listen", address), "");
    program_address(&epson);
    text_format(address, sizeof address, "tcp://%s", host);
    struct process run = start_detect(address);
    assert_json(json_object_get(assert_model(&run, "epson"), "also"), "[]");

    struct stand_in *pjlink = STAND_IN(RULES({"%1POWR ?\r", "%1POWR=0\r", 0}), .host = host,
                                       .port = 4352, .greeting = "PJLINK 0\r");
    struct stand_in *sony = STAND_IN(.host = host, .port = 53595, .greeting = "7be01c9d\r\n");
    const char *out = assert_status(RUN("-p", address, "detect"), 0).out;
    assert_contains(out, "-m pjlink");
    assert_contains(out, "-m sony (port 53595), -m epson (port 3629)");
    assert_string_equal(stand_in_stop(sony), "|");
    stand_in_stop(pjlink);
    program_signal(&epson, SIGTERM);
}

static void a_telnet_port_is_shared_by_two_makes(void **state)
{
    (void)state;
    static const char *const ids[] = {"optoma", "hitachi"};
    char address[48];
    /* Only root can listen on port 23. */
    if (geteuid() != 0)
        skip();
    text_format(address, sizeof address, "tcp://%s:23", own_host());
    for (size_t i = 0; i < COUNT_OF(ids); i++) {
        struct process sim = program_start(ARGS("sim", "-m", ids[i], "--listen", address), "");
        struct process run = start_detect(program_address(&sim));
        assert_model(&run, ids[i]);
        program_signal(&sim, SIGTERM);
    }
    struct stand_in *unit = STAND_IN(RULES({"~00124 1\r", "Optoma_PJ> OK1\r", 0}),
                                     .host = own_host(), .port = 23, .greeting = "\xFF\xFB\x01");
    struct process run = start_detect(address);
    assert_model(&run, "optoma");
    stand_in_stop(unit);
}

static void no_later_model_takes_a_host_from_pjlink(void **state)
{
    (void)state;
    for (const struct model *const *each = shipped_models(); *each; each++) {
        const struct model *model = *each;
        if (model->tcp_port && !strstr("mitsubishi sanyo-plc-wl2500 pjlink", model->family))
            assert_string_equal(model->detect.after, "pjlink");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_unit_that_locks_out_is_sent_nothing),
        cmocka_unit_test(a_challenge_with_no_line_end_is_hitachis),
        cmocka_unit_test(binary_units_are_found_by_their_bytes),
        cmocka_unit_test(a_panasonic_may_take_no_address),
        cmocka_unit_test(a_reply_of_another_make_is_named),
        cmocka_unit_test(pjlink_is_taken_before_a_newer_protocol),
        cmocka_unit_test(a_telnet_port_is_shared_by_two_makes),
        cmocka_unit_test(no_later_model_takes_a_host_from_pjlink),
        cmocka_unit_test(each_simulator_is_found_on_a_forwarded_port),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
