#include "support/link_probe.h"

#include "link/network/telnet.h"

#define BINARY_BOTH_WAYS "\xff\xfd\x00\xff\xfb\x00"

static struct telnet telnet;
static struct events events;
static struct buffer wire;
static struct buffer data;

static void expect(struct buffer *buffer, struct span bytes)
{
    assert_bytes(buffer_span(buffer), bytes);
    buffer_clear(buffer);
}

/* A byte at a time, so that every command is cut at every place. */
static void receive(struct span bytes)
{
    for (size_t i = 0; i < bytes.size; i++)
        telnet_receive(&telnet, (struct span){bytes.data + i, 1}, &data, &wire, &events);
}

static int start(void **state)
{
    (void)state;
    events_clear(&events);
    telnet_start(&telnet, &wire, &events);
    expect(&wire, BYTES("\xff\xfb\x00\xff\xfd\x00\xff\xfb\x03\xff\xfd\x03"));
    return 0;
}

static void agreement_is_not_answered(void **state)
{
    (void)state;
    assert_false(telnet_is_settled(&telnet));
    receive(BYTES(BINARY_BOTH_WAYS "\xff\xfd\x03\xff\xfb\x03" BINARY_BOTH_WAYS));
    assert_true(telnet_is_settled(&telnet));
    expect(&wire, BYTES(""));
    expect(&data, BYTES(""));
}

static void other_options_are_refused_once(void **state)
{
    (void)state;
    receive(BYTES("\xff\xfb\x01\xff\xfd\x2c\xff\xfe\x18"));
    expect(&wire, BYTES("\xff\xfe\x01\xff\xfc\x2c"));
    assert_string_equal(events.items[events.count - 1].text, "telnet: don't option 24");
    receive(BYTES("\xff\xfb\x01\xff\xfc\x01\xff\xfb\x01\xff\xfd\x2c"));
    expect(&wire, BYTES(""));
}

static void a_peer_that_keeps_changing_its_mind_is_left_alone(void **state)
{
    (void)state;
    for (int i = 0; i < 100; i++)
        receive(BYTES("\xff\xfb\x00\xff\xfc\x00"));
    expect(&wire, BYTES("\xff\xfe\x00"));
}

static void binary_mode_changes_only_ff(void **state)
{
    (void)state;
    receive(BYTES(BINARY_BOTH_WAYS "a\r\0\xff\xffz"));
    expect(&data, BYTES("a\r\0\xffz"));
    telnet_send(&telnet, BYTES("\xff\r\0\r"), &wire);
    expect(&wire, BYTES("\xff\xff\r\0\r"));
}

static void text_mode_pads_a_lone_cr(void **state)
{
    (void)state;
    receive(BYTES("\xff\xfe\x00\xff\xfc\x00x\r\0\0y\r\n"));
    expect(&data, BYTES("x\r\0y\r\n"));
    telnet_send(&telnet, BYTES("a\r\nb\r"), &wire);
    expect(&wire, BYTES("a\r\nb\r\0"));
}

static void a_peer_that_never_answers_loses_no_byte(void **state)
{
    (void)state;
    receive(BYTES("\x1d\r\0\x1d\xff\x01"));
    expect(&data, BYTES("\x1d\r\0\x1d\xff\x01"));
    telnet_send(&telnet, BYTES("\r\0\r"), &wire);
    expect(&wire, BYTES("\r\0\r"));
}

static void commands_inside_data_are_reported_and_removed(void **state)
{
    (void)state;
    struct probe probe = {0};
    receive(BYTES("0\xff\xf1"
                  "0\xff\xfa\x2c\xff\xff\xf0x\xff\xf0vP"));
    expect(&data, BYTES("00vP"));
    events_deliver(&events, probe_record, &probe);
    expect(&probe.setup_received, BYTES("\xff\xf1\xff\xfa\x2c\xff\xff\xf0x\xff\xf0"));
    probe_close(&probe);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(agreement_is_not_answered, start),
        cmocka_unit_test_setup(other_options_are_refused_once, start),
        cmocka_unit_test_setup(a_peer_that_keeps_changing_its_mind_is_left_alone, start),
        cmocka_unit_test_setup(binary_mode_changes_only_ff, start),
        cmocka_unit_test_setup(text_mode_pads_a_lone_cr, start),
        cmocka_unit_test_setup(a_peer_that_never_answers_loses_no_byte, start),
        cmocka_unit_test_setup(commands_inside_data_are_reported_and_removed, start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
