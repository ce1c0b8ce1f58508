/* The settings pane: every control that can be set, by group. */
#pragma once

#include "ui/panes/pane.h"

enum settings_typing {
    TYPING_NOTHING,
    TYPING_NUMBER,
    TYPING_SEARCH,
};

struct settings_pane {
    const struct control **controls; /* those that this unit has */
    size_t count;
    size_t selected;
    int top; /* the first row that is shown; headings count */
    int shown_count;
    enum settings_typing typing;
    struct text_field number;
    struct text_field term;             /* of the search */
    const struct control *search_start; /* was selected when the search began */
    bool has_no_match;
    const struct control *dragged; /* the slider that was last clicked */
    struct rect dragged_track;
    int dragged_to; /* the number that was last sent for it */
};

extern const struct pane_ops settings_pane_ops;

pane_action settings_select;     /* takes an index */
pane_action settings_move_group; /* takes 1 or -1, as do the next four */
pane_action settings_page;
pane_action settings_step;
pane_action settings_offer_limit;
pane_action settings_find_next;
void settings_activate(struct pane *pane);
void settings_search(struct pane *pane);
void settings_undo(struct pane *pane);
void settings_reread(struct pane *pane);
void settings_show_bytes(struct pane *pane);

/* In settings_draw.c, with what the mouse does. */
void settings_draw(struct pane *pane, struct rect box);
bool settings_starts_group(const struct settings_pane *settings, size_t index);
