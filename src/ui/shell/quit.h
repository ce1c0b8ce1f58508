/* Quitting, which asks first while something is still being written to the projector. */
#pragma once

#include "ui/shell/action.h"

/* Every key and command that quits comes here. */
void quit_request(struct shell *shell);
bool quit_is_asking(const struct shell *shell);
/* Keeps the question's text up to date, and quits once there is nothing left to ask about. */
void quit_check(struct shell *shell);
