#include "support/link_probe.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/serial.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "base/platform.h"
#include "link/serial/ports.h"
#include "link/serial/termios_setup.h"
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
    usb_driver = (struct usb_driver){0};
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

    unsigned reads = usb_driver.modem_line_reads;
    probe_open(&probe, name, LOGIN_NONE, NULL);
    expect_up_on(name);
    assert_true(usb_driver.modem_line_reads > reads);
    assert_int_equal(platform_lock_holder(ours.path), getpid());
    peer_send(ours.master, every_byte());
    probe_expect_data(&probe, every_byte());
    assert_true(link_write(probe.link, every_byte()));
    peer_expect(ours.master, every_byte());

    assert_int_equal(termios_baud(ours.master), 9600);
    assert_true(
        link_set_line(probe.link, &(struct line_settings){4800, 8, PARITY_NONE, 2}, &error));
    assert_int_equal(termios_baud(ours.master), 4800);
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

static void open_ours(void)
{
    probe_open(&probe, ours.path, LOGIN_NONE, NULL);
}

static struct termios our_settings(void)
{
    struct termios settings;
    assert_int_equal(tcgetattr(ours.master, &settings), 0);
    return settings;
}

/* libserialport 0.1.1 leaves its XON/XOFF field as malloc() gave it. 3 turns it on. */
static void what_the_heap_held_changes_no_setting(void **state)
{
    (void)state;
    enum {
        CONFIG_FIELDS = 9
    };
    struct error error;
    ours = usb_plug("1-1", "A1");
    open_ours();
    expect_up_on(ours.path);
    for (int rubbish = 0; rubbish < 8; rubbish++) {
        int *block = xcalloc(CONFIG_FIELDS, sizeof *block);
        ((volatile int *)block)[CONFIG_FIELDS - 1] = rubbish;
        free(block);
        assert_true(link_set_line(probe.link, &LINE_DEFAULT, &error));
        assert_int_equal(our_settings().c_iflag & (IXON | IXOFF), 0);
    }
}

static void a_held_port_is_left_as_its_holder_set_it(void **state)
{
    (void)state;
    ours = usb_plug("1-1", "A1");
    int holder = open(ours.path, O_RDWR | O_NOCTTY);
    struct termios before = our_settings();
    assert_int_equal(ioctl(holder, TIOCEXCL), 0);
    open_ours();
    probe_expect_down(&probe, LINK_BUSY, "is in use");
    assert_true(platform_is_exclusive(holder));
    assert_int_equal(our_settings().c_lflag, before.c_lflag);

    assert_int_equal(flock(holder, LOCK_EX), 0);
    assert_int_equal(ioctl(holder, TIOCNXCL), 0);
    probe_expect_down(&probe, LINK_BUSY, "(pid ");
    assert_int_equal(our_settings().c_lflag, before.c_lflag);
    close(holder);
    expect_up_on(ours.path);
}

static size_t open_descriptors(void)
{
    size_t count = 0;
    for (int fd = 0; fd < 256; fd++)
        count += fcntl(fd, F_GETFD) >= 0;
    return count;
}

/* libserialport 0.1.2 leaves the port open when its own flock() fails. */
static void waiting_for_a_lock_leaks_no_descriptor(void **state)
{
    (void)state;
    ours = usb_plug("1-1", "A1");
    size_t before = open_descriptors();
    usb_driver.loses_lock_races = true;
    open_ours();
    probe_expect_down(&probe, LINK_BUSY, "is in use");
    probe_expect_calm(&probe, SOME_RETRIES);
    assert_int_equal(open_descriptors(), before);
}

static void a_failure_gives_its_reason(void **state)
{
    (void)state;
    struct error error;
    struct line_settings line = LINE_DEFAULT;
    ours = usb_plug("1-1", "A1");
    usb_driver.modem_error = EPROTO;
    open_ours();
    probe_expect_down(&probe, LINK_REFUSED, strerror(EPROTO));
    usb_driver.modem_error = 0;
    expect_up_on(ours.path);

    line.baud = 57600;
    assert_false(link_set_line(probe.link, &line, &error));
    assert_contains(error.message, "cannot be set to 57600 8N1: ");
    assert_contains(error.message, strerror(EIO));
    line.baud = 115200;
    assert_false(link_set_line(probe.link, &line, &error));
    assert_contains(error.message, "115200 8N1: its driver uses 9600 baud instead");
}

static void dtr_and_rts_are_up_and_drop_on_close(void **state)
{
    (void)state;
    ours = usb_plug("1-1", "A1");
    open_ours();
    expect_up_on(ours.path);
    assert_int_equal(usb_driver.modem_lines, TIOCM_DTR | TIOCM_RTS);
    probe_close(&probe);
    assert_true(our_settings().c_cflag & HUPCL);
}

static void expect_flags(int before, int while_open)
{
    usb_driver.flags = before;
    open_ours();
    expect_up_on(ours.path);
    assert_int_equal(usb_driver.flags, while_open);
    assert_lacks(buffer_text(&probe.texts), "latency");
    probe_close(&probe);
    assert_int_equal(usb_driver.flags, before);
}

static void low_latency_lasts_while_the_port_is_open(void **state)
{
    (void)state;
    ours = usb_plug("1-1", "A1");
    expect_flags(ASYNC_SKIP_TEST, ASYNC_SKIP_TEST | ASYNC_LOW_LATENCY);
    expect_flags(ASYNC_LOW_LATENCY, ASYNC_LOW_LATENCY);
    usb_driver.flags_error = EPERM;
    expect_flags(0, 0);
}

static void a_ch340_with_no_port_points_to_brltty(void **state)
{
    (void)state;
    usb_add_to_bus("1-5", "1a86", "7523", true);
    usb_add_to_bus("1-6", "046d", "c077", false);
    assert_null(ports_advice());
    probe_open(&probe, scratch_path("absent"), LOGIN_NONE, NULL);
    probe_expect_down(&probe, LINK_MISSING, "plug the adapter in");
    usb_add_to_bus("1-6", "1a86", "7523", false);
    assert_contains(ports_advice(), "brltty");
    probe_expect_down(&probe, LINK_MISSING, "brltty");
    probe_expect_calm(&probe, SOME_RETRIES);
    usb_add_to_bus("1-6", "1a86", "7523", true);
    assert_null(ports_advice());
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(libserialport_drives_the_port, tear_down),
        cmocka_unit_test_teardown(the_same_adapter_is_reopened_under_a_new_name, tear_down),
        cmocka_unit_test_teardown(an_adapter_without_a_number_may_change_sockets, tear_down),
        cmocka_unit_test_teardown(a_twin_is_not_taken_for_it, tear_down),
        cmocka_unit_test_teardown(ports_are_listed_without_being_opened, tear_down),
        cmocka_unit_test_teardown(what_the_heap_held_changes_no_setting, tear_down),
        cmocka_unit_test_teardown(a_held_port_is_left_as_its_holder_set_it, tear_down),
        cmocka_unit_test_teardown(waiting_for_a_lock_leaks_no_descriptor, tear_down),
        cmocka_unit_test_teardown(a_failure_gives_its_reason, tear_down),
        cmocka_unit_test_teardown(dtr_and_rts_are_up_and_drop_on_close, tear_down),
        cmocka_unit_test_teardown(low_latency_lasts_while_the_port_is_open, tear_down),
        cmocka_unit_test_teardown(a_ch340_with_no_port_points_to_brltty, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
