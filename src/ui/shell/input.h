/* Decides who gets a key: a dialog, a running command, a pane, or a binding. */
#pragma once

#include "ui/shell/action.h"

void input_key(struct shell *shell, const struct key *key);

/* Takes a key's code, and does what that key does. */
shell_action input_press;
void input_interrupt(struct shell *shell);
/* Esc: dismisses the message, else leaves the zoom, else returns from the trace to the console. */
void input_back_out(struct shell *shell);
void input_show_bytes(struct shell *shell);
void input_repaint(struct shell *shell);
void input_suspend(struct shell *shell);
