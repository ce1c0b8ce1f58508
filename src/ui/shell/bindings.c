#include "ui/shell/bindings.h"

#include "ui/console/commands.h"
#include "ui/console/console.h"
#include "ui/panes/settings.h"
#include "ui/shell/input.h"
#include "ui/shell/menu.h"
#include "ui/shell/quit.h"
#include "ui/shell/shell.h"

enum {
    KEYS_WIDTH = 24,
    PAGE_ROWS = 8,
    ALL_ROWS = 100000,
};

#define ALL SCOPE_EVERYWHERE
#define OUTSIDE SCOPE_OUTSIDE_CONSOLE

/* clang-format off */
static const struct binding bindings[] = {
    {ALL, {K_F12}, ON_SHELL(menu_open), .need = STATE, .hint = "Menu", .help = "the menu: all that can be done, searchable"},
    {ALL, {K_FUNCTION(1)}, ON_SHELL(bindings_show_help), .hint = "Help", .help = "this page"},
    {ALL, {K_FUNCTION(2)}, ON_SHELL_WITH(screen_focus, PANE_KEYPAD), .need = PANE, .hint = "Keypad", .help = "go to the keypad"},
    {ALL, {K_FUNCTION(2)}, ON_SHELL_WITH(screen_focus, PANE_FAVOURITES), .need = PANE, .hint = "Favourites", .help = "go to the favourites"},
    {ALL, {K_FUNCTION(3)}, ON_SHELL_WITH(screen_focus, PANE_SETTINGS), .need = PANE, .hint = "Settings", .help = "go to the settings"},
    {ALL, {K_FUNCTION(4)}, ON_SHELL_WITH(screen_focus, PANE_CONSOLE), .need = PANE, .hint = "Console", .help = "go to the console's line"},
    {ALL, {K_FUNCTION(5)}, ON_PANE(PANE_TRACE, trace_toggle_polls), .need = READS, .hint = "Polls", .help = "show or hide routine polls"},
    {ALL, {K_FUNCTION(6)}, ON_SHELL(screen_toggle_zoom), .hint = "Zoom", .help = "give this pane the whole screen, and back"},
    {ALL, {K_FUNCTION(7)}, ON_SHELL_WITH(screen_focus, PANE_TRACE), .need = LIVE, .hint = "Trace", .help = "browse the trace"},
    {ALL, {K_FUNCTION(8)}, ON_VIEW(recording_toggle), .need = LINK, .hint = "Capture", .help = "start or stop a capture"},
    {ALL, {K_FUNCTION(9)}, ON_SHELL(input_show_bytes), .need = WRITES, .hint = "Bytes", .help = "show the bytes of a setting or a button; sends nothing"},
    {SCOPE_ALWAYS, {K_FUNCTION(10)}, ON_SHELL(quit_request), .need = NO_SITE, .hint = "Quit", .help = "leave projcon"},
    {SCOPE_ALWAYS, {K_FUNCTION(10)}, ON_SHELL(quit_request), .need = SITE, .hint = "Site", .help = "go back to the site's table"},
    {ALL, {K_BACK_TAB}, ON_SHELL_WITH(screen_cycle_focus, -1), .help = "go to the pane before"},
    {ALL, {K_CONTROL('O')}, ON_SHELL(alert_accept_offer), .help = "take the remedy on offer, or show all advice"},
    {ALL, {K_CONTROL('C')}, ON_SHELL(input_interrupt), .help = "cancel a command or clear the line; twice, quit"},
    {SCOPE_ALWAYS, {K_CONTROL('L')}, ON_SHELL(input_repaint), .help = "paint the screen again"},
    {SCOPE_ALWAYS, {K_CONTROL('Z')}, ON_SHELL(input_suspend), .help = "suspend"},

    {OUTSIDE, {K_TAB}, ON_SHELL_WITH(screen_cycle_focus, 1), .help = "go to the next pane"},
    {OUTSIDE, {K_ESCAPE}, ON_SHELL(input_back_out), .help = "cancel a command, dismiss a message, or leave the zoom"},
    {OUTSIDE, {':'}, ON_SHELL(console_start_command), .need = LIVE, .help = "type a command"},
    {OUTSIDE, {'?'}, ON_SHELL(bindings_show_help), .help = "this page"},
    {OUTSIDE, {'q'}, ON_SHELL(quit_request), .help = "the same as F10"},

    {PANE_STATUS, {K_ENTER}, ON_SHELL(alert_show_advice), .hint = "advice", .help = "all advice on the link and the errors"},
    {PANE_STATUS, {K_UP, K_DOWN}, ON_PANE_WITH(PANE_STATUS, pane_scroll, -1), .help = "scroll"},
    {PANE_STATUS, {K_PAGE_UP, K_PAGE_DOWN}, ON_PANE_WITH(PANE_STATUS, pane_scroll, -PAGE_ROWS), .help = NULL},
    {PANE_STATUS, {K_HOME, K_END}, ON_PANE_WITH(PANE_STATUS, pane_scroll, -ALL_ROWS), .help = "the top, the end"},

    {PANE_KEYPAD, .label = "Arrows Enter", .help = "the remote's own"},
    {PANE_KEYPAD, .hint = "press", .label = "Key or click", .help = "press a button"},
    {PANE_KEYPAD, {K_FUNCTION(9)}, .hint = "bytes", .help = "then a button: show its bytes instead of sending them"},
    {PANE_KEYPAD, {K_PAGE_UP, K_PAGE_DOWN}, ON_PANE_WITH(PANE_KEYPAD, pane_scroll, -PAGE_ROWS), .help = "scroll, if there are more buttons than fit"},
    {PANE_KEYPAD, {K_HOME, K_END}, ON_PANE_WITH(PANE_KEYPAD, pane_scroll, -ALL_ROWS), .help = NULL},

    {PANE_SETTINGS, {K_UP, K_DOWN}, ON_PANE_WITH(PANE_SETTINGS, pane_scroll, -1), .help = "select"},
    {PANE_SETTINGS, {K_PAGE_UP, K_PAGE_DOWN}, ON_PANE_WITH(PANE_SETTINGS, settings_page, -1), .help = NULL},
    {PANE_SETTINGS, {K_HOME, K_END}, ON_PANE_WITH(PANE_SETTINGS, pane_scroll, -ALL_ROWS), .help = "the first setting, the last"},
    {PANE_SETTINGS, {'[', ']'}, ON_PANE_WITH(PANE_SETTINGS, settings_move_group, -1), .help = "the group before, the next group"},
    {PANE_SETTINGS, {K_LEFT, K_RIGHT}, ON_PANE_WITH(PANE_SETTINGS, settings_step, -1), .help = "step; power and input open a list instead"},
    {PANE_SETTINGS, {'<', '>'}, ON_PANE_WITH(PANE_SETTINGS, settings_offer_limit, -1), .help = "offer the lowest, the highest; Enter sets it"},
    {PANE_SETTINGS, .label = "0-9 - +", .help = "type a number, or search the choices; Enter sets it"},
    {PANE_SETTINGS, {K_ENTER}, ON_PANE(PANE_SETTINGS, settings_activate), .hint = "set", .help = "pick from a list, run an action, type a password"},
    {PANE_SETTINGS, {'/'}, ON_PANE(PANE_SETTINGS, settings_search), .hint = "search", .help = "search by name, value or usual word"},
    {PANE_SETTINGS, {'n', 'N'}, ON_PANE_WITH(PANE_SETTINGS, settings_find_next, 1), .help = "the next match, the one before"},
    {PANE_SETTINGS, {'u'}, ON_PANE(PANE_SETTINGS, settings_undo), .hint = "undo", .help = "undo the last change, if the input and the mode are still the same"},
    {PANE_SETTINGS, {'b'}, ON_PANE(PANE_SETTINGS, settings_show_bytes), .hint = "bytes", .help = "show the bytes of this value, or of a typed one"},
    {PANE_SETTINGS, {'r'}, ON_PANE(PANE_SETTINGS, settings_reread), .hint = "read", .help = "read it again"},

    {PANE_FAVOURITES, .hint = "run", .label = "Key or click", .help = "run a favourite"},
    {PANE_FAVOURITES, {K_UP, K_DOWN}, ON_PANE_WITH(PANE_FAVOURITES, pane_scroll, -1), .help = "scroll"},

    {PANE_CONSOLE, {K_ENTER}, .hint = "send", .help = "send the line and the terminator; it may hold \\r, \\n, \\xHH, <CR> and <LF>"},
    {PANE_CONSOLE, {K_TAB}, .hint = "complete", .help = "complete a frame or a command"},
    {PANE_CONSOLE, {K_CONTROL('R')}, .hint = "history", .help = "search the history; readline's other keys and ~/.inputrc apply too"},
    {PANE_CONSOLE, {K_CONTROL('D')}, .help = "on an empty line, leave projcon"},
    {PANE_CONSOLE, {K_PAGE_UP, K_PAGE_DOWN}, ON_PANE_WITH(PANE_TRACE, trace_page, -1), .hint = "scroll", .help = "scroll the trace"},
    {PANE_CONSOLE, {K_ESCAPE}, ON_SHELL(input_back_out), .help = "cancel a command, dismiss a message, or leave the zoom"},
    {PANE_CONSOLE, {':'}, .hint = "command", .help = "starts a command; they are listed below"},

    {PANE_TRACE, {K_UP, K_DOWN}, ON_PANE_WITH(PANE_TRACE, trace_move, -1), .help = "select a frame"},
    {PANE_TRACE, {K_PAGE_UP, K_PAGE_DOWN}, ON_PANE_WITH(PANE_TRACE, trace_page, -1), .help = NULL},
    {PANE_TRACE, {K_HOME, K_END}, ON_PANE_WITH(PANE_TRACE, trace_go_to_end, -1), .help = "the first frame; the last, and follow new ones"},
    {PANE_TRACE, {K_ENTER}, ON_PANE(PANE_TRACE, detail_show), .hint = "detail", .help = "label each byte of the frame"},
    {PANE_TRACE, {'/'}, ON_PANE(PANE_TRACE, trace_ask_term), .hint = "search", .help = "search the trace"},
    {PANE_TRACE, {'n', 'N'}, ON_PANE_WITH(PANE_TRACE, trace_find_next, 1), .hint = "next", .help = "the next match, the one before"},
    {PANE_TRACE, {'w'}, ON_PANE(PANE_TRACE, trace_toggle_warnings), .hint = "warnings", .help = "warnings only"},
    {PANE_TRACE, {'t'}, ON_PANE(PANE_TRACE, trace_toggle_times), .hint = "times", .help = "times relative to the selected frame, or absolute"},
    {PANE_TRACE, {'v'}, ON_PANE(PANE_TRACE, trace_next_view), .hint = "view", .help = "show bytes as text, as hex, or as both"},
    {PANE_TRACE, {'p'}, ON_VIEW(view_toggle_polling), .need = LIVE, .hint = "pause", .help = "pause polling, which leaves the line silent"},
    {PANE_TRACE, {'m'}, ON_VIEW(recording_ask_note), .need = LINK, .hint = "mark", .help = "mark this moment with a note"},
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
    if (binding->need == SITE || binding->need == NO_SITE)
        return shell->returns_to_site == (binding->need == SITE);
    if (binding->need == STATE)
        return state != NULL;
    if (binding->need == LINK)
        return state && shell->projector->mode != MODE_REPLAY;
    return binding->need == ANY || shell->projector->mode == MODE_LIVE;
}

