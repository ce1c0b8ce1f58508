/* The trace pane: which part of the list it shows, and which entry is selected. */
#ifndef UI_TRACE_VIEW_H
#define UI_TRACE_VIEW_H

#include "ui/term/field.h"
#include "ui/trace/list.h"

struct trace_view {
    bool is_browsing; /* else it follows the newest entry */
    uint64_t top;     /* ids, while browsing */
    uint64_t selected;
    int page; /* how many entries were last shown */
    bool shows_polls;
    bool shows_warnings_only;
    bool is_relative;
    usec origin;
    struct text_field term;
};

/* Takes over a record from record_copy(). */
void trace_add(struct app *app, struct record *record);
/* Adds lines of text, and returns the rows that they take. */
int trace_print(struct app *app, enum entry_kind kind, const char *lines);
/* Gives the trace the whole screen for a while, if it has fewer rows than that. */
void trace_make_room(struct app *app, int rows);
int trace_text_width(const struct app *app);
/* An index of the list, or NO_ENTRY. */
size_t trace_selected(const struct app *app);

/* Each takes a number of entries, of pages, or a direction. */
app_action trace_move;
app_action trace_scroll;
app_action trace_page;
app_action trace_go_to_end;
app_action trace_find_next;

app_action trace_ask_term;
app_action trace_toggle_polls;
app_action trace_toggle_warnings;
app_action trace_toggle_times;

/* In view_draw.c. */
void trace_draw(struct app *app, struct rect box);

#endif
