#include "ui/panes/settings.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "ui/app.h"
#include "ui/bindings.h"
#include "ui/panes/bytes.h"

/* Whether a change is too weighty for an arrow key, and is picked from a list instead. */
static bool setting_is_picked(const struct model *model, const struct control *control)
{
    return control->kind == KIND_CHOICE && (control == model->power || control == model->input ||
                                            control->is_dangerous || !control_is_readable(control));
}

void settings_update(struct settings *settings, const struct state *state)
{
    if (!state) {
        free(settings->controls);
        *settings = (struct settings){0};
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
        /* It starts on the first setting that is neither the power nor the input. */
        if (before ? control->index <= before->index
                   : settings->count > 0 &&
                         setting_is_picked(model, settings->controls[settings->selected]))
            settings->selected = settings->count;
        settings->controls[settings->count++] = control;
    }
}

static const struct control *selected(const struct app *app)
{
    return app->settings.controls[app->settings.selected];
}

static bool select_control(struct settings *settings, const struct control *control)
{
    for (size_t i = 0; i < settings->count; i++) {
        if (settings->controls[i] == control) {
            settings->selected = i;
            return true;
        }
    }
    return false;
}

void settings_drop_typing(struct settings *settings)
{
    if (settings->typing == TYPING_SEARCH)
        select_control(settings, settings->search_start);
    settings->typing = TYPING_NOTHING;
    settings->typed = (struct text_field){0};
}

void settings_select(struct app *app, int argument)
{
    settings_drop_typing(&app->settings);
    app->settings.selected = (size_t)int_clamp(argument, 0, (int)app->settings.count - 1);
}

void settings_move(struct app *app, int argument)
{
    settings_select(app, (int)app->settings.selected + argument);
}

void settings_page(struct app *app, int argument)
{
    settings_move(app, argument * int_max((int)app->settings.shown_count - 1, 1));
}

void settings_move_group(struct app *app, int argument)
{
    const struct settings *settings = &app->settings;
    int index = (int)settings->selected + argument;
    while (index > 0 && index < (int)settings->count &&
           strcmp(settings->controls[index]->group, settings->controls[index - 1]->group) == 0)
        index += argument;
    settings_select(app, index);
}

static void set_typed(struct app *app, const struct control *control, const char *text)
{
    struct value value;
    struct error error;
    if (value_parse(&value, control, text, &error))
        orders_submit(app, order_write(control, &value), ORIGIN_SETTINGS);
    else
        alert_complain(app, "not sent: %s", error.message);
}

static void on_pick(struct app *app, const struct dialog *menu, bool is_accepted)
{
    if (is_accepted && *menu->items[menu->selected].value)
        set_typed(app, menu->order.control, menu->items[menu->selected].value);
}

static struct dialog *offer_choices(struct app *app, const struct control *control)
{
    struct values values = state_last_values(app->state);
    const struct value *sure = orders_sure_value(app, control);
    const struct value *last = values_find(&values, control);
    struct dialog *menu = dialog_menu(app, control->label, "", on_pick);
    /* It opens on what changes nothing. */
    const char *present = last ? last->text : NULL;
    if (control == app->state->model->power)
        present = !sure ? NULL : power_is_up(power_of(sure)) ? "on" : "off";
    menu->order.control = control;
    const struct choice *opening = present ? control_choice(control, present) : NULL;
    if (control->kind == KIND_STEP || !opening || !choice_is_open(app->state, control, opening))
        dialog_add_item(menu, (struct menu_item){"(no change)", "", "", 0});
    for (size_t i = 0; i < control->choice_count; i++) {
        const struct choice *choice = &control->choices[i];
        if (!choice_is_open(app->state, control, choice))
            continue;
        if (opening && choice == opening)
            menu->selected = (int)menu->item_count;
        dialog_add_item(menu, (struct menu_item){choice_label(choice, &values),
                                                 sure && sure->choice == choice ? "now" : "",
                                                 choice->word, 0});
    }
    return menu;
}

void settings_step(struct app *app, int argument)
{
    const struct control *control = selected(app);
    const struct write_status *status = orders_write_status(app, control);
    const struct value *from =
        status->open_count > 0 ? &status->wanted : orders_sure_value(app, control);
    settings_drop_typing(&app->settings);
    if (setting_is_picked(app->state->model, control))
        offer_choices(app, control);
    else if (control_is_switch(control) && !value_is(from, argument > 0 ? "on" : "off"))
        set_typed(app, control, argument > 0 ? "on" : "off");
    else if (control->kind == KIND_RANGE && !control_is_readable(control))
        alert_say(app, "%s cannot be read, so it cannot be stepped: type a number.",
                  control->label);
    else if (control->kind <= KIND_STEP && !control_is_switch(control))
        orders_step(app, control, argument, ORIGIN_SETTINGS);
}

void settings_set_number(struct app *app, int argument)
{
    struct value value;
    value_from_number(&value, selected(app), argument);
    orders_submit(app, order_write(selected(app), &value), ORIGIN_SETTINGS);
}

void settings_offer_limit(struct app *app, int argument)
{
    struct settings *settings = &app->settings;
    const struct control *control = selected(app);
    if (control->kind == KIND_RANGE) {
        settings->typing = TYPING_NUMBER;
        text_format(settings->typed.text, sizeof settings->typed.text, "%ld",
                    argument < 0 ? control->min : control->max);
    } else if (control->kind == KIND_CHOICE) {
        struct dialog *menu = offer_choices(app, control);
        menu->selected = argument < 0 ? 0 : int_max((int)menu->item_count - 1, 0);
    }
}

