#include "ui/panes/button_layout.h"

#include <string.h>

enum {
    BUTTON_WIDTH = 14,
    PITCH = BUTTON_WIDTH + 1,
    BOX_HEIGHT = 3,
    HEADING_WIDTH = 8,
    MAX_COLUMNS = 6,
    ARROW_ROWS = 3, /* and as many columns, when they are in boxes */
    COMPACT_ARROWS_ROW = 3,
};

/* The arrows and Enter on rows of their own, in the width of one button. */
static const struct rect flat_arrows[] = {
    [BUTTON_UP] = {4, 0, 5, 1},     [BUTTON_LEFT] = {0, 1, 3, 1}, [BUTTON_ENTER] = {3, 1, 7, 1},
    [BUTTON_RIGHT] = {10, 1, 3, 1}, [BUTTON_DOWN] = {4, 2, 5, 1},
};

/* The same in boxes: a cross, whose corners are free for other buttons. */
static const struct rect boxed_arrows[] = {
    [BUTTON_UP] = {18, 0, 9, 3},    [BUTTON_LEFT] = {8, 3, 9, 3},  [BUTTON_ENTER] = {18, 3, 9, 3},
    [BUTTON_RIGHT] = {28, 3, 9, 3}, [BUTTON_DOWN] = {18, 6, 9, 3},
};

static void place(struct button_layout *layout, size_t index, struct rect rect, int x, int y)
{
    layout->places[index] = (struct rect){x + rect.x, y + rect.y, rect.width, rect.height};
    layout->height = int_max(layout->height, y + rect.y + rect.height);
}

static struct rect place_of_cell(int cell, int columns, int height)
{
    return (struct rect){cell % columns * PITCH, cell / columns * height, BUTTON_WIDTH, height};
}

static int columns_in(int width)
{
    return int_clamp((width + 1) / PITCH, 2, MAX_COLUMNS);
}

/* The first column is for power, the arrow keys and Menu. */
static void place_compactly(struct button_layout *layout, const struct button_list *buttons,
                            int width)
{
    static const int rows[] = {
        [BUTTON_POWER_OFF] = 1, [BUTTON_MENU] = COMPACT_ARROWS_ROW + ARROW_ROWS};
    int columns = columns_in(width);
    layout->width = columns * PITCH - 1;
    for (size_t i = 0; i < buttons->count; i++) {
        const struct button *button = &buttons->items[i];
        if (button_is_navigation(button))
            place(layout, i, flat_arrows[button->role], 0, COMPACT_ARROWS_ROW);
        else if (button->role < BUTTON_INPUT)
            place(layout, i, place_of_cell(0, columns, 1), 0, rows[button->role]);
    }
    int fixed_rows = layout->height;
    int cell = 0;
    enum button_role last_role = BUTTON_OTHER;
    for (size_t i = 0; i < buttons->count; i++) {
        enum button_role role = buttons->items[i].role;
        if (role < BUTTON_INPUT)
            continue;
        /* The buttons after the inputs start a new row, no higher than the arrow keys. */
        if (last_role == BUTTON_INPUT && role != BUTTON_INPUT)
            cell = int_max((cell + columns - 1) / columns + (fixed_rows < COMPACT_ARROWS_ROW),
                           COMPACT_ARROWS_ROW) *
                   columns;
        /* Skips the first column beside the fixed buttons, and for every input. */
        cell += cell % columns == 0 &&
                (cell / columns < fixed_rows || (role == BUTTON_INPUT && fixed_rows > 0));
        place(layout, i, place_of_cell(cell++, columns, 1), 0, 0);
        last_role = role;
    }
}

static bool is_under_arrows(enum button_look look, int row, int column)
{
    if (row >= ARROW_ROWS)
        return false;
    return look == LOOK_REMOTE ? row == 1 || column == 1 : column == 0;
}

/* Adds the buttons of one group below what is there, from column `x` on. */
static void place_group(struct button_layout *layout, const struct button_list *buttons,
                        const char *group, int x, int columns)
{
    bool is_boxed = layout->look == LOOK_REMOTE;
    bool has_arrows = false;
    int y = layout->height;
    for (size_t i = 0; i < buttons->count; i++) {
        const struct button *button = &buttons->items[i];
        if (strcmp(button->group, group) == 0 && button_is_navigation(button)) {
            place(layout, i, (is_boxed ? boxed_arrows : flat_arrows)[button->role], x, y);
            has_arrows = true;
        }
    }
    int cell = 0;
    for (size_t i = 0; i < buttons->count; i++) {
        const struct button *button = &buttons->items[i];
        if (strcmp(button->group, group) != 0 || button_is_navigation(button))
            continue;
        while (has_arrows && is_under_arrows(layout->look, cell / columns, cell % columns))
            cell++;
        place(layout, i, place_of_cell(cell++, columns, is_boxed ? BOX_HEIGHT : 1), x, y);
    }
}

static bool has_heading(const struct button_layout *layout, const char *group)
{
    for (size_t i = 0; i < layout->heading_count; i++) {
        if (strcmp(layout->headings[i].text, group) == 0)
            return true;
    }
    return false;
}

/* A heading stands beside its group, or above it where that leaves too few columns. */
static void place_in_groups(struct button_layout *layout, const struct button_list *buttons,
                            int width)
{
    bool is_boxed = layout->look == LOOK_REMOTE;
    int fewest_columns = is_boxed ? ARROW_ROWS : 2;
    int x = HEADING_WIDTH + fewest_columns * PITCH - 1 <= width ? HEADING_WIDTH : 0;
    int columns = int_max(columns_in(width - x), fewest_columns);
    layout->width = x + columns * PITCH - 1;
    /* Power, input and the menu come first, as on a remote. */
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < buttons->count; i++) {
            const struct button *button = &buttons->items[i];
            if ((button->role == BUTTON_OTHER) != pass || has_heading(layout, button->group))
                continue;
            layout->headings[layout->heading_count++] = (struct group_heading){
                button->group,
                {0, layout->height + (x > 0 && is_boxed), x > 0 ? x - 1 : layout->width, 1}};
            layout->height += x == 0;
            place_group(layout, buttons, button->group, x, columns);
        }
    }
}

void button_layout_make(struct button_layout *layout, const struct button_list *buttons, int width,
                        int height)
{
    for (enum button_look look = LOOK_REMOTE; look < LOOK_COMPACT; look++) {
        *layout = (struct button_layout){.look = look};
        place_in_groups(layout, buttons, width);
        if (layout->width <= width && layout->height <= height)
            return;
    }
    *layout = (struct button_layout){.look = LOOK_COMPACT};
    place_compactly(layout, buttons, width);
}
