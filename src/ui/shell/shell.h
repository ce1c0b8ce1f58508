/* The parts of the screen that belong to no one projector. It all belongs to the main thread. Only
 * ui.c, ui/shell and ui/console include this; views and panes use services.h. */
#pragma once

#include "ui/shell/alert.h"
#include "ui/shell/exit_report.h"
#include "ui/shell/job_thread.h"
#include "ui/shell/mouse.h"
#include "ui/shell/screen.h"

/* A projector that the user has left, and that no profile leads back to. */
struct earlier_place {
    struct text_field port; /* empty for none */
    char model_name[64];
};

struct shell {
    struct view *view;
    struct ui_projector *projector; /* the view's */

    bool needs_draw;
    usec draw_at; /* when something on the screen expires */
    usec drawn_at;
    bool is_quitting;
    bool returns_to_site; /* quitting leads back to a site's table */
    int ended_by;         /* a signal, or 0 */
    unsigned empty_reads; /* in a row, of a terminal that seemed readable */
    bool has_more_keys;   /* than one turn takes */
    bool has_prefix;      /* the key before was Ctrl-X */
    bool was_interrupted; /* the key before was a Ctrl-C with nothing to cancel */

    struct screen screen;
    struct mouse mouse;
    struct alert_message message;
    struct dialog *dialogs; /* the first is shown, and the others wait */
    struct answer_tail answer_tail;
    struct text_field last_folder;          /* as typed in the list of files */
    struct earlier_place earlier_places[4]; /* the latest first */
    struct job_thread *job_thread;          /* NULL while no command runs */
    struct exit_report exit_report;
};

/* In services.c. */
struct pane *shell_pane(const struct shell *shell, enum pane_id id);
