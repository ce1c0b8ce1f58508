#include "ui/console/complete.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <readline/readline.h>

#include "base/text.h"
#include "commands/subcommand.h"
#include "model/catalog.h"
#include "model/request.h"
#include "ui/app.h"
#include "ui/console/commands.h"

/* Readline's hooks carry no context. */
static struct {
    struct app *app;
    const char *word; /* being completed */
    struct candidates found;
    size_t next;
} completion;

void candidates_clear(struct candidates *candidates)
{
    arena_free(&candidates->arena);
    *candidates = (struct candidates){0};
}

static void add(struct candidates *list, const char *text, const char *meaning, bool is_open)
{
    *ARENA_PUSH(&list->arena, list->items, list->count) = (struct candidate_word){
        arena_text(&list->arena, text), arena_text(&list->arena, meaning), is_open};
}

static void offer(const char *before, const char *name, const char *after, const char *meaning,
                  bool is_open)
{
    char *text = xasprintf("%s%s%s", before, name, after);
    if (span_starts(span_of(text), span_of(completion.word), true))
        add(&completion.found, text, meaning, is_open);
    free(text);
}

static void describe_example(struct buffer *out, const struct model *model,
                             const struct example *example)
{
    const struct control *control = example->command->control;
    struct fields fields = {0};
    if (example->is_whole)
        request_identify(model, example->bytes, false, &fields);
    request_describe(out, example->command, &fields);
    if (!example->is_whole && control->kind == KIND_RANGE) {
        buffer_add_text(out, " ");
        value_describe_allowed(out, control);
    }
}

/* `typed` is the part of the frame that stands before the word. */
static void offer_frames(const struct state *state, struct span typed)
{
    const struct model *model = state->model;
    for (size_t i = 0; i < model->example_count; i++) {
        const struct example *example = &model->examples[i];
        const struct control *control = example->command->control;
        if (!span_starts(span_of(example->text), typed, false) ||
            !state_has_control(state, control) ||
            (example->choice && !choice_is_open(state, control, example->choice)))
            continue;
        struct buffer meaning = {0};
        describe_example(&meaning, model, example);
        offer("", example->text + typed.size, "", buffer_text(&meaning), true);
        buffer_free(&meaning);
    }
}

static void offer_controls(const struct state *state, enum takes takes)
{
    for (size_t i = 0; i < state->model->control_count; i++) {
        const struct control *control = &state->model->controls[i];
        bool fits = subcommand_takes_control(takes, control);
        struct buffer meaning = {0};
        if (takes == TAKES_ASSIGNMENT && fits)
            value_describe_allowed(&meaning, control);
        if (fits && !control->is_hidden && state_has_control(state, control))
            offer("", control->name, takes == TAKES_ASSIGNMENT ? "=" : "", buffer_text(&meaning),
                  takes == TAKES_ASSIGNMENT);
        buffer_free(&meaning);
    }
}

static void offer_values(const struct state *state, const char *name)
{
    const struct control *control = model_control(state->model, name);
    struct values values = state_last_values(state);
    if (control && control->kind == KIND_SECRET)
        offer("", "-", "", "asks for it", false);
    for (size_t i = 0; control && i < control->choice_count; i++) {
        const struct choice *choice = &control->choices[i];
        const char *label = choice_label(choice, &values);
        if (choice_is_open(state, control, choice))
            offer("", choice->word, "", text_alike(label, choice->word) ? "" : label, false);
    }
}

static void offer_commands(void)
{
    for (const struct console_command *command = console_commands; command->name; command++)
        offer(":", command->name, "", command->summary, false);
    for (const struct subcommand *const *subcommand = subcommands; *subcommand; subcommand++) {
        if (!(*subcommand)->is_shell_only)
            offer(":", (*subcommand)->name, "", (*subcommand)->summary, false);
    }
}

static void offer_options(const struct subcommand *subcommand)
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        const struct option_info *info = &option_infos[id];
        if (id != OPTION_VERSION &&
            (info->scope == SCOPE_ANY || subcommand->options & OPTION_BIT(id)))
            offer("--", info->name, "", info->help ? info->help : "", false);
    }
}

