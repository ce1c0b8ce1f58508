#include "ui/view/password_prompt.h"

#include "base/text.h"
#include "ui/view/view.h"

bool password_prompt_is_needed(const struct state *state)
{
    return state->health == HEALTH_DOWN &&
           (state->problem == LINK_NEEDS_PASSWORD || state->problem == LINK_WRONG_PASSWORD);
}

static void on_password(const struct dialog *prompt)
{
    struct view *view = prompt->context;
    if (!prompt->is_accepted)
        return;
    /* This copy is for a later detection. A running command may be reading it on its thread. */
    struct link_config *link = &view->projector.connection->link;
    if (!shell_runs_command(view->projector.shell)) {
        text_copy(link->password, sizeof link->password, prompt->field.text);
        link->has_password = true;
    }
    view->password_prompt.has_tried = true;
    session_set_password(view->projector.connection->session, prompt->field.text);
}

void password_prompt_open(struct view *view)
{
    /* The state may not say "wrong password": it can lag behind the record, and detection
     * forgets a password that failed. */
    bool was_wrong =
        view->projector.state->problem == LINK_WRONG_PASSWORD || view->password_prompt.has_tried;
    const char *text = was_wrong ? "The projector did not take the password. Try again."
                                 : "The projector asks for its password.";
    dialog_open(view->projector.shell, DIALOG_PROMPT, "Network password", text, on_password, view)
        ->is_hidden = true;
}

void password_prompt_check(struct view *view)
{
    if (view->projector.mode != MODE_LIVE || view->password_prompt.has_asked ||
        !password_prompt_is_needed(view->projector.state))
        return;
    view->password_prompt.has_asked = true;
    if (!dialog_find(view->projector.shell, on_password))
        password_prompt_open(view);
}
