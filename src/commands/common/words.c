#include "commands/common/words.h"

#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool opens_quote(const char *at, bool is_at_start, enum quoting quoting)
{
    if (*at != '"' && *at != '\'')
        return false;
    return quoting == QUOTING_SHELL || ((is_at_start || at[-1] == '=') && strchr(at + 1, *at));
}

bool words_next(struct buffer *word, const char **line, enum quoting quoting)
{
    const char *spaces = quoting == QUOTING_SHELL ? " \t\n" : " \t";
    const char *start = *line + strspn(*line, spaces);
    const char *at = start;
    const char *unquoted = start; /* the word's start, or what follows its last closing quote */
    buffer_clear(word);
    for (char quote = 0; *at && (quote || !strchr(spaces, *at)); at++) {
        if (quoting == QUOTING_SHELL && *at == '\\' && quote != '\'' && at[1])
            buffer_add_byte(word, (uint8_t) * ++at);
        else if (*at == quote)
            quote = 0;
        else if (!quote && opens_quote(at, at == unquoted, quoting))
            quote = *at;
        else
            buffer_add_byte(word, (uint8_t)*at);
        unquoted = quote ? at + 2 : unquoted;
    }
    *line = at;
    return at > start;
}

char *words_unquote(const char *text)
{
    LOCAL_BUFFER(word);
    const char *rest = text;
    words_next(&word, &rest, QUOTING_CONSOLE);
    return xstrdup(*rest ? text : buffer_text(&word));
}

void words_add_quoted(struct buffer *out, const char *word)
{
    bool is_plain = *word != '\0';
    for (const char *at = word; *at; at++)
        is_plain &= byte_is_letter((uint8_t)*at) || byte_is_digit((uint8_t)*at) ||
                    strchr("+-.:/_@,", *at) != NULL;
    buffer_add_text(out, is_plain ? " " : " '");
    for (const char *at = word; *at; at++) {
        if (*at == '\'')
            buffer_add_text(out, "'\"'\"'");
        else
            buffer_add_byte(out, (uint8_t)*at);
    }
    buffer_add_text(out, is_plain ? "" : "'");
}

char *words_expand_home(const char *path)
{
    if (*path != '~')
        return xstrdup(path);
    size_t length = strcspn(path, "/");
    LOCAL_TEXT(user) = xstrndup(path + 1, length - 1);
    const char *home = *user ? NULL : getenv("HOME");
    if (!home) {
        const struct passwd *account = *user ? getpwnam(user) : getpwuid(getuid());
        home = account ? account->pw_dir : NULL;
    }
    return home ? xasprintf("%s%s", home, path + length) : xstrdup(path);
}
