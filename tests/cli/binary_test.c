/* Every byte value is data: the real program, with the unit played by hand on each kind of link. */
#include "support/link_probe.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/escape.h"
#include "base/text.h"
#include "support/mock.h"
#include "support/program.h"
#include "support/ser2net.h"

enum way {
    SERIAL,
    SERIAL_WITH_PARITY, /* the kernel doubles each FF, to tell it from its mark of an error */
    TCP,
    TELNET_BRIDGE,
};

static struct {
    enum way way;
    struct pty pty;
    int listener;
    struct ser2net bridge;
    char port[80];
    int fd;
    struct process process;
} unit;

static void plug_in(enum way way)
{
    uint16_t port = 0;
    unit.way = way;
    unit.pty = pty_make();
    unit.listener = loopback_bind(&port);
    assert_int_equal(listen(unit.listener, 1), 0);
    unit.fd = -1;
    if (way == TELNET_BRIDGE) {
        unit.bridge = ser2net_start(unit.pty.path, 9600, true);
        text_format(unit.port, sizeof unit.port, "telnet://127.0.0.1:%u", unit.bridge.port);
    } else if (way == TCP) {
        text_format(unit.port, sizeof unit.port, "tcp://127.0.0.1:%u", port);
    } else {
        text_copy(unit.port, sizeof unit.port, unit.pty.path);
    }
}

static int unplug(void **state)
{
    (void)state;
    ser2net_stop(&unit.bridge);
    if (unit.way == TCP)
        close(unit.fd);
    close(unit.listener);
    close(unit.pty.master);
    return 0;
}

static void start(const char *const *arguments)
{
    unit.process = program_start(arguments, "");
    if (unit.way == TCP)
        assert_true(peer_is_ready(unit.listener, POLLIN, TEST_TIMEOUT));
    unit.fd = unit.way == TCP ? accept(unit.listener, NULL, NULL) : unit.pty.master;
}

#define START(model, ...)                              \
    start(ARGS("-m", model, "-p", unit.port, "--line", \
               unit.way == SERIAL_WITH_PARITY ? "8E1" : "8N1", "--timeout", "20000", __VA_ARGS__))

static void answer(struct span request, struct span reply)
{
    peer_expect(unit.fd, request);
    peer_send(unit.fd, reply);
}

static json_t *finish(void)
{
    return run_json(assert_status(program_wait(&unit.process), 0));
}

/* The frames of a document, one a line: "sent 02 0D ! warning". */
static void assert_frames(const json_t *document, const char *expected)
{
    LOCAL_BUFFER(lines);
    const json_t *frames = json_object_get(document, "frames");
    for (size_t i = 0; i < json_array_size(frames); i++) {
        const json_t *frame = json_array_get(frames, i);
        const char *direction = json_string_value(json_object_get(frame, "direction"));
        const char *warning = json_string_value(json_object_get(frame, "warning"));
        const char *meaning = json_string_value(json_object_get(frame, "meaning"));
        if (!text_alike(direction, "event") && !(meaning && strstr(meaning, "telnet")))
            buffer_printf(&lines, "%s %s%s%s\n", direction,
                          json_string_value(json_object_get(frame, "hex")), warning ? " ! " : "",
                          warning ? warning : "");
    }
    assert_string_equal(buffer_text(&lines), expected);
}

static void raw_carries_every_byte(void **state)
{
    LOCAL_BUFFER(request);
    LOCAL_BUFFER(reply);
    LOCAL_BUFFER(expected);
    plug_in(*(enum way *)*state);
    escape_hex(&request, every_byte());
    for (size_t i = every_byte().size; i-- > 0;)
        buffer_add_byte(&reply, every_byte().data[i]);
    buffer_add(&reply, BYTES("\xff\x00\r\x00\r\n\x13\r"));
    buffer_printf(&expected, "sent %s\nreceived ", buffer_text(&request));
    escape_hex(&expected, buffer_span(&reply));
    buffer_add_byte(&expected, '\n');

    const char *capture = scratch_path("raw.cap");
    unlink(capture);
    START("raw", "--eol", "none", "--capture", capture, "--json", "send", "--hex",
          buffer_text(&request));
    answer(every_byte(), buffer_span(&reply));
    assert_frames(finish(), buffer_text(&expected));
    assert_frames(run_json(assert_status(RUN("decode", "--json", capture), 0)),
                  buffer_text(&expected));
}

