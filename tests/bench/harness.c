#include "bench/harness.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static char folder[] = "/tmp/projcon-bench-XXXXXX";

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status;
    (void)type;
    (void)walk;
    return remove(path);
}

static void remove_folder(void)
{
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

void harness_open(void)
{
    if (!mkdtemp(folder) || chdir(folder) != 0)
        give_up("cannot make %s: %s", folder, strerror(errno));
    atexit(remove_folder);
    setenv("HOME", folder, 1);
    setenv("XDG_CONFIG_HOME", folder, 1);
    setenv("XDG_STATE_HOME", folder, 1);
    setenv("TERM", "xterm-256color", 1);
    setenv("LC_ALL", "C.UTF-8", 1);
    const char *const unwanted[] = {"COLUMNS", "LINES", "NO_COLOR", "PROJCON_PASSWORD"};
    for (size_t i = 0; i < COUNT_OF(unwanted); i++)
        unsetenv(unwanted[i]);
}

void give_up(const char *format, ...)
{
    struct buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    fprintf(stderr, "projcon-bench: %s\n", buffer_text(&text));
    exit(2);
}

int must_open(const char *path, int flags)
{
    int fd = open(path, flags | O_NOCTTY | O_CLOEXEC, 0600);
    if (fd < 0)
        give_up("cannot open %s: %s", path, strerror(errno));
    return fd;
}

void must_write(int fd, struct span bytes)
{
    while (bytes.size > 0) {
        ssize_t size = write(fd, bytes.data, bytes.size);
        if (size < 0)
            give_up("cannot write: %s", strerror(errno));
        bytes = span_after(bytes, (size_t)size);
    }
}

bool read_more(int fd, struct buffer *out)
{
    uint8_t bytes[64 * 1024];
    if (poll(&(struct pollfd){fd, POLLIN, 0}, 1, (int)usec_to_ms(PATIENCE)) <= 0)
        give_up("nothing came for %ld s", usec_to_seconds(PATIENCE));
    ssize_t size = read(fd, bytes, sizeof bytes);
    if (size > 0)
        buffer_add(out, (struct span){bytes, (size_t)size});
    return size > 0;
}

void read_all(int fd, struct buffer *out)
{
    while (read_more(fd, out))
        continue;
    close(fd);
}

struct terminal terminal_open(void)
{
    struct terminal terminal = {.master = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC)};
    if (terminal.master < 0 || grantpt(terminal.master) != 0 || unlockpt(terminal.master) != 0 ||
        ptsname_r(terminal.master, terminal.path, sizeof terminal.path) != 0)
        give_up("cannot make a pseudo-terminal: %s", strerror(errno));
    terminal.slave = must_open(terminal.path, O_RDWR);
    ioctl(terminal.slave, TIOCSWINSZ, &(struct winsize){.ws_row = 24, .ws_col = 80});
    return terminal;
}

void terminal_close(const struct terminal *terminal)
{
    close(terminal->slave);
    close(terminal->master);
}
