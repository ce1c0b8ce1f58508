/* The binary example of doc/models.md, against bytes whose CRCs another program computed. */
#include <stdlib.h>

#include "base/escape.h"
#include "capture/serial_mask.h"
#include "engine/rig.h"
#include "model/frame_parts.h"
#include "sim/cable.h"
#include "support/mock.h"
#include "support/program.h"

#define GET_STATE "F5 07 00 10 97 A1 0D"
#define GET_NAME "F5 07 00 11 87 80 0D"
#define GET_HOURS "F5 07 00 12 B7 E3 0D"
#define GET_KEYSTONE "F5 07 00 13 A7 C2 0D"
#define POWER_ON_REQUEST "F5 08 00 20 01 93 04 0D"
#define SET_KEYSTONE "F5 09 00 23 FE D4 CC DD 0D"
/* On, muted, video, -1.5 degrees, the fan's alarm and one more. */
#define STATE "F5 0C 2A 90 03 0D FF F1 05 2A C9 0D"
#define HOURS "F5 0A 02 92 01 19 7B A8 51 0D"
#define BAD_HOURS "F5 0A 02 92 03 19 7B A8 51 0D"

#define ON_ORBIT(mock, ...) \
    RUN("-m", ORBIT->path, "-p", mock_path(mock), "--timeout", "5000", __VA_ARGS__)

static struct frame hex(const char *text)
{
    LOCAL_BUFFER(bytes);
    struct error error;
    struct frame frame;
    assert_true(unescape_hex(&bytes, text, &error));
    frame_set(&frame, buffer_span(&bytes));
    return frame;
}

static void answers(struct projector *projector, const char *request, const char *expected)
{
    LOCAL_BUFFER(reply);
    LOCAL_BUFFER(text);
    struct frame bytes = hex(request);
    projector_receive(projector, frame_span(&bytes), 0, &reply);
    escape_hex(&text, buffer_span(&reply));
    assert_string_equal(buffer_text(&text), expected);
}

static void the_simulator_answers_as_the_manual_says(void **state)
{
    (void)state;
    struct projector *unit = projector_new(ORBIT, POWER_STANDBY, 1, 0);
    answers(unit, GET_STATE, "F5 0C 00 90 00 00 01 3B 00 31 4C 0D");
    answers(unit, SET_KEYSTONE, "F5 08 00 FF 02 A6 7E 0D");
    answers(unit, "F5 08 77 20 01 CE 9C 0D", "F5 07 00 A0 30 7A 0D");
    answers(unit, "F5 08 00 21 0D 61 B9 0D F5 08 00 22 01 F5 66 0D",
            "F5 07 00 A1 20 5B 0D F5 07 00 A2 10 38 0D");
    answers(unit, "00 FF " SET_KEYSTONE, "F5 07 00 A3 00 19 0D");
    answers(unit, "F5 08 00 20 00 83 26 0D", "F5 08 00 FF 01 96 1D 0D");
    answers(unit, "F5 07 00 77 8B E0 0D", "F5 08 00 FF 01 96 1D 0D");
    projector_raise(unit, &ORBIT->error_bits[0], 0);
    answers(unit, GET_STATE, "F5 0C 00 90 03 0D 01 3B 01 F6 39 0D");
    answers(unit, GET_NAME, "F5 0F 00 91 42 32 00 00 00 00 00 00 CC 44 0D");
    answers(unit, GET_HOURS, "F5 0A 00 92 01 19 40 6B EA 0D");
    answers(unit, GET_KEYSTONE, "F5 09 00 93 FE D4 32 22 0D");
    projector_free(unit);
}

static void the_program_reads_each_kind_of_field(void **state)
{
    (void)state;
    struct mock *unit = HEX_MOCK({GET_STATE, STATE, 0}, {GET_HOURS, "00 FF " HOURS, 0},
                                 {GET_NAME, "F5 0F 01 91 4F 72 62 69 74 00 FF 0D 17 A7 0D", 0},
                                 {GET_KEYSTONE, "F5 09 03 93 FE D4 A9 FE 0D", 0});
    struct run run = ON_ORBIT(unit, "get", "power", "mute", "input", "temperature", "errors",
                              "model-name", "lamp-hours", "keystone-v");
    mock_stop(unit);
    assert_string_equal(assert_status(run, 0).out,
                        "on\non\nvideo\n-1.5\nfan unknown-04\nOrbit\n1200\n-300\n");
}

static void the_program_writes_and_reads_back(void **state)
{
    (void)state;
    struct mock *unit =
        HEX_MOCK({GET_STATE, STATE, 0}, {SET_KEYSTONE, "F5 07 37 A3 9C 1B 0D", 0},
                 {AFTER(SET_KEYSTONE, GET_KEYSTONE), "F5 09 03 93 FE D4 A9 FE 0D", 0},
                 {GET_KEYSTONE, "F5 09 03 93 00 00 12 C9 0D", 0});
    struct run run = ON_ORBIT(unit, "set", "keystone-v=-300");
    assert_int_equal(occurrences(mock_stop(unit), SET_KEYSTONE), 1);
    assert_string_equal(assert_status(run, 0).out, "keystone-v -300: confirmed\n");
    assert_contains(RUN("-m", ORBIT->path, "bytes", "power=on").out, POWER_ON_REQUEST);
    assert_contains(file_text(TOP_SRCDIR "/doc/models.md"), POWER_ON_REQUEST);
}

