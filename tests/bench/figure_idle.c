/* What a console costs that is left alone, polling a projector on which nothing changes. */
#include <fcntl.h>
#include <unistd.h>

#include "base/escape.h"
#include "bench/figures.h"
#include "bench/report.h"
#include "bench/station.h"

#define TARGET_PERCENT 0.5
/* By then the first reads are over, and the header shows a mean round trip, not the first. */
#define SETTLING_TIME (12 * SECOND)
/* The longest period of any poll. */
#define WINDOW (30 * SECOND)

enum {
    BARE_EXCHANGES = 10,
    MAX_QUOTED = 80,
};

static const struct view {
    const char *model;
    const char *pane;
    const char *key;
} views[] = {
    {MITSUBISHI, "keypad", KEY_KEYPAD},
    {MITSUBISHI, "settings", KEY_SETTINGS},
    {SANYO, "keypad", KEY_KEYPAD},
};

struct use {
    usec processor_time;
    size_t pair_count;
};

static struct use use_so_far(const struct station *station)
{
    return (struct use){child_processor_time(station->pid), station->wire.pair_count};
}

static double percent_of_window(usec time)
{
    return 100.0 * (double)time / WINDOW;
}

/* The processor time of one of these exchanges in a bare loop. */
static usec bare_cost(const struct model *model, const struct pair *pairs)
{
    struct server simulator = server_simulate(model->id);
    int fd = must_open(simulator.address, O_RDWR);
    usec before = child_processor_time(getpid());
    bare_loop(model, fd, pairs, BARE_EXCHANGES);
    usec cost = child_processor_time(getpid()) - before;
    close(fd);
    server_stop(&simulator);
    return cost / BARE_EXCHANGES;
}

static void report_output(struct span output)
{
    struct buffer text = {0};
    escape_bytes(&text, span_head(output, MAX_QUOTED));
    report_row("  the bytes", "%s", buffer_text(&text));
    buffer_free(&text);
}

static void report_view(const struct view *view, const struct station *station, struct use before,
                        struct use after)
{
    const struct wire *wire = &station->wire;
    const struct pair *polls = wire->pairs + before.pair_count;
    size_t count = after.pair_count - before.pair_count;
    if (count <= BARE_EXCHANGES)
        give_up("the console made only %zu polls", count);
    double percent = percent_of_window(after.processor_time - before.processor_time);
    report_row(view->model, "with the %s shown", view->pane);
    report_row("  wire", "%zu polls, busy %.0f%% of the time", count,
               percent_of_window(bare_limit(wire->model, polls, count)));
    report_row("  bare loop", "%.3f%% of a core, scaled up from %d polls",
               percent_of_window(bare_cost(wire->model, polls) * (usec)count), BARE_EXCHANGES);
    report_row("  projcon", "%.3f%% of a core, %zu bytes to the terminal", percent,
               station->shown.size);
    if (station->shown.size > 0)
        report_output(buffer_span(&station->shown));
    report_verdict(percent < TARGET_PERCENT && station->shown.size == 0,
                   "target under %g%%, and no bytes", TARGET_PERCENT);
}

void figure_idle(void)
{
    report_heading("idle: the console polling, with nothing changing",
                   "User and system time of all its threads, over one stretch of 30 s that starts\n"
                   "12 s after it did.");
    struct station stations[COUNT_OF(views)];
    struct use before[COUNT_OF(views)];
    struct use after[COUNT_OF(views)];
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        station_open(&stations[i], views[i].model);
        station_start(&stations[i], views[i].model);
    }
    stations_run(stations, COUNT_OF(views), SECOND);
    for (size_t i = 0; i < COUNT_OF(views); i++)
        station_press(&stations[i], views[i].key);
    stations_run(stations, COUNT_OF(views), SETTLING_TIME - SECOND);
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        buffer_clear(&stations[i].shown);
        before[i] = use_so_far(&stations[i]);
    }
    stations_run(stations, COUNT_OF(views), WINDOW);
    for (size_t i = 0; i < COUNT_OF(views); i++)
        after[i] = use_so_far(&stations[i]);
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        report_view(&views[i], &stations[i], before[i], after[i]);
        station_close(&stations[i]);
    }
}
