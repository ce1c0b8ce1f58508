/* The keypad pane, drawn as a remote. */
#include "ui/panes/buttons.h"
#include "ui/panes/pane.h"

#define FLASH_DURATION (200 * MILLISECOND)

enum {
    BUTTON_WIDTH = 14,
    PITCH = BUTTON_WIDTH + 1,
    MAX_COLUMNS = 6,
    ARROWS_ROW = 3,
    MENU_ROW = 6,
    SPACED_HEIGHT = 16, /* from this height on, there is a blank row between buttons */
};

struct keypad {
    struct button_list buttons;
    struct button pressed; /* the last; its control is NULL before the first */
    usec pressed_at;
    bool only_shows_bytes; /* the next button shows its bytes and is not sent */
};

/* Where the buttons stand, in columns of characters and in rows of buttons. */
struct button_grid {
    struct button_place {
        int x;
        int row;
        int width;
    } places[MAX_BUTTONS];
    int rows;
    int width;
};

/* The first column is for power, the arrow keys and Menu. */
static const struct button_place fixed_places[] = {
    [BUTTON_POWER_ON] = {0, 0, BUTTON_WIDTH}, [BUTTON_POWER_OFF] = {0, 1, BUTTON_WIDTH},
    [BUTTON_UP] = {4, ARROWS_ROW, 5},         [BUTTON_LEFT] = {0, ARROWS_ROW + 1, 3},
    [BUTTON_ENTER] = {3, ARROWS_ROW + 1, 7},  [BUTTON_RIGHT] = {10, ARROWS_ROW + 1, 3},
    [BUTTON_DOWN] = {4, ARROWS_ROW + 2, 5},   [BUTTON_MENU] = {0, MENU_ROW, BUTTON_WIDTH},
};

static void place_buttons(struct button_grid *grid, const struct keypad *keypad, int width)
{
    int columns = int_clamp((width + 1) / PITCH, 2, MAX_COLUMNS);
    int fixed_rows = 0;
    for (size_t i = 0; i < keypad->buttons.count; i++) {
        if (keypad->buttons.items[i].role < BUTTON_INPUT)
            fixed_rows = int_max(fixed_rows, fixed_places[keypad->buttons.items[i].role].row + 1);
    }
    grid->rows = fixed_rows;
    grid->width = columns * PITCH - 1;
    int cell = 0;
    enum button_role last_role = BUTTON_OTHER;
    for (size_t i = 0; i < keypad->buttons.count; i++) {
        enum button_role role = keypad->buttons.items[i].role;
        if (role < BUTTON_INPUT) {
            grid->places[i] = fixed_places[role];
            continue;
        }
        /* The buttons after the inputs start a new row, no higher than the arrow keys. */
        if (last_role == BUTTON_INPUT && role != BUTTON_INPUT)
            cell = int_max((cell + columns - 1) / columns + (fixed_rows < ARROWS_ROW), ARROWS_ROW) *
                   columns;
        /* Skips the first column beside the fixed buttons, and for every input. */
        cell += cell % columns == 0 &&
                (cell / columns < fixed_rows || (role == BUTTON_INPUT && fixed_rows > 0));
        grid->places[i] =
            (struct button_place){cell % columns * PITCH, cell / columns, BUTTON_WIDTH};
        grid->rows = int_max(grid->rows, cell++ / columns + 1);
        last_role = role;
    }
}

static int height(const struct pane *pane, struct rect room)
{
    struct button_grid grid;
    place_buttons(&grid, pane->own, room.width - 2);
    return grid.rows > 0 ? grid.rows + 3 : 0;
}

