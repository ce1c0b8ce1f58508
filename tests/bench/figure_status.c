/* The status of an NEC, against the bare loop over the same distinct requests. */
#include "bench/figures.h"
#include "bench/report.h"
#include "bench/station.h"

#define NEC "nec"
#define STATUS(port) COMMAND(PROJCON, "-m", NEC, "-p", port, "status")
#define TARGET_RATIO 1.05

enum {
    RUNS = 51
};

static void compare(const struct model *model, const struct pair *pairs, size_t count)
{
    struct server simulator = server_simulate(NEC);
    struct series program = {0};
    struct series start = {0};
    struct series bare = {0};
    struct series ratio = {0};
    for (size_t run = 0; run < RUNS; run++) {
        double bare_time = in_ms(bare_loop_at(model, simulator.address, pairs, count));
        double program_time = in_ms(child_time(STATUS(simulator.address)));
        double start_time = in_ms(child_time(COMMAND(PROJCON, "-m", NEC, "bytes", "power=on")));
        series_add(&bare, bare_time);
        series_add(&program, program_time);
        series_add(&start, start_time);
        series_add(&ratio, (program_time - start_time) / bare_time);
    }
    server_stop(&simulator);
    report_row("wire's limit", "%.1f ms", in_ms(bare_limit(model, pairs, count)));
    report_series("bare loop", &bare, "ms");
    report_series("projcon", &program, "ms");
    report_series("  of which start-up", &start, "ms");
    report_series("the rest / bare loop", &ratio, "times");
    report_target(&ratio, TARGET_RATIO, "times");
}

void figure_status(void)
{
    report_heading("status: an NEC's status at 38400 baud",
                   "The whole process, from fork to exit. Start-up is a process that loads the\n"
                   "model and opens no port. The bare loop asks each distinct request once, on an\n"
                   "open port. The three take turns.");
    struct station station;
    station_open(&station, NEC);
    /* An untimed run, to learn what it asks. */
    pid_t child = child_start_aside(STATUS(station.wire.port.path));
    station_step(&station);
    while (stations_step(&station, 1, clock_now() + SECOND))
        continue;
    child_wait(child);
    size_t count = 0;
    const struct pair *distinct = wire_distinct_pairs(&station.wire, &count);
    report_row("requests", "%zu, of which %zu distinct", station.wire.pair_count, count);
    compare(station.wire.model, distinct, count);
    station_close(&station);
}
