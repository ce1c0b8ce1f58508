#include "trace/capture.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/escape.h"

struct capture {
    int fd;
    char *path;
    struct buffer line;
};

static bool write_line(struct capture *capture, struct error *error)
{
    for (struct span rest = buffer_span(&capture->line); rest.size > 0;) {
        ssize_t written = write(capture->fd, rest.data, rest.size);
        if (written < 0 && errno != EINTR)
            return error_set(error, "cannot write the capture %s: %s", capture->path,
                             strerror(errno));
        rest = span_after(rest, written < 0 ? 0 : (size_t)written);
    }
    buffer_clear(&capture->line);
    return true;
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
    buffer_printf(&capture->line,
                  "# projcon capture\n# format: %d\n# model: %s\n# link: %s\n# line: %s\n",
                  CAPTURE_FORMAT, model->id, link, LINE_TEXT(&model->line));
    if (write_line(capture, error))
        return capture;
    capture_close(capture);
    return NULL;
}

bool capture_write(struct capture *capture, const struct record *record, struct error *error)
{
    static const char *const marks[] = {">",       "<",           "timeout",   "setup>", "setup<",
                                        "link-up", "link-closed", "link-down", "note",   "notice"};
    buffer_printf(&capture->line, "%s %s ", CLOCK_ISO_TEXT(record->time), marks[record->kind]);
    escape_bytes(&capture->line, record->bytes);
    if (record->bytes.size == 0)
        buffer_add_text(&capture->line, *record->meaning ? record->meaning : record->warning);
    buffer_add_byte(&capture->line, '\n');
    return write_line(capture, error);
}

const char *capture_path(const struct capture *capture)
{
    return capture->path;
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
