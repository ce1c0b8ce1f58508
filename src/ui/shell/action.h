/* What a key, a click or a console command does: a function of the shell, of the view or of a pane.
 */
#ifndef UI_SHELL_ACTION_H
#define UI_SHELL_ACTION_H

#include "ui/view/view.h"

typedef void shell_action(struct shell *shell, int argument);

/* At most one of the functions is set. */
struct action {
    shell_action *on_shell;
    view_action *on_view;
    pane_action *on_pane;
    enum pane_id pane; /* the one that `on_pane` is called with */
    int argument;
};

/* Initialisers. */
/* clang-format off */
#define NO_ACTION {0}
#define ON_SHELL(function, value) {.on_shell = (function), .argument = (value)}
#define ON_VIEW(function) {.on_view = (function)}
#define ON_PANE(id, function, value) {.on_pane = (function), .pane = (id), .argument = (value)}
/* clang-format on */

bool action_is_set(struct action action);
bool action_equal(struct action a, struct action b);
void action_run(struct shell *shell, struct action action);

#endif
