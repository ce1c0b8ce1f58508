#include "base/error.h"

#include "base/buffer.h"
#include "base/escape.h"
#include "base/text.h"

bool error_vset(struct error *error, const char *format, va_list arguments)
{
    LOCAL_BUFFER(text);
    LOCAL_BUFFER(safe);
    buffer_vprintf(&text, format, arguments);
    escape_unprintable(&safe, buffer_span(&text));
    text_copy(error->message, sizeof error->message, buffer_text(&safe));
    error->has_place = false;
    return false;
}

bool error_set(struct error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error_vset(error, format, arguments);
    va_end(arguments);
    return false;
}

bool error_locate(struct error *error, const char *path, size_t line)
{
    error_set(error, "%s:%zu: %s", path, line, error->message);
    error->has_place = true;
    return false;
}