static void a_bad_checksum_is_no_value_and_is_named(void **state)
{
    (void)state;
    struct mock *unit = HEX_MOCK({GET_STATE, STATE, 0}, {GET_HOURS, BAD_HOURS, 0});
    struct run run = assert_status(ON_ORBIT(unit, "get", "lamp-hours"), 3);
    mock_stop(unit);
    assert_string_equal(run.out, "");
    assert_contains(run.err, "(checksum is A8 51, should be C6 31): '" BAD_HOURS "'");
}

/* The next `times` of `request` get `reply` in place of the simulator's. */
struct swap {
    struct frame request;
    struct frame reply;
    unsigned times;
    bool is_due;
};

static void carry_swapped(struct rig *rig, enum wire_side side, struct span bytes)
{
    struct swap *swap = rig->context;
    bool swaps = side == WIRE_REPLY && swap->is_due && swap->times > 0;
    swap->is_due = side == WIRE_REQUEST && span_equal(bytes, frame_span(&swap->request));
    swap->times -= swaps;
    rig_put(rig, side, swaps ? frame_span(&swap->reply) : bytes, RIG_LATENCY);
}

static struct rig *rig_with(const char *request, struct frame reply, unsigned times)
{
    static struct swap swap;
    struct rig *rig = rig_new(ORBIT, POWER_ON);
    swap = (struct swap){hex(request), reply, times, false};
    rig->context = &swap;
    rig->carry = carry_swapped;
    return rig;
}

static void a_changed_or_lost_byte_costs_one_time_out_at_most(void **state)
{
    (void)state;
    struct frame good = hex("F5 09 03 93 FE D4 A9 FE 0D");
    for (size_t at = 0; at < good.size; at++) {
        for (unsigned change = 0; change < 256; change += change < 4 ? 1 : 31) {
            struct frame bad = good;
            bad.data[at] ^= (uint8_t)change;
            if (change == 0)
                memmove(bad.data + at, bad.data + at + 1, --bad.size - at);
            struct rig *rig = rig_with(GET_KEYSTONE, bad, 1);
            usec start = rig->now;
            assert_value(rig_get(rig, "keystone-v"), "0");
            assert_in_range(rig->now - start, 0, ORBIT->timing.timeout * 3 / 2);
        }
    }
}

static void the_trace_names_the_damage(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {BAD_HOURS, "checksum is A8 51, should be C6 31; not used"},
        {"F5 4A 02 92 01 19 7B A8 51 0D", "cut short: 10 of 74 bytes; not used"},
        {"F8 80 E6", "stray bytes"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = rig_with(GET_HOURS, hex(cases[i][0]), 1);
        assert_value(rig_get(rig, "lamp-hours"), "1200");
        assert_contains(buffer_text(&rig->trace), cases[i][1]);
    }
    struct rig *rig = rig_new(ORBIT, POWER_ON);
    struct frame unasked = hex(BAD_HOURS);
    rig_put(rig, WIRE_REPLY, frame_span(&unasked), 0);
    rig_run(rig, SECOND);
    assert_contains(buffer_text(&rig->trace), cases[0][1]);
}

