/* The keypad pane, drawn as a remote. */
#ifndef UI_PANES_KEYPAD_H
#define UI_PANES_KEYPAD_H

#include "ui/panes/pane.h"

extern const struct pane_ops keypad_pane_ops;

#endif
