#include "support/testing.h"

#include <string.h>

#include "link/address.h"

static struct address address;
static struct error error;

static void ports_are_read_and_written_back(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        enum address_kind kind;
        const char *name;
        uint16_t port;
        const char *described;
    } cases[] = {
        {"/dev/ttyUSB0", ADDRESS_DEVICE, "/dev/ttyUSB0", 0, "/dev/ttyUSB0"},
        {"./a:1.0", ADDRESS_DEVICE, "./a:1.0", 0, "./a:1.0"},
        {"tcp://hall", ADDRESS_TCP, "hall", 0, "tcp://hall"},
        {"TCP://127.0.0.1:4352/", ADDRESS_TCP, "127.0.0.1", 4352, "tcp://127.0.0.1:4352"},
        {"192.000.002.010", ADDRESS_TCP, "192.0.2.10", 0, "tcp://192.0.2.10"},
        {"tcp://192.0.2.089:23", ADDRESS_TCP, "192.0.2.89", 23, "tcp://192.0.2.89:23"},
        {"tcp://01.02.03.pj", ADDRESS_TCP, "01.02.03.pj", 0, "tcp://01.02.03.pj"},
        {"tcp://[::1]:65535", ADDRESS_TCP, "::1", 65535, "tcp://[::1]:65535"},
        {"tcp://fe80::1%eth0", ADDRESS_TCP, "fe80::1%eth0", 0, "tcp://[fe80::1%eth0]"},
        {"telnet://bridge:23", ADDRESS_TELNET, "bridge", 23, "telnet://bridge:23"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_true(address_parse(&address, cases[i].text, &error));
        assert_int_equal(address.kind, cases[i].kind);
        assert_string_equal(address.name, cases[i].name);
        assert_int_equal(address.port, cases[i].port);
        assert_string_equal(ADDRESS_TEXT(&address), cases[i].described);
    }
}

static void mistakes_are_named(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", "not a port"},
        {"http://hall", "not a port"},
        {"tcp://", "no host"},
        {"tcp://:23", "no host"},
        {"tcp://hall:", "not a TCP port"},
        {"tcp://hall:0", "not a TCP port"},
        {"tcp://hall:65536", "not a TCP port"},
        {"tcp://hall:+23", "not a TCP port"},
        {"tcp://[::1]23", "not a TCP port"},
        {"tcp://[::1", "closing ]"},
        {"tcp://[hall]", "not an IPv6"},
        {"tcp://a:1:2", "too many colons"},
        {"tcp://main hall", "not a host"},
        {"telnet://bridge", "bridge's port"},
        {"/dev/\x1b[2J", "characters"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(address_parse(&address, cases[i][0], &error));
        assert_contains(error.message, cases[i][1]);
    }
    char long_name[400] = "";
    memset(long_name, 'a', sizeof long_name - 1);
    assert_false(address_parse(&address, long_name, &error));
    assert_contains(error.message, "too long");
}

static void sides_are_on_loopback_unless_told(void **state)
{
    (void)state;
    assert_true(address_parse_side(&address, "pty", &error));
    assert_int_equal(address.kind, ADDRESS_NEW_PTY);
    assert_true(address_parse_side(&address, "tcp://:0", &error));
    assert_string_equal(address.name, "127.0.0.1");
    assert_true(address_parse_side(&address, "tcp://[::]:4352", &error));
    assert_string_equal(ADDRESS_TEXT(&address), "tcp://[::]:4352");
    assert_false(address_parse_side(&address, "telnet://:23", &error));
    assert_contains(error.message, "cannot listen");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ports_are_read_and_written_back),
        cmocka_unit_test(mistakes_are_named),
        cmocka_unit_test(sides_are_on_loopback_unless_told),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