static void offer_models(void)
{
    struct catalog catalog = {0};
    catalog_load(&catalog);
    for (size_t i = 0; i < catalog.count; i++)
        offer("", catalog.models[i]->id, "", catalog.models[i]->name, false);
    catalog_free(&catalog);
}

/* `before` is the line up to the word, and is cut up. True if a file's name is wanted. */
static bool offer_arguments(const struct state *state, char *before)
{
    size_t length = strlen(before);
    size_t name_length = strcspn(before, " ");
    const char *rest = before + name_length + strspn(before + name_length, " ");
    bool follows_equals = before[length - 1] == '=';
    before[name_length] = '\0';
    const struct subcommand *subcommand = subcommand_find(before + 1);
    if (!subcommand) {
        if (text_alike(before + 1, "model"))
            offer_models();
        return text_alike(before + 1, "capture");
    }
    if (*completion.word == '-' && !follows_equals) {
        offer_options(subcommand);
    } else if (subcommand->takes == TAKES_FILE) {
        return true;
    } else if (state && subcommand->takes == TAKES_FRAME) {
        offer_frames(state, span_of(rest));
    } else if (state && subcommand->takes == TAKES_ASSIGNMENT && follows_equals) {
        before[length - 1] = '\0';
        offer_values(state, strrchr(rest, ' ') ? strrchr(rest, ' ') + 1 : rest);
    } else if (state && subcommand->takes > TAKES_FRAME) {
        offer_controls(state, subcommand->takes);
    }
    return false;
}

static char *next_match(const char *word, int is_later)
{
    (void)word;
    completion.next = is_later ? completion.next + 1 : 0;
    if (completion.next >= completion.found.count)
        return NULL;
    rl_completion_suppress_append = completion.found.items[completion.next].is_open;
    return xstrdup(completion.found.items[completion.next].text);
}

/* To most projectors "00v" and "00V" start different things, so case counts while it can. */
static void prefer_same_case(struct candidates *found, const char *word)
{
    size_t kept = 0;
    for (size_t i = 0; i < found->count; i++) {
        if (span_starts(span_of(found->items[i].text), span_of(word), false))
            found->items[kept++] = found->items[i];
    }
    found->count = kept > 0 ? kept : found->count;
}

static char **complete(const char *word, int start, int end)
{
    (void)end;
    const struct state *state = completion.app->state;
    bool wants_file = false;
    candidates_clear(&completion.found);
    completion.word = word;
    rl_attempted_completion_over = 1;
    if (*rl_line_buffer != ':') {
        if (state)
            offer_frames(state, span_of(""));
    } else if (start == 0) {
        offer_commands();
    } else {
        char *before = xstrndup(rl_line_buffer, (size_t)start);
        wants_file = offer_arguments(state, before);
        free(before);
    }
    prefer_same_case(&completion.found, word);
    return rl_completion_matches(word, wants_file ? rl_filename_completion_function : next_match);
}

/* A frame may hold spaces, so a raw line is one word. */
static char *word_breaks(void)
{
    static char in_command[] = " =";
    static char in_frame[] = "";
    return *rl_line_buffer == ':' ? in_command : in_frame;
}

static void show_matches(char **matches, int count, int longest)
{
    (void)longest;
    struct candidates *shown = &completion.app->console.matches;
    candidates_clear(shown);
    for (int i = 1; i <= count; i++) {
        const char *meaning = "";
        for (size_t j = completion.found.count; j-- > 0;) {
            if (strcmp(completion.found.items[j].text, matches[i]) == 0)
                meaning = completion.found.items[j].meaning;
        }
        const char *slash = rl_filename_completion_desired ? strrchr(matches[i], '/') : NULL;
        add(shown, slash ? slash + 1 : matches[i], meaning, false);
    }
}

void complete_install(struct app *app)
{
    completion.app = app;
    rl_attempted_completion_function = complete;
    rl_completion_word_break_hook = word_breaks;
    rl_completion_display_matches_hook = show_matches;
}
