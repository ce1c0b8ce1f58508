/* A full snapshot, against the bare loop over the same distinct requests. */
#include <unistd.h>

#include "base/paths.h"
#include "bench/figures.h"
#include "bench/report.h"
#include "bench/station.h"

#define SNAPSHOT_FILE "snapshot.ini"
#define TARGET_RATIO 1.05

enum {
    RUNS = 9
};

static pid_t start_snapshot(const char *port)
{
    return child_start_aside(
        COMMAND(PROJCON, "-m", MITSUBISHI, "-p", port, "snapshot", SNAPSHOT_FILE));
}

/* An untimed run, to learn what it asks. */
static void rehearse(struct station *station)
{
    pid_t child = start_snapshot(station->wire.port.path);
    for (usec deadline = clock_now() + PATIENCE;
         !paths_exists(SNAPSHOT_FILE) && clock_now() < deadline;)
        stations_run(station, 1, 50 * MILLISECOND);
    child_wait(child);
}

static usec time_snapshot(const char *port)
{
    unlink(SNAPSHOT_FILE);
    usec start = clock_now();
    child_wait(start_snapshot(port));
    return clock_now() - start;
}

static void compare(const struct model *model, const struct pair *pairs, size_t count)
{
    struct server simulator = server_simulate(MITSUBISHI);
    struct series program = {0};
    struct series bare = {0};
    struct series ratio = {0};
    for (size_t run = 0; run < RUNS; run++) {
        double bare_time = in_ms(bare_loop_at(model, simulator.address, pairs, count));
        double program_time = in_ms(time_snapshot(simulator.address));
        series_add(&bare, bare_time);
        series_add(&program, program_time);
        series_add(&ratio, program_time / bare_time);
    }
    server_stop(&simulator);
    report_row("wire's limit", "%.1f ms", in_ms(bare_limit(model, pairs, count)));
    report_series("bare loop", &bare, "ms");
    report_series("projcon", &program, "ms");
    report_series("projcon / bare loop", &ratio, "times");
    report_target(&ratio, TARGET_RATIO, "times");
}

void figure_snapshot(void)
{
    report_heading(
        "snapshot: a full Mitsubishi snapshot at 9600 baud",
        "The whole process, from fork to exit, its file synced. The bare loop asks each\n"
        "distinct request once, on an open port. The two take turns.");
    struct station station;
    struct wire *wire = &station.wire;
    station_open(&station, MITSUBISHI);
    rehearse(&station);
    size_t count = 0;
    const struct pair *distinct = wire_distinct_pairs(wire, &count);
    report_row("requests", "%zu, of which %zu distinct", wire->pair_count, count);
    compare(wire->model, distinct, count);
    station_close(&station);
    unlink(SNAPSHOT_FILE);
}
