#include "base/textfile.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <string.h>
#include <unistd.h>

#include "base/utf8.h"

/* Whether bytes that are not valid UTF-8 may be Windows-1252. A long run of non-ASCII bytes points
 * to another code page, and a UTF-8 accent or quote (C3 A9, E2 80 9C) to a damaged UTF-8 file. */
static bool could_be_western(struct span bytes)
{
    enum {
        MAX_RUN = 3
    };
    for (size_t run = 0; bytes.size > 0; bytes = span_after(bytes, 1)) {
        uint32_t character = 0;
        run = bytes.data[0] >= 0x80 ? run + 1 : 0;
        if (run > MAX_RUN ||
            (span_has(span_of("\xC2\xC3\xE2"), bytes.data[0]) && utf8_decode(bytes, &character)))
            return false;
    }
    return true;
}

static const char *guess_encoding(struct span bytes)
{
    if (span_starts(bytes, span_of("\xFF\xFE"), false))
        return "UTF-16LE";
    if (span_starts(bytes, span_of("\xFE\xFF"), false))
        return "UTF-16BE";
    /* These files start with an ASCII character, which UTF-16 writes as 5B 00 or 00 5B. */
    if (bytes.size >= 2 && (bytes.data[0] == 0) != (bytes.data[1] == 0))
        return bytes.data[0] ? "UTF-16LE" : "UTF-16BE";
    if (span_starts(bytes, span_of("\xEF\xBB\xBF"), false) || utf8_is_valid(bytes) ||
        !could_be_western(bytes))
        return "UTF-8";
    return "WINDOWS-1252";
}

/* On failure `out` holds what came before the bad bytes. */
static bool convert(struct buffer *out, struct span bytes, const char *encoding,
                    const char *new_encoding)
{
    iconv_t converter = iconv_open(new_encoding, encoding);
    if ((intptr_t)converter == -1)
        return false;
    LOCAL_BUFFER(input);
    buffer_add(&input, bytes);
    size_t capacity = bytes.size * 3 + 1;
    LOCAL_TEXT(output) = xcalloc(capacity, 1);
    char *from = (char *)input.data;
    char *to = output;
    size_t unread = input.size;
    bool is_whole = iconv(converter, &from, &unread, &to, &capacity) != (size_t)-1;
    buffer_add(out, (struct span){(const uint8_t *)output, (size_t)(to - output)});
    memory_wipe(output, (size_t)(to - output));
    iconv_close(converter);
    return is_whole;
}

bool textfile_decode(struct buffer *text, struct span bytes, const char *path, struct error *error)
{
    static const char mark[] = "\xEF\xBB\xBF";
    const char *encoding = guess_encoding(bytes);
    LOCAL_BUFFER(converted);
    bool is_whole = convert(&converted, bytes, encoding, "UTF-8");
    /* glibc lets through codes beyond the end of Unicode. */
    struct span rest = span_head(buffer_span(&converted), utf8_valid_size(buffer_span(&converted)));
    is_whole &= rest.size == converted.size;
    while (span_starts(rest, span_of(mark), false))
        rest = span_after(rest, strlen(mark));
    /* Old Windows tools end a file with Ctrl-Z. */
    if (span_ends(rest, span_of("\x1A")))
        rest.size--;

    size_t line = 1;
    while (rest.size > 0 && rest.data[0] != 0) {
        /* A buffer ends in a NUL. */
        struct span plain = span_head(rest, strcspn((const char *)rest.data, "\r\n"));
        buffer_add(text, plain);
        rest = span_after(rest, plain.size);
        if (rest.size == 0 || rest.data[0] == 0)
            break;
        rest = span_after(
            rest, rest.data[0] == '\r' && span_starts(rest, span_of("\r\n"), false) ? 2 : 1);
        buffer_add_byte(text, '\n');
        line++;
    }
    if (rest.size > 0)
        return error_at(error, path, line, "a NUL byte: this is not a text file");
    if (!is_whole)
        return error_at(error, path, line,
                        "the file is cut off or is not %s text; save it as UTF-8", encoding);
    return true;
}

/* Without stdio, whose buffer could not be wiped. */
static bool read_all(struct buffer *bytes, int fd, const char *path, struct error *error)
{
    uint8_t block[4096];
    ssize_t size = 0;
    while (bytes->size <= TEXTFILE_LIMIT && (size = read(fd, block, sizeof block)) > 0)
        buffer_add(bytes, (struct span){block, (size_t)size});
    memory_wipe(block, sizeof block);
    if (size < 0)
        return error_set(error, "%s: %s", path, strerror(errno));
    return bytes->size <= TEXTFILE_LIMIT ||
           error_set(error, "%s: the file is too large: the limit is 1 MiB", path);
}

bool textfile_read(struct buffer *text, const char *path, struct error *error)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (fd < 0)
        return error_set(error, "%s: %s", path, strerror(errno));
    LOCAL_BUFFER(bytes);
    bool ok = read_all(&bytes, fd, path, error);
    close(fd);
    return ok && textfile_decode(text, buffer_span(&bytes), path, error);
}

static bool encode_like(struct buffer *out, struct span old, const char *lines, const char *path,
                        struct error *error)
{
    const char *encoding = guess_encoding(old);
    LOCAL_BUFFER(old_text);
    LOCAL_BUFFER(text);
    convert(&old_text, old, encoding, "UTF-8");
    if (span_ends(buffer_span(&old_text), span_of("\x1A")))
        return error_set(error, "%s ends in Ctrl-Z, so nothing can be added after it", path);
    const char *end = strchr(buffer_text(&old_text), '\r') ? "\r\n" : "\n";
    if (old.size > 0)
        buffer_printf(&text, "%s%s", span_ends(buffer_span(&old_text), span_of("\n")) ? "" : end,
                      end);
    for (; *lines; lines++)
        buffer_add_text(&text, *lines == '\n' ? end : (const char[]){*lines, '\0'});
    return convert(out, buffer_span(&text), "UTF-8", encoding) ||
           error_set(error, "%s is %s text, which lacks one of these letters; save it as UTF-8",
                     path, encoding);
}

bool textfile_append(const char *path, const char *lines, struct error *error)
{
    int fd = open(path, O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC | O_NOCTTY, 0666);
    if (fd < 0)
        return error_set(error, "cannot write %s: %s", path, strerror(errno));
    LOCAL_BUFFER(old);
    LOCAL_BUFFER(added);
    bool ok = read_all(&old, fd, path, error) &&
              encode_like(&added, buffer_span(&old), lines, path, error);
    errno = ENOSPC; /* a short write sets none */
    if (ok && (write(fd, added.data, added.size) != (ssize_t)added.size || fsync(fd) != 0)) {
        const char *cause = strerror(errno);
        bool is_restored = ftruncate(fd, (off_t)old.size) == 0;
        ok = error_set(error, "cannot write %s: %s%s", path, cause,
                       is_restored ? "" : "; check its last lines");
    }
    close(fd);
    return ok;
}
