/* Where each pane stands, which has the focus, and the drawing of a whole frame. */
#pragma once

#include "ui/shell/action.h"

struct screen {
    enum pane_id focus;
    enum pane_id front; /* of the panes that take turns beside the status, the one last used */
    bool is_zoomed;
    bool is_zoomed_for_output; /* of a command, until the next line is entered */
    bool is_too_small;
    struct rect window;
    struct rect boxes[PANE_COUNT]; /* empty for a pane that is not shown */
};

void screen_draw(struct shell *shell);
/* In header.c. */
void header_draw(const struct view *view, struct rect area);
bool screen_has_pane(const struct shell *shell, enum pane_id pane);
bool screen_shows(const struct shell *shell, enum pane_id pane);
/* PANE_COUNT for none. */
enum pane_id screen_pane_at(const struct shell *shell, int x, int y);

enum pane_id screen_default_focus(const struct shell *shell);
/* Moves the focus off a pane that no longer exists. Call it when the state has changed. */
void screen_keep_focus_valid(struct shell *shell);

shell_action screen_focus;       /* takes a pane_id */
shell_action screen_cycle_focus; /* takes 1 or -1 */
void screen_toggle_zoom(struct shell *shell);
