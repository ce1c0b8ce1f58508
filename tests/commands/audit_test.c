/* audit, against units made of literal bytes and against the simulator. */
#include "model/models.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "base/buffer.h"
#include "model/raw_risk.h"
#include "support/peers.h"
#include "support/program.h"
#include "support/stand_in.h"

#define SERIAL "7K40912"

static json_t *row_of(json_t *document, const char *name)
{
    json_t *rows = json_object_get(document, "controls");
    for (size_t i = 0; i < json_array_size(rows); i++) {
        json_t *row = json_array_get(rows, i);
        if (strcmp(json_string_value(json_object_get(row, "name")), name) == 0)
            return row;
    }
    fail_msg("%s is not listed", name);
    return NULL;
}

static const char *field_of(json_t *document, const char *name, const char *key)
{
    const char *text = json_string_value(json_object_get(row_of(document, name), key));
    return text ? text : "(null)";
}

static const char *model_without_gap(const struct model *model)
{
    LOCAL_BUFFER(text);
    buffer_printf(&text, "[model]\nformat = 1\nextends = %s\n[timing]\ngap = 0 ms\n", model->path);
    return scratch_file("quick.ini", buffer_span(&text));
}

/* `known`, and then a prompt reply to every other read, so that no time-out is waited for. That
 * reply is the request's first `repeated` bytes and `rest`. */
static const struct mock_rule *answer_all(struct arena *arena, const struct model *model,
                                          const struct mock_rule *known, size_t repeated,
                                          const char *rest)
{
    struct mock_rule *rules = NULL;
    size_t count = 0;
    for (; known->request; known++)
        *ARENA_PUSH(arena, rules, count) = *known;
    for (size_t i = 0; i < model->command_count; i++) {
        struct span request = model->commands[i]->request.tokens[0].bytes;
        if (model->commands[i]->kind != COMMAND_READ)
            continue;
        *ARENA_PUSH(arena, rules, count) = (struct mock_rule){
            arena_adopt(arena, xasprintf("%.*s\r", (int)request.size, request.data)),
            arena_adopt(arena, xasprintf("%.*s%s", (int)span_head(request, repeated).size,
                                         request.data, rest)),
            0};
    }
    ARENA_PUSH(arena, rules, count)->request = NULL;
    return rules;
}

static void it_sends_every_read_and_nothing_else(void **state)
{
    (void)state;
    struct arena arena = {0};
    const struct mock_rule *mitsubishi = RULES({"00vST\r", "00vST2\r", 0});
    const struct mock_rule *tilde = RULES(
        {"~qP\r", "On\r", 0}, {"~qS\r", "HDMI\r", 0}, {"~qT\r", "Odd\r", 0}, {"~qA\r", "Odd\r", 0},
        {"~qJ\r", "Odd\r", 0}, {"~qU\r", "Off\r", 0}, {"~qK\r", "Off\r", 0}, {"~qZ\r", "Off\r", 0});
    const struct mock_rule *pjlink =
        RULES({"%1POWR ?\r", "%1POWR=1\r", 0}, {"%1CLSS ?\r", "%1CLSS=2\r", 0});
    const struct {
        const struct model *model;
        struct stand_in_plan plan;
    } units[] = {
        {WL6700U, {.rules = answer_all(&arena, WL6700U, mitsubishi, SIZE_MAX, ":N\r")}},
        {XL6600U, {answer_all(&arena, XL6600U, mitsubishi, SIZE_MAX, ":N\r"), .echoes = true}},
        {SANYO, {RULES({"CR0\r", "00\r", 0}), .otherwise = "?\r"}},
        {TILDE, {tilde, .otherwise = "1\r"}},
        {PJLINK,
         {answer_all(&arena, PJLINK, pjlink, strlen("%1POWR"), "=ERR3\r"), .host = "127.0.0.1",
          .greeting = "PJLINK 0\r"}},
    };
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        const struct model *model = units[i].model;
        struct stand_in *unit = stand_in_start(&units[i].plan);
        json_t *document = run_json(assert_status(
            RUN("audit", "--json", "-m", model_without_gap(model), "-p", stand_in_port(unit)), 1));
        LOCAL_BUFFER(heard);
        for (const char *at = stand_in_stop(unit); *at; at++) {
            if (*at != '|')
                buffer_add_byte(&heard, (uint8_t)*at);
        }
        assert_true(raw_risk_only_reads(model, buffer_span(&heard)));
        for (const struct control *control = model->controls;
             control < model->controls + model->control_count; control++) {
            if (control->reads.count == 0 || control->is_hidden)
                continue;
            LOCAL_BUFFER(request);
            buffer_add(&request, control_first_read(control)->request.tokens[0].bytes);
            buffer_add_byte(&request, '\r');
            assert_contains(buffer_text(&heard), buffer_text(&request));
            assert_non_null(row_of(document, control->name));
        }
    }
    arena_free(&arena);
}

