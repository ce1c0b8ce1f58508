/* The settings pane: every control that can be set, by group. */
#ifndef UI_PANES_SETTINGS_H
#define UI_PANES_SETTINGS_H

#include "ui/screen.h"
#include "ui/term/field.h"

enum typing {
    TYPING_NOTHING,
    TYPING_NUMBER,
    TYPING_SEARCH,
};

struct settings {
    const struct control **controls; /* those that this unit has */
    size_t count;
    size_t selected;
    int top; /* the first row that is shown; headings count */
    size_t first_shown;
    size_t shown_count;
    enum typing typing;
    struct text_field typed;
    struct text_field term;
    const struct control *search_start; /* was selected when the search began */
    bool has_no_match;
    const struct control *held; /* the slider that the mouse has, or NULL */
    struct rect held_track;
    int held_x;
};

/* Follows what the unit says that it has. NULL empties the list. */
void settings_update(struct settings *settings, const struct state *state);
/* Takes what goes into a number or a search. */
bool settings_take_key(struct app *app, const struct key *key);
/* Whether the key would go into a number, a search or a list, or open one. */
bool settings_takes_as_text(const struct app *app, int code);
/* A search that ends this way leaves the selection where it was before. */
void settings_drop_typing(struct settings *settings);

app_action settings_select;     /* takes an index */
app_action settings_move;       /* takes a number of settings */
app_action settings_move_group; /* takes 1 or -1, as do the next four */
app_action settings_page;
app_action settings_step;
app_action settings_offer_limit;
app_action settings_find_next;
app_action settings_set_number;
app_action settings_activate;
app_action settings_search;
app_action settings_undo;
app_action settings_reread;
app_action settings_show_bytes;

/* In settings_draw.c. */
void settings_draw(struct app *app, struct rect box);
/* Takes K_DRAG and K_RELEASE. */
void settings_drag(struct app *app, const struct key *key);
void settings_let_go(struct settings *settings);

#endif
