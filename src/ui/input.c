#include "ui/input.h"

#include <stdlib.h>

#include "ui/app.h"
#include "ui/bindings.h"
#include "ui/panes/status.h"
#include "ui/term/tty.h"

enum {
    WHEEL_STEP = 2
};

static const struct {
    bool (*take_key)(struct app *app, const struct key *key); /* may be NULL */
    app_action *scroll;
} panes[PANE_COUNT] = {
    [PANE_STATUS] = {NULL, status_scroll},
    [PANE_KEYPAD] = {keypad_take_key, keypad_scroll},
    [PANE_SETTINGS] = {settings_take_key, settings_move},
    [PANE_CONSOLE] = {console_take_key, trace_scroll},
    [PANE_TRACE] = {NULL, trace_scroll},
};

void input_quit(struct app *app, int argument)
{
    (void)argument;
    quit_request(app);
}

void input_interrupt(struct app *app, int argument)
{
    (void)argument;
    bool was_typing = app->settings.typing != TYPING_NOTHING || app->keypad.only_shows_bytes;
    settings_drop_typing(&app->settings);
    app->keypad.only_shows_bytes = false;
    if (was_typing || (app->screen.focus == PANE_CONSOLE && console_interrupt(app)))
        return;
    if (app->was_interrupted || app->mode == MODE_REPLAY)
        quit_request(app);
    else
        alert_say(app, "Press Ctrl-C again to quit.");
    app->was_interrupted = !app->was_interrupted;
}

void input_back_out(struct app *app, int argument)
{
    (void)argument;
    struct screen *screen = &app->screen;
    if (alert_dismiss(app))
        return;
    if (screen->is_zoomed || screen->is_grown) {
        screen->is_zoomed = screen->is_grown = false;
    } else if (screen->focus >= PANE_CONSOLE) {
        app->trace.term = (struct text_field){0};
        app->trace.is_browsing = app->mode == MODE_REPLAY;
        screen_focus(app, PANE_CONSOLE);
    }
}

void input_repaint(struct app *app, int argument)
{
    (void)app;
    (void)argument;
    tty_repaint();
}

void input_suspend(struct app *app, int argument)
{
    (void)app;
    (void)argument;
    tty_suspend();
}

/* A function key cancels the dialog, or what is typed next would land in it. Help lies on top of
 * it instead, and without a link there is nowhere else to go. */
static void give_to_dialog(struct app *app, const struct key *key)
{
    int code = key->code;
    bool is_page = app->dialogs->kind == DIALOG_PAGE;
    if (!key_is_function(code)) {
        dialog_key(app, key);
        return;
    }
    if (is_page)
        dialog_close(app, false);
    if (is_page && (code == K_F1 || code == K_FUNCTION(9)))
        return;
    if (app->dialogs && app->state && code != K_F1)
        dialog_close(app, false);
    if (!app->dialogs || code == K_F1)
        bindings_run(app, SCOPE_EVERYWHERE, code);
}

static void give_to_pane(struct app *app, const struct key *key)
{
    enum pane focus = app->screen.focus;
    if (bindings_run(app, SCOPE_EVERYWHERE, key->code) ||
        (panes[focus].take_key && panes[focus].take_key(app, key)) ||
        bindings_run(app, (int)focus, key->code))
        return;
    /* A paste is never keys: it goes to the console's line, which sends nothing by itself. */
    if (key->code == K_PASTE && screen_has_pane(app, PANE_CONSOLE)) {
        screen_focus(app, PANE_CONSOLE);
        console_paste(app, key->text);
    } else if (focus != PANE_CONSOLE) {
        bindings_run(app, SCOPE_OUTSIDE_CONSOLE, key->code);
    }
}

static void route(struct app *app, const struct key *key)
{
    int code = key->code;
    bool cancels =
        (code == K_ESCAPE || code == K_CONTROL('C')) && app->settings.typing == TYPING_NOTHING;
    if (bindings_run(app, SCOPE_ALWAYS, code))
        return;
    if (app->screen.is_too_small && !quit_is_asking(app)) {
        if (code == K_CONTROL('C') || code == 'q')
            quit_request(app);
    } else if (code == K_CLICK) {
        screen_click(app, key->x, key->y);
    } else if (app->dialogs) {
        give_to_dialog(app, key);
    } else if (code == K_WHEEL_UP || code == K_WHEEL_DOWN) {
        enum pane pane = screen_pane_at(app, key->x, key->y);
        if (pane < PANE_COUNT && screen_has_pane(app, pane))
            panes[pane].scroll(app, code == K_WHEEL_UP ? -WHEEL_STEP : WHEEL_STEP);
    } else if (app->worker && cancels) {
        worker_cancel(app);
    } else if (app->console.queue.size > 0 && cancels) {
        console_drop_queue(app);
    } else {
        give_to_pane(app, key);
    }
}

void input_press(struct app *app, int argument)
{
    char text[2] = {(char)(argument < K_BACKSPACE ? argument : 0), '\0'};
    route(app, &(struct key){.code = argument, .text = text});
}

/* Whether the key would do something by itself, where it may be the start of a pasted text. */
static bool acts_at_once(const struct app *app, int code)
{
    if (app->dialogs || app->has_prefix || code == ':')
        return false;
    if (app->screen.focus == PANE_SETTINGS)
        return key_is_printable(code) && !settings_takes_as_text(app, code);
    return app->screen.focus < PANE_CONSOLE && (key_is_printable(code) || code == K_ENTER);
}

void input_key(struct app *app, const struct key *key)
{
    if (key->code == K_DRAG || key->code == K_RELEASE) {
        settings_drag(app, key);
        return;
    }
    settings_let_go(&app->settings);
    if (acts_at_once(app, key->code) && keys_claim_burst(key))
        return;
    if (dialog_swallows(&app->answer_tail, key->code))
        return;
    bool had_prefix = app->has_prefix;
    app->needs_draw = true;
    app->now = app->replay ? app->now : clock_now();
    app->was_interrupted &= key->code == K_CONTROL('C');
    app->has_prefix = key->code == K_PREFIX && !had_prefix;
    if (!had_prefix) {
        if (!app->has_prefix)
            route(app, key);
    } else if (key->code >= '0' && key->code <= '9') {
        input_press(app, key->code == '0' ? K_F10 : K_FUNCTION(key->code - '0'));
    } else if (app->screen.focus == PANE_CONSOLE && !app->dialogs && key->code < K_UP &&
               key->code != K_ESCAPE) {
        /* Readline has commands that start with it too. */
        char *both = xasprintf("%c%s", K_PREFIX, key->text);
        console_take_key(app, &(struct key){.code = K_OTHER, .text = both});
        free(both);
    }
}
