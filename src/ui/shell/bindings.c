#include "ui/shell/bindings.h"

#include "ui/console/commands.h"
#include "ui/console/console.h"
#include "ui/panes/settings.h"
#include "ui/shell/input.h"
#include "ui/shell/quit.h"
#include "ui/shell/shell.h"
#include "ui/trace/detail.h"

enum {
    KEYS_WIDTH = 24,
    PAGE_ROWS = 8,
    ALL_ROWS = 100000,
};

/* What must be there for a binding to apply. */
enum binding_need {
    ANY,
    LIVE,   /* the view can send */
    LINK,   /* frames are coming in */
    PANE,   /* the pane in its argument */
    READS,  /* the model has some */
    WRITES, /* a keypad or settings */
};

struct binding {
    int scope;
    int key;
    struct action action; /* none for a key that is listed here but handled elsewhere */
    enum binding_need need;
    const char *hint; /* in the bar for a function key, else on the pane's edge; may be NULL */
    const char *help; /* NULL to be listed with the row before */
    const char *keys; /* what to show in place of the name of `key`; may be NULL */
};

#define ALL SCOPE_EVERYWHERE
#define OUTSIDE SCOPE_OUTSIDE_CONSOLE

/* clang-format off */
static const struct binding bindings[] = {
    {ALL, K_FUNCTION(1), ON_SHELL(bindings_show_help, 0), ANY, "Help", "this page", NULL},
    {ALL, K_FUNCTION(2), ON_SHELL(screen_focus, PANE_KEYPAD), PANE, "Keypad", "go to the keypad", NULL},
    {ALL, K_FUNCTION(3), ON_SHELL(screen_focus, PANE_SETTINGS), PANE, "Settings", "go to the settings", NULL},
    {ALL, K_FUNCTION(4), ON_SHELL(screen_focus, PANE_CONSOLE), PANE, "Console", "go to the console's line", NULL},
    {ALL, K_FUNCTION(5), ON_PANE(PANE_TRACE, trace_toggle_polls, 0), READS, "Polls", "show or hide routine polls", NULL},
    {ALL, K_FUNCTION(6), ON_SHELL(screen_toggle_zoom, 0), ANY, "Zoom", "give this pane the whole screen, and back", NULL},
    {ALL, K_FUNCTION(7), ON_SHELL(screen_focus, PANE_TRACE), LIVE, "Trace", "browse the trace", NULL},
    {ALL, K_FUNCTION(8), ON_VIEW(recording_toggle), LINK, "Capture", "start or stop a capture", NULL},
    {ALL, K_FUNCTION(9), ON_SHELL(input_show_bytes, 0), WRITES, "Bytes", "show the bytes of a setting or a button; sends nothing", NULL},
    {SCOPE_ALWAYS, K_FUNCTION(10), ON_SHELL(quit_request, 0), ANY, "Quit", "leave projcon", NULL},
    {ALL, K_BACK_TAB, ON_SHELL(screen_cycle_focus, -1), ANY, NULL, "go to the pane before", NULL},
    {ALL, K_CONTROL('O'), ON_SHELL(alert_accept_offer, 0), ANY, NULL, "take the remedy on offer, or show all advice", NULL},
    {ALL, K_CONTROL('C'), ON_SHELL(input_interrupt, 0), ANY, NULL, "cancel a command or clear the line; twice, quit", NULL},
    {SCOPE_ALWAYS, K_CONTROL('L'), ON_SHELL(input_repaint, 0), ANY, NULL, "paint the screen again", NULL},
    {SCOPE_ALWAYS, K_CONTROL('Z'), ON_SHELL(input_suspend, 0), ANY, NULL, "suspend", NULL},

    {OUTSIDE, K_TAB, ON_SHELL(screen_cycle_focus, 1), ANY, NULL, "go to the next pane", NULL},
    {OUTSIDE, K_ESCAPE, ON_SHELL(input_back_out, 0), ANY, NULL, "cancel a command, dismiss a message, or leave the zoom", NULL},
    {OUTSIDE, ':', ON_SHELL(console_start_command, 0), LIVE, NULL, "type a command", NULL},
    {OUTSIDE, '?', ON_SHELL(bindings_show_help, 0), ANY, NULL, "this page", NULL},
    {OUTSIDE, 'q', ON_SHELL(quit_request, 0), ANY, NULL, "leave projcon", NULL},

    {PANE_STATUS, K_ENTER, ON_SHELL(alert_show_advice, 0), ANY, "advice", "all advice on the link and the errors", NULL},
    {PANE_STATUS, K_UP, ON_PANE(PANE_STATUS, pane_scroll, -1), ANY, NULL, "scroll", NULL},
    {PANE_STATUS, K_DOWN, ON_PANE(PANE_STATUS, pane_scroll, 1), ANY, NULL, NULL, NULL},
    {PANE_STATUS, K_PAGE_UP, ON_PANE(PANE_STATUS, pane_scroll, -PAGE_ROWS), ANY, NULL, NULL, NULL},
    {PANE_STATUS, K_PAGE_DOWN, ON_PANE(PANE_STATUS, pane_scroll, PAGE_ROWS), ANY, NULL, NULL, NULL},
    {PANE_STATUS, K_HOME, ON_PANE(PANE_STATUS, pane_scroll, -ALL_ROWS), ANY, NULL, "the top, the end", NULL},
    {PANE_STATUS, K_END, ON_PANE(PANE_STATUS, pane_scroll, ALL_ROWS), ANY, NULL, NULL, NULL},

    {PANE_KEYPAD, K_NONE, NO_ACTION, ANY, NULL, "the remote's own", "Arrows Enter"},
    {PANE_KEYPAD, K_NONE, NO_ACTION, ANY, "press", "press a button", "Key or click"},
    {PANE_KEYPAD, K_FUNCTION(9), NO_ACTION, ANY, "bytes", "then a button: show its bytes instead of sending them", NULL},
    {PANE_KEYPAD, K_PAGE_UP, ON_PANE(PANE_KEYPAD, pane_scroll, -PAGE_ROWS), ANY, NULL, "scroll, if there are more buttons than fit", NULL},
    {PANE_KEYPAD, K_PAGE_DOWN, ON_PANE(PANE_KEYPAD, pane_scroll, PAGE_ROWS), ANY, NULL, NULL, NULL},
    {PANE_KEYPAD, K_HOME, ON_PANE(PANE_KEYPAD, pane_scroll, -ALL_ROWS), ANY, NULL, NULL, NULL},
    {PANE_KEYPAD, K_END, ON_PANE(PANE_KEYPAD, pane_scroll, ALL_ROWS), ANY, NULL, NULL, NULL},

    {PANE_SETTINGS, K_UP, ON_PANE(PANE_SETTINGS, pane_scroll, -1), ANY, NULL, "select", NULL},
    {PANE_SETTINGS, K_DOWN, ON_PANE(PANE_SETTINGS, pane_scroll, 1), ANY, NULL, NULL, NULL},
    {PANE_SETTINGS, K_PAGE_UP, ON_PANE(PANE_SETTINGS, settings_page, -1), ANY, NULL, NULL, NULL},
    {PANE_SETTINGS, K_PAGE_DOWN, ON_PANE(PANE_SETTINGS, settings_page, 1), ANY, NULL, NULL, NULL},
    {PANE_SETTINGS, K_HOME, ON_PANE(PANE_SETTINGS, pane_scroll, -ALL_ROWS), ANY, NULL, "the first setting, the last", NULL},
    {PANE_SETTINGS, K_END, ON_PANE(PANE_SETTINGS, pane_scroll, ALL_ROWS), ANY, NULL, NULL, NULL},
    {PANE_SETTINGS, '[', ON_PANE(PANE_SETTINGS, settings_move_group, -1), ANY, NULL, "the group before, the next group", NULL},
    {PANE_SETTINGS, ']', ON_PANE(PANE_SETTINGS, settings_move_group, 1), ANY, NULL, NULL, NULL},
    {PANE_SETTINGS, K_LEFT, ON_PANE(PANE_SETTINGS, settings_step, -1), ANY, NULL, "step; power and input open a list instead", NULL},
    {PANE_SETTINGS, K_RIGHT, ON_PANE(PANE_SETTINGS, settings_step, 1), ANY, NULL, NULL, NULL},
    {PANE_SETTINGS, '<', ON_PANE(PANE_SETTINGS, settings_offer_limit, -1), ANY, NULL, "offer the lowest, the highest; Enter sets it", NULL},
    {PANE_SETTINGS, '>', ON_PANE(PANE_SETTINGS, settings_offer_limit, 1), ANY, NULL, NULL, NULL},
    {PANE_SETTINGS, K_NONE, NO_ACTION, ANY, NULL, "type a number, or search the choices; Enter sets it", "0-9 - +"},
    {PANE_SETTINGS, K_ENTER, ON_PANE(PANE_SETTINGS, settings_activate, 0), ANY, "set", "pick from a list, run an action, type a password", NULL},
    {PANE_SETTINGS, '/', ON_PANE(PANE_SETTINGS, settings_search, 0), ANY, "search", "search by name", NULL},
    {PANE_SETTINGS, 'n', ON_PANE(PANE_SETTINGS, settings_find_next, 1), ANY, NULL, "the next match, the one before", NULL},
    {PANE_SETTINGS, 'N', ON_PANE(PANE_SETTINGS, settings_find_next, -1), ANY, NULL, NULL, NULL},
    {PANE_SETTINGS, 'u', ON_PANE(PANE_SETTINGS, settings_undo, 0), ANY, "undo", "undo the last change, if the input and the mode are still the same", NULL},
    {PANE_SETTINGS, 'b', ON_PANE(PANE_SETTINGS, settings_show_bytes, 0), ANY, "bytes", "show the bytes of this value, or of a typed one", NULL},
    {PANE_SETTINGS, 'r', ON_PANE(PANE_SETTINGS, settings_reread, 0), ANY, "read", "read it again", NULL},

    {PANE_CONSOLE, K_ENTER, NO_ACTION, ANY, "send", "send the line and the terminator; it may hold \\r, \\n, \\xHH, <CR> and <LF>", NULL},
    {PANE_CONSOLE, K_TAB, NO_ACTION, ANY, "complete", "complete a frame or a command", NULL},
    {PANE_CONSOLE, K_CONTROL('R'), NO_ACTION, ANY, "history", "search the history; readline's other keys and ~/.inputrc apply too", NULL},
    {PANE_CONSOLE, K_CONTROL('D'), NO_ACTION, ANY, NULL, "on an empty line, leave projcon", NULL},
    {PANE_CONSOLE, K_PAGE_UP, ON_PANE(PANE_TRACE, trace_page, -1), ANY, "scroll", "scroll the trace", NULL},
    {PANE_CONSOLE, K_PAGE_DOWN, ON_PANE(PANE_TRACE, trace_page, 1), ANY, NULL, NULL, NULL},
    {PANE_CONSOLE, K_ESCAPE, ON_SHELL(input_back_out, 0), ANY, NULL, "cancel a command, dismiss a message, or leave the zoom", NULL},
    {PANE_CONSOLE, ':', NO_ACTION, ANY, "command", "starts a command; they are listed below", NULL},

    {PANE_TRACE, K_UP, ON_PANE(PANE_TRACE, trace_move, -1), ANY, NULL, "select a frame", NULL},
    {PANE_TRACE, K_DOWN, ON_PANE(PANE_TRACE, trace_move, 1), ANY, NULL, NULL, NULL},
    {PANE_TRACE, K_PAGE_UP, ON_PANE(PANE_TRACE, trace_page, -1), ANY, NULL, NULL, NULL},
    {PANE_TRACE, K_PAGE_DOWN, ON_PANE(PANE_TRACE, trace_page, 1), ANY, NULL, NULL, NULL},
    {PANE_TRACE, K_HOME, ON_PANE(PANE_TRACE, trace_go_to_end, -1), ANY, NULL, "the first frame; the last, and follow new ones", NULL},
    {PANE_TRACE, K_END, ON_PANE(PANE_TRACE, trace_go_to_end, 1), ANY, NULL, NULL, NULL},
    {PANE_TRACE, K_ENTER, ON_PANE(PANE_TRACE, detail_show, 0), ANY, "detail", "label each byte of the frame", NULL},
    {PANE_TRACE, '/', ON_PANE(PANE_TRACE, trace_ask_term, 0), ANY, "search", "search", NULL},
    {PANE_TRACE, 'n', ON_PANE(PANE_TRACE, trace_find_next, 1), ANY, "next", "the next match, the one before", NULL},
    {PANE_TRACE, 'N', ON_PANE(PANE_TRACE, trace_find_next, -1), ANY, NULL, NULL, NULL},
    {PANE_TRACE, 'w', ON_PANE(PANE_TRACE, trace_toggle_warnings, 0), ANY, "warnings", "warnings only", NULL},
    {PANE_TRACE, 't', ON_PANE(PANE_TRACE, trace_toggle_times, 0), ANY, "times", "times relative to the selected frame, or absolute", NULL},
    {PANE_TRACE, 'p', ON_VIEW(view_toggle_polling), LIVE, "pause", "pause polling, which leaves the line silent", NULL},
    {PANE_TRACE, 'm', ON_VIEW(recording_ask_note), LINK, "mark", "mark this moment with a note", NULL},
};
/* clang-format on */

