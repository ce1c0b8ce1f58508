#include "base/error.h"

#include "base/buffer.h"
#include "base/escape.h"
#include "base/text.h"

bool error_set(struct error *error, const char *format, ...)
{
    struct buffer raw = {0};
    struct buffer safe = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&raw, format, arguments);
    va_end(arguments);
    escape_unprintable(&safe, buffer_span(&raw));
    text_copy(error->message, sizeof error->message, buffer_text(&safe));
    error->has_place = false;
    buffer_free(&raw);
    buffer_free(&safe);
    return false;
}

bool error_locate(struct error *error, const char *path, size_t line)
{
    error_set(error, "%s:%zu: %s", path, line, error->message);
    error->has_place = true;
    return false;
}
