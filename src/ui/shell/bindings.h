/* The one table of keys. It gives what each does, the bottom bar, the hints on a pane's edge, and
 * the help page. */
#pragma once

#include "ui/shell/action.h"

/* Ctrl-X and then a digit is the function key of that number; 0 is F10. */
#define K_PREFIX K_CONTROL('X')

enum key_scope {
    /* A pane's own keys have its pane_id as their scope. */
    SCOPE_OUTSIDE_CONSOLE = PANE_COUNT,
    SCOPE_EVERYWHERE,
    SCOPE_ALWAYS, /* also while a dialog is open */
};

/* False when the key has no binding in that scope. */
bool bindings_run(struct shell *shell, int scope, int key);
/* The first key that does the action now, or K_NONE. */
int bindings_key_for(const struct shell *shell, struct action action);

void bindings_draw_bar(struct shell *shell, struct rect area);
/* On the bottom edge of the box with the focus. */
void bindings_draw_hints(struct shell *shell, struct rect box);
void bindings_show_help(struct shell *shell);
