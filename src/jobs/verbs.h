/* The commands. One table serves the command line, the console's ":" lines, help and completion. */
#ifndef JOBS_VERBS_H
#define JOBS_VERBS_H

#include <jansson.h>

#include "jobs/job.h"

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

struct verb {
    const char *name;
    const char *usage; /* what follows the name */
    const char *summary;
    const char *details; /* for its own --help; may be NULL */
    enum takes takes;
    size_t fewest_arguments;
    size_t most_arguments;
    uint64_t options;                    /* those of SCOPE_COMMAND that it takes */
    bool is_shell_only;                  /* it makes no sense inside a running console */
    enum status (*run)(struct job *job); /* NULL for one that only opens a screen */
    /* Its usual document with nothing known, for when it fails before it has a result. The
     * connection may have no model yet. Without this, the document has only `problem`. */
    json_t *(*describe_failure)(const struct job *job, const char *problem);
};

/* Ends in NULL. */
extern const struct verb *const verbs[];

const struct verb *verb_find(const char *name);
/* The nearest command's name, or NULL. */
const char *verb_nearest(const char *name);
/* `verb` is NULL for the console. */
bool verb_takes_option(const struct verb *verb, const struct options *options, enum option_id id);
/* Whether a command that takes such arguments can name `control`. */
bool verb_takes_control(enum takes takes, const struct control *control);
/* Whether the options and the number of arguments fit. Call it before a profile adds its own. */
bool verb_check(const struct verb *verb, const struct options *options, struct error *error);
/* Runs the command. With --json it prints exactly one document, unless it was a wrong call. */
enum status verb_run(const struct verb *verb, struct job *job);

#endif
