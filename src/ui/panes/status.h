/* The status pane: power, input, the model's rows, each error by name, and what to do. */
#ifndef UI_PANES_STATUS_H
#define UI_PANES_STATUS_H

#include "ui/screen.h"

bool status_exists(const struct model *model);
/* Of a box that holds all but the advice. */
int status_height(const struct app *app, int width);
void status_draw(struct app *app, struct rect box);
/* Power and input on one row, for when the pane is not shown. */
void status_draw_summary(const struct app *app, struct pen *pen);
/* Why the cell has no value, shortened to fit. */
void status_put_reason(struct pen *pen, enum style style, const struct cell *cell, int width);
/* Appends what is wrong with the link, as a sentence. */
void status_add_problem(struct buffer *out, const struct state *state);
/* Appends a page on a bad link and on each error that is set; nothing when all is well. */
void status_add_advice(struct buffer *page, const struct state *state);

/* Takes a number of rows. */
app_action status_scroll;

#endif
