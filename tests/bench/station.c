#include "bench/station.h"

#include <poll.h>

enum source {
    SOURCE_REPLY,
    SOURCE_REQUEST,
    SOURCE_SCREEN,
    SOURCE_COUNT,
};

void station_open(struct station *station, const char *model)
{
    *station = (struct station){.terminal = terminal_open()};
    wire_open(&station->wire, model);
}

void station_start(struct station *station, const char *model)
{
    station->started_at = clock_now();
    station->pid = child_start(COMMAND(PROJCON, "-m", model, station->wire.port.path),
                               station->terminal.slave, station->terminal.slave);
}

void station_close(struct station *station)
{
    if (station->pid > 0)
        child_stop(station->pid);
    wire_close(&station->wire);
    terminal_close(&station->terminal);
    buffer_free(&station->shown);
}

void station_press(const struct station *station, const char *key)
{
    must_write(station->terminal.master, span_of(key));
}

bool stations_step(struct station *stations, size_t count, usec deadline)
{
    struct pollfd sources[MAX_STATIONS * SOURCE_COUNT];
    for (size_t i = 0; i < count; i++) {
        struct pollfd *own = &sources[i * SOURCE_COUNT];
        own[SOURCE_REPLY] = (struct pollfd){stations[i].wire.simulator_fd, POLLIN, 0};
        own[SOURCE_REQUEST] = (struct pollfd){stations[i].wire.port.master, POLLIN, 0};
        own[SOURCE_SCREEN] = (struct pollfd){stations[i].terminal.master, POLLIN, 0};
    }
    if (poll(sources, count * SOURCE_COUNT, clock_poll_timeout(deadline)) <= 0)
        return false;
    for (size_t i = 0; i < count; i++) {
        const struct pollfd *own = &sources[i * SOURCE_COUNT];
        if (own[SOURCE_REPLY].revents)
            wire_carry_reply(&stations[i].wire);
        if (own[SOURCE_REQUEST].revents)
            wire_carry_request(&stations[i].wire);
        if (own[SOURCE_SCREEN].revents)
            read_more(stations[i].terminal.master, &stations[i].shown);
    }
    return true;
}

void station_step(struct station *station)
{
    if (!stations_step(station, 1, clock_now() + PATIENCE))
        give_up("the program did nothing for %ld s", usec_to_seconds(PATIENCE));
}

void stations_run(struct station *stations, size_t count, usec duration)
{
    for (usec end = clock_now() + duration; clock_now() < end;)
        stations_step(stations, count, end);
}
