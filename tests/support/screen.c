#include "support/screen.h"

#include <poll.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/arena.h"
#include "base/buffer.h"
#include "base/paths.h"
#include "base/text.h"
#include "base/utf8.h"
#include "support/peers.h"
#include "support/testing.h"

enum {
    MAX_ARGUMENTS = 400,
    LOOK_INTERVAL_MS = 15,
    NOT_INSTALLED = 127,
};

/* Takes a folder for its notes, then the command. It outlives the program to keep the pane. */
static const char wrapper[] =
    "notes=$1; shift; trap : INT QUIT; ulimit -c 0; before=$(stty -g)\n"
    "sh -c 'echo $$ >\"$0/pid\"; exec \"$@\"' \"$notes\" \"$@\" 2>\"$notes/errors\"; status=$?\n"
    "[ \"$(stty -g)\" = \"$before\" ] && modes=kept || modes=changed\n"
    "echo \"ended with $status, modes $modes.\"; exec sleep 60\n";

static struct arena kept;
static struct buffer output;
static const char *socket_path;
static char session[16];
static unsigned started;

struct call {
    char *words[MAX_ARGUMENTS + 1];
    size_t count;
};

static void add_words(struct call *call, const char *const *words)
{
    for (; *words && call->count < MAX_ARGUMENTS; words++)
        call->words[call->count++] = arena_adopt(&kept, xstrdup(*words));
}

static struct call call_of(const char *const *words)
{
    struct call call = {0};
    add_words(&call, ARGS("tmux", "-u", "-f", "/dev/null", "-S", socket_path));
    add_words(&call, words);
    return call;
}

