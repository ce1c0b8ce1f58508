/* The status pane: power, input, the model's rows, each error by name, and what to do. */
#pragma once

#include "ui/panes/pane.h"

extern const struct pane_ops status_pane_ops;

/* Power and input on one row, for when the pane is not shown. */
void status_pane_draw_summary(const struct pane *pane, struct pen *pen);
/* Appends what is wrong with the link, as a sentence. */
void status_pane_add_problem(struct buffer *out, const struct state *state);
/* Appends a page on a bad link and on each error that is set; nothing when all is well. */
void status_pane_add_advice(struct buffer *page, const struct state *state);
