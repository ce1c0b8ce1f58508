/* Every command, disturbed at random points. PROJCON_SEED chooses another seed. */
#include "support/testing.h"

#include <fcntl.h>
#include <glob.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/paths.h"
#include "base/text.h"
#include "commands/common/subcommand.h"
#include "support/peers.h"
#include "support/seat.h"

#define OLD_CONTENT "what was here before\n"
/* Words of a call that stand for a path. */
#define NEW_FILE "NEW_FILE"
#define BIG_CAPTURE "BIG_CAPTURE"
#define SNAPSHOT "SNAPSHOT"

enum {
    DEFAULT_SEED = 20260131,
    MAX_WORDS = 16,
    SANITIZER_STATUS = 99,
};

enum kind {
    ENDS_BY_ITSELF,
    RUNS_UNTIL_STOPPED,
    OPENS_SCREEN,
};

enum disturbance {
    SEND_SIGNAL,
    TYPE_CTRL_C,
    CLOSE_OUTPUT, /* the pipe, or the terminal of a screen */
    DISTURBANCE_COUNT,
};

struct invocation {
    const char *const *words;
    enum kind kind;
    unsigned span_ms; /* about as long as it takes: the disturbance comes within this */
};

static const struct invocation commands[] = {
    {ARGS("ports"), ENDS_BY_ITSELF, 10},
    {ARGS("models"), ENDS_BY_ITSELF, 30},
    {ARGS("profiles"), ENDS_BY_ITSELF, 30},
    {ARGS("controls", "--demo"), ENDS_BY_ITSELF, 10},
    {ARGS("status", "--demo"), ENDS_BY_ITSELF, 200},
    {ARGS("audit", "--demo"), ENDS_BY_ITSELF, 400},
    {ARGS("status", "--demo", "-m", "pjlink"), ENDS_BY_ITSELF, 100},
    {ARGS("get", "--demo", "power", "input", "lamp-hours"), ENDS_BY_ITSELF, 100},
    {ARGS("set", "--demo", "brightness=5", "contrast=+2"), ENDS_BY_ITSELF, 200},
    {ARGS("set", "--demo", "--state", "standby", "--speed", "200", "power=on", "input=dvi"),
     ENDS_BY_ITSELF, 600},
    {ARGS("press", "--demo", "menu", "down", "menu"), ENDS_BY_ITSELF, 150},
    {ARGS("send", "--demo", "00vLE"), ENDS_BY_ITSELF, 80},
    {ARGS("detect", "--demo"), ENDS_BY_ITSELF, 300},
    {ARGS("bytes", "-m", "wl6700u", "power=on"), ENDS_BY_ITSELF, 10},
    {ARGS("decode", BIG_CAPTURE), ENDS_BY_ITSELF, 150},
    {ARGS("decode", "--bytes", "00!\\r"), ENDS_BY_ITSELF, 30},
    {ARGS("snapshot", "--demo", "--yes", NEW_FILE), ENDS_BY_ITSELF, 1100},
    {ARGS("diff", "--demo", SNAPSHOT), ENDS_BY_ITSELF, 200},
    {ARGS("apply", "--demo", "--yes", SNAPSHOT), ENDS_BY_ITSELF, 500},
    {ARGS("report", "--demo", "--yes", NEW_FILE), ENDS_BY_ITSELF, 1400},
    {ARGS("sim"), RUNS_UNTIL_STOPPED, 20},
    {ARGS("tap", "--demo", "--plain", "--from", "pty"), RUNS_UNTIL_STOPPED, 40},
    {ARGS("tap", "--demo", "--from", "pty"), OPENS_SCREEN, 60},
    {ARGS("replay", BIG_CAPTURE), OPENS_SCREEN, 60},
    {ARGS("--demo"), OPENS_SCREEN, 200},
};

struct trial {
    const struct invocation *command;
    enum disturbance disturbance;
    int signal_number;
    bool wants_json;
    usec delay;
    char folder[256];
    char file[300];
    char capture[300];
    char name[300];

    struct seat seat;
    int output; /* -1 once it has ended or is closed */
    struct buffer printed;
};

static unsigned long seed = DEFAULT_SEED;
static unsigned short random_state[3];
static int output_pipe[2];
static const char *work_folder;

static unsigned pick(unsigned count)
{
    return (unsigned)nrand48(random_state) % count;
}

static void make_inputs(void)
{
    struct buffer text = {0};
    buffer_add_text(&text, "# projcon capture\n# format: 1\n# model: mitsubishi-wl6700u\n");
    for (int i = 0; i < 10000; i++)
        buffer_printf(&text, "2026-01-31T14:02:11.%06dZ %s\\r\n", i,
                      i % 2 ? "< 00vST2" : "> 00vST");
    scratch_file(BIG_CAPTURE, buffer_span(&text));
    buffer_free(&text);
    scratch_file(SNAPSHOT, BYTES("[snapshot]\nformat = 1\nmodel = mitsubishi-wl6700u\n"
                                 "[settings]\nbrightness = 7\ncontrast = -3\n; end of snapshot\n"));
}

