/* What a line that starts with ":" does: a command of the console's own, or a subcommand. */
#pragma once

#include "base/error.h"
#include "ui/shell/action.h"

struct console_command {
    const char *name;
    const char *usage;
    const char *summary;
    /* With no `run`, it takes no text and does `action`. */
    bool (*run)(struct shell *shell, const char *text, struct error *error);
    struct action action;
};

/* Ends with one that has no name. */
extern const struct console_command console_commands[];

/* `line` starts with its colon. */
bool commands_run(struct shell *shell, const char *line, struct error *error);
/* Whether the line would need the job_thread, and so must wait for a running command. */
bool commands_needs_worker(const char *line);
/* Appends a page that lists them all. */
void commands_describe(struct buffer *page);
