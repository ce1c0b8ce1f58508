#include "support/seat.h"

#include <fcntl.h>
#include <linux/securebits.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include "base/arena.h"
#include "support/peers.h"
#include "support/testing.h"

enum {
    MAX_ARGUMENTS = 32,
};

static struct arena kept;

static void give_up_powers(void)
{
    if (geteuid() == 0 && prctl(PR_SET_SECUREBITS, SECBIT_NOROOT) != 0)
        _exit(SEAT_NOT_STARTED);
}

struct seat seat_start(const char *const *arguments, bool is_humble)
{
    return seat_start_after(is_humble ? give_up_powers : NULL, arguments);
}

struct seat seat_start_after(program_setup *setup, const char *const *arguments)
{
    char *argv[MAX_ARGUMENTS + 1] = {arena_adopt(&kept, xstrdup(arguments[0]))};
    for (size_t i = 1; i < MAX_ARGUMENTS && arguments[i]; i++)
        argv[i] = arena_adopt(&kept, xstrdup(arguments[i]));
    program_isolate();
    struct pty pty = pty_make();
    int slave = open(pty.path, O_RDWR | O_NOCTTY | O_CLOEXEC);
    struct seat seat = {.pid = fork(), .terminal = pty.master};
    assert_true(seat.pid >= 0);
    if (seat.pid == 0) {
        for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
            dup2(slave, stream);
        /* A test that runs in the background of a script inherits some of these as ignored. */
        for (int number = 1; number < NSIG; number++)
            signal(number, SIG_DFL);
        setsid();
        ioctl(STDIN_FILENO, TIOCSCTTY, 0);
        if (setup)
            setup();
        execvp(argv[0], argv);
        _exit(SEAT_NOT_STARTED);
    }
    close(slave);
    return seat;
}

static bool read_more(struct seat *seat)
{
    uint8_t bytes[512];
    if (!peer_is_ready(seat->terminal, POLLIN, TEST_TIMEOUT)) {
        child_end(seat->pid);
        fail_msg("the program hangs after:\n%s", buffer_text(&seat->shown));
    }
    ssize_t size = read(seat->terminal, bytes, sizeof bytes);
    buffer_add(&seat->shown, (struct span){bytes, size > 0 ? (size_t)size : 0});
    return size > 0;
}

bool seat_shows(struct seat *seat, const char *part)
{
    while (!strstr(buffer_text(&seat->shown), part)) {
        if (!read_more(seat))
            return false;
    }
    return true;
}

void seat_await(struct seat *seat, const char *part)
{
    seat_shows(seat, part);
    assert_contains(buffer_text(&seat->shown), part);
}

void seat_forget(struct seat *seat)
{
    buffer_clear(&seat->shown);
}

void seat_type(const struct seat *seat, const char *keys)
{
    peer_send(seat->terminal, span_of(keys));
}

bool seat_echoes(const struct seat *seat)
{
    struct termios modes;
    assert_int_equal(tcgetattr(seat->terminal, &modes), 0);
    return modes.c_lflag & ECHO;
}

struct run seat_finish(struct seat *seat)
{
    int status = 0;
    while (read_more(seat))
        continue;
    waitpid(seat->pid, &status, 0);
    seat->was_left_echoing = seat_echoes(seat);
    close(seat->terminal);
    return (struct run){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                        arena_adopt(&kept, buffer_release(&seat->shown)), ""};
}
