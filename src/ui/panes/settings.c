#include "ui/panes/settings.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "commands/common/capabilities.h"
#include "model/suggest.h"
#include "protocol/unsupported.h"

enum {
    MIN_HEIGHT = 12,
    NO_CHOICE = -1, /* in a menu, whose other items have their choice's index as their tag */
};

/* Whether an arrow key opens a list, because stepping through the choices would be risky. */
static bool setting_is_picked(const struct model *model, const struct control *control)
{
    return control->kind == KIND_CHOICE && (control == model->power || control == model->input ||
                                            control->is_dangerous || !control_is_readable(control));
}

static void update(struct pane *pane)
{
    struct settings_pane *settings = pane->own;
    const struct state *state = pane->projector->state;
    if (!state) {
        free(settings->controls);
        *settings = (struct settings_pane){0};
        return;
    }
    const struct model *model = state->model;
    const struct control *before = settings->count ? settings->controls[settings->selected] : NULL;
    if (!settings->controls)
        settings->controls = xcalloc(model->control_count, sizeof(void *));
    settings->count = settings->selected = 0;
    for (size_t i = 0; i < model->control_count; i++) {
        const struct control *control = &model->controls[i];
        if (control->is_hidden || control->kind == KIND_KEY || !control_is_writable(control) ||
            !state_has_control(state, control))
            continue;
        /* The selected row stays until it is left, or the next key would change its neighbour. */
        if (unsupported_has(state, control, NULL) && !(control == before && shell_has_focus(pane)))
            continue;
        /* The selection stays where it was. At first, it skips those that open a list. */
        if (before ? control->index <= before->index
                   : settings->count > 0 &&
                         setting_is_picked(model, settings->controls[settings->selected]))
            settings->selected = settings->count;
        settings->controls[settings->count++] = control;
    }
}

static const struct control *selected(const struct pane *pane)
{
    const struct settings_pane *settings = pane->own;
    return settings->controls[settings->selected];
}

static bool select_control(struct settings_pane *settings, const struct control *control)
{
    for (size_t i = 0; i < settings->count; i++) {
        if (settings->controls[i] == control) {
            settings->selected = i;
            return true;
        }
    }
    return false;
}

/* A search that ends this way puts the selection back. */
static bool cancel_typing(struct pane *pane)
{
    struct settings_pane *settings = pane->own;
    bool was_typing = settings->typing != TYPING_NOTHING;
    if (settings->typing == TYPING_SEARCH)
        select_control(settings, settings->search_start);
    settings->typing = TYPING_NOTHING;
    settings->number = (struct text_field){0};
    return was_typing;
}

void settings_select(struct pane *pane, int argument)
{
    struct settings_pane *settings = pane->own;
    cancel_typing(pane);
    settings->selected = (size_t)int_clamp(argument, 0, (int)settings->count - 1);
}

static void move_selection(struct pane *pane, int argument)
{
    const struct settings_pane *settings = pane->own;
    settings_select(pane, (int)settings->selected + argument);
}

void settings_page(struct pane *pane, int argument)
{
    const struct settings_pane *settings = pane->own;
    move_selection(pane, argument * int_max(settings->shown_count - 1, 1));
}

void settings_move_group(struct pane *pane, int argument)
{
    struct settings_pane *settings = pane->own;
    int index = (int)settings->selected + argument;
    while (index > 0 && index < (int)settings->count &&
           !settings_starts_group(settings, (size_t)index))
        index += argument;
    settings_select(pane, index);
}

static void set_typed(struct pane *pane, const struct control *control, const char *text)
{
    struct value value;
    struct error error;
    if (value_parse(&value, control, text, &error))
        orders_submit(pane->projector, order_write(control, &value), ORIGIN_SETTINGS);
    else
        shell_complain(pane->shell, "not sent: %s", error.message);
}

static void on_pick(const struct dialog *menu)
{
    const struct control *control = menu->order.control;
    if (menu->is_accepted && menu->items[menu->selected].tag != NO_CHOICE)
        set_typed(menu->context, control, control->choices[menu->items[menu->selected].tag].word);
}

