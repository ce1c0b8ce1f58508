/* Decides who gets a key: a dialog, a running job, a pane, or a binding. */
#ifndef UI_INPUT_H
#define UI_INPUT_H

#include "ui/screen.h"

void input_key(struct app *app, const struct key *key);

/* Takes a key's code, and does what that key does. */
app_action input_press;
app_action input_quit;
app_action input_interrupt;
app_action input_back_out;
app_action input_repaint;
app_action input_suspend;

#endif