static void raw_does_not_cut_binary_frames_at_its_terminator(void **state)
{
    (void)state;
    plug_in(SERIAL);
    START("raw", "--json", "send", "--hex", "A2 0D 01 0D 0A 00");
    answer(BYTES("\xa2\r\x01\r\n\x00"), BYTES("\x1d\r\x00"));
    assert_frames(finish(), "sent A2 0D 01 0D 0A 00\nreceived 1D 0D 00\n");
}

static void raw_still_cuts_text_into_lines(void **state)
{
    (void)state;
    plug_in(SERIAL);
    START("raw", "--json", "send", "a");
    answer(BYTES("a\r"), BYTES("\xff\x02"
                               "b\r\x00"
                               "c\r\x1b"
                               "d\r"));
    assert_frames(finish(),
                  "sent 61 0D\nreceived FF 02 62 0D\nreceived 00 63 0D\nreceived 1B 64 0D\n");
}

static void silence_alone_makes_any_reply_data(void **state)
{
    (void)state;
    static const struct {
        const char *request;
        const char *reply;
    } cases[] = {{"50 57", "0D"},
                 {"50 57", "81 0D 82 83"},
                 {"06 14 00", "06"},
                 {"06", "00 06 00"},
                 {"01 C2 A0 01", "FF"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct mock *mock = HEX_MOCK({cases[i].request, cases[i].reply, 0});
        struct run run = RUN("-m", "raw", "-p", mock_path(mock), "--eol", "none", "--timeout",
                             "20000", "--json", "send", "--hex", cases[i].request);
        LOCAL_TEXT(expected) =
            xasprintf("sent %s\nreceived %s\n", cases[i].request, cases[i].reply);
        assert_frames(run_json(assert_status(run, 0)), expected);
        assert_string_equal(run.err, "");
        mock_stop(mock);
    }
}

static void raw_appends_a_named_checksum(void **state)
{
    (void)state;
    /* The published check values of "123456789". */
    static const char *const cases[][2] = {{"sum", "DD"},
                                           {"negated-sum", "23"},
                                           {"xor", "31"},
                                           {"crc16-modbus", "37 4B"},
                                           {"crc16-xmodem", "31 C3"},
                                           {"crc16-ccitt", "29 B1"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        LOCAL_TEXT(request) = xasprintf("31 32 33 34 35 36 37 38 39 %s", cases[i][1]);
        LOCAL_TEXT(expected) = xasprintf("sent %s\nreceived 0D 41 0D 42\n", request);
        struct mock *mock = HEX_MOCK({request, "0D 41 0D 42", 0});
        struct run run = RUN("-m", "raw", "-p", mock_path(mock), "--checksum", cases[i][0],
                             "--timeout", "20000", "--json", "send", "--hex", "313233343536373839");
        assert_frames(run_json(assert_status(run, 0)), expected);
        assert_string_equal(mock_stop(mock), request);
    }
    /* The sum of these two is 0D, and is no terminator. */
    struct mock *mock = HEX_MOCK({"41 CC 0D 0D", "06", 0});
    assert_status(RUN("-m", "raw", "-p", mock_path(mock), "--checksum", "sum", "--timeout", "20000",
                      "send", "A\\xCC"),
                  0);
    assert_string_equal(mock_stop(mock), "41 CC 0D 0D");
    assert_contains(
        assert_status(RUN("--demo", "-m", "raw", "--checksum", "md5", "send", "a"), 2).err,
        "crc16-modbus");
    assert_contains(assert_status(RUN("--demo", "--checksum", "sum", "send", "a"), 2).err,
                    "with the model raw alone");
}

#define HITACHI(crc, rest) "\xBE\xEF\x03\x06\x00" crc rest

/* Plays a Hitachi until the program has ended, and gives each reply a byte at a time. */
static void be_a_hitachi(void)
{
    const struct span rules[][2] = {
        {BYTES(HITACHI("\x19\xD3", "\x02\x00\x00\x60\x00\x00")), BYTES("\x1D\x01\x00")},
        {BYTES(HITACHI("\xCD\xD2", "\x02\x00\x00\x20\x00\x00")), BYTES("\x1D\x0D\x00")},
        {BYTES(HITACHI("\xC2\xFF", "\x02\x00\x90\x10\x00\x00")), BYTES("\x1D\xFF\x0D")},
        {BYTES(HITACHI("\xC2\xF0", "\x02\x00\xA0\x10\x00\x00")), BYTES("\x1D\x13\x11")},
    };
    LOCAL_BUFFER(request);
    uint8_t byte = 0;
    while (!process_has_ended(unit.process.pid)) {
        if (!peer_is_ready(unit.fd, POLLIN, 20 * MILLISECOND) || read(unit.fd, &byte, 1) != 1)
            continue;
        buffer_add_byte(&request, byte);
        if (request.size < rules[0][0].size)
            continue;
        size_t i = 0;
        while (i + 1 < COUNT_OF(rules) && !span_equal(rules[i][0], buffer_span(&request)))
            i++;
        assert_bytes(buffer_span(&request), rules[i][0]);
        buffer_clear(&request);
        for (struct span rest = rules[i][1]; rest.size > 0; rest = span_after(rest, 1)) {
            peer_send(unit.fd, span_head(rest, 1));
            poll(NULL, 0, 3);
        }
    }
}

static void a_models_values_may_be_any_bytes(void **state)
{
    const char *capture = scratch_path("values.cap");
    unlink(capture);
    plug_in(*(enum way *)*state);
    START("hitachi", "--capture", capture, "get", "input", "lamp-hours", "filter-hours");
    be_a_hitachi();
    struct run run = assert_status(program_wait(&unit.process), 0);
    assert_string_equal(run.out, "hdmi2\n3583\n4371\n");
    const char *decoded = assert_status(RUN("decode", capture), 0).out;
    assert_contains(decoded, " 1D 0D 00                                input hdmi2");
    assert_contains(decoded, " 1D FF 0D                                lamp-hours 3583");
    assert_contains(decoded, " 1D 13 11                                filter-hours 4371");
    assert_lacks(decoded, " ! ");
}

/* `*state` is where the simulator and the tap listen. */
static void the_simulator_and_the_tap_carry_such_values(void **state)
{
    const char *side = *state;
    struct process simulator = program_start(ARGS("sim", "-m", "hitachi", "--state", "on",
                                                  "--fault", "lamp-hours=65293", "--listen", side),
                                             "");
    struct process tap = program_start(ARGS("tap", "--plain", "-m", "hitachi", "--timeout", "20000",
                                            "-p", program_address(&simulator), "--from", side),
                                       "");
    const char *port = program_address(&tap);
    static const char *const inputs[] = {"input=hdmi2", "input=hdbaset", "input=displayport"};
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        struct run run = RUN("-m", "hitachi", "-p", port, "--timeout", "20000", "set", inputs[i]);
        assert_contains(assert_status(run, 0).out, "confirmed");
    }
    assert_string_equal(
        RUN("-m", "hitachi", "-p", port, "--timeout", "20000", "get", "lamp-hours").out, "65293\n");
    const char *trace = program_await(&tap, "1D 0D FF");
    assert_contains(trace, "01 00 00 20 0D 00  set input hdmi2");
    assert_contains(trace, "01 00 00 20 11 00  set input hdbaset");
    assert_contains(trace, "01 00 00 20 13 00  set input displayport");
    assert_status(program_signal(&tap, SIGTERM), 0);
    program_signal(&simulator, SIGTERM);
}

static void the_tap_names_a_binary_requests_mistake_and_forwards_it(void **state)
{
    (void)state;
    const struct {
        struct span request;
        const char *warning;
    } cases[] = {
        {BYTES("\x02\x03\x00\x00\x02\x01\xA1\x22"),
         "checksum is 22, should be A9 (to set input hdmi1)"},
        {BYTES("\x02\x00\x00\x00\x00"), "no checksum, should be 02 (to set power on)"},
        {BYTES("\x02\x03\x00\x00\x02\x01\x77\x7F"), "value out of range: input takes A1, A2"},
        {BYTES("\x02\x77\x00\x00\x00\x79"), "unknown command"},
        {BYTES("\x02\x01\x00\x00\x00\x03\r"), "a line end, which binary frames do not have"},
        {BYTES("02 00 00 00 00 02"), "hex digits went out as text"},
        {every_byte(), "FD FE FF"},
    };
    plug_in(SERIAL_WITH_PARITY);
    START("nec", "tap", "--plain", "--from", "pty");
    int control = open(program_address(&unit.process), O_RDWR | O_NOCTTY | O_CLOEXEC);
    program_await(&unit.process, "connected");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        peer_send(control, cases[i].request);
        peer_expect(unit.fd, cases[i].request);
        program_await(&unit.process, cases[i].warning);
    }
    peer_send(unit.fd, BYTES("\x22\x00\x01\x10\x00\x34"));
    peer_expect(control, BYTES("\x22\x00\x01\x10\x00\x34"));
    program_await(&unit.process, "checksum is 34, should be 33");
    peer_send(unit.fd, every_byte());
    peer_expect(control, every_byte());
    assert_status(program_signal(&unit.process, SIGTERM), 0);
    close(control);
}