static void enter_folder(void)
{
    if (chdir(work_folder) != 0 || (output_pipe[1] >= 0 && dup2(output_pipe[1], STDOUT_FILENO) < 0))
        _exit(SEAT_NOT_STARTED);
}

static void start(struct trial *trial)
{
    const char *call[MAX_WORDS] = {PROGRAM, "--capture", trial->capture};
    size_t count = 3;
    for (const char *const *word = trial->command->words; *word; word++) {
        bool is_input = strcmp(*word, BIG_CAPTURE) == 0 || strcmp(*word, SNAPSHOT) == 0;
        call[count++] = is_input ? scratch_path(*word) : *word;
    }
    call[count] = trial->wants_json ? "--json" : NULL;
    output_pipe[0] = output_pipe[1] = -1;
    if (trial->command->kind != OPENS_SCREEN)
        assert_int_equal(pipe2(output_pipe, O_CLOEXEC), 0);
    work_folder = trial->folder;
    trial->seat = seat_start_after(enter_folder, call);
    trial->output = output_pipe[0];
    if (output_pipe[1] >= 0)
        close(output_pipe[1]);
}

static void close_stream(int *fd)
{
    if (*fd >= 0)
        close(*fd);
    *fd = -1;
}

/* Returns false when there was nothing to read. */
static bool read_from(int fd, struct buffer *text)
{
    uint8_t bytes[4096];
    ssize_t size = peer_is_ready(fd, POLLIN, 0) ? read(fd, bytes, sizeof bytes) : 0;
    buffer_add(text, (struct span){bytes, size > 0 ? (size_t)size : 0});
    return size > 0;
}

/* Returns false if it is still running at `deadline`. */
static bool read_until(struct trial *trial, usec deadline)
{
    while (clock_now() < deadline) {
        bool has_ended = process_has_ended(trial->seat.pid);
        if (read_from(trial->output, &trial->printed) ||
            read_from(trial->seat.terminal, &trial->seat.shown))
            continue;
        if (has_ended)
            return true;
        poll(NULL, 0, 1);
    }
    return false;
}

static void disturb(struct trial *trial)
{
    enum kind kind = trial->command->kind;
    if (trial->disturbance == SEND_SIGNAL) {
        kill(trial->seat.pid, trial->signal_number);
    } else if (trial->disturbance == TYPE_CTRL_C) {
        /* To a screen it is a key, which need not quit. */
        seat_type(&trial->seat, "\x03");
        if (kind == OPENS_SCREEN)
            kill(trial->seat.pid, trial->signal_number);
    } else {
        close_stream(kind == OPENS_SCREEN ? &trial->seat.terminal : &trial->output);
        /* These may have nothing more to print, and so never notice. */
        if (kind == RUNS_UNTIL_STOPPED)
            kill(trial->seat.pid, trial->signal_number);
    }
}

static void require(const struct trial *trial, bool holds, const char *fault)
{
    if (!holds)
        fail_msg("PROJCON_SEED=%lu, %s: %s\n%s", seed, trial->name, fault,
                 buffer_text(&trial->seat.shown));
}

static bool is_documented(const struct trial *trial, int status)
{
    bool is_typed = trial->disturbance == TYPE_CTRL_C;
    int ended_by = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    if (is_typed && ended_by == SIGINT)
        return true;
    if (trial->command->kind == OPENS_SCREEN)
        return trial->disturbance == CLOSE_OUTPUT
                   ? ended_by == SIGHUP
                   : ended_by == trial->signal_number || (is_typed && status == 0);
    if (ended_by)
        return false;
    if (trial->command->kind == RUNS_UNTIL_STOPPED)
        return status == 0 && !is_typed;
    int undisturbed = strcmp(trial->command->words[0], "diff") == 0 ? 1 : 0;
    return WEXITSTATUS(status) == undisturbed || (WEXITSTATUS(status) == 3 && !is_typed);
}

