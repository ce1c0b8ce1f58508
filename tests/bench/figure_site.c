/* `status` on a whole site, against the same on one of its projectors. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/paths.h"
#include "bench/bare.h"
#include "bench/child.h"
#include "bench/figures.h"
#include "bench/report.h"
#include "sim/server.h"

#define MEMORY_TARGET_KIB (40 * 1000 * 1000 / 1024)

enum {
    RUNS = 9,
    SITE = 200,
    LARGE_SITE = 10 * SITE,
    USUAL_DESCRIPTORS = 1024,
};

static void limit_descriptors(rlim_t count)
{
    struct rlimit limit;
    getrlimit(RLIMIT_NOFILE, &limit);
    limit.rlim_cur = count;
    if (setrlimit(RLIMIT_NOFILE, &limit) != 0)
        give_up("this figure needs a hard limit of %lu descriptors", (unsigned long)count);
}

/* In a process of its own, since a child's peak memory starts from its parent's. The lists are
 * there once `ready` is closed. */
static void simulate_site(int ready)
{
    const struct model *model = bare_model(MITSUBISHI);
    struct sim_options options = {.state = "on", .speed = 1};
    struct buffer list = {0};
    struct error error;
    options.link.line = model->line;
    options.link.address = (struct address){.kind = ADDRESS_TCP, .name = ADDRESS_LOOPBACK};
    buffer_add_text(&list, "name,port,model\n");
    for (size_t count = 1; count <= LARGE_SITE; count++) {
        struct sim_server *server = sim_server_start(model, &options, &error);
        if (!server)
            give_up("%s", error.message);
        buffer_printf(&list, "room %zu,%s," MITSUBISHI "\n", count,
                      ADDRESS_TEXT(sim_server_address(server)));
        LOCAL_TEXT(path) = xasprintf("%zu.csv", count);
        if ((count == 1 || count == SITE || count == LARGE_SITE) &&
            !paths_write_atomically(path, buffer_span(&list), &error))
            give_up("%s", error.message);
    }
    close(ready);
    pause();
}

static pid_t start_site(void)
{
    int ends[2];
    limit_descriptors((rlim_t)4 * LARGE_SITE);
    pid_t site = pipe(ends) == 0 ? fork() : -1;
    if (site < 0)
        give_up("cannot start the simulators");
    if (site == 0) {
        alarm(600); /* in case the benchmark gives up */
        simulate_site(ends[1]);
        _exit(EXIT_SUCCESS);
    }
    close(ends[1]);
    read_all(ends[0], &(struct buffer){0});
    limit_descriptors(USUAL_DESCRIPTORS);
    return site;
}

/* Status 0 means that every projector has answered. */
static double time_status(size_t count, long *peak_kib)
{
    LOCAL_TEXT(path) = xasprintf("%zu.csv", count);
    usec start = clock_now();
    long kib = child_wait(child_start_aside(COMMAND(PROJCON, "--projectors", path, "status")));
    *peak_kib = kib > *peak_kib ? kib : *peak_kib;
    return in_ms(clock_now() - start);
}

void figure_site(void)
{
    report_heading("site: status on 1, 200 and 2,000 projectors",
                   "The whole process, under a limit of 1,024 descriptors. Each is a simulated\n"
                   "Mitsubishi on a loopback port, paced at 9600 baud. The three take turns.");
    pid_t site = start_site();
    struct series times[3] = {0};
    struct series ratio = {0};
    struct series growth = {0};
    long peaks[3] = {0};
    for (size_t run = 0; run < RUNS; run++) {
        double one = time_status(1, &peaks[0]);
        double many = time_status(SITE, &peaks[1]);
        double most = time_status(LARGE_SITE, &peaks[2]);
        series_add(&times[0], one);
        series_add(&times[1], many);
        series_add(&times[2], most);
        series_add(&ratio, many / one);
        series_add(&growth, most / many);
    }
    kill(site, SIGKILL);
    waitpid(site, NULL, 0);
    report_series("one", &times[0], "ms");
    report_series("200", &times[1], "ms");
    report_series("200 against one", &ratio, "times");
    report_target(&ratio, 2, "times");
    report_series("2,000", &times[2], "ms");
    report_series("2,000 against 200", &growth, "times");
    report_target(&growth, 10, "times");
    report_row("peak memory", "%ld, %ld and %ld KiB", peaks[0], peaks[1], peaks[2]);
    report_verdict(peaks[1] < MEMORY_TARGET_KIB, "200 take under 40 MB");
}
