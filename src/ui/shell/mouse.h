/* Hotspots, which say what a click lands on, and dragging. */
#pragma once

#include "ui/shell/action.h"

enum {
    MAX_HOTSPOTS = 1024
};

struct hotspot {
    struct rect area;
    struct action action;
};

struct click {
    int x;
    int y;
    usec time;
    struct hotspot hotspot; /* with no action where it hit none */
};

struct mouse {
    struct hotspot hotspots[MAX_HOTSPOTS]; /* of the last frame */
    size_t hotspot_count;
    struct click last_click;
    struct action on_drag; /* set while a pane follows the mouse */
};

/* For the frame being drawn. Later hotspots cover earlier ones. */
void mouse_add_action(struct mouse *mouse, struct rect area, struct action action);
void mouse_add_hotspot(struct shell *shell, struct rect area, shell_action *action, int argument);
void mouse_click(struct shell *shell, int x, int y);
/* For every key. True for K_DRAG and K_RELEASE; any other key ends a drag. */
bool mouse_follow_drag(struct shell *shell, const struct key *key);
