#include "capture/writer.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "base/wakeup.h"
#include "capture/format.h"

#define OPEN_TIMEOUT SECOND
#define FLUSH_TIMEOUT (250 * MILLISECOND)
#define SLOW_WRITE (20 * MILLISECOND)
/* At exit, a file is given up when one write has been blocked for this long. */
#define STALL_TIMEOUT (5 * SECOND)
/* The least that exit waits for such a file, however long it has been blocked. */
#define MIN_EXIT_WAIT SECOND

/* Whole lines. A pipe takes up to PIPE_BUF bytes in one piece, so its reader gets no half line. */
struct chunk {
    struct chunk *next;
    size_t size;
    uint8_t data[];
};

struct capture {
    struct capture *older;
    char *path;
    struct buffer header;
    struct buffer line; /* reused by capture_append() */
    struct chunk *first;
    struct chunk *last;
    uint64_t queued; /* bytes since the start */
    uint64_t written;
    size_t dropped;          /* records since the start */
    size_t dropped_unmarked; /* those that no warning in the file counts yet */
    usec busy_since;         /* when the thread entered open(), write() or close(), or NEVER */
    bool is_slow;
    bool is_closing;
    bool has_ended;       /* the thread is gone */
    struct error failure; /* empty unless it has failed */
};

/* An incomplete capture stays listed after it is closed, for capture_finish_all() to report. */
static struct {
    pthread_mutex_t lock; /* also guards every capture; never held during I/O */
    pthread_cond_t changed;
    struct capture *newest;
} files = {.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};

/* False once `deadline` has passed. */
static bool await_change(usec deadline)
{
    /* In wall time, since macOS cannot wait on another clock. */
    usec wall = clock_to_wall(deadline);
    struct timespec time = {(time_t)(wall / SECOND), (long)(wall % SECOND) * 1000};
    if (clock_now() >= deadline)
        return false;
    pthread_cond_timedwait(&files.changed, &files.lock, &time);
    return true;
}

static void enqueue(struct capture *capture, struct span lines)
{
    if (!capture->first || capture->last->size + lines.size > PIPE_BUF) {
        size_t capacity = lines.size > PIPE_BUF ? lines.size : PIPE_BUF;
        struct chunk *chunk = xreallocarray(NULL, sizeof *chunk + capacity, 1);
        *chunk = (struct chunk){0};
        *(capture->first ? &capture->last->next : &capture->first) = chunk;
        capture->last = chunk;
    }
    memcpy(capture->last->data + capture->last->size, lines.data, lines.size);
    capture->last->size += lines.size;
    capture->queued += lines.size;
}

static struct chunk *dequeue(struct capture *capture)
{
    struct chunk *chunk = capture->first;
    capture->first = chunk->next;
    return chunk;
}

/* Writes a warning where records were dropped. The header is repeated before it, or a reader would
 * pair the first reply after the gap with the last request before it. */
static void mark_gap(struct capture *capture)
{
    LOCAL_BUFFER(mark);
    buffer_printf(&mark, "\n%s%s warning %zu record%s lost before this: the file was too slow\n",
                  buffer_text(&capture->header), CLOCK_ISO_TEXT(clock_to_wall(clock_now())),
                  capture->dropped_unmarked, capture->dropped_unmarked == 1 ? " was" : "s were");
    enqueue(capture, buffer_span(&mark));
    capture->dropped_unmarked = 0;
}

static bool write_all(int fd, struct span bytes, const char *path, struct error *error)
{
    while (bytes.size > 0) {
        ssize_t written = write(fd, bytes.data, bytes.size);
        if (written < 0 && errno != EINTR)
            return error_set(error, "cannot write the capture %s: %s", path, strerror(errno));
        bytes = span_after(bytes, written < 0 ? 0 : (size_t)written);
    }
    return true;
}

/* A full disk may have cut even the title short. */
static bool starts_as_capture(struct span start)
{
    struct span title = span_of(CAPTURE_TITLE);
    if (span_starts(start, span_of(CAPTURE_BOM), false))
        start = span_after(start, strlen(CAPTURE_BOM));
    size_t cut = span_find(start, span_of(CAPTURE_CUT), false);
    return span_starts(title, span_head(span_head(start, cut), title.size), false);
}