void settings_activate(struct app *app, int argument)
{
    (void)argument;
    const struct control *control = selected(app);
    if (control->kind == KIND_RANGE)
        app->settings.typing = TYPING_NUMBER;
    else if (control->kind == KIND_CHOICE || control->kind == KIND_STEP)
        offer_choices(app, control);
    else
        orders_press(app, control, ORIGIN_SETTINGS);
}

static bool matches(const struct control *control, const char *term, bool from_start)
{
    const char *names[] = {control->label, control->name, control->group};
    for (size_t i = 0; i < COUNT_OF(names) - from_start; i++) {
        size_t at = span_find(span_of(names[i]), span_of(term), true);
        if (from_start ? at == 0 : at != SPAN_NOT_FOUND)
            return true;
    }
    return false;
}

static bool find(struct settings *settings, size_t first, int direction, bool from_start)
{
    size_t count = settings->count;
    for (size_t i = 0; *settings->term.text && i < count; i++) {
        size_t index = (first + count + (size_t)direction * i) % count;
        if (matches(settings->controls[index], settings->term.text, from_start)) {
            settings->selected = index;
            return true;
        }
    }
    return false;
}

/* A setting of that very name comes first, then one that starts so, then any that holds it. */
static void find_best(struct app *app)
{
    struct settings *settings = &app->settings;
    const struct control *named = model_control(app->state->model, settings->term.text);
    select_control(settings, settings->search_start);
    settings->has_no_match = *settings->term.text && !select_control(settings, named) &&
                             !find(settings, 0, 1, true) && !find(settings, 0, 1, false);
}

void settings_find_next(struct app *app, int argument)
{
    struct settings *settings = &app->settings;
    if (!find(settings, settings->selected + settings->count + (size_t)argument, argument, false) &&
        *settings->term.text)
        alert_say(app, "No setting has '%s' in its name.", settings->term.text);
}

void settings_search(struct app *app, int argument)
{
    (void)argument;
    app->settings.typing = TYPING_SEARCH;
    app->settings.term = (struct text_field){0};
    app->settings.search_start = selected(app);
    app->settings.has_no_match = false;
}

void settings_undo(struct app *app, int argument)
{
    (void)argument;
    settings_drop_typing(&app->settings);
    const struct control *unsent = orders_drop_steps(app, ORIGIN_SETTINGS);
    if (unsent)
        alert_say(app, "%s stays as it is.", unsent->label);
    select_control(&app->settings, unsent ? unsent : undo_request(app));
}

void settings_reread(struct app *app, int argument)
{
    (void)argument;
    if (selected(app)->reads.count > 0)
        orders_submit(app, order_read(selected(app)), ORIGIN_SETTINGS);
}

void settings_show_bytes(struct app *app, int argument)
{
    (void)argument;
    const struct control *control = selected(app);
    struct values values = state_last_values(app->state);
    const struct value *last = values_find(&values, control);
    const char *text = app->settings.typing == TYPING_NUMBER ? app->settings.typed.text
                       : last                                ? last->text
                                                             : "";
    struct value value;
    struct error error;
    bool has_value = control->kind <= KIND_CHOICE && value_parse(&value, control, text, &error);
    bytes_show(app, control, has_value ? &value : NULL);
    settings_drop_typing(&app->settings);
}

/* As in a list, Enter does not end a search that has no match: the keys that follow were meant for
 * a setting that is not there. */
static void take_search_key(struct app *app, const struct key *key)
{
    struct settings *settings = &app->settings;
    if (key->code == K_UP || key->code == K_DOWN) {
        settings_find_next(app, key->code == K_UP ? -1 : 1);
    } else if (key->code == K_ESCAPE) {
        settings_drop_typing(settings);
    } else if (key->code == K_ENTER && settings->has_no_match) {
        alert_say(app, "No setting has '%s' in its name. Esc ends the search.",
                  settings->term.text);
    } else if (key->code == K_ENTER) {
        settings->typing = TYPING_NOTHING;
    } else if (settings->has_no_match && key->code == bindings_key_for(settings_search)) {
        settings_search(app, 0);
    } else if (field_edit(&settings->term, key)) {
        find_best(app);
    }
}

static bool starts_number(int code)
{
    return code < K_BACKSPACE && strchr("0123456789+-", code) != NULL;
}

bool settings_takes_as_text(const struct app *app, int code)
{
    return app->settings.typing != TYPING_NOTHING || code == bindings_key_for(settings_search) ||
           (starts_number(code) && selected(app)->kind <= KIND_CHOICE);
}

bool settings_take_key(struct app *app, const struct key *key)
{
    struct settings *settings = &app->settings;
    if (settings->typing == TYPING_SEARCH) {
        take_search_key(app, key);
        return true;
    }
    if (starts_number(key->code) && selected(app)->kind == KIND_CHOICE) {
        offer_choices(app, selected(app));
        dialog_key(app, key);
        return true;
    }
    /* On a row that takes none too, so that the number's Enter does not run an action. */
    if (starts_number(key->code))
        settings->typing = TYPING_NUMBER;
    if (settings->typing != TYPING_NUMBER || key->code == bindings_key_for(settings_show_bytes))
        return false;
    /* Left and Right are a try at editing the number, and must not step the setting. */
    if (field_edit(&settings->typed, key) || key->code == K_LEFT || key->code == K_RIGHT)
        return true;
    if (key->code == K_ENTER && selected(app)->kind != KIND_RANGE)
        alert_say(app, "Nothing was sent: %s takes no number.", selected(app)->label);
    else if (key->code == K_ENTER && *settings->typed.text)
        set_typed(app, selected(app), settings->typed.text);
    settings_drop_typing(settings);
    return key->code == K_ENTER || key->code == K_ESCAPE;
}
