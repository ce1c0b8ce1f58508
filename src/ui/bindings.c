#include "ui/bindings.h"

#include "ui/app.h"
#include "ui/console/commands.h"
#include "ui/input.h"
#include "ui/panes/bytes.h"
#include "ui/panes/status.h"
#include "ui/recording.h"
#include "ui/setup.h"
#include "ui/trace/detail.h"

enum {
    KEYS_WIDTH = 24,
    STATUS_PAGE = 8,
    ALL_ROWS = 100000,
};

/* What must be there for a binding to apply. */
enum need {
    ANY,
    LIVE,   /* it can send */
    LINK,   /* frames are coming in */
    PANE,   /* the pane in its argument */
    READS,  /* the model has some */
    WRITES, /* a keypad or settings */
};

struct binding {
    int scope;
    int key;
    app_action *action; /* NULL for a key that the pane takes itself */
    int argument;
    enum need need;
    const char *hint; /* in the bar for a function key, else on the pane's edge; may be NULL */
    const char *help; /* NULL to share that of the one before */
    const char *keys; /* where `key` does not tell it */
};

#define ALL SCOPE_EVERYWHERE
#define OUTSIDE SCOPE_OUTSIDE_CONSOLE

/* clang-format off */
static const struct binding bindings[] = {
    {ALL, K_FUNCTION(1), bindings_show_help, 0, ANY, "Help", "this page", NULL},
    {ALL, K_FUNCTION(2), screen_focus, PANE_KEYPAD, PANE, "Keypad", "go to the keypad", NULL},
    {ALL, K_FUNCTION(3), screen_focus, PANE_SETTINGS, PANE, "Settings", "go to the settings", NULL},
    {ALL, K_FUNCTION(4), screen_focus, PANE_CONSOLE, PANE, "Console", "go to the console's line", NULL},
    {ALL, K_FUNCTION(5), trace_toggle_polls, 0, READS, "Polls", "show or hide routine polls", NULL},
    {ALL, K_FUNCTION(6), screen_toggle_zoom, 0, ANY, "Zoom", "give this pane the whole screen, and back", NULL},
    {ALL, K_FUNCTION(7), screen_focus, PANE_TRACE, LIVE, "Trace", "browse the trace", NULL},
    {ALL, K_FUNCTION(8), recording_toggle, 0, LINK, "Capture", "start or stop a capture", NULL},
    {ALL, K_FUNCTION(9), bytes_of_selection, 0, WRITES, "Bytes", "show the bytes of a setting or a button; sends nothing", NULL},
    {SCOPE_ALWAYS, K_FUNCTION(10), input_quit, 0, ANY, "Quit", "leave projcon", NULL},
    {ALL, K_BACK_TAB, screen_cycle_focus, -1, ANY, NULL, "go to the pane before", NULL},
    {ALL, K_CONTROL('O'), alert_accept_offer, 0, ANY, NULL, "take the remedy on offer, or show all advice", NULL},
    {ALL, K_CONTROL('C'), input_interrupt, 0, ANY, NULL, "cancel a command or clear the line; twice, quit", NULL},
    {SCOPE_ALWAYS, K_CONTROL('L'), input_repaint, 0, ANY, NULL, "paint the screen again", NULL},
    {SCOPE_ALWAYS, K_CONTROL('Z'), input_suspend, 0, ANY, NULL, "suspend", NULL},

    {OUTSIDE, K_TAB, screen_cycle_focus, 1, ANY, NULL, "go to the next pane", NULL},
    {OUTSIDE, K_ESCAPE, input_back_out, 0, ANY, NULL, "cancel a command, dismiss a message, or leave the zoom", NULL},
    {OUTSIDE, ':', console_start_command, 0, LIVE, NULL, "type a command", NULL},
    {OUTSIDE, '?', bindings_show_help, 0, ANY, NULL, "this page", NULL},
    {OUTSIDE, 'q', input_quit, 0, ANY, NULL, "leave projcon", NULL},

    {PANE_STATUS, K_ENTER, alert_show_advice, 0, ANY, "advice", "all advice on the link and the errors", NULL},
    {PANE_STATUS, K_UP, status_scroll, -1, ANY, NULL, "scroll", NULL},
    {PANE_STATUS, K_DOWN, status_scroll, 1, ANY, NULL, NULL, NULL},
    {PANE_STATUS, K_PAGE_UP, status_scroll, -STATUS_PAGE, ANY, NULL, NULL, NULL},
    {PANE_STATUS, K_PAGE_DOWN, status_scroll, STATUS_PAGE, ANY, NULL, NULL, NULL},
    {PANE_STATUS, K_HOME, status_scroll, -ALL_ROWS, ANY, NULL, "the top, the end", NULL},
    {PANE_STATUS, K_END, status_scroll, ALL_ROWS, ANY, NULL, NULL, NULL},

    {PANE_KEYPAD, K_NONE, NULL, 0, ANY, NULL, "the remote's own", "Arrows Enter"},
    {PANE_KEYPAD, K_NONE, NULL, 0, ANY, "press", "press a button", "Key or click"},
    {PANE_KEYPAD, K_FUNCTION(9), keypad_ask_bytes, 0, ANY, "bytes", "then a button: show its bytes instead of sending them", NULL},
    {PANE_KEYPAD, K_PAGE_UP, keypad_scroll, -STATUS_PAGE, ANY, NULL, "scroll, if there are more buttons than fit", NULL},
    {PANE_KEYPAD, K_PAGE_DOWN, keypad_scroll, STATUS_PAGE, ANY, NULL, NULL, NULL},
    {PANE_KEYPAD, K_HOME, keypad_scroll, -ALL_ROWS, ANY, NULL, NULL, NULL},
    {PANE_KEYPAD, K_END, keypad_scroll, ALL_ROWS, ANY, NULL, NULL, NULL},

    {PANE_SETTINGS, K_UP, settings_move, -1, ANY, NULL, "select", NULL},
    {PANE_SETTINGS, K_DOWN, settings_move, 1, ANY, NULL, NULL, NULL},
    {PANE_SETTINGS, K_PAGE_UP, settings_page, -1, ANY, NULL, NULL, NULL},
    {PANE_SETTINGS, K_PAGE_DOWN, settings_page, 1, ANY, NULL, NULL, NULL},
    {PANE_SETTINGS, K_HOME, settings_move, -ALL_ROWS, ANY, NULL, "the first setting, the last", NULL},
    {PANE_SETTINGS, K_END, settings_move, ALL_ROWS, ANY, NULL, NULL, NULL},
    {PANE_SETTINGS, '[', settings_move_group, -1, ANY, NULL, "the group before, the next group", NULL},
    {PANE_SETTINGS, ']', settings_move_group, 1, ANY, NULL, NULL, NULL},
    {PANE_SETTINGS, K_LEFT, settings_step, -1, ANY, NULL, "step; power and input open a list instead", NULL},
    {PANE_SETTINGS, K_RIGHT, settings_step, 1, ANY, NULL, NULL, NULL},
    {PANE_SETTINGS, '<', settings_offer_limit, -1, ANY, NULL, "offer the lowest, the highest; Enter sets it", NULL},
    {PANE_SETTINGS, '>', settings_offer_limit, 1, ANY, NULL, NULL, NULL},
    {PANE_SETTINGS, K_NONE, NULL, 0, ANY, NULL, "type a number, or search the choices; Enter sets it", "0-9 - +"},
    {PANE_SETTINGS, K_ENTER, settings_activate, 0, ANY, "set", "pick from a list, run an action, type a password", NULL},
    {PANE_SETTINGS, '/', settings_search, 0, ANY, "search", "search by name", NULL},
    {PANE_SETTINGS, 'n', settings_find_next, 1, ANY, NULL, "the next match, the one before", NULL},
    {PANE_SETTINGS, 'N', settings_find_next, -1, ANY, NULL, NULL, NULL},
    {PANE_SETTINGS, 'u', settings_undo, 0, ANY, "undo", "undo the last change, if the input and the mode are still the same", NULL},
    {PANE_SETTINGS, 'b', settings_show_bytes, 0, ANY, "bytes", "show the bytes of this value, or of a typed one", NULL},
    {PANE_SETTINGS, 'r', settings_reread, 0, ANY, "read", "read it again", NULL},

    {PANE_CONSOLE, K_ENTER, NULL, 0, ANY, "send", "send the line and the terminator; it may hold \\r, \\n, \\xHH, <CR> and <LF>", NULL},
    {PANE_CONSOLE, K_TAB, NULL, 0, ANY, "complete", "complete a frame or a command", NULL},
    {PANE_CONSOLE, K_CONTROL('R'), NULL, 0, ANY, "history", "search the history; readline's other keys and ~/.inputrc apply too", NULL},
    {PANE_CONSOLE, K_CONTROL('D'), NULL, 0, ANY, NULL, "on an empty line, leave projcon", NULL},
    {PANE_CONSOLE, K_PAGE_UP, trace_page, -1, ANY, "scroll", "scroll the trace", NULL},
    {PANE_CONSOLE, K_PAGE_DOWN, trace_page, 1, ANY, NULL, NULL, NULL},
    {PANE_CONSOLE, K_ESCAPE, input_back_out, 0, ANY, NULL, "cancel a command, dismiss a message, or leave the zoom", NULL},
    {PANE_CONSOLE, ':', NULL, 0, ANY, "command", "starts a command; they are listed below", NULL},

    {PANE_TRACE, K_UP, trace_move, -1, ANY, NULL, "select a frame", NULL},
    {PANE_TRACE, K_DOWN, trace_move, 1, ANY, NULL, NULL, NULL},
    {PANE_TRACE, K_PAGE_UP, trace_page, -1, ANY, NULL, NULL, NULL},
    {PANE_TRACE, K_PAGE_DOWN, trace_page, 1, ANY, NULL, NULL, NULL},
    {PANE_TRACE, K_HOME, trace_go_to_end, -1, ANY, NULL, "the first frame; the last, and follow new ones", NULL},
    {PANE_TRACE, K_END, trace_go_to_end, 1, ANY, NULL, NULL, NULL},
    {PANE_TRACE, K_ENTER, detail_show, 0, ANY, "detail", "label each byte of the frame", NULL},
    {PANE_TRACE, '/', trace_ask_term, 0, ANY, "search", "search", NULL},
    {PANE_TRACE, 'n', trace_find_next, 1, ANY, "next", "the next match, the one before", NULL},
    {PANE_TRACE, 'N', trace_find_next, -1, ANY, NULL, NULL, NULL},
    {PANE_TRACE, 'w', trace_toggle_warnings, 0, ANY, "warnings", "warnings only", NULL},
    {PANE_TRACE, 't', trace_toggle_times, 0, ANY, "times", "times relative to the selected frame, or absolute", NULL},
    {PANE_TRACE, 'p', setup_toggle_polling, 0, LIVE, "pause", "pause polling, which leaves the line silent", NULL},
    {PANE_TRACE, 'm', recording_ask_note, 0, LINK, "mark", "mark this moment with a note", NULL},
};
/* clang-format on */

