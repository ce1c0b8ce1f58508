/* What a line that starts with ":" does: a command of the console's own, or a subcommand. */
#pragma once

#include "base/error.h"
#include "ui/shell/action.h"

/* What a line waits for. Each includes the ones before it. */
enum line_turn {
    TURN_AT_ONCE,
    TURN_AFTER_LINES, /* that wait already */
    TURN_AFTER_JOB,
    TURN_WHEN_IDLE, /* no order of the user's is open */
};

struct console_command {
    const char *name;
    const char *usage;
    const char *summary;
    /* With no `run`, it takes no text and does `action`. */
    bool (*run)(struct shell *shell, const char *text, struct error *error);
    struct action action;
    enum line_turn turn;
    bool keeps_line; /* to send it later, so it takes no password */
};

/* Ends with one that has no name. */
extern const struct console_command console_commands[];

/* `line` starts with its colon. */
bool commands_run(struct shell *shell, const char *line, struct error *error);
/* Whether its first word is a command of either kind. */
bool commands_knows(const char *line);
/* Whether the command would keep the rest of its line. */
bool commands_keeps_line(const char *line);
/* For any line, a frame too. */
enum line_turn commands_turn(const char *line);
/* Appends a page that lists them all. */
void commands_describe(struct buffer *page);
