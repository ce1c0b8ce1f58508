#include "ui/shell/action.h"

#include "ui/shell/shell.h"

bool action_is_set(struct action action)
{
    return action.on_shell || action.on_view || action.on_pane;
}

bool action_equal(struct action a, struct action b)
{
    return a.on_shell == b.on_shell && a.on_view == b.on_view && a.on_pane == b.on_pane &&
           a.pane == b.pane && a.argument == b.argument;
}

void action_run(struct shell *shell, struct action action)
{
    if (action.on_shell)
        action.on_shell(shell, action.argument);
    else if (action.on_view)
        action.on_view(shell->view, action.argument);
    else if (action.on_pane)
        action.on_pane(shell_pane(shell, action.pane), action.argument);
}
