/* The one table of keys. It gives what each does, the bottom bar, the hints on a pane's edge, and
 * the help page. */
#ifndef UI_BINDINGS_H
#define UI_BINDINGS_H

#include "ui/screen.h"

/* Ctrl-X and then a digit is the function key of that number; 0 is F10. */
#define K_PREFIX K_CONTROL('X')

enum scope {
    /* The first are the panes, by their numbers. */
    SCOPE_OUTSIDE_CONSOLE = PANE_COUNT,
    SCOPE_EVERYWHERE,
    SCOPE_ALWAYS, /* also while a dialog is open */
};

/* False when the key has no binding in that scope. */
bool bindings_run(struct app *app, int scope, int key);
int bindings_key_for(app_action *action);

void bindings_draw_bar(struct app *app, struct rect area);
/* On the bottom edge of the box with the focus. */
void bindings_draw_hints(struct app *app, struct rect box);
app_action bindings_show_help;

#endif
