/* Measures the built program against its targets. doc/benchmark.md gives the method. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bench/child.h"
#include "bench/figures.h"
#include "bench/harness.h"
#include "bench/report.h"

static const struct figure {
    const char *name;
    void (*measure)(void);
} figures[] = {
    {"snapshot", figure_snapshot}, {"key", figure_key},         {"start", figure_start},
    {"idle", figure_idle},         {"memory", figure_memory},   {"tap", figure_tap},
    {"decode", figure_decode},     {"network", figure_network}, {"status", figure_status},
    {"site", figure_site},
};

static const struct figure *figure_named(const char *name)
{
    struct buffer names = {0};
    for (size_t i = 0; i < COUNT_OF(figures); i++) {
        if (strcmp(figures[i].name, name) == 0)
            return &figures[i];
    }
    for (size_t i = 0; i < COUNT_OF(figures); i++)
        buffer_add_item(&names, ", ", figures[i].name);
    give_up("'%s' is none of the figures (%s)", name, buffer_text(&names));
}

static void print_load(void)
{
    double load = 0;
    if (getloadavg(&load, 1) == 1)
        printf("Load average %.2f on %ld cores.\n", load, sysconf(_SC_NPROCESSORS_ONLN));
}

int main(int argc, char **argv)
{
    setvbuf(stdout, NULL, _IOLBF, 0);
    for (int i = 1; i < argc; i++)
        figure_named(argv[i]);
    harness_open();
    atexit(child_end_all);
    printf("A time is judged by its median; the worst run and the runs over the target follow.\n");
    print_load();
    for (int i = 1; i < argc; i++)
        figure_named(argv[i])->measure();
    for (size_t i = 0; argc == 1 && i < COUNT_OF(figures); i++)
        figures[i].measure();
    bool all_hold = report_total();
    print_load();
    return all_hold ? EXIT_SUCCESS : EXIT_FAILURE;
}
