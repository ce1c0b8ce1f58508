#include "ui/shell/input.h"

#include "ui/console/console.h"
#include "ui/shell/bindings.h"
#include "ui/shell/menu.h"
#include "ui/shell/quit.h"
#include "ui/shell/shell.h"
#include "ui/term/tty.h"

enum {
    WHEEL_STEP = 2
};

static struct pane *focused_pane(const struct shell *shell)
{
    return shell_pane(shell, shell->screen.focus);
}

void input_interrupt(struct shell *shell)
{
    bool was_typing = false;
    for (enum pane_id id = 0; id < PANE_COUNT; id++)
        was_typing |= pane_cancel(shell_pane(shell, id));
    if (was_typing || (shell->screen.focus == PANE_CONSOLE && console_interrupt(shell)))
        return;
    if (shell->was_interrupted || shell->projector->mode == MODE_REPLAY)
        quit_request(shell);
    else
        shell_say(shell, "Press Ctrl-C again to quit.");
    shell->was_interrupted = !shell->was_interrupted;
}

void input_back_out(struct shell *shell)
{
    struct screen *screen = &shell->screen;
    if (shell_dismiss_message(shell))
        return;
    if (shell_is_zoomed(shell)) {
        screen->is_zoomed = screen->is_zoomed_for_output = false;
    } else if (screen->focus >= PANE_CONSOLE) {
        trace_forget_search(shell_pane(shell, PANE_TRACE));
        trace_follow_newest(shell_pane(shell, PANE_TRACE));
        screen_focus(shell, PANE_CONSOLE);
    }
}

void input_show_bytes(struct shell *shell)
{
    struct pane *pane = focused_pane(shell);
    if (pane->ops->show_bytes)
        pane->ops->show_bytes(pane);
    else
        shell_say(shell,
                  "This key works in the keypad and the settings. Here, type :bytes NAME=VALUE.");
}

void input_repaint(struct shell *shell)
{
    (void)shell;
    tty_repaint();
}

void input_suspend(struct shell *shell)
{
    (void)shell;
    tty_suspend();
}

/* A function key cancels the dialog, or what is typed next would land in it. There are two
 * exceptions: help opens over the dialog, and without a link the dialog is all there is. */
static void give_to_dialog(struct shell *shell, const struct key *key)
{
    int code = key->code;
    bool is_page = shell->dialogs->kind == DIALOG_PAGE;
    if (!key_is_function(code)) {
        dialog_key(shell, key);
        return;
    }
    /* The key that opened it closes it. */
    bool only_closes =
        is_page ? code == K_F1 || code == K_FUNCTION(9) : code == K_F12 && menu_is_shown(shell);
    if (is_page || only_closes)
        dialog_close(shell, false);
    if (only_closes)
        return;
    if (shell->dialogs && shell->projector->state && code != K_F1)
        dialog_close(shell, false);
    if (!shell->dialogs || code == K_F1)
        bindings_run(shell, SCOPE_EVERYWHERE, code);
}

static void give_to_pane(struct shell *shell, const struct key *key)
{
    enum pane_id focus = shell->screen.focus;
    struct pane *pane = focused_pane(shell);
    if (bindings_run(shell, SCOPE_EVERYWHERE, key->code) ||
        (pane->ops->take_key && pane->ops->take_key(pane, key)) ||
        bindings_run(shell, (int)focus, key->code))
        return;
    /* A paste is never keys: it goes to the console's line, which sends nothing by itself. */
    if (key->code == K_PASTE && screen_has_pane(shell, PANE_CONSOLE)) {
        screen_focus(shell, PANE_CONSOLE);
        console_paste(shell, key->text);
    } else if (focus != PANE_CONSOLE) {
        bindings_run(shell, SCOPE_OUTSIDE_CONSOLE, key->code);
    }
}

static void route(struct shell *shell, const struct key *key)
{
    int code = key->code;
    bool cancels = (code == K_ESCAPE || code == K_CONTROL('C')) &&
                   !pane_takes_as_text(focused_pane(shell), code);
    if (bindings_run(shell, SCOPE_ALWAYS, code))
        return;
    if (shell->screen.is_too_small && !quit_is_asking(shell)) {
        if (code == K_CONTROL('C') || code == 'q')
            quit_request(shell);
    } else if (code == K_CLICK) {
        mouse_click(shell, key->x, key->y);
    } else if (shell->dialogs) {
        give_to_dialog(shell, key);
    } else if (code == K_WHEEL_UP || code == K_WHEEL_DOWN) {
        enum pane_id pane = screen_pane_at(shell, key->x, key->y);
        if (pane < PANE_COUNT && screen_has_pane(shell, pane))
            pane_scroll(shell_pane(shell, pane), code == K_WHEEL_UP ? -WHEEL_STEP : WHEEL_STEP);
    } else if (shell->job_thread && cancels) {
        job_thread_cancel(shell);
    } else if (console_queue_length(shell) > 0 && cancels) {
        shell_drop_waiting_lines(shell);
    } else if (!cancels ||
               !(orders_cancel_waiting(shell->projector) || orders_cancel_slow(shell->projector) ||
                 repeat_stop(shell->projector))) {
        give_to_pane(shell, key);
    }
}

void input_press(struct shell *shell, int argument)
{
    char text[2] = {(char)(argument < K_BACKSPACE ? argument : 0), '\0'};
    route(shell, &(struct key){.code = argument, .text = text});
}

/* Whether a text key would act as a shortcut. Some terminals do not mark a paste, and its letters
 * must not press buttons. */
static bool acts_at_once(const struct shell *shell, int code)
{
    if (shell->dialogs || shell->has_prefix || code == ':')
        return false;
    if (focused_pane(shell)->ops->takes_as_text)
        return key_is_printable(code) && !pane_takes_as_text(focused_pane(shell), code);
    return shell->screen.focus < PANE_CONSOLE && (key_is_printable(code) || code == K_ENTER);
}

void input_key(struct shell *shell, const struct key *key)
{
    if (mouse_follow_drag(shell, key))
        return;
    if (acts_at_once(shell, key->code) && keys_take_as_paste(key))
        return;
    if (dialog_is_answer_tail(&shell->answer_tail, key->code))
        return;
    bool had_prefix = shell->has_prefix;
    shell->needs_draw = true;
    shell->projector->now =
        shell->projector->mode == MODE_REPLAY ? shell->projector->now : clock_now();
    shell->was_interrupted &= key->code == K_CONTROL('C');
    shell->has_prefix = key->code == K_PREFIX && !had_prefix;
    if (!had_prefix) {
        if (!shell->has_prefix)
            route(shell, key);
    } else if (bindings_key_after_prefix(key->code)) {
        input_press(shell, bindings_key_after_prefix(key->code));
    } else if (shell->screen.focus == PANE_CONSOLE && !shell->dialogs && key->code < K_UP &&
               key->code != K_ESCAPE) {
        /* Readline has commands that start with Ctrl-X too. */
        LOCAL_TEXT(both) = xasprintf("%c%s", K_PREFIX, key->text);
        console_take_key(focused_pane(shell), &(struct key){.code = K_OTHER, .text = both});
    }
}