static const char *small_model(void)
{
    return scratch_file(
        "small.ini",
        BYTES("[model]\nformat = 1\n[timing]\ntimeout = 200 ms\n"
              "[frames]\nerror unknown = {command}=ERR\n"
              "[defaults]\nkind = reading\nget = {code} ?\nreply = {command}={value}\n"
              "[control power]\ncode = PW\nchoices = Standby=0, On=1\n"
              "[control input]\ncode = IN\nchoices = HDMI=1\n"
              "[control name]\ncode = NM\n"
              "[control serial-number]\ncode = SN\n"
              "[control brightness]\ncode = BR\nrange = 0 to 9\nread-needs = power is on\n"
              "[control contrast]\ncode = CT\nrange = 0 to 9\n"
              "[control lamp-hours]\ncode = LH\nrange = 0 to 9999999\n"));
}

static struct run audit(struct mock *mock, const char *option)
{
    unlink(scratch_path("audit.cap"));
    struct run run = program_run(ARGS("audit", "-m", small_model(), "-p", mock_path(mock),
                                      "--capture", scratch_path("audit.cap"), option),
                                 "");
    mock_stop(mock);
    return run;
}

static struct mock *odd_unit(void)
{
    return MOCK({"PW ?\r", "PW=1\r", 0}, {"IN ?\r", "IN=7\r", 0}, {"NM ?\r", "NM=ERR\r", 0},
                {"BR ?\r", "BR=77\r", 0}, {"LH ?\r", "Lamp 12\r", 0}, {"SN ?\r", "SN=1\r", 0});
}

