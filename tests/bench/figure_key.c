/* From a key on the console's terminal to its request's first byte on the wire. */
#include <poll.h>

#include "bench/figures.h"
#include "bench/report.h"
#include "bench/station.h"

#define KEY_UP "\x1BOA"
#define TARGET_MS 5.0
#define SETTLING_TIME SECOND
/* Long enough for the console's threads to have gone to sleep. */
#define REST (30 * MILLISECOND)

enum {
    PRESSES = 9
};

struct trial {
    struct station station;
    struct span request; /* that the key sends */
};

struct presses {
    struct series whole;
    struct series limit;
    struct series beyond;
};

static const struct pair *latest(const struct wire *wire)
{
    return &wire->pairs[wire->pair_count - 1];
}

static void await_request(struct station *station)
{
    for (size_t seen = station->wire.pair_count; station->wire.pair_count == seen;)
        station_step(station);
}

static void await_free_line(struct station *station)
{
    const struct wire *wire = &station->wire;
    while (clock_now() < latest(wire)->answered_at + wire->model->timing.gap + REST)
        stations_run(station, 1, MILLISECOND);
}

/* Only the exchange that had begun before the press is excused. One that slips in after counts. */
static void press(struct trial *trial, struct presses *presses)
{
    const struct wire *wire = &trial->station.wire;
    size_t before = wire->pair_count - 1;
    usec pressed_at = clock_now();
    station_press(&trial->station, KEY_UP);
    do {
        await_request(&trial->station);
        if (clock_now() > pressed_at + PATIENCE)
            give_up("the key never reached the wire");
    } while (!span_equal(frame_span(&latest(wire)->request), trial->request));
    usec free_at = usec_max(pressed_at, wire->pairs[before].answered_at + wire->model->timing.gap);
    series_add(&presses->whole, in_ms(latest(wire)->asked_at - pressed_at));
    series_add(&presses->limit, in_ms(free_at - pressed_at));
    series_add(&presses->beyond, in_ms(latest(wire)->asked_at - free_at));
}

/* What the same two pseudo-terminals cost with no program between them. */
static double time_bare_hops(const struct trial *trial)
{
    struct terminal keyboard = terminal_open();
    struct terminal port = terminal_open();
    struct buffer bytes = {0};
    poll(NULL, 0, (int)usec_to_ms(REST));
    usec start = clock_now();
    must_write(keyboard.master, span_of("\n"));
    read_more(keyboard.slave, &bytes);
    must_write(port.slave, trial->request);
    read_more(port.master, &bytes);
    usec time = clock_now() - start;
    buffer_free(&bytes);
    terminal_close(&keyboard);
    terminal_close(&port);
    return in_ms(time);
}

static void report_presses(const char *model, const char *when, const struct presses *presses)
{
    report_row(model, "%s", when);
    report_series("  wire's limit", &presses->limit, "ms");
    report_series("  projcon", &presses->whole, "ms");
    report_series("  beyond the limit", &presses->beyond, "ms");
    report_target(&presses->beyond, TARGET_MS, "ms beyond");
}

static void measure(const char *model, const char *request)
{
    struct trial trial = {.request = span_of(request)};
    struct presses busy = {0};
    struct presses idle = {0};
    struct series bare = {0};
    station_open(&trial.station, model);
    station_start(&trial.station, model);
    await_request(&trial.station);
    stations_run(&trial.station, 1, SETTLING_TIME);
    station_press(&trial.station, KEY_KEYPAD);
    for (size_t i = 0; i < PRESSES; i++) {
        await_free_line(&trial.station);
        press(&trial, &idle);
        await_request(&trial.station);
        press(&trial, &busy);
    }
    station_close(&trial.station);
    for (size_t i = 0; i < PRESSES; i++)
        series_add(&bare, time_bare_hops(&trial));
    report_presses(model, "pressed as a poll starts", &busy);
    report_presses(model, "pressed between polls", &idle);
    report_series("bare read, then write", &bare, "ms");
}

void figure_key(void)
{
    report_heading("key: from a key press to its first byte on the wire, while polling",
                   "The keypad's Up arrow. The wire's limit is what is left of the exchange in\n"
                   "flight, plus the model's gap.");
    measure(MITSUBISHI, "00r53\r");
    measure(SANYO, "C3C\r");
}
