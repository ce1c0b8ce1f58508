/* The buttons of a remote, worked out from the model and from what the unit says that it has. */
#pragma once

#include "protocol/state.h"

enum button_role {
    BUTTON_POWER_ON,
    BUTTON_POWER_OFF,
    BUTTON_UP,
    BUTTON_LEFT,
    BUTTON_ENTER,
    BUTTON_RIGHT,
    BUTTON_DOWN,
    BUTTON_MENU,
    BUTTON_INPUT,
    BUTTON_OTHER,
};

struct button {
    enum button_role role;
    const struct control *control;
    const struct choice *choice; /* what it sets; NULL for a key, or a switch that it flips */
    char label[40];
    const char *group; /* its heading on the remote */
    int key;           /* as in keys.h; K_NONE when none was free */
};

enum {
    MAX_BUTTONS = 128
};

struct button_list {
    struct button items[MAX_BUTTONS];
    size_t count;
    const struct state *state;
};

void buttons_make(struct button_list *list, const struct state *state);
/* An arrow or Enter. */
bool button_is_navigation(const struct button *button);
/* The function that the button switches on and off, or NULL. */
const struct control *button_switch(const struct button *button);
