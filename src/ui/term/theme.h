/* What this terminal can show: the colours and characters behind draw.h's styles and glyphs. */
#ifndef UI_TERM_THEME_H
#define UI_TERM_THEME_H

#include <curses.h>

#include "ui/term/draw.h"

attr_t theme_attributes(enum style style);

#endif
