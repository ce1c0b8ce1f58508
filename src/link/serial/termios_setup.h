/* Plain termios, for what libserialport does not know or does not do. */
#pragma once

#include "base/line_settings.h"

/* These set errno when they fail. */
/* Every byte passes as it is, with no flow control. Closing the port drops DTR and RTS. */
bool termios_make_raw(int fd);
bool termios_set_line(int fd, const struct line_settings *line);
/* Whether received bytes are checked, and marked as parity.h describes. */
bool termios_mark_parity_errors(int fd, bool is_on);

/* Whether the terminal has the data bits and the parity of `line`. */
bool termios_has_shape(int fd, const struct line_settings *line);

/* What a pseudo-terminal can take of `line`: it has a speed, but always 8 bits and no parity. */
struct line_settings termios_pty_line(const struct line_settings *line);
/* 0 when the system cannot tell. */
unsigned termios_baud(int fd);

/* Waits until the queue that the ioctl `request` measures is empty, or false at `deadline`. */
bool termios_await_empty(int fd, unsigned long request, usec deadline);
