/* Prints figures and verdicts, all in one shape. */
#pragma once

#include <stdbool.h>

#include "base/alloc.h"
#include "base/clock.h"

enum {
    FEW_FRAMES = 100000,
    MANY_FRAMES = 1000000,
    MAX_SAMPLES = 400,
};

/* One value a run; lower is better. Start with {0}. */
struct series {
    double samples[MAX_SAMPLES]; /* ascending */
    size_t count;
};

void series_add(struct series *series, double sample);
/* The upper one, of an even number. */
double series_median(const struct series *series);

double in_ms(usec duration);

/* `counted` says exactly what was measured, in lines of its own. */
void report_heading(const char *title, const char *counted);
void report_row(const char *label, const char *format, ...) PRINTF_LIKE(2);
void report_series(const char *label, const struct series *series, const char *unit);
void report_verdict(bool holds, const char *format, ...) PRINTF_LIKE(2);
/* The verdict on a median. */
void report_target(const struct series *series, double target, const char *unit);
/* The peaks after FEW_FRAMES and MANY_FRAMES, and the verdict on them. */
void report_memory(long few_kib, long many_kib);
/* Whether every verdict so far holds. */
bool report_total(void);
