/* Tab completion for both front ends, made from the tables of commands and options and from the
 * models. It opens no port.
 *
 * completion.c knows what can be offered. completion_shell.c and completion_console.c each work out
 * from their kind of line what is wanted at the cursor. */
#pragma once

#include "commands/common/subcommand.h"

struct suggestions {
    struct suggestion {
        const char *text;
        const char *meaning; /* may be empty */
    } * items;
    size_t count;
    struct arena arena;
};

/* Start with `word`, `state` and `is_console`, and the rest zero. Clear `found` afterwards. */
struct completion {
    const char *word;          /* up to the cursor, without its quotes */
    size_t value_at;           /* where the part to complete starts, as after --model= */
    const struct state *state; /* of a connected unit, to leave out what it lacks; or NULL */
    bool is_console;           /* leaves out what only a shell can use */
    struct suggestions found;  /* each replaces the whole word */
    bool is_unfinished;        /* more must be typed after a suggestion, with no space */
    bool keeps_order;          /* the model's, as sorting hex would help nobody */
    bool wants_file;           /* a file's name would do */
};

void suggestions_add(struct suggestions *list, const char *text, const char *meaning);
void suggestions_clear(struct suggestions *list);

/* Called as `projcon --complete LINE PART` by data/projcon.bash alone, so no help lists it. */
#define COMPLETION_REQUEST "--complete"

/* `line` ends at the cursor, and `part` is the end of it that the shell will replace. Prints each
 * replacement on a line. False when a file's name would do too. */
bool completion_print_for_shell(const char *line, const char *part);
/* `before` is the console's line up to the word. In a command, words end at spaces and at "=". A
 * line without a colon is a frame, or what one means, and all one word. */
void completion_find_for_console(struct completion *completion, const char *before);

/* Each adds to `found` what starts with the word, in any case. */
void completion_offer(struct completion *completion, const char *prefix, const char *name,
                      const char *meaning);
void completion_offer_commands(struct completion *completion);
void completion_offer_options(struct completion *completion, const struct subcommand *subcommand,
                              const struct options *given);
void completion_offer_checksums(struct completion *completion);
void completion_offer_models(struct completion *completion);
void completion_offer_devices(struct completion *completion);
/* Profiles, devices and the starts of addresses. */
void completion_offer_ports(struct completion *completion);
/* Those that a command which `takes` such arguments can name. */
void completion_offer_controls(struct completion *completion, const struct model *model,
                               enum takes takes);
void completion_offer_values(struct completion *completion, const char *prefix,
                             const struct control *control);
