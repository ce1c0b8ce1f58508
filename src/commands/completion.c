#include "commands/completion.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "commands/profile.h"
#include "commands/subcommand_list.h"
#include "link/ports.h"
#include "model/catalog.h"
#include "sim/faults.h"

struct completion {
    const char *word;       /* up to the cursor, without its quotes */
    size_t kept;            /* how much of it the shell leaves in place */
    size_t value_at;        /* where the part to complete starts, as after --model= */
    struct options options; /* what the words before it say */
    const struct subcommand *subcommand;
    struct catalog catalog; /* the model that is named, or else all that might be detected */
};

static void add_word(struct texts *words, struct buffer *word, struct arena *arena)
{
    const char *home = getenv("HOME");
    const char *text = buffer_text(word);
    text = home && strncmp(text, "~/", 2) == 0
               ? arena_adopt(arena, xasprintf("%s%s", home, text + 1))
               : arena_text(arena, text);
    *ARENA_PUSH(arena, words->items, words->count) = text;
    buffer_clear(word);
}

/* As a shell would. The last word is the unfinished one, and may be empty. */
static struct texts split(struct span line, struct arena *arena)
{
    struct texts words = {0};
    struct buffer word = {0};
    uint8_t quote = 0;
    for (size_t i = 0; i < line.size; i++) {
        uint8_t byte = line.data[i];
        if (byte == '\\' && quote != '\'' && i + 1 < line.size)
            buffer_add_byte(&word, line.data[++i]);
        else if (quote ? byte == quote : byte == '"' || byte == '\'')
            quote = quote ? 0 : byte;
        else if (quote || !span_has(span_of(" \t\n"), byte))
            buffer_add_byte(&word, byte);
        else if (word.size > 0 || (i > 0 && span_has(span_of("'\""), line.data[i - 1])))
            add_word(&words, &word, arena);
    }
    add_word(&words, &word, arena);
    buffer_free(&word);
    return words;
}

static const char *typed(const struct completion *completion)
{
    return completion->word + completion->value_at;
}

static void offer(const struct completion *completion, const char *before, const char *name,
                  const char *after)
{
    char *word =
        xasprintf("%.*s%s%s%s", (int)completion->value_at, completion->word, before, name, after);
    if (span_starts(span_of(word), span_of(completion->word), true) &&
        utf8_is_printable(span_of(word)))
        puts(word + completion->kept);
    free(word);
}

static void offer_each(const struct completion *completion, const char *const *words)
{
    for (; *words; words++)
        offer(completion, "", *words, "");
}
#define OFFER_EACH(completion, ...) offer_each(completion, (const char *const[]){__VA_ARGS__, NULL})

static void offer_name(void *context, const char *name, const char *description)
{
    (void)description;
    offer(context, "", name, "");
}

static bool looks_like_path(const struct completion *completion)
{
    return strchr(typed(completion), '/') ? !strstr(typed(completion), ":/")
                                          : *typed(completion) == '.';
}

static void load_models(struct completion *completion)
{
    struct options *options = &completion->options;
    struct catalog *catalog = &completion->catalog;
    struct error ignored;
    const char *port = options_text(options, OPTION_PORT);
    if (port && profile_is_meant(port))
        profile_apply(options, port, &ignored);
    const char *name = options_text(options, OPTION_MODEL);
    if (!name && !options_has(options, OPTION_DEMO) && completion->subcommand != &subcommand_sim) {
        catalog_load(catalog);
        return;
    }
    catalog->models = xcalloc(1, sizeof(void *));
    catalog->models[0] = catalog_open(name ? name : DEMO_MODEL, &ignored);
    catalog->count = catalog->models[0] != NULL;
}

static void offer_devices(const struct completion *completion)
{
    size_t count = 0;
    struct port *ports = ports_list(&count);
    for (size_t i = 0; i < count; i++) {
        offer(completion, "", ports[i].path, "");
        if (*ports[i].stable_path && strlen(typed(completion)) > strlen("/dev/"))
            offer(completion, "", ports[i].stable_path, "");
    }
    free(ports);
}

static void offer_ports(struct completion *completion)
{
    struct texts profiles = profile_names(&completion->options.arena);
    for (size_t i = 0; i < profiles.count; i++)
        offer(completion, "", profiles.items[i], "");
    offer_devices(completion);
    OFFER_EACH(completion, "tcp://", "telnet://");
}

/* The names on the projectors' cases come only once one has been started. */
static void offer_models(struct completion *completion)
{
    catalog_load(&completion->catalog);
    for (size_t i = 0; i < completion->catalog.count; i++) {
        const struct model *model = completion->catalog.models[i];
        offer(completion, "", model->id, "");
        bool is_started = span_starts(span_of(model->id), span_of(typed(completion)), true);
        for (size_t j = 0; !is_started && j < model->alias_count; j++)
            offer(completion, "", model->aliases[j], "");
    }
}

static void offer_values(const struct completion *completion, const struct control *control)
{
    if (control->kind == KIND_SECRET)
        offer(completion, control->name, "=", "-");
    for (size_t i = 0; i < control->choice_count; i++) {
        if (control->choices[i].is_settable)
            offer(completion, control->name, "=", control->choices[i].word);
    }
}

static void offer_control(const struct completion *completion, const struct control *control,
                          enum takes takes)
{
    if (control->is_hidden || !subcommand_takes_control(takes, control))
        return;
    if (takes == TAKES_ASSIGNMENT && strchr(typed(completion), '='))
        offer_values(completion, control);
    else
        offer(completion, "", control->name, takes == TAKES_ASSIGNMENT ? "=" : "");
}

