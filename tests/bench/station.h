/* The program on a pseudo-terminal of 80x24, with a wire for its port. */
#pragma once

#include "bench/wire.h"

/* As xterm sends them. */
#define KEY_KEYPAD "\x1BOQ"
#define KEY_SETTINGS "\x1BOR"
#define KEY_SHOW_POLLS "\x1B[15~"

enum {
    MAX_STATIONS = 4
};

struct station {
    struct wire wire;
    struct terminal terminal;
    pid_t pid;
    usec started_at;
    struct buffer shown; /* what it has written to the terminal; the user may clear it */
};

/* Opens the wire, to a simulator of that model. */
void station_open(struct station *station, const char *model);
/* Starts the console with `-m model`. */
void station_start(struct station *station, const char *model);
void station_close(struct station *station);

void station_press(const struct station *station, const char *key);
/* Carries the first bytes that come to any of them. False if `deadline` came first. */
bool stations_step(struct station *stations, size_t count, usec deadline);
/* The same, for bytes that must come. */
void station_step(struct station *station);
void stations_run(struct station *stations, size_t count, usec duration);
