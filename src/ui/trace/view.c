#include "ui/trace/view.h"

#include <stdlib.h>
#include <string.h>

#include "ui/app.h"

enum {
    MARGINS = 4, /* the box, the pointer and a space */
    NARROWEST_TEXT = 40,
};

void trace_add(struct app *app, struct record *record)
{
    scrollback_add(&app->scrollback, ENTRY_RECORD, record);
    app->needs_draw |= list_passes(app, app->scrollback.count - 1);
}

int trace_text_width(const struct app *app)
{
    return int_max(app->screen.window.width - MARGINS, NARROWEST_TEXT);
}

int trace_print(struct app *app, enum entry_kind kind, const char *lines)
{
    int rows = 0;
    while (*lines) {
        size_t length = strcspn(lines, "\n");
        char *line = xstrndup(lines, length);
        struct record record = record_event(RECORD_NOTICE, clock_to_wall(clock_now()), line, "");
        scrollback_add(&app->scrollback, kind, record_copy(&record));
        rows += int_max(page_height(line, trace_text_width(app)), 1);
        free(line);
        lines += length + (lines[length] != '\0');
    }
    app->needs_draw = true;
    return rows;
}

void trace_make_room(struct app *app, int rows)
{
    struct screen *screen = &app->screen;
    if (screen->focus == PANE_CONSOLE && rows > screen->boxes[PANE_TRACE].height - 3)
        screen->is_grown = true;
}

size_t trace_selected(const struct app *app)
{
    return app->trace.is_browsing ? list_locate(app, app->trace.selected)
                                  : list_next(app, NO_ENTRY, -1);
}

/* Stops at the list's ends. */
static size_t walk(const struct app *app, size_t index, int distance)
{
    for (int i = 0; i < abs(distance); i++) {
        size_t next = list_next(app, index, distance < 0 ? -1 : 1);
        if (next == NO_ENTRY)
            break;
        index = next;
    }
    return index;
}

static void select_entry(struct app *app, size_t index)
{
    if (index == NO_ENTRY)
        return;
    app->trace.selected = list_id(app, index);
    app->trace.is_browsing = app->replay || list_next(app, index, 1) != NO_ENTRY;
}

void trace_move(struct app *app, int argument)
{
    select_entry(app, walk(app, trace_selected(app), argument));
}

void trace_scroll(struct app *app, int argument)
{
    size_t top = walk(app, list_locate(app, app->trace.top), argument);
    if (top != NO_ENTRY)
        app->trace.top = list_id(app, top);
    trace_move(app, argument);
}

void trace_page(struct app *app, int argument)
{
    trace_scroll(app, argument * int_max(app->trace.page - 1, 1));
}

void trace_go_to_end(struct app *app, int argument)
{
    select_entry(app, list_next(app, NO_ENTRY, -argument));
}

/* Live, the newest match is the likeliest; a capture is read from its start. */
static void find(struct app *app, int direction, bool counts_selected)
{
    const char *term = app->trace.term.text;
    size_t from = trace_selected(app);
    size_t count = list_count(app);
    direction = app->replay ? direction : -direction;
    if (counts_selected && from != NO_ENTRY)
        from = (from + count - (size_t)direction) % count;
    size_t found = *term ? list_search(app, from, direction, term) : NO_ENTRY;
    if (found != NO_ENTRY)
        select_entry(app, found);
    else if (*term)
        alert_say(app, "'%s' is not in the trace%s.", term,
                  app->trace.shows_polls && !app->trace.shows_warnings_only ? ""
                                                                            : " that is shown");
}

void trace_find_next(struct app *app, int argument)
{
    find(app, argument, false);
}

static void on_term(struct app *app, const struct dialog *dialog, bool is_accepted)
{
    if (!is_accepted)
        return;
    app->trace.term = dialog->field;
    find(app, 1, true);
}

void trace_ask_term(struct app *app, int argument)
{
    (void)argument;
    dialog_prompt(app, "Search the trace", "Text, hex, or words of a meaning or a warning.",
                  on_term);
}

void trace_toggle_polls(struct app *app, int argument)
{
    (void)argument;
    app->trace.shows_polls = !app->trace.shows_polls || app->trace.shows_warnings_only;
    app->trace.shows_warnings_only = false;
}

void trace_toggle_warnings(struct app *app, int argument)
{
    (void)argument;
    app->trace.shows_warnings_only = !app->trace.shows_warnings_only;
}

void trace_toggle_times(struct app *app, int argument)
{
    (void)argument;
    size_t selected = trace_selected(app);
    app->trace.is_relative = !app->trace.is_relative;
    app->trace.origin =
        selected == NO_ENTRY ? clock_to_wall(clock_now()) : list_record(app, selected)->time;
}