static void send_takes_plain_hex_and_adds_nothing(void **state)
{
    (void)state;
    struct mock *mock = HEX_MOCK({"02 00 00 00 00 02", "22 00 01 10 00 33", 0});
    const char *port = mock_path(mock);
    assert_contains(assert_status(RUN("-m", "nec", "-p", port, "send", "02 00 00 00 00"), 2).err,
                    "not sent: it lacks its checksum; with that it is 02 00 00 00 00 02");
    assert_contains(assert_status(RUN("-m", "nec", "-p", port, "send", "02 0 00"), 2).err,
                    "bad hex");
    assert_contains(assert_status(RUN("-m", "nec", "-p", port, "--eol", "cr", "send", "02"), 2).err,
                    "no terminator");
    assert_status(RUN("-m", "nec", "-p", port, "--timeout", "20000", "send", "02h", "00h", "00h",
                      "00h", "00h", "02h"),
                  0);
    struct run run =
        RUN("-m", "nec", "-p", port, "--timeout", "20", "send", "--hex", "02 01 00 00 00");
    assert_contains(assert_status(run, 3).out, "no checksum, should be 03");
    assert_string_equal(mock_stop(mock), "02 00 00 00 00 02 02 01 00 00 00");
}

#define ON(way, test)                                     \
    {                                                     \
#test " on " #way, test, NULL, unplug, &ways[way] \
    }
