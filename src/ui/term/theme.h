/* What this terminal can show: the colours and characters behind draw.h's styles and glyphs. */
#pragma once

#include <curses.h>

#include "ui/term/draw.h"

attr_t theme_attributes(enum style style);
