/* A page with the exact bytes of a setting or a button, ready to paste. Nothing is sent. */
#ifndef UI_PANES_BYTES_PAGE_H
#define UI_PANES_BYTES_PAGE_H

#include "ui/panes/pane.h"

/* Lists the write of `value`, which may be NULL; then those of the other choices, and the read. */
void bytes_page_show(struct pane *pane, const struct control *control, const struct value *value);

#endif