static void a_code_that_the_model_lacks_is_shown_in_hex(void **state)
{
    (void)state;
    static const char *const cases[][4] = {
        {GET_STATE, "F5 0C 2A 90 01 07 01 00 00 8E E7 0D", "input", "unknown (07)"},
        {GET_KEYSTONE, "F5 09 03 93 01 90 A2 41 0D", "keystone-v", "unexpected (01 90 = 400)"},
        {GET_KEYSTONE, "F5 08 03 93 05 C1 8E 0D", "keystone-v", "unexpected (05 0D)"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = rig_with(cases[i][0], hex(cases[i][1]), 99);
        assert_false(rig_get(rig, cases[i][2])->has_value);
        const struct value *code = state_unlisted(rig->state, test_control(ORBIT, cases[i][2]));
        assert_non_null(code);
        assert_string_equal(code->text, cases[i][3]);
        assert_value(rig_get(rig, "power"), "on");
        assert_int_equal(rig->state->health, HEALTH_OK);
    }
}

/* The simulated cable stands in for the rig's own projector. */
static void carry_by_cable(struct rig *rig, enum wire_side side, struct span bytes)
{
    if (side == WIRE_REPLY)
        return;
    struct cable *cable = rig->context;
    cable_receive(cable, bytes, rig->now);
    for (usec at = rig->now; at < rig->now + 2 * SECOND; at = cable_deadline(cable)) {
        LOCAL_BUFFER(reply);
        cable_send(cable, at, &reply);
        if (reply.size > 0)
            rig_put(rig, WIRE_REPLY, buffer_span(&reply), at - rig->now + RIG_LATENCY);
    }
}

static void each_fault_of_the_cable_is_survived_or_told(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"pieces", "keystone-v -300", NULL},
        {"two-in-one", "unasked", NULL},
        {"unasked", "unasked\n", NULL},
        {"strays", "stray bytes", NULL},
        {"crlf", "stray bytes", NULL},
        {"escapes", "stray bytes", NULL},
        {"echo", "echo", NULL},
        {"late", "no reply", NULL},
        {"corrupt", "checksum is", NULL},
        {"no-terminator", "cut short", "a reply was corrupt (cut short: 11 of 12 bytes)"},
        {"garbage", "stray bytes", "only garbage comes back, such as '80 E6 98"},
        {"loopback", "echo", "it echoes '" GET_STATE "'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        struct sim_options options = {.link.line = ORBIT->line,
                                      .state = "on",
                                      .speed = 1,
                                      .faults = cases[i],
                                      .fault_count = 1};
        struct rig *rig = rig_new(ORBIT, POWER_ON);
        struct cable *cable = cable_new(ORBIT, &options, rig->now, &error);
        rig->context = cable;
        rig->carry = carry_by_cable;
        rig->logging = LOG_ALL;
        assert_outcome(rig_set(rig, "keystone-v", "-300"),
                       cases[i][2] ? OUTCOME_NO_ANSWER : OUTCOME_CONFIRMED,
                       cases[i][2] ? cases[i][2] : "");
        if (!cases[i][2])
            assert_value(rig_get(rig, "lamp-hours"), "1200");
        assert_contains(buffer_text(&rig->trace), cases[i][1]);
        cable_free(cable);
    }
}

static void assert_parts(const struct parts *parts, const char *expected)
{
    LOCAL_BUFFER(names);
    for (size_t i = 0; i < parts->count; i++)
        buffer_add_item(&names, " ",
                        parts->controls[i] ? parts->controls[i]->name : part_name(parts->items[i]));
    assert_string_equal(buffer_text(&names), expected);
}

static void each_byte_of_a_frame_has_its_label(void **state)
{
    (void)state;
    struct parts parts;
    struct frame request = hex("F5 09 00 23 FE D4 00 00 0D");
    struct frame reply = hex(STATE);
    frame_parts_of_request(&parts, ORBIT, frame_span(&request));
    assert_parts(&parts,
                 "start length address function keystone-v keystone-v checksum checksum end");
    request = hex(GET_STATE);
    frame_parts_of_reply(&parts, ORBIT, frame_span(&reply), frame_span(&request));
    assert_parts(&parts, "start length address function power input temperature temperature alarms "
                         "checksum checksum end");
}

static void a_masked_serial_number_leaves_its_frame_sound(void **state)
{
    (void)state;
    LOCAL_TEXT(content) = xasprintf("[model]\nformat = 1\nextends = %s\n[control model-name]\n"
                                    "kind = none\n[control serial-number]\nkind = reading\n"
                                    "get = F5 07 00 11 0D\nreply = F5 0F 00 91 {value} 0D\n",
                                    ORBIT->path);
    const struct model *model = test_model(scratch_file("numbered.ini", span_of(content)));
    struct frame frames[] = {hex(GET_NAME), hex("F5 0F 01 91 4F 72 62 69 74 00 FF 0D 17 A7 0D")};
    struct record *records[COUNT_OF(frames)];
    struct serial_mask mask = {0};
    for (size_t i = 0; i < COUNT_OF(frames); i++) {
        struct record record = record_event(i ? RECORD_RECEIVED : RECORD_SENT, 0, "", "");
        record.bytes = frame_span(&frames[i]);
        records[i] = record_copy(&record);
    }
    serial_mask_records(&mask, model, records, COUNT_OF(records));
    struct frame masked = hex("F5 0F 01 91 2A 2A 2A 2A 2A 00 FF 0D E4 12 0D");
    assert_bytes(records[1]->bytes, frame_span(&masked));
    free(records[0]);
    free(records[1]);
    arena_free(&mask.arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_simulator_answers_as_the_manual_says),
        cmocka_unit_test(the_program_reads_each_kind_of_field),
        cmocka_unit_test(the_program_writes_and_reads_back),
        cmocka_unit_test(a_bad_checksum_is_no_value_and_is_named),
        cmocka_unit_test(a_changed_or_lost_byte_costs_one_time_out_at_most),
        cmocka_unit_test(the_trace_names_the_damage),
        cmocka_unit_test(a_code_that_the_model_lacks_is_shown_in_hex),
        cmocka_unit_test(each_fault_of_the_cable_is_survived_or_told),
        cmocka_unit_test(each_byte_of_a_frame_has_its_label),
        cmocka_unit_test(a_masked_serial_number_leaves_its_frame_sound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
