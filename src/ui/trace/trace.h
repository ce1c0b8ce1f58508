/* The trace pane: which part of the list it shows, and which entry is selected. */
#pragma once

#include "output/trace_layout.h"
#include "ui/panes/pane.h"
#include "ui/trace/list.h"

struct trace_pane {
    struct trace_list list;
    const char *tap_address; /* in MODE_TAP */
    bool is_browsing;        /* else it follows the newest entry */
    uint64_t top;            /* the ids of entries, while browsing */
    uint64_t selected;
    int page; /* how many entries were last shown */
    bool has_relative_times;
    usec time_origin;
    enum byte_view view;
    struct text_field term; /* of the search */
};

extern const struct pane_ops trace_pane_ops;

struct trace_list *trace_list_of(const struct pane *pane);
/* Takes over a record from record_copy(). */
void trace_add(struct pane *pane, struct record *record);
/* Adds lines of text. */
void trace_print(struct pane *pane, enum entry_kind kind, const char *lines);
/* An index of the list, or NO_ENTRY. */
size_t trace_selected(const struct pane *pane);
/* Stops browsing, except in a replay, which has no newest entry to follow. */
void trace_follow_newest(struct pane *pane);
void trace_forget_search(struct pane *pane);

pane_action trace_move; /* takes a number of entries */
pane_action trace_page; /* takes 1 or -1, as do the next two */
pane_action trace_go_to_end;
pane_action trace_find_next;
void trace_ask_term(struct pane *pane);
void trace_toggle_polls(struct pane *pane);
void trace_toggle_warnings(struct pane *pane);
void trace_toggle_times(struct pane *pane);
void trace_next_view(struct pane *pane);
void trace_clear(struct pane *pane);

/* In trace_draw.c. */
void trace_draw(struct pane *pane, struct rect box);

/* In detail.c: the selected frame with each byte labelled, on a page or in a box by the status. */
void detail_show(struct pane *pane);
void detail_draw(struct pane *pane, struct rect box);
