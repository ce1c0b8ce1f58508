/* What may follow on a shell's command line. data/projcon.bash asks, and quotes the answers. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "commands/common/completion.h"
#include "commands/common/profile.h"
#include "commands/common/words.h"
#include "commands/subcommand_list.h"
#include "model/catalog.h"
#include "sim/faults.h"

/* What the words before the cursor say. */
struct shell_line {
    struct options options;
    const struct subcommand *subcommand; /* may be NULL */
    struct catalog catalog;              /* the model that is named, or else all of them */
};

/* The last word is the unfinished one, and may be empty. */
static struct texts split(const char *line, struct arena *arena)
{
    struct texts words = {0};
    LOCAL_BUFFER(word);
    do {
        words_next(&word, &line, QUOTING_SHELL);
        const char *text = buffer_text(&word);
        /* Without a slash, ~USER may be unfinished. */
        text = arena_adopt(arena, strchr(text, '/') ? words_expand_home(text) : xstrdup(text));
        *ARENA_PUSH(arena, words.items, words.count) = text;
    } while (*line);
    return words;
}

static void offer(struct completion *completion, const char *word)
{
    completion_offer(completion, "", word, "");
}

static void offer_name(void *completion, const char *name, const char *description)
{
    completion_offer(completion, "", name, description);
}

static void load_models(struct shell_line *line)
{
    struct options *options = &line->options;
    struct catalog *catalog = &line->catalog;
    struct error ignored;
    const char *port = options_text(options, OPTION_PORT);
    if (port && profile_is_meant(port))
        profile_apply(options, port, &ignored);
    const char *name = options_text(options, OPTION_MODEL);
    if (!name && !options_has(options, OPTION_DEMO) && line->subcommand != &subcommand_sim) {
        catalog_load(catalog);
        return;
    }
    catalog->models = xcalloc(1, sizeof(void *));
    catalog->models[0] = catalog_open(name ? name : DEMO_MODEL, &ignored);
    catalog->count = catalog->models[0] != NULL;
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
            offer(completion, model->controls[i].name);
    }
    for (size_t i = 0; id == OPTION_UNIT_ID && i < model->unit_ids.count; i++)
        offer(completion, model->unit_ids.items[i].name);
    for (size_t i = 0; id == OPTION_BAUD && i < model->baud_count; i++) {
        LOCAL_TEXT(rate) = xasprintf("%u", model->bauds[i]);
        offer(completion, rate);
    }
}

static void offer_groups(struct completion *completion)
{
    struct profiles profiles;
    struct error ignored;
    profile_list(&profiles, &completion->found.arena, &ignored);
    offer(completion, PROFILE_EVERY_GROUP);
    for (size_t i = 0; i < profiles.count; i++) {
        struct texts groups = profile_groups(&completion->found.arena, profiles.items[i].groups);
        for (size_t j = 0; j < groups.count; j++)
            offer(completion, groups.items[j]);
    }
}

static void offer_option_values(struct completion *completion, struct shell_line *line,
                                enum option_id id)
{
    static const char *const line_ends[] = {"cr", "lf", "crlf", "none"};
    const char *comma = id == OPTION_EXCEPT ? strrchr(completion->word, ',') : NULL;
    if (comma)
        completion->value_at = (size_t)(comma + 1 - completion->word);
    completion->wants_file = option_names_file(id) || id == OPTION_MODEL;
    if (id == OPTION_PORT) {
        completion_offer_ports(completion);
    } else if (id == OPTION_GROUP) {
        offer_groups(completion);
    } else if (id == OPTION_FROM || id == OPTION_LISTEN) {
        completion_offer_devices(completion);
        offer(completion, "pty");
        offer(completion, "tcp://");
    } else if (id == OPTION_MODEL) {
        completion_offer_models(completion);
    } else if (id == OPTION_EOL) {
        for (size_t i = 0; i < COUNT_OF(line_ends); i++)
            offer(completion, line_ends[i]);
    } else if (id == OPTION_CHECKSUM) {
        completion_offer_checksums(completion);
    } else if (!completion->wants_file) {
        load_models(line);
        for (size_t i = 0; i < line->catalog.count; i++)
            offer_from_model(completion, line->catalog.models[i], id);
    }
}

/* The option that `name` is, if that takes a value. Else OPTION_COUNT. */
static enum option_id option_with_value(const char *name)
{
    enum option_id id = 0;
    for (; id < OPTION_COUNT; id++) {
        const struct option_info *info = &option_infos[id];
        bool is_long = strncmp(name, "--", 2) == 0 && strcmp(name + 2, info->name) == 0;
        bool is_short = strlen(name) == 2 && name[0] == '-' && name[1] == info->letter;
        if (info->argument && (is_long || is_short))
            break;
    }
    return id;
}

static void offer_all(struct completion *completion, struct shell_line *line, const char *previous)
{
    const struct options *options = &line->options;
    enum takes takes = line->subcommand ? line->subcommand->takes : TAKES_NOTHING;
    size_t name_size = strcspn(completion->word, "=");
    enum option_id id = option_with_value(previous);
    if (id == OPTION_COUNT && completion->word[name_size]) {
        LOCAL_TEXT(name) = xstrndup(completion->word, name_size);
        id = option_with_value(name);
        completion->value_at = id == OPTION_COUNT ? 0 : name_size + 1;
    }
    if (id != OPTION_COUNT) {
        offer_option_values(completion, line, id);
    } else if (*completion->word == '-') {
        completion_offer_options(completion, line->subcommand, options);
    } else if (options->words.count == 0) {
        completion_offer_commands(completion);
        if (!options_has(options, OPTION_PORT) && !options_has(options, OPTION_DEMO))
            completion_offer_ports(completion);
    } else if (takes == TAKES_FILE) {
        completion->wants_file = options->words.count <= line->subcommand->most_arguments;
    } else if (takes != TAKES_NOTHING && takes != TAKES_FRAME) {
        load_models(line);
        for (size_t i = 0; i < line->catalog.count; i++)
            completion_offer_controls(completion, line->catalog.models[i], takes);
    }
}

/* `kept` is how much of the last word the shell leaves in place. */
static bool print_suggestions(struct texts words, size_t kept)
{
    struct completion completion = {.word = words.items[words.count - 1]};
    struct shell_line line = {0};
    struct error ignored;
    /* An unfinished line has mistakes, and what stands before the first still counts. */
    options_parse(&line.options, words.items + 1, words.count - 2, &ignored);
    if (line.options.words.count > 0)
        line.subcommand = subcommand_find(line.options.words.items[0]);
    offer_all(&completion, &line, words.items[words.count - 2]);
    for (size_t i = 0; i < completion.found.count; i++) {
        const char *text = completion.found.items[i].text;
        if (utf8_is_printable(span_of(text)))
            puts(text + strnlen(completion.word, kept));
    }
    suggestions_clear(&completion.found);
    catalog_free(&line.catalog);
    options_free(&line.options);
    return !completion.wants_file;
}

bool completion_print_for_shell(const char *line, const char *part)
{
    if (!span_ends(span_of(line), span_of(part)))
        return true;
    struct arena arena = {0};
    LOCAL_TEXT(start) = xstrndup(line, strlen(line) - strlen(part));
    struct texts words = split(line, &arena);
    struct texts kept = split(start, &arena);
    bool is_all = words.count < 2 || kept.count != words.count ||
                  print_suggestions(words, strlen(kept.items[kept.count - 1]));
    arena_free(&arena);
    return is_all;
}
