/* The keypad pane, drawn as a remote. */
#ifndef UI_PANES_KEYPAD_H
#define UI_PANES_KEYPAD_H

#include "ui/panes/buttons.h"
#include "ui/screen.h"

enum {
    MAX_BUTTONS = 128
};

struct keypad {
    struct button buttons[MAX_BUTTONS];
    size_t count;
    struct button pressed; /* the last; its control is NULL before the first */
    usec pressed_at;
    bool only_shows_bytes; /* of the next button */
    int scroll;
};

/* Of a box that holds every button; 0 with none. */
int keypad_height(const struct app *app, int width);
void keypad_draw(struct app *app, struct rect box);
/* False for a key that is no button's. */
bool keypad_take_key(struct app *app, const struct key *key);

/* Takes a number of rows. */
app_action keypad_scroll;
/* The next button shows its bytes and is not sent. */
app_action keypad_ask_bytes;

#endif