static void each_control_is_listed_with_its_bytes(void **state)
{
    (void)state;
    json_t *document = run_json(assert_status(audit(odd_unit(), "--json"), 1));
    assert_json(row_of(document, "power"),
                "{\"name\": \"power\", \"result\": \"matching\", \"differs\": false, \"value\": "
                "\"on\", \"reason\": null, \"request\": \"PW ?\\\\r\", \"reply\": \"PW=1\\\\r\"}");
    const char *const rows[][3] = {
        {"input", "unexpected", "IN=7\\r"},         {"name", "refused", "NM=ERR\\r"},
        {"brightness", "unexpected", "BR=77\\r"},   {"contrast", "silent", "(null)"},
        {"lamp-hours", "unexpected", "Lamp 12\\r"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        assert_string_equal(field_of(document, rows[i][0], "result"), rows[i][1]);
        assert_string_equal(field_of(document, rows[i][0], "reply"), rows[i][2]);
    }
    assert_json(json_object_get(document, "unknown"), "{\"input\": \"7\", \"brightness\": \"77\"}");
    assert_json(json_object_get(document, "differences"), "5");
    const char *text = assert_status(audit(odd_unit(), NULL), 1).out;
    assert_contains(text, "unexpected  IN ?\\r   IN=7\\r  unknown (7)\n");
    assert_contains(text, "2 matching, 1 refused, 1 silent, 3 unexpected.");
}

static void a_late_reply_is_not_called_silence(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK({"PW ?\r", "PW=1\r", 0}, {"IN ?\r", "IN=1\r", 0}, {"NM ?\r", "NM=A\r", 0},
             {"SN ?\r", "SN=1\r", 0}, {"BR ?\r", "BR=1\r", 0}, {"LH ?\r", "CT=5\rLH=1\r", 0});
    assert_contains(assert_status(audit(mock, NULL), 1).out,
                    "unexpected  CT ?\\r   CT=5\\r  it came after the time-out");
}

static void what_the_model_foresees_in_standby_is_no_difference(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK({"PW ?\r", "PW=0\r", 0}, {"IN ?\r", "IN=1\r", 0}, {"NM ?\r", "NM=A\r", 0},
             {"SN ?\r", "SN=1\r", 0}, {"CT ?\r", "CT=1\r", 0}, {"LH ?\r", "LH=1\r", 0});
    const char *text = assert_status(audit(mock, NULL), 0).out;
    assert_contains(text, "silent    BR ?\\r   the projector is in standby");
    assert_contains(text, "switch it on to audit the rest");
}

static void the_serial_number_is_masked_however_it_comes(void **state)
{
    (void)state;
    const char *const replies[] = {
        "SN=" SERIAL "\r", "sn=" SERIAL "\r",     "Serial " SERIAL "\r", "SN=\r" SERIAL "\r",
        "SN=" SERIAL,      "SN=\xE1" SERIAL "\r", "SN=  " SERIAL "\r\n", "SN ?\rSN=" SERIAL "\r",
    };
    for (size_t i = 0; i < COUNT_OF(replies); i++) {
        struct mock *mock =
            MOCK({"PW ?\r", "PW=1\r", 0}, {"IN ?\r", "IN=1\r", 0},
                 {"NM ?\r", "NM=PJ-" SERIAL "\r", 0}, {"SN ?\r", replies[i], 0},
                 {"BR ?\r", "BR=1\r", 0}, {"CT ?\r", "CT=1\r", 0}, {"LH ?\r", "LH=1250\r", 0});
        const char *listed = audit(mock, i % 2 ? "--json" : NULL).out;
        const char *path = scratch_path("audit.cap");
        const char *const texts[] = {listed, file_text(path),
                                     assert_status(RUN("decode", "--json", path), 0).out};
        for (size_t j = 0; j < COUNT_OF(texts); j++) {
            assert_lacks(texts[j], "K409");
            assert_lacks(texts[j], "4B 34 30 39");
            assert_contains(texts[j], "NM=PJ-*******");
            assert_contains(texts[j], "LH=1250");
        }
    }
}

static void a_number_that_equals_the_serial_number_is_kept(void **state)
{
    (void)state;
    struct mock *mock =
        MOCK({"PW ?\r", "PW=1\r", 0}, {"IN ?\r", "IN=1\r", 0}, {"NM ?\r", "NM=A\r", 0},
             {"SN ?\r", "SN=1250\r", 0}, {"BR ?\r", "BR=1\r", 0}, {"CT ?\r", "CT=1\r", 0},
             {"LH ?\r", "LH=1250\r", 0});
    assert_status(audit(mock, NULL), 0);
    assert_contains(file_text(scratch_path("audit.cap")), "< SN=****\\r");
    assert_contains(file_text(scratch_path("audit.cap")), "< LH=1250\\r");
}

static void a_capture_has_neither_password_nor_serial_number(void **state)
{
    (void)state;
    const char *const ids[] = {"pjlink", "mitsubishi-wl6700u", "sanyo-plc-wl2500"};
    const char *password = scratch_file("password", BYTES("8642\n"));
    const char *path = scratch_path("login.cap");
    for (size_t i = 0; i < COUNT_OF(ids); i++) {
        struct process sim = program_start(ARGS("sim", "-m", ids[i], "--state", "on", "--listen",
                                                "tcp://:0", "--password-file", password),
                                           "");
        unlink(path);
        struct run run = assert_status(RUN("audit", "-m", ids[i], "-p", program_address(&sim),
                                           "--password-file", password, "--capture", path),
                                       0);
        program_signal(&sim, SIGTERM);
        assert_contains(run.out, "does not differ");
        assert_contains(file_text(path), "setup> ********");
        assert_lacks(file_text(path), "8642\\r");
        assert_lacks(file_text(path), "SIM0001");
    }
    assert_contains(RUN("audit", "--demo", "-m", "pjlink", "--capture", path).err,
                    "masked only in this audit's part");
}

static void an_audit_that_is_interrupted_is_masked_too(void **state)
{
    (void)state;
    struct pty pty = pty_make();
    const char *path = scratch_path("interrupted.cap");
    struct process process = program_start(
        ARGS("audit", "-m", small_model(), "-p", pty.path, "--timeout", "60000", "--capture", path),
        "");
    peer_expect(pty.master, BYTES("PW ?\r"));
    peer_send(pty.master, BYTES("PW=1\r"));
    peer_expect(pty.master, BYTES("SN ?\r"));
    peer_send(pty.master, BYTES("SN=" SERIAL));
    assert_status(program_signal(&process, SIGTERM), 3);
    close(pty.master);
    assert_contains(file_text(path), "< SN=*******");
    assert_lacks(file_text(path), SERIAL);
}

static void a_dead_line_is_diagnosed_and_captured(void **state)
{
    (void)state;
    struct run run = assert_status(audit(MOCK({"", "", 0}), "--json"), 3);
    assert_true(json_is_string(json_object_get(run_json(run), "problem")));
    assert_contains(file_text(scratch_path("audit.cap")), "> PW ?\\r");
    assert_contains(assert_status(RUN("audit", "--demo", "-m", "raw"), 2).err, "nothing to audit");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_sends_every_read_and_nothing_else),
        cmocka_unit_test(each_control_is_listed_with_its_bytes),
        cmocka_unit_test(a_late_reply_is_not_called_silence),
        cmocka_unit_test(what_the_model_foresees_in_standby_is_no_difference),
        cmocka_unit_test(the_serial_number_is_masked_however_it_comes),
        cmocka_unit_test(a_number_that_equals_the_serial_number_is_kept),
        cmocka_unit_test(a_capture_has_neither_password_nor_serial_number),
        cmocka_unit_test(an_audit_that_is_interrupted_is_masked_too),
        cmocka_unit_test(a_dead_line_is_diagnosed_and_captured),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
