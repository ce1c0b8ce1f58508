/* The keypad pane, drawn as a remote. */
#include "ui/panes/button_layout.h"
#include "ui/panes/pane.h"

#define FLASH_DURATION (200 * MILLISECOND)

enum {
    FRAME_ROWS = 3 /* the border, and the row that tells the outcome */
};

struct keypad {
    struct button_list buttons;
    struct button pressed; /* the last; its control is NULL before the first */
    usec pressed_at;
    bool only_shows_bytes; /* the next button shows its bytes and is not sent */
};

static int height(const struct pane *pane, struct rect room)
{
    const struct keypad *keypad = pane->own;
    struct button_layout layout;
    button_layout_make(&layout, &keypad->buttons, room.width - 2, room.height - FRAME_ROWS);
    return layout.height > 0 ? layout.height + FRAME_ROWS : 0;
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

static enum style lit_style(const struct button *button)
{
    return button->role == BUTTON_POWER_OFF ? STYLE_STRONG : STYLE_GOOD;
}

static void put_edge(struct pen pen, enum style style, int width, enum glyph left, enum glyph right)
{
    pen_put(&pen, style, glyph(left));
    pen_repeat(&pen, style, glyph(GLYPH_ACROSS), width - 2);
    pen_put(&pen, style, glyph(right));
}

/* Writes what stands between the button's sides. */
static void put_face(struct pen *pen, const struct button *button, enum truth dot, bool down,
                     enum style key, int width)
{
    static const enum glyph arrows[] = {[BUTTON_UP] = GLYPH_UP,
                                        [BUTTON_LEFT] = GLYPH_LEFT,
                                        [BUTTON_RIGHT] = GLYPH_RIGHT,
                                        [BUTTON_DOWN] = GLYPH_DOWN};
    enum style label = down ? STYLE_SELECTED : dot == TRUTH_YES ? lit_style(button) : STYLE_PLAIN;
    if (button_is_navigation(button)) {
        const char *text = button->role == BUTTON_ENTER ? "Enter" : glyph(arrows[button->role]);
        int padding = (width - text_width(text)) / 2;
        pen_printf(pen, key, "%*s%s%*s", padding, "", text, padding, "");
        return;
    }
    if (button->key == K_NONE)
        pen_put(pen, STYLE_FAINT, glyph(GLYPH_DOT));
    else
        pen_printf(pen, key, "%c", button->key);
    if (dot == TRUTH_UNKNOWN)
        pen_put(pen, down ? label : STYLE_BUSY, "?");
    else
        pen_put(pen, label, dot == TRUTH_YES ? glyph(GLYPH_KNOB) : " ");
    pen_fit(pen, label, button->label, width - 2);
}

/* `pen` is at the corner of `place`. */
static void draw_button(struct pane *pane, struct pen pen, size_t index, struct rect place)
{
    const struct keypad *keypad = pane->own;
    const struct button *button = &keypad->buttons.items[index];
    bool is_boxed = place.height > 1;
    bool down = is_down(pane, button);
    enum truth dot = dot_of(pane, button);
    enum style edge = down ? STYLE_SELECTED : STYLE_FAINT;
    /* The keys work only while the keypad has the focus. */
    enum style key = down ? STYLE_SELECTED : shell_has_focus(pane) ? STYLE_KEY : STYLE_FAINT;
    int x = pen.x;
    if (is_boxed) {
        edge = down ? STYLE_KEY : dot == TRUTH_YES ? lit_style(button) : edge;
        put_edge(pen, edge, place.width, GLYPH_ROUND_TOP_LEFT, GLYPH_ROUND_TOP_RIGHT);
        pen.y++;
        put_edge((struct pen){pen.area, x, pen.y + 1}, edge, place.width, GLYPH_ROUND_BOTTOM_LEFT,
                 GLYPH_ROUND_BOTTOM_RIGHT);
    }
    pen_put(&pen, edge, is_boxed ? glyph(GLYPH_UPRIGHT) : "[");
    put_face(&pen, button, dot, down, key, place.width - 2);
    pen_put(&pen, edge, is_boxed ? glyph(GLYPH_UPRIGHT) : "]");
    shell_add_hotspot(pane, rect_inset(pen_written_since(&pen, x), 0, -is_boxed), press,
                      (int)index);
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
    struct button_layout layout;
    area.height--;
    button_layout_make(&layout, &keypad->buttons, area.width, area.height);
    pane->scrolled_rows = int_clamp(pane->scrolled_rows, 0, layout.height - area.height);
    int left = (area.width - layout.width + 1) / 2;
    int top = (layout.height < area.height) - pane->scrolled_rows;
    for (size_t i = 0; i < layout.heading_count; i++) {
        struct rect place = layout.headings[i].place;
        struct pen pen = {area, left + place.x, top + place.y};
        pen_fit(&pen, STYLE_ACCENT, layout.headings[i].text, place.width);
    }
    for (size_t i = 0; i < keypad->buttons.count; i++) {
        struct rect place = layout.places[i];
        const struct control *function = button_switch(&keypad->buttons.items[i]);
        if (function)
            pane->projector->is_shown[function->index] = true;
        draw_button(pane, (struct pen){area, left + place.x, top + place.y}, i, place);
    }
    draw_scrollbar(box, pane->scrolled_rows, area.height, layout.height);
    int outcome_row = int_min(top + layout.height + 1, area.height);
    struct pen pen = pen_in((struct rect){area.x + 1, area.y + outcome_row, area.width - 1, 1});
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
