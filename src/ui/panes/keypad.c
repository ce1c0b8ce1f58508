#include "ui/panes/keypad.h"

#include "ui/app.h"
#include "ui/panes/bytes.h"

#define FLASH (200 * MILLISECOND)

enum {
    BUTTON_WIDTH = 14,
    PITCH = BUTTON_WIDTH + 1,
    MAX_COLUMNS = 6,
    CROSS_ROW = 3,
    MENU_ROW = 6,
    AIRY_HEIGHT = 16, /* from here on, a blank row parts the buttons */
};

/* Where the buttons stand, in columns of characters and in rows of buttons. */
struct plan {
    struct place {
        int x;
        int row;
        int width;
    } places[MAX_BUTTONS];
    int rows;
    int width;
};

/* The first column is for power, the cross and Menu. */
static const struct place fixed_places[] = {
    [BUTTON_POWER_ON] = {0, 0, BUTTON_WIDTH}, [BUTTON_POWER_OFF] = {0, 1, BUTTON_WIDTH},
    [BUTTON_UP] = {4, CROSS_ROW, 5},          [BUTTON_LEFT] = {0, CROSS_ROW + 1, 3},
    [BUTTON_ENTER] = {3, CROSS_ROW + 1, 7},   [BUTTON_RIGHT] = {10, CROSS_ROW + 1, 3},
    [BUTTON_DOWN] = {4, CROSS_ROW + 2, 5},    [BUTTON_MENU] = {0, MENU_ROW, BUTTON_WIDTH},
};

static void make_plan(struct plan *plan, const struct keypad *keypad, int width)
{
    int columns = int_clamp((width + 1) / PITCH, 2, MAX_COLUMNS);
    int fixed_rows = 0;
    for (size_t i = 0; i < keypad->count; i++) {
        if (keypad->buttons[i].role < BUTTON_INPUT)
            fixed_rows = int_max(fixed_rows, fixed_places[keypad->buttons[i].role].row + 1);
    }
    plan->rows = fixed_rows;
    plan->width = columns * PITCH - 1;
    int cell = 0;
    enum button_role last_role = BUTTON_OTHER;
    for (size_t i = 0; i < keypad->count; i++) {
        enum button_role role = keypad->buttons[i].role;
        if (role < BUTTON_INPUT) {
            plan->places[i] = fixed_places[role];
            continue;
        }
        /* The keys start on a row of their own, level with the cross if that leaves a gap. */
        if (last_role == BUTTON_INPUT && role != BUTTON_INPUT)
            cell = int_max((cell + columns - 1) / columns + (fixed_rows < CROSS_ROW), CROSS_ROW) *
                   columns;
        cell += cell % columns == 0 &&
                (cell / columns < fixed_rows || (role == BUTTON_INPUT && fixed_rows > 0));
        plan->places[i] = (struct place){cell % columns * PITCH, cell / columns, BUTTON_WIDTH};
        plan->rows = int_max(plan->rows, cell++ / columns + 1);
        last_role = role;
    }
}

int keypad_height(const struct app *app, int width)
{
    struct plan plan;
    make_plan(&plan, &app->keypad, width - 2);
    return plan.rows > 0 ? plan.rows + 3 : 0;
}

static void press(struct app *app, int index)
{
    struct keypad *keypad = &app->keypad;
    if ((size_t)index >= keypad->count)
        return;
    const struct button *button = &keypad->buttons[index];
    struct value value = {0};
    if (button->choice)
        value_from_choice(&value, button->choice);
    if (keypad->only_shows_bytes) {
        keypad->only_shows_bytes = false;
        bytes_show(app, button->control, button->choice ? &value : NULL);
        return;
    }
    keypad->pressed = *button;
    keypad->pressed_at = clock_now();
    if (button->choice)
        orders_submit(app, order_write(button->control, &value), ORIGIN_KEYPAD);
    else if (control_is_pressed(button->control))
        orders_press(app, button->control, ORIGIN_KEYPAD);
    else
        orders_step(app, button->control, 1, ORIGIN_KEYPAD);
}

bool keypad_take_key(struct app *app, const struct key *key)
{
    struct keypad *keypad = &app->keypad;
    for (size_t i = 0; i < keypad->count; i++) {
        if (keypad->buttons[i].key == key->code) {
            press(app, (int)i);
            return true;
        }
    }
    bool cancels = keypad->only_shows_bytes && key->code == K_ESCAPE;
    keypad->only_shows_bytes &= !cancels;
    return cancels;
}

void keypad_scroll(struct app *app, int argument)
{
    app->keypad.scroll += argument;
}

void keypad_ask_bytes(struct app *app, int argument)
{
    (void)argument;
    app->keypad.only_shows_bytes = !app->keypad.only_shows_bytes;
}

