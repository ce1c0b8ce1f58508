#include "support/link_probe.h"

#include "base/text.h"
#include "support/ser2net.h"

static struct probe projector;
static struct probe client;
static struct ser2net bridge;

static int tear_down(void **state)
{
    (void)state;
    probe_close(&client);
    ser2net_stop(&bridge);
    probe_close(&projector);
    return 0;
}

static void connect_through_bridge(bool speaks_telnet, const char *scheme)
{
    char address[64];
    probe_listen(&projector, "pty", LOGIN_NONE, NULL);
    bridge = ser2net_start(link_address(projector.link)->name, 9600, speaks_telnet);
    text_format(address, sizeof address, "%s://127.0.0.1:%u", scheme, bridge.port);
    probe_open(&client, address, LOGIN_NONE, NULL);
    client.partner = &projector;
    projector.partner = &client;
}

static void expect_a_clear_channel(void)
{
    const struct span samples[] = {BYTES("00vP\r"), every_byte(), BYTES("\r\0\r\n\xff\xff\r")};
    probe_expect(&client, "U");
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        assert_true(link_write(client.link, samples[i]));
        probe_expect_data(&projector, samples[i]);
        assert_true(link_write(projector.link, samples[i]));
        probe_expect_data(&client, samples[i]);
    }
    probe_expect_calm(&client, 50 * MILLISECOND);
}

static void telnet_carries_every_byte(void **state)
{
    (void)state;
    connect_through_bridge(true, "telnet");
    expect_a_clear_channel();
    assert_contains(buffer_text(&client.texts), "do binary");
}

static void tcp_carries_every_byte(void **state)
{
    (void)state;
    connect_through_bridge(false, "tcp");
    expect_a_clear_channel();
}

static void tcp_says_when_the_bridge_speaks_telnet(void **state)
{
    (void)state;
    connect_through_bridge(true, "tcp");
    probe_expect(&client, "UW");
    assert_contains(buffer_text(&client.texts), "use telnet://");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(telnet_carries_every_byte, tear_down),
        cmocka_unit_test_teardown(tcp_carries_every_byte, tear_down),
        cmocka_unit_test_teardown(tcp_says_when_the_bridge_speaks_telnet, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
