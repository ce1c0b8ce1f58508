/* Where each pane stands, which has the focus, and what a click lands on. */
#ifndef UI_SCREEN_H
#define UI_SCREEN_H

#include "ui/term/draw.h"
#include "ui/term/keys.h"

struct app;

/* What a key or a click does. */
typedef void app_action(struct app *app, int argument);

/* In the order that Tab takes. The trace and the console's line share one box. */
enum pane {
    PANE_STATUS,
    PANE_KEYPAD,
    PANE_SETTINGS,
    PANE_CONSOLE,
    PANE_TRACE,
    PANE_COUNT,
};

struct hotspot {
    struct rect area;
    app_action *action;
    int argument;
};

enum {
    MAX_HOTSPOTS = 1024
};

struct click {
    int x;
    int y;
    usec time;
    struct hotspot target; /* with no action where it hit none */
};

struct screen {
    enum pane focus;
    enum pane front; /* the keypad or the settings, where there is room for one alone */
    bool is_zoomed;
    bool is_grown; /* zoomed for a long output, until the next line is entered */
    bool is_too_small;
    struct rect window;
    struct rect boxes[PANE_COUNT]; /* empty for one that is not shown */
    struct hotspot hotspots[MAX_HOTSPOTS];
    size_t hotspot_count;
    struct rect clicked; /* the hotspot of the click being handled */
    int click_x;
    struct click last_click;
};

void screen_draw(struct app *app);
bool screen_has_pane(const struct app *app, enum pane pane);
bool screen_shows(const struct app *app, enum pane pane);
/* Moves the focus off a pane that is no longer there. */
void screen_settle(struct app *app);

app_action screen_focus;       /* takes a pane */
app_action screen_cycle_focus; /* takes 1 or -1 */
app_action screen_toggle_zoom;

/* For the frame being drawn. The last one added lies on top. */
void screen_add_hotspot(struct app *app, struct rect area, app_action *action, int argument);
void screen_click(struct app *app, int x, int y);
/* PANE_COUNT for none. */
enum pane screen_pane_at(const struct app *app, int x, int y);
/* Asks for another frame at that time. */
void screen_draw_at(struct app *app, usec time);

#endif
