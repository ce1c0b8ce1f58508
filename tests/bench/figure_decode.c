/* The time and the memory that `decode` takes over a large capture. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/arena.h"
#include "bench/child.h"
#include "bench/figures.h"
#include "bench/report.h"

#define TARGET_SECONDS 3.0
#define SAMPLE_FILE "sample.cap"
#define CAPTURE_FILE "large.cap"
#define FIRST_FRAME_AT (1800000000 * SECOND)
#define FRAME_INTERVAL (9 * MILLISECOND)

enum {
    RUNS = 5,
    WRITE_SIZE = 64 * 1024,
};

/* A capture that the program wrote, taken apart. */
struct sample {
    struct arena arena;
    struct buffer header;
    const char **frames; /* each line, from just after its time */
    size_t frame_count;
};

struct runs {
    struct series seconds;
    struct series bare_seconds;
    long peak_kib;
};

static void take_sample(struct sample *sample)
{
    struct server simulator = server_simulate(MITSUBISHI);
    unlink(SAMPLE_FILE);
    child_wait(child_start_aside(COMMAND(PROJCON, "-m", MITSUBISHI, "-p", simulator.address, "-y",
                                         "--capture", SAMPLE_FILE, "snapshot", "sample.ini")));
    server_stop(&simulator);
    struct buffer text = {0};
    read_all(must_open(SAMPLE_FILE, O_RDONLY), &text);
    char *rest = arena_adopt(&sample->arena, buffer_release(&text));
    for (const char *line = NULL; (line = strsep(&rest, "\n"));) {
        const char *after_time = line + strcspn(line, " ");
        if (*line == '#')
            buffer_printf(&sample->header, "%s\n", line);
        else if (strncmp(after_time, " > ", 3) == 0 || strncmp(after_time, " < ", 3) == 0)
            *ARENA_PUSH(&sample->arena, sample->frames, sample->frame_count) = after_time;
    }
    if (sample->frame_count == 0)
        give_up("the sample capture holds no frame");
}

static void write_capture(const struct sample *sample, size_t frame_count)
{
    int fd = must_open(CAPTURE_FILE, O_WRONLY | O_CREAT | O_TRUNC);
    struct buffer text = {0};
    buffer_add(&text, buffer_span(&sample->header));
    for (size_t i = 0; i < frame_count; i++) {
        buffer_printf(&text, "%s%s\n", CLOCK_ISO_TEXT(FIRST_FRAME_AT + (usec)i * FRAME_INTERVAL),
                      sample->frames[i % sample->frame_count]);
        if (text.size >= WRITE_SIZE || i + 1 == frame_count) {
            must_write(fd, buffer_span(&text));
            buffer_clear(&text);
        }
    }
    buffer_free(&text);
    close(fd);
}

static void check_output(size_t frame_count)
{
    int fd = must_open(OUTPUT_FILE, O_RDONLY);
    struct buffer text = {0};
    size_t line_count = 0;
    for (; read_more(fd, &text); buffer_clear(&text)) {
        for (size_t i = 0; i < text.size; i++)
            line_count += text.data[i] == '\n';
    }
    buffer_free(&text);
    close(fd);
    if (line_count < frame_count)
        give_up("decode printed %zu lines for %zu frames", line_count, frame_count);
}

/* Returns the command's peak memory. */
static long time_command(struct series *seconds, const char *const *command)
{
    unlink(OUTPUT_FILE);
    usec start = clock_now();
    long peak_kib = child_wait(child_start_aside(command));
    series_add(seconds, (double)(clock_now() - start) / SECOND);
    return peak_kib;
}

static void measure(struct runs *runs, const struct sample *sample, size_t frame_count)
{
    write_capture(sample, frame_count);
    for (size_t run = 0; run < RUNS; run++) {
        time_command(&runs->bare_seconds, COMMAND("cat", "-n", CAPTURE_FILE));
        long peak_kib = time_command(&runs->seconds, COMMAND(PROJCON, "decode", CAPTURE_FILE));
        runs->peak_kib = peak_kib > runs->peak_kib ? peak_kib : runs->peak_kib;
    }
    check_output(frame_count);
}

void figure_decode(void)
{
    report_heading("decode: a capture of a million frames",
                   "A Mitsubishi snapshot's frames, repeated. The whole process, from a cached\n"
                   "file to text in another. The peak resident size is the kernel's ru_maxrss,\n"
                   "the highest of the runs.");
    struct sample sample = {0};
    struct runs few = {0};
    struct runs many = {0};
    take_sample(&sample);
    measure(&few, &sample, FEW_FRAMES);
    measure(&many, &sample, MANY_FRAMES);
    buffer_free(&sample.header);
    arena_free(&sample.arena);
    report_series("bare copy, cat -n", &many.bare_seconds, "s");
    report_series("projcon", &many.seconds, "s");
    report_target(&many.seconds, TARGET_SECONDS, "s");
    report_memory(few.peak_kib, many.peak_kib);
}
