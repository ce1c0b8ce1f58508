/* All that a view and its panes may ask of the shell. This header and those that it includes
 * are the only ones in ui/shell that they see. */
#pragma once

#include "ui/shell/dialog.h"
#include "ui/shell/file_list.h"

struct pane;

/* What a key or a click does in a pane. */
typedef void pane_action(struct pane *pane, int argument);

void shell_redraw(struct shell *shell);
/* While drawing: asks for another frame at that time. */
void shell_redraw_at(struct shell *shell, usec time);

/* Each shows a message in the alert strip for some seconds, in place of the one before. */
void shell_say(struct shell *shell, const char *format, ...) PRINTF_LIKE(2);
void shell_complain(struct shell *shell, const char *format, ...) PRINTF_LIKE(2);
/* Says why an order failed, with the model's advice, and offers its remedy. */
void shell_report_failure(struct shell *shell, const struct order_result *result);
/* False if no message was showing. */
bool shell_dismiss_message(struct shell *shell);
/* Dismisses the message only if it is a complaint. */
void shell_dismiss_complaint(struct shell *shell);
/* If the user is about to quit and so may not see these lines, prints them after the screen. */
void shell_keep_for_exit(struct shell *shell, const char *lines);

/* Whether a ":" command or detection is running. */
bool shell_runs_command(const struct shell *shell);
/* Runs a frame or a ":" command as if it were typed, once it has its turn. In console.c. */
void shell_run_line(struct shell *shell, const char *line);
/* Drops the typed and pasted lines that have not run yet, and says so. In console.c. */
void shell_drop_waiting_lines(struct shell *shell);

bool shell_is_zoomed(const struct shell *shell);
bool shell_has_focus(const struct pane *pane);
void shell_give_focus(struct pane *pane);
/* The key that the table of bindings gives to that action. */
int shell_key_for(const struct pane *pane, void (*action)(struct pane *pane));

/* While drawing: makes a click in `area` call `action`. Later hotspots cover earlier ones. */
void shell_add_hotspot(struct pane *pane, struct rect area, pane_action *action, int argument);
/* For a hotspot's action. Until the button is released, each move of the mouse calls `on_drag`
 * with its column. Returns the column of the click, and the hotspot's area in `area`. */
int shell_follow_drag(struct pane *pane, pane_action *on_drag, struct rect *area);