static void offer_controls(struct completion *completion, enum takes takes)
{
    load_models(completion);
    for (size_t i = 0; i < completion->catalog.count; i++) {
        const struct model *model = completion->catalog.models[i];
        for (size_t j = 0; j < model->control_count; j++)
            offer_control(completion, &model->controls[j], takes);
    }
}

static void offer_from_model(struct completion *completion, const struct model *model,
                             enum option_id id)
{
    if (id == OPTION_STATE)
        sim_each_state(model, offer_name, completion);
    if (id == OPTION_FAULT)
        sim_each_fault(model, offer_name, completion);
    for (size_t i = 0; id == OPTION_EXCEPT && i < model->control_count; i++) {
        if (model->controls[i].is_saved)
            offer(completion, "", model->controls[i].name, "");
    }
    for (size_t i = 0; id == OPTION_BAUD && i < model->baud_count; i++) {
        char rate[16];
        snprintf(rate, sizeof rate, "%u", model->bauds[i]);
        offer(completion, "", rate, "");
    }
}

static bool offer_option_values(struct completion *completion, enum option_id id)
{
    const char *comma = id == OPTION_EXCEPT ? strrchr(typed(completion), ',') : NULL;
    if (comma)
        completion->value_at = (size_t)(comma + 1 - completion->word);
    switch (id) {
    case OPTION_CAPTURE:
    case OPTION_PASSWORD_FILE:
    case OPTION_EXPECT:
        return false;
    case OPTION_PORT:
        offer_ports(completion);
        return !looks_like_path(completion);
    case OPTION_FROM:
    case OPTION_LISTEN:
        offer_devices(completion);
        OFFER_EACH(completion, "pty", "tcp://");
        return !looks_like_path(completion);
    case OPTION_MODEL:
        offer_models(completion);
        return false;
    case OPTION_EOL:
        OFFER_EACH(completion, "cr", "lf", "crlf", "none");
        return true;
    default:
        load_models(completion);
        for (size_t i = 0; i < completion->catalog.count; i++)
            offer_from_model(completion, completion->catalog.models[i], id);
        return true;
    }
}

static void offer_options(const struct completion *completion)
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        if (subcommand_takes_option(completion->subcommand, &completion->options, id))
            offer(completion, "--", option_infos[id].name, "");
    }
}

/* The option that `name` is, if that takes a value. Else OPTION_COUNT. */
static enum option_id option_with_value(struct span name)
{
    enum option_id id = 0;
    for (; id < OPTION_COUNT; id++) {
        const struct option_info *info = &option_infos[id];
        bool is_long = span_starts(name, span_of("--"), false) &&
                       span_equal(span_after(name, 2), span_of(info->name));
        bool is_short =
            name.size == 2 && name.data[0] == '-' && name.data[1] == (uint8_t)info->letter;
        if (info->argument && (is_long || is_short))
            break;
    }
    return id;
}

static bool offer_first_word(struct completion *completion)
{
    for (const struct subcommand *const *subcommand = subcommands; *subcommand; subcommand++)
        offer(completion, "", (*subcommand)->name, "");
    if (options_has(&completion->options, OPTION_PORT) ||
        options_has(&completion->options, OPTION_DEMO))
        return true;
    return offer_option_values(completion, OPTION_PORT);
}

static bool offer_all(struct completion *completion, const char *previous)
{
    const struct subcommand *subcommand = completion->subcommand;
    size_t word_count = completion->options.words.count;
    size_t name_size = strcspn(completion->word, "=");
    enum option_id id = option_with_value(span_of(previous));
    if (id == OPTION_COUNT && completion->word[name_size]) {
        id = option_with_value(span_head(span_of(completion->word), name_size));
        completion->value_at = id == OPTION_COUNT ? 0 : name_size + 1;
    }
    if (id != OPTION_COUNT)
        return offer_option_values(completion, id);
    if (*completion->word == '-')
        offer_options(completion);
    else if (word_count == 0)
        return offer_first_word(completion);
    else if (subcommand && subcommand->takes == TAKES_FILE)
        return word_count > subcommand->most_arguments;
    else if (subcommand && subcommand->takes > TAKES_FRAME)
        offer_controls(completion, subcommand->takes);
    return true;
}

bool completion_print(const char *line, const char *part)
{
    struct completion completion = {0};
    struct arena *arena = &completion.options.arena;
    struct span whole = span_of(line);
    struct error ignored;
    if (!span_ends(whole, span_of(part)))
        return true;
    struct texts words = split(whole, arena);
    struct texts stem = split(span_head(whole, whole.size - strlen(part)), arena);
    bool is_all = true;
    if (words.count > 1 && stem.count == words.count) {
        completion.word = words.items[words.count - 1];
        completion.kept = strnlen(completion.word, strlen(stem.items[stem.count - 1]));
        /* An unfinished line has mistakes, and what stands before the first still counts. */
        options_parse(&completion.options, words.items + 1, words.count - 2, &ignored);
        if (completion.options.words.count > 0)
            completion.subcommand = subcommand_find(completion.options.words.items[0]);
        is_all = offer_all(&completion, words.items[words.count - 2]);
    }
    catalog_free(&completion.catalog);
    options_free(&completion.options);
    return is_all;
}
