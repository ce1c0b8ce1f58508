#include "ui/view/password_prompt.h"

#include "base/text.h"
#include "link/login/scheme.h"
#include "ui/view/view.h"

bool password_prompt_is_needed(const struct state *state)
{
    return state->health == HEALTH_DOWN &&
           (state->problem == LINK_NEEDS_PASSWORD || state->problem == LINK_WRONG_PASSWORD);
}

static void log_in(struct view *view, const char *password)
{
    struct connection *connection = view->projector.connection;
    const char *user =
        *view->password_prompt.user ? view->password_prompt.user : connection->link.user;
    view->password_prompt.has_tried = true;
    session_set_credentials(connection->session, user, password);
}

/* The connection's copy is for a later detection. A command's thread may be reading it. */
static bool may_keep_login(const struct view *view)
{
    return !shell_runs_command(view->projector.shell);
}

static void on_password(const struct dialog *prompt)
{
    const struct view *view = prompt->context;
    struct link_config *link = &view->projector.connection->link;
    if (!prompt->is_accepted)
        return;
    if (may_keep_login(view)) {
        text_copy(link->password, sizeof link->password, prompt->field.text);
        link->has_password = true;
    }
    log_in(prompt->context, prompt->field.text);
}

static bool was_refused(const struct view *view)
{
    /* The state may not say "wrong password": it can lag behind the record, and detection
     * forgets a password that failed. */
    return view->projector.state->problem == LINK_WRONG_PASSWORD ||
           (view->password_prompt.has_tried &&
            !link_config_lacks_user(&view->projector.connection->link));
}

static const char *explain(const struct view *view)
{
    const struct state *state = view->projector.state;
    /* Where another try can lock the projector, the link's own words say so, and for how long. */
    if (state->problem == LINK_WRONG_PASSWORD &&
        login_scheme(view->projector.connection->link.login)->locks_out)
        return state->problem_text;
    return was_refused(view) ? "The projector did not take the password. Try again."
                             : "The projector asks for its password.";
}

static void ask_password(struct view *view, const char *text)
{
    dialog_open(view->projector.shell, DIALOG_PROMPT, "Network password", text, on_password, view)
        ->is_hidden = true;
}

static void on_user(const struct dialog *form)
{
    struct view *view = form->context;
    struct link_config *link = &view->projector.connection->link;
    const char *user = dialog_answer(form, 0);
    if (!form->is_accepted || !*user)
        return;
    text_copy(view->password_prompt.user, sizeof view->password_prompt.user, user);
    if (may_keep_login(view))
        text_copy(link->user, sizeof link->user, user);
    LOCAL_TEXT(text) = xasprintf("The password of %s.", user);
    if (*link->password && !was_refused(view))
        log_in(view, link->password);
    else
        ask_password(view, text);
}

/* A user name that was typed here may be what was wrong, so it is offered again. */
void password_prompt_open(struct view *view)
{
    const struct connection *connection = view->projector.connection;
    if (!login_scheme(connection->link.login)->takes_user || *connection->target->link.user) {
        ask_password(view, explain(view));
        return;
    }
    const char *text =
        was_refused(view) ? explain(view) : "The projector asks for a user name and its password.";
    dialog_add_field(
        dialog_open(view->projector.shell, DIALOG_FORM, "Network login", text, on_user, view),
        "User name", connection->link.user);
}

void password_prompt_check(struct view *view)
{
    if (view->projector.mode != MODE_LIVE || view->password_prompt.has_asked ||
        !password_prompt_is_needed(view->projector.state))
        return;
    view->password_prompt.has_asked = true;
    if (!dialog_find(view->projector.shell, on_password) &&
        !dialog_find(view->projector.shell, on_user))
        password_prompt_open(view);
}
