#include "support/link_probe.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <termios.h>
#include <unistd.h>

#include "base/platform.h"
#include "link/ports.h"
#include "link/terminal.h"
#include "usb_shim.h"

#define SOME_RETRIES (600 * MILLISECOND)

static struct probe probe;
static struct pty ours;
static struct pty others[2];

static int tear_down(void **state)
{
    (void)state;
    probe_close(&probe);
    usb_unplug(&ours);
    for (size_t i = 0; i < COUNT_OF(others); i++)
        usb_unplug(&others[i]);
    return 0;
}

static void expect_up_on(const char *name)
{
    probe_expect(&probe, "U");
    assert_string_equal(link_address(probe.link)->name, name);
    assert_true(link_write(probe.link, BYTES("00vP\r")));
    peer_expect(ours.master, BYTES("00vP\r"));
}

static void pull_ours(void)
{
    usb_unplug(&ours);
    probe_expect_down(&probe, LINK_MISSING, "was unplugged");
}

static void libserialport_drives_the_port(void **state)
{
    (void)state;
    struct termios settings;
    struct error error;
    ours = usb_plug("1-1", "A1");
    tcgetattr(ours.master, &settings);
    settings.c_cflag |= CRTSCTS;
    settings.c_iflag |= IXON | IXOFF | ISTRIP;
    tcsetattr(ours.master, TCSANOW, &settings);
    const char *name = scratch_path("by-id");
    assert_int_equal(symlink(ours.path, name), 0);

    unsigned reads = usb_modem_line_reads();
    probe_open(&probe, name, LOGIN_NONE, NULL);
    expect_up_on(name);
    assert_true(usb_modem_line_reads() > reads);
    assert_int_equal(platform_lock_holder(ours.path), getpid());
    peer_send(ours.master, every_byte());
    probe_expect_data(&probe, every_byte());
    assert_true(link_write(probe.link, every_byte()));
    peer_expect(ours.master, every_byte());

    assert_int_equal(terminal_baud(ours.master), 9600);
    assert_true(
        link_set_line(probe.link, &(struct line_settings){4800, 8, PARITY_NONE, 2}, &error));
    assert_int_equal(terminal_baud(ours.master), 4800);
    tcgetattr(ours.master, &settings);
    assert_int_equal(settings.c_cflag & (CRTSCTS | CSTOPB), CSTOPB);
}

static void the_same_adapter_is_reopened_under_a_new_name(void **state)
{
    (void)state;
    const char *name = scratch_path("ttyUSB0");
    ours = usb_plug("1-1", "A1");
    assert_int_equal(symlink(ours.path, name), 0);
    probe_open(&probe, name, LOGIN_NONE, NULL);
    expect_up_on(name);
    pull_ours();

    others[0] = usb_plug("1-1", "B2");
    unlink(name);
    assert_int_equal(symlink(others[0].path, name), 0);
    probe_expect_calm(&probe, SOME_RETRIES);
    ours = usb_plug("1-4", "A1");
    expect_up_on(ours.path);
}

static void an_adapter_without_a_number_may_change_sockets(void **state)
{
    (void)state;
    ours = usb_plug("1-1", NULL);
    probe_open(&probe, ours.path, LOGIN_NONE, NULL);
    expect_up_on(ours.path);
    pull_ours();
    ours = usb_plug("1-2", NULL);
    expect_up_on(ours.path);
}

static void a_twin_is_not_taken_for_it(void **state)
{
    (void)state;
    ours = usb_plug("1-1", NULL);
    probe_open(&probe, ours.path, LOGIN_NONE, NULL);
    expect_up_on(ours.path);
    others[0] = usb_plug("1-2", NULL);
    pull_ours();
    assert_contains(buffer_text(&probe.texts), "same USB socket");
    probe_expect_calm(&probe, SOME_RETRIES);
    ours = usb_plug("1-1", NULL);
    expect_up_on(ours.path);
}

static void ports_are_listed_without_being_opened(void **state)
{
    (void)state;
    others[0] = usb_add_built_in("4");
    others[1] = usb_add_built_in("0");
    ours = usb_plug("1-2.3", "A1");
    int opens = inotify_init1(IN_CLOEXEC);
    const char *paths[] = {ours.path, others[0].path, others[1].path};
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        assert_true(inotify_add_watch(opens, paths[i], IN_OPEN) >= 0);

    size_t count = 0;
    struct port *ports = ports_list(&count);
    assert_false(peer_is_ready(opens, POLLIN, 0));
    assert_int_equal(count, 2);
    assert_string_equal(ports[0].path, ours.path);
    assert_string_equal(ports[0].usb_id, "0403:6001");
    assert_string_equal(ports[0].serial_number, "A1");
    assert_string_equal(ports[0].usb_place, "1-2.3:1.0/");
    assert_contains(ports[0].description, "FTDI UART");
    assert_lacks(ports[0].description, "\x1b");
    assert_string_equal(ports[1].path, others[0].path);
    assert_string_equal(ports[1].usb_id, "");
    free(ports);
    close(opens);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(libserialport_drives_the_port, tear_down),
        cmocka_unit_test_teardown(the_same_adapter_is_reopened_under_a_new_name, tear_down),
        cmocka_unit_test_teardown(an_adapter_without_a_number_may_change_sockets, tear_down),
        cmocka_unit_test_teardown(a_twin_is_not_taken_for_it, tear_down),
        cmocka_unit_test_teardown(ports_are_listed_without_being_opened, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
