#include "ui/shell/screen.h"

#include <string.h>

#include "ui/console/console.h"
#include "ui/panes/status.h"
#include "ui/shell/bindings.h"
#include "ui/shell/quit.h"
#include "ui/shell/shell.h"

enum {
    FULL_WIDTH = 80, /* below these, only the pane with the focus is shown */
    FULL_HEIGHT = 24,
    MIN_WIDTH = 60,
    MIN_HEIGHT = 16,
    SIDE_BY_SIDE_WIDTH = 120,
    STATUS_WIDTH = 33,
    ROOMY_STATUS_WIDTH = 40,
    ROOMY_WIDTH = 140,
    KEYPAD_WIDTH = 48,
    MIN_DETAIL_HEIGHT = 10,
    MIN_TRACE_HEIGHT = 7,
    MIN_TRACE_HEIGHT_IN_ALERT = 5,
};

bool screen_has_pane(const struct shell *shell, enum pane_id id)
{
    const struct pane *pane = shell_pane(shell, id);
    return !pane->ops->exists || pane->ops->exists(pane);
}

bool screen_shows(const struct shell *shell, enum pane_id pane)
{
    return shell->screen.boxes[pane].height > 0;
}

enum pane_id screen_default_focus(const struct shell *shell)
{
    return screen_has_pane(shell, PANE_CONSOLE) ? PANE_CONSOLE : PANE_TRACE;
}

void screen_keep_focus_valid(struct shell *shell)
{
    struct screen *screen = &shell->screen;
    if (!screen_has_pane(shell, screen->focus))
        screen->focus = screen_default_focus(shell);
    if (!screen_has_pane(shell, screen->front))
        screen->front = PANE_KEYPAD;
}

void screen_focus(struct shell *shell, int argument)
{
    struct screen *screen = &shell->screen;
    enum pane_id pane = (enum pane_id)argument;
    if (!screen_has_pane(shell, pane) || pane == screen->focus)
        return;
    /* Esc counts as text only while something is being typed. */
    if (pane_takes_as_text(shell_pane(shell, screen->focus), K_ESCAPE))
        pane_cancel(shell_pane(shell, screen->focus));
    screen->focus = pane;
    screen->is_zoomed_for_output &= pane >= PANE_CONSOLE;
    if (pane > PANE_STATUS && pane < PANE_CONSOLE)
        screen->front = pane;
}

void screen_cycle_focus(struct shell *shell, int argument)
{
    int pane = (int)shell->screen.focus;
    do
        pane = (pane + PANE_COUNT + argument) % PANE_COUNT;
    while (!screen_has_pane(shell, (enum pane_id)pane));
    screen_focus(shell, pane);
}

void screen_toggle_zoom(struct shell *shell)
{
    shell->screen.is_zoomed = !shell_is_zoomed(shell);
    shell->screen.is_zoomed_for_output = false;
}

enum pane_id screen_pane_at(const struct shell *shell, int x, int y)
{
    const struct screen *screen = &shell->screen;
    if (rect_holds(screen->boxes[PANE_TRACE], x, y))
        return PANE_TRACE;
    enum pane_id pane = 0;
    while (pane < PANE_COUNT && !rect_holds(screen->boxes[pane], x, y))
        pane++;
    return pane;
}

static struct rect cut_left(struct rect *rest, int width)
{
    struct rect part = {rest->x, rest->y, width, rest->height};
    rest->x += width;
    rest->width -= width;
    return part;
}

static struct rect cut_top(struct rect *rest, int height)
{
    struct rect part = {rest->x, rest->y, rest->width, height};
    rest->y += height;
    rest->height -= height;
    return part;
}

/* The next pane that exists and stands above the trace, or PANE_CONSOLE. */
static enum pane_id next_top_pane(const struct shell *shell, enum pane_id pane)
{
    while (pane < PANE_CONSOLE && ++pane < PANE_CONSOLE && !screen_has_pane(shell, pane))
        continue;
    return pane;
}

/* The status is on the left. The other panes take turns in the rest, except that in a wide window
 * the first of them has a box of its own. Returns the part of `row` that no pane takes. */
static struct rect arrange_top(struct shell *shell, struct rect row)
{
    struct screen *screen = &shell->screen;
    enum pane_id pane = next_top_pane(shell, PANE_STATUS);
    int status_width = row.width >= ROOMY_WIDTH ? ROOMY_STATUS_WIDTH : STATUS_WIDTH;
    if (screen_has_pane(shell, PANE_STATUS))
        screen->boxes[PANE_STATUS] =
            cut_left(&row, pane < PANE_CONSOLE || shell->projector->mode != MODE_LIVE ? status_width
                                                                                      : row.width);
    if (next_top_pane(shell, pane) < PANE_CONSOLE && screen->window.width >= SIDE_BY_SIDE_WIDTH) {
        screen->boxes[pane] = cut_left(&row, KEYPAD_WIDTH);
        pane = next_top_pane(shell, pane);
    }
    if (pane < PANE_CONSOLE)
        screen->boxes[screen->front > pane ? screen->front : pane] = cut_left(&row, row.width);
    return row;
}

