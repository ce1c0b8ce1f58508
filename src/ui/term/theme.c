#include "ui/term/theme.h"

#include <langinfo.h>
#include <stdlib.h>
#include <string.h>

enum repertoire {
    REPERTOIRE_FULL,
    REPERTOIRE_CONSOLE, /* what the fonts of the Linux console have */
    REPERTOIRE_ASCII,
    REPERTOIRE_COUNT,
};

enum {
    DEFAULT = -1
};

static const char *const glyphs[GLYPH_COUNT][REPERTOIRE_COUNT] = {
    [GLYPH_ACROSS] = {"─", "─", "-"},
    [GLYPH_UPRIGHT] = {"│", "│", "|"},
    [GLYPH_TOP_LEFT] = {"┌", "┌", "+"},
    [GLYPH_TOP_RIGHT] = {"┐", "┐", "+"},
    [GLYPH_BOTTOM_LEFT] = {"└", "└", "+"},
    [GLYPH_BOTTOM_RIGHT] = {"┘", "┘", "+"},
    [GLYPH_THUMB] = {"┃", "█", "#"},
    [GLYPH_FILLED] = {"━", "=", "="},
    [GLYPH_KNOB] = {"●", "■", "*"},
    [GLYPH_POINTER] = {"▸", ">", ">"},
    [GLYPH_DOT] = {"·", "·", "."},
    [GLYPH_MORE] = {"…", "~", "~"},
    [GLYPH_TICK] = {"✓", "=", "="},
    [GLYPH_SENT] = {"→", "→", ">"},
    [GLYPH_PREVIOUS] = {"‹", "<", "<"},
    [GLYPH_NEXT] = {"›", ">", ">"},
    [GLYPH_UP] = {"▲", "↑", "^"},
    [GLYPH_DOWN] = {"▼", "↓", "v"},
    [GLYPH_LEFT] = {"◄", "←", "<"},
    [GLYPH_RIGHT] = {"►", "→", ">"},
    [GLYPH_ROUND_TOP_LEFT] = {"╭", "┌", "."},
    [GLYPH_ROUND_TOP_RIGHT] = {"╮", "┐", "."},
    [GLYPH_ROUND_BOTTOM_LEFT] = {"╰", "└", "'"},
    [GLYPH_ROUND_BOTTOM_RIGHT] = {"╯", "┘", "'"},
    [GLYPH_BAR_LOWEST] = {"▁", "_", "_"},
    [GLYPH_BAR_LOWEST + 1] = {"▂", "_", "_"},
    [GLYPH_BAR_LOWEST + 2] = {"▃", "░", "-"},
    [GLYPH_BAR_LOWEST + 3] = {"▄", "░", "-"},
    [GLYPH_BAR_LOWEST + 4] = {"▅", "▒", "="},
    [GLYPH_BAR_LOWEST + 5] = {"▆", "▒", "="},
    [GLYPH_BAR_LOWEST + 6] = {"▇", "█", "#"},
    [GLYPH_BAR_LOWEST + 7] = {"█", "█", "#"},
};

/* The 256-colour shades are middling ones, which read on dark and on light backgrounds. */
static const struct {
    attr_t without_color;
    attr_t with_color;
    short basic[2]; /* foreground and background */
    short rich[2];
} styles[STYLE_COUNT] = {
    [STYLE_PLAIN] = {A_NORMAL, A_NORMAL, {DEFAULT, DEFAULT}, {DEFAULT, DEFAULT}},
    [STYLE_STRONG] = {A_BOLD, A_BOLD, {DEFAULT, DEFAULT}, {DEFAULT, DEFAULT}},
    [STYLE_FAINT] = {A_DIM, A_DIM, {DEFAULT, DEFAULT}, {DEFAULT, DEFAULT}},
    [STYLE_ACCENT] = {A_NORMAL, A_NORMAL, {COLOR_CYAN, DEFAULT}, {32, DEFAULT}},
    [STYLE_KEY] = {A_BOLD, A_BOLD, {COLOR_CYAN, DEFAULT}, {32, DEFAULT}},
    [STYLE_GOOD] = {A_BOLD, A_BOLD, {COLOR_GREEN, DEFAULT}, {34, DEFAULT}},
    [STYLE_BUSY] = {A_BOLD, A_NORMAL, {COLOR_MAGENTA, DEFAULT}, {172, DEFAULT}},
    [STYLE_BAD] = {A_BOLD, A_BOLD, {COLOR_RED, DEFAULT}, {196, DEFAULT}},
    [STYLE_SELECTED] = {A_REVERSE, A_NORMAL, {COLOR_BLACK, COLOR_CYAN}, {231, 25}},
    [STYLE_BAR] = {A_REVERSE, A_NORMAL, {COLOR_BLACK, COLOR_CYAN}, {231, 24}},
    [STYLE_BADGE] = {A_REVERSE | A_BOLD, A_NORMAL, {COLOR_BLACK, COLOR_YELLOW}, {16, 214}},
    [STYLE_MATCH] = {A_UNDERLINE | A_BOLD, A_UNDERLINE, {COLOR_BLACK, COLOR_YELLOW}, {16, 220}},
};

static enum repertoire repertoire;
static attr_t attributes[STYLE_COUNT];

void draw_open(void)
{
    const char *no_color = getenv("NO_COLOR");
    bool has_color = !(no_color && *no_color) && has_colors() && start_color() == OK &&
                     use_default_colors() == OK;
    for (int style = 0; style < STYLE_COUNT; style++) {
        const short *pair = COLORS >= 256 ? styles[style].rich : styles[style].basic;
        attributes[style] = has_color ? styles[style].with_color : styles[style].without_color;
        if (has_color && pair[0] != DEFAULT && init_pair((short)style, pair[0], pair[1]) == OK)
            attributes[style] |= COLOR_PAIR(style);
    }
    const char *name = termname();
    bool is_hardware = strncmp(name, "vt", 2) == 0 && byte_is_digit((uint8_t)name[2]);
    if (is_hardware || strcmp(nl_langinfo(CODESET), "UTF-8") != 0)
        repertoire = REPERTOIRE_ASCII;
    else
        repertoire = strncmp(name, "linux", 5) == 0 ? REPERTOIRE_CONSOLE : REPERTOIRE_FULL;
}

bool draw_has_unicode(void)
{
    return repertoire != REPERTOIRE_ASCII;
}

const char *glyph(enum glyph which)
{
    return glyphs[which][repertoire];
}

attr_t theme_attributes(enum style style)
{
    return attributes[style];
}

enum style style_of_cell(const struct cell *cell)
{
    static const enum style by_tone[] = {
        [TONE_PLAIN] = STYLE_STRONG, [TONE_GOOD] = STYLE_GOOD,    [TONE_BUSY] = STYLE_BUSY,
        [TONE_BAD] = STYLE_BAD,      [TONE_ABSENT] = STYLE_FAINT,
    };
    return cell->is_stale ? STYLE_FAINT : by_tone[cell->tone];
}
