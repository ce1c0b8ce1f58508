#include "ui/console/secrecy.h"

#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/text.h"
#include "model/framer.h"
#include "model/guard.h"

enum {
    LONGEST_SEARCH = 6 * FRAME_MAX /* no longer line can be sent */
};

typedef bool spelling(struct buffer *out, const char *text, struct error *error);

static bool as_typed(struct buffer *out, const char *text, struct error *error)
{
    (void)error;
    buffer_add_text(out, text);
    return true;
}

/* The length of the shortest start of `text` after which a secret would follow. */
static size_t frame_secret_at(const struct model *model, const char *text, spelling *read)
{
    struct buffer bytes = {0};
    struct error unused;
    size_t length = 1;
    bool is_found = false;
    for (; !is_found && length < LONGEST_SEARCH && text[length - 1]; length++) {
        char *start = xstrndup(text, length);
        buffer_clear(&bytes);
        if (read(&bytes, start, &unused)) {
            buffer_add_byte(&bytes, '0');
            is_found = guard_mask(model, bytes.data, bytes.size);
        }
        free(start);
    }
    buffer_free(&bytes);
    return is_found ? length - 1 : SIZE_MAX;
}

static size_t earlier(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* In any spelling, from each word on, since a command or an option may stand before the bytes. */
static size_t secret_in_bytes(const struct model *model, const char *line, size_t from)
{
    size_t at = earlier(frame_secret_at(model, line + from, as_typed),
                        frame_secret_at(model, line + from, unescape));
    at = at == SIZE_MAX ? at : from + at;
    const char *hex = line + from;
    const char *option = strstr(hex, "--");
    hex = option ? option + strcspn(option, " =") : hex;
    hex += strspn(hex, " =\"'");
    size_t in_hex = frame_secret_at(model, hex, unescape_hex);
    return earlier(at, in_hex == SIZE_MAX ? in_hex : (size_t)(hex - line) + in_hex);
}

/* "password=1234" is refused, but must not be kept either. */
static size_t secret_in_assignments(const struct model *model, const char *line)
{
    for (const char *at = line; *at;) {
        size_t length = strcspn(at, " =");
        char *name = xstrndup(at, length);
        const struct control *control = model_control(model, name);
        free(name);
        at += length + strspn(at + length, " =");
        if (control && control->kind == KIND_SECRET && *at && !(*at == '-' && at[1] <= ' '))
            return (size_t)(at - line);
    }
    return SIZE_MAX;
}

static size_t secret_at(const struct model *model, const char *line)
{
    static const char *const with_bytes[] = {"hex", "send", "decode"};
    if (*line != ':')
        return secret_in_bytes(model, line, 0);
    const char *command = line + 1 + strspn(line + 1, " ");
    for (size_t i = 0; i < COUNT_OF(with_bytes); i++) {
        const char *rest = text_after_word(command, with_bytes[i]);
        if (rest)
            return secret_in_bytes(model, line, (size_t)(rest - line));
    }
    return text_after_word(command, "note") || text_after_word(command, "get")
               ? SIZE_MAX
               : secret_in_assignments(model, line);
}

char *secrecy_mask(const struct model *model, const char *line)
{
    char *masked = xstrdup(line);
    size_t length = strlen(line);
    for (size_t i = model && model->secrets.count > 0 ? secret_at(model, line) : length; i < length;
         i++)
        masked[i] = masked[i] == ' ' ? ' ' : WIRE_MASK;
    return masked;
}