static void press(struct pane *pane, int index)
{
    struct keypad *keypad = pane->own;
    if ((size_t)index >= keypad->buttons.count)
        return;
    const struct button *button = &keypad->buttons.items[index];
    struct value value = {0};
    if (button->choice)
        value_from_choice(&value, button->choice);
    if (keypad->only_shows_bytes) {
        keypad->only_shows_bytes = false;
        bytes_page_show(pane, button->control, button->choice ? &value : NULL);
        return;
    }
    keypad->pressed = *button;
    keypad->pressed_at = clock_now();
    if (button->choice)
        orders_submit(pane->projector, order_write(button->control, &value), ORIGIN_KEYPAD);
    else if (control_is_pressed(button->control))
        orders_press(pane->projector, button->control, ORIGIN_KEYPAD);
    else
        orders_step(pane->projector, button->control, 1, ORIGIN_KEYPAD);
}

static bool cancel(struct pane *pane)
{
    struct keypad *keypad = pane->own;
    bool was_waiting = keypad->only_shows_bytes;
    keypad->only_shows_bytes = false;
    return was_waiting;
}

static bool take_key(struct pane *pane, const struct key *key)
{
    struct keypad *keypad = pane->own;
    for (size_t i = 0; i < keypad->buttons.count; i++) {
        if (keypad->buttons.items[i].key == key->code) {
            press(pane, (int)i);
            return true;
        }
    }
    return key->code == K_ESCAPE && cancel(pane);
}

/* Whether the button gets a dot: its input, power state or function is on now. */
static enum truth dot_of(const struct pane *pane, const struct button *button)
{
    const struct state *state = pane->projector->state;
    const struct control *function = button_switch(button);
    const struct control *control = function ? function : button->control;
    const struct control *power = state->model->power;
    const struct value *sure = orders_sure_value(pane->projector, control);
    if (function && sure && sure->choice)
        return value_is(sure, "off") ? TRUTH_NO : TRUTH_YES;
    if (function)
        return power && power_of(orders_sure_value(pane->projector, power)) == POWER_STANDBY
                   ? TRUTH_NO
                   : TRUTH_UNKNOWN;
    /* When the input or the power is stale, only the button that had the dot shows "?". */
    struct values values = state_last_values(state);
    const struct value *last = values_find(&values, control);
    bool had_dot = last && button->role == BUTTON_INPUT && last->choice == button->choice;
    if (button->role == BUTTON_POWER_ON || button->role == BUTTON_POWER_OFF)
        had_dot = power_of(last) == (button->role == BUTTON_POWER_ON ? POWER_ON : POWER_STANDBY);
    return !had_dot ? TRUTH_NO : sure ? TRUTH_YES : TRUTH_UNKNOWN;
}

static bool is_pending(const struct pane *pane, const struct button *button)
{
    const struct write_status *status = orders_write_status(pane->projector, button->control);
    return write_status_is_pending(status) &&
           (!button->choice || button->choice == status->wanted.choice);
}

static bool is_down(struct pane *pane, const struct button *button)
{
    const struct keypad *keypad = pane->own;
    if (keypad->pressed.control != button->control || keypad->pressed.choice != button->choice)
        return false;
    bool is_flashing = clock_now() < keypad->pressed_at + FLASH_DURATION;
    if (is_flashing)
        shell_redraw_at(pane->shell, keypad->pressed_at + FLASH_DURATION);
    return is_flashing || is_pending(pane, button);
}

static void draw_button(struct pane *pane, struct pen *pen, const struct button *button, int width)
{
    static const enum glyph arrows[] = {[BUTTON_UP] = GLYPH_UP,
                                        [BUTTON_LEFT] = GLYPH_LEFT,
                                        [BUTTON_RIGHT] = GLYPH_RIGHT,
                                        [BUTTON_DOWN] = GLYPH_DOWN};
    bool down = is_down(pane, button);
    enum truth dot = dot_of(pane, button);
    enum style bracket = down ? STYLE_SELECTED : STYLE_FAINT;
    enum style key = down ? STYLE_SELECTED : STYLE_KEY;
    enum style lit = button->role == BUTTON_POWER_OFF ? STYLE_STRONG : STYLE_GOOD;
    enum style label = down ? STYLE_SELECTED : dot == TRUTH_YES ? lit : STYLE_PLAIN;
    pen_put(pen, bracket, "[");
    if (button->role == BUTTON_ENTER) {
        pen_put(pen, key, "Enter");
    } else if (button->key >= K_UP) {
        const char *padding = width > 3 ? " " : "";
        pen_printf(pen, key, "%s%s%s", padding, glyph(arrows[button->role]), padding);
    } else {
        pen_printf(pen, key, "%c", button->key ? button->key : ' ');
        if (dot == TRUTH_UNKNOWN)
            pen_put(pen, down ? label : STYLE_BUSY, "?");
        else
            pen_put(pen, label, dot == TRUTH_YES ? glyph(GLYPH_KNOB) : " ");
        pen_fit(pen, label, button->label, width - 4);
    }
    pen_put(pen, bracket, "]");
}