/* Measured at the widths of an 80-column window. */
static int top_height(const struct shell *shell, struct rect body)
{
    int needed = 0;
    for (enum pane_id id = 0; id < PANE_CONSOLE; id++) {
        const struct pane *pane = shell_pane(shell, id);
        body.width = id == PANE_STATUS ? STATUS_WIDTH : FULL_WIDTH - STATUS_WIDTH;
        if (screen_has_pane(shell, id) && pane->ops->height)
            needed = int_max(needed, pane->ops->height(pane, body));
    }
    /* In a tap or a replay, the selected frame's detail stands beside the status. */
    if (needed > 0 && shell->projector->mode != MODE_LIVE)
        needed = int_max(needed, int_max(MIN_DETAIL_HEIGHT, body.height / 3));
    return int_min(needed, body.height - MIN_TRACE_HEIGHT);
}

static void draw_title(struct shell *shell, struct pen *pen, enum pane_id pane)
{
    bool has_focus = shell->screen.focus == pane;
    int key = bindings_key_for(shell, (struct action)ON_SHELL_WITH(screen_focus, (int)pane));
    int x = pen->x;
    enum style style = screen_shows(shell, pane) ? STYLE_STRONG : STYLE_FAINT;
    pen_printf(pen, has_focus ? STYLE_SELECTED : style, has_focus ? "[%s%s%s]" : " %s%s%s ",
               key ? KEY_LABEL(key) : "", key ? " " : "", shell_pane(shell, pane)->ops->title);
    mouse_add_hotspot(shell, pen_written_since(pen, x), screen_focus, (int)pane);
    pen->x++;
}

/* Two panes that take turns in a box both have their title on it. */
static bool shares_box(const struct shell *shell, enum pane_id pane, enum pane_id other)
{
    if (pane == other || !screen_has_pane(shell, other))
        return pane == other;
    if (pane >= PANE_CONSOLE || other >= PANE_CONSOLE)
        return pane >= PANE_CONSOLE && other >= PANE_CONSOLE;
    return pane != PANE_STATUS && other != PANE_STATUS && !screen_shows(shell, other);
}

static void draw_pane(struct shell *shell, enum pane_id pane)
{
    struct rect box = shell->screen.boxes[pane];
    enum pane_id focus = shell->screen.focus;
    bool has_focus = focus == pane || (pane == PANE_TRACE && focus == PANE_CONSOLE);
    draw_box(box, has_focus ? STYLE_ACCENT : STYLE_FAINT);
    struct pen pen = pen_on_top(box);
    for (enum pane_id other = 0; other < PANE_COUNT; other++) {
        if (shares_box(shell, pane, other))
            draw_title(shell, &pen, other);
    }
    if (screen_has_pane(shell, PANE_STATUS) && !screen_shows(shell, PANE_STATUS))
        status_pane_draw_summary(shell_pane(shell, PANE_STATUS), &pen);
    if (has_focus)
        bindings_draw_hints(shell, box);
    shell_pane(shell, pane)->ops->draw(shell_pane(shell, pane), box);
}

static void draw_body(struct shell *shell, struct rect body)
{
    struct screen *screen = &shell->screen;
    bool is_alone = shell_is_zoomed(shell) || screen->window.width < FULL_WIDTH ||
                    screen->window.height < FULL_HEIGHT;
    int top = is_alone ? 0 : top_height(shell, body);
    if (top > 0) {
        struct rect spare = arrange_top(shell, cut_top(&body, top));
        if (spare.width > 0)
            detail_draw(shell_pane(shell, PANE_TRACE), spare);
    }
    int alert = int_min(alert_draw(shell, (struct rect){.width = body.width}),
                        body.height - MIN_TRACE_HEIGHT_IN_ALERT);
    /* The strip replaces the trace's oldest rows, or a lone pane's last, so nothing else moves. */
    bool is_below = is_alone && screen->focus < PANE_CONSOLE;
    struct rect first = cut_top(&body, is_below ? body.height - alert : alert);
    alert_draw(shell, is_below ? body : first);
    screen->boxes[is_below ? screen->focus : PANE_TRACE] = is_below ? first : body;
    if (!is_below && screen_has_pane(shell, PANE_CONSOLE))
        screen->boxes[PANE_CONSOLE] = body;
    for (enum pane_id pane = 0; pane < PANE_COUNT; pane++) {
        if (screen_shows(shell, pane) && pane != PANE_CONSOLE)
            draw_pane(shell, pane);
    }
    if (screen_shows(shell, PANE_CONSOLE))
        console_pane_ops.draw(shell_pane(shell, PANE_CONSOLE), body);
}

static void draw_too_small(const struct shell *shell, struct rect window)
{
    struct pen pen = pen_in(window);
    if (quit_is_asking(shell)) {
        pen_wrap(&pen, STYLE_STRONG, "Not all is sent yet. Quit? (y/n)");
        return;
    }
    pen_wrap(&pen, STYLE_STRONG, "The window is too small.");
    pen_next_row(&pen);
    pen_wrap(&pen, STYLE_PLAIN, "Make it 80x24, or press F10 to quit.");
}

void screen_draw(struct shell *shell)
{
    struct screen *screen = &shell->screen;
    struct rect body = screen->window = draw_begin();
    shell->mouse.hotspot_count = 0;
    screen->is_too_small = body.width < MIN_WIDTH || body.height < MIN_HEIGHT;
    memset(screen->boxes, 0, sizeof screen->boxes);
    if (screen->is_too_small) {
        draw_too_small(shell, body);
    } else {
        header_draw(shell->view, cut_top(&body, 1));
        draw_body(shell, cut_top(&body, body.height - 1));
        if (shell->dialogs)
            shell->mouse.hotspot_count = 0;
        bindings_draw_bar(shell, body);
        dialog_draw(shell);
    }
    draw_end();
}
