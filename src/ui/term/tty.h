/* Takes the terminal over, and gives it back on every way out: quit, Ctrl-Z, signal, crash. */
#pragma once

#include "base/error.h"

/* Whether there is a terminal that can show the screen. It changes nothing. */
bool tty_check(struct error *error);
/* Call tty_check() first. */
void tty_open(void);
void tty_close(void);

/* Readable when a signal has come. */
int tty_signal_descriptor(void);
/* Follows a resize, a stop or a continue. Returns the signal that asks to end, or 0. */
int tty_take_signals(void);
/* Makes the next tty_take_signals() stop the process, as Ctrl-Z does in a shell. */
void tty_suspend(void);
/* Paints everything anew at the next draw. */
void tty_repaint(void);
