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

static size_t secret_at(const struct model *model, const char *line)
{
    const char *start = line + strspn(line, " ");
    if (*start != ':')
        return secret_in_bytes(model, line);
    start += strspn(start, ": ");
    char command[32];
    text_format(command, sizeof command, "%.*s", (int)strcspn(start, " "), start);
    if (text_alike(command, "note"))
        return SPAN_NOT_FOUND;
    enum secret_context context = context_of(command);
    size_t in_words = secret_find_in_words(model, line, context);
    size_t in_bytes = context == SECRET_AMONG_BYTES ? secret_in_bytes(model, line) : SPAN_NOT_FOUND;
    return in_words < in_bytes ? in_words : in_bytes;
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
