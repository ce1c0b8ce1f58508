/* What a key, a click or a console command calls, in the shell, the view or a pane. */
#pragma once

#include "ui/view/view.h"

typedef void shell_action(struct shell *shell, int argument);

/* At most one of the functions is set. */
struct action {
    void (*on_shell)(struct shell *shell);
    void (*on_view)(struct view *view);
    void (*on_pane)(struct pane *pane);
    shell_action *on_shell_with; /* these two are given `argument` */
    pane_action *on_pane_with;
    enum pane_id pane;
    int argument;
};

/* clang-format off */
#define ON_SHELL(function) {.on_shell = (function)}
#define ON_VIEW(function) {.on_view = (function)}
#define ON_PANE(id, function) {.on_pane = (function), .pane = (id)}
#define ON_SHELL_WITH(function, value) {.on_shell_with = (function), .argument = (value)}
#define ON_PANE_WITH(id, function, value) {.on_pane_with = (function), .pane = (id), .argument = (value)}
/* clang-format on */

bool action_is_set(struct action action);
bool action_equal(struct action a, struct action b);
void action_run(struct shell *shell, struct action action);