bool bindings_run(struct shell *shell, int scope, int key)
{
    for (size_t i = 0; i < COUNT_OF(bindings); i++) {
        const struct binding *binding = &bindings[i];
        struct action action = binding->action;
        bool is_opposite = key == binding->keys[1];
        if (binding->scope == scope && (key == binding->keys[0] || is_opposite) &&
            action_is_set(action) && applies(shell, binding)) {
            action.argument *= is_opposite ? -1 : 1;
            action_run(shell, action);
            return true;
        }
    }
    return false;
}

const struct binding *bindings_next(const struct shell *shell, const struct binding *binding)
{
    for (binding = binding ? binding + 1 : bindings; binding < bindings + COUNT_OF(bindings);
         binding++) {
        if (applies(shell, binding) &&
            (binding->scope >= PANE_COUNT || screen_has_pane(shell, (enum pane_id)binding->scope)))
            return binding;
    }
    return NULL;
}

const struct binding *bindings_find(const struct shell *shell, struct action action)
{
    const struct binding *binding = action_is_set(action) ? bindings_next(shell, NULL) : NULL;
    while (binding && !action_equal(binding->action, action))
        binding = bindings_next(shell, binding);
    return binding;
}

int bindings_key_for(const struct shell *shell, struct action action)
{
    const struct binding *binding = bindings_find(shell, action);
    return binding ? binding->keys[0] : K_NONE;
}

