/* Turns the terminal's echo off for a password, and back on whenever the shell gets the terminal:
 * at Ctrl-Z, and at a signal that ends the program. */
#ifndef CLI_ECHO_H
#define CLI_ECHO_H

#include <stdbool.h>

/* Returns a descriptor that is readable when echo_hide() is due: at once, and after each stop. */
int echo_begin(void);
/* In the background, this stops the process until `fg`. False with errno set on failure. */
bool echo_hide(void);
/* For a handler that cancels the prompt. Drops what has been typed, or the shell would show it. */
void echo_abandon(void);
void echo_end(void);

#endif
