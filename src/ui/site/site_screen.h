/* The screen of a site's live table. It only reads. */
#pragma once

#include "ui/site/live_table.h"

/* Takes the terminal, and gives it back with every port closed. True if the user has chosen the
 * selected row. */
bool site_screen_run(struct live_table *table, int *ended_by);

/* In site_draw.c. It leaves the layout in the table. */
void site_screen_draw(struct live_table *table);
