/* The favourites on the screen: their commands, their list, and their buttons, which stand in for
 * the keypad where the model has none. */
#pragma once

#include "ui/console/favourites.h"
#include "ui/panes/pane.h"

extern const struct pane_ops favourites_pane_ops;

/* As the file has them now. None without a model. Valid until the next call of any of these. */
const struct favourites *console_favourites(struct shell *shell);
/* The line of that name, for free(), or NULL. */
char *favourites_line(struct shell *shell, const char *name, struct error *error);

/* :favourite and :run. */
bool favourites_command_keep(struct shell *shell, const char *text, struct error *error);
bool favourites_command_run(struct shell *shell, const char *text, struct error *error);
