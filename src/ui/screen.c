#include "ui/screen.h"

#include <string.h>

#include "ui/app.h"
#include "ui/bindings.h"
#include "ui/panes/status.h"
#include "ui/trace/detail.h"

#define DOUBLE_CLICK_TIME (500 * MILLISECOND)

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
    MIN_TOP_HEIGHT = 12,
    MIN_TRACE_HEIGHT = 7,
    MIN_TRACE_HEIGHT_IN_ALERT = 5,
};

static const struct {
    const char *title;
    void (*draw)(struct app *app, struct rect box);
} panes[PANE_COUNT] = {
    [PANE_STATUS] = {"Status", status_draw},          [PANE_KEYPAD] = {"F2 Keypad", keypad_draw},
    [PANE_SETTINGS] = {"F3 Settings", settings_draw}, [PANE_CONSOLE] = {"F4 Console", console_draw},
    [PANE_TRACE] = {"F7 Trace", trace_draw},
};

bool screen_has_pane(const struct app *app, enum pane pane)
{
    if (pane == PANE_STATUS)
        return app->state && status_exists(app->state->model);
    if (pane == PANE_KEYPAD)
        return app->keypad.count > 0;
    if (pane == PANE_SETTINGS)
        return app->settings.count > 0;
    return pane == PANE_TRACE || app->mode == MODE_LIVE;
}

bool screen_shows(const struct app *app, enum pane pane)
{
    return app->screen.boxes[pane].height > 0;
}

void screen_settle(struct app *app)
{
    struct screen *screen = &app->screen;
    if (!screen_has_pane(app, screen->focus))
        screen->focus = app->mode == MODE_LIVE ? PANE_CONSOLE : PANE_TRACE;
    if (screen->front != PANE_SETTINGS || !screen_has_pane(app, PANE_SETTINGS))
        screen->front = PANE_KEYPAD;
}

void screen_focus(struct app *app, int argument)
{
    struct screen *screen = &app->screen;
    enum pane pane = (enum pane)argument;
    if (!screen_has_pane(app, pane) || pane == screen->focus)
        return;
    settings_drop_typing(&app->settings);
    screen->focus = pane;
    screen->is_grown &= pane >= PANE_CONSOLE;
    if (pane == PANE_KEYPAD || pane == PANE_SETTINGS)
        screen->front = pane;
}

void screen_cycle_focus(struct app *app, int argument)
{
    int pane = (int)app->screen.focus;
    do
        pane = (pane + PANE_COUNT + argument) % PANE_COUNT;
    while (!screen_has_pane(app, (enum pane)pane));
    screen_focus(app, pane);
}

void screen_toggle_zoom(struct app *app, int argument)
{
    (void)argument;
    app->screen.is_zoomed = !app->screen.is_zoomed && !app->screen.is_grown;
    app->screen.is_grown = false;
}

void screen_add_hotspot(struct app *app, struct rect area, app_action *action, int argument)
{
    struct screen *screen = &app->screen;
    if (area.height > 0 && screen->hotspot_count < MAX_HOTSPOTS)
        screen->hotspots[screen->hotspot_count++] = (struct hotspot){area, action, argument};
}

enum pane screen_pane_at(const struct app *app, int x, int y)
{
    const struct screen *screen = &app->screen;
    if (rect_holds(screen->boxes[PANE_TRACE], x, y))
        return PANE_TRACE;
    enum pane pane = 0;
    while (pane < PANE_COUNT && !rect_holds(screen->boxes[pane], x, y))
        pane++;
    return pane;
}

static struct hotspot hotspot_at(const struct screen *screen, int x, int y)
{
    for (size_t i = screen->hotspot_count; i-- > 0;) {
        if (rect_holds(screen->hotspots[i].area, x, y))
            return screen->hotspots[i];
    }
    return (struct hotspot){0};
}

/* The first half of a double click may have put something else under the pointer, such as the
 * item of a list that it opened. */
static bool is_stray_second_click(const struct click *first, const struct click *second)
{
    return first->x == second->x && first->y == second->y &&
           second->time < first->time + DOUBLE_CLICK_TIME &&
           (first->target.action != second->target.action ||
            first->target.argument != second->target.argument);
}

void screen_click(struct app *app, int x, int y)
{
    struct screen *screen = &app->screen;
    enum pane pane = screen_pane_at(app, x, y);
    struct click click = {x, y, clock_now(), hotspot_at(screen, x, y)};
    if (is_stray_second_click(&screen->last_click, &click))
        return;
    screen->last_click = click;
    if (!app->dialogs && pane < PANE_CONSOLE)
        screen_focus(app, (int)pane);
    if (click.target.action) {
        screen->clicked = click.target.area;
        screen->click_x = x;
        click.target.action(app, click.target.argument);
    } else if (!app->dialogs && pane == PANE_TRACE) {
        screen_focus(app, app->mode == MODE_LIVE ? PANE_CONSOLE : PANE_TRACE);
    }
}

