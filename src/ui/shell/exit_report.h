/* What is printed after the screen has closed, because it would be lost with it. Start with {0}. */
#pragma once

#include "commands/common/selection.h"

struct exit_report {
    struct buffer lines;        /* what went wrong while the user was quitting */
    struct buffer undo_path;    /* of the latest apply to the present projector, for the menu */
    struct buffer undo_command; /* of the latest apply, as a whole command line */
};

/* `path` has the values from before an apply. The command reaches the projector as the connection
 * does now, after any detection or change of model or adapter. */
void exit_report_set_undo(struct exit_report *report, const char *path,
                          const struct selection *selection, const struct state *state);
/* Call it after tty_close(). Frees everything. */
void exit_report_print(struct exit_report *report);
