#include "ui/trace/trace.h"

#include <stdlib.h>
#include <string.h>

struct trace_list *trace_list_of(const struct pane *pane)
{
    struct trace_pane *trace = pane->own;
    return &trace->list;
}

void trace_add(struct pane *pane, struct record *record)
{
    struct trace_list *list = trace_list_of(pane);
    scrollback_add(&list->scrollback, ENTRY_RECORD, record);
    if (trace_list_passes(list, list->scrollback.count - 1))
        shell_redraw(pane->shell);
}

void trace_print(struct pane *pane, enum entry_kind kind, const char *lines)
{
    while (*lines) {
        size_t length = strcspn(lines, "\n");
        LOCAL_TEXT(line) = xstrndup(lines, length);
        struct record record = record_event(RECORD_NOTICE, clock_to_wall(clock_now()), line, "");
        scrollback_add(&trace_list_of(pane)->scrollback, kind, record_copy(&record));
        lines += length + (lines[length] != '\0');
    }
    shell_redraw(pane->shell);
}

size_t trace_selected(const struct pane *pane)
{
    const struct trace_pane *trace = pane->own;
    return trace->is_browsing ? trace_list_locate(&trace->list, trace->selected)
                              : trace_list_next(&trace->list, NO_ENTRY, -1);
}

void trace_follow_newest(struct pane *pane)
{
    struct trace_pane *trace = pane->own;
    trace->is_browsing = trace->list.replay != NULL;
}

void trace_forget_search(struct pane *pane)
{
    struct trace_pane *trace = pane->own;
    trace->term = (struct text_field){0};
}

/* Stops at the list's ends. */
static size_t walk(const struct trace_list *list, size_t index, int distance)
{
    for (int i = 0; i < abs(distance); i++) {
        size_t next = trace_list_next(list, index, distance < 0 ? -1 : 1);
        if (next == NO_ENTRY)
            break;
        index = next;
    }
    return index;
}

static void select_entry(struct pane *pane, size_t index)
{
    struct trace_pane *trace = pane->own;
    if (index == NO_ENTRY)
        return;
    trace->selected = trace_list_id(&trace->list, index);
    trace->is_browsing = trace->list.replay || trace_list_next(&trace->list, index, 1) != NO_ENTRY;
}

void trace_move(struct pane *pane, int argument)
{
    select_entry(pane, walk(trace_list_of(pane), trace_selected(pane), argument));
}

static void scroll(struct pane *pane, int argument)
{
    struct trace_pane *trace = pane->own;
    size_t top = walk(&trace->list, trace_list_locate(&trace->list, trace->top), argument);
    if (top != NO_ENTRY)
        trace->top = trace_list_id(&trace->list, top);
    trace_move(pane, argument);
}

void trace_page(struct pane *pane, int argument)
{
    const struct trace_pane *trace = pane->own;
    scroll(pane, argument * int_max(trace->page - 1, 1));
}

void trace_go_to_end(struct pane *pane, int argument)
{
    select_entry(pane, trace_list_next(trace_list_of(pane), NO_ENTRY, -argument));
}

/* A live trace is searched from new to old, and a capture from old to new. */
static void find(struct pane *pane, int direction, bool counts_selected)
{
    struct trace_pane *trace = pane->own;
    const char *term = trace->term.text;
    size_t from = trace_selected(pane);
    size_t count = trace_list_count(&trace->list);
    direction = trace->list.replay ? direction : -direction;
    if (counts_selected && from != NO_ENTRY)
        from = (from + count - (size_t)direction) % count;
    size_t found = *term ? trace_list_search(&trace->list, from, direction, term) : NO_ENTRY;
    if (found != NO_ENTRY)
        select_entry(pane, found);
    else if (*term)
        shell_say(pane->shell, "'%s' is not in the trace%s.", term,
                  trace->list.shows_polls && !trace->list.shows_warnings_only ? ""
                                                                              : " that is shown");
}

void trace_find_next(struct pane *pane, int argument)
{
    find(pane, argument, false);
}

static void on_term(const struct dialog *dialog)
{
    struct pane *pane = dialog->context;
    struct trace_pane *trace = pane->own;
    if (!dialog->is_accepted)
        return;
    trace->term = dialog->field;
    find(pane, 1, true);
}

void trace_ask_term(struct pane *pane)
{
    dialog_open(pane->shell, DIALOG_PROMPT, "Search the trace",
                "Text, hex, or words of a meaning or a warning.", on_term, pane);
}

void trace_toggle_polls(struct pane *pane)
{
    struct trace_list *list = trace_list_of(pane);
    list->shows_polls = !list->shows_polls || list->shows_warnings_only;
    list->shows_warnings_only = false;
}

void trace_toggle_warnings(struct pane *pane)
{
    struct trace_list *list = trace_list_of(pane);
    list->shows_warnings_only = !list->shows_warnings_only;
}

void trace_toggle_times(struct pane *pane)
{
    struct trace_pane *trace = pane->own;
    size_t selected = trace_selected(pane);
    trace->has_relative_times = !trace->has_relative_times;
    trace->time_origin = selected == NO_ENTRY ? clock_to_wall(clock_now())
                                              : trace_list_record(&trace->list, selected)->time;
}

void trace_next_view(struct pane *pane)
{
    struct trace_pane *trace = pane->own;
    trace->view = (trace->view + 1) % VIEW_COUNT;
}

void trace_clear(struct pane *pane)
{
    scrollback_clear(&trace_list_of(pane)->scrollback);
}

const struct pane_ops trace_pane_ops = {
    .title = "Trace",
    .own_size = sizeof(struct trace_pane),
    .draw = trace_draw,
    .scroll = scroll,
    .show_bytes = detail_show,
    .close = trace_clear,
};
