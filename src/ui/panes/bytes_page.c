/* A page with the exact bytes of a setting or a button, ready to paste. Nothing is sent. */

#include "commands/common/capabilities.h"
#include "output/request_formats.h"
#include "ui/panes/pane.h"

static void add_formats(struct buffer *page, const struct state *state,
                        const struct control *control, const struct value *value)
{
    struct values values = state_values(state);
    struct request_formats formats;
    struct error error;
    buffer_add_text(page, page->size > 0 ? "\n" PAGE_HEADING : PAGE_HEADING);
    if (request_formats_make(&formats, state->model, control, value, &values, &error))
        request_formats_print(page, &formats);
    else
        buffer_printf(page, "%s\n", error.message);
}

void bytes_page_show(struct pane *pane, const struct control *control, const struct value *value)
{
    const struct state *state = pane->projector->state;
    LOCAL_BUFFER(page);
    struct value other;
    if (value)
        add_formats(&page, state, control, value);
    for (size_t i = 0; control->kind != KIND_RANGE && i < control->choice_count; i++) {
        value_from_choice(&other, &control->choices[i]);
        if (capabilities_is_listed(state, control, other.choice) &&
            !(value && value_equal(value, &other)))
            add_formats(&page, state, control, &other);
    }
    if (control->kind == KIND_RANGE && !value) {
        value_from_number(&other, control, (double)control->max);
        add_formats(&page, state, control, &other);
    }
    if (page.size == 0 || control->reads.count > 0)
        add_formats(&page, state, control, NULL);
    dialog_page(pane->shell, "Bytes (nothing is sent)", buffer_text(&page));
}