/* Checks what the file holds already, and ends a last line that was cut short. */
static bool prepare_append(int output, const char *path, struct error *error)
{
    struct stat status;
    if (fstat(output, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0)
        return true;
    uint8_t start[32];
    uint8_t last = 0;
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t size = fd < 0 ? -1 : read(fd, start, sizeof start);
    bool was_read = size >= 0 && pread(fd, &last, 1, status.st_size - 1) >= 0;
    int cause = errno;
    if (fd >= 0)
        close(fd);
    if (!was_read)
        return error_set(error, "cannot read the capture %s: %s", path, strerror(cause));
    if (!starts_as_capture((struct span){start, (size_t)size}))
        return error_set(
            error, "%s is not a capture, so nothing was added to it; name another file", path);
    return write_all(output, span_of(last == '\n' ? "\n" : CAPTURE_CUT "\n\n"), path, error);
}

static bool must_wait_for_older(const struct capture *capture)
{
    for (const struct capture *older = capture->older; older; older = older->older) {
        if (!older->has_ended && older->is_closing && strcmp(older->path, capture->path) == 0)
            return true;
    }
    return false;
}

static bool write_queue(struct capture *capture, int fd, struct error *error)
{
    bool ok = true;
    pthread_mutex_lock(&files.lock);
    while (ok && (capture->first || !capture->is_closing)) {
        if (!capture->first) {
            capture->busy_since = NEVER;
            pthread_cond_wait(&files.changed, &files.lock);
            continue;
        }
        struct chunk *chunk = dequeue(capture);
        capture->busy_since = clock_now();
        pthread_mutex_unlock(&files.lock);
        ok = write_all(fd, (struct span){chunk->data, chunk->size}, capture->path, error);
        pthread_mutex_lock(&files.lock);
        capture->is_slow = clock_now() > capture->busy_since + SLOW_WRITE;
        capture->written += ok ? chunk->size : 0;
        free(chunk);
        /* Only at half full, so that a file that stays too slow has few gaps. */
        if (capture->dropped_unmarked > 0 &&
            capture->queued - capture->written < CAPTURE_MAX_QUEUED / 2)
            mark_gap(capture);
        pthread_cond_broadcast(&files.changed);
    }
    capture->busy_since = clock_now();
    pthread_mutex_unlock(&files.lock);
    return ok;
}

static void *run_thread(void *context)
{
    struct capture *capture = context;
    struct error error = {0};
    pthread_mutex_lock(&files.lock);
    /* Detection and then a session append to the same file, and their lines must not mix. */
    while (must_wait_for_older(capture))
        pthread_cond_wait(&files.changed, &files.lock);
    capture->busy_since = clock_now();
    pthread_mutex_unlock(&files.lock);

    int fd = open(capture->path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | O_NOCTTY, 0666);
    bool ok =
        fd >= 0
            ? prepare_append(fd, capture->path, &error) && write_queue(capture, fd, &error)
            : error_set(&error, "cannot open the capture %s: %s", capture->path, strerror(errno));
    /* A network file system may report a full disk only now. */
    if (fd >= 0 && close(fd) != 0 && ok)
        error_set(&error, "cannot write the capture %s: %s", capture->path, strerror(errno));

    pthread_mutex_lock(&files.lock);
    while (capture->first)
        free(dequeue(capture));
    capture->failure = error;
    capture->has_ended = true;
    pthread_cond_broadcast(&files.changed);
    pthread_mutex_unlock(&files.lock);
    return NULL;
}

static void await_written(struct capture *capture, usec timeout)
{
    usec deadline = clock_now() + timeout;
    for (uint64_t goal = capture->queued; capture->written < goal && !capture->has_ended;) {
        if (!await_change(deadline)) {
            capture->is_slow = true;
            return;
        }
    }
}

static void unlist_and_free(struct capture *capture)
{
    struct capture **place = &files.newest;
    while (*place != capture)
        place = &(*place)->older;
    *place = capture->older;
    buffer_free(&capture->header);
    buffer_free(&capture->line);
    free(capture->path);
    free(capture);
}

struct capture *capture_open(const char *path, const struct model *model, const char *link,
                             struct error *error)
{
    struct capture *capture = xcalloc(1, sizeof *capture);
    capture->path = xstrdup(path);
    capture->busy_since = clock_now();
    capture_format_header(&capture->header, model, link);
    enqueue(capture, buffer_span(&capture->header));

    pthread_mutex_lock(&files.lock);
    capture->older = files.newest;
    files.newest = capture;
    pthread_detach(thread_start(run_thread, capture));
    await_written(capture, must_wait_for_older(capture) ? 0 : OPEN_TIMEOUT);
    if (*capture->failure.message) {
        *error = capture->failure;
        unlist_and_free(capture);
        capture = NULL;
    }
    pthread_mutex_unlock(&files.lock);
    return capture;
}

void capture_append(struct capture *capture, const struct record *record)
{
    capture_format_record(&capture->line, record);
    pthread_mutex_lock(&files.lock);
    if (capture->has_ended || capture->dropped_unmarked > 0 ||
        capture->queued - capture->written > CAPTURE_MAX_QUEUED) {
        capture->dropped++;
        capture->dropped_unmarked++;
    } else {
        enqueue(capture, buffer_span(&capture->line));
    }
    pthread_mutex_unlock(&files.lock);
    pthread_cond_broadcast(&files.changed);
}

void capture_start_part(struct capture *capture, const char *header)
{
    pthread_mutex_lock(&files.lock);
    bool is_new = strcmp(buffer_text(&capture->header), header) != 0;
    buffer_clear(&capture->header);
    buffer_add_text(&capture->header, header);
    /* After a gap, mark_gap() writes it. */
    if (is_new && !capture->has_ended && capture->dropped_unmarked == 0) {
        enqueue(capture, span_of("\n"));
        enqueue(capture, buffer_span(&capture->header));
    }
    pthread_mutex_unlock(&files.lock);
    pthread_cond_broadcast(&files.changed);
}

void capture_flush(struct capture *capture)
{
    pthread_mutex_lock(&files.lock);
    if (!capture->is_slow)
        await_written(capture, FLUSH_TIMEOUT);
    pthread_mutex_unlock(&files.lock);
}

enum capture_health capture_check(struct capture *capture, struct error *error)
{
    enum capture_health health = CAPTURE_WRITING;
    pthread_mutex_lock(&files.lock);
    if (*capture->failure.message) {
        health = CAPTURE_FAILED;
        *error = capture->failure;
    } else if (capture->dropped_unmarked > 0) {
        health = CAPTURE_DROPPING;
        error_set(error, "the capture %s is too slow, and loses records until it catches up",
                  capture->path);
    }
    pthread_mutex_unlock(&files.lock);
    return health;
}

static bool is_complete(const struct capture *capture, struct error *error)
{
    if (*capture->failure.message)
        return error_set(error, "%s", capture->failure.message);
    if (!capture->has_ended)
        return error_set(error, "the capture %s is not complete: the file %s", capture->path,
                         capture->written == 0 ? "has taken nothing" : "has not taken the end");
    return capture->dropped == 0 ||
           error_set(error, "the capture %s lacks %zu record%s: the file was too slow",
                     capture->path, capture->dropped, text_plural(capture->dropped));
}

bool capture_close(struct capture *capture, struct error *error)
{
    if (!capture)
        return true;
    pthread_mutex_lock(&files.lock);
    capture->is_closing = true;
    pthread_cond_broadcast(&files.changed);
    usec deadline = clock_now() + FLUSH_TIMEOUT;
    while (!capture->has_ended && await_change(deadline))
        continue;
    bool ok = is_complete(capture, error ? error : &(struct error){0});
    if (ok)
        unlist_and_free(capture);
    pthread_mutex_unlock(&files.lock);
    return ok;
}

/* The latest `busy_since` of the closed captures that are still writing, or LONG_AGO. */
static usec latest_activity(void)
{
    usec latest = LONG_AGO;
    for (const struct capture *capture = files.newest; capture; capture = capture->older) {
        if (!capture->has_ended && capture->is_closing)
            latest = usec_max(latest, usec_min(capture->busy_since, clock_now()));
    }
    return latest;
}

bool capture_finish_all(struct error *error)
{
    usec earliest = clock_now() + MIN_EXIT_WAIT;
    pthread_mutex_lock(&files.lock);
    usec latest = latest_activity();
    while (latest != LONG_AGO && await_change(usec_max(earliest, latest + STALL_TIMEOUT)))
        latest = latest_activity();
    bool ok = true;
    for (struct capture *capture = files.newest, *older = NULL; capture; capture = older) {
        older = capture->older;
        ok &= is_complete(capture, error);
        if (capture->has_ended)
            unlist_and_free(capture);
    }
    pthread_mutex_unlock(&files.lock);
    return ok;
}