void screen_draw_at(struct app *app, usec time)
{
    app->draw_at = usec_min(app->draw_at, time);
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

/* Returns the part of `row` that no pane takes. */
static struct rect arrange_top(struct app *app, struct rect row)
{
    struct screen *screen = &app->screen;
    bool has_keypad = screen_has_pane(app, PANE_KEYPAD);
    bool has_settings = screen_has_pane(app, PANE_SETTINGS);
    int status_width = row.width >= ROOMY_WIDTH ? ROOMY_STATUS_WIDTH : STATUS_WIDTH;
    if (screen_has_pane(app, PANE_STATUS))
        screen->boxes[PANE_STATUS] = cut_left(
            &row, has_keypad || has_settings || app->mode != MODE_LIVE ? status_width : row.width);
    if (has_keypad && has_settings && screen->window.width >= SIDE_BY_SIDE_WIDTH) {
        screen->boxes[PANE_KEYPAD] = cut_left(&row, KEYPAD_WIDTH);
        screen->boxes[PANE_SETTINGS] = cut_left(&row, row.width);
    } else if (has_keypad || has_settings) {
        screen->boxes[has_keypad ? screen->front : PANE_SETTINGS] = cut_left(&row, row.width);
    }
    return row;
}

static int top_height(const struct app *app, struct rect body)
{
    int status = screen_has_pane(app, PANE_STATUS) ? status_height(app, STATUS_WIDTH) : 0;
    int needed = int_max(status, keypad_height(app, KEYPAD_WIDTH - 1));
    if (app->settings.count > 0)
        needed = int_max(needed, int_max(MIN_TOP_HEIGHT, body.height / 2));
    else if (needed > 0 && app->mode != MODE_LIVE)
        needed = int_max(needed, int_max(MIN_TOP_HEIGHT - 2, body.height / 3));
    return int_min(needed, body.height - MIN_TRACE_HEIGHT);
}

static void draw_title(struct app *app, struct pen *pen, enum pane pane, bool is_front)
{
    bool has_focus = app->screen.focus == pane;
    int x = pen->x;
    pen_printf(pen,
               has_focus  ? STYLE_SELECTED
               : is_front ? STYLE_STRONG
                          : STYLE_FAINT,
               has_focus ? "[%s]" : " %s ",
               app->mode == MODE_LIVE || pane != PANE_TRACE ? panes[pane].title : "Trace");
    screen_add_hotspot(app, pen_trail(pen, x), screen_focus, (int)pane);
    pen->x++;
}

/* Two panes that take turns in a box both have their title on it. */
static bool shares_box(const struct app *app, enum pane pane, enum pane other)
{
    if (pane == other || !screen_has_pane(app, other))
        return pane == other;
    if (pane >= PANE_CONSOLE || other >= PANE_CONSOLE)
        return pane >= PANE_CONSOLE && other >= PANE_CONSOLE;
    return pane != PANE_STATUS && other != PANE_STATUS && !screen_shows(app, other);
}

static void draw_pane(struct app *app, enum pane pane)
{
    struct rect box = app->screen.boxes[pane];
    enum pane focus = app->screen.focus;
    bool has_focus = focus == pane || (pane == PANE_TRACE && focus == PANE_CONSOLE);
    draw_box(box, has_focus ? STYLE_ACCENT : STYLE_FAINT);
    struct pen pen = pen_on_top(box);
    for (enum pane other = 0; other < PANE_COUNT; other++) {
        if (shares_box(app, pane, other))
            draw_title(app, &pen, other, screen_shows(app, other));
    }
    if (screen_has_pane(app, PANE_STATUS) && !screen_shows(app, PANE_STATUS))
        status_draw_summary(app, &pen);
    if (has_focus)
        bindings_draw_hints(app, box);
    panes[pane].draw(app, box);
}

static void draw_body(struct app *app, struct rect body)
{
    struct screen *screen = &app->screen;
    bool is_alone = screen->is_zoomed || screen->is_grown || screen->window.width < FULL_WIDTH ||
                    screen->window.height < FULL_HEIGHT;
    int top = is_alone ? 0 : top_height(app, body);
    if (top > 0) {
        struct rect spare = arrange_top(app, cut_top(&body, top));
        if (spare.width > 0)
            detail_draw(app, spare);
    }
    int alert = alert_height(app, body.width, body.height - MIN_TRACE_HEIGHT_IN_ALERT);
    /* It takes the trace's oldest rows, or a lone pane's last, so nothing in use moves. */
    bool is_below = is_alone && screen->focus < PANE_CONSOLE;
    struct rect first = cut_top(&body, is_below ? body.height - alert : alert);
    alert_draw(app, is_below ? body : first);
    screen->boxes[is_below ? screen->focus : PANE_TRACE] = is_below ? first : body;
    if (!is_below && screen_has_pane(app, PANE_CONSOLE))
        screen->boxes[PANE_CONSOLE] = body;
    for (enum pane pane = 0; pane < PANE_COUNT; pane++) {
        if (screen_shows(app, pane) && pane != PANE_CONSOLE)
            draw_pane(app, pane);
    }
    if (screen_shows(app, PANE_CONSOLE))
        panes[PANE_CONSOLE].draw(app, body);
}

static void draw_too_small(const struct app *app, struct rect window)
{
    struct pen pen = pen_in(window);
    if (quit_is_asking(app)) {
        pen_wrap(&pen, STYLE_STRONG, "Not all is sent yet. Quit? (y/n)");
        return;
    }
    pen_wrap(&pen, STYLE_STRONG, "The window is too small.");
    pen_next_row(&pen);
    pen_wrap(&pen, STYLE_PLAIN, "Make it 80x24, or press F10 to quit.");
}

void screen_draw(struct app *app)
{
    struct screen *screen = &app->screen;
    struct rect body = screen->window = draw_begin();
    screen->hotspot_count = 0;
    screen->is_too_small = body.width < MIN_WIDTH || body.height < MIN_HEIGHT;
    memset(screen->boxes, 0, sizeof screen->boxes);
    if (screen->is_too_small) {
        draw_too_small(app, body);
    } else {
        header_draw(app, cut_top(&body, 1));
        draw_body(app, cut_top(&body, body.height - 1));
        if (app->dialogs)
            screen->hotspot_count = 0;
        bindings_draw_bar(app, body);
        dialog_draw(app);
    }
    draw_end();
}
