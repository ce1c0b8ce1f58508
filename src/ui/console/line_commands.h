/* The console's commands for the line itself: its settings, and the cable test. */
#pragma once

#include "base/error.h"

struct shell;

/* Without text, these four tell what is set. */
bool line_command_baud(struct shell *shell, const char *text, struct error *error);
bool line_command_shape(struct shell *shell, const char *text, struct error *error);
bool line_command_eol(struct shell *shell, const char *text, struct error *error);

bool line_command_checksum(struct shell *shell, const char *text, struct error *error);
bool line_command_repeat(struct shell *shell, const char *text, struct error *error);
