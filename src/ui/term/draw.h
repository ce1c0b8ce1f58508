/* Text, styles and boxes on the terminal. All is clipped, and control characters show as "?". */
#pragma once

#include "output/status_text.h"

struct rect {
    int x;
    int y;
    int width;
    int height;
};

enum style {
    STYLE_PLAIN,
    STYLE_STRONG,
    STYLE_FAINT,
    STYLE_ACCENT,
    STYLE_KEY, /* something to press, or a heading */
    STYLE_GOOD,
    STYLE_BUSY,
    STYLE_BAD,
    STYLE_SELECTED,
    STYLE_BAR,
    STYLE_BADGE,
    STYLE_MATCH,
    STYLE_COUNT,
};

enum glyph {
    GLYPH_ACROSS,
    GLYPH_UPRIGHT,
    GLYPH_TOP_LEFT,
    GLYPH_TOP_RIGHT,
    GLYPH_BOTTOM_LEFT,
    GLYPH_BOTTOM_RIGHT,
    GLYPH_ROUND_TOP_LEFT,
    GLYPH_ROUND_TOP_RIGHT,
    GLYPH_ROUND_BOTTOM_LEFT,
    GLYPH_ROUND_BOTTOM_RIGHT,
    GLYPH_THUMB,
    GLYPH_FILLED,
    GLYPH_KNOB,
    GLYPH_POINTER,
    GLYPH_DOT,
    GLYPH_MORE,
    GLYPH_TICK,
    GLYPH_SENT,
    GLYPH_PREVIOUS,
    GLYPH_NEXT,
    GLYPH_UP,
    GLYPH_DOWN,
    GLYPH_LEFT,
    GLYPH_RIGHT,
    GLYPH_BAR_LOWEST, /* and so on in eighths of a row */
    GLYPH_BAR_FULL = GLYPH_BAR_LOWEST + 7,
    GLYPH_COUNT,
};

/* A place to write: x and y count from the corner of `area`. Outside it, the pen moves but draws
 * nothing. */
struct pen {
    struct rect area;
    int x;
    int y;
};

/* Marks for pen_page(). The first starts a heading. The second ends a line's label, and what
 * follows wraps in that column. */
#define PAGE_HEADING "\f"
#define PAGE_HANG "\v"

void draw_open(void);
bool draw_has_unicode(void);
/* Starts an empty frame, and returns the whole window. */
struct rect draw_begin(void);
/* Shows the cursor at the pen in this frame. NULL hides it again. */
void draw_cursor(const struct pen *pen);
/* Sends the terminal what differs from the last frame. */
void draw_end(void);

/* One column wide. */
const char *glyph(enum glyph which);
enum style style_of_cell(const struct cell *cell);
/* In columns. */
int text_width(const char *text);
int int_min(int a, int b);
int int_max(int a, int b);
/* Gives `low` if that is above `high`. */
int int_clamp(int value, int low, int high);

bool rect_holds(struct rect rect, int x, int y);
struct rect rect_inset(struct rect rect, int sides, int ends);

struct pen pen_in(struct rect area);
/* One that draws nothing, to find out how many rows something takes. */
struct pen pen_for_measuring(int width);
/* What the pen has written on this row since column `x`, as far as it is visible. */
struct rect pen_written_since(const struct pen *pen, int x);
void pen_next_row(struct pen *pen);
void pen_put(struct pen *pen, enum style style, const char *text);
void pen_printf(struct pen *pen, enum style style, const char *format, ...) PRINTF_LIKE(3);
void pen_repeat(struct pen *pen, enum style style, const char *text, int count);
/* Takes exactly `width` columns: padded, or cut and ended with GLYPH_MORE. */
void pen_fit(struct pen *pen, enum style style, const char *text, int width);
/* Wraps at spaces, going on in the pen's column. The pen stays after the last word. */
void pen_wrap(struct pen *pen, enum style style, const char *text);
/* Lines of text, each wrapped. The pen ends on the row after them. */
void pen_page(struct pen *pen, const char *text);
int page_height(const char *text, int width);

/* Makes what is there faint. */
void draw_fade(struct rect rect);
/* Blanks the inside too. */
void draw_box(struct rect rect, enum style style);
/* Pens for a box's top and bottom edges. */
struct pen pen_on_top(struct rect box);
struct pen pen_on_bottom(struct rect box);
/* On a box's right edge, when `total` rows do not fit in `shown`. */
void draw_scrollbar(struct rect box, long first, long shown, long total);