static bool applies(const struct shell *shell, const struct binding *binding)
{
    const struct state *state = shell->projector->state;
    if (binding->need == PANE)
        return screen_has_pane(shell, (enum pane_id)binding->action.argument);
    if (binding->need == READS)
        return state && state->model->probe;
    if (binding->need == WRITES)
        return screen_has_pane(shell, PANE_KEYPAD) || screen_has_pane(shell, PANE_SETTINGS);
    if (binding->need == LINK)
        return state && shell->projector->mode != MODE_REPLAY;
    return binding->need == ANY || shell->projector->mode == MODE_LIVE;
}

static const struct binding *find(const struct shell *shell, int scope, int key)
{
    for (size_t i = 0; i < COUNT_OF(bindings); i++) {
        const struct binding *binding = &bindings[i];
        if (binding->scope == scope && binding->key == key && action_is_set(binding->action) &&
            applies(shell, binding))
            return binding;
    }
    return NULL;
}

bool bindings_run(struct shell *shell, int scope, int key)
{
    const struct binding *binding = find(shell, scope, key);
    if (binding)
        action_run(shell, binding->action);
    return binding != NULL;
}

int bindings_key_for(struct action action)
{
    for (size_t i = 0; i < COUNT_OF(bindings); i++) {
        if (bindings[i].action.on_shell == action.on_shell &&
            bindings[i].action.on_view == action.on_view &&
            bindings[i].action.on_pane == action.on_pane)
            return bindings[i].key;
    }
    return K_NONE;
}

