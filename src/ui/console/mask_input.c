#include "ui/console/mask_input.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "commands/subcommand.h"
#include "model/value_code.h"
#include "protocol/secret_search.h"

#define WORD_ENDS " \t=:\"'"

enum {
    MAX_SEARCH = 6 * FRAME_MAX, /* no longer line can be sent */
    MIN_ABBREVIATION = 3,
    MIN_QUOTED_WORD = 3,
};

/* How closely a command's words are looked at. */
enum scrutiny {
    EXACT_NAMES, /* its words are the names of files, rooms and people */
    NEAR_NAMES,
    NEAR_NAMES_AND_BYTES,
};

static bool resembles(struct span word, const char *name)
{
    return secret_name_is_near(word, span_of(name)) ||
           (word.size >= MIN_ABBREVIATION && span_starts(span_of(name), word, true));
}

/* People try "password" on every model, for the network's. */
static bool resembles_secret(const struct model *model, struct span word)
{
    while (span_starts(word, span_of("-"), false))
        word = span_after(word, 1);
    bool is_near = resembles(word, "password");
    for (size_t i = 0; model && i < model->secrets.count; i++)
        is_near |= resembles(word, model->secrets.items[i]->name);
    return is_near;
}

static const struct control *control_named(const struct model *model, struct span word)
{
    char name[VALUE_TEXT_MAX];
    text_format(name, sizeof name, "%.*s", (int)word.size, (const char *)word.data);
    const struct control *control = model ? model_control(model, name) : NULL;
    memory_wipe(name, sizeof name);
    return control;
}

/* "password=1234" and "pasword 1234" are refused, but must not be kept either. */
static size_t secret_in_words(const struct model *model, const char *line, enum scrutiny scrutiny)
{
    bool follows_setting = false;
    for (const char *at = line + strspn(line, WORD_ENDS); *at;) {
        struct span word = span_head(span_of(at), strcspn(at, WORD_ENDS));
        const struct control *control = control_named(model, word);
        const char *next = at + word.size + strspn(at + word.size, WORD_ENDS);
        bool may_guess = scrutiny != EXACT_NAMES || at[word.size] == '=' || *at == '-';
        bool names_secret =
            control ? control->kind == KIND_SECRET : may_guess && resembles_secret(model, word);
        if (names_secret && *next && !(*next == '-' && next[1] <= ' '))
            return (size_t)(next - line);

        /* The "=" may be missing too. */
        size_t digits = strcspn(at, "0123456789" WORD_ENDS);
        if (scrutiny != EXACT_NAMES && !control && !follows_setting && digits < word.size &&
            (resembles_secret(model, span_head(word, digits)) ||
             (model && scrutiny == NEAR_NAMES &&
              secret_has_shape(model, span_after(word, digits)))))
            return (size_t)(at - line) + digits;
        follows_setting = control != NULL;
        at = next;
    }
    return SPAN_NOT_FOUND;
}

static enum scrutiny scrutiny_for(const char *command)
{
    const struct subcommand *subcommand = subcommand_find(command);
    if (!subcommand)
        return text_alike(command, "capture") ? EXACT_NAMES : NEAR_NAMES_AND_BYTES;
    if (subcommand->takes == TAKES_FRAME || subcommand->options & OPTION_BIT(OPTION_BYTES))
        return NEAR_NAMES_AND_BYTES;
    return subcommand->takes == TAKES_FILE ? EXACT_NAMES : NEAR_NAMES;
}

static size_t secret_in_bytes(const struct model *model, const char *line)
{
    return model ? secret_search(model, span_head(span_of(line), MAX_SEARCH)) : SPAN_NOT_FOUND;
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
    enum scrutiny scrutiny = scrutiny_for(command);
    size_t in_words = secret_in_words(model, line, scrutiny);
    size_t in_bytes =
        scrutiny == NEAR_NAMES_AND_BYTES ? secret_in_bytes(model, line) : SPAN_NOT_FOUND;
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

void mask_quoted_secret(char *text, const char *secret)
{
    static const char ends[] = WORD_ENDS "\\";
    for (const char *at = secret + strspn(secret, ends); *at; at += strspn(at, ends)) {
        struct span word = span_head(span_of(at), strcspn(at, ends));
        at += word.size;
        for (char *rest = text; word.size >= MIN_QUOTED_WORD;) {
            size_t found = span_find(span_of(rest), word, false);
            if (found == SPAN_NOT_FOUND)
                break;
            memset(rest + found, WIRE_MASK, word.size);
            rest += found + word.size;
        }
    }
}
