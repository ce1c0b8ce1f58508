#include "ui/console/secrecy.h"

#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/text.h"
#include "jobs/verbs.h"
#include "model/guard.h"

enum {
    LONGEST_SEARCH = 6 * FRAME_MAX, /* no longer line can be sent */
    MOST_WORDS_BEFORE = 6,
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

static size_t shifted(size_t at, size_t offset)
{
    return at == SIZE_MAX ? at : at + offset;
}

/* Hex is looked for from each word on, since a command or an option may stand before it. */
static size_t secret_in_bytes(const struct model *model, const char *line)
{
    size_t at =
        earlier(frame_secret_at(model, line, as_typed), frame_secret_at(model, line, unescape));
    const char *word = line;
    for (size_t i = 0; *word && i < MOST_WORDS_BEFORE; i++) {
        at =
            earlier(at, shifted(frame_secret_at(model, word, unescape_hex), (size_t)(word - line)));
        word += strcspn(word, " =");
        word += strspn(word, " =\"'");
    }
    return at;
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

/* In the name of a setting or of a file, a secret's marker is only part of a word. */
static bool takes_no_bytes(const char *name)
{
    const struct verb *verb = verb_find(name);
    return verb ? verb->takes != TAKES_FRAME && !(verb->options & OPTION_BIT(OPTION_BYTES))
                : text_alike(name, "capture");
}

static size_t secret_at(const struct model *model, const char *line)
{
    if (*line != ':')
        return secret_in_bytes(model, line);
    const char *command = line + 1 + strspn(line + 1, " ");
    char *name = xstrndup(command, strcspn(command, " "));
    size_t at = text_alike(name, "note") ? SIZE_MAX
                : takes_no_bytes(name)
                    ? secret_in_assignments(model, line)
                    : earlier(secret_in_assignments(model, line), secret_in_bytes(model, line));
    free(name);
    return at;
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
