#include "trace/capture.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/escape.h"
#include "base/paths.h"
#include "trace/capture_words.h"

enum {
    COMMENT_COLUMN = 48,
    LONGEST_TEXT = 8192,
};

struct capture {
    int fd;
    char *path;
    struct buffer line;
};

static bool write_line(struct capture *capture, struct error *error)
{
    struct span rest = buffer_span(&capture->line);
    while (rest.size > 0) {
        ssize_t written = write(capture->fd, rest.data, rest.size);
        if (written < 0 && errno != EINTR)
            break;
        rest = span_after(rest, written < 0 ? 0 : (size_t)written);
    }
    bool ok = rest.size == 0 ||
              error_set(error, "cannot write the capture %s: %s", capture->path, strerror(errno));
    buffer_clear(&capture->line);
    return ok;
}

static void add_text(struct buffer *out, const char *before, const char *text)
{
    buffer_add_text(out, before);
    escape_unprintable(out, span_head(span_of(text), LONGEST_TEXT));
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
static bool follow_content(struct capture *capture, struct error *error)
{
    struct stat status;
    if (fstat(capture->fd, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0)
        return true;
    uint8_t start[32];
    uint8_t last = 0;
    int fd = open(capture->path, O_RDONLY | O_CLOEXEC);
    ssize_t size = fd < 0 ? -1 : read(fd, start, sizeof start);
    bool ok = (size >= 0 && pread(fd, &last, 1, status.st_size - 1) >= 0) ||
              error_set(error, "cannot read the capture %s: %s", capture->path, strerror(errno));
    if (fd >= 0)
        close(fd);
    if (ok && !starts_as_capture((struct span){start, (size_t)size}))
        return error_set(error,
                         "%s is not a capture, so nothing was added to it; name another file",
                         capture->path);
    buffer_add_text(&capture->line, last == '\n' ? "\n" : CAPTURE_CUT "\n\n");
    return ok;
}

/* The id alone would not find a user's own model again. */
static void add_model_file(struct buffer *out, const struct model *model)
{
    char *folder = paths_shipped_models();
    char *shipped = xasprintf("%s/%s.ini", folder, model->id);
    char *shipped_path = realpath(shipped, NULL);
    char *path = realpath(model->path, NULL);
    if (!path || !shipped_path || strcmp(path, shipped_path) != 0)
        add_text(out, "\n# model-file: ", path ? path : model->path);
    free(path);
    free(shipped_path);
    free(shipped);
    free(folder);
}

static bool has_one_timeout(const struct model *model)
{
    for (size_t i = 0; i < model->command_count; i++) {
        if (model->commands[i]->timeout != model->timing.timeout)
            return false;
    }
    return true;
}

/* A space at either end would be lost, and one before # would start the comment. */
static void add_bytes(struct buffer *out, struct span bytes)
{
    size_t start = 0;
    for (size_t i = 0; i < bytes.size; i++) {
        uint8_t byte = bytes.data[i];
        if ((byte == ' ' && (i == 0 || i + 1 == bytes.size)) ||
            (byte == '#' && (i == 0 || bytes.data[i - 1] == ' '))) {
            escape_bytes(out, span_after(span_head(bytes, i), start));
            buffer_printf(out, "\\x%02X", byte);
            start = i + 1;
        }
    }
    escape_bytes(out, span_after(bytes, start));
}

static void add_header(struct buffer *out, const struct model *model, const char *link)
{
    buffer_printf(out, CAPTURE_TITLE "\n# format: %d", CAPTURE_FORMAT);
    add_text(out, "\n# model: ", model->id);
    add_model_file(out, model);
    add_text(out, "\n# link: ", link);
    buffer_printf(out, "\n# line: %s\n# end:%s", LINE_TEXT(&model->line),
                  model->framing.end.size > 0 ? " " : "");
    add_bytes(out, model->framing.end);
    if (has_one_timeout(model))
        buffer_printf(out, "\n# timeout-ms: %ld", usec_to_ms(model->timing.timeout));
    buffer_add_byte(out, '\n');
}

struct capture *capture_open(const char *path, const struct model *model, const char *link,
                             struct error *error)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | O_NOCTTY, 0666);
    if (fd < 0) {
        error_set(error, "cannot open the capture %s: %s", path, strerror(errno));
        return NULL;
    }
    struct capture *capture = xcalloc(1, sizeof *capture);
    *capture = (struct capture){.fd = fd, .path = xstrdup(path)};
    if (follow_content(capture, error)) {
        add_header(&capture->line, model, link);
        if (write_line(capture, error))
            return capture;
    }
    capture_close(capture);
    return NULL;
}

static void add_comment(struct buffer *line, const struct record *record)
{
    bool has_round_trip = record->round_trip != NO_ROUND_TRIP;
    if (!*record->meaning && !*record->warning && !has_round_trip)
        return;
    int padding = line->size < COMMENT_COLUMN ? (int)(COMMENT_COLUMN - line->size) : 0;
    buffer_printf(line, "%*s  #", padding, "");
    if (*record->meaning)
        add_text(line, " ", record->meaning);
    if (has_round_trip)
        buffer_printf(line, "%s %ld ms", *record->meaning ? "," : "",
                      usec_to_ms(record->round_trip));
    if (*record->warning)
        add_text(line, " ! ", record->warning);
}

bool capture_write(struct capture *capture, const struct record *record, struct error *error)
{
    const struct capture_mark *mark = capture_mark_of(record);
    struct buffer *line = &capture->line;
    buffer_printf(line, "%s %s", CLOCK_ISO_TEXT(record->time), mark->word);
    if (mark->has_bytes) {
        buffer_add_byte(line, ' ');
        add_bytes(line, record->bytes);
    }
    if (mark->has_bytes || record->kind == RECORD_TIMEOUT) {
        add_comment(line, record);
    } else {
        if (*record->meaning)
            add_text(line, " ", record->meaning);
        if (*record->warning)
            add_text(line, *record->meaning ? ": " : " ", record->warning);
    }
    buffer_add_byte(line, '\n');
    return write_line(capture, error);
}

void capture_close(struct capture *capture)
{
    if (!capture)
        return;
    close(capture->fd);
    free(capture->path);
    buffer_free(&capture->line);
    free(capture);
}