static struct dialog *offer_choices(struct pane *pane, const struct control *control)
{
    const struct state *state = pane->projector->state;
    struct values values = state_last_values(state);
    const struct value *sure = orders_sure_value(pane->projector, control);
    const struct value *last = values_find(&values, control);
    struct dialog *menu = dialog_open(pane->shell, DIALOG_MENU, control->label, "", on_pick, pane);
    /* The list opens on an item that changes nothing, so a stray Enter is harmless. */
    const char *present = last ? last->text : NULL;
    if (control == state->model->power)
        present = !sure ? NULL : power_is_up(power_of(sure)) ? "on" : "off";
    menu->order.control = control;
    const struct choice *opening = present ? control_choice(control, present) : NULL;
    if (control->kind == KIND_STEP || !opening || !capabilities_is_listed(state, control, opening))
        dialog_add_item(menu, "(no change)", "", NO_CHOICE);
    for (size_t i = 0; i < control->choice_count; i++) {
        const struct choice *choice = &control->choices[i];
        if (!capabilities_is_listed(state, control, choice))
            continue;
        if (choice == opening)
            menu->selected = (int)menu->item_count;
        dialog_add_item(menu, choice_label(choice, &values),
                        sure && sure->choice == choice ? "now" : "", (int)i);
    }
    return menu;
}

void settings_step(struct pane *pane, int argument)
{
    const struct control *control = selected(pane);
    const struct value *from = orders_expected_value(pane->projector, control);
    cancel_typing(pane);
    if (setting_is_picked(pane->projector->state->model, control) ||
        (control->kind == KIND_CHOICE && state_unlisted(pane->projector->state, control)))
        offer_choices(pane, control);
    else if (orders_is_switch(control) && !value_is(from, argument > 0 ? "on" : "off"))
        set_typed(pane, control, argument > 0 ? "on" : "off");
    else if (control->kind == KIND_RANGE && !control_is_readable(control))
        shell_say(pane->shell, "%s cannot be read, so it cannot be stepped: type a number.",
                  control->label);
    else if (control->kind <= KIND_STEP && !orders_is_switch(control))
        orders_step(pane->projector, control, argument, ORIGIN_SETTINGS);
}

void settings_offer_limit(struct pane *pane, int argument)
{
    struct settings_pane *settings = pane->own;
    const struct control *control = selected(pane);
    if (control->kind == KIND_RANGE && control->has_range) {
        struct range range = state_range(pane->projector->state, control);
        settings->typing = TYPING_NUMBER;
        text_format(settings->number.text, sizeof settings->number.text, "%ld",
                    argument < 0 ? range.min : range.max);
    } else if (control->kind == KIND_CHOICE) {
        struct dialog *menu = offer_choices(pane, control);
        menu->selected = argument < 0 ? 0 : int_max((int)menu->item_count - 1, 0);
    }
}

void settings_activate(struct pane *pane)
{
    struct settings_pane *settings = pane->own;
    const struct control *control = selected(pane);
    if (control->kind == KIND_RANGE)
        settings->typing = TYPING_NUMBER;
    else if (control->kind == KIND_CHOICE || control->kind == KIND_STEP)
        offer_choices(pane, control);
    else
        orders_press(pane->projector, control, ORIGIN_SETTINGS);
}

/* Selects the next setting, from `first` on, that fits the term at least as well as `worst`. */
static bool find(struct settings_pane *settings, size_t first, int direction, enum search_fit worst)
{
    size_t count = settings->count;
    for (size_t i = 0; *settings->term.text && i < count; i++) {
        size_t index = (first + count + (size_t)direction * i) % count;
        if (suggest_fit(settings->controls[index], settings->term.text) <= worst) {
            settings->selected = index;
            return true;
        }
    }
    return false;
}

static void say_no_match(struct pane *pane, const char *then)
{
    const struct settings_pane *settings = pane->own;
    const struct model *model = pane->projector->state->model;
    for (size_t i = 0; i < model->control_count; i++) {
        const struct control *other = &model->controls[i];
        if (!other->is_hidden && (other->kind == KIND_KEY || other->kind == KIND_READING) &&
            suggest_fit(other, settings->term.text) <= FIT_VALUE) {
            shell_say(pane->shell, "%s is %s on this model: :%s %s.%s", other->label,
                      other->kind == KIND_KEY ? "a remote key" : "only a reading",
                      other->kind == KIND_KEY ? "press" : "get", other->name, then);
            return;
        }
    }
    shell_say(pane->shell, "No setting has '%s' in its name or its values.%s", settings->term.text,
              then);
}

void settings_find_next(struct pane *pane, int argument)
{
    struct settings_pane *settings = pane->own;
    size_t next = settings->selected + settings->count + (size_t)argument;
    if (*settings->term.text && !find(settings, next, argument, FIT_ANYWHERE))
        say_no_match(pane, "");
}

void settings_search(struct pane *pane)
{
    struct settings_pane *settings = pane->own;
    settings->typing = TYPING_SEARCH;
    settings->term = (struct text_field){0};
    settings->search_start = selected(pane);
    settings->has_no_match = false;
}

