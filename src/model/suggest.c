#include "model/suggest.h"

#include "base/text.h"
#include "model/value.h"

enum {
    MAX_SUGGESTIONS = 3,
    MAX_WORDS_SIZE = 64,
};

/* How surely a text stands for a control, the surest first. */
enum naming {
    NAMED,
    NAMED_BY_FIRST_WORD, /* "keystone" for keystone-v */
    NAMED_OTHERWISE,
    NAMED_BY_VALUE,
    NOT_NAMED,
};

/* Keeps those of the lowest rank. Start with {0}. */
struct guesses {
    char texts[MAX_SUGGESTIONS][VALUE_TEXT_MAX];
    size_t count;
    unsigned rank;
};

enum search_fit suggest_fit(const struct control *control, const char *term)
{
    const char *in_name = text_find_word(control->name, term);
    const char *in_label = text_find_word(control->label, term);
    if (text_alike(control->name, term))
        return FIT_NAME;
    if (in_name == control->name || in_label == control->label)
        return FIT_START_OF_NAME;
    if (in_name || in_label)
        return FIT_WORD_OF_NAME;
    if (text_find_word(control->other_names, term))
        return FIT_OTHER_NAME;
    for (size_t i = 0; i < control->choice_count; i++) {
        if (text_find_word(control->choices[i].label, term) ||
            text_alike(control->choices[i].word, term))
            return FIT_VALUE;
    }
    LOCAL_TEXT(names) = xasprintf("%s\n%s\n%s", control->name, control->label, control->group);
    return span_find(span_of(names), span_of(term), true) != SPAN_NOT_FOUND ? FIT_ANYWHERE
                                                                            : FIT_NONE;
}

static enum naming naming_of(const struct control *control, const char *text)
{
    if (control->is_hidden || !*text)
        return NOT_NAMED;
    if (text_alike(control->name, text) || text_alike(control->label, text))
        return NAMED;
    if (text_find_word(control->name, text) == control->name && control->name[strlen(text)] == '-')
        return NAMED_BY_FIRST_WORD;
    LOCAL_TEXT(others) = xstrdup(control->other_names);
    for (char *rest = others; rest;) {
        if (text_alike(text_next_item(&rest, ','), text))
            return NAMED_OTHERWISE;
    }
    return control_choice(control, text) ? NAMED_BY_VALUE : NOT_NAMED;
}

static void add_guess(struct guesses *guesses, unsigned rank, const char *text)
{
    if (guesses->count == 0 || rank < guesses->rank)
        *guesses = (struct guesses){.rank = rank};
    for (size_t i = 0; i < guesses->count; i++) {
        if (strcmp(guesses->texts[i], text) == 0)
            return;
    }
    if (rank == guesses->rank && guesses->count < MAX_SUGGESTIONS)
        text_copy(guesses->texts[guesses->count++], sizeof guesses->texts[0], text);
}

static bool add_hint(struct buffer *out, const struct guesses *guesses, const char *lead)
{
    for (size_t i = 0; i < guesses->count; i++) {
        bool is_last = i + 1 == guesses->count;
        const char *separator = is_last ? " or" : ",";
        buffer_printf(out, "%s '%s%s'%s", i == 0 ? "; did you mean" : separator, lead,
                      guesses->texts[i], is_last ? "?" : "");
    }
    return guesses->count > 0;
}

bool suggest_names(struct buffer *out, const struct model *model, const char *name)
{
    struct guesses guesses = {0};
    struct nearest nearest = {0};
    for (size_t i = 0; i < model->control_count; i++) {
        const struct control *control = &model->controls[i];
        enum naming naming = naming_of(control, name);
        if (control->is_hidden || text_alike(control->name, name))
            continue;
        if (naming != NOT_NAMED)
            add_guess(&guesses, naming, control->name);
        nearest_offer(&nearest, name, control->name);
    }
    if (nearest.best)
        add_guess(&guesses, NOT_NAMED, nearest.best);
    return add_hint(out, &guesses, "");
}

/* `rest` is what follows the control's name, and may be empty. */
static void guess_command(struct guesses *guesses, const struct control *control,
                          enum naming naming, const char *rest)
{
    struct value value;
    struct error unused;
    LOCAL_BUFFER(command);
    unsigned rank = naming;
    if (control_is_pressed(control) || !control_is_writable(control)) {
        if (*rest)
            return;
        buffer_printf(&command, "%s %s", control_is_pressed(control) ? "press" : "get",
                      control->name);
    } else if (control->kind == KIND_SECRET) {
        buffer_printf(&command, "set %s=-", control->name);
    } else if (value_parse(&value, control, rest, &unused)) {
        buffer_printf(&command, "set %s=%s", control->name, value.text);
    } else {
        buffer_printf(&command, "set %s=VALUE", control->name);
        rank += *rest ? NOT_NAMED : 0;
    }
    add_guess(guesses, rank, buffer_text(&command));
}

bool suggest_commands(struct buffer *out, const struct model *model, const char *words,
                      const char *lead)
{
    struct guesses guesses = {0};
    size_t size = strlen(words);
    for (size_t split = size; split > 0 && size <= MAX_WORDS_SIZE; split--) {
        if (!strchr(" -_=", words[split]))
            continue;
        LOCAL_BUFFER(name);
        buffer_add(&name, span_head(span_of(words), split));
        for (size_t i = 0; i < model->control_count; i++) {
            const struct control *control = &model->controls[i];
            enum naming naming = naming_of(control, buffer_text(&name));
            if (naming < NAMED_BY_VALUE)
                guess_command(&guesses, control, naming, words + split + (split < size));
            /* "off" is a value of many, and the first is the likeliest. */
            else if (naming == NAMED_BY_VALUE && split == size && guesses.count == 0)
                guess_command(&guesses, control, naming, control_is_writable(control) ? words : "");
        }
    }
    return add_hint(out, &guesses, lead);
}
