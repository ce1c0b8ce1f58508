/* The top line: the model, the port, and how the link is doing. */
#ifndef UI_SHELL_HEADER_H
#define UI_SHELL_HEADER_H

#include "ui/term/draw.h"
#include "ui/view/view.h"

void header_draw(const struct view *view, struct rect area);

#endif