int bindings_focus_key(const struct shell *shell, enum pane_id pane)
{
    struct action focus = ON_SHELL(screen_focus, (int)pane);
    for (size_t i = 0; i < COUNT_OF(bindings); i++) {
        if (action_equal(bindings[i].action, focus) && applies(shell, &bindings[i]))
            return bindings[i].key;
    }
    return K_NONE;
}

static bool is_in_bar(const struct shell *shell, const struct binding *binding)
{
    return binding->scope >= SCOPE_EVERYWHERE && binding->hint && applies(shell, binding);
}

/* The digit that stands for a function key after Ctrl-X. */
static int prefix_digit(int key)
{
    return (key - K_F1 + 1) % 10;
}

/* Leaves out the function keys after `last`, except Quit. */
static void put_bar(struct shell *shell, struct pen *pen, int last, int gap)
{
    for (size_t i = 0; i < COUNT_OF(bindings); i++) {
        const struct binding *binding = &bindings[i];
        if (!is_in_bar(shell, binding) || (binding->key > last && binding->key != K_F10))
            continue;
        int x = pen->x;
        if (shell->has_prefix)
            pen_printf(pen, STYLE_BADGE, " %d", prefix_digit(binding->key));
        else
            pen_put(pen, STYLE_STRONG, KEY_LABEL(binding->key));
        pen_printf(pen, STYLE_BAR, " %s%*s", binding->hint, gap, "");
        mouse_add_hotspot(shell, pen_trail(pen, x), input_press, binding->key);
    }
}

