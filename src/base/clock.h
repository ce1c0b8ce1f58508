/* Moments and durations, in microseconds. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <time.h>

typedef int64_t usec;

#define MILLISECOND ((usec)1000)
#define SECOND ((usec)1000000)
/* A deadline that does not come. Far enough from the type's limit to add a duration to. */
#define NEVER (INT64_MAX / 2)
/* The "last time" of something that has never happened. */
#define LONG_AGO (-NEVER)

/* Monotonic. */
usec clock_now(void);
/* The time since 1970 that a moment of clock_now() stands for. */
usec clock_to_wall(usec moment);
/* A time-out for poll() that does not end before `deadline`. */
int clock_poll_timeout(usec deadline);
/* Wall time in the user's time zone. */
struct tm clock_local(usec wall);
/* Wall time as "2026-01-31T14:02:11.482113Z". Returns `out`. */
const char *clock_iso_text(usec wall, char *out, size_t capacity);
#define CLOCK_ISO_TEXT(wall) clock_iso_text(wall, (char[40]){0}, 40)

usec usec_min(usec a, usec b);
usec usec_max(usec a, usec b);
/* Rounded to the nearest. */
long usec_to_ms(usec duration);
/* Rounded up, as a countdown shows it. */
long usec_to_seconds(usec duration);