/* What stands for a function key after Ctrl-X. */
static int key_after_prefix(int key)
{
    return key == K_F12 ? 'm' : '0' + (key - K_F1 + 1) % 10;
}

int bindings_key_after_prefix(int key)
{
    for (int function = K_F1; function <= K_F12; function++) {
        if (key_after_prefix(function) == key)
            return function;
    }
    return K_NONE;
}

/* Leaves out the function keys after `last`, except Quit and the menu. */
static void put_bar(struct shell *shell, struct pen *pen, int last, int gap)
{
    for (size_t i = 0; i < COUNT_OF(bindings); i++) {
        const struct binding *binding = &bindings[i];
        if (binding->scope < SCOPE_EVERYWHERE || !binding->hint || !applies(shell, binding) ||
            (binding->keys[0] > last && binding->keys[0] < K_F10))
            continue;
        int x = pen->x;
        if (shell->has_prefix)
            pen_printf(pen, STYLE_BADGE, " %c", key_after_prefix(binding->keys[0]));
        else
            pen_put(pen, STYLE_STRONG, KEY_LABEL(binding->keys[0]));
        pen_printf(pen, STYLE_BAR, " %s%*s", binding->hint, gap, "");
        mouse_add_hotspot(shell, pen_written_since(pen, x), input_press, binding->keys[0]);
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

void bindings_draw_hints(struct shell *shell, struct rect box)
{
    struct pen pen = pen_on_bottom(box);
    for (size_t i = 0; i < COUNT_OF(bindings); i++) {
        const struct binding *binding = &bindings[i];

        if (binding->scope != (int)shell->screen.focus || !binding->hint ||
            !applies(shell, binding))
            continue;
        const char *keys = binding->label ? binding->label : KEY_LABEL(binding->keys[0]);
        int x = pen.x;
        if (x + text_width(keys) + text_width(binding->hint) + 3 > pen.area.width)
            break;
        pen_printf(&pen, STYLE_KEY, " %s", keys);
        pen_printf(&pen, STYLE_PLAIN, " %s ", binding->hint);
        if (binding->keys[0] != K_NONE)
            mouse_add_hotspot(shell, pen_written_since(&pen, x), input_press, binding->keys[0]);
    }
}

static void describe_binding(struct buffer *page, size_t index)
{
    const struct binding *binding = &bindings[index];
    LOCAL_BUFFER(keys);

    do {
        const struct binding *row = &bindings[index];
        buffer_add_item(&keys, " ", row->label ? row->label : KEY_LABEL(row->keys[0]));
        if (row->keys[1] != K_NONE)
            buffer_add_item(&keys, " ", KEY_LABEL(row->keys[1]));
    } while (++index < COUNT_OF(bindings) && !bindings[index].help);
    if (key_is_function(binding->keys[0]))
        buffer_printf(&keys, " or %s %c", KEY_LABEL(K_PREFIX), key_after_prefix(binding->keys[0]));
    buffer_printf(page, "  %-*s" PAGE_HANG "%s\n", KEYS_WIDTH, buffer_text(&keys), binding->help);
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

static void describe_mark(struct buffer *page, const char *mark, const char *meaning)
{
    buffer_printf(page, "  %s  " PAGE_HANG "%s\n", mark, meaning);
}

void bindings_show_help(struct shell *shell)
{
    LOCAL_BUFFER(page);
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
    buffer_add_text(&page, "\n" PAGE_HEADING "Marks\n");
    describe_mark(
        &page, "?",
        "stale: the value may have changed since it was read; on a button or an error, not known");
    describe_mark(&page, glyph(GLYPH_KNOB),
                  "on a button: this input, power state or function is on now");
    describe_mark(&page, glyph(GLYPH_MORE), "pending: on its way to the projector");
    describe_mark(&page, glyph(GLYPH_TICK), "confirmed: read back");
    describe_mark(&page, glyph(GLYPH_SENT), "sent: there is nothing to read back");
    describe_mark(&page, "!", "not applied, refused or no answer; in the status, an error");
    dialog_page(shell, "Help", buffer_text(&page));
}
