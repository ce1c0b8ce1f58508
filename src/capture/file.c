#include "capture/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/text.h"
#include "base/wakeup.h"
#include "capture/format.h"

#define OPEN_TIMEOUT SECOND
#define FLUSH_TIMEOUT (250 * MILLISECOND)
#define SLOW_WRITE (20 * MILLISECOND)
/* At the end, a file is given up once it has taken nothing for this long... */
#define STALL_TIMEOUT (5 * SECOND)
/* ...but one that has been stalled all along gets this much more. */
#define LAST_CHANCE SECOND

/* Whole lines. A pipe takes up to PIPE_BUF bytes in one piece, so its reader gets no half line. */
struct chunk {
    struct chunk *next;
    size_t size;
    uint8_t data[];
};

struct capture_file {
    struct capture_file *older;
    char *path;
    struct buffer header;
    pthread_cond_t has_work;
    struct chunk *first;
    struct chunk *last;
    uint64_t queued; /* bytes since the start */
    uint64_t written;
    size_t dropped; /* records since the start */
    size_t dropped_unmarked;
    usec busy_since; /* of the call that the thread is in, or NEVER */
    bool is_slow;
    bool is_closing;
    bool has_ended; /* the thread has */
    bool has_failed;
    struct error failure;
};

/* Closed files stay here until capture_files_finish() has asked how they ended. */
static struct {
    pthread_mutex_t lock; /* of every file too; never held during I/O */
    pthread_cond_t changed;
    struct capture_file *newest;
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

static void enqueue(struct capture_file *file, struct span lines)
{
    if (!file->first || file->last->size + lines.size > PIPE_BUF) {
        size_t capacity = lines.size > PIPE_BUF ? lines.size : PIPE_BUF;
        struct chunk *chunk = xreallocarray(NULL, sizeof *chunk + capacity, 1);
        *chunk = (struct chunk){0};
        *(file->first ? &file->last->next : &file->first) = chunk;
        file->last = chunk;
    }
    memcpy(file->last->data + file->last->size, lines.data, lines.size);
    file->last->size += lines.size;
    file->queued += lines.size;
}

static struct chunk *dequeue(struct capture_file *file)
{
    struct chunk *chunk = file->first;
    file->first = chunk->next;
    return chunk;
}

/* A header makes a reader forget the open request. Without it, the first reply after the gap would
 * pass for the answer to the last request before it. */
static void mark_gap(struct capture_file *file)
{
    struct buffer mark = {0};
    buffer_printf(&mark, "\n%s%s warning %zu record%s lost before this: the file was too slow\n",
                  buffer_text(&file->header), CLOCK_ISO_TEXT(clock_to_wall(clock_now())),
                  file->dropped_unmarked, file->dropped_unmarked == 1 ? " was" : "s were");
    enqueue(file, buffer_span(&mark));
    buffer_free(&mark);
    file->dropped_unmarked = 0;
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
static bool follow_content(int output, const char *path, struct error *error)
{
    struct stat status;
    if (fstat(output, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0)
        return true;
    uint8_t start[32];
    uint8_t last = 0;
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t size = fd < 0 ? -1 : read(fd, start, sizeof start);
    bool ok = (size >= 0 && pread(fd, &last, 1, status.st_size - 1) >= 0) ||
              error_set(error, "cannot read the capture %s: %s", path, strerror(errno));
    if (fd >= 0)
        close(fd);
    if (ok && !starts_as_capture((struct span){start, (size_t)size}))
        return error_set(
            error, "%s is not a capture, so nothing was added to it; name another file", path);
    return ok && write_all(output, span_of(last == '\n' ? "\n" : CAPTURE_CUT "\n\n"), path, error);
}

static bool must_wait_for_older(const struct capture_file *file)
{
    for (const struct capture_file *older = file->older; older; older = older->older) {
        if (!older->has_ended && older->is_closing && strcmp(older->path, file->path) == 0)
            return true;
    }
    return false;
}

static bool write_queue(struct capture_file *file, int fd, struct error *error)
{
    bool ok = true;
    pthread_mutex_lock(&files.lock);
    while (ok && (file->first || !file->is_closing)) {
        if (!file->first) {
            file->busy_since = NEVER;
            pthread_cond_wait(&file->has_work, &files.lock);
            continue;
        }
        struct chunk *chunk = dequeue(file);
        file->busy_since = clock_now();
        pthread_mutex_unlock(&files.lock);
        ok = write_all(fd, (struct span){chunk->data, chunk->size}, file->path, error);
        pthread_mutex_lock(&files.lock);
        file->is_slow = clock_now() > file->busy_since + SLOW_WRITE;
        file->written += ok ? chunk->size : 0;
        free(chunk);
        /* Only at half full, so that a file that stays too slow has few gaps. */
        if (file->dropped_unmarked > 0 && file->queued - file->written < CAPTURE_MAX_QUEUED / 2)
            mark_gap(file);
        pthread_cond_broadcast(&files.changed);
    }
    file->busy_since = clock_now();
    pthread_mutex_unlock(&files.lock);
    return ok;
}

static void *run(void *context)
{
    struct capture_file *file = context;
    struct error error = {""};
    pthread_mutex_lock(&files.lock);
    /* Detection and then a session append to the same file, and their lines must not mix. */
    while (must_wait_for_older(file))
        pthread_cond_wait(&files.changed, &files.lock);
    file->busy_since = clock_now();
    pthread_mutex_unlock(&files.lock);

    int fd = open(file->path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | O_NOCTTY, 0666);
    bool ok =
        fd >= 0 ? follow_content(fd, file->path, &error) && write_queue(file, fd, &error)
                : error_set(&error, "cannot open the capture %s: %s", file->path, strerror(errno));
    /* A network file system may report a full disk only now. */
    if (fd >= 0 && close(fd) != 0 && ok)
        ok = error_set(&error, "cannot write the capture %s: %s", file->path, strerror(errno));

    pthread_mutex_lock(&files.lock);
    while (file->first)
        free(dequeue(file));
    file->has_failed = !ok;
    file->failure = error;
    file->has_ended = true;
    pthread_cond_broadcast(&files.changed);
    pthread_mutex_unlock(&files.lock);
    return NULL;
}

static void await_written(struct capture_file *file, usec timeout)
{
    usec deadline = clock_now() + timeout;
    for (uint64_t goal = file->queued; file->written < goal && !file->has_ended;) {
        if (!await_change(deadline)) {
            file->is_slow = true;
            return;
        }
    }
}

static void remove_file(struct capture_file *file)
{
    struct capture_file **place = &files.newest;
    while (*place != file)
        place = &(*place)->older;
    *place = file->older;
    pthread_cond_destroy(&file->has_work);
    buffer_free(&file->header);
    free(file->path);
    free(file);
}

struct capture_file *capture_file_open(const char *path, struct span header, struct error *error)
{

    struct capture_file *file = xcalloc(1, sizeof *file);
    file->path = xstrdup(path);
    file->busy_since = clock_now();
    buffer_add(&file->header, header);
    pthread_cond_init(&file->has_work, NULL);
    enqueue(file, header);

    pthread_mutex_lock(&files.lock);
    file->older = files.newest;
    files.newest = file;
    pthread_detach(thread_start(run, file));
    await_written(file, must_wait_for_older(file) ? 0 : OPEN_TIMEOUT);
    if (file->has_failed) {
        *error = file->failure;
        remove_file(file);
        file = NULL;
    }
    pthread_mutex_unlock(&files.lock);
    return file;
}

void capture_file_append(struct capture_file *file, struct span lines)
{
    pthread_mutex_lock(&files.lock);
    if (file->has_ended || file->dropped_unmarked > 0 ||
        file->queued - file->written > CAPTURE_MAX_QUEUED) {
        file->dropped++;
        file->dropped_unmarked++;
    } else {
        enqueue(file, lines);
    }
    pthread_mutex_unlock(&files.lock);
    pthread_cond_signal(&file->has_work);
}

void capture_file_flush(struct capture_file *file)
{
    pthread_mutex_lock(&files.lock);
    if (!file->is_slow)
        await_written(file, FLUSH_TIMEOUT);
    pthread_mutex_unlock(&files.lock);
}

bool capture_file_has_failed(struct capture_file *file, struct error *error)
{
    pthread_mutex_lock(&files.lock);
    bool has_failed = file->has_failed;
    if (has_failed)
        *error = file->failure;
    pthread_mutex_unlock(&files.lock);
    return has_failed;
}

bool capture_file_is_dropping(struct capture_file *file, struct error *error)
{
    pthread_mutex_lock(&files.lock);
    bool is_dropping = file->dropped_unmarked > 0 && !file->has_ended;
    pthread_mutex_unlock(&files.lock);
    if (is_dropping)
        error_set(error, "the capture %s is too slow, and loses records until it catches up",
                  file->path);
    return is_dropping;
}

static bool is_whole(const struct capture_file *file, struct error *error)
{
    if (file->has_failed)
        return error_set(error, "%s", file->failure.message);
    if (!file->has_ended)
        return error_set(error, "the capture %s is not complete: the file %s", file->path,
                         file->written == 0 ? "has taken nothing" : "has not taken the end");
    return file->dropped == 0 ||
           error_set(error, "the capture %s lacks %zu record%s: the file was too slow", file->path,
                     file->dropped, text_plural(file->dropped));
}

bool capture_file_close(struct capture_file *file, struct error *error)
{
    pthread_mutex_lock(&files.lock);
    file->is_closing = true;
    pthread_cond_signal(&file->has_work);
    usec deadline = clock_now() + FLUSH_TIMEOUT;
    while (!file->has_ended && await_change(deadline))
        continue;
    bool ok = is_whole(file, error);
    if (ok)
        remove_file(file);
    pthread_mutex_unlock(&files.lock);
    return ok;
}

/* When the last call began of all the threads that are still writing. NEVER if there is none. */
static usec latest_activity(void)
{
    usec latest = NEVER;
    for (const struct capture_file *file = files.newest; file; file = file->older) {
        usec since = usec_min(file->busy_since, clock_now());
        if (!file->has_ended && file->is_closing)
            latest = latest == NEVER ? since : usec_max(latest, since);
    }
    return latest;
}

bool capture_files_finish(struct error *error)
{
    usec earliest = clock_now() + LAST_CHANCE;
    pthread_mutex_lock(&files.lock);
    usec latest = latest_activity();
    while (latest != NEVER && await_change(usec_max(earliest, latest + STALL_TIMEOUT)))
        latest = latest_activity();
    bool ok = true;
    for (struct capture_file *file = files.newest, *older = NULL; file; file = older) {
        older = file->older;
        ok &= is_whole(file, error);
        if (file->has_ended)
            remove_file(file);
    }
    pthread_mutex_unlock(&files.lock);
    return ok;
}
