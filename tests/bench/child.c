#include "bench/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "base/text.h"

enum {
    MAX_CHILDREN = 16
};

static pid_t running[MAX_CHILDREN]; /* 0 in a free place */

static pid_t *place_of(pid_t child)
{
    for (size_t i = 0; i < MAX_CHILDREN; i++) {
        if (running[i] == child)
            return &running[i];
    }
    give_up("too many programs at once");
}

void child_end_all(void)
{
    for (size_t i = 0; i < MAX_CHILDREN; i++) {
        if (running[i] > 0 && kill(running[i], SIGKILL) == 0)
            waitpid(running[i], NULL, 0);
    }
}

pid_t child_start(const char *const *command, int in, int out)
{
    pid_t *place = place_of(0);
    pid_t child = *place = fork();
    if (child < 0)
        give_up("cannot start %s: %s", command[0], strerror(errno));
    if (child > 0)
        return child;
    if (isatty(in) && setsid() > 0)
        ioctl(in, TIOCSCTTY, 0);
    dup2(in, STDIN_FILENO);
    dup2(out, STDOUT_FILENO);
    dup2(out, STDERR_FILENO);
    execvp(command[0], (char *const *)command);
    perror(command[0]);
    _exit(127);
}

/* Closes `out`, which is the child's now. */
static pid_t start_without_input(const char *const *command, int out)
{
    int in = must_open("/dev/null", O_RDONLY);
    pid_t child = child_start(command, in, out);
    close(in);
    close(out);
    return child;
}

pid_t child_start_aside(const char *const *command)
{
    return start_without_input(command, must_open(OUTPUT_FILE, O_WRONLY | O_CREAT | O_TRUNC));
}

long child_wait(pid_t child)
{
    int status = 0;
    struct rusage usage;
    *place_of(child) = 0;
    if (wait4(child, &status, 0, &usage) == child && WIFEXITED(status) && WEXITSTATUS(status) == 0)
        return usage.ru_maxrss;
    struct buffer output = {0};
    read_more(must_open(OUTPUT_FILE, O_RDONLY | O_CREAT), &output);
    give_up("a run failed: %.1000s", buffer_text(&output));
}

usec child_time(const char *const *command)
{
    usec start = clock_now();
    child_wait(child_start_aside(command));
    return clock_now() - start;
}

void child_stop(pid_t child)
{
    *place_of(child) = 0;
    if (waitpid(child, NULL, WNOHANG) != 0)
        give_up("a program ended while it was being measured");
    kill(child, SIGKILL);
    waitpid(child, NULL, 0);
}

usec child_processor_time(pid_t child)
{
    clockid_t clock = 0;
    struct timespec time;
    if (clock_getcpuclockid(child, &clock) != 0 || clock_gettime(clock, &time) != 0)
        give_up("cannot read a program's processor time");
    return (usec)time.tv_sec * SECOND + time.tv_nsec / 1000;
}

long child_peak_memory(pid_t child)
{
    static const char label[] = "VmHWM:";
    char path[64];
    struct buffer status = {0};
    text_format(path, sizeof path, "/proc/%ld/status", (long)child);
    read_all(must_open(path, O_RDONLY), &status);
    const char *line = strstr(buffer_text(&status), label);
    if (!line)
        give_up("%s has no %s", path, label);
    long peak = strtol(line + strlen(label), NULL, 10);
    buffer_free(&status);
    return peak;
}

struct server server_start(const char *const *command)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        give_up("cannot make a pipe: %s", strerror(errno));
    struct server server = {.pid = start_without_input(command, ends[1]), .output = ends[0]};
    struct buffer output = {0};
    while (!span_has(buffer_span(&output), '\n') && read_more(server.output, &output))
        continue;
    const char *text = buffer_text(&output);
    if (*text != '/' && !span_starts(span_of(text), span_of("tcp://"), false))
        give_up("'%s' gave no address: %s", command[1], text);
    text_format(server.address, sizeof server.address, "%.*s", (int)strcspn(text, "\n"), text);
    buffer_free(&output);
    return server;
}

struct server server_simulate(const char *model)
{
    return server_start(COMMAND(PROJCON, "sim", "-m", model, "--listen", "pty", "--state", "on"));
}

void server_stop(const struct server *server)
{
    child_stop(server->pid);
    close(server->output);
}
