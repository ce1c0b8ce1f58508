/* Where the keypad's buttons stand, in the richest look that fits. */
#pragma once

#include "ui/panes/buttons.h"
#include "ui/term/draw.h"

enum button_look {
    LOOK_REMOTE,  /* in groups, each button in a box */
    LOOK_GROUPED, /* in groups, each button on one row */
    LOOK_COMPACT, /* as few rows as can be; it scrolls if even those do not fit */
};

/* Places count from the corner of the whole. */
struct button_layout {
    enum button_look look;
    struct rect places[MAX_BUTTONS]; /* by the button's index */
    struct group_heading {
        const char *text;
        struct rect place;
    } headings[MAX_BUTTONS];
    size_t heading_count;
    int width;
    int height;
};

void button_layout_make(struct button_layout *layout, const struct button_list *buttons, int width,
                        int height);
