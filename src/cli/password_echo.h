/* Turns the terminal's echo off for a password, and back on whenever the shell gets the terminal:
 * at Ctrl-Z, and at a signal that ends the program. */
#pragma once

#include <stdbool.h>

/* Returns a descriptor that is readable when password_echo_hide() is due: at once, and after each
 * stop. */
int password_echo_begin(void);
/* In the background, this stops the process until `fg`. False with errno set on failure. */
bool password_echo_hide(void);
/* For a handler that cancels the prompt. Drops what has been typed, or the shell would show it. */
void password_echo_abandon(void);
void password_echo_end(void);
