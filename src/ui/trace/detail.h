/* The selected frame in full, with each byte labelled as address, function, data or end. */
#ifndef UI_TRACE_DETAIL_H
#define UI_TRACE_DETAIL_H

#include "ui/panes/pane.h"

/* Each takes the trace pane. This one opens a page. */
pane_action detail_show;
/* This one draws a box beside the status, where there is no keypad. */
void detail_draw(struct pane *pane, struct rect box);

#endif
