#include "ui/console/complete.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <readline/readline.h>

#include "base/text.h"
#include "ui/console/commands.h"
#include "ui/console/favourites_pane.h"
#include "ui/shell/shell.h"

/* Readline's hooks carry no context. */
static struct {
    struct shell *shell;
    struct suggestions *shown;
    struct completion completion;
    size_t next;
} hooks;

static char *next_match(const char *word, int is_later)
{
    (void)word;
    hooks.next = is_later ? hooks.next + 1 : 0;
    if (hooks.next >= hooks.completion.found.count)
        return NULL;
    rl_completion_suppress_append = hooks.completion.is_unfinished;
    return xstrdup(hooks.completion.found.items[hooks.next].text);
}

/* The first argument of a command of the console's own: a favourite, or a word of "[a|b|c]". */
static void offer_own_arguments(struct completion *completion, char *before)
{
    const char *name = text_trim(before + 1);
    const struct favourites *list =
        text_alike(name, "run") ? console_favourites(hooks.shell) : NULL;
    for (size_t i = 0; list && i < list->count; i++)
        completion_offer(completion, "", list->items[i].name, list->items[i].line);
    for (const struct console_command *command = console_commands; command->name; command++) {
        if (!text_alike(command->name, name) || !strchr(command->usage, '|') ||
            strchr(command->usage, ' '))
            continue;
        LOCAL_TEXT(words) = xstrndup(command->usage + 1, strlen(command->usage) - 2);
        for (char *rest = words; rest;)
            completion_offer(completion, "", text_next_item(&rest, '|'), "");
    }
}

static char **complete(const char *word, int start, int end)
{
    (void)end;
    struct completion *completion = &hooks.completion;
    suggestions_clear(&completion->found);
    *completion = (struct completion){
        .word = word, .state = hooks.shell->projector->state, .is_console = true};
    if (*rl_line_buffer == ':' && start == 0) {
        /* The word is empty if the cursor stands before the colon. */
        completion->word = *word ? word : ":";
        for (const struct console_command *command = console_commands; command->name; command++)
            completion_offer(completion, ":", command->name, command->summary);
    }
    LOCAL_TEXT(before) = xstrndup(rl_line_buffer, (size_t)start);
    completion_find_for_console(completion, before);
    if (*before == ':')
        offer_own_arguments(completion, before);
    rl_attempted_completion_over = 1;
    rl_sort_completion_matches = !completion->keeps_order;
    char **matches = rl_completion_matches(
        word, completion->wants_file ? rl_filename_completion_function : next_match);
    /* Readline would replace "power" with the start that its frames have in common. */
    if (matches && matches[1] && !completion->wants_file &&
        !span_starts(span_of(matches[0]), span_of(word), true)) {
        free(matches[0]);
        matches[0] = xstrdup(word);
    }
    return matches;
}

/* A frame may hold spaces, so a raw line is one word. */
static char *word_breaks(void)
{
    static char in_command[] = " =";
    static char in_frame[] = "";
    return *rl_line_buffer == ':' ? in_command : in_frame;
}

static const char *meaning_of(const char *match)
{
    const struct suggestions *found = &hooks.completion.found;
    for (size_t i = 0; i < found->count; i++) {
        if (strcmp(found->items[i].text, match) == 0)
            return found->items[i].meaning;
    }
    return "";
}

static void show_matches(char **matches, int count, int longest)
{
    (void)longest;
    suggestions_clear(hooks.shown);
    for (int i = 1; i <= count; i++) {
        const char *slash = rl_filename_completion_desired ? strrchr(matches[i], '/') : NULL;
        suggestions_add(hooks.shown, slash ? slash + 1 : matches[i], meaning_of(matches[i]));
    }
}

void complete_install(struct shell *shell, struct suggestions *shown)
{
    hooks.shell = shell;
    hooks.shown = shown;
    rl_attempted_completion_function = complete;
    rl_completion_word_break_hook = word_breaks;
    rl_completion_display_matches_hook = show_matches;
}
