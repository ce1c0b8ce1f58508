/* The one table of keys. It gives what each does, the bottom bar, the hints on a pane's edge, the
 * help page, and the keys in the menu. */
#pragma once

#include "ui/shell/action.h"

/* Ctrl-X and then a digit is the function key of that number; 0 is F10, and m is F12. */
#define K_PREFIX K_CONTROL('X')

enum key_scope {
    /* A pane's own keys have its pane_id as their scope. */
    SCOPE_OUTSIDE_CONSOLE = PANE_COUNT,
    SCOPE_EVERYWHERE,
    SCOPE_ALWAYS, /* also while a dialog is open */
};

/* What must be there for a binding to apply. */
enum binding_need {
    ANY,
    LIVE,   /* the view can send */
    STATE,  /* a projector or a capture is shown */
    LINK,   /* frames are coming in */
    PANE,   /* the pane in its argument */
    READS,  /* the model has some */
    WRITES, /* a keypad or settings */
    SITE,   /* a site's table to go back to */
    NO_SITE,
};

struct binding {
    int scope;
    int keys[2];          /* the second, if any, does the same with the argument negated */
    struct action action; /* none for a key that is listed here but handled elsewhere */
    enum binding_need need;
    const char *hint;  /* in the bar for a function key, else on the pane's edge; may be NULL */
    const char *help;  /* NULL to be listed with the row before */
    const char *label; /* to show in place of the key's name; may be NULL */
};

/* False when the key has no binding in that scope. */
bool bindings_run(struct shell *shell, int scope, int key);
/* Goes through those that apply now. Starts and ends with NULL. */
const struct binding *bindings_next(const struct shell *shell, const struct binding *binding);
/* The first that does the action now, or NULL. */
const struct binding *bindings_find(const struct shell *shell, struct action action);
/* The function key that this key stands for after Ctrl-X, or K_NONE. */
int bindings_key_after_prefix(int key);
/* The first key that does the action now, or K_NONE. */
int bindings_key_for(const struct shell *shell, struct action action);

void bindings_draw_bar(struct shell *shell, struct rect area);
/* On the bottom edge of the box with the focus. */
void bindings_draw_hints(struct shell *shell, struct rect box);
void bindings_show_help(struct shell *shell);
