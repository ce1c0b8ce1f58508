/* The status pane's chart of round trips, with a "!" wherever a reply was lost. */
#pragma once

#include "ui/panes/pane.h"

enum {
    LINK_CHART_TEXT_ROWS = 2, /* above and below the bars */
    LINK_CHART_MAX_BAR_ROWS = 6,
};

/* The pen ends on the row after it. */
void link_chart_draw(const struct pane *pane, struct pen *pen, int bar_rows);