static bool applies(const struct app *app, const struct binding *binding)
{
    if (binding->need == PANE)
        return screen_has_pane(app, (enum pane)binding->argument);
    if (binding->need == READS)
        return app->state && app->state->model->probe;
    if (binding->need == WRITES)
        return screen_has_pane(app, PANE_KEYPAD) || screen_has_pane(app, PANE_SETTINGS);
    if (binding->need == LINK)
        return app->state && app->mode != MODE_REPLAY;
    return binding->need == ANY || app->mode == MODE_LIVE;
}

static const struct binding *find(const struct app *app, int scope, int key)
{
    for (size_t i = 0; i < COUNT_OF(bindings); i++) {
        const struct binding *binding = &bindings[i];
        if (binding->scope == scope && binding->key == key && binding->action &&
            applies(app, binding))
            return binding;
    }
    return NULL;
}

bool bindings_run(struct app *app, int scope, int key)
{
    const struct binding *binding = find(app, scope, key);
    if (binding)
        binding->action(app, binding->argument);
    return binding != NULL;
}

int bindings_key_for(app_action *action)
{
    size_t i = 0;
    while (i + 1 < COUNT_OF(bindings) && bindings[i].action != action)
        i++;
    return bindings[i].key;
}

static bool is_in_bar(const struct app *app, const struct binding *binding)
{
    return binding->scope >= SCOPE_EVERYWHERE && binding->hint && applies(app, binding);
}