void settings_undo(struct pane *pane)
{
    struct settings_pane *settings = pane->own;
    cancel_typing(pane);
    const struct control *unsent = orders_drop_steps(pane->projector, ORIGIN_SETTINGS);
    if (unsent)
        shell_say(pane->shell, "%s stays as it is.", unsent->label);
    select_control(settings, unsent ? unsent : undo_request(pane->projector));
}

void settings_reread(struct pane *pane)
{
    if (selected(pane)->reads.count > 0)
        orders_submit(pane->projector, order_read(selected(pane)), ORIGIN_SETTINGS);
}

void settings_show_bytes(struct pane *pane)
{
    const struct settings_pane *settings = pane->own;
    const struct control *control = selected(pane);
    struct values values = state_last_values(pane->projector->state);
    const struct value *last = values_find(&values, control);
    const char *text = settings->typing == TYPING_NUMBER ? settings->number.text
                       : last                            ? last->text
                                                         : "";
    struct value value;
    struct error error;
    bool has_value = control->kind <= KIND_CHOICE && value_parse(&value, control, text, &error);
    bytes_page_show(pane, control, has_value ? &value : NULL);
    cancel_typing(pane);
}

/* Enter does not end a search that has no match. In "/nosuch<Enter>5<Enter>", the 5 would go to
 * whichever setting is selected. */
static void take_search_key(struct pane *pane, const struct key *key)
{
    struct settings_pane *settings = pane->own;
    if (key->code == K_UP || key->code == K_DOWN) {
        settings_find_next(pane, key->code == K_UP ? -1 : 1);
    } else if (key->code == K_ESCAPE) {
        cancel_typing(pane);
    } else if (key->code == K_ENTER && settings->has_no_match) {
        say_no_match(pane, " Esc ends the search.");
    } else if (key->code == K_ENTER) {
        settings->typing = TYPING_NOTHING;
    } else if (settings->has_no_match && key->code == shell_key_for(pane, settings_search)) {
        settings_search(pane);
    } else if (field_edit(&settings->term, key)) {
        select_control(settings, settings->search_start);
        enum search_fit fit = FIT_NAME;
        while (fit < FIT_NONE && !find(settings, 0, 1, fit))
            fit++;
        settings->has_no_match = *settings->term.text && fit == FIT_NONE;
    }
}

static bool starts_number(int code)
{
    return code < K_BACKSPACE && strchr("0123456789+-", code) != NULL;
}

static bool takes_as_text(const struct pane *pane, int code)
{
    const struct settings_pane *settings = pane->own;
    return settings->typing != TYPING_NOTHING || code == shell_key_for(pane, settings_search) ||
           (starts_number(code) && selected(pane)->kind <= KIND_CHOICE);
}

static bool take_key(struct pane *pane, const struct key *key)
{
    struct settings_pane *settings = pane->own;
    if (settings->typing == TYPING_SEARCH) {
        take_search_key(pane, key);
        return true;
    }
    if (starts_number(key->code) && selected(pane)->kind == KIND_CHOICE) {
        offer_choices(pane, selected(pane));
        dialog_key(pane->shell, key);
        return true;
    }
    /* Also on a row that takes no number, or the Enter after the digits would run its action. */
    if (starts_number(key->code))
        settings->typing = TYPING_NUMBER;
    if (settings->typing != TYPING_NUMBER || key->code == shell_key_for(pane, settings_show_bytes))
        return false;
    /* While a number is typed, Left and Right must not step the setting. */
    if (field_edit(&settings->number, key) || key->code == K_LEFT || key->code == K_RIGHT)
        return true;
    if (key->code == K_ENTER && selected(pane)->kind != KIND_RANGE)
        shell_say(pane->shell, "Nothing was sent: %s takes no number.", selected(pane)->label);
    else if (key->code == K_ENTER && *settings->number.text)
        set_typed(pane, selected(pane), settings->number.text);
    cancel_typing(pane);
    return key->code == K_ENTER || key->code == K_ESCAPE;
}

static bool exists(const struct pane *pane)
{
    const struct settings_pane *settings = pane->own;
    return settings->count > 0;
}

static int height(const struct pane *pane, struct rect room)
{
    (void)pane;
    return int_max(MIN_HEIGHT, room.height * 3 / 4);
}

const struct pane_ops settings_pane_ops = {
    .title = "Settings",
    .own_size = sizeof(struct settings_pane),
    .exists = exists,
    .draw = settings_draw,
    .height = height,
    .scroll = move_selection,
    .take_key = take_key,
    .takes_as_text = takes_as_text,
    .cancel = cancel_typing,
    .show_bytes = settings_show_bytes,
    .update = update,
};
