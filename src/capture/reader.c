#include "capture/reader.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "capture/format.h"

struct capture_reader *capture_reader_open(const char *path, capture_wait_for_input *wait_for_input,
                                           void *context, struct error *error)
{
    bool is_stdin = strcmp(path, "-") == 0;
    /* Opening a FIFO would wait for a writer, and `wait_for_input` could not cancel that. */
    int flags = O_RDONLY | O_CLOEXEC | O_NOCTTY | (wait_for_input ? O_NONBLOCK : 0);
    int fd = is_stdin ? dup(STDIN_FILENO) : open(path, flags);
    if (fd < 0) {
        error_set(error, "cannot open %s: %s", path, strerror(errno));
        return NULL;
    }
    struct capture_reader *reader = xcalloc(1, sizeof *reader);
    reader->fd = fd;
    reader->name = is_stdin ? "standard input" : path;
    reader->wait_for_input = wait_for_input;
    reader->context = context;
    return reader;
}

void capture_reader_close(struct capture_reader *reader)
{
    close(reader->fd);
    buffer_free(&reader->line.bytes);
    buffer_free(&reader->line.text);
    free(reader);
}

static void refill(struct capture_reader *reader)
{
    reader->end -= reader->start;
    memmove(reader->data, reader->data + reader->start, reader->end);
    reader->start = 0;
    if (reader->wait_for_input && !reader->wait_for_input(reader->context, reader->fd)) {
        reader->has_ended = reader->is_cancelled = true;
    } else {
        ssize_t size = read(reader->fd, reader->data + reader->end, CAPTURE_MAX_LINE - reader->end);
        reader->failure =
            size < 0 && errno != EINTR && !(errno == EAGAIN && reader->wait_for_input) ? errno : 0;
        reader->has_ended = size == 0 || reader->failure;
        reader->end += size > 0 ? (size_t)size : 0;
    }
    reader->data[reader->end] = '\0';
}

/* Reads on until the line at `start` is whole, and returns its length. Of a line over
 * CAPTURE_MAX_LINE, only the first byte and the end are kept. */
static size_t find_line_end(struct capture_reader *reader, struct text_line *line)
{
    for (size_t length = 0;;) {
        if (reader->follows_cr && reader->start < reader->end) {
            reader->start += reader->data[reader->start] == '\n';
            reader->follows_cr = false;
        }
        const char *text = reader->data + reader->start;
        length += strcspn(text + length, "\r\n");
        bool is_at_end = reader->start + length == reader->end;
        if (is_at_end ? reader->has_ended : text[length] != '\0')
            return length;
        if (!is_at_end) {
            line->has_nul = true;
            length++;
            continue;
        }
        if (length == CAPTURE_MAX_LINE) {
            line->is_too_long = true;
            reader->end = length = 1;
        }
        refill(reader);
    }
}

static bool take_line(struct capture_reader *reader, struct text_line *line)
{
    *line = (struct text_line){0};
    size_t length = find_line_end(reader, line);
    char *text = reader->data + reader->start;
    line->is_cut = text[length] == '\0';
    if (line->is_cut && (length == 0 || reader->is_cancelled))
        return false;
    reader->follows_cr = text[length] == '\r';
    reader->start += length + !line->is_cut;
    reader->line_number++;
    while (length > 0 && text[length - 1] == ' ')
        length--;
    struct span whole = {(const uint8_t *)text, length};
    if (span_ends(whole, span_of(CAPTURE_CUT))) {
        line->is_cut = true;
        length -= strlen(CAPTURE_CUT);
    }
    text[length] = '\0';
    /* Files joined with cat have a byte-order mark each, so it may start any line. */
    bool has_bom = span_starts(whole, span_of(CAPTURE_BOM), false);
    line->text = capture_parse_trim(has_bom ? text + strlen(CAPTURE_BOM) : text);
    return true;
}

static enum capture_found found_with_error(struct capture_reader *reader, enum capture_found found,
                                           struct error *error)
{
    error_locate(error, reader->name, reader->found_line);
    return found;
}

static enum capture_found end_header(struct capture_reader *reader, struct error *error)
{
    reader->found_line = reader->header_line;
    reader->header_line = 0;
    if (reader->header.format > 0 && *reader->header.model)
        return CAPTURE_HEADER;
    error_set(error, "this header gives no %s", reader->header.format > 0 ? "model" : "format");
    return found_with_error(reader, reader->has_next ? CAPTURE_FAILURE : CAPTURE_CUT_LINE, error);
}

static bool read_comment(struct capture_reader *reader, const struct text_line *line,
                         struct error *error)
{
    if (text_alike(line->text, CAPTURE_TITLE)) {
        reader->header = (struct capture_header){0};
        reader->header_line = reader->line_number;
        reader->is_capture = true;
        return true;
    }
    return reader->header_line == 0 || line->is_cut ||
           capture_parse_header(&reader->header, line->text + 1, error);
}

static enum capture_found read_record(struct capture_reader *reader, const struct text_line *line,
                                      struct error *error)
{
    bool ok = line->is_too_long
                  ? error_set(error, "the line is over %d bytes long", CAPTURE_MAX_LINE)
              : line->has_nul ? error_set(error, "the line holds a NUL byte; write it as \\x00")
                              : capture_parse_line(&reader->line, line->text, error);
    reader->is_capture |= ok;
    if (ok && (!line->is_cut || reader->line.is_usable_if_cut))
        return CAPTURE_RECORD;
    if (!reader->is_capture) {
        bool is_utf16 =
            strncmp(reader->data, "\xFF\xFE", 2) == 0 || strncmp(reader->data, "\xFE\xFF", 2) == 0;
        error_set(error, "%s",
                  is_utf16 ? "this file is in UTF-16; save it as UTF-8"
                           : "not a capture, which starts with '" CAPTURE_TITLE "'");
        return found_with_error(reader, CAPTURE_FAILURE, error);
    }
    if (line->is_cut)
        error_set(error, "this line was cut short, and is left out");
    return found_with_error(reader, line->is_cut ? CAPTURE_CUT_LINE : CAPTURE_BAD_LINE, error);
}

static enum capture_found end_file(struct capture_reader *reader, struct error *error)
{
    if (reader->is_cancelled)
        return CAPTURE_END;
    if (reader->failure)
        error_set(error, "cannot read %s: %s", reader->name, strerror(reader->failure));
    else if (!reader->is_capture)
        error_set(error, "%s is not a capture: it has no header and no frames", reader->name);
    else
        return reader->header_line > 0 ? end_header(reader, error) : CAPTURE_END;
    return CAPTURE_FAILURE;
}

enum capture_found capture_reader_next(struct capture_reader *reader, struct error *error)
{
    struct text_line *line = &reader->next;
    while (reader->has_next || take_line(reader, line)) {
        bool is_text = !line->has_nul && !line->is_too_long;
        reader->has_next = false;
        reader->found_line = reader->line_number;
        if (is_text && *line->text == '#' && !read_comment(reader, line, error))
            return found_with_error(reader, CAPTURE_FAILURE, error);
        if (is_text && (*line->text == '#' || !*line->text))
            continue;
        reader->has_next = reader->header_line > 0;
        return reader->has_next ? end_header(reader, error) : read_record(reader, line, error);
    }
    return end_file(reader, error);
}
