/* A page with the exact bytes of a setting or a button, ready to paste. Nothing is sent. */
#ifndef UI_PANES_BYTES_H
#define UI_PANES_BYTES_H

#include "ui/screen.h"

/* The write of `value`, which may be NULL; then that of the other choices, and the read. */
void bytes_show(struct app *app, const struct control *control, const struct value *value);
/* For what is selected in the pane with the focus. */
app_action bytes_of_selection;

#endif
