#include "ui/panes/bytes.h"

#include "output/request_formats.h"
#include "ui/app.h"
#include "ui/trace/detail.h"

static void add_recipe(struct buffer *page, const struct state *state,
                       const struct control *control, const struct value *value)
{
    struct values values = state_values(state);
    struct request_formats recipe;
    struct error error;
    buffer_add_text(page, page->size > 0 ? "\n" PAGE_HEADING : PAGE_HEADING);
    if (request_formats_make(&recipe, state->model, control, value, &values, &error))
        request_formats_print(page, &recipe);
    else
        buffer_printf(page, "%s\n", error.message);
}

void bytes_show(struct app *app, const struct control *control, const struct value *value)
{
    struct buffer page = {0};
    struct value other;
    if (value)
        add_recipe(&page, app->state, control, value);
    for (size_t i = 0; control->kind != KIND_RANGE && i < control->choice_count; i++) {
        value_from_choice(&other, &control->choices[i]);
        if (choice_is_open(app->state, control, other.choice) &&
            !(value && value_equal(value, &other)))
            add_recipe(&page, app->state, control, &other);
    }
    if (control->kind == KIND_RANGE && !value) {
        value_from_number(&other, control, (double)control->max);
        add_recipe(&page, app->state, control, &other);
    }
    if (page.size == 0 || control->reads.count > 0)
        add_recipe(&page, app->state, control, NULL);
    dialog_page(app, "Bytes (nothing is sent)", buffer_text(&page));
    buffer_free(&page);
}

void bytes_of_selection(struct app *app, int argument)
{
    if (app->screen.focus == PANE_KEYPAD)
        keypad_ask_bytes(app, argument);
    else if (app->screen.focus == PANE_SETTINGS)
        settings_show_bytes(app, argument);
    else if (app->screen.focus == PANE_TRACE)
        detail_show(app, argument);
    else
        alert_say(app,
                  "This key works in the keypad and the settings. Here, type :bytes NAME=VALUE.");
}
