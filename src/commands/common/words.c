#include "commands/common/words.h"

#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool opens_quote(const char *at, const struct buffer *word, enum quoting quoting)
{
    if (*at != '"' && *at != '\'')
        return false;
    return quoting == QUOTING_SHELL || ((word->size == 0 || at[-1] == '=') && strchr(at + 1, *at));
}

bool words_next(struct buffer *word, const char **line, enum quoting quoting)
{
    const char *spaces = quoting == QUOTING_SHELL ? " \t\n" : " \t";
    const char *start = *line + strspn(*line, spaces);
    const char *at = start;
    buffer_clear(word);
    for (char quote = 0; *at && (quote || !strchr(spaces, *at)); at++) {
        if (quoting == QUOTING_SHELL && *at == '\\' && quote != '\'' && at[1])
            buffer_add_byte(word, (uint8_t) * ++at);
        else if (*at == quote)
            quote = 0;
        else if (!quote && opens_quote(at, word, quoting))
            quote = *at;
        else
            buffer_add_byte(word, (uint8_t)*at);
    }
    *line = at;
    return at > start;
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
