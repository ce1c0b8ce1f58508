#include "ui/panes/buttons.h"

#include <string.h>

#include "base/text.h"
#include "model/depends.h"
#include "protocol/unsupported.h"
#include "ui/projector/orders.h"
#include "ui/term/keys.h"

/* Without q, which quits, and without those of `usual_buttons` and of the power. */
#define FREE_KEYS "acdeghijklnorstwxyzABCDEFGHIJKLMNORSTUVWXYZ"
#define INPUT_KEYS "1234567890"

/* What a button has on every model, unless the model's file says otherwise. */
static const struct usual_button {
    const char *group;
    int key;
} usual_buttons[ROLE_COUNT] = {
    [ROLE_POWER] = {"Power", K_NONE},     [ROLE_INPUT] = {"Input", K_NONE},
    [ROLE_KEY_UP] = {"Menu", K_UP},       [ROLE_KEY_DOWN] = {"Menu", K_DOWN},
    [ROLE_KEY_LEFT] = {"Menu", K_LEFT},   [ROLE_KEY_RIGHT] = {"Menu", K_RIGHT},
    [ROLE_KEY_ENTER] = {"Menu", K_ENTER}, [ROLE_KEY_MENU] = {"Menu", 'm'},
    [ROLE_VOLUME] = {"Sound", K_NONE},    [ROLE_MUTE] = {"Sound", 'u'},
    [ROLE_AV_MUTE] = {"Picture", 'v'},    [ROLE_BLANK] = {"Picture", 'b'},
    [ROLE_FREEZE] = {"Picture", 'f'},
};

/* A key without a role counts as the one control that it changes. */
static const struct usual_button *usual_button_of(const struct control *control)
{
    if (control->role == ROLE_NONE && control->effect_count == 1 && control->effects[0].control)
        control = control->effects[0].control;
    return &usual_buttons[control->role];
}

static bool is_taken(const struct button_list *list, int key)
{
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i].key == key)
            return true;
    }
    return false;
}

static void add(struct button_list *list, struct button button, const char *label)
{
    if (list->count == MAX_BUTTONS || !state_has_control(list->state, button.control))
        return;
    text_copy(button.label, sizeof button.label, label);
    const char *group = usual_button_of(button.control)->group;
    button.group = *button.control->button_group ? button.control->button_group
                   : group                       ? group
                                                 : "More";
    button.key = is_taken(list, button.key) ? K_NONE : button.key;
    list->items[list->count++] = button;
}

static void add_choice(struct button_list *list, enum button_role role,
                       const struct control *control, const char *word, const char *label)
{
    const struct choice *choice = control ? control_choice(control, word) : NULL;
    if (choice && choice->is_settable && control_is_writable(control))
        add(list, (struct button){.role = role, .control = control, .choice = choice}, label);
}

static void add_key(struct button_list *list, const struct control *control)
{
    static const enum button_role roles[ROLE_COUNT] = {
        [ROLE_KEY_UP] = BUTTON_UP,       [ROLE_KEY_DOWN] = BUTTON_DOWN,
        [ROLE_KEY_LEFT] = BUTTON_LEFT,   [ROLE_KEY_RIGHT] = BUTTON_RIGHT,
        [ROLE_KEY_ENTER] = BUTTON_ENTER, [ROLE_KEY_MENU] = BUTTON_MENU,
    };
    struct button button = {.role = roles[control->role] >= BUTTON_UP ? roles[control->role]
                                                                      : BUTTON_OTHER,
                            .control = control,
                            .key = control->shortcut};
    if (button_is_navigation(&button))
        button.key = usual_buttons[control->role].key;
    add(list, button, control->button);
}

static bool has_key_for(const struct model *model, const struct control *function)
{
    for (size_t i = 0; i < model->control_count; i++) {
        const struct control *key = &model->controls[i];
        if (key->kind == KIND_KEY && !key->is_hidden && write_affects(key, function))
            return true;
    }
    return false;
}

/* A remote also has the volume, and switches that are not saved, such as mute and freeze. */
static void add_function(struct button_list *list, const struct control *control)
{
    const struct model *model = list->state->model;
    if (!control_is_writable(control) || control == model->power || has_key_for(model, control))
        return;
    if (control->kind == KIND_STEP && control->role == ROLE_VOLUME) {
        add_choice(list, BUTTON_OTHER, control, "up", "Volume +");
        add_choice(list, BUTTON_OTHER, control, "down", "Volume -");
    } else if (orders_is_switch(control) && !control->is_saved && control_is_readable(control)) {
        add(list,
            (struct button){.role = BUTTON_OTHER, .control = control, .key = control->shortcut},
            control->button);
    }
}

