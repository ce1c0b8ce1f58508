/* The commands. One table serves the command line, the console's ":" lines, help and completion. */
#pragma once

#include "commands/common/job.h"

/* What a command's arguments are, for completion. */
enum takes {
    TAKES_NOTHING,
    TAKES_FRAME,
    TAKES_READABLE,
    TAKES_ASSIGNMENT,
    TAKES_PRESSABLE,
    TAKES_FILE,
};

#define OPTION_BIT(id) ((uint64_t)1 << (id))
#define ANY_NUMBER SIZE_MAX

struct subcommand {
    const char *name;
    const char *usage; /* what follows the name */
    const char *summary;
    const char *details; /* for its own --help; may be NULL */
    enum takes takes;
    size_t fewest_arguments;
    size_t most_arguments;
    uint64_t options;   /* those of SCOPE_COMMAND that it takes */
    bool only_reads;    /* one read after another, so in a shell its session needs no thread */
    bool is_shell_only; /* it makes no sense inside a running console */
    /* Fills in job->result; see output/result.h. NULL for a command that only opens a screen. */
    enum status (*run)(struct job *job);
};

/* Ends in NULL. */
extern const struct subcommand *const subcommands[];

const struct subcommand *subcommand_find(const char *name);
/* The nearest command's name, or NULL. */
const char *subcommand_nearest(const char *name);
/* `subcommand` is NULL for the console. */
bool subcommand_takes_option(const struct subcommand *subcommand, const struct options *options,
                             enum option_id id);
/* Whether the options and the number of arguments fit. Call it before a profile adds its own. */
bool subcommand_check(const struct subcommand *subcommand, const struct options *options,
                      struct error *error);
/* Runs the command. With --json it prints exactly one document, unless it was a wrong call. */
enum status subcommand_run(const struct subcommand *subcommand, struct job *job);
