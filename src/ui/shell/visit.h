/* The steps of a visit that ask for a file or a few words first, and then run a command. */
#pragma once

#include "ui/shell/action.h"

/* For a command that was given nothing, as in ":report": whether it can ask for what it needs. */
bool visit_can_ask_for(const char *command);
void visit_ask_for(struct shell *shell, const char *command);
/* Runs ":COMMAND PATH" as if it had been typed. `command` may hold options. */
void visit_run(struct shell *shell, const char *command, const char *path);
void visit_undo_apply(struct shell *shell);
