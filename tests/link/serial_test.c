#include "support/link_probe.h"

#include <fcntl.h>
#include <grp.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "base/platform.h"
#include "base/text.h"
#include "link/serial/parity.h"
#include "link/serial/termios_setup.h"

enum hold {
    HOLD_OPEN,
    HOLD_FLOCK,
    HOLD_EXCLUSIVE,
};

static struct probe probe;
static struct pty pty;
static pid_t holder;
static char lock_file[64];

static int set_up(void **state)
{
    (void)state;
    pty = pty_make();
    return 0;
}

static void end_holder(void)
{
    if (holder)
        child_end(holder);
    holder = 0;
}

static int tear_down(void **state)
{
    (void)state;
    end_holder();
    probe_close(&probe);
    if (lock_file[0])
        unlink(lock_file);
    lock_file[0] = '\0';
    close(pty.master);
    return 0;
}

static void open_link(const char *path)
{
    probe_open(&probe, path, LOGIN_NONE, NULL);
}

static void start_program(const char *name, const char *path, enum hold hold)
{
    int ready[2];
    assert_int_equal(pipe(ready), 0);
    holder = fork();
    if (holder == 0) {
        prctl(PR_SET_NAME, name);
        int fd = open(path, O_RDWR | O_NOCTTY);
        if (hold == HOLD_FLOCK)
            flock(fd, LOCK_EX);
        if (hold == HOLD_EXCLUSIVE)
            ioctl(fd, TIOCEXCL);
        peer_send(ready[1], BYTES("!"));
        alarm(60);
        pause();
    }
    peer_expect(ready[0], BYTES("!"));
    close(ready[0]);
    close(ready[1]);
}

static void start_holder(enum hold hold)
{
    start_program("forgotten", pty.path, hold);
}

static void expect_busy(void)
{
    char words[64];
    text_format(words, sizeof words, "forgotten (pid %ld)", (long)holder);
    open_link(pty.path);
    probe_expect_down(&probe, LINK_BUSY, words);
    assert_false(link_write(probe.link, BYTES("00!\r")));
}

static void every_byte_crosses_unchanged(void **state)
{
    (void)state;
    probe_open(&probe, pty.path, LOGIN_PJLINK, "unused on a cable");
    probe_expect(&probe, "U");
    peer_send(pty.master, every_byte());
    probe_expect_data(&probe, every_byte());
    link_redial(probe.link);
    probe_expect_calm(&probe, 50 * MILLISECOND);
    assert_true(link_write(probe.link, every_byte()));
    probe_close(&probe);
    peer_expect(pty.master, every_byte());
}

static void old_input_is_discarded(void **state)
{
    (void)state;
    int kept_open = open(pty.path, O_RDWR | O_NOCTTY);
    assert_true(termios_make_raw(kept_open));
    peer_send(pty.master, BYTES("stale\r"));
    assert_true(peer_is_ready(kept_open, POLLIN, TEST_TIMEOUT));
    open_link(pty.path);
    probe_expect(&probe, "U");
    peer_send(pty.master, BYTES("fresh\r"));
    probe_expect_data(&probe, BYTES("fresh\r"));
    close(kept_open);
}

static void the_line_can_be_changed(void **state)
{
    (void)state;
    struct error error;
    open_link(pty.path);
    probe_expect(&probe, "U");
    assert_int_equal(termios_baud(pty.master), 9600);
    assert_true(
        link_set_line(probe.link, &(struct line_settings){19200, 7, PARITY_ODD, 2}, &error));
    assert_int_equal(termios_baud(pty.master), 19200);
    static const unsigned rates[] = {14400, 45, 12000000, 9600};
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        assert_true(link_set_line(probe.link, &(struct line_settings){rates[i], 8, PARITY_NONE, 1},
                                  &error));
        assert_int_equal(termios_baud(pty.master), rates[i]);
    }
}

