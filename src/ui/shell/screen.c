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
    STATUS_WIDTH = 33,
    ROOMY_STATUS_WIDTH = 40,
    ROOMY_WIDTH = 140,
    MIN_KEYPAD_WIDTH = 40,
    KEYPAD_WIDTH = 48,
    KEYPAD_COLUMN_WINDOW_WIDTH = 150, /* from these on, the keypad may have the whole height */
    KEYPAD_COLUMN_WINDOW_HEIGHT = 42,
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
    if (screen->focus == PANE_CONSOLE)
        console_leave(shell);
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

/* The next pane that exists, stands above the trace and has no box yet; or PANE_CONSOLE. */
static enum pane_id next_top_pane(const struct shell *shell, enum pane_id pane)
{
    while (pane < PANE_CONSOLE && ++pane < PANE_CONSOLE &&
           (!screen_has_pane(shell, pane) || screen_shows(shell, pane)))
        continue;
    return pane;
}

static int wanted_height(const struct shell *shell, enum pane_id id, int width, int height)
{
    const struct pane *pane = shell_pane(shell, id);
    return screen_has_pane(shell, id) && pane->ops->height
               ? pane->ops->height(pane, (struct rect){0, 0, width, height})
               : 0;
}

/* The rows that a pane above the trace may fill with more than it must show. */
static int top_room(struct rect body)
{
    return body.height * 2 / 3;
}

/* A remote that would leave the trace too few rows stands beside it instead, on the right. */
static void arrange_keypad_column(struct shell *shell, struct rect *body)
{
    struct screen *screen = &shell->screen;
    if (screen->window.width < KEYPAD_COLUMN_WINDOW_WIDTH ||
        screen->window.height < KEYPAD_COLUMN_WINDOW_HEIGHT ||
        wanted_height(shell, PANE_KEYPAD, KEYPAD_WIDTH, body->height) <= top_room(*body))
        return;
    screen->boxes[PANE_KEYPAD] = *body;
    *body = cut_left(&screen->boxes[PANE_KEYPAD], body->width - KEYPAD_WIDTH);
}

/* The width of a box of its own for `pane` in `row`, or 0 if it takes turns with the next panes.
 * Those keep at least their width of an 80-column window, so that no slider gets shorter. */
static int own_box_width(const struct shell *shell, enum pane_id pane, struct rect row)
{
    int width = int_min(row.width - (FULL_WIDTH - STATUS_WIDTH), KEYPAD_WIDTH);
    bool has_room = next_top_pane(shell, pane) < PANE_CONSOLE && width >= MIN_KEYPAD_WIDTH &&
                    wanted_height(shell, pane, width, 0) <= row.height - MIN_TRACE_HEIGHT;
    return has_room ? width : 0;
}

/* The status is on the left, and the other panes share the rest. Their boxes are as high as the
 * highest wants. Cuts that off `body`, and returns the part of it that no pane takes. */
static struct rect arrange_top(struct shell *shell, struct rect *body)
{
    struct screen *screen = &shell->screen;
    struct rect row = *body;
    bool is_live = shell->projector->mode == MODE_LIVE;
    int room = top_room(*body);
    int height = 0;
    int width = screen->window.width >= ROOMY_WIDTH ? ROOMY_STATUS_WIDTH : STATUS_WIDTH;
    enum pane_id pane = next_top_pane(shell, PANE_STATUS);
    if (screen_has_pane(shell, PANE_STATUS)) {
        screen->boxes[PANE_STATUS] =
            cut_left(&row, pane < PANE_CONSOLE || !is_live ? width : row.width);
        height = wanted_height(shell, PANE_STATUS, width, room);
    }
    if ((width = own_box_width(shell, pane, row)) > 0) {
        screen->boxes[pane] = cut_left(&row, width);
        height = int_max(height, wanted_height(shell, pane, width, room));
        pane = next_top_pane(shell, pane);
    }
    for (enum pane_id id = pane; id < PANE_CONSOLE; id = next_top_pane(shell, id))
        height = int_max(height, wanted_height(shell, id, row.width, room));
    if (pane < PANE_CONSOLE)
        screen->boxes[screen->front > pane ? screen->front : pane] = cut_left(&row, row.width);
    /* In a tap or a replay, the selected frame's detail stands beside the status. */
    if (height > 0 && !is_live)
        height = int_max(height, int_max(MIN_DETAIL_HEIGHT, body->height / 3));
    row.height = cut_top(body, int_min(height, body->height - MIN_TRACE_HEIGHT)).height;
    for (enum pane_id id = 0; id < PANE_CONSOLE; id++) {
        if (screen_shows(shell, id) && screen->boxes[id].x < row.x)
            screen->boxes[id].height = row.height;
    }
    return row;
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

/* A pane without the focus still shows keys, which would go elsewhere. */
static void draw_way_in(struct shell *shell, enum pane_id pane, struct rect box)
{
    struct action focus = ON_SHELL_WITH(screen_focus, (int)pane);
    struct pen pen = pen_on_bottom(box);
    pen_put(&pen, STYLE_PLAIN, " Press ");
    pen_put(&pen, STYLE_KEY, KEY_LABEL(bindings_key_for(shell, focus)));
    pen_put(&pen, STYLE_PLAIN,
            pane == PANE_CONSOLE ? " to type here " : " first to use keys here ");
    mouse_add_action(&shell->mouse, pen_written_since(&pen, 0), focus);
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
    else if (shell->projector->mode == MODE_LIVE && pane != PANE_STATUS)
        draw_way_in(shell, pane == PANE_TRACE ? PANE_CONSOLE : pane, box);
    shell_pane(shell, pane)->ops->draw(shell_pane(shell, pane), box);
}

static void draw_body(struct shell *shell, struct rect body)
{
    struct screen *screen = &shell->screen;
    bool is_alone = shell_is_zoomed(shell) || screen->window.width < FULL_WIDTH ||
                    screen->window.height < FULL_HEIGHT;
    if (!is_alone) {
        arrange_keypad_column(shell, &body);
        struct rect spare = arrange_top(shell, &body);
        if (spare.width > 0 && spare.height > 0)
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