#define ON_EVERY_LINK(test) \
    ON(SERIAL, test), ON(SERIAL_WITH_PARITY, test), ON(TCP, test), ON(TELNET_BRIDGE, test)

int main(void)
{
    static enum way ways[] = {SERIAL, SERIAL_WITH_PARITY, TCP, TELNET_BRIDGE};
    const struct CMUnitTest tests[] = {
        ON_EVERY_LINK(raw_carries_every_byte),
        cmocka_unit_test_teardown(raw_does_not_cut_binary_frames_at_its_terminator, unplug),
        cmocka_unit_test_teardown(raw_still_cuts_text_into_lines, unplug),
        ON_EVERY_LINK(a_models_values_may_be_any_bytes),
        cmocka_unit_test_prestate(the_simulator_and_the_tap_carry_such_values, (char[]){"pty"}),
        cmocka_unit_test_prestate(the_simulator_and_the_tap_carry_such_values,
                                  (char[]){"tcp://:0"}),
        cmocka_unit_test_teardown(the_tap_names_a_binary_requests_mistake_and_forwards_it, unplug),
        cmocka_unit_test(send_takes_plain_hex_and_adds_nothing),
        cmocka_unit_test(silence_alone_makes_any_reply_data),
        cmocka_unit_test(raw_appends_a_named_checksum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
