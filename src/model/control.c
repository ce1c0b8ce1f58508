#include "model/control.h"

#include "base/text.h"

const char *const control_kind_names[] = {"range",  "choice",  "step",   "key",
                                          "action", "reading", "secret", NULL};
const char *const control_standing_names[] = {"model", "related", "driver", "guess", NULL};

const struct choice *control_choice(const struct control *control, const char *word)
{
    for (size_t i = 0; i < control->choice_count; i++) {
        if (text_alike(control->choices[i].word, word))
            return &control->choices[i];
    }
    return NULL;
}

const struct command *control_first_read(const struct control *control)
{
    return control->reads.count > 0 ? control->reads.items[0].command : NULL;
}

const struct pattern *control_reply_shape(const struct control *control)
{
    const struct command *read = control_first_read(control);
    for (size_t i = 0; read && i < read->answer_count; i++) {
        if (read->answers[i].control == control)
            return &read->answers[i].shapes.items[0];
    }
    return NULL;
}

const struct command *control_step(const struct control *control, bool is_up)
{
    return control->writes.items[is_up ? 0 : 1].command;
}

bool control_is_readable(const struct control *control)
{
    return control->reads.count > 0 || control->type == TYPE_ERRORS;
}

bool control_is_writable(const struct control *control)
{
    return control->writes.count > 0;
}

bool control_is_setting(const struct control *control)
{
    return control->kind == KIND_RANGE || control->kind == KIND_CHOICE;
}

bool control_is_pressed(const struct control *control)
{
    return control->kind == KIND_KEY || control->kind == KIND_ACTION;
}

bool control_list_has(const struct control_list *list, const struct control *control)
{
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i] == control)
            return true;
    }
    return false;
}
