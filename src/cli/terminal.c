#include "cli/terminal.h"

#include <errno.h>
#include <langinfo.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "base/escape.h"
#include "base/text.h"
#include "base/wakeup.h"

/* Where progress cannot be redrawn, it gets a new line this often. */
#define LOG_INTERVAL (5 * SECOND)

enum {
    BAR_WIDTH = 20,
    LAST_WAIT_MS = 500,
};

static struct {
    struct wakeup cancel;
    bool shows_progress;
    usec logged_at;
    int output_failure;
} terminal;

static void on_interrupt(int number)
{
    (void)number;
    wakeup_signal(&terminal.cancel);
}

static size_t width_of(int fd)
{
    struct winsize size = {0};
    return isatty(fd) && ioctl(fd, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

static void clear_progress(void)
{
    if (terminal.shows_progress)
        fputs("\r\x1B[K", stderr);
    terminal.shows_progress = false;
}

/* A reader that has stalled must not keep an interrupted command from ending. */
static bool await_reader(void)
{
    struct pollfd waits[] = {{STDOUT_FILENO, POLLOUT, 0}, {terminal.cancel.read_fd, POLLIN, 0}};
    while (poll(waits, COUNT_OF(waits), -1) < 0 && errno == EINTR)
        continue;
    return waits[0].revents || poll(waits, 1, LAST_WAIT_MS) > 0;
}

static void print(void *context, const char *lines)
{
    (void)context;
    clear_progress();
    for (struct span rest = span_of(lines); rest.size > 0 && !terminal.output_failure;) {
        if (!await_reader()) {
            terminal.output_failure = EPIPE;
            break;
        }
        /* A pipe that polls as writable takes this much without blocking. */
        ssize_t written = write(STDOUT_FILENO, rest.data, span_head(rest, PIPE_BUF).size);
        if (written >= 0)
            rest = span_after(rest, (size_t)written);
        else if (errno != EINTR && errno != EAGAIN)
            terminal.output_failure = errno;
    }
    /* Nobody is reading any more. */
    if (terminal.output_failure == EPIPE)
        wakeup_signal(&terminal.cancel);
}

static void complain(void *context, const char *lines)
{
    (void)context;
    /* Editors jump to a message that starts with FILE:LINE:. */
    const char *colon = lines + strcspn(lines, ":\n");
    size_t digits = *colon == ':' ? strspn(colon + 1, "0123456789") : 0;
    bool has_place = digits > 0 && colon[digits + 1] == ':';
    clear_progress();
    fprintf(stderr, "%s%s", has_place ? "" : "projcon: ", lines);
}

static void progress(void *context, const char *text, size_t done, size_t total)
{
    (void)context;
    size_t width = width_of(STDERR_FILENO);
    clear_progress();
    if (!text || (width == 0 && clock_now() < terminal.logged_at + LOG_INTERVAL))
        return;
    struct buffer line = {0};
    for (size_t i = 0; width > 0 && total > 0 && i < BAR_WIDTH; i++)
        buffer_printf(&line, "%s%c%s", i == 0 ? "[" : "", i * total < done * BAR_WIDTH ? '#' : '.',
                      i + 1 == BAR_WIDTH ? "] " : "");
    escape_unprintable(&line, span_of(text));
    if (total > 0)
        buffer_printf(&line, " (%zu of %zu)", done, total);
    char cut[512];
    text_copy(cut, width > 1 && width < sizeof cut ? width : sizeof cut, buffer_text(&line));
    fprintf(stderr, "%s%s", cut, width > 0 ? "" : "\n");
    terminal.shows_progress = width > 0;
    terminal.logged_at = clock_now();
    buffer_free(&line);
}

/* Byte by byte, so that the next secret is still there to be read. */
static bool read_line(char *line, size_t capacity)
{
    struct pollfd sources[] = {{terminal.cancel.read_fd, POLLIN, 0}, {STDIN_FILENO, POLLIN, 0}};
    size_t length = 0;
    char byte = 0;
    while (poll(sources, COUNT_OF(sources), -1) > 0 && !sources[0].revents &&
           read(STDIN_FILENO, &byte, 1) == 1 && byte != '\n') {
        if (byte != '\r' && length + 1 < capacity)
            line[length++] = byte;
    }
    line[length] = '\0';
    return poll(sources, 1, 0) == 0 && (length > 0 || byte == '\n');
}

static enum reply_from_user confirm(void *context, const char *question)
{
    (void)context;
    char answer[16];
    if (!isatty(STDIN_FILENO))
        return USER_ABSENT;
    clear_progress();
    fprintf(stderr, "%s [y/N] ", question);
    bool agrees =
        read_line(answer, sizeof answer) && (text_alike(answer, "y") || text_alike(answer, "yes"));
    return agrees ? USER_AGREES : USER_DECLINES;
}

static bool ask_secret(void *context, enum secret_use use, const char *prompt, char *secret,
                       size_t capacity)
{
    (void)context;
    struct termios shown;
    if (tcgetattr(STDIN_FILENO, &shown) != 0)
        return use == SECRET_FOR_CONTROL && read_line(secret, capacity);
    struct termios hidden = shown;
    hidden.c_lflag &= ~(tcflag_t)ECHO;
    tcsetattr(STDIN_FILENO, TCSANOW, &hidden);
    clear_progress();
    fprintf(stderr, "%s: ", prompt);
    bool ok = read_line(secret, capacity);
    tcsetattr(STDIN_FILENO, TCSANOW, &shown);
    fputc('\n', stderr);
    return ok;
}

const struct job_user *terminal_user(void)
{
    static const int interrupts[] = {SIGINT, SIGTERM, SIGHUP};
    static struct job_user user = {
        .print = print,
        .complain = complain,
        .progress = progress,
        .confirm = confirm,
        .ask_secret = ask_secret,
    };
    wakeup_open(&terminal.cancel);
    terminal.logged_at = LONG_AGO;
    struct sigaction action = {.sa_handler = on_interrupt, .sa_flags = (int)SA_RESETHAND};
    for (size_t i = 0; i < COUNT_OF(interrupts); i++) {
        struct sigaction before;
        /* Under nohup, a hang-up stays ignored. */
        if (sigaction(interrupts[i], NULL, &before) == 0 &&
            (before.sa_handler != SIG_IGN || interrupts[i] != SIGHUP))
            sigaction(interrupts[i], &action, NULL);
    }
    user.width = width_of(STDOUT_FILENO);
    user.has_unicode = strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
    user.cancel_fd = terminal.cancel.read_fd;
    return &user;
}

enum status terminal_finish(enum status status)
{
    if (terminal.output_failure == 0 || terminal.output_failure == EPIPE)
        return status;
    fprintf(stderr, "projcon: cannot write the results: %s\n", strerror(terminal.output_failure));
    return status_worst(status, STATUS_REJECTED);
}
