#include "ui/console/mask_input.h"

#include <string.h>

#include "base/text.h"
#include "commands/common/subcommand.h"
#include "model/secret.h"

enum {
    MAX_SEARCH = 6 * FRAME_MAX /* no longer line can be sent */
};

static enum secret_context context_of(const char *command)
{
    const struct subcommand *subcommand = subcommand_find(command);
    if (!subcommand)
        return text_alike(command, "capture") ? SECRET_AMONG_NAMES : SECRET_AMONG_BYTES;
    if (subcommand->takes == TAKES_FRAME || subcommand->options & OPTION_BIT(OPTION_BYTES))
        return SECRET_AMONG_BYTES;
    return subcommand->takes == TAKES_FILE ? SECRET_AMONG_NAMES : SECRET_AMONG_SETTINGS;
}

static size_t secret_in_bytes(const struct model *model, const char *line)
{
    return model ? secret_find(model, span_head(span_of(line), MAX_SEARCH)) : SPAN_NOT_FOUND;
}

static bool is_among(const char *command, const char *const *names)
{
    while (*names && !text_alike(command, *names))
        names++;
    return *names != NULL;
}

/* Gives what follows the command and a space. `command` is empty for a frame. */
static const char *split_command(const char *line, char *command, size_t capacity)
{
    const char *start = line + strspn(line, " ");
    size_t length = *start == ':' ? strcspn(start += strspn(start, ": "), " ") : 0;
    text_format(command, capacity, "%.*s", (int)length, start);
    return start + length + strspn(start + length, " ");
}

static size_t secret_in_line(const struct model *model, const char *line, const char *command)
{
    static const char *const plain[] = {"note", "baud", "line", NULL};
    if (line[strspn(line, " ")] != ':')
        return secret_in_bytes(model, line);
    if (is_among(command, plain))
        return SPAN_NOT_FOUND;
    enum secret_context context = context_of(command);
    size_t in_words = secret_find_in_words(model, line, context);
    size_t in_bytes = context == SECRET_AMONG_BYTES ? secret_in_bytes(model, line) : SPAN_NOT_FOUND;
    return in_words < in_bytes ? in_words : in_bytes;
}

/* ":repeat 1234 LINE" and ":favourite NAME LINE" end in a line of their own. The word before it may
 * have been forgotten, so it is searched too, unless it is an interval. */
static size_t secret_at(const struct model *model, const char *whole)
{
    static const char *const with_line[] = {"repeat", "favourite", "favorite", NULL};
    const char *line = whole;
    size_t at = SPAN_NOT_FOUND;
    char command[32];
    for (;;) {
        const char *word = split_command(line, command, sizeof command);
        size_t length = strcspn(word, " ");
        if (!is_among(command, with_line) || *word == ':')
            break;
        LOCAL_BUFFER(alone);
        buffer_add(&alone, span_head(span_of(word), length));
        if (strspn(word, "0123456789") < length)
            at = strchr(buffer_text(&alone), '=')
                     ? secret_find_in_words(model, buffer_text(&alone), SECRET_AMONG_NAMES)
                     : secret_in_bytes(model, buffer_text(&alone));
        if (at != SPAN_NOT_FOUND)
            return (size_t)(word - whole) + at;
        line = word + length + strspn(word + length, " ");
    }
    at = secret_in_line(model, line, command);
    return at == SPAN_NOT_FOUND ? at : (size_t)(line - whole) + at;
}

char *mask_input(const struct model *model, const char *line)
{
    char *masked = xstrdup(line);
    size_t length = strlen(line);
    for (size_t i = secret_at(model, line); i < length; i++)
        masked[i] = masked[i] == ' ' ? ' ' : WIRE_MASK;
    return masked;
}

void mask_input_secret(struct buffer *out, const struct model *model, const char *line)
{
    buffer_add(out, span_after(span_of(line), secret_at(model, line)));
}
