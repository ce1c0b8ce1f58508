#include "cli/terminal.h"

#include <errno.h>
#include <langinfo.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/escape.h"
#include "base/text.h"
#include "cli/interrupt.h"
#include "cli/password_echo.h"

/* Where progress cannot be redrawn, a quick command shows none, and a slow one a line at a time. */
#define LOG_DELAY (3 * SECOND)
#define LOG_INTERVAL (5 * SECOND)

enum {
    BAR_WIDTH = 20,
    LAST_WAIT_MS = 500,
};

static struct {
    bool shows_progress;
    usec log_at;
    int failures[STDERR_FILENO + 1]; /* the errno that has ended a stream */
} terminal;

static size_t width_of(int fd)
{
    struct winsize size = {0};
    return isatty(fd) && ioctl(fd, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

/* A reader that has stalled must not keep an interrupted command from ending. */
static bool await_reader(int fd)
{
    struct pollfd waits[] = {{fd, POLLOUT, 0}, {interrupt_descriptor(), POLLIN, 0}};
    while (poll(waits, COUNT_OF(waits), -1) < 0 && errno == EINTR)
        continue;
    return waits[0].revents || poll(waits, 1, LAST_WAIT_MS) > 0;
}

static void write_text(int fd, const char *text)
{
    int *failure = &terminal.failures[fd];
    for (struct span rest = span_of(text); rest.size > 0 && !*failure;) {
        if (!await_reader(fd)) {
            *failure = EPIPE;
            break;
        }
        /* A pipe that polls as writable takes this much without blocking. */
        ssize_t written = write(fd, rest.data, span_head(rest, PIPE_BUF).size);
        if (written >= 0)
            rest = span_after(rest, (size_t)written);
        else if (errno != EINTR && errno != EAGAIN)
            *failure = errno;
    }
}

static void clear_progress(void)
{
    if (terminal.shows_progress)
        write_text(STDERR_FILENO, "\r\x1B[K");
    terminal.shows_progress = false;
}

static void write_message(const char *text, const char *ending)
{
    LOCAL_TEXT(message) = xasprintf("%s%s", text, ending);
    clear_progress();
    write_text(STDERR_FILENO, message);
}

static void print(void *context, const char *lines)
{
    (void)context;
    clear_progress();
    write_text(STDOUT_FILENO, lines);
    /* Nobody is reading any more. */
    if (terminal.failures[STDOUT_FILENO] == EPIPE)
        interrupt_cancel();
}

static void complain(void *context, const char *lines)
{
    (void)context;
    write_message(lines, "");
}

static void progress(void *context, const char *text, size_t done, size_t total)
{
    (void)context;
    size_t width = width_of(STDERR_FILENO);
    clear_progress();
    if (!text || (width == 0 && clock_now() < terminal.log_at))
        return;
    LOCAL_BUFFER(line);
    for (size_t i = 0; width > 0 && total > 0 && i < BAR_WIDTH; i++)
        buffer_printf(&line, "%s%c%s", i == 0 ? "[" : "", i * total < done * BAR_WIDTH ? '#' : '.',
                      i + 1 == BAR_WIDTH ? "] " : "");
    escape_unprintable(&line, span_of(text));
    if (total > 0)
        buffer_printf(&line, " (%zu of %zu)", done, total);
    char cut[512];
    text_copy(cut, width > 1 && width < sizeof cut ? width : sizeof cut, buffer_text(&line));
    write_message(cut, width > 0 ? "" : "\n");
    terminal.shows_progress = width > 0;
    terminal.log_at = clock_now() + LOG_INTERVAL;
}

enum line_input {
    INPUT_LINE,
    INPUT_NONE, /* cancelled, or the input has ended */
    INPUT_AGAIN,
};

/* Byte by byte, so that the next secret is still there to be read. It breaks off when `again_fd`,
 * which may be -1, is readable. */
static enum line_input read_line(char *line, size_t capacity, int again_fd)
{
    struct pollfd sources[] = {
        {interrupt_descriptor(), POLLIN, 0}, {again_fd, POLLIN, 0}, {STDIN_FILENO, POLLIN, 0}};
    size_t length = 0;
    memory_wipe(line, capacity);
    for (char byte = 0; byte != '\n';) {
        if (poll(sources, COUNT_OF(sources), -1) < 0)
            continue;
        if (sources[0].revents || sources[1].revents)
            return sources[0].revents ? INPUT_NONE : INPUT_AGAIN;
        ssize_t size = read(STDIN_FILENO, &byte, 1);
        if (size == 0 || (size < 0 && errno != EINTR && errno != EAGAIN))
            return length > 0 ? INPUT_LINE : INPUT_NONE;
        if (size == 1 && byte != '\r' && byte != '\n' && length + 1 < capacity)
            line[length++] = byte;
    }
    return interrupt_was_signalled() ? INPUT_NONE : INPUT_LINE;
}

static enum reply_from_user confirm(void *context, const char *question)
{
    (void)context;
    char answer[16];
    if (!isatty(STDIN_FILENO))
        return USER_ABSENT;
    write_message(question, " [y/N] ");
    if (read_line(answer, sizeof answer, -1) == INPUT_LINE)
        return text_alike(answer, "y") || text_alike(answer, "yes") ? USER_AGREES : USER_DECLINES;
    write_message("", "\n");
    return USER_DECLINES;
}

static enum line_input read_hidden_line(const char *prompt, char *line, size_t capacity)
{
    int again_fd = password_echo_begin();
    enum line_input input = INPUT_AGAIN;
    while (input == INPUT_AGAIN && !interrupt_was_signalled()) {
        if (password_echo_hide()) {
            write_message(prompt, ": ");
            input = read_line(line, capacity, again_fd);
        } else if (errno != EINTR) {
            input = INPUT_NONE;
        }
    }
    password_echo_end();
    write_message("", "\n");
    return input;
}

static bool ask_secret(void *context, enum secret_use use, const char *prompt, char *secret,
                       size_t capacity)
{
    (void)context;
    enum line_input input = INPUT_NONE;
    if (!isatty(STDIN_FILENO)) {
        input = use == SECRET_FOR_CONTROL ? read_line(secret, capacity, -1) : INPUT_NONE;
    } else if (use == SECRET_USER_NAME) {
        write_message(prompt, ": ");
        input = read_line(secret, capacity, -1);
    } else {
        input = read_hidden_line(prompt, secret, capacity);
    }
    if (input != INPUT_LINE)
        memory_wipe(secret, capacity);
    return input == INPUT_LINE;
}

const struct job_user *terminal_user(void)
{
    static struct job_user user = {
        .print = print,
        .complain = complain,
        .progress = progress,
        .confirm = confirm,
        .ask_secret = ask_secret,
        .complaint_prefix = "projcon: ",
        .has_standard_input = true,
        .lacks_trace = true,
        .leaves_login_to_job = true,
        .trusts_given_baud = true,
    };
    user.width = width_of(STDOUT_FILENO);
    user.has_unicode = strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
    user.cancel_fd = interrupt_descriptor();
    terminal.log_at = clock_now() + LOG_DELAY;
    return &user;
}

bool terminal_finish(struct error *error)
{
    /* The help goes through stdio. */
    int failure = fflush(stdout) != 0 || ferror(stdout) ? errno : terminal.failures[STDOUT_FILENO];
    return failure == 0 || failure == EPIPE ||
           error_set(error, "cannot write the results: %s", strerror(failure));
}