static int twin_digit(int key)
{
    return (key - K_F1 + 1) % 10;
}

/* Leaves out the function keys after `last`, but for Quit. */
static void put_bar(struct app *app, struct pen *pen, int last, int gap)
{
    for (size_t i = 0; i < COUNT_OF(bindings); i++) {
        const struct binding *binding = &bindings[i];
        if (!is_in_bar(app, binding) || (binding->key > last && binding->key != K_F10))
            continue;
        int x = pen->x;
        if (app->has_prefix)
            pen_printf(pen, STYLE_BADGE, " %d", twin_digit(binding->key));
        else
            pen_put(pen, STYLE_STRONG, KEY_LABEL(binding->key));
        pen_printf(pen, STYLE_BAR, " %s%*s", binding->hint, gap, "");
        screen_add_hotspot(app, pen_trail(pen, x), input_press, binding->key);
    }
}

void bindings_draw_bar(struct app *app, struct rect area)
{
    int last = K_F10;
    int width = 0;
    do {
        struct pen trial = pen_for_measuring(area.width);
        put_bar(app, &trial, --last, 1);
        width = trial.x;
    } while (width > area.width && last > K_F1);
    struct pen pen = pen_in(area);
    put_bar(app, &pen, last, width + 10 <= area.width ? 2 : 1);
    pen_repeat(&pen, STYLE_BAR, " ", area.width - pen.x);
}