static void ff_is_unharmed_while_parity_is_checked(void **state)
{
    (void)state;
    struct error error;
    struct termios settings;
    open_link(pty.path);
    probe_expect(&probe, "U");
    const enum parity parities[] = {PARITY_EVEN, PARITY_NONE, PARITY_ODD};
    for (size_t i = 0; i < COUNT_OF(parities); i++) {
        assert_true(
            link_set_line(probe.link, &(struct line_settings){9600, 8, parities[i], 1}, &error));
        tcgetattr(pty.master, &settings);
        assert_int_equal(settings.c_iflag, parities[i] == PARITY_NONE ? 0 : INPCK | PARMRK);
        peer_send(pty.master, BYTES("\xff\x00Z\xff\xff"));
        probe_expect_data(&probe, BYTES("\xff\x00Z\xff\xff"));
    }
    probe_close(&probe);
    tcgetattr(pty.master, &settings);
    assert_int_equal(settings.c_iflag, 0);
}

/* Puts a ! before each byte that had an error. */
static void spell_errors(void *out, const struct link_event *event)
{
    buffer_add_text(out, event->has_parity_error ? "!" : "");
    buffer_add(out, event->bytes);
}

static void marks_are_read_wherever_a_read_ends(void **state)
{
    (void)state;
    struct span marked = BYTES("\xff\x00Z\xff\xff\x00Y\xff\x00\xff\xff\x00\x00X\xff\xff");
    for (size_t size = 1; size <= marked.size; size++) {
        struct parity_reader reader = {0};
        struct events events = {0};
        struct buffer out = {0};
        for (struct span rest = marked; rest.size > 0; rest = span_after(rest, size))
            parity_read(&reader, span_head(rest, size), &events);
        events_deliver(&events, spell_errors, &out);
        assert_bytes(buffer_span(&out), BYTES("!Z\xff\x00Y!\xff!\x00X\xff"));
        buffer_free(&out);
    }
}

static void what_is_no_terminal_is_left_alone(void **state)
{
    (void)state;
    const char *paths[] = {scratch_file("notes", BYTES("precious")), scratch_path("."),
                           "/dev/null"};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        open_link(paths[i]);
        probe_expect_down(&probe, LINK_MISSING, "is not a serial port");
        assert_false(link_write(probe.link, BYTES("00!\r")));
        probe_close(&probe);
    }
    assert_string_equal(file_text(paths[0]), "precious");
}

static void a_symbolic_link_is_followed_anew_after_a_loss(void **state)
{
    (void)state;
    const char *name = scratch_path("port");
    open_link(name);
    probe_expect_down(&probe, LINK_MISSING, "does not exist");
    probe_expect_calm(&probe, 600 * MILLISECOND);
    assert_int_equal(symlink(pty.path, name), 0);
    probe_expect(&probe, "U");

    struct pty next = pty_make();
    unlink(name);
    close(pty.master);
    pty = next;
    probe_expect_down(&probe, LINK_MISSING, "has gone away");
    assert_int_equal(link_descriptors(probe.link, (struct pollfd[LINK_MAX_DESCRIPTORS]){0}), 0);
    assert_false(link_write(probe.link, BYTES("lost")));
    assert_int_equal(symlink(pty.path, name), 0);
    probe_expect(&probe, "U");
    assert_true(link_write(probe.link, BYTES("00vP\r")));
    peer_expect(pty.master, BYTES("00vP\r"));
    assert_string_equal(link_address(probe.link)->name, name);
}

static void a_lock_is_named_and_waited_for(void **state)
{
    (void)state;
    start_holder(HOLD_FLOCK);
    unsigned baud = termios_baud(pty.master);
    expect_busy();
    assert_int_equal(termios_baud(pty.master), baud);
    end_holder();
    probe_expect(&probe, "U");
    assert_int_equal(platform_lock_holder(pty.path), getpid());
}