static void draw_outcome(struct pane *pane, struct pen *pen)
{
    const struct keypad *keypad = pane->own;
    const struct control *control = keypad->pressed.control;
    const struct write_status *status =
        control ? orders_write_status(pane->projector, control) : NULL;
    if (keypad->only_shows_bytes) {
        pen_fit(pen, STYLE_BADGE, " Press a button to see its bytes; none is sent",
                pen->area.width);
    } else if (status && is_pending(pane, &keypad->pressed)) {
        pen_printf(pen, STYLE_BUSY, "%s %s", glyph(GLYPH_MORE), keypad->pressed.label);
    } else if (status && status->ended_at >= keypad->pressed_at &&
               orders_shows_outcome(pane->projector, status)) {
        enum style style = pane_outcome_style(status->outcome);
        pen_printf(pen, style, "%s ", pane_outcome_mark(status->outcome));
        pen_fit(pen, style, status->outcome_text, pen->area.width - pen->x);
    }
}

static void draw(struct pane *pane, struct rect box)
{
    struct keypad *keypad = pane->own;
    struct rect area = rect_inset(box, 1, 1);
    struct button_grid grid;
    place_buttons(&grid, keypad, area.width);
    area.height--;
    int pitch = grid.rows * 2 <= area.height && area.height >= SPACED_HEIGHT ? 2 : 1;
    int margin = (area.width - grid.width + 1) / 2;
    int top = grid.rows * pitch < area.height;
    pane->scrolled_rows = int_clamp(pane->scrolled_rows, 0, grid.rows - area.height);
    for (size_t i = 0; i < keypad->buttons.count; i++) {
        const struct button_place *place = &grid.places[i];
        struct pen pen = {area, margin + place->x, top + place->row * pitch - pane->scrolled_rows};
        const struct control *function = button_switch(&keypad->buttons.items[i]);
        if (function)
            pane->projector->is_shown[function->index] = true;
        draw_button(pane, &pen, &keypad->buttons.items[i], place->width);
        shell_add_hotspot(pane, pen_written_since(&pen, margin + place->x), press, (int)i);
    }
    draw_scrollbar(box, pane->scrolled_rows, area.height, grid.rows);
    struct pen pen = pen_in((struct rect){area.x + margin, area.y + area.height, grid.width, 1});
    draw_outcome(pane, &pen);
}

static bool exists(const struct pane *pane)
{
    const struct keypad *keypad = pane->own;
    return keypad->buttons.count > 0;
}

static void toggle_showing_bytes(struct pane *pane)
{
    struct keypad *keypad = pane->own;
    keypad->only_shows_bytes = !keypad->only_shows_bytes;
}

static void update(struct pane *pane)
{
    struct keypad *keypad = pane->own;
    if (pane->projector->state) {
        buttons_make(&keypad->buttons, pane->projector->state);
    } else {
        *keypad = (struct keypad){0};
        pane->scrolled_rows = 0;
    }
}

const struct pane_ops keypad_pane_ops = {
    .title = "Keypad",
    .own_size = sizeof(struct keypad),
    .exists = exists,
    .draw = draw,
    .height = height,
    .take_key = take_key,
    .cancel = cancel,
    .show_bytes = toggle_showing_bytes,
    .update = update,
};
