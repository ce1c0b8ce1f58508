/* The selected frame in full, with each byte labelled as address, function, data or end. */
#ifndef UI_TRACE_DETAIL_H
#define UI_TRACE_DETAIL_H

#include "ui/screen.h"

/* As a page. */
app_action detail_show;
/* As a box beside the status, where there is no keypad. */
void detail_draw(struct app *app, struct rect box);

#endif
