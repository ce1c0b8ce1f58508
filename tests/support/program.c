#include "support/program.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/arena.h"
#include "base/text.h"
#include "support/peers.h"
#include "support/testing.h"

enum {
    MAX_ARGUMENTS = 64,
    MAX_PROCESSES = 2000,
    LOOK_INTERVAL_MS = 5,
};

static struct arena kept;
static json_t *documents;
static pid_t running[MAX_PROCESSES];
static size_t started;

void program_isolate(void)
{
    setenv("HOME", scratch_path(""), 1);
    setenv("XDG_CONFIG_HOME", scratch_path("config"), 1);
    setenv("XDG_STATE_HOME", scratch_path("state"), 1);
}

static void end_leftovers(void)
{
    for (size_t i = 0; i < started; i++) {
        if (running[i] > 0 && kill(running[i], SIGKILL) == 0)
            waitpid(running[i], NULL, 0);
    }
}

static const char *stream_file(const char *stream, const char *content)
{
    char name[32];
    text_format(name, sizeof name, "%s-%zu", stream, started);
    return scratch_file(name, span_of(content));
}

static struct process start(const char *program, const char *const *arguments, const char *input,
                            int output, program_setup *setup)
{
    char *argv[MAX_ARGUMENTS + 2] = {PROGRAM};
    for (size_t i = 0; i < MAX_ARGUMENTS && arguments[i]; i++)
        argv[i + 1] = arena_adopt(&kept, xstrdup(arguments[i]));
    program_isolate();
    if (started == 0)
        atexit(end_leftovers);
    assert_true(started < MAX_PROCESSES);
    const char *in_path = stream_file("in", input);
    struct process process = {0, stream_file("out", ""), stream_file("err", "")};
    process.pid = fork();
    assert_true(process.pid >= 0);
    if (process.pid == 0) {
        dup2(open(in_path, O_RDONLY | O_CLOEXEC), STDIN_FILENO);
        dup2(output >= 0 ? output : open(process.out_path, O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
        dup2(open(process.err_path, O_WRONLY | O_CLOEXEC), STDERR_FILENO);
        if (setup)
            setup();
        execv(program, argv);
        _exit(127);
    }
    running[started++] = process.pid;
    return process;
}

struct process program_start(const char *const *arguments, const char *input)
{
    return start(PROGRAM, arguments, input, -1, NULL);
}

struct process program_start_into(const char *const *arguments, int output)
{
    return start(PROGRAM, arguments, "", output, NULL);
}

struct process program_start_after(program_setup *setup, const char *const *arguments)
{
    return start(PROGRAM, arguments, "", -1, setup);
}

bool process_has_ended(pid_t pid)
{
    siginfo_t info = {0};
    return waitid(P_PID, (id_t)pid, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
}

static bool has_handler(pid_t pid, int signal_number)
{
    char path[64];
    char line[256];
    unsigned long long caught = 0;
    text_format(path, sizeof path, "/proc/%ld/status", (long)pid);
    FILE *status = fopen(path, "re");
    assert_non_null(status);
    while (fgets(line, sizeof line, status)) {
        if (strncmp(line, "SigCgt:", strlen("SigCgt:")) == 0)
            caught = strtoull(line + strlen("SigCgt:"), NULL, 16);
    }
    fclose(status);
    return caught >> (signal_number - 1) & 1;
}

void process_await_handler(pid_t pid, int signal_number)
{
    usec deadline = clock_now() + TEST_TIMEOUT;
    while (!has_handler(pid, signal_number) && !process_has_ended(pid)) {
        assert_true(clock_now() < deadline);
        poll(NULL, 0, 1);
    }
}

const char *program_await(const struct process *process, const char *part)
{
    usec deadline = clock_now() + TEST_TIMEOUT;
    while (!strstr(file_text(process->out_path), part) && clock_now() < deadline)
        poll(NULL, 0, LOOK_INTERVAL_MS);
    const char *out = file_text(process->out_path);
    if (!strstr(out, part))
        fail_msg("'%s' never came:\n%s%s", part, out, file_text(process->err_path));
    return out;
}

const char *program_address(const struct process *process)
{
    const char *out = program_await(process, "\n");
    return arena_adopt(&kept, xstrndup(out, strcspn(out, "\n")));
}

struct run program_wait(const struct process *process)
{
    usec deadline = clock_now() + 3 * TEST_TIMEOUT;
    int status = 0;
    while (waitpid(process->pid, &status, WNOHANG) == 0) {
        if (clock_now() > deadline)
            fail_msg("the program did not end:\n%s", file_text(process->err_path));
        poll(NULL, 0, LOOK_INTERVAL_MS);
    }
    for (size_t i = 0; i < started; i++)
        running[i] = running[i] == process->pid ? 0 : running[i];
    return (struct run){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                        file_text(process->out_path), file_text(process->err_path)};
}

struct run program_signal(const struct process *process, int signal_number)
{
    kill(process->pid, signal_number);
    return program_wait(process);
}

struct run program_run(const char *const *arguments, const char *input)
{
    struct process process = program_start(arguments, input);
    return program_wait(&process);
}

struct run program_run_variant(const char *program, const char *const *arguments)
{
    struct process process = start(program, arguments, "", -1, NULL);
    return program_wait(&process);
}

struct run assert_status(struct run run, int status)
{
    if (run.status != status)
        fail_msg("status %d, expected %d:\n%s%s", run.status, status, run.out, run.err);
    return run;
}

static json_t *parse(const char *text)
{
    json_error_t error;
    json_t *document = json_loads(text, JSON_DECODE_ANY, &error);
    if (!document)
        fail_msg("not one JSON document (%s):\n%s", error.text, text);
    documents = documents ? documents : json_array();
    json_array_append_new(documents, document);
    return document;
}

json_t *run_json(struct run run)
{
    return parse(run.out);
}

void assert_json(const json_t *actual, const char *expected)
{
    if (!json_equal(actual, parse(expected)))
        fail_msg("got %s, expected %s", actual ? json_dumps(actual, JSON_ENCODE_ANY) : "nothing",
                 expected);
}