static void check_files(const struct trial *trial, bool has_succeeded)
{
    const char *subcommand = trial->command->words[0];
    const char *text = file_text(trial->file);
    bool is_replaced = strcmp(text, OLD_CONTENT) != 0;
    if (strcmp(subcommand, "snapshot") == 0 && (is_replaced || has_succeeded)) {
        const char *whole = scratch_path("whole.ini");
        if (!paths_exists(whole))
            assert_status(RUN("--demo", "snapshot", whole), 0);
        require(trial, occurrences(text, " = ") == occurrences(file_text(whole), " = "),
                "the snapshot is not whole");
    } else if (strcmp(subcommand, "report") == 0 && (is_replaced || has_succeeded)) {
        require(trial, strstr(text, "</html>"), "the report is not whole");
    }
    if (paths_exists(trial->capture)) {
        struct run decoded = RUN("decode", trial->capture);
        require(trial, decoded.status == 0 && !strstr(decoded.out, "cut short"),
                "the capture is damaged");
    }
    char pattern[300];
    glob_t found = {0};
    text_format(pattern, sizeof pattern, "%s/*", trial->folder);
    assert_int_equal(glob(pattern, 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++)
        require(trial, !strstr(found.gl_pathv[i], ".tmp"), "a temporary file is left");
    globfree(&found);
}

static void check_undo_files(void)
{
    glob_t found = {0};
    glob(scratch_path("state/projcon/undo/*"), 0, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        assert_status(RUN("diff", found.gl_pathv[i], found.gl_pathv[i]), 0);
        assert_int_equal(unlink(found.gl_pathv[i]), 0);
    }
    globfree(&found);
}

static void run_trial(struct trial *trial)
{
    start(trial);
    /* Until then a signal ends it as it would any program, and it has done nothing. */
    process_await_handler(trial->seat.pid, SIGHUP);
    if (!read_until(trial, clock_now() + trial->delay))
        disturb(trial);
    bool has_ended = read_until(trial, clock_now() + TEST_TIMEOUT);
    int status = 0;
    if (!has_ended)
        kill(trial->seat.pid, SIGKILL);
    waitpid(trial->seat.pid, &status, 0);
    require(trial, has_ended, "it hangs");

    char fault[64];
    text_format(fault, sizeof fault, "it ended with the %s %d",
                WIFEXITED(status) ? "status" : "signal",
                WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status));
    require(trial, is_documented(trial, status), fault);
    require(trial, !strstr(buffer_text(&trial->seat.shown), "Sanitizer"), "a sanitizer objects");
    require(trial, trial->seat.terminal < 0 || seat_echoes(&trial->seat), "the echo is left off");
    if (trial->wants_json && trial->output >= 0) {
        json_t *document = json_loads(buffer_text(&trial->printed), JSON_DECODE_ANY, NULL);
        require(trial, document, "the output is not one JSON document");
        json_decref(document);
    }
    check_files(trial, status == 0);
    check_undo_files();
    close_stream(&trial->output);
    close_stream(&trial->seat.terminal);
    buffer_free(&trial->printed);
    buffer_free(&trial->seat.shown);
}

static struct trial plan(const struct invocation *command, enum disturbance disturbance)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    static const char *const names[] = {"a signal", "Ctrl-C", "output closed"};
    static unsigned count;
    struct trial trial = {.command = command, .disturbance = disturbance};
    trial.signal_number = signals[pick(COUNT_OF(signals))];
    trial.wants_json = pick(2) && command->kind != OPENS_SCREEN;
    trial.delay = pick(command->span_ms * 1000);
    text_format(trial.folder, sizeof trial.folder, "%s-%u", scratch_path("trial"), count++);
    text_format(trial.file, sizeof trial.file, "%s/" NEW_FILE, trial.folder);
    text_format(trial.capture, sizeof trial.capture, "%s/capture", trial.folder);
    scratch_file(trial.file + strlen(scratch_path("")), BYTES(OLD_CONTENT));

    struct buffer call = {0};
    for (const char *const *word = command->words; *word; word++)
        buffer_add_item(&call, " ", *word);
    text_format(trial.name, sizeof trial.name, "'%s%s', %s after %ld ms (signal %d)",
                buffer_text(&call), trial.wants_json ? " --json" : "", names[disturbance],
                usec_to_ms(trial.delay), trial.signal_number);
    buffer_free(&call);
    return trial;
}

static void every_command_is_tried(void **state)
{
    (void)state;
    for (const struct subcommand *const *subcommand = subcommands; *subcommand; subcommand++) {
        size_t i = 0;
        while (i < COUNT_OF(commands) && strcmp(commands[i].words[0], (*subcommand)->name) != 0)
            i++;
        if (i == COUNT_OF(commands))
            fail_msg("add '%s' to the commands of this test", (*subcommand)->name);
    }
}

static void a_disturbed_command_ends_cleanly(void **state)
{
    (void)state;
    make_inputs();
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        for (enum disturbance disturbance = 0; disturbance < DISTURBANCE_COUNT; disturbance++) {
            struct trial trial = plan(&commands[i], disturbance);
            run_trial(&trial);
        }
    }
}

/* A sanitizer's own status is 1, which would pass for one of ours. */
static void set_sanitizer_status(const char *variable)
{
    const char *before = getenv(variable);
    char *options = xasprintf("%s:exitcode=%d", before ? before : "", SANITIZER_STATUS);
    setenv(variable, options, 1);
    free(options);
}

int main(void)
{
    const char *chosen = getenv("PROJCON_SEED");
    seed = chosen ? strtoul(chosen, NULL, 10) : seed;
    printf("PROJCON_SEED=%lu\n", seed);
    fflush(stdout);
    random_state[1] = (unsigned short)seed;
    random_state[2] = (unsigned short)(seed >> 16);
    set_sanitizer_status("ASAN_OPTIONS");
    set_sanitizer_status("UBSAN_OPTIONS");
    setenv("TERM", "xterm", 1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_command_is_tried),
        cmocka_unit_test(a_disturbed_command_ends_cleanly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