static const char *keys_of(const struct binding *binding, char *out, size_t capacity)
{
    return binding->keys ? binding->keys : key_label(binding->key, out, capacity);
}

void bindings_draw_hints(struct app *app, struct rect box)
{
    struct pen pen = pen_on_bottom(box);
    for (size_t i = 0; i < COUNT_OF(bindings); i++) {
        const struct binding *binding = &bindings[i];
        char name[16];
        if (binding->scope != (int)app->screen.focus || !binding->hint || !applies(app, binding))
            continue;
        const char *keys = keys_of(binding, name, sizeof name);
        int x = pen.x;
        if (x + text_width(keys) + text_width(binding->hint) + 3 > pen.area.width)
            break;
        pen_printf(&pen, STYLE_KEY, " %s", keys);
        pen_printf(&pen, STYLE_PLAIN, " %s ", binding->hint);
        if (binding->key != K_NONE)
            screen_add_hotspot(app, pen_trail(&pen, x), input_press, binding->key);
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
        buffer_printf(&keys, " or %s %d", KEY_LABEL(K_PREFIX), twin_digit(binding->key));
    buffer_printf(page, "  %-*s" PAGE_HANG "%s\n", KEYS_WIDTH, buffer_text(&keys), binding->help);
    buffer_free(&keys);
}

static void describe_scope(struct buffer *page, const struct app *app, int scope, const char *title)
{
    if (scope < PANE_COUNT && !screen_has_pane(app, (enum pane)scope))
        return;
    buffer_printf(page, "%s" PAGE_HEADING "%s\n", page->size > 0 ? "\n" : "", title);
    for (size_t i = 0; i < COUNT_OF(bindings); i++) {
        if (int_min(bindings[i].scope, SCOPE_EVERYWHERE) == scope && bindings[i].help &&
            applies(app, &bindings[i]))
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

void bindings_show_help(struct app *app, int argument)
{
    (void)argument;
    struct buffer page = {0};
    describe_scope(&page, app, SCOPE_EVERYWHERE, "Everywhere");
    describe_scope(&page, app, SCOPE_OUTSIDE_CONSOLE, "Outside the console's line");
    describe_scope(&page, app, PANE_STATUS, "Status");
    describe_scope(&page, app, PANE_KEYPAD, "Keypad");
    describe_scope(&page, app, PANE_SETTINGS, "Settings");
    describe_scope(&page, app, PANE_TRACE, "Trace");
    describe_scope(&page, app, PANE_CONSOLE, "Console");
    if (app->mode == MODE_LIVE) {
        buffer_add_text(&page, "\n" PAGE_HEADING "Commands\n");
        commands_describe(&page);
    }
    describe_marks(&page);
    dialog_page(app, "Help", buffer_text(&page));
    buffer_free(&page);
}
