/* Finds a secret in a typed command by the word before it. */
#include "model/secret.h"

#include <string.h>

#include "base/text.h"
#include "model/secret/resemblance.h"

#define WORD_ENDS " \t=:\"'"

enum {
    MIN_ABBREVIATION = 3,
    MIN_QUOTED_WORD = 3,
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

/* "password=1234" and "pasword 1234" are no commands, but must stay out of the history too. */
size_t secret_find_in_words(const struct model *model, const char *line,
                            enum secret_context context)
{
    bool follows_setting = false;
    for (const char *at = line + strspn(line, WORD_ENDS); *at;) {
        struct span word = span_head(span_of(at), strcspn(at, WORD_ENDS));
        const struct control *control = control_named(model, word);
        const char *next = at + word.size + strspn(at + word.size, WORD_ENDS);
        bool may_name = context != SECRET_AMONG_NAMES || at[word.size] == '=' || *at == '-';
        bool names_secret =
            may_name && (control ? control->kind == KIND_SECRET : resembles_secret(model, word));
        if (names_secret && *next && !(*next == '-' && next[1] <= ' '))
            return (size_t)(next - line);

        /* The "=" may be missing too. */
        size_t digits = strcspn(at, "0123456789" WORD_ENDS);
        if (context != SECRET_AMONG_NAMES && !control && !follows_setting && digits < word.size &&
            (resembles_secret(model, span_head(word, digits)) ||
             (model && context == SECRET_AMONG_SETTINGS &&
              secret_has_shape(model, span_after(word, digits)))))
            return (size_t)(at - line) + digits;
        follows_setting = control != NULL;
        at = next;
    }
    return SPAN_NOT_FOUND;
}

void secret_mask_quoted(char *text, const char *secret)
{
    static const char ends[] = WORD_ENDS "\\";
    for (const char *at = secret + strspn(secret, ends); *at; at += strspn(at, ends)) {
        struct span word = span_head(span_of(at), strcspn(at, ends));
        at += word.size;
        if (word.size < MIN_QUOTED_WORD)
            continue;
        size_t step = 1;
        for (char *rest = text; step > 0; rest += step)
            step = secret_mask_copy((uint8_t *)rest, strlen(rest), word);
    }
}