void bindings_draw_bar(struct shell *shell, struct rect area)
{
    int last = K_F10;
    int width = 0;
    do {
        struct pen trial = pen_for_measuring(area.width);
        put_bar(shell, &trial, --last, 1);
        width = trial.x;
    } while (width > area.width && last > K_F1);
    struct pen pen = pen_in(area);
    put_bar(shell, &pen, last, width + 10 <= area.width ? 2 : 1);
    pen_repeat(&pen, STYLE_BAR, " ", area.width - pen.x);
}

static const char *keys_of(const struct binding *binding, char *out, size_t capacity)
{
    return binding->keys ? binding->keys : key_label(binding->key, out, capacity);
}

void bindings_draw_hints(struct shell *shell, struct rect box)
{
    struct pen pen = pen_on_bottom(box);
    for (size_t i = 0; i < COUNT_OF(bindings); i++) {
        const struct binding *binding = &bindings[i];
        char name[16];
        if (binding->scope != (int)shell->screen.focus || !binding->hint ||
            !applies(shell, binding))
            continue;
        const char *keys = keys_of(binding, name, sizeof name);
        int x = pen.x;
        if (x + text_width(keys) + text_width(binding->hint) + 3 > pen.area.width)
            break;
        pen_printf(&pen, STYLE_KEY, " %s", keys);
        pen_printf(&pen, STYLE_PLAIN, " %s ", binding->hint);
        if (binding->key != K_NONE)
            mouse_add_hotspot(shell, pen_trail(&pen, x), input_press, binding->key);
    }
}

