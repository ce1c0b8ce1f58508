#include "bench/report.h"

#include <stdio.h>

#include "bench/harness.h"

enum {
    MAX_BYTES = 10 * 1000 * 1000,
    /* The kernel's count is no steadier than this. A leak of one byte a frame is 879 KiB. */
    MAX_GROWTH_KIB = 256,
};

static size_t verdict_count;
static size_t miss_count;

void series_add(struct series *series, double sample)
{
    if (series->count == MAX_SAMPLES)
        give_up("too many samples");
    size_t place = series->count++;
    for (; place > 0 && series->samples[place - 1] > sample; place--)
        series->samples[place] = series->samples[place - 1];
    series->samples[place] = sample;
}

double series_median(const struct series *series)
{
    return series->samples[series->count / 2];
}

static double series_worst(const struct series *series)
{
    return series->samples[series->count - 1];
}

double in_ms(usec duration)
{
    return (double)duration / MILLISECOND;
}

void report_heading(const char *title, const char *counted)
{
    printf("\n%s\n%s\n", title, counted);
}

static VPRINTF_LIKE(2) void print_row(const char *label, const char *format, va_list arguments)
{
    printf("  %-22s", label);
    vprintf(format, arguments);
    putchar('\n');
}

void report_row(const char *label, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_row(label, format, arguments);
    va_end(arguments);
}

void report_series(const char *label, const struct series *series, const char *unit)
{
    report_row(label, "%.4g %s, worst of %zu: %.4g", series_median(series), unit, series->count,
               series_worst(series));
}

void report_verdict(bool holds, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_row(holds ? "=> holds" : "=> MISSES", format, arguments);
    va_end(arguments);
    verdict_count++;
    miss_count += !holds;
}

void report_target(const struct series *series, double target, const char *unit)
{
    size_t over = 0;
    for (size_t i = 0; i < series->count; i++)
        over += series->samples[i] > target;
    report_verdict(series_median(series) <= target, "target %g %s; %zu of %zu runs over it", target,
                   unit, over, series->count);
}

bool report_total(void)
{
    printf("\n%zu of %zu targets hold.\n", verdict_count - miss_count, verdict_count);
    return miss_count == 0;
}

void report_memory(long few_kib, long many_kib)
{
    report_row("100,000 frames", "%ld KiB at the peak", few_kib);
    report_row("1,000,000 frames", "%ld KiB at the peak", many_kib);
    report_verdict(many_kib * 1024 < MAX_BYTES && many_kib - few_kib <= MAX_GROWTH_KIB,
                   "target under 10 MB, and the same within %d KiB", MAX_GROWTH_KIB);
}