/* Gives a button that has no key the first of `keys` that is allowed and free. */
static void try_keys(const struct button_list *list, struct button *button, const char *keys,
                     const char *allowed)
{
    for (; *keys && button->key == K_NONE; keys++) {
        if (strchr(allowed, *keys) && !is_taken(list, *keys))
            button->key = (unsigned char)*keys;
    }
}

static void give_shortcut(const struct button_list *list, struct button *button)
{
    const char usual[] = {(char)usual_button_of(button->control)->key, '\0'};
    const char *wanted = button->role == BUTTON_POWER_ON    ? "p"
                         : button->role == BUTTON_POWER_OFF ? "P"
                         : button->role == BUTTON_INPUT     ? INPUT_KEYS
                         : button->choice                   ? strrchr(button->label, ' ') + 1
                                                            : usual;
    try_keys(list, button, wanted, wanted);
    /* A letter that switched the input on one model would mean something else on the next. */
    if (button->role == BUTTON_INPUT)
        return;
    try_keys(list, button, button->control->name, FREE_KEYS);
    try_keys(list, button, FREE_KEYS, FREE_KEYS);
}

/* Comes after the shortcuts are given, so that no key passes to another button. */
static void drop_unsupported(struct button_list *list)
{
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (!unsupported_has(list->state, list->items[i].control, list->items[i].choice))
            list->items[kept++] = list->items[i];
    }
    list->count = kept;
}

/* Those with a number key, or the rest. */
static void add_inputs(struct button_list *list, bool are_numbered)
{
    const struct control *input = list->state->model->input;
    struct values values = state_last_values(list->state);
    for (size_t i = 0, count = 0; input && i < input->choice_count; i++) {
        const struct choice *choice = &input->choices[i];
        if (choice->is_settable && choice_is_offered(input, choice, &values) == TRUTH_YES &&
            (count++ < strlen(INPUT_KEYS)) == are_numbered)
            add_choice(list, BUTTON_INPUT, input, choice->word, choice_label(choice, &values));
    }
}

/* Or a long list of inputs would push the volume off a small screen. */
static void put_keyless_last(struct button_list *list)
{
    struct button_list sorted = {.state = list->state};
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < list->count; i++) {
            if ((list->items[i].key == K_NONE) == pass)
                sorted.items[sorted.count++] = list->items[i];
        }
    }
    *list = sorted;
}

void buttons_make(struct button_list *list, const struct state *state)
{
    const struct model *model = state->model;
    list->count = 0;
    list->state = state;
    add_choice(list, BUTTON_POWER_ON, model->power, "on", "Power on");
    add_choice(list, BUTTON_POWER_OFF, model->power, "off", "Power off");
    add_inputs(list, true);
    for (size_t i = 0; i < model->control_count; i++) {
        if (!model->controls[i].is_hidden && model->controls[i].kind != KIND_KEY)
            add_function(list, &model->controls[i]);
    }
    for (size_t i = 0; i < model->control_count; i++) {
        if (!model->controls[i].is_hidden && model->controls[i].kind == KIND_KEY)
            add_key(list, &model->controls[i]);
    }
    /* A long list of inputs must not push the mutes out of a small pane. */
    add_inputs(list, false);
    /* Inputs come last: some units list them late, and other keys must not change then. */
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < list->count; i++) {
            if ((list->items[i].role == BUTTON_INPUT) == pass)
                give_shortcut(list, &list->items[i]);
        }
    }
    drop_unsupported(list);
    put_keyless_last(list);
}

const struct control *button_switch(const struct button *button)
{
    const struct control *control = button->control;
    if (control->kind == KIND_KEY && control->effect_count == 1 &&
        control->effects[0].kind == EFFECT_NEXT)
        control = control->effects[0].control;
    return !button->choice && orders_is_switch(control) ? control : NULL;
}

bool button_is_navigation(const struct button *button)
{
    return button->role >= BUTTON_UP && button->role <= BUTTON_DOWN;
}