static void describe_binding(struct buffer *page, size_t index)
{
    const struct binding *binding = &bindings[index];
    struct buffer keys = {0};
    char name[16];
    do
        buffer_add_item(&keys, " ", keys_of(&bindings[index], name, sizeof name));
    while (++index < COUNT_OF(bindings) && !bindings[index].help);
    if (key_is_function(binding->key))
        buffer_printf(&keys, " or %s %d", KEY_LABEL(K_PREFIX), prefix_digit(binding->key));
    buffer_printf(page, "  %-*s" PAGE_HANG "%s\n", KEYS_WIDTH, buffer_text(&keys), binding->help);
    buffer_free(&keys);
}

static void describe_scope(struct buffer *page, const struct shell *shell, int scope,
                           const char *title)
{
    if (scope < PANE_COUNT && !screen_has_pane(shell, (enum pane_id)scope))
        return;
    buffer_printf(page, "%s" PAGE_HEADING "%s\n", page->size > 0 ? "\n" : "", title);
    for (size_t i = 0; i < COUNT_OF(bindings); i++) {
        if (int_min(bindings[i].scope, SCOPE_EVERYWHERE) == scope && bindings[i].help &&
            applies(shell, &bindings[i]))
            describe_binding(page, i);
    }
}

static void describe_marks(struct buffer *page)
{
    const char *const marks[][2] = {
        {"?",
         "stale: the value may have changed since it was read; on a button or an error, not known"},
        {glyph(GLYPH_KNOB), "on a button: this input, power state or function is on now"},
        {glyph(GLYPH_MORE), "pending: on its way to the projector"},
        {glyph(GLYPH_TICK), "confirmed: read back"},
        {glyph(GLYPH_SENT), "sent: there is nothing to read back"},
        {"!", "not applied, refused or no answer; in the status, an error"},
    };
    buffer_add_text(page, "\n" PAGE_HEADING "Marks\n");
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        buffer_printf(page, "  %s  " PAGE_HANG "%s\n", marks[i][0], marks[i][1]);
}

void bindings_show_help(struct shell *shell, int argument)
{
    (void)argument;
    struct buffer page = {0};
    describe_scope(&page, shell, SCOPE_EVERYWHERE, "Everywhere");
    describe_scope(&page, shell, SCOPE_OUTSIDE_CONSOLE, "Outside the console's line");
    for (enum pane_id id = 0; id < PANE_COUNT; id++) {
        if (id != PANE_CONSOLE)
            describe_scope(&page, shell, (int)id, shell_pane(shell, id)->ops->title);
    }
    /* Last, since its keys refer to the commands below. */
    describe_scope(&page, shell, PANE_CONSOLE, console_pane_ops.title);
    if (shell->projector->mode == MODE_LIVE) {
        buffer_add_text(&page, "\n" PAGE_HEADING "Commands\n");
        commands_describe(&page);
    }
    describe_marks(&page);
    dialog_page(shell, "Help", buffer_text(&page));
    buffer_free(&page);
}
