#include "support/seat.h"

#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/arena.h"
#include "support/peers.h"
#include "support/testing.h"

enum {
    MOST_ARGUMENTS = 32,
    NOBODY = 65534,
};

static struct arena kept;

struct seat seat_start(const char *const *arguments, bool is_humble)
{
    char *argv[MOST_ARGUMENTS + 1] = {arena_adopt(&kept, xstrdup(arguments[0]))};
    for (size_t i = 1; i < MOST_ARGUMENTS && arguments[i]; i++)
        argv[i] = arena_adopt(&kept, xstrdup(arguments[i]));
    program_isolate();
    struct pty pty = pty_make();
    int slave = open(pty.path, O_RDWR | O_NOCTTY | O_CLOEXEC);
    struct seat seat = {.pid = fork(), .terminal = pty.master};
    assert_true(seat.pid >= 0);
    if (seat.pid == 0) {
        for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
            dup2(slave, stream);
        if (!is_humble || geteuid() != 0 || (setgid(NOBODY) == 0 && setuid(NOBODY) == 0))
            execvp(argv[0], argv);
        _exit(SEAT_NOT_STARTED);
    }
    close(slave);
    return seat;
}

static bool read_more(struct seat *seat)
{
    uint8_t bytes[512];
    if (!peer_is_ready(seat->terminal, POLLIN, TEST_PATIENCE)) {
        child_end(seat->pid);
        fail_msg("the program hangs after:\n%s", buffer_text(&seat->shown));
    }
    ssize_t size = read(seat->terminal, bytes, sizeof bytes);
    buffer_add(&seat->shown, (struct span){bytes, size > 0 ? (size_t)size : 0});
    return size > 0;
}

void seat_await(struct seat *seat, const char *part)
{
    while (!strstr(buffer_text(&seat->shown), part) && read_more(seat))
        continue;
    assert_contains(buffer_text(&seat->shown), part);
}

struct run seat_finish(struct seat *seat)
{
    int status = 0;
    while (read_more(seat))
        continue;
    waitpid(seat->pid, &status, 0);
    close(seat->terminal);
    return (struct run){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                        arena_adopt(&kept, buffer_release(&seat->shown)), ""};
}
