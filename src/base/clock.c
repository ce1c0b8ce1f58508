#include "base/clock.h"

#include <limits.h>
#include <stdio.h>

static usec read_clock(clockid_t clock)
{
    struct timespec time = {0};
    clock_gettime(clock, &time);
    return (usec)time.tv_sec * SECOND + time.tv_nsec / 1000;
}

usec clock_now(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

usec clock_to_wall(usec moment)
{
    return moment + (read_clock(CLOCK_REALTIME) - clock_now());
}

int clock_poll_timeout(usec deadline)
{
    if (deadline >= NEVER)
        return -1;
    usec wait = usec_max(deadline - clock_now(), 0);
    return (int)usec_min((wait + MILLISECOND - 1) / MILLISECOND, INT_MAX);
}

struct tm clock_local(usec wall)
{
    time_t seconds = (time_t)(wall / SECOND);
    struct tm local = {0};
    localtime_r(&seconds, &local);
    return local;
}

const char *clock_iso_text(usec wall, char *out, size_t capacity)
{
    time_t seconds = (time_t)(wall / SECOND);
    struct tm utc = {0};
    gmtime_r(&seconds, &utc);
    size_t length = strftime(out, capacity, "%Y-%m-%dT%H:%M:%S", &utc);
    snprintf(out + length, capacity - length, ".%06dZ", (int)(wall % SECOND));
    return out;
}

usec usec_min(usec a, usec b)
{
    return a < b ? a : b;
}

usec usec_max(usec a, usec b)
{
    return a > b ? a : b;
}

long usec_to_ms(usec duration)
{
    return (long)((duration + MILLISECOND / 2) / MILLISECOND);
}

long usec_to_seconds(usec duration)
{
    return (long)((duration + SECOND - 1) / SECOND);
}