static void an_exclusive_claim_is_named(void **state)
{
    (void)state;
    start_holder(HOLD_EXCLUSIVE);
    expect_busy();
}

static void a_uucp_lock_counts_while_its_owner_lives(void **state)
{
    (void)state;
    text_format(lock_file, sizeof lock_file, "/var/lock/LCK..pts_%s", strrchr(pty.path, '/') + 1);
    FILE *file = fopen(lock_file, "wxe");
    if (!file) {
        lock_file[0] = '\0';
        skip();
        return;
    }
    start_holder(HOLD_OPEN);
    fprintf(file, "%10ld\n", (long)holder);
    fclose(file);
    expect_busy();
    end_holder();
    probe_expect(&probe, "U");
}

static void an_opener_is_found_but_does_not_make_a_pty_busy(void **state)
{
    (void)state;
    start_holder(HOLD_OPEN);
    open_link(pty.path);
    probe_expect(&probe, "U");
    assert_int_equal(platform_other_opener(pty.path), holder);
    end_holder();
    assert_int_equal(platform_other_opener(pty.path), 0);
}

static void what_keeps_a_bluetooth_port_connected_is_no_holder(void **state)
{
    (void)state;
    static const struct {
        const char *program;
        const char *port;
        bool is_holder;
    } cases[] = {
        {"rfcomm", "rfcomm0", false},
        {"blueman-rfcomm-tracker", "rfcomm0", false},
        {"minicom", "rfcomm0", true},
        {"rfcomm", "ttyUSB0", true},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char device[PATH_MAX];
        assert_non_null(realpath(scratch_file(cases[i].port, BYTES("")), device));
        start_program(cases[i].program, device, HOLD_OPEN);
        assert_int_equal(platform_other_opener(device), cases[i].is_holder ? holder : 0);
        end_holder();
    }
}

static void no_permission_names_the_group(void **state)
{
    (void)state;
    const struct group *group = getgrnam("dialout");
    bool is_root = geteuid() == 0;
    bool can_join = is_root && group && chown(pty.path, 0, group->gr_gid) == 0;
    assert_int_equal(chmod(pty.path, can_join ? 0660 : 0), 0);
    assert_true(!is_root || (setgroups(0, NULL) == 0 && seteuid(65534) == 0));
    open_link(pty.path);
    probe_step(&probe, NEVER);
    assert_true(!is_root || seteuid(0) == 0);
    probe_expect_down(&probe, LINK_DENIED, can_join ? "sudo usermod -aG dialout" : "its group is");
}

static void a_peer_that_takes_nothing_blocks_nothing(void **state)
{
    (void)state;
    open_link(pty.path);
    probe_expect(&probe, "U");
    size_t writes = 0;
    while (link_write(probe.link, every_byte()))
        assert_in_range(++writes, 1, 10000);
    for (; writes > 0; writes--) {
        link_service(probe.link, probe_record, &probe);
        peer_expect(pty.master, every_byte());
    }
    assert_true(link_write(probe.link, BYTES("end")));
    peer_expect(pty.master, BYTES("end"));
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(every_byte_crosses_unchanged),
        TEST(old_input_is_discarded),
        TEST(the_line_can_be_changed),
        TEST(ff_is_unharmed_while_parity_is_checked),
        TEST(marks_are_read_wherever_a_read_ends),
        TEST(what_is_no_terminal_is_left_alone),
        TEST(a_symbolic_link_is_followed_anew_after_a_loss),
        TEST(a_lock_is_named_and_waited_for),
        TEST(an_exclusive_claim_is_named),
        TEST(a_uucp_lock_counts_while_its_owner_lives),
        TEST(an_opener_is_found_but_does_not_make_a_pty_busy),
        TEST(what_keeps_a_bluetooth_port_connected_is_no_holder),
        TEST(no_permission_names_the_group),
        TEST(a_peer_that_takes_nothing_blocks_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
