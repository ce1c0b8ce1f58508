#include "ui/console/complete.h"

#include <stdio.h>
#include <string.h>

#include <readline/readline.h>

#include "ui/console/commands.h"

/* Readline's hooks carry no context. */
static struct {
    const struct state *const *state;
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

static char **complete(const char *word, int start, int end)
{
    (void)end;
    struct completion *completion = &hooks.completion;
    suggestions_clear(&completion->found);
    *completion = (struct completion){.word = word, .state = *hooks.state, .is_console = true};
    if (*rl_line_buffer == ':' && start == 0) {
        /* The word is empty if the cursor stands before the colon. */
        completion->word = *word ? word : ":";
        for (const struct console_command *command = console_commands; command->name; command++)
            completion_offer(completion, ":", command->name, command->summary);
    }
    LOCAL_TEXT(before) = xstrndup(rl_line_buffer, (size_t)start);
    completion_find_for_console(completion, before);
    rl_attempted_completion_over = 1;
    return rl_completion_matches(word, completion->wants_file ? rl_filename_completion_function
                                                              : next_match);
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

void complete_install(const struct state *const *state, struct suggestions *shown)
{
    hooks.state = state;
    hooks.shown = shown;
    rl_attempted_completion_function = complete;
    rl_completion_word_break_hook = word_breaks;
    rl_completion_display_matches_hook = show_matches;
}
