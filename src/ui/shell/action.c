#include "ui/shell/action.h"

#include "ui/shell/shell.h"

bool action_is_set(struct action action)
{
    return !action_equal(action, (struct action){0});
}

bool action_equal(struct action a, struct action b)
{
    return a.on_shell == b.on_shell && a.on_view == b.on_view && a.on_pane == b.on_pane &&
           a.on_shell_with == b.on_shell_with && a.on_pane_with == b.on_pane_with &&
           a.pane == b.pane && a.argument == b.argument;
}

void action_run(struct shell *shell, struct action action)
{
    if (action.on_shell)
        action.on_shell(shell);
    else if (action.on_view)
        action.on_view(shell->view);
    else if (action.on_pane)
        action.on_pane(shell_pane(shell, action.pane));
    else if (action.on_shell_with)
        action.on_shell_with(shell, action.argument);
    else if (action.on_pane_with)
        action.on_pane_with(shell_pane(shell, action.pane), action.argument);
}