/* Leaves what tmux printed in `output`, and returns its status. */
static int run(const struct call *call)
{
    int ends[2];
    if (pipe(ends) != 0)
        abort();
    /* Under a sanitizer fork() is so slow that a message could come and go between two looks. */
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_addclose(&actions, ends[0]);
    posix_spawn_file_actions_addclose(&actions, ends[1]);
    pid_t child = 0;
    int failure = posix_spawnp(&child, call->words[0], &actions, NULL, call->words, environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    buffer_clear(&output);
    uint8_t bytes[4096];
    for (ssize_t size = 0; (size = read(ends[0], bytes, sizeof bytes)) > 0;)
        buffer_add(&output, (struct span){bytes, (size_t)size});
    close(ends[0]);
    if (failure)
        return NOT_INSTALLED;
    int status = 0;
    waitpid(child, &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static const char *tmux(const char *const *words)
{
    struct call call = call_of(words);
    assert_int_equal(run(&call), 0);
    return buffer_text(&output);
}

static const char *number_text(int number)
{
    return arena_adopt(&kept, xasprintf("%d", number));
}

static void stop_server(void)
{
    struct call call = call_of(ARGS("kill-server"));
    run(&call);
}

static void start_server(void)
{
    program_isolate();
    unsetenv("TMUX");
    unsetenv("INPUTRC");
    unsetenv("NO_COLOR");
    unsetenv("PROJCON_PASSWORD");
    setenv("LC_ALL", "C.UTF-8", 1);
    socket_path = scratch_path("tmux");
    struct call call =
        call_of(ARGS("start-server", ";", "set", "-g", "exit-empty", "off", ";", "set", "-g",
                     "status", "off", ";", "set", "-g", "default-terminal", "screen-256color"));
    int status = run(&call);
    if (status == NOT_INSTALLED) {
        socket_path = NULL;
        skip();
    }
    atexit(stop_server);
    assert_int_equal(status, 0);
}

void screen_hang_up(void)
{
    if (*session)
        tmux(ARGS("kill-session", "-t", session));
    *session = '\0';
}

void screen_start(struct window window, const char *const *arguments)
{
    if (!socket_path)
        start_server();
    screen_hang_up();
    text_format(session, sizeof session, "test%u", ++started);
    scratch_file("pid", span_of(""));
    scratch_file("errors", span_of(""));
    struct call call = call_of(ARGS(
        "new-session", "-d", "-s", session, "-x", number_text(window.width ? window.width : 80),
        "-y", number_text(window.height ? window.height : 24), "-c", scratch_path(""), "sh", "-c",
        wrapper, "sh", scratch_path(""), "env"));
    add_words(&call, ARGS(window.variables[0], window.variables[1], window.variables[2]));
    add_words(&call, ARGS(window.program ? window.program : PROGRAM));
    add_words(&call, arguments);
    assert_int_equal(run(&call), 0);
}

static const char *look(void)
{
    return tmux(ARGS("capture-pane", "-p", "-t", session));
}

const char *screen_text(void)
{
    return arena_text(&kept, look());
}

const char *screen_styled_text(void)
{
    return arena_text(&kept, tmux(ARGS("capture-pane", "-p", "-e", "-t", session)));
}

static const char *row_start(const char *text, const char *at)
{
    while (at > text && at[-1] != '\n')
        at--;
    return at;
}

static bool has_row(const char *text, const char *part, const char *other_part)
{
    for (const char *at = text; (at = strstr(at, part)) != NULL; at++) {
        const char *other = strstr(row_start(text, at), other_part);
        if (other && other <= at + strcspn(at, "\n"))
            return true;
    }
    return false;
}

/* It is too long for cmocka's own messages. */
static void show_evidence(void)
{
    fprintf(stderr, "%s%s", buffer_text(&output), file_text(scratch_path("errors")));
}

static const char *await(const char *part, const char *other_part, bool is_wanted)
{
    usec deadline = clock_now() + TEST_TIMEOUT;
    while (has_row(look(), part, other_part) != is_wanted) {
        if (clock_now() > deadline) {
            show_evidence();
            fail_msg("'%s' '%s' never %s", part, other_part, is_wanted ? "came" : "went");
        }
        poll(NULL, 0, LOOK_INTERVAL_MS);
    }
    return arena_text(&kept, buffer_text(&output));
}

const char *screen_await(const char *part)
{
    return await(part, "", true);
}

const char *screen_await_gone(const char *part)
{
    return await(part, "", false);
}

const char *screen_await_row(const char *part, const char *other_part)
{
    return await(part, other_part, true);
}

const char *file_await(const char *path, const char *part)
{
    usec deadline = clock_now() + TEST_TIMEOUT;
    while (!(paths_exists(path) && strstr(file_text(path), part)) && clock_now() < deadline)
        poll(NULL, 0, LOOK_INTERVAL_MS);
    assert_contains(file_text(path), part);
    return file_text(path);
}

pid_t screen_pid(void)
{
    return (pid_t)strtol(file_await(scratch_path("pid"), "\n"), NULL, 10);
}

void screen_await_exit(int status)
{
    char expected[64];
    text_format(expected, sizeof expected, "ended with %d, modes kept.", status);
    if (!strstr(screen_await("ended with"), expected)) {
        show_evidence();
        fail_msg("expected '%s'", expected);
    }
    const char *modes = "alternate #{alternate_on} cursor #{cursor_flag} mouse #{mouse_any_flag} "
                        "keypad #{keypad_cursor_flag}";
    assert_string_equal(tmux(ARGS("display", "-p", "-t", session, modes)),
                        "alternate 0 cursor 1 mouse 0 keypad 0\n");
}

void screen_quit(void)
{
    KEYS("F10");
    usec deadline = clock_now() + TEST_TIMEOUT;
    while (!strstr(look(), "ended with") && clock_now() < deadline) {
        if (strstr(buffer_text(&output), "Stop now and quit?")) {
            KEYS("y");
            break;
        }
        poll(NULL, 0, LOOK_INTERVAL_MS);
    }
    screen_await_exit(0);
}

void screen_keys(const char *const *keys)
{
    struct call call = call_of(ARGS("send-keys", "-t", session, "--"));
    add_words(&call, keys);
    assert_int_equal(run(&call), 0);
}

static void type(const char *text)
{
    tmux(ARGS("send-keys", "-t", session, "-l", "--", text));
}

void screen_enter(const char *line)
{
    /* Text right after an Enter would be taken for a paste, so Ctrl-L separates them. */
    type(arena_adopt(&kept, xasprintf("%s\r\f", line)));
}

void screen_paste(const char *text, bool is_marked)
{
    type(arena_adopt(&kept, xasprintf(is_marked ? "\x1B[200~%s\x1B[201~" : "%s", text)));
}

void screen_drag(const char *text, int offset, int distance)
{
    const char *screen = screen_await(text);
    const char *at = strstr(screen, text);
    const char *row = row_start(screen, at);
    int x = (int)(utf8_length(row) - utf8_length(at)) + offset + 1;
    int y = 1;
    for (const char *byte = screen; byte < at; byte++)
        y += *byte == '\n';
    struct buffer reports = {0};
    buffer_printf(&reports, "\x1B[<0;%d;%dM", x, y);
    for (int end = x + distance; x != end;)
        buffer_printf(&reports, "\x1B[<32;%d;%dM", x += distance < 0 ? -1 : 1, y);
    buffer_printf(&reports, "\x1B[<0;%d;%dm", x, y);
    type(arena_adopt(&kept, buffer_release(&reports)));
}

void screen_click(const char *text, int offset)
{
    screen_drag(text, offset, 0);
}

const char *screen_record_output(void)
{
    const char *path = scratch_file("output", span_of(""));
    tmux(ARGS("pipe-pane", "-t", session, arena_adopt(&kept, xasprintf("cat >>'%s'", path))));
    return path;
}

void screen_resize(int width, int height)
{
    tmux(ARGS("resize-window", "-t", session, "-x", number_text(width), "-y", number_text(height)));
}
