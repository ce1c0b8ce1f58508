#include "ui/shell/mouse.h"

#include "ui/shell/shell.h"

#define DOUBLE_CLICK_TIME (500 * MILLISECOND)

void mouse_add_action(struct mouse *mouse, struct rect area, struct action action)
{
    if (area.height > 0 && mouse->hotspot_count < MAX_HOTSPOTS)
        mouse->hotspots[mouse->hotspot_count++] = (struct hotspot){area, action};
}

void mouse_add_hotspot(struct shell *shell, struct rect area, shell_action *action, int argument)
{
    mouse_add_action(&shell->mouse, area, (struct action)ON_SHELL_WITH(action, argument));
}

void mouse_click(struct shell *shell, int x, int y)
{
    enum pane_id pane = screen_pane_at(shell, x, y);
    const struct click *last = &shell->mouse.last_click;
    struct click click = {.x = x, .y = y, .time = clock_now()};
    for (size_t i = 0; i < shell->mouse.hotspot_count; i++) {
        if (rect_holds(shell->mouse.hotspots[i].area, x, y))
            click.hotspot = shell->mouse.hotspots[i];
    }
    /* The first half of a double click may have put something else under the pointer, such as the
     * item of a list that it opened. */
    if (last->x == x && last->y == y && click.time < last->time + DOUBLE_CLICK_TIME &&
        !action_equal(last->hotspot.action, click.hotspot.action))
        return;
    shell->mouse.last_click = click;
    if (!shell->dialogs && pane < PANE_CONSOLE)
        screen_focus(shell, (int)pane);
    if (action_is_set(click.hotspot.action))
        action_run(shell, click.hotspot.action);
    else if (!shell->dialogs && pane == PANE_TRACE)
        screen_focus(shell, (int)screen_default_focus(shell));
}

bool mouse_follow_drag(struct shell *shell, const struct key *key)
{
    struct action *on_drag = &shell->mouse.on_drag;
    if (key->code != K_DRAG || shell->dialogs)
        *on_drag = (struct action){0};
    on_drag->argument = key->x;
    action_run(shell, *on_drag);
    return key->code == K_DRAG || key->code == K_RELEASE;
}
