/* Connects readline's Tab key to commands/common/completion.h. */
#pragma once

#include "commands/common/completion.h"

struct shell;

/* `*state` is NULL while there is no link. Readline puts the matches to draw in `shown`. */
void complete_install(struct shell *shell, struct suggestions *shown);
