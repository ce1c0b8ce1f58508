/* What this terminal can show: the colours and characters behind draw.h's styles and glyphs. */
#ifndef UI_TERM_LOOK_H
#define UI_TERM_LOOK_H

#include <curses.h>

#include "ui/term/draw.h"

attr_t look_attributes(enum style style);

#endif