/* Whether what the button stands for is so now. */
static enum truth dot_of(const struct app *app, const struct button *button)
{
    const struct state *state = app->state;
    const struct control *function = button_switch(button);
    const struct control *control = function ? function : button->control;
    const struct control *power = state->model->power;
    const struct value *sure = orders_sure_value(app, control);
    if (function && sure && sure->choice)
        return value_is(sure, "off") ? TRUTH_NO : TRUTH_YES;
    if (function)
        return power && power_of(orders_sure_value(app, power)) == POWER_STANDBY ? TRUTH_NO
                                                                                 : TRUTH_UNKNOWN;
    /* Among the inputs or the power states, the doubt falls on the one that had the dot. */
    struct values values = state_last_values(state);
    const struct value *last = values_find(&values, control);
    bool had_dot = last && button->role == BUTTON_INPUT && last->choice == button->choice;
    if (button->role == BUTTON_POWER_ON || button->role == BUTTON_POWER_OFF)
        had_dot = power_of(last) == (button->role == BUTTON_POWER_ON ? POWER_ON : POWER_STANDBY);
    return !had_dot ? TRUTH_NO : sure ? TRUTH_YES : TRUTH_UNKNOWN;
}

static bool is_pending(const struct app *app, const struct button *button)
{
    const struct write_status *status = orders_write_status(app, button->control);
    return write_status_is_pending(status) &&
           (!button->choice || button->choice == status->wanted.choice);
}

static bool is_down(struct app *app, const struct button *button)
{
    const struct keypad *keypad = &app->keypad;
    if (keypad->pressed.control != button->control || keypad->pressed.choice != button->choice)
        return false;
    bool is_flashing = clock_now() < keypad->pressed_at + FLASH;
    if (is_flashing)
        screen_draw_at(app, keypad->pressed_at + FLASH);
    return is_flashing || is_pending(app, button);
}

static void draw_button(struct app *app, struct pen *pen, const struct button *button, int width)
{
    static const enum glyph arrows[] = {[BUTTON_UP] = GLYPH_UP,
                                        [BUTTON_LEFT] = GLYPH_LEFT,
                                        [BUTTON_RIGHT] = GLYPH_RIGHT,
                                        [BUTTON_DOWN] = GLYPH_DOWN};
    bool down = is_down(app, button);
    enum truth dot = dot_of(app, button);
    enum style edge = down ? STYLE_SELECTED : STYLE_FAINT;
    enum style key = down ? STYLE_SELECTED : STYLE_KEY;
    enum style glow = button->role == BUTTON_POWER_OFF ? STYLE_STRONG : STYLE_GOOD;
    enum style face = down ? STYLE_SELECTED : dot == TRUTH_YES ? glow : STYLE_PLAIN;
    pen_put(pen, edge, "[");
    if (button->role == BUTTON_ENTER) {
        pen_put(pen, key, "Enter");
    } else if (button->key >= K_UP) {
        const char *padding = width > 3 ? " " : "";
        pen_printf(pen, key, "%s%s%s", padding, glyph(arrows[button->role]), padding);
    } else {
        pen_printf(pen, key, "%c", button->key ? button->key : ' ');
        if (dot == TRUTH_UNKNOWN)
            pen_put(pen, down ? face : STYLE_BUSY, "?");
        else
            pen_put(pen, face, dot == TRUTH_YES ? glyph(GLYPH_KNOB) : " ");
        pen_fit(pen, face, button->label, width - 4);
    }
    pen_put(pen, edge, "]");
}

static void draw_outcome(struct app *app, struct pen *pen)
{
    const struct keypad *keypad = &app->keypad;
    const struct control *control = keypad->pressed.control;
    const struct write_status *status = control ? orders_write_status(app, control) : NULL;
    if (keypad->only_shows_bytes) {
        pen_fit(pen, STYLE_BADGE, " Press a button to see its bytes; none is sent",
                pen->area.width);
    } else if (status && is_pending(app, &keypad->pressed)) {
        pen_printf(pen, STYLE_BUSY, "%s %s", glyph(GLYPH_MORE), keypad->pressed.label);
    } else if (status && status->ended_at >= keypad->pressed_at &&
               orders_shows_outcome(app, status)) {
        enum style style = outcome_style(status->outcome);
        pen_printf(pen, style, "%s ", outcome_mark(status->outcome));
        pen_fit(pen, style, status->outcome_text, pen->area.width - pen->x);
    }
}

void keypad_draw(struct app *app, struct rect box)
{
    struct keypad *keypad = &app->keypad;
    struct rect area = rect_inset(box, 1, 1);
    struct plan plan;
    make_plan(&plan, keypad, area.width);
    area.height--;
    int pitch = plan.rows * 2 <= area.height && area.height >= AIRY_HEIGHT ? 2 : 1;
    int margin = (area.width - plan.width + 1) / 2;
    int top = plan.rows * pitch < area.height;
    keypad->scroll = int_clamp(keypad->scroll, 0, plan.rows - area.height);
    for (size_t i = 0; i < keypad->count; i++) {
        const struct place *place = &plan.places[i];
        struct pen pen = {area, margin + place->x, top + place->row * pitch - keypad->scroll};
        draw_button(app, &pen, &keypad->buttons[i], place->width);
        screen_add_hotspot(app, pen_trail(&pen, margin + place->x), press, (int)i);
    }
    draw_scrollbar(box, (size_t)keypad->scroll, (size_t)area.height, (size_t)plan.rows);
    struct pen pen = pen_in((struct rect){area.x + margin, area.y + area.height, plan.width, 1});
    draw_outcome(app, &pen);
}
