/* The command that restores the values from before an apply. `path` is the file that has them. */
#ifndef UI_RESTORE_H
#define UI_RESTORE_H

#include "commands/selection.h"

void restore_command_for_console(struct buffer *out, const char *path);
/* It reaches the projector as the connection does now, after any detection or change of model or
 * adapter. */
void restore_command_for_shell(struct buffer *out, const char *path,
                               const struct selection *selection, const struct state *state);

#endif
