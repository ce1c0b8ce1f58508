/* What every pane is given, and the operations that it provides. To add one: write its pane_ops,
 * list them in view/view.[ch], and bind its keys in shell/bindings.c. */
#pragma once

#include "ui/projector/projector.h"
#include "ui/shell/services.h"

struct pane {
    const struct pane_ops *ops;
    void *own; /* the pane's own state, zeroed at first */
    struct ui_projector *projector;
    struct shell *shell;
    int scrolled_rows; /* `draw` keeps it within the pane's contents */
};

/* Each function after `draw` may be NULL. */
struct pane_ops {
    const char *title;
    size_t own_size;
    /* The shell has drawn the border of `box` and its title. */
    void (*draw)(struct pane *pane, struct rect box);

    /* Whether there is anything to show for this projector. NULL for always. */
    bool (*exists)(const struct pane *pane);
    /* For a pane above the trace: the height that it wants at the width of `room`, with its
     * border. It is above that of `room` only for what it must show. */
    int (*height)(const struct pane *pane, struct rect room);
    /* Takes a number of rows. NULL to change `scrolled_rows`. */
    pane_action *scroll;
    /* Is offered each key before the pane's bindings. False to pass it on. */
    bool (*take_key)(struct pane *pane, const struct key *key);
    /* For a pane that can be typed in: whether the key would start, edit or end that text. */
    bool (*takes_as_text)(const struct pane *pane, int code);
    /* Abandons what the user has half entered. False if there was nothing. */
    bool (*cancel)(struct pane *pane);
    /* Shows the bytes of what is selected, and sends nothing. */
    void (*show_bytes)(struct pane *pane);
    /* In MODE_LIVE, the state has changed. If it is NULL, drop every pointer into the model. */
    void (*update)(struct pane *pane);
    /* Frees what `own` points to, apart from what `update` has freed. */
    void (*close)(struct pane *pane);
};

extern const struct pane_ops keypad_pane_ops;

/* Each calls the operation, if the pane has it. */
pane_action pane_scroll;
bool pane_takes_as_text(const struct pane *pane, int code);
bool pane_cancel(struct pane *pane);

/* In bytes_page.c. Lists the write of `value` (may be NULL), the other choices, and the read. */
void bytes_page_show(struct pane *pane, const struct control *control, const struct value *value);
/* Writes why the cell has no value, shortened to fit. */
void pane_put_reason(struct pen *pen, enum style style, const struct cell *cell, int width);
/* One column wide. */
const char *pane_outcome_mark(enum outcome outcome);
enum style pane_outcome_style(enum outcome outcome);
