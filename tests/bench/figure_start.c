/* From starting the console to a status panel that says what a technician came for. */
#include <fcntl.h>
#include <regex.h>
#include <unistd.h>

#include "bench/figures.h"
#include "bench/report.h"
#include "bench/station.h"

#define TARGET_MS 150.0
#define RECORDING_TIME (500 * MILLISECOND)
#define RECORDING_FILE "recording"
/* A terminal as it is when new. tmux's empty panes start in another newline mode. */
#define RESET "\033c"

enum {
    RUNS = 9
};

/* How much the console had written by then. */
struct mark {
    usec time;
    size_t size;
};

/* What a simulator that is switched on starts with. */
static const char *const wanted_rows[] = {"Power +ON", "Input +Computer 1", "Lamp +1843 h",
                                          "Errors +(000|none)"};
static const char *const needed_requests[] = {"00vST\r", "00vI\r", "00vLE\r", "00vER\r"};

/* Curses sends only the cells that change, so it takes a terminal to tell what is on screen. */
static void render(struct buffer *screen, struct span output)
{
    int recording = must_open(RECORDING_FILE, O_RDWR | O_CREAT | O_TRUNC);
    int out = must_open(OUTPUT_FILE, O_WRONLY | O_CREAT | O_TRUNC);
    must_write(recording, span_of(RESET));
    must_write(recording, output);
    lseek(recording, 0, SEEK_SET);
    unlink("tmux");
    child_wait(child_start(COMMAND("tmux", "-S", "tmux", "-f", "/dev/null", "new-session", "-d",
                                   "-x80", "-y50", "cat", ";", "split-window", "-l24", "-I", ";",
                                   "capture-pane", "-p", ";", "kill-session"),
                           recording, out));
    close(recording);
    close(out);
    read_all(must_open(OUTPUT_FILE, O_RDONLY), screen);
}

static bool matches(const char *text, const char *pattern)
{
    regex_t expression;
    if (regcomp(&expression, pattern, REG_EXTENDED | REG_NOSUB) != 0)
        give_up("'%s' is no regular expression", pattern);
    bool is_match = regexec(&expression, text, 0, NULL, 0) == 0;
    regfree(&expression);
    return is_match;
}

static usec first_shown_at(struct span output, const struct mark *marks, size_t count)
{
    struct buffer screen = {0};
    for (size_t i = 0; i < count; i++) {
        buffer_clear(&screen);
        render(&screen, span_head(output, marks[i].size));
        size_t row = 0;
        while (row < COUNT_OF(wanted_rows) && matches(buffer_text(&screen), wanted_rows[row]))
            row++;
        if (row == COUNT_OF(wanted_rows)) {
            buffer_free(&screen);
            return marks[i].time;
        }
    }
    give_up("no status within %ld ms:\n%s", usec_to_ms(RECORDING_TIME), buffer_text(&screen));
}

/* The output is looked at afterwards, so that looking delays nothing. */
static usec time_start(struct station *station)
{
    struct arena arena = {0};
    struct mark *marks = NULL;
    size_t count = 0;
    station_start(station, MITSUBISHI);
    for (usec end = station->started_at + RECORDING_TIME; clock_now() < end;) {
        size_t size = station->shown.size;
        stations_step(station, 1, end);
        if (station->shown.size > size)
            *ARENA_PUSH(&arena, marks, count) = (struct mark){clock_now(), station->shown.size};
    }
    usec time = first_shown_at(buffer_span(&station->shown), marks, count) - station->started_at;
    arena_free(&arena);
    return time;
}

static void time_needed_reads(const struct wire *wire, struct series *bare, struct series *limit)
{
    struct pair pairs[COUNT_OF(needed_requests)];
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        const struct pair *pair = wire_find(wire, span_of(needed_requests[i]));
        if (!pair)
            give_up("the console never sent %s", needed_requests[i]);
        pairs[i] = *pair;
    }
    struct server simulator = server_simulate(MITSUBISHI);
    int fd = must_open(simulator.address, O_RDWR);
    series_add(bare, in_ms(bare_loop(wire->model, fd, pairs, COUNT_OF(pairs))));
    series_add(limit, in_ms(bare_limit(wire->model, pairs, COUNT_OF(pairs))));
    close(fd);
    server_stop(&simulator);
}

void figure_start(void)
{
    report_heading("start: from starting the console to power, input, lamp hours and errors",
                   "Mitsubishi, with -m and a warm file cache. From fork until the terminal has\n"
                   "been sent what shows all four. The bare loop makes those four reads.");
    struct series program = {0};
    struct series bare = {0};
    struct series limit = {0};
    for (size_t run = 0; run < RUNS; run++) {
        struct station station;
        station_open(&station, MITSUBISHI);
        series_add(&program, in_ms(time_start(&station)));
        time_needed_reads(&station.wire, &bare, &limit);
        station_close(&station);
    }
    report_row("wire's limit", "%.1f ms", series_median(&limit));
    report_series("bare loop", &bare, "ms");
    report_series("projcon", &program, "ms");
    report_target(&program, TARGET_MS, "ms");
}
