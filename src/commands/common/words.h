/* What a shell does to a typed line: splitting it into words, and expanding ~. */
#pragma once

#include "base/buffer.h"

enum quoting {
    /* As bash does. A quote that is not closed runs to the end, since the line is unfinished. */
    QUOTING_SHELL,
    /* A quote opens only at the start of a word, after = or after a closing quote, and only if it
     * is closed: 00" is a frame, and O'Neil a name. Backslashes stay, for the escapes of frames. */
    QUOTING_CONSOLE,
};

/* Replaces `word` with the next one, without its quotes, and moves `*line` past it. False, with an
 * empty word, if only spaces were left. */
bool words_next(struct buffer *word, const char **line, enum quoting quoting);
/* A copy of a name that may hold spaces, without the quotes that it may have. The caller frees it.
 */
char *words_unquote(const char *text);
/* Appends a space and the word, quoted so that both a shell and the console take it as it is. */
void words_add_quoted(struct buffer *out, const char *word);
/* A copy of `path` with a leading ~ or ~USER replaced by the home folder. The caller frees it. */
char *words_expand_home(const char *path);
